"""The chart on paper."""

from datetime import datetime

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QPainter

from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.ui.chart import axes, drawing, legend
from baqcasp_desktop.ui.chart.canvas import Canvas, Ink
from baqcasp_desktop.ui.chart.content import Content, Whiskers
from baqcasp_desktop.ui.chart.coordinates import Area, Frame, to_hours
from baqcasp_desktop.ui.chart.picture import Picture
from baqcasp_desktop.ui.theme import LIGHT


def paint_chart(
    painter: QPainter,
    rect: QRectF,
    schedule: Schedule,
    start: datetime | None = None,
    end: datetime | None = None,
    whiskers: Whiskers | None = None,
) -> None:
    """The chart with its axes and legend, as vectors for white paper. `rect` is in points."""
    font = QFont(painter.font())
    # Hinted type does not scale with the painter, and would outgrow the room measured for it.
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    ink = Ink(LIGHT, font, 6, paper=True)
    rect = rect.adjusted(1, 1, -1, -1)
    picture = Picture(schedule)
    content = Content(picture.quay, picture, whiskers=whiskers)
    key = legend.layout(content, ink, rect.width(), rows=2)
    whole = rect.adjusted(0, 0, 0, -legend.height(key, ink))
    everything = content.extent
    first = everything.start if start is None else to_hours(start)
    last = everything.end if end is None else to_hours(end)
    seen = Area(first, max(last, first + 1), everything.low, everything.high)
    canvas = Canvas(painter, Frame(axes.plot_rect(whole, ink, content, False), seen), ink)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    drawing.paint(canvas, content, whole)
    legend.paint_legend(canvas, [(e, room.translated(whole.bottomLeft())) for e, room in key])
    painter.restore()
