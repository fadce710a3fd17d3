"""The compiled decoder, tightening and calming. CI also runs these with index checks."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import NoPlanError, check
from solver.adjusting import first_come
from solver.search.calming import calm_quickly
from solver.search.construction import first_come_layout
from solver.search.local_search import LocalSearch
from tests.solver.problems import HORIZON, crane, driver, quay, random_problem, ship

seeds = st.integers(0, 10**6)


@settings(max_examples=200)
@given(seeds)
def test_any_layout_decodes_to_a_plan_that_passes_the_checker(seed):
    problem, rng = random_problem(seed), np.random.default_rng(seed)
    ls = LocalSearch.of(problem)
    sections = np.array([rng.choice(terms.sections) for terms in ls.terms])
    layout = ls.layout(rng.random(len(sections)), sections)
    layout.calls["slack"] = rng.normal(0, 3, len(sections))
    assert check(problem, ls.plan(ls.schedule(layout))) == []


def test_vessels_pushed_past_the_horizon_stay_within_the_decoders_memory():
    ls = LocalSearch.of(quay([ship(f"V{v}", (2000,) * 4) for v in range(5)]))
    memory = np.full(40, -7, np.int32)
    ls.scratch = ls.scratch._replace(queue=memory[:4])
    assert not ls.decode(ls.layout(np.arange(5), np.zeros(5))).valid
    assert (memory[4:] == -7).all()


@given(seeds, st.sampled_from([0.0, np.inf]), st.booleans())
def test_decoding_from_the_first_change_costs_what_a_whole_decoding_does(seed, margin, gangs):
    """But for pilots, who may be given out in another order. `margin` cuts decodings short."""
    ls = LocalSearch.of(replace(random_problem(seed), pilots=None))
    first = np.array([terms.sections[0] for terms in ls.terms])
    layout = ls.layout(np.arange(len(first)), first)
    if gangs:
        ls.data, layout.gangs = ls.data._replace(gang_cost=2.0), np.full_like(ls.solution.gangs, 3)
    last, best = ls.anneal(layout, layout, 200, 1.0, margin=margin)
    assert best.cost == pytest.approx(ls.decode(best).cost)
    assert (last.calls["depart"] == ls.decode(last).calls["depart"]).all()


@given(seeds)
def test_the_rail_is_exact(seed):
    """One move in each of some bays: all are done in one period just if the cranes can stand so."""
    rng = np.random.default_rng(seed)
    reaches = [range(rng.integers(c + 1), 6 - rng.integers(3 - c)) for c in range(3)]
    down = rng.random(3) < 0.3
    loaded = set(rng.choice(6, rng.integers(1, 4), replace=False).tolist())
    problem = quay(
        [ship("A", tuple(int(s in loaded) for s in range(6)))],
        6,
        cranes=tuple(crane(f"QC{c}", reaches[c], [0] * int(down[c])) for c in range(3)),
        operators=tuple(driver(f"OP{o}") for o in range(3)),
    )
    possible = any(
        all(s in reach for s, reach in zip(places, reaches, strict=True))
        and loaded <= {s for s, out in zip(places, down, strict=True) if not out}
        for places in combinations(range(6), 3)
    )
    try:
        assert (first_come(problem).end == 1) == possible
    except NoPlanError:
        assert not possible


@settings(max_examples=150)
@given(st.integers(0, 10**6))
def test_the_search_counts_what_the_objective_does(seed):
    problem = random_problem(seed)
    ls = LocalSearch.of(problem)
    layout = first_come_layout(ls)
    schedule = ls.schedule(layout)

    def periods():
        assert check(problem, ls.plan(schedule)) == []
        return pytest.approx(problem.objective(ls.plan(schedule)) / problem.period_hours)

    assert layout.plain_cost == periods()
    tightened = ls.tighten(schedule, 3000, 500, 0.3)
    assert tightened == periods()
    ls.cost(schedule)
    ls.calm(schedule, 0, HORIZON, 40, 0.3)
    assert tightened + 1e-6 >= ls.cost(schedule) == periods()


@given(seeds)
def test_calming_window_by_window_keeps_the_tables_of_a_whole_count(seed):
    ls = LocalSearch.of(random_problem(seed))
    schedule = ls.schedule(first_come_layout(ls))
    calm_quickly(ls, schedule)
    counted = ls.copy_schedule(schedule)
    ls.cost(counted)
    end = len(counted.cells)
    for table in ("working", "on_vessel", "driving", "spare"):
        assert (getattr(schedule, table)[:end] == getattr(counted, table)).all()
    assert schedule.bays["short"] == pytest.approx(counted.bays["short"], abs=1e-6)


@given(seeds)
def test_first_come_resumes_to_the_places_that_whole_decodings_give(seed):
    ls = LocalSearch.of(replace(random_problem(seed), pilots=None))
    resumed, decode = first_come_layout(ls), ls.decode
    ls.decode = lambda *given, start=0, **named: decode(*given, **named)
    assert (first_come_layout(ls).calls["section"] == resumed.calls["section"]).all()
