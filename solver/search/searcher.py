"""What every search has in common: it runs on one thread, and keeps its best plan on a board."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from time import perf_counter

from solver.kernel.arrays import Board
from solver.search.workshop import Layout, Workshop
from solver.stopping import Budget


class Searcher(ABC):
    def __init__(self, shop: Workshop) -> None:
        self.shop = shop
        self.best: tuple[float, Board | None] = (math.inf, None)
        """Replaced whole and never changed, so that another thread can read it."""
        self.iterations = 0
        self.left = math.inf
        """How many more iterations the budget is likely to allow."""

    @abstractmethod
    def iterate(self) -> None: ...

    def run(self, budget: Budget, good_enough: Callable[[], float]) -> None:
        first, seconds_each = self.iterations, 0.02
        while not self.shop.halt[0] and self.best[0] > good_enough():
            self.left = budget.iterations_left(self.iterations - first, seconds_each)
            if self.left <= 0:
                break
            began = perf_counter()
            self.iterate()
            self.iterations += 1
            weight = max(0.1, 1 / (self.iterations - first))
            seconds_each += weight * (perf_counter() - began - seconds_each)

    def keep(self, board: Board, cost: float) -> None:
        if cost < self.best[0] - 1e-9:
            self.best = (cost, self.shop.copy_board(board))

    def keep_layout(self, layout: Layout) -> None:
        if layout.unguided_cost < self.best[0] - 1e-6 and (board := self.shop.board(layout)):
            self.keep(board, self.shop.cost(board))
