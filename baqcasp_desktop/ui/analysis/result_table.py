"""A read-only table of results that sorts, copies, and shares its selection with the chart."""

from collections.abc import Sequence
from datetime import datetime

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QTableWidget, QTableWidgetItem

from baqcasp_desktop.files.export.listing import Field, Listing, Style, Value
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.ui.analysis.bars import BAR_ROLE, Bar, BarDelegate, swatch
from baqcasp_desktop.ui.analysis.result_view import plain_label
from baqcasp_desktop.ui.controls import tooltip
from baqcasp_desktop.ui.document import Document, Selection

WIDEST_NAME = 280
NARROWEST_BAR = 90


def _alignment(field: Field) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if field.numeric else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter


class _Cell(QTableWidgetItem):
    def __init__(self, field: Field, value: Value, source: int) -> None:
        super().__init__(field.text(value))
        self.source = source
        """Its row in the listing, wherever sorting has put it."""
        figure = (value - datetime.min).total_seconds() if isinstance(value, datetime) else value
        self._order = (-1, 0) if figure is None else (isinstance(figure, str), figure)
        self.setTextAlignment(_alignment(field))
        if isinstance(value, str) and len(value) > 24:
            self.setToolTip(tooltip(value))

    def __lt__(self, other: QTableWidgetItem) -> bool:
        return isinstance(other, _Cell) and self._order < other._order


class ResultTable(QTableWidget):
    def __init__(self, document: Document, name: str, sortable: bool = True) -> None:
        super().__init__()
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self._document, self._sortable = document, sortable
        self._calls: Sequence[CallKey] = ()
        self.setAccessibleName(name)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setItemDelegate(BarDelegate(self))
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.horizontalHeader().setHighlightSections(False)
        self.itemSelectionChanged.connect(self._share_selection)
        document.selection_changed.connect(self._follow_selection)

    def empty(self) -> None:
        self._calls = ()
        self.setRowCount(0)
        self.setColumnCount(0)

    def fill(
        self,
        listing: Listing,
        calls: Sequence[CallKey] = (),
        bars: Sequence[Bar] = (),
        bar_header: str = "",
    ) -> None:
        """`calls` and `bars` are by row. The bars take a last column."""
        self.empty()
        self.setSortingEnabled(False)
        fields = (*listing.fields, *([Field(bar_header)] if bars else []))
        self.setColumnCount(len(fields))
        self.setRowCount(len(listing.rows))
        for column, field in enumerate(fields):
            header = QTableWidgetItem(field.header)
            header.setTextAlignment(_alignment(field))
            self.setHorizontalHeaderItem(column, header)
            for row, values in enumerate(listing.rows):
                cell = _Cell(field, (*values, None)[column], row)
                if column == len(values):
                    cell.setData(BAR_ROLE, bars[row])
                self.setItem(row, column, cell)
        self._size_columns(fields, bool(bars))
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(self._sortable)
        self._calls = calls
        self._follow_selection()

    def _size_columns(self, fields: Sequence[Field], bars: bool) -> None:
        header = self.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        header.setStretchLastSection(False)
        self.resizeColumnsToContents()
        for column, field in enumerate(fields):
            width = self.columnWidth(column) + 10
            self.setColumnWidth(
                column, width if field.style is Style.PROSE else min(width, WIDEST_NAME)
            )
        if bars:
            self.setColumnWidth(len(fields) - 1, NARROWEST_BAR)
        header.setStretchLastSection(True)

    def fit_rows(self, count: int, yielding: bool = False) -> None:
        """As high as the header and `count` rows or, if `yielding` and room is short, lower."""
        row = self.verticalHeader().defaultSectionSize()
        header = max(self.horizontalHeader().sizeHint().height(), row)
        self.setMaximumHeight(header + count * row + 2 * self.frameWidth())
        self.setMinimumHeight(0 if yielding else self.maximumHeight())

    def fit_columns(self) -> None:
        """At least as wide as its columns, so that the last one is not out of sight."""
        header, last = self.horizontalHeader(), self.columnCount() - 1
        columns = header.sectionPosition(last) + header.sectionSizeHint(last)
        bar = self.verticalScrollBar().sizeHint().width()
        self.setMinimumWidth(columns + 10 + bar + 2 * self.frameWidth())

    def chosen(self) -> int | None:
        """The listing's row that is selected."""
        return next((c.source for c in self.selectedItems() if isinstance(c, _Cell)), None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        columns = range(self.columnCount())
        lines = [[self.horizontalHeaderItem(column) for column in columns]]
        lines += [[self.item(row, column) for column in columns] for row in range(self.rowCount())]
        texts = ("\t".join(_inert(cell.text()) for cell in line if cell) for line in lines)
        QGuiApplication.clipboard().setText("\n".join(texts))

    def _share_selection(self) -> None:
        row = self.chosen()
        if row is not None and self._calls and self._calls[row] != self._document.selection.call:
            self._document.select(Selection(call=self._calls[row]))

    def _follow_selection(self) -> None:
        if not self._calls:
            return
        for row in range(self.rowCount()):
            cell = self.item(row, 0)
            if (
                isinstance(cell, _Cell)
                and self._calls[cell.source] == self._document.selection.call
            ):
                self.selectRow(row)
                self.scrollToItem(cell)
                return
        self.clearSelection()


def _inert(text: str) -> str:
    """Text that a spreadsheet will not take for a formula when it is pasted."""
    signed = text[:1] in "+-" and text[1:2].isdigit() and text[1:].replace(".", "").isdigit()
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) and not signed else text


def legend(entries: Sequence[tuple[str, float, str]]) -> QHBoxLayout:
    """A row of keys, each a colour, a height and its meaning."""
    row = QHBoxLayout()
    row.setSpacing(5)
    for colour, height, text in entries:
        row.addWidget(swatch(colour, height))
        row.addWidget(plain_label(text, "muted", wrap=False))
        row.addSpacing(10)
    row.addStretch()
    return row
