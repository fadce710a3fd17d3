"""`pso`: the swarm, with a local search far deeper than the paper's.

A descent starts from an iteration's best particle and runs on through the iterations that follow,
a slice in each. It anneals the layout (N1), tightens the gangs on the board (N2 and N3), and
hands the result back to the swarm.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from solver.kernel.arrays import Board
from solver.outcome import SwarmSettings
from solver.search.searcher import Searcher
from solver.search.swarm import Swarm
from solver.search.workshop import Layout, Workshop

# Each makes a slice of some 20 ms.
DECODED_BAY_PERIODS = 700_000
SKETCHED_VESSELS = 250_000
GANG_MOVES = 150_000

WINDOW, STRIDE = 14, 6
"""A long line-up is annealed a few vessels at a time, from first to last."""
FEW = 6

DECODES_A_PAIR, SKETCHES_A_PAIR = 300, 200
"""The length of an annealing, for each pair of vessels. Several such beat one longer one."""
HOT, WARM, COLD = 0.15, 0.05, 0.015
"""As shares of what it costs to keep a vessel waiting for another."""

Descent = Generator[None, None, Layout]


class DeepSwarm(Searcher):
    def __init__(self, shop: Workshop, starts: list[Layout], settings: SwarmSettings) -> None:
        super().__init__(shop)
        self.swarm = Swarm(shop, starts, settings)
        self.leader = min(starts, key=lambda layout: layout.cost)
        self.count = len(shop.vessels)
        calls, ships = self.leader.calls[shop.vessels], shop.quay.ships[shop.vessels]
        stays = np.minimum(calls["depart"] - calls["berth"], 4 * ships["shortest"] + 4)
        self.unit = float(stays.mean() * ships["priority"].mean())
        """What it costs to keep a vessel waiting for another."""
        self.quay_binds = bool(stays.sum() <= 1.02 * ships["shortest"].sum())
        """Whether vessels are served at full speed, so that only their places matter."""
        bay_periods = (stays * ships["size"]).mean() * (
            self.count if self.count <= WINDOW + STRIDE else WINDOW
        )
        self.decodes = 20 + int(DECODED_BAY_PERIODS / (bay_periods + 20 * self.count))
        self._decoded = 0
        self._slices = self._descents()

    def iterate(self) -> None:
        self.leader = self.swarm.fly()
        next(self._slices)

    def _descents(self) -> Iterator[None]:
        while True:
            layout = self.leader if self.leader.cost < self.swarm.best.cost else self.swarm.best
            if self.quay_binds or self.count > WINDOW:
                layout = yield from self._sketch(layout, 0.9 if self.quay_binds else 0.05)
            if self.count > WINDOW + STRIDE and not self.quay_binds:
                layout = yield from self._sweep(layout)
            elif not self.quay_binds or not layout.valid or self._slowed(layout):
                slices = self._share(0.7, self._wanted(self.count))
                layout = yield from self._anneal(layout, slices, HOT, slice(None))
            self.swarm.learn(layout)
            yield
            if board := self.shop.board(layout):
                yield from self._tighten(board)
            if self.count <= FEW:
                yield from self._try_neighbours(layout)

    def _share(self, share: float, wanted: float) -> int:
        """Slices for a stage: what it wants, within its share of the budget."""
        return max(1, int(min(wanted, share * self.left)))

    def _slowed(self, layout: Layout) -> bool:
        calls = layout.calls[layout.order]
        shortest = self.shop.quay.ships["shortest"][layout.order]
        return bool((calls["depart"] - calls["berth"] > shortest).any())

    def _sketch(self, layout: Layout, share: float) -> Descent:
        """Anneals the quay alone, with every vessel's stay as long as it is now."""
        shop, steps = self.shop, SKETCHED_VESSELS // (self.count + 10)
        slices = self._share(share, SKETCHES_A_PAIR * share * self.count**2 / steps)
        best = Layout(layout.order, layout.calls)
        hot = (0.5, 0.05) if self.quay_binds else (0.2, 0.02)
        for heat in self.unit * np.geomspace(*hot, slices + 1)[1:]:
            layout, best = shop.anneal(layout, best, steps, heat, staffed=False)
            self.keep_layout(shop.decode(best))
            yield
        return shop.decode(best)

    def _sweep(self, layout: Layout) -> Descent:
        ends = [*range(WINDOW, self.count, STRIDE), self.count]
        spare = 0.3 * self.left
        for done, end in enumerate(ends):
            slices = min(self._wanted(WINDOW), (self.left - spare) / (len(ends) - done))
            layout = yield from self._anneal(layout, slices, WARM, slice(end - WINDOW, end))
        return layout

    def _wanted(self, vessels: int) -> float:
        """The slices that an annealing of so many vessels deserves."""
        return DECODES_A_PAIR * vessels**2 / self.decodes

    def _anneal(self, layout: Layout, slices: float, hottest: float, window: slice) -> Descent:
        shop, stages = self.shop, max(int(slices), 4)
        steps = 1 + int(self.decodes * max(slices, 0) / stages)
        best = Layout(layout.order, layout.calls)
        for stage, heat in enumerate(self.unit * np.geomspace(hottest, COLD, stages)):
            if stage == stages // 2 and window == slice(None):
                # Forgetting the start lets a descent end in a layout that is new to the board.
                best = Layout(layout.order, layout.calls)
            layout, best = shop.anneal(layout, best, steps, heat, window)
            self._decoded += steps
            if self._decoded >= self.decodes:
                self._decoded -= self.decodes
                self.keep_layout(shop.decode(best))
                yield
        return shop.decode(best)

    def _tighten(self, board: Board) -> Iterator[None]:
        """Goes on for as long as it gains."""
        cost, idle = math.inf, 0
        while idle < max(1, self.count // 4):
            before, cost = cost, self.shop.tighten(board, GANG_MOVES, 15_000, 0.3)
            idle = idle + 1 if cost >= before else 0
            self.keep(board, cost)
            yield

    def _try_neighbours(self, layout: Layout) -> Iterator[None]:
        """With few vessels, the board often does best with a layout that the decoder underrates."""
        shop = self.shop
        for tries in range(1, 13):
            other, _ = shop.anneal(layout, layout, self.decodes // 10, self.unit * 0.15)
            if board := shop.board(other):
                self.keep(board, shop.tighten(board, GANG_MOVES // 4, 4000, 0.3))
            if tries % 4 == 0:
                yield


class Polisher(Searcher):
    """Tightens the best plan further, with more patience for each departure."""

    def __init__(self, shop: Workshop, board: Board) -> None:
        super().__init__(shop)
        self.board = shop.copy_board(board)

    def iterate(self) -> None:
        patience = int(self.shop.rng.choice([10_000, 30_000, 100_000]))
        self.keep(self.board, self.shop.tighten(self.board, GANG_MOVES, patience, 0.5))
