"""What the window shows before there is a project."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

import resources
from baqcasp_desktop.ui import preferences
from baqcasp_desktop.ui.controls import button, label, tooltip
from baqcasp_desktop.ui.icons import icon
from baqcasp_desktop.ui.storage.actions import FileActions


class StartPage(QWidget):
    recent_chosen = Signal(object)

    def __init__(self, files: FileActions) -> None:
        super().__init__()
        self.tiles = [
            _tile(files.open, self.tr("Open…"), self.tr("A saved plan, a workbook or a line-up.")),
            _tile(files.sample, self.tr("Try the sample"), self.tr("Two busy, invented days.")),
            _tile(files.template, self.tr("Save a template…"), self.tr("To fill in with Excel.")),
            _tile(files.new, self.tr("New plan"), self.tr("Describe your quay in a few figures.")),
        ]
        self.recent = QListWidget()
        self.recent.setSpacing(2)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setAccessibleName(self.tr("Recent files"))
        self.recent.setProperty("role", "card")
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.itemClicked.connect(self._choose)
        self.recent.itemActivated.connect(self._choose)
        body = QWidget()
        body.setFixedWidth(760)
        grid = QGridLayout(body)
        grid.setHorizontalSpacing(28)
        grid.setVerticalSpacing(10)
        grid.addLayout(self._masthead(), 0, 0, 1, 2)
        grid.addWidget(label(self.tr("Start"), "heading"), 1, 0)
        grid.addWidget(label(self.tr("Recent"), "heading"), 1, 1)
        for row, tile in enumerate(self.tiles, 2):
            grid.addWidget(tile, row, 0)
        grid.addWidget(self.recent, 2, 1, len(self.tiles), 1)
        hint = self.tr("Or drop a line-up on this window to plan it. F1 opens the planner's guide.")
        grid.addWidget(label(hint, "muted"), 2 + len(self.tiles), 0, 1, 2)
        grid.setColumnMinimumWidth(0, 330)
        page = QVBoxLayout(self)
        page.addStretch(2)
        page.addWidget(body, 0, Qt.AlignmentFlag.AlignHCenter)
        page.addStretch(3)
        self.setFocusProxy(self.tiles[0])
        self.refresh()

    def refresh(self) -> None:
        self.recent.clear()
        for path in preferences.recent_files():
            picture = icon("new" if path.suffix == ".baqcasp" else "template", "muted")
            item = QListWidgetItem(picture, f"{path.name}\n{path.parent}", self.recent)
            item.setData(Qt.ItemDataRole.UserRole, str(path))
            item.setToolTip(tooltip(str(path)))
        if not self.recent.count():
            item = QListWidgetItem(self.tr("The files that you open will be listed here."))
            item.setFlags(Qt.ItemFlag.NoItemFlags)
            self.recent.addItem(item)

    def _masthead(self) -> QHBoxLayout:
        logo, words, row = QLabel(), QVBoxLayout(), QHBoxLayout()
        logo.setPixmap(QIcon(str(resources.path("icons", "baqcasp.svg"))).pixmap(QSize(64, 64)))
        words.setSpacing(0)
        words.addWidget(label("BAQCASP Desktop", "title"))
        text = self.tr("Berths, quay cranes, operators and yard trucks, planned together.")
        words.addWidget(label(text, "muted"))
        row.setContentsMargins(0, 0, 0, 20)
        row.setSpacing(16)
        row.addWidget(logo)
        row.addLayout(words, 1)
        return row

    def _choose(self, item: QListWidgetItem) -> None:
        if path := item.data(Qt.ItemDataRole.UserRole):
            self.recent_chosen.emit(Path(path))


def _tile(command: QAction, name: str, note: str) -> QPushButton:
    tile = button("", command.trigger, "tile")
    tile.setAccessibleName(name)
    tile.setAccessibleDescription(note)
    tile.setAutoDefault(True)
    tile.setIcon(command.icon())
    tile.setIconSize(QSize(26, 26))
    words = QVBoxLayout(tile)
    words.setContentsMargins(58, 11, 12, 11)
    words.setSpacing(0)
    words.addWidget(label(name, "heading"))
    words.addWidget(label(note, "muted"))
    tile.setMinimumHeight(words.sizeHint().height())
    return tile
