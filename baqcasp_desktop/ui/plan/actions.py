"""The Plan tab's actions, and the chart's context menu."""

import math
from collections.abc import Callable
from datetime import datetime
from functools import partial

from PySide6.QtCore import QObject, QPointF, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QMenu

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits import (
    block_edits,
    call_edits,
    chart_edits,
    pin_edits,
    stop_edits,
)
from baqcasp_desktop.terminal.edits.refusals import why_fixed
from baqcasp_desktop.terminal.edits.remedies import Remedy
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Pin
from baqcasp_desktop.terminal.tables.rows import CallKey, Row, call_key
from baqcasp_desktop.ui import controls
from baqcasp_desktop.ui.chart.view_actions import name_with_key
from baqcasp_desktop.ui.document import Selection
from baqcasp_desktop.ui.icons import icon
from baqcasp_desktop.ui.plan import choices
from baqcasp_desktop.ui.plan.downtime_dialog import DowntimeDialog, Stopped
from baqcasp_desktop.ui.plan.editable_chart import EditableChart
from baqcasp_desktop.ui.plan.editor import Editor
from baqcasp_desktop.ui.plan.new_call import NewCallDialog


class PlanActions(QObject):
    replan_requested = Signal(object)
    edit_requested = Signal()
    split_requested = Signal()
    berth_wanted = Signal(object, object)
    """With the `CallKey` of a late ship or None for a new one, and the ETA to start from."""

    def __init__(self, chart: EditableChart, editor: Editor) -> None:
        super().__init__(chart)
        self._chart, self._editor, self._document = chart, editor, editor.document
        action = self._action
        vessel, block = chart.pick_next_vessel, chart.pick_next_block
        self.picks = [
            action(self.tr("Next vessel"), "N PgDown", partial(vessel, 1)),
            action(self.tr("Previous vessel"), "Shift+N PgUp", partial(vessel, -1)),
            action(self.tr("Next block of work"), "B", partial(block, 1)),
            action(self.tr("Previous block of work"), "Shift+B", partial(block, -1)),
        ]
        self.pin_both = action(self.tr("&Pin position and time"), "P", self._pin_both)
        self.pin_position = action(self.tr("Pin position"), "", self._pin_position)
        self.pin_time = action(self.tr("Pin berthing time"), "", self._pin_time)
        self.pin_all = action(
            self.tr("Pin all"), "", partial(editor.edit_plan, chart_edits.hold_all)
        )
        self.pin_all.setToolTip(self.tr("Pins the place and the berthing time of every ship"))
        self.find_berth = controls.action(self, self.tr("&Find a berth…"), self._find, "Ctrl+B")
        self.find_berth.setIconText(self.tr("Find a berth"))
        self.find_again = action(self.tr("Find a berth for this ship…"), "", self._find_again)
        self.split = action(self.tr("Crane split…"), "", self.split_requested.emit)
        self.free = action(self.tr("Fr&ee"), "F", self._free, self.tr("Removes its pins"))
        self.stops = {
            what: action(text, key, partial(self._ask, what))
            for what, text, key in (
                (Stopped.CRANE, self.tr("Crane &down…"), "D"),
                (Stopped.OPERATOR, self.tr("Operator a&bsent…"), "A"),
                (Stopped.ALL_CRANES, self.tr("Stop all cranes…"), ""),
                (Stopped.CHANNEL, self.tr("Close the channel…"), ""),
            )
        }
        self.edit = action(self.tr("Edit the call"), "F2 Return Enter", self.edit_requested.emit)
        self.add = action(self.tr("Add a call…"), "Ins", self.add_call)
        self.remove = action(self.tr("Remove the call"), "Del", self._remove)
        self.copy = controls.action(self, self.tr("Copy as a picture"), self._copy, "Ctrl+C")
        chart.addAction(self.copy)
        self.copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.add.setIcon(icon("add"))
        self.remove.setIcon(icon("delete"))
        self.copy.setIcon(icon("duplicate"))
        self.pin_both.setIcon(icon("pin"))
        self.pin_position.setCheckable(True)
        self.pin_time.setCheckable(True)
        self.pinning = [self.pin_both, self.pin_position, self.pin_time, self.free, self.pin_all]
        chart.content_changed.connect(self.refresh)
        editor.settled.connect(self.refresh)

    def _action(self, text: str, keys: str, run: Callable[[], object], tip: str = "") -> QAction:
        action = controls.action(self, text, run)
        # As a shortcut, a bare key would also be taken from an open menu. The chart reads it.
        self._chart.keys.update(dict.fromkeys(keys.split(), action))
        for key in keys.split()[:1]:
            name_with_key(action, text, key, tip)
        return action

    def refresh(self) -> None:
        picture, ship = self._chart.content.picture, self._chart.content.ship
        pin = pin_edits.berth_pin(self._document.inputs, ship.call) if ship else None
        self.pin_position.setChecked(bool(pin and pin.mark is not None))
        self.pin_time.setChecked(bool(pin and pin.berth is not None))
        movable = picture and ship and not why_fixed(picture.schedule, ship.index)
        for action in (self.pin_both, self.pin_position, self.pin_time):
            freeable = action.isChecked() and not self._editor.optimising
            action.setEnabled(bool(movable) and (freeable or not self._editor.lock))
        for action in (self.pin_all, self.find_berth):
            action.setEnabled(not self._editor.lock)
        self.find_again.setEnabled(ship is not None and not self._editor.lock)
        self.free.setEnabled(bool(self._picked_pins()))
        for action in (*self.picks, *self.stops.values(), self.copy):
            action.setEnabled(picture is not None)
        for action in (self.edit, self.remove):
            action.setEnabled(ship is not None)

    def add_call(self, point: QPointF | None = None) -> None:
        """The new call arrives at the moment of `point`, and lies at its place."""
        chart, picture, place = self._chart, self._chart.content.picture, ""
        hours, metres = chart.frame.place(point) if point else (chart.seen.start, 0.0)
        step = picture.step if picture else 1.0
        eta = chart.content.clock.moment(max(hours // step * step, chart.content.quay.start))
        if picture and point:
            eta = self._moment(point)
            place = picture.schedule.grid.scale.place(
                picture.nearest_section(metres - picture.section_m / 2, 1)
            )
        dialog = NewCallDialog(self._document.inputs, eta, place, chart)
        dialog.added.connect(self._added)
        dialog.open()

    def _find(self, point: QPointF | None = None) -> None:
        if picture := self._chart.content.picture:
            now = self._chart.content.now or 0.0
            under_way = point is None and picture.hours(0) < now < picture.quay.end
            eta = picture.clock.moment(math.ceil(now)) if under_way else self._moment(point)
            self.berth_wanted.emit(None, eta)

    def _find_again(self) -> None:
        if ship := self._chart.content.ship:
            self.berth_wanted.emit(ship.call, ship.visit.arrival)

    def _added(self, row: Row, pin: BerthPin | None) -> None:
        self._document.select(Selection(call_key(row)))
        self._editor.edit_inputs(partial(call_edits.add_call, row=row, pin=pin))

    def _remove(self) -> None:
        """With a block picked, Del must not remove the whole call without asking."""
        picture, ship = self._chart.content.picture, self._chart.content.ship
        if not (picture and ship):
            return
        inputs, block = self._document.inputs, self._chart.content.block
        if block and block_edits.pins_on(picture.schedule, block):
            self._free()
        elif block and call_edits.row_number(inputs, ship.call) is not None:
            why = self.tr("A block of work is picked. It can be moved, but its moves must be made.")
            text = self.tr("Remove the call of {call}").format(call=ship.call)
            self._editor.refuse(
                why, lambda: [Remedy(text, call_edits.remove_call(inputs, ship.call))]
            )
        else:
            self._remove_call(ship.call)

    def _remove_call(self, call: CallKey) -> None:
        self._editor.edit_inputs(partial(call_edits.remove_call, call=call))

    def _copy(self) -> None:
        if self._editor.lock:
            self._editor.refuse(self._editor.lock)
        else:
            QGuiApplication.clipboard().setImage(self._chart.image())
            self._document.said.emit(self.tr("The chart is copied. Paste it into a mail."))

    def menu(self, point: QPointF | None) -> QMenu:
        """For what is picked, and for the moment at `point` or else the start of what is picked."""
        content, menu = self._chart.content, QMenu(self._chart)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if (picture := content.picture) is None:
            return menu
        schedule, ship, block = picture.schedule, content.ship, content.block
        if ship:
            menu.addActions([self.edit, self.find_again])
            if schedule.split_of(ship.index):
                menu.addAction(self.split)
            menu.addAction(
                self.remove.icon(), self.remove.text(), partial(self._remove_call, ship.call)
            )
            menu.addSeparator()
            menu.addActions(self.pinning)
        else:
            menu.addAction(self.add.icon(), self.add.text(), partial(self.add_call, point))
            menu.addAction(self.find_berth.text(), partial(self._find, point))
        if point and (band := self._chart.stop_at(point)):
            remove = partial(stop_edits.remove_stop, stop=band.stop)
            menu.addAction(self.tr("Remove this stop"), partial(self._editor.edit_inputs, remove))
        if ship and ship.moves:
            self._add_choices(menu, self.tr("Gangs"), choices.gangs(schedule, ship.index))
        if block and block.start >= schedule.frozen_periods:
            menu.addSeparator()
            crane = schedule.resources.cranes[block.crane]
            title = self.tr("Operator of {crane}").format(crane=crane)
            self._add_choices(menu, title, choices.operators(schedule, block))
            title = self.tr("Trucks of {crane}").format(crane=crane)
            self._add_choices(menu, title, choices.trucks(schedule, block))
        menu.addSeparator()
        moment = self._moment(point)
        for what, action in self.stops.items():
            menu.addAction(action.text(), partial(self._ask, what, moment))
        text = self.tr("&Re-plan from here ({moment})…").format(moment=formats.moment(moment))
        replan = menu.addAction(icon("replan"), text, partial(self.replan_requested.emit, moment))
        replan.setEnabled(not self._editor.optimising)
        return menu

    def _add_choices(self, menu: QMenu, title: str, options: list[choices.Choice]) -> None:
        submenu = menu.addMenu(controls.menu_text(title))
        submenu.setEnabled(not self._editor.lock)
        for text, current, edit in options:
            action = submenu.addAction(
                controls.menu_text(text), partial(self._editor.edit_plan, edit)
            )
            action.setCheckable(True)
            action.setChecked(current)

    def _moment(self, point: QPointF | None = None) -> datetime:
        chart, content = self._chart, self._chart.content
        assert content.picture
        if point is not None:
            hours = chart.frame.place(point)[0]
        elif content.block:
            hours = content.picture.hours(content.block.start)
        else:
            hours = content.ship.area.start if content.ship else chart.seen.start
        period = max(content.picture.cell(hours, 0)[0], content.picture.schedule.frozen_periods)
        return content.clock.moment(content.picture.hours(period))

    def _ask(self, what: Stopped, moment: datetime | None = None) -> None:
        if picture := self._chart.content.picture:
            picked, block = self._document.selection, self._chart.content.block
            who = picture.schedule.resources.operators[block.operator] if block else picked.operator
            name, start = picked.crane if what is Stopped.CRANE else who, moment or self._moment()
            dialog = DowntimeDialog(picture.schedule, what, name, start, self._chart)
            dialog.accepted.connect(lambda: self._editor.edit_inputs(dialog.edit()))
            dialog.open()

    def _hold(self, position: bool = False, time: bool = False) -> None:
        if ship := self._chart.content.ship:
            self._editor.edit_plan(
                partial(chart_edits.hold, call=ship.call, position=position, time=time)
            )

    def _release(self, position: bool = False, time: bool = False) -> None:
        if ship := self._chart.content.ship:
            self._editor.edit_inputs(
                partial(pin_edits.release, call=ship.call, position=position, time=time)
            )

    def _pin_both(self) -> None:
        self._hold(position=True, time=True)

    def _pin_position(self) -> None:
        if self.pin_position.isChecked():
            self._hold(position=True)
        else:
            self._release(position=True)

    def _pin_time(self) -> None:
        if self.pin_time.isChecked():
            self._hold(time=True)
        else:
            self._release(time=True)

    def _picked_pins(self) -> tuple[Pin, ...]:
        """Those of the picked block if it has any, or else all of its vessel."""
        picture, block = self._chart.content.picture, self._chart.content.block
        pins, call = self._document.inputs.pins, self._document.selection.call
        own = block_edits.pins_on(picture.schedule, block) if picture and block else ()
        return tuple(p for p in pins if p in own) or tuple(p for p in pins if p.call == call)

    def _free(self) -> None:
        self._editor.edit_inputs(partial(pin_edits.unpin, pins=self._picked_pins()))
