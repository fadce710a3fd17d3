"""The side panel's boxes, in which the picked call's time, place and figures are typed."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QCheckBox, QGridLayout, QLineEdit, QWidget

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import TBA
from baqcasp_desktop.terminal.cells.vocabulary import Unreadable
from baqcasp_desktop.terminal.edits import (
    call_edits,
    chart_edits,
    pin_edits,
    remedies,
    typed_values,
)
from baqcasp_desktop.terminal.edits.refusals import why_fixed
from baqcasp_desktop.terminal.estimates.calls import estimates
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.columns import VESSELS
from baqcasp_desktop.terminal.tables.inputs import BerthPin
from baqcasp_desktop.terminal.tables.rows import CallKey, Row, total_moves
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui import controls
from baqcasp_desktop.ui.plan.actions import PlanActions
from baqcasp_desktop.ui.plan.editor import Editor


class CellBox(QLineEdit):
    """What is typed is entered by Enter or by leaving the box. Esc restores the old text."""

    entered = Signal(str, bool)
    """With the text, and whether it must take effect at once because Save or Optimise follows."""
    left = Signal()
    """The planner has left it with Enter or Esc."""

    def __init__(self, name: str, tip: str) -> None:
        super().__init__()
        self._shown = ""
        self.setAccessibleName(name)
        self.setToolTip(controls.tooltip(tip))

    def show_value(self, text: str, otherwise: str = "") -> None:
        """What is being typed is not overwritten."""
        self._shown = text
        self.setPlaceholderText(otherwise)
        if not self.isModified() and text != self.text():
            self.setText(text)
            if self.hasFocus():
                self.selectAll()

    def revert(self) -> None:
        self.setText(self._shown)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.revert()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._enter()
        else:
            super().keyPressEvent(event)
            return
        if not self.isModified():
            self.left.emit()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """A look at another window, or at a menu, does not end the typing."""
        super().focusOutEvent(event)
        reasons = Qt.FocusReason
        if event.reason() not in (reasons.ActiveWindowFocusReason, reasons.PopupFocusReason):
            self._enter(at_once=QApplication.focusWidget() is None)

    def _enter(self, at_once: bool = False) -> None:
        if self.isModified():
            self.setModified(False)
            self.entered.emit(self.text().strip(), at_once)


class CallForm(QWidget):
    left = Signal()

    def __init__(self, editor: Editor, actions: PlanActions) -> None:
        super().__init__()
        self._editor, self._document = editor, editor.document
        self._call: CallKey | None = None
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(3)
        self.boxes: dict[str, CellBox] = {}
        """By column of Vessels, and `time` and `place`."""
        self._labels: dict[str, QWidget] = {}
        tip = self.tr("As 14:20, Tue 14:20, or 14:20 at 312 m. It is pinned as typed.")
        self._add("time", self.tr("Berths"), (0, 0, 2), self._berth_at, tip)
        self.pin_time = self._pin_box(actions.pin_time, 0)
        tip = self.tr(
            "Where its low end lies: 312 m, bollard 12 or a berth. It is pinned as typed."
        )
        self._add("place", self.tr("At"), (1, 0, 2), partial(self._berth, ""), tip)
        self.pin_position = self._pin_box(actions.pin_position, 1)
        for key, name, cell in (
            ("eta", self.tr("ETA"), (2, 0, 3)),
            ("requested_departure", self.tr("Leave by"), (3, 0, 3)),
            ("loa_m", self.tr("LOA"), (4, 0, 1)),
            ("moves", self.tr("Moves"), (4, 2, 1)),
            ("draft_m", self.tr("Draft"), (5, 0, 1)),
            ("stay_h", self.tr("Stay"), (5, 2, 1)),
            ("after_cargo_h", self.tr("After cargo"), (6, 0, 3)),
        ):
            self._add(key, name, cell, partial(self._set, key), tr(VESSELS.column(key).help))
        self.complaint = controls.label(role="bad", wrap=True)
        self.complaint.hide()
        self._grid.addWidget(self.complaint, 8, 0, 1, 4)
        for column in (1, 3):
            self._grid.setColumnStretch(column, 1)

    def add_row(self, name: str, widget: QWidget) -> None:
        self._grid.addWidget(controls.label(name, "muted"), 7, 0)
        self._grid.addWidget(widget, 7, 1, 1, 3)

    def begin(self) -> None:
        box = self.boxes["time" if self.boxes["time"].isEnabled() else "eta"]
        box.setFocus()
        box.selectAll()

    def show_call(self, schedule: Schedule, call: CallKey) -> None:
        """The figures come from the Vessels table as it is now, even if the plan is older."""
        if call != self._call:
            self._call = call
            for box in self.boxes.values():
                box.setModified(False)
        if not any(box.isModified() for box in self.boxes.values()):
            self.complaint.hide()
        movable = not (self._editor.lock or why_fixed(schedule, schedule.grid.vessel_index[call]))
        pin = chart_edits.pin_as_planned(schedule, call)
        for key, text in zip(("place", "time"), pin_edits.pin_parts(pin), strict=True):
            self.boxes[key].show_value(text)
            self.boxes[key].setEnabled(movable)
        tables, number = self._document.tables, call_edits.row_number(self._document.inputs, call)
        row = Row() if number is None else tables.vessels[number]
        guessed = {} if number is None else estimates(tables)[number]
        for key in self.boxes.keys() - {"place", "time"}:
            self.boxes[key].show_value(_text(row, key), guessed[key].text if key in guessed else "")
            self.boxes[key].setEnabled(number is not None)
        promise = schedule.grid.promises.get(call)
        if promise and promise.etd:
            text = self.tr("{moment}, as promised").format(moment=formats.moment(promise.etd))
            self.boxes["requested_departure"].setPlaceholderText(text)
        used = any("after_cargo_h" in each for each in tables.vessels)
        for widget in (self.boxes["after_cargo_h"], self._labels["after_cargo_h"]):
            widget.setVisible(used)

    def _add(
        self, key: str, name: str, cell: tuple[int, int, int], take: Callable[[str], None], tip: str
    ) -> None:
        row, column, span = cell
        box = self.boxes[key] = CellBox(name, tip)
        box.entered.connect(partial(self._take, box, take))
        box.left.connect(self._leave)
        self._labels[key] = controls.label(name, "muted")
        self._grid.addWidget(self._labels[key], row, column)
        self._grid.addWidget(box, row, column + 1, 1, span)

    def _pin_box(self, action: QAction, row: int) -> QCheckBox:
        box = QCheckBox(self.tr("Pinned"))
        box.setAccessibleName(action.iconText())
        box.setEnabled(action.isEnabled())
        box.clicked.connect(action.trigger)
        action.toggled.connect(box.setChecked)
        action.enabledChanged.connect(box.setEnabled)
        self._grid.addWidget(box, row, 3)
        return box

    def _leave(self) -> None:
        self.complaint.hide()
        self.left.emit()

    def _take(self, box: CellBox, take: Callable[[str], None], text: str, at_once: bool) -> None:
        self._editor.at_once = at_once
        try:
            take(text)
        except Unreadable as why:
            box.setModified(True)
            self.complaint.setText(f"{box.accessibleName()}: {why}")
            self.complaint.show()
        finally:
            self._editor.at_once = False

    def _planned(self) -> tuple[Schedule, CallKey]:
        schedule, call = self._document.schedule, self._call
        if not (schedule and call and call in schedule.grid.vessel_index):
            raise Unreadable(self._editor.lock)
        return schedule, call

    def _set(self, key: str, text: str) -> None:
        schedule, call = self._planned()
        grid, vessel = schedule.grid, schedule.grid.vessel_index[call]
        planned, near = schedule.plan.calls[vessel], grid.rows[vessel][key]
        if not isinstance(near, datetime):
            near = grid.scale.time(planned.berth if key == "eta" else planned.depart)
        cells: dict[str, Any] = {key: typed_values.read_cell(key, text, near)}
        if cells[key] == TBA:
            self._editor.edit_inputs(partial(call_edits.set_aside, call=call))
        else:
            self._editor.edit_inputs(partial(call_edits.set_cells, call=call, **cells))

    def _berth_at(self, text: str) -> None:
        self._berth(*typed_values.time_and_place(text), is_time=True)

    def _berth(self, time: str, place: str, is_time: bool = False) -> None:
        """Pins both, as a drag does. An emptied box frees its pin."""
        schedule, call = self._planned()
        if not (time or place):
            free = partial(pin_edits.release, call=call, position=not is_time, time=is_time)
            self._editor.edit_inputs(free)
            return
        changes: dict[str, Any] = {}
        if time:
            scale, vessel = schedule.grid.scale, schedule.grid.vessel_index[call]
            near = scale.time(schedule.plan.calls[vessel].berth)
            changes["berth"] = typed_values.read_moment(
                time, near, schedule.grid.rows[vessel]["eta"]
            )
        if place:
            quay = chart_edits.pin_as_planned(schedule, call).quay
            changes["quay"], changes["mark"] = typed_values.read_place(
                place, schedule.grid.tables, quay
            )

        def pin(plan: Schedule) -> BerthPin:
            return replace(chart_edits.pin_as_planned(plan, call), **changes)

        self._editor.edit_plan(
            lambda plan: chart_edits.place(plan, pin(plan)),
            lambda plan: remedies.for_move(plan, pin(plan)),
        )


def _text(row: Row, key: str) -> str:
    value = total_moves(row) if key == "moves" and total_moves(row) is not None else row[key]
    if isinstance(value, datetime):
        return formats.moment(value)
    if isinstance(value, int | float):
        return f"{round(value, 2):g} {VESSELS.column(key).unit}".strip()
    return formats.cell_text(value)
