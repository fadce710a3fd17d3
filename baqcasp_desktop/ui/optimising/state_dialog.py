"""Asks for a moment, and lets the planner correct how the quay really stands then."""

from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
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
from baqcasp_desktop.terminal.cells.vocabulary import Unreadable
from baqcasp_desktop.terminal.edits import replanning
from baqcasp_desktop.terminal.edits.alongside import not_begun
from baqcasp_desktop.terminal.edits.broken_pins import without_broken_pins
from baqcasp_desktop.terminal.edits.replanning import Standing, Whereabouts
from baqcasp_desktop.terminal.edits.typed_values import read_place
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.optimising import NoPlanError
from baqcasp_desktop.terminal.plans.stored_plans import RejectedSchedule
from baqcasp_desktop.terminal.tables.columns import VESSELS
from baqcasp_desktop.terminal.tables.inputs import Freeze, Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.terminal.tables.validation import DataError, cell_fault
from baqcasp_desktop.ui.controls import button, label, tooltip
from baqcasp_desktop.ui.plan.moment_box import MomentBox
from baqcasp_desktop.ui.split.bays_left_dialog import ask_bays_left
from baqcasp_desktop.ui.workers import Runner

_MOVES_ALONG = VESSELS.column("bay_moves")
_NEAREST = 4
"""How many are listed of the vessels still to come. Twice as many are of those that have left."""


class StandingRow(QObject):
    """The boxes of one vessel. `standing` follows what is typed into them."""

    corrected = Signal()

    def __init__(
        self, schedule: Schedule, planned: Standing, standing: Standing, moment: datetime
    ) -> None:
        super().__init__()
        self._schedule, self._planned, self._moment = schedule, planned, moment
        self.standing, self._moves_typed = standing, standing.moves != planned.moves
        self._complaints: dict[QWidget, str] = {}
        self._places = replanning.work_places(schedule, planned.call)
        vessel = schedule.grid.vessel_index[planned.call]
        visit, self._split = schedule.visits[vessel], schedule.split_of(vessel)
        self.where, self.mark, self.along = QComboBox(), QLineEdit(), QLineEdit()
        self.where.addItems([self.tr("Alongside"), self.tr("Departed"), self.tr("Not yet berthed")])
        self.atb = MomentBox(
            self.tr("Berthed"),
            min(replanning.berthing(schedule, planned.call), moment),
            optional=True,
        )
        self.atd = MomentBox(self.tr("Sailed"), min(visit.etd, moment), optional=True)
        self.total = QSpinBox(maximum=int(_MOVES_ALONG.most))
        parts = button(self.tr("By bay…"), self._ask_by_bay) if self._split else self.along
        self.boxes = (self.where, self.atb, self.atd, self.mark, self.total, parts)
        self.mark.setText(schedule.grid.scale.words(standing.quay, standing.mark))
        self.mark.setToolTip(
            tooltip(self.tr("Where its low end lies: 312 m, bollard 12 or a berth."))
        )
        section_m = schedule.grid.scale.section_m
        metres = ", ".join(
            formats.metres(at * section_m, (at + 1) * section_m) for at in self._places
        )
        text = self.tr("The moves still to do at these metres of the hull: {metres}.")
        self.along.setToolTip(tooltip(text.format(metres=metres)))
        self._show()
        self.where.activated.connect(self._set_where)
        self.atb.changed.connect(self._set_atb)
        self.atd.changed.connect(self._set_atd)
        self.mark.textEdited.connect(self._set_mark)
        self.total.valueChanged.connect(self._set_total)
        self.along.textEdited.connect(self._set_along)

    @property
    def complaint(self) -> str:
        """About the first box in use that cannot be read."""
        found = (why for box, why in self._complaints.items() if why and box.isEnabled())
        return next((f"{self.standing.call}. {why}" for why in found), "")

    def _show(self, source: QWidget | None = None) -> None:
        """Shows the standing in every box but the one that is being typed in."""
        now, left = self.standing, not_begun(self.standing.left)
        self.where.setCurrentIndex(list(Whereabouts).index(now.where))
        for box in self.boxes[3:]:
            box.setEnabled(now.where is Whereabouts.ALONGSIDE)
        for moment_box, moment, has_happened in (
            (self.atb, now.atb, now.where is not Whereabouts.NOT_BERTHED),
            (self.atd, now.atd, now.where is Whereabouts.DEPARTED),
        ):
            if source is not moment_box and (source in (None, self.where) or moment):
                moment_box.show_moment(moment)
                self._complaints.pop(moment_box, None)
            moment_box.setPlaceholderText(formats.moment(moment_box.near) * has_happened)
        if source is not self.total:
            self.total.blockSignals(True)
            self.total.setValue(now.moves)
            self.total.blockSignals(False)
        if source is not self.along:
            self.along.setText(formats.cell_text(tuple(left[at] for at in self._places)))
            self._complaints.pop(self.along, None)

    def _correct(self, source: QWidget, standing: Standing, complaint: str = "") -> None:
        self.standing, self._complaints[source] = standing, complaint
        self._show(source)
        self.corrected.emit()

    def _set_where(self, index: int) -> None:
        where, now = list(Whereabouts)[index], self.standing
        atb = None if where is Whereabouts.NOT_BERTHED else now.atb
        atd = now.atd if where is Whereabouts.DEPARTED else None
        self._correct(self.where, replace(now, where=where, atb=atb, atd=atd))

    def _set_atb(self) -> None:
        now = replace(self.standing, atb=self.atb.moment)
        if not self._moves_typed:
            later = replanning.with_berthing(self._schedule, self._planned, now.atb, self._moment)
            now = replace(now, left=later.left, bays=later.bays)
        if now.atb and now.where is Whereabouts.NOT_BERTHED:
            now = replace(now, where=Whereabouts.ALONGSIDE)
        self._correct(self.atb, now, self.atb.complaint)

    def _set_atd(self) -> None:
        where = Whereabouts.DEPARTED if self.atd.moment else self.standing.where
        now = replace(self.standing, where=where, atd=self.atd.moment)
        self._correct(self.atd, now, self.atd.complaint)

    def _set_mark(self, text: str) -> None:
        try:
            quay, mark = read_place(text, self._schedule.grid.tables, self.standing.quay)
        except Unreadable as why:
            self._correct(self.mark, self.standing, str(why))
        else:
            self._correct(self.mark, replace(self.standing, mark=mark, quay=quay))

    def _set_total(self, moves: int) -> None:
        self._moves_typed = True
        typed = replanning.with_total(self._schedule, self._planned, moves)
        self._correct(self.total, replace(self.standing, left=typed.left, bays=typed.bays))

    def _ask_by_bay(self) -> None:
        assert self._split
        bays = ask_bays_left(self.total.window(), self._split, self.standing.bays or ())
        if bays is not None:
            self._moves_typed = True
            self._correct(self.along, replace(self.standing, bays=bays))

    def _set_along(self, text: str) -> None:
        typed, count = read_typed(_MOVES_ALONG, text), len(self._places)
        if not isinstance(typed, tuple) or len(typed) != count or cell_fault(_MOVES_ALONG, typed):
            why = self.tr("Give {count} figures for the moves along its hull, as 120; 0; 85.")
            self._correct(self.along, self.standing, why.format(count=count))
            return
        self._moves_typed, by_place = True, dict(zip(self._places, typed, strict=True))
        left = tuple(by_place.get(at, 0) for at in range(len(self.standing.left)))
        self._correct(self.along, replace(self.standing, left=left))


class StateDialog(QDialog):
    def __init__(
        self, inputs: Inputs, schedule: Schedule, moment: datetime,
        title: str, note: str, parent: QWidget,
    ) -> None:  # fmt: skip
        super().__init__(parent)
        self.setWindowTitle(title)
        self._inputs, self._schedule = inputs, schedule
        self._planned: list[Standing] = []
        self._corrected: dict[CallKey, Standing] = {}
        self.rows: list[StandingRow] = []
        self._at = max(replanning.on_period(schedule, moment), schedule.grid.scale.time(1))
        self.moment = MomentBox(self.tr("Moment"), self._at)
        self.moment.earliest = schedule.start
        self.moment.selectAll()
        self._caption, self.error = label(role="muted", wrap=True), label(role="bad", wrap=True)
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
        for widget in (self._caption, self.table, self.error, self.buttons):
            column.addWidget(widget)
        self.resize(1100, 540)
        self.moment.changed.connect(self._moment_typed)
        # A plan that is out of date would overrule a newer list, or miscount the moves left.
        self._updating = schedule.inputs != inputs or isinstance(schedule, RejectedSchedule)
        if self._updating:
            Runner(self).start(
                lambda _: without_broken_pins(inputs, schedule)[0], self._take, self._keep_old
            )
        self._fill()
        self.moment.setFocus()

    def freeze(self) -> Freeze:
        return replanning.freeze_at(self._schedule, self._at, self._state())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Scrolling the list must not correct whatever passes under the pointer."""
        if event.type() == QEvent.Type.Wheel:
            event.ignore()
            return True
        return super().eventFilter(watched, event)

    def _take(self, schedule: Schedule) -> None:
        self._schedule, self._updating, self._corrected = schedule, False, {}
        self._fill()

    def _keep_old(self, error: Exception) -> None:
        """If no plan fits the newer data, the planner corrects the old one."""
        self._take(self._schedule)
        if not isinstance(error, NoPlanError | DataError):
            raise error

    def _state(self) -> list[Standing]:
        return [self._corrected.get(each.call, each) for each in self._planned]

    def _make_table(self) -> QTableWidget:
        headers = [
            self.tr("Vessel"),
            self.tr("State"),
            self.tr("Berthed"),
            self.tr("Sailed"),
            self.tr("Lies from"),
            self.tr("Moves to do"),
            self.tr("Moves along the hull"),
        ]
        table = QTableWidget(0, len(headers))
        table.setAccessibleName(self.tr("The vessels at the quay, and those just gone or soon due"))
        table.setHorizontalHeaderLabels(headers)
        table.verticalHeader().hide()
        table.setTabKeyNavigation(False)
        table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        table.horizontalHeader().setMinimumSectionSize(90)
        table.horizontalHeader().setStretchLastSection(True)
        return table

    def _moment_complaint(self) -> str:
        scale = self._schedule.grid.scale
        if self.moment.moment and not 0 < scale.up(self.moment.moment) < self._schedule.horizon:
            text = self.tr("The moment must lie after {start} and before {end}.")
            return text.format(start=scale.moment(0), end=scale.moment(self._schedule.horizon - 1))
        return self.moment.complaint

    def _moment_typed(self) -> None:
        if self.moment.moment and not self._moment_complaint():
            self._at = replanning.on_period(self._schedule, self.moment.moment)
            self._fill()
        self._judge()

    def _fill(self) -> None:
        self._planned = replanning.standings(self._inputs, self._schedule, self._at)
        text = self.tr(
            "By the plan, this is the quay at {moment}. Correct what is not so. "
            "The grey times are the plan's: type the real ones over them."
        )
        self._caption.setText(text.format(moment=formats.moment(self._at)))
        self.table.setRowCount(0)
        self.rows = [
            StandingRow(self._schedule, each, self._corrected.get(each.call, each), self._at)
            for each in self._worth_listing()
        ]
        self.table.setRowCount(len(self.rows))
        for number, row in enumerate(self.rows):
            name = QTableWidgetItem(str(row.standing.call))
            name.setFlags(Qt.ItemFlag.ItemIsEnabled)
            self.table.setItem(number, 0, name)
            for column, box in enumerate(row.boxes, 1):
                header = self.table.model().headerData(column, Qt.Orientation.Horizontal)
                box.setAccessibleName(header)
                box.setAccessibleDescription(name.text())
                box.installEventFilter(self)
                self.table.setCellWidget(number, column, box)
            row.corrected.connect(self._row_corrected)
        for one, other in pairwise([self.moment, *(box for row in self.rows for box in row.boxes)]):
            self.setTabOrder(one, other)
        self._judge()

    def _worth_listing(self) -> list[Standing]:
        """Those that should be at the quay, then the last to leave, then the next to berth."""
        stays = {stay.call: stay for stay in self._schedule.timetable.stays}
        gone = [each for each in self._planned if each.where is Whereabouts.DEPARTED]
        gone.sort(key=lambda each: stays[each.call].depart, reverse=True)
        due = [each for each in self._planned if stays[each.call].berth >= self._at]
        due.sort(key=lambda each: stays[each.call].berth)
        far = [
            each
            for each in gone[2 * _NEAREST :] + due[_NEAREST:]
            if each.call not in self._corrected
        ]
        here = [each for each in self._planned if each not in gone + due]
        return [each for each in here + gone + due if each not in far]

    def _row_corrected(self) -> None:
        row = self.sender()
        assert isinstance(row, StandingRow)
        self._corrected[row.standing.call] = row.standing
        self._judge()

    def _judge(self) -> None:
        unreadable = (self._moment_complaint(), *(row.complaint for row in self.rows))
        clash = replanning.clash(self._schedule, self._state(), self._at)
        self.error.setText(next(filter(None, unreadable), clash))
        self.go.setEnabled(not (self.error.text() or self._updating))
