"""The tide's height, and when it lets a ship through the channel."""

from datetime import datetime, timedelta
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.tables.roster import Span
from baqcasp_desktop.terminal.tables.rows import Row, Tables, is_figure
from baqcasp_desktop.translation import tr

LONGEST_STEP_H = 9
"""Between readings that lie further apart, a high or low water may be missing."""
_LONGEST_DIURNAL_STEP_H = 20
_MINUTE = timedelta(minutes=1)


def readings(tables: Tables) -> list[tuple[datetime, float]]:
    """The readable rows of Tide heights, by time."""
    found = {
        row["time"]: row["height_m"]
        for row in tables.tide_heights
        if isinstance(row["time"], datetime) and is_figure(row["height_m"])
    }
    return sorted(found.items())


def readings_from(tables: Tables, moment: datetime) -> tuple[Row, ...]:
    """The rows that are needed from `moment` on.

    They include the last reading before it, where the curve starts, and the lowest reading, which
    is the height of unknown water.
    """
    known = readings(tables)
    last = max((time for time, _ in known if time <= moment), default=datetime.min)
    lowest = min(reversed(known), key=lambda reading: reading[1], default=(None, 0.0))
    return tuple(
        row
        for row in tables.tide_heights
        if not (isinstance(row["time"], datetime) and row["time"] < last)
        or (row["time"] == lowest[0] and lowest[1] < 0)
    )


def lowest_water(tables: Tables) -> float:
    """The height that counts where the water is unknown."""
    return min([0.0, *(height for _, height in readings(tables))])


def gaps(tables: Tables) -> list[Span]:
    """The spans within the table in which the water is unknown."""
    times, found, index = [time for time, _ in readings(tables)], [], 0
    for known, steps in groupby(_known_steps(tables).tolist()):
        first, index = index, index + len(list(steps))
        if not known:
            found.append((times[first], times[index]))
    return found


def gap_notice(begin: datetime, end: datetime) -> str:
    text = tr("Tide heights have a gap from {begin} to {end}. Add the missing high or low waters.")
    return text.format(begin=formats.moment(begin), end=formats.moment(end))


def _known_steps(tables: Tables) -> NDArray[np.bool_]:
    """For each reading but the last: whether the water is known from it to the next."""
    known, hours = readings(tables), tables.clock.hours
    if len(known) < 2:
        return np.zeros(0, np.bool_)
    times = np.array([hours(known[0][0], time) for time, _ in known])
    steps, levels = np.diff(times), np.array([height for _, height in known])
    longest = _LONGEST_DIURNAL_STEP_H if _one_tide_a_day(steps, levels) else LONGEST_STEP_H
    listed = (row["time"] for row in tables.tide_heights if isinstance(row["time"], datetime))
    no_height = np.setdiff1d([hours(known[0][0], time) for time in listed], times)
    return (steps <= longest) & (np.diff(np.searchsorted(no_height, times)) == 0)


def _one_tide_a_day(steps: NDArray[np.float64], levels: NDArray[np.float64]) -> bool:
    """Whether the readings are high and low waters by turns, all at long steps.

    A list of high waters alone also goes up and down by turns, but never falls to half its height.
    """
    rises = np.diff(levels)
    low, high = sorted((np.median(levels[::2]), np.median(levels[1::2])))
    by_turns = len(rises) > 1 and (rises[:-1] * rises[1:] < 0).all()
    return bool(by_turns and (steps > LONGEST_STEP_H).all() and low <= high / 2)


def heights(tables: Tables, first: datetime, step: timedelta, count: int) -> NDArray[np.float64]:
    """At `count` moments from `first`: half a cosine between two readings, or `lowest_water`."""
    known, curve = readings(tables), np.full(count, lowest_water(tables))
    if len(known) < 2:
        return curve
    times = np.array([tables.clock.between(first, moment) / step for moment, _ in known])
    levels, at = np.array([height for _, height in known]), np.arange(count)
    known_steps = _known_steps(tables)
    # The moment of a reading ends one step and begins the next, and either may be the known one.
    for side in ("left", "right"):
        before = np.clip(np.searchsorted(times, at, side) - 1, 0, len(known) - 2)
        share = (at - times[before]) / np.maximum(np.diff(times)[before], 1e-9)
        level = levels[before] + np.diff(levels)[before] * (1 - np.cos(np.pi * share)) / 2
        curve = np.where(known_steps[before] & (share >= 0) & (share <= 1), level, curve)
    return curve


def height_needed(tables: Tables, draft: float) -> float | None:
    """The least tide on which a ship passes the channel. None with no Channel depth."""
    depth = tables.setting("channel_depth_m")
    return None if depth is None else draft + tables.setting("keel_clearance_m") - depth


def needs_window(tables: Tables, draft: float) -> bool:
    """Whether a ship is bound to the rows of Tides."""
    channel = tables.setting("channel_draft_m")
    return channel is not None and draft > channel


def ship_windows(tables: Tables, draft: float, first: datetime, last: datetime) -> list[Span]:
    """When the tide lets a ship berth or depart, to the minute and ends included.

    It is `[(first, last)]` for a ship that the tide never holds up.
    """
    between, later = tables.clock.between, tables.clock.later
    count = max(0, between(first, last) // _MINUTE) + 1
    afloat = np.full(count, not needs_window(tables, draft))
    for row in tables.tides:
        if isinstance(row["start"], datetime) and isinstance(row["end"], datetime):
            opens = -(between(row["start"], first) // _MINUTE)
            closes = between(first, row["end"]) // _MINUTE
            afloat[max(0, opens) : max(0, closes + 1)] = True
    if (needed := height_needed(tables, draft)) is not None:
        afloat &= heights(tables, first, _MINUTE, count) >= needed - 1e-9
    edges = np.flatnonzero(np.diff(afloat, prepend=False, append=False)).reshape(-1, 2) - (0, 1)
    return [(later(first, a * _MINUTE), later(first, b * _MINUTE)) for a, b in edges.tolist()]
