"""Reads the berth allocation instances that A. Santini made from calls at the Port of Barcelona.

They are published as doi:10.5281/zenodo.17665596. A ship has a fixed handling time and needs no
crane, so its time in port is the published completion time less its arrival.
"""

import json
from pathlib import Path

import numpy as np

from solver import Crane, Operator, Problem, Vessel

INSTANCES = Path("instances", "hyb_dyn_fix_max-compl")
"""In their repository. Despite the name, they also serve for the sum of completion times."""
SOLUTIONS = Path("bks", "hyb_dyn_fix_sum-compl")


def read_instance(path: Path) -> Problem:
    """Each of the instance's berths is one section, and each unit of time one period."""
    given = json.loads(path.read_text(encoding="utf-8"))
    if set(given["berth_len"]) != {1}:
        raise ValueError(f"{path}: every berth must have the length 1.")
    ships = zip(given["arrival_time"], given["handling_time"], given["ship_len"], strict=True)
    sections, horizon = given["n_berths"], max(given["arrival_time"]) + sum(given["handling_time"])
    never = np.zeros(horizon, np.bool_)
    return Problem(
        period_hours=1.0,
        vessels=tuple(
            Vessel(name=f"Ship {v}", arrival=arrival, bays=(0,) * length, max_cranes=1, stay=stay)
            for v, (arrival, stay, length) in enumerate(ships)
        ),
        cranes=(Crane(name="QC", reach=range(sections), down=never, parked=np.full(horizon, -1)),),
        operators=(Operator(name="OP", rate=30, duty=~never),),
        trucks=np.ones(horizon, np.int64),
        depth=np.full(sections, np.inf),
        closed=np.zeros((horizon, sections), np.bool_),
        tide=np.ones(horizon + 1, np.bool_),
    )


def best_known(path: Path) -> float | None:
    """The published solution's time in port, if there is such a file."""
    if not path.exists():
        return None
    solution = json.loads(path.read_text(encoding="utf-8"))
    arrivals = sum(ship["data_arrival_time"] for ship in solution["ships"])
    return float(solution["primal_bound"] - arrivals)
