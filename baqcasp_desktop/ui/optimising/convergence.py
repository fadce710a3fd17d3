"""The run at a glance: how the best plan and the lower bound close in on each other."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QGridLayout, QProgressBar, QWidget

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.ui import theme
from baqcasp_desktop.ui.controls import label
from solver import Progress


class Convergence(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._points: list[tuple[float, float, float]] = []
        self._plot = pg.PlotWidget()
        self._plot.setFixedHeight(30)
        self._plot.setMinimumWidth(70)
        self._plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._plot.setAccessibleName(self.tr("Convergence curve"))
        self._plot.setMenuEnabled(False)
        self._plot.setMouseEnabled(False, False)
        self._plot.hideButtons()
        self._plot.showAxes(False)
        self.bound, self.best = self._plot.plot(), self._plot.plot()
        self._best_text, self._bound_text = label(), label()
        longest = self.tr("Bound {score}").format(score="000.0")
        self._bound_text.setMinimumWidth(self.fontMetrics().horizontalAdvance(longest))
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedHeight(4)
        self.bar.setAccessibleName(self.tr("Progress of the optimiser"))
        self.setToolTip(
            self.tr(
                "<p>The score of the best plan found, and the bound that no plan can beat. "
                "A score is the hours in port, weighted by priority and lateness: "
                "lower is better.</p>"
            )
        )
        self.setMaximumWidth(460)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(0)
        grid.addWidget(self._plot, 0, 0, 2, 1)
        grid.addWidget(self._best_text, 0, 1)
        grid.addWidget(self._bound_text, 1, 1)
        grid.addWidget(self.bar, 2, 0, 1, 2)
        grid.setColumnStretch(0, 1)
        self._colour()

    def begin(self) -> None:
        self._points.clear()
        for curve in (self.best, self.bound):
            curve.setData([], [])
        self._best_text.setText(self.tr("Starting…"))
        self._bound_text.clear()
        self.bar.setRange(0, 0)
        self.bar.show()

    def add(self, progress: Progress) -> None:
        self.bar.setRange(0, 1000)
        self.bar.setValue(round(1000 * progress.fraction))
        if progress.objective is not None:
            whole_run = progress.seconds / max(progress.fraction, 0.01)
            self._plot_point(
                (progress.seconds, progress.objective, progress.lower_bound), whole_run
            )

    def conclude(self, schedule: Schedule) -> None:
        if self._points:
            seconds = max(schedule.seconds, self._points[-1][0])
            self._plot_point((seconds, schedule.objective, schedule.lower_bound), seconds)

    def _plot_point(self, point: tuple[float, float, float], whole_run: float) -> None:
        if len(self._points) > 1 and self._points[-2][1:] == self._points[-1][1:] == point[1:]:
            self._points.pop()
        self._points.append(point)
        seconds, best, bound = zip(*self._points, strict=True)
        self.best.setData(seconds, best)
        self.bound.setData(seconds, bound)
        self._plot.setXRange(0, max(whole_run, 0.1), padding=0.01)
        self._plot.setYRange(max(bound), max(max(best), max(bound) + 1), padding=0.1)
        # Without a unit, so that nobody takes the score for the time in port beside it.
        score, low = (formats.number(round(values[-1], 1)) for values in (best, bound))
        self._best_text.setText(self.tr("Score {score}").format(score=score))
        self._bound_text.setText(self.tr("Bound {score}").format(score=low))

    def end(self) -> None:
        self.bar.hide()

    @property
    def telling(self) -> bool:
        """Whether the curve shows if more time would have helped."""
        return len(self._points) > 2

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._colour()

    def _colour(self) -> None:
        colours = theme.current()
        self._plot.setBackground(colours.shade)
        self.best.setPen(colours.accent, width=2)
        self.bound.setPen(colours.good, width=2, style=Qt.PenStyle.DotLine)
        self._best_text.setStyleSheet(f"color: {colours.accent}")
        self._bound_text.setStyleSheet(f"color: {colours.good}")
