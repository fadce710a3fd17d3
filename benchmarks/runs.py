"""One run of one method. Each has a fresh process, so that its memory can be told apart."""

import multiprocessing
import os
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from solver import NoPlanError, Plan, Problem, Progress, check, solve
from solver.adjusting import first_come
from solver.kernel import loading

PEER = "cp-sat"

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Run:
    seconds: float
    objective: float | None = None
    """None if no plan was found."""
    bound: float | None = None
    proven: bool = False
    first_plan: float | None = None
    """The seconds until there was one."""
    kept_start: bool = False
    """Whether the peer found nothing better than the plan that it was given."""
    too_large: bool = False
    """Whether the peer gave up for the size of its model."""
    crane_periods: int = 0
    swaps: int = 0
    bays: int = 0
    starts: int = 0
    """How often a crane begins a bay, or takes it up again."""
    berth_periods: int = 0
    idle_periods: float = 0
    megabytes: float | None = None


def in_fresh_process(function: Callable[..., T], *arguments: Any) -> T:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def measure(problem: Problem, method: str, seconds: float, seeds: range, threads: int) -> list[Run]:
    """The kernel is loaded before the clock starts. Memory is the process's peak so far."""
    loading.load()
    if method == PEER:
        return [_peer_run(problem, seconds, seed, threads) for seed in seeds]
    return [_own_run(problem, method, seconds, seed, threads) for seed in seeds]


def _own_run(problem: Problem, method: str, seconds: float, seed: int, threads: int) -> Run:
    began, found = time.perf_counter(), []

    def watch(progress: Progress) -> None:
        if progress.plan is not None:
            found.append(time.perf_counter() - began)

    try:
        result = solve(
            problem, method=method, seconds=seconds, seed=seed, threads=threads, on_progress=watch
        )
    except NoPlanError:
        return Run(seconds=time.perf_counter() - began)
    spent = time.perf_counter() - began
    return _run(problem, result.plan, spent, min(found, default=spent), result.lower_bound)


def _peer_run(problem: Problem, seconds: float, seed: int, threads: int) -> Run:
    from benchmarks.peer.solving import TooLargeError, solve_peer

    began = time.perf_counter()
    try:
        start = first_come(problem)
        first_plan = time.perf_counter() - began
        plan, bound = solve_peer(problem, start, seconds - first_plan, seed, threads)
    except (NoPlanError, TooLargeError) as error:
        return Run(seconds=time.perf_counter() - began, too_large=isinstance(error, TooLargeError))
    run = _run(problem, plan, time.perf_counter() - began, first_plan, bound)
    return replace(run, kept_start=problem.objective(plan) > problem.objective(start) - 1e-6)


def _run(problem: Problem, plan: Plan, seconds: float, first: float, bound: float | None) -> Run:
    if broken := check(problem, plan):
        raise RuntimeError(f"A plan failed the checker: {broken[0]}")
    objective = problem.objective(plan)
    bay_at = {
        (t, call.section + bay): (vessel, bay)
        for vessel, call in enumerate(plan.calls)
        for t in range(call.berth, call.depart)
        for bay in range(problem.vessels[vessel].length)
    }
    worked = {(task.crane, task.period): bay_at[task.period, task.section] for task in plan.work}
    return Run(
        seconds=seconds,
        objective=objective,
        bound=bound,
        proven=bound is not None and bound >= objective - 1e-6,
        first_plan=first,
        crane_periods=len(plan.work),
        swaps=plan.operator_swaps(),
        bays=len(set(worked.values())),
        starts=sum(worked.get((crane, t - 1)) != bay for (crane, t), bay in worked.items()),
        berth_periods=sum(call.depart - call.berth for call in plan.calls),
        idle_periods=sum(problem.short_periods(plan, min_cranes=1)),
        megabytes=_peak_megabytes(),
    )


def _peak_megabytes() -> float | None:
    """With the largest child process, which is the MILP's. Not measured on Windows."""
    if sys.platform == "win32":
        return None
    import resource

    whose = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
    peak = sum(resource.getrusage(who).ru_maxrss for who in whose)
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def kernel_seconds() -> tuple[float, float]:
    """To compile the kernel into an empty cache, and then to load it from there."""
    with tempfile.TemporaryDirectory() as cache:
        return in_fresh_process(_load_kernel, cache), in_fresh_process(_load_kernel, cache)


def _load_kernel(cache: str) -> float:
    os.environ["BAQCASP_CACHE"] = cache
    began = time.perf_counter()
    loading.load()
    return time.perf_counter() - began
