"""What the planner can do about a problem or a refusal. Each remedy is one button.

A remedy is tried before it is offered. That is slow, so call none of this on the GUI thread.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import chain, islice

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits import block_edits, call_edits, chart_edits, pin_edits
from baqcasp_desktop.terminal.edits.broken_pins import calls_in, without_broken_pins
from baqcasp_desktop.terminal.edits.edit import Edit, Impossible, carried_out
from baqcasp_desktop.terminal.edits.overlaps_alongside import partings
from baqcasp_desktop.terminal.edits.refusals import why_never_there, why_not_berth
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.checked_plan import Block, Schedule
from baqcasp_desktop.terminal.plans.optimising import problems
from baqcasp_desktop.terminal.plans.project import Scenario
from baqcasp_desktop.terminal.tables.columns import TABLES
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin, Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey, call_key
from baqcasp_desktop.terminal.tables.validation import DataError, Fault
from baqcasp_desktop.translation import tr
from solver import NoPlanError

MOST_EDITS = 3
"""The most remedies that are offered at once, since nobody reads more buttons."""
SEARCHED = timedelta(days=7)
"""How far ahead the next free time for a refused move is looked for."""


@dataclass(frozen=True)
class Remedy:
    """Either an edit to make, or a place in the tables that the planner must mend."""

    text: str
    edit: Edit | None = None
    place: Fault | None = None


def remedies(inputs: Inputs, fault: Fault) -> tuple[Remedy, ...]:
    """For a fault of the Problems panel, or a reason why the optimiser refused."""
    if not fault.blocking:
        return ()
    candidates = list(_freeings(inputs, fault))
    # A fault that shows only in planning, such as a queue behind a pin, is too slow to try.
    if fault in (before := _blocking(inputs)):
        candidates += _other_edits(inputs, fault)
        candidates = [each for each in candidates if _mends(each, fault, before)]
    pinned = fault.table == "vessels" and any(pin.call == fault.call for pin in inputs.pins)
    return (*candidates[:MOST_EDITS], *([] if pinned and candidates else for_place(fault)))


def _blocking(inputs: Inputs) -> list[Fault]:
    return [fault for fault in problems(Scenario(inputs=inputs)) if fault.blocking]


def _mends(remedy: Remedy, fault: Fault, before: list[Fault]) -> bool:
    assert remedy.edit
    after = _blocking(remedy.edit.inputs)
    # A fault in the tables hides all other faults, so mending it may show more of them.
    no_worse = fault.column or not fault.table or len(after) <= len(before)
    return bool(no_worse) and all(each.message != fault.message for each in after)


def _freeings(inputs: Inputs, fault: Fault) -> Iterator[Remedy]:
    for call in calls_in(inputs, fault):
        pins = tuple(pin for pin in inputs.pins if pin.call == call)
        berth = pin_edits.berth_pin(inputs, call)
        if berth.berth is not None:
            text = tr("Free the time of {call}").format(call=call.vessel)
            yield Remedy(text, pin_edits.release(inputs, call, time=True))
        if berth.mark is not None:
            text = tr("Free the place of {call}").format(call=call.vessel)
            yield Remedy(text, pin_edits.release(inputs, call, position=True))
        cranes = [pin for pin in pins if isinstance(pin, CranePin)]
        then = [p for p in cranes if fault.moment and p.start <= fault.moment < p.end]
        if cranes:
            text = tr("Free the cranes on {call}").format(call=call.vessel)
            yield Remedy(text, pin_edits.unpin(inputs, tuple(then or cranes)))


def for_broken_pins(inputs: Inputs, before: Schedule | None) -> tuple[Remedy, ...]:
    """One click for all the pins that the new data has made impossible, if there are several."""
    with suppress(NoPlanError, DataError):
        if before and len(inputs.pins) > 1:
            mended, freed = without_broken_pins(inputs, before)
            edit = Edit(tr("free the pins that cannot be kept"), mended.inputs, stands=True)
            text = tr("Free the {count} ships that must move").format(count=len(freed))
            return (Remedy(text, edit),) if len(freed) > 1 else ()
    return ()


def _other_edits(inputs: Inputs, fault: Fault) -> Iterator[Remedy]:
    call = fault.call
    pins = tuple(pin for pin in inputs.pins if pin.call == call)
    if pins and not any(_mends(each, fault, [fault]) for each in _freeings(inputs, fault)):
        yield Remedy(tr("Free {call}").format(call=call), pin_edits.unpin(inputs, pins))
    if fault.column == "alongside_m" and fault.row is not None:
        other = call_key(inputs.tables.vessels[fault.row])
        yield from (Remedy(text, edit) for text, edit in partings(inputs, other))
    yield from _unfreezing(inputs)
    number = call_edits.row_number(inputs, call) if call else None
    # If the roster ends too soon, setting aside the call that the fault names is no remedy.
    if call and number is not None and not pins and fault.table not in ("operators", "trucks"):
        if "berths_allowed" in inputs.tables.vessels[number]:
            yield _allowing(inputs, call)
        yield Remedy(tr("Set {call} aside").format(call=call), call_edits.set_aside(inputs, call))


def _allowing(inputs: Inputs, call: CallKey) -> Remedy:
    edit = call_edits.set_cells(inputs, call, berths_allowed=None)
    return Remedy(tr("Allow {call} at any berth").format(call=call), edit)


def _unfreezing(inputs: Inputs) -> Iterator[Remedy]:
    if inputs.freeze:
        edit = Edit(tr("unfreeze the past"), replace(inputs, freeze=None), stands=True)
        yield Remedy(tr("Unfreeze the past"), edit)


def for_place(fault: Fault) -> Iterator[Remedy]:
    """A button that goes to the fault's table or cell."""
    if fault.table:
        text = tr("Go to the cell") if fault.column else tr("Open {sheet}")
        # Without its call and moment, it leads to the table and not to the chart.
        place = Fault(fault.message, fault.table, fault.row, fault.column)
        yield Remedy(text.format(sheet=tr(TABLES[fault.table].sheet)), place=place)


def for_failure(edit: Edit, before: Schedule, error: Exception) -> tuple[Remedy, ...]:
    """For an edit from which no plan resulted: the same edit, with what else it needs."""
    if isinstance(error, NoPlanError):
        faults = [grid_of(edit.inputs).fault(reason) for reason in error.reasons]
    else:
        faults = list(error.faults) if isinstance(error, DataError) else []
    by_text = {r.text: r for fault in faults[:MOST_EDITS] for r in remedies(edit.inputs, fault)}
    found = list(by_text.values())
    if edit.stands:
        # The edit is already in the inputs, so the remedy is an undo step of its own.
        return tuple(
            replace(each, edit=replace(each.edit, keeps_plan=False)) if each.edit else each
            for each in [*for_broken_pins(edit.inputs, before), *found][: MOST_EDITS + 1]
        )
    own = set(edit.inputs.pins) - set(before.inputs.pins)
    joined = (
        replace(each, edit=_joined(each.edit, replace(edit, inputs=each.edit.inputs)))
        for each in found
        if each.edit and own <= set(each.edit.inputs.pins)
    )
    return (*_working(joined, before), *(each for each in found if each.place))


def _joined(first: Edit, then: Edit) -> Edit:
    label = tr("{first} and {then}").format(first=first.label, then=then.label)
    return replace(then, label=label)


def _working(candidates: Iterable[Remedy], before: Schedule) -> Iterator[Remedy]:
    def works(remedy: Remedy) -> bool:
        with suppress(NoPlanError, DataError, Impossible):
            return bool(remedy.edit and carried_out(remedy.edit, before))
        return False

    return islice(filter(works, candidates), MOST_EDITS)


def for_fixed(schedule: Schedule, call: CallKey) -> tuple[Remedy, ...]:
    """For a vessel, or its work, that is alongside already or in the frozen past."""
    grid, vessel = schedule.grid, schedule.grid.vessel_index[call]
    found = list(_unfreezing(schedule.inputs)) if vessel in grid.problem.past.calls else []
    if grid.problem.vessels[vessel].alongside is not None:
        place = Fault("", "vessels", grid.row_numbers[vessel], "alongside_m")
        found.append(Remedy(tr("Correct Alongside at"), place=place))
    return tuple(found)


def for_departure(schedule: Schedule, call: CallKey, depart: int) -> tuple[Remedy, ...]:
    """For a later departure that is refused. It can still be requested, which binds nothing."""
    try:
        edit = chart_edits.set_departure(schedule, call, depart, chart_edits.Departure.REQUEST)
    except Impossible:
        return for_fixed(schedule, call)
    return (Remedy(tr("Only request that departure"), edit),)


def for_block(schedule: Schedule, block: Block, section: int, start: int) -> tuple[Remedy, ...]:
    """For crane work that cannot go there: the nearest time that works, and the nearest place."""
    grid, scale = schedule.grid, schedule.grid.scale

    def nearest(cells: Iterable[tuple[int, int]], text: str) -> Iterator[Remedy]:
        for cell in sorted(cells, key=lambda cell: abs(cell[0] - section) + abs(cell[1] - start)):
            if cell == (block.section, block.start):
                return
            with suppress(Impossible):
                edit = block_edits.move_block(schedule, block, *cell)
                yield Remedy(
                    text.format(place=scale.place(cell[0]), time=scale.moment(cell[1])), edit
                )

    periods = range(grid.problem.past.now, schedule.plan.end)
    times = nearest(((section, period) for period in periods), tr("Work there on {time}"))
    places = nearest(((at, start) for at in range(scale.sections)), tr("Work at {place}"))
    tried = (islice(_working(islice(each, MOST_EDITS), schedule), 1) for each in (times, places))
    frozen = _unfreezing(schedule.inputs) if start < periods.start else ()
    return (*frozen, *chain.from_iterable(tried))


def for_move(schedule: Schedule, pin: BerthPin) -> tuple[Remedy, ...]:
    """For a refused place and time: what would allow them, and the nearest that can be had."""
    return for_fixed(schedule, pin.call) or tuple(
        _working((*_enabling(schedule, pin), *_nearest(schedule, pin)), schedule)
    )


def _enabling(schedule: Schedule, pin: BerthPin) -> Iterator[Remedy]:
    grid, inputs, call = schedule.grid, schedule.inputs, pin.call
    vessel, why = grid.vessel_index[call], why_not_berth(schedule, pin)
    allowed, firsts = grid.problem.vessels[vessel].allowed, []
    if pin.berth and grid.scale.time(grid.problem.past.now) <= pin.berth < grid.rows[vessel]["eta"]:
        text = tr("Change its ETA to {moment}").format(moment=formats.moment(pin.berth))
        firsts.append(Remedy(text, call_edits.set_cells(inputs, call, eta=pin.berth)))
    if allowed is not None and not allowed.issuperset(grid.sections_held(pin)):
        firsts.append(_allowing(inputs, call))
    for other in inputs.pins:
        if isinstance(other, BerthPin) and other.call != call and other.call.vessel in why:
            text = tr("Free {call}").format(call=other.call)
            pins = tuple(each for each in inputs.pins if each.call == other.call)
            firsts.append(Remedy(text, pin_edits.unpin(inputs, pins)))
    for first in firsts:
        assert first.edit
        yield replace(first, edit=_joined(first.edit, chart_edits.pinned(first.edit.inputs, pin)))


def _nearest(schedule: Schedule, pin: BerthPin) -> Iterator[Remedy]:
    """The next free time at the nearest allowed place, and the nearest free place at this time."""
    assert pin.berth
    grid, scale, now = schedule.grid, schedule.grid.scale, schedule.grid.problem.past.now
    vessel, section = grid.vessel_index[pin.call], grid.sections_held(pin).start
    first = max(pin.berth, grid.rows[vessel]["eta"], scale.time(now))
    times = [first, *map(scale.time, range(scale.up(first), scale.up(first + SEARCHED)))]
    own = (scale.quay(pin.quay) or scale.quays[0]).sections
    section = section if section < scale.sections else own.stop
    places = sorted(range(scale.sections), key=lambda s: (s not in own, abs(s - section)))
    pins = (replace(chart_edits.pin_at(schedule, pin.call, s, 0), berth=first) for s in places)
    beside = [each for each in pins if not why_never_there(schedule, each)]
    there = next(iter(beside), pin) if why_never_there(schedule, pin) else pin
    later = (replace(there, berth=time) for time in times)
    found = (
        next((p for p in pins if not why_not_berth(schedule, p)), None) for pins in (later, beside)
    )
    for other in dict.fromkeys(found):
        if other and other not in (pin, chart_edits.pin_as_planned(schedule, pin.call)):
            moved = (other.mark, other.quay) != (pin.mark, pin.quay)
            place, time = pin_edits.pin_parts(other)
            text = tr("Berth on {time} at {place}") if other.berth != pin.berth else ""
            text = (text or tr("Berth at {place}")) if moved else tr("Berth on {time}")
            yield Remedy(text.format(time=time, place=place), chart_edits.place(schedule, other))
