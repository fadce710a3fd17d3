"""The choice between the two aims: gang-shifts against hours in port. A click takes a plan."""

from dataclasses import replace

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QProgressBar, QVBoxLayout, QWidget

from baqcasp_desktop.files.export.listing import Field, Style, listing
from baqcasp_desktop.terminal.analysis.plan_choices import PlanChoice, plan_choices
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.optimising import NoPlanError
from baqcasp_desktop.ui import theme
from baqcasp_desktop.ui.analysis.result_table import ResultTable
from baqcasp_desktop.ui.controls import label
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.optimising.small_plot import small_plot
from baqcasp_desktop.ui.workers import Runner


class TradeOffDialog(QDialog):
    """It leaves the window usable, and closes when the plan is changed in any other way."""

    def __init__(self, document: Document, schedule: Schedule, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Fewer gangs or earlier departures"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._start, self._options = document, schedule, document.project.options
        self.choices: list[PlanChoice] = []
        self.note = label(self.tr("Looking for plans with more and with fewer gangs…"), wrap=True)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedHeight(6)
        self._bar.setAccessibleName(self.tr("Progress"))
        self.plot = small_plot(self.windowTitle(), self.tr("Gang-shifts"), self.tr("Hours in port"))
        self.table = ResultTable(document, self.tr("Plans to choose from"), sortable=False)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        for widget in (self.note, self._bar, self.plot, self.table, buttons):
            column.addWidget(widget)
        self.resize(600, 500)
        self.table.itemSelectionChanged.connect(lambda: self._take(self.table.chosen()))
        document.changed.connect(self._follow)
        runner, options = Runner(self), self._options
        self.finished.connect(runner.abandon)
        runner.start(
            lambda job: plan_choices(schedule, options, job.cancelled, job.report),
            self._show, self._failed, self._advance,
        )  # fmt: skip

    def _advance(self, share: float) -> None:
        self._bar.setValue(round(100 * share))

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, NoPlanError):
            raise error
        self._bar.hide()
        self.note.setText(str(error))

    def _show(self, choices: list[PlanChoice]) -> None:
        self.choices, colours = choices, theme.current()
        self._bar.hide()
        text = self.tr("Click a point or a row to take that plan. Undo brings yours back.")
        if len(choices) == 1:
            text = self.tr("No plan was found with fewer gangs or earlier departures than yours.")
        elif choices[0].cost is None:
            text += " " + self.tr("To see money too, enter the two costs in the Terminal tab.")
        self.note.setText(text)
        shifts, hours = [c.gang_shifts for c in choices], [c.in_port_h for c in choices]
        self.plot.plot(shifts, hours, pen=pg.mkPen(colours.line, width=2))
        self.points = pg.ScatterPlotItem(
            shifts, hours, size=16, pen=pg.mkPen(colours.accent, width=2),
            hoverable=True, hoverSize=20, tip=None,
        )  # fmt: skip
        self.points.sigClicked.connect(lambda _, points, __: self._take(points[0].index()))
        self.plot.addItem(self.points)
        step = 1 + (max(shifts) - min(shifts)) // 8  # Whole numbers, with room between them.
        self.plot.getAxis("bottom").setTickSpacing(levels=[(step, 0)])
        self.plot.autoRange(padding=0.12)
        fields = (
            Field(self.tr("Plan"), Style.PROSE),
            Field(self.tr("Gang-shifts"), Style.NUMBER),
            Field(self.tr("In port (h)"), Style.NUMBER),
            Field(self.tr("Late (h)"), Style.NUMBER),
            Field(self.tr("Cost"), Style.NUMBER, optional=True),
        )
        rows = [
            (c.name, c.gang_shifts, round(c.in_port_h, 1), round(c.late_h, 1), _money(c.cost))
            for c in choices
        ]
        self.table.fill(listing("", fields, rows))
        self._follow()

    def _take(self, index: int | None) -> None:
        if index is None or (choice := self.choices[index]).schedule is self._document.schedule:
            return
        project, scenario = self._document.project, self._document.scenario
        project = project.with_scenario(replace(scenario, schedule=choice.schedule))
        options = replace(project.options, aim=choice.aim or project.options.aim)
        step = self.tr("take the plan with {count} gang-shifts").format(count=choice.gang_shifts)
        self._document.edit(step, replace(project, options=options))

    def _follow(self) -> None:
        """Marks the plan in hand."""
        scenario, colours = self._document.scenario, theme.current()
        held = [choice.schedule is scenario.schedule for choice in self.choices]
        if scenario.out_of_date or not (any(held) or scenario.schedule is self._start):
            self.close()
        elif any(held):
            self.points.setBrush([colours.accent if each else colours.surface for each in held])
            self.table.selectRow(held.index(True))


def _money(cost: float | None) -> str | None:
    return None if cost is None else f"{cost:,.0f}"
