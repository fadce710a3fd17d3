"""Reads one cell, whether it was typed into a table or came in a file."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any
from zoneinfo import ZoneInfo

from baqcasp_desktop.terminal.cells import dates, formats, zones
from baqcasp_desktop.terminal.cells.kinds import OFF, TBA, BadCell, Column, Kind
from baqcasp_desktop.terminal.cells.quantities import in_unit, read_number
from baqcasp_desktop.terminal.cells.vocabulary import Unreadable, means_none, plain, squeezed, words
from baqcasp_desktop.translation import tr

_LARGEST = 1e12
_BEFORE, _AFTER = timedelta(days=14), timedelta(days=21)


@dataclass(frozen=True)
class Habits:
    """How a file, or a person, writes."""

    near: datetime | None = None
    """A date with no year gets the year that brings it nearest to this."""
    order: str | None = None
    """The order of day and month."""
    decimal: str | None = None
    """The decimal mark."""


def read_typed(
    column: Column, text: str, near: datetime | None = None, zone: ZoneInfo | None = None
) -> Any:
    """What a planner typed or pasted, as the column's kind: None if blank, else a `BadCell`.

    `near` is the plan's start, which settles a missing year and the order of day and month. A time
    that states its time zone is converted to `zone`, the terminal's.
    """
    text, order = text.strip(), None
    if near and (written := written_date(text, near)) and not written.only:
        order = order_near([written], [near])
    # The tables show a decimal point, and what they show must read back the same.
    shown = column.kind is Kind.NUMBER and re.fullmatch(r"\d+\.\d*[1-9]", text)
    value = read_value(column, text, Habits(near, order, "." if shown else None))
    if not isinstance(value, datetime) or not (stated := zones.split_zone(text)[1]):
        return value
    zoned = zones.in_zone(value, stated, zone)
    if zone and zoned.tzinfo:
        return zoned.astimezone(zone).replace(tzinfo=None, fold=0)
    why = tr("This time is in UTC. Type the local time, or set Time zone in the Terminal tab.")
    return BadCell(text, why) if zoned.utcoffset() == timedelta() else value


def read_value(column: Column, raw: Any, habits: Habits, unit: str = "") -> Any:
    """Text, a number, a date or a time as the column's kind: None if blank, else a `BadCell`."""
    if raw is None or isinstance(raw, BadCell):
        return raw
    if column.can_be_off and isinstance(raw, str) and squeezed(raw) in (OFF, "off"):
        return OFF
    if column.kind is Kind.TEXT:
        return _text(column, as_text(raw).strip())
    if isinstance(raw, str) and means_none(raw):
        return None
    if is_tba(raw):
        return TBA if column.key == "eta" else None
    try:
        if column.kind in (Kind.MOMENT, Kind.CLOCK_OR_MOMENT):
            return _moment(column, raw, habits)
        if column.kind is Kind.BAYS:
            return _bays(column, raw, habits)
        number = _number(column, raw, habits, unit)
    except Unreadable as error:
        return BadCell(as_text(raw), str(error))
    return OFF if column.can_be_off and number == 0 < column.least else number


def _text(column: Column, text: str) -> str | BadCell | None:
    if len(text) <= column.longest:
        return text or None
    why = tr("This text has {count:,} characters. Shorten it to {limit:,} or fewer.")
    return BadCell(text, why.format(count=len(text), limit=column.longest))


def as_text(raw: Any) -> str:
    if isinstance(raw, timedelta):
        return "{:02}:{:02}".format(*divmod(round(raw.total_seconds() / 60), 60))
    return formats.cell_text(raw)


def is_tba(raw: Any) -> bool:
    if not isinstance(raw, str):
        return False
    return set(raw) == {"?"} or squeezed(raw.partition("(")[0] or raw) in words("tba")


def written_date(raw: Any, near: datetime | None) -> dates.Written | None:
    """The readings of a date that is typed as text. None for anything else."""
    is_text = isinstance(raw, str) and len(raw) <= 80
    return _written(raw, near.date() if near else date.today()) if is_text else None


@lru_cache(maxsize=20_000)
def _written(text: str, near: date) -> dates.Written | None:
    try:
        return dates.read_date(text, near) if dates.read_clock(text) is None else None
    except Unreadable:
        return None


def order_near(written: list[dates.Written], anchors: list[datetime]) -> str | None:
    """The order of day and month that puts all dates near the known ones, if only one does."""
    first, last = min(anchors), max(anchors)
    fitting = [
        order
        for order in dates.ORDERS
        if all(
            first - each.readings[order] <= _BEFORE and each.readings[order] - last <= _AFTER
            for each in written
        )
    ]
    return fitting[0] if len(fitting) == 1 else None


def as_clock(raw: Any) -> timedelta | None:
    """The time since midnight, from a time cell, a typed time, a share of a day, 730 or 7."""
    if isinstance(raw, datetime) and raw.year <= 1904:
        raw = raw.time()
    if isinstance(raw, time):
        raw = timedelta(hours=raw.hour, minutes=raw.minute, seconds=raw.second)
    if isinstance(raw, str) and re.fullmatch(r"\d\d?|0[.,]\d{3,}|0[.,](5|25|75)", raw, re.ASCII):
        raw = float(raw.replace(",", "."))
    if isinstance(raw, str):
        return dates.read_clock(raw)
    if isinstance(raw, int | float) and 0 <= raw < 1:
        raw = timedelta(days=raw)
    elif isinstance(raw, int | float) and 1 <= raw <= 2400 and raw == int(raw):
        return dates.read_clock(f"{int(raw)}h" if raw <= 24 else f"{int(raw):04}")
    if isinstance(raw, timedelta) and timedelta() <= raw < 2 * dates.DAY:
        return timedelta(minutes=(raw.total_seconds() + 1.5) // 60)
    return None


def _moment(column: Column, raw: Any, habits: Habits) -> datetime | time:
    if (clock := as_clock(raw)) is not None:
        if column.kind is Kind.CLOCK_OR_MOMENT:
            return dates.time_of(clock)
        raise Unreadable(tr("This has no date. Write it as 11 Jan 2027 07:30."))
    if isinstance(raw, datetime):
        return dates.to_minute(raw)
    if isinstance(raw, str) and len(raw) > 80:
        raise Unreadable(tr("This is not a date. Write it as 11 Jan 2027 07:30."))
    if isinstance(raw, int | float) and (moment := dates.from_serial(raw)):
        return moment
    if isinstance(raw, float) and not raw.is_integer():
        raise Unreadable(tr("This number is not a date or a time. Write a time as 07:30."))
    written = dates.read_date(as_text(raw), habits.near.date() if habits.near else date.today())
    if moment := written.readings.get(habits.order) if habits.order else written.only:
        return moment
    if written.only:
        text = tr("Its day and month are in the other order than the rest. Write it as {date}.")
        raise Unreadable(text.format(date=f"{written.only:%d %b %Y %H:%M}"))
    one, other = (f"{moment.day} {moment:%b %Y}" for moment in written.readings.values())
    text = tr("This can be {one} or {other}. Write the month's name.")
    raise Unreadable(text.format(one=one, other=other))


def _number(column: Column, raw: Any, habits: Habits, unit: str) -> float:
    if isinstance(raw, int | float):
        value = in_unit(column, float(raw), unit)
    elif isinstance(raw, datetime):
        raise Unreadable(tr("This is a date, where a number belongs. Type the number again."))
    else:
        value = read_number(column, as_text(raw), unit, habits.decimal)
    if not abs(value) < _LARGEST:
        raise Unreadable(tr("This number is far too large. Correct it."))
    if column.kind is Kind.NUMBER:
        return float(value)
    if abs(value - round(value)) > 1e-6:
        raise Unreadable(tr("This must be a whole number."))
    return round(value)


def _bays(column: Column, raw: Any, habits: Habits) -> tuple[float, ...]:
    if not isinstance(raw, str):
        return (_number(column, raw, habits, ""),)
    text = plain(raw).strip("[]();, ")
    separator = next((mark for mark in (";", "|", "/", "+", ", ", ",") if mark in text), " ")
    try:
        parts = text.split(separator)
        return tuple(0 if p.strip() == "-" else _number(column, p, habits, "") for p in parts)
    except Unreadable:
        raise Unreadable(tr("Give whole moves for each bay, as 120; 0; 85.")) from None
