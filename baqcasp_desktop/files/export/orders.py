"""The plan as working orders: for the berths, the cranes, the operators and the trucks."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import groupby
from typing import NamedTuple

from baqcasp_desktop.files.export.listing import Field, Listing, Style, Value, listing, shown
from baqcasp_desktop.files.export.particulars import figure
from baqcasp_desktop.terminal.analysis.explanation import weakest
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.notice import assumptions
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables import roster
from solver.wording import tr

HOUR = timedelta(hours=1)


def terminal_name(schedule: Schedule) -> str:
    return schedule.inputs.tables.setting("name") or tr("Container terminal")


def plan_span(schedule: Schedule) -> tuple[datetime, datetime]:
    """From the first arrival to the last departure."""
    problem, plan, time = schedule.grid.problem, schedule.plan, schedule.grid.scale.time
    first = min(min(s.arrival for s in problem.vessels), min(call.berth for call in plan.calls))
    return time(first), time(plan.end)


def span_text(start: datetime, end: datetime) -> str:
    """As `Mon 11 Jan 2027, 06:00 to 14:00`; the end has its day if that is another."""
    return tr("{day}, {start:%H:%M} to {end}").format(
        day=f"{start:%a} {start.day} {start:%b %Y}",
        start=start,
        end=f"{end:%H:%M}" if end.date() == start.date() else formats.moment(end),
    )


def subtitle(schedule: Schedule) -> str:
    return f"{terminal_name(schedule)} · {span_text(*plan_span(schedule))}"


def assumed(schedule: Schedule) -> list[str]:
    """What the plan rests on that nobody gave. Empty if there is nothing."""
    marked = [tr("≈ marks an estimate.")] if any(schedule.grid.estimates) else []
    return [*assumptions(schedule.inputs.tables), *marked]


def in_berthing_order(schedule: Schedule) -> list[int]:
    calls = schedule.plan.calls
    return sorted(range(len(calls)), key=lambda v: (calls[v].berth, calls[v].section))


def marks(schedule: Schedule, vessel: int) -> tuple[float, float]:
    grid, first = schedule.grid, schedule.plan.calls[vessel].section
    return grid.scale.mark(first), grid.scale.mark(first + len(grid.problem.vessels[vessel].bays))


def berth_plan(schedule: Schedule, narrow: bool = False) -> Listing:
    """`narrow` is for paper, where other tables have the side and the hours in port."""
    grid, problem = schedule.grid, schedule.grid.problem
    cranes = defaultdict(list)
    for block in schedule.blocks:
        cranes[block.vessel].append(block.crane)
    fields = (
        Field(tr("Vessel")),
        Field(tr("Voyage"), optional=True),
        Field(tr("Berth"), optional=True),
        Field(tr("Side"), optional=True),
        Field(tr("LOA (m)"), Style.NUMBER, optional=True),
        Field(tr("From (m)"), Style.NUMBER),
        Field(tr("To (m)"), Style.NUMBER),
        Field(tr("Arrives"), Style.MOMENT),
        Field(tr("Berths"), Style.MOMENT),
        Field(tr("Departs"), Style.MOMENT),
        Field(tr("Waiting (h)"), Style.NUMBER),
        Field(tr("In port (h)"), Style.NUMBER, optional=True),
        Field(tr("Moves"), Style.NUMBER),
        Field(tr("Stay (h)"), Style.NUMBER, optional=True),
        Field(tr("Requested"), Style.MOMENT, optional=True),
        Field(tr("Late (h)"), Style.NUMBER, optional=True),
        Field(tr("Cranes"), Style.PROSE),
    )
    rows: list[tuple[Value, ...]] = []
    # The metres say how long a vessel is, but not whether that is known.
    lengths = any("loa_m" in found for found in grid.estimates)
    for vessel in in_berthing_order(schedule):
        row, ship, call = grid.rows[vessel], problem.vessels[vessel], schedule.plan.calls[vessel]
        low, high = marks(schedule, vessel)
        berths = [b["berth"] for b in grid.tables.berths if b["from_m"] < high and b["to_m"] > low]
        depart, asked = grid.scale.time(call.depart), row["requested_departure"]
        rows.append(
            (
                row["vessel"],
                row["voyage"],
                ", ".join(berths),
                None if narrow else shown(row["side"]),
                figure(schedule, vessel, "loa_m") if lengths else None,
                low,
                high,
                row["eta"] if ship.alongside is None else tr("alongside"),
                grid.scale.time(call.berth),
                depart,
                max(0, call.berth - ship.arrival) * problem.period_hours,
                None if narrow else (call.depart - ship.arrival) * problem.period_hours,
                figure(schedule, vessel, "moves") or (None if ship.stay else 0),
                figure(schedule, vessel, "stay_h"),
                asked,
                round((depart - asked) / HOUR, 2) if asked and depart > asked else None,
                _crane_names(schedule, cranes[vessel], narrow) or tr("none"),
            )
        )
    notes = []
    if aside := [str(row["vessel"]) for row in grid.tables.vessels if row not in grid.rows]:
        notes.append(
            tr("Not planned, as the ETA is to be advised: {calls}.").format(calls=", ".join(aside))
        )
    return listing(tr("Berth plan"), fields, rows, notes)


def _crane_names(schedule: Schedule, cranes: list[int], as_ranges: bool) -> str:
    """A range, as `QC1–QC5`, is of three or more neighbours on the rail."""
    names = [crane.name for crane in schedule.grid.problem.cranes]
    if not as_ranges:
        return ", ".join(names[crane] for crane in dict.fromkeys(cranes))
    parts = []
    for _, neighbours in groupby(enumerate(sorted(set(cranes))), lambda pair: pair[1] - pair[0]):
        run = [names[crane] for _, crane in neighbours]
        parts += [f"{run[0]}–{run[-1]}"] if len(run) > 2 else run
    return ", ".join(parts)


def crane_plan(schedule: Schedule) -> Listing:
    grid, problem = schedule.grid, schedule.grid.problem
    time, (first, last) = grid.scale.time, plan_span(schedule)
    links = {"crane": tr("Crane"), "operator": tr("Operator"), "trucks": tr("Trucks")}
    fields = (
        Field(tr("Crane")),
        Field(tr("Starts"), Style.MOMENT),
        Field(tr("Ends"), Style.MOMENT),
        Field(tr("Works on")),
        Field(tr("Bay"), Style.NUMBER),
        Field(tr("At (m)"), Style.NUMBER),
        Field(tr("Operator")),
        Field(tr("Trucks"), Style.NUMBER),
        Field(tr("Rate (moves/h)"), Style.NUMBER),
        Field(tr("Moves"), Style.NUMBER),
        Field(tr("Rate set by")),
    )
    rows: list[tuple] = [
        (
            problem.cranes[block.crane].name,
            time(block.start),
            time(block.end),
            problem.vessels[block.vessel].name,
            block.bay + 1,
            grid.scale.mark(block.section),
            problem.operators[block.operator].name,
            block.trucks,
            block.rate,
            round(block.moves, 2),
            links[weakest(schedule, block)],
        )
        for block in schedule.blocks
    ]
    rows += [
        (s["resource"], s["start"], s["end"], tr("Out of use"), None, s["parked_m"], *[None] * 5)
        for s in grid.tables.downtime
        if s["resource"] in grid.crane_index and s["start"] < last and s["end"] > first
    ]
    rows.sort(key=lambda row: (grid.crane_index[row[0]], row[1]))
    notes = [tr("Bays count from the vessel's end at the low metre mark.")]
    return listing(tr("Crane plan"), fields, rows, notes, grouped=True)


class _Duty(NamedTuple):
    what: str
    crane: str | None = None
    vessel: str | None = None
    bay: int | None = None


def duty_sheets(schedule: Schedule) -> Listing:
    grid, problem = schedule.grid, schedule.grid.problem
    time, (first, last) = grid.scale.time, plan_span(schedule)
    shifts = list(roster.shifts(grid.tables, first, last))
    # Later layers cover earlier ones.
    layers: dict[str, list[tuple[datetime, datetime, _Duty]]] = defaultdict(list)
    for shift in shifts:
        layers[shift.operator].append((shift.start, shift.end, _Duty(tr("Stand by"))))
    for shift in shifts:
        own = layers[shift.operator]
        own += [(start, end, _Duty(tr("Break"))) for start, end in shift.breaks]
        own += [
            (max(stop["start"], shift.start), min(stop["end"], shift.end), _Duty(tr("Absent")))
            for stop in grid.tables.downtime
            if stop["resource"] == shift.operator
        ]
    for block in schedule.blocks:
        crane, vessel = problem.cranes[block.crane].name, problem.vessels[block.vessel].name
        layers[problem.operators[block.operator].name].append(
            (time(block.start), time(block.end), _Duty(tr("Work"), crane, vessel, block.bay + 1))
        )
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
        (who.name, start, end, round((end - start) / HOUR, 2), *duty)
        for who in problem.operators
        for start, end, duty in _flattened(layers[who.name], first, last)
    ]
    return listing(tr("Duty sheets"), fields, rows, grouped=True)


def _flattened(
    layers: list[tuple[datetime, datetime, _Duty]], first: datetime, last: datetime
) -> Iterator[tuple[datetime, datetime, _Duty]]:
    """The uppermost duty at each moment from `first` to `last`, as unbroken spans."""
    clipped = [(max(start, first), min(end, last), duty) for start, end, duty in layers]
    clipped = [layer for layer in clipped if layer[0] < layer[1]]
    cuts = sorted({moment for start, end, _ in clipped for moment in (start, end)})
    index = {moment: i for i, moment in enumerate(cuts)}
    top: list[_Duty | None] = [None] * len(cuts)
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
