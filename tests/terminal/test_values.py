from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.dates import read_hours, split_clock
from baqcasp_desktop.terminal.cells.kinds import OFF, TBA, BadCell, Column, Kind
from baqcasp_desktop.terminal.cells.reading import Habits, read_typed, read_value
from baqcasp_desktop.terminal.tables.columns import OPERATORS, SETTINGS, TABLES, VESSELS

NEAR = datetime(2027, 1, 11, 6)
ETA, LOA, MOVES, BAYS = map(VESSELS.column, ("eta", "loa_m", "moves", "bay_moves"))
COLUMNS = [column for table in TABLES.values() for column in table.columns]
MOMENTS = st.datetimes(datetime(2000, 1, 1), datetime(2099, 12, 31)).map(
    lambda moment: moment.replace(second=0, microsecond=0, fold=0)
)
EVENINGS = [
    "2027-01-13 19:30", "2027-01-13T19:30:00", "13/01/2027 1930 HRS", "13-Jan-27 7:30 PM",
    "13/01/27 19h30", "1/13/2027 7:30:00 p.m.", "Jan 13, 2027 19:30",
    "Wed 13th January 2027 at 7.30pm", "13.01.2027 19.30", "13/01 1930", "13 janv. 2027 à 19h30",
    "13 de enero de 2027 19:30", "qua., 13 de jan. de 2027 19:30", "13JAN27 1930LT",
    "13 Jan 19:30", "19:30 13/01/2027", "20270113 1930", "202701131930", "2027/1/13 19:30",
    "46400.8125", "13-01-2027 - 19:30 hs", "13/1 19 h 30", "2027-01-13T19:30:00+03:00",
    "13 Jan 1930", "Wed Jan 13 19:30:00 2027", "27-01-13 19:30", "13/01/2027 19:30 (LT)",
    "13.01.2027/1930", "13JAN/1930", "ETA 13/01 19:30 (TBC)", "13/01/2027 19:30*",
]  # fmt: skip


@pytest.mark.parametrize("text", EVENINGS)
def test_dates_as_people_type_them(text):
    assert read_typed(ETA, text, NEAR) == datetime(2027, 1, 13, 19, 30)


@pytest.mark.parametrize(
    ("column", "text", "value"),
    [
        (ETA, "12/01/2027 24:00", datetime(2027, 1, 13)),
        (ETA, "12/01/2027 12:15 AM", datetime(2027, 1, 12, 0, 15)),
        (ETA, "mar 12/01 7h", datetime(2027, 1, 12, 7)),
        (ETA, "30 Dec 22:00", datetime(2026, 12, 30, 22)),
        (ETA, "13/01 2030", datetime(2027, 1, 13, 20, 30)),
        (ETA, "t.b.a.", TBA),
        (ETA, "TBA (week 3)", TBA),
        (ETA, "13/01/2027 noon", datetime(2027, 1, 13, 12)),
        (LOA, "abt 183.5", 183.5),
        (MOVES, "+/- 300", 300),
        (SETTINGS.column("work_h"), "2 h", 2),
        (SETTINGS.column("period_min"), "1 hr", 60),
        (OPERATORS.column("moves_per_hour"), "25/h", 25),
        (LOA, "183,5", 183.5),
        (LOA, "183.500", 183.5),
        (LOA, "183.5 m", 183.5),
        (LOA, "600 ft", 182.88),
        (LOA, "600' 6\"", 183.03),
        (MOVES, "1,975", 1975),
        (MOVES, "1.975", 1975),
        (MOVES, "1\u202f975", 1975),
        (MOVES, "1.975,00", 1975),
        (MOVES, "635 moves", 635),
        (MOVES, "–", None),
        (BAYS, "120; 0; 1,085", (120, 0, 1085)),
        (BAYS, "120, 0, 85", (120, 0, 85)),
        (SETTINGS.column("quay_m"), "1,200", 1200),
        (SETTINGS.column("break_h"), "30 min", 0.5),
        (SETTINGS.column("work_h"), "2:30", 2.5),
        (OPERATORS.column("shift_end"), "24:00", time(0)),
        (OPERATORS.column("shift_end"), "0600", time(6)),
        (OPERATORS.column("shift_end"), "6", time(6)),
        (OPERATORS.column("shift_end"), "10 pm", time(22)),
    ],
)
def test_typed_values(column, text, value):
    assert read_typed(column, text, NEAR) == value


@pytest.mark.parametrize(
    ("column", "text", "why"),
    [
        (ETA, "05/06/2027 07:30", "5 Jun 2027 or 6 May 2027"),
        (ETA, "31/02/2027", "no such date"),
        (ETA, "13/01/2027 25:00", "no such time"),
        (ETA, "07:30", "no date"),
        (ETA, "13/01/2027 PM", "no such time"),
        (MOVES, "900 TEU", "not moves"),
        (MOVES, "12.5", "whole"),
        (MOVES, "1,2,3", "not a number"),
        (LOA, "nan", "not a length"),
        (LOA, "183 kg", "not a length"),
    ],
)
def test_what_is_doubtful_is_kept_and_explained(column, text, why):
    cell = read_typed(column, text, NEAR)
    assert cell.text == text
    assert why in cell.why


@pytest.mark.parametrize(
    "text", ["07:00-15:00", "0700 - 1500", "7-15", "07h à 15h", "7am to 3pm", "07.00–15.00"]
)
def test_hours(text):
    assert read_hours(text) == [(time(7), time(15))]


@given(
    MOMENTS,
    st.sampled_from(["%d/%m/%Y", "%d.%m.%Y", "%d-%b-%Y", "%B %d, %Y", "%Y-%m-%d", "%a %d %b %Y"]),
    st.sampled_from(["%H:%M", "%H%M", "%H%M HRS", "%Hh%M", "%I:%M %p", "%H:%M:%S", "%H.%M"]),
)
@settings(max_examples=400)
def test_any_moment_reads_back(moment, day, clock):
    assert read_value(ETA, moment.strftime(f"{day} {clock}"), Habits(NEAR, "dmy")) == moment


@given(st.integers(0, 100_000), st.sampled_from(["", ",", ".", " ", "'"]))
def test_any_count_reads_back(count, separator):
    assert read_typed(MOVES, f"{count:,}".replace(",", separator)) == count


@given(st.sampled_from([c for c in COLUMNS if c.kind is Kind.NUMBER]), st.data())
@settings(max_examples=200)
def test_what_a_table_shows_reads_back(column, data):
    value = data.draw(st.floats(column.least, column.most).map(lambda v: round(v, 3)))
    assert read_typed(column, formats.cell_text(value)) == value


@given(
    st.sampled_from(COLUMNS),
    st.text("0123456789 /.,:-+;'hapmeTjn²٣", max_size=22) | st.text() | st.floats() | st.integers()
    | st.datetimes() | st.times() | st.timedeltas(),
    st.datetimes(),
)  # fmt: skip
@settings(max_examples=400)
def test_anything_is_read_or_refused(column, raw, near):
    kinds = {
        Kind.TEXT: str, Kind.WHOLE: int, Kind.NUMBER: float, Kind.MOMENT: datetime,
        Kind.CLOCK_OR_MOMENT: datetime | time, Kind.BAYS: tuple,
    }  # fmt: skip
    typed = isinstance(raw, str)
    value = read_typed(column, raw, near) if typed else read_value(column, raw, Habits(near))
    assert value in (None, TBA) or isinstance(value, BadCell | kinds[column.kind])


@pytest.mark.parametrize(
    ("text", "least", "value"),
    [("None", 0, OFF), (" off ", 0, OFF), ("0", 1, OFF), ("0", 0, 0), ("", 1, None), ("5", 1, 5)],
)
def test_a_rule_is_switched_off_by_a_word(text, least, value):
    column = Column("speed", "Speed", Kind.NUMBER, "", least=least, can_be_off=True)
    assert read_typed(column, text) == value
    assert read_typed(column, formats.cell_text(value)) == value


def test_a_text_past_the_limit_is_kept_and_refused():
    column = Column("name", "Name", Kind.TEXT, "", longest=5)
    assert read_typed(column, "Nord1") == "Nord1"
    assert read_typed(column, "Nordic").text == "Nordic"
    assert "5 or fewer" in read_typed(column, "Nordic").why


@pytest.mark.parametrize(
    "text",
    [
        "2027-07-11T07:30:00Z", "11 Jul 2027 07:30 UTC", "11 Jul 2027 0730Z",
        "2027-07-11 08:30 CET",
        "2027-07-11T02:30-05:00", "2027-07-11 13:00:00+05:30", "11 Jul 2027 10:30 (GMT+3)",
        "2027-07-11 02:30 -0500", "2027-07-11 16:30 Asia/Seoul", "2027-07-11 08:30 LST",
        "2027-07-11 09:30 LT",
    ],
)  # fmt: skip
def test_a_stated_time_zone_is_converted(text):
    assert read_typed(ETA, text, zone=ZoneInfo("Europe/Madrid")) == datetime(2027, 7, 11, 9, 30)


@pytest.mark.parametrize("text", ["2027-07-11 07:30 UTC", "11 Jul 2027 06:00-10:00"])
def test_utc_needs_the_terminals_zone_and_a_span_is_no_offset(text):
    assert isinstance(read_typed(ETA, text), BadCell)


@pytest.mark.parametrize(
    ("text", "day", "seconds"),
    [
        ("2027-01-13T19:30:15.5Z", "2027-01-13", 70215), ("20270113193015", "2027-01-13", 70215),
        ("13-Jan-27 1930", "13-jan-27", 70200), ("7 pm", "", 68400), ("193015", "", 70215),
        ("13/01/2027 19.30.15", "13/01/2027", 70215), ("07-01-2027", "07-01-2027", None),
        ("24:30", "", None),
    ],
)  # fmt: skip
def test_a_clock_time_to_the_second(text, day, seconds):
    assert split_clock(text) == (day, seconds and timedelta(seconds=seconds))
