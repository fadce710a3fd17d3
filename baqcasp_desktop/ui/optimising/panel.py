"""A list docked under the tabs, in which a click on a line goes to its place."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import (
    QDockWidget,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from baqcasp_desktop.terminal.tables.validation import Fault
from baqcasp_desktop.ui.controls import label
from baqcasp_desktop.ui.icons import icon


class ListPanel(QDockWidget):
    chosen = Signal(object)
    """With a `Fault`, which says where to go."""

    def __init__(self, name: str, title: str) -> None:
        super().__init__(title)
        self.setObjectName(name)
        self.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetClosable)
        self._places: list[Fault] = []
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setAccessibleName(title)
        self.list.setMinimumHeight(24)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemClicked.connect(self._choose)
        self.list.itemActivated.connect(self._choose)
        self.setWidget(self.list)
        self.note = label(role="muted")
        self.note.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        close = QToolButton(autoRaise=True)
        close.setIcon(icon("close"))
        close.setAccessibleName(self.tr("Close {panel}").format(panel=title))
        close.clicked.connect(self.close)
        bar = QWidget()
        self.header = QHBoxLayout(bar)
        self.header.setContentsMargins(8, 0, 4, 2)
        self.header.addWidget(label(title, "heading"))
        self.header.addWidget(self.note, 1)
        self.header.addWidget(close)
        self.setTitleBarWidget(bar)

    def fill(self, lines: list[tuple[QIcon, Fault]]) -> None:
        top, current = self.list.verticalScrollBar().value(), self.list.currentRow()
        same = [place for _, place in lines] == self._places
        self._places = [place for _, place in lines]
        self.list.clear()
        for picture, place in lines:
            self.list.addItem(QListWidgetItem(picture, place.message))
        if same:
            self.list.setCurrentRow(current)
            self.list.doItemsLayout()
            self.list.verticalScrollBar().setValue(top)

    def wanted_height(self) -> int:
        """With all its lines in view, as far as a few."""
        lines = sum(map(self.list.sizeHintForRow, range(min(self.list.count(), 10))))
        return self.header.sizeHint().height() + lines + 2 * self.list.frameWidth()

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(self._places[self.list.row(item)])
