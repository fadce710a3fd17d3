"""The whole chart, layer by layer from the back."""

from itertools import product

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor

from baqcasp_desktop.files.export.stops import stop_title
from baqcasp_desktop.terminal.plans.firm_hours import firm_periods
from baqcasp_desktop.terminal.tables.columns import CHANNEL
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart import (
    axes,
    crane_work,
    service_windows,
    ship_box_contents,
    ship_boxes,
    symbols,
)
from baqcasp_desktop.ui.chart.backdrop import Backdrop
from baqcasp_desktop.ui.chart.canvas import DASH, Canvas, faded
from baqcasp_desktop.ui.chart.content import ChartContent
from baqcasp_desktop.ui.chart.picture import Picture
from baqcasp_desktop.ui.document import Selection

MOST_OUTLINES = 8
"""More outlines of another plan would hide this one, so they are drawn faint and unnamed."""


def paint(canvas: Canvas, content: ChartContent, whole: QRectF) -> None:
    painter, frame = canvas.painter, canvas.frame
    painter.save()
    painter.setClipRect(frame.plot, Qt.ClipOperation.IntersectClip)
    canvas.smooth(False)
    axes.paint_grid(canvas, content)
    if "downtime" in content.overlays:
        _paint_closures(canvas, content)
    axes.paint_gaps(canvas, content.quay)
    if content.picture:
        _paint_plan(canvas, content, content.picture)
    else:
        _paint_general_stops(canvas, content)
        _label_general_stops(canvas, content)
        _paint_now(canvas, content.now)
        _paint_hint(canvas, content.hint)
    painter.restore()
    painter.save()
    canvas.smooth(False)
    picture = content.picture
    if "downtime" in content.overlays:
        _paint_tide_band(canvas, content)
    for hours, text, plate in (
        (content.now, tr("Now"), canvas.ink.theme.now),
        (picture.frozen if picture else None, tr("Frozen"), canvas.ink.theme.text),
    ):
        if hours is not None and frame.seen.start <= hours <= frame.seen.end:
            _label_on_axis(canvas, frame.t(hours), text, plate)
    if (hours := _outlook(content)) is not None and hours < frame.seen.end:
        text = tr("Outlook") if frame.down else tr("Only an outlook from here")
        _label_on_axis(canvas, max(frame.t(hours), frame.t0), text, canvas.ink.theme.muted, 0)
    if picture and not canvas.ink.paper:
        _paint_firm_hours(canvas, picture)
        _label_unseen(canvas, picture)
    axes.paint_axes(canvas, content, whole)
    painter.restore()


def _paint_closures(canvas: Canvas, content: ChartContent) -> None:
    """Closed berths, and the tide windows of the selected ship."""
    frame = canvas.frame
    for window in content.tide_windows or ():
        if window.meets(frame.seen):
            canvas.painter.fillRect(frame.rect(window) & frame.plot, faded(canvas.ink.tide, 0.2))
    for _, area in content.quay.closures:
        if area.meets(frame.seen):
            symbols.closed(canvas, frame.rect(area) & frame.plot)


def _paint_tide_band(canvas: Canvas, content: ChartContent) -> None:
    frame, ink, own = canvas.frame, canvas.ink, content.tide_windows
    for tide in content.quay.tides if own is None else own:
        if tide.meets(frame.seen):
            t0, t1 = max(frame.t(tide.start), frame.t0), min(frame.t(tide.end), frame.t1)
            canvas.painter.fillRect(frame.box(t0, t1, frame.q0 - 4 * ink.unit, frame.q0), ink.tide)


def _paint_plan(canvas: Canvas, content: ChartContent, picture: Picture) -> None:
    frame, ink, chosen = canvas.frame, canvas.ink, content.ship
    downtime = "downtime" in content.overlays
    ships = [ship for ship in picture.ships if ship.area.meets(frame.seen)]
    windows = picture.service_windows if "windows" in content.overlays else []
    service_windows.paint(canvas, content, windows)
    canvas.smooth(True)
    ship_boxes.paint_times(canvas, content, picture, behind=True)
    canvas.smooth(False)
    ship_boxes.paint_boxes(canvas, content, ships)
    crane_work.paint_tracks(canvas, content, picture)
    # On a ship with a crane split, the cranes stand at its bays and not where the tracks say.
    split = [ship for ship in ships if picture.schedule.split_of(ship.index)]
    ship_boxes.paint_boxes(canvas, content, split)
    some_work = content.shows_work or content.selection != Selection()
    bars = crane_work.paint_blocks(canvas, content, picture) if some_work else []
    if downtime:
        crane_work.paint_breakdowns(canvas, content, picture)
    ship_boxes.paint_edges(canvas, content, ships)
    _paint_general_stops(canvas, content)
    _paint_outlook(canvas, content)
    if picture.frozen is not None:
        _paint_past(canvas, picture.frozen)
    _paint_now(canvas, content.now)
    canvas.smooth(True)
    ship_boxes.paint_times(canvas, content, picture, behind=False)
    ship_box_contents.paint(canvas, content, picture, ships)
    _paint_offers(canvas, content)
    _label_general_stops(canvas, content)
    _paint_outlines(canvas, content, picture)
    if downtime:
        crane_work.label_breakdowns(canvas, picture)
        _label_closures(canvas, content.quay)
    crane_work.label_blocks(canvas, content, picture, bars)
    service_windows.label(canvas, content, windows, ships)
    canvas.smooth(False)
    if chosen:
        service_windows.single_out(canvas, content, windows, chosen)
        # On a dark ground the accent is too like the ships' own edges.
        pen = ink.pen(ink.theme.text if ink.theme.dark else ink.theme.accent, 2.5)
        canvas.use(pen).drawRect(frame.rect(chosen.area))
    if block := content.block:
        rect = crane_work.bar(frame, picture.block_area(block)).adjusted(-1, -1, 1, 1)
        canvas.use(ink.pen(ink.theme.accent, 3)).drawRect(rect)
    if content.stale:
        canvas.painter.fillRect(frame.plot, faded(ink.theme.surface, 0.38))
        canvas.hatch(frame.plot, faded(ink.theme.warning, 0.22), 22)


def _paint_outlines(canvas: Canvas, content: ChartContent, picture: Picture) -> None:
    """Only where the other plan differs. A selected vessel's outline stands out from the rest."""
    frame, ink, chosen = canvas.frame, canvas.ink, content.ship
    pairs = ((before, picture.ship(before.call)) for before in content.outlined)
    changed = [(before, ship) for before, ship in pairs if not (ship and ship.area == before.area)]
    singled_out = chosen is not None and any(ship is chosen for _, ship in changed)
    crowded = content.outlines is not None and len(changed) > MOST_OUTLINES
    for before, ship in changed:
        rect, faint = frame.rect(before.area), ship is not chosen if singled_out else crowded
        over_itself = ship is not None and ship.area.holds(*frame.place(rect.center()))
        if ship and singled_out and not (faint or over_itself):
            way = QLineF(rect.center(), frame.rect(ship.area).center())
            canvas.lines(ink.pen(ink.theme.warning, 1.6), [way])
        published = content.outlines is None
        if published or not (faint or over_itself):
            named = _name_outline(canvas, rect, before.name, ink.theme.warning)
            # An outline with no name could be taken for that of any ship near it.
            if published and not (named or singled_out):
                continue
        if before.area.meets(frame.seen):
            symbols.outline(canvas, rect, faint)


def _name_outline(canvas: Canvas, rect: QRectF, name: str, colour: str) -> bool:
    """In the first corner that is free. False if none is."""
    ink, room = canvas.ink, (rect & canvas.frame.plot).adjusted(2, 2, -2, -2)
    choices = [[(name, face, colour)] for face in (ink.strong, ink.tiny, ink.lettering[-2][0])]
    return any(
        canvas.label(room, choices, corner, ink.theme.surface, turned)
        for turned in (False, True)
        for corner in ((0, 1), (1, 1), (1, 0), (0, 0))
    )


def _paint_offers(canvas: Canvas, content: ChartContent) -> None:
    """A number goes over a ship's label only if no corner is free, since it must be seen."""
    on_top, good = Canvas(canvas.painter, canvas.frame, canvas.ink), canvas.ink.theme.good
    for offer in content.offers:
        rect = canvas.frame.rect(offer.area)
        canvas.use(canvas.ink.pen(good, 2, DASH), faded(good, 0.12)).drawRect(rect)
        if not _name_outline(canvas, rect, offer.name, good):
            _name_outline(on_top, rect, offer.name, good)


def _paint_general_stops(canvas: Canvas, content: ChartContent) -> None:
    frame = canvas.frame
    for stop in content.quay.general_stops:
        if stop.area.meets(frame.seen):
            band = frame.rect(stop.area) & frame.plot.adjusted(-2, -2, 2, 2)
            symbols.stopped(canvas, band, stop.general == CHANNEL)


def _label_general_stops(canvas: Canvas, content: ChartContent) -> None:
    """Along each band, at the first place that the ships' labels leave free."""
    frame, ink = canvas.frame, canvas.ink
    for stop in (stop for stop in content.quay.general_stops if stop.area.meets(frame.seen)):
        start, end = max(frame.t(stop.area.start), frame.t0), min(frame.t(stop.area.end), frame.t1)
        half = max(end - start, ink.strong.height + 1) / 2
        room = frame.box((start + end) / 2 - half, (start + end) / 2 + half, frame.q0, frame.q1)
        colour = ink.theme.accent if stop.general == CHANNEL else ink.theme.bad
        titles = (stop_title(stop.general, stop.reason), stop.reason, stop_title(stop.general))
        for title, share in product(titles, range(21)):
            at = (share / 20, 0.5) if frame.down else (0.5, share / 20)
            choices = [[(title, ink.strong, ink.theme.surface)]]
            if canvas.label(room, choices, at, colour, turned=not frame.down):
                break


def _outlook(content: ChartContent) -> float | None:
    return content.clock.hours(content.outlook) if content.outlook and content.picture else None


def _paint_outlook(canvas: Canvas, content: ChartContent) -> None:
    """The part of the plan that is only an outlook is paler."""
    frame, ink = canvas.frame, canvas.ink
    if (hours := _outlook(content)) is not None and hours < frame.seen.end:
        t = max(frame.t(hours), frame.t0 - 9)
        veil = faded(ink.theme.surface, 0.4)
        canvas.painter.fillRect(frame.box(t, frame.t1, frame.q0, frame.q1), veil)
        canvas.lines(ink.pen(ink.theme.muted, 1.5, DASH), [frame.line(t, frame.q0, t, frame.q1)])


def _paint_now(canvas: Canvas, now: float | None) -> None:
    frame, ink = canvas.frame, canvas.ink
    if now is not None and frame.seen.start <= now <= frame.seen.end:
        t = frame.t(now)
        canvas.lines(ink.pen(faded(ink.theme.now, 0.7), 2), [frame.line(t, frame.q0, t, frame.q1)])


def _paint_past(canvas: Canvas, until: float) -> None:
    frame, ink = canvas.frame, canvas.ink
    t = min(frame.t(until), frame.t1 + 9)
    if t > frame.t0:
        canvas.painter.fillRect(
            frame.box(frame.t0, t, frame.q0, frame.q1), faded(ink.theme.muted, 0.16)
        )
        # Pale, since the labels of the vessels alongside run over it.
        pen = ink.pen(faded(ink.theme.muted, 0.45), 2)
        canvas.lines(pen, [frame.line(t, frame.q0, t, frame.q1)])


def _paint_firm_hours(canvas: Canvas, picture: Picture) -> None:
    """A bar along the edge of the plot, over the hours that Optimise leaves as they are."""
    frame, ink, firm = canvas.frame, canvas.ink, firm_periods(picture.schedule)
    t0, t1 = frame.t(picture.hours(firm.start)), frame.t(picture.hours(firm.stop))
    bar = frame.box(t0, t1, frame.q0, frame.q0 + 3 * ink.unit) & frame.plot
    canvas.painter.fillRect(bar, ink.theme.good)


def _label_unseen(canvas: Canvas, picture: Picture) -> None:
    """Counts the vessels after the end of the view, since an edit can push one out of sight."""
    frame, ink = canvas.frame, canvas.ink
    if count := sum(ship.area.start >= frame.seen.end for ship in picture.ships):
        text = f"{count} ↓" if frame.down else tr("{count} more →").format(count=count)
        _label_on_axis(canvas, frame.t1, text, ink.theme.accent)


def _label_on_axis(canvas: Canvas, t: float, text: str, plate: str, share: float = 0.5) -> None:
    """Writes a label over the hours of the time axis. A `share` of it lies before `t`."""
    frame, ink = canvas.frame, canvas.ink
    wide, tall = ink.strong.width(text) + 5 * ink.unit, ink.strong.height + ink.unit
    long, deep = (tall, wide) if frame.down else (wide, tall)
    start = min(t - long * share, frame.t1 - long)
    room = frame.box(start, start + long, frame.q0 - deep, frame.q0)
    canvas.label(room, [[(text, ink.strong, ink.theme.surface)]], plate=plate)


def _label_closures(canvas: Canvas, quay: Backdrop) -> None:
    ink = canvas.ink
    for name, area in quay.closures:
        texts = (tr("{berth} closed").format(berth=name), tr("Closed"))
        room = canvas.frame.rect(area) & canvas.frame.plot
        choices = [[(text, ink.small, ink.theme.muted)] for text in texts]
        for turned in (False, True):
            if canvas.label(room, choices, plate=ink.theme.surface, turned=turned):
                break


def _paint_hint(canvas: Canvas, hint: str) -> None:
    if not hint:
        return
    ink, painter = canvas.ink, canvas.painter
    flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
    painter.setFont(ink.name.font)
    room = canvas.frame.plot.adjusted(40, 0, -40, 0)
    canvas.smooth(True)
    card = painter.boundingRect(room, flags, hint).adjusted(-24, -16, 24, 16)
    canvas.use(ink.pen(ink.theme.line), ink.theme.surface).drawRoundedRect(card, 6, 6)
    painter.setPen(QColor(ink.theme.muted))
    painter.drawText(room, flags, hint)
