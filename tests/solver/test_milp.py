import math
import multiprocessing
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from solver import CallPin, GangLimit, NoPlanError, WorkPin, check, solve
from solver.adjusting import first_come
from solver.bounds import lower_bound, paper_bound
from solver.exact.milp import solve_exact
from solver.exact.model import Detail
from solver.exact.proof import ROUNDS, Proof
from solver.exact.rail import crane_spans
from solver.exact.size import estimate
from tests.solver.exhaustive import exhaustive_optimum
from tests.solver.problems import HORIZON, crane, driver, flags, quay, ship
from tests.solver.tiny import frozen, tiny_bad_day, tiny_problem, tiny_quayside

ROUTES = (ROUNDS, (), (Detail.SHARED,))


def assert_exact(problem, rounds):
    """Returns the first plan that the MILP found, which is seldom the best."""
    optimum, news = exhaustive_optimum(problem), []
    outcome = Proof(problem, None, news.append).run(rounds)
    if optimum == math.inf:
        assert outcome.infeasible
        assert outcome.plan is None
        return None
    assert outcome.proven
    assert problem.objective(outcome.plan) == pytest.approx(optimum)
    bounds = [paper_bound(problem), lower_bound(problem), *(known.bound for known in news)]
    assert max(bounds) <= optimum + 1e-9
    plans = [known.plan for known in news if known.plan]
    assert not any(check(problem, plan) for plan in plans)
    for method in "fcfs", "pso", "paper-pso", "tabu":
        try:
            found = solve(problem, method=method, iterations=1, threads=1).objective
        except NoPlanError:
            found = math.inf
        assert found >= optimum - 1e-9
    return plans[0]


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_is_that_of_an_exhaustive_search(seed):
    problem = tiny_problem(seed)
    if plan := assert_exact(problem, ROUTES[seed % 3]):
        assert_exact(frozen(problem, plan, now=1 + seed % 4, extra=seed % 2 * 6), ROUNDS)


@pytest.mark.parametrize("seed", range(47, 61))
def test_the_optimum_under_every_rule_is_that_of_an_exhaustive_search(seed):
    problem = tiny_quayside(seed)
    if plan := assert_exact(problem, ROUTES[seed % 3]):
        assert_exact(frozen(problem, plan, now=1 + seed % 4, extra=seed % 2 * 6), ROUNDS)


def best_plan(problem):
    outcome = Proof(problem, None, bool).run()
    assert outcome.proven
    assert outcome.bound == pytest.approx(exhaustive_optimum(problem))
    return outcome.plan


@pytest.mark.parametrize(("moves", "depart"), [(25, 2), (25.1, 3)])
def test_travel_set_up_and_handover_cost_their_minutes(moves, depart):
    problem = quay(
        [ship("A", (30, 0, moves))],
        cranes=(crane("QC", range(4)),),
        operators=(driver("early", off=range(1, 9)), driver("late", off=[0])),
        crane_speed=50,
        set_up=3,
        handover=5,
    )
    assert best_plan(problem).end == depart


def test_a_crane_loses_nothing_when_the_next_vessel_takes_the_same_section():
    vessels = [ship("A", (30,)), ship("B", (30,), arrival=1)]
    plan = best_plan(quay(vessels, cranes=(crane("QC", range(4)),), set_up=10))
    assert (plan.end, plan.calls[0].section) == (2, plan.calls[1].section)


def test_a_vessel_waits_outside_for_its_crew_until_berth_by():
    crew = (driver("OP", off=range(5)),)
    assert best_plan(quay([ship("A", (30,))], operators=crew)).calls[0].berth == 5
    for idle_weight, berth in (1, 2), (4, 5):
        problem = quay([ship("A", (30,), berth_by=2)], operators=crew, idle_weight=idle_weight)
        assert best_plan(problem).calls[0].berth == berth


def test_no_crane_works_over_open_water_to_spare_the_idle_cost():
    cranes = (crane("QC1", range(1), down=[1]), crane("QC2", range(1, 2)))
    problem = quay([ship("A", (60,), length=2)], sections=2, cranes=cranes, idle_weight=1)
    assert [task.crane for task in best_plan(problem).work] == [0, 0]


@pytest.mark.parametrize("set_up", [0, 3])
def test_ships_on_ten_metre_sections_are_planned_and_proven(set_up):
    """Each has two work places, and only one fits along the quay at a time."""
    bays = (0, 0, 55, 0, 0, 0, 0, 55)
    problem = quay([ship(n, bays, length=12) for n in "AB"], 20, section_m=10, set_up=set_up)
    outcome = Proof(problem, None, bool).run()
    assert (outcome.proven, outcome.bound) == (True, 2 + 4)
    assert len(outcome.plan.work) == 8


def pair(**fields):
    """Each takes one hour, and nothing keeps them from taking the same one."""
    return quay([ship("A", (30,)), ship("B", (30,))], **fields)


BY_HAND = {
    "one pilot: in at 0 and 2, out at 1 and 3": (pair(pilots=1), 1 + 3),
    "two pilots, two periods a passage": (pair(pilots=2, passage=2), 1 + 3),
    "one pilot, two periods a passage": (pair(pilots=1, passage=2), 2 + 6),
    "the channel closed at 1 and 2": (pair(channel_closed=flags([1, 2], HORIZON + 1)), 3 + 3),
    "two hours after cargo": (quay([ship("A", (30,), after_cargo=2)], unberthing=1), 4),
    "one gang in the shift": (pair(gang_limits=(GangLimit(start=0, end=8, gangs=1),)), 1 + 2),
    "no gang for B at first": (
        pair(gang_limits=(GangLimit(start=0, end=3, gangs=0, vessel=1),)),
        1 + 4,
    ),
    "two alongside share a section": (
        quay([ship("A", (60, 0), alongside=0), ship("B", (0, 30), alongside=1)]),
        2 + 1,
    ),
    "a handover in the first period": (
        quay([ship("A", (30,))], cranes=(crane("QC", range(4), last_work=(0, -1)),), handover=5),
        2,
    ),
}


@pytest.mark.parametrize("case", BY_HAND)
def test_optima_worked_out_by_hand(case):
    problem, optimum = BY_HAND[case]
    assert problem.objective(best_plan(problem)) == optimum >= lower_bound(problem)
    assert solve(problem, method="pso", iterations=2, threads=1).objective == optimum


@pytest.mark.parametrize("seed", range(20))
def test_the_optimum_of_a_bad_day_is_that_of_an_exhaustive_search(seed):
    problem = tiny_bad_day(seed)
    if plan := assert_exact(problem, ROUTES[seed % 3]):
        assert_exact(frozen(problem, plan, now=1 + seed % 4, extra=seed % 2 * 6), ROUNDS)


def long_before_short():
    """First come first served takes 10 + 10 h; letting the short one go first takes 12 + 1."""
    return quay([ship("long", (0, 300, 0)), ship("short", (0, 30, 0), arrival=1)])


def test_it_improves_on_its_start_and_reports_as_it_goes():
    problem, plans, bounds = long_before_short(), [], []
    start = first_come(problem)
    outcome = solve_exact(problem, start, on_plan=plans.append, on_bound=bounds.append)
    assert (outcome.proven, outcome.bound, problem.objective(outcome.plan)) == (True, 13, 13)
    assert (plans[-1], bounds[-1]) == (outcome.plan, 13)
    assert not multiprocessing.active_children()


def test_a_crane_that_is_down_stands_in_the_way():
    cranes = [crane(f"QC{c}", range(4), down=range(9) if c == 1 else ()) for c in range(3)]
    problem = quay([ship("A", (30, 30))], cranes=tuple(cranes))
    assert lower_bound(problem) == 1
    assert Proof(problem, None, bool).run().bound == 2


def test_cranes_that_reach_past_the_quay_still_stand_on_it():
    cranes = crane("QC1", range(-3, 9)), crane("QC2", range(-3, 9))
    problem = quay([ship("A", (30,))], sections=4, cranes=cranes)
    assert crane_spans(problem, 0) == [range(3), range(1, 4)]


def test_a_plan_far_beyond_the_first_windows_is_found():
    pin = WorkPin(crane=0, vessel=0, bay=0, start=0, end=60, trucks=1)
    outcome = Proof(quay([ship("A", (200,))], work_pins=(pin,)), None, bool).run()
    assert (outcome.proven, outcome.bound) == (True, 40)


def test_proofs_in_one_process_may_differ_in_their_threads():
    for threads in 2, 1:
        assert Proof(long_before_short(), None, bool, threads=threads).run().proven


def test_contradictory_pins_are_proven_infeasible():
    pins = tuple(CallPin(vessel=vessel, berth=1) for vessel in (0, 1))
    outcome = Proof(replace(long_before_short(), call_pins=pins), None, bool).run()
    assert (outcome.plan, outcome.infeasible, outcome.proven) == (None, True, False)


@pytest.mark.parametrize("with_start", [True, False])
def test_a_time_out_proves_nothing(with_start):
    problem = long_before_short()
    outcome = Proof(problem, first_come(problem) if with_start else None, bool, seconds=0).run()
    assert not outcome.infeasible
    assert outcome.bound <= 13
    assert not outcome.proven or problem.objective(outcome.plan) == 13


def test_a_run_that_ends_early_says_how_far_it_came():
    problem = long_before_short()
    outcome = solve_exact(problem, first_come(problem), seconds=0)
    assert not outcome.proven
    assert f"no plan scores below {outcome.bound:.1f} h" in outcome.note


def test_a_cancel_ends_the_process_and_keeps_the_start():
    problem, polls = long_before_short(), iter([False, True, True])
    start = first_come(problem)
    outcome = solve_exact(problem, start, cancelled=polls.__next__)
    assert (outcome.plan, outcome.proven, outcome.note) == (start, False, None)
    assert not multiprocessing.active_children()


def test_a_process_that_dies_leaves_the_start_and_a_note():
    def kill_it():
        for child in multiprocessing.active_children():
            child.kill()

    problem = long_before_short()
    outcome = solve_exact(problem, start := first_come(problem), cancelled=kill_it)
    assert (outcome.plan, outcome.proven) == (start, False)
    assert "stopped unexpectedly" in outcome.note


def test_a_large_case_is_refused_with_its_size():
    problem = quay(
        [ship(f"V{v}", (40,) * 8, arrival=v) for v in range(60)],
        sections=40,
        cranes=tuple(crane(f"QC{c}", range(40)) for c in range(12)),
        operators=tuple(driver(f"OP{o}", 21 + o) for o in range(12)),
    )
    problem = replace(problem, trucks=problem.trucks * 3)
    start = first_come(problem)
    outcome = solve_exact(problem, start)
    assert (outcome.plan, outcome.proven) == (start, False)
    assert "too large" in outcome.note
    assert not estimate(problem, start).small
    assert estimate(long_before_short(), first_come(long_before_short())).small


def test_a_script_needs_no_main_guard(tmp_path):
    root = Path(__file__).parents[2]
    script = tmp_path / "script.py"
    script.write_text(
        f"import sys; sys.path.insert(0, {str(root)!r})\n"
        "from solver.exact.milp import solve_exact\n"
        "from tests.solver.problems import quay, ship\n"
        "print(solve_exact(quay([ship('A', (60,))]), None).proven, 'pulp' in sys.modules)\n",
        encoding="utf-8",
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (done.stdout.split(), done.stderr) == (["True", "False"], "")
