"""A plan as a project file holds it, and the schedule that it gives today."""

from dataclasses import dataclass, replace

from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.timetable import Timetable
from baqcasp_desktop.terminal.tables.validation import DataError
from solver.outcome import NoPlanError
from solver.plan import UNPLACED
from solver.problem import TOLERANCE


@dataclass(frozen=True)
class StoredPlan:
    method: str
    timetable: Timetable
    lower_bound: float = 0.0
    seconds: float = 0.0


class RejectedSchedule(Schedule):
    """A stored plan that breaks a rule, such as one that an earlier release did not have.

    It always counts as out of date, so it is shown only as the plan to be updated.
    """

    def __post_init__(self) -> None:
        pass


def stored(schedule: Schedule) -> StoredPlan:
    return StoredPlan(schedule.method, schedule.timetable, schedule.lower_bound, schedule.seconds)


def restored(kept: StoredPlan, inputs: Inputs) -> Schedule | None:
    """None while the inputs have a fault, or while one of their calls has no place in the plan."""
    try:
        grid = grid_of(inputs)
        plan = grid.plan(kept.timetable)
    except (DataError, OverflowError):
        return None
    believable = kept.lower_bound <= grid.problem.objective(plan) + TOLERANCE
    bound, splits = kept.lower_bound if believable else 0.0, kept.timetable.splits
    try:
        return Schedule(grid.inputs, plan, kept.method, bound, kept.seconds, splits)
    except NoPlanError:
        sections = range(grid.problem.sections)
        if any(call == UNPLACED or call.section not in sections for call in plan.calls):
            return None
        work = tuple(task for task in plan.work if task.section in sections)
        return RejectedSchedule(grid.inputs, replace(plan, work=work), kept.method)
