"""What the chart shows, in hours and metres, worked out once for each plan."""

from collections import Counter
from dataclasses import replace
from functools import cached_property
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baqcasp_desktop.files.export import particulars
from baqcasp_desktop.terminal.analysis.explanation import weakest
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.crew import assumed_crew
from baqcasp_desktop.terminal.plans.as_published import AgainstPublished, against_published
from baqcasp_desktop.terminal.plans.checked_plan import Block, Schedule
from baqcasp_desktop.terminal.plans.view_resources import Usage
from baqcasp_desktop.terminal.plans.view_vessels import barred_stretches
from baqcasp_desktop.terminal.plans.work_spans import WorkSpan
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin
from baqcasp_desktop.terminal.tables.rows import CallKey, is_figure
from baqcasp_desktop.terminal.tables.services import Window
from baqcasp_desktop.ui.chart.backdrop import Backdrop, Named
from baqcasp_desktop.ui.chart.coordinates import Area, ChartClock
from baqcasp_desktop.ui.chart.ship import Ship

Floats = NDArray[np.float64]
LINKS = ("crane", "operator", "trucks")


class Outline(NamedTuple):
    """Where another plan has a call."""

    call: CallKey
    name: str
    area: Area


class ServiceWindow(NamedTuple):
    window: Window
    area: Area
    """At its preferred place, or else its call's. With neither, it has no length."""
    ships: list[Ship]


class Picture:
    """A schedule in the chart's coordinates. An overlay's data is worked out when first shown."""

    def __init__(self, schedule: Schedule, outside: bool = False) -> None:
        """Readers `outside` the terminal see no promises, pins or stops of single cranes."""
        self.schedule, self.outside = schedule, outside
        self.clock = ChartClock(schedule.grid.scale.clock)
        scale = schedule.grid.scale
        self.origin, self.step = self.clock.hours(scale.start), schedule.period_hours
        self.section_m = scale.section_m
        self._tide_windows: dict[int, list[Area] | None] = {}
        self.quay = Backdrop(schedule.grid.tables, self.hours(schedule.plan.end))
        now = 0 if outside else schedule.frozen_periods
        self.frozen = self.hours(now) if now else None
        self.lows = np.concatenate(
            [
                band.low + np.arange(len(quay.sections)) * self.section_m
                for band, quay in zip(self.quay.bands, scale.quays, strict=True)
            ]
        )
        """Where each section begins on the axis."""
        self.ships: list[Ship] = []
        self._waiting: list[Ship] = []
        pins = {pin.call: pin for pin in schedule.inputs.pins if isinstance(pin, BerthPin)}
        for index, key in enumerate(schedule.grid.keys):
            self.ships.append(ship := self._ship(index, key, pins.get(key)))
            if ship.eta < ship.area.start:
                self._waiting.append(ship)
        self._part_shared_sections()

    def _part_shared_sections(self) -> None:
        """Two moored ships may share a section. Their boxes then meet between their hulls."""
        moored = sorted((ship for ship in self.ships if ship.berthed), key=lambda ship: ship.hull)
        for low, high in combinations(moored, 2):
            if low.area.meets(high.area):
                edge, one, other = (low.hull[1] + high.hull[0]) / 2, low.index, high.index
                self.ships[one] = replace(low, area=self.ships[one].area._replace(high=edge))
                self.ships[other] = replace(high, area=self.ships[other].area._replace(low=edge))

    def hours(self, period: float) -> float:
        return self.origin + period * self.step

    def area(self, start: int, end: int, section: int, sections: int = 1) -> Area:
        nearest = min(max(section, 0), len(self.lows) - 1)
        low = float(self.lows[nearest]) + (section - nearest) * self.section_m
        return Area(self.hours(start), self.hours(end), low, low + sections * self.section_m)

    def block_area(self, block: Block) -> Area:
        """Over the part of the hull that it works on."""
        zero = self.quay.band(self.schedule.visits[block.vessel].quay).low
        low, high = self.schedule.hull_part(block)
        return Area(self.hours(block.start), self.hours(block.end), zero + low, zero + high)

    def cell(self, hours: float, metres: float) -> tuple[int, int]:
        """The period and the section. Beyond a quay's last whole section, that one."""
        section = int(np.searchsorted(self.lows, metres, "right")) - 1
        return int((hours - self.origin) // self.step), max(section, 0)

    def nearest_section(self, low: float, sections: int = 1) -> int:
        """Where `sections` lie wholly on one quay, with their low end as near as can be."""
        quays = [quay.sections for quay in self.schedule.grid.scale.quays]
        firsts = (first for quay in quays for first in range(quay.start, quay.stop - sections + 1))
        return min(firsts, key=lambda first: abs(self.lows[first] - low), default=0)

    def ship(self, call: CallKey | None) -> Ship | None:
        index = self.schedule.grid.vessel_index.get(call) if call else None
        return None if index is None else self.ships[index]

    def ship_at(self, hours: float, metres: float) -> Ship | None:
        return next((ship for ship in self.ships if ship.area.holds(hours, metres)), None)

    def shift_at(self, hours: float) -> int | None:
        return next((n for n, shift in enumerate(self.shifts) if shift.holds(hours, 0)), None)

    def span_area(self, span: WorkSpan) -> Area:
        """A job is drawn twice as wide as its bay, since that is the room that its crane needs."""
        ship = self.ships[span.block.vessel]
        zero = ship.hull[0] - ship.visit.low_m
        room = (span.high_m - span.low_m) / 2 if span.job else 0.0
        low, high = zero + span.low_m - room, zero + span.high_m + room
        times = self.hours(span.start), self.hours(span.end)
        return Area(*times, max(low, ship.hull[0]), min(high, ship.hull[1]))

    def span_at(self, hours: float, metres: float) -> WorkSpan | None:
        start, end, low, high = self.span_table.T[:4]
        hits = np.flatnonzero((start <= hours) & (hours < end) & (low <= metres) & (metres < high))
        return self.spans[hits[0]] if len(hits) else None

    def block_at(self, hours: float, metres: float) -> Block | None:
        span = self.span_at(hours, metres)
        return span.block if span else None

    def _ship(self, index: int, key: CallKey, pin: BerthPin | None) -> Ship:
        schedule, visit = self.schedule, self.schedule.visits[index]
        vessel, call = schedule.vessels[index], schedule.plan.calls[index]
        row, estimates = schedule.grid.rows[index], schedule.grid.estimates[index]
        if self.outside:
            pin, visit = None, replace(visit, berth_by=None, past_berth_by_h=0.0)
        held = self.area(call.berth, call.depart, call.section, vessel.sections)
        area, zero = (
            held._replace(start=self.clock.hours(visit.etb)),
            self.quay.band(visit.quay).low,
        )
        eta, moves = min(self.clock.hours(visit.arrival), area.start), vessel.moves
        due = row["requested_departure"]
        figure = "stay_h" if row["stay_h"] and not moves else "moves"
        return Ship(
            index=index,
            call=key,
            name=vessel.name,
            visit=visit,
            area=area,
            held=held,
            hull=(zero + visit.low_m, zero + visit.high_m),
            moves=moves,
            eta=eta,
            lane=self._lane(area, eta, vessel.sections),
            due=self.clock.hours(due) if due and not self.outside else None,
            after_cargo=0.0 if "after_cargo_h" in estimates else row["after_cargo_h"] or 0.0,
            berthed=vessel.berthed,
            pin=pin,
            service=visit.window.service if visit.window else formats.cell_text(row["service"]),
            line=formats.cell_text(row["line"]),
            on_window=visit.window.hours_off(row["eta"]) == 0 if visit.window else None,
            work=particulars.work_text(schedule, index),
            figure=particulars.figure_text(schedule, index, figure),
            estimated=vessel.estimated,
            length=estimates["loa_m"].text if "loa_m" in estimates else "",
        )

    def _lane(self, area: Area, eta: float, size: int) -> float:
        """Where its waiting line runs: between two sections, and clear of other such lines."""
        later = (s for s in self._waiting if eta < s.area.start) if eta < area.start else ()
        used = Counter(s.lane for s in later if s.eta < area.start)
        used.update(berth.area.low for berth in self.quay.berths)
        middle = (area.low + area.high) / 2
        lanes = [area.low + bay * self.section_m for bay in range(1, size)] or [middle]
        return min(lanes, key=lambda mark: (used[mark], abs(mark - middle)))

    def tide_windows(self, ship: Ship) -> list[Area] | None:
        if ship.index not in self._tide_windows:
            draft = self.schedule.vessels[ship.index].draft_m
            self._tide_windows[ship.index] = self.quay.tide_windows(draft)
        return self._tide_windows[ship.index]

    def barred(self, ship: Ship) -> list[Named]:
        """The stretches of quay where it may not lie, each with why."""
        found = []
        for why, quay, low, high in barred_stretches(self.schedule.grid, ship.index):
            zero = self.quay.band(quay).low
            found.append(Named(why, Area(-np.inf, np.inf, zero + low, zero + high)))
        return found

    def preferred(self, ship: Ship) -> Area | None:
        if (mark := self.schedule.vessels[ship.index].preferred) is None:
            return None
        low = self.quay.band(mark.quay).low + mark.metres
        return Area(-np.inf, np.inf, low, low + ship.hull[1] - ship.hull[0])

    @cached_property
    def shifts(self) -> list[Area]:
        """One for each shift of `Schedule.labour`."""
        return [self.quay.area(shift.start, shift.end) for shift in self.schedule.labour]

    @property
    def shows_gangs(self) -> bool:
        return bool(self.schedule.plan.work) and not self.outside

    @cached_property
    def assumed_crew(self) -> dict[str, str]:
        return assumed_crew(self.schedule.inputs.tables)

    @cached_property
    def published(self) -> dict[CallKey, AgainstPublished]:
        return {each.ours.call: each for each in against_published(self.schedule)}

    @cached_property
    def published_outlines(self) -> list[Outline]:
        """Of the calls whose published berth is in the Berths table."""
        found = []
        for ship in self.ships:
            if (each := self.published.get(ship.call)) and (marks := each.published.outline):
                start, end = (
                    self.clock.hours(each.published.berth),
                    self.clock.hours(each.published.depart),
                )
                low, high = (self.quay.band(each.published.quay).low + mark for mark in marks)
                found.append(Outline(ship.call, ship.name, Area(start, end, low, high)))
        return found

    @cached_property
    def service_windows(self) -> list[ServiceWindow]:
        found, quay = [], self.quay
        for window in quay.windows:
            ships = [ship for ship in self.ships if ship.visit.window == window]
            row, low, high = window.row, 0.0, 0.0
            if is_figure(row["preferred_m"]) and (band := quay.band_of(row)):
                length = row["loa_m"] or quay.tables.setting("usual_loa_m")
                low = band.low + row["preferred_m"]
                high = min(low + length, band.high)
            elif ships:
                low, high = ships[0].area[2:]
            area = Area(self.clock.hours(window.opens), self.clock.hours(window.closes), low, high)
            found.append(ServiceWindow(window, area, ships))
        return found

    @cached_property
    def spans(self) -> list[WorkSpan]:
        """By crane, then by time."""
        return [span for spans in self.schedule.spans.values() for span in spans]

    @cached_property
    def span_table(self) -> Floats:
        """A row for each span: the four sides of its area, its crane, operator and vessel."""
        rows = [
            (*self.span_area(span), span.block.crane, span.block.operator, span.block.vessel)
            for span in self.spans
        ]
        return np.array(rows, np.float64).reshape(-1, 7)

    @cached_property
    def weakest(self) -> NDArray[np.int64]:
        """For each span: what limits its rate, as an index into `LINKS`."""
        links = [LINKS.index(weakest(self.schedule, span.block)) for span in self.spans]
        return np.array(links, np.int64)

    @cached_property
    def tracks(self) -> list[tuple[Floats, Floats]]:
        """By crane: the hours at which it moves, with the first and last, and where it stands."""
        tracks = []
        for sections in self.schedule.plan.crane_sections:
            track = np.array(sections, np.int64)
            moves = np.flatnonzero(np.diff(track, prepend=-1))
            edges = self.origin + np.append(moves, len(track)) * self.step
            tracks.append((edges, self.lows[track[moves]]))
        return tracks

    @cached_property
    def breakdowns(self) -> list[Named]:
        """Where each crane stands while it is down."""
        found = []
        for name, stop, *_ in () if self.outside else self.quay.stops:
            if (crane := self.schedule.grid.crane_index.get(name)) is not None:
                edges, marks = self.tracks[crane]
                found += [
                    Named(name, Area(max(t0, stop.start), min(t1, stop.end), m, m + self.section_m))
                    for (t0, t1), m in zip(pairwise(edges.tolist()), marks.tolist(), strict=True)
                    if t0 < stop.end and stop.start < t1
                ]
        return found

    @cached_property
    def crane_pins(self) -> list[Area]:
        """The work that pins hold. A pin lets go once its place is finished."""
        grid, found = self.schedule.grid, []
        for pin in () if self.outside else self.schedule.inputs.pins:
            if isinstance(pin, CranePin):
                held = grid.crane_index[pin.crane], grid.vessel_index[pin.call], pin.bay
                start, end = grid.scale.up(pin.start), grid.scale.up(pin.end)
                found += [
                    self.block_area(b)._replace(
                        start=self.hours(max(start, b.start)), end=self.hours(min(end, b.end))
                    )
                    for b in self.schedule.blocks
                    if (b.crane, b.vessel, b.bay) == held and b.start < end and start < b.end
                ]
        return found

    def usage(self, key: str) -> Usage:
        resources = self.schedule.resources
        return resources.operator_usage if key == "operators" else resources.truck_usage
