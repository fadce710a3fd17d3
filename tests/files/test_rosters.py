from datetime import datetime, time

import pytest

from baqcasp_desktop.files.errors import FileError
from tests.files.lists import read, shifts, text_file, told, typed, workbook
from tests.terminals import terminal

DAYS = [datetime(2027, 1, day) for day in (11, 12, 13)]
CREW = [["OP1", "M", "n ", "OFF"], ["OP2", "Congé", None, "07:00-15:00"]]
WORKED = ["OP1 11 06:00-11 14:00", "OP1 12 22:00-13 06:00", "OP2 13 07:00-13 15:00"]
KEY = [["M = 06:00-14:00, N = 22:00-06:00"]]


@pytest.mark.parametrize(
    "legend",
    [
        KEY,
        [["Legend: M: 06h-14h; N: 22h-06h; X: off"]],
        [["M 0600-1400   N 2200-0600"]],
        [["M - Morning (06:00 - 14:00)"], ["N - Night (22:00 - 06:00)"]],
        [["Code", "Start", "End"], ["M", time(6), time(14)], ["N", time(22), time(6)]],
        [["Shift", "From", "To"], ["M", "06:00", "14:00"], ["N", "22:00", "06:00"]],
        [["M", "Matin", "6h à 14h"], ["N", "Nuit", "22h à 6h"]],
    ],
)
@pytest.mark.parametrize("where", ["below", "above", "beside", "apart"])
def test_a_grid_with_its_legend_anywhere(tmp_path, legend, where):
    grid = [["Name", *DAYS], *CREW]
    padded = zip(grid, [*legend, [], []], strict=False)
    sheets = {
        "below": {"Week": [*grid, [], *legend]},
        "above": {"Week": [*legend, [], *grid]},
        "beside": {"Week": [[*row, None, *key] for row, key in padded]},
        "apart": {"Week": grid, "Key": legend},
    }[where]
    assert shifts(read(workbook(tmp_path / "roster.xlsx", **sheets))) == WORKED


@pytest.mark.parametrize(
    "top",
    [
        [["Operador", "11/01/2027", "12/01/2027", "13/01/2027"]],
        [["January 2027"], ["Driver", "Mon 11/01", "Tue 12/01", "Wed 13/01"]],
        [["Janvier 2027"], ["Nom", 11, 12, 13]],
        [["Week of 11 Jan 2027"], ["Name", "Mon", "Tue", "Wed"]],
        [["Name", "Mon", "Tue", "Wed"], [None, *DAYS]],
        [["Name", *DAYS], [None, "Mon", "Tue", "Wed"]],
        [[None, *DAYS], ["Name", "Mon", "Tue", "Wed"]],
        [[None, *DAYS]],
        [["Name", 46398, 46399, 46400]],
    ],
)
def test_the_days_above_a_grid(tmp_path, top):
    rows = [*top, *CREW, ["Total", 1, 1, 1], *KEY]
    assert shifts(read(workbook(tmp_path / "roster.xlsx", Sheet1=rows))) == WORKED


def test_days_that_follow_one_another_settle_the_order(tmp_path):
    rows = [["Name", "02/03/2027", "02/04/2027", "02/05/2027"], ["OP1", "6-10 / 14-18", "", ""]]
    reading = read(text_file(tmp_path / "roster.csv", rows))
    assert shifts(reading) == ["OP1 03 06:00-03 10:00", "OP1 03 14:00-03 18:00"]


def test_a_grid_with_in_and_out_for_each_day(tmp_path):
    rows = [
        ["Name", DAYS[0], None, DAYS[1], None],
        [None, "In", "Out", "In", "Out"],
        ["OP1", time(6), time(14), "22:00", "06:00"],
        ["OP2", "OFF", None, "OFF", None],
    ]
    assert shifts(read(workbook(tmp_path / "roster.xlsx", Sheet1=rows))) == WORKED[:2]


def test_a_code_without_a_legend_is_asked_about(tmp_path):
    path = workbook(tmp_path / "roster.xlsx", Sheet1=[["Name", *DAYS], *CREW])
    with pytest.raises(FileError, match=r'(?s)--shift "M=.*Sheet1, B2: "M"'):
        shifts(read(path))
    assert shifts(read(path, **{"shift:m": "6-14", "shift:n": "22:00-06:00"})) == WORKED


@pytest.mark.parametrize(
    "rows",
    [
        [["Name", "Date", "Shift"], ["OP1", DAYS[0], "N"], ["OP1", DAYS[1], "off"], [], *KEY],
        [["Operador", "Fecha", "Entrada", "Salida"], ["OP1", DAYS[0], "22:00", "06:00"]],
        [["Date", "Conducteur", "Horaire"], [DAYS[0], "OP1", "22h00-06h00"]],
        [["Operator", "Date", "Shift", "From", "To"], ["OP1", DAYS[0], "Night", 2200, 600]],
    ],
)
def test_a_roster_as_a_list(tmp_path, rows):
    reading = read(workbook(tmp_path / "roster.xlsx", Sheet1=rows))
    assert shifts(reading) == ["OP1 11 22:00-12 06:00"]


def test_missing_rates_come_from_operators_already_known(tmp_path):
    grid = [["Name", *DAYS], *([name, "6-14"] for name in ("OP1", "OP8", "OP9"))]
    path = workbook(tmp_path / "r.xlsx", Week=grid, Rates=[["Name", "MPH"], ["OP8", 22]])
    reading = read(path, known=terminal())
    assert [row["moves_per_hour"] for row in reading.tables["operators"]] == [30, 22, None]
    assert '"OP9": No rate' in told(reading)


def test_stacked_blocks_of_days(tmp_path):
    weekdays = [None, "Monday", "Tuesday", "Wednesday"]
    rows = [
        ["ROSTER - 28th DECEMBER 2026 to 6th JANUARY 2027"], [], [None, "December"],
        ["NAME", "28th", "29th", "30th"], weekdays, ["Awa", "0600-1400", "OFF", "OFF"], [],
        [None, "January"], ["NAME", "4th", "5th", "6th"], weekdays, ["Awa", "OFF", "14-22", "OFF"],
        [], ["NAME", 7, 8, 9], ["Awa", "OFF", "OFF", "6-14"],
    ]  # fmt: skip
    reading = read(workbook(tmp_path / "roster.xlsx", ("B3:D3", "B8:D8"), Sheet1=rows))
    reading.raise_problems()
    starts = [row["shift_start"] for row in reading.tables["operators"]]
    assert starts == [datetime(2026, 12, 28, 6), datetime(2027, 1, 5, 14), datetime(2027, 1, 9, 6)]


@pytest.mark.parametrize(
    "text",
    [
        "DATA|06H_OP1|06H_OP2|18H_OP1\n13/01/2027|Awa|Ali|-\n14/01/2027|||Awa",
        "Date|Day|06:00-18:00||18:00-06:00\n13/01/2027|Wed|Awa|Ali|\n14/01/2027|Thu|||Awa",
        "Date|Day shift|Night\n13/01/2027|Awa, Ali|\n14/01/2027||Awa\n\nDay = 6-18, Night = 18-06",
        "Date|Shift A (06-18)|Shift B (18-06)\n13/01/2027|Awa; Ali|\n14/01/2027||Awa",
        "Date|18:00-06:00|06:00-18:00\n14/01/2027|Awa\n13/01/2027||Awa|Ali",
        "Date|06:00-18:00|18:00-06:00|On leave\n13/01/2027|Awa, Ali||Ebo\n14/01/2027||Awa|",
        "Date|Shift|QC1|QC2\n13/01/2027|06-18|Awa|Ali\n14/01/2027|18-06|Awa|",
        "Date|Awa|Ali\n13/01/2027|06-18|06-18\n14/01/2027|18-06|OFF",
        "Shift|13/01/2027|14/01/2027|15/01/2027\n06:00-18:00|Awa||\n|Ali||\n18:00-06:00||Awa|",
        "Turno|13/01/2027|14/01/2027|15/01/2027\nDía 06-18|Awa / Ali||\nNoche 18-06||Awa|",
    ],
)
def test_names_in_the_cells_or_across_the_top(tmp_path, text):
    assert sorted(shifts(read(typed(tmp_path / "roster.csv", text)))) == [
        "Ali 13 06:00-13 18:00", "Awa 13 06:00-13 18:00", "Awa 14 18:00-15 06:00",
    ]  # fmt: skip


def test_who_is_sick(tmp_path):
    text = "Name|13/01/2027|14/01/2027\nAwa|K|6-14\nAli|OFF|krank\nEbo|6-14|OFF\n\nK = sick leave"
    reading = read(typed(tmp_path / "roster.csv", text))
    assert reading.absent == {"Awa": "Sick Wed 13 Jan", "Ali": "Sick Thu 14 Jan"}
