"""The legend as a widget under a chart."""

import math

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from baqcasp_desktop.ui.chart import legend
from baqcasp_desktop.ui.chart.canvas import Canvas
from baqcasp_desktop.ui.chart.coordinates import Frame
from baqcasp_desktop.ui.chart.view import BerthChart

MARGIN = 10


class LegendBar(QWidget):
    def __init__(self, chart: BerthChart) -> None:
        super().__init__()
        self._chart = chart
        self.setAccessibleName(self.tr("Legend"))
        chart.content_changed.connect(self._refresh)
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        ink = self._chart.ink
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(ink.theme.surface))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(MARGIN, 0)
            frame = Frame(QRectF(self.rect()), self._chart.seen)
            legend.paint_legend(Canvas(painter, frame, ink), self._placed)

    def _refresh(self) -> None:
        content, ink = self._chart.content, self._chart.ink
        self._placed = legend.layout(content, ink, self.width() - MARGIN, rows=1)
        self.setFixedHeight(math.ceil(legend.height(self._placed, ink)) + 2)
        self.setAccessibleDescription(", ".join(text for (_, text), _ in self._placed))
        self.update()
