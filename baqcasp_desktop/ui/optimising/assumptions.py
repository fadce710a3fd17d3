"""Says what the plan assumes, and lists the estimates so that true values can be typed in."""

from typing import Any

from PySide6.QtCore import QSortFilterProxyModel, Qt
from PySide6.QtGui import QKeySequence, QResizeEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QSizePolicy, QVBoxLayout, QWidget

from baqcasp_desktop.terminal.estimates.calls import Estimates, estimates
from baqcasp_desktop.terminal.estimates.notice import assumptions
from baqcasp_desktop.terminal.tables.columns import VESSELS
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.controls import (
    Banner,
    action,
    command_button,
    finish_typing,
    label,
    tooltip,
)
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.tables.editor import TableEditor
from baqcasp_desktop.ui.tables.model import Index, Results, TableModel
from baqcasp_desktop.ui.tables.view import CellView

_NAMING = ("vessel", "voyage", "eta", "service")
_FIGURES = ("loa_m", "moves", "stay_h")


def _to_be_told(found: Estimates) -> list[str]:
    """The estimates that stand in for a fact which the planner can find out."""
    return [key for key in _FIGURES if key in found]


class AssumptionsBar(Banner):
    """One line beside the tabs, for as long as a call has an estimate or a crew is assumed."""

    def __init__(self, document: Document) -> None:
        self.list_button = command_button(tr("Enter true values…"), self.list_estimates)
        super().__init__(self.list_button)
        self._document, self._said = document, ""
        self.row.setContentsMargins(10, 1, 4, 1)
        self.text.setWordWrap(False)
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.list_action = action(self, self.tr("&Estimates…"), self.list_estimates, "F7")
        document.changed.connect(self._refresh)
        self._refresh()

    def list_estimates(self) -> None:
        finish_typing()
        dialog = EstimatesDialog(self._document, self.window())
        dialog.exec()
        dialog.deleteLater()

    def _refresh(self) -> None:
        tables = self._document.tables
        estimated = any(map(_to_be_told, estimates(tables)))
        self.list_action.setEnabled(estimated)
        if tables.calls and (said := assumptions(tables)):
            self._said = " ".join(said)
            self.say("note", self._said, *[self.list_button] * estimated)
            self.setToolTip(tooltip(self._said))
            self._elide()
        else:
            self.hide()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._elide()

    def _elide(self) -> None:
        self.row.activate()
        metrics, room = self.fontMetrics(), self.text.width()
        self.text.setText(metrics.elidedText(self._said, Qt.TextElideMode.ElideRight, room))


class EstimatesDialog(QDialog):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Estimates"))
        model = _Origins(document)
        view = CellView(model, _Estimated(model))
        self.editor = TableEditor(model, view, self.tr("Calls with an estimate"))
        note = self.tr(
            "Type over a value marked ≈. It is kept in Ships for the ship's next call, and it "
            "improves the estimates for its service. The usual values are on the Terminal tab."
        )
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.button(QDialogButtonBox.StandardButton.Close).setAutoDefault(False)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        for widget in (label(note, wrap=True), self.editor, buttons):
            column.addWidget(widget)
        keys, steps = QKeySequence.StandardKey, document.undo_stack
        self.addAction(action(self, self.tr("Undo"), self._undo, keys.Undo))
        self.addAction(action(self, self.tr("Redo"), steps.redo, keys.Redo))
        self._steps, self._first_step = steps, steps.index()
        self._lay_out(model, view)
        self.resize(min(1040, parent.width()), min(640, parent.height()))

    def done(self, result: int) -> None:
        finish_typing()
        super().done(result)

    def _undo(self) -> None:
        """Undoes only what was typed here. An earlier step could remove the listed calls."""
        if self._steps.index() > self._first_step:
            self._steps.undo()

    def _lay_out(self, model: TableModel, view: CellView) -> None:
        letter = self.fontMetrics().horizontalAdvance("0")
        view.fold(i for i, c in enumerate(VESSELS.columns) if c.key not in (*_NAMING, *_FIGURES))
        for index in range(len(VESSELS.columns)):
            width = min(max(view.sizeHintForColumn(index) + 4, 10 * letter), 30 * letter)
            view.setColumnWidth(index, width)
        view.horizontalHeader().setStretchLastSection(True)
        for row, found in enumerate(estimates(model.document.tables)):
            if keys := _to_be_told(found):
                self.editor.go_to(row, keys[0])
                break


class _Origins(TableModel):
    """Vessels, and a last column that says where each estimate comes from."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, VESSELS, Results((tr("Estimated from"),), lambda _: {}))

    def value(self, row: int, index: int) -> Any:
        if self.column(index):
            return super().value(row, index)
        names: dict[str, list[str]] = {}
        for each in map(self.estimates(row).__getitem__, _to_be_told(self.estimates(row))):
            names.setdefault(each.origin, []).append(each.name)
        return "; ".join(f"{', '.join(those)}: {origin}" for origin, those in names.items())

    def explanation(self, row: int, index: int) -> str:
        return super().explanation(row, index) if self.column(index) else self.value(row, index)

    def is_faint(self, row: int, index: int) -> bool:
        return super().is_faint(row, index) if self.column(index) else True


class _Estimated(QSortFilterProxyModel):
    """The calls that had an estimate at first, so that none vanishes when it is corrected."""

    def __init__(self, model: TableModel) -> None:
        super().__init__(model)
        self._listed = [bool(_to_be_told(found)) for found in estimates(model.document.tables)]
        self.setSourceModel(model)

    def filterAcceptsRow(self, row: int, parent: Index) -> bool:
        return row >= len(self._listed) or self._listed[row]
