"""Edits made on the chart: a vessel's place and times, and what is out of use."""

from dataclasses import replace
from typing import Any

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits.call_edits import set_cells
from baqcasp_desktop.terminal.edits.edit import Edit, counted
from baqcasp_desktop.terminal.edits.pin_edits import berth_pin, with_berth_pin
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
    """For a place and a time on the grid. What was typed stays so, while it is on that cell."""
    grid, scale, old = schedule.grid, schedule.grid.scale, berth_pin(schedule.inputs, call)
    quay = scale.quay_at(section).name if len(scale.quays) > 1 else ""
    pin = BerthPin(call, scale.mark(section), scale.time(berth), quay)
    if old.mark is not None and grid.sections_held(old).start == section:
        pin = replace(pin, mark=old.mark)
    if old.berth is not None and scale.up(old.berth) == berth:
        pin = replace(pin, berth=old.berth)
    return pin


def pin_as_planned(schedule: Schedule, call: CallKey) -> BerthPin:
    """At the mark that people read, unless that would take other sections than it has."""
    grid, vessel = schedule.grid, schedule.grid.vessel_index[call]
    pin = pin_at(schedule, call, *schedule.plan.calls[vessel][:2])
    shown = replace(pin, mark=schedule.visits[vessel].low_m)
    same = grid.sections_held(shown) == grid.sections_held(pin)
    return shown if same or schedule.visits[vessel].alongside else pin


def move(schedule: Schedule, call: CallKey, section: int, berth: int) -> Edit:
    return place(schedule, pin_at(schedule, call, section, berth))


def place(schedule: Schedule, pin: BerthPin) -> Edit:
    """Pins a vessel to a place and a time, which may be as they were typed."""
    check_berth(schedule, pin)
    return pinned(schedule.inputs, pin)


def pinned(inputs: Inputs, pin: BerthPin) -> Edit:
    """The vessel's crane pins belong to its old place and time, and go."""
    inputs, call = with_berth_pin(inputs, pin), pin.call
    kept = tuple(p for p in inputs.pins if not (isinstance(p, CranePin) and p.call == call))
    remark = counted(
        len(inputs.pins) - len(kept),
        tr("its crane pin is released"),
        tr("its {count} crane pins are released"),
    )
    return Edit(tr("move {call}").format(call=call), replace(inputs, pins=kept), remark)


def hold(schedule: Schedule, call: CallKey, position: bool = False, time: bool = False) -> Edit:
    """Pins a vessel's position or berthing time as it is. What is pinned already stays so."""
    vessel = schedule.grid.vessel_index[call]
    check_movable(schedule, vessel)
    pin, planned = berth_pin(schedule.inputs, call), pin_as_planned(schedule, call)
    if position:
        pin = replace(pin, mark=planned.mark, quay=planned.quay)
    if time:
        pin = replace(pin, berth=planned.berth)
    label = tr("pin {call}").format(call=call)
    return Edit(label, with_berth_pin(schedule.inputs, pin), keeps_plan=True)


def set_departure(schedule: Schedule, call: CallKey, depart: int, request: bool = False) -> Edit:
    """A later departure is kept by a stay. An earlier one is requested, as work may prevent it."""
    grid, vessel = schedule.grid, schedule.grid.vessel_index[call]
    ship, planned = grid.problem.vessels[vessel], schedule.plan.calls[vessel]
    stay = (depart - planned.berth) * grid.problem.period_hours
    # A stay would take the place of estimated moves, and so send the cranes away.
    guessed = "moves" in grid.estimates[vessel]
    request = request or guessed or (any(ship.bays) and depart < planned.depart)
    check_departure(schedule, vessel, min(depart, planned.depart) if request else depart)
    if not request:
        edit = set_cells(schedule.inputs, call, stay_h=stay)
        label = tr("keep {call} alongside for {stay}").format(call=call, stay=formats.hours(stay))
        pin = berth_pin(edit.inputs, call)
        if pin.berth or why_fixed(schedule, vessel):
            return Edit(label, edit.inputs)
        # A stay counts from berthing, so the departure would drift with that.
        held = with_berth_pin(edit.inputs, replace(pin, berth=grid.scale.time(planned.berth)))
        return Edit(label, held, tr("its berthing time is pinned"))
    moment = grid.scale.time(depart)
    cells: dict[str, Any] = {"requested_departure": moment}
    if planned.berth + ship.stay > depart and not guessed:
        cells["stay_h"] = stay
    label = tr("request that {call} leaves by {moment}")
    edit = set_cells(schedule.inputs, call, **cells)
    return Edit(label.format(call=call, moment=formats.moment(moment)), edit.inputs)
