"""Asks who an export or a printout is for, and remembers the answer."""

from collections.abc import Sequence
from datetime import datetime

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from baqcasp_desktop.files.export import captions
from baqcasp_desktop.files.export.edition import Audience, Edition, lines_of
from baqcasp_desktop.files.export.handover import busy_shifts
from baqcasp_desktop.files.export.labour_listings import USUALLY_AHEAD, ordered_from
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.issued_plans import Issue, issue_of
from baqcasp_desktop.terminal.tables.roster import DAY, Span
from baqcasp_desktop.ui import preferences
from baqcasp_desktop.ui.controls import label

INDENT = 24


class EditionDialog(QDialog):
    def __init__(
        self, parent: QWidget, schedule: Schedule, issues: Sequence[Issue], on_paper: bool,
        now: datetime | None = None,
    ) -> None:  # fmt: skip
        """Pages and workbooks go to different people, so each has its own remembered answer."""
        super().__init__(parent)
        self.setWindowTitle(self.tr("Who is it for?"))
        now = now or captions.now_at(schedule)
        self._issues, self._issue = issues, issue_of(schedule, issues, now)
        self._key = "export/pages_for" if on_paper else "export/workbook_for"
        self.line, self.days, self.shift, self.ahead = (QComboBox() for _ in range(4))
        self._ahead = self._list_ahead(schedule, now)
        self.whole = QCheckBox()
        self._list_lines(schedule)
        self._days, self._shifts = self._list_days(schedule, now), self._list_shifts(schedule, now)
        self.numbered = QCheckBox(self.tr("&Issue it as no. {n}").format(n=self._issue.number))
        self.about = label(role="muted", wrap=True)
        self.choices: dict[Audience, QRadioButton] = {}
        self._lay_out(on_paper)
        usual = Audience.LINES if on_paper else Audience.PLANNER
        remembered = preferences.recall(self._key, str(usual))
        chosen = next((each for each in Audience if each == remembered), usual)
        self.choices[chosen].setChecked(True)
        self.choices[chosen].setFocus()
        self.numbered.toggled.connect(self._tell_issue)
        self.line.currentIndexChanged.connect(self._tell_issue)

    def ask(self) -> Edition | None:
        edition = self.edition if self.exec() else None
        if edition:
            preferences.remember(self._key, str(edition.audience))
            if edition.audience is Audience.LINES and self.line.count() > 1:
                preferences.remember("export/line", edition.line or "")
        self.deleteLater()
        return edition

    @property
    def audience(self) -> Audience:
        return next(each for each, choice in self.choices.items() if choice.isChecked())

    @property
    def edition(self) -> Edition:
        edition = Edition(self.audience)
        if self.audience is Audience.LINES:
            line = self.line.currentText() if self.line.currentIndex() else None
            edition = Edition(Audience.LINES, line, self._days[self.days.currentIndex()])
        elif self.audience is Audience.QUAY:
            edition = Edition(Audience.QUAY, span=self._shifts[self.shift.currentIndex()])
        elif self.audience is Audience.LABOUR:
            edition = Edition(Audience.LABOUR, span=self._ahead[self.ahead.currentIndex()])
        elif self.audience is Audience.PLANNER:
            edition = Edition(whole=self.whole.isChecked())
        numbered = self._is_issued or self.numbered.isChecked()
        return edition.following(self._issues, self._issue, numbered)

    @property
    def _is_issued(self) -> bool:
        return self._issue in self._issues

    def _lay_out(self, on_paper: bool) -> None:
        for_lines = self.tr("One page: the chart and the list of calls.")
        daily = self.tr("The chart, the calls and the labour order.")
        more = self.tr("&Also causes, risk and every shift's handover")
        if not on_paper:
            for_lines = self.tr("The list of calls, and the chart in cells.")
            daily = self.tr("The calls, the chart, the labour order, and the data to plan again.")
            more = self.tr("&Also crane orders, duties, trucks, causes and risk")
        self.whole.setText(more)
        for_lines += " " + self.tr("It names no staff or rates.")
        column = QVBoxLayout(self)
        column.setSpacing(4)
        # fmt: off
        for audience, name, what, boxes in (
            (Audience.LINES, self.tr("The &lines and pilots"), for_lines, (self.line, self.days)),
            (Audience.QUAY, self.tr("The &quay"),
             self.tr("A shift's orders for each crane and driver."), (self.shift,)),
            (Audience.LABOUR, self.tr("The labour &office"),
             self.tr("Gangs, drivers and trucks for each coming shift."), (self.ahead,)),
            (Audience.MANAGER, self.tr("The &manager"),
             self.tr("Key figures, where time is lost, and why."), ()),
            (Audience.PLANNER, self.tr("The &planners"), daily, (self.whole,)),
        ):
            # fmt: on
            self.choices[audience] = choice = QRadioButton(name)
            choice.setAccessibleDescription(what)
            note, row = label(what, "muted"), QHBoxLayout()
            note.setIndent(INDENT)
            row.setContentsMargins(INDENT, 0, 0, 0)
            column.addWidget(choice)
            column.addWidget(note)
            column.addLayout(row)
            column.addSpacing(8)
            for box in boxes:
                row.addWidget(box)
                box.setEnabled(False)
                box.setHidden(isinstance(box, QComboBox) and box.count() < 2)
                choice.toggled.connect(box.setEnabled)
            row.addStretch()
            choice.toggled.connect(self._chosen)
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.button(kinds.Ok).setProperty("role", "primary")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.about.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        column.addSpacing(4)
        for widget in (self.numbered, self.about, buttons):
            column.addWidget(widget)
        self.numbered.setHidden(self._is_issued)
        self.setMinimumWidth(480)

    def _list_lines(self, schedule: Schedule) -> None:
        self.line.setAccessibleName(self.tr("Line"))
        self.line.addItems([self.tr("Every line"), *lines_of(schedule.inputs.tables)])
        self.line.setCurrentText(preferences.recall("export/line", ""))
        self.line.setMaximumWidth(240)

    def _list_days(self, schedule: Schedule, now: datetime) -> list[Span | None]:
        first, last = captions.plan_span(schedule)
        running = first <= now < last
        start = now.replace(minute=0, second=0, microsecond=0) if running else first
        text = self.tr("The next {days} days") if running else self.tr("The first {days} days")
        days = [n for n in (3, 7) if start + n * DAY < last]
        self.days.setAccessibleName(self.tr("Days"))
        self.days.addItems([self.tr("The whole plan"), *(text.format(days=n) for n in days)])
        return [None, *((start, start + n * DAY) for n in days)]

    def _list_ahead(self, schedule: Schedule, now: datetime) -> list[Span | None]:
        first = ordered_from(schedule, now)
        spans = {self.tr("All coming shifts"): (first, schedule.end)}
        if first + USUALLY_AHEAD < schedule.end:
            spans = {self.tr("The next 48 hours"): (first, first + USUALLY_AHEAD), **spans}
        self.ahead.setAccessibleName(self.tr("Shifts"))
        self.ahead.addItems(list(spans))
        return list(spans.values())

    def _list_shifts(self, schedule: Schedule, now: datetime) -> list[Span | None]:
        """It opens on the shift that is on, or the next if this one is half over."""
        spans, freeze = busy_shifts(schedule), schedule.inputs.freeze
        if freeze and not spans[0][0] <= now < spans[-1][1]:
            now = freeze.moment
        self.shift.setAccessibleName(self.tr("Shift"))
        self.shift.addItems([captions.span_text(*span) for span in spans])
        if len(spans) > 1:
            self.shift.addItem(self.tr("Every shift"))
        ahead = (n for n, (start, end) in enumerate(spans) if now < start + (end - start) / 2)
        self.shift.setCurrentIndex(next(ahead, len(spans) - 1 if now < spans[-1][1] else 0))
        return [*spans, None]

    def _chosen(self, on: bool) -> None:
        if on:
            self.numbered.setChecked(self.audience in (Audience.LINES, Audience.QUAY))
            self._tell_issue()

    def _tell_issue(self) -> None:
        edition = self.edition
        told = [self.tr("It gets no issue number.")]
        if self._is_issued:
            told = [self.tr("The plan is unchanged, so it is still: {stamp}.")]
        elif edition.issue:
            told = [self.tr("It carries that number and the time.")]
        if edition.held:
            text = self.tr("It lists what has changed since issue {number}.")
            told.append(text.format(number=edition.held.number))
        self.about.setText(" ".join(told).format(stamp=edition.stamp))
