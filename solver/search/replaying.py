"""A plan carried out on days that do not go as planned."""

from dataclasses import replace

import numpy as np

from solver.kernel.unpacking import to_baseline
from solver.plan import Plan
from solver.problem import Problem
from solver.search.construction import held_layout
from solver.search.local_search import LocalSearch

GRACE = 0.25
"""An overrun shorter than this share of a period is absorbed, as it is on the quay. Otherwise one
container too many would cost a whole period."""


class Replayer:
    """Packs the problem once, for one plan after another."""

    def __init__(self, problem: Problem) -> None:
        self._ls = LocalSearch.of(replace(problem, call_pins=(), work_pins=()))
        self._ships = self._ls.data.ships.copy()

    def follow(self, plan: Plan) -> None:
        ls, data = self._ls, self._ls.data
        data.ships[:], data.operators["rate_factor"] = self._ships, 1.0
        baseline = to_baseline(ls.problem, data, plan)
        self._baseline = baseline._replace(yields=True, grace=GRACE * data.usual_rate)
        planned = self._baseline.calls
        self._layout = held_layout(ls, planned)
        self._layout.calls["not_before"] = planned["berth"]
        # A vessel that the plan keeps at the quay after its last move stays that long here too.
        # That time is a buffer: its gangs work as urgently as without it.
        could_leave = ls.decode(self._layout, self._baseline).calls["depart"]
        buffer = np.zeros_like(could_leave)
        buffer[ls.vessels] = (planned["depart"] - could_leave).clip(0)[ls.vessels]
        data.ships["stays_until"][buffer > 0] = planned["depart"][buffer > 0]
        planned["worked"] -= buffer
        self._layout.calls["slack"] -= buffer

    def departures(
        self, delays: np.ndarray, factors: np.ndarray, overruns: np.ndarray
    ) -> np.ndarray:
        """By run and vessel, for the plan last followed."""
        ls, ships, horizon = self._ls, self._ships, self._ls.problem.horizon
        order, calls = self._layout.order, self._layout.calls[None]
        arrived = np.clip(ships["arrival"] + delays, ships["earliest"], horizon)
        arrived = np.where(ships["moored"], ships["earliest"], arrived)
        earliest, rate_factor = ls.data.ships["earliest"], ls.data.operators["rate_factor"]
        unberthing = np.maximum(ships["unberthing"] + overruns, 0)
        decoded = np.empty(arrived.shape, np.int64)
        for run in range(len(arrived)):
            earliest[:], rate_factor[:] = arrived[run], factors[run]
            ls.data.ships["unberthing"] = unberthing[run]
            ls.score(order[None], calls, self._baseline)
            decoded[run] = ls.solution.calls["depart"]
        departures = np.tile(self._baseline.calls["depart"].astype(np.int64), (len(arrived), 1))
        departures[:, order] = decoded[:, order]
        return np.minimum(departures, horizon)
