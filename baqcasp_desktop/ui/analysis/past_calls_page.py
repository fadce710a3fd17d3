"""The Plan against actual page: how late ships came, how long they stayed, and the ETDs kept."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from baqcasp_desktop.files.export.listing import Field, Style, Value, listing
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.records.past_calls import PastCall
from baqcasp_desktop.terminal.records.punctuality import (
    EtdsKept,
    Punctuality,
    by_service,
    etds_kept,
    percentiles,
)
from baqcasp_desktop.ui.analysis.bars import BLUE, ORANGE, SKY
from baqcasp_desktop.ui.analysis.range_plot import Axis, AxisStrip, RangeBar
from baqcasp_desktop.ui.analysis.result_table import ResultTable, legend
from baqcasp_desktop.ui.analysis.result_view import ResultView, plain_label
from baqcasp_desktop.ui.analysis.spreads_switch import SpreadsSwitch
from baqcasp_desktop.ui.controls import button
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.storage.import_button import ImportButton

_MOST_LISTED = 500


class ServicePlot(QWidget):
    """One figure's percentiles for all calls and for each service."""

    def __init__(self, document: Document, title: str) -> None:
        super().__init__()
        self.table, self.groups = ResultTable(document, title, sortable=False), list[Punctuality]()
        self._strip = AxisStrip(self.table)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        for part in (plain_label(title, "heading"), self.table, self._strip):
            column.addWidget(part)
        column.addStretch()

    def show_hours(self, hours: Sequence[tuple[Punctuality, list[float]]]) -> None:
        found = [
            (group, len(values), spread)
            for group, values in hours
            if (spread := percentiles([60 * each for each in values]))
        ]
        self.groups = [group for group, *_ in found]
        self.setVisible(bool(found))
        axis = Axis.around([0, *(value for *_, spread in found for value in spread)])
        names = {None: self.tr("All calls"), "": self.tr("No service")}
        figures = (self.tr("Calls"), self.tr("Median"), self.tr("9 in 10 within"))
        fields = [Field(self.tr("Service")), *(Field(each, Style.NUMBER) for each in figures)]
        rows = [
            (names.get(group.service, group.service), count, round(s.median), round(s.p90))
            for group, count, s in found
        ]
        bars = [RangeBar(axis, *spread, marks=[0]) for *_, spread in found]
        self.table.fill(listing("", fields, rows), bars=bars, bar_header=self.tr("Minutes"))
        self.table.fit_rows(min(max(len(rows), 1), 4))
        self._strip.show_axis(axis)


class PastCallsPage(ResultView):
    def __init__(self, document: Document) -> None:
        super().__init__(document, needs_kernel=False)
        self.headline, self.detail = plain_label(role="figure"), plain_label(role="muted")
        self.late = ServicePlot(document, self.tr("Arrival: minutes after the estimate"))
        self.stays = ServicePlot(document, self.tr("Stay: minutes longer than planned"))
        self.calls = ResultTable(document, self.tr("Past calls"))
        self.kept = ResultTable(document, self.tr("Issued ETDs kept"), sortable=False)
        self.kept.setFixedWidth(290)
        self.switch = SpreadsSwitch(document)
        self.load = ImportButton(self.tr("Import past calls…"), document)
        self.forget = button(self.tr("Forget them"), self._forget)
        self._listed: list[PastCall] = []
        self.drop = button(self.tr("Leave out this call"), self._drop)
        top = QHBoxLayout()
        top.addWidget(self.headline, 1)
        for each in (self.load, self.drop, self.forget):
            top.addWidget(each)
        self._plots = QWidget()
        plots = QGridLayout(self._plots)
        plots.setContentsMargins(0, 0, 0, 0)
        plots.addWidget(self.late, 0, 0)
        plots.addWidget(self.stays, 0, 1)
        keys = [
            (BLUE, 0.75, self.tr("Median")),
            (SKY, 0.4, self.tr("8 calls in 10")),
            (ORANGE, 1.0, self.tr("As planned")),
        ]
        plots.addLayout(legend(keys), 1, 0, 1, 2)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        for part in (self.detail, self.switch, self._plots):
            layout.addWidget(part)
        tables = QHBoxLayout()
        tables.addWidget(self.calls)
        tables.addWidget(self.kept)
        layout.addLayout(tables, 100)
        layout.addStretch(1)
        for plot in (self.late, self.stays):
            plot.table.itemSelectionChanged.connect(lambda plot=plot: self._pick(plot))
        self.calls.itemSelectionChanged.connect(
            lambda: self.drop.setEnabled(self.calls.chosen() is not None)
        )

    def subject(self) -> tuple[PastCall, ...]:
        return self.document.project.past_calls

    def clear(self) -> None:
        self.calls.empty()

    def compute(self, subject: tuple[PastCall, ...]) -> None:
        groups, came = by_service(subject), [call for call in subject if call.came]
        self._plots.setVisible(bool(groups))
        for part in (self.calls, self.forget, self.drop):
            part.setVisible(bool(came))
        self.late.show_hours([(group, group.late_h) for group in groups])
        self.stays.show_hours([(group, group.longer_h) for group in groups])
        self._list(came)
        self._show_kept(kept := etds_kept(subject))
        said = [kept.sentence if kept else "", self._verdict(groups[0]) if groups else ""]
        nothing = self.tr("No call has both a planned and an actual time yet.")
        self.headline.setText(" ".join(filter(None, said)) or nothing)
        self.detail.setText(self.tr(
            "Planned times are those last issued to the line before the ship berthed, or else "
            "those of the line-up. Actual times come from Roll forward, or from an imported list. "
            "≈ marks a time that nobody typed, which is not counted."
        ))  # fmt: skip

    def _show_kept(self, kept: EtdsKept | None) -> None:
        self.kept.setVisible(kept is not None)
        if kept:
            fields = [
                Field(self.tr("Issued ETDs")),
                Field(self.tr("Kept")),
                Field(self.tr("Share")),
            ]
            of = self.tr("{kept} of {calls}")
            shares = (*reversed(kept.by_week), *kept.by_line)
            rows = [(each.name, of.format(**vars(each)), f"{each.share:.0%}") for each in shares]
            self.kept.fill(listing("", fields, rows))

    def _verdict(self, everyone: Punctuality) -> str:
        said = []
        if late := percentiles(everyone.late_h):
            text = self.tr("The median ship comes {time} late.")
            if late.median < 0:
                text = self.tr("The median ship comes {time} early.")
            if not round(60 * late.median):
                text = self.tr("The median ship comes on time.")
            said.append(text.format(time=self._duration(late.median)))
        if longer := percentiles(everyone.longer_h):
            text = self.tr("The median stay is {time} longer than planned.")
            if longer.median < 0:
                text = self.tr("The median stay is {time} shorter than planned.")
            said.append(text.format(time=self._duration(longer.median)))
        return " ".join(said)

    def _duration(self, hours: float) -> str:
        if abs(hours) >= 2:
            return formats.hours(round(abs(hours), 1))
        return self.tr("{minutes} min").format(minutes=round(60 * abs(hours)))

    def _pick(self, plot: ServicePlot) -> None:
        if (row := plot.table.chosen()) is not None:
            self._list(plot.groups[row].calls)

    def _list(self, calls: Sequence[PastCall]) -> None:
        """The latest first."""
        self._listed = list(reversed(calls[-_MOST_LISTED:]))
        fields = [
            Field(self.tr("Call")),
            Field(self.tr("Service"), optional=True),
            Field(self.tr("Due"), Style.MOMENT, optional=True),
            Field(self.tr("Came"), Style.MOMENT),
            Field(self.tr("Late (min)"), Style.NUMBER, optional=True),
            Field(self.tr("Planned to leave"), Style.MOMENT, optional=True),
            Field(self.tr("Left"), Style.MOMENT),
            Field(self.tr("Planned stay (h)"), Style.NUMBER, optional=True),
            Field(self.tr("Actual stay (h)"), Style.NUMBER),
        ]
        self.calls.fill(listing("", fields, map(self._row, self._listed)))
        self.calls.horizontalHeader().setStretchLastSection(False)
        self.drop.setEnabled(False)

    def _row(self, call: PastCall) -> tuple[Value, ...]:
        def shown(moment: datetime | None, assumed: bool) -> Value:
            return f"≈ {formats.moment(moment)}" if moment and assumed else moment

        due, came = call.arrivals or (None, call.ata or call.atb)
        late_min = None if call.late_h is None else round(60 * call.late_h)
        actual_h = (call.times[-1] - (call.atb or call.times[0])) / timedelta(hours=1)
        stays_h = call.stays_h or (None, actual_h if call.sailed else None)
        return (
            str(call.call), call.service, due, shown(came, call.assumed), late_min, call.etd,
            shown(call.atd, call.atd_assumed), *stays_h,
        )  # fmt: skip

    def _drop(self) -> None:
        if (row := self.calls.chosen()) is not None:
            kept = tuple(call for call in self.subject() if call != self._listed[row])
            self._keep(self.tr("leave out a past call"), kept)

    def _forget(self) -> None:
        self._keep(self.tr("forget the past calls"), ())

    def _keep(self, step: str, calls: tuple[PastCall, ...]) -> None:
        project = self.document.project
        project = project.with_records(project.move_log, calls)
        if not calls:  # The fit to those calls goes with them.
            inputs = replace(
                self.document.inputs, tables=replace(self.document.tables, stay_fit=None)
            )
            project = project.with_scenario(replace(project.scenario, inputs=inputs))
        self.document.edit(step, project.refitted())
