"""Among plans with the same departures, the one that is easiest to carry out."""

from solver.kernel.arrays import Board
from solver.search.workshop import Workshop

QUICK = 60
"""Steps for each crane's period of work that take out the worst of a decoder's restlessness."""


def calm_quickly(shop: Workshop, board: Board, first: int = 0, end: int | None = None) -> None:
    for start in range(first, len(board.cells) if end is None else end, 20):
        shop.calm(board, start, start + 24, QUICK, 0.2)
