"""The choice between assumed spreads and those that the terminal's records measure."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from baqcasp_desktop.terminal.analysis.risk import spread_words
from baqcasp_desktop.terminal.records.spreads import LEAST_CALLS, Spreads, measured
from baqcasp_desktop.ui.analysis.result_view import plain_label
from baqcasp_desktop.ui.document import Document


class SpreadsSwitch(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._records: tuple[object, object] | None = None
        self._offered: Spreads | None = None
        self.box = QCheckBox(self.tr("Use measured delays in How sure"))
        self.words = plain_label(role="muted")
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(12)
        row.addWidget(self.box)
        row.addWidget(self.words, 1)
        self.box.clicked.connect(self._switch)
        document.changed.connect(self._refresh)
        self._refresh()

    def _switch(self, used: bool) -> None:
        step = self.tr("use measured delays") if used else self.tr("use assumed delays")
        self._document.edit(step, self._document.project.with_measured(used))

    def _refresh(self) -> None:
        project = self._document.project
        if self._records != (records := (project.past_calls, project.move_log)):
            self._records, self._offered = records, measured(*records)
        options = project.options
        self.box.setEnabled(self._offered is not None)
        self.box.setChecked(options.measured is not None)
        if self._offered is None:
            text = self.tr("{words} To measure delays, {count} past calls must have an ETA.")
            words = spread_words(self._document.tables, options)
            self.words.setText(text.format(words=words, count=LEAST_CALLS))
            return
        words = spread_words(self._document.tables, replace(options, measured=self._offered))
        unused = self.tr("Not in use yet. {words}")
        self.words.setText(words if options.measured else unused.format(words=words))
