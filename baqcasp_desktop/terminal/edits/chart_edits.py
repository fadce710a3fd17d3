"""The planner's edits by hand: what each does to the inputs, why one cannot be, what it cost."""

import math
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits.refusals import (
    Impossible,
    bay_for_block,
    check_berth,
    check_block_is_ahead,
    check_movable,
)
from baqcasp_desktop.terminal.estimates.crew import staffed
from baqcasp_desktop.terminal.plans.checked_plan import Block, Schedule
from baqcasp_desktop.terminal.plans.figures import hours_in_port
from baqcasp_desktop.terminal.plans.optimising import repinned, restaffed
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin, Inputs, Pin
from baqcasp_desktop.terminal.tables.rows import CallKey, Row, call_key
from solver.wording import tr


@dataclass(frozen=True)
class Edit:
    label: str
    """Reads after "Undo"."""
    inputs: Inputs
    remark: str = ""
    """What else it changes, which the planner must be told."""
    keeps_plan: bool = False
    """The plan obeys the new inputs as it is."""
    stands: bool = False
    """It is kept even if no plan results: a crane is down whether that suits or not."""


def carried_out(edit: Edit, before: Schedule) -> Schedule:
    """The plan after an edit. May be slow; raises `NoPlanError` or `DataError`."""
    return (repinned if edit.keeps_plan else restaffed)(edit.inputs, before)


def cost(before: Schedule, after: Schedule) -> str:
    """As in "+3 h in port; 2 vessels leave later"."""
    was, now = (hours_in_port(each.grid.problem, each.plan) for each in (before, after))
    change = tr("Same time in port")
    if not math.isclose(was, now):
        signed = ("+" if now > was else "−") + formats.hours(abs(now - was))
        change = tr("{hours} in port").format(hours=signed)
    left = _departures(before)
    pairs = [(left[call], moment) for call, moment in _departures(after).items() if call in left]
    later, earlier = sum(new > old for old, new in pairs), sum(new < old for old, new in pairs)
    counts = (
        _counted(later, tr("1 vessel leaves later"), tr("{count} vessels leave later")),
        _counted(earlier, tr("1 vessel leaves earlier"), tr("{count} vessels leave earlier")),
    )
    return "; ".join(filter(None, (change, *counts)))


def _departures(schedule: Schedule) -> dict[CallKey, datetime]:
    calls = zip(schedule.grid.keys, schedule.plan.calls, strict=True)
    return {key: schedule.grid.scale.time(call.depart) for key, call in calls}


def _counted(count: int, one: str, many: str) -> str:
    return "" if count == 0 else one if count == 1 else many.format(count=count)


def berth_pin(inputs: Inputs, call: CallKey) -> BerthPin:
    """A call's pin. If it has none, one that holds nothing."""
    pins = (pin for pin in inputs.pins if isinstance(pin, BerthPin) and pin.call == call)
    return next(pins, BerthPin(call))


def _with_berth_pin(inputs: Inputs, pin: BerthPin) -> Inputs:
    old = berth_pin(inputs, pin.call)
    pins = [pin if each == old else each for each in inputs.pins]
    pins += [] if old in inputs.pins else [pin]
    return replace(inputs, pins=tuple(each for each in pins if each != BerthPin(pin.call)))


def move(schedule: Schedule, call: CallKey, section: int, berth: int) -> Edit:
    """Pins a vessel to a new place and time. Its crane pins belong to the old ones, and go."""
    grid = schedule.grid
    check_berth(schedule, grid.vessel_index[call], section, berth)
    pin = BerthPin(call, grid.scale.mark(section), grid.scale.time(berth))
    inputs = _with_berth_pin(schedule.inputs, pin)
    kept = tuple(p for p in inputs.pins if not (isinstance(p, CranePin) and p.call == call))
    remark = _counted(
        len(inputs.pins) - len(kept),
        tr("its crane pin is released"),
        tr("its {count} crane pins are released"),
    )
    return Edit(tr("move {call}").format(call=call), replace(inputs, pins=kept), remark)


def hold(schedule: Schedule, call: CallKey, position: bool = False, time: bool = False) -> Edit:
    """Pins a vessel's position or berthing time as it is. What is pinned already stays so."""
    vessel = schedule.grid.vessel_index[call]
    check_movable(schedule, vessel)
    scale, place = schedule.grid.scale, schedule.plan.calls[vessel]
    pin = berth_pin(schedule.inputs, call)
    if position:
        pin = replace(pin, mark=scale.mark(place.section))
    if time:
        pin = replace(pin, berth=scale.time(place.berth))
    label = tr("pin {call}").format(call=call)
    return Edit(label, _with_berth_pin(schedule.inputs, pin), keeps_plan=True)


def release(inputs: Inputs, call: CallKey, position: bool = False, time: bool = False) -> Edit:
    """Frees a position or a time. It needs no plan, since the pin may be why there is none."""
    pin = berth_pin(inputs, call)
    pin = replace(pin, mark=None if position else pin.mark, berth=None if time else pin.berth)
    label = tr("free {call}").format(call=call)
    return Edit(label, _with_berth_pin(inputs, pin), keeps_plan=True, stands=True)


def unpin(inputs: Inputs, pins: tuple[Pin, ...]) -> Edit:
    """Nothing moves until the next optimisation."""
    calls = {pin.call for pin in pins}
    label = tr("remove {count} pins").format(count=len(pins))
    if len(calls) == 1:
        label = tr("remove pin on {call}") if len(pins) == 1 else tr("free {call}")
        label = label.format(call=calls.pop())
    kept = tuple(pin for pin in inputs.pins if pin not in pins)
    return Edit(label, replace(inputs, pins=kept), keeps_plan=True, stands=True)


def limit_cranes(inputs: Inputs, call: CallKey, cranes: int | None) -> Edit:
    """Sets a vessel's Max cranes, or blanks it."""
    tables = inputs.tables
    row = tables.vessels.index(next(row for row in tables.calls if call_key(row) == call))
    tables = tables.with_cells("vessels", row, max_cranes=cranes)
    return Edit(tr("change cranes on {call}").format(call=call), replace(inputs, tables=tables))


def put_out_of_use(
    inputs: Inputs, resource: str, start: datetime, end: datetime, parked_m: float | None = None
) -> Edit:
    """Marks a crane down or an operator absent, by a row of Downtime."""
    tables = inputs.tables
    is_crane = any(row["crane"] == resource for row in staffed(tables).cranes)
    label = tr("mark {name} down") if is_crane else tr("mark {name} absent")
    row = Row(resource=resource, start=start, end=end, parked_m=parked_m)
    tables = tables.with_rows("downtime", (*tables.downtime, row))
    return Edit(label.format(name=resource), replace(inputs, tables=tables), stands=True)


def pins_on(schedule: Schedule, block: Block) -> tuple[CranePin, ...]:
    own = _as_pin(schedule, block)
    return tuple(
        pin
        for pin in schedule.inputs.pins
        if isinstance(pin, CranePin)
        and (pin.call, pin.bay, pin.crane) == (own.call, own.bay, own.crane)
        and pin.start < own.end
        and own.start < pin.end
    )


def on_duty(schedule: Schedule, block: Block) -> dict[int, int]:
    """Who is on duty as a block begins, fastest first, and until which period of it."""
    operators = schedule.grid.problem.operators
    until = {}
    for index in sorted(range(len(operators)), key=lambda index: -operators[index].rate):
        duty = [*operators[index].duty[block.start : block.end].tolist(), False]
        if duty[0]:
            until[index] = block.start + duty.index(False)
    return until


def set_operator(schedule: Schedule, block: Block, operator: int) -> Edit:
    """Holds until the block ends, or the operator's break or shift does."""
    grid, until = schedule.grid, on_duty(schedule, block).get(operator)
    name, crane = grid.problem.operators[operator].name, grid.problem.cranes[block.crane].name
    if until is None:
        raise Impossible(tr("{operator} is not on duty then.").format(operator=name))
    label = tr("put {operator} on {crane}").format(operator=name, crane=crane)
    return _pin_block(schedule, replace(block, end=until), label, operator=name)


def set_trucks(schedule: Schedule, block: Block, trucks: int) -> Edit:
    crane = schedule.grid.problem.cranes[block.crane].name
    label = tr("change trucks of {crane}").format(crane=crane)
    return _pin_block(schedule, block, label, trucks=trucks)


def move_block(schedule: Schedule, block: Block, section: int) -> Edit:
    """Puts the crane on the bay at another section, for as much of the same time as can be."""
    vessel, bay, periods = bay_for_block(schedule, block, section)
    grid = schedule.grid
    call, crane = grid.keys[vessel], grid.problem.cranes[block.crane].name
    label = tr("move {crane} to bay {bay} of {call}").format(crane=crane, bay=bay + 1, call=call)
    start, end = grid.scale.time(periods.start), grid.scale.time(periods.stop)
    return _pin_block(schedule, block, label, call=call, bay=bay, start=start, end=end)


def _as_pin(schedule: Schedule, block: Block) -> CranePin:
    grid = schedule.grid
    start, end = grid.scale.time(block.start), grid.scale.time(block.end)
    crane = grid.problem.cranes[block.crane].name
    return CranePin(grid.keys[block.vessel], block.bay, crane, start, end)


def _pin_block(schedule: Schedule, block: Block, label: str, **changes: Any) -> Edit:
    """The newest pin wins: older ones give up the hours in which they would contradict it."""
    check_block_is_ahead(schedule, block)
    new, own = _as_pin(schedule, block), pins_on(schedule, block)
    for pin in own:
        new = replace(new, operator=pin.operator or new.operator, trucks=pin.trucks or new.trucks)
    new = replace(new, **changes)
    pins: list[Pin] = []
    yielded = 0
    for old in schedule.inputs.pins:
        if isinstance(old, CranePin) and _contradict(old, new):
            rest = (replace(old, end=new.start), replace(old, start=new.end))
            pins += [part for part in rest if part.start < part.end]
            yielded += old not in own
        else:
            pins.append(old)
    remark = _counted(
        yielded, tr("1 older crane pin gives way"), tr("{count} older crane pins give way")
    )
    return Edit(label, replace(schedule.inputs, pins=(*pins, new)), remark)


def _contradict(old: CranePin, new: CranePin) -> bool:
    same_bay = (old.call, old.bay) == (new.call, new.bay)
    same_operator = old.operator is not None and old.operator == new.operator
    meet = old.start < new.end and new.start < old.end
    return meet and (old.crane == new.crane or same_bay or same_operator)


def pin_text(pin: Pin) -> str:
    """What a pin holds, without the name of its call."""
    if isinstance(pin, BerthPin):
        place = "" if pin.mark is None else tr("at {mark}").format(mark=formats.metres(pin.mark))
        parts = [place, formats.moment(pin.berth) if pin.berth else ""]
    else:
        parts = [
            tr("{crane} on bay {bay}").format(crane=pin.crane, bay=pin.bay + 1),
            pin.operator or "",
            _counted(pin.trucks or 0, tr("1 truck"), tr("{count} trucks")),
            f"{formats.moment(pin.start)}–{pin.end:%H:%M}",
        ]
    return ", ".join(filter(None, parts))
