"""Changeovers, idling, waiting and places: tiny cases whose optimum is worked out by hand."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import Call, CallPin, NoPlanError, Past, Plan, Task, check, solve
from solver.adjusting import first_come, restaff
from tests.solver.problems import HORIZON, crane, driver, quay, random_problem, ship
from tests.solver.tiny import frozen

CHANGEOVERS = {"crane_speed": 50, "set_up": 3, "handover": 5}
ONE_CRANE = {"cranes": (crane("QC1", range(4)),)}
LATE_CREW = {"operators": (driver("OP", off=range(4)),)}
METHODS = pytest.mark.parametrize("method", ["pso", "paper-pso", "tabu"])


def best(problem, method="pso", **options):
    return solve(problem, method=method, iterations=4, threads=1, **options)


def test_two_sections_and_a_new_operator_cost_ten_minutes():
    def plan_for(moves):
        problem = quay([ship("A", (30, 0, moves))], **ONE_CRANE, **CHANGEOVERS)
        work = Task(0, 0, 0, 0, 6), Task(1, 0, 2, 1, 6)
        return problem, Plan((Call(0, 0, 2),), work, ((0, 2),))

    assert check(*plan_for(25)) == []
    assert [broken.rule for broken in check(*plan_for(26))] == ["R7"]


def test_the_frozen_pasts_last_period_is_the_period_before():
    past = Past(
        now=1,
        calls={0: Call(0, 0, 2)},
        remaining={0: (0, 0, 30)},
        work=(Task(0, 0, 0, 0, 6),),
        crane_sections=((0,),),
    )
    problem = quay([ship("A", (30, 0, 30))], **ONE_CRANE, past=past)
    assert [best(p).plan.end for p in (problem, replace(problem, **CHANGEOVERS))] == [2, 3]


def test_a_crane_sweeps_a_ship_and_keeps_its_operator():
    plan = best(quay([ship("A", (55,) * 4)], **ONE_CRANE, **CHANGEOVERS)).plan
    sections = [task.section for task in plan.work]
    assert sections in ([0, 0, 1, 1, 2, 2, 3, 3], [3, 3, 2, 2, 1, 1, 0, 0])
    assert all(a.operator == b.operator for a, b in pairwise(plan.work))


@METHODS
def test_a_ship_once_begun_keeps_its_crane(method):
    """Breaking off for the feeder saves it 3 h, and costs the big ship an idle hour in port."""
    problem = quay([ship("Big", (150,), alongside=0), ship("Feeder", (30,), 2)], **ONE_CRANE)
    costs = [best(replace(problem, idle_weight=w), method).objective for w in (0, 3)]
    assert costs == [6 + 1, 5 + 4]


def test_cranes_start_apart_and_none_passes_another():
    crew = driver("Fast", 36), driver("Slow", 30)
    plan = first_come(quay([ship("A", (100,) * 4)], operators=crew, **CHANGEOVERS))
    bays = [{task.section for task in plan.work if task.crane == c} for c in (0, 1)]
    assert bays == [{0, 1}, {2, 3}]


def test_a_missing_crane_counts_by_its_share():
    problem = quay([ship("A", (60, 60), min_cranes=2)], **ONE_CRANE, idle_weight=1)
    assert best(problem).objective == 4 + 2 * 0.5


@pytest.mark.parametrize("idle_weight", [0, 1])
def test_a_ship_waits_outside_for_its_first_crane(idle_weight):
    problem = quay([ship("A", (30,))], **LATE_CREW, berthing=1, idle_weight=idle_weight)
    assert first_come(problem).calls[0][1:] == best(problem).plan.calls[0][1:] == (3, 5)


@pytest.mark.parametrize(("weight", "berth", "cost"), [(3, 1, 5 + 3), (0.5, 4, 5 + 1.5)])
def test_past_berth_by_it_comes_in_if_waiting_costs_more_than_idling(weight, berth, cost):
    problem = quay([ship("A", (30,), berth_by=1)], **LATE_CREW, idle_weight=1)
    result = best(replace(problem, waiting_weight=weight))
    assert (result.plan.calls[0].berth, result.objective) == (berth, cost)


@METHODS
def test_berth_by_keeps_a_big_ship_from_being_put_off(method):
    vessels = [ship("Big", (150, 150, 0), berth_by=0), ship("Small", (60, 60, 0))]
    result = best(quay(vessels), method)
    assert (result.plan.calls[0].berth, result.objective) == (0, 5 + 7)


@METHODS
@pytest.mark.parametrize(("weight", "cost"), [(0.5, 2 + 2 + 0.5), (3, 2 + 4)])
def test_a_ship_lies_elsewhere_only_if_that_beats_waiting(method, weight, cost):
    vessels = [ship(name, (60, 0), preferred_m=0.0) for name in "AB"]
    assert best(quay(vessels, position_weight=weight), method).objective == cost


@METHODS
def test_a_ship_lies_on_one_quay_and_shares_the_crew_with_the_other(method):
    cranes = crane("North", range(3)), crane("South", range(3, 6))
    problem = quay(
        [ship(n, (60, 0)) for n in "ABC"], 6, cranes=cranes, quays=(range(3), range(3, 6))
    )
    assert best(problem, method).objective == 2 + 2 + 4
    assert best(replace(problem, operators=(driver("OP"),)), method).objective == 2 + 4 + 6


def test_each_ship_has_its_own_tide_and_stay():
    water = np.where(np.arange(HORIZON + 1) % 6 == 0, 13.0, 10.0)
    vessels = [ship("Deep", (60,), 2, draft=12), ship("Ro-ro", (0,), 2, draft=8, stay=3)]
    assert [call[1:] for call in best(quay(vessels, water=water)).plan.calls] == [(6, 12), (2, 5)]


@pytest.mark.parametrize(
    ("words", "vessel", "fields"),
    [
        ("longer than the quay", {}, {"quays": (range(2), range(2, 4))}),
        ("longer than the berths allowed", {"allowed": frozenset({0, 1})}, {}),
        ("never has the water", {"draft": 12}, {"water": np.full(HORIZON + 1, 11.0)}),
        (
            "outside the berths allowed",
            {"allowed": frozenset({0, 1, 2})},
            {"call_pins": (CallPin(vessel=0, section=1),)},
        ),
    ],
)
def test_a_ship_with_no_place_or_tide_is_told_why(words, vessel, fields):
    with pytest.raises(NoPlanError, match=words):
        best(quay([ship("A", (9, 9, 9), **vessel)], **fields))


@given(st.integers(0, 10**6))
def test_a_plan_that_still_fits_keeps_its_calls(seed):
    problem = random_problem(seed)
    plan = best(problem).plan
    assert restaff(problem, plan).calls == plan.calls


def test_replanning_searches_though_vessels_have_left():
    vessels = [
        ship("Gone", (30,), priority=50),
        ship("Big", (150,) * 3, arrival=4),
        ship("Small", (30,) * 3, arrival=5),
    ]
    plan = first_come(quay(vessels))
    later = frozen(quay(vessels), plan, now=3)
    assert best(later, start=plan).objective < later.objective(plan)
