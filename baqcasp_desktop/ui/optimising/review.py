"""The Changes panel: what a new plan changes and why. The planner keeps or discards it."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtGui import QCloseEvent, QIcon

from baqcasp_desktop.files.export.issue_changes import in_brief
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.issued_plans import Issue, issued_calls
from baqcasp_desktop.terminal.plans.revisions import Revision, revisions
from baqcasp_desktop.terminal.tables.validation import Fault
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.controls import button
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.optimising.panel import ListPanel


class ChangesPanel(ListPanel):
    outlines_changed = Signal(object)
    """With the earlier schedule, and with None when the review is over."""

    def __init__(self, document: Document) -> None:
        super().__init__("changes", tr("Changes"))
        self._document = document
        self._before: Schedule | None = None
        self._after: Schedule | None = None
        self.keep_button = button(self.tr("&Keep"), self.keep, "primary")
        self.discard_button = button(self.tr("&Discard"), self.discard)
        self.header.insertWidget(2, self.keep_button)
        self.header.insertWidget(3, self.discard_button)
        document.changed.connect(self._end_if_overtaken)

    def review(self, before: Schedule, after: Schedule) -> None:
        """Lists the changes since the last issue or, if none was sent out, since `before`."""
        self._before, self._after = before, after
        now = after.grid.scale.clock.now()
        if issues := self._document.project.issues:
            held = issues[-1]
            since = self.tr("Since issue {number} of {moment}.")
            since = since.format(number=held.number, moment=formats.moment(held.moment))
        else:
            held, since = Issue(0, now, issued_calls(before)), self.tr("Since the earlier plan.")
        self.fill([(QIcon(), line) for line in self._lines(revisions(held, after, now), after)])
        outlines = self.tr("The outlines show the plan before this run.")
        self.note.setText(" ".join(filter(None, [since, self._totals(before, after), outlines])))
        self.outlines_changed.emit(before)
        self.show()

    def _lines(self, found: list[Revision], schedule: Schedule) -> list[Fault]:
        hours = schedule.grid.scale.clock.hours
        lines = [
            Fault(
                f"{each.latest.call}: {in_brief(each, hours)}. {each.cause}",
                call=each.latest.call,
            )
            for each in found
            if not each.only_work
        ]
        if restaffed := ", ".join(str(each.latest.call) for each in found if each.only_work):
            text = self.tr("Same place and times, with other crane orders: {calls}.")
            lines.append(Fault(text.format(calls=restaffed)))
        return lines or [Fault(self.tr("No call has changed."))]

    def _totals(self, before: Schedule, after: Schedule) -> str:
        """Blank if the data changed as well, since the totals can then not be compared."""
        old, new = (
            (formats.hours(round(each.in_port_h, 1)), sum(shift.gangs for shift in each.labour))
            for each in (before, after)
        )
        text = self.tr("Time in port goes from {0} to {2}, and gang-shifts from {1} to {3}.")
        return text.format(*old, *new) if old != new and before.inputs == after.inputs else ""

    def keep(self) -> None:
        self.hide()
        if self._before:
            self._before = self._after = None
            self.outlines_changed.emit(None)

    def discard(self) -> None:
        """Goes back to the earlier plan. Edits of the data since then stay."""
        if self._before:
            scenario = replace(self._document.scenario, schedule=self._before)
            project = self._document.project.with_scenario(scenario)
            self._document.edit(self.tr("discard the new plan"), project)
            self._document.said.emit(self.tr("The earlier plan is back."))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.keep()
        super().closeEvent(event)

    def _end_if_overtaken(self) -> None:
        if self._document.schedule is not self._after:
            self.keep()
