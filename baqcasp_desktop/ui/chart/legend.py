"""The key to the chart. It lists only what the chart shows."""

from collections.abc import Iterator

from PySide6.QtCore import QLineF, QRectF

from baqcasp_desktop.files.export.stops import stop_title
from baqcasp_desktop.terminal.plans.firm_hours import firm_periods
from baqcasp_desktop.terminal.tables.columns import CHANNEL
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart import colours, symbols
from baqcasp_desktop.ui.chart.canvas import Canvas, Ink, faded
from baqcasp_desktop.ui.chart.colours import Swatch
from baqcasp_desktop.ui.chart.content import ChartContent
from baqcasp_desktop.ui.chart.picture import Picture
from baqcasp_desktop.ui.theme import Theme

LegendEntry = tuple[str | Swatch | tuple[Swatch, ...], str]
"""A sign's name, a colour or a sample of several, and what it stands for."""


def _colours(
    content: ChartContent, picture: Picture, theme: Theme, each: bool
) -> list[LegendEntry]:
    """One entry stands for them all, unless there is room for `each`."""
    if not content.shows_work:
        key = content.colouring.key(theme)
        together = {"service": tr("By service"), "line": tr("By line")}.get(content.colouring.by)
    elif not picture.schedule.plan.work:
        return []
    elif "weakest" in content.overlays:
        links = (tr("Limited by the crane"), tr("By the operator"), tr("By the trucks"))
        key, together = [(colours.link(theme, n), text) for n, text in enumerate(links)], None
    else:
        cranes = enumerate(picture.schedule.resources.cranes)
        key = [(colours.crane(theme, n), crane) for n, crane in cranes]
        together = tr("Work, by crane")
    return [*key] if each or not together else [(tuple(c for c, _ in key[:3]), together)]


def _entries(content: ChartContent, ink: Ink, each_colour: bool) -> Iterator[LegendEntry]:
    picture, overlays, theme, paper = content.picture, content.overlays, ink.theme, ink.paper
    if picture:
        ships = list(filter(content.is_told, picture.ships))
        worked = any(ship.visit.gang_steps for ship in ships)
        gangs = tr("Gangs at work") if picture.outside else tr("Gangs (G), moves (mv)")
        yield from _colours(content, picture, theme, each_colour)
        for shown, sign, text in (
            (len(ships) < len(picture.ships), colours.plain(theme), tr("Other lines")),
            (worked and not content.shows_work, "gangs", gangs),
            (any(s.estimated for s in ships), "estimated", tr("Estimated (≈)")),
            (
                picture.assumed_crew and worked and not picture.outside,
                "",
                tr("Standard crew assumed"),
            ),
            (any(s.visit.wait_h for s in ships), "waiting", tr("ETA")),
            (any(s.overdue for s in ships), "overdue", tr("Berths late")),
            (any(s.due is not None for s in ships), "due", tr("Promised departure")),
            (any(s.late for s in ships), "late", tr("Missed")),
            (any(s.after_cargo for s in ships), "after_cargo", tr("After cargo")),
            (any(s.pin for s in ships) or picture.crane_pins, "pin", tr("Pinned")),
            (picture.frozen is not None, "past", tr("Frozen")),
            (not paper and firm_periods(picture.schedule), "firm", tr("Firm hours")),
            (content.outlines, "outline", tr("Other plan")),
            (content.outlined and not content.outlines, "outline", tr("As published")),
            ("windows" in overlays and content.quay.windows, "window", tr("Service window")),
            (content.whiskers, "whisker", tr("Departure: median, 90%")),
            ("downtime" in overlays and picture.breakdowns, "down", tr("Crane down")),
            (overlays & {"operators", "trucks"}, "gauge", tr("In use, of available")),
        ):
            if shown:
                yield sign, text
    for general in dict.fromkeys(stop.general for stop in content.quay.general_stops):
        yield "channel" if general == CHANNEL else "stopped", stop_title(general)
    if "downtime" in overlays and content.quay.closures:
        yield "closed", tr("Closed")
    # Whatever is selected, so that picking a ship does not add a row and shift the chart.
    if "downtime" in overlays and (content.quay.tides or (content.quay.tide_curve and not paper)):
        yield "tide", tr("Tide window")
    if content.shows_work and picture:
        yield "shift", tr("Shifts")


def layout(
    content: ChartContent, ink: Ink, width: float, rows: int
) -> list[tuple[LegendEntry, QRectF]]:
    """Each entry's place. The colours share one entry if they would need more than `rows` rows."""
    tall = _row_height(ink)
    for each_colour in (True, False):
        placed, x, row = [], 0.0, 0
        for entry in _entries(content, ink, each_colour):
            size = _sign_width(ink, entry) + ink.small.width(entry[1]) + 14 * ink.unit
            if x and x + size > width:
                x, row = 0.0, row + 1
            placed.append((entry, QRectF(x, row * tall, size, tall)))
            x += size
        if row < rows:
            break
    return placed


def height(placed: list[tuple[LegendEntry, QRectF]], ink: Ink) -> float:
    """One row at least, so that the chart does not shift when the first entry appears."""
    return placed[-1][1].bottom() if placed else _row_height(ink)


def _row_height(ink: Ink) -> float:
    return ink.small.height + 4 * ink.unit


def _sign_width(ink: Ink, entry: LegendEntry) -> float:
    if entry[0] == "":
        return 0.0
    return (
        11 if isinstance(entry[0], Swatch) or entry[0] in ("due", "late", "pin", "overdue") else 20
    ) * ink.unit


def paint_legend(canvas: Canvas, placed: list[tuple[LegendEntry, QRectF]]) -> None:
    ink = canvas.ink
    for entry, room in placed:
        wide, tall = _sign_width(ink, entry), 10 * ink.unit
        _paint_sign(canvas, entry[0], QRectF(room.x(), room.center().y() - tall / 2, wide, tall))
        text = [(entry[1], ink.small, ink.theme.muted)]
        canvas.label(room.adjusted(wide + 2 * ink.unit, 0, 0, 0), [text], (0, 0.5))


def _paint_sign(canvas: Canvas, sign: str | Swatch | tuple[Swatch, ...], rect: QRectF) -> None:
    ink, theme, middle = canvas.ink, canvas.ink.theme, rect.center().y()
    line = QLineF(rect.left() + 3 * ink.unit, middle, rect.right(), middle)
    half = rect.adjusted(0, rect.height() / 2, 0, 0)
    match sign:
        case Swatch(fill, edge):
            canvas.use(ink.pen(edge), fill).drawRect(rect)
        case [*several]:
            part = rect.width() / len(several)
            for n, each in enumerate(several):
                _paint_sign(
                    canvas, each, QRectF(rect.x() + n * part, rect.y(), part, rect.height())
                )
        case "gangs":
            third = rect.width() / 3
            for n, share in enumerate((0.6, 0.9, 0.35)):
                step = QRectF(rect.x() + n * third, rect.bottom(), third, -share * rect.height())
                canvas.painter.fillRect(step.normalized(), faded(theme.muted, 0.6))
        case "estimated":
            canvas.use(symbols.box_pen(ink, theme.muted, True)).drawRect(rect)
        case "window":
            symbols.window(canvas, rect, colours.plain(theme).edge)
        case "waiting":
            symbols.waiting(canvas, line, theme.muted)
        case "due" | "late":
            symbols.due(canvas, rect.center(), sign == "late")
        case "stopped" | "channel":
            symbols.stopped(canvas, rect, sign == "channel")
        case "whisker":
            symbols.whisker(canvas, line, rect.center())
        case "past":
            canvas.painter.fillRect(rect, faded(theme.muted, 0.3))
            canvas.lines(ink.pen(theme.text, 2), [QLineF(rect.topRight(), rect.bottomRight())])
        case "gauge":
            canvas.painter.fillRect(half, ink.gauge)
            canvas.lines(ink.pen(theme.muted), [QLineF(rect.topLeft(), rect.topRight())])
        case "firm":
            canvas.lines(ink.pen(theme.good, 3), [line])
        case "tide":
            canvas.painter.fillRect(half.translated(0, -rect.height() / 4), ink.tide)
        case "shift":
            canvas.painter.fillRect(
                rect.adjusted(0, 0, -rect.width() / 2, 0), faded(theme.muted, 0.2)
            )
            canvas.use(ink.pen(theme.line)).drawRect(rect)
        case "pin" | "overdue" | "outline" | "down" | "closed" | "after_cargo":
            getattr(symbols, sign)(canvas, rect)
