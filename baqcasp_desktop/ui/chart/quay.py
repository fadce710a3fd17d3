"""The backdrop of the chart: quays, berths, bollards, shifts, stops and tides."""

from collections import Counter
from datetime import datetime, time, timedelta
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import YEARS
from baqcasp_desktop.terminal.tables import quays, roster, services, tides
from baqcasp_desktop.terminal.tables.columns import SETTINGS
from baqcasp_desktop.terminal.tables.rows import Row, Tables, is_figure
from baqcasp_desktop.ui.chart.coordinates import Area, to_hours, to_moment

_QUAY = SETTINGS.column("quay_m")
_GAP = 0.03
"""Between two quays, as a share of all their lengths."""
_TIDE_STEP = timedelta(minutes=10)


class Named(NamedTuple):
    name: str
    area: Area


class Band(NamedTuple):
    """A quay's place on the chart's axis, where the quays lie end to end with a gap between."""

    name: str
    """Empty where there is no Quays table."""
    low: float
    length: float

    @property
    def high(self) -> float:
        return self.low + self.length


class Berth(NamedTuple):
    name: str
    area: Area
    depth: float | None


class Quay:
    """It reads the tables alone, however faulty, so it shows without a plan."""

    def __init__(self, tables: Tables, until: float | None = None) -> None:
        self.tables = tables
        self.bands = _bands(tables)
        self.length = self.bands[-1].high
        """Of the whole axis."""
        start = tables.plan_start
        if start is None or start.year not in YEARS:
            start = datetime.combine(datetime.now().date(), time())
        self.start = to_hours(start)
        self.end = self.start + 48 if until is None else until
        self._days = (start - 4 * roster.DAY, to_moment(self.end) + timedelta(9))
        """As far as the view is likely to be taken."""
        self.berths = [
            Berth(
                str(row["berth"]),
                Area(-np.inf, np.inf, band.low + row["from_m"], band.low + row["to_m"]),
                row["depth_m"] if is_figure(row["depth_m"]) else None,
            )
            for row in tables.berths
            if is_figure(row["from_m"]) and is_figure(row["to_m"]) and (band := self.band_of(row))
        ]
        self.stops = [Named(row["resource"], self._span(row)) for row in _dated(tables.downtime)]
        self.closures = [
            Named(stop.name, stop.area._replace(low=berth.area.low, high=berth.area.high))
            for stop in self.stops
            for berth in self.berths
            if berth.name == stop.name
        ]
        self.tides = [self._span(row) for row in _dated(tables.tides)]

    @cached_property
    def shifts(self) -> list[Area]:
        changes = _shift_changes(self.tables, *self._days)
        return [Area(*span, 0, self.length) for span in pairwise(changes)]

    @cached_property
    def bollards(self) -> list[quays.Bollard]:
        """With their places on the axis."""
        return [
            quays.Bollard(name, band.low + mark)
            for band in self.bands
            for name, mark in quays.bollards(self.tables, band.name)
            if mark <= band.length
        ]

    @cached_property
    def windows(self) -> list[services.Window]:
        return services.windows(self.tables, *self._days)

    @cached_property
    def tide_curve(self) -> tuple[NDArray[np.float64], NDArray[np.float64]] | None:
        """Hours and heights, as far as the tide table goes. None if it misses the plan."""
        if len(known := tides.readings(self.tables)) < 2:
            return None
        first, last = max(known[0][0], self._days[0]), min(known[-1][0], self._days[1])
        if to_hours(last) <= self.start or to_hours(first) >= self.end:
            return None
        count = (last - first) // _TIDE_STEP + 1
        hours = to_hours(first) + np.arange(count) * (_TIDE_STEP / timedelta(hours=1))
        return hours, tides.heights(self.tables, first, _TIDE_STEP, count)

    def tide_windows(self, draft: float) -> list[Area] | None:
        """When a ship of this draft can berth and depart. None if the tide never holds it up."""
        first, last = self._days
        spans = tides.ship_windows(self.tables, draft, first, last)
        windows = [Area(to_hours(a), to_hours(b), 0, self.length) for a, b in spans]
        free = any(w.start <= self.start and self.end <= w.end for w in windows)
        return None if free else windows

    def band(self, name: str) -> Band:
        """The first, for a blank name."""
        return next((band for band in self.bands if band.name == name), self.bands[0])

    def band_of(self, row: Row) -> Band | None:
        """That of a row's metre marks."""
        name = quays.quay_of(self.tables, row)
        return next((band for band in self.bands if band.name == name), None)

    def band_at(self, metres: float) -> Band:
        """The nearest, for a place in a gap or off the axis."""
        return min(self.bands, key=lambda band: max(band.low - metres, metres - band.high))

    def place_text(self, area: Area) -> str:
        """As `North 100-300 m`, in the quay's own marks."""
        band = self.band_at((area.low + area.high) / 2)
        low, high = (round(metres - band.low, 1) + 0.0 for metres in area[2:])
        text = formats.metres(low, high)
        return f"{band.name} {text}" if len(self.bands) > 1 else text

    def _span(self, row: Row) -> Area:
        return Area(to_hours(row["start"]), to_hours(row["end"]), 0, self.length)


def _bands(tables: Tables) -> list[Band]:
    given = quays.quay_lengths(tables) or {"": 500.0}
    lengths = {name: min(max(m, _QUAY.least), _QUAY.most) for name, m in given.items()}
    gap, bands, low = round(sum(lengths.values()) * _GAP), [], 0.0
    for name, length in lengths.items():
        bands.append(Band(name, low, length))
        low += length + gap
    return bands


def _dated(rows: tuple[Row, ...]) -> list[Row]:
    return [row for row in rows if all(isinstance(row[k], datetime) for k in ("start", "end"))]


def _shift_changes(tables: Tables, first: datetime, last: datetime) -> list[float]:
    """When a whole crew comes on. A few people on odd hours make no shift of their own."""
    crews = Counter((row["shift_start"], row["shift_end"]) for row in tables.operators)
    starts: Counter[datetime] = Counter()
    for (start, end), size in crews.items():
        if isinstance(start, datetime | time) and isinstance(end, datetime | time):
            for begin, _ in roster.spans(start, end, first, last):
                starts[begin] += size
    most = max(starts.values(), default=0)
    return sorted(to_hours(begin) for begin, size in starts.items() if size * 3 >= most)
