"""The Changes panel: what a new plan alters, to keep or discard."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtGui import QCloseEvent, QIcon

from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.differences import changes, summary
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
        found = changes(before, after)
        self._before, self._after = before, after
        self.fill([(QIcon(), Fault(change.text, call=change.call)) for change in found])
        text = self.tr("{summary} Outlines show the earlier plan; click a line to single one out.")
        self.note.setText(text.format(summary=summary(before, after)))
        self.outlines_changed.emit(before)
        self.show()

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
