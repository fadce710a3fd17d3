"""Between metres and clock times, and sections and periods. Rounding is on the safe side."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

from baqcasp_desktop.terminal.cells import formats
from solver.wording import Labels

EPS = 1e-9


@dataclass(frozen=True)
class Scale(Labels):
    start: datetime
    step: timedelta
    section_m: float
    sections: int

    def time(self, period: float) -> datetime:
        return self.start + self.step * period

    def periods(self, moment: datetime) -> float:
        return (moment - self.start) / self.step

    def up(self, moment: datetime) -> int:
        return -((self.start - moment) // self.step)

    def down(self, moment: datetime) -> int:
        return (moment - self.start) // self.step

    def within(self, begin: datetime, end: datetime) -> slice:
        """The periods wholly inside a span."""
        return slice(max(0, self.up(begin)), max(0, self.down(end)))

    def touched(self, begin: datetime, end: datetime) -> slice:
        return slice(max(0, self.down(begin)), max(0, self.up(end)))

    def mark(self, section: int) -> float:
        """The metre mark at which a section begins."""
        return round(section * self.section_m, 6)

    def section(self, mark: float) -> int:
        """The section that holds a metre mark."""
        return int(mark / self.section_m + EPS)

    def sections_touched(self, low: float, high: float) -> slice:
        return slice(self.section(low), math.ceil(high / self.section_m - EPS))

    def moment(self, period: int) -> str:
        # A plan from outside may name any period, and a calendar ends.
        if abs(period) > 1_000_000:
            return super().moment(period)
        return formats.moment(self.time(period))

    def place(self, section: int) -> str:
        return formats.metres(self.mark(section))
