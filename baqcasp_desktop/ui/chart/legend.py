"""The key to the chart. It lists only what the chart shows."""

from collections.abc import Iterator

from PySide6.QtCore import QLineF, QRectF

from baqcasp_desktop.ui.chart import marks
from baqcasp_desktop.ui.chart.canvas import Canvas, Ink, faded
from baqcasp_desktop.ui.chart.content import Content
from solver.wording import tr

Entry = tuple[str | int, str]
"""A sign's name or a colour of the series, and what it stands for."""


def _entries(content: Content, each_crane: bool) -> Iterator[Entry]:
    picture, overlays = content.picture, content.overlays
    if picture:
        ships, work = picture.ships, picture.schedule.plan.work
        if work and "weakest" in overlays:
            yield from enumerate((tr("Crane-bound"), tr("Operator-bound"), tr("Truck-bound")))
        elif work and "cranes" in overlays and each_crane:
            yield from enumerate(crane.name for crane in picture.problem.cranes)
        elif work and "cranes" in overlays:
            yield "cranes", tr("Work, by crane")
        for shown, sign, text in (
            (not all(s.moves for s in ships), "no work", tr("No crane work")),
            (any(s.estimated for s in ships), "estimated", tr("Estimated (≈)")),
            (picture.assumed_crew and work, "", tr("Standard crew assumed")),
            (any(s.eta < s.area.start for s in ships), "waiting", tr("Waiting from ETA")),
            (any(s.due is not None for s in ships), "due", tr("Requested departure")),
            (any(s.late for s in ships), "late", tr("Late")),
            (picture.schedule.inputs.pins, "pin", tr("Pinned")),
            (picture.now is not None, "past", tr("Frozen")),
            (content.outlines, "outline", tr("Other plan")),
            (content.outlined and not content.outlines, "outline", tr("As published")),
            (content.whiskers, "whisker", tr("Departure: median, 90%")),
            ("downtime" in overlays and picture.breakdowns, "down", tr("Crane down")),
            (content.strips, "gauge", tr("In use, of available")),
        ):
            if shown:
                yield sign, text
    if "downtime" in overlays and content.quay.closures:
        yield "closed", tr("Closed")
    if "downtime" in overlays and content.quay.tides:
        yield "tide", tr("Tide window")
    if content.quay.shifts:
        yield "shift", tr("Shifts")


def layout(content: Content, ink: Ink, width: float, rows: int) -> list[tuple[Entry, QRectF]]:
    """Each entry's place. The cranes share one entry if they would need more than `rows` rows."""
    tall = _row_height(ink)
    for each_crane in (True, False):
        placed, x, row = [], 0.0, 0
        for entry in _entries(content, each_crane):
            size = _sign_width(ink, entry) + ink.small.width(entry[1]) + 14 * ink.unit
            if x and x + size > width:
                x, row = 0.0, row + 1
            placed.append((entry, QRectF(x, row * tall, size, tall)))
            x += size
        if row < rows:
            break
    return placed


def height(placed: list[tuple[Entry, QRectF]], ink: Ink) -> float:
    """One row at least, so that the chart does not shift when the first entry appears."""
    return placed[-1][1].bottom() if placed else _row_height(ink)


def _row_height(ink: Ink) -> float:
    return ink.small.height + 4 * ink.unit


def _sign_width(ink: Ink, entry: Entry) -> float:
    if entry[0] == "":
        return 0.0
    return (
        11 if isinstance(entry[0], int) or entry[0] in ("due", "late", "pin") else 20
    ) * ink.unit


def paint_legend(canvas: Canvas, placed: list[tuple[Entry, QRectF]]) -> None:
    ink = canvas.ink
    for entry, room in placed:
        wide, tall = _sign_width(ink, entry), 10 * ink.unit
        _paint_sign(canvas, entry[0], QRectF(room.x(), room.center().y() - tall / 2, wide, tall))
        text = [(entry[1], ink.small, ink.theme.muted)]
        canvas.label(room.adjusted(wide + 2 * ink.unit, 0, 0, 0), [text], (0, 0.5))


def _paint_sign(canvas: Canvas, sign: str | int, rect: QRectF) -> None:
    ink, theme, middle = canvas.ink, canvas.ink.theme, rect.center().y()
    line = QLineF(rect.left() + 3 * ink.unit, middle, rect.right(), middle)
    half = rect.adjusted(0, rect.height() / 2, 0, 0)
    match sign:
        case int():
            colour = sign % len(ink.series)
            canvas.use(ink.pen(ink.series[colour]), ink.fills[colour]).drawRect(rect)
        case "cranes":
            third = rect.width() / 3
            for n in range(3):
                _paint_sign(canvas, n, QRectF(rect.x() + n * third, rect.y(), third, rect.height()))
        case "no work":
            canvas.use(marks.hull_pen(ink, False), ink.hull_without_work).drawRect(rect)
        case "estimated":
            canvas.use(marks.hull_pen(ink, True), ink.hull).drawRect(rect)
        case "waiting":
            marks.waiting(canvas, line, theme.muted)
        case "due" | "late":
            marks.due(canvas, rect.center(), sign == "late")
        case "whisker":
            marks.whisker(canvas, line, rect.center())
        case "past":
            canvas.painter.fillRect(rect, faded(theme.muted, 0.3))
            canvas.lines(ink.pen(theme.text, 2), [QLineF(rect.topRight(), rect.bottomRight())])
        case "gauge":
            canvas.painter.fillRect(half, ink.gauge)
            canvas.lines(ink.pen(theme.muted), [QLineF(rect.topLeft(), rect.topRight())])
        case "tide":
            canvas.painter.fillRect(half.translated(0, -rect.height() / 4), ink.tide)
        case "shift":
            canvas.painter.fillRect(
                rect.adjusted(0, 0, -rect.width() / 2, 0), faded(theme.muted, 0.2)
            )
            canvas.use(ink.pen(theme.line)).drawRect(rect)
        case "pin" | "outline" | "down" | "closed":
            getattr(marks, sign)(canvas, rect)
