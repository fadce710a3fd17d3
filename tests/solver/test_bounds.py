import threading
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from solver import Call, CallPin, Past, Task, solve
from solver.bounds import lower_bound, paper_bound
from solver.bounds.alone import open_stays, settled_cost
from solver.bounds.granularity import objective_step, rounded_up
from solver.bounds.handovers import after_handovers
from solver.bounds.output import greatest_output
from solver.bounds.prices import Prices
from tests.solver.exhaustive import exhaustive_optimum
from tests.solver.problems import HORIZON, crane, driver, flags, quay, random_problem, ship
from tests.solver.tiny import frozen, tiny_bad_day, tiny_problem, tiny_quayside


def test_the_papers_bound_gives_the_heaviest_bay_the_best_operator():
    vessels = [ship("A", (100, 10), arrival=3), ship("B", (40,), priority=2)]
    problem = quay(vessels, operators=(driver("slow", 20), driver("fast", 40)))
    assert paper_bound(problem) == 3 + 2 * 1


def test_the_greatest_output_is_the_papers_example():
    problem = quay([], operators=(driver("A", 39), driver("B", 26)), trucks=np.full(HORIZON, 13))
    assert greatest_output(problem).moves[:, 0].tolist() == [0, 39, 39 + 25]


@pytest.mark.parametrize(("pool", "most"), list(product([0, 1, 5, 9, 12, 20], [4, 8])))
def test_no_way_of_sharing_trucks_beats_the_greatest_output(pool, most):
    problem = quay(
        [],
        cranes=(crane("QC1", range(4), rate=22), crane("QC2", range(4), rate=34)),
        operators=(driver("A", 37), driver("B", 18), driver("C", 50, off=[0])),
        trucks=np.full(HORIZON, pool),
        max_trucks=most,
    )
    best = max(
        min(22, one, 5 * n) + min(34, other, 5 * m)
        for one, other in [(37, 18), (18, 37)]
        for n, m in product(range(most + 1), repeat=2)
        if n + m <= pool
    )
    assert greatest_output(problem).moves[-1, 0] == pytest.approx(best)


def test_a_vessel_alone_waits_for_its_crew_and_its_tide():
    crew = (driver("OP", off=[1, 2]),)
    assert lower_bound(quay([ship("A", (60,))], operators=crew), quick=True) == 4
    tide = flags([0, 7], HORIZON + 1)
    assert lower_bound(quay([ship("A", (60,), tidal=True)], tide=tide), quick=True) == 7


def test_vessels_share_the_crew():
    problem = quay([ship("A", (60, 60)), ship("B", (60, 60))])
    assert (paper_bound(problem), lower_bound(problem, quick=True)) == (4, 2 + 4)


def test_vessels_share_the_quay():
    problem = quay([ship(name, (0, 120, 0)) for name in "ABC"])
    assert lower_bound(problem, quick=True) < lower_bound(problem) == 4 + 8 + 12


def test_pins_lateness_and_the_past_count():
    problem = quay([ship("A", (30,), due=2, priority=2), ship("B", (30,))], lateness_weight=3)
    pinned = replace(problem, call_pins=(CallPin(vessel=0, berth=4),))
    assert lower_bound(pinned) == 2 * (5 + 3 * 3) + 1
    later = replace(problem, past=Past(now=6, calls={0: Call(0, 0, 2)}))
    assert lower_bound(later) == 2 * 2 + 7


def test_a_bound_is_rounded_up_to_the_objectives_step():
    problem = quay([ship("A", (1,), priority=1.5, due=0), ship("B", (1,))], lateness_weight=0.5)
    assert objective_step(problem) == 0.25
    assert [rounded_up(problem, bound) for bound in (3.01, 3 + 1e-9)] == [3.25, 3]
    assert rounded_up(quay([ship("A", (1,), priority=2**0.5)]), 3.01) == 3.01


@pytest.mark.parametrize(
    "fields",
    [
        {"operators": ()},
        {"cranes": ()},
        {"trucks": np.zeros(HORIZON, np.int64)},
        {"tide": flags(size=HORIZON + 1)},
        {"closed": np.ones((HORIZON, 4), np.bool_)},
        {"depth": np.zeros(4)},
        {"call_pins": (CallPin(vessel=0, berth=HORIZON + 5),)},
        {"call_pins": (CallPin(vessel=0, berth=-HORIZON - 5),)},
        {"vessels": (ship("too long", (5,) * 9),)},
    ],
)
def test_a_problem_without_a_plan_still_gets_a_figure(fields):
    problem = replace(quay([ship("A", (50, 50), tidal=True, draft=9), ship("B", (9,))]), **fields)
    assert np.isfinite([paper_bound(problem), lower_bound(problem)]).all()


@pytest.mark.parametrize("seed", range(12))
def test_no_plan_beats_the_bounds(seed):
    problem = random_problem(seed)
    plan = solve(problem, method="pso", iterations=2, threads=1).plan
    for case in problem, frozen(problem, plan, now=1 + seed):
        bounds = [paper_bound(case), lower_bound(case, quick=True), lower_bound(case)]
        assert bounds == sorted(bounds)
        assert bounds[-1] <= case.objective(plan) + 1e-9


def test_a_stay_and_the_water_in_the_channel_count():
    assert lower_bound(quay([ship("A", (0,), stay=5)])) == 5
    water = np.where(flags([2, 6, 8], HORIZON + 1), 13.0, 9.0)
    assert lower_bound(quay([ship("A", (30,), draft=12, stay=5)], water=water)) == 8


def test_the_nearest_allowed_place_and_the_least_waiting_count():
    vessel = ship("A", (30,), preferred_m=0, allowed=frozenset({2, 3}), berth_by=1)
    problem = quay([vessel], call_pins=(CallPin(vessel=0, berth=3),))
    assert lower_bound(problem, quick=True) == lower_bound(problem) == 4 + 3 * 2 + 0.5


def test_a_queue_past_berth_by_is_priced():
    problem = quay([ship(name, (0, 120, 0), berth_by=2) for name in "ABC"])
    assert 4 + 8 + 12 + 15 < lower_bound(problem) <= 4 + 8 + 12 + 3 * (2 + 6)


def test_the_past_settles_gone_vessels_and_idle_periods():
    vessels = [ship("gone", (30,), berth_by=0, preferred_m=100), ship("B", (30, 60), min_cranes=2)]
    past = Past(
        now=4,
        calls={0: Call(0, 1, 3), 1: Call(2, 2, 9)},
        remaining={1: (0, 60)},
        work=(Task(2, 0, 0, 0, 6), Task(3, 1, 2, 0, 6)),
    )
    problem = quay(vessels, past=past, idle_weight=2)
    assert settled_cost(problem) == (3 + 3 * 1 + 0.5 + 2 * 1) + 2 * (1 + 0.5)


def relay(cranes):
    """Two operators take turns, an hour each."""
    return quay(
        [ship(name, (150, 150)) for name in "AB"],
        cranes=tuple(crane(f"QC{c}", range(4)) for c in range(cranes)),
        operators=tuple(driver(f"OP{o}", off=range(o, HORIZON, 2)) for o in range(2)),
        handover=20,
    )


def test_only_a_spare_crane_avoids_a_handover():
    crews, moves = after_handovers(relay(2))
    assert moves[crews[1], :2, 1] == pytest.approx([20, 30])


def test_handovers_that_no_plan_avoids_raise_the_bound():
    assert lower_bound(relay(2)) == 10 + 20
    assert 10 + 20 + 8 < lower_bound(relay(1)) <= 15 + 30


@pytest.mark.parametrize("seed", range(12))
def test_no_plan_beats_the_bound_under_long_handovers(seed):
    problem = random_problem(seed)
    problem = replace(problem, handover=20 * problem.period_hours * (seed % 2))
    plan = solve(problem, method="pso", iterations=2, threads=1).plan
    for case in problem, frozen(problem, plan, now=1 + seed):
        assert lower_bound(case) <= case.objective(plan) + 1e-9


@pytest.mark.parametrize("draw", [tiny_problem, tiny_quayside, tiny_bad_day])
@pytest.mark.parametrize("seed", range(3, 13))
def test_no_bound_is_above_the_exhaustive_optimum(draw, seed):
    problem = draw(seed)
    optimum, bounds = exhaustive_optimum(problem), [paper_bound(problem), lower_bound(problem)]
    assert np.isfinite(bounds).all()
    assert max(bounds) <= optimum + 1e-9


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_costs_at_least_what_each_of_its_departures_adds(seed):
    problem = random_problem(seed)
    plan = solve(problem, method="pso", iterations=2, threads=1).plan
    output = greatest_output(problem)
    bound, extras = Prices(problem, open_stays(problem, output), output).by_departure()
    extra = sum(extras[v, call.depart] for v, call in enumerate(plan.calls))
    assert bound + extra <= problem.objective(plan) + 1e-6


def test_a_vessel_cannot_share_the_quay_with_itself():
    """The short one would fit twice, but not beside a long one."""
    problem = quay([ship("short", (0, 0), stay=8), *(ship(n, (0, 0, 0), stay=4) for n in "AB")])
    assert lower_bound(problem) == 4 + 8 + 16


def test_a_run_counted_in_iterations_has_the_same_bound_and_leaves_no_thread():
    problem = random_problem(3)
    result = solve(problem, method="pso", iterations=1, threads=1)
    assert result.lower_bound == pytest.approx(lower_bound(problem))
    solve(problem, method="pso", seconds=0.05, threads=1)
    for thread in threading.enumerate():
        if thread.name == "bound":
            thread.join(30)
            assert not thread.is_alive()


def test_every_cost_has_its_part_in_the_step():
    assert objective_step(quay([ship("A", (1,), min_cranes=4)], idle_weight=1)) == 0.25
    assert objective_step(quay([ship("A", (1,), berth_by=0)], waiting_weight=1.5)) == 0.5
    assert objective_step(quay([ship("A", (1,), preferred_m=120)])) == 0.05
