"""How threads share the work on a long line-up."""

import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver import check, solve
from solver.search import calming, decomposition
from solver.search.calming import Calmer, calmed
from solver.search.construction import first_come_layout
from solver.search.decomposition import cut, join, subproblem
from solver.search.intensification import Intensifier
from solver.search.local_search import LocalSearch
from solver.search.migration import Migration
from solver.search.rolling_horizon import SMALLEST, windows
from tests.solver.problems import crane, driver, quay, random_problem, ship


def long_line_up(calls=24, **fields):
    rng = random.Random(calls)
    vessels = [
        ship(f"V{v}", tuple(rng.randint(10, 70) for _ in range(rng.randint(2, 3))), arrival=v)
        for v in range(calls)
    ]
    cranes = tuple(crane(f"QC{c}", range(7)) for c in range(4))
    operators = tuple(driver(f"OP{o}", 22 + 3 * o, range(o % 3, 70, 3)) for o in range(6))
    return quay(vessels, 7, cranes=cranes, operators=operators, **fields)


def test_every_island_gets_the_best_offer_of_each_round():
    migration = Migration(3)

    def search(island):
        return [migration.best(island, (island + turn) % 3, (turn, island)) for turn in range(30)]

    with ThreadPoolExecutor(3) as pool:
        got = list(pool.map(search, range(3)))
    assert got == [[(turn, -turn % 3) for turn in range(30)]] * 3


def test_no_island_waits_for_one_that_has_left():
    migration = Migration(2)
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(migration.best, 0, 5.0, "own")
        migration.leave(1)
    assert waiting.result() == "own"


def test_windows_cover_the_line_up_and_grow_with_the_effort():
    ls = LocalSearch.of(long_line_up())
    layout = first_come_layout(ls)
    small, large = (windows(ls.data, layout, decodes, 50) for decodes in (1, 100_000))
    for plan in small, large:
        assert {v for window in plan for v in range(24)[window.vessels]} == set(range(24))
        assert sum(window.need for window in plan) == pytest.approx(1)
    assert small[0].vessels.stop == SMALLEST < large[0].vessels.stop
    # The queue grows from first to last.
    assert small[0].need < small[-1].need


@pytest.mark.parametrize("kind", [Intensifier, Calmer])
@settings(max_examples=15)
@given(seed=st.integers(0, 10**6))
def test_spans_improved_apart_join_to_a_valid_plan_no_worse_than_any(kind, seed):
    problem = random_problem(seed)
    ls = LocalSearch.of(problem)
    whole = ls.schedule(first_come_layout(ls))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decomposition, "LEAST_VESSELS", 1)
        spans = cut(ls, whole, 3)
    searchers = [kind(subproblem(ls, whole, span)) for span in spans]
    for searcher in searchers:
        searcher.left = 1
        searcher.iterate()
    joined = join(ls, whole, spans, [searcher.best for searcher in searchers])
    assert check(problem, ls.plan(joined)) == []
    assert ls.cost(joined) <= min(ls.cost(searcher.best[1]) for searcher in searchers) + 1e-9


def test_the_gains_of_two_spans_add_up():
    ls = LocalSearch.of(long_line_up(handover=5, set_up=3))
    whole = ls.schedule(first_come_layout(ls))
    spans = cut(ls, whole, 2)
    parts = [subproblem(ls, whole, span) for span in spans]
    found = [(p.ls.tighten(p.schedule, 100_000, 5000), p.schedule) for p in parts]
    gains = [ls.cost(whole) - cost for cost, _ in found]
    assert min(gains) > 0
    assert ls.cost(join(ls, whole, spans, found)) == pytest.approx(ls.cost(whole) - sum(gains))


def test_a_long_line_up_repeats_exactly_on_several_threads(monkeypatch):
    monkeypatch.setattr("solver.search.parallel.CALMING_SWEEPS", 1)
    problem = replace(long_line_up(), idle_weight=1.0, handover=5)
    one, other = (solve(problem, method="pso", iterations=6, threads=3) for _ in range(2))
    assert one.plan == other.plan
    assert one.objective < solve(problem, method="fcfs").objective


@settings(max_examples=25)
@given(seed=st.integers(0, 10**6))
def test_calming_in_halves_keeps_the_plan_valid_and_repeats(seed):
    problem = random_problem(seed)

    def run():
        ls = LocalSearch.of(problem)
        whole = ls.schedule(first_come_layout(ls))
        assume(whole)
        cost = ls.cost(ls.copy_schedule(whole))
        calm = calmed(ls, whole, np.ones(len(whole.cells), bool))
        assert ls.cost(ls.copy_schedule(calm)) <= cost + 1e-6
        return ls.plan(calm)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(calming, "WORTH_A_THREAD", 2)
        plan, again = run(), run()
    assert check(problem, plan) == []
    assert plan == again


@given(seed=st.integers(0, 10**6))
def test_decodings_cut_short_leave_no_trace(seed):
    ls = LocalSearch.of(random_problem(seed))
    first = np.array([terms.sections[0] for terms in ls.terms])
    layout = ls.layout(np.arange(len(first)), first)
    last, best = ls.anneal(layout, layout, 200, 1.0, margin=0.0)
    assert best.cost == pytest.approx(ls.decode(best).cost)
    assert (last.calls["depart"] == ls.decode(last).calls["depart"]).all()
