"""`paper-pso`: the swarm with the light local search of the paper's section 5.3."""

from itertools import combinations

from solver.outcome import SwarmSettings
from solver.search.local_search import Layout, LocalSearch
from solver.search.searcher import Searcher
from solver.search.swarm import Swarm

GANG_MOVES = 2000
"""Tries of N2 and N3 on each iteration's best."""


class PaperSwarm(Searcher):
    def __init__(self, ls: LocalSearch, starts: list[Layout], settings: SwarmSettings) -> None:
        super().__init__(ls)
        self.swarm = Swarm(ls, starts, settings)

    def iterate(self) -> None:
        layout = self._interchange_vessels(self.swarm.fly())
        self.swarm.learn(layout)
        if schedule := self.ls.schedule(layout):
            self.keep(schedule, self.ls.tighten(schedule, GANG_MOVES, GANG_MOVES // 10))

    def _interchange_vessels(self, layout: Layout) -> Layout:
        """N1: the best exchange of two vessels at one berth, or of a random two apart."""
        ls, sections = self.ls, layout.calls["section"]
        pairs = list(combinations(layout.order[ls.moored :].tolist(), 2))
        apart = [(v, u) for v, u in pairs if sections[v] != sections[u]]
        chosen = [(v, u) for v, u in pairs if sections[v] == sections[u]]
        chosen += [apart[ls.generator.integers(len(apart))]] if apart else []
        return ls.best_of([layout, *(self._exchanged(layout, v, u) for v, u in chosen)])

    def _exchanged(self, layout: Layout, v: int, u: int) -> Layout:
        other = layout.copy()
        other.order[layout.order == v], other.order[layout.order == u] = u, v
        for one, two in ((v, u), (u, v)):
            other.calls["section"][one] = self.ls.nearest(one, layout.calls["section"][two])
        other.calls["not_before"] = 0
        return other
