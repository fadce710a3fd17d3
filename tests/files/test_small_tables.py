"""Tide heights and truck counts."""

from datetime import datetime, timedelta

import pytest

from baqcasp_desktop.files.importing.pasted_rows import read_pasted
from baqcasp_desktop.terminal.tables.columns import BAY_LIST
from tests.files.lists import read, typed, workbook
from tests.terminals import terminal

WATERS = [(datetime(2027, 1, 13, 0, 50), -0.3), (datetime(2027, 1, 13, 7, 5), 3.0)]


def rows(reading, table):
    reading.raise_problems()
    return [tuple(row.values()) for row in reading.tables[table]]


@pytest.mark.parametrize(
    ("text", "is_asked"),
    [
        ("Date Time|Prediction|Type\n2027-01-13 00:50|-0.300|L\n2027-01-13 07:05|3.000|H", True),
        ("Date|Day|Time|Pred(cm)\n2027/01/13|Wed|12:50 AM|-30\n2027/01/13|Wed|07:05 AM|300", False),
        ("Heights in feet\nDate|Time|Height\n13 Jan 2027|0050|-0.98\n|0705|9.84", False),
        (
            "Date|Time|Ht (m)|Time|Ht (m)|Time|Ht (m)\n13/01/2027|00:50|-0,3|07:05|3|-|-",
            False,
        ),
        ("Fecha|Bajamar|Altura|Pleamar|Altura\n13/01/2027|00:50|-0,3 m|07:05|3,0 m", False),
        ("Date|HW Time|HW Height|LW Time|LW Height\n13/01/2027|00:50|-0.3|07:05|3", True),
        ("Year|Month|Day|Hour|Minute|Height (m)\n2027|1|13|0|50|-0.3\n2027|1|13|7|5|3", False),
        ("Date|Time|cm|Time|cm\n13/01/2027|00:50|-30|07:05|300", False),
        ("Time|Height\nWednesday 13 January 2027\n00:50|-0.3\n07:05|3", True),
        ("日期|潮时|潮高(厘米)\n2027年1月13日|00:50|-30\n2027年1月13日|07:05|300", False),
    ],
)
def test_tide_heights(tmp_path, text, is_asked):
    path = typed(tmp_path / "a.csv", text)
    assert ["--tide-unit" in asked.flag for asked in read(path).unanswered] == [True] * is_asked
    assert rows(read(path, tide_unit="m"), "tide_heights") == WATERS


def test_heights_with_no_unit_are_read_in_the_unit_that_is_given(tmp_path):
    path = typed(tmp_path / "a.csv", "Time|Height\n2027-01-13 00:50|-0.98\n2027-01-13 07:05|9.84")
    assert rows(read(path, tide_unit="ft"), "tide_heights") == WATERS


@pytest.mark.parametrize(
    "text",
    [
        "Time|Height (m)\n2027-01-13 00:50|\n2027-01-13 07:05|3",
        "Date|Time|Height (m)\n13/01/2027|00:50|-\n|07:05|3",
        "Date|Time|m|Time|m|Time|m\n13/01/2027|00:50||07:05|3||",
    ],
)
def test_a_time_with_no_height_is_kept(tmp_path, text):
    reading = read(typed(tmp_path / "a.csv", text))
    assert rows(reading, "tide_heights") == [WATERS[0][:1], WATERS[1]]


NOAA = """NOAA/NOS/CO-OPS
Annual Tide Predictions
StationName: INVENTED INLET
Units: Feet and Centimeters
Time Zone: {zone}
Datum: MLLW

Date \t\tDay\tTime\t\tPred(Ft)\tPred(cm)\tHigh/Low
2027/07/13\tTue\t12:50 AM\t-0.98\t\t-30\t\t\tL
2027/07/13\tTue\t07:05 AM\t9.84\t\t300\t\t\tH
"""


@pytest.mark.parametrize(("zone", "hours"), [("LST/LDT", 0), ("LST", 1), ("GMT", -4)])
def test_a_table_of_noaa_is_put_on_the_terminals_clock(tmp_path, zone, hours):
    (path := tmp_path / "tides.txt").write_text(NOAA.format(zone=zone))
    waters = [(at.replace(month=7) + timedelta(hours=hours), height) for at, height in WATERS]
    assert rows(read(path, zone="America/New_York"), "tide_heights") == waters


def test_a_table_of_linz(tmp_path):
    (path := tmp_path / "tides.csv").write_text(
        "900,Invented Bay,41°10'S,174°20'E\n"
        "Based on constituent set with reference date:,01-Jul-2020\n"
        "Local Std or Daylight Time,Tidal heights in metres.\n"
        "13,We,1,2027,00:50,−0.3,07:05,3.0,,\n"
        "1,Mo,2,2027,01:00,0.1,07:00,2.9,13:00,0.2\n",
        encoding="utf-8",
    )
    tides = rows(read(path), "tide_heights")
    assert (tides[:2], tides[-1], len(tides)) == (WATERS, (datetime(2027, 2, 1, 13), 0.2), 5)


BAYS = [("Dau", 2, 10, 20, 30, 40), ("Dau", 6, 1, None, None, 4)]


@pytest.mark.parametrize(
    "text",
    [
        """Vessel|Bay|Deck discharge|Hold discharge|Hold load|Deck load
        Dau|02|10|20|30|40
        |06|1|||4""",
        """Vessel: Dau
        Bay No.|Discharge||Load|
        |On deck|Under deck|Under deck|On deck
        01/03|10|20|30|40
        Bay 06|1|-|-|4
        Total|11|20|30|44""",
        """Vessel|Bay|Deck/Hold|Disch 20'|Disch 40'|Load
        Dau|2|D|4|6|40
        ||H|20||30
        Dau|6|Deck||1|4""",
    ],
)
def test_bay_lists(tmp_path, text):
    keys = ("vessel", "bay", "deck_discharge", "hold_discharge", "hold_load", "deck_load")
    (reading := read(typed(tmp_path / "a.csv", text))).raise_problems()
    assert [tuple(map(row.get, keys)) for row in reading.tables["bay_list"]] == BAYS
    pasted = read_pasted(BAY_LIST, [line.strip().split("|") for line in text.split("\n")], None)
    assert [tuple(map(row.get, keys[1:])) for row in pasted.rows] == [bay[1:] for bay in BAYS]


def test_a_bay_list_with_its_bays_across(tmp_path):
    text = "Vessel: Dau\nBay|02|06|10|Total\nDisch|10|20|30|60\nLoad|5||7|12"
    (reading := read(typed(tmp_path / "a.csv", text))).raise_problems()
    moves = [(row["bay"], row["discharge"], row["load"]) for row in reading.tables["bay_list"]]
    assert moves == [(2, 10, 5), (6, 20, None), (10, 30, 7)]


def test_a_bay_list_is_for_the_ship_that_its_file_names_or_else_is_asked_about(tmp_path):
    text = "Bay|Disch|Load\n2|10|20"
    named = read(typed(tmp_path / "ALPHA bays.csv", text), known=terminal())
    assert named.tables["bay_list"][0]["vessel"] == "Alpha"
    path = typed(tmp_path / "a.csv", text)
    assert "Alpha" in dict(read(path, known=terminal()).unanswered[0].choices)
    both = read(tmp_path / "ALPHA bays.csv", path, known=terminal(), call="Bravo")
    assert [row["vessel"] for row in both.tables["bay_list"]] == ["Alpha", "Bravo"]


def test_a_stop_with_its_reason(tmp_path):
    text = "Equipment|From|To|Cause\nAll cranes|13 Jan 2027 06:00|13 Jan 2027 09:00|Wind"
    (stop,) = rows(read(typed(tmp_path / "a.csv", text)), "downtime")
    assert {"All cranes", "Wind"} <= set(stop)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Trucks": [["From", "To", "Trucks"], [None, None, 40]]},
        {"Sheet1": [["Tractors"], [40]]},
        {"Sheet1": [["40 trucks"]]},
        {"Terminal": [["Quay length", 540], ["Trucks", 40]]},
    ],
)
def test_a_truck_count_needs_no_times(tmp_path, sheets):
    reading = read(workbook(tmp_path / "a.xlsx", **sheets))
    assert (rows(reading, "trucks"), reading.notes) == ([(40,)], [])
