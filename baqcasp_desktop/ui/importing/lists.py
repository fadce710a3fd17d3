"""Read-only tables of plain text, in which a cell may be marked."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, QTimer
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTableView

from baqcasp_desktop.ui import theme
from baqcasp_desktop.ui.controls import tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_WIDEST = 260
_MOST_WRAPPED = 300


@dataclass(frozen=True)
class Marked:
    text: str
    colour: str
    """A colour of the theme."""
    why: str = ""


Lines = Sequence[Sequence[str | Marked]]


class _Model(QAbstractTableModel):
    headers: Sequence[str] = ()
    lines: Lines = ()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.lines)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def headerData(self, at: int, along: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        across = along == Qt.Orientation.Horizontal
        return self.headers[at] if across and role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        cell = self.lines[index.row()][index.column()]
        cell = cell if isinstance(cell, Marked) else Marked(cell, "text")
        if role == Role.DisplayRole:
            return cell.text
        if role == Role.ToolTipRole:
            return tooltip(cell.why or cell.text)
        if role == Role.ForegroundRole:
            return QColor(getattr(theme.current(), cell.colour))
        return None


class TextTable(QTableView):
    def __init__(self, name: str, wraps: bool = True) -> None:
        """`wraps` is for a last column of sentences."""
        super().__init__()
        self.setWordWrap(wraps)
        self._model = _Model(self)
        self.setModel(self._model)
        self._wrapping = QTimer(self, singleShot=True, interval=0)
        self._wrapping.timeout.connect(self.resizeRowsToContents)
        self.setAccessibleName(name)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setResizeContentsPrecision(100)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.sectionResized.connect(self._wrap)

    @property
    def lines(self) -> Lines:
        return self._model.lines

    def fill(self, headers: Sequence[str], lines: Lines) -> None:
        self._model.beginResetModel()
        self._model.headers, self._model.lines = headers, lines
        self._model.endResetModel()
        for column in range(len(headers) - self.wordWrap()):
            wanted = max(
                self.sizeHintForColumn(column), self.horizontalHeader().sectionSizeHint(column)
            )
            self.setColumnWidth(column, min(wanted + 14, _WIDEST))
        self._wrap(len(headers) - 1)

    def _wrap(self, column: int) -> None:
        if column == len(self._model.headers) - 1 and len(self.lines) <= _MOST_WRAPPED:
            self._wrapping.start()  # It runs once the column has its new width.
