"""The Compare page: two plans side by side, and the paper's study of the current one."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QFrame, QHBoxLayout, QHeaderView, QLabel, QVBoxLayout

from baqcasp_desktop.files.export import as_published
from baqcasp_desktop.files.export.listing import Field, Style, listing
from baqcasp_desktop.terminal.analysis.comparison import (
    Comparison,
    Finding,
    brief_seconds,
    compare,
    first_come_schedule,
    study,
)
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.as_published import against_published, published_plan
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.optimising import NoPlanError
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.validation import DataError
from baqcasp_desktop.ui.analysis.result_table import ResultTable
from baqcasp_desktop.ui.analysis.result_view import ResultView, RunRow, plain_label, up_to_date
from baqcasp_desktop.ui.chart.view import BerthChart
from baqcasp_desktop.ui.document import Document, Selection

FIRST_COME, PUBLISHED = -1, -2
_OVERLAYS = frozenset({"downtime"})
"""Crane work would hide the outlines."""


class _Side(NamedTuple):
    name: str
    source: Schedule | Inputs | None
    """Inputs stand for first come, first served on them; None for a scenario with no plan."""


class ComparePage(ResultView):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.comparison: Comparison | None = None
        self._listed: tuple[list[str], int, bool] = ([], 0, False)
        self.first, self.second = QComboBox(), QComboBox()
        self.headline = plain_label(role="heading")
        self.caution = plain_label(role="muted")
        self.figures = ResultTable(document, self.tr("Key figures"), sortable=False)
        self.departures = ResultTable(document, self.tr("Departures"))
        self.chart = BerthChart()
        self.chart.change(overlays=_OVERLAYS)
        document.selection_changed.connect(self._mark_selection)
        self.study = StudyCard(document)
        top = QHBoxLayout()
        for box, text in (
            (self.first, self.tr("A, filled")),
            (self.second, self.tr("B, outlined")),
        ):
            box.setAccessibleName(text)
            box.setMinimumContentsLength(22)
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            box.currentIndexChanged.connect(self.follow)
            top.addWidget(label := QLabel(text))
            label.setBuddy(box)
            top.addWidget(box)
            top.addSpacing(10)
        top.addWidget(self.headline, 1)
        tables, pictures, body = QVBoxLayout(), QVBoxLayout(), QHBoxLayout()
        tables.addWidget(self.figures)
        tables.addWidget(self.departures, 1)
        pictures.addWidget(self.chart, 1)
        pictures.addWidget(self.study)
        body.addLayout(tables, 1)
        body.addLayout(pictures, 2)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.caution)
        layout.addLayout(body, 1)

    def compare_with_current(self, name: str) -> None:
        self._list_scenarios()
        self.first.setCurrentIndex(self.first.findText(name))
        self.second.setCurrentIndex(self.document.project.current)

    def _mark_selection(self) -> None:
        self.chart.change(selection=Selection(self.document.selection.call))

    def _list_scenarios(self) -> None:
        """A follows the current scenario. B stays, or takes the one that was current before."""
        project = self.document.project
        names = [scenario.name for scenario in project.scenarios]
        schedule = project.scenario.schedule
        published = bool(schedule and published_plan(schedule.inputs.tables))
        if (names, project.current, published) == self._listed:
            return
        self._listed = (names, project.current, published)
        ours, theirs, current = (
            self.first.currentText(),
            self.second.currentText(),
            names[project.current],
        )
        if ours != current and ours in names:
            theirs = ours
        for box, choice in (
            (self.first, current),
            (self.second, theirs if theirs != current else ""),
        ):
            with QSignalBlocker(box):
                box.clear()
                for index, name in enumerate(names):
                    box.addItem(name, index)
                if published and box is self.second:
                    box.addItem(self.tr("As published"), PUBLISHED)
                box.addItem(self.tr("First come, first served"), FIRST_COME)
                box.setCurrentIndex(names.index(choice) if choice in names else len(names))

    def subject(self) -> tuple[_Side, ...]:
        """A and B, or A alone if it is set against what its line-up published."""
        self._list_scenarios()
        project = self.document.project
        boxes = [box for box in (self.first, self.second) if box.currentData() != PUBLISHED]
        picks = [box.currentData() for box in boxes]
        # First come, first served is worked out on the data of the plan that it is set against.
        against = next((pick for pick in picks if pick != FIRST_COME), project.current)
        sources = [
            project.scenarios[against].inputs
            if pick == FIRST_COME
            else up_to_date(project.scenarios[pick])
            for pick in picks
        ]
        return tuple(map(_Side, (box.currentText() for box in boxes), sources))

    def clear(self) -> None:
        self.comparison = None
        self.headline.clear()
        self.caution.hide()
        self.figures.empty()
        self.departures.empty()
        self.chart.change(outlines=None, overlays=_OVERLAYS)
        self.chart.set_schedule(None)

    def compute(self, subject: tuple[_Side, ...]) -> None:
        sources = [side.source for side in subject if side.source is not None]
        for side in subject:
            if side.source is None:
                text = self.tr("{name} has no plan for its data yet. Switch to it and optimise.")
                self.headline.setText(text.format(name=side.name))
                return

        def plans() -> list[Schedule]:
            return [first_come_schedule(s) if isinstance(s, Inputs) else s for s in sources]

        if len(sources) == 1:
            self.runner.start(lambda job: plans()[0], self._show_published, self._failed)
        else:
            self.runner.start(lambda job: compare(*plans()), self._show, self._failed)

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, NoPlanError | DataError):
            raise error
        text = self.tr("First come, first served finds no plan. {reason}")
        self.headline.setText(text.format(reason=str(error).partition("\n")[0]))

    def _show(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self.headline.setText(comparison.sentence("A", "B"))
        self._fill_figures([(a.label, a.text, b.text) for a, b in comparison.figures])
        rows = [(d.call, d.first, d.second, d.later) for d in comparison.departures]
        self.chart.set_outlines(comparison.second)
        self._show_plan(comparison.first, rows)

    def _show_published(self, schedule: Schedule) -> None:
        if not (compared := against_published(schedule)):
            self.headline.setText(self.tr("The calls of A have no published departures."))
            return
        headline, caution = as_published.verdict(schedule)
        self.headline.setText(headline)
        if not all(each.published.outline for each in compared):
            caution += " " + self.tr(
                "A call is outlined only if its berth is under Berths in the Terminal tab."
            )
        self.caution.setText(caution)
        self.caution.show()
        ours = max(each.ours.depart for each in compared)
        last = map(formats.moment, (ours, max(each.published.depart for each in compared)))
        calls = (str(len(schedule.plan.calls)), str(len(compared)))
        self._fill_figures([(self.tr("Calls"), *calls), (self.tr("Last departure"), *last)])
        rows = [
            (c.ours.call, c.ours.depart, c.published.depart, c.departs_later_h, c.berths_later_h)
            for c in compared
        ]
        self.chart.change(overlays=_OVERLAYS | {"published"})
        self._show_plan(schedule, rows)

    def _show_plan(self, schedule: Schedule, rows: Sequence[Sequence[Any]]) -> None:
        """Each row is a call and its figures."""
        fields = (
            Field(self.tr("Vessel")),
            Field(self.tr("Departs in A"), Style.MOMENT),
            Field(self.tr("Departs in B"), Style.MOMENT),
            Field(self.tr("A − B (h)"), Style.NUMBER),
            Field(self.tr("Berthing,\nA − B (h)"), Style.NUMBER),
        )[: len(rows[0])]
        # Without the voyage, so that the chart keeps its room.
        cells = [(call.vessel, *figures) for call, *figures in rows]
        self.departures.fill(listing("", fields, cells), [row[0] for row in rows])
        self.departures.fit_columns()
        self.chart.set_schedule(schedule)
        self._mark_selection()
        self.chart.fit()

    def _fill_figures(self, figures: Sequence[Sequence[str]]) -> None:
        heads = (Field(self.tr("Key figure")), Field("A", Style.NUMBER), Field("B", Style.NUMBER))
        self.figures.fill(listing("", heads, figures))
        self.figures.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.figures.fit_rows(len(figures))


class StudyCard(ResultView):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.text = plain_label()
        self.run_row = RunRow(self.runner, self.tr("Run the study"), self.text.setText)
        self.run_row.button.clicked.connect(self._run)
        card = QFrame()
        card.setProperty("role", "card")
        words = QVBoxLayout()
        title = self.tr("What planning by operator skill and truck deployment gains")
        words.addWidget(plain_label(title, "heading"))
        words.addWidget(self.text)
        row = QHBoxLayout(card)
        row.addLayout(words, 1)
        row.addWidget(self.run_row)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(card)
        self.clear()

    def clear(self) -> None:
        self.run_row.button.setEnabled(self.subject() is not None)
        self.text.setText(
            self.tr(
                "Plans as if all operators were equally fast, as if every crane had the same "
                "number of trucks, and both. It then works each plan at the true rates."
            )
        )

    def _run(self) -> None:
        if (schedule := self.subject()) is not None:
            options = self.document.project.options
            seconds = brief_seconds(schedule, options)
            self.run_row.run(
                lambda job: study(schedule, seconds, options.seed, job.cancelled), self._show
            )

    def _show(self, findings: tuple[Finding, ...]) -> None:
        caution = self.tr("Rough figures: all plans had the same brief search.")
        self.text.setText("\n".join([*(f"• {each.sentence}" for each in findings), caution]))
