from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.tables.inputs import Inputs
from benchmarks import generator
from solver import CallPin, check, solve
from solver.adjusting import first_come, restaff
from solver.plan import UNPLACED
from tests.solver.problems import quay, random_problem, ship


@pytest.fixture(scope="module")
def week():
    problem = grid_of(Inputs(generator.large_case(25, 1))).problem
    return problem, solve(problem, method="pso", iterations=4, threads=1).plan


def delayed(problem, plan, turn):
    """The plan with the vessel that berths `turn`th put back, and that vessel's old call."""
    call = sorted(plan.calls, key=lambda call: call.berth)[turn]
    pin = CallPin(vessel=plan.calls.index(call), section=call.section, berth=call.berth + 3)
    return restaff(replace(problem, call_pins=(pin,)), plan), call


@pytest.mark.parametrize("turn", range(10, 25, 2))
def test_a_delay_leaves_the_work_before_it_alone(week, turn):
    problem, plan = week
    bent, call = delayed(problem, plan, turn)
    first = min(other.berth for other in plan.calls if other.depart > call.berth)
    assert [task for task in set(plan.work) ^ set(bent.work) if task.period < first] == []


def test_a_plan_that_still_fits_is_left_as_it_is(week):
    problem, plan = week
    same = restaff(problem, plan)
    assert (same.calls, set(same.work)) == (plan.calls, set(plan.work))


def test_a_delay_does_not_take_up_the_slack_before_it():
    problem = quay([ship("A", (30,)), ship("B", (60,), arrival=60)])
    plan = solve(replace(problem, call_pins=(CallPin(vessel=0, berth=5),)), method="fcfs").plan
    bent, _ = delayed(problem, plan, 1)
    assert [call.berth for call in bent.calls] == [5, 63]


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(1, 12))
def test_a_new_call_changes_nothing_before_it_arrives(seed, since):
    problem = random_problem(seed)
    plan = first_come(problem)
    more = replace(problem, vessels=(*problem.vessels, ship("New", (40,), since, priority=9)))
    bent = restaff(more, replace(plan, calls=(*plan.calls, UNPLACED)), since)
    assert check(more, bent) == []
    assert {task for task in set(plan.work) ^ set(bent.work) if task.period < since} == set()
    for old, new in zip(plan.calls, bent.calls, strict=False):
        assert old.berth >= since or old[:2] == new[:2]
        assert old.depart > since or old == new


def test_work_before_the_edit_changes_only_if_it_is_no_longer_valid():
    plan = first_come(quay([ship("A", (60,)), ship("B", (30,), arrival=9)]))
    heavier = quay([ship("A", (90,)), ship("B", (30,), arrival=9)])
    assert check(heavier, restaff(heavier, plan, since=9)) == []
