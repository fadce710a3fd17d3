"""The overlays of crane work: tracks on the rail, blocks, and cranes that are down."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF

from baqcasp_desktop.terminal.plans.checked_plan import Block
from baqcasp_desktop.ui.chart import marks
from baqcasp_desktop.ui.chart.canvas import Canvas, faded
from baqcasp_desktop.ui.chart.content import Content
from baqcasp_desktop.ui.chart.coordinates import Area, Frame
from baqcasp_desktop.ui.chart.picture import Floats, Picture
from solver.wording import tr


def lane(frame: Frame) -> tuple[float, float]:
    """The part of a section that a bar takes. Across, the rest is left for the vessel's name."""
    return (0.14, 0.86) if frame.down else (0.44, 0.92)


def bar(frame: Frame, area: Area) -> QRectF:
    """The bar for work on one section."""
    near, far = lane(frame)
    size = area.high - area.low
    return frame.rect(area._replace(low=area.low + near * size, high=area.low + far * size))


def _is_close(canvas: Canvas, picture: Picture) -> bool:
    """From afar, tracks and outlines would be a thicket in front of the vessels."""
    return canvas.frame.per_hour * picture.step > 11 * canvas.ink.unit


def paint_tracks(canvas: Canvas, picture: Picture, chosen: str | None) -> None:
    frame, ink = canvas.frame, canvas.ink
    offset = picture.section_m * sum(lane(frame)) / 2
    close = _is_close(canvas, picture)
    for crane, (edges, places) in enumerate(picture.tracks):
        picked = picture.problem.cranes[crane].name == chosen
        if not (close or picked):
            continue
        first, last = np.searchsorted(edges, frame.seen[:2]).tolist()
        first = max(first - 1, 0)
        ts = frame.t(edges[first : last + 1]).clip(frame.t0 - 9, frame.t1 + 9)
        points = frame.points(ts.repeat(2)[1:-1], frame.q(places[first:last] + offset).repeat(2))
        colour = ink.series[crane % len(ink.series)]
        if points:
            pen = ink.pen(colour, 2) if picked else ink.pen(faded(colour, 0.5))
            canvas.use(pen).drawPolyline(points)


def _visible(content: Content, picture: Picture, seen: Area) -> tuple[NDArray[np.int64], Floats]:
    """The blocks in view, and the hour at which each ends.

    Where nothing shown tells them apart, a crane's successive blocks on a bay count as one. Those
    of the selected vessel stay apart, to be picked.
    """
    start, end, low, crane, _, vessel = picture.block_table.T
    joined = np.zeros(len(start), np.bool_)
    marks_operator = content.selection.operator and not content.selection.moment
    if content.overlays <= {"cranes", "downtime"} and not marks_operator:
        joined[1:] = start[1:] == end[:-1]
        for same in (low, crane, vessel):
            joined[1:] &= same[1:] == same[:-1]
        joined &= vessel != (content.ship.index if content.ship else -1)
    first, end = np.flatnonzero(~joined), end[~np.roll(joined, -1)]
    start, low = start[first], low[first]
    on_quay = (low < seen.high) & (low + picture.section_m > seen.low)
    shown = on_quay & (start < seen.end) & (end > seen.start)
    return first[shown], end[shown]


def paint_blocks(canvas: Canvas, content: Content, picture: Picture) -> list[tuple[int, QRectF]]:
    """Returns the blocks whose bars have room for a label, to be written after the vessels'."""
    frame, ink = canvas.frame, canvas.ink
    shown, end = _visible(content, picture, frame.seen)
    t0, t1, low = (
        frame.t(picture.block_table[shown, 0]),
        frame.t(end),
        picture.block_table[shown, 2],
    )
    q0, q1 = (frame.q(low + share * picture.section_m) for share in lane(frame))
    bars = frame.boxes(t0, t1, q0, q1)
    if "weakest" in content.overlays:
        colours = picture.weakest[shown]
    elif "cranes" in content.overlays:
        colours = picture.block_table[shown, 3] % len(ink.series)
    else:
        colours = np.full(len(shown), len(ink.series) - 1)
    close = _is_close(canvas, picture) or ink.paper
    for colour in np.unique(colours).astype(int).tolist():
        batch = [bars[i] for i in np.flatnonzero(colours == colour).tolist()]
        canvas.use(ink.pen(ink.series[colour]) if close else None, ink.fills[colour])
        canvas.painter.drawRects(batch)
    operator = picture.schedule.grid.operator_index.get(content.selection.operator or "")
    if operator is not None and not content.selection.moment:
        theirs = np.flatnonzero(picture.block_table[shown, 4] == operator).tolist()
        for index in theirs:
            canvas.use(ink.pen(ink.theme.accent, 2)).drawRect(bars[index])
    for area in picture.crane_pins:
        if area.meets(frame.seen):
            rect = bar(frame, area)
            canvas.use(ink.pen(ink.theme.text, 1.5)).drawRect(rect)
            size = 10 * ink.unit
            marks.pin(canvas, QRectF(rect.right() - size / 2, rect.top() - size * 0.8, size, size))
    wide, tall = (q1 - q0, t1 - t0) if frame.down else (t1 - t0, q1 - q0)
    least = ink.small.width("0" if ink.paper else "000")
    roomy = np.flatnonzero((wide >= least) & (tall >= ink.small.height))
    return [(int(shown[index]), bars[index]) for index in roomy.tolist()]


def label_blocks(
    canvas: Canvas, content: Content, picture: Picture, bars: list[tuple[int, QRectF]]
) -> None:
    """Says as much of crane, operator and trucks as each bar has room for."""
    face, colour = canvas.ink.small, canvas.ink.theme.text
    for index, rect in bars:
        choices = (
            [(text, face, colour) for text in lines]
            for words in _wordings(
                content, picture, picture.schedule.blocks[index], canvas.ink.paper
            )
            for lines in ([" · ".join(words)], words)
        )
        canvas.label(rect & canvas.frame.plot, choices)


def _wordings(content: Content, picture: Picture, block: Block, paper: bool) -> Iterator[list[str]]:
    """Longest first. The crane's name is the first to go, since the colour tells it too."""
    problem, overlays = picture.problem, content.overlays
    crane = [problem.cranes[block.crane].name] if overlays & {"cranes", "weakest"} else []
    who = [problem.operators[block.operator].name] if "operators" in overlays else []
    trucks = [tr("{count} tr").format(count=block.trucks)] if "trucks" in overlays else []
    if trucks and block.trucks > 1:
        yield [*crane, *who, tr("{count} trucks").format(count=block.trucks)]
    yield from filter(None, (crane + who + trucks, who + trucks, who, trucks, crane))
    # Printed in black and white, a short bar can be told only by its crane's number.
    if paper and crane and not trucks and (number := re.search(r"\d+$", crane[0])):
        yield [number[0]]


def paint_breakdowns(canvas: Canvas, picture: Picture) -> None:
    frame = canvas.frame
    for _, area in picture.breakdowns:
        if area.meets(frame.seen):
            marks.down(canvas, bar(frame, area) & frame.plot)


def label_breakdowns(canvas: Canvas, picture: Picture) -> None:
    frame, ink = canvas.frame, canvas.ink
    for name, area in picture.breakdowns:
        texts = (tr("{crane} down").format(crane=name), name)
        choices = ([(text, ink.small, ink.theme.bad)] for text in texts)
        room = (bar(frame, area) & frame.plot).adjusted(1, 0, -1, 0)
        canvas.label(room, choices, plate=ink.theme.surface)
