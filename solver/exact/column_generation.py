"""Whether some mix of a decision diagram's paths finishes every bay: a linear programme."""

import math
import time
from typing import NamedTuple

import highspy
import numpy as np

from solver.bounds.output import Amounts
from solver.exact.decision_diagram import DecisionDiagram, Path

SMOOTHING = 0.9
"""The weight of the best prices so far against the master's duals, after Wentges."""
NEAR, TOLERANCE = 0.1, 1e-3
"""With a mix in hand, the bound need only be within this share of it; else within these moves."""
PRIMAL_SIMPLEX = 4


class Relaxation(NamedTuple):
    arcs: np.ndarray
    """Those that crane work can still use."""
    paths: list[Path]
    weights: Amounts
    """Of each path in the best mix."""
    prices: Amounts
    """By bay. They average 1."""
    surplus: float
    """At those prices no path makes more moves than this beyond the demand. Below 0, it refutes."""


def relax(
    diagram: DecisionDiagram, arcs: np.ndarray, paths: list[Path], prices: Amounts, deadline: float
) -> Relaxation:
    """Starts from `paths` and `prices`. The surplus is a bound, however roughly HiGHS works."""
    master = _Master(diagram.demand, paths)
    best, centre = math.inf, prices
    while True:
        surplus, path, arcs = diagram.price(arcs, prices)
        if surplus < 0:
            return Relaxation(arcs, [], np.zeros(0), prices, surplus)
        if surplus < best:
            best, centre = surplus, prices
        master.add(path)
        reached, weights, duals = master.solve()
        solved = best - reached < TOLERANCE + (NEAR * best if reached >= 0 else 0)
        if solved or time.monotonic() > deadline:
            return Relaxation(arcs, master.paths, weights, centre, best)
        prices = SMOOTHING * centre + (1 - SMOOTHING) * duals


class _Master:
    """Mixes paths so that the bay with the least surplus has the most."""

    def __init__(self, demand: Amounts, paths: list[Path]) -> None:
        self.bays, self.count = np.flatnonzero(demand), len(demand)
        self.rows = np.arange(len(self.bays) + 1)
        self.paths: list[Path] = []
        self.lp = highspy.Highs()
        self.lp.silent()
        self.lp.setOptionValue("presolve", "off")
        self.lp.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)
        bays, none = len(self.bays), np.zeros(0)
        lowest, highest = np.append(demand[self.bays], 1), np.append(np.full(bays, math.inf), 1)
        self.lp.addRows(bays + 1, lowest, highest, 0, none, none, none)
        self.lp.addCol(bays, -math.inf, math.inf, bays, self.rows[:-1], np.ones(bays))
        for path in paths:
            self.add(path)

    def add(self, path: Path) -> None:
        self.paths.append(path)
        column = np.append(path.moves[self.bays], 1)
        self.lp.addCol(0, 0, math.inf, len(self.rows), self.rows, column)

    def solve(self) -> tuple[float, Amounts, Amounts]:
        """That surplus times the number of bays, each path's weight, and each bay's dual price."""
        self.lp.run()
        solution, duals = self.lp.getSolution(), np.zeros(self.count)
        duals[self.bays] = np.maximum(solution.row_dual[:-1], 0)
        return -self.lp.getObjectiveValue(), np.array(solution.col_value[1:]), duals
