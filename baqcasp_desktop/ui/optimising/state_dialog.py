"""Asks for a moment, and lets the planner correct how the quay really stands then."""

from dataclasses import replace
from datetime import datetime

from PySide6.QtCore import QDateTime, QEvent, QObject, Qt, QTimeZone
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

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.reading import read_typed
from baqcasp_desktop.terminal.edits import replanning
from baqcasp_desktop.terminal.edits.replanning import Standing, Whereabouts
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.columns import VESSELS
from baqcasp_desktop.terminal.tables.inputs import Freeze, Inputs
from baqcasp_desktop.terminal.tables.validation import cell_fault
from baqcasp_desktop.ui.controls import label

_BAYS = VESSELS.column("bay_moves")
_NEAREST = 4
"""How many are listed of the vessels that have left, and of those still to come."""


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
        self.resize(860, 520)
        self.moment.dateTimeChanged.connect(self._fill)
        self._fill()

    def freeze(self) -> Freeze:
        return replanning.freeze_at(self._schedule, self._moment(), self._state)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Scrolling the list must not correct whatever passes under the pointer."""
        if event.type() == QEvent.Type.Wheel:
            event.ignore()
            return True
        return super().eventFilter(watched, event)

    def _moment(self) -> datetime:
        text = self.moment.dateTime().toString("yyyy-MM-ddTHH:mm")
        return replanning.on_period(self._schedule, datetime.fromisoformat(text))

    def _make_table(self) -> QTableWidget:
        headers = [
            self.tr("Vessel"),
            self.tr("State"),
            self.tr("Lies from"),
            self.tr("Moves to do"),
            self.tr("Bay by bay"),
        ]
        table = QTableWidget(0, len(headers))
        table.setAccessibleName(self.tr("The vessels at the quay, and those just gone or soon due"))
        table.setHorizontalHeaderLabels(headers)
        table.verticalHeader().hide()
        table.setTabKeyNavigation(False)
        table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        table.horizontalHeader().setMinimumSectionSize(110)
        table.horizontalHeader().setStretchLastSection(True)
        return table

    def _fill(self) -> None:
        moment = self._moment()
        planned = replanning.standings(self._inputs, self._schedule, moment)
        listed = self._worth_listing(planned, moment)
        everyone = (*listed, *(standing for standing in planned if standing not in listed))
        self._state = [self._corrected.get(standing.call, standing) for standing in everyone]
        text = self.tr("By the plan, this is the quay at {moment}. Correct what is not so.")
        self._rounded.setText(text.format(moment=formats.moment(moment)))
        self._unreadable.clear()
        self.table.setRowCount(0)
        self.table.setRowCount(len(listed))
        for row in range(self.table.rowCount()):
            self._add_row(row)
        self._judge()

    def _worth_listing(self, planned: list[Standing], moment: datetime) -> list[Standing]:
        """Those that should be at the quay, then the last to leave, then the next to berth."""
        stays = {stay.call: stay for stay in self._schedule.timetable.stays}
        gone = [each for each in planned if each.where is Whereabouts.DEPARTED]
        gone.sort(key=lambda each: stays[each.call].depart, reverse=True)
        due = [each for each in planned if stays[each.call].berth >= moment]
        due.sort(key=lambda each: stays[each.call].berth)
        far = [
            each for each in gone[_NEAREST:] + due[_NEAREST:] if each.call not in self._corrected
        ]
        here = [each for each in planned if each not in gone + due]
        return [each for each in here + gone + due if each not in far]

    def _add_row(self, row: int) -> None:
        standing = self._state[row]
        name = QTableWidgetItem(str(standing.call))
        name.setFlags(Qt.ItemFlag.ItemIsEnabled)
        self.table.setItem(row, 0, name)
        where, total, bays = QComboBox(), QSpinBox(maximum=int(_BAYS.most)), QLineEdit()
        where.addItems([self.tr("Alongside"), self.tr("Departed"), self.tr("Not yet berthed")])
        where.setCurrentIndex(list(Whereabouts).index(standing.where))
        mark = self._mark_box(standing)
        for column, widget in enumerate((where, mark, total, bays), 1):
            header = self.table.model().headerData(column, Qt.Orientation.Horizontal)
            widget.setAccessibleName(f"{standing.call}, {header}")
            widget.installEventFilter(self)
            self.table.setCellWidget(row, column, widget)

        def show(source: QWidget | None = None) -> None:
            now = self._state[row]
            left = replanning.whole(now.left)
            for widget in (mark, total, bays):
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

        def set_mark(index: int) -> None:
            scale, section = self._schedule.grid.scale, mark.itemData(index)
            quay = scale.quay_at(section).name
            correct(mark, replace(self._state[row], mark=scale.mark(section), quay=quay))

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
        mark.activated.connect(set_mark)
        total.valueChanged.connect(set_total)
        bays.textEdited.connect(set_bays)

    def _mark_box(self, standing: Standing) -> QComboBox:
        scale, box = self._schedule.grid.scale, QComboBox()
        for quay in scale.quays:
            for section in range(quay.sections.start, quay.sections.stop - len(standing.left) + 1):
                box.addItem(scale.place(section), section)
        box.setCurrentIndex(box.findData(scale.section(standing.mark, standing.quay)))
        return box

    def _judge(self) -> None:
        clash = replanning.clash(self._schedule, self._state)
        self.error.setText(next(iter(self._unreadable.values()), clash))
        self.go.setEnabled(not self.error.text())


def _to_qt(moment: datetime) -> QDateTime:
    return QDateTime.fromString(f"{moment.isoformat(timespec='seconds')}Z", Qt.DateFormat.ISODate)
