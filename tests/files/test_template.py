from datetime import datetime, time, timedelta

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.example import EXAMPLE
from baqcasp_desktop.files.export.input_sheets import template_workbook
from baqcasp_desktop.files.importing import read_files, read_tables
from baqcasp_desktop.files.sample import sample_tables
from baqcasp_desktop.files.template import write_template
from baqcasp_desktop.terminal.cells.kinds import Kind
from baqcasp_desktop.terminal.plans.optimising import optimise
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.tables.columns import LISTS, TABLES
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Row, Tables
from baqcasp_desktop.terminal.tables.validation import find_faults
from tests.files.lists import told
from tests.terminals import at

AWKWARD = [
    "=SUM(A1)",
    "+1",
    "-",
    "@x",
    "<b>&amp;",
    "007",
    "Total",
    "TBA",
    "_x0041_",
    "Note 1",
    "N/A",
]
NAMES = st.sampled_from([*AWKWARD, "Name", "Sailed", "#N/A"]) | st.text(
    st.characters(categories=("L", "N", "P", "S")), min_size=1, max_size=12
)
MOMENTS = st.integers(0, 20_000).map(lambda minutes: at(0) + timedelta(minutes=minutes))


def cell(column):
    whole = st.integers(int(column.least), int(column.most))
    kinds = {
        Kind.TEXT: NAMES,
        Kind.WHOLE: st.sampled_from(column.choices) if column.choices else whole,
        Kind.NUMBER: st.floats(column.least, column.most).map(lambda value: round(value, 4)),
        Kind.MOMENT: MOMENTS,
        Kind.CLOCK_OR_MOMENT: MOMENTS | st.builds(time, st.integers(0, 23), st.integers(0, 59)),
        Kind.BAYS: st.lists(whole, min_size=1, max_size=4).map(tuple),
    }
    return kinds[column.kind] if column.required else st.none() | kinds[column.kind]


def rows(table):
    return st.builds(Row, **{column.key: cell(column) for column in table.columns})


def exported(tables, path):
    path.write_bytes(template_workbook(tables))
    return path


def first_cell(row):
    return next(iter(row.values()))


@given(st.builds(Tables, rows(TABLES["settings"]), **{
    table.key: st.lists(rows(table), max_size=3, unique_by=first_cell).map(tuple) for table in LISTS
}))  # fmt: skip
@settings(max_examples=20, phases=[Phase.generate])  # Shrinking workbooks takes minutes.
def test_export_then_import_is_the_identity(tmp_path, tables):
    assert read_files([exported(tables, tmp_path / "out.xlsx")]).over(Tables()) == tables


def test_the_template_is_explained_validated_and_can_be_planned(tmp_path):
    write_template(path := tmp_path / "template.xlsx")
    reading = read_files([path])
    assert (reading.over(Tables()), reading.notes) == (EXAMPLE, [])
    visits = optimise(Inputs(EXAMPLE), Options("pso", None, iterations=5, threads=1))[0].visits
    assert [visit.etb for visit in visits] == [row["eta"] for row in EXAMPLE.vessels]
    assert all(visit.etd.date() == visit.etb.date() for visit in visits)
    plain = load_workbook(path)
    assert {"Quays", "Services", "Bollards", "Tide heights"}.isdisjoint(plain.sheetnames)
    assert "Quay" not in [header.value for header in plain["Vessels"][1]]
    assert reading.over(Tables()).setting("crane_speed") == 45
    write_template(path, full=True)
    assert (read_files([path]).over(Tables()), read_files([path]).notes) == (EXAMPLE, [])
    workbook = load_workbook(path)
    for table in LISTS:
        assert all(header.comment.text for header in workbook[table.sheet][1])
        assert workbook[table.sheet].data_validations.count


def test_example_rows_left_in_a_filled_template_are_not_planned(tmp_path):
    write_template(path := tmp_path / "template.xlsx")
    workbook = load_workbook(path)
    workbook["Vessels"].append(["Dau", None, datetime(2027, 3, 1, 8), 120, 200])
    workbook.save(path)
    tables = read_tables([path])
    assert [row["vessel"] for row in tables.vessels] == ["Dau"]
    assert tables.operators == tables.berths == tables.downtime == tables.tides == ()
    assert "example row" in told(read_files([path]))


def test_a_template_replaces_only_a_template_that_nobody_has_touched(tmp_path):
    for full in (False, True, False):
        write_template(path := tmp_path / "template.xlsx", full)
    workbook = load_workbook(path)
    workbook["Terminal"]["B2"] = "Our terminal"
    workbook.save(path)
    for content in (path.read_bytes(), b"Vessel,ETA"):
        path.write_bytes(content)
        with pytest.raises(FileError, match="another name"):
            write_template(path)
        assert path.read_bytes() == content


def test_the_sample_is_sound_and_rewards_optimising():
    tables = sample_tables()
    assert find_faults(tables) == []
    assert "invented" in tables.setting("name")
    first_come, _ = optimise(Inputs(tables), Options("fcfs", threads=1))
    best, _ = optimise(Inputs(tables), Options("pso", None, iterations=2, threads=1))
    assert best.objective < 0.9 * first_come.objective
