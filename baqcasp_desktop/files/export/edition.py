"""Who an export is for, and which part and which issue of the plan they get."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.issued_plans import Issue, held_before
from baqcasp_desktop.terminal.tables.roster import Span
from baqcasp_desktop.terminal.tables.rows import Tables
from baqcasp_desktop.terminal.tables.services import with_services
from baqcasp_desktop.translation import tr


class Audience(StrEnum):
    LINES = "lines"
    QUAY = "quay"
    MANAGER = "manager"
    PLANNER = "planner"


@dataclass(frozen=True)
class Edition:
    audience: Audience = Audience.PLANNER
    line: str | None = None
    """For the lines: only this one's calls are told."""
    span: Span | None = None
    """For the lines and the quay: only the calls, or the shifts, that meet it."""
    issue: Issue | None = None
    """None for a plan that goes out without a number."""
    held: Issue | None = None
    """The issue that its changes are counted from."""

    @property
    def reader(self) -> str:
        """As an issue records it."""
        return f"{self.audience}:{squeezed(self.line)}" if self.line else str(self.audience)

    @property
    def needs_risk(self) -> bool:
        return self.audience in (Audience.MANAGER, Audience.PLANNER)

    @property
    def stamp(self) -> str:
        """As `Issue 3 of Mon 11 Jan 2027, 07:30`. Blank without a number."""
        if self.issue is None:
            return ""
        text = tr("Issue {number} of {moment}")
        return text.format(number=self.issue.number, moment=dated(self.issue.moment))

    def file_name(self, project: str) -> str:
        """Never the bare name, which may be that of the workbook that the plan was read from."""
        kinds = {Audience.QUAY: tr("shift orders"), Audience.MANAGER: tr("figures")}
        kinds[Audience.PLANNER] = tr("full plan")
        parts = [project, kinds.get(self.audience, tr("berth plan")), self.line]
        if self.span and self.audience is Audience.QUAY:
            parts.append(f"{self.span[0]:%Y-%m-%d %H%M}")
        if self.issue:
            parts.append(tr("issue {number}").format(number=self.issue.number))
        return " ".join(filter(None, parts))

    def following(self, issues: Sequence[Issue], issue: Issue, numbered: bool) -> "Edition":
        """As `issue` of a project that has sent out `issues`."""
        held = held_before(issue, issues, {self.reader, str(self.audience)})
        return replace(self, issue=issue if numbered else None, held=held)

    def tells(self, line: str) -> bool:
        return self.line is None or squeezed(line) == squeezed(self.line)

    def meets(self, start: datetime, end: datetime) -> bool:
        return self.span is None or (start < self.span[1] and end > self.span[0])

    def vessels(self, schedule: Schedule) -> list[int]:
        """Those that it tells of, in berthing order."""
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
    return sorted(range(len(calls)), key=lambda v: (visits[v].etb, calls[v].section))


def lines_of(tables: Tables) -> list[str]:
    """Each line that has a call, however its name is spaced or capitalised."""
    names = (formats.cell_text(row["line"]) for row in reversed(with_services(tables).calls))
    spelt = {squeezed(name): name for name in names if squeezed(name)}
    return sorted(spelt.values(), key=str.casefold)
