"""What the planner chooses beside Optimise: the aim, and whether the promises count."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QWidget

from baqcasp_desktop.terminal.cells.kinds import OFF
from baqcasp_desktop.ui.controls import label, tooltip
from baqcasp_desktop.ui.document import Document


class RunOptions(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.aim = QComboBox()
        self.aim.addItem(self.tr("Earliest departures"), "time")
        self.aim.addItem(self.tr("Fewest gangs that keep the promises"), "gangs")
        self.aim.setAccessibleName(self.tr("Aim"))
        self.promises = QCheckBox(self.tr("Keep promises"))
        text = self.tr(
            "Optimise keeps the berths and times that were published or sent to the lines, "
            "where it can. Clear this tick to plan without them."
        )
        self.promises.setToolTip(tooltip(text))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 4, 0)
        row.setSpacing(8)
        for widget in (self.promises, label(self.tr("Aim"), "muted"), self.aim):
            row.addWidget(widget)
        for control in (self.promises, self.aim):
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.aim.activated.connect(self._choose_aim)
        self.promises.clicked.connect(self._choose_promises)
        document.changed.connect(self._refresh)
        self._refresh()

    def _choose_aim(self) -> None:
        project = self._document.project
        options = replace(project.options, aim=self.aim.currentData())
        self._document.edit(self.tr("change the aim"), replace(project, options=options))
        self._document.said.emit(self.tr("Press Optimise to plan for this aim."))

    def _choose_promises(self, keep: bool) -> None:
        step = self.tr("keep the promises") if keep else self.tr("set the promises aside")
        tables = self._document.tables.with_cells("settings", 0, promises=None if keep else OFF)
        self._document.edit_tables(step, tables)

    def _refresh(self) -> None:
        project, tables = self._document.project, self._document.tables
        self.aim.setCurrentIndex(self.aim.findData(project.options.aim))
        self.promises.setChecked(bool(tables.setting("promises")))
        published = any(key in row for row in tables.vessels for key in ("berth", "etb", "etd"))
        self.promises.setVisible(published or bool(project.issues) or not self.promises.isChecked())
