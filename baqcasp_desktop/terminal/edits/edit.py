"""One edit by hand, and how it is carried out."""

from collections.abc import Callable
from dataclasses import dataclass, field

from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.optimising import repinned, restaffed
from baqcasp_desktop.terminal.tables.inputs import Inputs


class Impossible(Exception):
    """An edit that cannot be made. Its text says why, in a planner's words."""

    def __init__(self, why: str, table: str | None = None) -> None:
        """`table` is the one in which the obstacle could be changed."""
        super().__init__(why)
        self.table = table


@dataclass(frozen=True)
class Edit:
    label: str
    """Reads after "Undo"."""
    inputs: Inputs
    remark: str = ""
    """What else it changes, which the planner must be told."""
    keeps_plan: bool = False
    """The plan obeys the new inputs as it is."""
    stands: bool = False
    """It is kept even if no plan results: a crane is down whether that suits or not."""
    bend: Callable[[Inputs, Schedule], Schedule] = field(default=restaffed, compare=False)
    """Makes the plan for the new inputs from the one before."""


def carried_out(edit: Edit, before: Schedule) -> Schedule:
    """The plan after an edit. May be slow; raises `NoPlanError`, `DataError` or `Impossible`."""
    return (repinned if edit.keeps_plan else edit.bend)(edit.inputs, before)


def counted(count: int, one: str, many: str) -> str:
    return "" if count == 0 else one if count == 1 else many.format(count=count)
