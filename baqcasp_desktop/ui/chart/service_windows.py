"""The services' weekly windows, behind the ships."""

from PySide6.QtCore import QLineF, QRectF

from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart import symbols
from baqcasp_desktop.ui.chart.canvas import DOT, Canvas
from baqcasp_desktop.ui.chart.content import ChartContent
from baqcasp_desktop.ui.chart.picture import ServiceWindow
from baqcasp_desktop.ui.chart.ship import Ship


def _room(canvas: Canvas, window: ServiceWindow) -> QRectF:
    """A window that has no place on the quay is drawn as a strip along the time axis."""
    frame, area = canvas.frame, window.area
    if area.low < area.high:
        return frame.rect(area)
    deep = canvas.ink.tiny.height + 2 * canvas.ink.unit
    return frame.box(frame.t(area.start), frame.t(area.end), frame.q0, frame.q0 + deep)


def paint(canvas: Canvas, content: ChartContent, windows: list[ServiceWindow]) -> None:
    """A call that is off its window is tied to it by a line."""
    frame, ink = canvas.frame, canvas.ink
    for each in windows:
        room = _room(canvas, each)
        if room.intersects(frame.plot):
            swatch = content.colouring.of_service(ink.theme, each.window.service)
            symbols.window(canvas, room & frame.plot.adjusted(-2, -2, 2, 2), swatch.edge)
        off = (frame.rect(ship.area) for ship in each.ships if not ship.on_window)
        ties = (QLineF(room.center(), box.center()) for box in off if not box.intersects(room))
        canvas.lines(ink.pen(ink.theme.bad, 1.3, DOT), ties)


def single_out(
    canvas: Canvas, content: ChartContent, windows: list[ServiceWindow], ship: Ship
) -> None:
    """A ship's own window, over whatever lies in it."""
    for each in (each for each in windows if ship in each.ships):
        colour = content.colouring.of_service(canvas.ink.theme, each.window.service).edge
        canvas.use(canvas.ink.pen(colour, 2.5, DOT)).drawRect(_room(canvas, each))


def label(
    canvas: Canvas, content: ChartContent, windows: list[ServiceWindow], ships: list[Ship]
) -> None:
    """Names each window in a corner that no ship covers, or it would seem to name that ship."""
    frame, ink = canvas.frame, canvas.ink
    boxes = [frame.rect(ship.area) for ship in ships] if windows else []
    for each in windows:
        if (room := _room(canvas, each) & frame.plot).isEmpty():
            continue
        name, over = each.window.service, [box for box in boxes if box.intersects(room)]
        texts = [name] if each.ships else [tr("{service}: no call").format(service=name), name]
        colour = content.colouring.of_service(ink.theme, name).edge
        choices = [[(text, ink.tiny, colour)] for text in texts]
        for turned in (False, True):
            corners = ((0, 0), (1, 0), (0, 1), (1, 1))
            if any(canvas.label(room, choices, at, None, turned, over) for at in corners):
                break
