"""The What would help page: changes that would save time, and vessels that could come later."""

from itertools import groupby

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from baqcasp_desktop.files.export.listing import Field, Style, listing
from baqcasp_desktop.terminal.analysis.advice import Advice, Suggestion, advise, finished
from baqcasp_desktop.terminal.analysis.arrivals import LaterArrival, later_arrivals
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.ui.analysis.result_table import ResultTable
from baqcasp_desktop.ui.analysis.result_view import ResultView, RunRow, plain_label
from baqcasp_desktop.ui.controls import button
from baqcasp_desktop.ui.document import Document


class AdvicePage(ResultView):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.advice: Advice | None = None
        self.buttons: list[QPushButton] = []
        self.headline = plain_label(role="figure")
        self.detail = plain_label(role="muted")
        self.run_row = RunRow(self.runner, self.tr("Find what would help"), self.detail.setText)
        self.run_row.button.setProperty("role", "primary")
        self.run_row.button.clicked.connect(self._search)
        self._results = QScrollArea(widgetResizable=True)
        self._results.setFrameShape(QFrame.Shape.NoFrame)
        self.arrivals = ArrivalsView(document)
        top, left, body = QHBoxLayout(), QVBoxLayout(), QHBoxLayout()
        top.addWidget(self.headline, 1)
        top.addWidget(self.run_row)
        left.addWidget(self._results, 1)
        left.addWidget(self.detail)
        body.setSpacing(16)
        body.addLayout(left, 3)
        body.addWidget(self.arrivals, 2)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addLayout(body, 1)
        self.clear()

    def clear(self) -> None:
        self.advice, self.buttons = None, []
        self.headline.setText(self.tr("Which change would save the most time?"))
        self.detail.clear()
        text = self.tr(
            "Each possible change is planned for a moment, starting from your plan: another gang, "
            "another crane on a vessel, a stop put off, and more. Your plan stays as it is, and "
            "you can use the other tabs meanwhile."
        )
        self._results.setWidget(introduction := plain_label(text))
        introduction.setAlignment(Qt.AlignmentFlag.AlignTop)

    def _search(self) -> None:
        if (schedule := self.subject()) is not None:
            self.clear()
            options = self.document.project.options
            self.run_row.run(
                lambda job: advise(schedule, options, job.cancelled, job.report), self._show
            )

    def _show(self, advice: Advice | None) -> None:
        if advice is None:
            return
        self.advice = advice
        self.headline.setText(advice.headline)
        self.detail.setText("\n".join(advice.notes))
        column = QVBoxLayout(page := QWidget())
        column.setContentsMargins(0, 0, 8, 0)
        for this_week, group in groupby(advice.suggestions, lambda each: each.proposal.this_week):
            title = self.tr("This week") if this_week else self.tr("In the longer term")
            column.addWidget(plain_label(title, "heading"))
            for suggestion in group:
                column.addWidget(self._card(suggestion))
        column.addStretch()
        self._results.setWidget(page)

    def _card(self, suggestion: Suggestion) -> QFrame:
        title, card, words = suggestion.proposal.title, QFrame(), QVBoxLayout()
        keep = button(self.tr("Make a scenario"), lambda: self._keep(title, suggestion.schedule))
        keep.setAccessibleName(self.tr("Make a scenario of: {change}").format(change=title))
        self.buttons.append(keep)
        words.setSpacing(0)
        words.addWidget(plain_label(suggestion.sentence))
        words.addWidget(plain_label(suggestion.proposal.detail, "muted"))
        card.setProperty("role", "card")
        row = QHBoxLayout(card)
        row.setContentsMargins(10, 5, 8, 5)
        row.addLayout(words, 1)
        row.addWidget(keep)
        return card

    def _keep(self, title: str, trial: Schedule) -> None:
        self.run_row.run(lambda job: finished(trial), lambda plan: self.make_scenario(title, plan))


class ArrivalsView(ResultView):
    def __init__(self, document: Document) -> None:
        super().__init__(document, needs_kernel=False)
        self.summary = plain_label(role="muted")
        self.table = ResultTable(document, self.tr("Vessels that could slow down"))
        self.table.setMinimumHeight(110)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(plain_label(self.tr("Vessels that could slow down"), "heading"))
        layout.addWidget(self.summary)
        layout.addWidget(self.table, 1)
        layout.addStretch()

    def clear(self) -> None:
        self.summary.clear()
        self.table.empty()

    def compute(self, subject: Schedule) -> None:
        self.runner.start(
            lambda job: later_arrivals(subject), lambda found: self._show(subject, found)
        )

    def _show(self, schedule: Schedule, found: dict[int, LaterArrival]) -> None:
        hours = [later.hours for later in found.values()]
        text = self.tr("No vessel that is still at sea will have to wait.")
        if found:
            text = self.tr(
                "These vessels will wait anyway, {hours} in all, so their lines can slow down. "
                "No departure changes if they all come later."
            )
        self.summary.setText(text.format(hours=formats.hours(sum(hours))))
        fields = (
            Field(self.tr("Vessel")),
            Field(self.tr("ETA"), Style.MOMENT),
            Field(self.tr("Needed at"), Style.MOMENT),
            Field(self.tr("Later (h)"), Style.NUMBER),
        )
        calls = [schedule.grid.keys[vessel] for vessel in found]
        rows = [
            (call.vessel, later.eta, later.latest, later.hours)
            for call, later in zip(calls, found.values(), strict=True)
        ]
        self.table.fill(listing("", fields, rows), calls)
