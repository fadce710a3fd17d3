"""`tabu`: the paper's comparator T2S, after Cordeau, Laporte, Legato and Moccia (2005).

A move takes one vessel out and puts it back at another berth or place in the order. The place
that it left is then tabu for it, unless going back beats the best known. Places used often are
penalised, which sends the search to new ground.
"""

import math
from collections import Counter

import numpy as np

from solver.search.local_search import LocalSearch, QuayLayout
from solver.search.searcher import Searcher
from solver.stopping import Budget

MOST_NEIGHBOURS = 600
"""A large case looks at a random part of its neighbourhood."""
FURTHEST = 6
"""How many places a vessel may move in the order."""
DIVERSIFY = 0.015
"""The weight of the penalty on places that are often used."""


def tabu_search(searcher: Searcher, budget: Budget) -> None:
    search = _TabuSearch(searcher.ls, searcher.layout)
    while not budget.over:
        search.iterate()
        searcher.keep_layout(search.layout)
        budget.spend(1)


class _TabuSearch:
    def __init__(self, ls: LocalSearch, first: QuayLayout) -> None:
        self.ls, self.iterations = ls, 0
        self.layout, self.least = first, first.cost
        self.tenure = math.ceil(7.5 * math.log10(len(ls.vessels) + 1))
        self.tabu_until: dict[tuple[int, int], int] = {}
        self.uses: Counter[tuple[int, int]] = Counter()

    def iterate(self) -> None:
        ls, layout = self.ls, self.layout
        moves = self._moves()
        if not moves:
            return
        orders = np.tile(layout.order, (len(moves), 1))
        calls = np.tile(layout.calls, (len(moves), 1))
        calls["not_before"] = 0
        for row, (v, section, old, new) in enumerate(moves):
            low, high = min(old, new), max(old, new) + 1
            orders[row, low:high] = np.roll(layout.order[low:high], 1 if new < old else -1)
            calls["section"][row, v] = section
        costs = ls.score(orders, calls)
        if np.isinf(costs).any():  # Halted before all were scored.
            return
        places = [move[:2] for move in moves]
        tabu = np.array([self.tabu_until.get(place, 0) > self.iterations for place in places])
        used = np.array([self.uses[place] for place in places]) / (self.iterations + 1)
        penalty = DIVERSIFY * costs * math.sqrt(len(layout.order)) * used * (costs >= layout.cost)
        choice = int(np.lexsort((costs + penalty, tabu & (costs >= self.least)))[0])
        v = places[choice][0]
        self.tabu_until[v, int(layout.calls["section"][v])] = self.iterations + 1 + self.tenure
        self.uses[places[choice]] += 1
        self.layout = ls.decode(QuayLayout(orders[choice], calls[choice]))
        self.least = min(self.least, self.layout.cost)
        self.iterations += 1

    def _moves(self) -> list[tuple[int, int, int, int]]:
        """Each is a vessel, its new section, and its old and new place in the order."""
        ls, order = self.ls, self.layout.order.tolist()
        sections = self.layout.calls["section"].tolist()
        moves: list[tuple[int, int, int, int]] = []
        for old in ls.generator.permutation(range(ls.moored, len(order))).tolist():
            v = order[old]
            places = range(max(ls.moored, old - FURTHEST), min(len(order), old + FURTHEST + 1))
            moves += [
                (v, section, old, new)
                for section in ls.terms[v].sections
                for new in places
                if (section, new) != (sections[v], old)
            ]
            if len(moves) > 4 * MOST_NEIGHBOURS:
                break
        return [moves[i] for i in ls.generator.permutation(len(moves))[:MOST_NEIGHBOURS]]
