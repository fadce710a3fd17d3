"""Plan quality with fixed seeds and iterations, so that a weaker search is noticed.

Each limit lies a few per cent above the worst of three seeds.
"""

from dataclasses import replace

import pytest

from baqcasp_desktop.terminal.grid.rounding import on_grid
from benchmarks.generator import large_case, paper_case, without_rules
from solver import solve

CASES = {
    "twelve vessels, the paper's rules": (lambda: without_rules(paper_case("B5")), 68),
    "eight heavy vessels": (lambda: paper_case("B2"), 890),
    "a week of 55 calls": (lambda: large_case(55), 830),
}


def searched(problem, **options):
    return solve(problem, **{"method": "pso", "iterations": 40, "threads": 1, **options})


@pytest.mark.parametrize("case", CASES)
def test_the_objective(case):
    tables, limit = CASES[case]
    assert searched(on_grid(tables())[1]).objective <= limit


def test_the_gangs_of_a_week_with_promises():
    problem = on_grid(large_case(14))[1]
    promises = zip(problem.vessels, solve(problem, method="fcfs").plan.calls, strict=True)
    vessels = tuple(replace(v, due=call.depart + 6, berth_by=None) for v, call in promises)
    problem = replace(problem, vessels=vessels)
    plan = searched(problem, aim="gangs").plan
    assert problem.late_hours(plan) == 0
    assert problem.gang_shifts(plan) <= 56


def test_a_long_line_up_repeats_exactly_on_several_threads():
    problem = on_grid(large_case(25))[1]
    one, other = (searched(problem, iterations=6, threads=3) for _ in range(2))
    assert one.plan == other.plan
    assert [stage.name for stage in one.stages][:3] == ["first plans", "swarm", "quay annealing"]
