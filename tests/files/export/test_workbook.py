from datetime import datetime
from zipfile import ZipFile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook
from python_calamine import CalamineWorkbook

from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.export.edition import Audience, Edition
from baqcasp_desktop.files.export.progress import Cancelled, ExportProgress
from baqcasp_desktop.files.export.workbook import write_workbook
from baqcasp_desktop.files.importing import read_tables
from baqcasp_desktop.terminal.analysis.risk import assess
from baqcasp_desktop.terminal.cells.kinds import OFF
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.tables.rows import Row
from tests.files.export.plans import SECRETS, one_changeover, two_lines, two_quays
from tests.terminal.analysis.bottlenecks import planned, random_terminal
from tests.terminals import at, line_up, operator, terminal, vessel

SHEETS = [
    "Summary",
    "Berth plan",
    "Berth grid",
    "Labour order",
    "Crane plan",
    "Duty sheets",
    "Trucks by hour",
]


def exported(tables, folder):
    schedule = planned(tables)
    write_workbook(schedule, path := folder / "plan.xlsx", assess(schedule, Options(risk_runs=20)))
    return path


def values(sheet):
    return [value for row in sheet.values for value in row if value is not None]


def test_the_sheets_are_typed_frozen_and_set_up_for_printing(tmp_path):
    book = load_workbook(exported(terminal(), tmp_path))
    assert book.sheetnames[:10] == [*SHEETS, "Explanations", "Risk", "Terminal"]
    for sheet in book.worksheets[:9]:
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
    assert all(
        row["Why"].value for row in table(book["Explanations"]).values() if row["In port (h)"].value
    )
    assert any("20 replays" in str(value) for value in values(book["Risk"]))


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
    names = ["=1+1", "+SUM(A1)", "@cmd", "-<b>x</b>", "<r><t>&</r>", "#N/A", "Bell\x07\ufffe"]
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
    assert set(names[:6]) <= set(values(book["Berth plan"]))


def test_a_target_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "plan.xlsx").mkdir()
    with pytest.raises(FileError, match=r"plan\.xlsx"):
        exported(terminal(), tmp_path)


def table(sheet):
    header, *rows = sheet.iter_rows(min_row=3)
    return {row[0].value: {h.value: c for h, c in zip(header, row, strict=True)} for row in rows}


def test_estimates_stay_numbers_are_marked_and_are_not_read_back(tmp_path):
    book = load_workbook(path := exported(line_up(), tmp_path))
    calls = table(book["Berth plan"])
    marked = {
        (name, header, cell.value)
        for name, row in calls.items()
        for header, cell in row.items()
        if "≈" in cell.number_format and header not in ("To (m)", "Bow (m)", "Stern (m)")
    }
    guess = planned(line_up()).grid.rows[0]["loa_m"]
    assert marked == {("Alpha", "LOA (m)", guess), ("Charlie", "Moves", 600)}
    assert ["≈" in calls[name]["To (m)"].number_format for name in ("Alpha", "Ferry")] == [
        True,
        False,
    ]
    assert table(book["Estimates"])["Alpha"]["LOA (m)"].value == guess
    for name in SHEETS[1:]:
        assert "A standard crew is assumed" in book[name]["A2"].value
    assert read_tables([path]).vessels == line_up().vessels


def test_a_stay_without_cranes_and_the_details_are_exported(tmp_path):
    book = load_workbook(exported(line_up(), tmp_path))
    ferry = table(book["Berth plan"])["Ferry"]
    assert [ferry[key].value for key in ("Moves", "Stay (h)", "Cranes")] == [None, 5, "none"]
    assert any("5 h stay, no cranes" in str(value) for value in values(book["Berth grid"]))
    (alpha,) = table(book["Call details"]).values()
    assert (alpha["Line"].value, alpha["Line"].data_type) == ("=Blue <b>", "s")
    assert alpha["Cut-off"].value == at(-6)
    published = table(book["As published"])["Alpha"]
    assert [published[key].value for key in ("Published ETD", "Berths later by (h)")] == [
        at(12),
        -2,
    ]


def test_a_plan_of_given_values_says_nothing_of_estimates(tmp_path):
    book = load_workbook(exported(terminal(), tmp_path))
    assert not {"Call details", "As published", "Estimates"} & set(book.sheetnames)
    assert not any("≈" in str(value) for sheet in book.worksheets[:9] for value in values(sheet))


def test_the_lines_workbook_holds_nothing_that_is_not_theirs(tmp_path):
    write_workbook(
        planned(two_lines()), path := tmp_path / "a.xlsx", None, Edition(Audience.LINES, "BLUE")
    )
    with ZipFile(path) as archive:
        everything = b"".join(map(archive.read, archive.namelist())).decode()
    assert not [word for word in (*SECRETS, "Bravo", "Delta", "RX9") if word in everything]
    book = load_workbook(path)
    assert book.sheetnames == ["Berth plan", "Berth grid"]
    assert list(table(book["Berth plan"])) == ["Alpha", "Charlie"]


def test_the_quay_and_the_manager_get_their_own_sheets(tmp_path):
    schedule, path = one_changeover(), tmp_path / "a.xlsx"
    write_workbook(schedule, path, edition=Edition(Audience.QUAY))
    assert list(table(load_workbook(path)["Crane orders"])) == [at(-6), at(2)]
    write_workbook(schedule, path, edition=Edition(Audience.MANAGER))
    book = load_workbook(path)
    assert book.sheetnames == ["Summary", "Berth plan", "Causes", "Explanations", "Risk"]
    assert {"Longest wait", "Berth productivity"} <= set(values(book["Summary"]))


def test_each_quay_has_its_own_columns_and_the_workbook_imports_again(tmp_path):
    sheet = load_workbook(path := exported(two_quays(), tmp_path))["Berth grid"]
    quays, _, marks = list(sheet.values)[2:5]
    assert [name for name in quays if name] == ["Quay", "North", "South"]
    assert marks[1:] == (0, 50, 100, 150, None, 0, 50, 100)
    assert read_tables([path]) == two_quays()


def test_another_reader_finds_the_same_cells(tmp_path):
    path = exported(terminal(vessels=[vessel("A & <B>"), vessel("船 {0}", 1)]), tmp_path)
    ours = load_workbook(path, read_only=True)["Crane plan"]
    rows = CalamineWorkbook.from_path(path).get_sheet_by_name("Crane plan").to_python()
    assert [row[:5] for row in rows[3:-2]] == [list(row[:5]) for row in list(ours.values)[3:-2]]
    assert {row[3] for row in rows[3:-2]} == {"A & <B>", "船 {0}"}


def test_a_cancelled_export_leaves_the_old_file(tmp_path):
    (path := tmp_path / "a.xlsx").write_text("old")
    shares = []
    progress = ExportProgress(lambda share, text: shares.append(share), lambda: len(shares) > 5)
    with pytest.raises(Cancelled):
        write_workbook(planned(terminal()), path, progress=progress)
    assert path.read_text() == "old" and shares == sorted(shares) and 0 < shares[-1] < 1


def test_the_daily_workbook_is_short_and_keeps_switched_off_rules(tmp_path):
    tables = terminal({"crane_speed": OFF, "longest_wait_h": OFF})
    write_workbook(planned(tables), path := tmp_path / "a.xlsx", edition=Edition(whole=False))
    results, data = SHEETS[1:4], ["Terminal", "Vessels", "Cranes", "Operators", "Trucks"]
    assert load_workbook(path).sheetnames == results + data
    assert read_tables([path]) == tables


def test_a_line_with_no_call_in_the_chosen_days_gets_an_empty_list(tmp_path):
    edition = Edition(Audience.LINES, "Red", (at(29), at(40)))
    write_workbook(planned(two_lines()), path := tmp_path / "red.xlsx", edition=edition)
    told = values(load_workbook(path)["Berth plan"])
    assert "Vessel" in told and "Bravo" not in told
