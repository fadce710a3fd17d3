"""Runs a search on several threads, and keeps the calling thread free to report and to stop."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial

import numpy as np

from solver.kernel.arrays import Board
from solver.kernel.packing import pack
from solver.outcome import NoPlanError, SwarmSettings
from solver.plan import Plan
from solver.race import Race
from solver.search import paper_pso
from solver.search.calming import calm_quickly
from solver.search.mending import first_come_board, restaffed_board, why_stuck
from solver.search.placing import first_come_layout
from solver.search.pso import DeepSwarm, Polisher
from solver.search.searcher import Searcher
from solver.search.tabu import TabuSearch
from solver.search.workshop import Workshop
from solver.stopping import Budget
from solver.terms import vessel_terms


class Team:
    def __init__(self, race: Race, seed: int, threads: int) -> None:
        self.race, problem = race, race.problem
        terms = vessel_terms(problem)
        quay = pack(problem, terms, race.held, race.move_threshold)
        self.halt = np.zeros(1, np.bool_)
        self.shops = [Workshop(problem, terms, quay, (seed, n), self.halt) for n in range(threads)]
        self.best = (math.inf, None)
        self.iterations = 0

    def search(self, method, budget, settings):
        shop, race = self.shops[0], self.race
        self.first = first_come_layout(shop)
        boards = [first_come_board(shop, self.first)]
        if race.held is not None and method != "fcfs":
            boards.append(
                shop.board_of(race.held)
                if race.plan is race.held
                else restaffed_board(shop, race.held, True)[0]
            )
        for board in boards:
            if board:
                self._take(shop.cost(board), board)
        if self.best[1]:
            race.offer(shop.plan(self.best[1]))
        if method != "fcfs" and len(shop.vessels):
            make = {
                "pso": lambda s: DeepSwarm(s, self.first, settings),
                "paper-pso": lambda s: paper_pso.PaperSwarm(s, self.first, settings),
                "tabu": lambda s: TabuSearch(s, self.first),
            }[method]
            self._run([make(s) for s in self.shops], budget.part(0.7))
            if self.best[1] and method == "pso":
                self._run([Polisher(s, self.best[1]) for s in self.shops], budget.part(0.8))
            if self.best[1]:
                self.halt[0] = False
                board = shop.copy_board(self.best[1])
                calm_quickly(shop, board)
                race.offer(shop.plan(board))
        if race.plan is None:
            raise NoPlanError(why_stuck(shop, self.first))

    def _take(self, cost, board):
        if cost < self.best[0]:
            self.best = (cost, board)

    def _run(self, searchers, budget):
        self.halt[0] = False
        with ThreadPoolExecutor(len(searchers)) as pool:
            futures = [pool.submit(s.run, budget, -1) for s in searchers]
            try:
                while wait(futures, 0.02).not_done:
                    self.race.report()
                    if budget.left <= 0 or budget.cancelled():
                        self.halt[0] = True
            finally:
                self.halt[0] = True
        for f, s in zip(futures, searchers):
            f.result()
            self._take(*s.best)
        self.iterations += searchers[0].iterations
