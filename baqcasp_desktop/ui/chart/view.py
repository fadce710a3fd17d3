"""The chart on screen: zoom, pan and tooltips. It changes nothing."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QFontInfo,
    QHelpEvent,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from baqcasp_desktop.terminal.grid.hulls import WORK_PLACE_M
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.rows import Tables
from baqcasp_desktop.ui import theme
from baqcasp_desktop.ui.chart import axes, drawing, gauges, legend, tooltips
from baqcasp_desktop.ui.chart.backdrop import Backdrop
from baqcasp_desktop.ui.chart.canvas import Canvas, Ink
from baqcasp_desktop.ui.chart.content import ChartContent
from baqcasp_desktop.ui.chart.coordinates import Area, Frame
from baqcasp_desktop.ui.chart.picture import Picture
from baqcasp_desktop.ui.document import Selection

LEAST_HOURS, LEAST_METRES = 3.0, 100.0
WEEK = 7 * 24
ZOOM_STEP = 1.4
PASS_SECONDS = 0.08
"""Fitting a fortnight's labels for the first time takes longer, and must not stall the window."""
ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


class Layer(pg.GraphicsObject):
    """Covers the chart and paints in pixels, so that lines and type keep their size."""

    def __init__(self, chart: "BerthChart", draw: Callable[[Canvas], None]) -> None:
        super().__init__()
        self._chart, self._draw, self._bounds = chart, draw, QRectF()
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def cover(self, rect: QRectF) -> None:
        self.prepareGeometryChange()
        self._bounds = rect

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: Any) -> None:
        self._draw(Canvas(painter, self._chart.frame, self._chart.ink))


class BerthChart(pg.GraphicsView):
    content_changed = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        self._layers: list[Layer] = []
        super().__init__(parent, background=None)
        self.setAccessibleName(self.tr("Berth-time chart"))
        self.setMinimumSize(320, 200)
        self.content, self.down = ChartContent(Backdrop(Tables())), False
        self.ink = self._mix_ink()
        self.fitted = True
        """Whether the view is still the one that `fit` gave."""
        self._held: tuple[float, float] | None = None
        """The hours and metres that stay under the pointer while it pans."""
        self._box = pg.ViewBox(enableMenu=False, invertY=True, defaultPadding=0)
        self._box.disableAutoRange()
        self.scene().addItem(self._box)
        self._sheet, self._sheet_is_stale = QImage(), True
        """The plan as last painted, so that a drag repaints only what lies over it."""
        self._pass_seconds = PASS_SECONDS
        self.add_layer(self._paint_plan)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.viewport().setAutoFillBackground(False)
        self._box.sigRangeChanged.connect(self._repaint)
        self._clock = QTimer(self, interval=60_000)
        self._clock.timeout.connect(self._tick)
        self._clock.start()
        self._tick()
        self.fit()

    def set_schedule(self, schedule: Schedule | None) -> None:
        """The view stays where it is, unless the plan would be out of sight or has rolled on."""
        before = self.content.picture
        if schedule is None:
            self.change(picture=None)
        elif before is None or before.schedule is not schedule:
            picture = Picture(schedule)
            other_quay = picture.quay.bands != self.content.quay.bands
            rolled = self.fitted and picture.quay.start != self.content.quay.start
            self.change(picture=picture, quay=picture.quay)
            if before is None or other_quay or rolled or not self.content.extent.meets(self.seen):
                self.fit()

    def set_outlines(self, schedule: Schedule | None) -> None:
        self.change(outlines=Picture(schedule) if schedule else None)

    def change(self, **parts: Any) -> None:
        """Replaces parts of the `content`."""
        content = replace(self.content, **parts)
        if content.clock != self.content.clock:
            content = replace(content, now=content.clock.now())
        if content != self.content:
            self.content = content
            self._lay_out()
            self.content_changed.emit()

    def set_down(self, down: bool) -> None:
        """Lets time run down the screen, or across."""
        seen, fitted, self.down = self.seen, self.fitted, down
        self._lay_out()
        self.look_at(seen)
        self.fitted = fitted

    @property
    def seen(self) -> Area:
        x, y = self._box.viewRange()
        return Area(*y, *x) if self.down else Area(*x, *y)

    @property
    def frame(self) -> Frame:
        return Frame(self._box.geometry(), self.seen, self.down)

    def look_at(self, area: Area) -> None:
        """Shows `area`, as far as it lies on the quay and near the plan."""
        whole, self.fitted = self.content.extent, False
        # Room to drag a vessel well past the last departure.
        slack = max(48.0, (whole.end - whole.start) / 2)
        time, quay = "yx" if self.down else "xy"
        self._box.setLimits(
            **{
                f"{time}Min": whole.start - slack / 2,
                f"{time}Max": max(whole.end + slack, whole.end // 24 * 24 + WEEK),
                f"min{time.upper()}Range": LEAST_HOURS,
                f"{quay}Min": whole.low,
                f"{quay}Max": whole.high,
                f"min{quay.upper()}Range": min(LEAST_METRES, whole.high),
            }
        )
        self._box.setRange(padding=0, **{f"{time}Range": area[:2], f"{quay}Range": area[2:]})

    def fit(self) -> None:
        self.look_at(self.content.extent)
        self.fitted = True

    @property
    def has_today(self) -> bool:
        """Whether the plan reaches into today, as last month's and next year's do not."""
        whole, now, day = self.content.extent, self.content.now, self.content.clock.day
        return now is not None and day(whole.start) <= day(now) <= day(whole.end)

    def show_days(self, days: int) -> None:
        """From midnight today, or else from the beginning of the plan."""
        whole, clock, now = self.content.extent, self.content.clock, self.content.now
        first = (
            clock.midnight(clock.day(now)) if now is not None and self.has_today else whole.start
        )
        self.look_at(whole._replace(start=first, end=first + 24 * days))

    def zoom(self, in_time: float, on_quay: float = 1.0, about: QPointF | None = None) -> None:
        """Magnifies by these factors, about a point or else the selected vessel or the middle."""
        frame, seen, ship = self.frame, self.seen, self.content.ship
        if about is None:
            shown = frame.rect(ship.area) & frame.plot if ship else QRectF()
            about = (frame.plot if shown.isEmpty() else shown).center()
        hours, metres = frame.place(about)
        in_time = min(in_time, (seen.end - seen.start) / LEAST_HOURS)
        on_quay = min(on_quay, max(1.0, (seen.high - seen.low) / LEAST_METRES))
        start, end = (hours + (edge - hours) / in_time for edge in seen[:2])
        low, high = (metres + (edge - metres) / on_quay for edge in seen[2:])
        self.look_at(Area(start, end, low, high))

    def zoom_both(self, factor: float, about: QPointF | None = None) -> None:
        """Zooms in time, and along the quay until a work place is wide enough for a label."""
        picture, on_quay = self.content.picture, factor
        if picture and factor > 1:
            wanted = (76 if self.down else 38) * self.ink.unit
            on_quay = min(factor, max(1.0, wanted / (WORK_PLACE_M * self.frame.per_metre)))
            # The whole quay stays in view while more than a day or two does.
            on_quay = on_quay if self.seen.end - self.seen.start < 40 else 1.0
        self.zoom(factor, on_quay, about)

    def pan(self, hours: float, metres: float = 0.0) -> None:
        start, end, low, high = self.seen
        self.look_at(Area(start + hours, end + hours, low + metres, high + metres))

    def bring_into_view(self, area: Area) -> None:
        """Pans no further than needed, and not at all if some of `area` fills the view."""
        seen = self.seen
        hours, metres = _shortfall(*seen[:2], *area[:2]), _shortfall(*seen[2:], *area[2:])
        if hours or metres:
            self.pan(hours, metres)

    def image(self) -> QImage:
        """The chart as it is seen, with its legend and without the selection, at twice the size."""
        content = replace(self.content, selection=Selection(), now=None)
        whole = QRectF(self.rect())
        key = legend.layout(content, self.ink, whole.width() - 16, rows=2)
        key_height = int(legend.height(key, self.ink)) + 4
        image = QImage(
            QSize(self.width(), self.height() + key_height) * 2, QImage.Format.Format_RGB32
        )
        image.fill(QColor(self.ink.theme.surface))
        with QPainter(image) as painter:
            painter.scale(2, 2)
            drawing.paint(Canvas(painter, self.frame, self.ink), content, whole)
            painter.translate(8, whole.height())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            legend.paint_legend(Canvas(painter, Frame(whole, self.seen), self.ink), key)
        return image

    def add_layer(self, draw: Callable[[Canvas], None]) -> Layer:
        layer = Layer(self, draw)
        layer.cover(QRectF(self.rect()))
        layer.setZValue(len(self._layers))
        self.scene().addItem(layer)
        self._layers.append(layer)
        return layer

    def shift_at(self, point: QPointF) -> int | None:
        """If the point is on the strip of gangs: the index of its shift in `Schedule.labour`."""
        frame, picture = self.frame, self.content.picture
        hours, metres = frame.place(point)
        key = gauges.gauge_at(self.ink, self.content, frame.q(metres) - frame.q1, self.down)
        in_view = frame.seen.start <= hours <= frame.seen.end
        return picture.shift_at(hours) if picture and key == "gangs" and in_view else None

    def tip_at(self, point: QPointF) -> str:
        frame, content = self.frame, self.content
        hours, metres = frame.place(point)
        if not frame.seen.start <= hours <= frame.seen.end:
            return ""
        if metres < frame.seen.low:
            return tooltips.tide_tip(content, hours)
        if metres > frame.seen.high:
            key = gauges.gauge_at(self.ink, content, frame.q(metres) - frame.q1, self.down)
            if key == "gangs" and content.picture:
                return tooltips.gangs_tip(content.picture, hours)
            if key == "tide":
                return tooltips.tide_tip(content, hours)
            return (
                tooltips.gauge_tip(content.picture, key, hours) if content.picture and key else ""
            )
        near, beside = 4 / frame.per_hour, 4 / frame.per_metre
        slack = Area(hours - near, hours + near, metres - beside, metres + beside)
        return tooltips.tip(content, hours, metres, slack)

    def arrow(self, event: QKeyEvent) -> tuple[int, int] | None:
        """An arrow key as steps in time and along the quay."""
        if (step := ARROWS.get(Qt.Key(event.key()))) is None:
            return None
        return (step[1], step[0]) if self.down else step

    def close(self) -> bool:
        """pyqtgraph's own `close` deletes the viewport while events are still sent to it."""
        return QWidget.close(self)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), self.tip_at(QPointF(event.pos())), self)
            return True
        return super().viewportEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.RightButton:
            self._held = self.frame.place(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held and event.buttons():
            hours, metres = self.frame.place(event.position())
            self.pan(self._held[0] - hours, self._held[1] - metres)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held = None

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn, keys = event.angleDelta(), event.modifiers()
        sideways = abs(turn.x()) > abs(turn.y())
        notches = (turn.x() if sideways else turn.y()) / 120
        if sideways or keys & Qt.KeyboardModifier.ShiftModifier:
            self.pan(-notches * (self.seen.end - self.seen.start) / 10)
        elif keys & Qt.KeyboardModifier.ControlModifier:
            self.zoom(1.0, 1.2**notches, event.position())
        else:
            self.zoom_both(1.2**notches, event.position())
        event.accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := self.arrow(event):
            start, end, low, high = self.seen
            self.pan(step[0] * (end - start) / 10, step[1] * (high - low) / 10)
        elif event.key() in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self.zoom_both(1 / ZOOM_STEP if event.key() == Qt.Key.Key_Minus else ZOOM_STEP)
        elif event.key() == Qt.Key.Key_Home:
            self.fit()
        else:
            event.ignore()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self._layers:
            self._lay_out()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if self._layers and event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self.ink = self._mix_ink()
            self._lay_out()
            self.content_changed.emit()

    def _tick(self) -> None:
        """Moves the Now line. Only a new day is signalled, so no panel changes while in use."""
        clock, before = self.content.clock, self.content.now
        now = clock.now()
        if before is None or clock.day(now) != clock.day(before):
            self.change(now=now)
        else:
            self.content = replace(self.content, now=now)
            self._repaint()

    def _mix_ink(self) -> Ink:
        return Ink(theme.current(), self.font(), max(11, QFontInfo(self.font()).pixelSize() - 1))

    def _lay_out(self) -> None:
        whole = QRectF(self.rect())
        self._box.setGeometry(axes.plot_rect(whole, self.ink, self.content, self.down))
        for layer in self._layers:
            layer.cover(whole)
        self._repaint()

    def _repaint(self) -> None:
        self._sheet_is_stale = True
        for layer in self._layers:
            layer.update()

    def _paint_plan(self, canvas: Canvas) -> None:
        """An opaque image is copied to the screen far faster than Qt's own cache is blended."""
        ratio = self.devicePixelRatioF()
        size = QSize(math.ceil(self.width() * ratio), math.ceil(self.height() * ratio))
        if self._sheet.size() != size:
            self._sheet, self._sheet_is_stale = QImage(size, QImage.Format.Format_RGB32), True
            self._sheet.setDevicePixelRatio(ratio)
        if self._sheet_is_stale:
            self._sheet_is_stale = False
            self._sheet.fill(QColor(self.ink.theme.surface))
            with QPainter(self._sheet) as painter:
                sheet = Canvas(painter, canvas.frame, self.ink, self._pass_seconds)
                drawing.paint(sheet, self.content, QRectF(self.rect()))
            # Fitted labels are remembered, so the next pass gets further.
            self._pass_seconds = PASS_SECONDS if sheet.finished else self._pass_seconds * 1.2
            if not sheet.finished:
                QTimer.singleShot(5, self, self._repaint)
        canvas.painter.drawImage(0, 0, self._sheet)


def _shortfall(first: float, last: float, low: float, high: float) -> float:
    """How far the range `first`-`last` must shift to show `low`-`high`, or its beginning."""
    margin = (last - first) * 0.03
    if (first <= low and high <= last) or (low <= first and last <= high):
        return 0.0
    if low < first or high - low > last - first - 2 * margin:
        return low - margin - first
    return high + margin - last
