"""The Gangs to order page: for each coming shift, the fewest operators and trucks."""

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout

from baqcasp_desktop.files.export.listing import Field, Style, Value, listing
from baqcasp_desktop.terminal.analysis.gangs import GangOrders, ShiftOrder, gangs_to_order
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.ui.analysis.result_table import ResultTable
from baqcasp_desktop.ui.analysis.result_view import ResultView, RunRow, plain_label
from baqcasp_desktop.ui.document import Document

NAMED = 2
"""Of the vessels that one gang fewer would delay."""


class GangsPage(ResultView):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.orders: GangOrders | None = None
        self.headline, self.detail = plain_label(role="figure"), plain_label()
        self.run_row = RunRow(self.runner, self.tr("Work out the gangs"), self.detail.setText)
        self.run_row.button.setProperty("role", "primary")
        self.run_row.button.clicked.connect(self._search)
        self.keep = QPushButton(self.tr("Make a scenario"))
        self.keep.setToolTip(self.tr("With only these operators and trucks, and its crane orders."))
        self.keep.clicked.connect(self._keep)
        self.table = ResultTable(document, self.tr("Gangs to order, by shift"), sortable=False)
        top = QHBoxLayout()
        top.addWidget(self.headline, 1)
        top.addWidget(self.keep)
        top.addWidget(self.run_row)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.detail)
        layout.addWidget(self.table, 100)
        layout.addStretch(1)
        self.clear()

    def clear(self) -> None:
        self.orders = None
        self.table.hide()
        self.keep.hide()
        self.headline.setText(self.tr("How many operators and trucks does each shift need?"))
        self.detail.setText(
            self.tr(
                "Finds for each coming shift the fewest with which no ship leaves later, who can "
                "be stood down, and what one gang fewer would cost. Your plan stays as it is."
            )
        )

    def _search(self) -> None:
        if (schedule := self.subject()) is not None:
            self.clear()
            seed = self.document.project.options.seed
            self.run_row.run(
                lambda job: gangs_to_order(schedule, seed, job.cancelled, job.report), self._show
            )

    def _show(self, orders: GangOrders | None) -> None:
        if orders is None:
            return
        self.orders = orders
        self.headline.setText(orders.sentences[0])
        self.detail.setText(" ".join(orders.sentences[1:]))
        fields = (
            Field(self.tr("Shift")),
            Field(self.tr("Cranes\nat most"), Style.NUMBER),
            Field(self.tr("Operators"), Style.NUMBER),
            Field(self.tr("Trucks"), Style.NUMBER),
            Field(self.tr("Can be stood down")),
            Field(self.tr("One gang fewer\ncosts about"), Style.NUMBER),
            Field(self.tr("and delays"), Style.PROSE, optional=True),
        )
        self.table.fill(listing("", fields, map(self._row, orders.shifts)))
        self.table.setVisible(bool(orders.shifts))
        self.keep.setVisible(bool(orders.shifts))

    def _row(self, shift: ShiftOrder) -> tuple[Value, ...]:
        part, cost = self.tr("{count} of {all}"), None
        if shift.one_fewer_h is not None:
            cost = formats.hours(round(shift.one_fewer_h, 1))
        elif shift.operators:
            cost = self.tr("no plan")
        later = ", ".join(shift.later[:NAMED])
        if more := len(shift.later[NAMED:]):
            later = self.tr("{names} and {count} more").format(names=later, count=more)
        if shift.one_fewer_h == 0 and not later:
            later = self.tr("No ship, if later shifts keep more of their roster")
        return (
            shift.span,
            shift.cranes,
            part.format(count=shift.operators, all=shift.rostered),
            part.format(count=shift.trucks, all=shift.pool),
            ", ".join(shift.stood_down) if shift.operators else self.tr("All"),
            cost,
            later,
        )

    def _keep(self) -> None:
        if self.orders:
            self.make_scenario(self.tr("Gangs as ordered"), self.orders.schedule)
