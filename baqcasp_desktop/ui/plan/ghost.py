"""A vessel or a block of work on its way to another place, and what would come of it there."""

from dataclasses import dataclass

from PySide6.QtCore import QObject, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QPainter

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits import chart_edits
from baqcasp_desktop.terminal.edits.chart_edits import Edit
from baqcasp_desktop.terminal.edits.refusals import Impossible
from baqcasp_desktop.terminal.plans.checked_plan import Block, Schedule
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.ui.chart import crane_work, tooltips
from baqcasp_desktop.ui.chart.canvas import DASH, Canvas, faded
from baqcasp_desktop.ui.chart.picture import Picture
from baqcasp_desktop.ui.jobs import Runner
from baqcasp_desktop.ui.plan.editor import Editor, first_reason
from solver.wording import tr

CALM_MS = 50
"""Places that the pointer only passes over are not staffed, which keeps the drag fluid."""


@dataclass(frozen=True)
class Target:
    """Where a vessel is to berth, or where its `block` is to go."""

    call: CallKey
    section: int
    berth: int
    block: Block | None = None

    def edit(self, schedule: Schedule) -> Edit:
        if self.block:
            return chart_edits.move_block(schedule, self.block, self.section)
        return chart_edits.move(schedule, self.call, self.section, self.berth)


@dataclass(frozen=True)
class Outlook:
    target: Target
    why_not: str = ""
    after: Schedule | None = None
    """The plan that would result, once it is known."""
    cost: str = ""


class Ghost(QObject):
    changed = Signal()

    def __init__(self, editor: Editor, parent: QObject) -> None:
        super().__init__(parent)
        self.outlook: Outlook | None = None
        self._editor, self._runner = editor, Runner(self)
        self._question: tuple[Schedule, Target, Edit] | None = None
        self._calm = QTimer(self, singleShot=True, interval=CALM_MS)
        self._calm.timeout.connect(self._ask)
        self._runner.busy_changed.connect(self._ask)

    def aim(self, schedule: Schedule, target: Target) -> None:
        try:
            self._question = (schedule, target, target.edit(schedule))
        except Impossible as why:
            self._question = None
            self._show(Outlook(target, str(why)))
        else:
            self._show(Outlook(target))
            self._calm.start()

    def rest(self) -> None:
        """Stays on the chart, but works nothing more out."""
        self._question = None
        self._runner.abandon()

    def clear(self) -> None:
        self.rest()
        self._show(None)

    def _show(self, outlook: Outlook | None) -> None:
        self.outlook = outlook
        self.changed.emit()

    def _ask(self) -> None:
        """One job at a time, and always for the latest place."""
        if self._runner.busy or self._calm.isActive() or self._question is None:
            return
        (schedule, target, edit), self._question = self._question, None

        def answer(outlook: Outlook) -> None:
            if self.outlook and self.outlook.target == target:
                self._show(outlook)

        def succeed(result: tuple[Schedule, str]) -> None:
            cost = "; ".join(filter(None, (result[1], edit.remark)))
            answer(Outlook(target, after=result[0], cost=cost))

        work = self._editor.trial(edit, schedule).run
        self._runner.start(
            work, succeed, lambda error: answer(Outlook(target, first_reason(error)))
        )


def paint_ghost(canvas: Canvas, picture: Picture, outlook: Outlook) -> None:
    frame, ink, target = canvas.frame, canvas.ink, outlook.target
    if (ship := picture.ship(target.call)) is None:
        return
    colour = ink.theme.bad if outlook.why_not else ink.theme.accent
    calls, vessels = picture.schedule.plan.calls, picture.problem.vessels
    coming = outlook.after.plan.calls if outlook.after else calls
    stay = coming[ship.index].depart - coming[ship.index].berth
    if block := target.block:
        area = picture.area(block.start, block.end, target.section)
        rect, origin = crane_work.bar(frame, area), crane_work.bar(frame, picture.block_area(block))
        name = picture.problem.cranes[block.crane].name
        lines = [f"{name} · {formats.metres(area.low, area.high)}"]
    else:
        size = len(vessels[ship.index].bays)
        area = picture.area(target.berth, target.berth + stay, target.section, size)
        rect, origin = frame.rect(area), frame.rect(ship.area)
        lines = [f"{tooltips.when(area.start)} · {formats.metres(area.low, area.high)}"]
    if outlook.after:
        departure = tooltips.when(picture.hours(coming[ship.index].depart))
        lines += [tr("{vessel} departs {moment}").format(vessel=ship.name, moment=departure)]
    elif not outlook.why_not:
        # As many lines as the answer will have, so that the caption does not hop.
        lines += [tr("{vessel} departs …").format(vessel=ship.name), "…"]
    canvas.painter.save()
    canvas.painter.setClipRect(frame.plot)
    canvas.painter.fillRect(origin, faded(ink.theme.surface, 0.65))
    for index, (old, new) in enumerate(zip(calls, coming, strict=True)):
        if old != new and (block or index != ship.index):
            pushed = picture.area(new.berth, new.depart, new.section, len(vessels[index].bays))
            room = frame.rect(pushed)
            canvas.use(ink.pen(colour, 1.5, DASH), faded(ink.theme.surface, 0.55)).drawRect(room)
            canvas.label(room & frame.plot, [[(vessels[index].name, ink.strong, colour)]])
    canvas.use(ink.pen(colour, 2), faded(colour, 0.35)).drawRect(rect)
    if outlook.why_not:
        canvas.hatch(rect & frame.plot, faded(colour, 0.5))
    canvas.painter.restore()
    _paint_caption(
        canvas, rect, "\n".join(filter(None, [*lines, outlook.why_not or outlook.cost])), colour
    )


def _paint_caption(canvas: Canvas, ghost: QRectF, text: str, colour: str) -> None:
    """Above the ghost or else below it, and always within the plot."""
    painter, ink, plot = canvas.painter, canvas.ink, canvas.frame.plot
    painter.setFont(ink.strong.font)
    flags = Qt.AlignmentFlag.AlignLeft | Qt.TextFlag.TextWordWrap
    room = QRectF(0, 0, min(420 * ink.unit, plot.width() - 16), plot.height())
    card = painter.boundingRect(room, flags, text).adjusted(0, 0, 15, 8)
    above = ghost.top() - card.height() - 5
    card.moveTo(
        max(plot.left(), min(ghost.left(), plot.right() - card.width())),
        above if above >= plot.top() else min(ghost.bottom() + 5, plot.bottom() - card.height()),
    )
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    canvas.use(None, colour).drawRoundedRect(card, 4, 4)
    painter.setPen(QColor(ink.theme.on_accent))
    painter.drawText(card.adjusted(7, 4, -7, 0), flags, text)
