"""The plan that holds best when ships are late and rates vary, at a little more planned cost."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from solver.kernel.loading import load
from solver.plan import Plan
from solver.problem import Problem
from solver.search.buffers import planned_figures
from solver.solving import default_threads
from solver.stopping import Budget

SAMPLE, JUDGING = 48, 250
"""The replays that guide each thread, and the further ones that pick the winner."""
MOST_THREADS = 3
"""Much of the search is not compiled, so more would only take turns."""
REPLAYS = JUDGING + MOST_THREADS * SAMPLE


def robust_plan(
    problem: Problem,
    plan: Plan,
    delays: NDArray[np.integer],
    factors: NDArray[np.floating],
    *,
    overruns: NDArray[np.integer] | None = None,
    more_on_paper: float,
    seconds: float,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    cancelled: Callable[[], bool] = bool,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Plan:
    """A checked plan whose objective and time in port rise by at most that share, or else `plan`.

    It needs `REPLAYS` draws, as for `replay`, and minimises the mean objective in them. An hour
    by which a vessel leaves later than planned counts twice, so the plan allows for likely delays.
    """
    load()
    from solver.search.sample_average import SampleAverageSearch

    limit = planned_figures(problem, plan) * (1 + more_on_paper)
    draws = delays, factors, np.zeros_like(delays) if overruns is None else overruns
    budget, others = Budget(seconds, iterations, cancelled), tuple(d[:JUDGING] for d in draws)

    def search(thread: int) -> tuple[float, Plan]:
        own = slice(JUDGING + thread * SAMPLE, JUDGING + (thread + 1) * SAMPLE)
        chain = SampleAverageSearch(problem, tuple(d[own] for d in draws), limit, seed + thread)
        return chain.run(plan, budget, others, (lambda share: None) if thread else on_progress)

    threads = min(threads or default_threads(), MOST_THREADS)
    with ThreadPoolExecutor(threads, "robust") as pool:
        return min(pool.map(search, range(threads)), key=lambda found: found[0])[1]
