"""The picture of a crane split on the screen, where jobs are picked and dragged."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from baqcasp_desktop.terminal.split.account import SplitAccount
from baqcasp_desktop.terminal.tables.timetable import Job
from baqcasp_desktop.ui import theme
from baqcasp_desktop.ui.controls import tooltip
from baqcasp_desktop.ui.split.picture import SplitPicture

_GRIP = 3
"""How many pixels beside a job still count as on it, since hatch covers are thin."""


class SplitCanvas(QWidget):
    picked = Signal(object)
    """With the `Job`, or None."""
    hovered = Signal(object, object)
    """With the job that is being dragged, and the job that it is over or None."""
    dropped = Signal(object, object)
    """With the job that was dragged, and the job that it was dropped on or nearest to."""

    def __init__(self) -> None:
        super().__init__()
        self.account: SplitAccount | None = None
        self.job: Job | None = None
        self._pressed: QPointF | None = None
        self._pointer: QPointF | None = None
        self.setMinimumSize(520, 320)
        self.setAccessibleName(self.tr("Picture of the crane split"))

    @property
    def picture(self) -> SplitPicture | None:
        font = self.font()
        font.setPointSizeF(0.85 * font.pointSizeF())
        room = QRectF(self.rect()).adjusted(6, 4, -8, -4)
        return SplitPicture(self.account, room, theme.current(), font) if self.account else None

    def show_split(self, account: SplitAccount | None, job: Job | None) -> None:
        if account is not self.account:
            self.cancel()
        self.account, self.job = account, job
        self.update()

    def cancel(self) -> bool:
        """Ends a drag, and returns whether there was one."""
        dragging, self._pressed, self._pointer = self._pointer is not None, None, None
        self.update()
        return dragging

    def _target(self) -> Job | None:
        """The job nearest to the pointer, unless that is the dragged one."""
        picture = self.picture
        if (
            picture is None
            or self._pointer is None
            or not self.rect().contains(self._pointer.toPoint())
        ):
            return None
        target = picture.nearest(self._pointer, picture.account.jobs)
        return None if target == self.job else target

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (picture := self.picture):
            account, point = picture.account, QPointF(event.pos())
            said = [
                account.wait_words(w) for w in account.waits if picture.wait_box(w).contains(point)
            ]
            if job := picture.nearest(point, account.jobs, _GRIP):
                said = [f"{job.crane}: {account.words(job)}"]
            QToolTip.showText(event.globalPos(), tooltip("\n".join(said)), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if picture := self.picture:
            job = picture.nearest(event.position(), picture.account.jobs, _GRIP)
            self.picked.emit(job)
            self._pressed = (
                event.position() if job and event.button() == Qt.MouseButton.LeftButton else None
            )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            return
        moved = (event.position() - self._pressed).manhattanLength()
        if self._pointer is not None or moved >= QApplication.startDragDistance():
            self._pointer = event.position()
            self.hovered.emit(self.job, self._target())
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        target = self._target()
        if self.cancel() and target:
            self.dropped.emit(self.job, target)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.current().surface))
            if (picture := self.picture) is None:
                return
            picture.paint(painter)
            if self.job is None:
                return
            box, accent = picture.box(self.job), QColor(theme.current().accent)
            painter.setPen(QPen(accent, 3))
            painter.drawRect(box.adjusted(-2, -2, 2, 2))
            target = self._target()
            if self._pressed is not None and self._pointer is not None:
                painter.setPen(QPen(accent, 2, Qt.PenStyle.DashLine))
                painter.setBrush(picture.swatch((target or self.job).crane).fill)
                painter.setOpacity(0.75)
                painter.drawRect(box.translated(self._pointer - self._pressed))
