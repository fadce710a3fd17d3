"""The What would help page: remedies ranked by hours saved, and arrivals that can wait."""

from itertools import pairwise

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout

from baqcasp_desktop.files.export.listing import Field, Style, listing
from baqcasp_desktop.terminal.analysis.advice import Advice, advise
from baqcasp_desktop.terminal.analysis.arrivals import LaterArrival, later_arrivals
from baqcasp_desktop.terminal.analysis.trials import finished
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.ui.analysis.bars import GREEN, GREY, ORANGE, amount_bar
from baqcasp_desktop.ui.analysis.result_table import ResultTable
from baqcasp_desktop.ui.analysis.result_view import ResultView, RunRow, plain_label
from baqcasp_desktop.ui.document import Document

ARRIVALS_IN_SIGHT = 3
"""Once there are changes to show, they need the room more."""
QWIDGETSIZE_MAX = 2**24 - 1
"""Qt's own value for no limit, which PySide does not export."""


class RemediesPage(ResultView):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.advice: Advice | None = None
        self.buttons: list[QPushButton] = []
        self.headline = plain_label(role="figure")
        self.story = plain_label()
        self.detail = plain_label(role="muted")
        self.run_row = RunRow(self.runner, self.tr("Find what would help"), self.detail.setText)
        self.run_row.button.setProperty("role", "primary")
        self.run_row.button.clicked.connect(self._search)
        self.table = ResultTable(document, self.tr("Changes, by hours saved"), sortable=False)
        self.arrivals = ArrivalsView(document)
        top = QHBoxLayout()
        top.addWidget(self.headline, 1)
        top.addWidget(self.run_row)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.story)
        layout.addWidget(self.detail)
        layout.addWidget(self.table, 100)
        layout.addSpacing(8)
        layout.addWidget(self.arrivals, 1)
        self.clear()

    def clear(self) -> None:
        self.advice, self.buttons = None, []
        self.table.empty()
        self.table.hide()
        self.story.hide()
        self.arrivals.table.setMaximumHeight(QWIDGETSIZE_MAX)
        self.headline.setText(self.tr("Which change would save the most time?"))
        self.detail.setText(
            self.tr(
                "Plans again for a few seconds with each of: one more operator on each shift, "
                "five more trucks, a maintenance stop moved, and more crane, quay or depth. "
                "Your plan stays as it is, and you can look at other tabs meanwhile."
            )
        )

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
        self.story.setText("\n".join(advice.story))
        self.story.setVisible(bool(advice.story))
        self.detail.setText(" ".join(advice.cautions))
        offers = [
            (s.remedy.title, s.remedy.detail, s.saved, s.schedule) for s in advice.suggestions
        ]
        if advice.search_gain > 0:
            detail = self.tr("No change to the data. The rows above come on top of this.")
            offers.append((self.tr("More search"), detail, advice.search_gain, advice.unchanged))
        fields = (
            Field(self.tr("Change"), Style.PROSE),
            Field(self.tr("What was tried"), Style.PROSE),
            Field(""),
            Field(self.tr("Saves (h)"), Style.NUMBER),
        )
        nothing = self.tr("none seen") if advice.noise else 0
        rows = [
            (title, detail, None, (round(saved, 1) or nothing) if plan else self.tr("no plan"))
            for title, detail, saved, plan in offers
        ]
        most = max(saved for _, _, saved, _ in offers)
        bars = [
            amount_bar(saved, most, GREY if plan is advice.unchanged else GREEN)
            for _, _, saved, plan in offers
        ]
        self.table.fill(listing("", fields, rows), bars=bars)
        for row, (title, _, _, plan) in enumerate(offers):
            # Also where nothing was saved: as a scenario it can be optimised for longer.
            if plan:
                self.table.setCellWidget(row, 2, button := self._button(title, plan))
                self.table.setColumnWidth(2, button.sizeHint().width() + 12)
        for before, after in pairwise([self.table, *self.buttons, self.arrivals.table]):
            self.setTabOrder(before, after)
        self.table.fit_rows(len(rows), yielding=True)
        self.table.show()
        self.arrivals.table.fit_rows(ARRIVALS_IN_SIGHT)

    def _button(self, title: str, schedule: Schedule) -> QPushButton:
        button = QPushButton(self.tr("Make a scenario"))
        button.setAccessibleName(self.tr("Make a scenario of: {change}").format(change=title))
        button.clicked.connect(lambda: self._keep(title, schedule))
        self.buttons.append(button)
        return button

    def _keep(self, title: str, trial: Schedule) -> None:
        self.run_row.run(lambda job: finished(trial), lambda plan: self.make_scenario(title, plan))


class ArrivalsView(ResultView):
    def __init__(self, document: Document) -> None:
        super().__init__(document, needs_kernel=False)
        self.summary = plain_label(role="muted")
        self.table = ResultTable(document, self.tr("Later arrivals that cost nothing"))
        self.table.setMinimumHeight(110)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(plain_label(self.tr("Later arrivals that cost nothing"), "figure"))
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
                "The plan passes the checker with every one of these arrivals."
            )
        self.summary.setText(text.format(hours=formats.hours(sum(hours))))
        fields = (
            Field(self.tr("Vessel")),
            Field(self.tr("ETA"), Style.MOMENT),
            Field(self.tr("Need not arrive before"), Style.MOMENT),
            Field(self.tr("Later by (h)"), Style.NUMBER),
        )
        calls = [schedule.grid.keys[vessel] for vessel in found]
        rows = [
            (str(call), later.eta, later.latest, later.hours)
            for call, later in zip(calls, found.values(), strict=True)
        ]
        bars = [amount_bar(each, max(hours), ORANGE) for each in hours]
        self.table.fill(listing("", fields, rows), calls, bars)
