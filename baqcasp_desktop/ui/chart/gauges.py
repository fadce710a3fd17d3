"""The strips that run beside the chart: gangs by shift, the tide, operators and trucks."""

import math

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.tables import tides
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart.canvas import DASH, Canvas, Ink, faded
from baqcasp_desktop.ui.chart.content import ChartContent
from baqcasp_desktop.ui.chart.picture import Picture


def strip_size(ink: Ink, key: str, down: bool) -> float:
    if key == "gangs":
        return math.ceil((40 if down else 21) * ink.unit)
    return math.ceil((64 if down else 34) * ink.unit)


def gauge_at(ink: Ink, content: ChartContent, beyond: float, down: bool) -> str | None:
    """The strip that lies so many pixels `beyond` the far side of the quay."""
    for key in content.strips if beyond >= 0 else ():
        if (beyond := beyond - strip_size(ink, key, down)) < 0:
            return key
    return None


def paint_gauges(canvas: Canvas, content: ChartContent, outer: float) -> None:
    frame, ink, theme = canvas.frame, canvas.ink, canvas.ink.theme
    far = frame.q1
    for key in content.strips:
        near, far = far + 4 * ink.unit, far + strip_size(ink, key, frame.down)
        base, top = (near, far) if frame.down else (far, near)
        room = frame.box(frame.t0, frame.t1, near, far)
        canvas.painter.fillRect(room, ink.shift)
        if key == "tide":
            name, span = tr("Tide"), _paint_tide(canvas, content, room, base, top)
        elif key == "gangs":
            assert content.picture
            name, span = tr("Gangs"), ""
            _paint_gangs(canvas, content.picture, near, far)
        else:
            assert content.picture
            name = tr("Operators") if key == "operators" else tr("Trucks")
            span = _paint_usage(canvas, content.picture, key, base, top)
        title, scale = (name, ink.small, theme.text), (span, ink.small, theme.muted)
        margin = frame.box(outer + 2 * ink.unit, frame.t0, near - 3 * ink.unit, far)
        canvas.label(margin, [[title, scale], [title]] if span else [[title]], (0, 1))


def _paint_gangs(canvas: Canvas, picture: Picture, near: float, far: float) -> None:
    """A cell for each shift, with the gangs to order. A limit that was set gives it a frame."""
    frame, ink, shifts = canvas.frame, canvas.ink, picture.schedule.labour
    most = max(1, *(shift.gangs for shift in shifts))
    limited = {order.start for order in picture.schedule.inputs.gang_orders}
    for shift, area in zip(shifts, picture.shifts, strict=True):
        t0, t1 = max(frame.t(area.start), frame.t0), min(frame.t(area.end), frame.t1)
        if t1 - t0 > 2 * ink.unit:
            cell = frame.box(t0, t1 - ink.unit, near, far)
            canvas.painter.fillRect(cell, faded(ink.theme.accent, 0.45 * shift.gangs / most))
            if shift.start in limited:
                canvas.use(ink.pen(ink.theme.text, 2)).drawRect(cell)
            faces = (ink.strong, ink.tiny)
            canvas.label(cell, ([(str(shift.gangs), face, ink.theme.text)] for face in faces))


def _paint_tide(
    canvas: Canvas, content: ChartContent, room: QRectF, base: float, top: float
) -> str:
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
    for gap in content.quay.unknown_water:
        unknown = frame.box(frame.t(gap.start), frame.t(gap.end), min(base, top), max(base, top))
        if not (unknown := unknown & room).isEmpty():
            canvas.hatch(unknown, faded(ink.theme.warning, 0.6))
            texts = (tr("Tide unknown: planned as the lowest water"), tr("Tide unknown"), "?")
            choices = ([(text, ink.tiny, ink.theme.warning)] for text in texts)
            canvas.label(unknown, choices, plate=ink.theme.surface, turned=frame.down)
    if picture and ship and content.tide_windows is not None:
        draft = picture.schedule.vessels[ship.index].draft_m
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
    used, there = picture.usage(key)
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
