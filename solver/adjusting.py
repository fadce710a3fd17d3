"""Plans that need no search: the baseline, a plan bent by hand, and a plan replayed."""

import numpy as np
from numpy.typing import NDArray

from solver.kernel.loading import load
from solver.obstacles import find_obstacles
from solver.outcome import NoPlanError
from solver.plan import Plan
from solver.problem import Problem
from solver.rules import check


def first_come(problem: Problem) -> Plan:
    """Vessels in order of arrival, each at the earliest place that fits. Raises `NoPlanError`."""
    _prepare(problem)
    from solver.search.repair import first_come_plan

    plan = first_come_plan(problem)
    if broken := check(problem, plan):
        raise NoPlanError(broken)
    return plan


def restaff(problem: Problem, plan: Plan) -> Plan:
    """`plan`, which may be for other data, made valid with the least change. Raises `NoPlanError`.

    Pins are honoured. Other vessels keep their positions and order, and their crane work where
    it still fits. Work around the change is tightened and calmed, and none before it is touched.
    The caller must check the result: a drop has no time for checking twice.
    """
    _prepare(problem)
    from solver.search.repair import restaffed_plan

    return restaffed_plan(problem, plan)


def replay(
    problem: Problem, plan: Plan, delays: NDArray[np.integer], factors: NDArray[np.floating]
) -> NDArray[np.int64]:
    """Departures by run and vessel, with arrivals late by `delays` and rates times `factors`.

    Positions and order are kept, and no vessel berths before its planned time. Gangs work as
    planned until a vessel is overdue, and then where they are most needed. Pins are ignored. A
    vessel that never gets away departs at the horizon.
    """
    load()
    from solver.search.replaying import Replayer

    replayer = Replayer(problem)
    replayer.follow(plan)
    return replayer.departures(delays, factors)


def _prepare(problem: Problem) -> None:
    if obstacles := find_obstacles(problem):
        raise NoPlanError(obstacles)
    load()
