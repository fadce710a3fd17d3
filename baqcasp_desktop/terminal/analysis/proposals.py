"""Changes to the data that might shorten the plan, each aimed at one cause of lost time."""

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
from baqcasp_desktop.terminal.tables.columns import ALL_CRANES, CHANNEL, SETTINGS
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.quays import allowed_names, on_quay, place_names
from baqcasp_desktop.terminal.tables.rows import Row, Tables, is_stop_of
from baqcasp_desktop.terminal.tables.services import service_of
from baqcasp_desktop.translation import tr

MORE_TRUCKS = 5
FASTER_BY = 5
"""Moves an hour, for a crane."""
MOST_OF_A_KIND = 3
"""Each proposal takes a search, so only so many stops or vessels are tried one by one."""
WORTH_TRYING = 1.0
"""The hours that a cause must lose before a proposal against it is tried."""


@dataclass(frozen=True)
class Proposal:
    cause: Cause
    title: str
    """What is changed. It begins a sentence, as in "Five more trucks would save 3 h"."""
    detail: str
    inputs: Inputs
    this_week: bool = True
    """Whether it can be arranged within days, without new equipment or building."""


def proposals(schedule: Schedule, explanations: Sequence[Explanation]) -> list[Proposal]:
    lost = {cause for cause, hours in lost_hours(explanations).items() if hours >= WORTH_TRYING}
    this_week = [
        *_more_labour(schedule),
        *_stops_moved(schedule),
        *_crane_limits_raised(schedule, explanations),
        *_any_berth(schedule, explanations),
        *_without_hours_after_cargo(schedule),
        *_another_pilot(schedule, lost),
        *_quicker_handovers(schedule, lost),
        *_own_limits_lifted(schedule),
    ]
    later = [
        *_more_cranes(schedule),
        *_faster_cranes(schedule),
        *_quicker_travel(schedule, lost),
        *_more_quay(schedule, explanations),
        *_deeper_channel(schedule),
    ]
    return [*this_week, *(replace(each, this_week=False) for each in later)]


def _proposal(
    schedule: Schedule, cause: Cause, title: str, detail: str, tables: Tables
) -> Proposal:
    return Proposal(cause, title, detail, replace(schedule.inputs, tables=tables))


def _written_out(schedule: Schedule, *keys: str) -> Tables:
    """With the assumed rows of these tables written in, so that they can be changed."""
    tables = schedule.inputs.tables
    for key in keys:
        tables = tables.with_rows(key, schedule.grid.tables.rows(key))
    return tables


def _resources(tables: Tables) -> list[str]:
    named = (("cranes", "crane"), ("operators", "operator"), ("berths", "berth"), ("quays", "quay"))
    return [row[key] for table, key in named for row in tables.rows(table)]


def _with_more_operators(tables: Tables) -> Tables:
    crews = defaultdict(list)
    for row in tables.operators:
        crews[row["shift_start"], row["shift_end"]].append(row["moves_per_hour"])
    rows, taken = list(tables.operators), _resources(tables)
    for (start, end), rates in crews.items():
        taken.append(name := unused_name(tr("Extra operator"), taken))
        rate = round(mean(rates), 1)
        rows.append(Row(operator=name, moves_per_hour=rate, shift_start=start, shift_end=end))
    return tables.with_rows("operators", rows)


def _with_more_trucks(tables: Tables) -> Tables:
    # A span without trucks is a stoppage, and stays one.
    rows = [
        r.replace(trucks=r["trucks"] + MORE_TRUCKS) if r["trucks"] else r for r in tables.trucks
    ]
    return tables.with_rows("trucks", rows)


def _more_labour(schedule: Schedule) -> Iterator[Proposal]:
    tables = _written_out(schedule, "operators", "trucks")
    operators, trucks = _with_more_operators(tables), _with_more_trucks(tables)
    title, detail = tr("One more operator on each shift"), tr("At the average rate of that shift.")
    yield _proposal(schedule, Cause.OPERATORS, title, detail, operators)
    title, detail = tr("Five more trucks"), tr("Whenever the trucks are at work.")
    yield _proposal(schedule, Cause.TRUCKS, title, detail, trucks)
    title, detail = tr("One more gang on each shift"), tr("One more operator and five more trucks.")
    yield _proposal(schedule, Cause.GANGS, title, detail, _with_more_trucks(operators))


def _stops_moved(schedule: Schedule) -> Iterator[Proposal]:
    grid, tables = schedule.grid, schedule.inputs.tables
    now, end = grid.scale.time(grid.problem.past.now), grid.scale.time(schedule.plan.end)
    stops = [
        (index, row)
        for index, row in enumerate(tables.downtime)
        if row["resource"] not in grid.operator_index and now <= row["start"] < end
        # Nobody can move the weather.
        if not (is_stop_of(row, ALL_CRANES) or is_stop_of(row, CHANNEL))
    ]
    stops.sort(key=lambda stop: stop[1]["start"] - min(stop[1]["end"], end))
    for index, row in stops[:MOST_OF_A_KIND]:
        cause = Cause.CRANES if row["resource"] in grid.crane_index else Cause.CLOSURE
        title = tr("Putting off the stop of {name}").format(name=row["resource"])
        detail = tr("From {old} to {new}, after the last departure.").format(
            old=formats.moment(row["start"]), new=formats.moment(end)
        )
        moved = tables.with_cells(
            "downtime", index, start=end, end=end + (row["end"] - row["start"])
        )
        yield _proposal(schedule, cause, title, detail, moved)


def _more_cranes(schedule: Schedule) -> Iterator[Proposal]:
    tables, problem = _written_out(schedule, *CREW_TABLES), schedule.grid.problem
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
        title = tr("An extra quay crane at {quay}") if len(quays) > 1 else tr("An extra quay crane")
        detail = tr("Like {name} and beside it, with one more gang on each shift.")
        title, detail = title.format(quay=quay.name), detail.format(name=rows[busiest]["crane"])
        more = _with_more_trucks(_with_more_operators(tables.with_rows("cranes", rows)))
        yield _proposal(schedule, Cause.CRANES, title, detail, more)


def _faster_cranes(schedule: Schedule) -> Iterator[Proposal]:
    tables = _written_out(schedule, *CREW_TABLES)
    slow = sorted({b.crane for b in schedule.blocks if weakest(schedule, b) == "crane"})
    for crane in slow:
        rate = tables.cranes[crane]["moves_per_hour"] + FASTER_BY
        tables = tables.with_cells("cranes", crane, moves_per_hour=rate)
    if slow:
        detail = tr("{count} more moves an hour for those slower than their operators: {names}.")
        names = ", ".join(tables.cranes[crane]["crane"] for crane in slow)
        detail = detail.format(count=FASTER_BY, names=names)
        yield _proposal(schedule, Cause.CRANES, tr("Faster cranes"), detail, tables)


def _quicker_travel(schedule: Schedule, lost: set[Cause]) -> Iterator[Proposal]:
    if Cause.TRAVEL in lost:
        tables = schedule.inputs.tables
        speed, set_up = tables.setting("crane_speed"), tables.setting("set_up_min")
        if speed:
            faster = min(2 * speed, SETTINGS.column("crane_speed").most)
            tables = tables.with_cells("settings", 0, crane_speed=faster)
        tables = tables.with_cells("settings", 0, set_up_min=set_up / 2)
        detail = tr("Half the time to travel along the ship and set up again.")
        yield _proposal(schedule, Cause.TRAVEL, tr("Quicker crane travel"), detail, tables)


def _quicker_handovers(schedule: Schedule, lost: set[Cause]) -> Iterator[Proposal]:
    if Cause.HANDOVER in lost:
        old = schedule.inputs.tables.setting("handover_min")
        tables = schedule.inputs.tables.with_cells("settings", 0, handover_min=old / 2)
        detail = tr("{new:g} min for a change of operator, not {old:g}.")
        detail = detail.format(new=old / 2, old=old)
        yield _proposal(schedule, Cause.HANDOVER, tr("Quicker handovers"), detail, tables)


def _another_pilot(schedule: Schedule, lost: set[Cause]) -> Iterator[Proposal]:
    if Cause.PILOTS in lost:
        count = schedule.inputs.tables.setting("pilots") + 1
        tables = schedule.inputs.tables.with_cells("settings", 0, pilots=count)
        detail = tr("So that {count} vessels can move at once.").format(count=count)
        yield _proposal(schedule, Cause.PILOTS, tr("One more pilot"), detail, tables)


def _without_hours_after_cargo(schedule: Schedule) -> Iterator[Proposal]:
    grid, ships = schedule.grid, schedule.grid.problem.vessels
    typed = (v for v in range(len(ships)) if "after_cargo_h" not in grid.estimates[v])
    staying = [v for v in typed if ships[v].after_cargo]
    for vessel in sorted(staying, key=lambda v: -ships[v].after_cargo)[:MOST_OF_A_KIND]:
        row = grid.row_numbers[vessel]
        tables = schedule.inputs.tables.with_cells("vessels", row, after_cargo_h=0.0)
        title = tr("Sailing {vessel} right after its cargo").format(vessel=ships[vessel].name)
        detail = tr("Its bunkers or repairs are done during the cargo work, or at anchor.")
        yield _proposal(schedule, Cause.AFTER_CARGO, title, detail, tables)


def _crane_limits_raised(
    schedule: Schedule, explanations: Sequence[Explanation]
) -> Iterator[Proposal]:
    """For the vessels that lose most to their limit, one by one, and then for all at once."""
    grid, ships = schedule.grid, schedule.grid.problem.vessels
    lost = {v: each.lost.get(Cause.MAX_CRANES, 0) for v, each in enumerate(explanations)}
    limited = sorted((v for v in lost if lost[v]), key=lambda v: -lost[v])

    def raised(vessels: list[int]) -> Tables:
        tables = schedule.inputs.tables
        for v in vessels:
            most = ships[v].max_cranes + 1
            tables = tables.with_cells("vessels", grid.row_numbers[v], max_cranes=most)
        return tables

    for vessel in limited[:MOST_OF_A_KIND]:
        title = tr("Allowing one more crane on {vessel}").format(vessel=ships[vessel].name)
        detail = tr("Up to {count} cranes at once, if its stowage allows.")
        detail = detail.format(count=ships[vessel].max_cranes + 1)
        yield _proposal(schedule, Cause.MAX_CRANES, title, detail, raised([vessel]))
    if len(limited) > 1:
        title = tr("Allowing one more crane on each of {count} vessels").format(count=len(limited))
        detail = tr("On each vessel that its Max cranes holds back, if its stowage allows.")
        yield _proposal(schedule, Cause.MAX_CRANES, title, detail, raised(limited))


def _more_quay(schedule: Schedule, explanations: Sequence[Explanation]) -> Iterator[Proposal]:
    grid, tables = schedule.grid, _written_out(schedule, *CREW_TABLES)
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
    detail = tr("Room for {vessel} at the far end, with the same cranes.")
    yield _proposal(schedule, Cause.QUAY, title, detail.format(vessel=ship.name), longer)


def _any_berth(schedule: Schedule, explanations: Sequence[Explanation]) -> Iterator[Proposal]:
    grid, tables = schedule.grid, schedule.inputs.tables
    vessel = max(range(len(grid.rows)), key=lambda v: explanations[v].hours_barred)
    if not explanations[vessel].hours_barred:
        return
    # A blank cell would take the Berths allowed of its service.
    lent = service_of(tables, grid.rows[vessel])["berths_allowed"]
    anywhere = "; ".join(place_names(tables)) if lent else None
    freed = tables.with_cells("vessels", grid.row_numbers[vessel], berths_allowed=anywhere)
    title = tr("Allowing {vessel} at any berth").format(vessel=grid.problem.vessels[vessel].name)
    detail = tr("Not only at {berths}.").format(berths=grid.rows[vessel]["berths_allowed"])
    yield _proposal(schedule, Cause.QUAY, title, detail, freed)


def _deeper_channel(schedule: Schedule) -> Iterator[Proposal]:
    tables, problem = schedule.inputs.tables, schedule.grid.problem
    by_tide = replace(problem, channel_closed=None)
    drafts = [
        ship.draft
        for vessel, ship in enumerate(problem.vessels)
        if not by_tide.passable(vessel)[: schedule.plan.end + 1].all()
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
    yield _proposal(schedule, Cause.TIDE, tr("A deeper channel"), detail, tables)


def _own_limits_lifted(schedule: Schedule) -> Iterator[Proposal]:
    inputs = schedule.inputs
    if inputs.pins:
        detail = tr("The optimiser places what you placed by hand.")
        yield Proposal(Cause.PIN, tr("Freeing all pins"), detail, replace(inputs, pins=()))
    if inputs.gang_orders:
        title, detail = tr("Lifting your limits on gangs"), tr("Those that you set for a shift.")
        yield Proposal(Cause.GANGS, title, detail, replace(inputs, gang_orders=()))
