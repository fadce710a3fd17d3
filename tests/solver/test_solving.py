from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import CallPin, NoPlanError, WorkPin, check, solve
from solver.adjusting import first_come, replay, restaff
from solver.plan import UNPLACED
from solver.search.construction import first_come_layout
from solver.search.local_search import LocalSearch
from tests.solver.problems import HORIZON, crane, driver, flags, quay, random_problem, ship
from tests.solver.tiny import frozen

seeds = st.integers(0, 10**6)
BIG_THEN_SMALL = quay([ship("Big", (150,) * 3), ship("Small", (30,) * 3, arrival=1)])


def search(problem, method="pso", **options):
    return solve(problem, method=method, **{"iterations": 2, "threads": 1, **options})


@pytest.mark.parametrize("method", ["pso", "paper-pso", "tabu"])
@settings(max_examples=20)
@given(seeds)
def test_every_search_is_valid_and_no_worse_than_first_come(method, seed):
    problem = random_problem(seed)
    result = search(problem, method)
    assert check(problem, result.plan) == []
    assert result.lower_bound <= result.objective <= problem.objective(first_come(problem))


def test_trucks_match_each_operator_as_in_the_paper():
    crew = (driver("Fast", 39), driver("Slow", 26))
    problem = quay([ship("A", (390, 250))], operators=crew, trucks=np.full(HORIZON, 13))
    ls = LocalSearch.of(problem)
    plan = ls.plan(ls.schedule(ls.layout(np.zeros(1), np.zeros(1))))
    assert [task[2:] for task in plan.work[:2]] == [(0, 0, 8), (1, 1, 5)]


@pytest.mark.parametrize("method", ["pso", "paper-pso", "tabu"])
def test_a_vessel_waits_for_a_better_one_though_the_quay_is_free(method):
    assert first_come(BIG_THEN_SMALL).calls[0].berth == 0
    big, small = search(BIG_THEN_SMALL, method, iterations=10).plan.calls
    assert (small.berth, big.berth) == (1, 3)


def test_the_same_seed_iterations_and_threads_give_the_same_plan():
    runs = [
        search(random_problem(23), iterations=6, threads=2, seed=7, on_progress=listener)
        for listener in (None, lambda progress: None)
    ]
    assert runs[0].plan == runs[1].plan


def test_a_cancelled_run_keeps_its_best_and_has_reported_only_valid_plans():
    problem, reports = random_problem(23), []
    result = solve(
        problem, seconds=600, on_progress=reports.append, cancelled=lambda: bool(reports)
    )
    assert all(check(problem, report.plan) == [] for report in reports)
    assert reports[-1].objective == result.objective <= reports[0].objective


def test_a_stop_before_the_first_plan_still_gives_a_valid_one(monkeypatch):
    monkeypatch.setattr("solver.search.construction.ALWAYS_PLACED", 1)
    problem = quay([ship(f"V{v}", (30, 30), arrival=v // 2) for v in range(8)])
    ls = LocalSearch.of(problem)
    ls.halt[0] = True
    layout = first_come_layout(ls)
    assert layout.calls["section"].tolist() == [0, 2] * 4
    assert check(problem, ls.plan(ls.schedule(layout))) == []
    assert check(problem, solve(problem, cancelled=lambda: True).plan) == []


def test_a_run_that_meets_the_bound_stops_and_says_so():
    result = solve(quay([ship("A", (60, 60))]), seconds=600)
    assert (result.objective, result.proven_optimal, result.iterations) == (2, True, 0)


def test_auto_stops_by_itself_once_it_no_longer_gains(monkeypatch):
    monkeypatch.setattr("solver.solving._small", lambda incumbent: False)
    monkeypatch.setattr("solver.incumbent.Incumbent.seek_bound", lambda incumbent: None)
    vessels = [ship(f"V{v}", (70 + 9 * v, 50), arrival=v) for v in range(4)]
    problem = quay(vessels, crane_speed=45, set_up=3, handover=5)
    result = solve(problem, seconds=3600, threads=1)
    assert result.iterations > 0 and not result.proven_optimal


def test_a_vessel_moves_only_to_gain_more_than_the_threshold():
    held = first_come(BIG_THEN_SMALL)
    kept = search(BIG_THEN_SMALL, start=held, move_threshold=50, iterations=10).plan
    assert kept.moved_from(held) == []
    assert search(BIG_THEN_SMALL, start=held, iterations=10).plan.moved_from(held)


def test_work_is_calm_where_that_costs_nothing():
    plan = search(quay([ship("A", (150, 150, 150, 150))])).plan
    sections = [len(set(track)) for track in plan.crane_sections]
    assert (plan.end, plan.operator_swaps(), sections) == (10, 0, [2, 2])


@settings(max_examples=25)
@given(seeds, st.integers(1, 8))
def test_replanning_keeps_the_past_and_is_no_worse(seed, now):
    problem = random_problem(seed)
    plan = first_come(problem)
    later = frozen(problem, plan, min(now, plan.end))
    result = search(later, start=plan)
    assert check(later, result.plan) == []
    assert result.objective <= problem.objective(plan)
    longer = frozen(problem, plan, min(now, plan.end), extra=9)
    assert check(longer, restaff(longer, plan)) == []


@given(seeds, st.integers(0, 12))
def test_a_dropped_vessel_is_pinned_and_the_others_keep_their_places(seed, delay):
    problem = random_problem(seed)
    plan, v = first_come(problem), len(problem.vessels) - 1
    pin = CallPin(vessel=v, section=plan.calls[v].section, berth=plan.calls[v].berth + delay)
    pinned = replace(problem, call_pins=(pin,))
    try:
        bent = restaff(pinned, plan)
    except NoPlanError as error:
        assert delay and problem.vessels[v].name in str(error)
        return
    assert check(pinned, bent) == []
    assert [call.section for call in bent.calls] == [call.section for call in plan.calls]
    calm_day = np.zeros((1, v + 1), int), np.ones((1, len(problem.operators)))
    assert replay(pinned, bent, *calm_day).tolist() == [[call.depart for call in bent.calls]]


def test_pins_that_overlap_and_agree_all_hold():
    where = {"crane": 0, "vessel": 0, "bay": 0}
    pins = WorkPin(**where, start=0, end=3, operator=1), WorkPin(**where, start=1, end=4, trucks=2)
    plan = search(quay([ship("A", (200,))], work_pins=pins)).plan
    assert [(task.operator, task.trucks) for task in plan.work if task.period in (1, 2)] == [
        (1, 2)
    ] * 2


def test_restaffing_places_a_new_vessel_and_works_around_a_broken_crane():
    plan = first_come(BIG_THEN_SMALL)
    problem = replace(
        BIG_THEN_SMALL,
        vessels=(*BIG_THEN_SMALL.vessels, ship("New", (30,), arrival=2)),
        cranes=(crane("QC1", range(4), range(2, 5), parked_at=0), crane("QC2", range(4))),
    )
    bent = restaff(problem, replace(plan, calls=(*plan.calls, UNPLACED)))
    assert bent.calls[2][:2] == (3, 2)
    assert check(problem, bent) == []


ONE = [ship("Alpha", (60, 60))]
TIDAL = [ship("Alpha", (60, 60), tidal=True)]
# fmt: off
HOPELESS = {
    "Alpha is longer than the quay": quay([ship("Alpha", (10,) * 5)]),
    "deeper than any berth": quay([ship("Alpha", (10,), draft=15)], depth=np.full(4, 14.0)),
    "longer than any stretch": quay([ship("Alpha", (9, 9), draft=12)],
                                    depth=np.array([14, 9, 14, 9.0])),
    "beyond every crane, as at section 3": quay([ship("Alpha", (9,) * 4)],
                                            cranes=(crane("QC1", range(3)),)),
    "QC1 has no room": quay(ONE, cranes=(crane("QC1", range(2, 4)), crane("QC2", range(2)))),
    "QC2 cannot be parked": quay(ONE, cranes=(crane("QC1", range(4)),
                                              crane("QC2", range(4), [3], parked_at=0))),
    "roster runs out at period 3": quay(ONE, operators=(driver("OP", off=range(3, HORIZON)),)),
    "trucks run out at period 1": quay(ONE, trucks=flags([0]) * 8),
    "tide table runs out at period 1": quay(TIDAL, tide=flags([0, 1], HORIZON + 1)),
    "tide table runs out at period 5": quay(TIDAL * 3, 3, tide=flags(range(6), HORIZON + 1)),
    "no tide windows": quay(TIDAL, tide=flags([], HORIZON + 1)),
    "before it arrives": quay([ship("Alpha", (9,), 3)], call_pins=(CallPin(vessel=0, berth=1),)),
    "Bravo and Alpha are both held": quay(
        [*ONE, ship("Bravo", (9,))],
        call_pins=(CallPin(vessel=0, section=0, berth=0), CallPin(vessel=1, section=1, berth=1))),
    "OP2 is pinned to QC1 at period 0, while off duty": quay(
        ONE, operators=(driver("OP1"), driver("OP2", off=[0])),
        work_pins=(WorkPin(crane=0, vessel=0, bay=0, start=0, end=1, operator=1),)),
    "cannot work Alpha as pinned": quay(
        ONE, 6, work_pins=(WorkPin(crane=0, vessel=0, bay=1, start=0, end=1),
                           WorkPin(crane=1, vessel=0, bay=0, start=0, end=1))),
}
# fmt: on


@pytest.mark.parametrize("words", HOPELESS)
def test_when_there_is_no_plan_it_says_why(words):
    with pytest.raises(NoPlanError, match=words):
        search(HOPELESS[words])


@pytest.mark.parametrize("options", [{"method": "magic"}, {"seconds": 0}, {"threads": 0}])
def test_senseless_arguments_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        solve(BIG_THEN_SMALL, **options)


def test_a_pin_with_too_many_trucks_is_named_though_it_might_have_lapsed():
    slow = (driver("OP1", 10), driver("OP2", 60, off=range(20)))
    pin = WorkPin(crane=0, vessel=0, bay=0, start=3, end=4, trucks=9)
    with pytest.raises(NoPlanError, match="more trucks than it can have"):
        search(quay([ship("A", (100,))], operators=slow, work_pins=(pin,)))


def test_only_an_obstacle_proves_that_there_is_no_plan():
    def proven(words):
        with pytest.raises(NoPlanError) as raised:
            search(HOPELESS[words])
        return raised.value.proven

    assert proven("Alpha is longer than the quay")
    assert not proven("tide table runs out at period 5")


def test_a_roster_too_tight_for_the_decoder_still_gets_a_plan():
    late = range(4, HORIZON)
    crew = driver("Fast", 40, off=late), driver("Slow", 20, off=late)
    problem = quay([ship("A", (25, 85, 95))], operators=crew, handover=10)
    ls = LocalSearch.of(problem)
    assert not first_come_layout(ls).valid
    assert search(problem).plan.end == 4


def test_a_run_that_is_out_of_time_still_gives_a_valid_plan():
    problem = quay([ship(f"V{v}", (30, 30), arrival=v // 2) for v in range(80)])
    result = solve(problem, seconds=1e-6)
    assert check(problem, result.plan) == []
    assert [stage.name for stage in result.stages] == ["first plans", "calming"]
