"""The solver's entry point, `solve`, and the plans between its two aims."""

import math
import os
from collections.abc import Callable

from solver.exact.outcome import ExactOutcome
from solver.exact.size import estimate
from solver.incumbent import Incumbent
from solver.kernel.loading import load
from solver.obstacles import find_obstacles
from solver.outcome import AIMS, METHODS, NoPlanError, Progress, Result, SwarmSettings
from solver.plan import Plan
from solver.problem import TOLERANCE, Problem
from solver.search.parameters import Parameters
from solver.stopping import Budget

DEFAULT_SECONDS = 10.0
PAPER_ITERATIONS = 350
MOST_THREADS = 8
SEARCH_SHARE, SEARCH_SECONDS = 0.4, 6.0
"""Before the MILP takes over, the search has this share of the time, and at most so long."""


def solve(
    problem: Problem,
    *,
    method: str = "auto",
    aim: str = "time",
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

    The `aim` is the least objective (`time`), or the fewest gang-shifts that keep each vessel's
    `due` and `berth_by` (`gangs`). `fcfs` ignores it, and the MILP is used only for `time`.

    Given `start`, the result is never worse than it if it is valid, and a vessel leaves its place
    there only to gain more than `move_threshold` hours. `fcfs` ignores it.

    `cancelled` and `on_progress` are called on this thread. A run that is cancelled or out of time
    keeps its best plan. If it has none yet, it finishes the first in haste.
    """
    threads = default_threads() if threads is None else threads
    parameters = Parameters(swarm=swarm or SwarmSettings())
    _check_arguments(method, aim, seconds, iterations, threads, parameters.swarm)
    if start is not None and len(start.calls) != len(problem.vessels):
        raise ValueError("start must have one call for each vessel")
    prepare(problem)
    from solver.search.driver import search
    from solver.search.run import Run

    if method == "paper-pso" and iterations is None:
        iterations = PAPER_ITERATIONS
    if seconds is None:
        seconds = DEFAULT_SECONDS if iterations is None or method == "milp" else math.inf
    budget = Budget(seconds, iterations, cancelled or bool)
    held = None if method == "fcfs" else start
    incumbent = Incumbent(problem, budget, held, move_threshold, on_progress)
    incumbent.method = "pso" if method in ("auto", "milp") else method
    run = Run(incumbent, parameters, seed % 2**32, threads, aim)
    run.make_first_plans()
    # With little time left, only the calmed plan is checked and offered.
    if method == "fcfs" or budget.used < 0.5 or not run.has_new_plan:
        run.offer_best()
    incumbent.seek_bound()

    outcome = None
    searching = budget.part(1.0)
    searching.seconds -= incumbent.offer_seconds
    until_stalled = method == "auto" and iterations is None
    if aim == "time" and (method == "milp" or (method == "auto" and _small(incumbent))):
        searching.seconds = min(SEARCH_SHARE * seconds, SEARCH_SECONDS)
        search(run, searching, "pso", aim, until_stalled)
        outcome = _finish_exactly(incumbent, seed % 2**31, threads)
    elif method != "fcfs":
        search(run, searching, incumbent.method, aim, until_stalled)
    incumbent.await_bound()
    if incumbent.plan is None:
        raise NoPlanError(run.why_stuck(), proven=bool(outcome and outcome.infeasible))
    incumbent.report(at_once=True)
    return Result(
        plan=incumbent.plan,
        objective=incumbent.objective,
        lower_bound=min(incumbent.objective, math.inf if incumbent.proven else incumbent.bound),
        proven_optimal=incumbent.proven,
        method=incumbent.method,
        seconds=budget.elapsed,
        iterations=round(budget.spent),
        notes=(outcome.note,) if method == "milp" and outcome and outcome.note else (),
        stages=tuple(run.stages.values()),
    )


def trade_off(
    problem: Problem,
    start: Plan,
    *,
    seconds: float = DEFAULT_SECONDS,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    move_threshold: float = 0.0,
    cancelled: Callable[[], bool] | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> list[Plan]:
    """Checked plans from the earliest departures to the fewest gangs, with falling gang-shifts.

    Each comes from the one search, with another cost for a gang-shift. Raises `NoPlanError`.
    """
    prepare(problem)
    from solver.search.driver import between_the_aims
    from solver.search.run import Run

    def report(progress: Progress) -> None:
        if on_progress:
            on_progress(progress.fraction)

    budget = Budget(seconds, iterations, cancelled or bool)
    incumbent = Incumbent(problem, budget, start, move_threshold, report)
    run = Run(incumbent, Parameters(), seed % 2**32, threads or default_threads(), "gangs")
    run.make_first_plans()
    if not run.best.schedule:
        raise NoPlanError(run.why_stuck())
    plans: list[Plan] = []
    found = [incumbent.checked(run.ls.plan(each)) for each in between_the_aims(run, budget)]
    found.sort(key=lambda plan: (problem.objective(plan), problem.gang_shifts(plan)))
    for plan in found:
        if not plans or problem.gang_shifts(plan) < problem.gang_shifts(plans[-1]):
            plans.append(plan)
    return plans or [start]


def prepare(problem: Problem) -> None:
    """Loads the kernel, unless the data show that no plan exists."""
    if obstacles := find_obstacles(problem):
        raise NoPlanError(obstacles, proven=True)
    load()


def default_threads() -> int:
    return min(os.cpu_count() or 1, MOST_THREADS)


def _check_arguments(
    method: str,
    aim: str,
    seconds: float | None,
    iterations: int | None,
    threads: int,
    swarm: SwarmSettings,
) -> None:
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if aim not in AIMS:
        raise ValueError(f"aim must be one of {', '.join(AIMS)}, not {aim!r}")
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


def _finish_exactly(incumbent: Incumbent, seed: int, threads: int) -> ExactOutcome | None:
    """Gives the rest of the time to the MILP. None if it is not needed, or there is no time."""
    from solver.exact.milp import solve_exact
    from solver.search.repair import calmed_plan

    budget, before = incumbent.budget, incumbent.plan
    incumbent.await_bound()
    if budget.cancelled() or budget.left <= 0:
        return None
    incumbent.method = "milp"
    if incumbent.proven:
        return None

    def take(plan: Plan | None) -> None:
        if plan and incumbent.problem.objective(plan) < incumbent.objective - TOLERANCE:
            incumbent.offer(plan)

    def settled() -> bool:
        incumbent.report()
        return incumbent.proven or budget.cancelled()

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
        incumbent.offer(calmed_plan(incumbent.problem, incumbent.plan))
    return outcome
