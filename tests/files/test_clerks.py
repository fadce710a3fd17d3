"""Lists as clerks write them, a row to a line and `|` between cells."""

from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import load_workbook

from baqcasp_desktop.files.errors import FileError
from tests.files.lists import (
    CALLS,
    HEADER,
    ROWS,
    calls,
    read,
    shifts,
    text_file,
    told,
    typed,
    workbook,
)
from tests.terminals import terminal

DAU = ("Dau", datetime(2027, 1, 13, 7, 30), 200, 30)
PWANI = ("Pwani", datetime(2027, 1, 13, 19), 150, 70)
KEY = "\n\nM = 06:00-14:00, N = 22:00-06:00"
WORKED = ["Awa 11 06:00-11 14:00", "Awa 12 22:00-13 06:00"]


@pytest.fixture
def listed(tmp_path):
    return lambda text, **more: read(typed(tmp_path / "list.csv", text), **more)


@pytest.mark.parametrize(
    "header",
    [
        "Name of the Vessel|E.T.A. Date|E.T.A. Time|L.O.A. in Mtrs|Moves in|Moves out",
        "VesselName|ETADate|ETATime|VesselLOA|DischQty|LoadQty",
        "M/N|F. LLEGADA|H. LLEGADA|ESLORA (mts.)|CONT. DESCARGA|CONT. EMBARQUE",
        "Nome da Embarcação|Prev. Chegada|Hora|Comp. (m)|Qtd. Desc.|Qtd. Emb.",
        "Navire|Date d'arrivée|Heure d'arrivée|Long. HT|Nb TC import|Conteneurs à embarquer",
        "Vessel|ETA Mombasa||Length O.A.|Import boxes|Export boxes",
    ],
)
def test_abbreviated_headers(listed, header):
    assert calls(listed(f"{header}\nDau|13/01/2027|07:30|200|10|20")) == [DAU]


@pytest.mark.parametrize(
    "text",
    [
        """Vessel|ETA|LOA|Discharge|||Load||
        |||Full||Empty|Full||Empty
        |||20'|40'||20'|40'|
        Dau|13/01/2027 07:30|200|1|2|3|4|5|15
        Pwani|13/01/2027 19:00|150|10|10|10|10|10|20""",
        """Vessel|ETA|LOA|Moves
        Wednesday 13 January 2027
        Dau|07:30|200|30
        Pwani|1900|150|70""",
        """Date|Vessel|ETA|LOA|Moves
        13/01/2027|Dau|07:30|200|30
        |Pwani|19:00|150|70""",
        """Vessel|Date|Time|LOA|Moves
        Dau|13/01/2027|07:30|200|30
        Pwani|"|19:00|150|70""",
        """Vessel|ETA|Revised ETA|LOA|Moves
        Dau|12/01/2027 07:30|13/01/2027 07:30|200|30
        Pwani|13/01/2027 19:00||150|70""",
        """Vessel|ETA|ETA next port|LOA / Beam|Moves/hr|Total movs
        Dau|13/01/2027 07:30|15/01/2027 07:30|200 / 32|25|30
        Pwani|13/01/2027 19:00||150 x 25|25|70""",
        """Vessel|ETA|LOA (cm)|Moves
        ---|---|---|---
        Dau|13/01/2027 07:30|20000|30
        Pwani|13/01/2027 19:00|15000|70
        Week total|||100
        End of report|2 records""",
        """Vessel|ETA|LOA|Moves|Remarks
        Dau|13/01/2027 07:30|200|30|Her last call was cancelled by the line
        Chaza|13/01/2027 09:00|200|30|Call cancelled
        * Tumbawe omitted
        Pwani|13/01/2027 19:00|150|70

        Vessels sailed in the last 24 hours
        Vessel|Arrived|LOA|Moves
        Mashua|11 Jan 2027 09:00|200|30""",
    ],
)
def test_line_ups(listed, text):
    assert calls(listed(text)) == [DAU, PWANI]


def test_a_blank_date_is_not_filled_where_days_are_written_again(listed):
    rows = "\n".join(f"{name}|13/01/2027|07:30|200|30" for name in "AB")
    with pytest.raises(FileError, match="no date"):
        calls(listed(f"Vessel|Date|Time|LOA|Moves\n{rows}\nC||09:00|200|30"))


def test_times_that_a_spreadsheet_took_for_numbers(tmp_path):
    def timed(*times):
        rows = [[c[0], c[1].date(), t, *c[2:]] for c, t in zip((DAU, PWANI), times, strict=True)]
        header = ["Vessel", "ETA", "Time", "LOA", "Moves"]
        return calls(read(workbook(tmp_path / "list.xlsx", Sheet1=[header, *rows])))

    assert timed(7.3, 19) == [DAU, PWANI]
    with pytest.raises(FileError, match="Write the time"):
        timed(7.5, 19.75)


def test_a_part_of_the_moves_does_not_pass_for_the_whole(listed):
    restows = listed("Vessel|ETA|LOA|D|L|Restows\nDau|13/01/2027 07:30|200|10|20|2")
    assert len(restows.unanswered) == 2
    load = listed("Vessel|ETA|LOA|D|Load\nDau|13/01/2027 07:30|200|10|20")
    assert [question.likely for question in load.unanswered] == ["discharge"]
    unadvised = listed("Vessel|ETA|LOA|Disch|Load\nDau|13/01/2027 07:30|200|10|TBA")
    assert "Load is not given" in told(unadvised)


def test_a_hidden_row_is_read_and_pointed_out(tmp_path):
    book = load_workbook(path := workbook(tmp_path / "list.xlsx", Today=[HEADER, *ROWS]))
    book["Today"].row_dimensions[3].hidden = True
    book.save(path)
    assert calls(reading := read(path)) == CALLS
    assert [(note.cell, "hidden" in note.message) for note in reading.notes] == [("row 3", True)]


@pytest.mark.parametrize(
    "text",
    [
        "Name|11-01|12-01|13-01\nAwa|M|N|off" + KEY,
        "Janvier 2027\nNom|L 11|M 12|M 13\nAwa|M|N|repos" + KEY,
        "Week commencing 11/01/2027\nName|Monday|Tuesday|Wednesday\nAwa|M|N|W/O" + KEY,
        "Operator|Team|Week 2\n||11 Jan|12 Jan|13 Jan\nAwa|A|M|N|-" + KEY,
        "Name|11 Jan|12 Jan|13 Jan\nAwa|1|2|0\n\n1st shift|06:00-14:00\n2nd shift|22:00-06:00",
        "Name|11 Jan|12 Jan|13 Jan\nAwa|M|N\n\nMañana (M): de 6 a 14\nNoche (N): de 22 a 6",
        "Name|11 Jan|12 Jan|13 Jan\nAwa|E|N\n\nE Early 06:00 to 14:00\nN Night 22:00 to 06:00",
        "Name|11 Jan|12 Jan|13 Jan\nAwa|M|N\n\nMorning|M|06:00|14:00\nNight|N|22:00|06:00",
        "Name|11 Jan|12 Jan|13 Jan\nAwa|06:00 14:00|22:00 06:00",
        "Operator|Shift\nMonday 11 January\nAwa|06:00-14:00\nTuesday 12 January\nAwa|22:00-06:00",
        "Nome do operador|Data|Das|Às\nAwa|11/jan|6h|14h\nAwa|12/jan|22h|6h\nAwa|13/jan|-|-",
        "Name|Date|Shift\nAwa|11 Jan|M\nAwa|12 Jan|N\n\nShift|Start|End\nM|6h|14h\nN|22h|6h",
    ],
)
def test_rosters(listed, text):
    assert shifts(listed(text, known=terminal())) == WORKED


def test_a_row_that_counts_heads_is_no_operator(listed):
    reading = listed("Name|11 Jan|12 Jan|13 Jan\nAwa|M|N|\nAli|N||\nOn days|1|0|0" + KEY)
    assert {shift.split()[0] for shift in shifts(reading)} == {"Awa", "Ali"}


def test_a_name_in_two_columns_finds_its_rate_in_either_order(listed):
    rates = "\n\nOperator|Moves per hour\nAwa Diop|28"
    reading = listed("Nom|Prénom|13/01/2027\nDIOP|Awa|6-14\nDIOP|Ali|6-14" + rates)
    named = [(row["operator"], row["moves_per_hour"]) for row in reading.tables["operators"]]
    assert named == [("DIOP Awa", 28), ("DIOP Ali", None)]


@pytest.mark.parametrize("hours", ["7-3", "2-10"])
def test_hours_of_a_twelve_hour_clock_are_asked_about(listed, hours):
    text = f"Name|13/01/2027\nAwa|{hours}"
    with pytest.raises(FileError, match="--shift"):
        shifts(listed(text))
    reply = {f"shift:{hours.replace('-', '')}": "14:00-22:00"}
    assert shifts(listed(text, **reply)) == ["Awa 13 14:00-13 22:00"]


@given(
    st.permutations(range(5)),
    st.lists(st.sampled_from([[], ["Line-up"], ["Week", "2"], ["As at 10 Jan 2027"]]), max_size=3),
    st.sampled_from(["%d/%m/%Y %H%M", "%m/%d/%y %I:%M %p", "%d-%b-%Y %Hh%M"]),
    st.sampled_from(",;\t"),
    st.integers(0, 2),
)
def test_any_arrangement_reads_the_same(tmp_path, order, titles, form, delimiter, margin):
    rows = [[*HEADER, "Agent"], *([r[0], r[1].strftime(form), *r[2:], "Sea, Ltd"] for r in ROWS)]
    table = [[""] * margin + [row[at] for at in order] for row in rows]
    assert calls(read(text_file(tmp_path / "list.csv", titles + table, delimiter))) == CALLS


def test_a_missing_column_is_not_blamed_on_the_shift(listed):
    with pytest.raises(FileError, match="Shift end is missing"):
        shifts(listed("Operator|Shift|Start|Rate\nAwa|1|08:00|25"))
