"""A checked plan, together with the inputs that it was made for."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from baqcasp_desktop.terminal.grid.conversion import Grid, grid_of
from baqcasp_desktop.terminal.plans.view_resources import Resources
from baqcasp_desktop.terminal.plans.view_vessels import PlannedVessel, planned_vessels
from baqcasp_desktop.terminal.plans.visits import Visit, visits_of
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.timetable import Timetable
from solver.outcome import NoPlanError
from solver.plan import Plan, Task
from solver.problem import TOLERANCE
from solver.rules import check

_Worked = tuple[Task, float, float, float]
"""With the moves that it can make, and the minutes that it loses to travel and to handover."""


class Block(NamedTuple):
    """A crane's unbroken work on one bay, in `[start, end)`, with one operator and truck count."""

    vessel: int
    bay: int
    crane: int
    section: int
    start: int
    end: int
    operator: int
    trucks: int
    rate: float
    moves: float
    """What it really lifts: less than its rate allows where it finishes the bay."""
    travel_min: float = 0.0
    """What it loses of its first period to coming here and setting up."""
    handover_min: float = 0.0
    """And to a change of operator."""

    def done_by(self, period: float, period_hours: float) -> float:
        """Its moves up to a moment, which may lie within a period."""
        hours = (period - self.start) * period_hours - (self.travel_min + self.handover_min) / 60
        return min(self.moves, self.rate * max(0.0, hours))


@dataclass(frozen=True)
class Schedule:
    """Cannot be made from a plan that breaks a rule, so whatever shows one shows a valid plan."""

    inputs: Inputs
    plan: Plan
    method: str
    """One of the solver's methods, or `hand`."""
    lower_bound: float = 0.0
    seconds: float = 0.0
    baseline: float | None = None
    """The hours in port under first come first served, if that finds a plan."""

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

    def needs_tide(self, vessel: int) -> bool:
        """Whether there is ever too little water for it."""
        return not self.grid.problem.passable(vessel).all()

    def hull_part(self, block: Block) -> tuple[float, float]:
        """The metre marks of the part of the hull that a block works on."""
        visit, scale = self.visits[block.vessel], self.grid.scale
        low, high = scale.span(block.section, 1)
        return max(low, visit.low_m), min(high, visit.high_m)

    def work_place(self, block: Block) -> str:
        """`hull_part` in words, as `300-350 m`."""
        low, high = self.hull_part(block)
        return self.grid.scale.words(self.visits[block.vessel].quay, round(low), round(high))

    @property
    def in_port_h(self) -> float:
        """As people read it: from each ETA itself."""
        return sum(visit.in_port_h for visit in self.visits)

    def plan_for(self, inputs: Inputs) -> Plan:
        """This plan carried over to other inputs, where it may break rules."""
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
