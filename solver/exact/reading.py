"""From a solution of the MILP to a plan, with a name on every crane and gang."""

from collections.abc import Callable, Iterator

from solver.exact.gangs import Gang
from solver.exact.model import Model, Slot, Term
from solver.exact.rail import crane_spans
from solver.plan import Call, Plan, Task
from solver.problem import TOLERANCE, Problem

Chosen = Callable[[Term], bool]
"""Whether a binary variable is 1 in the solution."""


def read_departures(model: Model, chosen: Chosen) -> dict[int, int]:
    return {vessel: steps.moment(chosen) for vessel, steps in model.departures.items()}


def read_plan(model: Model, chosen: Chosen) -> Plan:
    """Work on finished bays is dropped, and each vessel leaves as soon as it may."""
    problem = model.problem
    firsts = {v: next(p for p, x in lies.items() if chosen(x)) for v, lies in model.lies.items()}
    left = {(v, bay): model.windows[v].stay.terms.bays[bay] for v, bay in model.by_bay}
    berths = {vessel: steps.moment(chosen) for vessel, steps in model.berths.items()}
    done = {v: berths[v] + window.stay.terms.berthing for v, window in model.windows.items()}
    work, rail = list(problem.past.work), {}
    for t in sorted(model.by_period):
        gangs = [
            (slot, gang)
            for slot in model.by_period[t]
            for gang, x in slot.gangs.items()
            if chosen(x) and left[slot.vessel, slot.bay] > TOLERANCE
        ]
        sections = [firsts[slot.vessel] + slot.bay for slot, _ in gangs]
        if t in model.stands:
            rail[t] = [next(p for p, x in stands.items() if chosen(x)) for stands in model.stands[t]]
        else:
            idle = [section for section in range(problem.sections) if section not in sections]
            rail[t] = sorted(sections + idle[: len(problem.cranes) - len(sections)])
        operators = _operators(problem, t, gangs)
        for (slot, gang), section in zip(gangs, sections, strict=True):
            work.append(task := Task(t, rail[t].index(section), section, operators[slot], gang.trucks))
            left[slot.vessel, slot.bay] -= problem.rate(task) * problem.period_hours
            done[slot.vessel] = t + 1
    calls = dict(problem.past.calls)
    for vessel, window in model.windows.items():
        soonest = max(done[vessel] + problem.unberthing, berths[vessel] + 1)
        depart = next(t for t in model.departures[vessel].moments if t >= soonest)
        calls[vessel] = Call(firsts[vessel], berths[vessel], depart)
    end = max((call.depart for call in calls.values()), default=0)
    tracks = tuple(zip(*_rail(problem, rail, end), strict=True)) or ((),) * len(problem.cranes)
    return Plan(tuple(call for _, call in sorted(calls.items())), tuple(sorted(work)), tracks)


def _operators(problem: Problem, period: int, gangs: list[tuple[Slot, Gang]]) -> dict[Slot, int]:
    """Pinned operators to their pins, and of the others the fastest to the fastest gangs."""
    named = {s: s.pinned.operator for s, _ in gangs if s.pinned and s.pinned.operator is not None}
    on_duty = {o for o, operator in enumerate(problem.operators) if operator.duty[period]}
    free = sorted(on_duty - set(named.values()), key=lambda o: -problem.operators[o].rate)
    slots = [slot for slot, _ in sorted(gangs, key=lambda g: -g[1].rate) if slot not in named]
    return named | dict(zip(slots, free, strict=False))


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
