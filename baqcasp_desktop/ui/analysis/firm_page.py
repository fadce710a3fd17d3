"""The Firm up page: a plan that holds better in the replays, compared with the current one."""

from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QPushButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from baqcasp_desktop.files.export.listing import Field, Style, listing
from baqcasp_desktop.terminal.analysis.firming import MOST_ON_PAPER, Firmed, Replayed, firm_up
from baqcasp_desktop.terminal.analysis.risk import percent
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.ui.analysis.bars import BLUE, GREY, Bar, BarPart
from baqcasp_desktop.ui.analysis.result_table import ResultTable, legend
from baqcasp_desktop.ui.analysis.result_view import ResultView, RunRow, plain_label, up_to_date
from baqcasp_desktop.ui.document import Document


class FirmPage(ResultView):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.firmed: Firmed | None = None
        self.headline, self.detail = plain_label(role="figure"), plain_label()
        self.limit = QSpinBox(minimum=0, maximum=50, suffix=" %", value=round(100 * MOST_ON_PAPER))
        label = QLabel(self.tr("Planned time in port may rise by"))
        label.setBuddy(self.limit)
        self.limit.setAccessibleName(label.text())
        self.run_row = RunRow(self.runner, self.tr("Firm up"), self.detail.setText)
        self.run_row.button.clicked.connect(self._search)
        self.figures = ResultTable(document, self.tr("Both plans in figures"), sortable=False)
        self.figures.setFixedWidth(400)
        self.table = ResultTable(document, self.tr("Each departure in both plans"))
        self.use = QPushButton(self.tr("Use this plan"))
        self.use.setProperty("role", "primary")
        self.use.clicked.connect(self._use)
        self.keep = QPushButton(self.tr("Make a scenario"))
        self.keep.clicked.connect(self._keep)
        self._results = self._lay_out_results()
        top = QHBoxLayout()
        top.addWidget(self.headline, 1)
        for widget in (label, self.limit, self.run_row):
            top.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.detail)
        layout.addWidget(self._results, 100)
        layout.addStretch(1)
        self.clear()

    def _lay_out_results(self) -> QWidget:
        buttons, side, calls = QHBoxLayout(), QVBoxLayout(), QVBoxLayout()
        buttons.addWidget(self.use)
        buttons.addWidget(self.keep)
        buttons.addStretch()
        side.addWidget(self.figures)
        side.addLayout(buttons)
        caution = self.tr("Firm up last. Optimise removes the margins, and an edit may do so.")
        side.addWidget(plain_label(caution, "muted"))
        side.addStretch()
        calls.addWidget(self.table)
        calls.addLayout(legend([(GREY, 0.75, self.tr("Now")), (BLUE, 0.4, self.tr("Firmed up"))]))
        body = QHBoxLayout(results := QWidget())
        body.setContentsMargins(0, 4, 0, 0)
        body.setSpacing(14)
        body.addLayout(side)
        body.addLayout(calls, 1)
        return results

    def subject(self) -> tuple[Schedule, Options] | None:
        """The spreads that are set in How sure are among the options."""
        schedule = up_to_date(self.document.scenario)
        return (schedule, self.document.project.options) if schedule else None

    def clear(self) -> None:
        self.firmed = None
        self._results.hide()
        self.headline.setText(self.tr("Is there a plan that holds better when ships are late?"))
        self.detail.setText(
            self.tr(
                "The shortest plan has no margin before a tide or the next ship. Firm up searches "
                "for the plan that does best in the replays of How sure, and shows what it gains "
                "and costs. Your plan stays as it is until you choose the other."
            )
        )

    def _search(self) -> None:
        if (subject := self.subject()) is not None:
            self.clear()
            share = self.limit.value() / 100
            self.run_row.run(
                lambda job: firm_up(*subject, share, job.cancelled, job.report), self._show
            )

    def _show(self, firmed: Firmed | None) -> None:
        if firmed is None:
            return
        self.firmed = firmed
        self.headline.setText(firmed.sentences[0])
        self.detail.setText(" ".join(firmed.sentences[1:]))
        if firmed.holds_better:
            self._fill_figures(firmed.before, firmed.after)
            self._fill_calls(firmed.before, firmed.after)
            self._results.show()

    def _fill_figures(self, *both: Replayed) -> None:
        def hours(value: float) -> str:
            return formats.hours(round(value, 1))

        rows = [
            (self.tr("In port, as planned"), *(hours(each.on_paper) for each in both)),
            (self.tr("In port, in the replays"), *(hours(each.expected) for each in both)),
            (self.tr("Behind the plan"), *(hours(each.slip) for each in both)),
            (self.tr("Departures kept"), *(percent(each.kept) for each in both)),
        ]
        names = (Field(name, Style.NUMBER) for name in (self.tr("Now"), self.tr("Firmed up")))
        self.figures.fill(listing("", (Field(self.tr("All ships")), *names), rows))
        self.figures.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.figures.fit_rows(len(rows))

    def _fill_calls(self, before: Replayed, after: Replayed) -> None:
        fields = (
            Field(self.tr("Vessel")),
            Field(self.tr("Departs now"), Style.MOMENT),
            Field(self.tr("Firmed up"), Style.MOMENT),
            Field(self.tr("Moved to"), optional=True),
            Field(self.tr("Behind\nnow (h)"), Style.NUMBER),
            Field(self.tr("Behind,\nfirmed (h)"), Style.NUMBER),
        )
        visits = zip(before.schedule.visits, after.schedule.visits, strict=True)
        slips = list(
            zip(before.slips.round(1).tolist(), after.slips.round(1).tolist(), strict=True)
        )
        rows = [
            (str(old.call), old.etd, new.etd, new.place if new.place != old.place else None, *slip)
            for (old, new), slip in zip(visits, slips, strict=True)
        ]
        most = max(map(max, slips)) or 1
        bars = [
            Bar(BarPart(0, old / most, GREY), BarPart(0, new / most, BLUE, 0.4))
            for old, new in slips
        ]
        self.table.fill(listing("", fields, rows), before.schedule.grid.keys, bars)

    def _use(self) -> None:
        if firmed := self.firmed:
            self.document.edit_schedule(self.tr("firm up"), firmed.after.schedule)
            said = self.tr("The plan is firmed up. {trade}").format(trade=firmed.sentences[0])
            self.document.said.emit(said)
            self.headline.setText(said)
            self.detail.setText(self.tr("Undo brings back the plan from before."))

    def _keep(self) -> None:
        if self.firmed:
            self.make_scenario(self.tr("Firmed up"), self.firmed.after.schedule)
