"""Reads what a planner types beside the chart: a time, a place, or a figure of a call."""

import re
from datetime import datetime, timedelta
from typing import Any

from baqcasp_desktop.terminal.cells import dates
from baqcasp_desktop.terminal.cells.kinds import TBA, Column, Kind
from baqcasp_desktop.terminal.cells.reading import as_clock, read_typed
from baqcasp_desktop.terminal.cells.vocabulary import Unreadable, numbered, plain
from baqcasp_desktop.terminal.tables.columns import VESSELS
from baqcasp_desktop.terminal.tables.validation import cell_fault
from solver.wording import tr

WEEK = timedelta(days=7)


def read_cell(key: str, text: str, near: datetime) -> Any:
    """For a column of Vessels, and None if blank. Raises `Unreadable`, as all here do."""
    column = VESSELS.column(key)
    if column.kind is Kind.MOMENT and (moment := _without_date(text, near)):
        return moment
    return _checked(column, text, near)


def _checked(column: Column, text: str, near: datetime | None = None) -> Any:
    value = read_typed(column, text, near)
    if why := cell_fault(column, value):
        raise Unreadable(why)
    return value


def read_moment(text: str, near: datetime, earliest: datetime | None = None) -> datetime:
    """`14:20` and `Tue 14:20` are the one nearest to `near`, from `earliest` on."""
    moment = _without_date(text, near, earliest) or _checked(VESSELS.column("eta"), text, near)
    if moment == TBA:
        raise Unreadable(tr("Write a time as 14:20, Tue 14:20 or 12 Jan 14:20."))
    return moment


def _without_date(text: str, near: datetime, earliest: datetime | None = None) -> datetime | None:
    first, _, rest = plain(text).strip().partition(" ")
    weekday = numbered("weekdays").get(first.rstrip(".,"))
    if (clock := as_clock(rest if weekday else text.strip())) is None:
        return None
    today = near.replace(hour=0, minute=0, second=0, microsecond=0)
    days = [today + dates.DAY * offset for offset in range(-7, 8)]
    options = [day + clock for day in days if weekday in (None, day.isoweekday())]
    nearest = min(options, key=lambda option: abs(option - near))
    # A time just before the earliest is meant as typed, and is refused with its reason.
    if earliest and nearest < earliest and nearest.date() < near.date():
        return nearest + (WEEK if weekday else dates.DAY)
    return nearest


def time_and_place(text: str) -> tuple[str, str]:
    """The two parts of `14:20 at 312 m`. The second is empty if there is only one."""
    at = re.escape(tr("at"))
    first, *rest = re.split(rf"\s+{at}\s+(?!\d\d?:\d\d)|\s*@\s*", text, maxsplit=1, flags=re.I)
    return first.strip(), "".join(rest).strip()


def read_mark(text: str) -> float:
    return _checked(VESSELS.column("alongside_m"), text)
