"""A plan's crane work, with the periods in which nothing changes joined into blocks."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

from solver.plan import Plan, Task
from solver.problem import Problem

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
    """What it really lifts. That is less than its rate allows if it finishes the place.

    On a ship with a crane split this also stands for hatch covers and travel, so people are told
    the moves of the split.
    """
    travel_min: float = 0.0
    """The minutes of its first period that go to coming here and setting up."""
    handover_min: float = 0.0
    """The minutes of its first period that go to a change of operator."""

    def done_by(self, period: float, period_hours: float) -> float:
        """The moves that it has made by a moment, which may lie within a period."""
        hours = (period - self.start) * period_hours - (self.travel_min + self.handover_min) / 60
        return min(self.moves, self.rate * max(0.0, hours))


def blocks_of(problem: Problem, plan: Plan) -> tuple[Block, ...]:
    """By crane, then by time."""
    work = plan.work_columns
    amounts = (problem.possible_moves(work), *problem.changeover_minutes(work))
    tasks_at: dict[int, list[_Worked]] = defaultdict(list)
    for worked in sorted(zip(plan.work, *(a.tolist() for a in amounts), strict=True)):
        tasks_at[worked[0].section].append(worked)
    blocks: list[Block] = []
    for vessel, call in enumerate(plan.calls):
        for bay in range(problem.vessels[vessel].length):
            there = tasks_at[call.section + bay]
            first, end = (bisect_left(there, t, key=_period) for t in call[1:])
            blocks += _blocks_at(problem, vessel, bay, there[first:end])
    return tuple(sorted(blocks, key=attrgetter("crane", "start")))


def _blocks_at(problem: Problem, vessel: int, bay: int, tasks: list[_Worked]) -> Iterator[Block]:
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
