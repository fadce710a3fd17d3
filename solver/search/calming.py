"""Among plans with the same departures, the one that is easiest to carry out."""

from collections.abc import Iterator
from itertools import chain, repeat

from solver.kernel.arrays import Board
from solver.search.searcher import Searcher
from solver.search.workshop import Workshop

WINDOW, STRIDE = 30, 20
"""In periods. A window that cannot be calmed is put back as it was, and the others are kept."""
QUICK = 80
"""Steps for each crane's period of work that take out the worst of a decoder's restlessness."""
THOROUGH = 600


def calm_quickly(shop: Workshop, board: Board, first: int = 0, end: int | None = None) -> None:
    end = len(board.cells) if end is None else end
    for start in range(max(first, shop.quay.now), end, STRIDE):
        shop.calm(board, start, min(start + WINDOW, end), QUICK, 0.2)


class Calmer(Searcher):
    """Sweeps over the plan again and again. Its cost is the change in churn."""

    def __init__(self, shop: Workshop, board: Board) -> None:
        super().__init__(shop)
        self.board = shop.copy_board(board)
        self.best = (0.0, board)
        self._windows = self._sweeps()

    def iterate(self) -> None:
        next(self._windows)

    def _sweeps(self) -> Iterator[None]:
        shop, churn = self.shop, 0.0
        # The first sweep is quick, so that the whole plan is seen to however short the time.
        for effort in chain([QUICK, 3 * QUICK], repeat(THOROUGH)):
            first = shop.quay.now - int(shop.rng.integers(STRIDE))
            for start in range(first, len(self.board.cells), STRIDE):
                heat = shop.rng.uniform(0.2, 0.2 + 0.35 * effort / THOROUGH)
                churn += shop.calm(self.board, start, start + WINDOW, effort, heat)
                self.keep(self.board, churn)
                yield
