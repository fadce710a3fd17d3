"""The How sure page: the plan replayed under spreads that the planner can set."""

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QFrame, QHBoxLayout, QLabel, QVBoxLayout

from baqcasp_desktop.files.export.analysis_listings import risk_listing
from baqcasp_desktop.terminal.analysis.risk import Risk, assess, stay_errors
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.records.spreads import Spreads
from baqcasp_desktop.ui.analysis.bars import BLUE, RED, SKY, Bar, BarPart
from baqcasp_desktop.ui.analysis.result_table import ResultTable, legend
from baqcasp_desktop.ui.analysis.result_view import ResultView, RunRow, plain_label, up_to_date
from baqcasp_desktop.ui.analysis.spreads_switch import SpreadsSwitch
from baqcasp_desktop.ui.document import Document

_PER_CENT = {"rate_spread": 100}
"""The options that are shown in another unit than they are kept in."""


class RiskPage(ResultView):
    whiskers_changed = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.risk: Risk | None = None
        self._asked = False
        """Once the planner has looked, the whiskers follow each change of the plan."""
        self.headline = plain_label(role="figure")
        self.detail = plain_label()
        self.table = ResultTable(document, self.tr("How sure each departure is"))
        self.whiskers = QCheckBox(self.tr("Mark both on the chart"))
        self.whiskers.setChecked(True)
        self.whiskers.toggled.connect(self._toggle_whiskers)
        self.run_row = RunRow(self.runner, self.tr("Replay"), self.detail.setText)
        self.run_row.button.clicked.connect(lambda: self.compute(self.subject()))
        self.boxes: dict[str, QDoubleSpinBox] = {}
        self._row_labels: dict[str, QLabel] = {}
        card = QFrame()
        card.setProperty("role", "card")
        self._row = QHBoxLayout(card)
        self._kind, self.switch = plain_label(role="heading", wrap=False), SpreadsSwitch(document)
        self._row.addWidget(self._kind)
        self._add_box("delay_hours", self.tr("A ship due now is late by"), 0, 48, 0.5, " h")
        self._add_box("rate_spread", self.tr("Operators' rates vary by"), 0, 100, 5, " %")
        self._add_box("risk_runs", self.tr("Replays"), 1, 10_000, 100)
        self._add_box("seed", self.tr("Seed"), 0, 2**31 - 1, 1)
        self.boxes["seed"].setMaximumWidth(70)
        self._row.addStretch()
        self._row.addWidget(self.run_row)
        foot = legend(
            [
                (BLUE, 0.75, self.tr("Median: half of the replays are away by then")),
                (SKY, 0.4, self.tr("90th percentile: 9 in 10 are")),
            ]
        )
        foot.addWidget(self.whiskers)
        layout = QVBoxLayout(self)
        for widget in (card, self.switch, self.headline, self.detail):
            layout.addWidget(widget)
        layout.addWidget(self.table, 1)
        layout.addLayout(foot)
        document.changed.connect(self._show_options)
        document.opened.connect(self._forget)
        self._show_options()

    def _add_box(
        self, option: str, text: str, least: float, most: float, step: float, unit: str = ""
    ) -> None:
        box = self.boxes[option] = QDoubleSpinBox(decimals=int(step < 1))
        box.setKeyboardTracking(False)
        box.setRange(least, most)
        box.setSingleStep(step)
        box.setSuffix(unit)
        box.setAccessibleName(text)
        box.valueChanged.connect(lambda value: self._set_option(option, value))
        label = self._row_labels[option] = QLabel(text)
        label.setBuddy(box)
        self._row.addSpacing(10)
        self._row.addWidget(label)
        self._row.addWidget(box)

    def _set_option(self, option: str, shown: float) -> None:
        project = self.document.project
        value = (
            round(shown) if option in ("risk_runs", "seed") else shown / _PER_CENT.get(option, 1)
        )
        changes: dict = {option: value}
        options = replace(project.options, **changes)
        self.document.edit(
            self.tr("change the risk assumptions"), replace(project, options=options)
        )

    def _show_options(self) -> None:
        options = self.document.project.options
        spreads = options.measured or Spreads()
        measured = {"delay_hours": spreads.mean_delay_h, "rate_spread": spreads.rate_spread}
        fitted = bool(stay_errors(self.document.tables))
        kind = self.tr("Measured where greyed:")
        self._kind.setText(kind if options.measured else self.tr("Assumed:"))
        self._row_labels["rate_spread"].setVisible(not fitted)
        self.boxes["rate_spread"].setVisible(not fitted)
        for option, box in self.boxes.items():
            box.setEnabled((value := measured.get(option)) is None)
            with QSignalBlocker(box):
                value = getattr(options, option) if value is None else value
                box.setValue(value * _PER_CENT.get(option, 1))

    def subject(self) -> tuple[Schedule, tuple[float, ...]] | None:
        schedule, options = up_to_date(self.document.scenario), self.document.project.options
        spreads = tuple(getattr(options, name) for name in (*self.boxes, "measured"))
        return (schedule, spreads) if schedule else None

    def wanted(self) -> bool:
        return self.isVisible() or (self._asked and self.whiskers.isChecked())

    def clear(self) -> None:
        had_whiskers, self.risk = self.risk is not None, None
        self.headline.clear()
        self.detail.clear()
        self.table.empty()
        if had_whiskers:
            self.whiskers_changed.emit(None)

    def compute(self, subject: tuple[Schedule, object] | None) -> None:
        if subject is not None:
            self._asked = True
            schedule, options = subject[0], self.document.project.options
            self.run_row.run(lambda job: assess(schedule, options, job.cancelled), self._show)

    def _forget(self) -> None:
        self._asked = self.isVisible()
        if not self._asked and self.runner.busy:
            self.runner.abandon()
            self._due = True

    def _show(self, risk: Risk) -> None:
        self.risk = risk
        self.headline.setText(risk.sentences[0])
        self.detail.setText(" ".join(risk.sentences[1:]))
        calls = risk.schedule.grid.keys
        self.table.fill(risk_listing(risk), calls, _bars(risk), self.tr("Behind the plan"))
        self._send_whiskers()

    def _toggle_whiskers(self) -> None:
        self._send_whiskers()
        self.follow()

    def _send_whiskers(self) -> None:
        shown = self.risk if self.whiskers.isChecked() else None
        self.whiskers_changed.emit(shown and shown.whiskers())


def _bars(risk: Risk) -> list[Bar]:
    horizon = risk.schedule.horizon
    planned = [call.depart for call in risk.schedule.plan.calls]
    ends = list(zip(planned, risk.depart_p50, risk.depart_p90, strict=True))
    # The far calls can be days behind, which would leave no room for the near ones' bars.
    near = (ends[vessel] for vessel in risk.near)
    most = max([1, *(end - plan for plan, *both in near for end in both if end < horizon)])
    return [
        Bar(
            BarPart(0, min(1, max(p90 - plan, 0) / most), SKY if p90 < horizon else RED, 0.4),
            BarPart(0, min(1, max(p50 - plan, 0) / most), BLUE if p50 < horizon else RED),
        )
        for plan, p50, p90 in ends
    ]
