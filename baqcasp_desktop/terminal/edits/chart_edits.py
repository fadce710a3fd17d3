"""Edits of a vessel's place and times, made on the chart or typed beside it."""

from dataclasses import replace
from enum import Enum, auto

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits.call_edits import set_cells
from baqcasp_desktop.terminal.edits.edit import Edit, counted
from baqcasp_desktop.terminal.edits.pin_edits import berth_pin, pin_on_grid, with_berth_pin
from baqcasp_desktop.terminal.edits.refusals import (
    check_berth,
    check_departure,
    check_movable,
    why_fixed,
)
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin, Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.translation import tr


def pin_at(schedule: Schedule, call: CallKey, section: int, berth: int) -> BerthPin:
    """A pin for a section and a period. A typed mark or time is kept if it lies within them."""
    grid, scale, old = schedule.grid, schedule.grid.scale, berth_pin(schedule.inputs, call)
    pin = pin_on_grid(grid, call, section, berth)
    if old.mark is not None and grid.sections_held(old).start == section:
        pin = replace(pin, mark=old.mark)
    if old.berth is not None and scale.up(old.berth) == berth:
        pin = replace(pin, berth=old.berth)
    return pin


def pin_as_planned(schedule: Schedule, call: CallKey) -> BerthPin:
    vessel = schedule.grid.vessel_index[call]
    pin = pin_at(schedule, call, *schedule.plan.calls[vessel][:2])
    return replace(pin, mark=schedule.visits[vessel].low_m)


def move(schedule: Schedule, call: CallKey, section: int, berth: int) -> Edit:
    return place(schedule, pin_at(schedule, call, section, berth))


def place(schedule: Schedule, pin: BerthPin) -> Edit:
    """Pins a vessel to a place and a time, which may be as they were typed."""
    check_berth(schedule, pin)
    return pinned(schedule.inputs, pin)


def pinned(inputs: Inputs, pin: BerthPin) -> Edit:
    """The vessel's crane pins are removed, since they belong to its old place and time."""
    inputs, call = with_berth_pin(inputs, pin), pin.call
    kept = tuple(p for p in inputs.pins if not (isinstance(p, CranePin) and p.call == call))
    remark = counted(
        len(inputs.pins) - len(kept),
        tr("its crane pin is released"),
        tr("its {count} crane pins are released"),
    )
    return Edit(tr("move {call}").format(call=call), replace(inputs, pins=kept), remark)


def hold(schedule: Schedule, call: CallKey, position: bool = False, time: bool = False) -> Edit:
    """Pins a vessel's position or berthing time as it is. What is already pinned stays pinned."""
    vessel = schedule.grid.vessel_index[call]
    check_movable(schedule, vessel)
    pin, planned = berth_pin(schedule.inputs, call), pin_as_planned(schedule, call)
    if position:
        pin = replace(pin, mark=planned.mark, quay=planned.quay)
    if time:
        pin = replace(pin, berth=planned.berth)
    label = tr("pin {call}").format(call=call)
    return Edit(label, with_berth_pin(schedule.inputs, pin), keeps_plan=True)


def hold_all(schedule: Schedule) -> Edit:
    """Pins the place and the berthing time of every ship that is still to berth."""
    inputs = schedule.inputs
    for call, vessel in zip(schedule.grid.keys, schedule.vessels, strict=True):
        if not vessel.berthed:
            inputs = with_berth_pin(inputs, pin_as_planned(schedule, call))
    return Edit(tr("pin all ships"), inputs, keeps_plan=True)


def most_gangs(schedule: Schedule, vessel: int) -> int:
    return schedule.grid.problem.vessels[vessel].max_cranes


def set_gangs(schedule: Schedule, call: CallKey, most: int | None) -> Edit:
    """Sets a ship's Max cranes for its whole stay. None gives it the usual number again."""
    inputs = set_cells(schedule.inputs, call, max_cranes=most).inputs
    return Edit(tr("set the gangs of {call}").format(call=call), inputs)


class Departure(Enum):
    """What the planner means by dragging a ship's departure."""

    AFTER_CARGO = auto()
    """The cargo is finished as planned, and the ship stays on."""
    STAY = auto()
    """The ship stays that long, and its cargo may take all of that time."""
    REQUEST = auto()
    """The line wants it to leave by then."""


def meanings(schedule: Schedule, call: CallKey, depart: int) -> list[Departure]:
    """What a drag of the departure to `depart` can mean, the likeliest first."""
    grid, vessel = schedule.grid, schedule.grid.vessel_index[call]
    if not schedule.vessels[vessel].moves:
        return [Departure.STAY]
    if depart > schedule.plan.calls[vessel].depart:
        # A stay would take the place of estimated moves, and so send the cranes away.
        stay = [] if "moves" in grid.estimates[vessel] else [Departure.STAY]
        return [Departure.AFTER_CARGO, *stay, Departure.REQUEST]
    typed = schedule.inputs.tables.vessels[grid.row_numbers[vessel]]["after_cargo_h"]
    can_shorten = typed and _hours_after_cargo(schedule, vessel, depart) >= 0
    return [Departure.AFTER_CARGO if can_shorten else Departure.REQUEST]


def set_departure(
    schedule: Schedule, call: CallKey, depart: int, meaning: Departure | None = None
) -> Edit:
    grid, vessel = schedule.grid, schedule.grid.vessel_index[call]
    planned, inputs = schedule.plan.calls[vessel], schedule.inputs
    meaning = meaning or meanings(schedule, call, depart)[0]
    stay = (depart - planned.berth) * schedule.period_hours
    outlasts = grid.rows[vessel].get("stay_h", 0) > stay and "stay_h" not in grid.estimates[vessel]
    shorter = {"stay_h": stay} if outlasts else {}
    if meaning is Departure.REQUEST:
        check_departure(schedule, vessel, min(depart, planned.depart), binding=False)
        moment = grid.scale.time(depart)
        label = tr("request that {call} leaves by {moment}")
        edit = set_cells(inputs, call, requested_departure=moment, **shorter)
        return Edit(label.format(call=call, moment=formats.moment(moment)), edit.inputs)
    check_departure(schedule, vessel, depart)
    if meaning is Departure.AFTER_CARGO:
        hours = _hours_after_cargo(schedule, vessel, depart)
        label = tr("keep {call} for {hours} after cargo")
        edit = set_cells(inputs, call, after_cargo_h=hours or None, **shorter)
        return Edit(label.format(call=call, hours=formats.duration(hours)), edit.inputs)
    inputs, pin = set_cells(inputs, call, stay_h=stay).inputs, berth_pin(inputs, call)
    label = tr("keep {call} alongside for {stay}").format(call=call, stay=formats.hours(stay))
    if pin.berth or why_fixed(schedule, vessel):
        return Edit(label, inputs)
    # A stay counts from berthing, so the departure would drift with that.
    held = with_berth_pin(inputs, replace(pin, berth=grid.scale.time(planned.berth)))
    return Edit(label, held, tr("its berthing time is pinned"))


def _hours_after_cargo(schedule: Schedule, vessel: int, depart: int) -> float:
    """The After cargo with which a ship leaves at `depart`, if its work ends as planned."""
    ends = (block.end for block in schedule.blocks if block.vessel == vessel)
    free_to_go = max(ends, default=0) + schedule.grid.problem.unberthing_of(vessel)
    more = (depart - free_to_go) * schedule.period_hours
    return round(schedule.grid.rows[vessel].get("after_cargo_h", 0.0) + more, 6)
