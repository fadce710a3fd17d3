"""The rules that make a plan workable on a real quay, in a planner's words."""

from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QGridLayout, QWidget

from baqcasp_desktop.terminal.cells.kinds import OFF
from baqcasp_desktop.terminal.tables.columns import SETTINGS
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.controls import label, tooltip
from baqcasp_desktop.ui.document import Document


class WorkRules(QWidget):
    """Each is one setting: a tick gives it its default, and no tick switches it off."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.ticks: dict[str, QCheckBox] = {}
        self.figures: dict[str, QDoubleSpinBox] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(8, 4, 8, 4)
        self._grid.setVerticalSpacing(2)
        self._grid.setColumnStretch(0, 1)
        self._grid.addWidget(label(self.tr("Rules for the work"), "heading"), 0, 0, 1, 2)
        self._add("idle_weight", self.tr("Keep cranes on a ship once begun"))
        self._add("longest_wait_h", self.tr("Try to berth every ship within"), self.tr("h"))
        self._add("crane_speed", self.tr("Cranes take time to travel, at"), self.tr("m/min"))
        self._add("set_up_min", self.tr("Setting up at a new place takes"), self.tr("min"))
        self._add("handover_min", self.tr("A change of operator takes"), self.tr("min"))
        document.changed.connect(self._refresh)
        self._refresh()

    def _add(self, key: str, text: str, unit: str = "") -> None:
        column, row = SETTINGS.column(key), self._grid.rowCount()
        tick = self.ticks[key] = QCheckBox(text)
        tick.setToolTip(tooltip(f"{tr(column.header)}: {tr(column.help)}"))
        tick.clicked.connect(lambda on: self._set(key, None if on else OFF))
        self._grid.addWidget(tick, row, 0)
        self._grid.setRowMinimumHeight(row, self.fontMetrics().height() + 8)
        if unit:
            box = self.figures[key] = _Figure()
            box.setKeyboardTracking(False)
            box.setRange(column.least, column.most)
            box.setSuffix(f" {unit}")
            box.setAccessibleName(tr(column.header))
            box.valueChanged.connect(partial(self._set, key))
            self._grid.addWidget(box, row, 1)

    def _set(self, key: str, value: float | str | None) -> None:
        step = self.tr("change {setting}").format(setting=tr(SETTINGS.column(key).header))
        tables = self._document.tables.with_cells("settings", 0, **{key: value})
        self._document.edit_tables(step, tables)

    def _refresh(self) -> None:
        for key, tick in self.ticks.items():
            value = self._document.tables.setting(key)
            on = value is not None and (value > 0 or key == "longest_wait_h")
            tick.setChecked(on)
            if box := self.figures.get(key):
                box.setEnabled(on)
                if box.value() != (shown := value if on else SETTINGS.column(key).default):
                    with QSignalBlocker(box):
                        box.setValue(shown)


class _Figure(QDoubleSpinBox):
    def textFromValue(self, value: float) -> str:
        return self.locale().toString(value, "g", 6)
