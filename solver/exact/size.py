"""How large the MILP would be, without building it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from solver.exact.changeovers import by_crane, named_gangs
from solver.exact.gangs import gangs_on_offer
from solver.exact.windows import DepartureWindow, DepartureWindows, cutoff_below
from solver.plan import Plan
from solver.problem import Problem

SMALL, SMALL_BY_CRANE = 30_000, 3_000
"""Up to so many variables, `auto` tries the MILP."""
MOST = 300_000
FIRST_WAIT = 4
"""With no plan to start from, the first attempt lets each vessel wait so many periods."""


@dataclass(frozen=True)
class Size:
    variables: int
    by_crane: bool = False

    @property
    def small(self) -> bool:
        """Whether a proof or a better plan is likely enough to be worth a planner's time."""
        return self.variables <= (SMALL_BY_CRANE if self.by_crane else SMALL)

    @property
    def too_large(self) -> bool:
        return self.variables > MOST


def estimate(problem: Problem, start: Plan | None) -> Size:
    windows = DepartureWindows(problem, priced=False)
    if start is None:
        return size_of(problem, windows.waiting(FIRST_WAIT))
    return size_of(problem, windows.costing(cutoff_below(problem, problem.objective(start))))


def size_of(problem: Problem, windows: Sequence[DepartureWindow]) -> Size:
    periods = {t for window in windows for t in window.periods[:8]}
    samples = sorted(periods)[:: len(periods) // 8 + 1]
    gangs = max((len(gangs_on_offer(problem, t)) for t in samples), default=0)
    if by_crane(problem):
        return _size_by_crane(problem, windows, samples)
    calls = sum(len(window.periods) * (len(window.stay.bays) * gangs + 2) for window in windows)
    end = max((window.last for window in windows), default=0)
    begin = min((window.stay.ready for window in windows), default=0)
    rail = max(end - begin, 0) * len(problem.cranes) * problem.sections
    return Size(calls + rail + len(windows) ** 2)


def _size_by_crane(
    problem: Problem, windows: Sequence[DepartureWindow], samples: list[int]
) -> Size:
    cranes = len(problem.cranes)
    gangs = max((len(named_gangs(problem, t, math.inf, True)) for t in samples), default=0)
    periods = len({t for window in windows for t in window.periods})
    slots = sum(len(window.periods) * len(window.stay.bays) for window in windows)
    turns = slots * (3 * cranes + 3) + periods * cranes * (gangs + 20)
    return Size(turns + len(windows) ** 2, by_crane=True)
