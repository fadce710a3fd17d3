"""Runs a search on several threads, and keeps the calling thread free to report and to stop.

Threads share nothing within a stage, so the same seed, iterations and threads give the same plan.
"""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from solver.kernel.arrays import Board
from solver.kernel.packing import pack
from solver.outcome import SwarmSettings
from solver.plan import Plan
from solver.race import Race
from solver.rules import Violation
from solver.search.calming import STRIDE, Calmer
from solver.search.mending import first_come_board, restaffed_board, why_stuck
from solver.search.paper_pso import PaperSwarm
from solver.search.placing import first_come_layout
from solver.search.pso import DeepSwarm, Polisher
from solver.search.searcher import Searcher
from solver.search.tabu import TabuSearch
from solver.search.workshop import Layout, Workshop
from solver.stopping import Budget
from solver.terms import vessel_terms

EXPLORING = 0.82
"""The share of the search before all threads turn to the best plan."""
CALMING_SECONDS = 0.001
"""Set aside for each crane's period of work."""
CALMING_SWEEPS = 16
"""More gain little."""
CALMING_AFTER_STOP = 0.15
"""Seconds: even a stopped search should hand over a plan that a foreman can use."""


class Team:
    def __init__(self, race: Race, seed: int, threads: int) -> None:
        self.race, problem = race, race.problem
        terms = vessel_terms(problem)
        quay = pack(problem, terms, race.held, race.move_threshold)
        self.halt = np.zeros(1, np.bool_)
        self.shops = [Workshop(problem, terms, quay, (seed, n), self.halt) for n in range(threads)]
        self.shop = Workshop(problem, terms, quay)
        """For the calling thread."""
        self.starts: list[Layout] = []
        self.cost: float = math.inf
        self.board: Board | None = None
        self._shown = math.inf

    def start(self) -> None:
        """Offers the held plan, mended if need be, and first come first served."""
        shop, race = self.shop, self.race
        if race.held is not None:
            board, layout = restaffed_board(shop, race.held)
            layout.calls["hold"] = 0
            self.starts.append(shop.decode(layout))
            if race.held_is_valid:
                board = shop.board_of(race.held)
                self._shown = shop.cost(board)
                race.offer(race.held)
            if board:
                self._take(shop.cost(board), board)
        self.starts.insert(0, first_come_layout(shop))
        if board := first_come_board(shop, self.starts[0]):
            self._take(shop.cost(board), board)
        self._show()

    def search(self, method: str, budget: Budget, settings: SwarmSettings) -> None:
        if not len(self.shop.vessels):
            return
        before, searching = self.cost, budget.part(1 - self._calming_share(budget))
        if method == "tabu":
            first = min(self.starts, key=lambda layout: layout.cost)
            self._improve([TabuSearch(shop, first) for shop in self.shops], searching)
        elif method == "paper-pso":
            swarms = [PaperSwarm(shop, self.starts, settings) for shop in self.shops]
            self._improve(swarms, searching)
        else:
            explorers = [DeepSwarm(shop, self.starts, settings) for shop in self.shops]
            self._improve(explorers, searching.part(EXPLORING))
            if self.board:
                polishers = [Polisher(shop, self.board) for shop in self.shops]
                self._improve(polishers, searching.part(1.0, iterations=0.25), counted=False)
        if self.board and (self.cost < before or not self.race.held_is_valid):
            self._calm(self.board, budget)

    def calm(self, plan: Plan, budget: Budget) -> None:
        """Offers a calmer form of a valid plan."""
        self._calm(self.shop.board_of(plan), budget)

    def why_stuck(self) -> list[Violation]:
        return why_stuck(self.shop, min(self.starts, key=lambda layout: layout.cost))

    def _calming_share(self, budget: Budget) -> float:
        quay = self.shop.quay
        crane_periods = quay.moves.sum() / quay.usual_rate
        return min(max(crane_periods * CALMING_SECONDS / max(budget.left, 1e-3), 0.04), 0.2)

    def _take(self, cost: float, board: Board | None) -> None:
        if cost < self.cost - 1e-9:
            self.cost, self.board = cost, board

    def _show(self, searchers: Sequence[Searcher] = ()) -> None:
        cost, board = min([(self.cost, self.board), *(s.best for s in searchers)], key=_cost)
        if board and cost < self._shown:
            self._shown = cost
            self.race.offer(self.shop.plan(board))

    def _improve(self, searchers: Sequence[Searcher], budget: Budget, counted: bool = True) -> None:
        race = self.race

        def good_enough() -> float:
            return race.bound / race.problem.period_hours + 1e-6

        def watch() -> bool:
            if counted:
                race.iterations = searchers[0].iterations
            if race.report_due:
                self._show(searchers)
            # Counted in iterations, each thread stops by itself: timing must not pick the plan.
            met = min(searcher.best[0] for searcher in searchers) <= good_enough()
            return budget.cancelled() or (met and budget.iterations is None)

        if self.cost > good_enough() and not budget.cancelled():
            self._run(searchers, budget, good_enough, watch)
            watch()
        for searcher in searchers:
            self._take(*searcher.best)

    def _calm(self, board: Board, budget: Budget) -> None:
        windows = CALMING_SWEEPS * (len(board.cells) // STRIDE + 2)
        seconds = budget.left - 0.02
        if budget.cancelled() or seconds < CALMING_AFTER_STOP:
            budget = Budget(CALMING_AFTER_STOP, windows)
        else:
            budget = Budget(seconds, windows, budget.cancelled)
        calmers = [Calmer(shop, board) for shop in self.shops]
        self._run(calmers, budget, lambda: -math.inf, budget.cancelled)
        _, calmest = min((calmer.best for calmer in calmers), key=_cost)
        self.race.offer(self.shop.plan(calmest or board))

    def _run(
        self,
        searchers: Sequence[Searcher],
        budget: Budget,
        good_enough: Callable[[], float],
        should_stop: Callable[[], bool],
    ) -> None:
        self.halt[0] = False
        with ThreadPoolExecutor(len(searchers), "search") as pool:
            futures = [pool.submit(searcher.run, budget, good_enough) for searcher in searchers]
            try:
                while wait(futures, 0.01).not_done:
                    if should_stop() or budget.left <= 0:
                        self.halt[0] = True
                    self.race.report()
            finally:
                self.halt[0] = True
        for future in futures:
            future.result()


def _cost(found: tuple[float, Board | None]) -> float:
    return found[0]
