"""The lines at the top of every sheet and page: the terminal, the days, and what is assumed."""

from datetime import datetime

from baqcasp_desktop.files.export.edition import EVERYTHING, Audience, Edition, dated
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.notice import assumptions
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.roster import Span
from baqcasp_desktop.translation import tr


def terminal_name(schedule: Schedule) -> str:
    return schedule.inputs.tables.setting("name") or tr("Container terminal")


def now_at(schedule: Schedule) -> datetime:
    """What the terminal's clock shows now. The computer may be in another time zone."""
    return schedule.grid.scale.clock.now()


def plan_span(schedule: Schedule) -> Span:
    """From the first arrival, or Plan start if that is later, to the last departure."""
    first = min(min(visit.arrival, visit.etb) for visit in schedule.visits)
    return max(schedule.start, first), schedule.end


def span_text(start: datetime, end: datetime) -> str:
    """As `Mon 11 Jan 2027, 06:00 to 14:00`; the end has its day if that is another."""
    until = f"{end:%H:%M}" if end.date() == start.date() else formats.moment(end)
    return tr("{start} to {end}").format(start=dated(start), end=until)


def subtitle(schedule: Schedule, edition: Edition = EVERYTHING) -> str:
    span = span_text(*(edition.span or plan_span(schedule)))
    return " · ".join(filter(None, (terminal_name(schedule), edition.line, span, edition.stamp)))


def assumed(schedule: Schedule, edition: Edition = EVERYTHING) -> list[str]:
    """What the plan assumes. The lines are told nothing about the crew or the trucks."""
    tables, estimates = schedule.inputs.tables, schedule.grid.estimates
    if edition.audience is not Audience.LINES:
        return [*assumptions(tables), *[tr("≈ marks an estimate.")] * any(estimates)]
    guessed = any(schedule.vessels[vessel].estimated for vessel in edition.vessels(schedule))
    return [tr("≈ marks an estimate.")] * guessed
