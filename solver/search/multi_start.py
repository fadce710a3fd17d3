"""With few vessels: sets departures a period better than the best plan's, and tries to staff them.

Under changeovers that often hangs on a move or two, and on where the vessels lie along the rail.
Many short coolings find those moves sooner than a few long ones. So many such targets are kept, and
the nearer one has come, the more often it is cooled again.
"""

import math
from bisect import insort
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from solver.kernel.arrays import DONE, CraneSchedule
from solver.search.local_search import LocalSearch
from solver.search.searcher import Searcher

STEPS = 120_000
"""Of one cooling."""
EXPLORING, DRAWS = 0.3, 30
"""The chance of turning to a new target, and the draws in which to find one."""
MOST_TARGETS = 200
RESHUFFLED, TRADED = 0.6, 0.3
"""The chances that a vessel lies elsewhere, and that one leaves later and another sooner."""
LATEST = 0.3
"""The weight of a target's latest cooling in its distance."""


@dataclass(eq=False)
class _Target:
    schedule: CraneSchedule
    decoded: np.ndarray
    """The cells that each cooling starts from. It would seldom get far from the last one's."""
    span: range = range(0)
    """The periods that were cooled last."""
    distance: float = 0.0
    """The moves left undone there, as a running mean of logarithms: a few coolings fail badly."""


class MultiStart(Searcher):
    """For problems without crane pins, which a departure set by force could break."""

    def __init__(self, ls: LocalSearch, schedule: CraneSchedule) -> None:
        super().__init__(ls)
        self._take(ls.copy_schedule(schedule))

    def _take(self, schedule: CraneSchedule) -> None:
        self.keep(schedule, self.ls.cost(schedule))
        self._calls = schedule.calls.copy()
        self._targets: list[_Target] = []
        """The nearest first."""
        self._drawn: set[tuple[int, ...]] = set()

    def iterate(self) -> None:
        ls = self.ls
        exploring = not self._targets or ls.generator.random() < EXPLORING
        target = (self._new_target() if exploring else None) or self._ranked_target()
        if target is None:
            self._drawn.clear()
        elif not self._staff(target):
            insort(self._targets, target, key=attrgetter("distance"))
            del self._targets[MOST_TARGETS:]
        elif ls.cost(target.schedule) < self.best[0] - 1e-9:
            self._take(target.schedule)

    def _staff(self, target: _Target) -> bool:
        """Cools one span after another until one stays short. Returns whether none does."""
        bays = target.schedule.bays
        for span in _spans(bays):
            if _shortfall(bays, span):
                target.schedule.cells[span] = target.decoded[span]
                self.ls.cool(target.schedule, span, STEPS)
            if shortfall := _shortfall(bays, span):
                weight = LATEST if span == target.span else 1.0
                target.distance += weight * (math.log1p(shortfall) - target.distance)
                target.span = span
                return False
        return True

    def _ranked_target(self) -> _Target | None:
        """Takes one out, with a chance in inverse proportion to its rank."""
        rank = int((len(self._targets) + 1) ** self.ls.generator.random())
        return self._targets.pop(rank - 1) if self._targets else None

    def _new_target(self) -> _Target | None:
        ls = self.ls
        for _ in range(DRAWS):
            departs, sections = self._draw_calls()
            if (calls := (*departs.tolist(), *sections.tolist())) in self._drawn:
                continue
            self._drawn.add(calls)
            schedule = ls.schedule(ls.layout(departs, sections))
            if schedule and departs[ls.vessels].max() <= len(schedule.cells):
                schedule.calls["depart"] = departs
                if ls.cool(schedule, range(0), 0) < self.best[0] - 1e-9:
                    return _Target(schedule, schedule.cells.copy())
        return None

    def _draw_calls(self) -> tuple[np.ndarray, np.ndarray]:
        """The departures and the sections, by vessel."""
        ls, generator = self.ls, self.ls.generator
        departs, sections = self._calls["depart"].copy(), self._calls["section"].copy()
        departs[generator.choice(ls.vessels)] -= 1
        if generator.random() < TRADED:
            departs[generator.choice(ls.vessels)] -= 1
            departs[generator.choice(ls.vessels)] += 1
        for v in ls.vessels[generator.random(len(ls.vessels)) < RESHUFFLED].tolist():
            sections[v] = generator.choice(ls.terms[v].sections)
        return departs, sections


def _spans(bays: np.ndarray) -> list[range]:
    """The periods between pauses in the work. One span hardly bears on the next."""
    spans: list[range] = []
    for start, end in sorted(set(bays[["start", "end"]].tolist())):
        if spans and start < spans[-1].stop:
            spans[-1] = range(spans[-1].start, max(end, spans[-1].stop))
        elif start < end:
            spans.append(range(start, end))
    return spans


def _shortfall(bays: np.ndarray, span: range) -> float:
    own = (span.start <= bays["start"]) & (bays["start"] < span.stop)
    return float(bays["short"][own & (bays["short"] > DONE)].sum())
