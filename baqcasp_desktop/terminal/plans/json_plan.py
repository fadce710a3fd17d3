"""Puts a plan from another program on the grid, and lists the rules that it breaks."""

from dataclasses import dataclass
from datetime import datetime

from baqcasp_desktop.terminal.grid.conversion import Grid
from baqcasp_desktop.terminal.split.account import STEP_KEYS
from baqcasp_desktop.terminal.split.checking import check_with_splits
from baqcasp_desktop.terminal.tables.clock import Clock
from baqcasp_desktop.terminal.tables.timetable import Job
from baqcasp_desktop.translation import tr
from solver.plan import UNPLACED, Call, Plan, Task
from solver.problem import TOLERANCE
from solver.rules import Violation


@dataclass(frozen=True)
class JsonJob:
    crane: str
    bay: int
    kind: str
    start: str
    end: str
    level: str | None = None
    moves: int = 0

    def as_job(self, clock: Clock) -> Job:
        """Raises `ValueError` for an unknown step, or a time that cannot be read."""
        given = map(datetime.fromisoformat, (self.start, self.end))
        start, end = (clock.reading(moment) if moment.tzinfo else moment for moment in given)
        step = STEP_KEYS.index((self.kind, self.level))
        return Job(self.crane, self.bay, step, self.moves, start, end)


@dataclass(frozen=True)
class JsonCall:
    vessel: str
    section: int
    berth: int
    depart: int
    split: list[JsonJob] | None = None


@dataclass(frozen=True)
class JsonTask:
    period: int
    crane: str
    section: int
    operator: str
    trucks: int


@dataclass(frozen=True)
class JsonPlan:
    """The keys of a JSON plan that are checked. It gives names where a `Plan` has indices."""

    calls: list[JsonCall]
    work: list[JsonTask]
    crane_sections: dict[str, tuple[int, ...]]
    objective: float | None = None
    lower_bound: float | None = None


def judged(grid: Grid, given: JsonPlan) -> tuple[list[str], float]:
    """A sentence for each rule that the plan breaks, and the plan's objective.

    Raises `ValueError` for a job of a split that does not have the right form.
    """
    broken: list[Violation] = []
    named, work = _calls(grid, given.calls, broken), _work(grid, given.work, broken)
    placed = {vessel: Call(call.section, call.berth, call.depart) for vessel, call in named.items()}
    calls = tuple(placed.get(vessel, UNPLACED) for vessel in range(len(grid.keys)))
    clock = grid.scale.clock
    jobs = {v: [job.as_job(clock) for job in call.split or ()] for v, call in named.items()}
    broken += [
        _unknown_crane(name) for name in given.crane_sections if name not in grid.crane_index
    ]
    plan = Plan(calls, work, tuple(given.crane_sections.get(name, ()) for name in grid.crane_index))
    broken += check_with_splits(grid, plan, jobs)
    objective, claimed, bound = grid.problem.objective(plan), given.objective, given.lower_bound
    if not broken and claimed is not None and abs(claimed - objective) > TOLERANCE:
        text = tr("The objective is {true:g}, and the plan gives {claimed:g}.")
        broken.append(Violation("objective", text.format(true=objective, claimed=claimed)))
    if not broken and bound is not None and bound > objective + TOLERANCE:
        text = tr("The lower bound, {bound:g}, is above the objective, {true:g}.")
        broken.append(Violation("objective", text.format(true=objective, bound=bound)))
    return list(dict.fromkeys(map(str, broken))), objective


def _calls(grid: Grid, listed: list[JsonCall], broken: list[Violation]) -> dict[int, JsonCall]:
    """Matched by name, so that one missing call does not make all later ones wrong."""
    calls: dict[int, JsonCall] = {}
    for call in listed:
        fitting = (
            vessel
            for vessel, key in enumerate(grid.keys)
            if vessel not in calls and call.vessel in (key.vessel, str(key))
        )
        if (vessel := next(fitting, None)) is None:
            text = tr("{vessel} is not in the vessel table, or is planned twice.")
            broken.append(Violation("R1", text.format(vessel=call.vessel)))
        else:
            calls[vessel] = call
    if list(calls) != sorted(calls):
        broken.append(Violation("R1", tr("The calls must be in the vessel table's order.")))
    return calls


def _work(grid: Grid, listed: list[JsonTask], broken: list[Violation]) -> tuple[Task, ...]:
    work = []
    for task in listed:
        if task.crane not in grid.crane_index:
            broken.append(_unknown_crane(task.crane))
        elif task.operator not in grid.operator_index:
            text = tr("{operator} is not in the roster.")
            broken.append(Violation("R5", text.format(operator=task.operator)))
        else:
            crane, operator = grid.crane_index[task.crane], grid.operator_index[task.operator]
            work.append(Task(task.period, crane, task.section, operator, task.trucks))
    return tuple(work)


def _unknown_crane(name: str) -> Violation:
    return Violation("R4", tr("{crane} is not in the crane table.").format(crane=name))
