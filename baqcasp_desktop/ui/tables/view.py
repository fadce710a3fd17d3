"""A grid of cells that behaves as a spreadsheet does: type, clear, cut, copy and paste."""

from collections.abc import Iterable
from heapq import nlargest

from PySide6.QtCore import QAbstractProxyModel, QEvent, QItemSelectionModel, QModelIndex, Qt
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import QTableView, QWidget

from baqcasp_desktop.files.importing.pasted_rows import Pasted, read_pasted
from baqcasp_desktop.terminal.cells.formats import cell_text
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui import theme
from baqcasp_desktop.ui.controls import action
from baqcasp_desktop.ui.tables import clipboard
from baqcasp_desktop.ui.tables.cells import PADDING, CellDelegate
from baqcasp_desktop.ui.tables.frozen_names import FrozenNames
from baqcasp_desktop.ui.tables.model import Cell, Index, TableModel

_Key = QKeySequence.StandardKey
_Select = QItemSelectionModel.SelectionFlag
_MOVING = (
    Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Left, Qt.Key.Key_Right,
    Qt.Key.Key_Home, Qt.Key.Key_End, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown,
)  # fmt: skip
_RETURNING = (
    Qt.FocusReason.ActiveWindowFocusReason,
    Qt.FocusReason.PopupFocusReason,
    Qt.FocusReason.MenuBarFocusReason,
)


class CellView(QTableView):
    """`proxy` sorts and filters `model`, or turns it on its side."""

    def __init__(self, model: TableModel, proxy: QAbstractProxyModel) -> None:
        super().__init__()
        self._model, self._proxy = model, proxy
        self.when_empty = ""
        self.names: FrozenNames | None = None
        self.setModel(proxy)
        self.setItemDelegate(CellDelegate(self, model, proxy))
        self.setAccessibleName(tr(model.table.sheet))
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.horizontalHeader().setHighlightSections(False)
        for each in (
            action(self, self.tr("Cu&t"), self.cut, _Key.Cut),
            action(self, self.tr("&Copy"), self.copy, _Key.Copy),
            action(self, self.tr("&Paste"), self.paste, _Key.Paste),
            action(self, self.tr("C&lear cells"), self.clear_cells, "Del", "Backspace"),
        ):
            each.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.addAction(each)
        if model.table.key != "settings":
            append = action(self, self.tr("Paste as &new rows"), self.paste_below, "Ctrl+Shift+V")
            append.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.insertAction(self.actions()[-1], append)

    def cell(self, index: QModelIndex) -> Cell:
        source = self._proxy.mapToSource(index)
        return source.row(), source.column()

    def chosen(self) -> list[QModelIndex]:
        indices = self.selectionModel().selectedIndexes() or [self.currentIndex()]
        return [i for i in indices if i.isValid() and self.cell(i)[1] not in self._model.folded]

    def fold(self, columns: Iterable[int]) -> None:
        """Hides these of the table's own columns, and shows the others."""
        before, self._model.folded = self._model.folded, frozenset(columns)
        hide = self.setRowHidden if self._model.table.key == "settings" else self.setColumnHidden
        for column in before ^ self._model.folded:
            hide(column, column not in before)

    def freeze_names(self) -> None:
        self.horizontalScrollBar().valueChanged.connect(self._make_names)

    def _make_names(self) -> None:
        """Prepares the frozen first column, which is only built once the table scrolls."""
        self.names = self.names or FrozenNames(self, self._model, self._proxy)

    def scrollTo(
        self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible
    ) -> None:
        """Scrolls so that no cell ends up under the frozen first column."""
        bar, names = self.horizontalScrollBar(), self.names
        before, frozen = bar.value(), bool(names and names.isVisible())
        super().scrollTo(index, hint)
        if index.column() == 0 and frozen:
            bar.setValue(before)
        elif index.column() > 0 and names and names.isVisible():
            bar.setValue(bar.value() - max(0, self.columnWidth(0) - self.visualRect(index).left()))

    def selectionCommand(self, index: Index, event: QEvent | None = None) -> _Select:
        """With Ctrl, Qt would move on and leave the selection behind, for Delete to act on."""
        if isinstance(event, QKeyEvent) and event.key() in _MOVING:
            extend = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            return _Select.SelectCurrent if extend else _Select.ClearAndSelect
        return super().selectionCommand(index, event)

    def go_to(self, row: int, column: int) -> None:
        index = self._proxy.mapFromSource(self._model.index(row, column))
        self.selectionModel().setCurrentIndex(
            index, self.selectionModel().SelectionFlag.ClearAndSelect
        )
        self.scrollTo(index)

    def sizeHintForColumn(self, column: int) -> int:
        """Measures only the few longest texts, since Qt would lay out every cell."""
        texts = {self._model.text(row, column) for row in range(len(self._model.rows))}
        widths = map(self.fontMetrics().horizontalAdvance, nlargest(12, texts, key=len))
        return max(widths, default=0) + 2 * PADDING + 2

    def copy(self) -> None:
        chosen = self.chosen()
        values = {(i.row(), i.column()): self._model.value(*self.cell(i)) for i in chosen}
        rows, columns = sorted({i.row() for i in chosen}), sorted({i.column() for i in chosen})
        if values:
            clipboard.copy([[values.get((row, column)) for column in columns] for row in rows])

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def clear_cells(self) -> None:
        label = self.tr("clear cells of {sheet}").format(sheet=tr(self._model.table.sheet))
        self._model.type_into(label, {self.cell(index): "" for index in self.chosen()})

    def paste(self) -> None:
        """One value fills the selection. A block starts at its corner and adds rows as needed."""
        block, chosen = clipboard.pasted(), self.chosen()
        if not block:
            return
        model, said = self._model, []
        if len(block) == len(block[0]) == 1 and chosen:
            texts = {self.cell(index): block[0][0] for index in chosen}
        else:
            top = min((index.row() for index in chosen), default=self._proxy.rowCount())
            left = min((index.column() for index in chosen), default=0)
            listed = model.table.key != "settings"
            tables = model.document.tables
            if listed and (read := read_pasted(model.table, block, tables.plan_start, tables.zone)):
                texts, said = self._by_headers(read, top), self._left_out(read)
            else:
                texts = self._laid_out(block, top, left)
        rows, known = {row for row, _ in texts}, len(self._model.rows)
        label = self.tr("paste into {sheet}").format(sheet=tr(self._model.table.sheet))
        self._model.type_into(label, texts)
        if added := sum(row >= known for row in rows):
            self.go_to(known, 0)
            text = self.tr("Pasted. Rows added: {added}; written over: {old}.")
            said.insert(0, text.format(added=added, old=len(rows) - added))
        if said:
            model.document.said.emit(" ".join(said))

    def paste_below(self) -> None:
        self.selectionModel().clear()
        self.paste()

    def _laid_out(self, block: list[list[str]], top: int, left: int) -> dict[Cell, str]:
        if self._model.table.key == "settings":
            # The last column, so that a workbook's Setting and Value columns paste as they are.
            places = self._columns_from(top, len(block))
            return {(0, place): line[-1] for place, line in zip(places, block, strict=False)}
        columns = self._columns_from(left, max(map(len, block)))
        return {
            (row, column): text
            for row, line in zip(self._rows_from(top, len(block)), block, strict=False)
            for column, text in zip(columns, line, strict=False)
        }

    def _by_headers(self, read: Pasted, top: int) -> dict[Cell, str]:
        columns = {column.key: index for index, column in enumerate(self._model.table.columns)}
        return {
            (row, columns[key]): cell_text(value)
            for row, values in zip(self._rows_from(top, len(read.rows)), read.rows, strict=False)
            for key, value in values.items()
        }

    def _left_out(self, read: Pasted) -> list[str]:
        results = self._model.headers[len(self._model.table.columns) :]
        said = []
        if unread := [header for header in read.unread if header not in results]:
            said.append(self.tr("Columns not pasted: {headers}.").format(headers=", ".join(unread)))
        if read.gone:
            said.append(
                self.tr("Rows left out as sailed or cancelled: {count}.").format(count=read.gone)
            )
        return said

    def _columns_from(self, first: int, count: int) -> list[int]:
        """The columns to paste into: the visible ones, or all for a block that is wider."""
        every = range(first, len(self._model.table.columns))
        shown = [column for column in every if column not in self._model.folded]
        results = len(self._model.headers) - len(self._model.table.columns)
        return shown if count in (*range(len(shown) + 1), len(shown) + results) else list(every)

    def _rows_from(self, top: int, count: int) -> list[int]:
        """The model's rows as they are shown from `top` down, and `count` new ones."""
        proxy, known = self._proxy, self._model.rowCount()
        shown = [self.cell(proxy.index(row, 0))[0] for row in range(top, proxy.rowCount())]
        return [*shown, *range(known, known + count)]

    def closeEditor(self, editor: QWidget, hint: CellDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == CellDelegate.EndEditHint.SubmitModelCache:
            below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
            if below.isValid():
                self.setCurrentIndex(below)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        # Below the last row, as in a spreadsheet, a paste must not land on the last cell chosen.
        if self._model.table.key != "settings" and self.rowAt(round(event.position().y())) < 0:
            self.selectionModel().clear()

    def focusInEvent(self, event: QFocusEvent) -> None:
        nowhere = not self.currentIndex().isValid()
        super().focusInEvent(event)
        # Back from Excel or a menu, Qt would choose the first cell, and a paste would land there.
        if nowhere and event.reason() in _RETURNING:
            self.selectionModel().clear()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if enter and self.state() != QTableView.State.EditingState:
            self.edit(self.currentIndex(), QTableView.EditTrigger.EditKeyPressed, event)
        else:
            super().keyPressEvent(event)
            if event.key() in _MOVING and self.currentIndex().column() == 0:
                sideways = event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Home)
                self.horizontalScrollBar().setValue(self.horizontalOffset() * (not sideways))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.when_empty and not self._proxy.rowCount():
            text = self.tr("No row matches the filter.") if self._model.rows else self.when_empty
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(theme.current().muted))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(16, 0, -16, 0), flags, text)
