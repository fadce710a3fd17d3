"""Changes to the data that might shorten the plan: one or more for each kind of bottleneck."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import mean

from baqcasp_desktop.terminal.analysis.causes import Cause
from baqcasp_desktop.terminal.analysis.explanation import Explanation, weakest
from baqcasp_desktop.terminal.analysis.scenarios import unused_name
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.crew import CREW_TABLES
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Row, Tables
from solver.wording import tr

MORE_TRUCKS = 5
FASTER_BY = 5
"""Moves an hour, for a crane."""
MOST_STOPS = 4
"""Each remedy takes a search, so only the longest maintenance stops are tried."""


@dataclass(frozen=True)
class Remedy:
    cause: Cause
    """The bottleneck that it eases."""
    title: str
    detail: str
    inputs: Inputs


def remedies(schedule: Schedule, explanations: Sequence[Explanation]) -> list[Remedy]:
    """Operators and trucks are always tried; the others where the plan gives them a chance."""
    return [
        _more_operators(schedule),
        _more_trucks(schedule),
        *_stops_moved(schedule),
        *_more_cranes(schedule),
        *_faster_cranes(schedule),
        *_crane_limits_raised(schedule, explanations),
        *_more_quay(schedule, explanations),
        *_deeper_channel(schedule),
        *_pins_freed(schedule),
    ]


def _remedy(schedule: Schedule, cause: Cause, title: str, detail: str, tables: Tables) -> Remedy:
    return Remedy(cause, title, detail, replace(schedule.inputs, tables=tables))


def _with_own(schedule: Schedule, *keys: str) -> Tables:
    """With an assumed crew written into these tables, so that a remedy changes one thing only."""
    tables = schedule.inputs.tables
    for key in keys:
        tables = tables.with_rows(key, schedule.grid.tables.rows(key))
    return tables


def _resources(tables: Tables) -> list[str]:
    named = (("cranes", "crane"), ("operators", "operator"), ("berths", "berth"))
    return [row[key] for table, key in named for row in tables.rows(table)]


def _more_operators(schedule: Schedule) -> Remedy:
    tables = _with_own(schedule, "operators")
    crews = defaultdict(list)
    for row in tables.operators:
        crews[row["shift_start"], row["shift_end"]].append(row["moves_per_hour"])
    rows, taken = list(tables.operators), _resources(tables)
    for (start, end), rates in crews.items():
        taken.append(name := unused_name(tr("Extra operator"), taken))
        rate = round(mean(rates), 1)
        rows.append(Row(operator=name, moves_per_hour=rate, shift_start=start, shift_end=end))
    title, detail = tr("One more operator on each shift"), tr("At the average rate of that shift.")
    return _remedy(schedule, Cause.OPERATORS, title, detail, tables.with_rows("operators", rows))


def _more_trucks(schedule: Schedule) -> Remedy:
    tables = _with_own(schedule, "trucks")
    # A span without trucks is a stoppage, and stays one.
    rows = [
        r.replace(trucks=r["trucks"] + MORE_TRUCKS) if r["trucks"] else r for r in tables.trucks
    ]
    title, detail = tr("Five more trucks"), tr("Whenever the pool is at work.")
    return _remedy(schedule, Cause.TRUCKS, title, detail, tables.with_rows("trucks", rows))


def _stops_moved(schedule: Schedule) -> Iterator[Remedy]:
    grid, tables = schedule.grid, schedule.inputs.tables
    now, end = grid.scale.time(grid.problem.past.now), grid.scale.time(schedule.plan.end)
    stops = [
        (index, row)
        for index, row in enumerate(tables.downtime)
        if row["resource"] not in grid.operator_index and now <= row["start"] < end
    ]
    stops.sort(key=lambda stop: stop[1]["start"] - min(stop[1]["end"], end))
    for index, row in stops[:MOST_STOPS]:
        cause = Cause.CRANES if row["resource"] in grid.crane_index else Cause.CLOSURE
        title = tr("Move the stop of {name}").format(name=row["resource"])
        detail = tr("From {old} to {new}, after the last departure.").format(
            old=formats.moment(row["start"]), new=formats.moment(end)
        )
        moved = tables.with_cells(
            "downtime", index, start=end, end=end + (row["end"] - row["start"])
        )
        yield _remedy(schedule, cause, title, detail, moved)


def _more_cranes(schedule: Schedule) -> Iterator[Remedy]:
    tables, problem = _with_own(schedule, *CREW_TABLES), schedule.grid.problem
    if len(problem.cranes) >= problem.sections:
        return
    # A twin stands beside the busiest crane, so that it keeps the rail's order and reaches.
    work = [0.0] * len(problem.cranes)
    for block in schedule.blocks:
        work[block.crane] += block.end - block.start
    busiest = max(range(len(work)), key=lambda c: (len(problem.cranes[c].reach) > 1, work[c]))
    rows = list(tables.cranes)
    twin = rows[busiest].replace(crane=unused_name(tr("Extra crane"), _resources(tables)))
    rows.insert(busiest + 1, twin)
    detail = tr("Like {name} and beside it, with the same operators and trucks.")
    detail = detail.format(name=rows[busiest]["crane"])
    cranes = tables.with_rows("cranes", rows)
    yield _remedy(schedule, Cause.CRANES, tr("One more crane"), detail, cranes)


def _faster_cranes(schedule: Schedule) -> Iterator[Remedy]:
    tables = schedule.inputs.tables
    slow = sorted({b.crane for b in schedule.blocks if weakest(schedule, b) == "crane"})
    for crane in slow:
        rate = tables.cranes[crane]["moves_per_hour"] + FASTER_BY
        tables = tables.with_cells("cranes", crane, moves_per_hour=rate)
    if slow:
        detail = tr("{count} more moves an hour for those slower than their operators: {names}.")
        names = ", ".join(tables.cranes[crane]["crane"] for crane in slow)
        detail = detail.format(count=FASTER_BY, names=names)
        yield _remedy(schedule, Cause.CRANES, tr("Faster cranes"), detail, tables)


def _crane_limits_raised(
    schedule: Schedule, explanations: Sequence[Explanation]
) -> Iterator[Remedy]:
    grid, tables = schedule.grid, schedule.inputs.tables
    vessel = max(range(len(grid.rows)), key=lambda v: explanations[v].lost.get(Cause.MAX_CRANES, 0))
    if Cause.MAX_CRANES in explanations[vessel].lost:
        ship, row = grid.problem.vessels[vessel], grid.row_numbers[vessel]
        title = tr("Allow one more crane on {vessel}").format(vessel=ship.name)
        detail = tr("Max cranes {count}, if the vessel agrees.").format(count=ship.max_cranes + 1)
        raised = tables.with_cells("vessels", row, max_cranes=ship.max_cranes + 1)
        yield _remedy(schedule, Cause.MAX_CRANES, title, detail, raised)


def _more_quay(schedule: Schedule, explanations: Sequence[Explanation]) -> Iterator[Remedy]:
    grid, tables = schedule.grid, _with_own(schedule, "cranes")
    waits = [e.lost.get(Cause.QUAY, 0) + e.lost.get(Cause.GIVING_WAY, 0) for e in explanations]
    if not any(waits):
        return
    ship = grid.problem.vessels[waits.index(max(waits))]
    old, more = tables.setting("quay_m"), grid.scale.mark(len(ship.bays))
    longer = tables.with_cells("settings", 0, quay_m=old + more)
    for index, crane in enumerate(grid.problem.cranes):
        if crane.reach.stop == grid.problem.sections:
            longer = longer.with_cells("cranes", index, to_m=None)
    if tables.berths:
        last = max(tables.berths, key=lambda row: row["to_m"])
        name = unused_name(tr("Extra berth"), _resources(tables))
        extra = last.replace(berth=name, from_m=old, to_m=old + more)
        longer = longer.with_rows("berths", (*tables.berths, extra))
    title = tr("{metres} more quay").format(metres=formats.metres(more))
    detail = tr("Room for {vessel} past the far end, such as a neighbour's berth; same cranes.")
    yield _remedy(schedule, Cause.QUAY, title, detail.format(vessel=ship.name), longer)


def _deeper_channel(schedule: Schedule) -> Iterator[Remedy]:
    tables = schedule.inputs.tables
    if drafts := [ship.draft for ship in schedule.grid.problem.vessels if ship.tidal]:
        detail = tr("A channel for {deepest} of draft, or no vessel deeper than {now}.").format(
            deepest=formats.metres(max(drafts)),
            now=formats.metres(tables.setting("channel_draft_m")),
        )
        deeper = tables.with_cells("settings", 0, channel_draft_m=max(drafts))
        yield _remedy(schedule, Cause.TIDE, tr("No waiting for the tide"), detail, deeper)


def _pins_freed(schedule: Schedule) -> Iterator[Remedy]:
    if schedule.inputs.pins:
        detail = tr("Let the optimiser place what was set by hand.")
        yield Remedy(Cause.PIN, tr("Free all pins"), detail, replace(schedule.inputs, pins=()))
