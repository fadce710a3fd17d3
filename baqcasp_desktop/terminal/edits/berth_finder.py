"""Finds when and where one more ship, or a late one, can be served. The plan is not changed."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from itertools import islice, takewhile

from baqcasp_desktop.terminal.edits.edit import Edit, Impossible
from baqcasp_desktop.terminal.edits.pin_edits import pin_on_grid, with_berth_pin
from baqcasp_desktop.terminal.edits.refusals import why_not_berth
from baqcasp_desktop.terminal.edits.spare_capacity import SpareCapacity
from baqcasp_desktop.terminal.grid.conversion import Grid, grid_of
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.optimising import repinned, restaffed
from baqcasp_desktop.terminal.plans.visits import Visit
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.translation import tr
from solver.obstacles import find_obstacles
from solver.outcome import NoPlanError
from solver.plan import Plan

MOST_SLOTS = 3
"""Of each kind: those that delay nobody, and those that do."""
MOST_TRIED = 8
"""The earlier slots that are planned in full, to see whom they delay."""


@dataclass(frozen=True)
class BerthSlot:
    call: CallKey
    schedule: Schedule
    """The whole plan with the call pinned in this slot."""
    delays: tuple[tuple[CallKey, float], ...] = ()
    """Each ship that would berth or leave later, with the hours."""

    @property
    def visit(self) -> Visit:
        return self.schedule.visits[self.schedule.grid.vessel_index[self.call]]

    @property
    def delay_h(self) -> float:
        return sum(hours for _, hours in self.delays)

    def booking(self, before: Schedule) -> Edit:
        """Gives exactly the plan that was offered. `before` is the plan that it was found for."""
        label = tr("book {call}").format(call=self.call)
        return Edit(label, self.schedule.inputs, bend=partial(self._booked, before))

    def _booked(self, asked_of: Schedule, inputs: Inputs, before: Schedule) -> Schedule:
        if before is not asked_of:
            raise Impossible(tr("The plan has changed since. Find the berth again."))
        return repinned(inputs, self.schedule)


def find_slots(
    before: Schedule, inputs: Inputs, call: CallKey, out_of_time: Callable[[], bool] = bool
) -> list[BerthSlot]:
    """The earliest slots that move nobody, and then earlier ones that delay others.

    `inputs` are those of `before`, with the call added or changed. Raises `DataError`,
    `NoPlanError` or `Impossible` if the ship cannot be served at all.
    """
    inputs = replace(
        inputs,
        tables=inputs.tables.with_cells("settings", 0, plan_start=before.start),
        pins=tuple(pin for pin in inputs.pins if pin.call != call),
    )
    grid = grid_of(inputs)
    vessel = grid.vessel_index[call]
    if grid.problem.vessels[vessel].alongside is not None or vessel in grid.problem.past.calls:
        raise Impossible(tr("{call} has already berthed. Give it a later ETA.").format(call=call))
    if obstacles := find_obstacles(grid.problem):
        raise NoPlanError(obstacles)
    held = before.plan_for(inputs)
    slots = list(islice(_harmless(before, grid, held, vessel), MOST_SLOTS))
    slots = slots or [_slot(before, grid, restaffed(inputs, before).plan, vessel)]
    # The places and times worth trying are judged on a plan that has the ship in it.
    known = min(slots, key=_times)
    pins = takewhile(lambda _: not out_of_time(), _earlier_pins(known, grid))
    for pin in islice(pins, MOST_TRIED):
        with suppress(NoPlanError):
            plan = restaffed(with_berth_pin(inputs, pin), before).plan
            slot = _slot(before, grid, plan, vessel)
            if _times(slot) < _times(known) and (slot.delays or _moves_nobody(plan, held, vessel)):
                slots.append(slot)
    return _worth_offering(slots)


def _times(slot: BerthSlot) -> tuple[datetime, datetime]:
    """A line cares most about when its ship gets away."""
    return slot.visit.etd, slot.visit.etb


def _harmless(before: Schedule, grid: Grid, held: Plan, vessel: int) -> Iterator[BerthSlot]:
    for plan in SpareCapacity(grid.problem, held, vessel).plans():
        with suppress(NoPlanError):
            slot = _slot(before, grid, plan, vessel)
            if _moves_nobody(slot.schedule.plan, held, vessel):
                yield slot


def _moves_nobody(plan: Plan, held: Plan, vessel: int) -> bool:
    pairs = enumerate(zip(plan.calls, held.calls, strict=True))
    return all(new == old for other, (new, old) in pairs if other != vessel)


def _slot(before: Schedule, grid: Grid, plan: Plan, vessel: int) -> BerthSlot:
    """Raises `NoPlanError` unless the checker passes the plan."""
    inputs = with_berth_pin(
        grid.inputs, pin_on_grid(grid, grid.keys[vessel], *plan.calls[vessel][:2])
    )
    after = replace(before, inputs=inputs, plan=plan, method="hand", lower_bound=0.0, seconds=0.0)
    was, delays = dict(zip(before.grid.keys, before.plan.calls, strict=True)), []
    for key, new in zip(grid.keys, after.plan.calls, strict=True):
        old = new if key == grid.keys[vessel] else was[key]
        if (periods := max(new.berth - old.berth, new.depart - old.depart)) > 0:
            delays.append((key, periods * after.period_hours))
    return BerthSlot(grid.keys[vessel], after, tuple(delays))


def _earlier_pins(known: BerthSlot, grid: Grid) -> Iterator[BerthPin]:
    """The places and times before a known slot that overlap least with other ships.

    The times are the ship's arrival, and each moment at which another ship leaves. Each time gets
    its best place before any gets a second.
    """
    problem, plan, vessel = grid.problem, known.schedule.plan, grid.vessel_index[known.call]
    ship, own = problem.vessels[vessel], plan.calls[vessel]
    others = [
        (call, other.length)
        for call, other in zip(plan.calls, problem.vessels, strict=True)
        if other is not ship
    ]
    first, passable = max(ship.arrival, problem.past.now), problem.passable(vessel)
    starts = (first, *(call.depart for call, _ in others if first < call.depart <= own.berth))
    times = sorted({start + int(passable[start:].argmax()) for start in starts})
    times = times[:: -(-len(times) // MOST_TRIED)]

    def overlap(berth: int, section: int) -> int:
        return sum(
            min(berth + own.depart - own.berth, call.depart) - call.berth
            for call, length in others
            if -length < call.section - section < ship.length
            and berth < call.depart
            and call.berth < berth + own.depart - own.berth
        )

    def places(berth: int) -> Iterator[BerthPin]:
        taken: list[int] = []
        for section in sorted(range(problem.sections), key=partial(overlap, berth)):
            pin = pin_on_grid(grid, known.call, section, berth)
            is_new = all(2 * abs(section - other) > ship.length for other in taken)
            if is_new and not why_not_berth(known.schedule, pin):
                taken.append(section)
                yield pin

    by_time = [places(berth) for berth in times]
    for _ in range(MOST_SLOTS):
        yield from filter(None, (next(each, None) for each in by_time))


def _worth_offering(slots: list[BerthSlot]) -> list[BerthSlot]:
    """A slot that delays others is offered only if it is sooner than all that delay them less."""
    harmless: dict[tuple[datetime, str], BerthSlot] = {}
    for slot in sorted((slot for slot in slots if not slot.delays), key=_times):
        harmless.setdefault((slot.visit.etb, slot.visit.place), slot)
    offered = list(harmless.values())[:MOST_SLOTS]
    earlier: list[BerthSlot] = []
    for slot in sorted(slots, key=lambda slot: (slot.delay_h, _times(slot))):
        if slot.delays and all(_times(slot) < _times(other) for other in (*offered, *earlier)):
            earlier.append(slot)
    # The last is the soonest of all, which a line will ask about.
    return [*offered, *earlier[: MOST_SLOTS - 1], *earlier[MOST_SLOTS - 1 :][-1:]]
