"""The whole chart, layer by layer from the back."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from baqcasp_desktop.ui.chart import axes, marks, vessels, work
from baqcasp_desktop.ui.chart.canvas import Canvas, faded
from baqcasp_desktop.ui.chart.content import Content
from baqcasp_desktop.ui.chart.picture import Picture, Quay
from solver.wording import tr


def paint(canvas: Canvas, content: Content, whole: QRectF) -> None:
    painter = canvas.painter
    painter.save()
    painter.setClipRect(canvas.frame.plot, Qt.ClipOperation.IntersectClip)
    _smooth(canvas, False)
    axes.paint_grid(canvas, content.quay)
    if "downtime" in content.overlays:
        _paint_closures(canvas, content.quay)
    if content.picture:
        _paint_plan(canvas, content, content.picture)
    else:
        _paint_hint(canvas, content.hint)
    painter.restore()
    painter.save()
    _smooth(canvas, False)
    picture, ship = content.picture, content.ship
    if "downtime" in content.overlays:
        tidal = picture and ship and picture.problem.vessels[ship.index].tidal
        _paint_tides(canvas, content.quay, in_full=bool(tidal))
    if picture and picture.now is not None:
        _label_now(canvas, picture.now)
    axes.paint_axes(canvas, content, whole)
    painter.restore()


def _smooth(canvas: Canvas, smooth: bool) -> None:
    """Upright lines are crisper and quicker without antialiasing."""
    canvas.painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth or canvas.ink.paper)


def _paint_closures(canvas: Canvas, quay: Quay) -> None:
    frame = canvas.frame
    for _, area in quay.closures:
        if area.meets(frame.seen):
            marks.closed(canvas, frame.rect(area) & frame.plot)


def _paint_tides(canvas: Canvas, quay: Quay, in_full: bool) -> None:
    """A band along the time axis, or over the whole quay for a vessel that needs the tide."""
    frame, ink = canvas.frame, canvas.ink
    for tide in quay.tides:
        if tide.meets(frame.seen):
            t0, t1 = max(frame.t(tide.start), frame.t0), min(frame.t(tide.end), frame.t1)
            band = frame.box(t0, t1, frame.q0 - axes.TIDE_BAND * ink.unit, frame.q0)
            canvas.painter.fillRect(band, ink.tide)
            if in_full:
                canvas.painter.fillRect(frame.rect(tide) & frame.plot, faded(ink.tide, 0.14))


def _paint_plan(canvas: Canvas, content: Content, picture: Picture) -> None:
    frame, ink, chosen = canvas.frame, canvas.ink, content.ship
    downtime = "downtime" in content.overlays
    ships = [ship for ship in picture.ships if ship.area.meets(frame.seen)]
    vessels.paint_hulls(canvas, ships, chosen)
    if "cranes" in content.overlays:
        work.paint_tracks(canvas, picture, content.selection.crane)
    bars = work.paint_blocks(canvas, content, picture) if content.shows_work else []
    if downtime:
        work.paint_breakdowns(canvas, picture)
    vessels.paint_edges(canvas, ships)
    if content.outlines:
        _paint_outlines(canvas, picture, content.outlines)
    if picture.now is not None:
        _paint_past(canvas, picture.now)
    _smooth(canvas, True)
    vessels.paint_times(canvas, content, picture)
    vessels.label_ships(canvas, content, picture, ships)
    if downtime:
        work.label_breakdowns(canvas, picture)
        _label_closures(canvas, content.quay)
    work.label_blocks(canvas, content, picture, bars)
    _smooth(canvas, False)
    if chosen:
        canvas.use(ink.pen(ink.theme.accent, 2)).drawRect(frame.rect(chosen.area))
    if block := content.block:
        rect = work.bar(frame, picture.block_area(block)).adjusted(-1, -1, 1, 1)
        canvas.use(ink.pen(ink.theme.accent, 3)).drawRect(rect)
    if content.stale:
        canvas.painter.fillRect(frame.plot, faded(ink.theme.surface, 0.5))
        canvas.hatch(frame.plot, faded(ink.theme.warning, 0.22), 22)


def _paint_outlines(canvas: Canvas, picture: Picture, other: Picture) -> None:
    """Only where the other plan differs, so that the changes stand out."""
    for before in other.ships:
        ship = picture.ship(before.call)
        if before.area.meets(canvas.frame.seen) and not (ship and ship.area == before.area):
            marks.outline(canvas, canvas.frame.rect(before.area))


def _paint_past(canvas: Canvas, now: float) -> None:
    frame, ink = canvas.frame, canvas.ink
    t = min(frame.t(now), frame.t1 + 9)
    if t > frame.t0:
        canvas.painter.fillRect(
            frame.box(frame.t0, t, frame.q0, frame.q1), faded(ink.theme.muted, 0.2)
        )
        canvas.lines(ink.pen(ink.theme.text, 2), [frame.line(t, frame.q0, t, frame.q1)])


def _label_now(canvas: Canvas, now: float) -> None:
    """On the time axis, where it takes the place of an hour."""
    frame, ink = canvas.frame, canvas.ink
    t, half = frame.t(now), ink.strong.width(tr("Now")) + ink.strong.height
    if frame.t0 <= t <= frame.t1:
        deep = half if frame.down else ink.strong.height + ink.unit
        room = frame.box(t - half, t + half, frame.q0 - deep, frame.q0)
        text = [(tr("Now"), ink.strong, ink.theme.surface)]
        canvas.label(room, [text], (1, 0.5) if frame.down else (0.5, 1), ink.theme.text)


def _label_closures(canvas: Canvas, quay: Quay) -> None:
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
    _smooth(canvas, True)
    card = painter.boundingRect(room, flags, hint).adjusted(-24, -16, 24, 16)
    canvas.use(ink.pen(ink.theme.line), ink.theme.surface).drawRoundedRect(card, 6, 6)
    painter.setPen(QColor(ink.theme.muted))
    painter.drawText(room, flags, hint)
