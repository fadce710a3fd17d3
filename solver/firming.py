"""The plan that holds best when ships are late and rates vary, for little more on paper."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from solver.kernel.loading import load
from solver.plan import Plan
from solver.problem import Problem
from solver.stopping import Budget

REPLAYS = 300
"""The draws that the search needs: a sample to guide it, and the rest to pick the winner."""


def firmer_plan(
    problem: Problem,
    plan: Plan,
    delays: NDArray[np.integer],
    factors: NDArray[np.floating],
    *,
    limit: float,
    seconds: float,
    iterations: int | None = None,
    seed: int = 0,
    cancelled: Callable[[], bool] = bool,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Plan:
    """A checked plan whose objective is at most `limit`, or else `plan`.

    The draws are as for `replay`. It minimises the mean objective in the replays plus their mean
    slip, so that an hour which the plan owns up to counts half as much as one that it does not.
    """
    load()
    from solver.search.firm_search import FirmSearch

    search = FirmSearch(problem, delays, factors, limit, seed % 2**32)
    return search.run(plan, Budget(seconds, iterations, cancelled), on_progress)
