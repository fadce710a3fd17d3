"""What each operator does: standing by on shift, on a break, absent, or at work in the plan."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import cache, partial
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Block, Schedule
from baqcasp_desktop.terminal.tables import roster
from baqcasp_desktop.terminal.tables.clock import Clock
from baqcasp_desktop.terminal.tables.rows import Tables
from baqcasp_desktop.translation import tr, translatable

_WORDS = {
    "shift": translatable("Stand by"),
    "break": translatable("Break"),
    "absent": translatable("Absent"),
    "work": translatable("Work"),
}


class Duty(NamedTuple):
    start: datetime
    end: datetime
    kind: Literal["shift", "break", "absent", "work"]
    crane: str = ""
    vessel: str = ""
    place: str = ""

    @property
    def what(self) -> str:
        return tr(_WORDS[self.kind])

    def __str__(self) -> str:
        what = ", ".join(self[3:]) if self.crane else self.what
        return f"{formats.moment(self.start)} – {self.end:%H:%M}  {what}"


def duties(
    tables: Tables, first: datetime, last: datetime,
    schedule: Schedule | None = None, blocks: Iterable[Block] = (),
) -> dict[str, list[Duty]]:  # fmt: skip
    """By operator, with the `blocks` of a schedule. Where two duties overlap, the later holds."""
    shifts, found = list(roster.shifts(tables, first, last)), defaultdict(list)
    for shift in shifts:
        found[shift.operator].append(Duty(shift.start, shift.end, "shift"))
    for shift in shifts:
        found[shift.operator] += (Duty(*pause, "break") for pause in shift.breaks)
        for stop in (row for row in tables.downtime if row["resource"] == shift.operator):
            if all(isinstance(stop[key], datetime) for key in ("start", "end")):
                start, end = max(stop["start"], shift.start), min(stop["end"], shift.end)
                found[shift.operator] += [Duty(start, end, "absent")] if start < end else []
    if schedule:
        resources, time = schedule.resources, cache(schedule.grid.scale.time)
        for block in blocks:
            crane, vessel = resources.cranes[block.crane], schedule.vessels[block.vessel].name
            work = crane, vessel, schedule.work_place(block)
            duty = Duty(time(block.start), time(block.end), "work", *work)
            found[resources.operators[block.operator]].append(duty)
    return {name: found[name] for row in tables.operators if (name := row["operator"])}


def one_at_a_time(own: list[Duty], first: datetime, last: datetime, clock: Clock) -> Iterator[Duty]:
    """One operator's duties from `first` to `last`, in time order and without overlaps."""
    own = [duty for duty in own if duty.start < last and duty.end > first]
    cuts = list({min(max(moment, first), last) for duty in own for moment in duty[:2]})
    cuts.sort(key=partial(clock.between, first))
    index = {moment: place for place, moment in enumerate(cuts)}
    holding: list[Duty | None] = [None] * (len(cuts) - 1)
    for duty in own:
        start, end = (index[min(max(moment, first), last)] for moment in duty[:2])
        holding[start:end] = [duty] * (end - start)
    pieces = zip(pairwise(cuts), holding, strict=True)
    for _, run in groupby(pieces, lambda piece: piece[1] and piece[1][2:]):
        spans, (same, *_) = zip(*run, strict=True)
        if same:
            yield same._replace(start=spans[0][0], end=spans[-1][1])
