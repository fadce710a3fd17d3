"""A table's first column, kept in view while the others scroll."""

from PySide6.QtCore import QAbstractProxyModel, QEvent, QObject, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QTableView

from baqcasp_desktop.ui.tables.cells import CellDelegate
from baqcasp_desktop.ui.tables.model import TableModel


class FrozenNames(QTableView):
    """Lies over `view` once that has scrolled. Keys and editing stay with `view`."""

    def __init__(self, view: QTableView, model: TableModel, proxy: QAbstractProxyModel) -> None:
        super().__init__(view)
        self._view = view
        self.setModel(proxy)
        self.setSelectionModel(view.selectionModel())
        self.setItemDelegate(CellDelegate(view, model, proxy))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setAutoScroll(False)
        self.setStyleSheet("QTableView { border-width: 0 1px 0 0; }")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(view.verticalScrollMode())
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(view.verticalHeader().defaultSectionSize())
        for row in range(proxy.rowCount()):
            self.setRowHeight(row, view.rowHeight(row))
        self.verticalScrollBar().rangeChanged.connect(self._cover)
        own, theirs = self.horizontalHeader(), view.horizontalHeader()
        own.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        own.setHighlightSections(False)
        own.setSortIndicator(theirs.sortIndicatorSection(), theirs.sortIndicatorOrder())
        own.setSortIndicatorShown(True)
        own.setSortIndicatorClearable(True)
        for header in (own, theirs):
            header.sortIndicatorChanged.connect(self._sort)
        theirs.sectionResized.connect(self._cover)
        view.verticalHeader().sectionResized.connect(lambda r, _, high: self.setRowHeight(r, high))
        for bar in (view.horizontalScrollBar(), view.verticalScrollBar()):
            bar.valueChanged.connect(self._cover)
        view.viewport().installEventFilter(self)
        self.doubleClicked.connect(view.edit)
        self._cover()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._cover()
        return False

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._view.setFocus()
        super().mousePressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        QApplication.sendEvent(self._view.viewport(), event)

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        for view in (self, self._view):
            view.horizontalHeader().setSortIndicator(column, order)

    def _cover(self) -> None:
        view = self._view
        room, header = view.viewport().geometry(), view.horizontalHeader().height()
        width = view.columnWidth(0)
        self.setVisible(view.horizontalScrollBar().value() > 0 and width < room.width() / 2)
        if not self.isHidden():
            self.setColumnWidth(0, width)
            self.horizontalHeader().setFixedHeight(header)
            self.setGeometry(room.left(), room.top() - header, width + 1, room.height() + header)
            self.verticalScrollBar().setValue(view.verticalScrollBar().value())
