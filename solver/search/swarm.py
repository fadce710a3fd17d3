"""The paper's particle swarm (its section 5.1 and 5.2)."""

import numpy as np

from solver.outcome import SwarmSettings
from solver.search.local_search import Layout, LocalSearch

POSITION, ORDER, SLACK = range(3)
TOP_SPEED = 0.5


class Swarm:
    """A particle has three keys in [0, 1] for each vessel.

    They say where it lies among the sections open to it, how far it steps back in the order of
    arrival, and how long its bays can wait for cranes. The first particles are `starts`.
    """

    def __init__(self, ls: LocalSearch, starts: list[Layout], settings: SwarmSettings) -> None:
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
        for index, start in enumerate(starts):
            self._leader = index % settings.particles
            self.learn(start)

    def fly(self) -> Layout:
        """One velocity update of every particle. Returns the best of them."""
        ls, settings = self.ls, self.settings
        swarm_best = self.own_best[self.own_cost.argmin()]
        own, swarm = ls.generator.random((2, *self.keys.shape))
        self.velocity *= settings.inertia
        self.velocity += settings.own_pull * own * (self.own_best - self.keys)
        self.velocity += settings.swarm_pull * swarm * (swarm_best - self.keys)
        np.clip(self.velocity, -TOP_SPEED, TOP_SPEED, out=self.velocity)
        np.clip(self.keys + self.velocity, 0, 1, out=self.keys)
        orders, calls = self._layouts()
        costs = ls.score(orders, calls)
        better = costs < self.own_cost
        self.own_best[better], self.own_cost[better] = self.keys[better], costs[better]
        self._leader = int(costs.argmin())
        return ls.decode(Layout(orders[self._leader], calls[self._leader]))

    def learn(self, layout: Layout) -> None:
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

    def _layouts(self) -> tuple[np.ndarray, np.ndarray]:
        ls, keys = self.ls, self.keys
        ships, options = ls.data.ships, self._ranks[:, -1]
        place = np.minimum(keys[:, POSITION] * options, options - 1).astype(int)
        calls = np.zeros(place.shape, ls.solution.calls.dtype)
        calls["section"] = (self._ranks > place[..., None]).argmax(axis=2)
        calls["slack"] = (keys[:, SLACK] - 0.5) * 2 * self._span
        rank = ships["earliest"] + keys[:, ORDER] * self._span * ~ships["on_time"]
        rank[:, ships["moored"]] = -1
        return ls.vessels[rank[:, ls.vessels].argsort(axis=1, kind="stable")], calls
