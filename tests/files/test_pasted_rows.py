from datetime import datetime

from baqcasp_desktop.files.importing.pasted_rows import read_pasted
from baqcasp_desktop.terminal.cells.kinds import BadCell
from baqcasp_desktop.terminal.tables.columns import OPERATORS, VESSELS


def pasted(text, table=VESSELS):
    return read_pasted(table, [line.split("|") for line in text.split("\n")], None)


def test_a_lone_column_keeps_its_rows_in_place():
    assert pasted("LOA (ft)\n600\n\n500").rows == [{"loa_m": n} for n in (182.88, None, 152.4)]


def test_headers_are_read_as_in_a_file():
    read = pasted(
        "Schiff|Datum|Uhrzeit|Flagge|TEU|Status\n"
        "Dau|13.01.2027|07:30|Malta|900|erwartet\nChaza|11.01.2027|09:00|Malta|400|abgefahren"
    )
    assert read.rows == [{"vessel": "Dau", "eta": datetime(2027, 1, 13, 7, 30)}]
    assert (read.unread, read.gone) == (["Flagge", "TEU"], 1)
    assert pasted("Driver|MPH\nAwa|28", OPERATORS).rows == [
        {"operator": "Awa", "moves_per_hour": 28}
    ]


def test_a_date_in_doubt_arrives_marked():
    assert isinstance(pasted("Vessel|ETA\nDau|03/04/2027 07:30").rows[0]["eta"], BadCell)


def test_values_are_not_taken_for_headers():
    assert pasted("Dau|13 Jan 2027 07:30|200\nPwani|14 Jan 2027 07:30|150") is None
    assert pasted("Dau\nPwani") is None
