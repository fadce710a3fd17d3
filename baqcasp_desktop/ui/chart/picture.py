"""What the chart shows, in hours and metres, worked out once for each plan."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from baqcasp_desktop.files.export import particulars
from baqcasp_desktop.terminal.analysis.explanation import weakest
from baqcasp_desktop.terminal.cells.kinds import YEARS
from baqcasp_desktop.terminal.estimates.crew import assumed_crew
from baqcasp_desktop.terminal.plans.checked_plan import Block, Schedule
from baqcasp_desktop.terminal.plans.published import AgainstPublished, against_published
from baqcasp_desktop.terminal.tables import roster
from baqcasp_desktop.terminal.tables.columns import SETTINGS
from baqcasp_desktop.terminal.tables.inputs import BerthPin
from baqcasp_desktop.terminal.tables.rows import CallKey, Row, Tables
from baqcasp_desktop.ui.chart.coordinates import Area, to_hours, to_moment

Floats = NDArray[np.float64]
LINKS = ("crane", "operator", "trucks")
_QUAY = SETTINGS.column("quay_m")


class Named(NamedTuple):
    name: str
    area: Area


class Outline(NamedTuple):
    """Where another plan has a call."""

    call: CallKey
    name: str
    area: Area


@dataclass(frozen=True)
class Ship:
    index: int
    call: CallKey
    name: str
    area: Area
    moves: float
    eta: float
    lane: float
    """The metre mark along which its waiting line runs."""
    due: float | None
    pin: BerthPin | None
    work: str
    """Its moves or its stay, in words."""
    estimated: bool
    length: str
    """Empty unless it is an estimate."""

    @property
    def late(self) -> float:
        """The hours past its requested departure."""
        return 0.0 if self.due is None else max(0.0, round(self.area.end - self.due, 6))


class Quay:
    """The backdrop. It reads the tables alone, however faulty, so it shows without a plan."""

    def __init__(self, tables: Tables, until: float | None = None) -> None:
        self.length = min(max(tables.setting("quay_m") or 500.0, _QUAY.least), _QUAY.most)
        start = tables.plan_start
        if start is None or start.year not in YEARS:
            start = datetime.combine(datetime.now().date(), time())
        self.start = to_hours(start)
        self.end = self.start + 48 if until is None else until
        self.berths = [
            Named(str(row["berth"]), Area(-np.inf, np.inf, row["from_m"], row["to_m"]))
            for row in tables.berths
            if all(isinstance(row[key], int | float) for key in ("from_m", "to_m"))
        ]
        self.depths = {str(row["berth"]): row["depth_m"] for row in tables.berths}
        self.stops = [Named(row["resource"], self._span(row)) for row in _dated(tables.downtime)]
        self.closures = [
            Named(stop.name, stop.area._replace(low=berth.area.low, high=berth.area.high))
            for stop in self.stops
            for berth in self.berths
            if berth.name == stop.name
        ]
        self.tides = [self._span(row) for row in _dated(tables.tides)]
        changes = _shift_changes(tables, start - roster.DAY, to_moment(self.end) + timedelta(7))
        self.shifts = [Area(*span, 0, self.length) for span in pairwise(changes)]

    def _span(self, row: Row) -> Area:
        return Area(to_hours(row["start"]), to_hours(row["end"]), 0, self.length)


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


class Picture:
    """A schedule laid out. What only an overlay needs is worked out when it is first shown."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.problem = schedule, schedule.grid.problem
        scale = schedule.grid.scale
        self.origin, self.step = to_hours(scale.start), self.problem.period_hours
        self.section_m = scale.section_m
        self.quay = Quay(schedule.grid.tables, self.hours(schedule.plan.end))
        self.now = self.hours(self.problem.past.now) if self.problem.past.now else None
        self.ships: list[Ship] = []
        pins = {pin.call: pin for pin in schedule.inputs.pins if isinstance(pin, BerthPin)}
        for index, key in enumerate(schedule.grid.keys):
            self.ships.append(self._ship(index, key, pins.get(key)))

    def hours(self, period: float) -> float:
        return self.origin + period * self.step

    def area(self, start: int, end: int, section: int, sections: int = 1) -> Area:
        low = section * self.section_m
        return Area(self.hours(start), self.hours(end), low, low + sections * self.section_m)

    def block_area(self, block: Block) -> Area:
        return self.area(block.start, block.end, block.section)

    def cell(self, hours: float, metres: float) -> tuple[int, int]:
        """The period and the section."""
        return int((hours - self.origin) // self.step), int(metres // self.section_m)

    def ship(self, call: CallKey | None) -> Ship | None:
        index = self.schedule.grid.vessel_index.get(call) if call else None
        return None if index is None else self.ships[index]

    def ship_at(self, hours: float, metres: float) -> Ship | None:
        return next((ship for ship in self.ships if ship.area.holds(hours, metres)), None)

    def block_at(self, hours: float, metres: float) -> Block | None:
        period, section = self.cell(hours, metres)
        there = (block for block in self.schedule.blocks if block.section == section)
        return next((block for block in there if block.start <= period < block.end), None)

    def _ship(self, index: int, key: CallKey, pin: BerthPin | None) -> Ship:
        vessel, call = self.problem.vessels[index], self.schedule.plan.calls[index]
        size = len(vessel.bays)
        area = self.area(call.berth, call.depart, call.section, size)
        eta = min(self.hours(vessel.arrival), area.start)
        # Between two bays, clear of crane work, berths' ends and others that wait meanwhile.
        used = Counter(s.lane for s in self.ships if s.eta < area.start and eta < s.area.start)
        used.update(berth.area.low for berth in self.quay.berths)
        middle = (area.low + area.high) / 2
        lanes = [(call.section + bay) * self.section_m for bay in range(1, size)] or [middle]
        lane = min(lanes, key=lambda mark: (used[mark], abs(mark - middle)))
        due = None if vessel.due is None else self.hours(vessel.due)
        estimates = self.schedule.grid.estimates[index]
        return Ship(
            index, key, vessel.name, area, sum(vessel.bays), eta, lane, due, pin,
            work=particulars.work_text(self.schedule, index),
            estimated=bool(estimates),
            length=estimates["loa_m"].text if "loa_m" in estimates else "",
        )  # fmt: skip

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
                start, end = to_hours(each.published.berth), to_hours(each.published.depart)
                found.append(Outline(ship.call, ship.name, Area(start, end, *marks)))
        return found

    @cached_property
    def block_table(self) -> Floats:
        """A row for each block: start, end, low metre mark, crane, operator, vessel."""
        rows = [
            (b.start, b.end, b.section, b.crane, b.operator, b.vessel) for b in self.schedule.blocks
        ]
        table = np.array(rows, np.float64).reshape(-1, 6)
        table[:, :2] = self.origin + table[:, :2] * self.step
        table[:, 2] *= self.section_m
        return table

    @cached_property
    def weakest(self) -> NDArray[np.int64]:
        """For each block, its weakest link, as an index into `LINKS`."""
        links = [LINKS.index(weakest(self.schedule, block)) for block in self.schedule.blocks]
        return np.array(links, np.int64)

    @cached_property
    def tracks(self) -> list[tuple[Floats, Floats]]:
        """By crane: the hours at which it moves, first and last too, and the marks between."""
        tracks = []
        for sections in self.schedule.plan.crane_sections:
            track = np.array(sections, np.float64)
            moves = np.flatnonzero(np.diff(track, prepend=-1))
            edges = self.origin + np.append(moves, len(track)) * self.step
            tracks.append((edges, track[moves] * self.section_m))
        return tracks

    @cached_property
    def breakdowns(self) -> list[Named]:
        """Where each crane stands while it is down."""
        found = []
        for name, stop in self.quay.stops:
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
        """The work that pins hold. A pin lets go once its bay is finished."""
        return [
            self.area(max(pin.start, block.start), min(pin.end, block.end), block.section)
            for pin in self.problem.work_pins
            for block in self.schedule.blocks
            if (block.crane, block.vessel, block.bay) == (pin.crane, pin.vessel, pin.bay)
            and block.start < pin.end
            and pin.start < block.end
        ]

    @cached_property
    def usage(self) -> dict[str, tuple[Floats, Floats]]:
        """For operators and trucks, by period: how many work, and how many there are."""
        plan, problem = self.schedule.plan, self.problem
        periods = np.array([task.period for task in plan.work], np.int64)
        trucks = np.bincount(periods, [task.trucks for task in plan.work], plan.end)
        on_duty = np.sum([who.duty[: plan.end] for who in problem.operators], axis=0)
        return {
            "operators": (
                np.bincount(periods, None, plan.end).astype(float),
                on_duty.astype(float),
            ),
            "trucks": (trucks.astype(float), problem.trucks[: plan.end].astype(float)),
        }
