"""Tightens the best plan further, with more patience for each departure."""

from solver.search.decomposition import Subproblem
from solver.search.searcher import Searcher

GANG_MOVES = 150_000
"""A slice of some 20 ms."""
PATIENCES = (10_000, 30_000, 100_000)
"""Steps in which to find the moves for one earlier departure."""
LONGEST_COOLING = 20
"""Under changeovers and with time to spare, the longest patience grows up to so many times."""
TRADE = 0.5
"""The chance that another vessel leaves later in return."""


class Intensifier(Searcher):
    def __init__(self, part: Subproblem) -> None:
        super().__init__(part.ls)
        self.schedule = part.schedule

    def iterate(self) -> None:
        ls = self.ls
        patience = int(ls.generator.choice(PATIENCES))
        if patience == PATIENCES[-1] and ls.data.changeovers:
            patience *= max(1, min(int(self.left) // len(ls.vessels), LONGEST_COOLING))
        self.keep(self.schedule, ls.tighten(self.schedule, GANG_MOVES, patience, TRADE))
