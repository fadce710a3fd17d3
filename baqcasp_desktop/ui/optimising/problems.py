"""The Problems panel: all that stands between the data and a good plan, each with its remedies."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QListWidget

from baqcasp_desktop.terminal.edits.remedies import Remedy
from baqcasp_desktop.terminal.plans.project import Scenario
from baqcasp_desktop.terminal.tables.validation import Fault
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.icons import icon
from baqcasp_desktop.ui.optimising import findings
from baqcasp_desktop.ui.optimising.findings import Findings
from baqcasp_desktop.ui.optimising.optimiser import Optimiser, Refusal
from baqcasp_desktop.ui.optimising.panel import ListPanel
from baqcasp_desktop.ui.optimising.remedy_buttons import RemedyLines
from baqcasp_desktop.ui.workers import Runner, Worker

MOST_LINES = 500


class ProblemsPanel(ListPanel):
    listed = Signal()

    def __init__(self, document: Document, optimiser: Optimiser) -> None:
        super().__init__("problems", tr("Problems"))
        self._document, self._optimiser = document, optimiser
        self._runner = Runner(self, needs_kernel=False)
        self.findings: Findings = {}
        self._refusal: Refusal | None = None
        self._checked: Scenario | None = None
        self._listed: Scenario | None = None
        self._lines = RemedyLines(self.list, self.apply)
        self.list.setItemDelegate(self._lines)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        # Never at once: the list also scrolls while it is being emptied.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._add_buttons)
        self.list.verticalScrollBar().valueChanged.connect(lambda: self._soon.start())
        self.note.setText(self.tr("None."))
        self._runner.busy_changed.connect(self._check)
        document.changed.connect(self._check)
        optimiser.refused.connect(self._show_refusal)
        optimiser.running_changed.connect(self._forget_refusal)
        self._check()

    @property
    def faults(self) -> list[Fault]:
        return list(self.findings)

    @property
    def blocking(self) -> list[Fault]:
        return [fault for fault in self.findings if fault.blocking]

    @property
    def refusal(self) -> Refusal | None:
        """The optimiser's last refusal, for as long as the data is what it refused."""
        current = self._refusal and self._refusal.inputs == self._document.inputs
        return self._refusal if current else None

    def apply(self, remedy: Remedy) -> None:
        """After an edit, what was refused is tried again, or else the plan is brought in line."""
        document, refusal = self._document, self.refusal
        if remedy.place:
            self.chosen.emit(remedy.place)
        elif remedy.edit is None:
            if not self._optimiser.running:  # A search under way ends in an up-to-date plan.
                self._optimiser.update_plan()
        # An edit holds all the inputs, so one made for earlier inputs would undo what came since.
        elif self._listed and self._listed.inputs == document.inputs:
            searches = refusal.searched if refusal else not self.blocking
            document.edit_inputs(remedy.edit.label, remedy.edit.inputs)
            if searches:
                self._optimiser.optimise()
            else:
                self._optimiser.update_plan()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._soon.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._soon.start()

    def _show_refusal(self, refusal: Refusal) -> None:
        self._refusal, self._checked = refusal, None
        self._list({**dict.fromkeys(refusal.reasons, ()), **self.findings})
        # The banner has room for one reason and its remedies.
        if self.refusal and len(refusal.reasons) > 1:
            self.show()
        self._check()

    def _forget_refusal(self, running: bool) -> None:
        if running and self._refusal:
            self._refusal = self._checked = None
            self._check()

    def _check(self) -> None:
        """One check at a time, so that quick typing cannot pile up threads."""
        scenario, reasons = self._document.scenario, self.refusal.reasons if self.refusal else ()

        def find(job: Worker) -> Findings:
            job.let_window_paint()
            job.report(found := findings.listed(scenario, reasons))
            return findings.tried(scenario, found, job.cancelled)

        if scenario is self._checked:
            return
        if self._runner.busy:
            self._runner.stop()
            self._checked = None
        else:
            self._checked = scenario
            self._runner.start(find, self._take, on_report=self._take)

    def _take(self, found: Findings) -> None:
        if self._checked is self._document.scenario:
            self._listed = self._checked
            self._list(found)

    def _list(self, found: Findings) -> None:
        if list(found.items()) != list(self.findings.items()):
            self.findings, shown = found, list(found)[:MOST_LINES]
            self._lines.remedies = [found[fault] for fault in shown]
            pictures = {True: icon("problem", "bad"), False: icon("remark", "warning")}
            self.fill([(pictures[fault.blocking], fault) for fault in shown])
            self._soon.start()
            text = self.tr("Click a line to go there.") if found else self.tr("None.")
            if len(found) > MOST_LINES:
                text = self.tr("The first {shown} of {count}. Click a line to go there.")
            self.note.setText(text.format(shown=MOST_LINES, count=len(found)))
            if not found:
                self.hide()
        self.listed.emit()

    def _add_buttons(self) -> None:
        view = self.list
        for row in range(view.count()) if self.isVisible() else ():
            item = view.item(row)
            if view.visualItemRect(item).intersects(view.viewport().rect()):
                view.openPersistentEditor(item)
