"""Asks for a moment, and lets the planner correct how the quay really stands then."""

from dataclasses import replace
from datetime import datetime

from PySide6.QtCore import QDateTime, Qt, QTimeZone
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDateTimeEdit,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from baqcasp_desktop.terminal import formats, replanning
from baqcasp_desktop.terminal.columns import VESSELS
from baqcasp_desktop.terminal.inputs import Freeze, Inputs
from baqcasp_desktop.terminal.replanning import Standing, Whereabouts
from baqcasp_desktop.terminal.schedule import Schedule
from baqcasp_desktop.terminal.validation import cell_fault
from baqcasp_desktop.terminal.values import read_typed
from baqcasp_desktop.ui.controls import label

_BAYS = VESSELS.column("bay_moves")
_DEPARTED_SHOWN = 6


class _HourFirst(QDateTimeEdit):
    """The hour is what a planner changes most, so the keyboard starts there."""

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if event.reason() != Qt.FocusReason.MouseFocusReason:
            self.setSelectedSection(QDateTimeEdit.Section.HourSection)


class StateDialog(QDialog):
    def __init__(
        self, inputs: Inputs, schedule: Schedule, moment: datetime,
        title: str, note: str, parent: QWidget,
    ) -> None:  # fmt: skip
        super().__init__(parent)
        self.setWindowTitle(title)
        self._inputs, self._schedule = inputs, schedule
        self._state: list[Standing] = []
        self._corrected: dict[object, Standing] = {}
        self._unreadable: dict[int, str] = {}
        scale = schedule.grid.scale
        self.moment = _HourFirst(calendarPopup=True, displayFormat="ddd d MMM yyyy  HH:mm")
        # As UTC, the wall clock has no hour that is skipped or repeated.
        self.moment.setTimeZone(QTimeZone.utc())
        last = scale.time(schedule.grid.problem.horizon - 1)
        self.moment.setDateTimeRange(_to_qt(scale.time(1)), _to_qt(last))
        self.moment.setDateTime(_to_qt(replanning.on_period(schedule, moment)))
        self.moment.setAccessibleName(self.tr("Moment"))
        self._rounded, self.error = label(role="muted"), label(role="bad", wrap=True)
        self.table = self._make_table()
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = self.buttons.addButton(title, QDialogButtonBox.ButtonRole.AcceptRole)
        self.go.setProperty("role", "primary")
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        form, column = QFormLayout(), QVBoxLayout(self)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        form.addRow(self.tr("&Moment"), self.moment)
        column.addWidget(label(note, wrap=True))
        column.addLayout(form)
        for widget in (self._rounded, self.table, self.error, self.buttons):
            column.addWidget(widget)
        self.resize(760, 440)
        self.moment.dateTimeChanged.connect(self._fill)
        self._fill()

    def freeze(self) -> Freeze:
        return replanning.freeze_at(self._schedule, self._moment(), self._state)

    def _moment(self) -> datetime:
        text = self.moment.dateTime().toString("yyyy-MM-ddTHH:mm")
        return replanning.on_period(self._schedule, datetime.fromisoformat(text))

    def _make_table(self) -> QTableWidget:
        headers = [
            self.tr("Vessel"),
            self.tr("State"),
            self.tr("Moves to do"),
            self.tr("Bay by bay"),
        ]
        table = QTableWidget(0, len(headers))
        table.setAccessibleName(self.tr("The vessels that have berthed"))
        table.setHorizontalHeaderLabels(headers)
        table.verticalHeader().hide()
        table.setTabKeyNavigation(False)
        table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        table.horizontalHeader().setMinimumSectionSize(130)
        table.horizontalHeader().setStretchLastSection(True)
        return table

    def _fill(self) -> None:
        moment = self._moment()
        planned = replanning.standings(self._inputs, self._schedule, moment)
        departs = {stay.call: stay.depart for stay in self._schedule.timetable.stays}
        planned.sort(key=lambda standing: departs[standing.call], reverse=True)
        self._state = [self._corrected.get(standing.call, standing) for standing in planned]
        text = self.tr("By the plan, this is the quay at {moment}. Correct what is not so.")
        self._rounded.setText(text.format(moment=formats.moment(moment)))
        self._unreadable.clear()
        self.table.setRowCount(0)
        # Latest departure first, so those left off the end are long gone.
        gone = [standing.where is Whereabouts.DEPARTED for standing in self._state]
        listed = max((row + 1 for row in range(len(gone)) if not gone[row]), default=0)
        self.table.setRowCount(min(listed + _DEPARTED_SHOWN, len(gone)))
        for row in range(self.table.rowCount()):
            self._add_row(row)
        self._judge()

    def _add_row(self, row: int) -> None:
        standing = self._state[row]
        name = QTableWidgetItem(str(standing.call))
        name.setFlags(Qt.ItemFlag.ItemIsEnabled)
        self.table.setItem(row, 0, name)
        where, total, bays = QComboBox(), QSpinBox(maximum=int(_BAYS.most)), QLineEdit()
        where.addItems([self.tr("Alongside"), self.tr("Departed"), self.tr("Not yet berthed")])
        where.setCurrentIndex(list(Whereabouts).index(standing.where))
        for column, widget in enumerate((where, total, bays), 1):
            header = self.table.model().headerData(column, Qt.Orientation.Horizontal)
            widget.setAccessibleName(f"{standing.call}, {header}")
            self.table.setCellWidget(row, column, widget)

        def show(source: QWidget | None = None) -> None:
            now = self._state[row]
            left = replanning.whole(now.left)
            for widget in (total, bays):
                widget.setEnabled(now.where is Whereabouts.ALONGSIDE)
            if source is not total:
                total.blockSignals(True)
                total.setValue(sum(left))
                total.blockSignals(False)
            if source is not bays:
                bays.setText(formats.cell_text(left))

        def correct(source: QWidget, now: Standing) -> None:
            self._state[row] = self._corrected[now.call] = now
            self._unreadable.pop(row, None)
            show(source)
            self._judge()

        def set_where(index: int) -> None:
            correct(where, replace(self._state[row], where=list(Whereabouts)[index]))

        def set_total(moves: int) -> None:
            correct(total, replace(self._state[row], left=replanning.scaled(standing.left, moves)))

        def set_bays(text: str) -> None:
            left, count = read_typed(_BAYS, text), len(standing.left)
            if isinstance(left, tuple) and len(left) == count and not cell_fault(_BAYS, left):
                correct(bays, replace(self._state[row], left=left))
            else:
                why = self.tr("{call}: give the moves of its {count} bays, as 120; 0; 85.")
                self._unreadable[row] = why.format(call=standing.call, count=count)
                self._judge()

        show()
        where.activated.connect(set_where)
        total.valueChanged.connect(set_total)
        bays.textEdited.connect(set_bays)

    def _judge(self) -> None:
        self.error.setText(next(iter(self._unreadable.values()), ""))
        self.go.setEnabled(not self._unreadable)


def _to_qt(moment: datetime) -> QDateTime:
    return QDateTime.fromString(f"{moment.isoformat(timespec='seconds')}Z", Qt.DateFormat.ISODate)
