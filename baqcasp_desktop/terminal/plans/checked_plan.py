"""A checked plan with the inputs that it was made for. All views and exports read from it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import groupby
from operator import attrgetter, itemgetter
from typing import NamedTuple

from baqcasp_desktop.terminal.grid.conversion import Grid, grid_of
from baqcasp_desktop.terminal.plans.labour import ShiftLabour, labour_by_shift
from baqcasp_desktop.terminal.plans.view_resources import Resources
from baqcasp_desktop.terminal.plans.view_vessels import PlannedVessel, hull_parts, planned_vessels
from baqcasp_desktop.terminal.plans.visits import Visit, visits_of
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.timetable import Timetable
from solver.outcome import NoPlanError
from solver.plan import Plan, Task
from solver.problem import TOLERANCE
from solver.rules import check

_Worked = tuple[Task, float, float, float]
"""A task with the moves that it can make, and its minutes of travel and of handover."""


class Block(NamedTuple):
    """A crane's unbroken work at one place, with one operator and one number of trucks."""

    vessel: int
    bay: int
    """The section, counted from the vessel's first. It is not one of the ship's own bays."""
    crane: int
    section: int
    start: int
    end: int
    """The period after its last."""
    operator: int
    trucks: int
    rate: float
    moves: float
    """What it really lifts. That is less than its rate allows if it finishes the place."""
    travel_min: float = 0.0
    """The minutes of its first period that go to coming here and setting up."""
    handover_min: float = 0.0
    """The minutes of its first period that go to a change of operator."""

    def done_by(self, period: float, period_hours: float) -> float:
        """The moves that it has made by a moment, which may lie within a period."""
        hours = (period - self.start) * period_hours - (self.travel_min + self.handover_min) / 60
        return min(self.moves, self.rate * max(0.0, hours))


@dataclass(frozen=True)
class Schedule:
    """Raises `NoPlanError` for a plan that breaks a rule, so every Schedule is valid."""

    inputs: Inputs
    plan: Plan
    method: str
    """One of the solver's methods, or `hand`."""
    lower_bound: float = 0.0
    seconds: float = 0.0

    def __post_init__(self) -> None:
        if broken := check(self.grid.problem, self.plan):
            raise NoPlanError(broken)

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
        return self.grid.timetable(self.plan)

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

    def hull_part(self, block: Block) -> tuple[float, float]:
        """The metre marks of the part of the hull that a block works on."""
        return self._hull_parts[block.vessel, block.section]

    @cached_property
    def _hull_parts(self) -> dict[tuple[int, int], tuple[float, float]]:
        """By vessel and section. The sections that are worked share the hull between them."""
        worked = sorted({(block.vessel, block.section) for block in self.blocks})
        parts: dict[tuple[int, int], tuple[float, float]] = {}
        for vessel, own in groupby(worked, itemgetter(0)):
            sections = [section for _, section in own]
            marks = hull_parts(self.grid, vessel, self.visits[vessel], sections)
            parts |= {
                (vessel, section): part for section, part in zip(sections, marks, strict=True)
            }
        return parts

    def work_place(self, block: Block) -> str:
        """`hull_part` in words, as `300-350 m`."""
        low, high = self.hull_part(block)
        return self.grid.scale.words(self.visits[block.vessel].quay, round(low), round(high))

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
        problem, work = self.grid.problem, self.plan.work_columns
        amounts = (problem.possible_moves(work), *problem.changeover_minutes(work))
        tasks_at: dict[int, list[_Worked]] = defaultdict(list)
        for worked in sorted(zip(self.plan.work, *(a.tolist() for a in amounts), strict=True)):
            tasks_at[worked[0].section].append(worked)
        blocks: list[Block] = []
        for vessel, call in enumerate(self.plan.calls):
            for bay in range(problem.vessels[vessel].length):
                there = tasks_at[call.section + bay]
                first, end = (bisect_left(there, t, key=_period) for t in call[1:])
                blocks += self._bay_blocks(vessel, bay, there[first:end])
        return tuple(sorted(blocks, key=attrgetter("crane", "start")))

    def _bay_blocks(self, vessel: int, bay: int, tasks: list[_Worked]) -> Iterator[Block]:
        problem = self.grid.problem
        past, left = problem.past, problem.vessels[vessel].bays[bay]
        corrected = past.remaining.get(vessel)
        runs: list[tuple[_Worked, list[float]]] = []
        following = None
        for worked in tasks:
            period, *gang = worked[0]
            if corrected and period >= past.now:
                left, corrected, following = corrected[bay], None, None
            if (period, gang) != following or period == past.now:
                runs.append((worked, []))
            runs[-1][1].append(moves := min(left, worked[1]))
            left, following = left - moves, (period + 1, gang)
        for (task, _, *lost), lifted in runs:
            start, crane, section, operator, trucks = task
            yield Block(
                vessel, bay, crane, section, start, start + len(lifted), operator, trucks,
                problem.rate(task), sum(lifted), *lost,
            )  # fmt: skip


def _period(worked: _Worked) -> int:
    return worked[0].period
