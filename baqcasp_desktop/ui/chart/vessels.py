"""The vessels: hulls, waiting lines, requested departures, pins, whiskers and names."""

from functools import lru_cache

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.ui.chart import crane_work, marks
from baqcasp_desktop.ui.chart.canvas import DOT, Canvas, Ink, Line, faded
from baqcasp_desktop.ui.chart.content import Content
from baqcasp_desktop.ui.chart.coordinates import to_hours, to_moment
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
        canvas.painter.fillRect(hull(canvas, ship), _fill(ink, ship, chosen))


def _fill(ink: Ink, ship: Ship, chosen: Ship | None) -> QColor:
    return ink.chosen if ship is chosen else ink.hull if ship.moves else ink.hull_without_work


def paint_edges(canvas: Canvas, ships: list[Ship]) -> None:
    """The outlines, over the crane work. A pin thickens the sides that it holds."""
    frame, ink = canvas.frame, canvas.ink
    for estimated in (False, True):
        if hulls := [hull(canvas, ship) for ship in ships if ship.estimated == estimated]:
            canvas.use(marks.hull_pen(ink, estimated)).drawRects(hulls)
    inset = 2 * ink.unit
    for ship in ships:
        if not (ship.pin or ship.late):
            continue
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
            if area.high <= frame.seen.high:
                edge = min(edge, frame.q1 - 5 * ink.unit)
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


def label_ships(canvas: Canvas, content: Content, picture: Picture, ships: list[Ship]) -> None:
    ink, chosen = canvas.ink, content.ship
    for ship in ships:
        inset = (2 if ship.pin else 1) * ink.unit
        room = (hull(canvas, ship) & canvas.frame.plot).adjusted(inset, inset, -inset, -ink.unit)
        size = 11 * ink.unit
        if ship.pin and min(room.width(), room.height()) > size:
            corner = QRectF(room.right() - size - inset, room.top() + inset, size, size)
            if room.width() > ink.name.width(ship.name) + 2 * size:
                room.setRight(corner.left())
            else:
                corner.moveBottom(room.bottom() - 2 * inset)
            marks.pin(canvas, corner)
            canvas.reserve(corner)
        plate = faded(_fill(ink, ship, chosen), 0.88)
        bay_m = picture.section_m if content.shows_work else 0
        fits = room.width() > ink.name.width(ship.name)
        if not (
            fits and _flow(canvas, _pieces(ink, ship), _rows(canvas, ship, room, bay_m), plate)
        ):
            _squeeze(canvas, ship.name, room, plate)


@lru_cache(1024)
def _pieces(ink: Ink, ship: Ship) -> tuple[Line, ...]:
    """Remembered, since every frame of a pan asks for them again."""
    text, area = ink.theme.text, ship.area
    late = tr("{hours} late").format(hours=formats.hours(ship.late))
    berth, depart = to_moment(area.start), to_moment(area.end)
    # The day is named only where the clock times alone would mislead.
    day = f"{depart:%a} " if area.end - area.start >= 24 else ""
    return (
        (ship.name, ink.name, text),
        *([(late, ink.strong, ink.theme.bad)] if ship.late else []),
        (ship.work, ink.small, text),
        *([(ship.length, ink.small, text)] if ship.length else []),
        (f"{berth:%H:%M}–{day}{depart:%H:%M}", ink.small, text),
    )


def _rows(canvas: Canvas, ship: Ship, room: QRectF, bay_m: float) -> list[QRectF]:
    """Where lines of text may go: between the bars of work if they fit there, hiding nothing."""
    frame, tall = canvas.frame, canvas.ink.name.height
    bay = bay_m * frame.per_metre
    if not frame.down and bay * crane_work.lane(frame)[0] >= tall - canvas.ink.unit:
        first = frame.q(ship.area.low) + room.top() - max(frame.q(ship.area.low), frame.q0)
        tops = [first + n * bay for n in range(round((ship.area.high - ship.area.low) / bay_m))]
    else:
        # Over the work, then, but most of that must stay in sight.
        depth = room.height() * (0.55 if bay else 1)
        tops = [room.top() + n * tall for n in range(max(1, int(depth / tall)))]
    inside = (top for top in tops if room.top() - 0.5 <= top <= room.bottom() - tall)
    return [QRectF(room.left(), top, room.width(), tall + 0.01) for top in inside]


def _flow(canvas: Canvas, pieces: tuple[Line, ...], rows: list[QRectF], plate: QColor) -> bool:
    """Fills the rows like words on a page. False if not even the first piece, the name, fits."""
    named = False
    for piece in pieces:
        for index, row in enumerate(rows[:2]):
            if canvas.label(row, [[piece]], (0, 1), plate):
                last = canvas.written[-1][0]
                gap = QRectF(last.right(), last.top(), 4 * canvas.ink.unit, last.height())
                canvas.painter.fillRect(gap & row, plate)
                row.setLeft(gap.right())
                rows, named = rows[index:], True
                break
        if not named:
            break
    return named


def _squeeze(canvas: Canvas, name: str, room: QRectF, plate: QColor) -> None:
    """A name that is too long for its hull: smaller, on two lines, turned, or else cut."""
    ink, colour = canvas.ink, canvas.ink.theme.text
    words = name.split()
    halves = [" ".join(words[: len(words) // 2]), " ".join(words[len(words) // 2 :])]
    for face in (ink.strong, ink.tiny):
        whole = [[(text, face, colour) for text in lines] for lines in ([name], halves)]
        if any(canvas.label(room, whole, (0, 0), plate, turned) for turned in (False, True)):
            return
    upright = room.height() > room.width()
    short = ink.tiny.elided(name, max(room.width(), room.height()) - 5 * ink.unit)
    canvas.label(room, [[(short, ink.tiny, colour)]], (0, 0), plate, upright)
