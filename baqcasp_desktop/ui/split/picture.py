"""Draws a crane split: the ship's bays from left to right, and time running down."""

import math
from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from baqcasp_desktop.terminal.split.account import STEP_KEYS, SplitAccount, Wait
from baqcasp_desktop.terminal.stowage.bay_work import DECK_OFF, DECK_ON, HOLD_OFF, HOLD_ON, moves_in
from baqcasp_desktop.terminal.tables.timetable import Job
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart import colours
from baqcasp_desktop.ui.look import tint
from baqcasp_desktop.ui.theme import Theme

_CENTRE = Qt.AlignmentFlag.AlignCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class ShipProfile:
    """The hull from the side, with the moves of each bay above and below the deck."""

    def __init__(self, account: SplitAccount, room: QRectF, theme: Theme, font: QFont) -> None:
        """The low metre mark is on the left of `room`."""
        self.account, self.room, self.theme, self.font = account, room, theme, font
        self.line = QFontMetricsF(font).height()
        self.bay_width = room.width() * account.pitch / account.loa

    def x(self, bay: int) -> float:
        """The middle of a bay."""
        along = sum(self.account.metres(bay)) / 2 - self.account.low_m
        return self.room.left() + self.room.width() * along / self.account.loa

    def paint(self, painter: QPainter) -> None:
        room, line, theme, bays = self.room, self.line, self.theme, self.account.bays
        half = room.height() / 2 - line
        deck = room.top() + line + half
        corners = ((0, 0), (1, 0), (0.985, half + 1), (0.05, half + 1))
        painter.setPen(QColor(theme.muted))
        painter.setBrush(tint(theme, theme.muted, 0.12))
        bow, length = room.left(), room.width()
        if not self.account.bow_is_low:
            bow, length = room.right(), -length
        painter.drawPolygon(QPolygonF([QPointF(bow + length * x, deck + y) for x, y in corners]))
        levels = [
            (b.steps[DECK_OFF] + b.steps[DECK_ON], b.steps[HOLD_OFF] + b.steps[HOLD_ON])
            for b in bays
        ]
        scale = (half - 1) / max(1, *map(max, levels))
        painter.setFont(self.font)
        labelled: list[float] = []
        for bay, (above, below) in sorted(zip(bays, levels, strict=True), key=lambda e: -sum(e[1])):
            x, wide = self.x(bay.number), 0.8 * self.bay_width
            bar = QRectF(x - wide / 2, deck - above * scale, wide, above * scale)
            painter.fillRect(bar, tint(theme, theme.accent, 0.45))
            painter.fillRect(QRectF(x - wide / 2, deck, wide, below * scale), QColor(theme.accent))
            if all(abs(x - other) > 1.45 * line for other in labelled):
                labelled.append(x)
                painter.setPen(QColor(theme.muted))
                painter.drawText(
                    QRectF(x - 25, bar.top() - line, 50, line), _CENTRE, str(moves_in([bay]))
                )
                painter.setPen(QColor(theme.text))
                painter.drawText(
                    QRectF(x - 25, room.bottom() - line, 50, line), _CENTRE, f"{bay.number:02}"
                )


class SplitPicture:
    def __init__(self, account: SplitAccount, room: QRectF, theme: Theme, font: QFont) -> None:
        self.account, self.room, self.theme, self.font = account, room, theme, font
        self.metrics = QFontMetricsF(font)
        self.line = line = self.metrics.height()
        left = self.metrics.horizontalAdvance("Wed 00:00") + line / 2
        head = min(6.5 * line, 0.26 * room.height())
        top = QRectF(room.left() + left, room.top(), room.width() - left, head)
        self.profile = ShipProfile(account, top, theme, font)
        self.plot = room.adjusted(left, head + line / 2, 0, -1.8 * line)
        self._start = account.start.replace(minute=0)
        self._hours = math.ceil(account.hours(self._start, account.end))

    def y(self, moment: datetime) -> float:
        share = self.account.hours(self._start, moment) / self._hours
        return self.plot.top() + self.plot.height() * share

    def box(self, job: Job) -> QRectF:
        wide, top = 0.92 * self.profile.bay_width, self.y(job.start)
        return QRectF(self.profile.x(job.bay) - wide / 2, top, wide, self.y(job.end) - top)

    def wait_box(self, wait: Wait) -> QRectF:
        """At the bay where the crane last worked."""
        queue = self.account.queues[wait.job.crane]
        box = self.box(queue[max(0, queue.index(wait.job) - 1)])
        return QRectF(
            QPointF(box.left(), self.y(wait.start)), QPointF(box.right(), self.y(wait.job.start))
        )

    def nearest(
        self, point: QPointF, jobs: tuple[Job, ...], within: float = math.inf
    ) -> Job | None:
        def distance(job: Job) -> float:
            box = self.box(job)
            across = max(box.left() - point.x(), point.x() - box.right(), 0)
            return math.hypot(across, max(box.top() - point.y(), point.y() - box.bottom(), 0))

        job = min(jobs, key=distance, default=None)
        return job if job and distance(job) <= within else None

    def swatch(self, crane: str) -> colours.Swatch:
        return colours.crane(self.theme, self.account.crane_number(crane))

    def paint(self, painter: QPainter) -> None:
        account = self.account
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.profile.paint(painter)
        self._paint_axes(painter)
        for crane, queue in account.queues.items():
            painter.setPen(QPen(self.swatch(crane).edge, self._thickness(crane)))
            for job, following in pairwise(queue):
                if account.hours(job.end, following.start) < 1:
                    one, other = self.box(job), self.box(following)
                    painter.drawLine(
                        QLineF(one.center().x(), one.bottom(), other.center().x(), other.top())
                    )
        for wait in account.waits:
            self._paint_wait(painter, self.wait_box(wait))
        for crane, queue in account.queues.items():
            for before, job in zip((None, *queue), queue, strict=False):
                box = self.box(job)
                self._paint_job(painter, box, job.step, self.swatch(crane), self._thickness(crane))
                self._label(painter, box, job, before is None or before.bay != job.bay)
                if job.pinned:
                    self._paint_pin(painter, box.topRight() + QPointF(-1, 1) * self.line / 3)
        if account.ahead != account.jobs:
            y = self.y(account.ahead[0].start if account.ahead else account.end)
            painter.setPen(QPen(QColor(self.theme.now), self.line / 8))
            painter.drawLine(QLineF(self.plot.left(), y, self.plot.right(), y))
        self._paint_legend(painter)
        painter.restore()

    def _thickness(self, crane: str) -> float:
        return self.line * (0.13 if crane == self.account.long_crane else 0.045)

    def _paint_axes(self, painter: QPainter) -> None:
        plot, line, day = self.plot, self.line, None
        steps = (1, 2, 3, 4, 6, 12, 24, self._hours)
        every = next(
            n for n in steps if n * plot.height() / self._hours > 1.2 * line or n == steps[-1]
        )
        painter.setPen(QColor(self.theme.muted))
        for y, words in (
            (self.room.top() + line, tr("Moves")),
            (plot.top() - 2.1 * line, tr("Bay")),
        ):
            painter.drawText(
                QRectF(self.room.left(), y, plot.left() - self.room.left(), line), _LEFT, words
            )
        for hour in range(0, self._hours + 1, every):
            moment = self.account.later(self._start, hour)
            y = self.y(moment)
            painter.setPen(QPen(QColor(self.theme.line), line / 20))
            painter.drawLine(QLineF(plot.left(), y, plot.right(), y))
            painter.setPen(QColor(self.theme.muted))
            place = QRectF(
                self.room.left(), y - line / 2, plot.left() - self.room.left() - line / 4, line
            )
            painter.drawText(
                place, _RIGHT, f"{moment:%H:%M}" if moment.day == day else f"{moment:%a %H:%M}"
            )
            day = moment.day

    def _paint_job(
        self, painter: QPainter, box: QRectF, step: int, swatch: colours.Swatch, thickness: float
    ) -> None:
        """A discharge is filled, a load is hollow with a coloured side, and covers are dark."""
        kind, level = STEP_KEYS[step]
        fill = (
            swatch.fill if kind == "discharge" else self.theme.surface if level else self.theme.text
        )
        painter.fillRect(box, QColor(fill))
        if kind == "load":
            painter.fillRect(box.adjusted(0, 0, -0.78 * box.width(), 0), swatch.fill)
        painter.setPen(QPen(swatch.edge, thickness))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(box)

    def _paint_wait(self, painter: QPainter, box: QRectF) -> None:
        painter.setPen(QPen(QColor(self.theme.bad), self.line / 14))
        inner = box.adjusted(box.width() / 5, 0, -box.width() / 5, 0)
        painter.fillRect(inner, tint(self.theme, self.theme.bad, 0.2))
        painter.drawLine(inner.topLeft(), inner.bottomRight())
        painter.drawLine(inner.topRight(), inner.bottomLeft())

    def _paint_pin(self, painter: QPainter, at: QPointF) -> None:
        painter.setPen(QColor(self.theme.surface))
        painter.setBrush(QColor(self.theme.now))
        painter.drawEllipse(at, self.line / 3.5, self.line / 3.5)

    def _label(self, painter: QPainter, box: QRectF, job: Job, begins_bay: bool) -> None:
        level = {"deck": tr("deck"), "hold": tr("hold")}.get(STEP_KEYS[job.step][1] or "")
        wanted = [str(job.moves), *[job.crane] * begins_bay, level] if level else []
        fitting = [w for w in wanted if self.metrics.horizontalAdvance(w) < box.width()]
        lines = fitting[: int(box.height() / (0.85 * self.line))]
        lines.sort(key=lambda words: words != job.crane)
        painter.setPen(QColor(self.theme.text))
        for number, words in enumerate(lines):
            y = box.center().y() + (number - len(lines) / 2) * 0.85 * self.line
            painter.drawText(
                QRectF(box.left() - 5, y - self.line, box.width() + 10, 2.85 * self.line),
                _CENTRE,
                words,
            )

    def _paint_legend(self, painter: QPainter) -> None:
        line, x = self.line, self.room.left()
        for words, step, swatch, thickness in self._legend():
            box = QRectF(x, self.room.bottom() - line, 1.1 * line, 0.8 * line)
            if step is not None:
                self._paint_job(painter, box, step, swatch, thickness)
            elif words == tr("Pinned"):
                self._paint_pin(painter, box.center())
            else:
                self._paint_wait(painter, box)
            painter.setPen(QColor(self.theme.text))
            wide = self.metrics.horizontalAdvance(words)
            painter.drawText(
                QRectF(x + 1.4 * line, box.top() - line, wide + 2, 2.8 * line), _LEFT, words
            )
            x += wide + 2.1 * line

    def _legend(self) -> Iterator[tuple[str, int | None, colours.Swatch, float]]:
        grey, thin = colours.link(self.theme, 7), self._thickness("")
        for words, step in ((tr("Discharge"), 0), (tr("Load"), 5), (tr("Hatch covers"), 1)):
            yield words, step, grey, thin
        yield tr("Waits for room"), None, grey, thin
        if any(job.pinned for job in self.account.jobs):
            yield tr("Pinned"), None, grey, thin
        for crane in self.account.queues:
            name = self.metrics.elidedText(crane, Qt.TextElideMode.ElideMiddle, 5 * self.line)
            if crane == self.account.long_crane:
                name = tr("{crane} (long crane)").format(crane=name)
            yield name, 0, self.swatch(crane), self._thickness(crane)
