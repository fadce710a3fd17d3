"""Between hours and metres, and the screen or page, whichever way the time axis runs."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.tables.clock import Clock

# A fixed moment, so that a view stays put when the plan's start changes.
_EPOCH = datetime(2024, 1, 1)


@dataclass(frozen=True)
class ChartClock:
    """Between the terminal's clock times and the hours of the time axis.

    The axis counts true hours, so a day on which the clocks change is 23 or 25 hours wide.
    """

    terminal: Clock

    def hours(self, moment: datetime) -> float:
        return self.terminal.hours(_EPOCH, moment)

    def moment(self, hours: float) -> datetime:
        return self.terminal.later(_EPOCH, timedelta(seconds=round(hours * 3600)))

    def now(self) -> float:
        return self.hours(self.terminal.now())

    def day(self, hours: float) -> date:
        return self.moment(hours).date()

    def midnight(self, day: date) -> float:
        return self.hours(datetime.combine(day, time()))

    def when(self, hours: float) -> str:
        return formats.moment(self.moment(hours))

    def span(self, area: "Area") -> str:
        """As `Mon 11 Jan 07:00 – 09:00`. The end has its day too, if that is another."""
        start, end = self.moment(area.start), self.moment(area.end)
        close = f"{end:%H:%M}" if start.date() == end.date() else formats.moment(end)
        return f"{formats.moment(start)} – {close}"


class Area(NamedTuple):
    """A stretch of time, in hours, on a stretch of quay, in metres."""

    start: float
    end: float
    low: float
    high: float

    def holds(self, hours: float, metres: float) -> bool:
        return self.start <= hours < self.end and self.low <= metres < self.high

    def meets(self, other: "Area") -> bool:
        in_time = self.start < other.end and other.start < self.end
        return in_time and self.low < other.high and other.low < self.high


class Frame:
    """Shows `seen` in `plot`, with time running across or `down`.

    Drawing code counts in pixels along the time axis (`t`) and along the quay (`q`). Only
    `point`, `line` and `box` know which of the two is horizontal.
    """

    def __init__(self, plot: QRectF, seen: Area, down: bool = False) -> None:
        self.plot, self.seen, self.down = plot, seen, down
        wide, tall = (plot.left(), plot.right()), (plot.top(), plot.bottom())
        (self.t0, self.t1), (self.q0, self.q1) = (tall, wide) if down else (wide, tall)
        self.per_hour = max(self.t1 - self.t0, 1) / (seen.end - seen.start)
        self.per_metre = max(self.q1 - self.q0, 1) / (seen.high - seen.low)

    def t(self, hours: Any) -> Any:
        """Takes a number or an array."""
        return self.t0 + (hours - self.seen.start) * self.per_hour

    def q(self, metres: Any) -> Any:
        return self.q0 + (metres - self.seen.low) * self.per_metre

    def point(self, t: float, q: float) -> QPointF:
        return QPointF(q, t) if self.down else QPointF(t, q)

    def line(self, t0: float, q0: float, t1: float, q1: float) -> QLineF:
        return QLineF(q0, t0, q1, t1) if self.down else QLineF(t0, q0, t1, q1)

    def box(self, t0: float, t1: float, q0: float, q1: float) -> QRectF:
        return QRectF(q0, t0, q1 - q0, t1 - t0) if self.down else QRectF(t0, q0, t1 - t0, q1 - q0)

    def points(self, t: Any, q: Any) -> list[QPointF]:
        """Many at once, from arrays."""
        x, y = (q, t) if self.down else (t, q)
        return list(map(QPointF, x.tolist(), y.tolist()))

    def boxes(self, t0: Any, t1: Any, q0: Any, q1: Any) -> list[QRectF]:
        sides = (q0, t0, q1 - q0, t1 - t0) if self.down else (t0, q0, t1 - t0, q1 - q0)
        return list(map(QRectF, *(side.tolist() for side in sides)))

    def rect(self, area: Area) -> QRectF:
        return self.box(self.t(area.start), self.t(area.end), self.q(area.low), self.q(area.high))

    def place(self, point: QPointF) -> tuple[float, float]:
        """The hours and metres at a point."""
        t, q = (point.y(), point.x()) if self.down else (point.x(), point.y())
        return (
            self.seen.start + (t - self.t0) / self.per_hour,
            self.seen.low + (q - self.q0) / self.per_metre,
        )
