import json
import subprocess
import sys
from contextlib import suppress
from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.cli import main
from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.importing import Answers, read_files
from baqcasp_desktop.files.importing.records import log_rows
from tests.files.lists import read, text_file, told, workbook
from tests.files.records.invented import RATES, START, log_file, moves

TRUE = pytest.approx(RATES, rel=0.03)


def rates(reading):
    reading.raise_problems()
    return {rate.operator: rate.moves_per_hour for rate in reading.move_log.rates}


@pytest.mark.parametrize(
    ("headers", "form", "delimiter", "encoding"),
    [
        ("Time Completed|Crane CHE Name|Crane CHE Login Name", "%y-%b-%d %H%M", ",", "utf-8"),
        ("Horodatage|Portique|Conducteur", "%d/%m/%Y %H:%M:%S", ";", "cp1252"),
        ("MOVE_END_DTTM|QC_NO|QC_DRIVER_ID", "%Y%m%d%H%M%S", "|", "utf-8"),
        ("Fecha y hora|Grúa|Gruista", "%m/%d/%Y %I:%M:%S %p", "\t", "utf-16"),
        ("ts|eq|userId", "%Y-%m-%dT%H:%M:%S.000+01:00", ",", "utf-8-sig"),
    ],
)
def test_rates_come_near_the_true_ones(tmp_path, headers, form, delimiter, encoding):
    rows = [[moment.strftime(form), crane, name] for moment, crane, name, _ in moves()]
    lines = [["Crane moves"], [], headers.split("|"), *rows, ["Total", len(rows)]]
    assert rates(read(text_file(tmp_path / "log.csv", lines, delimiter, encoding))) == TRUE


def test_a_workbook_with_the_date_and_the_time_apart(tmp_path):
    rows = [[moment.date(), moment.time(), *rest] for moment, *rest in moves()]
    headers = ["Date", "Time", "STS", "Driver", "Unit"]
    path = workbook(tmp_path / "log.xlsx", One=[headers, *rows[:900]], Two=[headers, *rows[900:]])
    assert rates(read(path)) == TRUE


def test_a_twin_lift_counts_as_two_however_it_is_written(tmp_path):
    rows = moves(twins=0.3)
    counts = {}
    for moment, crane, name, _ in rows:
        counts[moment, crane, name] = counts.get((moment, crane, name), 0) + 1
    flagged = [[*row[:3], "Y" if counts[tuple(row[:3])] == 2 else "N"] for row in rows]
    headers = ["Time", "Crane", "Operator", "Twin"]
    for path in (
        log_file(tmp_path / "two rows.csv", rows),
        log_file(tmp_path / "repeated.csv", rows + rows[::7]),
        text_file(tmp_path / "both.csv", [headers, *flagged]),
        text_file(tmp_path / "one row.csv", [headers, *dict.fromkeys(map(tuple, flagged))]),
    ):
        reading = read(path)
        assert (rates(reading), reading.move_log.moves) == (TRUE, len(rows))


def test_only_quay_cranes_moves_count(tmp_path):
    own = [[*row[:3], "Load"] for row in moves()]
    later = timedelta(seconds=40)
    others = [[moment + later, crane, name, "Yard Move"] for moment, crane, name, _ in own[:300]]
    others += [[moment, "RTG 04", "Yard driver", "Discharge"] for moment, *_ in own[:300]]
    others += [[moment, "", "", "Load"] for moment, *_ in own[:50]]
    path = text_file(tmp_path / "log.csv", [["Time", "CHE", "User", "Move kind"], *own, *others])
    reading = read(path)
    assert rates(reading) == TRUE
    assert "not a quay crane's are left out: 650" in told(reading)


def test_a_history_with_fetch_and_put_machines_gives_rates_by_crane(tmp_path):
    rows = []
    for moment, crane, _, box in moves():
        stacked = moment + timedelta(seconds=int(box[-3:]) * 37 % 600)
        if crane == "QC1":
            rows.append(["Discharge", stacked, moment, crane, "TT1", "R04", box])
        else:
            rows.append(["Load", moment, moment - timedelta(minutes=9), "R04", "TT1", crane, box])
        rows.append(["Yard Move", stacked, moment, "R05", "", "R05", ""])
    headers = (
        "Move Kind,Time Completed,Time of Fetch,Fetch CHE Name,Carry CHE Name,Put CHE Name,Unit"
    )
    log = read(text_file(tmp_path / "history.csv", [headers.split(","), *rows])).move_log
    assert [r.moves_per_hour for r in log.cranes] == pytest.approx([*RATES.values()], rel=0.03)


def test_a_thin_record_is_pulled_towards_the_crews_mean(tmp_path):
    quick = [[START + timedelta(minutes=n), "QC9", "New", ""] for n in range(6)]
    log = read(log_file(tmp_path / "log.csv", moves() + quick)).move_log
    new, old, *_ = log.rates
    assert (new.operator, new.net, new.moves, new.spread) == ("New", 60, 6, None)
    assert log.crew_mean < new.moves_per_hour < 35
    assert old.moves_per_hour == old.net
    assert 0.5 < old.spread < 3
    assert 0 < log.shift_spread < 0.06


def test_a_roster_with_cranes_is_no_log(tmp_path):
    rows = [[START, START + timedelta(hours=8), f"QC{n}", f"OP{n}", 25] for n in range(5)]
    headers = ["Start", "End", "Crane", "Operator", "Moves per hour"]
    reading = read(text_file(tmp_path / "roster.csv", [headers, *rows]))
    assert (reading.move_log, len(reading.tables["operators"])) == (None, 5)


def test_unknown_headers_are_mapped_like_any_others(tmp_path, capsys):
    path = text_file(tmp_path / "log.csv", [["a", "b", "c", "d"], *moves()])
    assert main(["learn", str(path)]) == 2
    assert '--column "HEADER=Operator"' in capsys.readouterr().err
    assert main(["learn", str(path), "--column", "c=Operator"]) == 0
    printed = json.loads(capsys.readouterr().out)["operators"]
    assert {each["operator"]: each["moves_per_hour"] for each in printed} == TRUE
    assert [each["moves"] for each in printed] == [1200] * 3
    clicked = {"table@a|b|c|d": "move_log", "column@a|b|c|d|c": "operator"}
    assert rates(read_files([path], Answers(clicked))) == TRUE


def test_a_log_above_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(log_rows, "MAX_MOVES", 900)
    path = log_file(tmp_path / "log.csv")
    assert read(path).move_log.moves == 900
    with pytest.raises(FileError, match=r"log\.csv: .*more than 900 moves.*shorter period"):
        read(path, path)


def test_pandas_is_not_imported_until_a_log_is_read():
    code = (
        "import sys, baqcasp_desktop.cli.commands, baqcasp_desktop.ui.shell.workspace, "
        "baqcasp_desktop.ui.importing; sys.exit('pandas' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


CELLS = st.one_of(
    st.text(max_size=12),
    st.floats().map(str),
    st.integers(0, 10**15),
    st.datetimes(datetime(1800, 1, 1), datetime(2300, 1, 1)),
    st.sampled_from(["", "24:00", "31/02/2027 07:30", "QC1", "OP1", "2", '"', "0000-00-00 0:00"]),
)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.lists(CELLS, max_size=6), max_size=8), st.integers(0, 12), st.integers(1, 900))
def test_no_log_crashes_the_reader(tmp_path_factory, odd, sound, cut):
    headers = ["Time", "Crane", "Operator", "Container", "Twin", "Date"]
    rows = [headers, *moves(lifts=4)[:sound], *odd]
    path = text_file(tmp_path_factory.getbasetemp() / "odd.csv", rows)
    for data in (path.read_bytes(), path.read_bytes()[:cut]):
        path.write_bytes(data)
        with suppress(FileError):
            reading = read_files([path], Answers(as_move_log=True))
            assert reading.problems or all(0.1 <= rate <= 1000 for rate in rates(reading).values())
