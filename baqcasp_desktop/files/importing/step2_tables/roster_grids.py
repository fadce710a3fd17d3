"""Finds rosters that are laid out as grids, and the days that head their columns."""

import re
from collections.abc import Callable
from datetime import datetime, time, timedelta
from itertools import count, pairwise
from typing import Any, NamedTuple

from baqcasp_desktop.files.importing.step1_sheets.sheet import Sheet
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable, is_figure
from baqcasp_desktop.files.importing.step2_tables.header_words import Match, has_word, is_word
from baqcasp_desktop.files.importing.step2_tables.title_dates import (
    dates_in,
    is_date,
    month_in,
    year_in,
)
from baqcasp_desktop.terminal.cells.dates import DAY, MONTHS, ORDERS, Written, read_hours
from baqcasp_desktop.terminal.cells.kinds import YEARS
from baqcasp_desktop.terminal.cells.reading import as_text, written_date
from baqcasp_desktop.terminal.cells.vocabulary import numbered, plain, squeezed, tokens, words

_DASHED = re.compile(r"\d\d?[-.]\d\d?")
_OF_GRID = ("operator", "moves_per_hour", "role")
_RANGE = re.compile(r"(?<![\d/-])([01]\d|2[0-4])(00|30)? ?- ?([01]\d|2[0-4])(00|30)?(?![\d/-])")
CLOCK_IN_LABEL = re.compile(r"(?<![\d:])(\d\d?)(?::(\d\d)|h(\d\d)?)(?![a-z\d])")


class GridDay(NamedTuple):
    """So many days after a written date, whose order of day and month may still be open."""

    start: Any
    later: int = 0


def day_columns(
    sheet: Sheet, index: int, after: int = -1, last: GridDay | None = None
) -> dict[int, GridDay]:
    """By column, the dates of a row that heads a roster grid. Empty for any other row.

    Below another block of days, `after` is that block's row and `last` its last day.
    """
    row = sheet.row(index)
    if days := {at: GridDay(cell) for at, cell in row.items() if _is_day(cell)} or _dashed_days(
        row
    ):
        others = [c for at, c in row.items() if at not in days and at < max(days)]
        return days if all(isinstance(cell, str) for cell in others) else {}
    if len(row) < 4 or _is_day(sheet.row(index + 1).get(max(row))):
        return {}
    # `11 12 13` or `Mon Tue Wed`, with the month or the week in a title above.
    numbers = {at: int(n[0]) for at, cell in row.items() if (n := _day_number(cell))}
    weekdays = {
        at: w for at, c in row.items() if (w := numbered("weekdays").get(squeezed(as_text(c))))
    }
    counted = numbers if len(numbers) >= 3 else weekdays
    steps = [
        b == a + 1 or (b == 1 and a in (7, 28, 29, 30, 31)) for a, b in pairwise(counted.values())
    ]
    if len(counted) < 3 or not all(steps):
        return {}
    if counted is weekdays and (
        0 < index == after + 1 or _day_number(sheet.row(index + 1).get(min(weekdays)))
    ):
        return {}
    number, by_weekday = next(iter(counted.values())), counted is weekdays
    own = [
        c
        for i in range(index, max(index - 7, after), -1)
        for c in sheet.row(i).values()
        if after < 0 or len(sheet.row(i)) <= 3
    ]
    heads = [c for i in range(min(index, 6)) for c in sheet.row(i).values()]
    start = _first_day(own, [sheet.name, *heads], number, by_weekday)
    if not start and after < 0:
        start = _first_day([sheet.name], heads, number, by_weekday)
    first = GridDay(start) if start else last and _following(last, number, by_weekday)
    if not first:
        return {at: GridDay(row[at]) for at in counted}
    return {at: GridDay(first.start, later) for later, at in enumerate(counted, first.later)}


def _following(last: GridDay, number: int, is_weekday: bool) -> GridDay | None:
    """The first day of a block with no title, which continues the block above it."""
    if not isinstance(last.start, datetime):
        return GridDay(last.start, last.later + 1) if is_weekday else None
    days = (last.start + DAY * (last.later + step) for step in (1, 2, 3))
    return next(
        (GridDay(d) for d in days if (d.isoweekday() if is_weekday else d.day) == number), None
    )


def _is_day(cell: Any) -> bool:
    if isinstance(cell, datetime):
        return cell.year in YEARS and cell.time() == time()
    if isinstance(cell, int | float):
        return 40_000 < cell < 60_000 and cell == int(cell)
    if not isinstance(cell, str) or _DASHED.fullmatch(cell):
        return False  # `7-15` is a shift and `9.5` a draft.
    written = written_date(cell, None) if re.search(r"\d", cell) else None
    return bool(written and all(each.time() == time() for each in written.readings.values()))


def _dashed_days(row: dict[int, Any]) -> dict[int, GridDay]:
    """`11-01` may be a shift, but not where it is followed by `12-01` and `13-01`."""
    days = {at: GridDay(c) for at, c in row.items() if isinstance(c, str) and _DASHED.fullmatch(c)}
    run = [written for day in days.values() if (written := written_date(day.start, None))]
    return days if len(run) == len(days) >= 3 and order_of_run(run) else {}


def order_of_run(run: list[Written]) -> str | None:
    """The order of day and month in which the dates follow one another."""
    for order in ORDERS:
        days = [written.readings[order] for written in run if order in written.readings]
        if len(days) == len(run) and all(b - a == DAY for a, b in pairwise(days)):
            return order
    return None


def _day_number(cell: Any) -> list[str]:
    text = re.sub(r"^[A-Za-z]{1,2}\.?\s", "", as_text(cell)[:20])  # A weekday's initial.
    text = re.sub(r"(?i)(?<=\d)(st|nd|rd|th|er|日|일)", " ", text)
    said = [word for word in tokens(text) if word not in numbered("weekdays")]
    return said if len(said) == 1 and re.fullmatch("[0-3]?[0-9]", said[0]) else []


def _first_day(
    titles: list[Any], heads: list[Any], number: int, is_weekday: bool
) -> datetime | str | None:
    """`titles` are the block's own, nearest first. The sheet's `heads` may give the year."""
    for raw in dates_in(titles):
        written = written_date(raw, None)
        options = set(written.readings.values()) if written else {raw}
        fitting = [d for d in options if (d.isoweekday() if is_weekday else d.day) == number]
        if len(fitting) == 1:
            return fitting[0].replace(hour=0, minute=0, second=0)
        if fitting:
            return str(raw)  # 11/01/2027 is a Monday in either order.
    month = next(filter(None, map(month_in, titles)), None)
    if not month or is_weekday:
        return None
    if not (near := year_in(titles) or year_in(heads)):
        return f"{number} {MONTHS[month - 1]}"
    # A roster that begins in December goes on into the next year.
    begins = next(filter(None, map(month_in, heads)), month)
    year = near.year + (begins - month > 6 and not year_in(titles))
    return datetime(year, month, 1) + timedelta(number - 1)


def is_shift_label(cell: Any) -> bool:
    """Whether it names a shift, as `06:00-14:00`, `06H_OP1`, `Night` and `Turno 2` do."""
    text = plain(as_text(cell)[:40])
    counted = re.fullmatch(r"\d\w{0,3} (\w+)|(\w+?) ?[a-d1-4]", text)
    if counted and (counted[1] or counted[2]) in words("shift", "shared"):
        return True
    timed = not is_date(cell) and (
        read_hours(text) or CLOCK_IN_LABEL.search(text) or _RANGE.search(text)
    )
    return bool(timed or (len(text.split()) <= 3 and has_word(text, "shift_names")))


class GridFinder:
    def __init__(
        self,
        sheet: Sheet,
        match: Callable[[str, str], Match | None],
        is_header: Callable[[str], bool],
    ) -> None:
        self.sheet, self._match, self._is_header = sheet, match, is_header

    def at(self, index: int, above: list[FoundTable]) -> FoundTable | None:
        return self._days_across(index, above) or self._days_down(index)

    def goes_on(self, grid: FoundTable, index: int) -> bool:
        """Whether this is one more operator of a grid, whose `OFF` and `A` look like headers."""
        row = self.sheet.row(index)
        if grid.across:
            return any(is_date(row.get(at)) for at in grid.matches)
        if not grid.days or index - 1 not in self.sheet.rows or row.keys().isdisjoint(grid.days):
            return False
        names = [
            row.get(at) for at, match in grid.matches.items() if match.key in ("operator", "shift")
        ]
        named = any(isinstance(name, str) and not self._is_header(name) for name in names)
        return named and len(day_columns(self.sheet, index)) < 3

    def _days_down(self, index: int) -> FoundTable | None:
        """A grid whose dates run down. Its columns are shifts with names, or names with hours."""
        row = self.sheet.row(index)
        if not 2 <= len(row) <= 200 or any(map(is_date, row.values())):
            return None
        lines = (self.sheet.row(index + step) for step in (1, 2))
        below = next((line for line in lines if any(map(is_date, line.values()))), {})
        if (dated := next((at for at, cell in below.items() if is_date(cell)), None)) is None:
            return None
        # What stands apart on the right, such as a tally of shifts, is not of the grid.
        manned = [at for at in row if is_shift_label(row[at]) and not is_figure(below.get(at))]
        rows = (self.sheet.row(index + step) for step in range(32))
        used = {*row, *(at for each in rows if is_date(each.get(dated)) for at in each)}
        edge = next(at for at in count(max([dated + 2, *manned])) if at not in used)
        row, below = ({at: c for at, c in each.items() if at < edge} for each in (row, below))
        headers = {at: as_text(row.get(at)) for at in sorted({dated, *row})}
        found = FoundTable(
            "operators", self.sheet, index, index + 1, headers, {dated: Match("date")}
        )
        rest = {
            at: text
            for at, text in headers.items()
            if at > dated and squeezed(as_text(below.get(at))) not in numbered("weekdays")
        }
        cells = [below[at] for at in rest if at in below]
        shifts = {at: text for at, text in rest.items() if is_shift_label(text)}
        first = self._match("operators", next(iter(rest.values()), ""))
        if len(shifts) >= max(2, len(rest) - 2):
            # A shift of several drivers has its header over the first of their columns.
            for at in range(min(shifts), edge):
                if at not in row and at - 1 in shifts:
                    shifts[at] = shifts[at - 1]
            found.shifts = dict(sorted(shifts.items()))
        elif first and first.key == "shift" and all(map(self._is_post, [*rest.values()][1:])):
            found.matches[min(rest)] = first
            found.shifts = dict.fromkeys([*rest][1:], "")
        elif (
            len(rest) >= 2
            and is_word(headers[dated], "date")
            and cells
            and all(map(_is_duty, cells))
        ):
            found.people = {} if any(map(self._is_header, rest.values())) else rest
        names = [below[at] for at in found.shifts if at in below]
        return found if found.people or (names and not any(map(is_figure, names))) else None

    def _is_post(self, header: str) -> bool:
        """Whether it names a post to be manned, as `QC1` and `Operator 2` do."""
        kind = header.rstrip("0123456789 #_-")
        meant = (self._match(table, kind) for table in ("cranes", "operators"))
        return kind != header and any(each and each.key in ("crane", "operator") for each in meant)

    def _days_across(self, index: int, above: list[FoundTable]) -> FoundTable | None:
        """Names down and dates across. The names' header may be a row above or below the dates."""
        inside = bool(above) and not above[-1].days
        row = self.sheet.row(index)
        texts = {at: cell for at, cell in row.items() if isinstance(cell, str)}
        before = (
            (above[-1].top, above[-1].days[max(above[-1].days)]) if above and not inside else ()
        )
        if not (days := day_columns(self.sheet, index, *before)):
            return None
        own = any(
            at < min(days)
            and not text.endswith(":")
            and (m := self._match("operators", text))
            and m.key == "operator"
            for at, text in texts.items()
        )
        if not own and (
            len(days) < 3 or (inside and (index == above[-1].first or index - 1 in self.sheet.rows))
        ):
            return None
        if not own and above and not inside and all(len(as_text(row[at])) == 1 for at in days):
            return None  # These are no days, but an operator's shifts 1, 2 and 3.
        # What stands apart on the right, such as a legend, is not of the grid.
        edge = next(at for at in count(max(days)) if at not in row)
        names: dict[int, str] = {}
        below = self.sheet.row(index + 1)
        two_rows = any(
            isinstance(cell, str) and (m := self._match("operators", cell)) and m.key in _OF_GRID
            for at, cell in below.items()
            if at < min(days)
        ) and not any(at < min(days) and self._is_header(text) for at, text in texts.items())
        for cells in (self.sheet.row(index - 1), row, below if two_rows else {}):
            names |= {
                at: cell
                for at, cell in cells.items()
                if at not in days
                and at < edge
                and isinstance(cell, str)
                and (cells is row or self._is_header(cell))
            }
        matches = {at: m for at, text in names.items() if (m := self._match("operators", text))}
        matches = {at: m for at, m in matches.items() if m.key in _OF_GRID}
        found = FoundTable("operators", self.sheet, index, index + 1 + two_rows, {}, matches, days)
        found.headers = dict(sorted(names.items()))
        if "operator" not in found.meanings:
            lines = [self.sheet.row(index + step) for step in (1, 2)]
            left = [
                at
                for line in lines
                for at, c in line.items()
                if at < min(days) and (not is_figure(c) or is_shift_label(c))
            ]
            if (
                not left
                or len(days) < 3
                or inside
                or any(isinstance(c, datetime) for c in below.values())
            ):
                return None
            shifts = all(is_shift_label(line[min(left)]) for line in lines if min(left) in line)
            head = self._match("operators", row[min(left)]) if min(left) in texts else None
            if shifts or (head and head.key == "shift"):
                found.matches = {min(left): Match("shift")}
            else:
                # A team's letter or a number may stand before the name.
                left = [max(left, key=lambda at: sum(len(as_text(c.get(at))) > 2 for c in lines))]
                found.matches[min(left)] = Match("operator")
            found.headers = dict(sorted({min(left): "", **found.headers}.items()))
        return found


def _is_duty(cell: Any) -> bool:
    text = as_text(cell)
    return bool(read_hours(text) or is_word(text, "off") or (len(text) <= 2 and text.isalpha()))
