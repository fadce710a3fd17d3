"""The chart on paper."""

from datetime import datetime

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFont, QPainter

from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.ui.chart import axes, drawing, legend
from baqcasp_desktop.ui.chart.canvas import Canvas, Ink
from baqcasp_desktop.ui.chart.content import USUAL, ChartContent, Whiskers
from baqcasp_desktop.ui.chart.coordinates import Area, Frame
from baqcasp_desktop.ui.chart.picture import Picture
from baqcasp_desktop.ui.theme import LIGHT

TYPE_SIZE = 11
POINTS_PER_UNIT = 0.62
"""Small type is printed at 6.8 points."""


def paint_chart(
    painter: QPainter,
    rect: QRectF,
    schedule: Schedule,
    start: datetime | None = None,
    end: datetime | None = None,
    whiskers: Whiskers | None = None,
    *,
    work: bool = False,
    outside: bool = False,
    line: str | None = None,
    outlook: datetime | None = None,
) -> None:
    """The berth plan with its legend, as vectors for white paper. `rect` is in points.

    It names no operator. `work` adds the cranes' blocks. `outside` leaves out internal
    matters and abbreviations. So does `line`, which also makes blank boxes of the ships of other
    lines.
    """
    picture = Picture(schedule, outside or line is not None)
    overlays = USUAL | {"cranes"} if work else USUAL
    content = ChartContent(
        picture.quay, picture, overlays, whiskers=whiskers, line=line, outlook=outlook
    )
    everything = content.extent
    first = everything.start if start is None else picture.clock.hours(start)
    last = everything.end if end is None else picture.clock.hours(end)
    seen = everything._replace(start=first, end=max(last, first + 1))
    font = QFont(painter.font())
    # Hinted type does not scale with the painter, and would outgrow the room measured for it.
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    painter.save()
    painter.translate(rect.topLeft())
    painter.scale(POINTS_PER_UNIT, POINTS_PER_UNIT)
    whole = QRectF(QPointF(), rect.size() / POINTS_PER_UNIT).adjusted(2, 2, -2, -2)
    _paint_sheet(painter, whole, Ink(LIGHT, font, TYPE_SIZE, paper=True), content, seen)
    painter.restore()


def _paint_sheet(
    painter: QPainter, whole: QRectF, ink: Ink, content: ChartContent, seen: Area
) -> None:
    key = legend.layout(content, ink, whole.width(), rows=2)
    chart = whole.adjusted(0, 0, 0, -legend.height(key, ink))
    canvas = Canvas(painter, Frame(axes.plot_rect(chart, ink, content, down=False), seen), ink)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    drawing.paint(canvas, content, chart)
    legend.paint_legend(canvas, [(e, room.translated(chart.bottomLeft())) for e, room in key])
