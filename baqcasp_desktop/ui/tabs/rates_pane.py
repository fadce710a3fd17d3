"""Shows a move log's rates beside today's, by operator or by crane, and lets them be accepted."""

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from baqcasp_desktop.files.export.listing import Estimated, Field, Style, Value, listing
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.records import rates
from baqcasp_desktop.terminal.records.rates import MoveLog, RateOffer
from baqcasp_desktop.terminal.tables.columns import TABLES
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.analysis.bars import BLUE, ORANGE, SKY
from baqcasp_desktop.ui.analysis.range_plot import Axis, AxisStrip, RangeBar
from baqcasp_desktop.ui.analysis.result_table import ResultTable, legend
from baqcasp_desktop.ui.analysis.result_view import ResultView, plain_label
from baqcasp_desktop.ui.controls import button, label
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.storage.import_button import ImportButton


class RatesPane(ResultView):
    def __init__(self, document: Document) -> None:
        super().__init__(document, needs_kernel=False)
        self.offers: list[RateOffer] = []
        self.summary = plain_label(role="muted")
        self.table = ResultTable(document, self.tr("Measured rates"))
        self._strip = AxisStrip(self.table)
        self.load = ImportButton(self.tr("Import a move log…"), document, as_move_log=True)
        self.accept = button(self.tr("Accept"), self._accept_one)
        self.accept.setToolTip(self.tr("Take the selected rate into the table (Enter)"))
        self.accept_all = button(self.tr("Accept all"), self._accept_all)
        self.forget = button(self.tr("Forget the log"), self._forget)
        self.who, self._who_label = QComboBox(), label(self.tr("In your table"))
        self.who.setAccessibleName(self.tr("The name in your table"))
        self.who.setPlaceholderText(self.tr("Choose…"))
        self._lay_out()
        self.who.activated.connect(self._name)
        self.table.itemSelectionChanged.connect(self._follow_choice)
        self.table.itemActivated.connect(self._accept_one)

    def _lay_out(self) -> None:
        tools = QHBoxLayout()
        for each in (self.load, self.forget):
            tools.addWidget(each)
        tools.addStretch()
        for part in (self._who_label, self.who, self.accept, self.accept_all):
            tools.addWidget(part)
        self._plot = QWidget()
        plot = QVBoxLayout(self._plot)
        plot.setContentsMargins(0, 0, 0, 0)
        plot.setSpacing(2)
        plot.addWidget(self.table, 100)
        plot.addWidget(self._strip)
        keys = [
            (ORANGE, 1.0, self.tr("Today")),
            (BLUE, 0.75, self.tr("Measured (≈: few moves, so moved towards the mean)")),
            (SKY, 0.4, self.tr("Spread from hour to hour")),
        ]
        plot.addLayout(legend(keys))
        plot.addStretch(1)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 4, 8, 4)
        column.addLayout(tools)
        column.addWidget(self.summary)
        column.addWidget(self._plot, 100)
        column.addStretch(1)

    def subject(self) -> tuple[MoveLog | None, tuple[Row, ...]]:
        log = self.document.project.move_log
        return log, self.document.tables.rows(log.table) if log else ()

    def clear(self) -> None:
        """The table stays until it is filled again, so that the selection is not lost."""

    def compute(self, subject: tuple[MoveLog | None, object]) -> None:
        log, chosen = subject[0], self._chosen()
        self.offers = rates.offers(log, self.document.tables) if log else []
        for part in (self._plot, self.forget, self.accept, self.accept_all):
            part.setVisible(log is not None)
        self.accept_all.setEnabled(any(offer.is_open for offer in self.offers))
        self.summary.setText(self._summary(log))
        self._fill(self.tr("Crane") if log and log.cranes else self.tr("Operator"), chosen)
        self._follow_choice()

    def _summary(self, log: MoveLog | None) -> str:
        if log is None:
            return self.tr(
                "Import the terminal system's list of moves, with a time and a crane for each. "
                "It gives the net rate of each operator, or of each crane if it names no operators."
            )
        text = self.tr(
            "{moves:,} moves in {file}, {first} to {last}. The mean net rate is {mean} moves an "
            "hour, without stoppages and breaks."
        ).format(
            moves=log.moves, file=log.file, first=formats.moment(log.first),
            last=formats.moment(log.last), mean=formats.number(log.crew_mean),
        )  # fmt: skip
        sheet = tr(TABLES[log.table].sheet)
        if not self.document.tables.rows(log.table):
            more = self.tr("To use these rates, first fill in the {table} table.")
            text += " " + more.format(table=sheet)
        elif strangers := sum(offer.name is None for offer in self.offers):
            more = self.tr("Names that {table} lacks: {count}. Select one to match it by hand.")
            text += " " + more.format(table=sheet, count=strangers)
        return text

    def _fill(self, first_header: str, chosen: RateOffer | None) -> None:
        figures = (self.tr("Today"), self.tr("Measured"), self.tr("Spread"), self.tr("Moves"))
        fields = [Field(first_header), *(Field(each, Style.NUMBER) for each in figures)]
        ranges = [
            [offer.rate.moves_per_hour + way * (offer.rate.spread or 0) for way in (-1, 0, 1)]
            for offer in self.offers
        ]
        shown = list(zip(self.offers, ranges, strict=True))
        axis = Axis.around(value for offer, span in shown for value in (*span, *offer.today))
        bars = [RangeBar(axis, low, dot, high, o.today) for o, (low, dot, high) in shown]
        header, bar = self.table.horizontalHeader(), self.table.verticalScrollBar()
        column, order, top = header.sortIndicatorSection(), header.sortIndicatorOrder(), bar.value()
        was_filled = self.table.rowCount() > 0
        table = listing("", fields, map(self._row, self.offers))
        self.table.fill(table, bars=bars, bar_header=self.tr("Moves an hour"))
        self.table.fit_rows(len(self.offers), yielding=True)
        self._strip.show_axis(axis)
        names = [offer.rate.operator for offer in self.offers]
        if chosen and chosen.rate.operator in names:
            self.table.setCurrentCell(names.index(chosen.rate.operator), 0)
        if was_filled and column >= 0:
            self.table.sortByColumn(column, order)
        bar.setValue(top)

    def _row(self, offer: RateOffer) -> tuple[Value, ...]:
        rate, name = offer.rate, offer.name or offer.rate.operator
        if offer.name and rate.in_roster:
            name = f"{name} ({rate.operator})"
        today: Value = ", ".join(map(formats.number, offer.today)) or "–"
        if len(offer.today) == 1:
            today = offer.today[0]
        measured = rate.moves_per_hour
        pulled = Estimated(measured) if measured != rate.net else measured
        return name, today, pulled, rate.spread, rate.moves

    def _chosen(self) -> RateOffer | None:
        row = self.table.chosen()
        return self.offers[row] if row is not None and row < len(self.offers) else None

    def _follow_choice(self) -> None:
        offer, log = self._chosen(), self.document.project.move_log
        self.accept.setEnabled(bool(offer and offer.is_open))
        taken = {other.name for other in self.offers if other is not offer}
        names = rates.table_names(log, self.document.tables) if log else []
        free = [name for name in names if name not in taken]
        stranger = bool(offer and free and (offer.name is None or offer.rate.in_roster))
        for part in (self._who_label, self.who):
            part.setVisible(stranger)
        if offer and stranger:
            self.who.clear()
            self.who.addItems(free)
            self.who.setCurrentIndex(self.who.findText(offer.name or ""))

    def _name(self) -> None:
        project, offer = self.document.project, self._chosen()
        if project.move_log and offer:
            log = project.move_log.with_names({offer.rate.operator: self.who.currentText()})
            step = self.tr("match the name {name}").format(name=offer.rate.operator)
            self.document.edit(step, project.with_records(log, project.past_calls))

    def _accept_one(self) -> None:
        if (offer := self._chosen()) and offer.is_open:
            step = self.tr("accept the rate of {name}").format(name=offer.name)
            self._accept(step, [offer])
            self.table.setFocus()

    def _accept_all(self) -> None:
        self._accept(self.tr("accept all measured rates"), self.offers)

    def _accept(self, step: str, chosen: list[RateOffer]) -> None:
        if log := self.document.project.move_log:
            self.document.edit_tables(step, rates.accepted(log, self.document.tables, chosen))

    def _forget(self) -> None:
        project = self.document.project
        step = self.tr("forget the move log")
        self.document.edit(step, project.with_records(None, project.past_calls))
