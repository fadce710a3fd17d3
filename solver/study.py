"""The paper's section 6.3: what is lost by planning without operators' rates or trucks.

Each case is planned on a simplified terminal and then replayed there, with every operator working
at their true rate. The replay keeps positions and order, and staffs by the simplified terminal's
figures, so it cannot win back what the case gave up.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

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
        objective = _carried_out(assumed, actual, seconds / len(worlds), seed, cancelled or bool)
        lost = None if objective is None else objective - problem.objective(plan)
        cases.append(StudyCase(key, objective, lost))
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
    operators = tuple(
        replace(o, rate=min(o.rate, share * problem.truck_rate), duty=o.duty & (shares == share))
        for share in np.unique(shares).tolist()
        for o in problem.operators
    )
    return replace(problem, operators=operators)


def _carried_out(
    assumed: Problem, actual: Problem, seconds: float, seed: int, cancelled: Callable[[], bool]
) -> float | None:
    if cancelled():
        return None
    try:
        plan = solve(assumed, method="pso", seconds=seconds, seed=seed, cancelled=cancelled).plan
    except NoPlanError:
        return None
    if cancelled():
        return None
    pairs = zip(actual.operators, assumed.operators, strict=True)
    factors = np.array([[true.rate / planned.rate for true, planned in pairs]])
    [departures] = replay(assumed, plan, np.zeros((1, len(plan.calls)), np.int64), factors).tolist()
    if assumed.horizon in departures and plan.end < assumed.horizon:
        return None
    return sum(assumed.cost(vessel, depart) for vessel, depart in enumerate(departures))
