from dataclasses import replace

import pytest

from solver import check
from solver.adjusting import first_come
from solver.new_crane import with_new_crane
from tests.solver.problems import crane, quay, ship
from tests.solver.tiny import frozen


@pytest.mark.parametrize("place", range(3))
@pytest.mark.parametrize("now", [0, 1])
def test_a_plan_stays_valid_wherever_the_new_crane_stands_in_the_order(place, now):
    problem = quay([ship("A", (90, 60)), ship("B", (30, 60), arrival=1)])
    plan = first_come(problem)
    cranes, tracks = list(problem.cranes), list(plan.crane_sections)
    cranes.insert(place, crane("New", range(4)))
    tracks.insert(place, ())
    work = tuple(task._replace(crane=task.crane + (task.crane >= place)) for task in plan.work)
    problem = replace(problem, cranes=tuple(cranes))
    carried = replace(plan, work=work, crane_sections=tuple(tracks))
    assert check(problem, carried)
    if now:
        problem = frozen(problem, with_new_crane(problem, carried), now)
    fitted = with_new_crane(problem, carried)
    assert check(problem, fitted) == []
    assert fitted.calls == plan.calls


def test_a_plan_with_every_track_is_left_alone():
    problem = quay([ship("A", (90, 60))])
    assert with_new_crane(problem, plan := first_come(problem)) is plan
