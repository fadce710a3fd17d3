"""Among plans with the same departures, the one that is easiest to carry out."""

from collections.abc import Iterator
from itertools import chain, repeat

from solver.kernel.arrays import CraneSchedule
from solver.search.decomposition import Subproblem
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
    """Sweeps over its span again and again. Its cost is the change in churn."""

    def __init__(self, part: Subproblem) -> None:
        super().__init__(part.ls)
        self.schedule, self.span = part.schedule, part.span
        self.keep(self.schedule, 0.0)
        self._windows = self._sweeps()

    def iterate(self) -> None:
        next(self._windows)

    def _sweeps(self) -> Iterator[None]:
        ls, span, churn = self.ls, self.span, 0.0
        # The first sweep is quick, so that the whole plan is seen to however short the time.
        for effort in chain([QUICK, 3 * QUICK], repeat(THOROUGH)):
            early = int(ls.generator.integers(STRIDE))
            for start in range(span.start - early, max(span.stop, span.start + 1), STRIDE):
                first, end = max(start, span.start), min(start + WINDOW, span.stop)
                temperature = ls.generator.uniform(0.2, 0.2 + 0.35 * effort / THOROUGH)
                churn += ls.calm(self.schedule, first, end, effort, temperature)
                self.keep(self.schedule, churn)
                yield
