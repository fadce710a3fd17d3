"""The panel that answers "Can you take one more ship?" and "When should this late ship come?"."""

import time
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.vocabulary import Unreadable
from baqcasp_desktop.terminal.edits import call_edits, typed_values
from baqcasp_desktop.terminal.edits.berth_finder import BerthSlot, find_slots
from baqcasp_desktop.terminal.edits.edit import Impossible
from baqcasp_desktop.terminal.edits.edit_cost import with_hours
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey, Row, call_key
from baqcasp_desktop.ui.chart.coordinates import Area
from baqcasp_desktop.ui.chart.picture import Outline
from baqcasp_desktop.ui.chart.view import BerthChart
from baqcasp_desktop.ui.controls import button, label, tooltip
from baqcasp_desktop.ui.document import Selection
from baqcasp_desktop.ui.plan.editor import Editor, first_reason
from baqcasp_desktop.ui.workers import Runner, Worker

SEARCH_SECONDS = 1.3
"""No further slot is tried after this, so that the answer comes while the line is on the phone."""


class SlotCard(QFrame):
    def __init__(self, number: int, slot: BerthSlot, book: Callable[[], object]) -> None:
        super().__init__()
        self.setProperty("role", "card")
        visit = slot.visit
        times = f"{number}. {formats.moment(visit.etb)} – {visit.etd:%a %H:%M}"
        low, high = min(visit.gang_steps, default=0), max(visit.gang_steps, default=0)
        gangs = self.tr("gangs {count}").format(count=high if low == high else f"{low}-{high}")
        facts = " · ".join(filter(None, (visit.place, gangs if high else "")))
        cost = self.tr("Delays nobody")
        if slot.delays:
            cost = self.tr("Delays {ships}").format(ships=with_hours(slot.delays))
        self.book = button(self.tr("Book"), book, "primary" * (number == 1 and not slot.delays))
        self.book.setAccessibleName(self.tr("Book {times}").format(times=times))
        self.book.setFixedWidth(self.fontMetrics().horizontalAdvance(self.book.text()) + 32)
        self.setToolTip(tooltip(with_hours(slot.delays, most=len(slot.delays))))
        grid = QGridLayout(self)
        grid.setContentsMargins(8, 3, 4, 3)
        grid.setSpacing(0)
        grid.addWidget(label(times, "heading", wrap=True), 0, 0, 1, 2)
        grid.addWidget(label(facts, wrap=True), 1, 0)
        grid.addWidget(self.book, 1, 1, 1 if slot.delays else 2, 1)
        why = label(cost, "bad" if slot.delays else "muted", wrap=True)
        grid.addWidget(why, 2, 0, 1, 2 if slot.delays else 1)
        grid.setColumnStretch(0, 1)


class FindBerthPanel(QScrollArea):
    """It takes the side panel's place, so that the slots can be seen on the chart beside it."""

    closed = Signal()

    def __init__(self, chart: BerthChart, editor: Editor) -> None:
        super().__init__(widgetResizable=True)
        self._chart, self._editor, self._document = chart, editor, editor.document
        self._runner = Runner(self)
        self._call: CallKey | None = None
        """The late ship, or None for a new one."""
        self._near = datetime.now()
        self._asked_of: Schedule | None = None
        self.slots: list[BerthSlot] = []
        self.cards: list[SlotCard] = []
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.title, self.note = label(role="figure", wrap=True), label(role="muted", wrap=True)
        self.boxes: dict[str, QLineEdit] = {}
        self._figures = QWidget()
        form, figures = QGridLayout(), QGridLayout(self._figures)
        figures.setContentsMargins(0, 0, 0, 0)
        for key, name, hint, grid, row, column in (
            ("eta", self.tr("ETA"), "", form, 0, 0),
            ("loa_m", self.tr("LOA"), self.tr("m"), figures, 0, 0),
            ("moves", self.tr("Moves"), "", figures, 0, 2),
            ("draft_m", self.tr("Draft"), self.tr("if deep"), figures, 1, 0),
            ("vessel", self.tr("Name"), self.tr("New ship"), figures, 1, 2),
        ):
            box = self.boxes[key] = QLineEdit(placeholderText=hint)
            box.setAccessibleName(name)
            box.returnPressed.connect(self.find_slots)
            box.textEdited.connect(self._forget)
            grid.addWidget(label(name, "muted"), row, column)
            grid.addWidget(box, row, column + 1)
        self.find_button = button(self.tr("Find"), self.find_slots)
        buttons, body = QHBoxLayout(), QWidget()
        buttons.addWidget(self.find_button)
        buttons.addWidget(button(self.tr("Close"), self.finish))
        body.setMinimumWidth(1)
        self._column = QVBoxLayout(body)
        self._column.setContentsMargins(10, 8, 10, 6)
        self._column.setSpacing(4)
        self._column.addWidget(self.title)
        self._column.addLayout(form)
        self._column.addWidget(self._figures)
        self._column.addLayout(buttons)
        self._column.addWidget(self.note)
        self._column.addStretch()
        self.setWidget(body)
        self._document.changed.connect(self._forget_if_overtaken)

    @property
    def searching(self) -> bool:
        return self._runner.busy

    def begin(self, call: CallKey | None, eta: datetime) -> None:
        """For a call that is in the plan, or with None for a new ship."""
        self._call, self._near = call, eta
        title = self.tr("When can {call} come?") if call else self.tr("Find a berth")
        self.title.setText(title.format(call=call))
        self._figures.setVisible(call is None)
        for box in self.boxes.values():
            box.clear()
        self.boxes["eta"].setText(formats.moment(eta))
        self.boxes["eta"].setFocus()
        self.boxes["eta"].selectAll()
        self._forget()

    def finish(self) -> None:
        self._forget()
        self.closed.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.finish()
        else:
            super().keyPressEvent(event)

    def find_slots(self) -> None:
        self._forget()
        schedule = self._document.schedule
        try:
            if self._editor.lock or schedule is None:
                raise Impossible(self._editor.lock)
            inputs, call = self._question(schedule.inputs)
        except (Unreadable, Impossible) as why:
            self._say(str(why))
            return

        def search(job: Worker) -> list[BerthSlot]:
            deadline = time.monotonic() + SEARCH_SECONDS
            return find_slots(
                schedule, inputs, call, lambda: job.cancelled() or time.monotonic() > deadline
            )

        self._asked_of = schedule
        self._say(self.tr("Looking…"))
        self._runner.start(search, self._show, lambda error: self._say(first_reason(error)))

    def _question(self, inputs: Inputs) -> tuple[Inputs, CallKey]:
        """The inputs with what was typed, and the call that it is about."""
        cells = dict(self._typed())
        if self._call:
            return call_edits.set_cells(inputs, self._call, eta=cells["eta"]).inputs, self._call
        row = call_edits.as_next_call(inputs, Row(**{"vessel": self.tr("New ship"), **cells}))
        return call_edits.add_call(inputs, row).inputs, call_key(row)

    def _typed(self) -> Iterator[tuple[str, Any]]:
        for key, box in self.boxes.items():
            try:
                if key == "eta":
                    self._near = typed_values.read_moment(box.text(), self._near)
                    box.setText(formats.moment(self._near))
                    yield key, self._near
                elif box.text().strip():
                    yield key, typed_values.read_cell(key, box.text(), self._near)
            except Unreadable as why:
                box.setFocus()
                raise Unreadable(f"{box.accessibleName()}: {why}") from None

    def _say(self, text: str) -> None:
        self.note.setText(text)
        self.note.setVisible(bool(text))

    def _show(self, slots: list[BerthSlot]) -> None:
        self.slots, outlines = slots, []
        for number, slot in enumerate(slots, 1):
            self.cards.append(SlotCard(number, slot, partial(self._book, slot)))
            self._column.insertWidget(self._column.count() - 1, self.cards[-1])
            outlines.append(Outline(slot.call, str(number), self._area(slot)))
        self._chart.change(offers=tuple(outlines))
        self._chart.bring_into_view(outlines[0].area)
        grid = slots[0].schedule.grid
        estimates = grid.estimates[grid.vessel_index[slots[0].call]]
        guessed = ", ".join(estimates[key].phrase for key in ("loa_m", "moves") if key in estimates)
        self._say(guessed and self.tr("Estimated: {figures}.").format(figures=guessed))

    def _area(self, slot: BerthSlot) -> Area:
        content, visit = self._chart.content, slot.visit
        start, end = (content.clock.hours(moment) for moment in (visit.etb, visit.etd))
        zero = content.quay.band(visit.quay).low
        return Area(start, end, zero + visit.low_m, zero + visit.high_m)

    def _book(self, slot: BerthSlot) -> None:
        if asked_of := self._asked_of:
            self._document.select(Selection(slot.call))
            self._editor.edit_plan(lambda _: slot.booking(asked_of))
        self.finish()

    def _forget_if_overtaken(self) -> None:
        scenario = self._document.scenario
        if self._asked_of and (scenario.schedule is not self._asked_of or scenario.out_of_date):
            self._forget()

    def _forget(self) -> None:
        self._runner.abandon()
        for card in self.cards:
            card.hide()
            card.deleteLater()
        self._asked_of, self.slots, self.cards = None, [], []
        self._chart.change(offers=())
        self._say(self.tr("Press Enter to see the slots. Nothing changes until you book one."))
