"""The page for the lines and pilots: the chart above the list, both sized to share it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from functools import partial

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from baqcasp_desktop.files.export import call_listings, captions, issue_changes
from baqcasp_desktop.files.export.edition import Edition
from baqcasp_desktop.files.export.listing import Listing
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.tables.roster import DAY, Span
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart.printing import paint_chart
from baqcasp_desktop.ui.printing import typesetting
from baqcasp_desktop.ui.printing.pages import Booklet
from baqcasp_desktop.ui.printing.typesetting import INSET, PAD, RULE, Stroke, Type, rule, text

LIST_SHARE = 0.52
"""The most of the page that the list may take."""
COMFORTABLE, LEGIBLE = 0.82, 0.7
"""Sizes of type, as shares of the usual 8 points. The list drops columns to stay comfortable, and
takes more pages to stay legible."""
GUTTER = 12.0
WIDEST_CELL = 150.0
NAMED_IN_A_NOTE = 12
MOST_NOTE_LINES = 10


def add_lines_pages(booklet: Booklet) -> None:
    """One page, unless the calls are too many to read: then one for each run of days."""
    whole = booklet.edition.span or captions.plan_span(booklet.schedule)
    pages = [_LinesPage(booklet, booklet.edition)]
    midnight = datetime.combine(whole[0].date(), time())
    for days in (7, 5, 4, 3, 2, 1):
        if all(page.table.scale >= LEGIBLE for page in pages):
            break
        starts = (
            midnight + DAY * n for n in range(0, math.ceil((whole[1] - midnight) / DAY), days)
        )
        spans = [(max(start, whole[0]), min(start + DAY * days, whole[1])) for start in starts]
        pages = [_LinesPage(booklet, replace(booklet.edition, span=span)) for span in spans]
    for page in pages:
        page.add()


class _LinesPage:
    def __init__(self, booklet: Booklet, edition: Edition) -> None:
        self.booklet, self.edition = booklet, edition
        schedule, room = booklet.schedule, booklet.room
        vessels = edition.vessels(schedule)
        tables = []
        for brief in (False, True):
            calls = call_listings.for_the_lines(schedule, edition, vessels, brief)
            rows = _texts(calls, brief)
            tables.append(
                _Table(booklet.type, calls, rows, room.width(), room.height() * LIST_SHARE)
            )
        self.table = max(tables, key=lambda table: min(round(table.scale, 2), COMFORTABLE))
        notes = " ".join([*calls.notes, *self._news()])
        if not vessels:
            notes = f"{tr('No call falls in these days.')} {notes}"
        self.notes = (
            typesetting.wrapped(booklet.type.body, notes, room.width())[:MOST_NOTE_LINES]
            if notes
            else []
        )

    def _news(self) -> Iterator[str]:
        if self.edition.held is None:
            return
        issue = issue_changes.held_text(self.edition)
        revised = issue_changes.revised(self.booklet.schedule, self.edition)
        if not revised:
            yield tr("No place or time has changed since {issue}.").format(issue=issue)
            return
        yield tr("Replaces {issue}.").format(issue=issue)
        listed = {
            self.booklet.schedule.grid.keys[v] for v in self.edition.vessels(self.booklet.schedule)
        }
        by_cause = defaultdict(list)
        for each in revised:
            if cause := issue_changes.cause(each, self.edition):
                # The page has room for the first reason. The workbook has them all.
                by_cause[cause.partition(". ")[0].rstrip(".") + "."].append(each.latest.call.vessel)
        if gone := [str(each.latest.call) for each in revised if not each.new]:
            yield tr("No longer in the plan: {calls}.").format(calls=_named(gone))
        if moved := [
            str(new.call) for each in revised if (new := each.new) and new.call not in listed
        ]:
            yield tr("Moved out of these days: {calls}.").format(calls=_named(moved))
        for cause, calls in sorted(by_cause.items(), key=lambda each: len(each[1])):
            yield f"{_named(calls)}: {cause}"

    def add(self) -> None:
        booklet, edition, face = self.booklet, self.edition, self.booklet.type.body
        span = edition.span or captions.plan_span(booklet.schedule)
        title = " · ".join(
            filter(None, (tr("Berth plan"), edition.line, captions.span_text(*span)))
        )
        label = tr("Berth plan from {moment}").format(moment=formats.moment(span[0]))
        page, room = booklet.new_page(label, title), booklet.room
        top = room.bottom() - len(self.notes) * face.height - PAD
        for number, line in enumerate(self.notes):
            page.append(text(face, room.left(), top + PAD + number * face.height, line))
        top -= self.table.height
        page.append(self.table.stroke(QPointF(room.left(), top)))
        chart = QRectF(room.left(), room.top(), room.width(), top - room.top() - PAD)
        page.append(partial(self._paint_chart, chart, edition.span))

    def _paint_chart(self, room: QRectF, span: Span | None, painter: QPainter) -> None:
        painter.setFont(self.booklet.type.font)
        start, end = span or (None, None)
        paint_chart(
            painter,
            room,
            self.booklet.schedule,
            start,
            end,
            line=self.edition.line,
            outside=True,
            outlook=self.edition.outlook,
        )


def _named(calls: list[str]) -> str:
    names = ", ".join(calls[:NAMED_IN_A_NOTE])
    more = len(calls) - NAMED_IN_A_NOTE
    return tr("{names} and {count} more").format(names=names, count=more) if more > 0 else names


class _Table:
    """A listing with one line to a row, in as many columns as give it the largest type."""

    def __init__(
        self, type_: Type, listing: Listing, rows: list[list[str]], width: float, most_height: float
    ) -> None:
        self.type, self.fields, self.rows, self.width = type_, listing.fields, rows, width
        self.needs = [
            min(need, WIDEST_CELL) for need in typesetting.needed_widths(type_, listing, self.rows)
        ]
        self.pitch, self.head = type_.body.height + 1.6, 2 * type_.strong.height + PAD

        def scale(columns: int) -> float:
            wide = columns * (sum(self.needs) + GUTTER) - GUTTER
            return min(1.0, width / max(wide, 1), most_height / self._tall(columns))

        self.columns = max((1, 2, 3), key=lambda n: (round(scale(n), 2), n * (len(self.rows) > 12)))
        self.scale = scale(self.columns)
        self.height = self._tall(self.columns) * self.scale if self.rows else 0.0

    def _tall(self, columns: int) -> float:
        return self.head + math.ceil(len(self.rows) / columns) * self.pitch

    def stroke(self, origin: QPointF) -> Stroke:
        width = (self.width / self.scale + GUTTER) / self.columns - GUTTER
        widths = [need + (width - sum(self.needs)) / len(self.needs) for need in self.needs]
        each = math.ceil(len(self.rows) / self.columns)
        strokes: list[Stroke] = []
        for column in range(self.columns):
            if rows := self.rows[column * each : (column + 1) * each]:
                strokes += self._column(rows, column * (width + GUTTER), widths)
        return typesetting.scaled(strokes, origin, self.scale)

    def _column(
        self, rows: Sequence[Sequence[str]], left: float, widths: Sequence[float]
    ) -> Iterator[Stroke]:
        body, strong, right = self.type.body, self.type.strong, left + sum(widths)
        yield typesetting.shade(QRectF(left, 0, sum(widths), self.head))
        for c, (field, width) in enumerate(zip(self.fields, widths, strict=True)):
            heads = typesetting.wrapped(strong, field.header, width - INSET)[:2]
            first = (self.head - len(heads) * strong.height) / 2
            lines = [(strong, first + n * strong.height, head) for n, head in enumerate(heads)]
            for n, row in enumerate(rows):
                words = body.elided(row[c], width - INSET + PAD)
                lines.append((body, self.head + n * self.pitch + 0.8, words))
            for face, top, words in lines:
                x = width - INSET + PAD - face.width(words) if field.numeric else PAD
                yield text(face, left + sum(widths[:c]) + x, top, words)
        for n in range(1, len(rows) + 1):
            yield rule(left, right, self.head + n * self.pitch, RULE, 0.3)


def _texts(listing: Listing, brief: bool) -> list[list[str]]:
    """In brief, a moment goes without the month that the title gives, as `Mon 11, 07:30`."""
    moments = [value for row in listing.rows for value in row if isinstance(value, datetime)]
    short = brief and moments and max(moments) - min(moments) < timedelta(days=21)
    return [
        [
            f"{value:%a} {value.day:02}, {value:%H:%M}"
            if short and isinstance(value, datetime)
            else typesetting.one_line(field.text(value))
            for field, value in zip(listing.fields, row, strict=True)
        ]
        for row in listing.rows
    ]
