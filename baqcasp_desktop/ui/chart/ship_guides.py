"""Where one ship may lie, and where it should."""

from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart.canvas import DASH, Canvas, faded
from baqcasp_desktop.ui.chart.picture import Picture
from baqcasp_desktop.ui.chart.ship import Ship


def paint_guides(canvas: Canvas, picture: Picture, ship: Ship) -> None:
    """Over the chart, while a ship is carried: its preferred place, and what is barred to it."""
    frame, ink, theme = canvas.frame, canvas.ink, canvas.ink.theme
    canvas.painter.save()
    canvas.painter.setClipRect(frame.plot)
    for why, area in picture.barred(ship):
        rect = frame.box(frame.t0, frame.t1, frame.q(area.low), frame.q(area.high)) & frame.plot
        canvas.painter.fillRect(rect, faded(theme.surface, 0.6))
        canvas.hatch(rect, faded(theme.muted, 0.35), 12)
        canvas.label(rect, [[(why, ink.strong, theme.surface)]], (1, 1), theme.muted)
    if preferred := picture.preferred(ship):
        sides = frame.q(preferred.low), frame.q(preferred.high)
        rect = frame.box(frame.t0, frame.t1, *sides) & frame.plot
        canvas.painter.fillRect(rect, faded(theme.good, 0.13))
        lines = (frame.line(frame.t0, q, frame.t1, q) for q in sides)
        canvas.lines(ink.pen(theme.good, 1.5, DASH), lines)
        words = [(tr("Preferred place"), ink.strong, theme.surface)]
        canvas.label(rect, [words], (1, 0), theme.good)
    canvas.painter.restore()
