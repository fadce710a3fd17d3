"""The few figures that a planner acts on, and the progress of a run."""

from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.figures import MAIN_FIGURES, Figure, main_figures
from baqcasp_desktop.terminal.plans.optimising import Progress
from baqcasp_desktop.ui.controls import label, tooltip
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.optimising.optimiser import Optimiser
from baqcasp_desktop.ui.workers import kernel_ready


class FigureStrip(QFrame):
    def __init__(self, document: Document, optimiser: Optimiser, choice: QPushButton) -> None:
        """`choice` opens the plot of gang-shifts against time in port."""
        super().__init__()
        self._document, self._optimiser, self._choice = document, optimiser, choice
        self._preview: Schedule | None = None
        self._tiles = {key: _Tile() for key in MAIN_FIGURES}
        self.values: dict[str, QLabel] = {key: tile.value for key, tile in self._tiles.items()}
        self.status, self.bar = label(), QProgressBar(textVisible=False)
        self.bar.setFixedSize(200, 8)
        self.bar.setAccessibleName(self.tr("Progress of the optimiser"))
        self.setProperty("role", "strip")
        self.setAccessibleName(self.tr("Key figures"))
        # The strip must not keep the window from fitting a narrow screen.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMinimumHeight(max(42, 5 * self.fontMetrics().height() // 2 + 2))
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 1, 8, 1)
        for tile in self._tiles.values():
            row.addWidget(tile)
        row.addStretch()
        for widget in (self.status, self.bar, choice):
            row.addWidget(widget)
        document.changed.connect(self._refresh)
        optimiser.previewed.connect(self._show_preview)
        optimiser.progressed.connect(self._show_progress)
        optimiser.running_changed.connect(self._running_changed)
        self._running_changed(False)

    def _show_preview(self, schedule: Schedule | None) -> None:
        self._preview = schedule
        self._refresh()

    def _show_progress(self, progress: Progress) -> None:
        self.bar.setRange(0, 1000)
        self.bar.setValue(round(1000 * progress.fraction))
        text = (
            self.tr("Optimising, {share:.0%}") if progress.plan else self.tr("Looking for a plan…")
        )
        self.status.setText(text.format(share=progress.fraction))

    def _running_changed(self, running: bool) -> None:
        text = self.tr("Starting…") if self._optimiser.searching else self.tr("Updating the plan…")
        if not kernel_ready.is_set():
            text = self.tr("Preparing the optimiser. This is needed only once.")
        self.status.setText(text)
        self.bar.setRange(0, 0)
        self.status.setVisible(running)
        self.bar.setVisible(running)
        self._choice.setHidden(running)
        self._refresh()

    def _refresh(self) -> None:
        scenario = self._document.scenario
        schedule = self._preview or (None if scenario.out_of_date else scenario.schedule)
        figures = {figure.key: figure for figure in main_figures(schedule)} if schedule else {}
        for key, tile in self._tiles.items():
            tile.show_figure(figures.get(key))


class _Tile(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._name, self.value = label(role="muted"), label(role="figure")
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 24, 0)
        column.setSpacing(0)
        column.addWidget(self._name)
        column.addWidget(self.value)

    def show_figure(self, figure: Figure | None) -> None:
        self.setHidden(figure is None)
        if figure:
            self._name.setText(figure.label)
            self.value.setText(figure.text)
            self.value.setAccessibleName(f"{figure.label}: {figure.text}")
            self.setToolTip(tooltip(figure.help))
