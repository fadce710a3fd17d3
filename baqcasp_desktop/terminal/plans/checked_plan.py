"""A checked plan with the inputs that it was made for. All views and exports read from it."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import groupby
from operator import attrgetter

from baqcasp_desktop.terminal.grid.conversion import Grid, grid_of
from baqcasp_desktop.terminal.plans.labour import ShiftLabour, labour_by_shift
from baqcasp_desktop.terminal.plans.view_resources import Resources
from baqcasp_desktop.terminal.plans.view_vessels import PlannedVessel, planned_vessels
from baqcasp_desktop.terminal.plans.visits import Visit, visits_of
from baqcasp_desktop.terminal.plans.work_blocks import Block, blocks_of
from baqcasp_desktop.terminal.plans.work_spans import WorkSpan, spans_of_blocks, spans_of_jobs
from baqcasp_desktop.terminal.split.account import SplitAccount
from baqcasp_desktop.terminal.split.checking import broken_rules
from baqcasp_desktop.terminal.split.fitting import fitted
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.timetable import Split, Timetable
from baqcasp_desktop.translation import tr
from solver.outcome import NoPlanError
from solver.plan import Plan
from solver.problem import TOLERANCE


@dataclass(frozen=True)
class Schedule:
    """Raises `NoPlanError` for a plan that breaks a rule, so every Schedule is valid."""

    inputs: Inputs
    plan: Plan
    method: str
    """One of the solver's methods, or `hand`."""
    lower_bound: float = 0.0
    seconds: float = 0.0
    splits: tuple[Split, ...] = ()
    """One for each ship whose bays are known. Those that are passed in are kept where they fit."""

    def __post_init__(self) -> None:
        if broken := broken_rules(self.grid, self.plan, self.splits):
            raise NoPlanError(broken)
        # A split that needs more time changes the plan, so no ETD is shown that it does not meet.
        plan, splits = fitted(self.grid, self.plan, self.splits)
        object.__setattr__(self, "plan", plan)
        object.__setattr__(self, "splits", splits)

    @cached_property
    def grid(self) -> Grid:
        return grid_of(self.inputs)

    @cached_property
    def objective(self) -> float:
        return self.grid.problem.objective(self.plan)

    @property
    def proven_optimal(self) -> bool:
        return self.objective <= self.lower_bound + TOLERANCE

    @cached_property
    def timetable(self) -> Timetable:
        return replace(self.grid.timetable(self.plan), splits=self.splits)

    @cached_property
    def visits(self) -> tuple[Visit, ...]:
        """By vessel. Whatever people read of a call's times and place comes from here."""
        return visits_of(self.grid, self.plan)

    @cached_property
    def vessels(self) -> tuple[PlannedVessel, ...]:
        return planned_vessels(self.grid)

    @cached_property
    def resources(self) -> Resources:
        return Resources(self.grid, self.plan)

    @cached_property
    def labour(self) -> tuple[ShiftLabour, ...]:
        return labour_by_shift(self.grid, self.plan)

    @property
    def period_hours(self) -> float:
        return self.grid.problem.period_hours

    @property
    def start(self) -> datetime:
        return self.grid.scale.start

    @property
    def end(self) -> datetime:
        """The last departure."""
        return self.grid.scale.time(self.plan.end)

    @property
    def horizon(self) -> int:
        """The number of periods in which any plan for these inputs must end."""
        return self.grid.problem.horizon

    @property
    def frozen_periods(self) -> int:
        """The periods before this one are history. It is 0 with no frozen past."""
        return self.grid.problem.past.now

    @cached_property
    def late_hours(self) -> tuple[float | None, ...]:
        """By vessel: the hours past its promised or requested departure. None if it has neither."""
        dues = (row["requested_departure"] for row in self.grid.rows)
        return tuple(
            due and max(0.0, self.grid.scale.clock.hours(due, visit.etd))
            for due, visit in zip(dues, self.visits, strict=True)
        )

    def needs_tide(self, vessel: int) -> bool:
        """Whether there is ever too little water for it."""
        return not self.grid.problem.passable(vessel).all()

    def split_of(self, vessel: int) -> SplitAccount | None:
        return self._accounts.get(vessel)

    @cached_property
    def _accounts(self) -> dict[int, SplitAccount]:
        splits = {self.grid.vessel_index[split.call]: split for split in self.splits if split.jobs}
        return {
            vessel: SplitAccount(self.grid, self.plan, vessel, split, self.visits[vessel].low_m)
            for vessel, split in splits.items()
        }

    @cached_property
    def spans(self) -> dict[Block, list[WorkSpan]]:
        """For each block, in order: where on the hull it works, and when."""
        spans: dict[Block, list[WorkSpan]] = {block: [] for block in self.blocks}
        by_vessel = attrgetter("vessel")
        for vessel, own in groupby(sorted(self.blocks, key=by_vessel), by_vessel):
            if split := self.split_of(vessel):
                found = spans_of_jobs(self.grid, split, list(own))
            else:
                found = spans_of_blocks(self.grid, vessel, self.visits[vessel], list(own))
            for span in found:
                spans[span.block].append(span)
        return spans

    def hull_part(self, block: Block) -> tuple[float, float]:
        """The metre marks of the part of the hull that a block works on."""
        if spans := self.spans.get(block):
            return min(span.low_m for span in spans), max(span.high_m for span in spans)
        return self.grid.scale.span(block.section, 1)

    def work_place(self, block: Block) -> str:
        """As `300-350 m` or, on a ship with a crane split, as `bays 30, 34`."""
        if self.split_of(block.vessel):
            bays = list({f"{span.job.bay:02}": None for span in self.spans[block] if span.job})
            text = tr("bays {bays}") if len(bays) > 1 else tr("bay {bays}")
            return text.format(bays=", ".join(bays)) if bays else tr("no bay")
        low, high = self.hull_part(block)
        return self.grid.scale.words(self.visits[block.vessel].quay, round(low), round(high))

    def moves_of(self, block: Block) -> float:
        """The containers that a block lifts."""
        if split := self.split_of(block.vessel):
            time, crane = self.grid.scale.time, self.resources.cranes[block.crane]
            return split.moves_between(crane, time(block.start), time(block.end))
        return block.moves

    @property
    def in_port_h(self) -> float:
        """Counted from each ETA itself, not from the next whole period."""
        return sum(visit.in_port_h for visit in self.visits)

    def plan_for(self, inputs: Inputs) -> Plan:
        """This plan on the grid of other inputs. It may break their rules."""
        same_indices = inputs.tables == self.inputs.tables
        return self.plan if same_indices else grid_of(inputs).plan(self.timetable)

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        """By crane, then by time."""
        return blocks_of(self.grid.problem, self.plan)
