import math
from dataclasses import replace
from itertools import product

import pytest

from solver import check
from solver.adjusting import first_come
from solver.exact import crane_search
from solver.exact.placements import Placements
from solver.exact.windows import Windows
from solver.kernel.tree_arrays import EXHAUSTED
from tests.solver.exhaustive import exhaustive_optimum
from tests.solver.problems import quay, random_problem, ship
from tests.solver.tiny import frozen, tiny_quayside


def offers(problem, cutoff):
    """The crane work found for any departures, within `cutoff` hours."""
    windows, found = Windows(problem, priced=False), []
    placements, vessels = Placements(problem, windows), [stay.vessel for stay in windows.stays]
    for moments in product(*(window.departures for window in windows.costing(cutoff))):
        before, departures = len(found), dict(zip(vessels, moments, strict=True))
        assert placements.refute(departures, cutoff, math.inf, found.append) == (
            len(found) == before
        )
    return found


def assert_exact(problem):
    """Returns a best plan."""
    optimum = exhaustive_optimum(problem)
    if optimum == math.inf or not Windows(problem, priced=False).stays:
        return None
    assert not offers(problem, optimum - 1e-3)
    plans = offers(problem, optimum)
    assert plans
    for plan in plans:
        assert not check(problem, plan)
        assert problem.objective(plan) == pytest.approx(optimum)
    return plans[0]


@pytest.mark.parametrize("seed", range(47, 61))
def test_it_refutes_exactly_what_an_exhaustive_search_does(seed):
    problem = replace(tiny_quayside(seed), idle_weight=0, work_pins=())
    if plan := assert_exact(problem):
        assert_exact(frozen(problem, plan, now=1 + seed % 4, extra=seed % 2 * 6))


def with_no_move_to_spare(seed):
    """A search, and calls whose bays need exactly what some plan gives them."""
    problem = replace(random_problem(seed), crane_speed=45, set_up=3, handover=5)
    problem = replace(problem, vessels=problem.vessels[:3])
    plan = first_come(problem)
    made, vessels = problem.moves(plan.work), []
    for vessel, (first, berth, depart) in zip(problem.vessels, plan.calls, strict=True):
        during = [task for task in plan.work if berth <= task.period < depart]
        sections = range(first, first + len(vessel.bays))
        bays = tuple(sum(made[task] for task in during if task.section == s) for s in sections)
        vessels.append(replace(vessel, bays=bays))
    problem = replace(problem, vessels=tuple(vessels))
    windows = Windows(problem, priced=False)
    search = crane_search.CraneSearch(problem, windows.output)
    return search, tuple(zip(windows.stays, plan.calls, strict=True))


@pytest.mark.parametrize("seed", range(30))
def test_crane_work_with_not_a_move_to_spare_is_never_pruned(seed):
    search, calls = with_no_move_to_spare(seed)
    ending, _ = search.run(calls, 1_000_000)
    assert ending != EXHAUSTED


def three_bays(moves):
    """In 3 h two cranes make 180 moves, less 2 for each of their two shifts."""
    return quay([ship("A", (58, moves, 60))], 3, set_up=4)


def refuted(problem, seconds=math.inf):
    placements = Placements(problem, Windows(problem, priced=False))
    return placements.refute({0: 3}, math.inf, seconds, bool)


@pytest.mark.parametrize("labels", [2, crane_search.MOST_LABELS])
def test_one_move_decides_however_few_labels_fit(labels, monkeypatch):
    monkeypatch.setattr(crane_search, "MOST_LABELS", labels)
    assert not refuted(three_bays(58))
    assert refuted(three_bays(59))


def test_a_time_out_refutes_nothing():
    assert not refuted(three_bays(59), seconds=0)
