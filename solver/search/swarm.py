"""The paper's particle swarm (its section 5), as published and as a stage of the search."""

import math
from itertools import combinations

import numpy as np

from solver.outcome import SwarmSettings
from solver.search.local_search import LocalSearch, QuayLayout
from solver.search.searcher import Searcher
from solver.stopping import Budget

POSITION, ORDER, SLACK = range(3)
TOP_SPEED = 0.5
"""The most that a key changes in one step."""
GANG_MOVES = 2000
"""In the published swarm: the tries of N2 and N3 on each iteration's best."""


def fly(searcher: Searcher, budget: Budget) -> None:
    """The swarm learns the last round's layout and makes a few steps. Its best is annealed."""
    settings, line_up = searcher.parameters.swarm, searcher.line_up
    swarm = searcher.swarm = searcher.swarm or Swarm(searcher.ls, searcher.starts, settings)
    swarm.learn(searcher.layout)
    # A whole decoding takes about twice as long as one that resumes after a move.
    decodings = line_up.decodings(line_up.count) / 2
    steps = searcher.parameters.shares.swarm_steps
    for _, size in budget.slices(most=steps * settings.particles / decodings):
        swarm.learn(swarm.fly(most=math.ceil(size * decodings)))
        for _ in range(int(size * decodings / settings.particles) - 1):
            swarm.learn(swarm.fly())
    searcher.layout = swarm.best
    searcher.keep_layout(swarm.best)


def published_swarm(searcher: Searcher, budget: Budget) -> None:
    """`paper-pso`: each iteration's best gets the light local search of the paper's section 5.3."""
    ls = searcher.ls
    swarm = Swarm(ls, searcher.starts, searcher.parameters.swarm)
    while not budget.over:
        layout = _interchange_vessels(ls, swarm.fly())
        swarm.learn(layout)
        if schedule := ls.schedule(layout):
            searcher.keep(schedule, ls.tighten(schedule, GANG_MOVES, GANG_MOVES // 10))
        budget.spend(1)


def _interchange_vessels(ls: LocalSearch, layout: QuayLayout) -> QuayLayout:
    """N1: the best exchange of two vessels at one berth, or of a random two apart."""
    sections = layout.calls["section"]
    pairs = list(combinations(layout.order[ls.moored :].tolist(), 2))
    apart = [(v, u) for v, u in pairs if sections[v] != sections[u]]
    chosen = [(v, u) for v, u in pairs if sections[v] == sections[u]]
    chosen += [apart[ls.generator.integers(len(apart))]] if apart else []
    return ls.best_of([layout, *(_exchanged(ls, layout, v, u) for v, u in chosen)])


def _exchanged(ls: LocalSearch, layout: QuayLayout, v: int, u: int) -> QuayLayout:
    other = layout.copy()
    other.order[layout.order == v], other.order[layout.order == u] = u, v
    for one, two in ((v, u), (u, v)):
        other.calls["section"][one] = ls.nearest(one, layout.calls["section"][two])
    other.calls["not_before"] = 0
    return other


class Swarm:
    """A particle has three keys in [0, 1] for each vessel.

    They say where it lies among the sections open to it, how far it steps back in the order of
    arrival, and how long its bays can wait for cranes. The first particles are `starts`.
    """

    def __init__(self, ls: LocalSearch, starts: list[QuayLayout], settings: SwarmSettings) -> None:
        self.ls, self.settings = ls, settings
        first = self.best = starts[0]
        ships, calls = ls.data.ships, first.calls[first.order]
        self._ranks = np.cumsum(ls.data.allowed, axis=1)
        self._span = 1.0 + (calls["depart"] - ships["earliest"][first.order]).max(initial=0)
        self.keys = ls.generator.random((settings.particles, 3, len(ships)))
        self.keys[:, SLACK] = 0.5
        self.velocity = ls.generator.uniform(-0.1, 0.1, self.keys.shape)
        self.velocity[: len(starts)] = 0
        self.own_best, self.own_cost = self.keys.copy(), np.full(settings.particles, np.inf)
        self._next = 0
        for index, start in enumerate(starts):
            self._leader = index % settings.particles
            self.learn(start)

    def fly(self, most: int | None = None) -> QuayLayout:
        """One velocity update of every particle, or of the next `most`. Returns their best."""
        ls, settings = self.ls, self.settings
        count = min(most or settings.particles, settings.particles)
        turn = (self._next + np.arange(count)) % settings.particles
        self._next = (turn[-1] + 1) % settings.particles
        keys, swarm_best = self.keys[turn], self.own_best[self.own_cost.argmin()]
        own, swarm = ls.generator.random((2, *keys.shape))
        velocity = self.velocity[turn] * settings.inertia
        velocity += settings.own_pull * own * (self.own_best[turn] - keys)
        velocity += settings.swarm_pull * swarm * (swarm_best - keys)
        self.velocity[turn] = velocity.clip(-TOP_SPEED, TOP_SPEED)
        self.keys[turn] = keys = (keys + self.velocity[turn]).clip(0, 1)
        orders, calls = self._layouts(keys)
        costs = ls.score(orders, calls)
        better = costs < self.own_cost[turn]
        self.own_best[turn[better]], self.own_cost[turn[better]] = keys[better], costs[better]
        best = int(costs.argmin())
        self._leader = int(turn[best])
        return ls.decode(QuayLayout(orders[best], calls[best]))

    def learn(self, layout: QuayLayout) -> None:
        """Moves the last iteration's best particle to what local search made of it."""
        keys, calls, ships = self.keys[self._leader], layout.calls, self.ls.data.ships
        place = self._ranks[np.arange(len(calls)), calls["section"]]
        keys[POSITION] = (place - 0.5) / np.maximum(self._ranks[:, -1], 1)
        keys[ORDER] = (calls["berth"] - ships["earliest"]) / self._span
        keys[SLACK] = 0.5 + calls["slack"] / (2 * self._span)
        if layout.cost < self.best.cost:
            self.best = layout
        if layout.cost < self.own_cost[self._leader]:
            self.own_best[self._leader], self.own_cost[self._leader] = keys, layout.cost

    def _layouts(self, keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        ls = self.ls
        ships, options = ls.data.ships, self._ranks[:, -1]
        place = np.minimum(keys[:, POSITION] * options, options - 1).astype(int)
        calls = np.zeros(place.shape, ls.solution.calls.dtype)
        calls["section"] = (self._ranks > place[..., None]).argmax(axis=2)
        calls["slack"] = (keys[:, SLACK] - 0.5) * 2 * self._span
        rank = ships["earliest"] + keys[:, ORDER] * self._span * ~ships["on_time"]
        rank[:, ships["moored"]] = -1
        return ls.vessels[rank[:, ls.vessels].argsort(axis=1, kind="stable")], calls
