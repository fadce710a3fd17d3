"""What published line-ups say, beyond a name, an ETA, a length and moves."""

import random
import zipfile
from datetime import date, datetime, time, timedelta

import pytest
from openpyxl import load_workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.importing import read_files
from baqcasp_desktop.files.importing.notes_and_answers import Answers, folded
from baqcasp_desktop.files.importing.step2_tables.header_words import match
from baqcasp_desktop.terminal.cells.kinds import TBA
from baqcasp_desktop.terminal.cells.vocabulary import aliases
from tests.files.line_ups import CALLS, DAU, FLAT, PWANI, SHAPED
from tests.files.lists import HEADER, calls, read, text_file, told, typed, workbook
from tests.terminals import terminal, two_quays


@pytest.fixture
def listed(tmp_path):
    return lambda text, **more: read(typed(tmp_path / "list.csv", text), **more)


def column(reading, key):
    reading.raise_problems()
    return [row[key] for row in reading.tables["vessels"]]


@pytest.mark.parametrize("kind", [*FLAT, *SHAPED])
def test_each_kind_reads_right(listed, kind):
    assert calls(listed((FLAT | SHAPED)[kind])) == CALLS


@pytest.mark.parametrize(
    ("header", "key", "good", "bad"),
    [
        ("Berth by", "berth_by", "13/01/2027 12:00", "Tug 2"),
        ("Stay", "stay_h", "12", "short"),
        ("Stay (h)", "stay_h", "12", "0"),
        ("Min cranes", "min_cranes", "2", "1-2"),
        ("Preferred at", "preferred_m", "120", "North"),
    ],
)
def test_an_unusable_wish_does_not_stop_a_list(listed, header, key, good, bad):
    rows = f"Dau|{DAU}|200|30|{good}\nPwani|{PWANI}|150|70|{bad}"
    reading = listed(f"Vessel|ETA|LOA|Moves|{header}\n{rows}")
    assert [value is not None for value in column(reading, key)] == [True, False]
    assert any(bad in str(n) and "planned without it" in str(n) for n in reading.remarks)


def test_an_unreadable_stay_is_a_problem_where_there_are_no_moves(listed):
    reading = listed(f"Vessel|ETA|LOA|Stay\nDau|{DAU}|200|12\nPwani|{PWANI}|150|short")
    with pytest.raises(FileError, match="short"):
        reading.raise_problems()


STRANGERS = {
    "Agent": ["Sea Ltd", "Bahari"], "GT": ["28000", "9100"], "Beam": ["32.2", "25"],
    "Last port": ["Durban", "Lamu"], "ETA next port": ["19/01/2027 04:00", "20/01/2027 05:00"],
    "Receiving opens": ["05/01/2027 08:00", "06/01/2027 08:00"], "Air draft": ["48", "40"],
    "Reefers": ["12", "0"], "Load port": ["Beira", "Jeddah"], "Cargo (t)": ["18000", "4500"],
}  # fmt: skip


def mutated(text, chance):
    columns = [
        list(cells)
        for cells in zip(*(line.strip().split("|") for line in text.split("\n")), strict=True)
    ]
    meant = [match("vessels", cells[0]) for cells in columns]
    keys = [each and each.key for each in meant]
    for cells, each in zip(columns, meant, strict=True):
        plain = each and keys.count(each.key) == 1 and not each.packed
        if plain and each.key in aliases()["columns"]["vessels"] and chance.random() < 0.5:
            names = [name.strip() for name in aliases()["columns"]["vessels"][each.key].split(",")]
            cells[0] = chance.choice([n for n in names if match("vessels", n).key == each.key])
    for header in chance.sample(sorted(STRANGERS), chance.randrange(4)):
        columns.append([header, *(chance.choice(STRANGERS[header]) for _ in columns[0][1:])])
    chance.shuffle(columns)
    return list(zip(*columns, strict=True))


@pytest.mark.parametrize("kind", FLAT)
def test_a_mutated_list_gives_the_right_reading_or_a_question(tmp_path, kind):
    chance, right = random.Random(kind), 0
    for _ in range(15):
        rows = mutated(FLAT[kind], chance)
        reading = read(text_file(tmp_path / "list.csv", rows, ";"))
        if not reading.unanswered:
            assert calls(reading) == CALLS, rows
            right += 1
    assert right >= 10


def test_the_columns_that_are_carried_along(listed):
    reading = listed(
        """선석|선사|선사항차|선명|IMO No|항로|반입마감시한|접안예정일시|출항예정일시|비고
        T2(S)|ABC|22E|Dau|IMO9000001|EAX|2027-01-12 19:30|2027-01-13 07:30|2027-01-14 16:00|Fuel"""
    )
    reading.raise_problems()
    assert dict(reading.tables["vessels"][0]) == {
        "vessel": "Dau", "voyage": "22E", "eta": CALLS[0][1], "imo": "9000001", "line": "ABC",
        "service": "EAX", "side": "Starboard", "berth": "T2", "etb": CALLS[0][1],
        "etd": datetime(2027, 1, 14, 16), "cut_off": datetime(2027, 1, 12, 19, 30),
        "remarks": "Fuel",
    }  # fmt: skip


def test_a_pilots_departure_is_the_calls_etd(listed):
    assert column(listed(FLAT["movement by its values"]), "etd") == [datetime(2027, 1, 14, 6), None]


@pytest.mark.parametrize("headers", ["O-B Voyage|I-B Voyage", "Visit|I/B Vyg", "出口航次|进口航次"])
def test_inbound_voyages_keep_two_calls_apart(listed, headers):
    text = f"Vessel|ETA|{headers}\nDau|{DAU}|1E|899W\nDau|{DAU}|2E|063W"
    assert column(listed(text), "voyage") == ["899W", "063W"]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Tirant Eau Entree Avant|Tirant Eau Sortie Arriere|Air draft", "8.6|9.7|40"),
        ("Draft In (m)|Draft Out (m)", "9.7|8.6"),
        ("Tiefgang vorn|Tiefgang achtern", "8,6|9,7"),
        ("前吃水|后吃水", "8.6|9.7"),
        ("Draft", "F 8.6 / A 9.7"),
        ("Draft Fwd/Aft", "8.6/9.7"),
        ("LOA / Draft", "200 / 9.7"),
        ("Draft|\n||Fwd|Aft", "8.6|9.7"),
    ],
)
def test_the_deepest_draft_counts(listed, headers, cells):
    assert column(listed(f"Vessel|ETA|{headers}\nDau|{DAU}|{cells}"), "draft_m") == [9.7]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Carga|Qtd Carga", "DIESEL S500|58"),
        ("Load (t)", "4000"),
        ("Export", "52000"),
        ("Moves", "4.000 Tons."),
    ],
)
def test_bulk_cargo_is_not_moves(listed, headers, cells):
    assert calls(listed(f"Vessel|ETA|{headers}\nDau|{DAU}|{cells}")) == [
        (*CALLS[0][:2], None, None)
    ]


@pytest.mark.parametrize(
    ("title", "day"),
    [
        ("BERTHING REPORT|||Date : 4-June-21", "05-Jun"), ("2021年6月4日", "6月5日"),
        ("Line-up 2021.06.04", "5 Jun"), ("Juni 2021", "5. Juni"),
    ],
)  # fmt: skip
def test_the_year_of_a_title(listed, title, day):
    reading = listed(f"{title}\nVessel|ETA||LOA\n|Date|Time\nDau|{day}|06:00|200", known=terminal())
    assert column(reading, "eta") == [datetime(2021, 6, 5, 6)]


@pytest.mark.parametrize("years", [-1, 0, 1])
def test_the_year_that_weekdays_imply(listed, years):
    first = datetime.combine(date.today(), time(6)) + timedelta(365 * years)
    etas = [first, first + timedelta(1)]
    rows = "\n".join(f"V{eta.day}|{eta:%a %d %b %H:%M}" for eta in etas)
    assert column(listed(f"Vessel|ETA\n{rows}"), "eta") == etas


def test_a_section_with_no_arrivals_is_set_aside(listed):
    reading = listed(f"Vessel|LOA|Moves\nChaza|90|10\n\nVessel|ETA|LOA\nDau|{DAU}|200")
    assert column(reading, "eta") == [TBA, CALLS[0][1]]


def test_commas_without_quotes(tmp_path):
    (path := tmp_path / "list.csv").write_text(
        "name,in_voyage,eta_date,eta_time,class,cutoff_date,cutoff_time,loa,moves\n"
        "Dau,1E, 01/13/27,07:30,A, B, C, 01/12/27,17:00,200,30\n"
        "Pwani,2E, 01/14/27,19:00,B, C, 01/13/27,16:00,150,70\n"
    )
    assert calls(reading := read(path)) == CALLS
    assert column(reading, "cut_off") == [datetime(2027, 1, 12, 17), datetime(2027, 1, 13, 16)]
    path.write_text(f"Vessel,ETA,LOA,Moves,Agent\nDau,{DAU},183,5,635,Sea Ltd\n")
    with pytest.raises(FileError, match="more cells than headers"):
        calls(read(path))


@pytest.mark.parametrize(
    ("kind", "encoding"),
    [
        ("Korean", "cp949"),
        ("Chinese", "gbk"),
        ("Japanese", "cp932"),
        ("German", "cp1252"),
    ],
)
def test_a_code_page_is_told_by_its_words(tmp_path, kind, encoding):
    assert calls(read(typed(tmp_path / "list.csv", FLAT[kind], encoding))) == CALLS


def test_a_formula_that_was_never_calculated(tmp_path):
    def stored(*results):
        rows = [[*call[:3], "=1+1"] for call in CALLS]
        with zipfile.ZipFile(workbook(tmp_path / "a.xlsx", Sheet1=[HEADER, *rows])) as old:
            parts = {name: old.read(name) for name in old.namelist()}
        sheet = (
            parts["xl/worksheets/sheet1.xml"]
            .replace(b"<v />", b"<v></v>")
            .replace(b"<v/>", b"<v></v>")
        )
        for result in results:
            sheet = sheet.replace(b"<v></v>", b"<v>%d</v>" % result, 1)
        with zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new:
            for name, part in (parts | {"xl/worksheets/sheet1.xml": sheet}).items():
                new.writestr(name, part)
        return column(read(tmp_path / "b.xlsx"), "moves")

    assert stored(30, 0) == [30, 0]
    with pytest.raises(FileError, match=r"D2.*no stored result"):
        stored(0, 0)


@pytest.mark.parametrize("from_1904", [False, True])
def test_midnight_and_bare_serials(tmp_path, from_1904):
    serial = 46398 - 1462 * from_1904
    rows = [["Vessel", "ETA date", "ETA time"], ["A", serial, 1], ["B", serial, time(7, 30)]]
    book = load_workbook(path := workbook(tmp_path / "list.xlsx", Sheet1=rows))
    book.active["C2"].number_format = "hh:mm"
    if from_1904:
        book.epoch = CALENDAR_MAC_1904
    book.save(path)
    assert column(read(path), "eta") == [datetime(2027, 1, 12), datetime(2027, 1, 11, 7, 30)]


def test_several_terminals(tmp_path):
    text = f"Vessel|ETA|码头\nDau|{DAU}|North\nPwani|{PWANI}|South\nChaza|{DAU}|East"
    path = typed(tmp_path / "list.csv", text)

    def only(**wanted):
        return column(read_files([path], Answers(only=wanted)), "vessel")

    with pytest.raises(FileError, match=r"North, South, East.*--only"):
        only()
    assert only(Terminal=("south",)) == only(Vessel=("Pwani",)) == ["Pwani"]
    assert only(Terminal=("North", "East")) == ["Dau", "Chaza"]
    assert len(only(Terminal=("*",))) == 3
    with pytest.raises(FileError, match="Choose from: North, South, East"):
        only(Terminal=("West",))
    with pytest.raises(FileError, match='No table has a filled column "Pier"'):
        only(Pier=("1",))


def test_a_list_of_past_calls_says_so_in_a_few_lines(tmp_path):
    header = ["shipIMO", "vessellength", "berthingQuay", "ETA_Berth", "ATD_Berth"]
    days = [datetime(2027, 1, 1) + timedelta(hours=9 * n) for n in range(60)]
    rows = [
        [9000000 + n, 150, "Container Quay", day, day + timedelta(1)] for n, day in enumerate(days)
    ]
    first, *others = folded(read(workbook(tmp_path / "past.xlsx", Sheet1=[header, *rows])).notes)
    assert "All 60 calls in it have sailed" in first.message
    assert [note.count for note in others] == [1, 60]


def test_ships_on_berth_with_no_arrival_are_planned(listed):
    rest = """ON BERTH
        Vessel|Berth|ETD|LOA|Moves
        Dau|B1|12 Jan 2027 08:00|150|200
        AT ANCHOR
        Vessel|Agent|LOA|Moves
        Pwani|Inv|150|200
        EXPECTED
        Vessel|ETA|LOA|Moves
        Tumbawe|13 Jan 2027 07:30|150|200"""
    due = datetime(2027, 1, 13, 7, 30)
    reading = listed(f"Berthing list of 11 Jan 2027\n{rest}")
    assert [call[1] for call in calls(reading)] == [datetime(2027, 1, 11), TBA, due]
    assert "the list's own date" in told(reading)
    assert calls(listed(rest, known=terminal()))[0][1] == terminal().plan_start
    assert calls(listed(rest))[0][1] == due.replace(minute=0)


def test_a_day_and_a_time_without_a_month(listed):
    reading = listed("""Arrivals as of 29 Jan 2027
        Vessel|ETA|ETD|LOA|Moves
        Dau|30/0730|31/1800|150|200
        Pwani|Tue 02/2000|03/0400|150|200""")
    assert [call[1] for call in calls(reading)] == [
        datetime(2027, 1, 30, 7, 30),
        datetime(2027, 2, 2, 20),
    ]
    assert reading.tables["vessels"][1]["etd"] == datetime(2027, 2, 3, 4)


def test_a_quay_column_is_the_berth_unless_there_are_several_quays(listed):
    text = "Vessel|ETA|Quay\nDau|13 Jan 2027 07:30|North"
    (row,) = listed(text).tables["vessels"]
    assert (row["berth"], row["quay"]) == ("North", None)
    (row,) = listed(text, known=two_quays()).tables["vessels"]
    assert (row["berth"], row["quay"]) == (None, "North")
