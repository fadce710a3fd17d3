"""Tide heights and truck counts."""

from datetime import datetime

import pytest

from tests.files.lists import read, told, typed, workbook

WATERS = [(datetime(2027, 1, 13, 0, 50), -0.3), (datetime(2027, 1, 13, 7, 5), 3.0)]


def rows(reading, table):
    reading.raise_problems()
    return [tuple(row.values()) for row in reading.tables[table]]


@pytest.mark.parametrize(
    ("text", "assumed"),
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
        ("Date|Time|cm|Time|cm\n13/01/2027|00:50|-30|07:05|300", False),
        ("Time|Height\nWednesday 13 January 2027\n00:50|-0.3\n07:05|3", True),
        ("日期|潮时|潮高(厘米)\n2027年1月13日|00:50|-30\n2027年1月13日|07:05|300", False),
    ],
)
def test_tide_heights(tmp_path, text, assumed):
    reading = read(typed(tmp_path / "a.csv", text))
    assert rows(reading, "tide_heights") == WATERS
    assert ("taken as metres" in told(reading)) == assumed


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
