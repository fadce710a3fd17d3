"""Hands a PuLP model to HiGHS, and reports on its run."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import pulp

from solver.exact.model import Model
from solver.exact.reading import Chosen

PROVING = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
}
"""Options for a model that is expected to have no solution, where heuristics only cost time."""
ANY_SOLUTION = {"mip_abs_gap": 1e20}


@dataclass(frozen=True)
class HighsRun:
    finished: bool
    """Whether the search ran to its end: `chosen` is then the optimum, or there is no solution."""
    chosen: Chosen | None = None
    cost: float = math.inf


def run_highs(
    model: Model,
    options: dict[str, float],
    on_solution: Callable[[Chosen], None] | None = None,
    on_bound: Callable[[float], None] | None = None,
) -> HighsRun:
    """Costs and bounds are those of `model.cost`, with its constant."""
    if model.impossible:
        return HighsRun(finished=True)
    constant = model.cost.constant
    if not model.lp.numConstraints():
        return HighsRun(True, lambda _: 0, constant)
    solver = pulp.HiGHS(msg=False, gapRel=0, **options)
    solver.createAndConfigureSolver(model.lp)
    solver.buildSolverModel(model.lp)
    highs = model.lp.solverModel

    def improved(event: Any) -> None:
        if on_solution:
            on_solution(_chosen(event.data_out.mip_solution))

    def polled(event: Any) -> None:
        if on_bound and math.isfinite(event.data_out.mip_dual_bound):
            on_bound(event.data_out.mip_dual_bound + constant)

    highs.cbMipImprovingSolution.subscribe(improved)
    highs.cbMipInterrupt.subscribe(polled)
    # HiGHS keeps the thread count of its first run, and refuses to run with another.
    highs.resetGlobalScheduler(True)
    highs.run()
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kOptimal:
        chosen = _chosen(highs.getSolution().col_value)
        return HighsRun(True, chosen, highs.getObjectiveValue() + constant)
    if status == highspy.HighsModelStatus.kObjectiveTarget:
        return HighsRun(False, _chosen(highs.getSolution().col_value))
    return HighsRun(finished=status == highspy.HighsModelStatus.kInfeasible)


def _chosen(values: Any) -> Chosen:
    whole = np.rint(values)
    return lambda variable: int(whole[variable.index])
