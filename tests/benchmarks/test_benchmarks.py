import json

import pytest

from baqcasp_desktop.terminal.grid.rounding import on_grid
from benchmarks import barcelona
from benchmarks.__main__ import main
from benchmarks.bench import Bench
from benchmarks.cases import generated_cases, matching
from benchmarks.generator import PAPER_CASES, large_case, paper_case
from benchmarks.parts import summary
from benchmarks.runs import PEER, Run
from solver.obstacles import find_obstacles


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


def test_the_summary_says_where_the_peer_kept_its_start_or_gave_up(monkeypatch, capsys):
    swarm = Run(seconds=1, objective=100, bound=80)
    peers = {
        "B1": Run(seconds=1, objective=110),
        "B2": Run(seconds=1, objective=130, kept_start=True),
        "B3": Run(seconds=1, too_large=True),
    }
    cases = matching(generated_cases(0, plain=False), list(peers))
    bench = Bench(
        cases=cases, methods=["pso", PEER], seeds=1, other_seeds=1, threads=1, case_seed=0
    )
    monkeypatch.setattr(
        bench, "runs", lambda c, method: [peers[c.name] if method == PEER else swarm]
    )
    summary(bench)
    row = "| B and D | 3 | 10 | 100 | 20.0% (2 of 3) | 80.0% | 20 | 1 of 2 | 1 of 3 |"
    assert row in capsys.readouterr().out


def test_without_or_tools_the_peer_is_left_out_with_a_notice(monkeypatch, capsys):
    monkeypatch.setattr("benchmarks.__main__.find_spec", lambda name: None)
    monkeypatch.setattr(Bench, "runs", lambda *_: [Run(seconds=1, objective=5, bound=4)])
    main(["--cases", "A1"])
    out = capsys.readouterr().out
    assert "cp-sat is left out" in out
    assert "| pso (h) | fcfs above pso | paper-pso above pso | Bound |\n" in out
    with pytest.raises(SystemExit):
        main(["--cases", "A1", "--methods", PEER])


def test_the_published_barcelona_files_are_read_with_their_best_known_value(tmp_path, capsys):
    """Invented, in their form. The short ship goes first: 1 + 6 hours in port."""
    ships = {"arrival_time": [2, 2], "handling_time": [5, 1], "ship_len": [2, 2]}
    solution = {"primal_bound": 11.0, "ships": [{"data_arrival_time": 2}] * 2}
    for folder, content in [
        (barcelona.INSTANCES, {"n_berths": 3, "berth_len": [1] * 3, **ships}),
        (barcelona.SOLUTIONS, solution),
    ]:
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / "week.json").write_text(json.dumps(content), encoding="utf-8")
    main(["quality", "--folder", str(tmp_path), "--methods", "pso", "--seconds", "1"])
    assert "| week | 1 | 7 | 7 |" in capsys.readouterr().out


def test_the_stages_their_worth_and_the_aims_are_printed(capsys):
    main(["stages", "worth", "gangs", "--cases", "B1", "--seconds", "0.2", "--threads", "1"])
    out = capsys.readouterr().out
    assert all(words in out for words in ("| B1 | calming |", "| No swarm |", "| B1 | gangs |"))
