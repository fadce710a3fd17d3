"""The operators' duties for the roster's timeline, with or without a plan."""

from datetime import datetime, timedelta

from baqcasp_desktop.terminal.cells.kinds import YEARS
from baqcasp_desktop.terminal.estimates.crew import staffed
from baqcasp_desktop.terminal.plans import work_duties
from baqcasp_desktop.terminal.plans.project import Scenario
from baqcasp_desktop.terminal.plans.work_duties import Duty
from baqcasp_desktop.terminal.tables import roster
from baqcasp_desktop.terminal.tables.validation import MAX_DAYS

__all__ = ["Duty", "duties", "time_span"]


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
    tables, schedule = staffed(scenario.inputs.tables), scenario.schedule
    return work_duties.duties(tables, first, last, schedule, schedule.blocks if schedule else ())
