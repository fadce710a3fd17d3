"""Shifts, breaks and daily spans as real moments."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from baqcasp_desktop.terminal.cells.kinds import YEARS
from baqcasp_desktop.terminal.tables.rows import Row, Tables

DAY = timedelta(days=1)
Span = tuple[datetime, datetime]


@dataclass(frozen=True)
class Shift:
    operator: str
    row: int
    start: datetime
    end: datetime
    breaks: tuple[Span, ...]


@dataclass(frozen=True)
class Pattern:
    """The hours of a row of Operators."""

    start: datetime | time
    end: datetime | time
    first_break: datetime | time | timedelta
    """As given, or counted from the shift's start."""
    work: timedelta
    rest: timedelta

    def shifts(
        self, first: datetime, last: datetime
    ) -> Iterator[tuple[datetime, datetime, tuple[Span, ...]]]:
        """The start, end and breaks of each shift that meets `first`-`last`."""
        for begin, close in spans(self.start, self.end, first, last):
            breaks = self._breaks(begin, max(begin, first), min(close, last)) if self.rest else ()
            yield begin, close, tuple(breaks)

    def _breaks(self, begin: datetime, since: datetime, until: datetime) -> Iterator[Span]:
        pause, cycle = self.first_break, self.work + self.rest
        if isinstance(pause, timedelta):
            pause = begin + pause
        elif isinstance(pause, time):
            pause = datetime.combine(begin.date(), pause)
            pause += DAY * (pause < begin)
        pause += max(0, (since - pause) // cycle) * cycle
        while pause < until:
            if pause + self.rest > since:
                yield pause, min(pause + self.rest, until)
            pause += cycle


def spans(
    start: datetime | time, end: datetime | time, first: datetime, last: datetime
) -> Iterator[Span]:
    """A dated span once, or a span of clock times on every day, where it meets `first`-`last`."""
    if isinstance(start, datetime):
        starts: Iterable[datetime] = [start]
    else:
        days = range(-1, (last.date() - first.date()).days + 1)
        starts = (datetime.combine(first.date() + DAY * day, start) for day in days)
    for begin in starts:
        close = end if isinstance(end, datetime) else datetime.combine(begin.date(), end)
        if close <= begin:
            close += DAY
        if close > first and begin < last:
            yield begin, close


def truck_spans(row: Row, first: datetime, last: datetime) -> Iterator[Span]:
    """When a row of Trucks holds: with no From and To, always. Never, while it is unreadable."""
    start, end = row["start"], row["end"]
    if start is None and end is None:
        yield first, last
    elif isinstance(start, datetime | time) and isinstance(end, datetime | time):
        yield from spans(start, end, first, last)


def shifts(tables: Tables, first: datetime, last: datetime) -> Iterator[Shift]:
    """Every shift that meets `first`-`last`. Rows that are not yet readable are passed over."""
    for index, pattern in patterns(tables):
        for begin, close, breaks in pattern.shifts(first, last):
            yield Shift(tables.operators[index]["operator"], index, begin, close, breaks)


def patterns(tables: Tables) -> Iterator[tuple[int, Pattern]]:
    """Each readable row of Operators, by its number. Most of a crew share a pattern."""
    work = timedelta(hours=min(max(tables.setting("work_h"), 0.25), 24))
    rest = timedelta(minutes=round(min(max(tables.setting("break_h"), 0), 24) * 60, 3))
    crews: Counter[tuple[object, object]] = Counter()
    for index, row in enumerate(tables.operators):
        start, end, pause = row["shift_start"], row["shift_end"], row["first_break"]
        if not (row["operator"] and all(isinstance(v, datetime | time) for v in (start, end))):
            continue
        if not isinstance(pause, datetime | time):
            # The crew takes turns, so that as few as possible rest at once.
            turn = crews[start, end] % math.ceil((work + rest) / rest) if rest else 0
            pause = max(work - turn * rest, timedelta())
        crews[start, end] += 1
        yield index, Pattern(start, end, pause, work, rest)


def overlapping_rows(tables: Tables) -> Iterator[list[int]]:
    """For each operator who has any: the rows of Operators whose shifts overlap."""
    own: dict[str, list[tuple[int, Row]]] = defaultdict(list)
    for index, row in enumerate(tables.operators):
        if all(isinstance(row[key], datetime | time) for key in ("shift_start", "shift_end")):
            own[row["operator"]].append((index, row))
    if (first := tables.plan_start) is None or first.year not in YEARS:
        return
    for rows in (rows for name, rows in own.items() if name and len(rows) > 1):
        daily = all(isinstance(row["shift_start"], time) for _, row in rows)
        last = first + DAY * (2 if daily else 60)
        worked = sorted(
            (*span, index)
            for index, row in rows
            for span in spans(row["shift_start"], row["shift_end"], first, last)
        )
        found, busy_until, busy_row = set(), datetime.min, 0
        for begin, close, index in worked:
            if begin < busy_until:
                found |= {busy_row, index}
            busy_until, busy_row = max((busy_until, busy_row), (close, index))
        if len(found) > 1:
            yield sorted(found)
