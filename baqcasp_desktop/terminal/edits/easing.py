"""Lets the plan use what an edit frees, such as a stop that is cut short or a gang more."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.optimising import NoPlanError, restaffed
from baqcasp_desktop.terminal.tables.inputs import Inputs


def adjusted(inputs: Inputs, before: Schedule) -> Schedule:
    """`before` changed as little as `inputs` need, unless ships gain from being staffed anew.

    Old crane work that is still valid is always kept. So it is taken off the ships that an edit
    helps, to see whether they then leave sooner.
    """
    kept = restaffed(inputs, before)
    if grid_of(inputs).keys != before.grid.keys or not (helped := dict(_helped(before, inputs))):
        return kept
    dropped = {
        (period, block.crane)
        for block in before.blocks
        for period in range(block.start, block.end)
        if period >= max(helped.get(block.vessel, block.end), before.frozen_periods)
    }
    work = tuple(task for task in before.plan.work if task[:2] not in dropped)
    with suppress(NoPlanError):
        anew = restaffed(inputs, before, replace(before.plan, work=work))
        return min(kept, anew, key=lambda schedule: round(schedule.objective, 6))
    return kept


def _helped(before: Schedule, inputs: Inputs) -> Iterator[tuple[int, int]]:
    """Each vessel that may now be worked faster, with the period from which it may."""
    old, scale = before.inputs, before.grid.scale
    stops = (row for row in old.tables.downtime if row not in inputs.tables.downtime)
    orders = (order for order in old.gang_orders if order not in inputs.gang_orders)
    lifted = [scale.touched(row["start"], row["end"]) for row in stops]
    lifted += [scale.touched(order.start, order.end) for order in orders]
    ships = zip(before.grid.problem.vessels, grid_of(inputs).problem.vessels, strict=True)
    for vessel, ((was, now), call) in enumerate(zip(ships, before.plan.calls, strict=True)):
        starts = [at.start for at in lifted if call.berth <= at.stop and at.start < call.depart]
        if now.max_cranes > was.max_cranes:
            yield vessel, call.berth
        elif starts:
            yield vessel, min(starts)
