"""The outline of whatever is being dragged, with what would come of dropping it there."""

from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import QObject, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QPainter

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits import chart_edits, pin_edits
from baqcasp_desktop.terminal.edits.edit import Edit, Impossible
from baqcasp_desktop.terminal.edits.edit_cost import drawbacks
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart import crane_work, ship_guides
from baqcasp_desktop.ui.chart.canvas import DASH, Canvas, faded
from baqcasp_desktop.ui.chart.coordinates import Area
from baqcasp_desktop.ui.chart.picture import Picture, Ship
from baqcasp_desktop.ui.plan.editor import Editor, capitalised, first_reason
from baqcasp_desktop.ui.plan.target import StopTarget, Target
from baqcasp_desktop.ui.workers import Runner

REST_MS = 50
"""A place is planned only once the pointer has rested on it this long, so the drag is fluid."""


@dataclass(frozen=True)
class Forecast:
    target: Target | StopTarget
    why_not: str = ""
    after: Schedule | None = None
    """The plan that would result, once it is known."""
    cost: str = ""
    label: str = ""
    """The label of the edit."""


class Ghost(QObject):
    changed = Signal()

    def __init__(self, editor: Editor, parent: QObject) -> None:
        super().__init__(parent)
        self.forecast: Forecast | None = None
        self._editor, self._runner = editor, Runner(self)
        self._question: tuple[Schedule, Target | StopTarget, Edit] | None = None
        self._pause = QTimer(self, singleShot=True, interval=REST_MS)
        self._pause.timeout.connect(self._ask)
        self._runner.busy_changed.connect(self._ask)

    def aim(self, schedule: Schedule, target: Target | StopTarget) -> None:
        try:
            edit = target.edit(schedule)
        except Impossible as why:
            self._question = None
            self._show(Forecast(target, str(why)))
        else:
            self._question = (schedule, target, edit)
            self._show(Forecast(target, label=edit.label))
            self._pause.start()

    def rest(self) -> None:
        """Stops planning, and leaves the outline on the chart."""
        self._question = None
        self._runner.abandon()

    def clear(self) -> None:
        self.rest()
        self._show(None)

    def _show(self, forecast: Forecast | None) -> None:
        self.forecast = forecast
        self.changed.emit()

    def _ask(self) -> None:
        """One job at a time, and always for the latest place."""
        if self._runner.busy or self._pause.isActive() or self._question is None:
            return
        (schedule, target, edit), self._question = self._question, None

        def answer(forecast: Forecast) -> None:
            if self.forecast and self.forecast.target == target:
                self._show(forecast)

        def succeed(result: tuple[Schedule, str]) -> None:
            cost = "; ".join(filter(None, (result[1], edit.remark)))
            answer(Forecast(target, after=result[0], cost=cost, label=edit.label))

        work = self._editor.trial(edit, schedule).run
        self._runner.start(
            work, succeed, lambda error: answer(Forecast(target, first_reason(error)))
        )


def paint_ghost(canvas: Canvas, picture: Picture, forecast: Forecast) -> None:
    frame, ink, target = canvas.frame, canvas.ink, forecast.target
    colour, carried = ink.theme.bad if forecast.why_not else ink.theme.accent, None
    if isinstance(target, StopTarget):
        rect, origin = frame.rect(target.area) & frame.plot, QRectF()
        lines = [picture.clock.span(target.area), forecast.why_not or forecast.cost or "…"]
    elif ship := picture.ship(target.call):
        area = _area(picture, ship, target, forecast.after)
        lines = list(_caption(picture, ship, target, forecast, area))
        if block := target.block:
            rect, origin = (crane_work.bar(frame, a) for a in (area, picture.block_area(block)))
        else:
            rect, origin, carried = frame.rect(area), frame.rect(ship.area), ship
    else:
        return
    canvas.painter.save()
    canvas.painter.setClipRect(frame.plot)
    if carried:
        ship_guides.paint_guides(canvas, picture, carried)
    canvas.painter.fillRect(origin, faded(ink.theme.surface, 0.65))
    coming = (forecast.after or picture.schedule).plan.calls
    for other, old, new in zip(picture.ships, picture.schedule.plan.calls, coming, strict=True):
        if old != new and other is not carried:
            size = picture.schedule.vessels[other.index].sections
            room = frame.rect(picture.area(new.berth, new.depart, new.section, size))
            canvas.use(ink.pen(colour, 1.5, DASH), faded(ink.theme.surface, 0.55)).drawRect(room)
            name = [(other.name, ink.strong, colour)]
            canvas.label(room & frame.plot, [name], plate=ink.theme.surface)
    canvas.use(ink.pen(colour, 2), faded(colour, 0.35)).drawRect(rect)
    if forecast.why_not:
        canvas.hatch(rect & frame.plot, faded(colour, 0.5))
    canvas.painter.restore()
    _paint_caption(canvas, rect, "\n".join(filter(None, lines)), colour)


def _area(picture: Picture, ship: Ship, target: Target, after: Schedule | None) -> Area:
    call = (after or picture.schedule).plan.calls[ship.index]
    if target.departure:
        return ship.area._replace(end=max(picture.hours(target.period), ship.area.start))
    length = target.block.end - target.block.start if target.block else call.depart - call.berth
    return picture.area(target.period, target.period + length, target.section, target.size(picture))


def _caption(
    picture: Picture, ship: Ship, target: Target, forecast: Forecast, area: Area
) -> Iterator[str]:
    schedule, when = picture.schedule, picture.clock.when
    if target.departure:
        yield capitalised(forecast.label) if forecast.label else when(area.end)
    elif target.block:
        crane = schedule.resources.cranes[target.block.crane]
        yield f"{crane} · {when(area.start)} · {picture.quay.place_text(area)}"
    else:
        pin = chart_edits.pin_at(schedule, target.call, target.section, target.period)
        low = pin.mark or 0.0
        place = schedule.grid.scale.words(
            pin.quay, low, low + schedule.grid.rows[ship.index]["loa_m"]
        )
        yield f"{pin_edits.pin_parts(pin)[1]} · {place}"
        if not forecast.why_not:
            yield from drawbacks(schedule, ship.index, target.section, target.period)
    if forecast.why_not:
        yield forecast.why_not
        return
    # While the answer is awaited it has as many lines, so that the caption does not jump.
    departure = formats.moment(forecast.after.visits[ship.index].etd) if forecast.after else "…"
    yield tr("{vessel} departs {moment}").format(vessel=ship.name, moment=departure)
    yield forecast.cost or "…"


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
