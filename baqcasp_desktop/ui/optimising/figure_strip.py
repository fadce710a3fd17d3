"""The key figures of the plan on show, with the convergence curve beside them."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from baqcasp_desktop.terminal.plans import figures
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.ui.controls import label, tooltip
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.optimising.convergence import Convergence
from baqcasp_desktop.ui.optimising.optimiser import Optimiser
from baqcasp_desktop.ui.workers import kernel_ready

_GAP = 18
_ORDER = (
    "in_port_h", "waiting_h", "longest_wait_h", "without_crane_h", "late_vessels",
    "moves_per_berth_hour", "moves_per_crane_hour", "occupancy", "saved_h", "gap",
)  # fmt: skip
_BY_NEED = ("in_port_h", "gap", *_ORDER[1:6], "saved_h", "occupancy", "moves_per_crane_hour")


class FigureStrip(QFrame):
    def __init__(self, document: Document, optimiser: Optimiser) -> None:
        super().__init__()
        self._document, self._optimiser = document, optimiser
        self._preview: Schedule | None = None
        self._running, self._curve_of = False, document.schedule
        self._curve_holds = False
        self.values: dict[str, QLabel] = {}
        self._tiles: dict[str, QWidget] = {}
        self._figures = QWidget()
        self._row = QHBoxLayout(self._figures)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(_GAP)
        self.wait = label()
        self.convergence = Convergence()
        self.convergence.hide()
        self.setProperty("role", "strip")
        self.setAccessibleName(self.tr("Key figures"))
        # On a narrow screen the strip gives way, and the window can still be made to fit.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMinimumHeight(max(42, 5 * self.fontMetrics().height() // 2 + 2))
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 1, 8, 1)
        row.setSpacing(0)
        row.addWidget(self._figures)
        row.addWidget(self.wait)
        row.addStretch()
        self.convergence.setContentsMargins(_GAP, 0, 0, 0)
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
        searching = self._optimiser.searching
        self.wait.setText(
            (self.tr("Looking for a first plan…") if searching else self.tr("Updating the plan…"))
            if kernel_ready.is_set()
            else self.tr(
                "The first time on a computer, the optimiser needs about a minute to get ready. "
                "It then starts by itself."
            )
        )
        if schedule is not None:
            found = {figure.key: figure for figure in figures.key_figures(schedule)}
            for key in _ORDER:
                self._show(found[key], schedule)
            lines = (f"{found[key].label}: {found[key].text}" for key in _ORDER)
            self.setToolTip(tooltip("\n".join(lines)))
        self._curve_holds = schedule is self._curve_of and self.convergence.telling
        self._fit()

    def _show(self, figure: figures.Figure, schedule: Schedule) -> None:
        key, name, text, note = figure.key, figure.label, figure.text, figure.help
        if key == "gap":
            name = self.tr("Above the best")
            text = text.replace("≤", self.tr("At most"))
            if schedule.proven_optimal:
                text = self.tr("Proven optimal")
            elif figures.bound_is_loose(schedule):
                text = self.tr("Not known")
        if key not in self.values:
            tile = self._tiles[key] = QWidget()
            self.values[key] = label(role="figure")
            column = QVBoxLayout(tile)
            column.setContentsMargins(0, 0, 0, 0)
            column.setSpacing(0)
            column.addWidget(label(name, "muted"))
            column.addWidget(self.values[key])
            self._row.addWidget(tile)
        self.values[key].setText(text)
        self.values[key].setAccessibleName(f"{name}: {text}")
        self._tiles[key].setToolTip(tooltip(note))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        """Figures give way whole, and to the curve only while the search runs."""
        curve = self.convergence.minimumSizeHint().width()
        room = self.width() - 20 - curve * self._running
        for key in _BY_NEED if self._tiles else ():
            tile = self._tiles[key]
            widest = max(each.sizeHint().width() for each in tile.findChildren(QLabel))
            tile.setVisible((room := room - widest - _GAP) >= -_GAP)
        self.convergence.setVisible(self._running or (self._curve_holds and room >= curve))
