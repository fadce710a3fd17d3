"""Changes to the data that might shorten the plan: one or more for each kind of bottleneck."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import mean

from baqcasp_desktop.terminal.analysis.causes import Cause
from baqcasp_desktop.terminal.analysis.explanation import Explanation, lost_hours, weakest
from baqcasp_desktop.terminal.analysis.scenarios import unused_name
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.crew import CREW_TABLES
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.columns import SETTINGS
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.quays import allowed_names, on_quay, place_names
from baqcasp_desktop.terminal.tables.rows import Row, Tables
from baqcasp_desktop.terminal.tables.services import service_of
from baqcasp_desktop.translation import tr

MORE_TRUCKS = 5
FASTER_BY = 5
"""Moves an hour, for a crane."""
MOST_STOPS = 4
"""Each remedy takes a search, so only the longest maintenance stops are tried."""
WORTH_TRYING = 1.0
"""The hours that travel or handovers must lose for a remedy to be tried."""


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
        *_more_cranes(schedule),
        *_stops_moved(schedule),
        *_faster_cranes(schedule),
        *_quicker_changeovers(schedule, lost_hours(explanations)),
        *_crane_limits_raised(schedule, explanations),
        *_more_quay(schedule, explanations),
        *_any_berth(schedule, explanations),
        *_deeper_channel(schedule),
        *_pins_freed(schedule),
    ]


def _remedy(schedule: Schedule, cause: Cause, title: str, detail: str, tables: Tables) -> Remedy:
    return Remedy(cause, title, detail, replace(schedule.inputs, tables=tables))


def with_own(schedule: Schedule, *keys: str) -> Tables:
    """With an assumed crew written into these tables, so that a remedy changes one thing only."""
    tables = schedule.inputs.tables
    if "cranes" in keys and not tables.cranes:
        # Max cranes is assumed along with the cranes.
        planned = zip(tables.vessels, schedule.grid.tables.vessels, strict=True)
        calls = [row.replace(max_cranes=filled["max_cranes"]) for row, filled in planned]
        tables = tables.with_rows("vessels", calls)
    for key in keys:
        tables = tables.with_rows(key, schedule.grid.tables.rows(key))
    return tables


def _resources(tables: Tables) -> list[str]:
    named = (("cranes", "crane"), ("operators", "operator"), ("berths", "berth"), ("quays", "quay"))
    return [row[key] for table, key in named for row in tables.rows(table)]


def _more_operators(schedule: Schedule) -> Remedy:
    tables = with_own(schedule, "operators")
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
    tables = with_own(schedule, "trucks")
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
    tables, problem = with_own(schedule, *CREW_TABLES), schedule.grid.problem
    work = [0.0] * len(problem.cranes)
    for block in schedule.blocks:
        work[block.crane] += block.end - block.start
    quays = schedule.grid.scale.quays
    for quay in quays:
        own = [c for c, crane in enumerate(problem.cranes) if crane.reach.start in quay.sections]
        if not 0 < len(own) < len(quay.sections):
            continue
        # A twin stands beside the busiest crane, so that it keeps the rail's order and reaches.
        busiest = max(own, key=lambda c: (len(problem.cranes[c].reach) > 1, work[c]))
        rows = list(tables.cranes)
        twin = rows[busiest].replace(crane=unused_name(tr("Extra crane"), _resources(tables)))
        rows.insert(busiest + 1, twin)
        title = tr("One more crane at {quay}") if len(quays) > 1 else tr("One more crane")
        detail = tr("Like {name} and beside it, with the same operators and trucks.")
        title, detail = title.format(quay=quay.name), detail.format(name=rows[busiest]["crane"])
        yield _remedy(schedule, Cause.CRANES, title, detail, tables.with_rows("cranes", rows))


def _faster_cranes(schedule: Schedule) -> Iterator[Remedy]:
    tables = with_own(schedule, "cranes")
    slow = sorted({b.crane for b in schedule.blocks if weakest(schedule, b) == "crane"})
    for crane in slow:
        rate = tables.cranes[crane]["moves_per_hour"] + FASTER_BY
        tables = tables.with_cells("cranes", crane, moves_per_hour=rate)
    if slow:
        detail = tr("{count} more moves an hour for those slower than their operators: {names}.")
        names = ", ".join(tables.cranes[crane]["crane"] for crane in slow)
        detail = detail.format(count=FASTER_BY, names=names)
        yield _remedy(schedule, Cause.CRANES, tr("Faster cranes"), detail, tables)


def _quicker_changeovers(schedule: Schedule, lost: dict[Cause, float]) -> Iterator[Remedy]:
    tables = schedule.inputs.tables
    speed, set_up, handover = map(tables.setting, ("crane_speed", "set_up_min", "handover_min"))
    if lost.get(Cause.TRAVEL, 0) >= WORTH_TRYING:
        faster = speed and min(2 * speed, SETTINGS.column("crane_speed").most)
        quicker = tables.with_cells("settings", 0, crane_speed=faster, set_up_min=set_up / 2)
        detail = tr("Half the time to travel to another bay and set up there.")
        yield _remedy(schedule, Cause.TRAVEL, tr("Quicker crane travel"), detail, quicker)
    if lost.get(Cause.HANDOVER, 0) >= WORTH_TRYING:
        detail = tr("{new:g} min for a change of operator, not {old:g}.")
        detail = detail.format(new=handover / 2, old=handover)
        quicker = tables.with_cells("settings", 0, handover_min=handover / 2)
        yield _remedy(schedule, Cause.HANDOVER, tr("Quicker handovers"), detail, quicker)


def _crane_limits_raised(
    schedule: Schedule, explanations: Sequence[Explanation]
) -> Iterator[Remedy]:
    grid, tables = schedule.grid, schedule.inputs.tables
    limited = [v for v, each in enumerate(explanations) if Cause.MAX_CRANES in each.lost]
    for vessel in limited:
        most = grid.problem.vessels[vessel].max_cranes + 1
        tables = tables.with_cells("vessels", grid.row_numbers[vessel], max_cranes=most)
    if len(limited) == 1:
        ship = grid.problem.vessels[limited[0]]
        title = tr("Allow one more crane on {vessel}").format(vessel=ship.name)
        detail = tr("Max cranes {count}, if the vessel agrees.").format(count=ship.max_cranes + 1)
    else:
        title = tr("Allow one more crane on {count} vessels").format(count=len(limited))
        detail = tr("On each that its Max cranes holds back, if they agree.")
    if limited:
        yield _remedy(schedule, Cause.MAX_CRANES, title, detail, tables)


def _more_quay(schedule: Schedule, explanations: Sequence[Explanation]) -> Iterator[Remedy]:
    grid, tables = schedule.grid, with_own(schedule, "cranes")
    waits = [e.lost.get(Cause.QUAY, 0) + e.lost.get(Cause.GIVING_WAY, 0) for e in explanations]
    if not any(waits):
        return
    vessel = waits.index(max(waits))
    ship = grid.problem.vessels[vessel]
    quay = grid.scale.quay_at(schedule.plan.calls[vessel].section)
    old, more = quay.length_m, round(ship.length * grid.scale.section_m, 6)
    if tables.quays:
        longer = tables.with_cells("quays", grid.scale.quays.index(quay), length_m=old + more)
    else:
        longer = tables.with_cells("settings", 0, quay_m=old + more)
    for index, crane in enumerate(grid.problem.cranes):
        if crane.reach.stop == quay.sections.stop:
            longer = longer.with_cells("cranes", index, to_m=None)
    if berths := on_quay(tables, tables.berths, quay.name):
        last = max(berths, key=lambda row: row["to_m"])
        name = unused_name(tr("Extra berth"), _resources(tables))
        extra = last.replace(berth=name, from_m=old, to_m=old + more)
        longer = longer.with_rows("berths", (*tables.berths, extra))
        if ship.allowed is not None:
            allowed = "; ".join([*allowed_names(tables, grid.rows[vessel]), name])
            longer = longer.with_cells("vessels", grid.row_numbers[vessel], berths_allowed=allowed)
    several = len(grid.scale.quays) > 1
    title = tr("{metres} more quay at {quay}") if several else tr("{metres} more quay")
    title = title.format(metres=formats.metres(more), quay=quay.name)
    detail = tr("Room for {vessel} past the far end, such as a neighbour's berth; same cranes.")
    yield _remedy(schedule, Cause.QUAY, title, detail.format(vessel=ship.name), longer)


def _any_berth(schedule: Schedule, explanations: Sequence[Explanation]) -> Iterator[Remedy]:
    grid, tables = schedule.grid, schedule.inputs.tables
    vessel = max(range(len(grid.rows)), key=lambda v: explanations[v].hours_barred)
    if not explanations[vessel].hours_barred:
        return
    # A blank cell would take the Berths allowed of its service.
    lent = service_of(tables, grid.rows[vessel])["berths_allowed"]
    anywhere = "; ".join(place_names(tables)) if lent else None
    freed = tables.with_cells("vessels", grid.row_numbers[vessel], berths_allowed=anywhere)
    title = tr("Allow {vessel} at any berth").format(vessel=grid.problem.vessels[vessel].name)
    detail = tr("Not only at {berths}.").format(berths=grid.rows[vessel]["berths_allowed"])
    yield _remedy(schedule, Cause.QUAY, title, detail, freed)


def _deeper_channel(schedule: Schedule) -> Iterator[Remedy]:
    tables, problem = schedule.inputs.tables, schedule.grid.problem
    drafts = [
        ship.draft
        for vessel, ship in enumerate(problem.vessels)
        if not problem.passable(vessel)[: schedule.plan.end + 1].all()
    ]
    if not drafts:
        return
    deepest = max(drafts)
    if any(ship.tidal for ship in problem.vessels):
        tables = tables.with_cells("settings", 0, channel_draft_m=deepest)
    if problem.water is not None and (short := deepest - problem.water.min()) > 0:
        depth = tables.setting("channel_depth_m") + math.ceil(10 * short) / 10
        tables = tables.with_cells("settings", 0, channel_depth_m=round(depth, 6))
    detail = tr("A channel that takes {deepest} of draft at any tide.")
    detail = detail.format(deepest=formats.metres(deepest))
    yield _remedy(schedule, Cause.TIDE, tr("No waiting for the tide"), detail, tables)


def _pins_freed(schedule: Schedule) -> Iterator[Remedy]:
    if schedule.inputs.pins:
        detail = tr("Let the optimiser place what was set by hand.")
        yield Remedy(Cause.PIN, tr("Free all pins"), detail, replace(schedule.inputs, pins=()))
