"""An unknown layout gives the right calls or a question, and every row is accounted for."""

import random
from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.importing import Answers, read_files
from baqcasp_desktop.files.importing.notes_and_answers import RowFate
from baqcasp_desktop.terminal.edits.call_reports import Status
from baqcasp_desktop.terminal.tables.listed_berths import listed_berths
from baqcasp_desktop.terminal.tables.rows import Row, Tables
from tests.files.line_ups import CALLS, DAU, FLAT, PWANI, SHAPED
from tests.files.lists import calls, read, shifts, text_file, told, typed

KINDS = FLAT | SHAPED


@pytest.fixture
def listed(tmp_path):
    return lambda text, **more: read(typed(tmp_path / "list.csv", text), **more)


def cells_of(text):
    return [line.strip().split("|") for line in text.split("\n")]


def likely(reading):
    return [question.likely for question in reading.unanswered]


def accepted(path):
    """The reading after the planner has agreed to every likeliest answer."""
    return read(path, **{asked.key: asked.likely for asked in read(path).unanswered})


@pytest.mark.parametrize("kind", KINDS)
def test_any_header_renamed_gives_the_right_calls_or_a_question(tmp_path, kind):
    rows = cells_of(KINDS[kind])
    (shown,) = read(text_file(tmp_path / "a.csv", rows, ";")).sheets.values()
    places = [
        (i, at) for t in shown.tables for i in range(t.top, t.first) for at in shown.sheet.row(i)
    ]
    assert places
    for index, at in places:
        renamed = [list(row) for row in rows]
        renamed[index][at] = "Qwerty"
        reading = read(text_file(tmp_path / "a.csv", renamed, ";"))
        if rows[index][at] == "ETA / ETD":  # Two times in one cell are not a date.
            assert "ETA is missing" in told(reading)
            continue
        assert reading.unanswered or calls(reading) == CALLS, rows[index][at]


@pytest.mark.parametrize("kind", KINDS)
def test_every_row_below_the_headers_has_a_fate(listed, kind):
    reading = listed(KINDS[kind])
    (shown,) = reading.sheets.values()
    for table in (table for table in shown.tables if table.table):
        for row in shown.sheet.rows.keys() & range(table.first, table.last + 1):
            fate, why = reading.fates["list.csv", "", row]
            assert fate is RowFate.READ or why


def test_a_layout_with_no_known_header(tmp_path):
    text = f"Meli|Kuwasili|Saa|Urefu|Makasha\nDau|{DAU}|200|30\nPwani|{PWANI}|150|70"
    path = typed(tmp_path / "list.csv", text.replace("2027 ", "2027|"))
    assert likely(read(path)) == ["vessel", "eta", "eta", "loa_m", "moves"]
    assert calls(accepted(path)) == CALLS
    with pytest.raises(FileError, match=r'"Meli"\? It has Dau, Pwani.*--column "Meli=Vessel"'):
        calls(read(path))
    told = {"meli": "Vessel", "kuwasili": "ETA", "saa": "ETA", "urefu": "LOA", "makasha": "Moves"}
    assert calls(read_files([path], Answers(columns=told))) == CALLS


def test_unknown_words_under_an_unknown_header_are_asked_about_in_turn(tmp_path):
    rows = f"Dau|{DAU}|200|30|Inakuja\nPwani|{PWANI}|150|70|Inakuja\nChaza|{DAU}|90|10|Imeondoka"
    path = typed(tmp_path / "list.csv", f"Vessel|ETA|LOA|Moves|Hali\n{rows}")
    (column,) = read(path).unanswered
    assert "Inakuja, Imeondoka" in column.text
    assert len(read(path, **{column.key: "status"}).unanswered) == 2
    words = {"status:inakuja": "planned", "status:imeondoka": "sailed"}
    assert calls(read(path, **{column.key: "status"}, **words)) == CALLS


def test_a_skipped_row_is_taken_back_in(listed):
    assert len(calls(listed(FLAT["phase"], **{"row:2": "yes"}))) == 3


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("ETD", ("12/01/2027 06:00", "13/01/2027 06:00")),
        ("ETA pilot", ("13/01/2027 05:00", "14/01/2027 11:00")),
        ("ATA", ("03/01/2027 06:00", "04/01/2027 06:00")),
        ("Departure", ("14/01/2027 06:00", "")),
    ],
)
def test_a_time_that_its_values_put_in_doubt_is_asked_about(listed, header, times):
    rows = f"Dau|{DAU}|200|30|{times[0]}\nPwani|{PWANI}|150|70|{times[1]}"
    (question,) = listed(f"Vessel|ETA|LOA|Moves|{header}\n{rows}").unanswered
    assert f'"{header}"' in question.text


def test_a_deadline_before_the_arrival_is_a_cut_off_and_a_cut_off_after_it_is_none(listed):
    (call,) = listed(f"Vessel|ETA|Deadline\nDau|{DAU}|12/01/2027 06:00").tables["vessels"]
    assert (call["cut_off"], call["requested_departure"]) == (datetime(2027, 1, 12, 6), None)
    late = listed(f"Vessel|ETA|Closing\nDau|{DAU}|15/01/2027 06:00")
    assert "cut_off" not in late.tables["vessels"][0]
    assert "A cut-off lies before" in told(late)


def test_headers_that_do_not_say_actual_over_times_that_have_happened(listed):
    arrivals = f"""Vessel|Expected arrival|Arrival|LOA|Moves
        Dau|13/01/2027 03:00|{DAU}|200|30
        Pwani|{PWANI}||150|70"""
    departures = f"""Vessel|Arrival|Departure|LOA|Moves
        Chaza|11/01/2027 06:12|12/01/2027 03:42|90|10
        Dau|{DAU}||200|30
        Pwani|{PWANI}||150|70"""
    assert calls(listed(arrivals)) == calls(listed(departures)) == CALLS


def test_a_line_that_a_comma_has_shifted_has_not_sailed(tmp_path):
    (path := tmp_path / "list.csv").write_text(
        "vessel,line,status,voyage,eta,etd,atd,berth,lines\n"
        f"Dau,Sea Line, Inc,INBOUND,1E,{DAU},14/01/2027 06:00,,B1\n"
        f"Pwani,Bahari,INBOUND,2E,{PWANI},15/01/2027 06:00,,B2,ABC\n"
    )
    assert [call[:2] for call in calls(read(path))] == [call[:2] for call in CALLS]


def test_one_ship_twice_at_the_same_time(listed):
    text = f"Vessel|ETA\nDau|{DAU}\nDau|13/01/2027 09:00"
    assert likely(listed(text)) == ["one"]
    assert [len(calls(listed(text, twice=reply))) for reply in ("one", "two")] == [1, 2]


def test_a_pilots_page_tells_of_each_ship_once(listed):
    reading = listed(f"""On berth
        Vessel|Berth|Date and time
        Dau|B1|{DAU}
        Movements
        Vessel|Movement type|Date|Time|LOA
        Dau|Arrival and berthing|13/01/2027|07:00 ATB|200
        Chaza|Arrival and berthing|12/01/2027|08:00 ATB|90
        Chaza|Unberthing and departure|13/01/2027|03:00 ATS|90""")
    assert calls(reading) == [(*CALLS[0][:3], None)]


def test_a_roster_whose_people_are_ships_is_asked_about(listed):
    text = "Name|Shift start|Shift end|Rate\nMV Dau|13/01/2027 07:30|14/01/2027 06:00|25"
    assert "--holds" in listed(text).unanswered[0].flag
    assert list(listed(text, table="operators").tables) == ["operators"]


def test_other_kinds_of_ship_are_asked_about(tmp_path):
    rows = f"Dau|{DAU}|200|30|Container\nChaza|{DAU}|90||Tug\nPwani|{PWANI}|150|70|Container ship"
    path = typed(tmp_path / "list.csv", f"Vessel|ETA|LOA|Moves|Ship type\n{rows}")
    assert '--only "Ship type=Container" --only' in read(path).unanswered[0].flag
    assert calls(accepted(path)) == CALLS


def test_a_roster_column_with_an_unknown_header_is_asked_about(listed):
    text = "Name|11 Jan 2027|12 Jan 2027|13 Jan 2027|Next\nAwa|6-14|6-14|14-22|6-14"
    assert ['--shift "Next=' in asked.flag for asked in listed(text).unanswered] == [True]
    assert shifts(listed(text, **{"shift:next": "14 Jan 2027"}))[3:] == ["Awa 14 06:00-14 14:00"]
    assert len(shifts(listed(text, **{"shift:next": "none"}))) == 3


@pytest.mark.parametrize("headers", ["Qwerty|Height (m)", "Time|Qwerty"])
def test_an_unknown_header_of_a_tide_table_is_asked_about(tmp_path, headers):
    path = typed(tmp_path / "a.csv", f"{headers}\n{DAU}|2.5 m\n{PWANI}|0.4 m")
    assert [row["height_m"] for row in accepted(path).tables["tide_heights"]] == [2.5, 0.4]
    left_out = read(path, **{read(path).unanswered[0].key: "none"})
    assert all(len(row) == 1 for row in left_out.tables["tide_heights"])


def test_a_roster_of_several_jobs_is_asked_about(tmp_path):
    rows = "Awa|Crane operator|13/01/2027|06:00|14:00\nAli|Lasher|13/01/2027|06:00|14:00"
    path = typed(tmp_path / "a.csv", f"Name|Role|Date|From|To\n{rows}")
    assert '--only "Role=Crane operator"' in read(path).unanswered[0].flag
    assert shifts(accepted(path)) == ["Awa 13 06:00-13 14:00"]


def test_an_absence_beside_the_hours_gives_no_shift(listed):
    rows = "Awa|13/01/2027|06:00|14:00|\nAli|13/01/2027|06:00|14:00|Sick"
    assert shifts(listed(f"Name|Date|From|To|Absence\n{rows}")) == ["Awa 13 06:00-13 14:00"]


def test_the_zone_in_the_title_of_a_grid_is_applied(listed):
    text = "All times UTC\nName|13/01/2027|14/01/2027\nAwa|05:00-13:00|OFF"
    assert shifts(listed(text, zone="Europe/Madrid")) == ["Awa 13 06:00-13 14:00"]


@pytest.mark.parametrize("cells", ["Chaza (OMIT)|1E", "Chaza - cancelled|1E", "Chaza|OMIT"])
def test_a_call_that_is_struck_off_beside_its_name_is_not_planned(listed, cells):
    reading = listed(f"Vessel|Voyage|ETA|LOA|Moves\nDau|2E|{DAU}|200|30\n{cells}|{DAU}|90|5")
    assert calls(reading) == CALLS[:1]


@pytest.mark.parametrize("mark", ["(A)", "Actual"])
def test_a_departure_that_is_marked_as_actual_has_happened(listed, mark):
    rows = f"Dau|{DAU}|14/01/2027 06:00|200|30\nChaza|{DAU}|14/01/2027 05:00 {mark}|90|5"
    assert calls(listed(f"Vessel|Arrival|Departure|LOA|Moves\n{rows}")) == CALLS[:1]


@pytest.mark.parametrize(
    ("text", "word"),
    [
        (f"Vessel|ETA|Remarks\nDau|{DAU}|Cancelled by the agent", "Cancelled by the agent"),
        (f"Vessel|ETA|LOA\nDau|{DAU}|200\nCompleted\nVessel|ETA|LOA\nChaza|{DAU}|90", "Completed"),
        (f"Vessel|Time|LOA|Destination\nDau|{DAU}|200|Berth 2\nChaza|{DAU}|90|Lamu", "Destination"),
        (f"Vessel|ETA|Import|Export|T/S Load\nDau|{DAU}|200|300|40", "T/S Load"),
    ],
)
def test_what_may_end_a_call_or_add_to_it_is_asked_about(listed, text, word):
    assert [word in asked.text for asked in listed(text).unanswered] == [True]


def test_feet_do_not_pass_for_metres(listed):
    assert [note.cell for note in listed(f"Vessel|ETA|LOA|Draft\nDau|{DAU}|650|32").problems] == [
        "C1",
        "D1",
    ]


def test_the_drivers_of_the_yard_are_skipped(listed):
    text = "Name|13/01/2027|14/01/2027\nQuay cranes\nAwa|6-14|OFF\nRTG\nAli|6-14|OFF"
    assert shifts(listed(text)) == ["Awa 13 06:00-13 14:00"]


def test_hours_under_the_header_of_a_time_are_no_time(listed):
    assert "etb" not in listed(f"Vessel|ETA|ETB window\nDau|{DAU}|24").tables["vessels"][0]


@pytest.mark.parametrize(
    ("header", "on", "off"), [("Status code", "P", "C"), ("Type", "A", "D"), ("Qwerty", "1", "0")]
)
def test_a_column_of_codes_is_asked_about(listed, header, on, off):
    rows = f"Dau|{DAU}|200|30|x|{on}\nPwani|{PWANI}|150|70|x|{off}"
    (question,) = listed(f"Vessel|ETA|LOA|Moves|Agent|{header}\n{rows}").unanswered
    assert "status" in dict(question.choices)


def test_unknown_headings_over_sections_of_movements_are_asked_about(listed):
    head = "Vessel|Date|LOA|Moves"
    text = f"Kuingia\n{head}\nDau|{DAU}|200|30\nKutoka\n{head}\nChaza|{DAU}|90|5"
    assert len(listed(text).unanswered) == 2
    replies = {"status:kuingia": "planned", "status:kutoka": "departure"}
    assert calls(listed(text, **replies)) == CALLS[:1]


def test_a_thousand_moves_beside_decimal_commas_are_not_one(listed):
    assert "can be 1 or 1000" in told(listed(f"Vessel|ETA|LOA|Moves\nDau|{DAU}|199,90|1,000"))


def test_a_days_list_in_vietnamese(listed):
    reading = listed("""KẾ HOẠCH TÀU VÀO CẢNG NGÀY 13/01/2027
        STT|Thời gian|Tên tàu|Mớn nước|Chiều dài
        1|07:30|Dau|6,5|200
        KẾ HOẠCH TÀU RỜI CẢNG NGÀY 13/01/2027
        STT|Thời gian|Tên tàu|Mớn nước|Chiều dài
        1|09:00|Chaza|5,5|90""")
    assert calls(reading) == [(*CALLS[0][:3], None)]


@pytest.mark.parametrize(
    "text",
    [
        "Vessel|ETA\nDau|2027-07-11T07:30:00Z",
        "Vessel|ETA (UTC)\nDau|2027-07-11 07:30",
        "Vessel|eta_utc\nDau|2027-07-11 07:30",
        "Vessel|ETA date|ETA time\nDau|2027-07-11|07:30 UTC",
        "Vessel|ETA|Time zone\nDau|2027-07-11 07:30|UTC",
        "All times are GMT\nVessel|ETA\nDau|2027-07-11 07:30",
        "Vessel|ETA\nDau|2027-07-11 07:30\n\nTimes in UTC",
        "Vessel|ETA\nDau|2027-07-11T10:30+03:00\nPwani|2027-07-12T10:30+01:00",
    ],
)
def test_a_time_zone_is_converted_or_asked_about(listed, text):
    assert ["--time-zone" in asked.flag for asked in listed(text).unanswered] == [True]
    madrid = Tables(settings=Row(time_zone="Europe/Madrid"))
    for reading in (listed(text, zone="Europe/Madrid"), listed(text, known=madrid)):
        assert calls(reading)[0][1] == datetime(2027, 7, 11, 9, 30)


@pytest.mark.parametrize(
    "text",
    [
        "Vessel|ETA\nDau|2027-07-11T07:30+03:00",
        "Vessel|ETA (UTC)|ETA (LT)\nDau|2027-07-11 04:30|2027-07-11 07:30",
        "Printed 10 Jul 2027 08:00 UTC\nVessel|ETA\nDau|2027-07-11 07:30",
        "ICT berthing list\nVessel|ETA\nDau|2027-07-11 07:30 (est)",
    ],
)
def test_the_terminals_own_time_asks_nothing(listed, text):
    assert calls(listed(text))[0][1] == datetime(2027, 7, 11, 7, 30)


def test_a_shift_in_utc_is_converted_if_it_has_a_date(listed):
    dated = listed(
        "Operator|Date|From|To\nAwa|13/01/2027|05:00 UTC|13:00 UTC", zone="Europe/Madrid"
    )
    assert dated.tables["operators"][0]["shift_end"] == datetime(2027, 1, 13, 14)
    assert "repeats every day" in told(listed("Operator|From|To\nAwa|05:00 UTC|13:00 UTC"))


def test_what_a_list_states_is_reported_for_the_merge(listed):
    reports = listed(f"""Vessel|Status|ETA|ATB|ATD|Moves|Balance
        Chaza|Sailed|11/01/2027 06:00||12/01/2027 05:00|10|
        Dau|On berth|13/01/2027 01:00|{DAU}||900|30
        Pwani|Expected|{PWANI}|||70|70""").reports
    assert [(each.call.vessel, each.status, each.balance) for each in reports] == [
        ("Dau", Status.ON_BERTH, 30),
        ("Pwani", Status.EXPECTED, None),
        ("Chaza", Status.SAILED, None),
    ]
    assert (reports[0].atb, reports[2].atd) == (CALLS[0][1], datetime(2027, 1, 12, 5))


def test_a_year_of_calls_beside_a_line_up_is_history(tmp_path):
    days = [datetime(2026, 1, 1, 6, 7) + timedelta(days=9 * n) for n in range(30)]
    rows = [
        [f"V{n}", day, day + timedelta(hours=20), 200, 10, 20, 30, 4] for n, day in enumerate(days)
    ]
    header = ["Vessel", "Arrival", "Departure", "LOA", "Discharge", "Load", "Total", "Shift"]
    paths = typed(tmp_path / "a.csv", FLAT["done"]), text_file(tmp_path / "b.csv", [header, *rows])
    reading = read_files(paths, Answers(past_calls=True))
    past = [(call.ata, call.loa_m, call.moves) for call in reading.past_calls if call.atd]
    assert (calls(reading), past) == (CALLS, [(day, 200, 34) for day in days])


def test_listed_berths_share_the_quay():
    def berths(*names):
        tables = Tables(Row(quay_m=900.0), tuple(Row(berth=name) for name in names))
        return [tuple(row.values()) for row in listed_berths(tables)]

    assert berths("T3", "T1") == [("T1", 0, 300), ("T2", 300, 600), ("T3", 600, 900)]
    assert berths("North 1", "South 2") == berths("1", "70") == berths("T1") == []


PIECES = [
    *"0123456789,.:/-+ ()%'e", "19,35,760KW", "24:00", "1e99", "13/01/2027", "31 Feb", "Z", "UTC+",
    "9999-12-31", "0001-01-01", "TBA", "ATD", "ft", "٣", "²", "年", "月", "\n", "Total", "Sailed",
]  # fmt: skip


@given(
    st.sampled_from(sorted(KINDS)),
    st.lists(st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=6), max_size=4),
    st.integers(0, 1000),
)
@settings(max_examples=200, derandomize=True)
def test_no_cell_crashes_an_import(tmp_path, kind, texts, seed):
    rows, chance = [[*row, "17,19"] for row in cells_of(KINDS[kind])], random.Random(seed)
    for pieces in texts:
        row = chance.choice(rows)
        row[chance.randrange(len(row))] = "".join(pieces)
    try:
        reading = read(text_file(tmp_path / "any.csv", rows, ";"))
    except FileError as refusal:
        assert "any.csv" in str(refusal)
    else:
        assert reading.tables or reading.problems or reading.unanswered
