"""Flows headings, paragraphs and listings into the columns of pages. Lengths are in points."""

import re
from collections.abc import Callable, Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from baqcasp_desktop.files.export.listing import Listing, Style
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart.canvas import Face

Stroke = Callable[[QPainter], object]
BLACK, GREY, RULE, SHADE = "#000000", "#4A4A4A", "#BEBEBE", "#E8E8E8"
PAD = 3.0
GUTTER = 20.0
BAR = 90.0
LONGEST_TEXT, LONGEST_LINE = 4000, 400
"""In characters. Measuring more of them would be slow, and a page could not hold them."""
_BEFORE_A_UNIT = re.compile(r"(?<=\d) (?=(h|m|min)\b)|(?<=≈) ")
INSET = 9.0
"""A cell's margins together. Figures keep the wider one between them and the next column."""


class Type:
    def __init__(self) -> None:
        self.font = QFont(["Segoe UI", "Arial", "Liberation Sans", "DejaVu Sans"])
        self.font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        self.small, self.body = Face(self.font, 7), Face(self.font, 8)
        self.strong, self.lead = Face(self.font, 8, bold=True), Face(self.font, 9)
        self.heading, self.title = Face(self.font, 10, bold=True), Face(self.font, 14, bold=True)


def text(face: Face, x: float, top: float, words: str, colour: str = BLACK) -> Stroke:
    def write(painter: QPainter) -> None:
        painter.setFont(face.font)
        painter.setPen(QColor(colour))
        painter.drawText(QPointF(x, top + QFontMetricsF(face.font).ascent()), words)

    return write


def rule(left: float, right: float, y: float, colour: str = BLACK, width: float = 0.5) -> Stroke:
    def draw(painter: QPainter) -> None:
        painter.setPen(QPen(QColor(colour), width))
        painter.drawLine(QLineF(left, y, right, y))

    return draw


def shade(rect: QRectF, colour: str = SHADE) -> Stroke:
    return lambda painter: painter.fillRect(rect, QColor(colour))


def scaled(strokes: Sequence[Stroke], origin: QPointF, scale: float) -> Stroke:
    def draw(painter: QPainter) -> None:
        painter.save()
        painter.translate(origin)
        painter.scale(scale, scale)
        for stroke in strokes:
            stroke(painter)
        painter.restore()

    return draw


def texts(listing: Listing) -> list[list[str]]:
    return [
        [field.text(value) for field, value in zip(listing.fields, row, strict=True)]
        for row in listing.rows
    ]


def needed_widths(type_: Type, listing: Listing, rows: Sequence[Sequence[str]]) -> list[float]:
    """With no cell wrapped. A header may take two lines."""
    body, strong, needs = type_.body, type_.strong, []
    for c, field in enumerate(listing.fields):
        lines = {line[:LONGEST_LINE] for row in rows for line in row[c].split("\n")}
        head = max(*map(strong.width, field.header.split()), strong.width(field.header) * 0.62)
        needs.append(max([head, *map(body.width, lines)]) + INSET + 1)
    return needs


def one_line(words: str) -> str:
    words = words[:LONGEST_TEXT]
    if not words.isprintable():
        words = "".join(c if c.isprintable() else " " for c in words)
    return " ".join(words.split())


def wrapped(face: Face, words: str, width: float) -> list[str]:
    """Broken between words, but not before a unit, and inside a word wider than the line."""
    lines: list[str] = []
    words = one_line(words)
    while len(words) > 1 and face.width(words[:LONGEST_LINE]) > width + 0.01:
        low, high = 1, min(len(words), LONGEST_LINE)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if face.width(words[:middle]) <= width else (low, middle)
        space = _BEFORE_A_UNIT.sub("_", words[: low + 5]).rfind(" ", 0, low + 1)
        cut = space if space > 0 else low
        lines.append(words[:cut])
        words = words[cut:].lstrip()
    return [*lines, words]


class Flow:
    """Fills `room` column by column, and asks `new_page` for the strokes of each further page."""

    def __init__(self, type_: Type, room: QRectF, new_page: Callable[[], list[Stroke]]) -> None:
        self.type, self._room, self._new_page = type_, room, new_page
        self._strokes = new_page()
        self._y = self._lowest = room.top()
        self.set_columns(1)

    def set_columns(self, count: int) -> None:
        """Goes on in `count` columns, below all that is on the page."""
        self._columns, self._column = count, 0
        self._top = self._y = max(self._lowest, self._y)
        self.width = (self._room.width() - GUTTER * (count - 1)) / count

    def leave_first_column(self) -> None:
        """Unless what came so far has already run on into the next."""
        if self._column == 0:
            self._next_column()

    def _next_column(self) -> None:
        self._column, self._lowest = (self._column + 1) % self._columns, max(self._lowest, self._y)
        if self._column == 0:
            self._strokes = self._new_page()
            self._top = self._lowest = self._room.top()
        self._y = self._top

    @property
    def rest(self) -> QRectF:
        """What is left of the page, below every column."""
        return self._room.adjusted(0, max(self._lowest, self._y) - self._room.top() + 2 * PAD, 0, 0)

    @property
    def _x(self) -> float:
        return self._room.left() + self._column * (self.width + GUTTER)

    def _make_room(self, height: float) -> bool:
        """Moves on to the next column if `height` does not fit in this one, and says if it did."""
        full = self._y + height > self._room.bottom() and self._y > self._room.top()
        if full:
            self._next_column()
        return full

    def heading(self, words: str) -> None:
        face = self.type.heading
        self._y += 10 * (self._y > self._room.top())
        self._make_room(8 * face.height)
        self._strokes.append(text(face, self._x, self._y, words))
        self._y += face.height + PAD

    def section(self, title: str, paragraphs: Sequence[str]) -> None:
        """Left out if there is nothing to say."""
        if told := list(filter(None, paragraphs)):
            self.heading(title)
            for words in told:
                self.paragraph(words)

    def paragraph(self, words: str) -> None:
        face = self.type.lead
        for line in wrapped(face, words, self.width):
            self._make_room(face.height)
            self._strokes.append(text(face, self._x, self._y, line))
            self._y += face.height + 1
        self._y += PAD

    def listing(self, listing: Listing) -> None:
        """A group of rows is kept in one column if it can be. One with no rows is left out."""
        if not listing.rows:
            return
        self.heading(listing.title)
        if listing.notes:
            self.paragraph(" ".join(listing.notes))
        body, rows = self.type.body, texts(listing)
        widths = self._widths(listing, rows)
        heads = self._lines(self.type.strong, [field.header for field in listing.fields], widths)
        self._row(listing, self.type.strong, heads, widths, shaded=True)
        lines = [self._lines(body, row, widths) for row in rows]
        heights = [self._height(body, cells) for cells in lines]
        for index, cells in enumerate(lines):
            height, opens = heights[index], listing.starts_group(index)
            if opens and index:
                ends = (n for n in range(index + 1, len(rows)) if listing.starts_group(n))
                group = sum(heights[index : next(ends, len(rows))])
                height = group if group < self._room.height() / 3 else height
            if self._make_room(height):
                self.heading(tr("{title}, continued").format(title=listing.title))
                self._row(listing, self.type.strong, heads, widths, shaded=True)
            elif listing.grouped and not opens:
                cells[0] = []
            self._bars(listing, index, widths)
            self._row(listing, body, cells, widths)
            last = index + 1 == len(rows) or listing.starts_group(index + 1)
            colour, thickness = (BLACK, 0.5) if last else (RULE, 0.3)
            self._strokes.append(rule(self._x, self._x + self.width, self._y, colour, thickness))

    def _bars(self, listing: Listing, row: int, widths: Sequence[float]) -> None:
        for c, (field, share) in enumerate(zip(listing.fields, listing.rows[row], strict=True)):
            if field.bar and isinstance(share, float):
                left, width = self._x + sum(widths[:c]) + PAD, (widths[c] - 32) * share
                bar = QRectF(left, self._y + PAD, width, self.type.body.height - PAD)
                self._strokes.append(shade(bar, GREY))

    def _widths(self, listing: Listing, rows: Sequence[Sequence[str]]) -> list[float]:
        """Spare width goes mostly to prose. If width is lacking, the text columns wrap."""
        fields, needs = listing.fields, needed_widths(self.type, listing, rows)
        needs = [need + BAR * field.bar for need, field in zip(needs, fields, strict=True)]
        prose = [c for c, field in enumerate(fields) if field.style is Style.PROSE]
        if (spare := self.width - sum(needs)) < 0:
            wraps = [c for c, f in enumerate(fields) if f.style in (Style.NAME, Style.PROSE)]
            room = self.width - sum(need for c, need in enumerate(needs) if c not in wraps)
            for done, c in enumerate(sorted(wraps, key=needs.__getitem__)):
                needs[c] = min(needs[c], max(30.0, room / (len(wraps) - done)))
                room -= needs[c]
        else:
            for c in range(len(fields)):
                needs[c] += spare / len(fields) * (0.3 if prose else 1)
            for c in prose:
                needs[c] += spare * 0.7 / len(prose)
        return [need * self.width / sum(needs) for need in needs]

    def _lines(self, face: Face, row: Sequence[str], widths: Sequence[float]) -> list[list[str]]:
        # No row may outgrow a page, whatever was typed as a name.
        most = int(self._room.height() / 2 / face.height)
        return [
            [line for part in cell.split("\n") for line in wrapped(face, part, width - INSET)][
                :most
            ]
            for cell, width in zip(row, widths, strict=True)
        ]

    def _height(self, face: Face, cells: Sequence[Sequence[str]]) -> float:
        return max(map(len, cells)) * face.height + PAD

    def _row(
        self,
        listing: Listing,
        face: Face,
        cells: Sequence[Sequence[str]],
        widths: Sequence[float],
        shaded: bool = False,
    ) -> None:
        height, left = self._height(face, cells), self._x
        if shaded:
            self._strokes.append(shade(QRectF(left, self._y, self.width, height)))
        for field, lines, width in zip(listing.fields, cells, widths, strict=True):
            for number, line in enumerate(lines):
                x = left + width - INSET + PAD - face.width(line) if field.numeric else left + PAD
                self._strokes.append(text(face, x, self._y + PAD / 2 + number * face.height, line))
            left += width
        self._y += height
