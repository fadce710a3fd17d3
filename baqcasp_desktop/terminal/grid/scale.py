"""Between metres and clock times, and sections and periods. Rounding is on the safe side."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.tables.clock import Clock
from baqcasp_desktop.terminal.tables.quays import named
from baqcasp_desktop.translation import tr
from solver.labels import Labels

EPS = 1e-9


@dataclass(frozen=True)
class Quay:
    name: str
    """Blank where there is no Quays table."""
    length_m: float
    sections: range


@dataclass(frozen=True)
class Scale(Labels):
    """Sections are numbered on through all quays, while each quay's metre marks start at 0."""

    start: datetime
    step: timedelta
    section_m: float
    quays: tuple[Quay, ...]
    clock: Clock
    """Periods are true minutes, also when the clocks change."""

    @property
    def sections(self) -> int:
        return self.quays[-1].sections.stop

    def time(self, period: float) -> datetime:
        return self.clock.later(self.start, self.step * period)

    def periods(self, moment: datetime) -> float:
        return self.clock.between(self.start, moment) / self.step

    def up(self, moment: datetime) -> int:
        return -(self.clock.between(moment, self.start) // self.step)

    def down(self, moment: datetime) -> int:
        return self.clock.between(self.start, moment) // self.step

    def within(self, begin: datetime, end: datetime) -> slice:
        """The periods wholly inside a span."""
        return slice(max(0, self.up(begin)), max(0, self.down(end)))

    def touched(self, begin: datetime, end: datetime) -> slice:
        return slice(max(0, self.down(begin)), max(0, self.up(end)))

    def quay(self, name: str | None = "") -> Quay | None:
        """A blank name means the first quay. With no Quays table, every name does."""
        if not (name and self.quays[0].name):
            return self.quays[0]
        name = named([quay.name for quay in self.quays], name)
        return next((quay for quay in self.quays if quay.name == name), None)

    def quay_at(self, section: int) -> Quay:
        """The quay of a section. For one off every quay, it is the first or the last."""
        return next((q for q in self.quays if section < q.sections.stop), self.quays[-1])

    def mark(self, section: int) -> float:
        """The metre mark, on its own quay, at which a section begins."""
        return self.span(section, 0)[0]

    def span(self, section: int, size: int) -> tuple[float, float]:
        """The metre marks between which `size` sections lie."""
        first = section - self.quay_at(section).sections.start
        return round(first * self.section_m, 6), round((first + size) * self.section_m, 6)

    def section(self, mark: float, quay: str | None = "") -> int:
        """The section that holds a metre mark. Past a quay's end, it is off every quay."""
        index = int(mark / self.section_m + EPS)
        own = found.sections if (found := self.quay(quay)) else range(0)
        return own.start + index if index < len(own) else self.sections + index - len(own)

    def sections_touched(self, low: float, high: float, quay: str | None = "") -> slice:
        own = found.sections if (found := self.quay(quay)) else range(0)
        own = own[int(low / self.section_m + EPS) : math.ceil(high / self.section_m - EPS)]
        return slice(own.start, own.stop)

    def translate(self, text: str) -> str:
        return tr(text)

    def moment(self, period: int) -> str:
        # A plan from another program may name a period that lies beyond any calendar date.
        if abs(period) > 1_000_000:
            return super().moment(period)
        return formats.moment(self.time(period))

    def place(self, section: int) -> str:
        return self.words(self.quay_at(section).name, self.mark(section))

    def words(self, quay: str, low: float, high: float | None = None) -> str:
        """As `300-448 m`, or `North 300-448 m` where there are several quays."""
        metres = formats.metres(low, high)
        return f"{quay or self.quays[0].name} {metres}" if len(self.quays) > 1 else metres
