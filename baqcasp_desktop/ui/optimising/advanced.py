"""The Advanced dialog: the method and its settings, and how good the plan in hand is."""

from collections.abc import Sequence
from dataclasses import replace

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QGridLayout,
    QVBoxLayout,
    QWidget,
)

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans import figures
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.option_limits import LIMITS
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui import theme
from baqcasp_desktop.ui.controls import label
from baqcasp_desktop.ui.optimising.optimiser import CurvePoint
from baqcasp_desktop.ui.optimising.small_plot import small_plot


def _methods() -> dict[str, str]:
    return {
        "auto": tr("Automatic"),
        "pso": tr("Particle swarm and local search"),
        "paper-pso": tr("Particle swarm as published"),
        "milp": tr("Exact (MILP), for a few vessels"),
        "tabu": tr("Tabu search"),
        "fcfs": tr("First come, first served"),
    }


class AdvancedDialog(QDialog):
    def __init__(
        self, options: Options, schedule: Schedule | None,
        curve: Sequence[CurvePoint], parent: QWidget,
    ) -> None:  # fmt: skip
        super().__init__(parent)
        self.setWindowTitle(self.tr("Advanced"))
        self._options, self._form = options, QFormLayout()
        self.boxes: dict[str, QDoubleSpinBox] = {}
        self.method = QComboBox()
        for key, name in _methods().items():
            self.method.addItem(name, key)
        self._add_settings()
        self.verdict = label(_verdict(schedule), wrap=True)
        self.verdict.setFixedWidth(380)
        report = QVBoxLayout()
        report.addWidget(label(self.tr("How good is this plan?"), "heading"))
        report.addWidget(self.verdict)
        if len(curve) > 1:
            report.addWidget(_curve_plot(curve))
        report.addStretch()
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel | kinds.RestoreDefaults)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        buttons.button(kinds.RestoreDefaults).clicked.connect(lambda: self._show(Options()))
        grid = QGridLayout(self)
        grid.setSpacing(18)
        self._form.setSpacing(6)
        report.setSpacing(8)
        grid.addLayout(self._form, 0, 0)
        grid.addLayout(report, 0, 1)
        grid.addWidget(buttons, 1, 0, 1, 2)
        self._show(options)

    def options(self) -> Options:
        value = {key: box.value() for key, box in self.boxes.items()}
        iterations = int(value["iterations"]) or None
        return replace(
            self._options,
            method=self.method.currentData(),
            move_threshold=value["move_threshold"],
            # A run with no limit on its iterations needs one on its time.
            seconds=value["seconds"] or (None if iterations else Options().seconds),
            iterations=iterations,
            seed=int(value["seed"]),
            threads=int(value["threads"]) or None,
            swarm=replace(
                self._options.swarm,
                particles=int(value["particles"]),
                **{key: value[key] for key in ("inertia", "own_pull", "swarm_pull")},
            ),
        )

    def _add_settings(self) -> None:
        no_limit = self.tr("No limit")
        self._section(
            self.tr("Search"),
            self.tr("With no time limit, the same settings always give the same plan."),
        )
        self._form.addRow(self.tr("M&ethod"), self.method)
        self._box("seconds", self.tr("Time &limit"), 1, " s", no_limit)
        self._box("iterations", self.tr("&Iterations"), zero=no_limit)
        self._box("seed", self.tr("&Seed"))
        self._box("threads", self.tr("&Threads"), zero=self.tr("Every core"))
        self._section(
            self.tr("Optimising again"),
            self.tr("A vessel stays where it is unless moving it gains more than this."),
        )
        self._box("move_threshold", self.tr("&Move threshold"), 2, " h")
        self._section(self.tr("Particle swarm"), self.tr("The defaults are the published ones."))
        self._box("particles", self.tr("&Particles"))
        self._box("inertia", self.tr("I&nertia"), 2)
        self._box("own_pull", self.tr("Pull to its &own best (c1)"), 2)
        self._box("swarm_pull", self.tr("Pull to the swarm's &best (c2)"), 2)

    def _section(self, title: str, note: str) -> None:
        heading = label(title, "heading")
        heading.setContentsMargins(0, 8 if self.boxes else 0, 0, 0)
        self._form.addRow(heading)
        self._form.addRow(label(note, "muted"))

    def _box(self, key: str, name: str, decimals: int = 0, unit: str = "", zero: str = "") -> None:
        """`zero` is the text for 0, where that means that the option is not set."""
        least, most = LIMITS[key]
        box = self.boxes[key] = QDoubleSpinBox(decimals=decimals)
        box.setRange(0 if zero else least, most)
        box.setSuffix(unit)
        box.setSpecialValueText(zero)
        box.setSingleStep(0.1 if decimals > 1 else 1)
        box.setAccessibleName(name.replace("&", ""))
        box.setToolTip(self.tr("At most {most}").format(most=f"{most:,}{unit}"))
        self._form.addRow(name, box)

    def _show(self, options: Options) -> None:
        self.method.setCurrentIndex(self.method.findData(options.method))
        values = vars(options) | vars(options.swarm)
        for key, box in self.boxes.items():
            box.setValue(values[key] or 0)


def _verdict(schedule: Schedule | None) -> str:
    if schedule is None:
        return tr("There is no plan for this data yet.")
    text = tr(
        "Its score is {score}, and no plan can score less than {bound}. {quality}.\n\n"
        "The score is the hours in port, weighted by priority, plus the costs of lateness, "
        "long waits, idle hours and distance from a preferred place.\n\nMade by: {method}."
    )
    return text.format(
        score=formats.number(round(schedule.objective, 1)),
        bound=formats.number(round(schedule.lower_bound, 1)),
        quality=figures.quality(schedule),
        method=_methods().get(schedule.method, tr("Your edits")),
    )


def _curve_plot(curve: Sequence[CurvePoint]) -> QWidget:
    """How the score fell during the last run. If it fell to the end, a longer run may gain more."""
    colours, (seconds, scores, bounds) = theme.current(), zip(*curve, strict=True)
    plot = small_plot(tr("The last run"), tr("Seconds of the last run"), tr("Score"))
    plot.addLegend(offset=(-10, 5), labelTextColor=colours.text)
    plot.plot(seconds, scores, name=tr("Best plan"), pen=pg.mkPen(colours.accent, width=2))
    dotted = pg.mkPen(colours.good, width=2, style=Qt.PenStyle.DotLine)
    plot.plot(seconds, bounds, name=tr("Lower bound"), pen=dotted)
    plot.setFixedWidth(380)
    return plot
