"""Colours, fonts, and the drawing of labels so that none overlaps another."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import accumulate
from time import perf_counter
from typing import TypeVar

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QStaticText

from baqcasp_desktop.ui.chart.coordinates import Frame
from baqcasp_desktop.ui.look import tint
from baqcasp_desktop.ui.theme import SERIES, Theme

T = TypeVar("T")
Colour = QColor | str
DASH, DOT = Qt.PenStyle.DashLine, Qt.PenStyle.DotLine
NO_PEN, NO_BRUSH = Qt.PenStyle.NoPen, Qt.BrushStyle.NoBrush


def _static_text(text: str, turned: bool) -> QStaticText:
    """Qt lays it out again whenever its angle changes, so each angle has its own."""
    result = QStaticText(text)
    result.setTextFormat(Qt.TextFormat.PlainText)
    return result


class Face:
    """A font that remembers the widths and the layout of its words."""

    def __init__(self, font: QFont, size: int, bold: bool = False, narrow: bool = False) -> None:
        self.font, self.size = QFont(font), size
        if narrow:
            self.font.setStretch(QFont.Stretch.SemiCondensed)
        self.font.setPixelSize(size)
        self.font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
        self._metrics = QFontMetricsF(self.font)
        self.height = self._metrics.height()
        # Not Qt's method itself: wrapping that makes PySide parse all of its signatures.
        self.width = lru_cache(4096)(partial(self._metrics.horizontalAdvance))
        self.laid_out = lru_cache(4096)(_static_text)

    def elided(self, text: str, width: float) -> str:
        """Cut in the middle, since sister ships differ at the end. Empty if too little is left."""
        short = self._metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, width)
        return short if short == text or len(short) > 3 else ""


StyledText = tuple[str, Face, Colour]
Placed = tuple[float, float, StyledText]
"""A piece of a label, with how far along its line it begins and how far down that line is."""
PAD = 2
"""At both ends of a label, in `Ink.unit`."""


class Ink:
    """The chart's colours and type. `size` is that of small type, in the painter's units."""

    def __init__(self, theme: Theme, font: QFont, size: int, paper: bool = False) -> None:
        self.theme, self.paper = theme, paper
        self.unit = size / 11
        """What a pixel is on an ordinary screen."""
        self.small, self.strong = Face(font, size), Face(font, size, bold=True)
        self.name, self.tiny = (
            Face(font, size + 1, bold=True),
            Face(font, round(size * 0.85), bold=True),
        )
        self.lettering = [(self.name, self.small)] + [
            (Face(font, less, bold=True, narrow=True), Face(font, less, narrow=True))
            for less in (round(size * share) for share in (1, 0.9, 0.82, 0.73))
        ]
        """For a ship's name and its figures, largest first."""
        self.note = tint(theme, theme.text, 0.8)
        self.shift = tint(theme, theme.muted, 0.06)
        self.grid = faded(theme.line, 0.55)
        self.gauge = tint(theme, theme.accent, 0.48)
        self.tide = tint(theme, SERIES[4], 0.8)

    def pen(
        self, colour: Colour, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine
    ) -> QPen:
        """Shared between callers, who must not change it."""
        return _pen(colour if isinstance(colour, str) else colour.rgba(), width * self.unit, style)


@lru_cache(256)
def _pen(colour: str | int, width: float, style: Qt.PenStyle) -> QPen:
    shade = QColor(colour) if isinstance(colour, str) else QColor.fromRgba(colour)
    return QPen(shade, width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.MiterJoin)


def faded(colour: Colour, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


class _Taken:
    """The places of labels, filed by horizontal band so that few need comparing."""

    def __init__(self, band: float) -> None:
        self._band = band
        self._boxes: dict[int, list[tuple[float, float, float, float]]] = defaultdict(list)

    def claim(self, x: float, y: float, wide: float, tall: float) -> bool:
        """Takes a place, unless part of it is taken."""
        # Slightly smaller, so that labels may touch.
        right, bottom = x + wide - 0.01, y + tall - 0.01
        bands = range(int(y // self._band), int(bottom // self._band) + 1)
        for band in bands:
            for x0, y0, x1, y1 in self._boxes[band]:
                if x < x1 and x0 < right and y < y1 and y0 < bottom:
                    return False
        for band in bands:
            self._boxes[band].append((x, y, right, bottom))
        return True


class Canvas:
    """One pass over the chart. A label that is drawn earlier keeps its place."""

    def __init__(
        self, painter: QPainter, frame: Frame, ink: Ink, seconds: float = math.inf
    ) -> None:
        """After `seconds`, the ships' labels that are still to fit are left for another pass."""
        self.painter, self.frame, self.ink = painter, frame, ink
        self.finished, self._deadline = True, perf_counter() + seconds
        self.written: list[tuple[QRectF, str]] = []
        self._taken = _Taken(2 * ink.small.height)

    def while_there_is_time(self, items: Iterable[T]) -> Iterator[T]:
        for item in items:
            if perf_counter() > self._deadline:
                self.finished = False
                return
            yield item

    def use(self, pen: QPen | None, fill: Colour | None = None) -> QPainter:
        self.painter.setPen(NO_PEN if pen is None else pen)
        self.painter.setBrush(NO_BRUSH if fill is None else QColor(fill))
        return self.painter

    def smooth(self, smooth: bool) -> None:
        """Upright lines are crisper and quicker without antialiasing."""
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth or self.ink.paper)

    def lines(self, pen: QPen, lines: Iterable[QLineF]) -> None:
        if batch := list(lines):
            self.use(pen).drawLines(batch)

    def hatch(self, rect: QRectF, colour: Colour, gap: float = 7.0) -> None:
        """It is drawn as lines, since a brush's pattern would be printed as a bitmap."""
        x, y, wide, tall = rect.x(), rect.y(), rect.width(), rect.height()
        gap *= self.ink.unit
        reaches = (gap * n for n in range(1, int((wide + tall) / gap) + 1))
        self.lines(
            self.ink.pen(colour),
            (
                QLineF(
                    x + max(0, r - tall), y + min(r, tall), x + min(r, wide), y + max(0, r - wide)
                )
                for r in reaches
            ),
        )

    def reserve(self, rect: QRectF) -> bool:
        """Keeps labels off a place. False if one is there already."""
        return self._taken.claim(rect.x(), rect.y(), rect.width(), rect.height())

    def label(
        self,
        room: QRectF,
        choices: Iterable[Sequence[StyledText]],
        anchor: tuple[float, float] = (0.5, 0.5),
        plate: Colour | None = None,
        turned: bool = False,
        avoid: Sequence[QRectF] = (),
    ) -> bool:
        """Writes the first of `choices` that fits in `room` and is clear of other labels.

        `anchor` is where in the room it goes, as shares of the spare width and height.
        """
        pad = PAD * self.ink.unit
        room_wide, room_tall = room.width(), room.height()
        for lines in choices:
            wide = tall = 0.0
            for text, face, _ in lines:
                wide, tall = max(wide, face.width(text) + 2 * pad), tall + face.height
            if turned:
                wide, tall = tall, wide
            if wide > room_wide or tall > room_tall or not lines[0][0]:
                continue
            x = room.x() + (room_wide - wide) * anchor[0]
            y = room.y() + (room_tall - tall) * anchor[1]
            if avoid and any(map(QRectF(x, y, wide, tall).intersects, avoid)):
                continue
            if not self._taken.claim(x, y, wide, tall):
                # A label that only just touches the one above it is moved down a little.
                y = min(y + pad, room.bottom() - tall)
                if not self._taken.claim(x, y, wide, tall):
                    continue
            tops = accumulate((face.height for _, face, _ in lines), initial=0.0)
            placed = [(0.0, top, line) for top, line in zip(tops, lines, strict=False)]
            self.write(QRectF(x, y, wide, tall), placed, plate, turned)
            return True
        return False

    def write(
        self, rect: QRectF, pieces: Sequence[Placed], plate: Colour | None, turned: bool
    ) -> None:
        """Writes a label in a place that is known to be free."""
        self.written.append((rect, "\n".join(line[0] for _, _, line in pieces)))
        painter, x, y = self.painter, rect.x(), rect.y()
        if plate is not None:
            painter.fillRect(rect, plate)
        if turned:
            painter.save()
            painter.translate(rect.bottomLeft())
            painter.rotate(-90)
            x = y = 0.0
        x += PAD * self.ink.unit
        last_face = last_colour = None
        for along, down, (text, face, colour) in pieces:
            if face is not last_face:
                painter.setFont((last_face := face).font)
            if colour is not last_colour:
                painter.setPen(self.ink.pen(last_colour := colour))
            painter.drawStaticText(QPointF(x + along, y + down), face.laid_out(text, turned))
        if turned:
            painter.restore()
