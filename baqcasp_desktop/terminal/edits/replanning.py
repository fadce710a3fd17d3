"""The state of the quay at a moment, from which the plan is made again or the next day starts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from enum import Enum, auto
from itertools import combinations

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits import alongside
from baqcasp_desktop.terminal.edits.alongside import Hull
from baqcasp_desktop.terminal.edits.rolling_forward import rolled_forward as rolled_forward
from baqcasp_desktop.terminal.estimates.calls import estimates
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.work_blocks import blocks_of
from baqcasp_desktop.terminal.split.fitting import problem_as_split
from baqcasp_desktop.terminal.stowage import bay_work
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin, Freeze, Inputs, Pin
from baqcasp_desktop.terminal.tables.rows import CallKey, call_key
from baqcasp_desktop.terminal.tables.timetable import Assignment, Stay
from baqcasp_desktop.translation import tr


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
    """The moves still to do in each section that it holds."""
    mark: float
    """The metre mark of its low end."""
    quay: str = ""
    atb: datetime | None = None
    atd: datetime | None = None
    """When it really berthed and sailed, if the planner has said so."""
    bays: bay_work.Bays | None = None
    """What is left in the ship's own bays, if those are known. `left` is then gang time."""

    @property
    def moves(self) -> int:
        if self.bays is None:
            return sum(alongside.not_begun(self.left))
        return bay_work.moves_in(self.bays)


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
    as_split = problem_as_split(grid, grid, schedule.plan, schedule.splits)
    for block in blocks_of(as_split, schedule.plan) if schedule.splits else schedule.blocks:
        done = block.done_by(now, schedule.period_hours)
        left[block.vessel][block.bay] += max(0.0, block.moves - done)
    rows = {call_key(row): row for row in inputs.tables.calls}
    actual = {call: times for call, *times in inputs.freeze.actual} if inputs.freeze else {}
    found = []
    for vessel, (key, call) in enumerate(zip(grid.keys, schedule.plan.calls, strict=True)):
        if key not in rows:
            continue
        eta, visit = rows[key]["eta"], schedule.visits[vessel]
        put_back = isinstance(eta, datetime) and eta != grid.rows[vessel]["eta"]
        too_late = put_back and eta > grid.scale.time(call.berth) and "alongside_m" not in rows[key]
        where = Whereabouts.ALONGSIDE if call.depart > now else Whereabouts.DEPARTED
        if call.berth >= now or too_late:
            where = Whereabouts.NOT_BERTHED
        to_do = tuple(round(moves, 9) for moves in left[vessel])
        atb, atd = (t if t and t <= moment else None for t in actual.get(key, (None, None)))
        split = schedule.split_of(vessel)
        bays = split.bays_left(grid.scale.time(now)) if split else None
        found.append(Standing(key, where, to_do, visit.low_m, visit.quay, atb, atd, bays))
    return found


def berthing(schedule: Schedule, call: CallKey) -> datetime:
    """When it berths by the plan, or did so before Plan start if it was alongside then."""
    vessel = schedule.grid.vessel_index[call]
    row, visit = schedule.grid.rows[vessel], schedule.visits[vessel]
    return (visit.alongside and (row["atb"] or row["berthed"])) or visit.etb


def work_places(schedule: Schedule, call: CallKey) -> list[int]:
    """The places in a standing's `left` at which the ship has or had moves."""
    problem, vessel = schedule.grid.problem, schedule.grid.vessel_index[call]
    planned, corrected = problem.vessels[vessel].bays, problem.past.remaining.get(vessel, ())
    return sorted({at for moves in (planned, corrected) for at, count in enumerate(moves) if count})


def with_total(schedule: Schedule, standing: Standing, total: int) -> Standing:
    """With another number of moves to do. They lie where the ship has or had moves."""
    vessel = schedule.grid.vessel_index[standing.call]
    whole, split = schedule.grid.problem.vessels[vessel].bays, schedule.split_of(vessel)
    # Moves beyond the plan's are taken from those that it thought done.
    done = [max(0.0, moves - left) for moves, left in zip(whole, standing.left, strict=True)]
    share = min(1.0, max(0.0, total - sum(standing.left)) / (sum(done) or 1))
    weights = [left + share * moves for left, moves in zip(standing.left, done, strict=True)]
    left = alongside.scaled(weights, total)
    return replace(standing, left=left, bays=split.bays_left(split.end, total) if split else None)


def with_berthing(
    schedule: Schedule, planned: Standing, atb: datetime | None, moment: datetime
) -> Standing:
    """A ship that berthed later than planned has done that much less of its work by `moment`."""
    vessel = schedule.grid.vessel_index[planned.call]
    visit, done = schedule.visits[vessel], schedule.vessels[vessel].moves - planned.moves
    share = alongside.share_done(visit.etb, atb, min(moment, visit.etd))
    if share < 1 and done > 0 and not visit.alongside:
        planned = with_total(schedule, planned, planned.moves + round(done * (1 - share)))
    return replace(planned, atb=atb)


def clash(schedule: Schedule, state: Sequence[Standing], moment: datetime) -> str:
    """Why the quay cannot stand like this at `moment`. Empty if it can."""
    return next(_clashes(schedule, state, moment), "")


def _clashes(schedule: Schedule, state: Sequence[Standing], moment: datetime) -> Iterator[str]:
    scale = schedule.grid.scale
    for each in (each for each in state if each.where is not Whereabouts.NOT_BERTHED):
        berthed = each.atb or berthing(schedule, each.call)
        if any(time and time > moment for time in (each.atb, each.atd)):
            text = tr("{call} cannot have berthed or sailed after {moment}. Correct its time.")
            yield text.format(call=each.call, moment=formats.moment(moment))
        elif each.atd and each.atd <= berthed:
            yield tr("{call} must have berthed before it sailed. Give both times.").format(
                call=each.call
            )
    moored = {s.call: _hull(schedule, s) for s in state if s.where is Whereabouts.ALONGSIDE}
    for call, hull in moored.items():
        quay = scale.quay(hull.quay) or scale.quays[0]
        as_planned = hull.low == schedule.visits[schedule.grid.vessel_index[call]].low_m
        if hull.high > quay.length_m and not as_planned:
            text = tr("{call} would reach past the end of the quay. Correct where it lies.")
            yield text.format(call=call)
    for (one, here), (other, there) in combinations(moored.items(), 2):
        if here.overlaps(there):
            text = tr("{one} and {other} cannot both lie at {place}. Correct one of them.")
            place = scale.words(here.quay, max(here.low, there.low))
            yield text.format(one=one, other=other, place=place)


def _hull(schedule: Schedule, place: Standing | Stay) -> Hull:
    grid = schedule.grid
    quay = grid.scale.quay(place.quay) or grid.scale.quays[0]
    return Hull(quay.name, place.mark, grid.rows[grid.vessel_index[place.call]]["loa_m"])


def _sections(schedule: Schedule, place: Standing | Stay) -> range:
    return schedule.grid.sections_held(BerthPin(place.call, place.mark, quay=place.quay))


def freeze_at(schedule: Schedule, moment: datetime, state: Sequence[Standing]) -> Freeze:
    """The plan's past before `moment`, corrected to agree with `state`."""
    scale, moment = schedule.grid.scale, on_period(schedule, moment)
    told = {s.call: s for s in state if s.where is not Whereabouts.NOT_BERTHED}
    stays: list[Stay] = []
    unplanned: list[tuple[Stay, Standing]] = []
    jobs = [job for job in schedule.timetable.jobs if job.start < moment]
    for planned, visit in zip(schedule.timetable.stays, schedule.visits, strict=True):
        planned = replace(planned, mark=visit.low_m)
        standing, kept = told.get(planned.call), None
        if standing:
            stay = _as_told(schedule, planned, standing, moment)
            in_place = _sections(schedule, stay).start == _sections(schedule, planned).start
            if in_place and planned.berth <= stay.berth < moment:
                stays.append(kept := stay)
            else:
                unplanned.append((stay, standing))
        jobs = _cut_to(schedule, jobs, planned, kept)
    for stay, standing in unplanned:
        stays = _fitted_in(schedule, stay, stays, scale.up(moment), standing.atb is not None)
        jobs = _cut_to(schedule, jobs, stays[-1], None)
    timetable = replace(schedule.timetable, stays=tuple(stays), jobs=tuple(jobs))
    moored = [s for s in state if s.where is Whereabouts.ALONGSIDE]
    # The plan's gang time for a ship's own bays is kept only while those are as planned.
    gang_time = {(s.call, s.bays): s.left for s in standings(schedule.inputs, schedule, moment)}
    remaining = tuple(
        (s.call, s.left if s.bays is None else gang_time.get((s.call, s.bays), ())) for s in moored
    )
    bays_left = tuple((s.call, s.bays) for s in moored if s.bays is not None)
    actual = tuple((s.call, s.atb, s.atd) for s in told.values() if s.atb or s.atd)
    return Freeze(moment, timetable, remaining, actual, bays_left)


def _as_told(schedule: Schedule, planned: Stay, standing: Standing, moment: datetime) -> Stay:
    """The stay in whole periods of a ship that has berthed by `moment`."""
    scale, berth = schedule.grid.scale, planned.berth
    now = scale.up(moment)
    if standing.atb and not schedule.visits[schedule.grid.vessel_index[planned.call]].alongside:
        berth = scale.time(max(0, min(scale.up(standing.atb), now - 1)))
    if standing.where is Whereabouts.ALONGSIDE:
        depart = max(planned.depart, scale.time(now + 1))
    else:
        left = scale.up(standing.atd or planned.depart)
        depart = scale.time(min(now, max(left, scale.up(berth) + 1)))
    return Stay(planned.call, standing.mark, berth, depart, standing.quay)


def _fitted_in(
    schedule: Schedule, stay: Stay, stays: list[Stay], now: int, time_is_known: bool
) -> list[Stay]:
    """Adds a ship that came early or lies elsewhere. The ships there before it left in time.

    Where nobody has said when it berthed, it did so when its place came free.
    """
    scale, hull = schedule.grid.scale, _hull(schedule, stay)
    there = [s for s in stays if scale.up(s.depart) <= now and hull.overlaps(_hull(schedule, s))]
    free = stay.berth if time_is_known else max([stay.berth, *(s.depart for s in there)])
    berth = min(free, scale.time(now - 1))

    def ending(other: Stay, depart: datetime) -> Stay:
        return replace(other, depart=max(depart, scale.time(scale.up(other.berth) + 1)))

    made_way = (ending(s, min(s.depart, berth)) if s in there else s for s in stays)
    return [*made_way, ending(replace(stay, berth=berth), stay.depart)]


def _cut_to(
    schedule: Schedule, jobs: list[Assignment], stay: Stay, kept: Stay | None
) -> list[Assignment]:
    """Removes the crane work at the place of `stay` and during it, but for that within `kept`."""
    if kept and kept.berth == stay.berth and kept.depart >= stay.depart:
        return jobs
    sections, section, cut = _sections(schedule, stay), schedule.grid.scale.section, []
    for job in jobs:
        if section(job.mark, job.quay) not in sections or job.start >= stay.depart:
            cut.append(job)
        elif kept and job.start >= stay.berth:
            cut.append(
                replace(job, start=max(job.start, kept.berth), end=min(job.end, kept.depart))
            )
        else:
            cut.append(replace(job, end=min(job.end, stay.berth)))
    return [job for job in cut if job.start < job.end]


def frozen(inputs: Inputs, schedule: Schedule, freeze: Freeze) -> Inputs:
    """With the past frozen. Plan start is filled in, or it would drift with the earliest ETA."""
    start = inputs.tables.setting("plan_start") or schedule.grid.scale.start
    tables = inputs.tables.with_cells("settings", 0, plan_start=start)
    berthed = {stay.call: stay for stay in freeze.timetable.stays}
    vessels = []
    for row, estimated in zip(tables.vessels, estimates(tables), strict=True):
        stay = berthed.get(call_key(row))
        if stay and "alongside_m" in row:
            row = alongside.moored(tables, row, stay.mark, stay.quay)
        elif stay:
            row = alongside.arrived_by(row, stay.berth)
        elif call_key(row) in schedule.grid.vessel_index:
            row = alongside.unmoored(row)
        # A better guess, from another ship's true length, must not grow it into its neighbour.
        if stay and "loa_m" in estimated:
            row = row.replace(berthed_loa_m=estimated["loa_m"].value)
        vessels.append(row)
    tables = replace(tables, vessels=tuple(vessels))
    pins = (_as_it_happened(schedule, pin, berthed.get(pin.call), freeze) for pin in inputs.pins)
    return replace(inputs, tables=tables, pins=tuple(filter(None, pins)), freeze=freeze)


def _as_it_happened(schedule: Schedule, pin: Pin, stay: Stay | None, freeze: Freeze) -> Pin | None:
    """What is left of a pin if the ship berthed at another place or time, or has not come."""
    if isinstance(pin, CranePin):
        return pin if pin.start >= (stay.berth if stay else freeze.moment) else None
    if stay and pin.mark not in (None, stay.mark):
        return None
    begins = pin.berth and on_period(schedule, pin.berth)
    if begins and (begins != stay.berth if stay else begins < freeze.moment):
        return None if pin.mark is None else replace(pin, berth=None)
    return pin
