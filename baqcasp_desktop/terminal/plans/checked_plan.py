"""A checked plan, together with the inputs that it was made for."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

from baqcasp_desktop.terminal.grid.conversion import Grid, grid_of
from baqcasp_desktop.terminal.plans.visits import Visit, visits_of
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.timetable import Timetable
from solver.outcome import NoPlanError
from solver.plan import Plan, Task
from solver.problem import TOLERANCE
from solver.rules import check


@dataclass(frozen=True)
class Block:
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
        problem = self.grid.problem
        tasks_at: dict[int, list[Task]] = defaultdict(list)
        for task in sorted(self.plan.work):
            tasks_at[task.section].append(task)
        blocks, lost = [], problem.lost_minutes(self.plan.work)
        able = problem.moves(self.plan.work)
        for vessel, call in enumerate(self.plan.calls):
            for bay in range(len(problem.vessels[vessel].bays)):
                there = tasks_at[call.section + bay]
                tasks = [task for task in there if call.berth <= task.period < call.depart]
                blocks += self._bay_blocks(vessel, bay, tasks, able, lost)
        return tuple(sorted(blocks, key=lambda block: (block.crane, block.start)))

    def _bay_blocks(
        self,
        vessel: int,
        bay: int,
        tasks: list[Task],
        able: dict[Task, float],
        lost: dict[Task, tuple[float, float]],
    ) -> list[Block]:
        problem = self.grid.problem
        past, left = problem.past, problem.vessels[vessel].bays[bay]
        corrected = past.remaining.get(vessel)
        blocks: list[Block] = []
        last = None
        for task in tasks:
            if corrected and task.period >= past.now:
                left, corrected, last = corrected[bay], None, None
            moves = min(left, able[task])
            left -= moves
            period, crane, section, operator, trucks = task
            if last and last.period + 1 == period and last[1:] == task[1:] and period != past.now:
                blocks[-1] = replace(blocks[-1], end=period + 1, moves=blocks[-1].moves + moves)
            else:
                gang = operator, trucks, problem.rate(task), moves, *lost[task]
                blocks.append(Block(vessel, bay, crane, section, period, period + 1, *gang))
            last = task
        return blocks
