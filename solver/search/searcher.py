"""What every search has in common: it runs on one thread, and keeps its best crane schedule."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from time import perf_counter

from solver.kernel.arrays import CraneSchedule
from solver.search.local_search import Layout, LocalSearch
from solver.stopping import Budget


class Searcher(ABC):
    def __init__(self, ls: LocalSearch) -> None:
        self.ls = ls
        self.best: tuple[float, CraneSchedule | None] = (math.inf, None)
        """Replaced whole and never changed, so that another thread can read it."""
        self.iterations = 0
        self.left = math.inf
        """How many more iterations the budget is likely to allow."""
        self.stalled = False
        """Whether more time is unlikely to help."""

    @abstractmethod
    def iterate(self) -> None: ...

    def run(self, budget: Budget, good_enough: Callable[[], float]) -> None:
        first, seconds_each = self.iterations, 0.02
        while not self.ls.halt[0] and self.best[0] > good_enough():
            self.left = budget.iterations_left(self.iterations - first, seconds_each)
            if self.left <= 0:
                break
            began = perf_counter()
            self.iterate()
            self.iterations += 1
            weight = max(0.1, 1 / (self.iterations - first))
            seconds_each += weight * (perf_counter() - began - seconds_each)

    def keep(self, schedule: CraneSchedule, cost: float) -> None:
        if cost < self.best[0] - 1e-9:
            self.best = (cost, self.ls.copy_schedule(schedule))

    def keep_layout(self, layout: Layout) -> None:
        if layout.plain_cost < self.best[0] - 1e-6 and (schedule := self.ls.schedule(layout)):
            self.keep(schedule, self.ls.cost(schedule))
