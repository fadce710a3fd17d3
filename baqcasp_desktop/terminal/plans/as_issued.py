"""Takes back small gains on calls whose times the lines already hold."""

from contextlib import suppress
from dataclasses import replace

from baqcasp_desktop.terminal.grid.conversion import Grid
from solver import Call, NoPlanError, Plan, Problem, check
from solver.adjusting import restaff

SMALL_GAIN_H = 2.0
"""Telling a line new times costs more than a gain of this many hours is worth."""


def as_issued(grid: Grid, problem: Problem, plan: Plan) -> Plan:
    """`plan` with the issued times of each call that would only be a little earlier.

    `problem` is the grid's, perhaps with firm hours. The plan stays as it is if going back would
    move or delay any other call.
    """
    issued = _issued_calls(grid, problem, plan)
    if all(plan.calls[vessel] == call for vessel, call in issued.items()):
        return plan
    vessels = tuple(
        replace(ship, arrival=max(ship.arrival, call.berth), stay=call.depart - call.berth)
        if (call := issued.get(vessel))
        else ship
        for vessel, ship in enumerate(problem.vessels)
    )
    wanted = tuple(issued.get(vessel, call) for vessel, call in enumerate(plan.calls))
    since = min(call.berth for call, old in zip(plan.calls, wanted, strict=True) if call != old)
    with suppress(NoPlanError):
        kept = restaff(replace(problem, vessels=vessels), replace(plan, calls=wanted), since)
        no_worse = all(
            new.section == old.section and new.berth <= old.berth and new.depart <= old.depart
            for new, old in zip(kept.calls, wanted, strict=True)
        )
        if no_worse and not check(problem, kept):
            return kept
    return plan


def _issued_calls(grid: Grid, problem: Problem, plan: Plan) -> dict[int, Call]:
    """By vessel: its call as issued, if `plan` has it there and at most a little earlier."""
    scale, most, found = grid.scale, SMALL_GAIN_H / problem.period_hours, {}
    for vessel, (ship, call) in enumerate(zip(problem.vessels, plan.calls, strict=True)):
        told = grid.promises.get(grid.keys[vessel])
        if not (told and told.issue and told.etb and told.etd and told.mark is not None):
            continue
        old = Call(scale.section(told.mark, told.quay), scale.up(told.etb), scale.up(told.etd))
        if vessel in problem.past.calls or ship.alongside is not None:
            old = old._replace(berth=call.berth)
        # A ship that now comes sooner should not wait at an empty berth.
        sooner = call.berth == ship.arrival < old.berth
        near = 0 <= old.berth - call.berth <= most and 0 <= old.depart - call.depart <= most
        if old.section == call.section and near and not sooner and call.depart > problem.past.now:
            found[vessel] = old
    return found
