from dataclasses import replace

import numpy as np

from solver import solve
from solver.study import _carried_out, crew_study, with_average_operators, with_even_trucks
from tests.solver.problems import HORIZON, driver, quay, ship


def losses(problem, **options):
    plan = solve(problem, method="pso", iterations=3, threads=1).plan
    return {case.key: case.hours_lost for case in crew_study(problem, plan, 0.6, **options)}


def test_nothing_is_lost_with_like_operators_and_ample_trucks():
    problem = quay([ship("A", (90, 60)), ship("B", (60, 60), arrival=5)])
    assert losses(problem) == {"average_operators": 0, "even_trucks": 0, "both": 0}


def test_carrying_out_does_not_win_back_the_fast_operator():
    problem = quay([ship("A", (240,))], operators=(driver("slow", 20), driver("fast", 40)))
    assumed = with_average_operators(problem)
    plan = solve(assumed, method="fcfs").plan
    slow = replace(plan, work=tuple(task._replace(operator=0) for task in plan.work))
    assert _carried_out(slow, assumed, problem) == 8 + 2


def test_a_fast_operator_gets_the_trucks_to_make_up_for_a_slow_one():
    """Held to an average operator's six trucks, the fast one would finish two periods late."""
    early = np.arange(HORIZON) < 4
    crew = (replace(driver("slow", 20), duty=early), replace(driver("fast", 40), duty=~early))
    problem = quay([ship("A", (240,))], operators=crew)
    assumed = replace(problem, operators=tuple(replace(o, rate=30) for o in crew))
    plan = solve(assumed, method="fcfs").plan
    assert _carried_out(plan, assumed, problem) == problem.objective(plan) == 8


def test_on_paper_an_average_operator_takes_an_average_time():
    problem = quay([ship("A", (240,))], operators=(driver("slow", 20), driver("fast", 40)))
    plan = solve(problem, method="fcfs").plan
    assert [case.hours_lost_on_paper for case in crew_study(problem, plan, 0.6)] == [2, 0, 2]


def test_an_even_split_leaves_trucks_with_an_idle_crane():
    lost = losses(quay([ship("A", (180,))], trucks=np.full(HORIZON, 6)))
    assert lost == {"average_operators": 0, "even_trucks": 12 - 6, "both": 12 - 6}


def test_the_even_share_follows_the_pool():
    problem = with_even_trucks(quay([], trucks=np.tile([4, 9, 40], HORIZON // 3)))
    rates = [[o.rate for o in problem.operators if o.duty[t]] for t in range(3)]
    assert rates == [[10, 10], [20, 20], [30, 30]]


def test_a_change_of_share_is_no_handover():
    problem = quay([ship("A", (60,))], trucks=np.tile([4, 8], HORIZON // 2), handover=30.0)
    even = with_even_trucks(problem)
    assert [o.rate for o in even.operators if o.duty.all()] == [15, 15]


def test_a_cancelled_study_claims_nothing():
    assert set(losses(quay([ship("A", (90,))]), cancelled=lambda: True).values()) == {None}
