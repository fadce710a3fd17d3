from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.export.workbook import write_workbook
from baqcasp_desktop.files.importing import read_tables
from baqcasp_desktop.terminal.analysis.risk import assess
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.tables.rows import Row
from tests.terminal.analysis.bottlenecks import planned, random_terminal
from tests.terminals import at, operator, terminal, vessel

SHEETS = ["Summary", "Berth plan", "Berth grid", "Crane plan", "Duty sheets", "Trucks by hour"]


def exported(tables, folder):
    schedule = planned(tables)
    write_workbook(schedule, path := folder / "plan.xlsx", assess(schedule, Options(risk_runs=20)))
    return path


def values(sheet):
    return [value for row in sheet.values for value in row if value is not None]


def test_the_sheets_are_typed_frozen_and_set_up_for_printing(tmp_path):
    book = load_workbook(exported(terminal(), tmp_path))
    assert book.sheetnames[:9] == [*SHEETS, "Explanations", "Risk", "Terminal"]
    for sheet in book.worksheets[:8]:
        assert sheet.freeze_panes and sheet.sheet_properties.pageSetUpPr.fitToPage
        assert "&P" in sheet.oddFooter.right.text
    header, alpha = list(book["Berth plan"].values)[2:4]
    row = dict(zip(header, alpha, strict=True))
    assert (row["Vessel"], row["Berths"], row["Departs"], row["Moves"]) == (
        "Alpha",
        at(0),
        at(2),
        180,
    )
    assert all(isinstance(r[1], datetime) for r in list(book["Duty sheets"].values)[3:])
    assert any("Waits" in str(value) for value in values(book["Explanations"]))
    assert any("From 20 replays" in str(value) for value in values(book["Risk"]))


def test_the_grid_has_a_coloured_box_for_each_vessel(tmp_path):
    sheet = load_workbook(exported(terminal(), tmp_path))["Berth grid"]
    boxes = {sheet.cell(m.min_row, m.min_col): m.size for m in sheet.merged_cells if m.min_col > 1}
    sizes = {cell.value.split("\n")[0]: size for cell, size in boxes.items()}
    assert sorted(sizes) == ["Alpha", "Bravo", "Charlie"]
    assert sizes["Alpha"] == {"columns": 3, "rows": 2}
    assert len({cell.fill.fgColor.rgb for cell in boxes}) == 3


@settings(max_examples=8)
@given(st.integers(0, 10_000))
def test_export_then_import_is_the_identity(tmp_path, seed):
    tables = random_terminal(seed)
    assert read_tables([exported(tables, tmp_path)]) == tables


def test_peoples_text_stays_text(tmp_path):
    names = ["=1+1", "+SUM(A1)", "@cmd", "-<b>x</b>", "#N/A", "Bell\x07\ufffe"]
    tables = terminal(
        {"name": "=A1 & &P"},
        vessels=[vessel(name, moves=30) for name in names],
        cranes=[Row(crane="=QC1")],
        operators=[operator("=OP1")],
        berths=[Row(berth="=B1", from_m=0.0, to_m=300.0)],
    )
    book = load_workbook(exported(tables, tmp_path))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type in ("f", "e")]
    assert set(names[:5]) <= set(values(book["Berth plan"]))


def test_a_target_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "plan.xlsx").mkdir()
    with pytest.raises(FileError, match=r"plan\.xlsx"):
        exported(terminal(), tmp_path)
