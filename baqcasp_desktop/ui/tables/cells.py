"""How a cell is drawn and edited. Editors take any text, so that nothing typed is ever refused."""

import re

from PySide6.QtCore import QAbstractItemModel, QAbstractProxyModel, QDate, QPoint, Qt
from PySide6.QtGui import QColor, QPainter, QPolygon
from PySide6.QtWidgets import (
    QCalendarWidget,
    QComboBox,
    QLineEdit,
    QMenu,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
    QWidgetAction,
)

from baqcasp_desktop.terminal.cells.kinds import Kind
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui import look, theme
from baqcasp_desktop.ui.controls import action
from baqcasp_desktop.ui.tables.choices import choices
from baqcasp_desktop.ui.tables.model import Index, TableModel

PADDING = 6
_EXAMPLES = {
    Kind.MOMENT: "2027-01-11 07:30",
    Kind.CLOCK_OR_MOMENT: "22:00",
    Kind.BAYS: "120; 0; 85",
}


class MomentEdit(QLineEdit):
    """A line to type a date and time in, with a calendar for the date."""

    def __init__(self, parent: QWidget, near: QDate) -> None:
        super().__init__(parent)
        self._near = near
        pick = action(self, self.tr("Pick a date"), self._open_calendar, "Alt+Down", picture="date")
        pick.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.addAction(pick, QLineEdit.ActionPosition.TrailingPosition)

    def _open_calendar(self) -> None:
        menu = QMenu(self)
        calendar = QCalendarWidget()
        typed = QDate.fromString(self.text()[:10], Qt.DateFormat.ISODate)
        calendar.setSelectedDate(typed if typed.isValid() else self._near)
        for chosen in (calendar.clicked, calendar.activated):
            chosen.connect(self._set_date)
            chosen.connect(menu.close)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(calendar)
        menu.addAction(holder)
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))
        calendar.setFocus()

    def _set_date(self, date: QDate) -> None:
        clock = re.search(r"\d\d?:\d\d", self.text())
        time = clock[0] if clock else "00:00"
        self.setText(f"{date.toString(Qt.DateFormat.ISODate)} {time}")
        self.setSelection(len(self.text()) - len(time), len(time))


class CellDelegate(QStyledItemDelegate):
    def __init__(self, view: QTableView, model: TableModel, proxy: QAbstractProxyModel) -> None:
        super().__init__(view)
        self._view, self._model, self._proxy = view, model, proxy

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """Paints the cell directly, since the style sheet takes several times as long."""
        source, model, view = self._proxy.mapToSource(index), self._model, self._view
        cell, colours, rect = (source.row(), source.column()), theme.current(), option.rect
        fault, current = model.fault(*cell), view.currentIndex()
        mark = colours.bad if fault and fault.blocking else colours.warning
        painter.save()
        if QStyle.StateFlag.State_Selected in option.state:
            painter.fillRect(rect, look.tint(colours, colours.accent))
        elif fault:
            painter.fillRect(rect, look.tint(colours, mark))
        elif self._in_chosen_row(index):
            painter.fillRect(rect, look.tint(colours, colours.accent, 0.08))
        if text := model.text(*cell):
            room = rect.adjusted(PADDING, 0, -PADDING, 0)
            line = " ".join(text.splitlines())
            line = option.fontMetrics.elidedText(line, Qt.TextElideMode.ElideRight, room.width())
            faint = model.is_faint(*cell)
            painter.setPen(look.tint(colours, colours.muted, 0.8) if faint else colours.text)
            if model.estimate(*cell):
                font = painter.font()
                font.setItalic(True)
                painter.setFont(font)
                painter.setPen(colours.warning)
            painter.drawText(room, model.alignment(*cell), line)
        if index == current and view.hasFocus():
            painter.setPen(colours.accent)
            painter.drawRect(rect.adjusted(0, 0, -1, -1))
        if fault:
            # A corner mark shows through the selection, and needs no sense of colour.
            corner = rect.topRight() + QPoint(1, 0)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(mark))
            painter.drawPolygon(QPolygon([corner, corner - QPoint(8, 0), corner + QPoint(0, 8)]))
        painter.restore()

    def _in_chosen_row(self, index: Index) -> bool:
        """Whether the cell is in one of the rows that Delete row would remove."""
        selection = self._view.selectionModel()
        if selection.hasSelection():
            return selection.rowIntersectsSelection(index.row())
        return index.row() == selection.currentIndex().row()

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        column = self._model.table.columns[self._proxy.mapToSource(index).column()]
        tables = self._model.document.tables
        if index.column() == 0:  # The frozen first column would cover the editor.
            self._view.horizontalScrollBar().setValue(0)
        editor: QWidget
        if listed := choices(tables, self._model.table, column):
            editor = QComboBox(parent, editable=True)
            editor.addItems(listed)
        else:
            if column.kind in (Kind.MOMENT, Kind.CLOCK_OR_MOMENT):
                start = tables.plan_start
                near = QDate(start.year, start.month, start.day) if start else QDate.currentDate()
                editor = MomentEdit(parent, near)
            else:
                editor = QLineEdit(parent)
            editor.setPlaceholderText(_EXAMPLES.get(column.kind, column.unit))
        editor.setAccessibleName(tr(column.header))
        return editor

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        rect = self._view.visualRect(index)
        if isinstance(editor, MomentEdit):
            needed = editor.fontMetrics().horizontalAdvance(_EXAMPLES[Kind.MOMENT]) + 40
            rect = rect.adjusted(0, 0, max(0, needed - rect.width()), 0)
        editor.setGeometry(rect)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Only once: a plan that arrives meanwhile must not wipe what is being typed.
        if not editor.property("filled"):
            editor.setProperty("filled", True)
            if isinstance(editor, QComboBox):
                editor.setCurrentIndex(editor.findText(index.data()))
            _line(editor).setText(index.data(Qt.ItemDataRole.EditRole))
            _line(editor).selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        model.setData(index, _line(editor).text())


def _line(editor: QWidget) -> QLineEdit:
    line = editor.lineEdit() if isinstance(editor, QComboBox) else editor
    assert isinstance(line, QLineEdit)
    return line
