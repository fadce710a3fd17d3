"""The particles of the paper's swarm, and their velocity update (its sections 5.1 and 5.2)."""

import numpy as np

from solver.outcome import SwarmSettings
from solver.search.local_search import LocalSearch, QuayLayout

POSITION, ORDER, SLACK = range(3)
TOP_SPEED = 0.5
"""The most that a key changes in one step."""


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
