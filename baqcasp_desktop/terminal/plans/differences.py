"""What differs between the plan that people hold and a new one."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.visits import Visit
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.translation import tr


@dataclass(frozen=True)
class Change:
    call: CallKey
    text: str


def changes(before: Schedule, after: Schedule) -> tuple[Change, ...]:
    """By berthing time, then the withdrawn calls, then those whose staffing alone changed."""
    held = {visit.call: visit for visit in before.visits}
    work_before, work_after = _work(before), _work(after)
    found, restaffed = [], []
    for visit in sorted(after.visits, key=lambda visit: visit.etb):
        if (old := held.pop(visit.call, None)) is None:
            text = tr("is new: at {place} from {moment}")
            parts = [text.format(place=visit.place, moment=formats.moment(visit.etb))]
        else:
            parts = list(_differences(old, visit))
        if parts:
            found.append(Change(visit.call, f"{visit.call} {'; '.join(parts)}"))
        elif work_before[visit.call] != work_after[visit.call]:
            text = tr("{call} keeps its place and times, with other cranes, operators or trucks")
            restaffed.append(Change(visit.call, text.format(call=visit.call)))
    text = tr("{call} is no longer in the plan")
    return (*found, *(Change(call, text.format(call=call)) for call in held), *restaffed)


def summary(before: Schedule, after: Schedule) -> str:
    old, new = (round(each.in_port_h, 1) for each in (before, after))
    if old == new:
        return tr("Time in port stays at {new}.").format(new=formats.hours(new))
    text = tr("Time in port falls by {by}, to {new}.")
    if new > old:
        text = tr("Time in port rises by {by}, to {new}.")
    return text.format(by=formats.hours(abs(new - old)), new=formats.hours(new))


def _differences(old: Visit, new: Visit) -> Iterator[str]:
    if old.low_m != new.low_m or (old.quay and new.quay and old.quay != new.quay):
        yield tr("moves from {old} to {new}").format(old=old.place, new=new.place)
    if old.etb != new.etb:
        yield tr("berths {shift}").format(shift=_shift(old.etb, new.etb))
    if old.etd != new.etd:
        yield tr("departs {shift}").format(shift=_shift(old.etd, new.etd))


def _shift(old: datetime, new: datetime) -> str:
    text = tr("{by} later ({moment})") if new > old else tr("{by} earlier ({moment})")
    by = formats.duration(abs(new - old) / timedelta(hours=1))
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
