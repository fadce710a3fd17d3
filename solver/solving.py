"""The one entry point."""

import math
import os
from collections.abc import Callable
from typing import TYPE_CHECKING

from solver.exact.size import estimate
from solver.incumbent import Incumbent
from solver.kernel.loading import load
from solver.obstacles import find_obstacles
from solver.outcome import METHODS, NoPlanError, Progress, Result, SwarmSettings
from solver.plan import Plan
from solver.problem import TOLERANCE, Problem
from solver.stopping import Budget

if TYPE_CHECKING:
    from solver.search.parallel import ParallelSearch

DEFAULT_SECONDS = 10.0
PAPER_ITERATIONS = 350
MOST_THREADS = 8
SWARM_SHARE = 0.4
WARM_START_SECONDS = 2.0
"""The swarm's time before the MILP takes over. It is ample for a case that the MILP can prove."""
CHANGEOVERS_LONGER = 3
"""Under changeovers the swarm needs so many times as long, and the MILP seldom finds a plan."""


def solve(
    problem: Problem,
    *,
    method: str = "auto",
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    start: Plan | None = None,
    move_threshold: float = 0.0,
    swarm: SwarmSettings | None = None,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The best plan found, passed by the checker. Raises `NoPlanError` if there is none.

    The run ends after `seconds` or `iterations`, whichever comes first; with neither, after 10 s
    (`paper-pso`: 350 iterations). `auto` also ends once more time is unlikely to help. Compiling
    the kernel is not counted. The same `seed`, `iterations` and `threads` give the same plan.

    Given `start`, the result is never worse than it if it is valid, and a vessel leaves its place
    there only to gain more than `move_threshold` hours. `fcfs` ignores it.

    `cancelled` and `on_progress` are called on this thread. A cancelled run keeps its best plan.
    If it has none yet, it finishes the first in haste.
    """
    swarm = swarm or SwarmSettings()
    threads = default_threads() if threads is None else threads
    _check_arguments(method, seconds, iterations, threads, swarm)
    if start is not None and len(start.calls) != len(problem.vessels):
        raise ValueError("start must have one call for each vessel")
    if obstacles := find_obstacles(problem):
        raise NoPlanError(obstacles, proven=True)
    load()
    from solver.search.parallel import ParallelSearch

    if method == "paper-pso" and iterations is None:
        iterations = PAPER_ITERATIONS
    if seconds is None:
        seconds = DEFAULT_SECONDS if iterations is None or method == "milp" else math.inf
    budget = Budget(seconds, iterations, cancelled or bool)
    incumbent = Incumbent(
        problem, budget, None if method == "fcfs" else start, move_threshold, on_progress
    )
    incumbent.method = "pso" if method in ("auto", "milp") else method
    parallel = ParallelSearch(incumbent, seed % 2**32, threads)
    parallel.start()
    incumbent.seek_bound()

    notes: list[str] = []
    until_stalled = method == "auto" and iterations is None
    if method == "milp" or (method == "auto" and _small(incumbent)):
        share = WARM_START_SECONDS * (CHANGEOVERS_LONGER if problem.changeovers else 1) / seconds
        warm_start = budget.part(min(SWARM_SHARE, share))
        parallel.search("pso", warm_start, swarm, until_stalled)
        notes = _finish_exactly(incumbent, parallel, seed % 2**31, threads)
    elif method != "fcfs":
        parallel.search(incumbent.method, budget, swarm, until_stalled)
    incumbent.await_bound()
    if incumbent.plan is None:
        raise NoPlanError(parallel.why_stuck())
    incumbent.report(at_once=True)
    return Result(
        plan=incumbent.plan,
        objective=incumbent.objective,
        lower_bound=incumbent.objective if incumbent.proven else incumbent.bound,
        proven_optimal=incumbent.proven,
        method=incumbent.method,
        seconds=budget.elapsed,
        iterations=incumbent.iterations,
        notes=tuple(notes),
    )


def default_threads() -> int:
    return min(os.cpu_count() or 1, MOST_THREADS)


def _check_arguments(
    method: str, seconds: float | None, iterations: int | None, threads: int, swarm: SwarmSettings
) -> None:
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    counts = {"seconds": seconds, "iterations": iterations, "threads": threads}
    for name, count in {**counts, "particles": swarm.particles}.items():
        if count is not None and not count > 0:
            raise ValueError(f"{name} must be above 0, not {count}")


def _small(incumbent: Incumbent) -> bool:
    """Whether `auto` should try the MILP. A run counted only in iterations has no time to give."""
    return (
        math.isfinite(incumbent.budget.seconds)
        and not incumbent.budget.cancelled()
        and estimate(incumbent.problem, incumbent.plan).small
    )


def _finish_exactly(
    incumbent: Incumbent, parallel: "ParallelSearch", seed: int, threads: int
) -> list[str]:
    """Gives the rest of the time to the MILP, and returns its notes."""
    from solver.exact.milp import solve_exact

    budget, before = incumbent.budget, incumbent.plan
    incumbent.await_bound()
    if budget.cancelled() or budget.left <= 0:
        return []
    incumbent.method = "milp"
    if incumbent.proven:
        return []

    def take(plan: Plan | None) -> None:
        if plan and incumbent.problem.objective(plan) < incumbent.objective - TOLERANCE:
            incumbent.offer(plan)

    def settled() -> bool:
        offer_searched()
        incumbent.report()
        return incumbent.proven or budget.cancelled()

    with parallel.beside_the_milp() as offer_searched:
        outcome = solve_exact(
            incumbent.problem,
            incumbent.plan,
            seconds=budget.left,
            threads=threads,
            seed=seed,
            cancelled=settled,
            on_plan=take,
            on_bound=incumbent.raise_bound,
        )
    take(outcome.plan)
    incumbent.raise_bound(outcome.bound)
    if incumbent.plan and incumbent.plan is not before:
        parallel.calm(incumbent.plan, budget)
    return [outcome.note] if outcome.note else []
