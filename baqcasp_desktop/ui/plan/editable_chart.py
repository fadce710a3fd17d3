"""The chart that can be edited: clicks, drags and nudges."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QAction,
    QContextMenuEvent,
    QFocusEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
)
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from baqcasp_desktop.terminal.edits import chart_edits, remedies
from baqcasp_desktop.terminal.edits.chart_edits import Departure
from baqcasp_desktop.terminal.edits.edit import Impossible
from baqcasp_desktop.terminal.plans.checked_plan import Block
from baqcasp_desktop.ui.chart.canvas import Canvas
from baqcasp_desktop.ui.chart.gang_menu import gang_menu
from baqcasp_desktop.ui.document import Selection
from baqcasp_desktop.ui.plan.editor import Editor
from baqcasp_desktop.ui.plan.ghost import Ghost, paint_ghost
from baqcasp_desktop.ui.plan.pickable_chart import PickableChart
from baqcasp_desktop.ui.plan.target import StopTarget, Target

NUDGE_PAUSE_MS = 450
"""Nudges that follow each other within this time are one edit."""
LONG_NUDGE = 4
_COMMAND_KEYS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier


class EditableChart(PickableChart):
    """One click picks a vessel and a second a block of its work. A drag moves what is picked."""

    menu_requested = Signal(object)
    """With the `QContextMenuEvent`."""
    double_clicked = Signal(object)
    """With the point if it is on empty quay, or with None on what is now picked."""
    typed = Signal(str)
    """With a letter that is no command, and so may begin a vessel's name."""
    begun = Signal()
    """A drag begins or Esc is pressed, so the last refusal can be put away."""

    def __init__(self, editor: Editor, parent: QWidget | None = None) -> None:
        super().__init__(editor.document, parent)
        self._editor = editor
        self.setAccessibleDescription(
            self.tr("N picks the next vessel and B its next block of work. Arrow keys move it.")
        )
        self.keys: dict[str, QAction] = {}
        """What keys such as `P` and `Shift+N` do while the chart has the focus."""
        self.ghost = Ghost(editor, self)
        layer = self.add_layer(self._paint_ghost)
        self.ghost.changed.connect(layer.update)
        self._press: QPointF | None = None
        self._pointer = QPointF()
        self._grip: tuple[float, float] | None = None
        """The hours and metres at which a vessel or block was pressed, until it is let go."""
        self._home: Target | StopTarget | None = None
        """Where the thing that is being moved came from, until it is dropped."""
        self._stop: StopTarget | None = None
        """The stop that was pressed, if one was."""
        self._second_click = self._by_edge = self._shift = False
        self._block_before: Block | None = None
        """The block that was picked before the last click."""
        self._pause = QTimer(self, singleShot=True, interval=NUDGE_PAUSE_MS)
        self._pause.timeout.connect(self._drop_if_possible)
        self._scroll = QTimer(self, interval=40)
        self._scroll.timeout.connect(self._scroll_at_edge)
        editor.settled.connect(self._settled)
        editor.started.connect(partial(self.viewport().setCursor, Qt.CursorShape.BusyCursor))
        self._document.changed.connect(self._overtaken)

    @property
    def carrying(self) -> bool:
        """Whether something is being dragged or nudged."""
        return bool(self._home or self._grip)

    def cancel(self) -> None:
        self._pause.stop()
        self._scroll.stop()
        self._home = self._grip = self._press = None
        self.viewport().unsetCursor()
        self.ghost.clear()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, picture = event.position(), self.content.picture
        if event.button() == Qt.MouseButton.RightButton:
            if self._grip:
                self.cancel()
            return
        self._drop()
        place = self.frame.place(point)
        edge = self._edge_at(point)
        self._stop = self._stop_to_drag(point)
        ship = None if self._stop else edge or self._ship_at(point)
        if self._offer_gangs(point):
            return
        if event.button() != Qt.MouseButton.LeftButton or not (picture and (ship or self._stop)):
            self._press = point if event.button() == Qt.MouseButton.LeftButton else None
            super().mousePressEvent(event)
            return
        self._press, self._grip = point, place
        self._second_click, self._by_edge = ship is self.content.ship, edge is not None
        self._block_before = block = self.content.block
        if ship and (edge or not (block and block == picture.block_at(*place))):
            self._document.select(Selection(ship.call))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point, ship = event.position(), self._ship_at(event.position())
        if event.button() != Qt.MouseButton.LeftButton or not self.frame.plot.contains(point):
            self.mousePressEvent(event)
            return
        # Its first click may have picked a block, which was not meant.
        if ship and self.content.block != self._block_before:
            self._document.select(Selection(ship.call))
        self.double_clicked.emit(None if ship else point)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pointer = point = event.position()
        self._shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if (
            self._press
            and (point - self._press).manhattanLength() >= QApplication.startDragDistance()
        ):
            self._press = None
            if self._grip and self._lift():
                if not self._by_edge:
                    self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
                self._scroll.start()
        if not event.buttons():
            self.viewport().setCursor(self._cursor_at(point))
        elif self._grip is None:
            super().mouseMoveEvent(event)
        elif self._home:
            self._follow()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.RightButton:
            return
        clicked, gripped = self._press is not None, self._grip is not None
        self._press = self._grip = None
        if clicked and not (gripped and self._by_edge):
            self.pick_at(event.position(), block_too=gripped and self._second_click)
        if gripped:
            self._drop()
        else:
            super().mouseReleaseEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._drop()
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        if not (by_mouse and self._offer_gangs(QPointF(event.pos()))):
            self.menu_requested.emit(event)

    def _offer_gangs(self, point: QPointF) -> bool:
        """Opens the menu of a shift, if the point is on the strip of gangs."""
        if (picture := self.content.picture) is None or (shift := self.shift_at(point)) is None:
            return False
        self._pop_up(gang_menu(self, picture.schedule, shift, self._editor.edit_plan), point)
        return True

    def _pop_up(self, menu: QMenu, point: QPointF) -> None:
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(self.mapToGlobal(point.toPoint()))

    def event(self, event: QEvent) -> bool:
        # Esc must cancel a move, whatever else the window has bound it to.
        escape = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape
        if escape and event.type() == QEvent.Type.ShortcutOverride and self._home:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, keys, step = event.key(), event.modifiers(), self.arrow(event)
        if key == Qt.Key.Key_Escape:
            self.begun.emit()
        if key == Qt.Key.Key_Escape and self._home:
            self.cancel()
        elif self._grip:
            return
        elif key == Qt.Key.Key_Escape and self.content.ship:
            self._document.select(Selection(self.content.ship.call if self.content.block else None))
        elif key == Qt.Key.Key_Escape and self._document.selection != Selection():
            self._document.select(Selection())
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self._home:
            self._drop()
        elif step and self.content.ship and not keys & Qt.KeyboardModifier.ControlModifier:
            size = LONG_NUDGE if keys & Qt.KeyboardModifier.ShiftModifier else 1
            self._nudge(step[0] * size, step[1] * size)
        elif action := self._action_for(event):
            self._drop()
            action.trigger()
        elif event.text().isalpha() and not keys & _COMMAND_KEYS:
            self.typed.emit(event.text())
        else:
            super().keyPressEvent(event)

    def _action_for(self, event: QKeyEvent) -> QAction | None:
        # On some keyboards, digits are typed with Shift.
        name = (
            event.text()
            if event.text().isdigit()
            else QKeySequence(event.keyCombination()).toString()
        )
        action = None if event.modifiers() & _COMMAND_KEYS else self.keys.get(name)
        return action if action and action.isEnabled() else None

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if self._grip:
            self.cancel()
        else:
            self._drop()

    def _cursor_at(self, point: QPointF) -> Qt.CursorShape:
        shapes = Qt.CursorShape
        if self._editor.busy:
            return shapes.BusyCursor
        if self._editor.lock:
            return shapes.ArrowCursor
        ship, stop = self._ship_at(point), self._stop_to_drag(point)
        if self._edge_at(point) or (stop and stop.by_edge):
            return shapes.SizeVerCursor if self.down else shapes.SizeHorCursor
        return shapes.OpenHandCursor if ship or stop else shapes.ArrowCursor

    def _stop_to_drag(self, point: QPointF) -> StopTarget | None:
        """A stop's edge comes before the vessel under it, but not before that vessel's own edge."""
        stop = None if self._edge_at(point) else self.stop_at(point)
        return stop if stop and (stop.by_edge or not self._ship_at(point)) else None

    def _lift(self) -> bool:
        """Begins to move what is picked, or says why it cannot be moved."""
        picture, ship, block = self.content.picture, self.content.ship, self.content.block
        self.begun.emit()
        if self._grip and self._stop:
            self._home = self._stop
            return True
        if not (picture and ship):
            return False
        try:
            if self._editor.lock:
                raise Impossible(self._editor.lock)
            self._home = Target.lifted(picture, ship, block, bool(self._grip) and self._by_edge)
        except Impossible as why:
            self._editor.refuse(str(why), partial(remedies.for_fixed, picture.schedule, ship.call))
            if self._grip:
                self.viewport().setCursor(Qt.CursorShape.ForbiddenCursor)
            return False
        if not self._grip:
            self._home = self._latest(self._home)
        return True

    def _latest(self, target: Target) -> Target:
        """An arrow key may come while the last move is still being planned, and goes on from it."""
        last = self.ghost.forecast.target if self.ghost.forecast else None
        return last if isinstance(last, Target) and last.carries_the_same(target) else target

    def _follow(self) -> None:
        picture = self.content.picture
        if picture and self._home and self._grip:
            hours, metres = self.frame.place(self._pointer)
            target = self._home.dragged(picture, hours - self._grip[0], metres - self._grip[1])
            if isinstance(target, Target) and target.departure and self._shift:
                target = replace(target, meaning=Departure.REQUEST)
            self._aim(target)

    def _nudge(self, periods: int, sections: int) -> None:
        picture = self.content.picture
        if picture and (self._home or self._lift()) and isinstance(self._home, Target):
            self._aim(target := self._latest(self._home).nudged(picture, periods, sections))
            self.bring_into_view(target.first_cells(picture))
            self._pause.start()

    def _aim(self, target: Target | StopTarget) -> None:
        assert self.content.picture
        if self.ghost.forecast is None or target != self.ghost.forecast.target:
            self.ghost.aim(self.content.picture.schedule, target)

    def _scroll_at_edge(self) -> None:
        seen, (hours, metres) = self.seen, self.frame.place(self._pointer)
        in_time = hours - min(max(hours, seen.start), seen.end)
        on_quay = metres - min(max(metres, seen.low), seen.high)
        if in_time or on_quay:
            most = (seen.end - seen.start) / 60
            self.pan(min(max(in_time / 3, -most), most), on_quay / 3)
            self._follow()

    def _drop_if_possible(self) -> None:
        """A refused place is not dropped on, so that the arrow keys can go on past the obstacle."""
        if self.ghost.forecast and not self.ghost.forecast.why_not:
            self._drop()

    def _drop(self) -> None:
        home, forecast, self._home = self._home, self.ghost.forecast, None
        self._pause.stop()
        self._scroll.stop()
        self.viewport().unsetCursor()
        if home and forecast and forecast.target != home:
            self.ghost.rest()
            if forecast.why_not or not self._ask_meaning(forecast.target):
                self._carry_out(forecast.target)
        elif home and not self._editor.busy:
            self.ghost.clear()

    def _carry_out(self, target: Target | StopTarget) -> None:
        self._editor.edit_plan(target.edit, target.remedies)

    def _ask_meaning(self, target: Target | StopTarget) -> bool:
        """Asks why a ship stays longer, if that is not clear. Returns whether it has asked."""
        picture = self.content.picture
        if not (picture and isinstance(target, Target) and target.departure) or target.meaning:
            return False
        if len(meanings := chart_edits.meanings(picture.schedule, target.call, target.period)) < 2:
            return False
        texts = {
            Departure.AFTER_CARGO: self.tr("It stays &after cargo, as for bunkers or repairs"),
            Departure.STAY: self.tr("Its &cargo may take until then"),
            Departure.REQUEST: self.tr("It only has to &leave by then"),
        }
        menu = QMenu(self)
        for meaning in meanings:
            menu.addAction(
                texts[meaning], partial(self._carry_out, replace(target, meaning=meaning))
            )
        menu.setActiveAction(menu.actions()[0])
        menu.aboutToHide.connect(self.ghost.clear)
        self._pop_up(menu, self._pointer)
        return True

    def _settled(self) -> None:
        forecast, schedule = self.ghost.forecast, self._document.schedule
        if not self._home:
            self.viewport().unsetCursor()
            self.ghost.clear()
            self._pick_again(forecast.target if forecast else None)
        elif forecast and schedule and not self._editor.lock:
            self.ghost.aim(schedule, forecast.target)
        else:
            self.cancel()

    def _pick_again(self, dropped: Target | StopTarget | None) -> None:
        """The picked block may now be on another vessel, or have another operator."""
        picture, block = self.content.picture, self.content.block
        if picture and isinstance(dropped, Target) and (old := dropped.block):
            there = (
                new
                for new in picture.schedule.blocks
                if (new.crane, new.section) == (old.crane, dropped.section)
                and new.start < dropped.period + old.end - old.start
                and dropped.period < new.end
            )
            block = next(there, block)
        if block:
            self.pick_block(block)

    def _overtaken(self) -> None:
        """An undo or an edit elsewhere ends a drag. The result of an earlier drop does not."""
        if not self._editor.landing:
            self.cancel()

    def _paint_ghost(self, canvas: Canvas) -> None:
        if self.content.picture and self.ghost.forecast and not self._editor.landing:
            paint_ghost(canvas, self.content.picture, self.ghost.forecast)
