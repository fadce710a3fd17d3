import math
from dataclasses import replace

import pytest

from solver import CallPin, GangLimit, NoPlanError, WorkPin, solve
from solver.obstacles import find_obstacles
from tests.solver.exhaustive import exhaustive_optimum
from tests.solver.problems import HORIZON, driver, flags, quay, ship
from tests.solver.tiny import tiny_bad_day, tiny_problem, tiny_quayside

TWO = [ship("A", (60,)), ship("B", (60,))]
NO_GANGS = (GangLimit(start=0, end=4, gangs=0),)
OBSTACLES = {
    "B is pinned to berth at period 3, when no pilot": quay(
        TWO, pilots=1, passage=2, call_pins=tuple(CallPin(vessel=v, berth=2 + v) for v in (0, 1))
    ),
    "when the channel is closed": quay(
        TWO, channel_closed=flags([2], HORIZON + 1), call_pins=(CallPin(vessel=0, berth=2),)
    ),
    "The channel is closed after period 1": quay(TWO, channel_closed=~flags([0, 1], HORIZON + 1)),
    "A cannot get away in time": quay([ship("A", (60,), after_cargo=HORIZON)]),
    "in a shift with no gangs": quay(
        TWO, gang_limits=NO_GANGS, work_pins=(WorkPin(crane=0, vessel=0, bay=0, start=0, end=1),)
    ),
    "cannot all be finished": quay(TWO, gang_limits=(GangLimit(start=1, end=HORIZON, gangs=0),)),
    "B and A are both held at section 1": quay(
        [ship("A", (30, 0), alongside=0), ship("B", (5, 30), alongside=1)]
    ),
}


@pytest.mark.parametrize("words", OBSTACLES)
def test_an_obstacle_names_its_cause(words):
    assert words in find_obstacles(OBSTACLES[words])[0].message


@pytest.mark.parametrize("draw", [tiny_problem, tiny_quayside, tiny_bad_day])
def test_where_there_is_an_obstacle_an_exhaustive_search_finds_no_plan(draw):
    blocked = [problem for problem in map(draw, range(80)) if find_obstacles(problem)]
    assert blocked
    assert {exhaustive_optimum(problem) for problem in blocked} == {math.inf}


def test_a_search_that_fails_does_not_claim_a_proof():
    """Either vessel can be finished and the crew suffices for both, but the quay takes only one."""
    crew = tuple(driver(f"OP{o}", off=range(3, HORIZON)) for o in range(2))
    problem = quay([replace(each, length=3) for each in TWO], operators=crew)
    with pytest.raises(NoPlanError) as error:
        solve(problem, method="fcfs")
    assert not error.value.proven
    assert "plans that were tried" in error.value.reasons[0].message
