"""The paper's section 6.3: what is lost by planning without operators' rates or trucks.

Each case is planned on a simplified terminal and then carried out with every operator at their
true rate. Positions, order and gangs are kept, so it cannot win back what the case gave up.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from solver.adjusting import replay
from solver.bounds.output import greatest_output
from solver.outcome import NoPlanError
from solver.plan import Plan
from solver.problem import Problem
from solver.solving import solve


@dataclass(frozen=True)
class StudyCase:
    key: str
    """`average_operators`, `even_trucks` or `both`."""
    objective: float | None
    """When carried out at the true rates; None if it has no plan or the study was cancelled."""
    hours_lost: float | None
    """Against the integrated plan. Below zero if that plan is not as good as it could be."""
    hours_lost_on_paper: float | None
    """The same if the simpler plan came true as written, which is how the paper compares them."""


def crew_study(
    problem: Problem,
    plan: Plan,
    seconds: float,
    seed: int = 0,
    cancelled: Callable[[], bool] | None = None,
) -> tuple[StudyCase, ...]:
    """`plan` is the integrated one. The three cases share `seconds` between them."""
    # A pinned operator or number of trucks is just the kind of choice that the cases give up.
    pins = tuple(replace(pin, operator=None, trucks=None) for pin in problem.work_pins)
    true = replace(problem, work_pins=pins)
    average = with_average_operators(true)
    worlds = {
        "average_operators": (average, true),
        "even_trucks": (with_even_trucks(true),) * 2,
        "both": (with_even_trucks(average), with_even_trucks(true)),
    }
    cases = []
    for key, (assumed, actual) in worlds.items():
        simpler = brief_plan(assumed, seconds / len(worlds), seed, cancelled or bool)
        objective = _carried_out(simpler, assumed, actual) if simpler else None
        if simpler is None or objective is None:
            cases.append(StudyCase(key, None, None, None))
        else:
            best = problem.objective(plan)
            on_paper = assumed.objective(simpler)
            cases.append(StudyCase(key, objective, objective - best, on_paper - best))
    return tuple(cases)


def with_average_operators(problem: Problem) -> Problem:
    """Everyone at the mean rate, weighted by time on duty."""
    duties = [int(operator.duty.sum()) for operator in problem.operators]
    if not any(duties):
        return problem
    mean = float(np.average([operator.rate for operator in problem.operators], weights=duties))
    return replace(problem, operators=tuple(replace(o, rate=mean) for o in problem.operators))


def with_even_trucks(problem: Problem) -> Problem:
    """Each crane that can work in a period has the same whole number of that period's trucks.

    A problem has one truck limit for all periods. So each operator appears once for each size of
    share, on duty when that share holds and no faster than its trucks.
    """
    shares = problem.trucks // np.maximum(greatest_output(problem).gangs, 1)
    shares = shares.clip(1, problem.max_trucks)
    own = [_by_stretch(shares, o.duty) if problem.handover else shares for o in problem.operators]
    operators = tuple(
        replace(o, rate=min(o.rate, share * problem.truck_rate), duty=o.duty & (theirs == share))
        for share in np.unique(own).tolist()
        for o, theirs in zip(problem.operators, own, strict=True)
    )
    return replace(problem, operators=operators)


def _by_stretch(shares: NDArray[np.int64], duty: NDArray[np.bool_]) -> NDArray[np.int64]:
    """The mean share from one break to the next: a change within would count as a handover."""
    steady = shares.copy()
    for first, end in np.flatnonzero(np.diff(duty, prepend=False, append=False)).reshape(-1, 2):
        steady[first:end] = round(shares[first:end].mean())
    return steady


def brief_plan(
    problem: Problem, seconds: float, seed: int, cancelled: Callable[[], bool]
) -> Plan | None:
    """From scratch. None if there is no plan, or the search was cancelled."""
    if cancelled():
        return None
    try:
        plan = solve(problem, method="pso", seconds=seconds, seed=seed, cancelled=cancelled).plan
    except NoPlanError:
        return None
    return None if cancelled() else plan


def _carried_out(plan: Plan, assumed: Problem, actual: Problem) -> float | None:
    """The objective at the true rates, worked as written or with trucks shared anew if better."""
    if assumed is actual:
        return actual.objective(plan)
    pairs = zip(actual.operators, assumed.operators, strict=True)
    factors = np.array([[true.rate / planned.rate for true, planned in pairs]])
    [as_written] = replay(assumed, plan, np.zeros((1, len(plan.calls)), np.int64), factors)
    # Waiting, position and idling are taken to cost what they do on paper.
    others = actual.objective(plan) - sum(
        actual.cost(v, c.depart) for v, c in enumerate(plan.calls)
    )
    objectives = [
        others + sum(actual.cost(v, depart) for v, depart in enumerate(departures.tolist()))
        for departures in (as_written, _at_true_pace(plan, actual))
        if departures.max(initial=0) < actual.horizon or plan.end >= actual.horizon
    ]
    return min(objectives, default=None)


def _at_true_pace(plan: Plan, actual: Problem) -> NDArray[np.int64]:
    """Departures if trucks go where operators need them, and vessels berth as soon as they can.

    As written, a fast operator has an average one's trucks, and cannot make up for a slow one.
    """
    from solver.kernel.unpacking import to_baseline
    from solver.search.construction import held_layout
    from solver.search.local_search import LocalSearch
    from solver.search.replaying import GRACE

    ls = LocalSearch.of(actual)
    ample = tuple(task._replace(trucks=actual.max_trucks) for task in plan.work)
    baseline = to_baseline(actual, ls.data, replace(plan, work=ample))
    baseline = baseline._replace(grace=GRACE * ls.data.usual_rate)
    # The decoder shares out the pool among gangs whose trucks are not set.
    baseline.cells["trucks"][ls.data.now :] = 0
    layout = ls.decode(held_layout(ls, baseline.calls), baseline)
    departures = np.array([call.depart for call in plan.calls], np.int64)
    departures[layout.order] = layout.calls["depart"][layout.order]
    return np.minimum(departures, actual.horizon)
