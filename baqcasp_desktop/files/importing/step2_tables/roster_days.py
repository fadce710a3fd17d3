"""The days that head a roster grid's columns."""

import re
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import pairwise
from typing import Any

from baqcasp_desktop.files.importing.step1_sheets.sheet import Sheet
from baqcasp_desktop.files.importing.step2_tables.title_dates import dates_in, month_in, year_in
from baqcasp_desktop.terminal.cells.dates import DAY, MONTHS, ORDERS, Written
from baqcasp_desktop.terminal.cells.kinds import YEARS
from baqcasp_desktop.terminal.cells.reading import as_text, written_date
from baqcasp_desktop.terminal.cells.vocabulary import numbered, squeezed, tokens

_DASHED = re.compile(r"\d\d?[-.]\d\d?")


@dataclass(frozen=True)
class DayFromTitle:
    """A grid's day, counted from a title's date whose order of day and month is not yet settled."""

    start: str
    by: timedelta


def day_columns(sheet: Sheet, index: int, after: int = -1, last_day: Any = None) -> dict[int, Any]:
    """By column, the dates of a row that heads a roster grid. Empty for any other row.

    Below another block of days, `after` is that block's row and `last_day` its last day.
    """
    row = sheet.row(index)
    if days := {at: cell for at, cell in row.items() if _is_day(cell)}:
        others = [c for at, c in row.items() if at not in days and at < max(days)]
        return days if all(isinstance(cell, str) for cell in others) else {}
    if dashed := _dashed_days(row):
        return dashed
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
    first = _first_day(own, [sheet.name, *heads], number, by_weekday) or _following(
        last_day, number, by_weekday
    )
    if first is None and after < 0:
        first = _first_day([sheet.name], heads, number, by_weekday)
    if first is None:
        return {at: row[at] for at in counted}
    start, by = (first.start, first.by) if isinstance(first, DayFromTitle) else (first, timedelta())
    days = {at: by + DAY * offset for offset, at in enumerate(counted)}
    return {
        at: DayFromTitle(start, by) if isinstance(start, str) else start + by
        for at, by in days.items()
    }


def _following(last_day: Any, number: int, is_weekday: bool) -> datetime | DayFromTitle | None:
    """A block with no title of its own goes on from the one above it."""
    if isinstance(last_day, DayFromTitle):
        return DayFromTitle(last_day.start, last_day.by + DAY) if is_weekday else None
    days = (last_day + DAY * step for step in (1, 2, 3) if isinstance(last_day, datetime))
    return next(
        (day for day in days if (day.isoweekday() if is_weekday else day.day) == number), None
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


def _dashed_days(row: dict[int, Any]) -> dict[int, Any]:
    """`11-01` may be a shift, but not where it is followed by `12-01` and `13-01`."""
    days = {at: c for at, c in row.items() if isinstance(c, str) and _DASHED.fullmatch(c)}
    run = [written for cell in days.values() if (written := written_date(cell, None))]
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
