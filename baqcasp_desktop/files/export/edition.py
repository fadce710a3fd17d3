"""Who an export is for, and which part and which issue of the plan they get."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum

from baqcasp_desktop.terminal.analysis.risk import outlook_from
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.issued_plans import Issue, held_before
from baqcasp_desktop.terminal.plans.project import Project
from baqcasp_desktop.terminal.records.punctuality import EtdsKept, etds_kept
from baqcasp_desktop.terminal.tables.roster import Span
from baqcasp_desktop.terminal.tables.rows import Tables
from baqcasp_desktop.terminal.tables.services import with_services
from baqcasp_desktop.translation import tr


class Audience(StrEnum):
    LINES = "lines"
    QUAY = "quay"
    LABOUR = "labour"
    MANAGER = "manager"
    PLANNER = "planner"


@dataclass(frozen=True)
class Edition:
    audience: Audience = Audience.PLANNER
    line: str | None = None
    """For the lines: only this one's calls are told."""
    span: Span | None = None
    """Only the calls or the shifts that fall in this time are told."""
    issue: Issue | None = None
    """None for a plan that goes out without a number."""
    held: Issue | None = None
    """The issue that its changes are counted from."""
    whole: bool = True
    """For the planners: every page and sheet, and not only those that are used daily."""
    outlook: datetime | None = None
    """From this moment on, the plan is only an outlook."""
    etds_kept: EtdsKept | None = None

    @property
    def reader(self) -> str:
        """The name under which an issue records who has received it."""
        return f"{self.audience}:{squeezed(self.line)}" if self.line else str(self.audience)

    @property
    def needs_risk(self) -> bool:
        planners = self.audience is Audience.PLANNER and self.whole
        return planners or self.audience is Audience.MANAGER

    @property
    def stamp(self) -> str:
        """As `Issue 3 of Mon 11 Jan 2027, 07:30`. Blank without a number."""
        if self.issue is None:
            return ""
        text = tr("Issue {number} of {moment}")
        return text.format(number=self.issue.number, moment=dated(self.issue.moment))

    def file_name(self, project: str) -> str:
        """Never the project's name alone, since the planner's own workbook may have that name."""
        kinds = {Audience.QUAY: tr("shift orders"), Audience.MANAGER: tr("figures")}
        kinds[Audience.LABOUR] = tr("labour order")
        kinds[Audience.PLANNER] = tr("full plan") if self.whole else tr("daily plan")
        parts = [project, kinds.get(self.audience, tr("berth plan")), self.line]
        if self.span and self.audience is Audience.QUAY:
            parts.append(f"{self.span[0]:%Y-%m-%d %H%M}")
        if self.issue:
            parts.append(tr("issue {number}").format(number=self.issue.number))
        return " ".join(filter(None, parts))

    def following(self, issues: Sequence[Issue], issue: Issue, numbered: bool) -> "Edition":
        """This edition as `issue`, with its changes counted from the last that its readers hold."""
        held = held_before(issue, issues, {self.reader, str(self.audience)})
        return replace(self, issue=issue if numbered else None, held=held)

    def with_records(self, schedule: Schedule, project: Project) -> "Edition":
        """With what the project knows beyond the plan: how sure ETAs are, and which ETDs held."""
        outlook = outlook_from(schedule, project.options)
        return replace(self, outlook=outlook, etds_kept=etds_kept(project.past_calls))

    def tells(self, line: str) -> bool:
        return self.line is None or squeezed(line) == squeezed(self.line)

    def meets(self, start: datetime, end: datetime) -> bool:
        return self.span is None or (start < self.span[1] and end > self.span[0])

    def vessels(self, schedule: Schedule) -> list[int]:
        """The vessels that this edition lists, in berthing order."""
        return [
            vessel
            for vessel in in_berthing_order(schedule)
            if self.tells(formats.cell_text(schedule.grid.rows[vessel]["line"]))
            and self.meets(schedule.visits[vessel].arrival, schedule.visits[vessel].etd)
        ]


EVERYTHING = Edition()


def dated(moment: datetime) -> str:
    return f"{moment:%a} {moment.day} {moment:%b %Y, %H:%M}"


def in_berthing_order(schedule: Schedule) -> list[int]:
    calls, visits = schedule.plan.calls, schedule.visits
    return sorted(
        range(len(calls)), key=lambda v: (calls[v].berth, visits[v].etb, calls[v].section)
    )


def lines_of(tables: Tables) -> list[str]:
    """Each line that has a call, however its name is spaced or capitalised."""
    names = (formats.cell_text(row["line"]) for row in reversed(with_services(tables).calls))
    spelt = {squeezed(name): name for name in names if squeezed(name)}
    return sorted(spelt.values(), key=str.casefold)
