"""The ships: boxes, hulls, gang profiles, labels, and the marks of their times."""

from collections.abc import Iterator
from itertools import groupby

from PySide6.QtCore import QLineF, QRectF

from baqcasp_desktop.ui.chart import colours, crane_work, marks, ship_labels
from baqcasp_desktop.ui.chart.canvas import DOT, Canvas, faded
from baqcasp_desktop.ui.chart.colours import Swatch
from baqcasp_desktop.ui.chart.content import Content
from baqcasp_desktop.ui.chart.coordinates import to_hours
from baqcasp_desktop.ui.chart.picture import Picture
from baqcasp_desktop.ui.chart.ship import Ship
from solver.wording import tr

_BEAMS = ((120, 11), (80, 7), (50, 5), (26, 2), (0, 0))
"""The hull's width in a box that is at least so long, both in `Ink.unit`."""


def box(canvas: Canvas, ship: Ship) -> QRectF:
    """A hair inside its place, so that neighbours stay apart."""
    gap = canvas.ink.unit
    rect = canvas.frame.rect(ship.area)
    return rect.adjusted(gap, gap, -gap, -gap) if min(rect.width(), rect.height()) > 4 else rect


def _swatch(canvas: Canvas, content: Content, ship: Ship) -> Swatch:
    theme = canvas.ink.theme
    coloured = content.is_told(ship) and not content.works_on(ship)
    return content.colouring.of(theme, ship) if coloured else colours.plain(theme)


def paint_boxes(canvas: Canvas, content: Content, ships: list[Ship]) -> None:
    for ship in ships:
        canvas.painter.fillRect(box(canvas, ship), _swatch(canvas, content, ship).fill)


def paint_edges(canvas: Canvas, content: Content, ships: list[Ship]) -> None:
    """The outlines, over the crane work. A pin thickens the sides that it holds."""
    frame, ink = canvas.frame, canvas.ink
    inset = 1.5 * ink.unit
    for ship in ships:
        if not content.is_told(ship):
            canvas.use(ink.pen(ink.theme.line)).drawRect(box(canvas, ship))
            continue
        pen = marks.box_pen(ink, _swatch(canvas, content, ship).edge, ship.estimated)
        canvas.use(pen).drawRect(box(canvas, ship))
        if not (ship.pin or ship.late or ship.overdue):
            continue
        t0, t1 = frame.t(ship.area.start) + inset, frame.t(ship.area.end) - inset
        q0, q1 = frame.q(ship.area.low) + inset, frame.q(ship.area.high) - inset
        berthing, held = frame.line(t0, q0 - ink.unit, t0, q1 + ink.unit), []
        if ship.pin and ship.pin.berth is not None:
            held.append(berthing)
        if ship.pin and ship.pin.mark is not None:
            held += [frame.line(t0 - ink.unit, q, t1 + ink.unit, q) for q in (q0, q1)]
        if content.line is None:
            canvas.lines(ink.pen(ink.theme.text, 2), held)
        faults = [berthing] if ship.overdue else []
        if ship.late:
            faults.append(frame.line(max(t0, frame.t(ship.due)), q1, t1, q1))
            faults.append(frame.line(t1, q0 - ink.unit, t1, q1 + ink.unit))
        canvas.lines(ink.pen(ink.theme.bad, 2.5), faults)


def paint_times(canvas: Canvas, content: Content, picture: Picture, behind: bool) -> None:
    """What reaches beyond a box. Only the selected ship's lines run over other ships."""
    for ship in filter(content.is_told, picture.ships):
        chosen = ship is content.ship
        if behind != chosen:
            _paint_wait(canvas, ship, chosen)
        if ship.due is not None and behind != (chosen or ship.due <= ship.area.end):
            _paint_due(canvas, ship, ship.due)
        if not behind and content.whiskers and (moments := content.whiskers.get(ship.call)):
            frame, area = canvas.frame, ship.area
            median, worst = (frame.t(to_hours(moment)) for moment in moments)
            q = frame.q(area.low * 0.3 + area.high * 0.7)
            line = frame.line(min(frame.t(area.end), median), q, worst, q)
            marks.whisker(canvas, line, frame.point(median, q))


def _paint_wait(canvas: Canvas, ship: Ship, chosen: bool) -> None:
    frame, ink, q = canvas.frame, canvas.ink, canvas.frame.q(ship.lane)
    if not (ship.visit.wait_h and ship.area._replace(start=ship.eta).meets(frame.seen)):
        return
    first, last = max(frame.t(ship.eta), frame.t0 - 9), frame.t(ship.area.start)
    if last - first > 4 * ink.unit:
        colour, width = (ink.theme.accent, 2) if chosen else (ink.theme.muted, 1)
        marks.waiting(canvas, frame.line(first, q, last, q), colour, width)
    if ship.overdue:
        since = max(frame.t(ship.area.start - ship.overdue), first)
        canvas.lines(ink.pen(ink.theme.bad, 2), [frame.line(since, q, max(since, last), q)])


def _paint_due(canvas: Canvas, ship: Ship, due: float) -> None:
    frame, ink, area = canvas.frame, canvas.ink, ship.area
    t, edge = frame.t(due), frame.q(area.high) - 2 * ink.unit
    if area.high <= frame.seen.high:
        edge = min(edge, frame.q1 - 5 * ink.unit)
    nearest = frame.t(min(max(due, area.start), area.end))
    if min(t, nearest) < frame.t1 and max(t, nearest) > frame.t0:
        t = min(max(t, frame.t0 - 9), frame.t1 + 9)
        pen = ink.pen(ink.theme.bad if ship.late else ink.theme.good, 1, DOT)
        canvas.lines(pen, [frame.line(nearest, edge, t, edge)])
        marks.due(canvas, frame.point(t, edge), bool(ship.late))


def paint_particulars(
    canvas: Canvas, content: Content, picture: Picture, ships: list[Ship]
) -> None:
    """The label comes first. The hull, the gang profile and the signs take the room it leaves."""
    frame, unit, cramped = canvas.frame, canvas.ink.unit, []
    for ship in filter(content.is_told, ships):
        room, swatch = box(canvas, ship) & frame.plot, _swatch(canvas, content, ship)
        if content.works_on(ship):
            _label_over_work(canvas, picture, ship, room, swatch)
        else:
            if beam := _beam(canvas, room):
                _paint_hull(canvas, ship, room, beam, swatch)
                aside = beam + (2 if beam > 3 * unit else 1) * unit
                room = room.adjusted(
                    0 if frame.down else aside, aside if frame.down else unit, 0, 0
                )
            # Rounded down, so that the label stays the same from one frame of a pan to the next.
            wide, tall = int(room.width() + 0.01), int(room.height() + 0.01)
            label = ship_labels.fitted(canvas.ink, ship, wide, tall, "windows" in content.overlays)
            _paint_profile(canvas, picture, ship, room, _write(canvas, label, room), swatch)
            if not (label and label.whole):
                cramped.append(ship)
        _paint_signs(canvas, ship, room, pinned=bool(ship.pin) and content.line is None)
    _label_beside(canvas, content, cramped, ships)


def _label_beside(canvas: Canvas, content: Content, cramped: list[Ship], ships: list[Ship]) -> None:
    """A box that is too small for its figures has them next to it, where the quay is free."""
    ink, plot = canvas.ink, canvas.frame.plot
    boxes = [box(canvas, ship) for ship in ships] if cramped else []
    for ship in cramped:
        own = box(canvas, ship)
        if not plot.contains(own):
            continue
        reach = 140 * ink.unit
        near = [b for b in boxes if b.intersects(own.adjusted(-reach, -reach, reach, reach))]
        for label in ship_labels.beside(ink, ship):
            free = (
                (rect, tie)
                for rect, tie in _places_beside(own, *label.size, 4 * ink.unit)
                if plot.contains(rect) and not any(map(rect.intersects, near))
            )
            if found := next((each for each in free if canvas.reserve(each[0])), None):
                canvas.write(found[0], label.pieces, faded(ink.theme.surface, 0.85), False)
                canvas.lines(ink.pen(_swatch(canvas, content, ship).edge, 1.5), [found[1]])
                break


def _places_beside(
    own: QRectF, wide: float, tall: float, gap: float
) -> Iterator[tuple[QRectF, QLineF]]:
    """Each with the short line that ties it to the box."""
    for share in (0, 1, 0.5, 0.25, 0.75):
        y = own.top() + (own.height() - tall) * share
        tie = max(y, own.top()) + 1.5 * gap
        yield (
            QRectF(own.right() + gap, y, wide, tall),
            QLineF(own.right(), tie, own.right() + gap, tie),
        )
        yield (
            QRectF(own.left() - gap - wide, y, wide, tall),
            QLineF(own.left() - gap, tie, own.left(), tie),
        )
    middle = own.center().x()
    for share in (0, 1, 0.5):
        x = own.left() + (own.width() - wide) * share
        yield (
            QRectF(x, own.bottom() + gap, wide, tall),
            QLineF(middle, own.bottom(), middle, own.bottom() + gap),
        )
        yield (
            QRectF(x, own.top() - gap - tall, wide, tall),
            QLineF(middle, own.top() - gap, middle, own.top()),
        )


def _write(
    canvas: Canvas, label: ship_labels.Label | None, room: QRectF, plate: Swatch | None = None
) -> QRectF:
    """In the top left of the room. Returns the place that it takes."""
    rect = QRectF(room.x(), room.y(), *(label.size if label else (0, 0)))
    if label and canvas.reserve(rect):
        canvas.write(rect, label.pieces, faded(plate.fill, 0.9) if plate else None, label.turned)
    return rect


def _label_over_work(
    canvas: Canvas, picture: Picture, ship: Ship, room: QRectF, swatch: Swatch
) -> None:
    """Above the first bar if it fits there, hiding nothing. Or else the name alone, over them."""
    frame, ink = canvas.frame, canvas.ink
    room = room.adjusted(ink.unit, ink.unit, -ink.unit, -ink.unit)
    wide, tall = int(room.width()), int(room.height())
    free = picture.section_m * frame.per_metre * crane_work.lane(frame, picture.section_m)[0]
    label = None if frame.down else ship_labels.fitted(ink, ship, wide, int(free), False)
    if not label or label.turned or label.pieces[0][2][0] != ship.name:
        label = ship_labels.name_only(ink, ship, wide, tall)
    _write(canvas, label, room, swatch)


def _beam(canvas: Canvas, room: QRectF) -> float:
    """A mere line or none in a short stay, whose label needs all the room."""
    unit = canvas.ink.unit
    stay = room.height() if canvas.frame.down else room.width()
    return next(beam for least, beam in _BEAMS if stay >= least * unit) * unit


def _paint_hull(canvas: Canvas, ship: Ship, room: QRectF, beam: float, swatch: Swatch) -> None:
    frame, ink, side = canvas.frame, canvas.ink, ship.visit.side
    t = (room.top() if frame.down else room.left()) + beam / 2
    t += (2 if beam > 3 * ink.unit else 0.5) * ink.unit
    low, high = (frame.q(metres) for metres in ship.hull)
    inside = frame.q(ship.area.low) + 2 * ink.unit, frame.q(ship.area.high) - 2 * ink.unit
    ends = [frame.point(t, q) for q in (max(low, inside[0]), min(high, inside[1]))]
    stern, bow = ends if ship.visit.bow_m > ship.visit.stern_m else ends[::-1]
    # An estimated length is drawn hollow.
    canvas.use(ink.pen(swatch.edge, 0.8), None if ship.length else faded(swatch.edge, 0.35))
    marks.hull(canvas, bow, stern, beam - ink.unit, bool(side))
    if side and beam > 9 * ink.unit:
        letter = (tr(side)[0], ink.tiny, ink.theme.text)
        middle = (frame.box(t - beam, t + beam, low, high) & frame.plot).center()
        wide, tall = ink.tiny.width(letter[0]), ink.tiny.height
        rect = QRectF(middle.x() - wide / 2, middle.y() - tall / 2, wide, tall)
        if frame.plot.contains(rect) and high - low > 4 * tall:
            canvas.write(rect, [(-2 * ink.unit, 0, letter)], None, False)


def _paint_profile(
    canvas: Canvas, picture: Picture, ship: Ship, room: QRectF, label: QRectF, swatch: Swatch
) -> None:
    """The gangs in each period, as steps that stand on the box's far side."""
    frame, ink, most = canvas.frame, canvas.ink, max(ship.visit.gangs)
    base, taken = (room.right(), label.right()) if frame.down else (room.bottom(), label.bottom())
    free = base - taken - 2 * ink.unit
    if not most or free < most * ink.unit:
        return
    roomy = picture.step * frame.per_hour >= ink.tiny.width("00")
    figures = ink.tiny.height if roomy and free >= ink.tiny.height + 2 * most * ink.unit else 0
    rise = min((free - figures) / most, (3 if roomy else 2) * ink.unit)
    steps, counts, hours = [], [], ship.held.start
    for count, periods in groupby(ship.visit.gangs):
        start, hours = hours, hours + len(list(periods)) * picture.step
        if count:
            steps.append(
                frame.box(frame.t(start), frame.t(hours), base - count * rise, base) & room
            )
            counts.append(count)
    canvas.painter.save()
    canvas.painter.setRenderHint(canvas.painter.RenderHint.Antialiasing, False)
    canvas.use(None, faded(swatch.edge, 0.45)).drawRects(steps)
    canvas.painter.restore()
    for step, count in zip(steps, counts, strict=True) if figures else ():
        above = (
            QRectF(step.left() - figures, step.top(), figures, step.height())
            if frame.down
            else QRectF(step.left(), step.top() - figures, step.width(), figures + 0.01)
        )
        canvas.label(above, [[(str(count), ink.lettering[-2][1], ink.note)]])


def _paint_signs(canvas: Canvas, ship: Ship, room: QRectF, pinned: bool) -> None:
    """In the corners on the right that the label leaves free."""
    size = 12 * canvas.ink.unit
    signs = [*([marks.overdue] if ship.overdue else []), *([marks.pin] if pinned else [])]
    if not signs or min(room.width(), room.height()) < size + 2:
        return
    tops = (room.top() + 1, room.top() + 1 + size, room.bottom() - 2 * size, room.bottom() - size)
    corners = (QRectF(room.right() - size - 1, top, size, size) for top in tops)
    free = (corner for corner in corners if room.contains(corner) and canvas.reserve(corner))
    for sign, corner in zip(signs, free, strict=False):
        sign(canvas, corner)
