"""A call as the chart draws it."""

from dataclasses import dataclass

from baqcasp_desktop.terminal.plans.visits import Visit
from baqcasp_desktop.terminal.tables.inputs import BerthPin
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.ui.chart.coordinates import Area


@dataclass(frozen=True, kw_only=True, eq=False)
class Ship:
    """Times are in hours, and places in metres along the chart's axis."""

    index: int
    call: CallKey
    name: str
    visit: Visit
    area: Area
    """Its box: from its ETB to its ETD as people read them, on the sections that it holds."""
    held: Area
    """The periods and sections that it holds."""
    hull: tuple[float, float]
    """Where its ends really are."""
    moves: float
    eta: float
    lane: float
    """The place along which its waiting line runs."""
    due: float | None
    after_cargo: float
    """The hours that it is asked to stay after its cargo."""
    berthed: bool
    """Whether it came before the plan's start or in the frozen past."""
    pin: BerthPin | None
    service: str
    line: str
    on_window: bool | None
    """None if its service has no weekly window."""
    work: str
    """Its moves or its stay, in words."""
    figure: str
    """The same as a bare figure."""
    estimated: bool
    length: str
    """Empty unless it is an estimate."""

    @property
    def late(self) -> float:
        """The hours past its promised or requested departure."""
        return 0.0 if self.due is None else max(0.0, round(self.area.end - self.due, 6))

    @property
    def waits(self) -> bool:
        """Less than an hour is no more than the wait for the plan's next period."""
        return self.visit.wait_h >= 1

    @property
    def overdue(self) -> float:
        """The hours by which it berths past its Berth by."""
        return self.visit.past_berth_by_h
