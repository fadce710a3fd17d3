"""A week of calls made from the Services table, to try a service before it is sold."""

from collections import Counter
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from baqcasp_desktop.terminal.analysis.scenarios import added
from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.terminal.tables.columns import SERVICES
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Row, Tables
from baqcasp_desktop.terminal.tables.services import WEEK, service_name, windows
from baqcasp_desktop.terminal.tables.validation import DataError, Fault, table_faults
from baqcasp_desktop.translation import tr


def with_typical_week(project: Project, start: datetime | None = None) -> Project:
    """With it as a new, current scenario that has no plan yet. Raises `DataError`."""
    tables = typical_week(project.scenario.inputs.tables, start)
    return added(project, Scenario(tr("Typical week"), Inputs(tables)))


def typical_week(tables: Tables, start: datetime | None = None) -> Tables:
    """One call for each window, due as it opens and asked to leave as it closes.

    The week runs from the plan's own start, so that dated rosters and tides still apply. Sizes
    stay blank, so that each call follows a change to its service. Downtime is not typical.
    """
    if faults := [fault for fault in table_faults(SERVICES, tables.services) if fault.blocking]:
        raise DataError(faults)
    next_monday = date.today() + timedelta(7 - date.today().weekday())
    start = start or tables.plan_start or datetime.combine(next_monday, time())
    week = [window for window in windows(tables, start, start + WEEK) if window.opens >= start]
    if not week:
        text = tr("Services: None has a window yet. Give each a Weekday, a Time and a Window.")
        raise DataError([Fault(text, SERVICES.key)])
    counts = Counter(service_name(window.row) for window in week)
    calls = tuple(
        Row(
            vessel=window.service,
            voyage=f"{window.opens:%a %H:%M}" if counts[service_name(window.row)] > 1 else None,
            eta=window.opens,
            requested_departure=window.closes,
            service=window.service,
        )
        for window in week
    )
    settings = tables.settings.replace(plan_start=start)
    return replace(tables, settings=settings, vessels=calls, downtime=())
