"""A plan on the grid. Vessels, cranes and operators are indices into the problem's lists."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Call(NamedTuple):
    """A vessel lies from `section` upwards for the periods `[berth, depart)`."""

    section: int
    berth: int
    depart: int


UNPLACED = Call(-1, -1, -1)
"""The call of a vessel that came into the list after the plan was made."""


class Task(NamedTuple):
    """One crane's work in one period."""

    period: int
    crane: int
    section: int
    operator: int
    trucks: int


def columns_of(work: Sequence[Task]) -> NDArray[np.int64]:
    """An array for each field of `Task`."""
    return np.fromiter(chain.from_iterable(work), np.int64).reshape(-1, len(Task._fields)).T


@dataclass(frozen=True)
class Plan:
    calls: tuple[Call, ...]
    work: tuple[Task, ...]
    crane_sections: tuple[tuple[int, ...], ...]
    """By crane, then by period up to the last departure."""

    @property
    def end(self) -> int:
        return max((call.depart for call in self.calls), default=0)

    @cached_property
    def work_columns(self) -> NDArray[np.int64]:
        return columns_of(self.work)

    def operator_swaps(self) -> int:
        """How often an operator works another crane in the very next period."""
        crane_of = {(task.operator, task.period): task.crane for task in self.work}
        return sum(crane_of.get((o, t + 1), c) != c for (o, t), c in crane_of.items())

    def moved_from(self, held: "Plan") -> list[int]:
        """The vessels that lie elsewhere, or berth later, than in a plan that people hold."""
        return [
            vessel
            for vessel, (new, old) in enumerate(zip(self.calls, held.calls, strict=True))
            if old != UNPLACED and (new.section != old.section or new.berth > old.berth)
        ]
