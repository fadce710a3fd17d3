"""What frames the plan: dates and hours, metres and berths, the grid, and the gauges."""

import math
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.ui.chart.canvas import Canvas, Ink, faded
from baqcasp_desktop.ui.chart.content import Content
from baqcasp_desktop.ui.chart.coordinates import to_moment
from baqcasp_desktop.ui.chart.picture import Picture, Quay
from solver.wording import tr

_HOUR_STEPS = (0.25, 0.5, 1, 2, 3, 6, 12, 24)
_METRE_STEPS = (10, 25, 50, 100, 200, 500, 1000, 5000)


def _band(ink: Ink) -> float:
    return math.ceil(ink.small.height + 4 * ink.unit)


def _figures_width(ink: Ink) -> float:
    return math.ceil(ink.small.width("0000 m") + 9 * ink.unit)


def _strip(ink: Ink, down: bool) -> float:
    return math.ceil((64 if down else 30) * ink.unit)


def plot_rect(whole: QRectF, ink: Ink, content: Content, down: bool) -> QRectF:
    """What the axes and gauges leave for the plan."""
    gauges, edge = len(content.strips) * _strip(ink, down), math.ceil(6 * ink.unit)
    right, bottom = (gauges + edge, edge) if down else (edge, gauges + edge)
    top = 2 * _band(ink) + math.ceil(3 * ink.unit)
    return whole.adjusted(_band(ink) + _figures_width(ink), top, -right, -bottom)


def _ticks(low: float, high: float, steps: tuple[float, ...], least: float) -> list[float]:
    step = next((step for step in steps if step >= least), steps[-1])
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _hour_ticks(canvas: Canvas) -> list[float]:
    frame, face = canvas.frame, canvas.ink.small
    room = face.height * 1.8 if frame.down else face.width("00:00") * 1.6
    return _ticks(frame.seen.start, frame.seen.end, _HOUR_STEPS, room / frame.per_hour)


def _metre_ticks(canvas: Canvas) -> list[float]:
    frame, face = canvas.frame, canvas.ink.small
    room = face.width("0000 m") * 1.4 if frame.down else face.height * 2.2
    return _ticks(frame.seen.low, frame.seen.high, _METRE_STEPS, room / frame.per_metre)


def paint_grid(canvas: Canvas, quay: Quay) -> None:
    frame, ink = canvas.frame, canvas.ink
    for shift in quay.shifts[::2]:
        if shift.meets(frame.seen):
            canvas.painter.fillRect(frame.rect(shift), ink.shift)
    berth_ends = sorted({mark for _, area in quay.berths for mark in (area.low, area.high)})
    midnights = _ticks(frame.seen.start, frame.seen.end, (24,), 24)
    for colour, hours, marks in (
        (ink.grid, _hour_ticks(canvas), [] if berth_ends else _metre_ticks(canvas)),
        (faded(ink.theme.muted, 0.4), midnights, berth_ends),
    ):
        lines = [frame.line(t, frame.q0, t, frame.q1) for t in map(frame.t, hours)]
        lines += [frame.line(frame.t0, q, frame.t1, q) for q in map(frame.q, marks)]
        canvas.lines(ink.pen(colour), lines)


def paint_axes(canvas: Canvas, content: Content, whole: QRectF) -> None:
    frame = canvas.frame
    outer_t, outer_q = (whole.top(), whole.left()) if frame.down else (whole.left(), whole.top())
    _paint_time_axis(canvas, outer_q)
    _paint_quay_axis(canvas, content.quay, outer_t)
    for place, key in enumerate(content.strips):
        assert content.picture
        _paint_gauge(canvas, content.picture, key, place, outer_t)
    canvas.use(canvas.ink.pen(faded(canvas.ink.theme.muted, 0.6))).drawRect(frame.plot)


def _paint_time_axis(canvas: Canvas, outer: float) -> None:
    frame, ink, theme = canvas.frame, canvas.ink, canvas.ink.theme
    inner, band = outer + _band(ink), faded(theme.muted, 0.13)
    for day in range(math.floor(frame.seen.start / 24), math.ceil(frame.seen.end / 24)):
        t0, t1 = max(frame.t(day * 24), frame.t0), min(frame.t(day * 24 + 24), frame.t1)
        room = frame.box(t0, t1 - ink.unit, outer, inner)
        canvas.painter.fillRect(room, band)
        canvas.label(room, ([(t, ink.strong, theme.text)] for t in _dates(day)), turned=frame.down)
    ticks, half = _hour_ticks(canvas), _half_label(canvas, frame.down)
    tick = frame.q0 - 3 * ink.unit
    for hours in ticks:
        t = frame.t(hours)
        if t + half / 2 < frame.t1:
            text = _clock(hours % 24)
            room = frame.box(t - half, t + half, inner, tick)
            canvas.label(room, [[(text, ink.small, theme.muted)]], (1 if frame.down else 0.5, 0.5))
    canvas.lines(
        ink.pen(theme.muted), (frame.line(t, tick, t, frame.q0) for t in map(frame.t, ticks))
    )


@lru_cache(512)
def _dates(day: int) -> tuple[str, ...]:
    """Longest first."""
    date = to_moment(day * 24)
    short = f"{date:%a} {date.day}"
    return f"{short} {date:%b %Y}", f"{short} {date:%b}", short, str(date.day)


@lru_cache(96)
def _clock(hours: float) -> str:
    return f"{to_moment(hours):%H:%M}"


def _half_label(canvas: Canvas, stacked: bool) -> float:
    return canvas.ink.small.height if stacked else _figures_width(canvas.ink) / 2


def _paint_quay_axis(canvas: Canvas, quay: Quay, outer: float) -> None:
    frame, ink, theme = canvas.frame, canvas.ink, canvas.ink.theme
    inner = outer + _band(ink)
    for name, area in quay.berths:
        q0, q1 = max(frame.q(area.low), frame.q0), min(frame.q(area.high), frame.q1)
        if q1 - q0 > ink.unit:
            room = frame.box(outer, inner, q0, q1 - ink.unit)
            canvas.painter.fillRect(room, faded(theme.muted, 0.13))
            texts = [name, ink.strong.elided(name, q1 - q0 - 6 * ink.unit)]
            if isinstance(depth := quay.depths[name], int | float):
                texts.insert(0, f"{name} · {formats.metres(depth)}")
            choices = ([(text, ink.strong, theme.text)] for text in texts)
            canvas.label(room, choices, turned=not frame.down)
    ticks, half = _metre_ticks(canvas), _half_label(canvas, not frame.down)
    tick = frame.t0 - 3 * ink.unit
    for mark in ticks:
        q = frame.q(mark)
        if q + half / 2 < frame.q1:
            text = [(formats.metres(mark), ink.small, theme.muted)]
            room = frame.box(inner, tick, q - half, q + half)
            canvas.label(room, [text], (0.5 if frame.down else 1, 0.5))
    canvas.lines(
        ink.pen(theme.muted), (frame.line(tick, q, frame.t0, q) for q in map(frame.q, ticks))
    )


def gauge_at(ink: Ink, content: Content, beyond: float, down: bool) -> str | None:
    """The gauge that lies `beyond` the far side of the quay, in pixels."""
    place = int(beyond // _strip(ink, down))
    return content.strips[place] if 0 <= place < len(content.strips) else None


def _paint_gauge(canvas: Canvas, picture: Picture, key: str, place: int, outer: float) -> None:
    """How many work, as bars, against how many there are, as a line."""
    frame, ink, theme = canvas.frame, canvas.ink, canvas.ink.theme
    size = _strip(ink, frame.down)
    near, far = frame.q1 + place * size + 4 * ink.unit, frame.q1 + (place + 1) * size
    base, top = (near, far) if frame.down else (far, near)
    used, there = picture.usage[key]
    most = max(there.max(initial=0), 1)
    canvas.painter.fillRect(frame.box(frame.t0, frame.t1, near, far), ink.shift)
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
    name = (tr("Operators") if key == "operators" else tr("Trucks"), ink.small, theme.text)
    span = (f"0–{most:g}", ink.small, theme.muted)
    canvas.label(
        frame.box(outer + 2 * ink.unit, frame.t0, near - 3 * ink.unit, far),
        [[name, span], [name]],
        (0, 1),
    )
