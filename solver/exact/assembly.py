"""From an exact model's decisions to a plan, with a name on every crane and gang."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from solver.bounds.alone import StayLimits
from solver.exact.gangs import Gang
from solver.exact.rail import crane_spans
from solver.plan import Call, Plan, Task, columns_of
from solver.problem import TOLERANCE, Problem

Berthings = Mapping[StayLimits, Call]
"""Each vessel's call as the model has it."""


class Turn(NamedTuple):
    """A gang on a bay for one period."""

    vessel: int
    bay: int
    gang: Gang
    operator: int | None = None
    """If it is pinned, or the model names it."""


def assemble(
    problem: Problem,
    calls: Berthings,
    turns: Mapping[int, Sequence[Turn]],
    stands: Mapping[int, list[int]],
) -> Plan:
    """Needless work is dropped, and each vessel lies at the quay no longer than it must.

    `turns` and `stands` are by period; `stands` is needed only where the cranes differ.
    """
    firsts = {stay.vessel: call.section for stay, call in calls.items()}
    work: dict[Task, Turn] = {}
    rail = dict(stands)
    for t in sorted(turns):
        sections = [firsts[turn.vessel] + turn.bay for turn in turns[t]]
        if t not in rail:
            idle = [section for section in range(problem.sections) if section not in sections]
            rail[t] = sorted(sections + idle[: len(problem.cranes) - len(sections)])
        operators = _operators(problem, t, turns[t])
        for turn, section in zip(turns[t], sections, strict=True):
            work[Task(t, rail[t].index(section), section, operators[turn], turn.gang.trucks)] = turn
    _drop_needless(problem, calls, work)
    plan = _plan(problem, calls, work)
    tracks = tuple(zip(*_rail(problem, rail, plan.end), strict=True)) or ((),) * len(problem.cranes)
    return Plan(plan.calls, plan.work, tracks)


def _drop_needless(problem: Problem, calls: Berthings, work: dict[Task, Turn]) -> None:
    """Work on a finished bay stays only where the vessel would else pay for lacking a crane."""

    def objective() -> float:
        return problem.objective(_plan(problem, calls, work)) if problem.idle_weight else 0.0

    count, cost = 0, objective()
    # A crane that is left idle loses no time in the next period, which may finish a bay sooner.
    while count != len(work):
        count, tasks = len(work), [*problem.past.work, *work]
        moves = dict(zip(tasks, problem.possible_moves(columns_of(tasks)), strict=True))
        left = {stay.vessel: list(stay.terms.bays) for stay in calls}
        needless = []
        for task, turn in sorted(work.items()):
            if left[turn.vessel][turn.bay] <= TOLERANCE:
                needless.append(task)
            left[turn.vessel][turn.bay] -= moves[task]
        for task in reversed(needless):
            turn = work.pop(task)
            if (without := objective()) <= cost + TOLERANCE:
                cost = without
            else:
                work[task] = turn


def _plan(problem: Problem, calls: Berthings, work: Mapping[Task, Turn]) -> Plan:
    """Each vessel leaves as soon as it may, and berths as late as then costs nothing.

    Where pilots are few, the model's times stand, since another time may have no pilot.
    """
    made = {**problem.past.calls, **{stay.vessel: call for stay, call in calls.items()}}
    for stay, (section, berth, _) in calls.items() if problem.pilots is None else ():
        periods = [task.period for task, turn in work.items() if turn.vessel == stay.vessel]
        done = max(periods) + 1 if periods else berth + stay.terms.berthing
        depart = max(done + stay.terms.unberthing, berth + stay.shortest, stay.first)
        depart += int(stay.passable[depart:].argmax())
        begins = min(periods, default=depart - stay.terms.unberthing)
        in_time = stay.berths <= min(begins - stay.terms.berthing, depart - stay.shortest)
        dearer = stay.waiting_costs(stay.berths) - problem.waiting_cost(stay.vessel, berth)
        latest = int(stay.berths[in_time & (dearer <= TOLERANCE)].max(initial=berth))
        made[stay.vessel] = Call(section, latest, depart)
    tasks = sorted([*problem.past.work, *work])
    return Plan(tuple(call for _, call in sorted(made.items())), tuple(tasks), ())


def _operators(problem: Problem, period: int, turns: Sequence[Turn]) -> dict[Turn, int]:
    """Named operators to their turns, and of the others the fastest to the fastest gangs."""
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
