"""Dates and clock times as people type them."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from baqcasp_desktop.terminal.cells.kinds import YEARS
from baqcasp_desktop.terminal.cells.vocabulary import Unreadable, numbered, plain, unhedged, words
from baqcasp_desktop.terminal.cells.zones import split_zone
from baqcasp_desktop.translation import tr

DAY_FIRST, MONTH_FIRST = ORDERS = ("dmy", "mdy")
DAY = timedelta(days=1)
_MINUTE = timedelta(minutes=1)

_HOURS = r"(?:hours|horas|heures|hrs|hr|hs|h|lt)\b\.?"
_HALF = r"(?P<half>[ap])\.? ?m\b\.?"
_MARKED_CLOCKS = tuple(
    re.compile(pattern, re.ASCII)
    for pattern in (
        rf"(?<![\d:])(?P<h>\d\d?):(?P<m>\d\d)(?::(?P<s>\d\d)(?:[.,]\d+)?)?(?!\d)"
        rf" ?(?:{_HALF}|{_HOURS})?",
        r"(?<!\d)(?P<h>\d\d?)(?:h| h )(?P<m>\d\d)(?:[m:](?P<s>\d\d)s?)?(?![\d/.-])"
        r" ?(?:min|mn|m\b)?",
        rf"(?<![\d.])(?P<h>\d\d?)\.?(?P<m>\d\d) ?(?:{_HALF}|{_HOURS})",
        rf"(?<![\d.])(?P<h>\d\d?) ?(?:{_HALF}|{_HOURS})",
    )
)
_BARE = r"(?P<h>\d\d|\d(?=\.))\.?(?P<m>\d\d)(?:\.?(?P<s>\d\d))?"
_BARE_CLOCK = re.compile(r"(?P<h>\d\d?)\.?(?P<m>\d\d)", re.ASCII)
_LAST_CLOCK = re.compile(rf"[ t@_]{_BARE}$", re.ASCII)
_PACKED = re.compile(r"((?:19|20|21)\d\d)(\d\d)(\d\d)(?:[t_-]?(\d\d)(\d\d)(\d\d)?)?", re.ASCII)
_SLASHED_CLOCK = re.compile(r"(\d[/.-]\d\d?[/.-]\d{2,4}|[a-z]{3}(?=/(?!20[1-9])))/(?=\d{4}$)")
_DAY_AND_CLOCK = re.compile(
    rf"(?:([a-z]{{3,9}})\.?,? )?(\d\d?)(?:st|nd|rd|th)? ?/ ?(\d\d:?\d\d) ?(?:{_HOURS})?", re.ASCII
)
_EASTERN_DAY = re.compile(r"(?:(\d{2,4}) ?[年년] ?)?(\d\d?) ?[月월] ?(\d\d?) ?[日일号]?")
_EASTERN_CLOCK = re.compile(r"(\d\d?) ?[時时点點시](?: ?(\d\d?) ?[分분]?)?")
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NOON = ("noon", "midi", "mediodia", "meio-dia")


class Serial1904(float):
    """A number in a workbook that counts its days from 1904."""


@dataclass(frozen=True)
class Written:
    """A typed date. `readings` has its moment for each order of day and month that is possible."""

    readings: dict[str, datetime]
    has_year: bool
    has_clock: bool
    zone: str | None = None
    """The time zone that it states. The readings are in that zone."""
    weekday: int | None = None
    """From 1 for Monday, if one is named."""

    @property
    def only(self) -> datetime | None:
        """The moment, if the order makes no difference or only one order fits."""
        distinct = set(self.readings.values())
        return distinct.pop() if len(distinct) == 1 else None


@lru_cache(maxsize=20_000)
def read_clock(text: str) -> timedelta | None:
    """The time since midnight, up to 24 h, if the text is a clock time and nothing else."""
    text = _bare(text)[0]
    if text in _NOON or text in ("midnight", "minuit", "medianoche", "meia-noite"):
        return timedelta(hours=12 * (text in _NOON))
    for pattern in (*_MARKED_CLOCKS, _BARE_CLOCK):
        if found := pattern.fullmatch(text):
            clock = _clock(found)
            return clock and clock - clock % _MINUTE
    return None


def split_clock(text: str) -> tuple[str, timedelta | None]:
    """The day as it is written, and the time since midnight to the second, if there is one.

    For logs, whose million moments share a few days. A stated time zone is left out.
    """
    text = _spaced(_bare(text)[0])
    if alone := re.fullmatch(_BARE, text, re.ASCII):
        return "", _clock(alone)
    day, found = _without_clock(text, date.today())
    return day.strip(" ,t"), _clock(found) if found else None


def _bare(text: str) -> tuple[str, str | None]:
    """The text of a date or a time without the words around it, and its time zone."""
    text, zone = split_zone(unhedged(text))
    return in_western_form(unhedged(text) if zone else text), zone


def _spaced(text: str) -> str:
    """With a space before the clock time of `202701130730` and `13JAN/0730`."""
    if packed := _PACKED.fullmatch(text):
        clock = ":".join(filter(None, packed.groups()[3:]))
        return f"{'-'.join(packed.groups()[:3])} {clock}".strip()
    return _SLASHED_CLOCK.sub(r"\1 ", text)


def in_western_form(text: str) -> str:
    """Plain text, with `2027年1月13日 午後7時30分` as `13 jan 2027 7:30 pm`."""
    if text.isascii():
        return text

    def day(found: re.Match[str]) -> str:
        month = MONTHS[int(found[2]) - 1] if 1 <= int(found[2]) <= 12 else "?"
        return f" {found[3]} {month} {found[1] or ''} "

    text = re.sub(r"令和(\d\d?)", lambda era: str(2018 + int(era[1])), text)
    text = _EASTERN_DAY.sub(day, text)
    text = _EASTERN_CLOCK.sub(lambda found: f"{found[1]}:{int(found[2] or 0):02}", text)
    for name, half in (("morning", "am"), ("afternoon", "pm")):
        text = re.sub(rf"(?:{'|'.join(words(name))}) ?(\d\d?:\d\d(:\d\d)?)", rf" \1 {half}", text)
    return " ".join(text.split())


def read_hours(text: str) -> list[tuple[time, time]]:
    """The spans in `07:00-15:00`, `7h à 15h` or `06-10 / 14-18`. Empty if it is anything else."""
    spans = []
    text = re.sub(r"^(from|de|das) | ?\(?\+1\)?$", "", plain(text))
    if re.fullmatch(r"\d[\d:h]*( ?/ ?| )\d[\d:h]*", text) and re.search(r"[:h]|\d{4}", text):
        text = re.sub("[ /]+", "-", text)
    for part in re.split(r"[/,;&+]| (?:and|et|y|e) |(?<=\d) (?=[\d:h]+-)", text):
        ends = [
            end.strip() for end in re.split(r"->|[-→~〜]| (?:to|a|as|au|ate|bis|tot|alle) ", part)
        ]
        clocks = [read_clock(f"{end}h" if len(end) <= 2 and end.isdigit() else end) for end in ends]
        if len(clocks) != 2 or clocks[0] is None or clocks[1] is None:
            return []
        spans.append((time_of(clocks[0]), time_of(clocks[1])))
    return spans


def time_of(clock: timedelta) -> time:
    return (datetime.min + clock % DAY).time()


def to_minute(moment: datetime) -> datetime:
    """A spreadsheet keeps 07:30 as a fraction, which can come back as 07:29:59.999."""
    if moment.year in YEARS:
        moment += timedelta(seconds=1)
    return moment.replace(second=0, microsecond=0, tzinfo=None)


def from_serial(serial: float) -> datetime | None:
    """The moment for a spreadsheet's count of days, if it lies between 1990 and 2198."""
    serial += 1462 * isinstance(serial, Serial1904)
    if not 32_874 <= serial < 109_000:
        return None
    return to_minute(datetime(1899, 12, 30) + timedelta(seconds=round(serial * 86_400 / 10) * 10))


@lru_cache(maxsize=20_000)
def read_date(text: str, near: date) -> Written:
    """A missing year is the one that brings it closest to `near`. Raises `Unreadable`."""
    text, zone = _bare(text)
    text = re.sub("|".join(_NOON), "12:00", _spaced(text))
    if monthless := _without_month(text, near):
        return replace(monthless, zone=zone)
    counted = re.fullmatch(r"\d{5}([.,]\d+)?", text, re.ASCII)
    if counted and (serial := from_serial(float(text.replace(",", ".")))):
        return Written(dict.fromkeys(ORDERS, serial), True, serial.time() != time())
    rest, found = _without_clock(text, near)
    clock = _clock(found) if found else timedelta()
    if clock is None:
        raise Unreadable(tr("There is no such time of day. Write it as 07:30 or 19:30."))
    weekday, month, figures = _parts(rest)
    orders = _orders(month, figures, near)
    days = {order: day for order, parts in orders.items() if (day := _day(*parts, near))}
    if not days:
        raise Unreadable(tr("There is no such date. Write it as 11 Jan 2027 07:30."))
    fitting = {order: day for order, day in days.items() if day.isoweekday() == weekday}
    return Written(
        {order: day + clock - clock % _MINUTE for order, day in (fitting or days).items()},
        has_year=next(iter(orders.values()))[0] is not None,
        has_clock=found is not None,
        zone=zone,
        weekday=weekday,
    )


def _without_month(text: str, near: date) -> Written | None:
    """`13/0730` is the nearest 13th at 07:30. But `01/2027` is a month and a year."""
    found = _DAY_AND_CLOCK.fullmatch(text)
    weekday = numbered("weekdays").get(found[1]) if found else None
    if not found or (found[1] and (not weekday or found[1] in numbered("months"))):
        return None
    yearly = found[3].isdigit() and abs(int(found[3]) - near.year) <= 1 and int(found[2]) <= 12
    if yearly or (clock := read_clock(found[3])) is None:
        return None
    about = (near + DAY * offset for offset in sorted(range(-31, 32), key=abs))
    days = [day for day in about if day.day == int(found[2])]
    if not (days := [day for day in days if day.isoweekday() == weekday] or days):
        return None
    moment = datetime.combine(days[0], time()) + clock
    return Written(dict.fromkeys(ORDERS, moment), has_year=False, has_clock=True)


def _clock(found: re.Match[str]) -> timedelta | None:
    parts = found.groupdict()
    hour, minute, half = int(parts["h"]), int(parts.get("m") or 0), parts.get("half")
    second = int(parts.get("s") or 0)
    if half and hour > 12 and (half == "a" or ":" not in found[0]):
        return None
    if half and hour <= 12:
        hour = hour % 12 + (12 if half == "p" else 0)
    clock = timedelta(hours=hour, minutes=minute, seconds=second)
    return clock if minute < 60 and second <= 60 and clock <= DAY else None


def _without_clock(text: str, near: date) -> tuple[str, re.Match[str] | None]:
    for pattern in _MARKED_CLOCKS:
        if found := pattern.search(text):
            return f"{text[: found.start()]} {text[found.end() :]}", found
    if found := _LAST_CLOCK.search(text):
        rest, last = text[: found.start()], found[0][1:]
        # After a day and a month, 2030 may be a year or half past eight.
        figures = len(re.findall(r"\d+", rest))
        named = any(word in numbered("months") for word in re.findall("[a-z]+", rest))
        whole = figures + named >= 3 or _PACKED.fullmatch(rest)
        year = last.isdigit() and int(last) in YEARS
        if year and not whole and (abs(int(last) - near.year) <= 1 or (named and int(last) % 15)):
            return text, None
        if whole or figures + named == 2:
            return rest, found
    return text, None


def _parts(text: str) -> tuple[int | None, int | None, list[str]]:
    """The weekday and the month where they are named, and the figures."""
    if packed := _PACKED.fullmatch(text.strip()):
        return None, None, list(packed.groups()[:3])
    figures = re.findall("[0-9]+", text)
    names = [w for w in re.findall(r"[^\W0-9_]+", text) if w not in words("around_dates")]
    months, weekdays = numbered("months"), numbered("weekdays")
    weekday = None
    # `mar` is March, and also Tuesday.
    numeric = re.search(r"\d[/.-]\d", text)
    if names and names[0] in weekdays and (names[0] not in months or names[1:] or numeric):
        weekday = weekdays[names.pop(0)]
    elif names[-1:] and names[-1] in weekdays and names[-1] not in months:
        weekday = weekdays[names.pop()]
    known = len(names) <= 1 and all(name in months for name in names)
    if (
        not known
        or len(figures) + len(names) not in (2, 3)
        or max(map(len, figures), default=9) > 4
    ):
        raise Unreadable(tr("This is not a date. Write it as 11 Jan 2027 07:30."))
    return weekday, months[names[0]] if names else None, figures


def _orders(
    month: int | None, figures: list[str], near: date
) -> dict[str, tuple[int | None, int, int]]:
    """Year, month and day in each order."""
    values = [int(figure) for figure in figures]
    dated = len(values) + (month is not None) == 3
    this_year = near.year % 100
    short_year_first = abs(values[0] - this_year) <= 1 and abs(values[-1] - this_year) > 10
    year_first = dated and (len(figures[0]) == 4 or (len(figures[-1]) <= 2 and short_year_first))
    year = values.pop(0 if year_first else -1) if dated else None
    if year is not None and year < 100:
        year += 2000
    if month is not None:
        return dict.fromkeys(ORDERS, (year, month, values[0]))
    if year_first:
        return dict.fromkeys(ORDERS, (year, values[0], values[1]))
    return {DAY_FIRST: (year, values[1], values[0]), MONTH_FIRST: (year, values[0], values[1])}


def _day(year: int | None, month: int, day: int, near: date) -> datetime | None:
    options = []
    for each in range(near.year - 1, near.year + 2) if year is None else [year]:
        with suppress(ValueError):
            options += [datetime(each, month, day)] * (each in YEARS)
    return min(options, key=lambda option: abs(option.date() - near), default=None)
