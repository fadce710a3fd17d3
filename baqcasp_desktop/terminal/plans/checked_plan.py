"""A checked plan, together with the inputs that it was made for."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from baqcasp_desktop.terminal.grid.conversion import Grid, grid_of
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
        blocks = []
        for vessel, call in enumerate(self.plan.calls):
            for bay in range(len(problem.vessels[vessel].bays)):
                there = tasks_at[call.section + bay]
                tasks = [task for task in there if call.berth <= task.period < call.depart]
                blocks += self._bay_blocks(vessel, bay, tasks)
        return tuple(sorted(blocks, key=lambda block: (block.crane, block.start)))

    def _bay_blocks(self, vessel: int, bay: int, tasks: list[Task]) -> list[Block]:
        problem = self.grid.problem
        past, left = problem.past, problem.vessels[vessel].bays[bay]
        corrected = past.remaining.get(vessel)
        blocks: list[Block] = []
        last = None
        for task in tasks:
            if corrected and task.period >= past.now:
                left, corrected, last = corrected[bay], None, None
            rate = problem.rate(task)
            moves = min(left, rate * problem.period_hours)
            left -= moves
            start, (period, crane, section, operator, trucks) = task.period, task
            if last and last.period + 1 == period and last[1:] == task[1:] and period != past.now:
                before = blocks.pop()
                start, moves = before.start, before.moves + moves
            blocks.append(
                Block(vessel, bay, crane, section, start, period + 1, operator, trucks, rate, moves)
            )
            last = task
        return blocks
