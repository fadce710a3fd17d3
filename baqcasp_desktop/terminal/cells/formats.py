"""How figures and moments are written for people."""

from datetime import datetime, time
from typing import Any

from baqcasp_desktop.terminal.cells.kinds import BadCell
from baqcasp_desktop.translation import tr


def number(value: float) -> str:
    return f"{round(value, 2) + 0.0:,.2f}".rstrip("0").rstrip(".")


def hours(value: float) -> str:
    return f"{number(value)} h"


def duration(value: float) -> str:
    """As `20 min`, `3.5 h` or `3 h 20 min`: nobody says 0.33 h."""
    whole, minutes = divmod(round(60 * value), 60)
    if minutes and not whole:
        return tr("{minutes} min").format(minutes=minutes)
    if minutes % 30:
        return tr("{hours} h {minutes} min").format(hours=whole, minutes=minutes)
    return hours(whole + minutes / 60)


def moment(value: datetime) -> str:
    """As `Mon 11 Jan 07:30`, which nobody can read as the first of November."""
    return f"{value:%a} {value.day} {value:%b %H:%M}"


def metres(low: float, high: float | None = None) -> str:
    return f"{low:g} m" if high is None else f"{low:g}-{high:g} m"


def cell_text(value: Any) -> str:
    """A cell as text that reads back as the same value."""
    match value:
        case None:
            return ""
        case BadCell(text):
            return text
        case datetime():
            return value.isoformat(" ", "minutes")
        case time():
            return value.isoformat("minutes")
        case tuple():
            return "; ".join(map(str, value))
        case float():
            return repr(value).removesuffix(".0")
    return str(value)
