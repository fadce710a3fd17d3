"""The tide's height, and when it lets a ship through the channel."""

from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from baqcasp_desktop.terminal.tables.roster import Span
from baqcasp_desktop.terminal.tables.rows import Row, Tables, is_figure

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
    """The rows that the curve needs from `moment` on, and so one from before it."""
    last = max((time for time, _ in readings(tables) if time <= moment), default=datetime.min)
    rows = tables.tide_heights
    return tuple(r for r in rows if not (isinstance(r["time"], datetime) and r["time"] < last))


def heights(tables: Tables, first: datetime, step: timedelta, count: int) -> NDArray[np.float64]:
    """At `count` moments from `first`: half a cosine between two readings, and 0 outside them."""
    known = readings(tables)
    if len(known) < 2:
        return np.zeros(count)
    times = np.array([(moment - first) / step for moment, _ in known])
    levels, at = np.array([height for _, height in known]), np.arange(count)
    before = np.clip(np.searchsorted(times, at) - 1, 0, len(known) - 2)
    share = (at - times[before]) / np.diff(times)[before]
    curve = levels[before] + np.diff(levels)[before] * (1 - np.cos(np.pi * share)) / 2
    return np.where((times[0] <= at) & (at <= times[-1]), curve, 0.0)


def height_needed(tables: Tables, draft: float) -> float | None:
    """The least tide on which a ship passes the channel. None with no Channel depth."""
    depth = tables.setting("channel_depth_m")
    return None if depth is None else draft + tables.setting("keel_clearance_m") - depth


def needs_window(tables: Tables, draft: float) -> bool:
    """Whether a ship is bound to the rows of Tides."""
    channel = tables.setting("channel_draft_m")
    return channel is not None and draft > channel


def ship_windows(tables: Tables, draft: float, first: datetime, last: datetime) -> list[Span]:
    """When a ship may berth or depart, to the minute and ends included.

    It is `[(first, last)]` for one that the tide never holds up.
    """
    count = max(0, (last - first) // _MINUTE) + 1
    afloat = np.full(count, not needs_window(tables, draft))
    for row in tables.tides:
        if isinstance(row["start"], datetime) and isinstance(row["end"], datetime):
            opens, closes = -((first - row["start"]) // _MINUTE), (row["end"] - first) // _MINUTE
            afloat[max(0, opens) : max(0, closes + 1)] = True
    if (needed := height_needed(tables, draft)) is not None:
        afloat &= heights(tables, first, _MINUTE, count) >= needed - 1e-9
    edges = np.flatnonzero(np.diff(afloat, prepend=False, append=False)).reshape(-1, 2).tolist()
    return [(first + low * _MINUTE, first + (high - 1) * _MINUTE) for low, high in edges]
