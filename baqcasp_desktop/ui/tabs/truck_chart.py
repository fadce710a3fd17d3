"""The trucks in use, against the pool."""

from datetime import UTC

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.ui import look, theme
from baqcasp_desktop.ui.controls import label
from baqcasp_desktop.ui.document import Document


class TruckChart(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.summary = label(role="muted", wrap=True)
        self._plot = pg.PlotWidget(axisItems={"bottom": pg.DateAxisItem(utcOffset=0)})
        self._plot.setAccessibleName(self.tr("Trucks in use against the pool"))
        self._plot.setMenuEnabled(False)
        self._plot.setMouseEnabled(y=False)
        self._plot.hideButtons()
        self._plot.showGrid(y=True, alpha=0.15)
        self._legend = self._plot.addLegend(offset=(-10, 4), colCount=2)
        self.used = self._plot.plot(stepMode="center", fillLevel=0, name=self.tr("In use"))
        self.pool = self._plot.plot(stepMode="center", name=self.tr("Pool"))
        heading = label(self.tr("Use against the pool"), "heading")
        heading.setMinimumHeight(26)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 4, 8, 4)
        column.setSpacing(4)
        column.addWidget(heading)
        column.addWidget(self._plot, 1)
        column.addWidget(self.summary)
        document.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        self._colour()
        schedule = self._document.schedule
        self._plot.getPlotItem().setVisible(schedule is not None)
        if schedule is None:
            self.summary.setText(self.tr("Optimise to see how many trucks the plan uses."))
            return
        trucks, time = schedule.resources.truck_usage, schedule.grid.scale.time
        used, pool = trucks.used, trucks.available
        # The axis is told that these are UTC, so that it shows the terminal's clock unchanged.
        edges = np.array([time(t).replace(tzinfo=UTC).timestamp() for t in range(len(used) + 1)])
        self.used.setData(edges, used)
        self.pool.setData(edges, pool)
        self._plot.setLimits(xMin=edges[0], xMax=edges[-1], minXRange=3600)
        top = max(pool.max(), used.max(), 1) * 1.15
        self._plot.setRange(xRange=(edges[0], edges[-1]), yRange=(0, top), padding=0)
        text = self.tr(
            "At most {peak} trucks work at once. The plan uses {share:.0%} of the pool's hours, "
            "and every truck for {full}."
        )
        full = formats.hours(((used >= pool) & (pool > 0)).sum() * schedule.period_hours)
        share = used.sum() / max(pool.sum(), 1)
        self.summary.setText(text.format(peak=int(used.max()), share=share, full=full))

    def _colour(self) -> None:
        colours = theme.current()
        self._plot.setBackground(colours.surface)
        self.used.setPen(colours.accent)
        self.used.setFillBrush(look.tint(colours, colours.accent, 0.45))
        self.pool.setPen(colours.warning, width=2)
        for _, text in self._legend.items:
            text.setText(text.text, color=colours.text)
        for side in ("left", "bottom"):
            self._plot.getAxis(side).setPen(colours.muted)
            self._plot.getAxis(side).setTextPen(colours.muted)
