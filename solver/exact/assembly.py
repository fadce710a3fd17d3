"""From an exact model's decisions to a plan, with a name on every crane and gang."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from solver.bounds.alone import Stay
from solver.exact.gangs import Gang
from solver.exact.rail import crane_spans
from solver.plan import Call, Plan, Task
from solver.problem import TOLERANCE, Problem


class Turn(NamedTuple):
    """A gang on a bay for one period."""

    vessel: int
    bay: int
    gang: Gang
    operator: int | None = None
    """If pinned."""


def assemble(
    problem: Problem,
    calls: Mapping[Stay, tuple[int, int]],
    turns: Mapping[int, Sequence[Turn]],
    stands: Mapping[int, list[int]],
) -> Plan:
    """Work on finished bays is dropped, and each vessel leaves as soon as it may.

    `calls` give section and berthing. `turns` and `stands` are by period; `stands` is needed only
    where the cranes differ.
    """
    firsts = {stay.vessel: section for stay, (section, _) in calls.items()}
    left = {stay.vessel: list(stay.terms.bays) for stay in calls}
    done = {stay.vessel: berth + stay.terms.berthing for stay, (_, berth) in calls.items()}
    work, rail = list(problem.past.work), dict(stands)
    for t in sorted(turns):
        needed = [turn for turn in turns[t] if left[turn.vessel][turn.bay] > TOLERANCE]
        sections = [firsts[turn.vessel] + turn.bay for turn in needed]
        if t not in rail:
            idle = [section for section in range(problem.sections) if section not in sections]
            rail[t] = sorted(sections + idle[: len(problem.cranes) - len(sections)])
        operators = _operators(problem, t, needed)
        for turn, section in zip(needed, sections, strict=True):
            task = Task(t, rail[t].index(section), section, operators[turn], turn.gang.trucks)
            work.append(task)
            left[turn.vessel][turn.bay] -= problem.rate(task) * problem.period_hours
            done[turn.vessel] = t + 1
    made = dict(problem.past.calls)
    for stay, (section, berth) in calls.items():
        depart = max(done[stay.vessel] + problem.unberthing, berth + 1, stay.first)
        while stay.ship.tidal and not problem.tide[depart]:
            depart += 1
        made[stay.vessel] = Call(section, berth, depart)
    end = max((call.depart for call in made.values()), default=0)
    tracks = tuple(zip(*_rail(problem, rail, end), strict=True)) or ((),) * len(problem.cranes)
    return Plan(tuple(call for _, call in sorted(made.items())), tuple(sorted(work)), tracks)


def _operators(problem: Problem, period: int, turns: list[Turn]) -> dict[Turn, int]:
    """Pinned operators to their pins, and of the others the fastest to the fastest gangs."""
    named = {turn: turn.operator for turn in turns if turn.operator is not None}
    on_duty = {o for o, operator in enumerate(problem.operators) if operator.duty[period]}
    free = sorted(on_duty - set(named.values()), key=lambda o: -problem.operators[o].rate)
    unnamed = sorted((turn for turn in turns if turn not in named), key=lambda t: -t.gang.rate)
    return named | dict(zip(unnamed, free, strict=False))


def _rail(problem: Problem, decided: dict[int, list[int]], end: int) -> Iterator[list[int]]:
    """By period, where the cranes stand: as in the past, as decided, or else as near as before."""
    past = list(zip(*problem.past.crane_sections, strict=True))[: problem.past.now]
    stands = list(range(len(problem.cranes)))
    for t in range(end):
        if t < len(past):
            stands = list(past[t])
        elif t in decided:
            stands = decided[t]
        elif t >= problem.past.now:
            spans = zip(stands, crane_spans(problem, t), strict=True)
            stands = [min(max(section, span[0]), span[-1]) for section, span in spans]
        yield stands
