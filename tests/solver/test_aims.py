"""The aim of fewest gangs, the plans between the aims, and starting from a plan in hand."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import CallPin, GangLimit, check, solve
from solver.adjusting import restaff
from solver.solving import trade_off
from solver.trials import trial
from tests.solver.problems import HORIZON, crane, driver, quay, random_problem, ship

seeds = st.integers(0, 10**6)


def four_gangs(vessels, **fields):
    """Eight sections, four cranes and operators of 30 moves an hour, and shifts of eight hours."""
    return quay(
        vessels,
        8,
        cranes=tuple(crane(f"QC{c}", range(8)) for c in range(4)),
        operators=tuple(driver(f"OP{o}") for o in range(4)),
        trucks=np.full(HORIZON, 24),
        shift_starts=tuple(range(8, HORIZON, 8)),
        **fields,
    )


def planned(problem, aim="gangs", **options):
    return solve(problem, **{"aim": aim, "iterations": 12, "threads": 1, **options}).plan


@pytest.mark.parametrize(
    ("due", "gang_shifts", "depart"), [(8, 1, 8), (7, 2, 4), (2, 4, 2), (1, 4, 2)]
)
def test_the_fewest_gangs_that_keep_the_promise_then_leave_soonest(due, gang_shifts, depart):
    """Eight hours of one gang's work. A promise that cannot be kept is missed by the least."""
    problem = four_gangs([ship("A", (60,) * 4, due=due)])
    plan = planned(problem)
    assert (problem.gang_shifts(plan), plan.end) == (gang_shifts, depart)


def test_one_gang_serves_two_ships_in_turn_with_the_nearer_promise_first():
    problem = four_gangs([ship("A", (60, 60), due=8), ship("B", (60, 60), due=4)])
    plan = planned(problem)
    assert (problem.gang_shifts(plan), [call.depart for call in plan.calls]) == (1, [8, 4])
    assert problem.gang_shifts(planned(problem, "time")) == 4


def test_a_ship_with_no_promise_keeps_its_earliest_departure():
    problem = four_gangs([ship("A", (60, 60)), ship("B", (60,) * 4, arrival=8, due=16)])
    plan = planned(problem)
    assert (problem.gang_shifts(plan), [call.depart for call in plan.calls]) == (2 + 1, [2, 16])


def test_earliest_departures_order_no_gang_that_gains_nothing():
    """The heavy bay takes six hours, in which one more gang does the three light ones."""
    problem = four_gangs([ship("A", (180, 60, 60, 60))])
    plan = planned(problem, "time")
    assert (plan.end, problem.gang_shifts(plan), problem.dips(plan)) == (6, 2, [0])


@pytest.mark.parametrize("method", ["auto", "paper-pso", "tabu", "fcfs"])
@pytest.mark.parametrize(
    ("rules", "objective"),
    [
        # Each ship needs one period, and they move one at a time, in two periods each.
        ({"pilots": 1, "passage": 2}, 2 + 6),
        ({"channel_closed": np.isin(np.arange(HORIZON + 1), [0, 1])}, 3 + 3),
        ({"gang_limits": (GangLimit(start=0, end=8, gangs=1),)}, 1 + 2),
    ],
)
def test_every_method_keeps_to_pilots_the_channel_and_gang_limits(method, rules, objective):
    problem = four_gangs([ship("A", (30,)), ship("B", (30,))], **rules)
    found = problem.objective(planned(problem, "time", method=method))
    # The decoder gives berthings their pilots first, and only tightening can undo that.
    assert found == objective or ("pilots" in rules and found == 4 + 6)


@settings(max_examples=40)
@given(seeds)
def test_from_a_plan_in_hand_no_promise_is_lost_and_no_gang_added_for_nothing(seed):
    problem = random_problem(seed)
    start = planned(problem, "time", iterations=1)
    promises = zip(problem.vessels, start.calls, strict=True)
    vessels = tuple(replace(v, due=call.depart + seed % 5, berth_by=None) for v, call in promises)
    problem = replace(problem, vessels=vessels)
    plan = planned(problem, iterations=2, start=start)
    assert check(problem, plan) == []
    assert problem.late_hours(plan) == 0
    assert problem.gang_shifts(plan) <= problem.gang_shifts(start)


@pytest.mark.parametrize("aim", ["time", "gangs"])
def test_the_trade_off_runs_from_one_aim_to_the_other_whichever_is_in_hand(aim):
    problem = four_gangs([ship("A", (60,) * 4, due=8)])
    plans = trade_off(problem, planned(problem, aim), iterations=30, threads=1)
    points = [(problem.gang_shifts(plan), plan.end) for plan in plans]
    assert points == [(4, 2), (2, 4), (1, 8)]


def test_an_edit_does_not_staff_a_plan_of_few_gangs_at_full_speed():
    vessels = [ship(f"V{v}", (60,) * 4, arrival=8 * v, due=8 * v + 8) for v in range(6)]
    problem = four_gangs(vessels)
    plan = planned(problem)
    bent = restaff(replace(problem, call_pins=(CallPin(vessel=0, berth=1),)), plan)
    assert problem.gang_shifts(plan) == 6
    assert bent.calls[2:] == plan.calls[2:]


def busy_day(first):
    """Three ships whose plan gains much from tightening."""
    return [ship(f"V{v}", (59 + v, 85, 58, 29), arrival=first + v, max_cranes=3) for v in range(3)]


CHANGEOVERS = {"crane_speed": 45, "set_up": 3, "handover": 5, "idle_weight": 1}


def test_a_ship_goes_to_its_empty_preferred_place_and_nothing_else_changes():
    lone = ship("Lone", (30, 30), arrival=30, preferred_m=150.0)
    problem = four_gangs([*busy_day(0), lone, *busy_day(40), *busy_day(70)], **CHANGEOVERS)
    pinned = replace(problem, call_pins=(CallPin(vessel=3, section=0),))
    held = planned(pinned, "time", iterations=60)
    plan = planned(problem, "time", iterations=1, start=held, move_threshold=0.5)
    assert plan.calls == (*held.calls[:3], held.calls[3]._replace(section=3), *held.calls[4:])
    assert {task.period for task in set(plan.work) ^ set(held.work)} == {30}


def test_a_trial_of_unchanged_data_is_no_worse_and_repeats():
    problem = random_problem(23)
    start = planned(problem, "time", iterations=2)
    one, other = (trial(problem, start, seed=3) for _ in range(2))
    assert one == other
    assert problem.objective(one) <= problem.objective(start)
