"""A plan carried out on days that do not go as planned."""

from dataclasses import replace

import numpy as np

from solver.kernel.arrays import YIELD
from solver.kernel.unpacking import to_baseline
from solver.plan import Plan
from solver.problem import Problem
from solver.search.construction import held_layout
from solver.search.local_search import LocalSearch

GRACE = 0.25
"""An overrun shorter than this share of a period is absorbed, as it is on the quay. Otherwise one
container too many would cost a whole period."""


def replay_plan(
    problem: Problem, plan: Plan, delays: np.ndarray, factors: np.ndarray
) -> np.ndarray:
    ls = LocalSearch.of(replace(problem, call_pins=(), work_pins=()))
    ships, baseline = (
        ls.data.ships,
        to_baseline(ls.data, plan)._replace(mode=YIELD, grace=GRACE * ls.data.usual_rate),
    )
    planned = baseline.calls
    layout = held_layout(ls, planned)
    layout.calls["not_before"] = planned["berth"]
    # A vessel that the plan keeps at the quay after its last move stays that long here too.
    lingers = ls.decode(layout, baseline).calls["depart"] < planned["depart"]
    ships["stays_until"][lingers] = planned["depart"][lingers]
    arrivals, earliest = ships["arrival"].copy(), ships["earliest"].copy()
    departures = np.tile(planned["depart"].astype(np.int64), (len(delays), 1))
    for run, (late, rate_factor) in enumerate(zip(delays, factors, strict=True)):
        arrived = np.clip(arrivals + late, earliest, problem.horizon)
        ships["earliest"] = np.where(ships["moored"], earliest, arrived)
        ls.data.operators["rate_factor"] = rate_factor
        departures[run, layout.order] = ls.decode(layout, baseline).calls["depart"][layout.order]
    return np.minimum(departures, problem.horizon)
