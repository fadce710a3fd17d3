"""Edits of one block of crane work. Each is kept by a crane pin."""

from dataclasses import replace
from functools import partial
from typing import Any

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits.edit import Edit, Impossible, counted
from baqcasp_desktop.terminal.edits.refusals import check_block_is_ahead, work_for_block
from baqcasp_desktop.terminal.plans.checked_plan import Block, Schedule
from baqcasp_desktop.terminal.plans.optimising import restaffed
from baqcasp_desktop.terminal.tables.inputs import CranePin, Inputs, Pin
from baqcasp_desktop.translation import tr
from solver.plan import Plan, Task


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
    """The operators on duty as a block begins, fastest first, each with when that ends."""
    operators = schedule.grid.problem.operators
    until = {}
    for index in sorted(range(len(operators)), key=lambda index: -operators[index].rate):
        duty = [*operators[index].duty[block.start : block.end].tolist(), False]
        if duty[0]:
            until[index] = block.start + duty.index(False)
    return until


def set_operator(schedule: Schedule, block: Block, operator: int) -> Edit:
    """The pin lasts until the block ends, or until the operator's break or end of shift."""
    grid, until = schedule.grid, on_duty(schedule, block).get(operator)
    name, crane = grid.problem.operators[operator].name, grid.problem.cranes[block.crane].name
    if until is None:
        raise Impossible(tr("{operator} is not on duty then.").format(operator=name))
    label = tr("put {operator} on {crane}").format(operator=name, crane=crane)
    return _pin_block(schedule, block._replace(end=until), label, operator=name)


def set_trucks(schedule: Schedule, block: Block, trucks: int) -> Edit:
    crane = schedule.grid.problem.cranes[block.crane].name
    label = tr("change trucks of {crane}").format(crane=crane)
    return _pin_block(schedule, block, label, trucks=trucks)


def move_block(schedule: Schedule, block: Block, section: int, start: int) -> Edit:
    """Puts the crane to work at `section` from period `start`, for as long as it can."""
    vessel, bay, periods = work_for_block(schedule, block, section, start)
    grid = schedule.grid
    call, crane = grid.keys[vessel], grid.problem.cranes[block.crane].name
    begin, end = grid.scale.time(periods.start), grid.scale.time(periods.stop)
    label = tr("move {crane} to {place} on {call}")
    label = label.format(crane=crane, place=grid.scale.place(section), call=call)
    if start == block.start:
        return _pin_block(schedule, block, label, call=call, bay=bay, start=begin, end=end)
    if section == block.section:
        text = tr("move the work of {crane} to {moment}")
        label = text.format(crane=crane, moment=formats.moment(begin))
    edit = _pin_block(
        schedule, block, label, call=call, bay=bay, start=begin, end=end, operator=None
    )
    moved = block._replace(vessel=vessel, section=section, start=periods.start, end=periods.stop)
    return replace(edit, bend=partial(_with_block_moved, block, moved))


def _with_block_moved(old: Block, new: Block, inputs: Inputs, before: Schedule) -> Schedule:
    """A pin lapses once its moves are done, so the old work must not simply be repeated."""
    after = restaffed(inputs, before, _sketch(before, old, new))
    if not any(task[:3] == (new.start, new.crane, new.section) for task in after.plan.work):
        raise Impossible(tr("The moves there would be finished before then."))
    return after


def _sketch(schedule: Schedule, old: Block, new: Block) -> Plan:
    """The plan with the block moved. It may break rules, which re-staffing mends."""
    problem, plan = schedule.grid.problem, schedule.plan
    # It gets one period more and the best gang, so that no moves are left for the old time.
    periods = range(new.start, min(new.end + 1, problem.horizon))
    work = [
        task
        for task in plan.work
        if not (task.crane == old.crane and old.start <= task.period < old.end)
        and not (new.start <= task.period < new.end and task.crane == new.crane)
    ]
    taken = {task.period for task in work if task.crane == new.crane or task.section == new.section}
    for period in periods:
        crew = on_duty(schedule, new._replace(start=period, end=period + 1))
        if crew and (period < new.end or period not in taken):
            work.append(Task(period, new.crane, new.section, next(iter(crew)), problem.max_trucks))
    calls = list(plan.calls)
    stay = calls[new.vessel]
    calls[new.vessel] = stay._replace(
        depart=max(stay.depart, new.end + problem.unberthing_of(new.vessel))
    )
    return replace(plan, calls=tuple(calls), work=tuple(work))


def _as_pin(schedule: Schedule, block: Block) -> CranePin:
    grid = schedule.grid
    start, end = grid.scale.time(block.start), grid.scale.time(block.end)
    crane = grid.problem.cranes[block.crane].name
    return CranePin(grid.keys[block.vessel], block.bay, crane, start, end)


def _pin_block(schedule: Schedule, block: Block, label: str, **changes: Any) -> Edit:
    """The newest pin wins: older ones give up the hours in which they would contradict it."""
    check_block_is_ahead(schedule, block)
    new = was = _as_pin(schedule, block)
    own = pins_on(schedule, block)
    for pin in own:
        new = replace(new, operator=pin.operator or new.operator, trucks=pin.trucks or new.trucks)
    new = replace(new, **changes)
    pins: list[Pin] = []
    yielded = 0
    moved = not (new.start >= was.start and new.end <= was.end)
    held = (
        part
        for pin in schedule.inputs.pins
        for part in (
            _outside(pin, was) if moved and isinstance(pin, CranePin) and pin in own else [pin]
        )
    )
    for old in held:
        if isinstance(old, CranePin) and _contradict(old, new):
            pins += _outside(old, new)
            yielded += old not in own
        else:
            pins.append(old)
    remark = counted(
        yielded, tr("1 older crane pin gives way"), tr("{count} older crane pins give way")
    )
    return Edit(label, replace(schedule.inputs, pins=(*pins, new)), remark)


def _outside(pin: CranePin, other: CranePin) -> list[Pin]:
    """What is left of a pin before and after another."""
    rest = (replace(pin, end=other.start), replace(pin, start=other.end))
    return [part for part in rest if part.start < part.end]


def _contradict(old: CranePin, new: CranePin) -> bool:
    same_bay = (old.call, old.bay) == (new.call, new.bay)
    same_operator = old.operator is not None and old.operator == new.operator
    meet = old.start < new.end and new.start < old.end
    return meet and (old.crane == new.crane or same_bay or same_operator)
