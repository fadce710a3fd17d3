from datetime import datetime, time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.importing import read_tables
from baqcasp_desktop.terminal.cells.kinds import TBA
from tests.files.lists import CALLS, HEADER, ROWS, calls, read, text_file, told, workbook
from tests.terminals import terminal

A, B = ROWS


@pytest.fixture
def sheet(tmp_path):
    return lambda rows, merged=(): workbook(tmp_path / "list.xlsx", merged, Sheet1=rows)


@pytest.mark.parametrize(
    "header",
    [
        "VESSEL NAME|E.T.A.|L.O.A (mtrs)|Total Moves",
        "Ship's name|Arrival date/time|Length overall|No. of moves",
        "Nom du navire|Arrivée prévue|Longueur (m)|Nb de mouvements",
        "BUQUE|Fecha y hora de llegada|Eslora|Nº movimientos",
        "Navio|Previsão de chegada|Comprimento|Movimentos",
        "Vessel / Navire|ETA (LT)|LOA\n[m]|Est. moves",
        "vessel_name|eta_local|loa_m|container_moves",
        "M/V|ETA (dd/mm/yyyy hh:mm)|Len|Lifts",
    ],
)
def test_headers_of_the_trade(sheet, header):
    assert calls(read(sheet([header.split("|"), *ROWS]))) == CALLS


def test_titles_notes_totals_and_repeated_headers_are_reported(sheet):
    pad = [None, None]
    reading = read(sheet([
        ["Vessels expected"], ["Date:", datetime(2027, 1, 10)], [],
        [*pad, *HEADER, "Agent", None, "Flag"],
        [*pad, *A, "Agency", None, "Malta"], [],
        [*pad, *HEADER, "Agent", None, "Flag"],
        [*pad, "Thursday"], [*pad, *B],
        [*pad, "TOTAL", None, None, 2610], [*pad, "2 vessels", None, None, 2610],
        [*pad, "NB: times are local"], [*pad, "Printed:", datetime(2027, 1, 10, 8)],
    ]))  # fmt: skip
    assert calls(reading) == CALLS
    for skipped in ("Agent", "Flag", "Thursday", "TOTAL", "row 11", "NB:", "Printed"):
        assert skipped in told(reading)


@pytest.mark.parametrize("merged", [(), ("A1:A2", "B1:C1", "E1:F1", "G1:H1", "I1:J1")])
def test_two_rows_of_headers_with_date_and_time_apart(sheet, merged):
    rows = [
        ["Vessel", "ETA", None, "LOA", "Discharge", None, "Load", None, "ETD", None],
        [None, "Date", "Time", "ft", "20'", "40'", "Full", "Empty", "Date", "Time"],
        ["Dau", datetime(2027, 1, 11), 730, 600, 10, 20, "-", 5, datetime(2027, 1, 12), time(9)],
        ["Pwani", "13/01/2027", "24:00", 500, 1, 2, 3, 4, "15/01/2027", "10:00"],
    ]
    assert calls(read(sheet(rows, merged))) == [
        ("Dau", datetime(2027, 1, 11, 7, 30), 182.88, 35),
        ("Pwani", datetime(2027, 1, 14), 152.4, 10),
    ]


@pytest.mark.parametrize(
    "header",
    [
        "Date|Time|Sails|Time",
        "ETA|Time|ETD|Time",
        "Date|ETA|ETD|Hour",
        "Fecha ETA|Hora ETA|Fecha ETD|Hora ETD",
    ],
)
def test_a_time_column_goes_with_its_own_date(sheet, header):
    rows = [[r[0], r[1].date(), r[1].time(), "2027-01-20", "05:00", *r[2:]] for r in ROWS]
    assert calls(read(sheet([["Vessel", *header.split("|"), "LOA", "Moves"], *rows]))) == CALLS


def test_tables_side_by_side_and_one_below_another(sheet):
    tables = read_tables([sheet([
        ["Quay length", "540 m"], ["Break (min)", 30], [],
        [*HEADER, None, "Crane", "MPH"], [*A, None, "QC1", 30], [*B, None, "QC2", 40], [],
        ["From", "To", "Tractors"], ["06:00", "06:00", 20],
    ])])  # fmt: skip
    assert dict(tables.settings) == {"quay_m": 540, "break_h": 0.5}
    assert [len(t) for t in (tables.vessels, tables.cranes, tables.trucks)] == [2, 2, 1]


def test_settings_take_the_column_headed_value(sheet):
    rows = [["Value", "Setting", "Unit"], [540, "Quay length", "m"], [1, "Colour"]]
    reading = read(sheet(rows))
    assert dict(reading.tables["settings"][0]) == {"quay_m": 540}
    assert '"Colour": There is no such setting' in told(reading)


def test_sailed_cancelled_and_unadvised_calls(sheet):
    reading = read(sheet([
        [*HEADER, "Status"], A, B, ["Dau", A[1], 100, 50, "Cancelled"], ["Pwani", "TBA"],
        ["Sailed"], ["Chaza", A[1], 100, 50],
    ]))  # fmt: skip
    assert calls(reading) == [*CALLS, ("Pwani", TBA, None, None)]
    assert all(name in told(reading) for name in ("Dau", "Pwani", "Chaza", "set aside"))


def test_a_ship_that_calls_twice_without_voyages(sheet):
    reading = read(sheet([HEADER, A, [A[0], *B[1:]], A]))
    assert len(calls(reading)) == len({row["voyage"] for row in reading.tables["vessels"]}) == 2
    assert "same call as row 2" in told(reading)


def test_all_problems_come_at_once_with_their_cells(sheet):
    path = sheet(
        [HEADER, ["A", "soon", 100, 5], ["B", A[1], 9999, "#REF!"], [None, A[1], "=1+1", 5]]
    )
    with pytest.raises(FileError) as refusal:
        read_tables([path])
    for place in ('B2: "soon"', 'C3: "9999"', 'D3: "#REF!"', "A4", "C4"):
        assert f"list.xlsx, Sheet1, {place}" in str(refusal.value)


@pytest.mark.parametrize("header", ["TEU", "Moves (TEU)", "Import TEUs", "Total TEU", "EVP"])
def test_teu_are_asked_about(sheet, header):
    path = sheet([[*HEADER[:3], header], [*A[:3], 900]])
    with pytest.raises(FileError, match="--teu-per-move"):
        read_tables([path])
    assert calls(read(path, teu="1.5"))[0][3] == 600


def test_a_synonym_over_other_things_is_reported_and_not_read(sheet):
    reading = read(sheet([[*HEADER, "Cranes", "Carga"], [*A, "QC1, QC2", "Café"], B]))
    assert calls(reading) == CALLS
    assert told(reading).count("This column is not read") == 2


def test_a_blank_part_of_the_moves_is_pointed_out(sheet):
    reading = read(sheet([[*HEADER[:3], "Import", "Export"], A, [*B, "-"]]))
    assert calls(reading) == CALLS
    assert [note.cell for note in reading.notes] == ["E2"]


def test_teu_beside_moves_are_left_alone(sheet):
    reading = read(sheet([["TEU", *HEADER], [4250, *A], [900, *B]]))
    assert calls(reading) == CALLS
    assert '"TEU": This column is not read' in told(reading)


def test_order_of_day_and_month(tmp_path):
    def etas(*texts, title="", **more):
        rows = [[title], HEADER, *([f"V{i}", text, 100, 50] for i, text in enumerate(texts))]
        return [call[1] for call in calls(read(text_file(tmp_path / "l.csv", rows), **more))]

    january = datetime(2027, 1, 12, 8)
    assert etas("12/01/2027 08:00", "13/01/2027 08:00")[0] == january
    assert etas("01/12/2027 08:00", "01/13/2027 08:00")[0] == january
    assert (
        etas("12/01 08:00", known=terminal()) == etas("01/12 08:00", known=terminal()) == [january]
    )
    assert etas("12/01 08:00", title="As at 10 Jan 2027") == [january]
    assert etas("12/01/2027 08:00", order="mdy") == [datetime(2027, 12, 1, 8)]
    with pytest.raises(FileError, match=r"l\.csv.*--date-order"):
        etas("11/01/2027 08:00", "12/01/2027 08:00")
    with pytest.raises(FileError, match="other order"):
        etas("13/01/2027 08:00", "01/14/2027 08:00")


def test_dates_that_excel_swapped_are_refused(sheet):
    rows = [HEADER, ["A", datetime(2027, 12, 1, 8), 100, 5], ["B", "13/01/2027 08:00", 100, 5]]
    with pytest.raises(FileError, match=r"B2.*swapped"):
        read_tables([sheet(rows)])


def test_a_later_file_replaces_a_table(tmp_path):
    first = workbook(tmp_path / "a.xlsx", Vessels=[HEADER, A], Cranes=[["Crane"], ["QC1"]])
    tables = read_tables([first, text_file(tmp_path / "b.csv", [HEADER, B])])
    assert [row["vessel"] for row in tables.vessels] == ["Tumbawe"]
    assert len(tables.cranes) == 1


def test_hidden_sheets_are_reported_and_not_read(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Today=[HEADER, *ROWS], Old=[HEADER, ["Dau", *A[1:]]])
    book = load_workbook(path)
    book["Old"].sheet_state = "hidden"
    book.save(path)
    assert calls(reading := read(path)) == CALLS
    assert "Old: This sheet is hidden" in told(reading)


def test_a_missing_or_doubled_column_is_named(sheet):
    with pytest.raises(FileError, match="ETA is missing"):
        read_tables([sheet([["Vessel", "LOA", "Moves"], [A[0], 100, 5]])])
    with pytest.raises(FileError, match="Two columns"):
        read_tables([sheet([[*HEADER, "Moves"], [*A, 7]])])


WORDS = [
    "Vessel", "ETA", "LOA", "Moves", "", "", "", "Operator", "Name", "Date", "Time", "From", "To",
    "Shift", "Shift start", "Shift end", "Trucks", "Crane", "Berth", "TEU", "Disch", "Rate",
    "Quay length", "Total", "M", "OFF", "06:00", "06:00-14:00", "M = 6-14", "11/01/2027", "12/01",
    "13 Jan", "TBA", "-", "1", "2", "3", "183,5", "Mon", "Tue", "Wed", "Resource", "Status",
    "Draft", "Tides", "January 2027", '"', "Revised ETA", "Surname", "Full", "20'", "11-01", "7-3",
    "Week of 11/01/2027", "Sailed", "Remarks", "Restows", "Night", "ATA", "ATD", "ETB", "ETD",
    "Terminal", "Imp Bal", "LOA/Draft", "Height", "06H", "IMO", "Saída", "13/01/2027 07:30", "1/2",
]  # fmt: skip


@given(st.lists(st.lists(st.sampled_from(WORDS), min_size=1, max_size=6), min_size=1, max_size=6))
@settings(max_examples=300)
def test_any_table_is_read_or_refused(tmp_path, rows):
    try:
        reading = read(text_file(tmp_path / "any.csv", rows))
    except FileError as refusal:
        assert "any.csv" in str(refusal)
    else:
        assert reading.tables or reading.problems or reading.unanswered
