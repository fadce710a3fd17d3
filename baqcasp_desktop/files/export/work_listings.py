"""The plan as working orders: for the cranes, the operators and the trucks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from functools import cache
from itertools import groupby
from typing import NamedTuple

from baqcasp_desktop.files.export.captions import plan_span
from baqcasp_desktop.files.export.listing import Field, Listing, Style, listing
from baqcasp_desktop.terminal.analysis.explanation import weakest
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Block, Schedule
from baqcasp_desktop.terminal.tables import roster
from baqcasp_desktop.translation import tr

HOUR = timedelta(hours=1)


def crane_plan(schedule: Schedule) -> Listing:
    grid, problem = schedule.grid, schedule.grid.problem
    scale, (first, last) = grid.scale, plan_span(schedule)
    times = [scale.time(period) for period in range(schedule.plan.end + 1)]
    marks = [scale.mark(section) for section in range(scale.sections)]
    several = len(scale.quays) > 1
    quays = [scale.quay_at(crane.reach.start).name if several else None for crane in problem.cranes]
    links = {"crane": tr("Crane"), "operator": tr("Operator"), "trucks": tr("Trucks")}
    fields = (
        Field(tr("Crane")),
        Field(tr("Starts"), Style.MOMENT),
        Field(tr("Ends"), Style.MOMENT),
        Field(tr("Works on")),
        Field(tr("Bay"), Style.NUMBER),
        Field(tr("Quay"), optional=True),
        Field(tr("At (m)"), Style.NUMBER),
        Field(tr("Operator")),
        Field(tr("Trucks"), Style.NUMBER),
        Field(tr("Travel and set-up (min)"), Style.NUMBER, optional=True),
        Field(tr("Handover (min)"), Style.NUMBER, optional=True),
        Field(tr("Rate (moves/h)"), Style.NUMBER),
        Field(tr("Moves"), Style.NUMBER),
        Field(tr("Rate set by")),
    )
    rows: list[tuple] = [
        (
            problem.cranes[block.crane].name,
            times[block.start],
            times[block.end],
            problem.vessels[block.vessel].name,
            block.bay + 1,
            quays[block.crane],
            marks[block.section],
            problem.operators[block.operator].name,
            block.trucks,
            round(block.travel_min, 2) or None,
            round(block.handover_min, 2) or None,
            block.rate,
            round(block.moves, 2),
            links[weakest(schedule, block)],
        )
        for block in schedule.blocks
    ]
    for stop in grid.tables.downtime:
        crane = grid.crane_index.get(stop["resource"])
        if crane is not None and stop["start"] < last and stop["end"] > first:
            what = stop["resource"], stop["start"], stop["end"], tr("Out of use")
            rows.append((*what, None, quays[crane], stop["parked_m"], *[None] * 7))
    rows.sort(key=lambda row: (grid.crane_index[row[0]], row[1]))
    notes = [tr("Bays count from the vessel's end at the low metre mark."), *changeovers(schedule)]
    return listing(tr("Crane plan"), fields, rows, notes, grouped=True)


def changeovers(schedule: Schedule) -> list[str]:
    """What travel and handovers take of the cranes' time. Empty if they take none."""
    travel = [block.travel_min for block in schedule.blocks if block.travel_min]
    handover = [block.handover_min for block in schedule.blocks if block.handover_min]
    told = [
        text.format(hours=formats.hours(round(sum(minutes) / 60, 1)), count=len(minutes))
        for text, minutes in (
            (tr("Travel and set-up take {hours} of crane time (changes of bay: {count})."), travel),
            (tr("Handovers take {hours} of crane time (changes of driver: {count})."), handover),
        )
        if minutes
    ]
    return [*told, tr("The moves allow for that.")] if told else []


class Duty(NamedTuple):
    what: str
    crane: str | None = None
    vessel: str | None = None
    bay: int | None = None


Spell = tuple[datetime, datetime, Duty]


def duties(
    schedule: Schedule, blocks: Iterable[Block], first: datetime, last: datetime
) -> dict[str, list[Spell]]:
    """By operator: what each does from `first` to `last`, given the blocks of that time."""
    grid, problem = schedule.grid, schedule.grid.problem
    time, shifts = cache(grid.scale.time), list(roster.shifts(grid.tables, first, last))
    waiting, resting, absent = Duty(tr("Stand by")), Duty(tr("Break")), Duty(tr("Absent"))
    # Later layers cover earlier ones.
    layers: dict[str, list[Spell]] = defaultdict(list)
    for shift in shifts:
        layers[shift.operator].append((shift.start, shift.end, waiting))
    for shift in shifts:
        own = layers[shift.operator]
        own += [(start, end, resting) for start, end in shift.breaks]
        own += [
            (max(stop["start"], shift.start), min(stop["end"], shift.end), absent)
            for stop in grid.tables.downtime
            if stop["resource"] == shift.operator
        ]
    working = tr("Work")
    for block in blocks:
        crane, vessel = problem.cranes[block.crane].name, problem.vessels[block.vessel].name
        layers[problem.operators[block.operator].name].append(
            (time(block.start), time(block.end), Duty(working, crane, vessel, block.bay + 1))
        )
    return {who.name: list(_flattened(layers[who.name], first, last)) for who in problem.operators}


def duty_sheets(schedule: Schedule) -> Listing:
    fields = (
        Field(tr("Operator")),
        Field(tr("Starts"), Style.MOMENT),
        Field(tr("Ends"), Style.MOMENT),
        Field(tr("Hours"), Style.NUMBER),
        Field(tr("Duty")),
        Field(tr("Crane")),
        Field(tr("Works on")),
        Field(tr("Bay"), Style.NUMBER),
    )
    rows = [
        (who, start, end, round((end - start) / HOUR, 2), *duty)
        for who, spells in duties(schedule, schedule.blocks, *plan_span(schedule)).items()
        for start, end, duty in spells
    ]
    return listing(tr("Duty sheets"), fields, rows, grouped=True)


def _flattened(layers: list[Spell], first: datetime, last: datetime) -> Iterator[Spell]:
    """The uppermost duty at each moment from `first` to `last`, as unbroken spans."""
    clipped = [(max(start, first), min(end, last), duty) for start, end, duty in layers]
    clipped = [layer for layer in clipped if layer[0] < layer[1]]
    cuts = sorted({moment for start, end, _ in clipped for moment in (start, end)})
    index = {moment: i for i, moment in enumerate(cuts)}
    top: list[Duty | None] = [None] * len(cuts)
    for start, end, duty in clipped:
        top[index[start] : index[end]] = [duty] * (index[end] - index[start])
    at = 0
    for seen, pieces in groupby(top):
        count = len(list(pieces))
        if seen:
            yield cuts[at], cuts[at + count], seen
        at += count


def trucks_by_period(schedule: Schedule) -> list[list[int]]:
    """By period, then crane."""
    used = [[0] * len(schedule.grid.problem.cranes) for _ in range(schedule.plan.end)]
    for task in schedule.plan.work:
        used[task.period][task.crane] += task.trucks
    return used


def trucks_by_hour(schedule: Schedule) -> Listing:
    problem, scale, used = schedule.grid.problem, schedule.grid.scale, trucks_by_period(schedule)
    per_hour = round(1 / problem.period_hours)
    fields = (
        Field(tr("Hour"), Style.MOMENT),
        Field(tr("Pool"), Style.NUMBER),
        Field(tr("In use"), Style.NUMBER),
        Field(tr("Spare"), Style.NUMBER),
        *(Field(crane.name, Style.NUMBER) for crane in problem.cranes),
    )
    rows = []
    first = scale.down(plan_span(schedule)[0]) // per_hour * per_hour
    for start in range(first, len(used), per_hour):
        peak = max(range(start, min(start + per_hour, len(used))), key=lambda t: sum(used[t]))
        pool, busy = int(problem.trucks[peak]), sum(used[peak])
        rows.append((scale.time(start), pool, busy, pool - busy, *(n or None for n in used[peak])))
    notes = [tr("Each hour shows its busiest period.")] if per_hour > 1 else []
    return listing(tr("Trucks by hour"), fields, rows, notes)
