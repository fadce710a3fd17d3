"""OR-Tools is imported only in child processes, since it can clash with highspy."""

from dataclasses import replace
from importlib.util import find_spec

import pytest

from benchmarks.cases import generated_cases, matching
from benchmarks.runs import PEER, in_fresh_process, measure
from solver import NoPlanError
from solver.adjusting import first_come
from tests.solver.exhaustive import exhaustive_optimum
from tests.solver.problems import crane, driver, quay, ship
from tests.solver.tiny import tiny_problem, tiny_quayside

pytestmark = pytest.mark.skipif(not find_spec("ortools"), reason="needs the benchmark extra")


def tiny_problems(seeds):
    """Those that have a plan to start from, without their pins."""
    for seed in seeds:
        problem = (tiny_quayside if seed % 4 else tiny_problem)(seed)
        problem = replace(problem, call_pins=(), work_pins=())
        try:
            first_come(problem)
        except NoPlanError:
            continue
        yield problem


def peer_runs(problems):
    """Each plan has passed the checker."""
    return [measure(problem, PEER, 60, range(1), 1)[0] for problem in problems]


def hinted_objectives(problems):
    from ortools.sat.python import cp_model

    from benchmarks.peer.model import PeerModel
    from solver.exact.windows import DepartureWindows

    objectives = []
    for problem in problems:
        start, solver = first_come(problem), cp_model.CpSolver()
        windows = DepartureWindows(problem, priced=False).costing(problem.objective(start))
        model = PeerModel(problem, windows, start).model
        free = {i for i, x in enumerate(model.proto.variables) if len(set(x.domain)) > 1}
        assert free <= set(model.proto.solution_hint.vars)
        solver.parameters.fix_variables_to_their_hinted_value = True
        solver.parameters.num_workers = 1
        assert solver.solve(model) == cp_model.OPTIMAL
        objectives.append(solver.objective_value)
    return objectives


def test_its_optimum_is_that_of_an_exhaustive_search():
    problems = list(tiny_problems([2, *range(12, 46)]))
    runs = in_fresh_process(peer_runs, problems)
    optima = pytest.approx(list(map(exhaustive_optimum, problems)))
    assert [run.objective for run in runs] == optima
    assert [run.bound for run in runs] == optima
    assert {run.kept_start for run in runs} == {True, False}


def test_the_start_is_a_complete_and_feasible_hint():
    cases = matching(generated_cases(0, plain=False), ["A3", "C2"])
    problems = [*tiny_problems(range(60)), *(case.problem for case in cases)]
    starts = [problem.objective(first_come(problem)) for problem in problems]
    assert in_fresh_process(hinted_objectives, problems) == pytest.approx(starts)


def test_changeovers_cost_their_minutes_and_rounding_forfeits_the_bound():
    def problem(moves, set_up):
        return quay(
            [ship("A", (30, 0, moves))],
            cranes=(crane("QC", range(4)),),
            operators=(driver("early", off=range(1, 9)), driver("late", off=[0])),
            crane_speed=50,
            set_up=set_up,
            handover=5,
        )

    runs = in_fresh_process(peer_runs, [problem(25, 3), problem(25.1, 3), problem(25, 3.0001)])
    assert [(run.objective, run.bound) for run in runs] == [(2, 2), (3, 3), (3, None)]


def test_it_gives_up_on_a_model_that_is_too_large():
    [case] = matching(generated_cases(0, plain=False), ["calls_120"])
    [run] = in_fresh_process(peer_runs, [case.problem])
    assert (run.too_large, run.objective) == (True, None)
