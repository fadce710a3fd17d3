"""A file's dates: which year and which order of day and month it means, and a grid's days."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import pairwise
from typing import Any

from baqcasp_desktop.files.importing.reading import Level, Question, Reporter
from baqcasp_desktop.files.importing.sheet import Sheet
from baqcasp_desktop.terminal.cells.dates import DAY, DAY_FIRST, ORDERS, Written, from_serial
from baqcasp_desktop.terminal.cells.kinds import YEARS
from baqcasp_desktop.terminal.cells.reading import as_text, order_near, written_date
from baqcasp_desktop.terminal.cells.vocabulary import numbered, plain, squeezed, tokens
from solver.wording import tr

_DASHED = re.compile(r"\d\d?[-.]\d\d?")
_IN_TEXT = re.compile(
    r"\d{4}-\d\d-\d\d|\d\d?[/.-]\d\d?[/.-](?:\d{4}|\d\d\b)"
    r"|\d\d?(?:st|nd|rd|th|er)?[ -](?:de )?[a-z]{3,9}\.?,?[ -](?:de )?\d{4}"
    r"|[a-z]{3,9} \d\d?,? \d{4}"
)


@dataclass(frozen=True)
class Later:
    """A grid's day, counted from a title's date whose order of day and month is not yet settled."""

    start: str
    by: timedelta


def dates_in(cells: Iterable[Any]) -> list[Any]:
    """The dates in titles, such as `As at 11/01/2027 0600 HRS`, as they are written."""
    found: list[Any] = []
    for cell in cells:
        if isinstance(cell, str):
            found += [
                text for text in _IN_TEXT.findall(plain(cell[:300])) if written_date(text, None)
            ]
        elif isinstance(cell, datetime) and cell.year in YEARS:
            found.append(cell)
    return found


def certain(raw: Any) -> datetime | None:
    """The date, if it has its year and can be read in only one way."""
    if isinstance(raw, datetime):
        return raw if raw.year in YEARS else None
    if isinstance(raw, int | float):
        return from_serial(raw)
    written = written_date(raw, None)
    return written.only if written and written.has_year else None


def year_in(cells: Iterable[Any]) -> datetime | None:
    """The middle of the month or year that a title names, as in `Roster January 2027`."""
    said = [word for cell in cells if isinstance(cell, str) for word in tokens(cell[:300])]
    years = (int(word) for word in said if re.fullmatch(r"20[2-9][0-9]", word))
    months = (numbered("months")[word] for word in said if word in numbered("months"))
    return datetime(year, next(months, 7), 15) if (year := next(years, None)) else None


def day_columns(sheet: Sheet, index: int) -> dict[int, Any]:
    """By column, the dates of a row that heads a roster grid. Empty for any other row."""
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
    if counted is weekdays and _day_number(sheet.row(index + 1).get(min(weekdays))):
        return {}
    titles = [sheet.name, *(c for i in range(index - 6, index) for c in sheet.row(i).values())]
    first = _first_day(titles, next(iter(counted.values())), counted is weekdays)
    if first is None:
        return {at: row[at] for at in counted}
    if isinstance(first, str):
        return {at: Later(first, DAY * offset) for offset, at in enumerate(counted)}
    return {at: first + DAY * offset for offset, at in enumerate(counted)}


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
    return days if len(run) == len(days) >= 3 and _order_of_run(run) else {}


def _order_of_run(run: list[Written]) -> str | None:
    """The order of day and month in which the dates follow one another."""
    for order in ORDERS:
        days = [written.readings[order] for written in run if order in written.readings]
        if len(days) == len(run) and all(b - a == DAY for a, b in pairwise(days)):
            return order
    return None


def _day_number(cell: Any) -> list[str]:
    text = re.sub(r"^[A-Za-z]{1,2}\.?\s", "", as_text(cell)[:20])  # A weekday's initial.
    said = [word for word in tokens(text) if word not in numbered("weekdays")]
    return said if len(said) == 1 and re.fullmatch("[0-3]?[0-9]", said[0]) else []


def _first_day(titles: list[Any], number: int, is_weekday: bool) -> datetime | str | None:
    for raw in dates_in(titles):
        written = written_date(raw, None)
        options = set(written.readings.values()) if written else {raw}
        fitting = [d for d in options if (d.isoweekday() if is_weekday else d.day) == number]
        if len(fitting) == 1:
            return fitting[0].replace(hour=0, minute=0, second=0)
        if fitting:
            return str(raw)  # 11/01/2027 is a Monday in either order.
    month = year_in(titles)
    named = any(w in numbered("months") for t in titles if isinstance(t, str) for w in tokens(t))
    if month and named and not is_weekday:
        return month.replace(day=1) + timedelta(number - 1)
    return None


def settle_order(
    dates: list[tuple[str, Written]], anchors: list[datetime], runs: list[list[Written]],
    report: Reporter,
) -> str | None:  # fmt: skip
    """The one order of day and month for a file. `runs` are dates that head a grid's columns."""
    doubtful = [(text, written) for text, written in dates if not written.only]
    if not doubtful:
        # Even so, a date in the other order than the rest is a mistake.
        shown_by = [order for _, w in dates if len(w.readings) == 1 for order in w.readings]
        return max(shown_by, key=shown_by.count) if len(set(shown_by)) > 1 else None
    key = f"order@{report.file}"
    text, example = doubtful[0]
    shown = {order: f"{day.day} {day:%B %Y}" for order, day in example.readings.items()}
    order = None if report.answers.reply(key) else _evident(dates, anchors, runs)
    if order is None:
        labels = (tr("Day first: {date}"), tr("Month first: {date}"))
        question = tr('Is "{text}" {dmy} (day first) or {mdy} (month first)?')
        choices = tuple(
            (o, label.format(date=shown[o])) for o, label in zip(ORDERS, labels, strict=True)
        )
        flag = tr("--date-order dmy or --date-order mdy")
        return report.ask(Question(key, question.format(text=text, **shown), choices, flag))
    told = tr("Dates are read day first, so this is {date}. {why}")
    if order[0] != DAY_FIRST:
        told = tr("Dates are read month first, so this is {date}. {why}")
    report.note(Level.ASSUMED, told.format(date=shown[order[0]], why=order[1]), value=text)
    return order[0]


def _evident(
    dates: list[tuple[str, Written]], anchors: list[datetime], runs: list[list[Written]]
) -> tuple[str, str] | None:
    proofs = {next(iter(w.readings)): text for text, w in reversed(dates) if len(w.readings) == 1}
    if len(proofs) > 1:
        return None
    for order, text in proofs.items():
        return order, tr('"{text}" can be read in no other way.').format(text=text)
    for run in runs:
        if len(run) >= 3 and (following := _order_of_run(run)):
            return following, tr("Only then do the roster's days follow one another.")
    if anchors and (near := order_near([w for _, w in dates if not w.only], anchors)):
        return near, tr("Only then do they lie near the dates that are certain.")
    return None
