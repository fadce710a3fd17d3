"""A ship's crane split on one page: the picture, and each crane's queue in words."""

import math

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from baqcasp_desktop.files.export.call_listings import ListedCall
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.split.account import SplitAccount
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.split.picture import SplitPicture
from baqcasp_desktop.ui.theme import LIGHT

_PAGE_WIDTH = 1600
"""The page is laid out this wide, and then scaled. Type sizes are in these units."""
_LARGEST_TYPE, _CLEAR_TYPE, _SMALLEST_TYPE = 17, 13, 5
_QUEUES_SHARE = 0.52
"""The most of the page's height that the queues may take."""

_Row = tuple[str, str]
"""Its words, and its style: `heading`, `note`, or blank for a job."""


def summary(schedule: Schedule, account: SplitAccount) -> str:
    call = ListedCall(schedule, account.vessel)
    text = tr(
        "Lies at {place}, with the bow at {bow}. {moves:,} moves from {start} to {end}. "
        "Departs {etd}."
    )
    return text.format(
        place=call.place, bow=call.mark(call.visit.bow_m),
        moves=sum(job.moves for job in account.jobs), start=formats.moment(account.start),
        end=formats.moment(account.end), etd=formats.moment(call.visit.etd),
    )  # fmt: skip


def paint_split_sheet(painter: QPainter, rect: QRectF, schedule: Schedule, vessel: int) -> None:
    if (account := schedule.split_of(vessel)) is None:
        return
    scale = max(rect.width(), rect.height()) / _PAGE_WIDTH
    page = QRectF(0, 0, rect.width() / scale, rect.height() / scale)
    painter.save()
    painter.translate(rect.topLeft())
    painter.scale(scale, scale)
    painter.setPen(QColor("black"))
    painter.setFont(_font(_LARGEST_TYPE))
    words = " ".join([summary(schedule, account), account.why, *account.remarks])
    head = painter.boundingRect(page, Qt.TextFlag.TextWordWrap, words)
    painter.drawText(head, Qt.TextFlag.TextWordWrap, words)
    top = _paint_queues(painter, page, account)
    room = QRectF(0, head.bottom() + 6, page.width(), top - head.bottom() - 20)
    SplitPicture(account, room, LIGHT, _font(13)).paint(painter)
    painter.restore()


def _font(size: int, style: str = "") -> QFont:
    font = QFont(["Segoe UI", "Arial", "Liberation Sans", "DejaVu Sans"])
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setPixelSize(size)
    font.setBold(style == "heading")
    font.setItalic(style == "note")
    return font


def _paint_queues(painter: QPainter, page: QRectF, account: SplitAccount) -> float:
    """At the foot of the page, in the largest type that fits. Returns where they begin."""
    queues = [
        [(account.heading(crane), "heading")]
        + [(words, "" if job else "note") for words, job in account.orders(crane)]
        for crane in account.queues
    ]
    for size in range(_LARGEST_TYPE, _SMALLEST_TYPE - 1, -1):
        metrics = QFontMetricsF(_font(size))
        widest = max(metrics.horizontalAdvance(w) for q in queues for w, style in q if not style)
        count, line = max(1, int(page.width() / (widest + size))), 1.22 * size
        columns = _in_columns(queues, count, int(_QUEUES_SHARE * page.height() / line))
        # A column for each crane is worth a somewhat smaller type.
        if len(columns) <= count and (columns is queues or size <= _CLEAR_TYPE):
            break
    width, top = (
        page.width() / max(count, len(columns)),
        page.height() - line * max(map(len, columns)),
    )
    for at, column in enumerate(columns):
        for number, (words, style) in enumerate(column):
            box = QRectF(at * width, top + number * line, width - size / 2, line)
            painter.setFont(font := _font(size, style))
            if style == "heading":
                painter.fillRect(box, QColor("#E8E8E8"))
            shown = QFontMetricsF(font).elidedText(words, Qt.TextElideMode.ElideRight, box.width())
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, shown)
    return top


def _in_columns(queues: list[list[_Row]], count: int, most_rows: int) -> list[list[_Row]]:
    """A column for each crane if the page has room for that. Otherwise the queues run on."""
    if len(queues) <= count and max(map(len, queues)) <= most_rows:
        return queues
    rows = min(most_rows, math.ceil(sum(map(len, queues)) / count) + 3)
    columns: list[list[_Row]] = [[]]
    for queue in queues:
        if len(columns[-1]) > rows - 3:
            columns.append([])
        for row in queue:
            if len(columns[-1]) >= rows:
                crane = queue[0][0].rpartition(":")[0]
                columns.append([(tr("{crane}, continued").format(crane=crane), "heading")])
            columns[-1].append(row)
    return columns
