"""Among plans with the same departures, the one that is easiest to carry out."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, repeat

import numpy as np
from numpy.typing import NDArray

from solver.kernel.arrays import NONE, CraneSchedule
from solver.search.decomposition import Found, Subproblem, join, subproblem
from solver.search.local_search import LocalSearch
from solver.search.searcher import Searcher

WINDOW, STRIDE = 15, 10
"""In periods. A window that cannot be calmed is put back as it was, and the others are kept."""
QUICK = 80
"""Steps for each crane's period of work that take out the worst of a decoder's restlessness."""
THOROUGH = 300
WORTH_A_THREAD = 4 * STRIDE
"""In periods."""


def calm_quickly(
    ls: LocalSearch, schedule: CraneSchedule, first: int = 0, end: int | None = None
) -> None:
    end = len(schedule.cells) if end is None else end
    for start in range(max(first, ls.data.now), end, STRIDE):
        if ls.halt[0]:
            break
        ls.calm(schedule, start, min(start + WINDOW, end), QUICK, 0.2)


def calmed(ls: LocalSearch, schedule: CraneSchedule, periods: NDArray[np.bool_]) -> CraneSchedule:
    """Calms `periods` quickly: many of them in two halves at once, however many cores there are."""
    stretches = np.flatnonzero(np.diff(periods, prepend=False, append=False)).reshape(-1, 2)

    def calm(part: Subproblem) -> Found:
        for first, end in stretches.clip(part.span.start, part.span.stop).tolist():
            calm_quickly(part.ls, part.schedule, first, end)
        return 0.0, part.schedule

    now, end = ls.data.now, len(schedule.cells)
    work = ((schedule.cells["operator"] != NONE).sum(axis=1) * periods)[now:]
    if np.count_nonzero(work) < WORTH_A_THREAD:
        calm(Subproblem(ls, schedule, range(now, end)))
        return schedule
    middle = now + max(1, int(work.cumsum().searchsorted(work.sum() / 2)))
    spans = range(now, middle), range(middle, end)
    other = LocalSearch(ls.problem, ls.terms, ls.data, halt=ls.halt)
    with ThreadPoolExecutor(1, "calming") as pool:
        later = pool.submit(calm, subproblem(other, schedule, spans[1]))
        found = calm(subproblem(ls, schedule, spans[0])), later.result()
    return join(ls, schedule, spans, found)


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
                temperature = ls.generator.uniform(0.25, 0.25 + 0.45 * effort / THOROUGH)
                churn += ls.calm(self.schedule, first, end, effort, temperature)
                self.keep(self.schedule, churn)
                yield
