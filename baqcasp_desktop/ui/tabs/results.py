"""What the plan gives each vessel and each crane, for the columns beside their data."""

from collections import defaultdict
from typing import Any

from baqcasp_desktop.terminal.plans.checked_plan import Block, Schedule
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.tables.model import Results


def vessel_results() -> Results:
    headers = (tr("Lies at"), tr("Berths"), tr("Departs"), tr("Waits (h)"), tr("In port (h)"))
    return Results((*headers, tr("Late (h)")), _vessels)


def crane_results() -> Results:
    headers = (tr("Moves"), tr("Working (h)"), tr("Achieved per hour"), tr("Vessels"))
    return Results((*headers, tr("Starts"), tr("Finishes")), _cranes)


def _vessels(schedule: Schedule) -> dict[Any, tuple[Any, ...]]:
    results = {}
    for visit, late in zip(schedule.visits, schedule.late_hours, strict=True):
        hours = round(visit.wait_h, 1), round(visit.in_port_h, 1), late and round(late, 1)
        results[visit.call] = (visit.place, visit.etb, visit.etd, *hours)
    return results


def _cranes(schedule: Schedule) -> dict[Any, tuple[Any, ...]]:
    cranes, time = schedule.resources.cranes, schedule.grid.scale.time
    work: dict[str, list[Block]] = defaultdict(list)
    for block in schedule.blocks:
        work[cranes[block.crane]].append(block)
    results: dict[Any, tuple[Any, ...]] = dict.fromkeys(cranes, (0, 0, None, 0, None, None))
    for name, blocks in work.items():
        moves = sum(map(schedule.moves_of, blocks))
        hours = sum(block.end - block.start for block in blocks) * schedule.period_hours
        vessels = len({block.vessel for block in blocks})
        span = time(blocks[0].start), time(blocks[-1].end)
        results[name] = (round(moves), hours, round(moves / hours, 1), vessels, *span)
    return results
