"""The overlays of crane work: tracks on the rail, blocks, and cranes that are down."""

import re
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF

from baqcasp_desktop.terminal.grid.hulls import WORK_PLACE_M
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart import colours, symbols
from baqcasp_desktop.ui.chart.canvas import PAD, Canvas, Ink, StyledText, faded
from baqcasp_desktop.ui.chart.content import WORK, ChartContent
from baqcasp_desktop.ui.chart.coordinates import Area, Frame
from baqcasp_desktop.ui.chart.picture import Floats, Picture

BarLabel = tuple[str, ...]
_BAR_AND_NAME = 28
"""In pixels."""
_CENTRED = (0.11, 0.89)
_NARROW_M = 35
"""Work that takes less of the hull, as on one bay, leaves no room for a name beside its bar."""


def lane(frame: Frame) -> tuple[float, float]:
    """The part of a work place that a bar takes. If there is room, the rest is for a name."""
    both = not frame.down and WORK_PLACE_M * frame.per_metre >= _BAR_AND_NAME
    return (0.44, 0.92) if both else _CENTRED


def bar(frame: Frame, area: Area) -> QRectF:
    """The bar for the work at one place."""
    size = area.high - area.low
    near, far = _CENTRED if size < _NARROW_M else lane(frame)
    return frame.rect(area._replace(low=area.low + near * size, high=area.low + far * size))


def _is_close(canvas: Canvas, picture: Picture) -> bool:
    """When zoomed out, tracks and outlines would hide the vessels."""
    return canvas.frame.per_hour * picture.step > 11 * canvas.ink.unit


def paint_tracks(canvas: Canvas, content: ChartContent, picture: Picture) -> None:
    frame, ink = canvas.frame, canvas.ink
    offset = picture.section_m * sum(lane(frame)) / 2
    close = "cranes" in content.overlays and _is_close(canvas, picture)
    for crane, (edges, places) in enumerate(picture.tracks):
        picked = picture.schedule.resources.cranes[crane] == content.selection.crane
        if not (close or picked):
            continue
        first, last = np.searchsorted(edges, frame.seen[:2]).tolist()
        first = max(first - 1, 0)
        ts = frame.t(edges[first : last + 1]).clip(frame.t0 - 9, frame.t1 + 9)
        points = frame.points(ts.repeat(2)[1:-1], frame.q(places[first:last] + offset).repeat(2))
        colour = colours.crane(ink.theme, crane).edge
        if points:
            pen = ink.pen(colour, 2) if picked else ink.pen(faded(colour, 0.5))
            canvas.use(pen).drawPolyline(points)


def _visible(
    content: ChartContent, picture: Picture, seen: Area
) -> tuple[NDArray[np.int64], Floats]:
    """The spans of work in view, and the hour at which each ends.

    Where nothing shown tells them apart, a crane's successive blocks at one place count as one.
    Those of the selected vessel stay apart, to be picked.
    """
    start, end, low, high, crane, operator, vessel = picture.span_table.T
    joined = np.zeros(len(start), np.bool_)
    if content.overlays & WORK == {"cranes"} and _marked_operator(content, picture) < 0:
        joined[1:] = start[1:] == end[:-1]
        for same in (low, crane, vessel):
            joined[1:] &= same[1:] == same[:-1]
        joined &= vessel != (content.ship.index if content.ship else -1)
    wanted = np.array([content.works_on(ship) for ship in picture.ships])[vessel.astype(int)]
    wanted |= operator == _marked_operator(content, picture)
    if not content.selection.moment:
        wanted |= crane == picture.schedule.grid.crane_index.get(content.selection.crane or "", -1)
    first, end = np.flatnonzero(~joined), end[~np.roll(joined, -1)]
    start, on_quay = start[first], (low[first] < seen.high) & (high[first] > seen.low)
    shown = wanted[first] & on_quay & (start < seen.end) & (end > seen.start)
    return first[shown], end[shown]


def _marked_operator(content: ChartContent, picture: Picture) -> int:
    """The one picked in a table, all of whose work stands out, or else -1."""
    name = "" if content.selection.moment else content.selection.operator
    return picture.schedule.grid.operator_index.get(name or "", -1)


def paint_blocks(
    canvas: Canvas, content: ChartContent, picture: Picture
) -> list[tuple[int, QRectF]]:
    """Returns the spans whose bars have room for a label, to be written after the vessels'."""
    frame, ink = canvas.frame, canvas.ink
    shown, end = _visible(content, picture, frame.seen)
    start, _, low, high, crane, operator, _ = picture.span_table[shown].T
    t0, t1 = frame.t(start), frame.t(end)
    narrow = high - low < _NARROW_M
    q0, q1 = (
        frame.q(low + np.where(narrow, centred, share) * (high - low))
        for centred, share in zip(_CENTRED, lane(frame), strict=True)
    )
    bars = frame.boxes(t0, t1, q0, q1)
    weakest = "weakest" in content.overlays
    numbers = picture.weakest[shown] if weakest else crane
    close = _is_close(canvas, picture) or ink.paper or not content.shows_work
    for number in np.unique(numbers).astype(int).tolist():
        batch = [bars[i] for i in np.flatnonzero(numbers == number).tolist()]
        swatch = (colours.link if weakest else colours.crane)(ink.theme, number)
        canvas.use(ink.pen(swatch.edge) if close else None, swatch.fill).drawRects(batch)
    theirs = operator == _marked_operator(content, picture)
    for index in np.flatnonzero(theirs).tolist():
        canvas.use(ink.pen(ink.theme.accent, 2)).drawRect(bars[index])
    for area in picture.crane_pins:
        ship = picture.ship_at(area.start + picture.step / 2, area.low)
        if area.meets(frame.seen) and ship and content.works_on(ship):
            rect = bar(frame, area)
            canvas.use(ink.pen(ink.theme.text, 1.5)).drawRect(rect)
            size = 10 * ink.unit
            symbols.pin(
                canvas, QRectF(rect.right() - size / 2, rect.top() - size * 0.8, size, size)
            )
    wide, tall = (q1 - q0, t1 - t0) if frame.down else (t1 - t0, q1 - q0)
    # When zoomed out, hundreds of single figures would only clutter the chart.
    least = ink.tiny.width("0" if close else "000") + 2 * PAD * ink.unit
    roomy = np.flatnonzero((wide >= least) & (tall >= ink.tiny.height))
    return [(int(shown[index]), bars[index]) for index in roomy.tolist()]


def label_blocks(
    canvas: Canvas, content: ChartContent, picture: Picture, bars: list[tuple[int, QRectF]]
) -> None:
    """Says as much of crane, operator and trucks as each bar has room for."""
    resources, overlays = picture.schedule.resources, content.overlays
    for index, rect in bars:
        block, room = picture.spans[index].block, rect & canvas.frame.plot
        named = "operators" in overlays or picture.ships[block.vessel] is content.ship
        labels = _labels(
            resources.cranes[block.crane],
            resources.operators[block.operator] if named else "",
            block.trucks if "trucks" in overlays else 0,
            "operators" in overlays,
        )
        if job := picture.spans[index].job:
            bay = tr("bay {bay:02}").format(bay=job.bay)
            labels = ((*labels[0], bay), *labels)
        wide, tall = room.width(), room.height()
        choices = _choices(canvas.ink, labels)
        if lines := next((lines for w, t, lines in choices if w <= wide and t <= tall), None):
            canvas.label(room, [lines])


@lru_cache(4096)
def _choices(ink: Ink, labels: tuple[BarLabel, ...]) -> list[tuple[float, float, list[StyledText]]]:
    """Each on one line or stacked, in two sizes of type, with its width and height."""
    return [
        (
            max(map(face.width, lines)) + 2 * PAD * ink.unit,
            face.height * len(lines),
            [(text, face, ink.theme.text) for text in lines],
        )
        for words in labels
        for face in (ink.small, ink.lettering[-2][1])
        for lines in ([" · ".join(words)], words)
    ]


@lru_cache(4096)
def _labels(crane: str, operator: str, trucks: int, operator_first: bool) -> tuple[BarLabel, ...]:
    """Longest first. The crane's name is dropped first, since the colour also tells it."""
    short = tr("{count} tr").format(count=trucks) if trucks else ""
    full = tr("{count} trucks").format(count=trucks) if trucks > 1 else short
    asked = operator if operator_first else ""
    # In black and white, a short bar can be told only by its crane's number.
    number = "" if trucks else "".join(re.findall(r"\d+$", crane))
    every = [(crane, operator, full), (crane, operator, short), (asked, short)]
    every += [(asked,), (short,), (crane,), (number,)]
    return tuple(dict.fromkeys(tuple(filter(None, words)) for words in every if any(words)))


def paint_breakdowns(canvas: Canvas, content: ChartContent, picture: Picture) -> None:
    """They are faint if no crane work is shown, since a ship's label may lie over them."""
    frame = canvas.frame
    for _, area in picture.breakdowns:
        if area.meets(frame.seen):
            symbols.down(canvas, bar(frame, area) & frame.plot, faint=not content.shows_work)


def label_breakdowns(canvas: Canvas, picture: Picture) -> None:
    frame, ink = canvas.frame, canvas.ink
    for name, area in picture.breakdowns:
        texts = (tr("{crane} down").format(crane=name), name)
        choices = ([(t, face, ink.theme.bad)] for t in texts for face in (ink.small, ink.tiny))
        room = (bar(frame, area) & frame.plot).adjusted(1, 0, -1, 0)
        canvas.label(room, choices, plate=ink.theme.surface)
