"""What differs between the plan that people hold and a new one."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.figures import hours_in_port
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.terminal.tables.timetable import Stay
from solver.wording import tr


@dataclass(frozen=True)
class Change:
    call: CallKey
    text: str


def changes(before: Schedule, after: Schedule) -> tuple[Change, ...]:
    """By berthing time, then the withdrawn calls, then those whose staffing alone changed."""
    held = {stay.call: stay for stay in before.timetable.stays}
    work_before, work_after = _work(before), _work(after)
    found, restaffed = [], []
    for stay in sorted(after.timetable.stays, key=lambda stay: stay.berth):
        if (old := held.pop(stay.call, None)) is None:
            text = tr("is new: at {place} from {moment}")
            parts = [
                text.format(place=formats.metres(stay.mark), moment=formats.moment(stay.berth))
            ]
        else:
            parts = list(_differences(old, stay))
        if parts:
            found.append(Change(stay.call, f"{stay.call} {'; '.join(parts)}"))
        elif work_before[stay.call] != work_after[stay.call]:
            text = tr("{call} keeps its place and times, with other cranes, operators or trucks")
            restaffed.append(Change(stay.call, text.format(call=stay.call)))
    text = tr("{call} is no longer in the plan")
    return (*found, *(Change(call, text.format(call=call)) for call in held), *restaffed)


def summary(before: Schedule, after: Schedule) -> str:
    old, new = (hours_in_port(each.grid.problem, each.plan) for each in (before, after))
    if old == new:
        return tr("Time in port stays at {new}.").format(new=formats.hours(new))
    text = tr("Time in port falls by {by}, to {new}.")
    if new > old:
        text = tr("Time in port rises by {by}, to {new}.")
    return text.format(by=formats.hours(abs(new - old)), new=formats.hours(new))


def _differences(old: Stay, new: Stay) -> Iterator[str]:
    if old.mark != new.mark:
        text = tr("moves from {old} to {new}")
        yield text.format(old=formats.metres(old.mark), new=formats.metres(new.mark))
    if old.berth != new.berth:
        yield tr("berths {shift}").format(shift=_shift(old.berth, new.berth))
    if old.depart != new.depart:
        yield tr("departs {shift}").format(shift=_shift(old.depart, new.depart))


def _shift(old: datetime, new: datetime) -> str:
    text = tr("{by} later ({moment})") if new > old else tr("{by} earlier ({moment})")
    by = formats.hours(abs(new - old) / timedelta(hours=1))
    return text.format(by=by, moment=formats.moment(new))


def _work(schedule: Schedule) -> dict[CallKey, set[tuple[object, ...]]]:
    """Period by period, since a freeze cuts blocks without changing them."""
    grid, problem = schedule.grid, schedule.grid.problem
    work: dict[CallKey, set[tuple[object, ...]]] = {key: set() for key in grid.keys}
    for block in schedule.blocks:
        gang = problem.cranes[block.crane].name, problem.operators[block.operator].name
        work[grid.keys[block.vessel]].update(
            (grid.scale.time(period), block.bay, *gang, block.trucks)
            for period in range(block.start, block.end)
        )
    return work
