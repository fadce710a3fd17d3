"""Numbered pages with a head and a foot, laid out once and painted on any device."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter
from PySide6.QtPrintSupport import QPrinter

from baqcasp_desktop.files.export import captions
from baqcasp_desktop.files.export.edition import Edition
from baqcasp_desktop.files.export.progress import NO_PROGRESS, Cancelled, ExportProgress
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.printing.typesetting import (
    GREY,
    Flow,
    Stroke,
    Type,
    one_line,
    rule,
    text,
    wrapped,
)

PAPERS = {"A4": QPageSize.PageSizeId.A4, "A3": QPageSize.PageSizeId.A3}
MARGIN = 28.0


def page_layout(paper: str) -> QPageLayout:
    size = QPageSize(PAPERS[paper.upper()])
    return QPageLayout(size, QPageLayout.Orientation.Landscape, QMarginsF())


def paper_size(paper: str) -> QSizeF:
    """In points."""
    return page_layout(paper).fullRect(QPageLayout.Unit.Point).size()


class Page(NamedTuple):
    label: str
    """What the preview lists it as."""
    strokes: list[Stroke]


class Booklet:
    def __init__(self, schedule: Schedule, edition: Edition, size: QSizeF) -> None:
        """`size` is the paper's, in points."""
        self.pages: list[Page] = []
        self.schedule, self.edition, self.size, self.type = schedule, edition, size, Type()
        self._frame = QRectF(MARGIN, MARGIN, size.width() - 2 * MARGIN, size.height() - 2 * MARGIN)
        assumed, face = " ".join(captions.assumed(schedule, edition)), self.type.strong
        self._assumed = wrapped(face, assumed, self._frame.width()) if assumed else []
        """Under every page's title, since a page may be handed on alone."""
        self.room = self._frame.adjusted(0, 28 + len(self._assumed) * (face.height + 2), 0, -10)
        """What is left between the head and the foot."""

    def paint(
        self,
        device: QPagedPaintDevice,
        numbers: Sequence[int] | None = None,
        progress: ExportProgress = NO_PROGRESS,
    ) -> bool:
        """Paints the pages with those numbers, counted from 0, or all. False if it could not."""
        painter = QPainter()
        if not painter.begin(device):
            return False
        try:
            chosen = range(len(self.pages)) if numbers is None else numbers
            for done, number in enumerate(progress.over(chosen)):
                if done and not device.newPage():
                    return False
                self.paint_page(painter, number, QRectF(0, 0, device.width(), device.height()))
        except Cancelled:
            # A printer would otherwise put out the pages that it has been given so far.
            if isinstance(device, QPrinter):
                device.abort()
            raise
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

    def new_page(self, label: str, title: str) -> list[Stroke]:
        frame, type_ = self._frame, self.type
        title = type_.title.elided(one_line(title), frame.width() * 0.8)
        spare = frame.width() - type_.title.width(title) - 20
        name = type_.lead.elided(one_line(captions.terminal_name(self.schedule)), spare)
        stamp = type_.strong.elided(self.edition.stamp, spare)
        top = frame.top() + (-2 if stamp else 5)
        strokes = [
            text(type_.title, frame.left(), frame.top(), title),
            text(type_.lead, frame.right() - type_.lead.width(name), top, name),
            text(type_.strong, frame.right() - type_.strong.width(stamp), top + 11, stamp),
            rule(frame.left(), frame.right(), frame.top() + 21, width=1),
        ]
        for number, line in enumerate(self._assumed):
            top = frame.top() + 24 + number * type_.strong.height
            strokes.append(text(type_.strong, frame.left(), top, line))
        self.pages.append(Page(label, strokes))
        return strokes

    def flow(self, label: str, title: str, room: QRectF | None = None) -> Flow:
        """Begins a page, and goes on to as many more as it needs."""
        return Flow(self.type, room or self.room, partial(self.new_page, label, title))

    def add_footers(self) -> None:
        frame, face = self._frame, self.type.small
        span = captions.span_text(*captions.plan_span(self.schedule))
        zone = self.schedule.grid.tables.setting("time_zone") or tr("local")
        made = tr("Plan for {span}, {zone} time. Printed {now:%Y-%m-%d %H:%M} by BAQCASP Desktop.")
        made = made.format(span=span, now=captions.now_at(self.schedule), zone=zone)
        for number, (_, page) in enumerate(self.pages, 1):
            folio = tr("Page {page} of {pages}").format(page=number, pages=len(self.pages))
            top = frame.bottom() - face.height + 4
            page.append(text(face, frame.left(), top, made, GREY))
            page.append(text(face, frame.right() - face.width(folio), top, folio, GREY))
