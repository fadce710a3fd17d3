"""The chart's signs. Each has a shape of its own, so that none depends on colour."""

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPen

from baqcasp_desktop.ui.chart.canvas import DASH, DOT, Canvas, Colour, Ink, faded

_BANG = ((-0.4, 0.2), (0.38, 0.62))


def waiting(canvas: Canvas, line: QLineF, colour: Colour, width: float = 1.0) -> None:
    """From a ring at the ETA to the berthing."""
    ink = canvas.ink
    canvas.lines(ink.pen(colour, width, DASH), [line])
    painter = canvas.use(ink.pen(colour, 1.3), ink.theme.surface)
    painter.drawEllipse(line.p1(), 3 * ink.unit, 3 * ink.unit)


def due(canvas: Canvas, at: QPointF, late: bool) -> None:
    ink, theme = canvas.ink, canvas.ink.theme
    size = 4.5 * ink.unit
    corners = [at + QPointF(x, y) for x, y in ((0, -size), (size, 0), (0, size), (-size, 0))]
    pen = ink.pen(theme.bad if late else theme.good, 1.3)
    canvas.use(pen, theme.bad if late else theme.surface).drawPolygon(corners)


def overdue(canvas: Canvas, room: QRectF) -> None:
    """A warning triangle."""
    ink, at, size = canvas.ink, room.center(), room.width() / 2
    corners = [at + QPointF(x, y) * size for x, y in ((0, -1), (1, 0.8), (-1, 0.8))]
    canvas.use(None, ink.theme.bad).drawPolygon(corners)
    stroke = [(at + QPointF(0, top * size), at + QPointF(0, end * size)) for top, end in _BANG]
    canvas.lines(ink.pen(ink.theme.surface, 1.3), (QLineF(*ends) for ends in stroke))


def hull(canvas: Canvas, bow: QPointF, stern: QPointF, beam: float, pointed: bool) -> None:
    """From above, in the pen and brush in use. With no known bow, both ends are blunt."""
    keel = QLineF(stern, bow)
    if (length := keel.length()) < 1:
        return
    ahead = (bow - stern) / length
    abeam = QPointF(-ahead.y(), ahead.x()) * beam / 2
    flare, blunt = min(2 * beam, length / 3), min(beam / 2, length / 4)
    fore = (
        [(length - flare, 1), (length - flare * 0.45, 0.72), (length, 0)]
        if pointed
        else [(length - blunt, 1), (length, 0.4)]
    )
    half = [(0, 0.8 if pointed else 0.4), (blunt, 1), *fore]
    outline = [*half, *((along, -out) for along, out in reversed(half))]
    canvas.painter.drawPolygon([stern + ahead * along + abeam * out for along, out in outline])


def pin(canvas: Canvas, room: QRectF) -> None:
    ink = canvas.ink
    head = room.topLeft() + QPointF(room.width() * 0.62, room.height() * 0.38)
    tip = room.topLeft() + QPointF(room.width() * 0.08, room.height() * 0.92)
    canvas.lines(ink.pen(ink.theme.text, 1.4), [QLineF(head, tip)])
    radius = room.width() * 0.3
    canvas.use(None, ink.theme.text).drawEllipse(head, radius, radius)


def box_pen(ink: Ink, colour: Colour, estimated: bool) -> QPen:
    return ink.pen(colour, 1, DASH) if estimated else ink.pen(colour)


def window(canvas: Canvas, rect: QRectF, colour: Colour) -> None:
    canvas.use(canvas.ink.pen(colour, 1.3, DOT), faded(colour, 0.1)).drawRect(rect)


def closed(canvas: Canvas, rect: QRectF) -> None:
    colour = canvas.ink.theme.muted
    canvas.use(canvas.ink.pen(faded(colour, 0.6)), faded(colour, 0.1)).drawRect(rect)
    canvas.hatch(rect, faded(colour, 0.45))


def down(canvas: Canvas, rect: QRectF, faint: bool = False) -> None:
    theme, strength = canvas.ink.theme, 0.4 if faint else 1
    pen = canvas.ink.pen(faded(theme.bad, strength))
    canvas.use(pen, faded(theme.surface, strength)).drawRect(rect)
    canvas.hatch(rect, faded(theme.bad, 0.7 * strength), 5)


def stopped(canvas: Canvas, rect: QRectF, channel: bool = False) -> None:
    """A stop of all cranes, or of the channel. It is pale, since ships lie under it."""
    colour = canvas.ink.theme.accent if channel else canvas.ink.theme.bad
    canvas.use(canvas.ink.pen(faded(colour, 0.7)), faded(colour, 0.08)).drawRect(rect)
    canvas.hatch(rect, faded(colour, 0.25), 14 if channel else 8)


def after_cargo(canvas: Canvas, rect: QRectF) -> None:
    theme = canvas.ink.theme
    canvas.painter.fillRect(rect, faded(theme.surface, 0.6))
    canvas.hatch(rect, faded(theme.muted, 0.3), 4)


def outline(canvas: Canvas, rect: QRectF, faint: bool = False) -> None:
    colour = faded(canvas.ink.theme.warning, 0.4 if faint else 1)
    canvas.use(canvas.ink.pen(colour, 1 if faint else 1.6, DASH)).drawRect(rect)


def whisker(canvas: Canvas, line: QLineF, median: QPointF) -> None:
    """From the planned departure, past a dot at the median, to a bar at the 90th percentile."""
    ink = canvas.ink
    size = 5 * ink.unit
    half = QPointF(size, 0) if canvas.frame.down else QPointF(0, size)
    canvas.lines(ink.pen(ink.theme.text, 1.5), [line, QLineF(line.p2() - half, line.p2() + half)])
    painter = canvas.use(ink.pen(ink.theme.surface), ink.theme.text)
    painter.drawEllipse(median, 3.5 * ink.unit, 3.5 * ink.unit)
