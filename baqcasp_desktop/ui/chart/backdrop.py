"""The backdrop of the chart: quays, berths, bollards, shifts, stops and tides."""

from datetime import datetime, time, timedelta
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baqcasp_desktop.files.export.stops import general_stop
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import YEARS
from baqcasp_desktop.terminal.tables import quays, roster, services, tides
from baqcasp_desktop.terminal.tables.columns import SETTINGS
from baqcasp_desktop.terminal.tables.rows import Row, Tables, is_figure, text_of
from baqcasp_desktop.ui.chart.coordinates import Area, ChartClock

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


class Stop(NamedTuple):
    """A row of Downtime."""

    name: str
    area: Area
    """Its time, over the whole quay."""
    row: int
    """Its index in the Downtime table."""
    reason: str
    general: str
    """`ALL_CRANES` or `CHANNEL`, or blank if it stops only one crane, operator or berth."""


class Backdrop:
    """It needs only the tables, even faulty ones, so it can be drawn without a plan."""

    def __init__(self, tables: Tables, until: float | None = None) -> None:
        self.tables = tables
        self.clock = ChartClock(tables.clock)
        self.bands = _bands(tables)
        self.length = self.bands[-1].high
        """Of the whole axis."""
        start = tables.plan_start
        if start is None or start.year not in YEARS:
            start = datetime.combine(datetime.now().date(), time())
        self.start = self.clock.hours(start)
        self.end = self.start + 48 if until is None else until
        self._days = (start - 4 * roster.DAY, self.clock.moment(self.end) + timedelta(9))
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
        self.stops = [
            Stop(row["resource"], self._span(row), index, text_of(row, "reason"), general_stop(row))
            for index, row in enumerate(tables.downtime)
            if _is_dated(row)
        ]
        self.general_stops = [stop for stop in self.stops if stop.general]
        self.closures = [
            Named(stop.name, stop.area._replace(low=berth.area.low, high=berth.area.high))
            for stop in self.stops
            for berth in self.berths
            if berth.name == stop.name
        ]
        self.tides = [self._span(row) for row in tables.tides if _is_dated(row)]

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
        """Hours and heights. Unknown water has the height that the plan assumes for it."""
        if not tides.readings(self.tables):
            return None
        first, last = self._days
        count = self.tables.clock.between(first, last) // _TIDE_STEP + 1
        hours = self.clock.hours(first) + np.arange(count) * (_TIDE_STEP / timedelta(hours=1))
        return hours, tides.heights(self.tables, first, _TIDE_STEP, count)

    @cached_property
    def unknown_water(self) -> list[Area]:
        """The gaps in the tide table, and the time before and after it."""
        if not (known := tides.readings(self.tables)):
            return []
        first, last = self._days
        spans = [(first, known[0][0]), *tides.gaps(self.tables), (known[-1][0], last)]
        return [self.area(start, end) for start, end in spans if start < end]

    def tide_windows(self, draft: float) -> list[Area] | None:
        """When a ship of this draft can berth and depart. None if the tide never holds it up."""
        first, last = self._days
        spans = tides.ship_windows(self.tables, draft, first, last)
        windows = [self.area(*span) for span in spans]
        free = any(w.start <= self.start and self.end <= w.end for w in windows)
        return None if free else windows

    def area(self, start: datetime, end: datetime) -> Area:
        """A time, over the whole quay."""
        return Area(self.clock.hours(start), self.clock.hours(end), 0, self.length)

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
        return self.area(row["start"], row["end"])


def _bands(tables: Tables) -> list[Band]:
    given = quays.quay_lengths(tables) or {"": 500.0}
    lengths = {name: min(max(m, _QUAY.least), _QUAY.most) for name, m in given.items()}
    gap, bands, low = round(sum(lengths.values()) * _GAP), [], 0.0
    for name, length in lengths.items():
        bands.append(Band(name, low, length))
        low += length + gap
    return bands


def _is_dated(row: Row) -> bool:
    return all(isinstance(row[key], datetime) for key in ("start", "end"))
