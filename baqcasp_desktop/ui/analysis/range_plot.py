"""A plot in a table's last column: a dot on a range in each row, and one scale below."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QTableView, QWidget

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.ui import theme
from baqcasp_desktop.ui.analysis.bars import BLUE, ORANGE, SKY, Bar


@dataclass(frozen=True)
class Axis:
    ticks: tuple[float, ...] = (0, 1)

    @classmethod
    def around(cls, values: Iterable[float]) -> "Axis":
        low, *_, high = sorted(2 * (list(values) or [0]))
        rough = max(high - low, 1) / 6
        power = 10 ** math.floor(math.log10(rough))
        step = next(power * each for each in (1, 2, 5, 10) if power * each >= rough)
        steps = range(math.ceil(low / step) - 1, math.floor(high / step) + 2)
        return cls(tuple(step * each for each in steps))

    def x(self, value: float, rect: QRectF) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return rect.left() + 8 + share * (rect.width() - 16)


class RangeBar(Bar):
    """`marks` are what the dot is to be compared with."""

    def __init__(
        self, axis: Axis, low: float, dot: float, high: float, marks: Sequence[float] = ()
    ) -> None:
        super().__init__()
        self._axis, self._range, self._marks = axis, (low, dot, high), marks

    def paint(self, painter: QPainter, rect: QRectF) -> None:
        colours, middle = theme.current(), rect.center().y()
        low, dot, high = (self._axis.x(value, rect) for value in self._range)
        painter.save()
        painter.setPen(QColor(colours.line))
        for x in (self._axis.x(tick, rect) for tick in self._axis.ticks):
            painter.drawLine(QLineF(x, rect.top() - 6, x, rect.bottom() + 6))
        painter.fillRect(QRectF(low, middle - 3, high - low, 6), QColor(SKY))
        for x in (self._axis.x(mark, rect) for mark in self._marks):
            painter.fillRect(QRectF(x - 1.5, middle - 9, 3, 18), QColor(ORANGE))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(colours.surface), 1))
        painter.setBrush(QColor(BLUE))
        painter.drawEllipse(QPointF(dot, middle), 5.5, 5.5)
        painter.restore()


class AxisStrip(QWidget):
    """Goes directly below its table, and as wide."""

    def __init__(self, table: QTableView) -> None:
        super().__init__()
        self._table, self._axis = table, Axis()
        self.setFixedHeight(self.fontMetrics().height() + 2)
        table.horizontalHeader().sectionResized.connect(lambda: self.update())
        table.horizontalScrollBar().valueChanged.connect(lambda: self.update())

    def show_axis(self, axis: Axis) -> None:
        self._axis = axis
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        header = self._table.horizontalHeader()
        if (last := header.count() - 1) < 0:
            return
        left = self._table.frameWidth() + header.sectionViewportPosition(last)
        rect = QRectF(left + 6, 0, header.sectionSize(last) - 14, self.height())
        every = math.ceil(30 * len(self._axis.ticks) / max(rect.width(), 1))
        with QPainter(self) as painter:
            painter.setPen(QColor(theme.current().muted))
            for tick in self._axis.ticks[::every]:
                box = QRectF(self._axis.x(tick, rect) - 30, 0, 60, self.height())
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, formats.number(tick))
