"""Public classes and functions keep their arguments and results."""

import pytest

import solver
from solver import Task
from tests.solver.problems import quay, ship

RELEASED = {
    "Problem": "changeover changeovers cost costs horizon lost_minutes metres_off moves objective "
    "passable periods_overdue position_cost quay_sections rate sections short_periods "
    "travel_minutes waiting_cost",
    "Plan": "crane_shifts end moved_from operator_swaps",
}


@pytest.mark.parametrize("name", RELEASED)
def test_no_released_method_is_gone(name):
    assert set(RELEASED[name].split()) <= set(dir(getattr(solver, name)))


def test_changeovers_are_looked_up_by_task_from_any_iterable():
    problem = quay([ship("A", (60, 0, 60))], crane_speed=50, set_up=3, handover=5)
    before, task = Task(0, 0, 0, 0, 8), Task(1, 0, 2, 1, 8)
    assert problem.changeover(before, task) == (5, 5)
    assert problem.lost_minutes(iter([task, before])) == {before: (0, 0), task: (5, 5)}
    assert problem.moves(iter([task, before])) == pytest.approx({before: 30, task: 25})


def test_a_problem_whose_array_has_changed_is_solved_as_it_now_is():
    problem = quay([ship(name, (0, 120), draft=10) for name in "AB"])
    objectives = []
    for depth in 5, 14:
        problem.depth[:2] = depth
        objectives.append(solver.solve(problem, method="pso", iterations=1, threads=1).objective)
    assert objectives == [12, 8]
