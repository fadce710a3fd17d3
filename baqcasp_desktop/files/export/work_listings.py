"""The plan as working orders: for the cranes, the operators and the trucks."""

from functools import cache

from baqcasp_desktop.files.export.captions import plan_span
from baqcasp_desktop.files.export.listing import Field, Listing, Style, listing
from baqcasp_desktop.terminal.analysis.explanation import weakest
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.work_duties import duties, one_at_a_time
from baqcasp_desktop.terminal.split.account import step_words
from baqcasp_desktop.terminal.tables.columns import ALL_CRANES
from baqcasp_desktop.terminal.tables.rows import is_stop_of
from baqcasp_desktop.translation import tr


def crane_plan(schedule: Schedule) -> Listing:
    grid, resources = schedule.grid, schedule.resources
    scale, (first, last) = grid.scale, plan_span(schedule)
    time = cache(scale.time)
    several = len(scale.quays) > 1
    quays = [quay if several else None for quay in resources.crane_quays]
    links = {"crane": tr("Crane"), "operator": tr("Operator"), "trucks": tr("Trucks")}
    fields = (
        Field(tr("Crane")),
        Field(tr("Starts"), Style.MOMENT),
        Field(tr("Ends"), Style.MOMENT),
        Field(tr("Works on")),
        Field(tr("Bay"), Style.NUMBER, optional=True),
        Field(tr("Step"), optional=True),
        Field(tr("Quay"), optional=True),
        Field(tr("At (m)"), Style.NUMBER),
        Field(tr("To (m)"), Style.NUMBER),
        Field(tr("Operator")),
        Field(tr("Trucks"), Style.NUMBER),
        Field(tr("Travel and set-up (min)"), Style.NUMBER, optional=True),
        Field(tr("Handover (min)"), Style.NUMBER, optional=True),
        Field(tr("Rate (moves/h)"), Style.NUMBER),
        Field(tr("Moves"), Style.NUMBER),
        Field(tr("Rate set by")),
    )
    rows: list[tuple] = []
    for block, spans in schedule.spans.items():
        crane, split = resources.cranes[block.crane], schedule.split_of(block.vessel)
        for span in spans:
            start, end = time(block.start), time(block.end)
            bay, step, moves = None, None, round(block.moves, 2)
            lost = [round(minutes, 2) or None for minutes in (block.travel_min, block.handover_min)]
            if split and span.job:
                # A split allows for travel and handovers between its jobs.
                start = span.job.start if span.start > block.start else start
                end = span.job.end if span.end < block.end else end
                bay, step, lost = span.job.bay, step_words(span.job.step), [None, None]
                moves = split.moves_between(crane, start, end)
            where = bay, step, quays[block.crane], round(span.low_m), round(span.high_m)
            gang = resources.operators[block.operator], block.trucks
            output = block.rate, moves, links[weakest(schedule, block)]
            vessel = schedule.vessels[block.vessel].name
            rows.append((crane, start, end, vessel, *where, *gang, *lost, *output))
    for stop in grid.tables.downtime:
        for name, index in grid.crane_index.items():
            stopped = stop["resource"] == name or is_stop_of(stop, ALL_CRANES)
            if stopped and stop["start"] < last and stop["end"] > first:
                what = name, stop["start"], stop["end"], tr("Out of use")
                rows.append((*what, None, None, quays[index], stop["parked_m"], *[None] * 8))
    rows.sort(key=lambda row: (grid.crane_index[row[0]], scale.periods(row[1])))
    return listing(tr("Crane plan"), fields, rows, changeovers(schedule), grouped=True)


def changeovers(schedule: Schedule) -> list[str]:
    """What travel and handovers take of the cranes' time. Empty if they take none."""
    travel = [block.travel_min for block in schedule.blocks if block.travel_min]
    handover = [block.handover_min for block in schedule.blocks if block.handover_min]
    told = [
        text.format(hours=formats.hours(round(sum(minutes) / 60, 1)), count=len(minutes))
        for text, minutes in (
            (
                tr("Travel and set-up take {hours} of crane time (changes of place: {count})."),
                travel,
            ),
            (tr("Handovers take {hours} of crane time (changes of driver: {count})."), handover),
        )
        if minutes
    ]
    return [*told, tr("The planned moves allow for this time.")] if told else []


def duty_sheets(schedule: Schedule) -> Listing:
    fields = (
        Field(tr("Operator")),
        Field(tr("Starts"), Style.MOMENT),
        Field(tr("Ends"), Style.MOMENT),
        Field(tr("Hours"), Style.NUMBER),
        Field(tr("Duty")),
        Field(tr("Crane")),
        Field(tr("Works on")),
        Field(tr("At")),
    )
    clock = schedule.grid.scale.clock
    span, rows = plan_span(schedule), []
    for who, own in duties(schedule.grid.tables, *span, schedule, schedule.blocks).items():
        for duty in one_at_a_time(own, *span, clock):
            times = duty.start, duty.end, round(clock.hours(duty.start, duty.end), 2)
            rows.append((who, *times, duty.what, duty.crane, duty.vessel, duty.place))
    return listing(tr("Duty sheets"), fields, rows, grouped=True)


def trucks_by_hour(schedule: Schedule) -> Listing:
    resources, scale = schedule.resources, schedule.grid.scale
    used, per_hour = resources.trucks_by_crane.tolist(), round(1 / schedule.period_hours)
    fields = (
        Field(tr("Hour"), Style.MOMENT),
        Field(tr("Pool"), Style.NUMBER),
        Field(tr("In use"), Style.NUMBER),
        Field(tr("Spare"), Style.NUMBER),
        *(Field(crane, Style.NUMBER) for crane in resources.cranes),
    )
    rows = []
    first = scale.down(plan_span(schedule)[0]) // per_hour * per_hour
    for start in range(first, len(used), per_hour):
        peak = max(range(start, min(start + per_hour, len(used))), key=lambda t: sum(used[t]))
        pool, busy = int(resources.truck_usage.available[peak]), sum(used[peak])
        rows.append((scale.time(start), pool, busy, pool - busy, *(n or None for n in used[peak])))
    notes = [tr("Each hour shows its busiest period.")] if per_hour > 1 else []
    return listing(tr("Trucks by hour"), fields, rows, notes)
