"""With few vessels: sets departures a period better than the best plan's, and tries to staff them.

Under changeovers that often hangs on a move or two, and on where the vessels lie along the rail.
So many such targets get a short cooling, and those that come nearest get ever longer ones.
"""

from bisect import insort
from dataclasses import dataclass, field

import numpy as np

from solver.kernel.arrays import CraneSchedule
from solver.search.local_search import LocalSearch
from solver.search.searcher import Searcher

PATIENCES = (50_000, 200_000, 800_000, 2_400_000)
"""The steps of a cooling, by rung."""
PROMOTED = 1 / 3
"""The share of a rung that goes on to the next."""
RESHUFFLED, TRADED = 0.6, 0.3
"""The chances that a vessel lies elsewhere, and that one leaves later and another sooner."""


@dataclass(order=True)
class _Target:
    shortfall: float
    """The moves that its last cooling left undone."""
    departs: np.ndarray = field(compare=False)
    sections: np.ndarray = field(compare=False)
    promoted: bool = field(default=False, compare=False)


class SuccessiveHalving(Searcher):
    """For problems without crane pins, which a departure set by force could break."""

    def __init__(self, ls: LocalSearch, schedule: CraneSchedule) -> None:
        super().__init__(ls)
        self._take(ls.copy_schedule(schedule))

    def _take(self, schedule: CraneSchedule) -> None:
        self.keep(schedule, self.ls.cost(schedule))
        self._calls = schedule.calls.copy()
        self._rungs: list[list[_Target]] = [[] for _ in PATIENCES]

    def iterate(self) -> None:
        ls = self.ls
        rung, target = self._promotion() or (0, self._new_target())
        schedule = ls.schedule(ls.layout(target.departs, target.sections))
        if schedule is None or target.departs[ls.vessels].max() > len(schedule.cells):
            return
        schedule.calls["depart"] = target.departs
        cost = ls.tighten(schedule, 0, PATIENCES[rung])
        if cost < self.best[0] - 1e-9:
            self._take(schedule)
        elif schedule.counters[0]["short_bays"]:
            shortfall = schedule.bays["short"].clip(0).sum()
            insort(self._rungs[rung], _Target(shortfall, target.departs, target.sections))

    def _promotion(self) -> tuple[int, _Target] | None:
        """A target that has earned the next rung, and that rung. The top ones go first."""
        for rung in reversed(range(len(PATIENCES) - 1)):
            targets = self._rungs[rung]
            for target in targets[: int(len(targets) * PROMOTED)]:
                if not target.promoted:
                    target.promoted = True
                    return rung + 1, target
        return None

    def _new_target(self) -> _Target:
        ls, generator = self.ls, self.ls.generator
        departs, sections = self._calls["depart"].copy(), self._calls["section"].copy()
        departs[generator.choice(ls.vessels)] -= 1
        if generator.random() < TRADED:
            departs[generator.choice(ls.vessels)] -= 1
            departs[generator.choice(ls.vessels)] += 1
        for v in ls.vessels[generator.random(len(ls.vessels)) < RESHUFFLED].tolist():
            sections[v] = generator.choice(ls.terms[v].sections)
        return _Target(np.inf, departs, sections)
