"""A plan carried out on days that do not go as planned."""

from dataclasses import replace

import numpy as np

from solver.kernel.arrays import YIELD
from solver.kernel.unpacking import to_script
from solver.plan import Plan
from solver.problem import Problem
from solver.search.placing import held_layout
from solver.search.workshop import Workshop

GRACE = 0.25
"""An overrun shorter than this share of a period is absorbed, as it is on the quay. Otherwise one
container too many would cost a whole period."""


def replay_plan(
    problem: Problem, plan: Plan, delays: np.ndarray, factors: np.ndarray
) -> np.ndarray:
    shop = Workshop.of(replace(problem, call_pins=(), work_pins=()))
    ships, script = (
        shop.quay.ships,
        to_script(shop.quay, plan)._replace(mode=YIELD, grace=GRACE * shop.quay.usual_rate),
    )
    planned = script.calls
    layout = held_layout(shop, planned)
    layout.calls["hold"] = planned["berth"]
    # A vessel that the plan keeps at the quay after its last move stays that long here too.
    lingers = shop.decode(layout, script).calls["depart"] < planned["depart"]
    ships["stays_until"][lingers] = planned["depart"][lingers]
    arrivals, earliest = ships["arrival"].copy(), ships["earliest"].copy()
    departures = np.tile(planned["depart"].astype(np.int64), (len(delays), 1))
    for run, (late, luck) in enumerate(zip(delays, factors, strict=True)):
        arrived = np.clip(arrivals + late, earliest, problem.horizon)
        ships["earliest"] = np.where(ships["moored"], earliest, arrived)
        shop.quay.drivers["luck"] = luck
        departures[run, layout.order] = shop.decode(layout, script).calls["depart"][layout.order]
    return np.minimum(departures, problem.horizon)
