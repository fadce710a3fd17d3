"""Among plans with the same departures, the one that is easiest to carry out."""

from collections.abc import Iterator
from itertools import chain, repeat

from solver.kernel.arrays import CraneSchedule
from solver.search.local_search import LocalSearch
from solver.search.searcher import Searcher

WINDOW, STRIDE = 21, 14
"""In periods. A window that cannot be calmed is put back as it was, and the others are kept."""
QUICK = 80
"""Steps for each crane's period of work that take out the worst of a decoder's restlessness."""
THOROUGH = 600


def calm_quickly(
    ls: LocalSearch, schedule: CraneSchedule, first: int = 0, end: int | None = None
) -> None:
    end = len(schedule.cells) if end is None else end
    for start in range(max(first, ls.data.now), end, STRIDE):
        if ls.halt[0]:
            break
        ls.calm(schedule, start, min(start + WINDOW, end), QUICK, 0.2)


class Calmer(Searcher):
    """Sweeps over the plan again and again. Its cost is the change in churn."""

    def __init__(self, ls: LocalSearch, schedule: CraneSchedule) -> None:
        super().__init__(ls)
        self.schedule = ls.copy_schedule(schedule)
        self.best = (0.0, schedule)
        self._windows = self._sweeps()

    def iterate(self) -> None:
        next(self._windows)

    def _sweeps(self) -> Iterator[None]:
        ls, churn = self.ls, 0.0
        # The first sweep is quick, so that the whole plan is seen to however short the time.
        for effort in chain([QUICK, 3 * QUICK], repeat(THOROUGH)):
            first = ls.data.now - int(ls.generator.integers(STRIDE))
            for start in range(first, len(self.schedule.cells), STRIDE):
                temperature = ls.generator.uniform(0.2, 0.2 + 0.35 * effort / THOROUGH)
                churn += ls.calm(self.schedule, start, start + WINDOW, effort, temperature)
                self.keep(self.schedule, churn)
                yield
