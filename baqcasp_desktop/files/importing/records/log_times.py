"""A log's times, to the second.

A million of them are too many to read one by one. So they are cut into parts that repeat, and
only the distinct parts are read.
"""

import math
import re
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from typing import Any

from baqcasp_desktop.terminal.cells.dates import ORDERS, Serial1904, in_western_form
from baqcasp_desktop.terminal.cells.reading import written_date

_DAY_S = 86_400
_MARKED = re.compile(
    r"(?<![\d:])(\d\d?)[:h](\d\d)(?:[:m](\d\d))?(?:[.,]\d+)?(?: ?([ap])\.? ?m\b\.?)?"
    r"(?: ?(?:z|utc|gmt|lt|[a-z]{2,3}t)\b)?(?: ?[+-]\d\d(?::?\d\d)?$)?",
    re.ASCII | re.IGNORECASE,
)
_BARE = re.compile(r"(?:^|[ T_-]|(?<=^\d{8}))(\d\d)\.?(\d\d)(?:\.?(\d\d))?()$", re.ASCII)
_MINUTES = re.compile(r"(\d\d(?::\d\d)?)(?:[.,]\d+)?", re.ASCII)
_SERIAL = re.compile(r"\d{5}[.,]\d+|\d{10}", re.ASCII)


def hour_and_rest(cell: Any) -> tuple[Any, str]:
    """The cell put back to its whole hour, and the minutes and seconds that this took off."""
    if isinstance(cell, str):
        before, _, after = cell.partition(":")
        if before[-1:].isdigit() and (found := _MINUTES.match(after)):
            return f"{before}:00{after[found.end() :]}", found[1]
        if len(cell) == 14 and cell.isdigit():
            return f"{cell[:10]}00", f"{cell[10:12]}:{cell[12:]}"
    return cell, "00"


def rest_in_seconds(rest: str) -> float:
    return day_and_second(f"00:{rest}")[1]


def day_and_second(cell: Any) -> tuple[str, float]:
    """The day as it is written, and the seconds into it. Blank and NaN for a part that it lacks."""
    if isinstance(cell, str):
        return _typed(in_western_form(cell.strip()[:80]))
    if isinstance(cell, datetime):
        return cell.date().isoformat() * (cell.year > 1904), day_and_second(cell.time())[1]
    if isinstance(cell, time):
        return "", cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6
    if isinstance(cell, timedelta):
        return "", cell.total_seconds()
    if not (isinstance(cell, int | float) and 0 <= cell < 1e14):
        return "", math.nan
    if cell < 1:
        return "", round(cell * _DAY_S)
    if 32_874 <= cell < 73_000 and cell % 1:
        days = cell + 1462 * isinstance(cell, Serial1904)
        return day_and_second(datetime(1899, 12, 30) + timedelta(seconds=round(days * _DAY_S)))
    if 1e9 <= cell < 4e9:  # Seconds since 1970.
        return day_and_second(datetime(1970, 1, 1) + timedelta(seconds=cell))
    return _typed(f"{int(cell):04}")


def _typed(text: str) -> tuple[str, float]:
    if _SERIAL.fullmatch(text):
        number = float(text.replace(",", "."))
        return day_and_second(number) if number % 1 or 1e9 <= number < 4e9 else ("", math.nan)
    found = _MARKED.search(text)
    if not found:
        found = _BARE.search(text)
        # The end of `07-01-2027` is no clock time.
        before = re.findall(r"\d+|[^\W\d]{3,}", text[: found.start()]) if found else []
        if not found or (before and len(before) < 3 and len(before[0]) != 8):
            return text, math.nan
    hour, minute, second = int(found[1]), int(found[2]), int(found[3] or 0)
    if found[4] and hour <= 12:
        hour = hour % 12 + 12 * (found[4] in "pP")
    day = f"{text[: found.start()].rstrip('Tt')} {text[found.end() :]}".strip(" ,")
    possible = hour <= 24 and minute < 60 and second <= 60
    return day, hour * 3600 + minute * 60 + second if possible else math.nan


def read_days(texts: Iterable[str], order: str | None) -> dict[str, datetime]:
    """Those that are dates. Unless told, the order is that which reads most, over the least time.

    It is not worth a question, since it changes no rate.
    """
    written = {text: each for text in texts if text and (each := written_date(text, None))}
    options = [
        {text: each.readings[way] for text, each in written.items() if way in each.readings}
        for way in ([order] if order else ORDERS)
    ]

    def misfit(days: dict[str, datetime]) -> tuple[int, timedelta]:
        return -len(days), max(days.values()) - min(days.values()) if days else timedelta()

    return min(options, key=misfit)
