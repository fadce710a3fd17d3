import json
from importlib.util import find_spec

import pytest

from baqcasp_desktop.terminal.grid.rounding import on_grid
from benchmarks.__main__ import main
from benchmarks.generator import PAPER_CASES, large_case, paper_case
from benchmarks.runs import PEER, in_fresh_process, measure
from solver.exact.proof import Proof
from solver.obstacles import find_obstacles
from tests.solver.problems import plain_problem


@pytest.mark.parametrize("name", PAPER_CASES)
def test_a_generated_case_has_the_shape_of_table_2(name):
    problem = on_grid(paper_case(name))[1]
    number = int(name[1])
    counts = (2, 3, 4) if name[0] in "AC" else (8, 10, 12)
    least, most = (0, 500) if number % 2 else (500, 2000)
    assert len(problem.vessels) == counts[(number - 1) // 2]
    assert all(least <= sum(vessel.bays) <= most for vessel in problem.vessels)
    assert not find_obstacles(problem)


def test_the_seed_decides_the_case():
    assert large_case(25, seed=1) == large_case(25, seed=1) != large_case(25, seed=2)
    assert not find_obstacles(on_grid(large_case(120))[1])


def test_stored_runs_are_printed_and_not_made_again(tmp_path, capsys):
    store = tmp_path / "runs.json"
    command = ["quality", "paper", "bounds", "--cases", "A1", "--methods", "pso", "--seeds", "1"]
    command += ["--seconds", "0.1", "--threads", "1", "--store", str(store)]
    main(command)
    stored = json.loads(store.read_text(encoding="utf-8"))
    [[run]] = stored.values()
    assert f"| A1 | 0.1 | {run['objective']:g} | {run['objective']:g} |" in capsys.readouterr().out
    run["objective"] = 777.0
    store.write_text(json.dumps(stored), encoding="utf-8")
    main(command)
    assert "| A1 | 0.1 | 777 | 777 |" in capsys.readouterr().out


def test_a_pattern_that_fits_nothing_is_an_error(capsys):
    with pytest.raises(SystemExit):
        main(["bounds", "--cases", "Z9"])
    assert "no case fits Z9" in capsys.readouterr().err


@pytest.mark.skipif(not find_spec("ortools"), reason="needs the benchmark extra")
def test_the_peer_and_the_milp_agree():
    problem = plain_problem(1)
    [run] = in_fresh_process(measure, problem, PEER, 60, range(1), 1)
    assert run.proven
    assert run.objective == pytest.approx(Proof(problem, None, bool).run().bound)
