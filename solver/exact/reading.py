"""Reads the decisions out of a solution of the MILP."""

from collections.abc import Callable

from solver.exact.assembly import Turn, assemble
from solver.exact.cranes import CraneModel
from solver.exact.gangs import Gang, pinned_work
from solver.exact.model import Model, Term
from solver.plan import Call, Plan

Chosen = Callable[[Term], int]
"""The value of a whole variable in the solution."""


def read_departures(model: Model, chosen: Chosen) -> dict[int, int]:
    return {vessel: steps.moment(chosen) for vessel, steps in model.departures.items()}


def read_plan(model: Model, chosen: Chosen) -> Plan:
    firsts = {vessel: _picked(places, chosen) for vessel, places in model.lies.items()}
    departures = read_departures(model, chosen)
    calls = {
        window.stay: Call(firsts[vessel], model.berths[vessel].moment(chosen), departures[vessel])
        for vessel, window in model.windows.items()
    }
    if isinstance(model, CraneModel):
        return assemble(model.problem, calls, *_by_crane(model, chosen, firsts))
    return assemble(model.problem, calls, *_by_bay(model, chosen))


Work = tuple[dict[int, list[Turn]], dict[int, list[int]]]
"""By period: the turns, and where the cranes stand."""


def _by_bay(model: Model, chosen: Chosen) -> Work:
    turns = {
        t: [
            Turn(slot.vessel, slot.bay, gang, slot.pinned.operator if slot.pinned else None)
            for slot in slots
            for gang, variable in slot.gangs.items()
            if chosen(variable)
        ]
        for t, slots in model.by_period.items()
    }
    return turns, {t: [_picked(p, chosen) for p in cranes] for t, cranes in model.stands.items()}


def _by_crane(model: CraneModel, chosen: Chosen, firsts: dict[int, int]) -> Work:
    problem = model.problem
    turns: dict[int, list[Turn]] = {}
    stands: dict[int, list[int]] = {}
    for t, cranes in model.turns.items():
        turns[t], stands[t], section = [], [], -1
        for crane in cranes:
            section = max(section + 1, crane.span.start)
            for vessel, bay in (bay for bay, works in crane.works.items() if chosen(works)):
                section, operator = firsts[vessel] + bay, _picked(crane.drives, chosen)
                trucks = chosen(crane.fleet)
                if not pinned_work(problem, vessel, bay, t):
                    useful = max(gang.trucks for gang in crane.gangs if gang.operator == operator)
                    trucks = min(trucks, useful)
                turns[t].append(Turn(vessel, bay, Gang(0, trucks), operator))
            stands[t].append(section)
    return turns, stands


def _picked(choices: dict[int, Term], chosen: Chosen) -> int:
    return next(choice for choice, variable in choices.items() if chosen(variable))
