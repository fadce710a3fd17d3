import json

import pytest
from openpyxl import load_workbook

from baqcasp_desktop.cli import main
from tests.files.export.plans import two_lines
from tests.files.test_template import exported


@pytest.fixture
def solve(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exported(two_lines(), tmp_path / "quay.xlsx")
    first = ("solve", "quay.xlsx", "--method", "fcfs")
    return lambda words: (main([*first, *words.split()]), capsys.readouterr().err)


@pytest.mark.parametrize(
    ("flags", "first", "last"),
    [
        ("", "Summary", "Vessels"),
        ("--for lines --line red", "Berth plan", "Berth grid"),
        ("--for quay --at 2027-01-11T08:00", "Vessels in port", "Drivers"),
        ("--for manager", "Summary", "Causes"),
    ],
)
def test_each_audience_gets_its_workbook(solve, flags, first, last):
    assert solve(f"--xlsx out.xlsx {flags}")[0] == 0
    names = load_workbook("out.xlsx").sheetnames
    assert names[0] == first and last in names and ("Vessels" in names) == (not flags)


@pytest.mark.parametrize(
    ("flags", "remedy"),
    [
        ("--for lines", "Add --xlsx, --pdf or --json"),
        ("--xlsx out.xlsx --line Red", "Add --for lines"),
        ("--xlsx out.xlsx --for lines --line Green", "one of: Blue, Red"),
        ("--xlsx out.xlsx --for lines --at 2027-01-11T08:00", "Add --for quay"),
        ("--xlsx out.xlsx --for quay --at 2027-03-01T08:00", "Try --at 2027-01-11T00:00"),
    ],
)
def test_flags_that_cannot_be_met_name_their_remedy(solve, tmp_path, flags, remedy):
    status, said = solve(flags)
    assert status == 2 and remedy in said and not (tmp_path / "out.xlsx").exists()


def test_a_lines_json_names_no_driver_and_no_other_lines_ship(solve, tmp_path):
    assert solve("--json out.json --for lines --line red")[0] == 0
    text, tables = (tmp_path / "out.json").read_text(), two_lines()
    assert [call["vessel"] for call in json.loads(text)["calls"]] == ["Bravo"]
    assert not any(row["operator"] in text for row in tables.operators)
