"""The pages of the printed plan, laid out once and painted on a PDF, a preview or a printer."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import partial
from statistics import median
from typing import NamedTuple

from PySide6.QtCore import QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter

from baqcasp_desktop.files.export import as_published, findings, orders, particulars
from baqcasp_desktop.files.export.handover import Handover, handovers
from baqcasp_desktop.files.export.listing import Listing
from baqcasp_desktop.terminal.analysis.explanation import explain
from baqcasp_desktop.terminal.analysis.risk import Risk, risk_for
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.figures import key_figures
from baqcasp_desktop.ui.chart.content import Whiskers
from baqcasp_desktop.ui.chart.printing import paint_chart
from baqcasp_desktop.ui.printing.typesetting import GREY, Flow, Stroke, Type, rule, text, wrapped
from solver.wording import tr

PAPERS = {"A4": QPageSize.PageSizeId.A4, "A3": QPageSize.PageSizeId.A3}
MARGIN = 32.0
NARROWEST_STAY = 70.0
"""The points that a vessel of middling stay needs for its name."""
DAY = timedelta(days=1)


def page_layout(paper: str) -> QPageLayout:
    size = QPageSize(PAPERS[paper.upper()])
    return QPageLayout(size, QPageLayout.Orientation.Landscape, QMarginsF())


@dataclass(frozen=True)
class Contents:
    """All that is printed, whatever the paper. Gathering it may be slow."""

    schedule: Schedule
    risk: Risk
    listings: tuple[Listing, ...]
    handovers: tuple[Handover, ...]


def gather(schedule: Schedule, risk: Risk | None = None) -> Contents:
    risk = risk_for(schedule, risk)
    order = orders.in_berthing_order(schedule)
    listings = (
        orders.berth_plan(schedule, narrow=True),
        particulars.details_listing(schedule, order),
        as_published.published_listing(schedule, order),
        findings.explanation_listing(schedule, explain(schedule)),
        findings.risk_listing(risk),
    )
    return Contents(
        schedule, risk, tuple(each for each in listings if each.rows), tuple(handovers(schedule))
    )


def chart_spans(schedule: Schedule, width: float, end: datetime) -> list[tuple[datetime, datetime]]:
    """One span for each page of the chart: equally long, and from midnight if they are days."""
    start = orders.plan_span(schedule)[0]
    stay = schedule.grid.scale.step * median(c.depart - c.berth for c in schedule.plan.calls)
    most = max(stay * (width / NARROWEST_STAY), timedelta(hours=12))
    if end - start <= most * 1.2:
        return [(start, end)]
    unit = DAY if most >= 2 * DAY else DAY / 4
    midnight = datetime.combine(start.date(), time())
    start = midnight + (start - midnight) // unit * unit
    pages = math.ceil((end - start) / most)
    step = math.ceil((end - start) / pages / unit) * unit
    return [
        (start + step * n, start + step * (n + 1)) for n in range(math.ceil((end - start) / step))
    ]


class Page(NamedTuple):
    label: str
    """What the preview lists it as."""
    strokes: list[Stroke]


class Booklet:
    def __init__(self, contents: Contents, size: QSizeF) -> None:
        """`size` is the paper's, in points."""
        self.pages: list[Page] = []
        self.contents, self.size = contents, size
        self._schedule, self._type = contents.schedule, Type()
        self._frame = QRectF(MARGIN, MARGIN, size.width() - 2 * MARGIN, size.height() - 2 * MARGIN)
        assumed, face = " ".join(orders.assumed(contents.schedule)), self._type.strong
        self._assumed = wrapped(face, assumed, self._frame.width()) if assumed else []
        """Under every page's title, since a page may be handed on alone."""
        self._room = self._frame.adjusted(0, 28 + len(self._assumed) * (face.height + 2), 0, -14)
        self._add_charts(contents.risk)
        span = orders.span_text(*orders.plan_span(contents.schedule))
        label, title = tr("Berth plan, why, how sure"), tr("Calls · {span}").format(span=span)
        flow = Flow(self._type, self._room, partial(self._new_page, label, title))
        for listing in contents.listings:
            flow.listing(listing)
        for handover in contents.handovers:
            self._add_handover(handover)
        self._add_footers()

    def paint(self, device: QPagedPaintDevice, numbers: Iterable[int] | None = None) -> bool:
        """Paints the pages with those numbers, counted from 0, or all. False if it could not."""
        painter = QPainter()
        if not painter.begin(device):
            return False
        try:
            for done, number in enumerate(range(len(self.pages)) if numbers is None else numbers):
                if done and not device.newPage():
                    return False
                self.paint_page(painter, number, QRectF(0, 0, device.width(), device.height()))
        finally:
            painter.end()
        return True

    def paint_page(self, painter: QPainter, number: int, room: QRectF) -> None:
        """Scaled to fit `room`, since a printer may hold other paper than was asked for."""
        size = self.size
        scale = min(room.width() / size.width(), room.height() / size.height())
        painter.save()
        painter.translate(room.center())
        painter.scale(scale, scale)
        painter.translate(-size.width() / 2, -size.height() / 2)
        painter.fillRect(QRectF(0, 0, size.width(), size.height()), "white")
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for stroke in self.pages[number].strokes:
            stroke(painter)
        painter.restore()

    def _new_page(self, label: str, title: str) -> list[Stroke]:
        frame, type_ = self._frame, self._type
        spare = frame.width() - type_.title.width(title) - 20
        name = type_.lead.elided(" ".join(orders.terminal_name(self._schedule).split()), spare)
        strokes = [
            text(type_.title, frame.left(), frame.top(), title),
            text(type_.lead, frame.right() - type_.lead.width(name), frame.top() + 5, name),
            rule(frame.left(), frame.right(), frame.top() + 21, width=1),
        ]
        for number, line in enumerate(self._assumed):
            top = frame.top() + 24 + number * type_.strong.height
            strokes.append(text(type_.strong, frame.left(), top, line))
        self.pages.append(Page(label, strokes))
        return strokes

    def _add_footers(self) -> None:
        frame, face = self._frame, self._type.small
        span = orders.span_text(*orders.plan_span(self._schedule))
        made = tr("Plan for {span}. Printed {now:%Y-%m-%d %H:%M} by BAQCASP Desktop.")
        made = made.format(span=span, now=datetime.now())
        for number, (_, page) in enumerate(self.pages, 1):
            folio = tr("Page {page} of {pages}").format(page=number, pages=len(self.pages))
            top = frame.bottom() - face.height + 4
            page.append(text(face, frame.left(), top, made, GREY))
            page.append(text(face, frame.right() - face.width(folio), top, folio, GREY))

    def _add_charts(self, risk: Risk) -> None:
        schedule, whiskers = self._schedule, risk.whiskers()
        end = max([orders.plan_span(schedule)[1], *(p90 for _, p90 in whiskers.values())])
        spans = chart_spans(schedule, self._room.width(), end)
        for number, (start, end) in enumerate(spans, 1):
            span = orders.span_text(
                *(orders.plan_span(schedule) if len(spans) == 1 else (start, end))
            )
            label = tr("Chart from {moment}").format(moment=formats.moment(start))
            page = self._new_page(label, tr("Berth plan · {span}").format(span=span))
            room = self._room.adjusted(0, self._add_figures(page) if number == 1 else 0, 0, 0)
            seen = (None, None) if len(spans) == 1 else (start, end)
            page.append(partial(self._paint_chart, room, seen, whiskers))

    def _paint_chart(
        self,
        room: QRectF,
        seen: tuple[datetime | None, datetime | None],
        whiskers: Whiskers,
        painter: QPainter,
    ) -> None:
        painter.setFont(self._type.font)
        paint_chart(painter, room, self._schedule, *seen, whiskers)

    def _add_figures(self, page: list[Stroke]) -> float:
        """Returns the height that they take."""
        figures, type_, room = key_figures(self._schedule), self._type, self._room
        for index, figure in enumerate(figures):
            left = room.left() + index * room.width() / len(figures)
            page.append(text(type_.small, left, room.top(), figure.label, GREY))
            page.append(text(type_.heading, left, room.top() + type_.small.height, figure.text))
        return type_.small.height + type_.heading.height + 8

    def _add_handover(self, handover: Handover) -> None:
        title = tr("Shift handover · {span}").format(
            span=orders.span_text(handover.start, handover.end)
        )
        room, first = self._room.adjusted(0, 0, 0, -26), len(self.pages)
        label = tr("Handover {moment}").format(moment=formats.moment(handover.start))
        flow = Flow(self._type, room, partial(self._new_page, label, title))
        flow.set_columns(2)
        flow.listing(handover.vessels)
        flow.next_column()
        for listing in handover.beside:
            flow.listing(listing)
        flow.set_columns(1)
        for listing in handover.crane_work:
            flow.listing(listing)
        face, blanks = self._type.body, (tr("Handed over by"), tr("Taken over by"), tr("Time"))
        width, top = room.width() / len(blanks), self._room.bottom() - face.height - 2
        for index, words in enumerate(blanks):
            left = room.left() + index * width
            line = rule(left + face.width(words) + 6, left + width - 16, top + face.height)
            self.pages[first].strokes.extend([text(face, left, top, words), line])
