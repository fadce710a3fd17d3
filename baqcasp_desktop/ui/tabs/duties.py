"""Each operator's time as spans: on shift, on a break, absent, and at work in the plan."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import YEARS
from baqcasp_desktop.terminal.estimates.crew import staffed
from baqcasp_desktop.terminal.plans.project import Scenario
from baqcasp_desktop.terminal.tables import roster
from baqcasp_desktop.terminal.tables.validation import MAX_DAYS
from baqcasp_desktop.translation import tr


@dataclass(frozen=True)
class Duty:
    kind: Literal["shift", "break", "absent", "work"]
    start: datetime
    end: datetime
    what: str
    crane: str = ""

    def __str__(self) -> str:
        return f"{formats.moment(self.start)} – {self.end:%H:%M}  {self.what}"


def time_span(scenario: Scenario) -> roster.Span:
    """The plan's time. Without a plan, from its start to a day after the last ETA."""
    tables, schedule = scenario.inputs.tables, scenario.schedule
    if schedule:
        return schedule.start, schedule.end
    start = tables.plan_start
    if start is None or start.year not in YEARS:
        start = datetime.now().replace(hour=0, minute=0, second=0, microsecond=0)
    etas = [row["eta"] for row in tables.vessels if isinstance(row["eta"], datetime)]
    return start, min(max([start, *etas]), start + timedelta(MAX_DAYS)) + timedelta(1)


def duties(scenario: Scenario, first: datetime, last: datetime) -> dict[str, list[Duty]]:
    """By operator, in the order in which they are drawn over one another."""
    tables = staffed(scenario.inputs.tables)
    found: dict[str, list[Duty]] = defaultdict(list)
    on_shift, on_break = tr("On shift"), tr("Break")
    for shift in roster.shifts(tables, first, last):
        found[shift.operator].append(Duty("shift", shift.start, shift.end, on_shift))
        found[shift.operator] += (Duty("break", *pause, on_break) for pause in shift.breaks)
    for row in tables.downtime:
        if all(isinstance(row[key], datetime) for key in ("start", "end")):
            found[row["resource"]].append(Duty("absent", row["start"], row["end"], tr("Absent")))
    if schedule := scenario.schedule:
        resources, time = schedule.resources, schedule.grid.scale.time
        text = tr("{crane} on {vessel}, at {place}, with {trucks} trucks")
        for block in schedule.blocks:
            crane, vessel = resources.cranes[block.crane], schedule.vessels[block.vessel].name
            what = text.format(
                crane=crane, vessel=vessel, place=schedule.work_place(block), trucks=block.trucks
            )
            work = Duty("work", time(block.start), time(block.end), what, crane)
            found[resources.operators[block.operator]].append(work)
    return {name: found[name] for row in tables.operators if (name := row["operator"])}
