"""Time zones as cells, headers and titles name them.

A stated zone is text: an offset (`+02:00`), an abbreviation (`cet`) or a name (`Europe/Madrid`).
"""

import re
from datetime import datetime, timedelta, timezone
from functools import cache, lru_cache
from zoneinfo import ZoneInfo, available_timezones

from baqcasp_desktop.terminal.cells.kinds import YEARS
from baqcasp_desktop.terminal.cells.vocabulary import aliases, plain

STANDARD = "lst"
"""The terminal's own time without summer time, in which many tide tables are printed."""
_OFFSET = r"[+-] ?(?:1[0-4]|0?\d)(?::?(?:00|30|45))?(?![\d:])"
_NAME = r"\b[a-z]+/[a-z_-]+(?:/[a-z_-]+)?"
# A bare offset follows a clock time. `06:00-10:00` is a span of hours, and no offset.
_AFTER_CLOCK = re.compile(
    r"(?:t\d\d:?\d\d|\d:\d\d:\d\d(?:[.,]\d+)?|\d:\d\d(?= -\d| ?\+)|\d:?\d\d(?= ?z))"
    rf"(?P<zone> ?(?:z|(?=[+-]\d\d){_OFFSET}))$",
    re.ASCII,
)


@cache
def _names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones() if "/" in name}


@cache
def _worded() -> re.Pattern[str]:
    abbreviations = "|".join((*aliases()["zones"], STANDARD))
    return re.compile(
        rf"[(\[]?(?<![a-z])(?:(?:utc|gmt) ?(?P<offset>{_OFFSET})"
        rf"|(?P<short>{abbreviations})(?![a-z])(?![/_]ldt)|(?P<name>{_NAME}))[)\]]?"
    )


@lru_cache(maxsize=20_000)
def split_zone(text: str) -> tuple[str, str | None]:
    """The plain text without the zone that it states, and that zone. An offset counts first."""
    text = plain(text)
    if found := _AFTER_CLOCK.search(text):
        return text[: found.start("zone")], found["zone"].strip().replace("z", "utc")
    stated = [m for m in _worded().finditer(text) if not m["name"] or m["name"] in _names()]
    zones = [m["offset"] for m in stated if m["offset"]]
    zones += [m["short"] or _names()[m["name"]] for m in stated if not m["offset"]]
    for match in reversed(stated):
        text = f"{text[: match.start()]} {text[match.end() :]}"
    return " ".join(text.split()), zones[0].replace(" ", "") if zones else None


def _offset(stated: str, moment: datetime, terminal: ZoneInfo | None) -> timedelta | None:
    """How far the stated zone is ahead of UTC. None for `STANDARD` with no terminal's zone."""
    if "/" in stated:
        return ZoneInfo(stated).utcoffset(moment)
    if stated[0] in "+-":
        digits = stated[1:].replace(":", "")
        hours, minutes = (digits, "0") if len(digits) <= 2 else (digits[:-2], digits[-2:])
        return timedelta(hours=int(hours), minutes=int(minutes)) * int(f"{stated[0]}1")
    # An abbreviation such as CST means the terminal's own time, if that goes by the same letters.
    seasons = [datetime(moment.year, month, 15) for month in (1, 7)]
    own = {
        str(terminal.tzname(day)).lower(): terminal.utcoffset(day) or timedelta()
        for day in seasons
        if terminal
    }
    if stated == STANDARD:
        return min(own.values(), default=None)
    return own.get(stated, timedelta(hours=aliases()["zones"][stated]))


def in_zone(moment: datetime, stated: str, terminal: ZoneInfo | None) -> datetime:
    """The moment with the offset of its stated zone. With none, if that cannot be known."""
    offset = _offset(stated, moment, terminal) if moment.year in YEARS else None
    return moment if offset is None else moment.replace(tzinfo=timezone(offset))
