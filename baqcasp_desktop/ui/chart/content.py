"""All that decides what one drawing of the chart holds."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from baqcasp_desktop.terminal.plans.checked_plan import Block
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.ui.chart.coordinates import Area, to_hours
from baqcasp_desktop.ui.chart.picture import Outline, Picture, Quay, Ship
from baqcasp_desktop.ui.document import Selection

Whiskers = Mapping[CallKey, tuple[datetime, datetime]]
"""Each departure's median and 90th percentile."""


@dataclass(frozen=True)
class Content:
    quay: Quay
    picture: Picture | None = None
    overlays: frozenset[str] = frozenset({"cranes", "downtime"})
    """Among cranes, operators, trucks, downtime, weakest and published."""
    outlines: Picture | None = None
    whiskers: Whiskers | None = None
    selection: Selection = Selection()  # noqa: RUF009
    hint: str = ""
    """What to do next, where there is no plan."""
    stale: bool = False

    @property
    def shows_work(self) -> bool:
        return bool(self.overlays - {"downtime", "published"})

    @cached_property
    def outlined(self) -> list[Outline]:
        """The other plan or, if there is none and it is asked for, the published one."""
        if self.outlines:
            return [Outline(ship.call, ship.name, ship.area) for ship in self.outlines.ships]
        if self.picture and "published" in self.overlays:
            return self.picture.published_outlines
        return []

    @property
    def strips(self) -> list[str]:
        """The gauges that run beside the chart."""
        return [key for key in ("operators", "trucks") if key in self.overlays and self.picture]

    @property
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
            start = min(ship.eta for ship in self.picture.ships)
        ends += [outline.area.end for outline in self.outlined]
        ends += [to_hours(worst) for _, worst in (self.whiskers or {}).values()]
        margin = (max(ends) - start) * 0.012
        return Area(start - margin, max(ends) + margin, 0.0, self.quay.length)
