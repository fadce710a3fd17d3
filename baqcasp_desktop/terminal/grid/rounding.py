"""Puts the tables on the solver's grid, by the rounding rules of docs/model.md."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache, lru_cache

import numpy as np

from baqcasp_desktop.terminal.estimates.calls import with_estimates
from baqcasp_desktop.terminal.estimates.crew import staffed
from baqcasp_desktop.terminal.grid import hulls
from baqcasp_desktop.terminal.grid.scale import EPS, Quay, Scale
from baqcasp_desktop.terminal.tables import roster, services, tides
from baqcasp_desktop.terminal.tables.columns import ALL_CRANES, CHANNEL
from baqcasp_desktop.terminal.tables.quays import (
    allowed_names,
    quay_lengths,
    quay_of,
)
from baqcasp_desktop.terminal.tables.rows import Row, Tables, call_key, is_stop_of
from baqcasp_desktop.terminal.tables.validation import DataError, Fault, find_faults
from solver.problem import Crane, Operator, Problem, Vessel

DAYS_AFTER_LAST_ETA = 30
"""How long the solver may take to clear the quay before it says that no plan exists."""


@lru_cache(maxsize=8)
def completed(given: Tables) -> Tables:
    """The tables as they are planned: with the estimates, the services' values, the standard
    crew if it is needed, and the cranes quay by quay."""
    tables = staffed(services.with_services(with_estimates(given)))
    order: dict[str | None, int] = {name: n for n, name in enumerate(quay_lengths(tables))}
    cranes = sorted(tables.cranes, key=lambda row: order.get(quay_of(tables, row), 0))
    return replace(tables, cranes=tuple(cranes))


@lru_cache(maxsize=8)
def on_grid(given: Tables, now: datetime | None = None) -> tuple[Scale, Problem, tuple[Fault, ...]]:
    """The problem before any ship is put at a mark, and remarks on it. Raises `DataError`.

    Shifts that are over by `now` do not count towards an operator's rate.
    """
    faults = find_faults(staffed(given))
    start = given.plan_start
    if start is None or any(fault.blocking for fault in faults):
        raise DataError(fault for fault in faults if fault.blocking)
    tables = completed(given)
    setting = tables.setting
    step = timedelta(minutes=setting("period_min"))
    scale = Scale(start, step, setting("section_m"), tuple(_quays(tables)), tables.clock)
    names = Counter(row["vessel"] for row in tables.calls)
    vessels = [_vessel(row, tables, scale, names[row["vessel"]] > 1) for row in tables.calls]
    horizon = max(ship.arrival for ship in vessels) + timedelta(DAYS_AFTER_LAST_ETA) // step
    depth, closed = _berths(tables, scale, horizon)
    problem = Problem(
        period_hours=step / timedelta(hours=1),
        vessels=tuple(vessels),
        cranes=tuple(_crane(row, tables, scale, horizon) for row in tables.cranes),
        operators=_operators(tables, scale, horizon, now or start),
        trucks=_trucks(tables, scale, horizon),
        depth=depth,
        closed=closed,
        tide=_tide(tables, scale, horizon),
        truck_rate=setting("truck_rate"),
        max_trucks=setting("max_trucks"),
        berthing=_periods(setting("berthing_min") / 60, scale),
        unberthing=_periods(setting("unberthing_min") / 60, scale),
        lateness_weight=setting("lateness_weight"),
        labels=scale,
        section_m=scale.section_m,
        quays=tuple(quay.sections for quay in scale.quays) if len(scale.quays) > 1 else (),
        water=_water(tables, scale, horizon),
        crane_speed=setting("crane_speed") or math.inf,
        set_up=setting("set_up_min"),
        handover=setting("handover_min"),
        idle_weight=setting("idle_weight"),
        waiting_weight=setting("waiting_weight"),
        position_weight=setting("position_weight"),
        channel_closed=_channel_closed(tables, scale, horizon),
        pilots=setting("pilots"),
        passage=_periods(setting("passage_min") / 60, scale),
        shift_starts=_shift_starts(tables, scale, horizon),
    )
    return scale, problem, tuple(faults)


def _periods(hours: float, scale: Scale) -> int:
    return math.ceil(hours / (scale.step / timedelta(hours=1)) - EPS)


def _quays(tables: Tables) -> Iterator[Quay]:
    first = 0
    for name, length in quay_lengths(tables).items():
        sections = range(first, first + int(length / tables.setting("section_m") + EPS))
        yield Quay(name, length, sections)
        first = sections.stop


def _quay_of(row: Row, scale: Scale) -> Quay:
    """A call with no metre mark may name an unknown quay, and then gets the first."""
    return scale.quay(row["quay"]) or scale.quays[0]


def _vessel(row: Row, tables: Tables, scale: Scale, calls_twice: bool) -> Vessel:
    size, quay = hulls.sections_needed(row, tables, scale), _quay_of(row, scale)
    mark, due, draft = row["alongside_m"], row["requested_departure"], row.get("draft_m", 0.0)
    unberthing = tables.setting("unberthing_min") / 60
    after_work = _periods(unberthing + row.get("after_cargo_h", 0), scale)
    berth_by = services.berth_by(tables, row)
    return Vessel(
        name=str(call_key(row)) if calls_twice else row["vessel"],
        arrival=0 if mark is not None else max(0, scale.up(row["eta"])),
        bays=hulls.moves_by_section(row, tables, scale),
        length=size,
        max_cranes=hulls.most_cranes(row, tables, scale),
        priority=row.get("priority", 1.0),
        due=None if due is None else scale.down(due),
        draft=draft,
        tidal=tides.needs_window(tables, draft),
        alongside=None if mark is None else scale.section(mark, quay.name),
        stay=_periods(row.get("stay_h", 0), scale),
        min_cranes=row.get("min_cranes", 1),
        berth_by=None if berth_by is None else scale.down(berth_by),
        allowed=_allowed(row, tables, scale),
        preferred_m=row["preferred_m"],
        quay=scale.quays.index(quay),
        after_cargo=after_work - _periods(unberthing, scale),
    )


def _allowed(row: Row, tables: Tables, scale: Scale) -> frozenset[int] | None:
    if "alongside_m" in row or not (names := allowed_names(tables, row)):
        return None
    places = {quay.name: quay.sections for quay in scale.quays}
    for berth in tables.berths:
        places[berth["berth"]] = range(scale.sections)[_sections_of(berth, scale)]
    return frozenset(section for name in names for section in places[name])


def _sections_of(berth: Row, scale: Scale) -> slice:
    return scale.sections_touched(berth["from_m"], berth["to_m"], berth["quay"])


def _stops(tables: Tables, resource: str) -> list[Row]:
    return [row for row in tables.downtime if row["resource"] == resource]


def _crane(row: Row, tables: Tables, scale: Scale, horizon: int) -> Crane:
    low, high = row.get("from_m", 0), row.get("to_m", math.inf)
    quay = _quay_of(row, scale)
    reach = [s for n, s in enumerate(quay.sections) if low <= (n + 0.5) * scale.section_m <= high]
    down, parked = np.zeros(horizon, np.bool_), np.full(horizon, -1, np.int64)
    for stop in _stops(tables, row["crane"]):
        periods = scale.touched(stop["start"], stop["end"])
        down[periods] = True
        if "parked_m" in stop:
            parked[periods] = min(scale.section(stop["parked_m"], quay.name), quay.sections[-1])
    for stop in tables.downtime:
        if is_stop_of(stop, ALL_CRANES):
            down[scale.touched(stop["start"], stop["end"])] = True
    return Crane(
        name=row["crane"],
        rate=row.get("moves_per_hour", math.inf),
        reach=range(reach[0], reach[-1] + 1) if reach else range(0),
        down=down,
        parked=parked,
    )


def _operators(tables: Tables, scale: Scale, horizon: int, now: datetime) -> tuple[Operator, ...]:
    """An operator's rate is the lowest of the shifts to come, or the last one's if none is."""
    rates = {row["operator"]: row["moves_per_hour"] for row in tables.operators}
    by_rate = sorted(tables.operators, key=lambda row: -row["moves_per_hour"])
    for row in by_rate:
        if any(roster.spans(row["shift_start"], row["shift_end"], now, scale.time(horizon))):
            rates[row["operator"]] = row["moves_per_hour"]
    duty = {name: np.zeros(horizon, np.bool_) for name in rates}

    @cache
    def on_duty(pattern: roster.Pattern) -> np.ndarray:
        on = np.zeros(horizon, np.bool_)
        for begin, close, breaks in pattern.shifts(scale.start, scale.time(horizon)):
            on[scale.within(begin, close)] = True
            for pause in breaks:
                on[scale.touched(*pause)] = False
        return on

    for index, pattern in roster.patterns(tables):
        duty[tables.operators[index]["operator"]] |= on_duty(pattern)
    for stop in tables.downtime:
        if stop["resource"] in duty:
            duty[stop["resource"]][scale.touched(stop["start"], stop["end"])] = False
    return tuple(Operator(name=name, rate=rate, duty=duty[name]) for name, rate in rates.items())


def _shift_starts(tables: Tables, scale: Scale, horizon: int) -> tuple[int, ...]:
    hours = {(row["shift_start"], row["shift_end"]) for row in tables.operators}
    spans = (roster.spans(*each, scale.start, scale.time(horizon)) for each in hours)
    return tuple(sorted({max(0, scale.up(begin)) for each in spans for begin, _ in each}))


def _trucks(tables: Tables, scale: Scale, horizon: int) -> np.ndarray:
    pool = np.zeros(horizon, np.int64)
    for row in tables.trucks:
        for span in roster.truck_spans(row, scale.start, scale.time(horizon)):
            pool[scale.within(*span)] = row["trucks"]
    return pool


def _berths(tables: Tables, scale: Scale, horizon: int) -> tuple[np.ndarray, np.ndarray]:
    depth = np.full(scale.sections, math.inf)
    closed = np.zeros((horizon, scale.sections), np.bool_)
    for row in tables.berths:
        sections = _sections_of(row, scale)
        depth[sections] = np.minimum(depth[sections], row.get("depth_m", math.inf))
        for stop in _stops(tables, row["berth"]):
            closed[scale.touched(stop["start"], stop["end"]), sections] = True
    return depth, closed


def _tide(tables: Tables, scale: Scale, horizon: int) -> np.ndarray:
    tide = np.zeros(horizon + 1, np.bool_)
    for row in tables.tides:
        opens: datetime = row["start"]
        tide[max(0, scale.up(opens)) : max(0, scale.down(row["end"]) + 1)] = True
    return tide


def _channel_closed(tables: Tables, scale: Scale, horizon: int) -> np.ndarray | None:
    """A ship may still pass at the very moment at which a stop begins or ends."""
    closed = np.zeros(horizon + 1, np.bool_)
    for stop in tables.downtime:
        if is_stop_of(stop, CHANNEL):
            closed[max(0, scale.down(stop["start"]) + 1) : max(0, scale.up(stop["end"]))] = True
    return closed if closed.any() else None


def _water(tables: Tables, scale: Scale, horizon: int) -> np.ndarray | None:
    if (needed := tides.height_needed(tables, draft=0.0)) is None:
        return None
    return tides.heights(tables, scale.start, scale.step, horizon + 1) - needed
