"""The chart's signs. Each has a shape of its own, so that none depends on colour."""

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPen

from baqcasp_desktop.ui.chart.canvas import DASH, Canvas, Colour, Ink, faded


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


def pin(canvas: Canvas, room: QRectF) -> None:
    ink = canvas.ink
    head = room.topLeft() + QPointF(room.width() * 0.62, room.height() * 0.38)
    tip = room.topLeft() + QPointF(room.width() * 0.08, room.height() * 0.92)
    canvas.lines(ink.pen(ink.theme.text, 1.4), [QLineF(head, tip)])
    radius = room.width() * 0.3
    canvas.use(None, ink.theme.text).drawEllipse(head, radius, radius)


def hull_pen(ink: Ink, estimated: bool) -> QPen:
    width = 1.6 if ink.paper else 1
    return ink.pen(ink.hull_line, width, DASH) if estimated else ink.pen(ink.hull_line, width)


def closed(canvas: Canvas, rect: QRectF) -> None:
    colour = canvas.ink.theme.muted
    canvas.use(canvas.ink.pen(faded(colour, 0.6)), faded(colour, 0.1)).drawRect(rect)
    canvas.hatch(rect, faded(colour, 0.45))


def down(canvas: Canvas, rect: QRectF) -> None:
    theme = canvas.ink.theme
    canvas.use(canvas.ink.pen(theme.bad), theme.surface).drawRect(rect)
    canvas.hatch(rect, faded(theme.bad, 0.7), 5)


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
