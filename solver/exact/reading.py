"""Reads the decisions out of a solution of the MILP."""

from collections.abc import Callable

from solver.exact.assembly import Turn, assemble
from solver.exact.model import Model, Term
from solver.plan import Plan

Chosen = Callable[[Term], bool]
"""Whether a binary variable is 1 in the solution."""


def read_departures(model: Model, chosen: Chosen) -> dict[int, int]:
    return {vessel: steps.moment(chosen) for vessel, steps in model.departures.items()}


def read_plan(model: Model, chosen: Chosen) -> Plan:
    def section(choices: dict[int, Term]) -> int:
        return next(section for section, variable in choices.items() if chosen(variable))

    calls = {
        window.stay: (section(model.lies[vessel]), model.berths[vessel].moment(chosen))
        for vessel, window in model.windows.items()
    }
    turns = {
        t: [
            Turn(slot.vessel, slot.bay, gang, slot.pinned.operator if slot.pinned else None)
            for slot in slots
            for gang, variable in slot.gangs.items()
            if chosen(variable)
        ]
        for t, slots in model.by_period.items()
    }
    stands = {t: list(map(section, cranes)) for t, cranes in model.stands.items()}
    return assemble(model.problem, calls, turns, stands)
