"""Lets the plan use what a change frees, such as a stop that is cut short or a gang more."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from baqcasp_desktop.terminal.grid.conversion import Grid
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.optimising import NoPlanError, repinned, restaffed
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey


def adjusted(inputs: Inputs, before: Schedule) -> Schedule:
    """`before` changed as little as `inputs` need, unless ships gain from being staffed anew."""
    return _eased(restaffed(inputs, before), before)


def carried_over(inputs: Inputs, before: Schedule) -> Schedule:
    """The same, but a plan that is still valid is not touched at all unless a ship gains."""
    try:
        kept = Schedule(inputs, before.plan_for(inputs), before.method, splits=before.splits)
    except NoPlanError:
        return adjusted(inputs, before)
    return _eased(repinned(inputs, kept), before)


def _eased(kept: Schedule, before: Schedule) -> Schedule:
    """Old crane work that is still valid is always kept. So it is taken off the ships that a
    change helps, to see whether they then leave sooner."""
    inputs, grid = kept.inputs, kept.grid
    if not (helped := dict(_helped(before, grid))):
        return kept
    plan = before.plan_for(inputs)
    dropped = {
        (period, plan.calls[vessel].section + place)
        for vessel, since in helped.items()
        for period in range(max(since, kept.frozen_periods), plan.calls[vessel].depart)
        for place in range(grid.problem.vessels[vessel].length)
    }
    work = tuple(task for task in plan.work if (task.period, task.section) not in dropped)
    with suppress(NoPlanError):
        anew = restaffed(inputs, before, replace(plan, work=work))
        return min(kept, anew, key=lambda schedule: round(schedule.objective, 6))
    return kept


def _helped(before: Schedule, grid: Grid) -> Iterator[tuple[int, int]]:
    """Each vessel of `grid` that may now leave sooner, with the period from which it gains."""
    old, new, scale, now = before.inputs, grid.inputs, grid.scale, grid.problem.past.now
    stops = (row for row in old.tables.downtime if row not in new.tables.downtime)
    orders = (order for order in old.gang_orders if order not in new.gang_orders)
    lifted = [scale.touched(row["start"], row["end"]) for row in stops]
    lifted += [scale.touched(order.start, order.end) for order in orders]
    for visit, was in zip(before.visits, before.grid.problem.vessels, strict=True):
        if (vessel := grid.vessel_index.get(visit.call)) is None:
            continue
        berth, depart = scale.up(visit.etb), scale.up(visit.etd)
        starts = [at.start for at in lifted if max(berth, now + 1) <= at.stop and at.start < depart]
        more_gangs = grid.problem.vessels[vessel].max_cranes > was.max_cranes
        if more_gangs or (berth <= now < depart and _is_ahead(before, grid, visit.call)):
            yield vessel, berth
        elif starts:
            yield vessel, min(starts)


def _is_ahead(before: Schedule, grid: Grid, call: CallKey) -> bool:
    """Whether a ship at the quay has fewer moves left than the plan has work for."""
    problem, old, new = grid.problem, before.grid.vessel_index[call], grid.vessel_index[call]
    now = before.grid.scale.up(grid.scale.time(problem.past.now))
    blocks = (block for block in before.blocks if block.vessel == old)
    planned = sum(block.moves - block.done_by(now, before.period_hours) for block in blocks)
    left = problem.past.remaining.get(new, problem.vessels[new].bays)
    return sum(left) + len(left) < planned  # Each section may have lost a move by rounding.
