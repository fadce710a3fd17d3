"""The strips that run beside the chart: the tide, and the operators and trucks in use."""

import math

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.tables import tides
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart.canvas import DASH, Canvas, Ink, faded
from baqcasp_desktop.ui.chart.content import Content
from baqcasp_desktop.ui.chart.picture import Picture


def strip_size(ink: Ink, down: bool) -> float:
    return math.ceil((64 if down else 34) * ink.unit)


def gauge_at(ink: Ink, content: Content, beyond: float, down: bool) -> str | None:
    """The gauge that lies `beyond` the far side of the quay, in pixels."""
    place = int(beyond // strip_size(ink, down))
    return content.strips[place] if 0 <= place < len(content.strips) else None


def paint_gauges(canvas: Canvas, content: Content, outer: float) -> None:
    frame, ink, theme = canvas.frame, canvas.ink, canvas.ink.theme
    size = strip_size(ink, frame.down)
    for place, key in enumerate(content.strips):
        near, far = frame.q1 + place * size + 4 * ink.unit, frame.q1 + (place + 1) * size
        base, top = (near, far) if frame.down else (far, near)
        room = frame.box(frame.t0, frame.t1, near, far)
        canvas.painter.fillRect(room, ink.shift)
        if key == "tide":
            name, span = tr("Tide"), _paint_tide(canvas, content, room, base, top)
        else:
            assert content.picture
            name = tr("Operators") if key == "operators" else tr("Trucks")
            span = _paint_usage(canvas, content.picture, key, base, top)
        title, scale = (name, ink.small, theme.text), (span, ink.small, theme.muted)
        margin = frame.box(outer + 2 * ink.unit, frame.t0, near - 3 * ink.unit, far)
        canvas.label(margin, [[title, scale], [title]], (0, 1))


def _paint_tide(canvas: Canvas, content: Content, room: QRectF, base: float, top: float) -> str:
    """With the height that the selected ship needs. Returns the range in words."""
    frame, ink, picture, ship = canvas.frame, canvas.ink, content.picture, content.ship
    assert content.quay.tide_curve
    hours, heights = content.quay.tide_curve
    least, most = min(0.0, math.floor(heights.min())), max(1.0, math.ceil(heights.max()))
    rise = (top - base) / (most - least)
    first, last = np.searchsorted(hours, frame.seen[:2]).tolist()
    # No more than a point for every two pixels.
    shown = slice(
        max(first - 1, 0), last + 1, max(1, int(2 * (last - first) / (frame.t1 - frame.t0)))
    )
    t, q = frame.t(hours[shown]), base + (heights[shown] - least) * rise
    canvas.painter.save()
    canvas.painter.setClipRect(room)
    canvas.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    curve = frame.points(t, q)
    water = [frame.point(t[0], base), *curve, frame.point(t[-1], base)]
    canvas.use(None, faded(ink.tide, 0.35)).drawPolygon(water)
    canvas.use(ink.pen(ink.theme.accent)).drawPolyline(curve)
    if picture and ship and content.tide_windows is not None:
        draft = picture.problem.vessels[ship.index].draft
        if (needed := tides.height_needed(content.quay.tables, draft)) is not None:
            level = base + (needed - least) * rise
            line = frame.line(frame.t0, level, frame.t1, level)
            canvas.lines(ink.pen(ink.theme.text, 1, DASH), [line])
            text = tr("Needs {height}").format(height=formats.metres(round(needed, 2)))
            canvas.label(room, [[(text, ink.tiny, ink.theme.text)]], (1, 1), ink.theme.surface)
    canvas.painter.restore()
    return f"{least:g}–{most:g} m"


def _paint_usage(canvas: Canvas, picture: Picture, key: str, base: float, top: float) -> str:
    """How many work, as bars, against how many there are, as a line. Returns the range."""
    frame, ink, theme = canvas.frame, canvas.ink, canvas.ink.theme
    used, there = picture.usage[key]
    most = max(there.max(initial=0), 1)
    for values, bars in ((used, True), (there, False)):
        changes = np.flatnonzero(np.diff(values, prepend=-1))
        edges = frame.t(picture.origin + np.append(changes, len(values)) * picture.step)
        edges = edges.clip(frame.t0, frame.t1)
        levels = base + (top - base) * values[changes] / most
        shown = edges[:-1] < edges[1:]
        t0, t1, q = edges[:-1][shown], edges[1:][shown], levels[shown]
        if len(q) and bars:
            boxes = frame.boxes(t0, t1, np.minimum(q, base), np.maximum(q, base))
            canvas.use(None, ink.gauge).drawRects(boxes)
        elif len(q):
            points = frame.points(np.column_stack([t0, t1]).ravel(), q.repeat(2))
            canvas.use(ink.pen(theme.muted)).drawPolyline(points)
    return f"0–{most:g}"
