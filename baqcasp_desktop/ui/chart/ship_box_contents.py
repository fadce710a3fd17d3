"""What a ship's box holds: its label, its hull, its gang profile and its signs."""

from itertools import groupby

from PySide6.QtCore import QRectF

from baqcasp_desktop.terminal.grid.hulls import WORK_PLACE_M
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart import crane_work, labels_beside, ship_labels, symbols
from baqcasp_desktop.ui.chart.canvas import PAD, Canvas, StyledText, faded
from baqcasp_desktop.ui.chart.colours import Swatch
from baqcasp_desktop.ui.chart.content import ChartContent
from baqcasp_desktop.ui.chart.picture import Picture
from baqcasp_desktop.ui.chart.ship import Ship
from baqcasp_desktop.ui.chart.ship_boxes import box, swatch_of
from baqcasp_desktop.ui.chart.ship_wording import Words, words_of

_BEAMS = ((120, 11), (84, 8), (56, 5), (26, 2), (0, 0))
"""The hull's width in a box that is at least so long, both in `Ink.unit`."""
MOST_LABELLED = 200
"""With more ships in view the boxes are too thin, and fitting labels would take seconds."""


def paint(canvas: Canvas, content: ChartContent, picture: Picture, ships: list[Ship]) -> None:
    """The label comes first. The hull, the gang profile and the signs take the room it leaves."""
    frame, unit, cramped = canvas.frame, canvas.ink.unit, []
    if len(ships) > MOST_LABELLED and not canvas.ink.paper:
        for ship in filter(content.is_told, ships):
            _paint_signs(canvas, ship, box(canvas, ship) & frame.plot)
        return
    for ship in canvas.while_there_is_time(filter(content.is_told, ships)):
        room, swatch = box(canvas, ship) & frame.plot, swatch_of(canvas, content, ship)
        words = words_of(ship, "windows" in content.overlays, picture.outside)
        if content.works_on(ship):
            _label_over_work(canvas, words, room, swatch)
        else:
            if beam := _beam(canvas, room):
                _paint_hull(canvas, ship, room, beam, swatch)
                aside = beam + (2 if beam > 3 * unit else 1) * unit
                room = room.adjusted(
                    0 if frame.down else aside, aside if frame.down else unit, 0, 0
                )
            # A box of some height keeps the room for its profile before it is given notes.
            kept = 10 * unit if ship.moves and not frame.down and room.height() > 76 * unit else 0
            label = ship_labels.fitted(canvas.ink, words, *_steady(room.adjusted(0, 0, 0, -kept)))
            if kept and not (label and label.whole and not label.turned):
                label = ship_labels.fitted(canvas.ink, words, *_steady(room))
            _paint_profile(canvas, picture, ship, room, _write(canvas, label, room), swatch)
            if not (label and label.whole):
                cramped.append((ship, words))
        _paint_signs(canvas, ship, room)
    labels_beside.paint(canvas, content, cramped, ships)


def _steady(room: QRectF) -> tuple[int, int]:
    """The room's size, rounded down so that a label that was fitted can be used again."""
    wide, tall = (max(0, int(side + 0.01)) for side in (room.width(), room.height()))
    return wide - wide % (1 + wide // 64), tall - tall % (1 + tall // 64)


def _write(
    canvas: Canvas, label: ship_labels.Label | None, room: QRectF, plate: Swatch | None = None
) -> QRectF:
    """In the top left of the room. Returns the place that it takes."""
    rect = QRectF(room.x(), room.y(), *(label.size if label else (0, 0)))
    if label and canvas.reserve(rect):
        canvas.write(rect, label.pieces, faded(plate.fill, 0.9) if plate else None, label.turned)
    return rect


def _label_over_work(canvas: Canvas, words: Words, room: QRectF, swatch: Swatch) -> None:
    """The label goes above the first bar if it fits there. If not, only the name is written."""
    frame, ink = canvas.frame, canvas.ink
    room = room.adjusted(ink.unit, ink.unit, -ink.unit, -ink.unit)
    wide, tall = _steady(room)
    free = WORK_PLACE_M * frame.per_metre * crane_work.lane(frame)[0]
    label = None if frame.down else ship_labels.fitted(ink, words, wide, int(free))
    if not label or label.turned or label.pieces[0][2][0] != words.name:
        label = ship_labels.name_only(ink, words.name, wide, tall)
    _write(canvas, label, room, swatch)


def _beam(canvas: Canvas, room: QRectF) -> float:
    """The width of the drawn hull. It is narrow in a short stay, to leave room for the label."""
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
    symbols.hull(canvas, bow, stern, beam - ink.unit, bool(side))
    if side and beam > 7 * ink.unit:
        face = ink.tiny if beam > 9 * ink.unit else ink.lettering[-1][0]
        letter = (tr(side)[0], face, ink.theme.text)
        if high - low > 4 * face.height:
            _write_sign(canvas, frame.box(t - beam, t + beam, low, high) & frame.plot, letter)


def _write_sign(canvas: Canvas, room: QRectF, line: StyledText) -> None:
    """A letter or a figure in the middle of a room too tight for a label's padding."""
    rect = QRectF(0, 0, line[1].width(line[0]), line[1].height)
    rect.moveCenter(room.center())
    if room.contains(rect) and canvas.reserve(rect):
        canvas.write(rect, [(-PAD * canvas.ink.unit, 0, line)], None, False)


def _paint_profile(
    canvas: Canvas, picture: Picture, ship: Ship, room: QRectF, label: QRectF, swatch: Swatch
) -> None:
    """The gangs in each period, as steps that stand on the box's far side."""
    frame, ink, most = canvas.frame, canvas.ink, max(ship.visit.gangs)
    base, taken = (room.right(), label.right()) if frame.down else (room.bottom(), label.bottom())
    free = base - taken - 2 * ink.unit
    if not most or free < most * ink.unit:
        return
    # Figures over only a few of the steps would mislead.
    least = ink.tiny.height if frame.down else ink.tiny.width("0") + ink.unit
    roomy = picture.step * frame.per_hour >= least
    figures = ink.tiny.height if roomy and free >= ink.tiny.height + 2 * most * ink.unit else 0
    rise = min((free - figures) / most, (3 if roomy else 2) * ink.unit)
    first, last = (room.top(), room.bottom()) if frame.down else (room.left(), room.right())
    steps, counts, t = [], [], frame.t(ship.held.start)
    for count, periods in groupby(ship.visit.gangs):
        start, t = max(t, first), t + len(list(periods)) * picture.step * frame.per_hour
        if count and start < (end := min(t, last)):
            steps.append(frame.box(start, end, base - count * rise, base))
            counts.append(count)
    canvas.smooth(False)
    canvas.use(None, faded(swatch.edge, 0.45)).drawRects(steps)
    canvas.smooth(True)
    for step, count in zip(steps, counts, strict=True) if figures else ():
        above = (
            QRectF(step.left() - figures, step.top(), figures, step.height())
            if frame.down
            else QRectF(step.left(), step.top() - figures, step.width(), figures + 0.01)
        )
        _write_sign(canvas, above, (str(count), ink.lettering[-2][1], ink.note))


def _paint_signs(canvas: Canvas, ship: Ship, room: QRectF) -> None:
    """In the corners on the right that the label leaves free."""
    size = 12 * canvas.ink.unit
    signs = [*([symbols.overdue] if ship.overdue else []), *([symbols.pin] if ship.pin else [])]
    if not signs or min(room.width(), room.height()) < size + 2:
        return
    tops = (room.top() + 1, room.top() + 1 + size, room.bottom() - 2 * size, room.bottom() - size)
    corners = (QRectF(room.right() - size - 1, top, size, size) for top in tops)
    free = (corner for corner in corners if room.contains(corner) and canvas.reserve(corner))
    for sign, corner in zip(signs, free, strict=False):
        sign(canvas, corner)
