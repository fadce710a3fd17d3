"""Puts the tables on the solver's grid, by the rounding rules of docs/model.md."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache, lru_cache
from itertools import accumulate, pairwise

import numpy as np

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.calls import with_estimates
from baqcasp_desktop.terminal.estimates.crew import staffed, with_usual_gangs
from baqcasp_desktop.terminal.grid.scale import EPS, Quay, Scale
from baqcasp_desktop.terminal.records.stowage import along_quay
from baqcasp_desktop.terminal.tables import roster, services, tides
from baqcasp_desktop.terminal.tables.quays import (
    allowed_names,
    bow_is_low,
    quay_lengths,
    quay_of,
    side_of,
)
from baqcasp_desktop.terminal.tables.rows import Row, Tables, call_key, total_moves
from baqcasp_desktop.terminal.tables.validation import DataError, Fault, find_faults
from baqcasp_desktop.translation import tr
from solver.problem import Crane, Operator, Problem, Vessel

DAYS_AFTER_LAST_ETA = 30
"""How long the solver may take to clear the quay before it says that no plan exists."""


@lru_cache(maxsize=8)
def completed(given: Tables) -> Tables:
    """The tables as they are planned: with the estimates, what the services lend, the standard
    crew if it is needed, and the cranes quay by quay."""
    tables = staffed(with_usual_gangs(services.with_services(with_estimates(given))))
    order: dict[str | None, int] = {name: n for n, name in enumerate(quay_lengths(tables))}
    cranes = sorted(tables.cranes, key=lambda row: order.get(quay_of(tables, row), 0))
    return replace(tables, cranes=tuple(cranes))


@lru_cache(maxsize=8)
def on_grid(given: Tables) -> tuple[Scale, Problem, tuple[Fault, ...]]:
    """The problem without pins, and remarks on it. Raises `DataError`."""
    faults = find_faults(staffed(given))
    start = given.plan_start
    if start is None or any(fault.blocking for fault in faults):
        raise DataError(fault for fault in faults if fault.blocking)
    tables = completed(given)
    setting = tables.setting
    step = timedelta(minutes=setting("period_min"))
    scale = Scale(start, step, setting("section_m"), tuple(_quays(tables)))
    names = Counter(row["vessel"] for row in tables.calls)
    vessels = [_vessel(row, tables, scale, names[row["vessel"]] > 1) for row in tables.calls]
    for quay in scale.quays:
        faults += _part_those_alongside(vessels, tables, scale, quay)
    horizon = max(ship.arrival for ship in vessels) + timedelta(DAYS_AFTER_LAST_ETA) // step
    depth, closed = _berths(tables, scale, horizon)
    problem = Problem(
        period_hours=step / timedelta(hours=1),
        vessels=tuple(vessels),
        cranes=tuple(_crane(row, tables, scale, horizon) for row in tables.cranes),
        operators=_operators(tables, scale, horizon),
        trucks=_trucks(tables, scale, horizon),
        depth=depth,
        closed=closed,
        tide=_tide(tables, scale, horizon),
        truck_rate=setting("truck_rate"),
        max_trucks=setting("max_trucks"),
        berthing=math.ceil(setting("berthing_min") / setting("period_min") - EPS),
        unberthing=math.ceil(setting("unberthing_min") / setting("period_min") - EPS),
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
    )
    return scale, problem, tuple(faults)


def spread(moves: Sequence[float], bays: int) -> tuple[float, ...]:
    """`moves` over another number of bays, in proportion and with the same total."""
    if len(moves) == bays:
        return tuple(moves)
    so_far = [0, *accumulate(moves)]
    cuts = np.interp(np.linspace(0, len(moves), bays + 1), range(len(so_far)), so_far)
    whole = [*(min(round(cut), so_far[-1]) for cut in cuts[:-1].tolist()), so_far[-1]]
    return tuple(high - low for low, high in pairwise(whole))


def _quays(tables: Tables) -> Iterator[Quay]:
    first = 0
    for name, length in quay_lengths(tables).items():
        sections = range(first, first + int(length / tables.setting("section_m") + EPS))
        yield Quay(name, length, sections)
        first = sections.stop


def _quay_of(row: Row, scale: Scale) -> Quay:
    """A call may name a quay that is unknown, so long as it has no mark there."""
    return scale.quay(row["quay"]) or scale.quays[0]


def _vessel(row: Row, tables: Tables, scale: Scale, calls_twice: bool) -> Vessel:
    size = math.ceil((row["loa_m"] + tables.setting("clearance_m")) / scale.section_m - EPS)
    # A vessel that fits the real quay takes at most all its sections. A longer one keeps its
    # size, so that the solver can say that it fits nowhere.
    quay = _quay_of(row, scale)
    if "alongside_m" in row:
        size = min(size, len(quay.sections))
    elif row["loa_m"] <= max(each.length_m for each in scale.quays):
        size = min(size, max(len(each.sections) for each in scale.quays))
    if "bay_moves" in row:
        bays = spread(row["bay_moves"], size)
    elif "stowage" in row:
        bays = along_quay(row, size, bow_is_low(tables, quay.name, side_of(tables, row)))
    else:
        each, extra = divmod(total_moves(row) or 0, size)
        bays = tuple(each + (bay < extra) for bay in range(size))
    mark, due, draft = row["alongside_m"], row["requested_departure"], row.get("draft_m", 0.0)
    berth_by = services.berth_by(tables, row)
    return Vessel(
        name=str(call_key(row)) if calls_twice else row["vessel"],
        arrival=0 if mark is not None else max(0, scale.up(row["eta"])),
        bays=bays,
        max_cranes=row.get("max_cranes", size),
        priority=row.get("priority", 1.0),
        due=None if due is None else scale.down(due),
        draft=draft,
        tidal=tides.needs_window(tables, draft),
        alongside=None if mark is None else scale.section(mark, quay.name),
        stay=math.ceil(row.get("stay_h", 0) * 60 / tables.setting("period_min") - EPS),
        min_cranes=row.get("min_cranes", 1),
        berth_by=None if berth_by is None else scale.down(berth_by),
        allowed=_allowed(row, tables, scale),
        preferred_m=row["preferred_m"],
        quay=scale.quays.index(quay),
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


def _part_those_alongside(
    vessels: list[Vessel], tables: Tables, scale: Scale, quay: Quay
) -> list[Fault]:
    """Shifts vessels that collide after rounding to the nearest sections that fit."""
    rows = tables.calls
    order = sorted(
        (i for i, row in enumerate(rows) if "alongside_m" in row and _quay_of(row, scale) == quay),
        key=lambda index: rows[index]["alongside_m"],
    )

    def fault(index: int, text: str, blocking: bool, **fields: str) -> Fault:
        message = text.format(vessel=vessels[index].name, **fields)
        row = tables.vessels.index(rows[index])
        return Fault(message, "vessels", row, "alongside_m", blocking=blocking)

    for low, high in pairwise(order):
        overlap = rows[low]["alongside_m"] + rows[low]["loa_m"] - rows[high]["alongside_m"]
        if overlap > scale.section_m:
            text = tr(
                "{vessel} and {other} are alongside on the same metres. Correct Alongside at."
            )
            raise DataError([fault(high, text, True, other=vessels[low].name)])
    # By the section at which the quay is free again: the least shifting, and the positions.
    best: dict[int, tuple[int, tuple[int, ...]]] = {quay.sections.start: (0, ())}
    for index in order:
        size = vessels[index].length
        wanted = quay.sections.start + int(rows[index]["alongside_m"] / scale.section_m + EPS)
        options = {}
        for first in range(min(best), quay.sections.stop - size + 1):
            shift, places = min(way for free, way in best.items() if free <= first)
            options[first + size] = (shift + (first - wanted) ** 2, (*places, first))
        if not (best := options):
            text = tr(
                "{vessel} and the others alongside do not fit the quay in whole sections. "
                "Use a shorter Section length or less Vessel clearance."
            )
            raise DataError([fault(index, text, True)])
    notes = []
    for index, first in zip(order, min(best.values())[1], strict=True):
        if (beyond := rows[index]["alongside_m"] + rows[index]["loa_m"] - quay.length_m) >= 1:
            text = tr(
                "{vessel} is alongside, and reaches {metres} past the end of the quay. "
                "Check its LOA and Alongside at."
            )
            notes.append(fault(index, text, False, metres=formats.metres(round(beyond))))
        if first != vessels[index].alongside:
            vessels[index] = replace(vessels[index], alongside=first)
            text = tr("{vessel} is alongside at {mark}, and is shifted to {place} to fit the grid.")
            mark = formats.metres(rows[index]["alongside_m"])
            notes.append(fault(index, text, False, mark=mark, place=scale.place(first)))
    return notes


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
    return Crane(
        name=row["crane"],
        rate=row.get("moves_per_hour", math.inf),
        reach=range(reach[0], reach[-1] + 1) if reach else range(0),
        down=down,
        parked=parked,
    )


def _operators(tables: Tables, scale: Scale, horizon: int) -> tuple[Operator, ...]:
    rates: dict[str, float] = {}
    for row in tables.operators:
        rates[row["operator"]] = min(row["moves_per_hour"], rates.get(row["operator"], math.inf))
    duty = {name: np.zeros(horizon, np.bool_) for name in rates}

    # Most of a crew share their shifts and breaks.
    @cache
    def on_duty(start: datetime, end: datetime, *breaks: roster.Span) -> tuple[slice, np.ndarray]:
        periods = scale.within(start, end)
        on = np.ones(len(range(horizon)[periods]), np.bool_)
        for pause in breaks:
            off = scale.touched(*pause)
            on[max(0, off.start - periods.start) : max(0, off.stop - periods.start)] = False
        return periods, on

    for shift in roster.shifts(tables, scale.start, scale.time(horizon)):
        periods, on = on_duty(shift.start, shift.end, *shift.breaks)
        duty[shift.operator][periods] |= on
    for stop in tables.downtime:
        if stop["resource"] in duty:
            duty[stop["resource"]][scale.touched(stop["start"], stop["end"])] = False
    return tuple(Operator(name=name, rate=rate, duty=duty[name]) for name, rate in rates.items())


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


def _water(tables: Tables, scale: Scale, horizon: int) -> np.ndarray | None:
    if (needed := tides.height_needed(tables, draft=0.0)) is None:
        return None
    return tides.heights(tables, scale.start, scale.step, horizon + 1) - needed
