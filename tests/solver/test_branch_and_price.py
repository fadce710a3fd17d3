import math
from dataclasses import replace

import pytest

from solver.exact import decision_diagram
from solver.exact.branch_and_price import BranchAndPrice
from solver.exact.crane_search import CraneSearch
from solver.exact.decision_diagram import DecisionDiagram
from solver.exact.departures import departures_between
from solver.exact.placements import PRICED_AFTER, Placements
from solver.exact.windows import Windows
from solver.kernel.tree_arrays import UNFINISHED
from tests.solver.exhaustive import exhaustive_optimum
from tests.solver.problems import crane, quay, ship
from tests.solver.test_placements import three_bays, with_no_move_to_spare
from tests.solver.tiny import tiny_quayside


@pytest.fixture(autouse=True)
def no_backtracking(monkeypatch):
    monkeypatch.setattr(CraneSearch, "run", lambda *_: (UNFINISHED, None))


def refuted(problem, departures, cutoff=math.inf):
    placements = Placements(problem, Windows(problem, priced=False))
    return placements.refute(departures, cutoff, math.inf, bool, PRICED_AFTER)


def test_one_move_decides():
    assert not refuted(three_bays(58), {0: 3})
    assert refuted(three_bays(59), {0: 3})


def test_a_diagram_that_does_not_fit_refutes_nothing(monkeypatch):
    monkeypatch.setattr(decision_diagram, "MOST_ARCS", 4)
    assert not refuted(three_bays(59), {0: 3})


def test_a_mix_of_ways_is_no_way():
    """Half of 60 + 0 and half of 0 + 60 would do, but a crane that shifts makes only 30 + 28."""
    problem = quay([ship("A", (30, 30))], 2, cranes=(crane("QC", range(2)),), set_up=4)
    assert refuted(problem, {0: 2})
    assert not refuted(replace(problem, vessels=(ship("A", (30, 28)),)), {0: 2})


@pytest.mark.parametrize(("cutoff", "impossible"), [(4.5, True), (5, False)])
def test_a_crane_leaves_a_vessel_only_if_the_cutoff_pays_for_it(cutoff, impossible):
    vessels = [ship("A", (55,)), ship("B", (25,), arrival=1)]
    problem = quay(vessels, 2, cranes=(crane("QC", range(2)),), set_up=4, idle_weight=1)
    assert refuted(problem, {0: 3, 1: 2}, cutoff) == impossible


@pytest.mark.parametrize("seed", range(47, 61))
def test_the_best_departures_are_listed_and_never_refuted(seed):
    problem = tiny_quayside(seed)
    windows, optimum = Windows(problem, priced=False), exhaustive_optimum(problem)
    if optimum == math.inf or not windows.stays:
        return
    listed = departures_between(windows, 0, optimum)
    assert [cost for cost, _ in listed] == sorted(cost for cost, _ in listed)
    assert not all(refuted(problem, departures, optimum) for _, departures in listed)


@pytest.mark.parametrize("seed", range(20))
def test_crane_work_with_not_a_move_to_spare_is_never_refuted(seed):
    search, calls = with_no_move_to_spare(seed)
    diagram = DecisionDiagram(search, calls)
    assert not BranchAndPrice(diagram, math.inf).refutes()
