import errno
import io
import json
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from baqcasp_desktop import __version__
from baqcasp_desktop.cli import console, main
from baqcasp_desktop.files.importing import read_tables
from baqcasp_desktop.files.project_file import save_project
from baqcasp_desktop.files.sample import sample_tables
from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey
from tests.files.lists import HEADER, text_file
from tests.files.test_template import exported
from tests.terminals import at, terminal, vessel

QUICK = ["--method", "fcfs", "--threads", "1"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exported(terminal(), tmp_path / "quay.xlsx")
    return lambda *words: (main(words), *capsys.readouterr())


@pytest.fixture
def plan(run):
    return json.loads(run("solve", "quay.xlsx", *QUICK, "--json", "-", "--risk", "5")[1])


def checked(run, plan):
    Path("plan.json").write_text(json.dumps(plan), encoding="utf-8")
    return run("check", "quay.xlsx", "--plan", "plan.json")


def test_a_solved_plan_passes_check(run, plan):
    assert [call["vessel"] for call in plan["calls"]] == ["Alpha", "Bravo", "Charlie"]
    assert all(c["explanation"] and c["depart_p50"] <= c["depart_p90"] for c in plan["calls"])
    assert checked(run, plan)[0] == 0


@pytest.mark.parametrize(
    ("spoil", "status", "named"),
    [
        (lambda plan: plan["calls"].pop(0), 1, "R1: Alpha"),
        (lambda plan: plan["calls"][0].update(section=10**15, depart=10**17), 1, "R2"),
        (lambda plan: plan["work"][0].update(crane="QC9"), 1, "R4: QC9"),
        (lambda plan: plan["work"][0].update(trucks=99), 1, "R6"),
        (lambda plan: plan["work"].clear(), 1, "R7"),
        (lambda plan: plan["crane_sections"].pop("QC1"), 1, "R4: QC1"),
        (lambda plan: plan.update(objective=1), 1, "objective"),
        (lambda plan: plan["calls"][1].update(berth="soon"), 2, "calls[1].berth"),
        (lambda plan: plan.pop("work"), 2, "plan.json"),
    ],
)
def test_check_names_what_is_wrong(run, plan, spoil, status, named):
    spoil(plan)
    code, out, err = checked(run, plan)
    assert (code, named in out + err) == (status, True)


def test_the_exported_workbook_imports_to_the_same_tables(run):
    assert run("solve", "quay.xlsx", *QUICK, "--xlsx", "out.xlsx", "--risk", "2")[0] == 0
    assert read_tables([Path("out.xlsx")]) == terminal()
    assert run("inspect", "out.xlsx")[2] == ""


def test_a_project_is_solved_with_its_pins(run):
    inputs = Inputs(terminal(), (BerthPin(CallKey("Charlie"), 200.0, at(9)),))
    save_project(Project((Scenario(inputs=inputs),)), Path("day.baqcasp"))
    call = json.loads(run("solve", "day.baqcasp", *QUICK, "--json", "-")[1])["calls"][2]
    assert (call["section"], call["berth"]) == (4, 9)


def test_exit_statuses(run):
    exported(terminal(vessels=[vessel("Giant", loa_m=400)]), Path("giant.xlsx"))
    for words, status, named in (
        (["solve", "giant.xlsx"], 1, "Giant"),
        (["solve", "missing.xlsx"], 2, "missing.xlsx"),
        (["solve", "quay.xlsx", "--xlsx", "quay.xlsx"], 2, "also an input"),
        (["solve", "quay.xlsx", "--seconds", "nan"], 2, "--seconds"),
        (["--version"], 0, __version__),
        (["template", "new.xlsx"], 0, "new.xlsx"),
    ):
        code, out, err = run(*words)
        assert (code, named in out + err) == (status, True)


def test_flags_answer_questions(run):
    text_file(
        Path("list.csv"), [[*HEADER[:2], "Urefu", "TEU"], ["Dau", "03/04/2027 0730", 99, 300]]
    )
    assert run("inspect", "list.csv")[0] == 2
    flags = ["--date-order", "mdy", "--teu-per-move", "2", "--column", "Urefu=LOA"]
    assert json.loads(run("inspect", "list.csv", *flags)[1]) == {
        "vessels": [{"vessel": "Dau", "eta": "2027-03-04T07:30", "loa_m": 99, "moves": 150}]
    }


def test_ctrl_c_keeps_the_best_plan(run, monkeypatch):
    pressed = []

    def press_once(progress):
        if progress.plan and not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    monkeypatch.setattr(console, "show_progress", press_once)
    exported(sample_tables(), Path("busy.xlsx"))
    code, out, err = run("solve", "busy.xlsx", "--method", "pso", "--threads", "1")
    assert (code, "Objective" in out, "Stopped" in err) == (0, True, True)


def test_output_survives_a_code_page_and_having_no_console(run, monkeypatch):
    exported(terminal(vessels=[vessel("海星")]), Path("east.xlsx"))
    for stream in (io.TextIOWrapper(io.BytesIO(), "cp850"), None):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", stream)
            assert main(["solve", "east.xlsx", *QUICK]) == 0


@pytest.mark.parametrize(
    ("fault", "status"), [(errno.EPIPE, 0), (errno.EINVAL, 0), (errno.ENOSPC, 2)]
)
def test_the_plan_is_written_whatever_befalls_the_output(run, monkeypatch, fault, status):
    class Failing(io.StringIO):
        def write(self, text):
            raise OSError(fault, "no one reads this")

    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", Failing())
        assert main(["solve", "quay.xlsx", *QUICK, "--json", "plan.json"]) == status
    assert run("check", "quay.xlsx", "--plan", "plan.json")[0] == 0


def test_a_pipe_that_no_one_reads_is_no_fault(run, pytestconfig):
    command = [sys.executable, "-m", "baqcasp_desktop", "inspect", Path("quay.xlsx").absolute()]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=pytestconfig.rootpath, **pipes) as ran:
        ran.stdout.close()
        assert (ran.stderr.read(), ran.wait()) == (b"", 0)


def test_commands_do_without_qt(run):
    code = "import sys; from baqcasp_desktop.cli import main; "
    code += "sys.exit(main(['inspect', 'quay.xlsx']) or 'PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


def test_the_manuals_python_example(capsys):
    page = (Path(__file__).parents[1] / "docs" / "command.md").read_text(encoding="utf-8")
    example = re.search(r"```python\n(.*?)```", page, re.S)[1]
    exec(example, {})
    assert capsys.readouterr().out.strip() == example.rsplit("# ", 1)[1].strip()


def test_inspect_prints_only_what_the_chosen_rows_say(tmp_path, capsys):
    (path := tmp_path / "list.csv").write_text(
        "Vessel,ETA,Terminal,Side To\nDau,2027-01-13 07:30,North,PORTSIDE\n"
        "Pwani,2027-01-14 19:00,South,"
    )
    assert main(["inspect", str(path)]) == 2
    assert "--only" in capsys.readouterr().err.splitlines()[0]
    assert main(["inspect", str(path), "--only", "Terminal=North"]) == 0
    assert json.loads(capsys.readouterr().out) == {
        "vessels": [{"vessel": "Dau", "eta": "2027-01-13T07:30", "side": "Port"}]
    }
