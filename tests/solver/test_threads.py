"""How threads share the work on a long line-up."""

import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import solve
from solver.search.local_search import LocalSearch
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


def test_a_long_line_up_repeats_exactly_on_several_threads():
    problem = replace(long_line_up(), idle_weight=1.0, handover=5)
    one, other = (solve(problem, method="pso", iterations=6, threads=3) for _ in range(2))
    assert one.plan == other.plan
    assert one.objective < solve(problem, method="fcfs").objective


@given(seed=st.integers(0, 10**6))
def test_decodings_cut_short_leave_no_trace(seed):
    ls = LocalSearch.of(random_problem(seed))
    first = np.array([terms.sections[0] for terms in ls.terms])
    layout = ls.layout(np.arange(len(first)), first)
    last, best = ls.anneal(layout, layout, 200, 1.0, margin=0.0)
    assert best.cost == pytest.approx(ls.decode(best).cost)
    assert (last.calls["depart"] == ls.decode(last).calls["depart"]).all()
