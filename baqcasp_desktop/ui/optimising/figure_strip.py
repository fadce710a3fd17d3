"""The key figures of the plan on show, with the convergence curve beside them."""

from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QLabel, QSizePolicy, QWidget

from baqcasp_desktop.terminal.plans import figures
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.ui.controls import label, tooltip
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.jobs import kernel_ready
from baqcasp_desktop.ui.optimising.convergence import Convergence
from baqcasp_desktop.ui.optimising.optimiser import Optimiser


class FigureStrip(QFrame):
    def __init__(self, document: Document, optimiser: Optimiser) -> None:
        super().__init__()
        self._document = document
        self._preview: Schedule | None = None
        self._running, self._curve_of = False, document.schedule
        self.values: dict[str, QLabel] = {}
        self._names: dict[str, QLabel] = {}
        self._figures = QWidget()
        self._grid = QGridLayout(self._figures)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(22)
        self._grid.setVerticalSpacing(0)
        self.wait = label()
        self.convergence = Convergence()
        self.convergence.hide()
        self.setProperty("role", "strip")
        self.setAccessibleName(self.tr("Key figures"))
        # On a narrow screen the strip gives way, and the window can still be made to fit.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMinimumHeight(max(50, 3 * self.fontMetrics().height()))
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 3, 8, 3)
        row.addWidget(self._figures)
        row.addWidget(self.wait)
        row.addStretch()
        row.addSpacing(12)
        row.addWidget(self.convergence, 100)
        document.changed.connect(self._refresh)
        optimiser.previewed.connect(self._show_preview)
        optimiser.progressed.connect(self.convergence.add)
        optimiser.found.connect(self.convergence.conclude)
        optimiser.running_changed.connect(self._running_changed)
        self._refresh()

    def _show_preview(self, schedule: Schedule | None) -> None:
        self._preview = schedule
        self._refresh()

    def _running_changed(self, running: bool) -> None:
        self._running, self._curve_of = running, self._document.schedule
        if running:
            self.convergence.begin()
        else:
            self.convergence.end()
        self._refresh()

    def _refresh(self) -> None:
        schedule = self._preview or self._document.schedule
        if self._preview is None and self._document.scenario.out_of_date:
            schedule = None
        self._figures.setVisible(schedule is not None)
        self.wait.setVisible(self._running and schedule is None)
        self.wait.setText(
            self.tr("Looking for a first plan…")
            if kernel_ready.is_set()
            else self.tr(
                "The first time on a computer, the optimiser needs about a minute to get ready. "
                "It then starts by itself."
            )
        )
        if not self._running and schedule is not self._curve_of:
            self.convergence.hide()
        if schedule is None:
            return
        for figure in sorted(figures.key_figures(schedule), key=lambda each: each.key == "gap"):
            name, text, note = figure.label, figure.text, figure.help
            if figure.key == "gap":
                name = self.tr("Distance to the lower bound")
                text = figures.quality(schedule)
                note = self.tr("No plan for this data can be better than the lower bound.")
            self._show(figure.key, name, text, note)

    def _show(self, key: str, name: str, text: str, note: str) -> None:
        if key not in self.values:
            column = len(self.values)
            self._names[key] = label(name, "muted")
            self.values[key] = label(role="heading" if key == "gap" else "figure")
            self._grid.addWidget(self._names[key], 0, column)
            self._grid.addWidget(self.values[key], 1, column)
        self.values[key].setText(text)
        self.values[key].setAccessibleName(f"{name}: {text}")
        for each in (self._names[key], self.values[key]):
            each.setToolTip(tooltip(note))
