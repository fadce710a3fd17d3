"""The dates in the titles above a table."""

import re
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from typing import Any

from baqcasp_desktop.files.importing.step2_tables.extra_columns import DATE
from baqcasp_desktop.terminal.cells.dates import ORDERS, in_western_form
from baqcasp_desktop.terminal.cells.kinds import YEARS
from baqcasp_desktop.terminal.cells.reading import Habits, read_value, written_date
from baqcasp_desktop.terminal.cells.vocabulary import numbered, plain, tokens

_IN_TEXT = re.compile(
    r"\d{4}[/.-]\d\d?[/.-]\d\d?|\d\d?[/.-]\d\d?[/.-](?:\d{4}|\d\d\b)"
    r"|\d\d?(?:st|nd|rd|th|er|\.)?[ /-]?(?:de )?[a-z]{3,9}\.?,?"
    r"(?:[ /-]?(?:de )?20\d\d|[/'-]\d\d\b| [23]\d(?![\w:.]))"
    r"|[a-z]{3,9}\.? \d\d?(?:st|nd|rd|th)?,? \d{4}|(?<!\d)20[2-9]\d[01]\d[0-3]\d(?!\d)"
)


def is_date(cell: Any) -> bool:
    """Whether it is beyond doubt a date, as a draft of `9.5` or a shift `7-15` is not."""
    if isinstance(cell, datetime):
        return cell.year in YEARS
    return (
        isinstance(cell, str)
        and not re.fullmatch(r"\d+([.,-]\d+)?", cell)
        and bool(written_date(cell, None))
    )


def tightest_reading(cells: Iterable[Any], order: str | None = None) -> dict[Any, datetime]:
    """The cells that are dates, in the order of day and month that reads most in the least time."""
    options: dict[str, dict[Any, datetime]] = {each: {} for each in ([order] if order else ORDERS)}
    for cell in set(cells):
        written = written_date(cell, None)
        for way, days in options.items():
            day = written.readings.get(way) if written else read_value(DATE, cell, Habits())
            if isinstance(day, datetime) and day.year in YEARS:
                days[cell] = day

    def misfit(days: dict[Any, datetime]) -> tuple[int, timedelta]:
        return -len(days), max(days.values()) - min(days.values()) if days else timedelta()

    return min(options.values(), key=misfit)


def day_heading(cells: dict[int, Any]) -> Any:
    """The date, as it is written, of a row that holds nothing else."""
    cell = next(iter(cells.values())) if len(cells) == 1 else None
    if isinstance(cell, datetime):
        return cell if cell.time() == time() else None
    written = written_date(cell, None)
    return cell if written and not written.has_clock else None


def dates_in(cells: Iterable[Any]) -> list[Any]:
    """The dates in titles, such as `As at 11/01/2027 0600 HRS`, as they are written."""
    found: list[Any] = []
    for cell in cells:
        if isinstance(cell, str):
            found += [
                text
                for text in _IN_TEXT.findall(in_western_form(plain(cell[:300])))
                if written_date(text, None)
            ]
        elif isinstance(cell, datetime) and cell.year in YEARS:
            found.append(cell)
    return found


def year_in(cells: Iterable[Any]) -> datetime | None:
    """The middle of the month or year that a title names, as in `Roster January 2027`."""
    texts = [cell[:300] for cell in cells if isinstance(cell, str)]
    years = (int(year) for text in texts for year in re.findall(r"(?<!\d)20[2-9]\d(?!\d)", text))
    month = next(filter(None, map(month_in, texts)), 7)
    return datetime(year, month, 15) if (year := next(years, None)) else None


def month_in(title: Any) -> int | None:
    """The month that a title names. A short name, as `out`, must stand alone or by a figure."""
    if not isinstance(title, str):
        return None
    if eastern := re.search(r"(?<!\d)(1[0-2]|0?[1-9]) ?[月월]", title):
        return int(eastern[1])
    said = tokens(title[:300])
    for at, word in enumerate(said):
        beside = any(other[0].isdigit() for other in said[at + 1 : at + 2])
        if word in numbered("months") and (
            len(word) > 3 or len(said) == 1 or beside or word in ("may", "mai", "mei")
        ):
            return numbered("months")[word]
    return None
