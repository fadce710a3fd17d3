"""The ships: their boxes, and the marks of their times."""

from PySide6.QtCore import QRectF

from baqcasp_desktop.ui.chart import colours, symbols
from baqcasp_desktop.ui.chart.canvas import DOT, Canvas
from baqcasp_desktop.ui.chart.colours import Swatch
from baqcasp_desktop.ui.chart.content import ChartContent
from baqcasp_desktop.ui.chart.picture import Picture
from baqcasp_desktop.ui.chart.ship import Ship


def box(canvas: Canvas, ship: Ship) -> QRectF:
    """Slightly smaller than its place, so that neighbours stay apart."""
    gap = canvas.ink.unit
    rect = canvas.frame.rect(ship.area)
    return rect.adjusted(gap, gap, -gap, -gap) if min(rect.width(), rect.height()) > 4 else rect


def swatch_of(canvas: Canvas, content: ChartContent, ship: Ship) -> Swatch:
    theme = canvas.ink.theme
    coloured = content.is_told(ship) and not content.works_on(ship)
    return content.colouring.of(theme, ship) if coloured else colours.plain(theme)


def paint_boxes(canvas: Canvas, content: ChartContent, ships: list[Ship]) -> None:
    for ship in ships:
        rect, swatch = box(canvas, ship), swatch_of(canvas, content, ship)
        canvas.painter.fillRect(rect, swatch.fill)
        if ship.after_cargo and content.is_told(ship):
            idle = ship.area._replace(start=ship.area.end - ship.after_cargo)
            symbols.after_cargo(canvas, canvas.frame.rect(idle) & rect & canvas.frame.plot)


def paint_edges(canvas: Canvas, content: ChartContent, ships: list[Ship]) -> None:
    """The outlines, over the crane work. A pin thickens the sides that it holds."""
    frame, ink = canvas.frame, canvas.ink
    inset = 1.5 * ink.unit
    for ship in ships:
        if not content.is_told(ship):
            canvas.use(ink.pen(ink.theme.line)).drawRect(box(canvas, ship))
            continue
        pen = symbols.box_pen(ink, swatch_of(canvas, content, ship).edge, ship.estimated)
        canvas.use(pen).drawRect(box(canvas, ship))
        if not (ship.pin or ship.late or ship.overdue):
            continue
        t0, t1 = frame.t(ship.area.start) + inset, frame.t(ship.area.end) - inset
        q0, q1 = frame.q(ship.area.low) + inset, frame.q(ship.area.high) - inset
        berthing, held = frame.line(t0, q0 - ink.unit, t0, q1 + ink.unit), []
        if ship.pin and ship.pin.berth is not None:
            held.append(berthing)
        if ship.pin and ship.pin.mark is not None:
            held += [frame.line(t0 - ink.unit, q, t1 + ink.unit, q) for q in (q0, q1)]
        canvas.lines(ink.pen(ink.theme.text, 2), held)
        faults = [berthing] if ship.overdue else []
        if ship.late:
            faults.append(frame.line(max(t0, frame.t(ship.due)), q1, t1, q1))
            faults.append(frame.line(t1, q0 - ink.unit, t1, q1 + ink.unit))
        canvas.lines(ink.pen(ink.theme.bad, 2.5), faults)


def paint_times(canvas: Canvas, content: ChartContent, picture: Picture, behind: bool) -> None:
    """The lines that reach beyond a box. Only the selected ship's lines run over other ships."""
    for ship in filter(content.is_told, picture.ships):
        chosen = ship is content.ship
        if behind != chosen:
            _paint_wait(canvas, ship, chosen)
        if ship.due is not None and behind != (chosen or ship.due <= ship.area.end):
            _paint_due(canvas, ship, ship.due)
        if not behind and content.whiskers and (moments := content.whiskers.get(ship.call)):
            frame, area = canvas.frame, ship.area
            median, worst = (frame.t(content.clock.hours(moment)) for moment in moments)
            q = frame.q(area.low * 0.3 + area.high * 0.7)
            line = frame.line(min(frame.t(area.end), median), q, worst, q)
            symbols.whisker(canvas, line, frame.point(median, q))


def _paint_wait(canvas: Canvas, ship: Ship, chosen: bool) -> None:
    frame, ink, q = canvas.frame, canvas.ink, canvas.frame.q(ship.lane)
    if not (ship.visit.wait_h and ship.area._replace(start=ship.eta).meets(frame.seen)):
        return
    first, last = max(frame.t(ship.eta), frame.t0 - 9), frame.t(ship.area.start)
    if last - first > 4 * ink.unit:
        colour, width = (ink.theme.accent, 2) if chosen else (ink.theme.muted, 1)
        symbols.waiting(canvas, frame.line(first, q, last, q), colour, width)
    if ship.overdue:
        since = max(frame.t(ship.area.start - ship.overdue), first)
        canvas.lines(ink.pen(ink.theme.bad, 1.4), [frame.line(since, q, max(since, last), q)])


def _paint_due(canvas: Canvas, ship: Ship, due: float) -> None:
    frame, ink, area = canvas.frame, canvas.ink, ship.area
    t, edge = frame.t(due), frame.q(area.high) - 2 * ink.unit
    if area.high <= frame.seen.high:
        edge = min(edge, frame.q1 - 5 * ink.unit)
    nearest = frame.t(min(max(due, area.start), area.end))
    if min(t, nearest) < frame.t1 and max(t, nearest) > frame.t0:
        t = min(max(t, frame.t0 - 9), frame.t1 + 9)
        pen = ink.pen(ink.theme.bad if ship.late else ink.theme.good, 1, DOT)
        canvas.lines(pen, [frame.line(nearest, edge, t, edge)])
        symbols.due(canvas, frame.point(t, edge), bool(ship.late))
