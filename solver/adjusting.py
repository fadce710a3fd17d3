"""Plans that need no search: first come first served, a plan after an edit, and a replay."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from solver.kernel.loading import load
from solver.outcome import NoPlanError
from solver.plan import Plan
from solver.problem import Problem
from solver.rules import check
from solver.solving import default_threads, prepare

BATCH = 2000
"""The calls that are replayed between two looks at `cancelled`."""
WORTH_THREADS = 30
"""With fewer calls a replay is over before another thread could start on the next."""


def first_come(problem: Problem) -> Plan:
    """Vessels in order of arrival, each at the earliest place that fits. Raises `NoPlanError`."""
    prepare(problem)
    from solver.search.repair import first_come_plan

    plan = first_come_plan(problem)
    if broken := check(problem, plan):
        raise NoPlanError(broken)
    return plan


def restaff(problem: Problem, plan: Plan, since: int = 0) -> Plan:
    """`plan`, which may be for other data, made valid with the least change. Raises `NoPlanError`.

    Pins are honoured. Other vessels keep their positions and order, and their crane work where
    it still fits. Work around the first call that changes, and after it, is tightened and calmed.
    Nothing changes before period `since`, unless the plan is no longer valid there. The caller
    must check the result.
    """
    prepare(problem)
    from solver.search.repair import restaffed_plan

    return restaffed_plan(problem, plan, since)


def replay(
    problem: Problem,
    plan: Plan,
    delays: NDArray[np.integer],
    factors: NDArray[np.floating],
    cancelled: Callable[[], bool] = bool,
    overruns: NDArray[np.integer] | None = None,
) -> NDArray[np.int64]:
    """Departures by run and vessel, with arrivals late by `delays` and rates times `factors`.

    Positions and order are kept, and no vessel berths before its planned time. Gangs work as
    planned until a vessel is overdue, and then where they are most needed. Pins are ignored. A
    vessel that never gets away departs at the horizon. If cancelled, only the first runs are made.
    `overruns`, by run and vessel, are periods by which a vessel stays longer after its work.
    """
    load()
    from solver.search.replaying import Replayer

    size = max(10, BATCH // len(plan.calls))
    threads = default_threads() if len(plan.calls) >= WORTH_THREADS else 1
    replayers = [Replayer(problem) for _ in range(threads)]
    for replayer in replayers:
        replayer.follow(plan)
    draws = delays, factors, np.zeros_like(delays) if overruns is None else overruns
    done: list[NDArray[np.int64]] = []
    with ThreadPoolExecutor(threads, "replay") as pool:
        for first in range(0, len(delays), size):
            shares = (np.array_split(d[first : first + size], threads) for d in draws)
            done += pool.map(Replayer.departures, replayers, *shares)
            if cancelled():
                break
    return np.concatenate(done)
