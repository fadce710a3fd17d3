"""Asks what is out of use and for how long: a crane, an operator, all cranes or the channel."""

from collections.abc import Callable
from datetime import datetime, timedelta
from enum import Enum, auto
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QWidget,
)

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits import stop_edits
from baqcasp_desktop.terminal.edits.edit import Edit
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables import roster
from baqcasp_desktop.terminal.tables.columns import ALL_CRANES, CHANNEL, DOWNTIME
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.ui.controls import label
from baqcasp_desktop.ui.plan.moment_box import MomentBox

USUAL_STOP = timedelta(hours=4)


class Stopped(Enum):
    CRANE = auto()
    OPERATOR = auto()
    ALL_CRANES = auto()
    CHANNEL = auto()


class DowntimeDialog(QDialog):
    def __init__(
        self, schedule: Schedule, what: Stopped, name: str | None, start: datetime, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self._schedule, self._what, grid = schedule, what, schedule.grid
        title, verb, names, reasons = {
            Stopped.CRANE: (self.tr("Crane down"), self.tr("Mark down"), grid.crane_index, []),
            Stopped.OPERATOR: (
                self.tr("Operator absent"), self.tr("Mark absent"), grid.operator_index, [],
            ),
            Stopped.ALL_CRANES: (
                self.tr("Stop all cranes"), self.tr("Stop all cranes"), [ALL_CRANES],
                [self.tr("Wind"), self.tr("Lightning"), self.tr("Power cut")],
            ),
            Stopped.CHANNEL: (
                self.tr("Close the channel"), self.tr("Close the channel"), [CHANNEL],
                [self.tr("Fog"), self.tr("Swell"), self.tr("Wind")],
            ),
        }[what]  # fmt: skip
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.who, self.reason = QComboBox(), QComboBox(editable=True)
        self.who.addItems(list(names))
        self.who.setCurrentIndex(max(0, self.who.findText(name or "", Qt.MatchFlag.MatchExactly)))
        self.reason.addItems(reasons)
        if line := self.reason.lineEdit():
            line.setMaxLength(DOWNTIME.column("reason").longest)
        self.start = MomentBox(self.tr("From"), start)
        self.end = MomentBox(self.tr("Until"), start)
        self.parked = QCheckBox(self.tr("Cannot move, &parked at"), self)
        self.mark = QDoubleSpinBox(self, suffix=" m", decimals=0)
        self.mark.setEnabled(False)
        self.mark.setSingleStep(grid.scale.section_m)
        self.mark.setAccessibleName(self.tr("Parked at"))
        self._note = label(role="muted", wrap=True)
        choices = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(choices.Ok | choices.Cancel)
        self._ok = buttons.button(choices.Ok)
        self._ok.setText(verb)
        form = QFormLayout(self)
        form.addRow(self.tr("&Crane") if what is Stopped.CRANE else self.tr("&Operator"), self.who)
        form.addRow(self.tr("&From"), self.start)
        form.addRow(self.tr("&Until"), self.end)
        form.addRow(self.tr("&Reason"), self.reason)
        form.addRow(self.parked, self.mark)
        form.addRow(self._note)
        form.addRow(buttons)
        form.setRowVisible(self.who, not reasons)
        form.setRowVisible(self.reason, bool(reasons))
        form.setRowVisible(self.mark, what is Stopped.CRANE)
        self.setMinimumWidth(360)
        self._end_is_typed = False
        self._suggest()
        self.start.selectAll()
        self.who.currentIndexChanged.connect(self._suggest)
        self.start.changed.connect(self._suggest)
        self.end.changed.connect(self._end_typed)
        self.parked.toggled.connect(self.mark.setEnabled)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

    def edit(self) -> Callable[[Inputs], Edit]:
        """The result outlives the dialog, since the edit may have to wait its turn."""
        stop = Row(
            resource=self.who.currentText(),
            start=self.start.moment,
            end=self.end.moment,
            parked_m=self.mark.value() if self.parked.isChecked() else None,
            reason=self.reason.currentText().strip() or None,
        )
        return partial(stop_edits.add_stop, stop=stop)

    def _suggest(self) -> None:
        """A crane is parked where it stands then. An operator is away for the rest of the shift."""
        grid, start, name = self._schedule.grid, self.start.moment, self.who.currentText()
        if start:
            end = start + USUAL_STOP
            if self._what is Stopped.CRANE:
                track = self._schedule.plan.crane_sections[grid.crane_index[name]]
                section = track[min(max(grid.scale.down(start), 0), len(track) - 1)]
                quay = grid.scale.quay_at(section)
                self.mark.setPrefix(f"{quay.name} " if len(grid.scale.quays) > 1 else "")
                self.mark.setRange(0, quay.length_m)
                self.mark.setValue(grid.scale.mark(section) + grid.scale.section_m / 2)
            elif self._what is Stopped.OPERATOR:
                shifts = roster.shifts(grid.tables, start, start + roster.DAY)
                end = min((shift.end for shift in shifts if shift.operator == name), default=end)
            if not self._end_is_typed:
                self.end.show_moment(end)
            # So that an Until of 22:00 means the first 22:00 after the start.
            self.end.near = start + roster.DAY / 2 + timedelta(minutes=1)
        self._judge()

    def _end_typed(self) -> None:
        self._end_is_typed = True
        self._judge()

    def _judge(self) -> None:
        start, end = self.start.moment, self.end.moment
        hours = self._schedule.grid.tables.clock.hours(start, end) if start and end else 0.0
        self._ok.setEnabled(hours > 0)
        text = self.tr("For {hours}. It is listed under Downtime in the Terminal tab.")
        wrong = (
            self.start.complaint or self.end.complaint or self.tr("It must end after it begins.")
        )
        self._note.setText(text.format(hours=formats.duration(hours)) if hours > 0 else wrong)
