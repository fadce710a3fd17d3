"""How to optimise: method and time limit at hand, and the rest in the Advanced dialog."""

import os
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QWidget,
)

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.ui.controls import label
from baqcasp_desktop.ui.document import Document
from solver.outcome import METHODS, SwarmSettings

_LIMITS = (2.0, 5.0, 10.0, 30.0, 60.0, 300.0)


class RunOptions(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.method, self.limit = QComboBox(), QComboBox()
        methods = {
            "auto": (self.tr("Automatic"), self.tr("The swarm, then the exact method if it fits.")),
            "pso": (self.tr("Particle swarm"), self.tr("Good plans quickly, at any size.")),
            "paper-pso": (self.tr("Swarm as published"), self.tr("With the paper's settings.")),
            "milp": (self.tr("Exact (MILP)"), self.tr("Proves the best plan for a few vessels.")),
            "tabu": (self.tr("Tabu search"), self.tr("The paper's method for comparison.")),
            "fcfs": (self.tr("First come first served"), self.tr("Berths in order of arrival.")),
        }
        for index, key in enumerate(METHODS):
            self.method.addItem(methods[key][0], key)
            self.method.setItemData(index, methods[key][1], Qt.ItemDataRole.ToolTipRole)
        self.limit.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 4, 0)
        for box, name in ((self.method, self.tr("Method")), (self.limit, self.tr("Time limit"))):
            box.setAccessibleName(name)
            box.setToolTip(name)
            box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            row.addWidget(label(name, "muted"))
            row.addWidget(box)
        self.method.activated.connect(self._choose_method)
        self.limit.activated.connect(self._choose_limit)
        document.changed.connect(self._refresh)
        self._refresh()

    def edit_advanced(self) -> None:
        dialog = AdvancedDialog(self._document.project.options, self.window())
        if dialog.exec():
            self._set(self.tr("change the optimiser's settings"), dialog.options())
        dialog.deleteLater()

    def _choose_method(self) -> None:
        options = replace(self._document.project.options, method=self.method.currentData())
        self._set(self.tr("change the method"), options)

    def _choose_limit(self) -> None:
        options = replace(self._document.project.options, seconds=self.limit.currentData())
        self._set(self.tr("change the time limit"), options)

    def _set(self, step: str, options: Options) -> None:
        self._document.edit(step, replace(self._document.project, options=options))

    def _refresh(self) -> None:
        options = self._document.project.options
        self.method.setCurrentIndex(self.method.findData(options.method))
        self.limit.clear()
        for seconds in sorted({*_LIMITS, options.seconds or _LIMITS[0]}):
            text = f"{formats.number(seconds)} s" if seconds % 60 else f"{seconds / 60:g} min"
            self.limit.addItem(text, float(seconds))
        if options.seconds is None:
            self.limit.addItem(self.tr("None"), None)
            self.limit.setCurrentIndex(self.limit.count() - 1)
        else:
            self.limit.setCurrentIndex(self.limit.findData(float(options.seconds)))


class AdvancedDialog(QDialog):
    def __init__(self, options: Options, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Advanced optimiser settings"))
        self._options, self._form = options, QFormLayout(self)
        self.boxes: dict[str, QDoubleSpinBox] = {}
        no_limit = self.tr("No limit")
        self._section(
            self.tr("Re-optimising"),
            self.tr("A vessel stays where it is unless moving it gains more than this."),
        )
        self._box("move_threshold", self.tr("&Move threshold"), 0, 1000, 2, " h")
        self._section(
            self.tr("Search"),
            self.tr(
                "With no time limit, the same seed, iterations and threads give the same plan."
            ),
        )
        self._box("seconds", self.tr("Time &limit"), 0, 86_400, 1, " s", no_limit)
        self._box("iterations", self.tr("&Iterations"), 0, 1_000_000, zero=no_limit)
        self._box("seed", self.tr("&Seed"), 0, 2**31 - 1)
        cores = max(os.cpu_count() or 1, options.threads or 1)
        self._box("threads", self.tr("&Threads"), 0, cores, zero=self.tr("Every core"))
        self._section(self.tr("Particle swarm"), self.tr("The defaults are those of the paper."))
        self._box("particles", self.tr("&Particles"), 2, 1000)
        self._box("inertia", self.tr("I&nertia"), 0, 1.5, 2)
        self._box("own_pull", self.tr("Pull to its &own best (c1)"), 0, 5, 2)
        self._box("swarm_pull", self.tr("Pull to the swarm's &best (c2)"), 0, 5, 2)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel | kinds.RestoreDefaults)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        buttons.button(kinds.RestoreDefaults).clicked.connect(lambda: self._show(Options()))
        self._form.addRow(buttons)
        self._show(options)

    def options(self) -> Options:
        value = {key: box.value() for key, box in self.boxes.items()}
        iterations = int(value["iterations"]) or None
        return replace(
            self._options,
            move_threshold=value["move_threshold"],
            # Something must end the run.
            seconds=value["seconds"] or (None if iterations else Options().seconds),
            iterations=iterations,
            seed=int(value["seed"]),
            threads=int(value["threads"]) or None,
            swarm=SwarmSettings(
                particles=int(value["particles"]),
                inertia=value["inertia"],
                own_pull=value["own_pull"],
                swarm_pull=value["swarm_pull"],
            ),
        )

    def _section(self, title: str, note: str) -> None:
        heading = label(title, "heading")
        heading.setContentsMargins(0, 8 if self.boxes else 0, 0, 0)
        self._form.addRow(heading)
        self._form.addRow(label(note, "muted"))

    def _box(
        self, key: str, name: str, least: float, most: float, decimals: int = 0,
        unit: str = "", zero: str = "",
    ) -> None:  # fmt: skip
        box = self.boxes[key] = QDoubleSpinBox(decimals=decimals, minimum=least, maximum=most)
        box.setSuffix(unit)
        box.setSpecialValueText(zero)
        box.setSingleStep(0.1 if decimals > 1 else 1)
        box.setAccessibleName(name.replace("&", ""))
        self._form.addRow(name, box)

    def _show(self, options: Options) -> None:
        values = vars(options) | vars(options.swarm)
        for key, box in self.boxes.items():
            box.setValue(values[key] or 0)
