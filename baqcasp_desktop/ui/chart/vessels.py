"""The vessels: hulls, waiting lines, requested departures, pins, whiskers and names."""

from collections.abc import Iterator

from PySide6.QtCore import QRectF

from baqcasp_desktop.terminal import formats
from baqcasp_desktop.ui.chart import marks
from baqcasp_desktop.ui.chart.canvas import DOT, Canvas, Ink, Line, faded
from baqcasp_desktop.ui.chart.content import Content
from baqcasp_desktop.ui.chart.frame import to_hours, to_moment
from baqcasp_desktop.ui.chart.picture import Picture, Ship
from solver.wording import tr


def hull(canvas: Canvas, ship: Ship) -> QRectF:
    """A hair inside its place, so that neighbours stay apart."""
    gap = canvas.ink.unit
    rect = canvas.frame.rect(ship.area)
    return rect.adjusted(gap, gap, -gap, -gap) if min(rect.width(), rect.height()) > 4 else rect


def paint_hulls(canvas: Canvas, ships: list[Ship], chosen: Ship | None) -> None:
    ink = canvas.ink
    for ship in ships:
        canvas.painter.fillRect(hull(canvas, ship), ink.chosen if ship is chosen else ink.hull)


def paint_edges(canvas: Canvas, ships: list[Ship]) -> None:
    """The outlines, over the crane work. A pin thickens the sides that it holds."""
    frame, ink = canvas.frame, canvas.ink
    if ships:
        canvas.use(ink.pen(ink.hull_line)).drawRects([hull(canvas, ship) for ship in ships])
    inset = 2 * ink.unit
    for ship in ships:
        t0, t1 = frame.t(ship.area.start) + inset, frame.t(ship.area.end) - inset
        q0, q1 = frame.q(ship.area.low) + inset, frame.q(ship.area.high) - inset
        held = []
        if ship.pin and ship.pin.berth is not None:
            held.append(frame.line(t0, q0 - ink.unit, t0, q1 + ink.unit))
        if ship.pin and ship.pin.mark is not None:
            held += [frame.line(t0 - ink.unit, q, t1 + ink.unit, q) for q in (q0, q1)]
        canvas.lines(ink.pen(ink.theme.text, 2), held)
        if ship.late:
            since = max(t0, frame.t(ship.due))
            canvas.lines(ink.pen(ink.theme.bad, 3), [frame.line(since, q1, t1, q1)])
            canvas.lines(ink.pen(ink.theme.bad, 3), [frame.line(t1, q0, t1, q1 + ink.unit)])


def paint_times(canvas: Canvas, content: Content, picture: Picture) -> None:
    """What reaches beyond a hull: the wait, the requested departure and the risk."""
    frame, ink, theme, chosen = canvas.frame, canvas.ink, canvas.ink.theme, content.ship
    for ship in picture.ships:
        area, q = ship.area, frame.q(ship.lane)
        if ship.eta < area.start and area._replace(start=ship.eta).meets(frame.seen):
            line = frame.line(max(frame.t(ship.eta), frame.t0 - 9), q, frame.t(area.start), q)
            marks.waiting(
                canvas, line, *((theme.accent, 2) if ship is chosen else (theme.muted, 1))
            )
        if ship.due is not None:
            t, edge = frame.t(ship.due), frame.q(area.high) - 2 * ink.unit
            nearest = frame.t(min(max(ship.due, area.start), area.end))
            if min(t, nearest) < frame.t1 and max(t, nearest) > frame.t0:
                t = min(max(t, frame.t0 - 9), frame.t1 + 9)
                pen = ink.pen(theme.bad if ship.late else theme.good, 1, DOT)
                canvas.lines(pen, [frame.line(nearest, edge, t, edge)])
                marks.due(canvas, frame.point(t, edge), bool(ship.late))
        if content.whiskers and (moments := content.whiskers.get(ship.call)):
            median, worst = (frame.t(to_hours(moment)) for moment in moments)
            q = frame.q(area.low * 0.3 + area.high * 0.7)
            line = frame.line(min(frame.t(area.end), median), q, worst, q)
            marks.whisker(canvas, line, frame.point(median, q))


def label_ships(canvas: Canvas, ships: list[Ship], chosen: Ship | None) -> None:
    ink = canvas.ink
    for ship in ships:
        inset = (2 if ship.pin else 1) * ink.unit
        room = (hull(canvas, ship) & canvas.frame.plot).adjusted(inset, inset, -inset, -ink.unit)
        size = 11 * ink.unit
        if ship.pin and min(room.width(), room.height()) > size:
            corner = QRectF(room.right() - size - inset, room.top() + inset, size, size)
            marks.pin(canvas, corner)
            if room.width() > ink.name.width(ship.name) + 2 * size:
                room.setRight(corner.left())
            elif room.height() > 3 * size:
                room.setTop(corner.bottom() + inset)
        plate = faded(ink.chosen if ship is chosen else ink.hull, 0.9)
        upright = room.height() > room.width()
        for choices, turned in (
            (_wordings(ink, ship, room.height()), False),
            (_wordings(ink, ship, room.width()) if upright else (), True),
            (_short_names(ink, ship, max(room.width(), room.height())), upright),
        ):
            if canvas.label(room, choices, (0, 0), plate, turned):
                break


def _wordings(ink: Ink, ship: Ship, depth: float) -> Iterator[list[Line]]:
    """From the most to the least that is worth saying, in a hull `depth` deep."""
    text, area = ink.theme.text, ship.area
    facts = [
        tr("{moves} moves").format(moves=formats.number(round(ship.moves))),
        f"{to_moment(area.start):%H:%M}–{to_moment(area.end):%H:%M}",
    ]
    name: Line = (ship.name, ink.name, text)
    late: list[Line] = []
    if ship.late:
        late = [
            (tr("{hours} late").format(hours=formats.hours(ship.late)), ink.strong, ink.theme.bad)
        ]
    moves, times = ((fact, ink.small, text) for fact in facts)
    wordings = [
        [name, (" · ".join(facts), ink.small, text), *late],
        [name, moves, times, *late],
        [name, times, *late],
        [name, *late],
    ]
    # The name must leave most of the hull to the crane work.
    yield from (w for w in wordings if len(w) * ink.small.height < max(depth * 0.6, 0))
    yield [name]
    yield [(ship.name, ink.strong, text)]
    if len(words := ship.name.split()) > 1:
        cut = len(words) // 2
        yield [(" ".join(part), ink.strong, text) for part in (words[:cut], words[cut:])]


def _short_names(ink: Ink, ship: Ship, length: float) -> Iterator[list[Line]]:
    yield [(ship.name, ink.small, ink.theme.text)]
    yield [(ink.small.elided(ship.name, length - 5 * ink.unit), ink.small, ink.theme.text)]
