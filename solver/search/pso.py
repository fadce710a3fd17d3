"""`pso`: the swarm, with a local search far deeper than the paper's."""

import os
from collections.abc import Generator, Iterator

import numpy as np

from solver.outcome import SwarmSettings
from solver.search.searcher import Searcher
from solver.search.swarm import Swarm
from solver.search.workshop import Layout, Workshop


def P(k, d):
    return float(os.environ.get(k, d))


class DeepSwarm(Searcher):
    def __init__(self, shop: Workshop, first: Layout, settings: SwarmSettings) -> None:
        super().__init__(shop)
        self.swarm = Swarm(shop, first, settings)
        self.leader = first
        self._descents = self._descend_for_ever()
        calls = first.calls[first.order]
        self.size = 1 + float(
            (calls["depart"] - calls["berth"]).sum() * shop.quay.ships["size"].mean()
        )

    def iterate(self) -> None:
        self.leader = self.swarm.fly()
        next(self._descents)

    def _descend_for_ever(self) -> Iterator[None]:
        shop = self.shop
        while True:
            slices = max(1, int(min(self.left * 0.6, len(shop.vessels) ** 2 / 8)))
            layout = yield from self._anneal(self.leader, slices)
            self.swarm.learn(layout)
            if board := shop.board(layout):
                for _ in range(max(1, slices // 2)):
                    self.keep(board, shop.tighten(board, 200_000, 20_000, 0.3))
                    yield

    def _anneal(self, layout: Layout, slices: int) -> Generator[None, None, Layout]:
        shop, best = self.shop, layout
        for heat in np.geomspace(3, 0.1, slices + 1)[1:]:
            layout, best = shop.anneal(layout, best, int(5e5 / self.size) + 50, heat)
            self.keep_layout(best)
            yield
        return shop.decode(best)


class Polisher(Searcher):
    def __init__(self, shop: Workshop, board) -> None:
        super().__init__(shop)
        self.board = shop.copy_board(board)

    def iterate(self) -> None:
        self.keep(self.board, self.shop.tighten(self.board, 200_000, 50_000, 0.3))
