"""Tells the planner how the plan stands: a banner when it needs them, and a count of problems."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QToolButton

from baqcasp_desktop.terminal.estimates.crew import staffed
from baqcasp_desktop.terminal.plans.stored_plans import RejectedSchedule
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.controls import Banner, command_button
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.icons import icon
from baqcasp_desktop.ui.optimising.optimiser import Optimiser
from baqcasp_desktop.ui.optimising.problems import ProblemsPanel
from baqcasp_desktop.ui.optimising.remedy_buttons import RemedyButtons


class PlanBanner(Banner):
    """Shown in place of the key figures while there is no plan that fits the data."""

    needed = Signal(bool)

    def __init__(self, document: Document, optimiser: Optimiser, problems: ProblemsPanel) -> None:
        self.problems_button = command_button(tr("Show problems"), problems.show)
        self.update_button = command_button(tr("Update the plan"), optimiser.update_plan)
        self.optimise_button = command_button(tr("Optimise"), optimiser.optimise)
        super().__init__(self.problems_button, self.update_button, self.optimise_button)
        self.remedies = RemedyButtons(problems.apply)
        self.row.insertWidget(1, self.remedies)
        self._document, self._optimiser, self._problems = document, optimiser, problems
        self.update_button.setToolTip(
            self.tr(
                "<p>Takes a moment. Vessels keep their places and order, and are delayed only "
                "as far as they must be.</p>"
            )
        )
        for signal in (document.changed, optimiser.running_changed, problems.listed):
            signal.connect(self.refresh)
        problems.visibilityChanged.connect(self.refresh)

    def refresh(self) -> None:
        scenario, refusal = self._document.scenario, self._problems.refusal
        blocking = self._problems.blocking
        listing = [self.problems_button] if blocking and self._problems.isHidden() else []
        first = None
        if self._optimiser.running:
            self.hide()
        elif refusal:
            first = next(iter(refusal.reasons), None)
            text = f"{refusal.verdict} {first.message if first else ''}"
            self.say("bad", text, *listing * (len(blocking) > 1))
        elif scenario.out_of_date:
            text = self.tr("The plan is out of date: the data has changed since it was made.")
            if isinstance(scenario.schedule, RejectedSchedule):
                text = self.tr("The plan is out of date: it breaks a rule of this release.")
            self.say("warning", text, *listing, self.update_button, self.optimise_button)
        elif scenario.schedule is None and blocking:
            text = self.tr("Before a plan can be made: {first}")
            first = blocking[0]
            self.say("note", text.format(first=first.message), *listing * (len(blocking) > 1))
        elif scenario.schedule is None:
            tables = staffed(scenario.inputs.tables)
            text = self.tr("Ready to plan. Calls: {calls}, cranes: {cranes}, operators: {people}.")
            people = len({row["operator"] for row in tables.operators})
            text = text.format(calls=len(tables.calls), cranes=len(tables.cranes), people=people)
            self.say("note", text)
        else:
            self.hide()
        self.remedies.offer(self._problems.findings.get(first, ()) if first else ())
        self.needed.emit(not self.isHidden())


class ProblemCount(QToolButton):
    """For the status bar. A click shows or hides the panel."""

    def __init__(self, problems: ProblemsPanel) -> None:
        super().__init__(autoRaise=True)
        self._problems = problems
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.clicked.connect(problems.toggleViewAction().trigger)
        problems.listed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        if blocking := len(self._problems.blocking):
            text, picture = self.tr("Problems: {count}"), icon("problem", "bad")
        elif self._problems.faults:
            text, picture = self.tr("Warnings: {count}"), icon("remark", "warning")
        else:
            text, picture = self.tr("No problems"), icon("valid", "good")
        self.setText(text.format(count=blocking or len(self._problems.faults)))
        self.setIcon(picture)
        self.setAccessibleName(self.text())
