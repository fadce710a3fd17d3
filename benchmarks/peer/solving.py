"""Runs CP-SAT from the first come first served plan, within the MILP's windows."""

import time
from collections.abc import Sequence
from typing import Any

from ortools.sat.python import cp_model

from benchmarks.peer.model import PeerModel
from solver import Plan, Problem
from solver.exact.windows import DepartureWindow, DepartureWindows

FEW_VESSELS = 4
"""With more, pricing the windows takes long and narrows little."""
SMALL = 12_000
"""In choices of a crane for a bay in a period."""
MOST = 150_000
EXTRA_HOURS = 12
"""Unless the model is small, no vessel leaves more than this later than in the start."""


class TooLargeError(Exception):
    """The model would take most of the time to build and to presolve."""


def solve_peer(
    problem: Problem, start: Plan, seconds: float, seed: int, threads: int
) -> tuple[Plan, float | None]:
    """Its best plan, or `start` if it finds no better, and its bound if that always holds."""
    began = time.perf_counter()
    limits = DepartureWindows(problem, priced=len(problem.vessels) <= FEW_VESSELS)
    windows = whole = limits.costing(problem.objective(start))
    if _choices(problem, whole) > SMALL:
        extra = round(EXTRA_HOURS / problem.period_hours)
        lasts = [min(w.last, start.calls[w.stay.vessel].depart + extra, start.end) for w in whole]
        windows = limits.until(dict(enumerate(lasts)))
    if _choices(problem, windows) > MOST:
        raise TooLargeError
    peer, solver = PeerModel(problem, windows, start), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(seconds - (time.perf_counter() - began), 0.01)
    solver.parameters.random_seed = seed
    _tune(solver.parameters, threads)
    status = solver.solve(peer.model)
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID) and peer.units.exact:
        raise RuntimeError(f"The peer's model refuses its start: {solver.status_name(status)}")
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return start, None
    plan = min(start, peer.plan(solver.value), key=problem.objective)
    if windows != whole or not peer.units.exact:
        return plan, None
    # With fractional costs, the bound that it reports can lag behind its proof.
    proven = status == cp_model.OPTIMAL
    return plan, solver.objective_value if proven else solver.best_objective_bound


def _tune(parameters: Any, threads: int) -> None:
    parameters.absolute_gap_limit = 0
    # On these models, long presolving leaves no time to search.
    parameters.max_presolve_iterations = 1
    parameters.cp_model_probing_level = 0
    parameters.symmetry_level = 0
    # One worker searches the whole model, and at least one more its neighbourhoods.
    parameters.num_workers = max(threads, 2)
    if threads <= 2:
        # The linear relaxation is slow here, and the start makes looking for a first plan needless.
        parameters.subsolvers.append("quick_restart_no_lp")
        parameters.ignore_subsolvers.extend(["feasibility_pump", "fj*", "ls*", "rins*"])


def _choices(problem: Problem, windows: Sequence[DepartureWindow]) -> int:
    return len(problem.cranes) * sum(len(w.periods) * len(w.stay.bays) for w in windows)
