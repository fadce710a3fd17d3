"""The Real stays page: the figures fitted to the terminal's stays, and how well they do."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QHeaderView, QVBoxLayout, QWidget

from baqcasp_desktop.files.export.listing import Estimated, Field, Style, listing
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import OFF
from baqcasp_desktop.terminal.estimates.fit_offers import FitOffer, fit_offers
from baqcasp_desktop.terminal.records.fit_report import basis_sentence, error_sentence
from baqcasp_desktop.terminal.records.fitting import FitTest, fit_test, past_stays, refitted
from baqcasp_desktop.terminal.records.past_calls import PastCall
from baqcasp_desktop.terminal.tables.rows import Tables
from baqcasp_desktop.terminal.tables.stay_fit import LENGTHS_M, StayFit
from baqcasp_desktop.ui.analysis.bars import BLUE, GREY
from baqcasp_desktop.ui.analysis.fit_plot import FitPlot
from baqcasp_desktop.ui.analysis.result_table import ResultTable
from baqcasp_desktop.ui.analysis.result_view import ResultView, plain_label
from baqcasp_desktop.ui.controls import Banner, button
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.storage.import_button import ImportButton


class FitPage(ResultView):
    def __init__(self, document: Document) -> None:
        super().__init__(document, needs_kernel=False)
        self.headline, self.detail = plain_label(role="figure"), plain_label(role="muted")
        self.used = QCheckBox(self.tr("Plan with the fit"))
        self.used.clicked.connect(self._switch)
        self.again = button(self.tr("Fit now"), self._fit_now)
        self.again.setToolTip(self.tr("Fit to the past calls, or to the line-up if they are few."))
        self.load = ImportButton(self.tr("Import past calls…"), document)
        self.figures = ResultTable(document, self.tr("Fitted figures"), sortable=False)
        self.figures.setFixedWidth(370)
        self.before = FitPlot(self.tr("Without the fit"), GREY)
        self.after = FitPlot(self.tr("With the fit"), BLUE)
        self.offers: list[Banner] = []
        self._offer_rows, top, body = QVBoxLayout(), QHBoxLayout(), QHBoxLayout()
        top.addWidget(self.headline, 1)
        for each in (self.used, self.again, self.load):
            top.addWidget(each)
        parts: tuple[QWidget, ...] = (self.figures, self.before, self.after)
        for part in parts:
            body.addWidget(part, 100)
        body.addStretch(1)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.detail)
        layout.addLayout(self._offer_rows)
        layout.addLayout(body, 100)
        layout.addStretch(1)

    def subject(self) -> tuple[Tables, tuple[PastCall, ...]]:
        return self.document.tables, self.document.project.past_calls

    def clear(self) -> None:
        while self.offers:
            self.offers.pop().deleteLater()

    def compute(self, subject: tuple[Tables, tuple[PastCall, ...]]) -> None:
        tables, calls = subject
        self.used.setChecked(tables.setting("fit_stays") is not None)
        self.detail.setText(basis_sentence(tables.stay_fit))
        self.figures.setVisible(tables.stay_fit is not None)
        if tables.stay_fit:
            self._show_figures(tables.stay_fit)
        for offer in fit_offers(tables):
            take = button(self.tr("Use the fit"), partial(self._accept, offer))
            self.offers.append(banner := Banner(take))
            self._offer_rows.addWidget(banner)
            banner.say("note", offer.sentence, take)

        def tested(_: object) -> tuple[FitTest | None, int]:
            stays = past_stays(tables, calls)
            return fit_test(tables, stays), len(stays)

        self.runner.start(tested, lambda found: self._show_test(*found))

    def _show_figures(self, fit: StayFit) -> None:
        gangs, factor = (
            self.tr("Gangs for {moves:,} moves on {metres} m"),
            self.tr("Time factor of {name}"),
        )
        rows = [
            (self.tr("Hours before the work"), fit.before_h),
            (self.tr("Hours after the work"), fit.after_h),
            (self.tr("Moves an hour of a gang"), fit.pace),
            *(
                (gangs.format(metres=metres, moves=fit.middle_moves), round(count, 1))
                for metres, count in zip(LENGTHS_M, fit.gangs, strict=True)
            ),
            *((factor.format(name=name), value) for name, value in fit.services if value != 1),
        ]
        fields = [Field(self.tr("Figure")), Field(self.tr("Estimate"), Style.NUMBER)]
        self.figures.fill(listing("", fields, [(name, Estimated(value)) for name, value in rows]))
        self.figures.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.figures.horizontalHeader().setStretchLastSection(False)

    def _show_test(self, test: FitTest | None, past_calls: int) -> None:
        self.headline.setText(error_sentence(test, past_calls))
        for plot in (self.before, self.after):
            plot.setVisible(test is not None)
        if test is None:
            return
        more = self.tr("Each dot is a call at a free quay, planned from earlier calls only.")
        self.detail.setText(f"{basis_sentence(self.document.tables.stay_fit)} {more}")
        actual_h = [call.hours for call in test.calls]
        most_h = 1.15 * float(np.quantile([*actual_h, *test.before_h, *test.after_h], 0.99))
        for plot, planned_h in ((self.before, test.before_h), (self.after, test.after_h)):
            error = formats.hours(round(test.mean_error_h(planned_h), 1))
            plot.show_stays(planned_h, actual_h, error, most_h)

    def _accept(self, offer: FitOffer) -> None:
        self.document.edit_tables(self.tr("use a fitted figure"), offer.accepted)

    def _switch(self, used: bool) -> None:
        tables = self.document.tables.with_cells("settings", 0, fit_stays=None if used else OFF)
        step = self.tr("plan with the fit") if used else self.tr("plan without the fit")
        self.document.edit_tables(step, tables)

    def _fit_now(self) -> None:
        tables, calls = self.subject()
        fitted = refitted(replace(tables, stay_fit=None), calls, asked=True)
        if fitted == tables:
            self.document.said.emit(self.tr("There is nothing new to fit."))
        else:
            self.document.edit_tables(self.tr("fit the stays"), fitted)
