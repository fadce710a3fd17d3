"""`pso`: the swarm, with a local search far deeper than the paper's.

A descent starts from an iteration's best particle and runs on through the iterations that follow,
a slice in each. It anneals the layout (N1), tightens the crane schedule (N2 and N3), and
hands the result back to the swarm.
"""

import math
from collections.abc import Callable, Generator, Iterator
from itertools import count

import numpy as np

from solver.kernel.arrays import CraneSchedule
from solver.outcome import SwarmSettings
from solver.search.intensification import GANG_MOVES
from solver.search.local_search import Layout, LocalSearch
from solver.search.migration import Migration
from solver.search.rolling_horizon import SMALLEST, windows
from solver.search.searcher import Searcher
from solver.search.swarm import Swarm
from solver.stopping import Budget

# Each makes a slice of some 20 ms.
DECODED_BAY_PERIODS = 700_000
SURROGATE_VESSELS = 250_000
LEAST_DECODES = 20
SWARM_SHARE = 0.04
"""Of a slice's decoding. With a long line-up, the particles take turns to move."""
DECODE_OVERHEAD = 20
"""What each vessel adds to a decoding, in bay-periods."""
SURROGATE_OVERHEAD = 10
"""What a step of the surrogate costs besides its vessels, in vessels."""

MANY, LONG = 14, 20
"""Above so many vessels the surrogate goes first; above so many, windows take the whole's place."""
FIRST_SWEEP, SWEEP_GROWTH, LONGEST_SWEEP = 500, 6, 20_000
"""Decodes for each vessel in a sweep of windows. A quick one gives an early Stop a good plan."""
SWEEP_SHARE = 0.94
"""Of the time that is left, for the last sweep."""
MIGRATIONS = 3
"""A window is annealed so many times, and after each all threads go on from the best."""
SMALL_FIRST = 2.0
"""A first sweep starts with this much slack for each period of the terminal's work on a vessel."""
LONGEST_STAY = 4
"""In shortest stays. A first layout's longer ones say nothing about good plans."""
FULL_SPEED = 1.02
"""Stays within this multiple of the shortest show that only the quay binds."""

DECODES_A_PAIR, SURROGATES_A_PAIR = 300, 200
"""The length of an annealing, for each pair of vessels. Several such beat one longer one."""
ANNEALING_SHARE = 0.7
"""The most of the budget that annealing takes. The rest is for tightening."""
SURROGATE_SHARE, SURROGATE_SHARE_QUAY_BINDS = 0.04, 0.9
LEAST_STAGES = 4
MARGIN, MARGIN_PERIODS = 0.5, 2
"""How far behind a decoding may fall and still catch up: a share of a stay, and so many periods."""

# Temperatures, as shares of what it costs to keep a vessel waiting for another.
HOT = 0.15
COOLING, WINDOW_COOLING = (HOT, 0.015), (0.025, 0.008)
SURROGATE_COOLING, SURROGATE_COOLING_QUAY_BINDS = (0.2, 0.02), (0.5, 0.05)

OPTIMISM = (0.0, 0.5, 1.0)
"""Descents anneal with these in turn. Tightening can save an hour that the decoder cannot, and the
layout that would profit by that hour looks poor without it."""

PATIENCE = 15_000
"""Steps in which to find the moves for one earlier departure."""
TRADE = 0.3
"""The chance that another vessel leaves later in return."""
VESSELS_A_SLICE = 4
"""About so many departures are tried in a slice of tightening."""

FEW = 6
"""With so few vessels, layouts near the best are tightened too."""
NEIGHBOUR_SLICES, NEIGHBOURS_A_SLICE = 3, 4
NEIGHBOUR_WALK = 10
"""A neighbour is as far away as one in so many of a slice's decodes."""
NEIGHBOUR_PATIENCE = 4000

STALLED, STALLED_FEW, STALLED_SWEEPS = 6, 12, 2
"""The search has stalled after so many descents without a gain, and as many as came before."""

Descent = Generator[None, None, Layout]


class DeepSwarm(Searcher):
    def __init__(
        self,
        ls: LocalSearch,
        starts: list[Layout],
        settings: SwarmSettings,
        migration: Migration[tuple[Layout, float]],
        island: int,
    ) -> None:
        super().__init__(ls)
        self.migration, self.island = migration, island
        self.swarm = Swarm(ls, starts, settings)
        self.leader = min(starts, key=lambda layout: layout.cost)
        self.count = len(ls.vessels)
        calls, ships = self.leader.calls[ls.vessels], ls.data.ships[ls.vessels]
        stays = np.minimum(calls["depart"] - calls["berth"], LONGEST_STAY * (ships["shortest"] + 1))
        self.unit = float(stays.mean() * ships["priority"].mean())
        """What it costs to keep a vessel waiting for another."""
        self.quay_binds = bool(stays.sum() <= FULL_SPEED * ships["shortest"].sum())
        """Whether vessels are served at full speed, so that only their places matter."""
        self.sweeps = self.count > LONG and not self.quay_binds
        """Whether the line-up is annealed in windows."""
        at_once = self.count if self.count <= LONG else SMALLEST
        bay_periods = (stays * ships["size"]).mean() * at_once
        effort = bay_periods + DECODE_OVERHEAD * self.count
        self.decodes = LEAST_DECODES + int(DECODED_BAY_PERIODS / effort)
        self.margin = MARGIN * self.unit + MARGIN_PERIODS * float(ships["priority"].mean())
        whole = (stays * ships["size"]).sum() + DECODE_OVERHEAD * self.count
        self.flying = 1 + int(SWARM_SHARE * DECODED_BAY_PERIODS / whole)
        """How many particles move in an iteration."""
        self._decoded = 0
        self._slices = self._descents()

    def run(self, budget: Budget, good_enough: Callable[[], float]) -> None:
        try:
            super().run(budget, good_enough)
        finally:
            self.migration.leave(self.island)

    def iterate(self) -> None:
        self.leader = self.swarm.fly(self.flying)
        next(self._slices)

    def _descents(self) -> Iterator[None]:
        gained_in = 0
        for descent in count(1):
            before = self.best[0]
            layout = self.leader if self.leader.cost < self.swarm.best.cost else self.swarm.best
            if self.quay_binds or self.count > MANY:
                layout = yield from self._anneal_surrogate(layout)
            if self.sweeps:
                layout = yield from self._sweep(layout, descent)
            elif not self.quay_binds or not layout.valid or self._slowed(layout):
                slices = self._share(ANNEALING_SHARE, self._wanted(self.count))
                ls = self.ls.relaxed(OPTIMISM[(descent - 1) % len(OPTIMISM)])
                layout = yield from self._anneal(ls, layout, slices, COOLING, slice(None))
            self.swarm.learn(layout)
            yield
            if schedule := self.ls.schedule(layout):
                yield from self._tighten(schedule)
            if self.count <= FEW:
                yield from self._try_neighbours(layout)
            gained_in = descent if self.best[0] < before else gained_in
            fruitless = STALLED_FEW if self.count <= FEW else STALLED
            fruitless = STALLED_SWEEPS if self.sweeps else fruitless
            self.stalled = descent - gained_in >= max(fruitless, gained_in)

    def _share(self, share: float, wanted: float) -> int:
        """Slices for a stage: what it wants, within its share of the budget."""
        return max(1, int(min(wanted, share * self.left)))

    def _slowed(self, layout: Layout) -> bool:
        calls = layout.calls[layout.order]
        shortest = self.ls.data.ships["shortest"][layout.order]
        return bool((calls["depart"] - calls["berth"] > shortest).any())

    def _anneal_surrogate(self, layout: Layout) -> Descent:
        """Anneals the quay alone, with every vessel's stay as long as it is now."""
        ls, steps = self.ls, SURROGATE_VESSELS // (self.count + SURROGATE_OVERHEAD)
        share = SURROGATE_SHARE_QUAY_BINDS if self.quay_binds else SURROGATE_SHARE
        slices = self._share(share, SURROGATES_A_PAIR * share * self.count**2 / steps)
        best = Layout(layout.order, layout.calls)
        cooling = SURROGATE_COOLING_QUAY_BINDS if self.quay_binds else SURROGATE_COOLING
        for temperature in self.unit * np.geomspace(*cooling, slices + 1)[1:]:
            layout, best = ls.anneal(layout, best, steps, temperature, staffed=False)
            self.keep_layout(ls.decode(best))
            yield
        return ls.decode(best)

    def _sweep(self, layout: Layout, descent: int) -> Descent:
        """Each is longer than the one before, and takes what is left if no other would fit."""
        ls, data = self.ls, self.ls.data
        if not layout.calls["slack"].any():
            moves = np.add.reduceat(data.moves, data.ships["first_bay"])
            layout.calls["slack"] = SMALL_FIRST * moves / data.terminal_rate
        wanted = FIRST_SWEEP * float(SWEEP_GROWTH) ** min(descent - 1, 9)
        slices = min(wanted, LONGEST_SWEEP) * self.count / self.decodes
        last = self.left < SWEEP_GROWTH * slices
        slices = self.left * SWEEP_SHARE if last else slices
        # Threads must have the same windows, though each has its own idea of the time left.
        layout, decodes = self._migrate(ls.decode(layout), slices * self.decodes)
        plan = windows(data, layout, decodes, 4 * self.unit)
        spare = (1 - SWEEP_SHARE) / SWEEP_SHARE
        for done, (vessels, need) in enumerate(plan):
            affordable = self.left / (sum(window.need for window in plan[done:]) + spare)
            each = need * (affordable if last else min(slices, affordable)) / MIGRATIONS
            for _ in range(MIGRATIONS):
                layout = yield from self._anneal(ls, layout, each, WINDOW_COOLING, vessels)
                layout, _ = self._migrate(ls.decode(layout, count=vessels.stop))
                layout = ls.decode(layout)
        return layout

    def _migrate(self, layout: Layout, decodes: float = 0.0) -> tuple[Layout, float]:
        """The best of all threads' layouts, and the `decodes` that came with it."""
        best, decodes = self.migration.best(self.island, layout.cost, (layout, decodes))
        return best.copy(), decodes

    def _wanted(self, vessels: int) -> float:
        """The slices that an annealing of so many vessels deserves."""
        return DECODES_A_PAIR * vessels**2 / self.decodes

    def _anneal(
        self,
        ls: LocalSearch,
        layout: Layout,
        slices: float,
        cooling: tuple[float, float],
        window: slice,
    ) -> Descent:
        """Judges layouts by `ls`, but keeps and returns them as they really decode."""
        stages = max(int(slices), LEAST_STAGES)
        steps = 1 + int(self.decodes * max(slices, 0) / stages)
        best = Layout(layout.order, layout.calls)
        for stage, temperature in enumerate(self.unit * np.geomspace(*cooling, stages)):
            if stage == stages // 2 and window == slice(None):
                # Forgetting the start lets a descent end in a layout that was never tightened.
                best = Layout(layout.order, layout.calls)
            layout, best = ls.anneal(layout, best, steps, temperature, window, margin=self.margin)
            self._decoded += steps
            if self._decoded >= self.decodes:
                self._decoded -= self.decodes
                self.keep_layout(self.ls.decode(best))
                yield
        return self.ls.decode(best)

    def _tighten(self, schedule: CraneSchedule) -> Iterator[None]:
        """Goes on for as long as it gains."""
        cost, idle = math.inf, 0
        while idle < max(1, self.count // VESSELS_A_SLICE):
            before, cost = cost, self.ls.tighten(schedule, GANG_MOVES, PATIENCE, TRADE)
            idle = idle + 1 if cost >= before else 0
            self.keep(schedule, cost)
            yield

    def _try_neighbours(self, layout: Layout) -> Iterator[None]:
        """With few vessels, tightening often does best on a layout that the decoder underrates."""
        ls = self.ls
        for tries in range(1, NEIGHBOUR_SLICES * NEIGHBOURS_A_SLICE + 1):
            other, _ = ls.anneal(layout, layout, self.decodes // NEIGHBOUR_WALK, self.unit * HOT)
            if schedule := ls.schedule(other):
                self.keep(
                    schedule,
                    ls.tighten(
                        schedule, GANG_MOVES // NEIGHBOURS_A_SLICE, NEIGHBOUR_PATIENCE, TRADE
                    ),
                )
            if tries % NEIGHBOURS_A_SLICE == 0:
                yield
