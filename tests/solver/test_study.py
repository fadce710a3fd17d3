import numpy as np

from solver import solve
from solver.study import crew_study, with_even_trucks
from tests.solver.problems import HORIZON, driver, quay, ship


def losses(problem, **options):
    plan = solve(problem, method="pso", iterations=3, threads=1).plan
    return {case.key: case.hours_lost for case in crew_study(problem, plan, 0.6, **options)}


def test_nothing_is_lost_with_like_operators_and_ample_trucks():
    problem = quay([ship("A", (90, 60)), ship("B", (60, 60), arrival=5)])
    assert losses(problem) == {"average_operators": 0, "even_trucks": 0, "both": 0}


def test_carrying_out_does_not_win_back_the_fast_operator():
    """An average operator is given six trucks, which hold the fast one to 30 moves an hour."""
    lost = losses(quay([ship("A", (240,))], operators=(driver("slow", 20), driver("fast", 40))))
    assert lost["even_trucks"] == 0
    assert 8 - 6 <= lost["average_operators"] <= 12 - 6


def test_an_even_split_leaves_trucks_with_an_idle_crane():
    lost = losses(quay([ship("A", (180,))], trucks=np.full(HORIZON, 6)))
    assert lost == {"average_operators": 0, "even_trucks": 12 - 6, "both": 12 - 6}


def test_the_even_share_follows_the_pool():
    problem = with_even_trucks(quay([], trucks=np.tile([4, 9, 40], HORIZON // 3)))
    rates = [[o.rate for o in problem.operators if o.duty[t]] for t in range(3)]
    assert rates == [[10, 10], [20, 20], [30, 30]]


def test_a_cancelled_study_claims_nothing():
    assert set(losses(quay([ship("A", (90,))]), cancelled=lambda: True).values()) == {None}
