"""Reads what a planner types beside the chart: a time, a place, or a figure of a call."""

import re
from datetime import datetime, timedelta
from typing import Any

from baqcasp_desktop.terminal.cells import dates
from baqcasp_desktop.terminal.cells.kinds import Column, Kind
from baqcasp_desktop.terminal.cells.reading import as_clock, read_typed
from baqcasp_desktop.terminal.cells.vocabulary import Unreadable, numbered, plain, squeezed
from baqcasp_desktop.terminal.cells.zones import split_zone
from baqcasp_desktop.terminal.tables import quays
from baqcasp_desktop.terminal.tables.columns import VESSELS
from baqcasp_desktop.terminal.tables.rows import Tables, is_figure
from baqcasp_desktop.terminal.tables.validation import cell_fault
from baqcasp_desktop.translation import tr

WEEK = timedelta(days=7)
_MARK = VESSELS.column("alongside_m")


def read_cell(key: str, text: str, near: datetime) -> Any:
    """Reads a cell of Vessels, or None if it is blank. Every reader here raises `Unreadable`."""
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
    """`14:20` and `Tue 14:20` mean the nearest such moment to `near`, from `earliest` on."""
    moment = _without_date(text, near, earliest) or _checked(VESSELS.column("etd"), text, near)
    if not isinstance(moment, datetime):
        raise Unreadable(tr("Write a time as 14:20, Tue 14:20 or 12 Jan 14:20."))
    return moment


def _without_date(text: str, near: datetime, earliest: datetime | None = None) -> datetime | None:
    if split_zone(text)[1]:
        raise Unreadable(tr("Type the terminal's own time here, without a time zone."))
    first, _, rest = plain(text).strip().partition(" ")
    weekday = numbered("weekdays").get(first.rstrip(".,"))
    if (
        clock := as_clock(rest.removeprefix(tr("at")).strip() if weekday else text.strip())
    ) is None:
        return None
    today = near.replace(hour=0, minute=0, second=0, microsecond=0)
    days = [today + dates.DAY * offset for offset in range(-7, 8)]
    options = [day + clock for day in days if weekday in (None, day.isoweekday())]
    nearest = min(options, key=lambda option: abs(option - near))
    # A time on the same day is taken as typed, even before `earliest`. The caller refuses it.
    if earliest and nearest < earliest and nearest.date() < near.date():
        return nearest + (WEEK if weekday else dates.DAY)
    return nearest


def time_and_place(text: str) -> tuple[str, str]:
    """The two parts of `14:20 at 312 m`. The second is empty if there is only one."""
    at = re.escape(tr("at"))
    first, *rest = re.split(
        rf"(?:^|\s+){at}\s+(?!\d\d?:\d\d)|\s*@\s*", text, maxsplit=1, flags=re.I
    )
    return first.strip(), "".join(rest).strip()


def read_place(text: str, tables: Tables, quay: str = "") -> tuple[str, float]:
    """The quay and the metre mark of `312 m`, `North 312`, `bollard 12` or a berth's name.

    With no quay named it is on `quay`. The quay is blank where there is only one.
    """
    names = list(quays.quay_lengths(tables))
    if place := _berth_named(text, tables):
        quay, mark = place
    else:
        quay, rest = _quay_named(text, names) or (quay, text)
        quay = quay or next(iter(names), "")
        mark = _mark(rest, tables, quay)
    return quay if len(names) > 1 else "", mark


def _berth_named(text: str, tables: Tables) -> tuple[str, float] | None:
    """A bare number is metres, even where berths are numbered."""
    wanted = squeezed(text)
    for row in tables.berths:
        name = squeezed(str(row["berth"]))
        meant = wanted == squeezed(tr("berth")) + name or (wanted == name and not name.isdigit())
        if meant and is_figure(row["from_m"]):
            return quays.quay_of(tables, row) or "", row["from_m"]
    return None


def _quay_named(text: str, names: list[str]) -> tuple[str, str] | None:
    """The quay at either end of the text, and the rest."""
    for name in sorted(filter(None, names), key=len, reverse=True):
        pattern = rf"{re.escape(plain(name))}\b[ ,]+(.+)|(.+?)[ ,]+{re.escape(plain(name))}"
        if found := re.fullmatch(pattern, plain(text)):
            return name, found[1] or found[2]
    return None


def _mark(text: str, tables: Tables, quay: str) -> float:
    marks = {squeezed(each.name): each.mark for each in quays.bollards(tables, quay)}
    wanted = squeezed(text)
    bollard = re.fullmatch(rf"(?:{re.escape(tr('bollard'))}|b|#) ?(\w*\d\w*)", plain(text))
    if wanted in marks and not wanted.isdigit():
        return marks[wanted]
    if bollard and bollard[1] in marks:
        return marks[bollard[1]]
    if bollard:
        unknown = tr("No bollards are known. Give them in the Terminal tab, or type metres.")
        raise Unreadable(tr("There is no such bollard on this quay.") if marks else unknown)
    if not re.match(r"\d", text.strip()) or (mark := _checked(_MARK, text)) is None:
        raise Unreadable(tr("Write a place as 312 m, as bollard 12, or by a berth's name."))
    return mark
