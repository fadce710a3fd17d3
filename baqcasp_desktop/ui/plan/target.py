"""Where a drag or an arrow key is taking a vessel, its departure, a block of work or a stop."""

from dataclasses import dataclass, replace

from baqcasp_desktop.terminal.edits import block_edits, chart_edits, remedies, stop_edits
from baqcasp_desktop.terminal.edits.chart_edits import Departure
from baqcasp_desktop.terminal.edits.edit import Edit
from baqcasp_desktop.terminal.edits.refusals import (
    check_block_is_movable,
    check_departure,
    check_movable,
)
from baqcasp_desktop.terminal.plans.checked_plan import Block, Schedule
from baqcasp_desktop.terminal.tables.rows import CallKey, Row
from baqcasp_desktop.ui.chart.coordinates import Area, ChartClock
from baqcasp_desktop.ui.chart.picture import Picture, Ship


@dataclass(frozen=True)
class Target:
    call: CallKey
    section: int
    period: int
    """When the vessel is to berth, or its `block` to begin, or it is to depart."""
    block: Block | None = None
    departure: bool = False
    meaning: Departure | None = None
    """What a dragged departure means. None until the planner has said so."""

    @classmethod
    def lifted(cls, picture: Picture, ship: Ship, block: Block | None, departure: bool) -> "Target":
        """Where it is now. Raises `Impossible` if it cannot be moved at all."""
        schedule = picture.schedule
        call = schedule.plan.calls[ship.index]
        if departure:
            check_departure(schedule, ship.index, call.depart)
            return cls(ship.call, call.section, call.depart, departure=True)
        if block:
            check_block_is_movable(schedule, block)
            return cls(ship.call, block.section, block.start, block)
        check_movable(schedule, ship.index)
        return cls(ship.call, call.section, call.berth)

    def carries_the_same(self, other: "Target") -> bool:
        return (self.call, self.block, self.departure) == (other.call, other.block, other.departure)

    def size(self, picture: Picture) -> int:
        """The sections that it holds. At a typed mark that can be one more than elsewhere."""
        vessel = picture.schedule.grid.vessel_index[self.call]
        if self.block or self.section != picture.schedule.plan.calls[vessel].section:
            return self._sections(picture)
        return picture.schedule.vessels[vessel].sections

    def first_cells(self, picture: Picture) -> Area:
        return picture.area(self.period, self.period + 1, self.section, self.size(picture))

    def dragged(self, picture: Picture, hours: float, metres: float) -> "Target":
        """To the nearest period, and the nearest place that lies wholly on one quay."""
        section = picture.nearest_section(
            self.first_cells(picture).low + metres, self._sections(picture)
        )
        period = self.period + round(hours / picture.step)
        if self.departure:
            call = picture.schedule.plan.calls[picture.schedule.grid.vessel_index[self.call]]
            return replace(self, period=max(period, call.berth + 1))
        return self._at(section, period)

    def nudged(self, picture: Picture, periods: int, sections: int) -> "Target":
        """From the end of one quay, the next step is onto the next."""
        starts = self._starts(picture)
        index = min(max(starts.index(self.section) + sections, 0), len(starts) - 1)
        return self._at(starts[index], self.period + periods)

    def _sections(self, picture: Picture) -> int:
        grid = picture.schedule.grid
        return 1 if self.block else grid.sizes[grid.vessel_index[self.call]]

    def _starts(self, picture: Picture) -> list[int]:
        size, quays = (
            self._sections(picture),
            [quay.sections for quay in picture.schedule.grid.scale.quays],
        )
        return [first for quay in quays for first in range(quay.start, quay.stop - size + 1)]

    def _at(self, section: int, period: int) -> "Target":
        return replace(self, section=section, period=max(period, -1))

    def edit(self, schedule: Schedule) -> Edit:
        if self.departure:
            return chart_edits.set_departure(schedule, self.call, self.period, self.meaning)
        if self.block:
            return block_edits.move_block(schedule, self.block, self.section, self.period)
        return chart_edits.move(schedule, self.call, self.section, self.period)

    def remedies(self, schedule: Schedule) -> tuple[remedies.Remedy, ...]:
        """For when `edit` is refused."""
        if self.departure:
            return remedies.for_departure(schedule, self.call, self.period)
        if self.block:
            return remedies.for_block(schedule, self.block, self.section, self.period)
        pin = chart_edits.pin_at(schedule, self.call, self.section, self.period)
        return remedies.for_move(schedule, pin)


@dataclass(frozen=True)
class StopTarget:
    """A stop of all cranes or of the channel, which is dragged whole or by one of its ends."""

    stop: Row
    area: Area
    moves_start: bool
    moves_end: bool

    @property
    def by_edge(self) -> bool:
        return self.moves_start != self.moves_end

    def dragged(self, picture: Picture, hours: float, metres: float) -> "StopTarget":
        """By whole periods. It stays at least one period long."""
        step, (start, end, *_) = picture.step, self.area
        by = round(hours / step) * step
        if not self.by_edge:
            start, end = start + by, end + by
        elif self.moves_start:
            start = min(start + by, max(start, end - step))
        else:
            end = max(end + by, min(end, start + step))
        return replace(self, area=self.area._replace(start=start, end=end))

    def edit(self, schedule: Schedule) -> Edit:
        start, end = map(ChartClock(schedule.grid.tables.clock).moment, self.area[:2])
        return stop_edits.move_stop(schedule.inputs, self.stop, start, end)

    def remedies(self, schedule: Schedule) -> tuple[remedies.Remedy, ...]:
        return ()
