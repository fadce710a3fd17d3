"""The terminal's settings, one under the other. What is seldom needed is under Advanced."""

from PySide6.QtCore import QTransposeProxyModel

from baqcasp_desktop.terminal.tables.columns import SETTINGS
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.controls import switch
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.tables.editor import TableEditor
from baqcasp_desktop.ui.tables.model import TableModel
from baqcasp_desktop.ui.tables.view import CellView

_ADVANCED = {
    "crane_speed", "set_up_min", "handover_min", "longest_wait_h", "idle_weight",
    "lateness_weight", "waiting_weight", "position_weight",
}  # fmt: skip
"""Even when they are set: the weights, and what the rules beside the table say in words."""


class SettingsEditor(TableEditor):
    def __init__(self, document: Document) -> None:
        model = TableModel(document, SETTINGS)
        proxy = QTransposeProxyModel(model)
        proxy.setSourceModel(model)
        super().__init__(model, CellView(model, proxy), tr("Settings"))
        self._unfolded: set[str] = set()
        self.view.horizontalHeader().hide()
        self.view.horizontalHeader().setStretchLastSection(True)
        self.advanced = switch(self.tr("Advanced"), self._fold_afresh)
        self.advanced.setToolTip(self.tr("The weights, costs, pilots, channel depth and bollards."))
        self.tools.addStretch()
        self.tools.addWidget(self.advanced)
        document.changed.connect(self._fold)
        document.opened.connect(self._fold_afresh)
        self._fold()

    def go_to(self, row: int | None, key: str | None) -> None:
        self._unfolded.add(key or "")
        self._fold()
        super().go_to(row, key)

    def _fold_afresh(self, *_: object) -> None:
        self._unfolded.clear()
        self._fold()
        if self.advanced.isChecked():
            self.view.doItemsLayout()
            self.view.scrollToBottom()

    def _fold(self) -> None:
        """A setting that is used or faulty shows, and does not vanish as it is cleared."""
        tables, keys = self.model.document.tables, [column.key for column in SETTINGS.columns]
        self._unfolded |= set(tables.settings) - _ADVANCED - {"quay_m"}
        self._unfolded |= {key for index, key in enumerate(keys) if self.model.fault(0, index)}
        if tables.tide_heights or "channel_depth_m" in tables.settings:
            self._unfolded |= {"channel_depth_m", "keel_clearance_m"}
        folded = {*SETTINGS.seldom, *_ADVANCED, *["quay_m"] * bool(tables.quays)} - self._unfolded
        self.view.fold(() if self.advanced.isChecked() else [keys.index(key) for key in folded])
