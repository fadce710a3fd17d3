"""Departures set by force, and the coolings that try to staff them."""

from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver import check
from solver.search import multi_start
from solver.search.construction import first_come_layout
from solver.search.local_search import LocalSearch
from solver.search.multi_start import MultiStart
from tests.solver.problems import crane, driver, quay, random_problem, ship
from tests.solver.test_threads import long_line_up


@settings(max_examples=15)
@given(seed=st.integers(0, 10**6))
def test_departures_set_by_force_are_kept_only_in_a_valid_and_better_plan(seed):
    problem = replace(random_problem(seed), work_pins=(), handover=5, set_up=3)
    ls = LocalSearch.of(problem)
    first = ls.schedule(first_come_layout(ls))
    assume(first and len(ls.vessels))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(multi_start, "STEPS", 2000)
        search = MultiStart(ls, first)
        for _ in range(20):
            search.iterate()
    cost, best = search.best
    assert check(problem, ls.plan(best)) == []
    assert cost == pytest.approx(ls.cost(best))
    assert cost <= ls.cost(first)


def test_multi_start_betters_first_come_first_served(monkeypatch):
    monkeypatch.setattr(multi_start, "STEPS", 20_000)
    ls = LocalSearch.of(long_line_up(4, handover=5, set_up=3))
    first = ls.schedule(first_come_layout(ls))
    search = MultiStart(ls, first)
    for _ in range(30):
        search.iterate()
    assert search.best[0] < ls.cost(first)


def two_calls_in_turn(first_moves):
    """One crane of 30 moves an hour, and two calls of which the second is an hour too short."""
    vessels = [ship("First", (first_moves,)), ship("Second", (80,), arrival=5)]
    # Without the fast one, these stays would be ruled out at once as too short.
    crew = driver("OP1", 30), driver("Fast, but off duty", 40, off=range(20))
    fields = {"cranes": (crane("QC1", range(1)),), "operators": crew, "handover": 5}
    ls = LocalSearch.of(quay(vessels, 1, **fields))
    schedule = ls.schedule(first_come_layout(ls))
    schedule.calls["depart"] = 2, 7
    return ls, schedule


@pytest.mark.parametrize("moves, short", [(60, 0), (70, 10)])
def test_a_cooling_staffs_its_span_whatever_a_later_vessel_lacks(moves, short):
    ls, schedule = two_calls_in_turn(moves)
    schedule.cells["operator"][:2] = -1
    later = schedule.cells[["section", "operator", "trucks"]][5:7].tolist()
    assert ls.cool(schedule, range(2), 20_000) == pytest.approx(4)
    assert schedule.bays["short"].tolist() == pytest.approx([short, 20])
    assert schedule.cells[["section", "operator", "trucks"]][5:7].tolist() == later


def test_a_best_plan_stays_where_no_earlier_departure_is_legal():
    ls = LocalSearch.of(quay([ship("Only", (10,))], 2, handover=5))
    first = ls.schedule(first_come_layout(ls))
    search = MultiStart(ls, first)
    for _ in range(5):
        search.iterate()
    assert ls.plan(search.best[1]) == ls.plan(first)
