"""The state of the quay at a moment: to re-plan from, or to start the next day's plan with."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import Enum, auto
from itertools import combinations

from baqcasp_desktop.terminal.estimates.calls import Estimates, estimates
from baqcasp_desktop.terminal.estimates.ships import learnt
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.columns import VESSELS
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Freeze, Inputs, Pin, Sailed
from baqcasp_desktop.terminal.tables.quays import quay_of
from baqcasp_desktop.terminal.tables.rows import (
    CallKey,
    Row,
    Tables,
    call_key,
    total_moves,
)
from baqcasp_desktop.terminal.tables.tides import readings_from
from baqcasp_desktop.terminal.tables.timetable import Assignment, Stay
from baqcasp_desktop.terminal.tables.validation import DataError
from baqcasp_desktop.translation import tr
from solver.problem import TOLERANCE

SAILED_KEPT = timedelta(days=60)
"""How long a call that has sailed is known again in a list."""


class Whereabouts(Enum):
    ALONGSIDE = auto()
    DEPARTED = auto()
    NOT_BERTHED = auto()


@dataclass(frozen=True)
class Standing:
    """How far a vessel has got. The plan proposes it, and the planner may correct it."""

    call: CallKey
    where: Whereabouts
    left: tuple[float, ...]
    """The moves still to do in each bay."""
    mark: float
    """Where its first section begins."""
    quay: str = ""


def on_period(schedule: Schedule, moment: datetime) -> datetime:
    """The start of the first period that is not yet under way."""
    scale = schedule.grid.scale
    return scale.time(max(0, scale.up(moment)))


def standings(inputs: Inputs, schedule: Schedule, moment: datetime) -> list[Standing]:
    """Each call of `inputs` as the plan has it at `moment`.

    A call whose ETA has since been put back beyond its berthing cannot have berthed as planned.
    """
    grid, now = schedule.grid, schedule.grid.scale.up(moment)
    left = [[0.0] * ship.length for ship in grid.problem.vessels]
    for block in schedule.blocks:
        done = block.done_by(now, grid.problem.period_hours)
        left[block.vessel][block.bay] += max(0.0, block.moves - done)
    rows = {call_key(row): row for row in inputs.tables.calls}
    found = []
    for vessel, (key, call) in enumerate(zip(grid.keys, schedule.plan.calls, strict=True)):
        if key not in rows:
            continue
        eta = rows[key]["eta"]
        put_back = isinstance(eta, datetime) and eta != grid.rows[vessel]["eta"]
        where = Whereabouts.ALONGSIDE if call.depart > now else Whereabouts.DEPARTED
        too_late = put_back and eta > grid.scale.time(call.berth) and "alongside_m" not in rows[key]
        if call.berth >= now or too_late:
            where = Whereabouts.NOT_BERTHED
        to_do = tuple(round(moves, 9) for moves in left[vessel])
        stay = schedule.timetable.stays[vessel]
        found.append(Standing(key, where, to_do, stay.mark, stay.quay))
    return found


def clash(schedule: Schedule, state: Sequence[Standing]) -> str:
    """Why the quay cannot stand so. Empty if it can."""
    alongside = (standing for standing in state if standing.where is Whereabouts.ALONGSIDE)
    for one, other in combinations(alongside, 2):
        if shared := _sections(schedule, one) & _sections(schedule, other):
            text = tr("{one} and {other} cannot both lie at {place}. Correct one of them.")
            place = schedule.grid.scale.place(min(shared))
            return text.format(one=one.call, other=other.call, place=place)
    return ""


def _sections(schedule: Schedule, place: Standing | Stay) -> set[int]:
    grid = schedule.grid
    first = grid.scale.section(place.mark, place.quay)
    return set(range(first, first + len(grid.problem.vessels[grid.vessel_index[place.call]].bays)))


def whole(moves: Iterable[float]) -> tuple[int, ...]:
    """Rounded up: a container half lifted is still to do."""
    return tuple(math.ceil(each - TOLERANCE) for each in moves)


def scaled(left: Sequence[float], total: int) -> tuple[float, ...]:
    """`total` whole moves, shared among the bays as `left` is, or evenly if that is nothing."""
    weights = left if sum(left) > TOLERANCE else [1.0] * len(left)
    cuts = [round(total * sum(weights[:bay]) / sum(weights)) for bay in range(len(left) + 1)]
    return tuple(cuts[bay + 1] - cuts[bay] for bay in range(len(left)))


def freeze_at(schedule: Schedule, moment: datetime, state: Sequence[Standing]) -> Freeze:
    """The plan's past before `moment`, mended to agree with `state`."""
    grid, moment = schedule.grid, on_period(schedule, moment)
    told = {s.call: s for s in state if s.where is not Whereabouts.NOT_BERTHED}
    stays: list[Stay] = []
    unplanned: list[Stay] = []
    jobs = [job for job in schedule.timetable.jobs if job.start < moment]
    for planned, visit in zip(schedule.timetable.stays, schedule.visits, strict=True):
        standing = told.get(planned.call)
        in_place = standing and _sections(schedule, standing) == _sections(schedule, planned)
        as_planned = in_place and planned.berth < moment
        if standing:
            depart = min(planned.depart, moment)
            if standing.where is Whereabouts.ALONGSIDE:
                depart = max(planned.depart, moment + grid.scale.step)
            stay = replace(planned, mark=standing.mark, quay=standing.quay, depart=depart)
            if in_place and grid.scale.section(visit.low_m, stay.quay) == min(
                _sections(schedule, stay)
            ):
                stay = replace(stay, mark=visit.low_m)
            (stays if as_planned else unplanned).append(stay)
        if not as_planned:
            jobs = _without_work(schedule, jobs, planned)
    for stay in unplanned:
        stays = _fitted_in(schedule, stay, stays, moment)
        jobs = _without_work(schedule, jobs, replace(stay, berth=stays[-1].berth))
    timetable = replace(schedule.timetable, stays=tuple(stays), jobs=tuple(jobs))
    remaining = tuple((s.call, s.left) for s in state if s.where is Whereabouts.ALONGSIDE)
    return Freeze(moment, timetable, remaining)


def _fitted_in(schedule: Schedule, stay: Stay, stays: list[Stay], moment: datetime) -> list[Stay]:
    """Adds a vessel that came early or lies elsewhere. It berthed when the place came free."""
    step, sections = schedule.grid.scale.step, _sections(schedule, stay)
    there = [s for s in stays if s.depart <= moment and sections & _sections(schedule, s)]
    berth = min(max([stay.berth, *(s.depart for s in there)]), moment - step)
    made_way = (
        replace(s, depart=max(min(s.depart, berth), s.berth + step)) if s in there else s
        for s in stays
    )
    return [*made_way, replace(stay, berth=berth, depart=max(stay.depart, berth + step))]


def _without_work(schedule: Schedule, jobs: list[Assignment], stay: Stay) -> list[Assignment]:
    """Less that of a stay. It also cuts short the jobs there that run on into the stay."""
    sections, section = _sections(schedule, stay), schedule.grid.scale.section
    cut = (
        replace(job, end=min(job.end, stay.berth))
        if section(job.mark, job.quay) in sections and job.start < stay.depart
        else job
        for job in jobs
    )
    return [job for job in cut if job.start < job.end]


def frozen(inputs: Inputs, schedule: Schedule, freeze: Freeze) -> Inputs:
    """Also fixes the plan's start, which would otherwise drift with the earliest ETA."""
    start = inputs.tables.setting("plan_start") or schedule.grid.scale.start
    tables = inputs.tables.with_cells("settings", 0, plan_start=start)
    berthed = {stay.call for stay in freeze.timetable.stays}
    vessels = []
    for row, estimated in zip(tables.vessels, estimates(tables), strict=True):
        # A better guess, from another ship's true length, must not grow it into its neighbour.
        if call_key(row) in berthed and "loa_m" in estimated:
            row = row.replace(berthed_loa_m=estimated["loa_m"].value)
        vessels.append(_arrived(row, freeze))
    return replace(inputs, tables=replace(tables, vessels=tuple(vessels)), freeze=freeze)


def _arrived(row: Row, freeze: Freeze) -> Row:
    """A vessel that berthed before its ETA had arrived by then."""
    for stay in freeze.timetable.stays:
        eta = row["eta"]
        early = stay.call == call_key(row) and isinstance(eta, datetime) and eta > stay.berth
        if early and "alongside_m" not in row:
            return row.replace(eta=stay.berth)
    return row


def rolled_forward(inputs: Inputs, freeze: Freeze) -> Inputs:
    """Inputs that start at the freeze's moment, with nothing left of what is over by then."""
    tables, moment, remaining = learnt(inputs.tables), freeze.moment, dict(freeze.remaining)
    berthed = {stay.call: stay for stay in freeze.timetable.stays}
    vessels, pins = [], list(_pins_ahead(inputs.pins, freeze))
    sailed = [each for each in inputs.sailed if moment - each.depart < SAILED_KEPT]
    for row, estimated in zip(tables.vessels, estimates(tables), strict=True):
        key = call_key(row)
        if key in remaining:
            (mark, lengthened), left = _typed_place(inputs, berthed[key]), whole(remaining[key])
            if lengthened:  # Only a pin can go on holding that section.
                pins.append(BerthPin(key, mark, quay=berthed[key].quay))
                left = left if left[-1] else left[:-1]
            todo = _moored(tables, _arrived(row, freeze), berthed[key], mark)
            todo = _with_moves_left(todo, estimated, left)
            vessels.append(_with_stay_left(todo, estimated, moment - berthed[key].berth))
        elif key in berthed:
            eta = row["eta"] if isinstance(row["eta"], datetime) else berthed[key].berth
            sailed.append(Sailed(key, eta, berthed[key].depart))
        else:
            vessels.append(row)

    def current(rows: tuple[Row, ...], end: str = "end") -> tuple[Row, ...]:
        return tuple(r for r in rows if not (isinstance(r[end], datetime) and r[end] < moment))

    # Someone with no shift ahead keeps one row, for the next roster to take their rate from.
    operators = current(tables.operators, "shift_end")
    ahead = {row["operator"] for row in operators}
    resting = {row["operator"]: row for row in tables.operators if row["operator"] not in ahead}
    tables = replace(
        tables,
        settings=tables.settings.replace(plan_start=moment),
        vessels=tuple(vessels),
        operators=(*operators, *resting.values()),
        trucks=current(tables.trucks),
        downtime=current(tables.downtime),
        tides=current(tables.tides),
        tide_heights=readings_from(tables, moment),
    )
    return Inputs(tables, tuple(pins), sailed=tuple(sailed))


def _moored(tables: Tables, row: Row, stay: Stay, mark: float) -> Row:
    quay = quay_of(tables, Row(quay=stay.quay or None))
    if quay and quay != quay_of(tables, row):
        row = row.replace(quay=quay, preferred_m=None)  # That was a mark on the other quay.
    return row.replace(alongside_m=float(mark))


def _typed_place(inputs: Inputs, stay: Stay) -> tuple[float, bool]:
    """Its mark as pinned, if it does lie there, and whether that takes a further section."""
    with suppress(DataError):
        grid = grid_of(inputs)
        if (pin := grid.berth_pins.get(stay.call)) and pin.mark is not None:
            held = grid.sections_held(pin)
            if held.start == grid.scale.section(stay.mark, stay.quay):
                return pin.mark, len(held) > grid.sizes[grid.vessel_index[stay.call]]
    return stay.mark, False


def _with_moves_left(row: Row, estimated: Estimates, bays: tuple[int, ...]) -> Row:
    """What is left of an estimate is still one, so it stays out of Moves."""
    if "moves" in estimated:
        return row.replace(left_moves=bays)
    if total_moves(row) is None and not any(bays):
        return row
    return row.replace(discharge=None, load=None, restows=None, moves=sum(bays), bay_moves=bays)


def _with_stay_left(row: Row, estimated: Estimates, spent: timedelta) -> Row:
    """The stay of a vessel alongside counts from the plan's start."""

    def left(stay: float) -> float:
        return max(round(stay - spent / timedelta(hours=1), 6), VESSELS.column("stay_h").least)

    if "stay_h" in estimated:
        return row.replace(left_stay_h=left(estimated["stay_h"].value))
    if isinstance(row["stay_h"], int | float):
        return row.replace(stay_h=left(row["stay_h"]))
    return row


def _pins_ahead(pins: Iterable[Pin], freeze: Freeze) -> Iterator[Pin]:
    berthed = {stay.call for stay in freeze.timetable.stays}
    departed = berthed - dict(freeze.remaining).keys()
    for pin in pins:
        if isinstance(pin, BerthPin):
            if pin.call not in berthed:
                yield pin
        elif pin.call not in departed and pin.end > freeze.moment:
            yield replace(pin, start=max(pin.start, freeze.moment))
