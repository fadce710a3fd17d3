"""What frames the plan: dates and hours, metres and berths, bollards, and the grid."""

import math
from datetime import date
from functools import lru_cache
from itertools import groupby, pairwise

import numpy as np
from PySide6.QtCore import QRectF

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.tables.roster import DAY
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart import gauges
from baqcasp_desktop.ui.chart.backdrop import Backdrop
from baqcasp_desktop.ui.chart.canvas import Canvas, Colour, Ink, faded
from baqcasp_desktop.ui.chart.content import ChartContent
from baqcasp_desktop.ui.chart.coordinates import ChartClock

_HOUR_STEPS = (0.25, 0.5, 1, 2, 3, 6, 12, 24)
_METRE_STEPS = (10, 25, 50, 100, 200, 500, 1000, 5000)


def _band(ink: Ink) -> float:
    return math.ceil(ink.small.height + 4 * ink.unit)


def _figures_width(ink: Ink) -> float:
    return math.ceil(ink.small.width("0000 m") + 9 * ink.unit)


def _bollard_width(ink: Ink, content: ChartContent, down: bool) -> float:
    if not content.shows_bollards:
        return 0.0
    widest = max((name for name, _ in content.quay.bollards), key=len)[:6]
    return math.ceil((ink.small.height if down else ink.small.width(widest)) + 12 * ink.unit)


def _quay_axis_size(ink: Ink, content: ChartContent, down: bool) -> float:
    """From the outside in: the quays' names, the berths', the metre marks and the bollards."""
    quay = content.quay
    names = _band(ink) * ((len(quay.bands) > 1) + bool(quay.berths))
    marks = _band(ink) + 3 * ink.unit if down else _figures_width(ink)
    # The names of the strips are written in the same margin.
    least = 2 * _band(ink) if down else ink.small.width(tr("Operators")) + 8
    least *= bool(set(content.strips) - {"gangs"})
    return math.ceil(max(names + marks + _bollard_width(ink, content, down), least))


def plot_rect(whole: QRectF, ink: Ink, content: ChartContent, down: bool) -> QRectF:
    """What the axes and gauges leave for the plan."""
    edge, quay_axis = math.ceil(6 * ink.unit), _quay_axis_size(ink, content, down)
    far = sum(gauges.strip_size(ink, key, down) for key in content.strips) + edge
    if down:
        return whole.adjusted(_band(ink) + _figures_width(ink), quay_axis, -far, -edge)
    return whole.adjusted(quay_axis, 2 * _band(ink) + math.ceil(3 * ink.unit), -edge, -far)


def _ticks(low: float, high: float, steps: tuple[float, ...], least: float) -> list[float]:
    step = next((step for step in steps if step >= least), steps[-1])
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _days(canvas: Canvas, clock: ChartClock) -> list[date]:
    first, last = map(clock.day, canvas.frame.seen[:2])
    return [first + DAY * n for n in range((last - first).days + 1)]


def _hour_ticks(canvas: Canvas, clock: ChartClock) -> list[float]:
    frame, face = canvas.frame, canvas.ink.small
    room = (face.height * 1.8 if frame.down else face.width("00:00") * 1.6) / frame.per_hour
    step = next((step for step in _HOUR_STEPS if step >= room), _HOUR_STEPS[-1])
    ticks = (tick for day in _days(canvas, clock) for tick in _day_ticks(clock, day, step))
    return [tick for tick in ticks if frame.seen.start <= tick <= frame.seen.end]


@lru_cache(1024)
def _day_ticks(clock: ChartClock, day: date, step: float) -> list[float]:
    """The hours of the axis at which the clock shows a multiple of `step`."""
    quarters = np.arange(clock.midnight(day), clock.midnight(day + DAY), min(step, 1)).tolist()
    shown = zip(quarters, map(clock.moment, quarters), strict=True)
    return [hours for hours, moment in shown if (moment.hour + moment.minute / 60) % step == 0]


def _metre_ticks(canvas: Canvas, quay: Backdrop) -> list[tuple[float, float]]:
    """Each one's place on the axis, and its mark on its own quay."""
    frame, face = canvas.frame, canvas.ink.small
    room = face.width("0000 m") * 1.4 if frame.down else face.height * 2.2
    return [
        (band.low + mark, mark)
        for band in quay.bands
        for mark in _ticks(
            max(frame.seen.low - band.low, 0),
            min(frame.seen.high - band.low, band.length),
            _METRE_STEPS,
            room / frame.per_metre,
        )
    ]


def paint_grid(canvas: Canvas, content: ChartContent) -> None:
    frame, ink, quay = canvas.frame, canvas.ink, content.quay
    for shift in content.picture.shifts[::2] if content.picture and content.shows_work else ():
        if shift.meets(frame.seen):
            canvas.painter.fillRect(frame.rect(shift), ink.shift)
    berth_ends = sorted({mark for berth in quay.berths for mark in berth.area[2:]})
    midnights = [content.clock.midnight(day) for day in _days(canvas, content.clock)]
    for colour, hours, marks in (
        (
            ink.grid,
            _hour_ticks(canvas, content.clock),
            [] if berth_ends else [at for at, _ in _metre_ticks(canvas, quay)],
        ),
        (faded(ink.theme.muted, 0.4), midnights, berth_ends),
    ):
        lines = [frame.line(t, frame.q0, t, frame.q1) for t in map(frame.t, hours)]
        lines += [frame.line(frame.t0, q, frame.t1, q) for q in map(frame.q, marks)]
        canvas.lines(ink.pen(colour), lines)


def paint_axes(canvas: Canvas, content: ChartContent, whole: QRectF) -> None:
    frame = canvas.frame
    outer_t, outer_q = (whole.top(), whole.left()) if frame.down else (whole.left(), whole.top())
    _paint_time_axis(canvas, content.clock, outer_q)
    _paint_quay_axis(canvas, content, outer_t)
    gauges.paint_gauges(canvas, content, outer_t)
    for band in content.quay.bands:
        q0, q1 = max(frame.q(band.low), frame.q0), min(frame.q(band.high), frame.q1)
        if q0 < q1:
            pen = canvas.ink.pen(faded(canvas.ink.theme.muted, 0.6))
            canvas.use(pen).drawRect(frame.box(frame.t0, frame.t1, q0, q1))


def paint_gaps(canvas: Canvas, quay: Backdrop) -> None:
    """Clears what runs across the space between two quays."""
    frame = canvas.frame
    for one, other in pairwise(quay.bands):
        gap = frame.box(frame.t0, frame.t1, frame.q(one.high), frame.q(other.low))
        canvas.painter.fillRect(gap, canvas.ink.theme.surface)


def _paint_time_axis(canvas: Canvas, clock: ChartClock, outer: float) -> None:
    """Days with their hours. When zoomed far out, months with their days."""
    frame, ink = canvas.frame, canvas.ink
    days = _days(canvas, clock)
    inner, room = outer + _band(ink), 24 * frame.per_hour - 8 * ink.unit
    # Every whole day is written in the same form.
    forms = zip(*map(_dates, days), strict=True)
    form = sum(max(map(ink.strong.width, texts)) > room for texts in forms)
    if form < 2:
        for day in days:
            _paint_days(canvas, clock, [day], outer, _dates(day)[form:])
        _paint_hours(canvas, clock, inner)
        return
    for _, month in groupby(days, lambda day: day.month):
        first = (within := list(month))[0]
        _paint_days(canvas, clock, within, outer, (f"{first:%B %Y}", f"{first:%b}"))
    half = _half_label(canvas, frame.down) + room / 2
    for day in days:
        if frame.t0 <= (t := frame.t(clock.midnight(day) + 12)) <= frame.t1 - half / 2:
            text = _dates(day)[min(form, 3)], ink.small, ink.theme.text
            canvas.label(frame.box(t - half, t + half, inner, frame.q0), [[text]])


def _paint_days(
    canvas: Canvas, clock: ChartClock, days: list[date], outer: float, texts: tuple[str, ...]
) -> None:
    frame, ink, theme = canvas.frame, canvas.ink, canvas.ink.theme
    start, end = clock.midnight(days[0]), clock.midnight(days[-1] + DAY)
    t0, t1 = max(frame.t(start), frame.t0), min(frame.t(end), frame.t1)
    if t1 - t0 <= ink.unit:
        return
    room = frame.box(t0, t1 - ink.unit, outer, outer + _band(ink))
    canvas.painter.fillRect(room, faded(theme.muted, 0.13))
    canvas.label(room, ([(t, ink.strong, theme.text)] for t in texts), turned=frame.down)


def _paint_hours(canvas: Canvas, clock: ChartClock, inner: float) -> None:
    frame, ink, theme = canvas.frame, canvas.ink, canvas.ink.theme
    ticks, half = _hour_ticks(canvas, clock), _half_label(canvas, frame.down)
    tick = frame.q0 - 3 * ink.unit
    for hours in ticks:
        t = frame.t(hours)
        if t + half / 2 < frame.t1:
            text = f"{clock.moment(hours):%H:%M}"
            room = frame.box(t - half, t + half, inner, tick)
            canvas.label(room, [[(text, ink.small, theme.muted)]], (1 if frame.down else 0.5, 0.5))
    canvas.lines(
        ink.pen(theme.muted), (frame.line(t, tick, t, frame.q0) for t in map(frame.t, ticks))
    )


@lru_cache(512)
def _dates(day: date) -> tuple[str, ...]:
    """The ways to write a day, longest first."""
    short = f"{day:%a} {day.day}"
    return f"{short} {day:%b %Y}", f"{short} {day:%b}", short, str(day.day)


def _half_label(canvas: Canvas, stacked: bool) -> float:
    return canvas.ink.small.height if stacked else _figures_width(canvas.ink) / 2


def _paint_quay_axis(canvas: Canvas, content: ChartContent, outer: float) -> None:
    frame, ink, theme, quay = canvas.frame, canvas.ink, canvas.ink.theme, content.quay
    if len(quay.bands) > 1:
        for band in quay.bands:
            _paint_name(canvas, outer, band.low, band.high, [band.name], theme.muted, theme.surface)
        outer += _band(ink)
    for name, area, depth in quay.berths:
        texts = [name] if depth is None else [f"{name} · {formats.metres(depth)}", name]
        _paint_name(canvas, outer, *area[2:], texts, faded(theme.muted, 0.13), theme.text)
    outer += _band(ink) * bool(quay.berths)
    inner = frame.t0 - _bollard_width(ink, content, frame.down)
    ticks, half = _metre_ticks(canvas, quay), _half_label(canvas, not frame.down)
    tick = inner - 3 * ink.unit
    # Each quay's 0 m is written first, so that the last mark of the quay before cannot hide it.
    for at, mark in sorted(ticks, key=lambda each: each[1]):
        if (q := frame.q(at)) + half / 2 < frame.q1:
            text = [(formats.metres(mark), ink.small, theme.muted)]
            room = frame.box(outer, tick, q - half, q + half)
            canvas.label(room, [text], (0.5 if frame.down else 1, 0.5))
    lines = (frame.line(tick, frame.q(at), inner, frame.q(at)) for at, _ in ticks)
    canvas.lines(ink.pen(theme.muted), lines)
    if content.shows_bollards:
        _paint_bollards(canvas, quay, inner)


def _paint_name(
    canvas: Canvas,
    outer: float,
    low: float,
    high: float,
    texts: list[str],
    ground: Colour,
    colour: Colour,
) -> None:
    """Along a stretch of quay. The last of `texts` is cut short if need be."""
    frame, ink = canvas.frame, canvas.ink
    q0, q1 = max(frame.q(low), frame.q0), min(frame.q(high), frame.q1)
    if q1 - q0 > ink.unit:
        room = frame.box(outer, outer + _band(ink) - ink.unit, q0, q1 - ink.unit)
        canvas.painter.fillRect(room, ground)
        texts = [*texts, ink.strong.elided(texts[-1], q1 - q0 - 6 * ink.unit)]
        canvas.label(room, ([(t, ink.strong, colour)] for t in texts), turned=not frame.down)


def _paint_bollards(canvas: Canvas, quay: Backdrop, outer: float) -> None:
    """A dot for each, and as many of their numbers as can be read."""
    frame, ink, theme = canvas.frame, canvas.ink, canvas.ink.theme
    face, t = ink.lettering[2][1], frame.t0 - 4 * ink.unit
    canvas.painter.fillRect(frame.box(outer, frame.t0, frame.q0, frame.q1), ink.shift)
    apart = quay.length / len(quay.bollards) * frame.per_metre
    room = face.width(quay.bollards[-1].name) + 6 * ink.unit if frame.down else face.height
    every = next((n for n in (1, 2, 5, 10, 20, 50) if n * apart >= room), 100)
    for place, (name, at) in enumerate(quay.bollards):
        if not frame.q0 <= (q := frame.q(at)) <= frame.q1:
            continue
        numbered = (int(name) if name.isdecimal() else place) % every == 0
        if numbered or apart > 3 * ink.unit:
            half = (1.5 if numbered else 1) * ink.unit
            canvas.painter.fillRect(frame.box(t - half, t + half, q - half, q + half), theme.muted)
        if numbered and q + room / 2 < frame.q1:
            beside = frame.box(outer, t - 2 * ink.unit, q - room, q + room)
            canvas.label(beside, [[(name, face, theme.text)]], (0.5 if frame.down else 1, 0.5))
