"""One edit by hand, and how it is carried out."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from baqcasp_desktop.terminal.edits.easing import adjusted
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.optimising import NoPlanError, repinned
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.timetable import Job


class Impossible(Exception):
    """An edit that cannot be made. Its text says why, in a planner's words."""

    def __init__(self, why: str, table: str | None = None) -> None:
        """`table` is the one in which the obstacle could be changed."""
        super().__init__(why)
        self.table = table


@dataclass(frozen=True)
class Edit:
    label: str
    """What it does, in words that can follow "Undo"."""
    inputs: Inputs
    remark: str = ""
    """What else it changes, which the planner must be told."""
    keeps_plan: bool = False
    """Whether the plan as it is should obey the new inputs, as after pinning or freeing."""
    stands: bool = False
    """Whether it is a fact, such as a crane that is down, and so is kept even if no plan fits."""
    bend: Callable[[Inputs, Schedule], Schedule] = field(default=adjusted, compare=False)
    """Makes the plan for the new inputs from the one before."""
    jobs: tuple[Job, ...] = ()
    """The jobs that it pins or frees in a crane split. They are not among the inputs."""


def carried_out(edit: Edit, before: Schedule) -> Schedule:
    """The plan after an edit. It may be slow. Raises `NoPlanError`, `DataError` or `Impossible`."""
    if edit.keeps_plan:
        # A ship that is freed from a typed mark goes back to the grid, and its work with it.
        with suppress(NoPlanError):
            return repinned(edit.inputs, before)
    return edit.bend(edit.inputs, before)


def counted(count: int, one: str, many: str) -> str:
    return "" if count == 0 else one if count == 1 else many.format(count=count)
