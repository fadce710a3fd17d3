"""Everything that one drawing of the chart depends on."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.plans.checked_plan import Block
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.ui.chart.backdrop import Backdrop
from baqcasp_desktop.ui.chart.colours import Colouring
from baqcasp_desktop.ui.chart.coordinates import Area, ChartClock
from baqcasp_desktop.ui.chart.picture import Outline, Picture
from baqcasp_desktop.ui.chart.ship import Ship
from baqcasp_desktop.ui.document import Selection

Whiskers = Mapping[CallKey, tuple[datetime, datetime]]
"""Each departure's median and 90th percentile."""
USUAL = frozenset({"downtime", "bollards"})
"""The overlays that are on at first."""
WORK = frozenset({"cranes", "operators", "trucks", "weakest"})
"""The overlays that draw every ship's crane work."""


@dataclass(frozen=True)
class ChartContent:
    quay: Backdrop
    picture: Picture | None = None
    overlays: frozenset[str] = USUAL
    """Among those of `WORK`, and downtime, published, windows and bollards."""
    colour_by: str = ""
    """One of `COLOURINGS`. If empty, or no call has it, the first that tells the calls apart."""
    line: str | None = None
    """If given, the ships of other lines are drawn as blank boxes."""
    now: float | None = None
    outlines: Picture | None = None
    whiskers: Whiskers | None = None
    selection: Selection = Selection()  # noqa: RUF009
    hint: str = ""
    """What to do next, where there is no plan."""
    stale: bool = False
    outlook: datetime | None = None
    """From this moment on, the arrivals are so unsure that the plan is only an outlook."""
    offers: tuple[Outline, ...] = ()
    """Free slots for a call that is not yet booked."""

    @property
    def clock(self) -> ChartClock:
        return self.quay.clock

    @cached_property
    def shows_work(self) -> bool:
        return bool(self.overlays & WORK)

    def works_on(self, ship: Ship) -> bool:
        """Whether its crane work is drawn. The selected ship's always is."""
        return bool(ship.moves) and (self.shows_work or ship is self.ship) and self.is_told(ship)

    def is_told(self, ship: Ship) -> bool:
        return self.line is None or squeezed(ship.line) == squeezed(self.line)

    @cached_property
    def colouring(self) -> Colouring:
        ships = [ship for ship in self.picture.ships if self.is_told(ship)] if self.picture else []
        sold = [str(row["service"]) for row in self.quay.tables.services if self.line is None]
        return Colouring(ships, self.colour_by, sold, bool(self.picture and self.picture.outside))

    @cached_property
    def outlined(self) -> list[Outline]:
        """The other plan, or else the published one: of the selected ship alone, if any."""
        if self.outlines:
            return [Outline(ship.call, ship.name, ship.area) for ship in self.outlines.ships]
        if self.picture and "published" in self.overlays:
            every = self.picture.published_outlines
            return [each for each in every if self.ship is None or each.call == self.ship.call]
        return []

    @property
    def strips(self) -> list[str]:
        """The strips that run along the chart."""
        tide = ["tide"] if "downtime" in self.overlays and self.quay.tide_curve else []
        gangs = ["gangs"] if self.picture and self.picture.shows_gangs else []
        return (
            gangs
            + tide
            + [k for k in ("operators", "trucks") if k in self.overlays and self.picture]
        )

    @property
    def tide_windows(self) -> list[Area] | None:
        """The selected ship's tide windows. None if the tide never holds it up."""
        return self.picture.tide_windows(self.ship) if self.picture and self.ship else None

    @property
    def shows_bollards(self) -> bool:
        return "bollards" in self.overlays and bool(self.quay.bollards)

    @cached_property
    def ship(self) -> Ship | None:
        """The selected vessel, or that of the selected block."""
        if self.picture and self.block:
            return self.picture.ships[self.block.vessel]
        return self.picture.ship(self.selection.call) if self.picture else None

    @cached_property
    def block(self) -> Block | None:
        """The selected block of work."""
        if not (self.picture and self.selection.crane and self.selection.moment):
            return None
        schedule = self.picture.schedule
        crane = schedule.grid.crane_index.get(self.selection.crane)
        period = schedule.grid.scale.down(self.selection.moment)
        its = (block for block in schedule.blocks if block.crane == crane)
        return next((block for block in its if block.start <= period < block.end), None)

    @property
    def extent(self) -> Area:
        """All that there is to see, with a margin in time."""
        start, ends = self.quay.start, [self.quay.end]
        if self.picture:
            start = max(start, min(ship.eta for ship in self.picture.ships))
        ends += [outline.area.end for outline in (*self.outlined, *self.offers)]
        ends += [self.clock.hours(worst) for _, worst in (self.whiskers or {}).values()]
        margin = (max(ends) - start) * 0.012
        return Area(start - margin, max(ends) + margin, 0.0, self.quay.length)
