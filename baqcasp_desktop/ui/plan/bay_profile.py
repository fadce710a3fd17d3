"""The side panel's picture of a ship's own bays, and the way to its crane split."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.split.account import SplitAccount
from baqcasp_desktop.ui import theme
from baqcasp_desktop.ui.controls import button, label
from baqcasp_desktop.ui.plan.editor import Editor
from baqcasp_desktop.ui.split.picture import ShipProfile
from baqcasp_desktop.ui.split.window import SplitWindow


class _Hull(QWidget):
    account: SplitAccount | None = None

    def paintEvent(self, event: QPaintEvent) -> None:
        font = self.font()
        font.setPointSizeF(0.85 * font.pointSizeF())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.account:
                ShipProfile(self.account, QRectF(self.rect()), theme.current(), font).paint(painter)


class BayProfile(QWidget):
    """It takes no room for a ship whose bays are not known."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor, self.hull = editor, _Hull()
        self.split_window: SplitWindow | None = None
        self.hull.setFixedHeight(5 * self.fontMetrics().height())
        self.button = button(self.tr("Crane split…"), self.open_split)
        row, column = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(label(self.tr("Moves by bay"), "heading"), 1)
        row.addWidget(self.button)
        column.setContentsMargins(0, 4, 0, 4)
        column.setSpacing(2)
        column.addLayout(row)
        column.addWidget(self.hull)
        self.hide()

    def show_call(self, schedule: Schedule, vessel: int) -> None:
        self.hull.account = schedule.split_of(vessel)
        self.setVisible(self.hull.account is not None)
        self.hull.update()

    def open_split(self) -> None:
        if self.hull.account is None:
            return
        if self.split_window is None:
            window = SplitWindow(self._editor.document, self._editor.edit_plan, self.window())
            self._editor.refused.connect(lambda why, _: window.refuse(why))
            self.split_window = window
        self.split_window.open_for(self.hull.account.call)
