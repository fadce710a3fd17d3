"""Asks which crane is down or which operator is absent, and for how long."""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from PySide6.QtCore import QDate, QDateTime, Qt, QTime, QTimeZone
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDateTimeEdit,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QWidget,
)

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits import chart_edits
from baqcasp_desktop.terminal.edits.edit import Edit
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables import roster
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.ui.controls import label

USUAL_STOP = timedelta(hours=4)


class _MomentEdit(QDateTimeEdit):
    """Wall-clock time. It is held as UTC, so that no hour is skipped at a clock change."""

    def __init__(self) -> None:
        super().__init__(calendarPopup=True)
        self.setTimeZone(QTimeZone.utc())
        self.setDisplayFormat("ddd d MMM yyyy  HH:mm")
        self.setCurrentSection(QDateTimeEdit.Section.HourSection)

    @property
    def moment(self) -> datetime:
        day, clock = self.date(), self.time()
        return datetime(day.year(), day.month(), day.day(), clock.hour(), clock.minute())

    @moment.setter
    def moment(self, value: datetime) -> None:
        day, clock = QDate(value.year, value.month, value.day), QTime(value.hour, value.minute)
        self.setDateTime(QDateTime(day, clock, QTimeZone.utc()))


class DowntimeDialog(QDialog):
    def __init__(
        self, schedule: Schedule, crane: bool, name: str | None, start: datetime, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self._schedule, self._crane, grid = schedule, crane, schedule.grid
        self.setWindowTitle(self.tr("Crane down") if crane else self.tr("Operator absent"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.who, self.start, self.end = QComboBox(), _MomentEdit(), _MomentEdit()
        self.who.addItems(list(grid.crane_index if crane else grid.operator_index))
        self.who.setCurrentIndex(max(0, self.who.findText(name or "", Qt.MatchFlag.MatchExactly)))
        self.parked = QCheckBox(self.tr("Cannot move, &parked at"), self)
        self.mark = QDoubleSpinBox(self, suffix=" m", decimals=0)
        self.mark.setEnabled(False)
        self.mark.setSingleStep(grid.scale.section_m)
        self.mark.setAccessibleName(self.tr("Parked at"))
        self._note = label(role="muted", wrap=True)
        choices = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(choices.Ok | choices.Cancel)
        self._ok = buttons.button(choices.Ok)
        self._ok.setText(self.tr("Mark down") if crane else self.tr("Mark absent"))
        form = QFormLayout(self)
        form.addRow(self.tr("&Crane") if crane else self.tr("&Operator"), self.who)
        form.addRow(self.tr("&From"), self.start)
        form.addRow(self.tr("&Until"), self.end)
        form.addRow(self.parked, self.mark)
        form.setRowVisible(self.mark, crane)
        form.addRow(self._note)
        form.addRow(buttons)
        self.setMinimumWidth(360)
        self.start.moment = start
        self._end_is_typed = False
        self._suggest()
        self.who.currentIndexChanged.connect(self._suggest)
        self.start.dateTimeChanged.connect(self._suggest)
        self.end.dateTimeChanged.connect(self._end_typed)
        self.parked.toggled.connect(self.mark.setEnabled)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

    def edit(self) -> Callable[[Inputs], Edit]:
        """Outlives the dialog, since the edit may have to wait its turn."""
        return partial(
            chart_edits.put_out_of_use,
            resource=self.who.currentText(),
            start=self.start.moment,
            end=self.end.moment,
            parked_m=self.mark.value() if self.parked.isChecked() else None,
        )

    def _suggest(self) -> None:
        """A crane is parked where it stands then; an operator is away for the rest of the shift."""
        grid, start, name = self._schedule.grid, self.start.moment, self.who.currentText()
        end = start + USUAL_STOP
        if self._crane:
            track = self._schedule.plan.crane_sections[grid.crane_index[name]]
            section = track[min(max(grid.scale.down(start), 0), len(track) - 1)]
            quay = grid.scale.quay_at(section)
            self.mark.setPrefix(f"{quay.name} " if len(grid.scale.quays) > 1 else "")
            self.mark.setRange(0, quay.length_m)
            self.mark.setValue(grid.scale.mark(section) + grid.scale.section_m / 2)
        else:
            shifts = roster.shifts(grid.tables, start, start + roster.DAY)
            end = min((shift.end for shift in shifts if shift.operator == name), default=end)
        if not self._end_is_typed:
            self.end.moment = end
            self._end_is_typed = False
        self._judge()

    def _end_typed(self) -> None:
        self._end_is_typed = True
        self._judge()

    def _judge(self) -> None:
        length = (self.end.moment - self.start.moment) / timedelta(hours=1)
        self._ok.setEnabled(length > 0)
        text = self.tr("For {hours}. It is listed under Downtime in the Terminal tab.")
        wrong = self.tr("It must end after it begins.")
        self._note.setText(text.format(hours=formats.hours(length)) if length > 0 else wrong)
