"""Plots planned against actual stays. A call on the diagonal was planned exactly."""

from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtGui import QColor

from baqcasp_desktop.ui import theme


class FitPlot(pg.PlotWidget):
    def __init__(self, name: str, colour: str) -> None:
        super().__init__(enableMenu=False)
        self._name, self._colour = name, QColor(colour)
        self._colour.setAlpha(150)
        self.setAccessibleName(name)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setMinimumSize(240, 220)

    def show_stays(
        self, planned_h: Sequence[float], actual_h: Sequence[float], error: str, most_h: float
    ) -> None:
        """Stays longer than `most_h` are drawn at the edge."""
        colours = theme.current()
        self.clear()
        self.setBackground(colours.surface)
        title = self.tr("{name}: mean error {hours}").format(name=self._name, hours=error)
        self.setTitle(title, color=colours.text)
        for side, text in (
            ("bottom", self.tr("Actual stay (h)")),
            ("left", self.tr("Planned stay (h)")),
        ):
            self.getAxis(side).setPen(colours.line)
            self.getAxis(side).setTextPen(colours.muted)
            self.setLabel(side, text, color=colours.muted)
        self.plot([0, most_h], [0, most_h], pen=pg.mkPen(colours.muted), antialias=True)
        x, y = ([min(each, most_h) for each in hours] for hours in (actual_h, planned_h))
        self.addItem(pg.ScatterPlotItem(x, y, size=7, pen=None, brush=self._colour))
        self.setRange(xRange=(0, most_h), yRange=(0, most_h), padding=0.02)
