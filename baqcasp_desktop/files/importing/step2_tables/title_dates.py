"""The dates in the titles above a table."""

import re
from collections.abc import Iterable
from datetime import datetime
from typing import Any

from baqcasp_desktop.terminal.cells.kinds import YEARS
from baqcasp_desktop.terminal.cells.reading import written_date
from baqcasp_desktop.terminal.cells.vocabulary import numbered, plain, tokens

_IN_TEXT = re.compile(
    r"\d{4}-\d\d-\d\d|\d\d?[/.-]\d\d?[/.-](?:\d{4}|\d\d\b)"
    r"|\d\d?(?:st|nd|rd|th|er)?[ -](?:de )?[a-z]{3,9}\.?,?[ -](?:de )?\d{4}"
    r"|[a-z]{3,9} \d\d?,? \d{4}"
)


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


def year_in(cells: Iterable[Any]) -> datetime | None:
    """The middle of the month or year that a title names, as in `Roster January 2027`."""
    said = [word for cell in cells if isinstance(cell, str) for word in tokens(cell[:300])]
    years = (int(word) for word in said if re.fullmatch(r"20[2-9][0-9]", word))
    months = (numbered("months")[word] for word in said if word in numbered("months"))
    return datetime(year, next(months, 7), 15) if (year := next(years, None)) else None
