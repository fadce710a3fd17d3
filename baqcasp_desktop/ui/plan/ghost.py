"""A vessel or a block of work on its way to another place, and what would come of it there."""

from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import QObject, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QPainter

from baqcasp_desktop.terminal.edits import chart_edits, pin_edits
from baqcasp_desktop.terminal.edits.edit import Edit, Impossible
from baqcasp_desktop.terminal.edits.edit_cost import drawbacks
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart import crane_work, ship_guides, tooltips
from baqcasp_desktop.ui.chart.canvas import DASH, Canvas, faded
from baqcasp_desktop.ui.chart.coordinates import Area
from baqcasp_desktop.ui.chart.picture import Picture, Ship
from baqcasp_desktop.ui.plan.editor import Editor, capitalised, first_reason
from baqcasp_desktop.ui.plan.target import Target
from baqcasp_desktop.ui.workers import Runner

CALM_MS = 50
"""Places that the pointer only passes over are not staffed, which keeps the drag fluid."""


@dataclass(frozen=True)
class Outlook:
    target: Target
    why_not: str = ""
    after: Schedule | None = None
    """The plan that would result, once it is known."""
    cost: str = ""
    label: str = ""
    """Of its edit."""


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
            edit = target.edit(schedule)
        except Impossible as why:
            self._question = None
            self._show(Outlook(target, str(why)))
        else:
            self._question = (schedule, target, edit)
            self._show(Outlook(target, label=edit.label))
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
            answer(Outlook(target, after=result[0], cost=cost, label=edit.label))

        work = self._editor.trial(edit, schedule).run
        self._runner.start(
            work, succeed, lambda error: answer(Outlook(target, first_reason(error)))
        )


def paint_ghost(canvas: Canvas, picture: Picture, outlook: Outlook) -> None:
    frame, ink, target = canvas.frame, canvas.ink, outlook.target
    if (ship := picture.ship(target.call)) is None:
        return
    colour = ink.theme.bad if outlook.why_not else ink.theme.accent
    calls, ships = picture.schedule.plan.calls, picture.problem.vessels
    coming = outlook.after.plan.calls if outlook.after else calls
    area = _area(picture, ship, outlook)
    if block := target.block:
        rect, origin = crane_work.bar(frame, area), crane_work.bar(frame, picture.block_area(block))
    else:
        rect, origin = frame.rect(area), frame.rect(ship.area)
    canvas.painter.save()
    canvas.painter.setClipRect(frame.plot)
    if not target.block:
        ship_guides.paint_guides(canvas, picture, ship)
    canvas.painter.fillRect(origin, faded(ink.theme.surface, 0.65))
    for index, (old, new) in enumerate(zip(calls, coming, strict=True)):
        if old != new and (target.block or index != ship.index):
            pushed = picture.area(new.berth, new.depart, new.section, ships[index].length)
            room = frame.rect(pushed)
            canvas.use(ink.pen(colour, 1.5, DASH), faded(ink.theme.surface, 0.55)).drawRect(room)
            name = [(ships[index].name, ink.strong, colour)]
            canvas.label(room & frame.plot, [name], plate=ink.theme.surface)
    canvas.use(ink.pen(colour, 2), faded(colour, 0.35)).drawRect(rect)
    if outlook.why_not:
        canvas.hatch(rect & frame.plot, faded(colour, 0.5))
    canvas.painter.restore()
    lines = filter(None, _caption(picture, ship, outlook, area))
    _paint_caption(canvas, rect, "\n".join(lines), colour)


def _area(picture: Picture, ship: Ship, outlook: Outlook) -> Area:
    target = outlook.target
    call = (outlook.after or picture.schedule).plan.calls[ship.index]
    if target.departure:
        return ship.area._replace(end=max(picture.hours(target.period), ship.area.start))
    length = target.block.end - target.block.start if target.block else call.depart - call.berth
    return picture.area(target.period, target.period + length, target.section, target.size(picture))


def _caption(picture: Picture, ship: Ship, outlook: Outlook, area: Area) -> Iterator[str]:
    target, problem = outlook.target, picture.problem
    grid = picture.schedule.grid
    if target.departure:
        yield capitalised(outlook.label) if outlook.label else tooltips.when(area.end)
    elif target.block:
        crane = problem.cranes[target.block.crane].name
        yield f"{crane} · {tooltips.when(area.start)} · {picture.quay.place_text(area)}"
    else:
        pin = chart_edits.pin_at(picture.schedule, target.call, target.section, target.period)
        low = pin.mark or 0.0
        place = grid.scale.words(pin.quay, low, low + grid.rows[ship.index]["loa_m"])
        yield f"{pin_edits.pin_parts(pin)[1]} · {place}"
        if not outlook.why_not:
            yield from drawbacks(picture.schedule, ship.index, target.section, target.period)
    if outlook.why_not:
        yield outlook.why_not
        return
    # As many lines as the answer will have, so that the caption does not hop.
    departure = "…"
    if outlook.after:
        departure = tooltips.when(picture.hours(outlook.after.plan.calls[ship.index].depart))
    yield tr("{vessel} departs {moment}").format(vessel=ship.name, moment=departure)
    yield outlook.cost or "…"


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
