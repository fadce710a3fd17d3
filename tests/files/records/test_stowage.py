import json
import textwrap
from contextlib import suppress
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.cli import main
from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.terminal.edits.merging import merge
from baqcasp_desktop.terminal.records.ships_files import stowed
from baqcasp_desktop.terminal.stowage.bay_work import moves_in, ship_bays
from baqcasp_desktop.terminal.stowage.stowed_bays import (
    KINDS,
    StowedBay,
    as_cell,
    forty_foot,
    total,
)
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Row
from tests.files.lists import read, told
from tests.files.records.invented import cell, cells, edi_file, message, movins
from tests.terminals import terminal, vessel

ARRIVAL = message(
    [*cells(1, 4), *cells(2, 50), *cells(3, 6), *cells(26, 10), *cells(30, 9, bound="XXBBB")]
)
LOADING = movins(["HAN+LOA", *cells(26, 20, loaded="XXOUR", bound="XXBBB")])


@pytest.fixture
def reading(tmp_path):
    def of(*texts, port="XXOUR", known=None):
        paths = [edi_file(tmp_path / f"{n}.edi", text) for n, text in enumerate(texts)]
        return read(*paths, known=known, port=port)

    return of


def worked(reading):
    reading.raise_problems()
    bays = [bay for each in reading.stowage for bay in each.bays if bay.moves]
    return [(bay.number, *(total([bay], kind) for kind in KINDS)) for bay in bays]


def test_inspect_prints_the_messages_own_bays(tmp_path, capsys):
    path = str(edi_file(tmp_path / "ship.txt", ARRIVAL))
    assert main(["inspect", path]) == 2
    assert "--port CODE" in capsys.readouterr().err
    assert main(["inspect", path, "--port", "xxour"]) == 0
    by_bay = {"01": 4, "02": 50, "03": 6, "26": 10}
    counts = {"discharge": 70, "load": 0, "restows": 0, "by_bay": by_bay}
    named = {"vessel": "ALPHA", "voyage": "007E", "message": "BAPLIE 2.2"}
    assert json.loads(capsys.readouterr().out) == {"stowage": [named | counts]}
    assert main(["inspect", path, "--port", "XXZZZ"]) == 2
    assert "no moves at XXZZZ" in capsys.readouterr().err


def test_version_1_5_has_other_qualifiers(reading):
    body = ["LOC+147+060182::5", "LOC+6+XXAAA", "LOC+12+XXOUR", "LOC+83+XXBBB", "EQD+CN+A 1+4310"]
    found = reading(message(body, "BAPLIE:1:911:UN:SMDG15", ship="TDT+20+12++ZZ12:103::DAU"))
    assert (str(found.stowage[0].key), worked(found)) == ("DAU 12", [(6, 1, 0, 0)])


def test_version_3_has_several_units_in_a_cell_each_with_its_ports(reading):
    def unit(number, bound="XXOUR", kind="CN", size="28U1"):
        return [f"EQD+{kind}+{number}:6346:5+{size}", "LOC+9+XXAAA", f"LOC+11+{bound}"]

    body = [
        "LOC+147+0010182:9711:5", *unit("A1"), *unit("A2"), *unit("A3", "XXBBB"), "CNT+8:3",
        "LOC+147+0060182:9711:5", *unit("F1"), "EQA+CN+F2", *unit("F2"), "CNT+8:2",
        "LOC+147+0100182:9711:5", *unit("", kind="BL"), "CNT+8:1",
        "LOC+147+0140182:9711:5", "FTX+AGW++LOST", "CNT+8:0",
    ]  # fmt: skip
    ship = "TDT+20+1+++INV:LINES:306+++9000001::11:DAU"
    found = reading(message(body, "BAPLIE:D:13B:UN:SMDG31", ship=ship))
    assert (found.stowage[0].imo, worked(found)) == ("9000001", [(1, 2, 0, 0), (6, 1, 0, 0)])


def test_bundles_repeats_and_break_bulk_are_one_lift_each(reading):
    body = [*cell("0020182", number="F1", size="42P3"), *cell("0020182", number="F2", size="42P3")]
    body += 2 * cell("0060182", number="C1")
    body += [*cell("0100182", number="B1", kind="BB"), *cell("0100282", number="B1", kind="BB")]
    body += [*cell("0130182", number="H1"), *cell("0130182", number="H2")]
    assert [bay[:2] for bay in worked(reading(message(body)))] == [(2, 1), (6, 1), (10, 1), (13, 2)]


def test_a_port_with_two_codes_counts_each_box_once(reading):
    body = [*cells(2, 3), *cells(6, 2, bound="XXTWO"), *cells(10, 1, loaded="XXTWO")]
    body += cells(14, 5, loaded="XXOUR", bound="XXBBB")
    found = reading(message(body), port="XXOUR; XX TWO; XXOUR")
    assert worked(found) == [(2, 3, 0, 0), (6, 2, 0, 0), (10, 1, 0, 0)]
    assert "another call" in told(found)


def test_a_movins_counts_only_the_sections_that_need_a_crane(reading):
    ours = {"loaded": "XXOUR", "bound": "XXBBB"}
    body = ["HAN+DIS", *cells(2, 3), "HAN+RES", *cell("0060182", bound="XXBBB", number="R1")]
    body += [*cell("0100182", bound="XXBBB", number="R2"), "HAN+LOA", *cells(2, 4, **ours)]
    body += [*cell("0140182", bound="XXBBB", number="R2"), "HAN+SHI", *cells(18, 1, bound="XXBBB")]
    body += ["HAN+COD", *cells(22, 2), "HAN+VOI", "LOC+147+0260182::5"]
    restows = [(6, 0, 0, 2), (10, 0, 0, 1), (14, 0, 0, 1), (18, 0, 0, 1)]
    assert worked(reading(movins(body))) == [(2, 3, 4, 0), *restows]


def test_an_arrival_and_a_departure_plan_together_show_restows(reading):
    through = {"bound": "XXBBB", "number": "T1"}
    departure = [*cell("0100182", **through), *cells(14, 2, loaded="XXOUR", bound="XXBBB")]
    found = reading(
        message(departure, leaving="XXOUR", next_port="XXBBB"),
        message([*cells(2, 1), *cell("0060182", **through)]),
    )
    assert worked(found) == [(2, 1, 0, 0), (6, 0, 0, 1), (10, 0, 0, 1), (14, 0, 2, 0)]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: "\r\n".join(textwrap.wrap(text.replace("\n", ""), 80, break_on_hyphens=False)),
        lambda text: text.replace("UNT+", "UNT+9").replace("2701110730", "2702319999"),
        lambda text: f"Dear planner,\n\n{text}\nRegards",
        lambda text: text.replace("BGM++1+9'", "FTX+AAA+++MASTER'S :STORES?\n+ OIL''"),
        lambda text: "UNA>*,! ~" + text.translate(str.maketrans(":+'", ">*~")),
        lambda text: text[text.index("UNH") : text.index("'\nUNZ")],
    ],
)
def test_ordinary_flaws_change_no_count(reading, spoil):
    assert worked(reading(spoil(ARRIVAL))) == worked(reading(ARRIVAL))


def test_interchanges_in_one_file_each_have_their_una(reading):
    assert len(reading(f"UNA:+.? '{ARRIVAL}UNA:+.? '{LOADING}").stowage) == 2


@pytest.mark.parametrize("text", [ARRIVAL[:900], ARRIVAL[:900] + "'" + LOADING, ARRIVAL[:25]])
def test_a_cut_off_message_is_refused(reading, text):
    with pytest.raises(FileError, match=r"0\.edi: The message is cut off"):
        reading(text)


def test_an_arrival_plan_and_a_loading_plan_add_up(reading):
    tables = terminal(vessels=[vessel("M/V Alpha", side="Port", moves=100)])
    inputs, said = stowed(Inputs(tables), reading(ARRIVAL, known=tables).stowage)
    assert "other 30 moves" in said[0][1]
    assert moves_in(ship_bays(inputs.tables.vessels[0])) == 100
    inputs, _ = stowed(inputs, reading(LOADING, known=inputs.tables).stowage)
    (row,) = inputs.tables.vessels
    assert (row["discharge"], row["load"], row["moves"]) == (70, 20, 90)
    steps = [(bay.number, *bay.steps) for bay in ship_bays(row)]
    assert steps == [(2, 0, 1, 60, 0, 1, 0), (26, 0, 1, 10, 20, 1, 0)]
    assert merge(inputs, {"vessels": tables.vessels}).inputs.tables.vessels == (row,)


def test_the_voyage_picks_the_call_and_a_stranger_is_set_aside(reading):
    tables = terminal(vessels=[vessel("Alpha", voyage="6E"), vessel("Alpha", 90, voyage="7E/8W")])
    inputs, _ = stowed(Inputs(tables), reading(ARRIVAL, known=tables).stowage)
    assert [row["discharge"] for row in inputs.tables.vessels] == [None, 70]
    found = reading(ARRIVAL.replace("ALPHA", "DAU"), known=tables)
    assert found.questions
    assert not found.unanswered
    assert stowed(Inputs(tables), found.stowage)[0].tables.vessels[2]["eta"] == "TBA"
    alone = stowed(Inputs(), found.stowage)[0].tables.vessels
    assert alone[0]["eta"] == datetime(2027, 1, 11, 7, 30)


def test_twenty_foot_bays_follow_the_ships_own_numbering():
    bays = [StowedBay(number, 1) for number in (1, 2, 3, 5, 9, 11, 12, 13, 15)]
    assert [bay[:2] for bay in forty_foot(bays)] == [(2, 3), (6, 1), (8, 1), (12, 3), (16, 1)]


@settings(max_examples=100, derandomize=True)
@given(
    st.dictionaries(st.integers(1, 199), st.tuples(*[st.integers(1, 99)] * 5), min_size=1),
    st.integers(0, 5000),
)
def test_the_work_in_the_bays_adds_up_to_the_calls_moves(counts, moves):
    cell = as_cell((StowedBay(number, *each) for number, each in counts.items()), {})
    bays = ship_bays(Row(stowage=cell, moves=moves))
    assert moves_in(bays) == moves
    for bay in bays:
        assert min(bay.steps) >= 0
        assert bay.steps[4] or not any(bay.steps[1:4])


def test_the_tier_tells_deck_from_hold_and_a_restow_is_a_discharge_and_a_load(reading):
    body = ["HAN+DIS", *cell("0020182"), *cell("0020108"), *cell("00201102"), "HAN+RES"]
    (row,) = after(reading, movins([*body, *cell("0020206", bound="XXBBB")]))[0].tables.vessels
    assert [bay.steps for bay in ship_bays(row)] == [(2, 1, 2, 1, 1, 0)]


def boxes(bay, numbers, **ports):
    return [s for n in numbers for s in cell(f"{bay:03}{n:04}", number=f"INVU{n:07}", **ports)]


def dated(body, day, function="+M1+9", **header):
    text = message(body, **header)
    return text.replace("BGM++1+9'", f"BGM+{function}'DTM+137:2701{day}0600:201'")


def after(reading, *texts, inputs=None):
    inputs = inputs or Inputs(terminal(vessels=[vessel("Alpha", moves=None, discharge=400)]))
    found = reading(*texts, known=inputs.tables)
    found.raise_problems()
    inputs, said = stowed(inputs, found.stowage)
    return inputs, " ".join([told(found), *(text for _, text in said)])


FULL = dated(boxes(2, range(400)), "10")
PARTIAL = dated(boxes(2, range(370, 400)), "10", "659::LOADONLY+M2++38")
ADDITION = dated(boxes(6, range(400, 405)), "10", "+M2+2")
DELETION = dated(boxes(2, range(7)), "11", "+M3+3")
OLDER = dated(boxes(2, range(120)), "08")


@pytest.mark.parametrize(
    ("second", "discharge"), [(PARTIAL, 400), (ADDITION, 405), (DELETION, 393), (OLDER, 400)]
)
def test_a_second_message_changes_only_what_it_says(reading, second, discharge):
    next_day = after(reading, second, inputs=after(reading, FULL)[0])[0]
    twice = after(reading, second, inputs=next_day)[0]
    together = [after(reading, *texts)[0] for texts in ([FULL, second], [second, FULL])]
    for inputs in (next_day, twice, *together):
        assert inputs.tables.vessels[0]["discharge"] == discharge


@pytest.mark.parametrize("text", [PARTIAL, ADDITION])
def test_a_part_alone_does_not_overrule_the_list(reading, text):
    inputs, said = after(reading, text)
    assert inputs.tables.vessels[0]["discharge"] == 400
    assert "together with the full message" in said


def test_counts_that_differ_widely_are_shown_and_asked_about(reading, tmp_path):
    tables = terminal(vessels=[vessel("Alpha", moves=None, discharge=400)])
    assert [each.key for each in reading(FULL, known=tables).questions] == ["port"]
    _, question = reading(OLDER, known=tables).questions
    assert "Discharge 120 (was 400)" in question.text
    kept = read(edi_file(tmp_path / "old.edi", OLDER), known=tables, port="XXOUR", counts="list")
    assert stowed(Inputs(tables), kept.stowage)[0].tables == tables


def test_another_terminal_of_the_port_is_asked_about(reading):
    body = [*cells(2, 30, bound="XXOUR:139:6+CTA"), *cells(6, 10, bound="XXOUR:139:6+CTT")]
    (question,) = reading(message(body)).unanswered
    assert "CTT: 10 units" in question.text
    assert worked(reading(message(body), port="XXOURCTT")) == [(6, 10, 0, 0)]
    assert len(worked(reading(message(body), port=question.choices[-1][0]))) == 2


def test_break_bulk_on_three_flats_is_four_lifts(reading):
    body = []
    for n in range(3):
        body += [*cell(f"0100{n}82", number="B1", kind="BB", size=""), f"EQA+CN+F{n}"]
        body += cell(f"0100{n}82", number=f"F{n}", size="42P1")
    assert worked(reading(message(body))) == [(10, 4, 0, 0)]


def test_port_codes_that_look_wrong_are_pointed_out(reading):
    body = [*cells(2, 20), *cells(6, 15, bound="XXTWO")]
    assert "15 units for or from XXTWO" in told(reading(message(body)))
    assert "no units for XXTYP" in told(reading(message(body), port="XXOUR;XXTYP"))


@pytest.mark.parametrize("written", ["202701110730UTC:303", "202701110930?+0200:205"])
def test_a_time_with_a_zone_is_converted(reading, written):
    tables = terminal({"time_zone": "Europe/Madrid"}, vessels=[])
    found = reading(ARRIVAL.replace("2701110730:201", written), known=tables)
    assert found.stowage[0].eta == datetime(2027, 1, 11, 8, 30)


def test_a_time_in_utc_is_asked_about_while_the_time_zone_is_not_set(reading):
    (question,) = reading(ARRIVAL.replace("2701110730:201", "202701110730UTC:303")).unanswered
    assert "--time-zone" in question.flag


SPLINTERS = st.text("'+:?\n UNAHTLOC147EQD09²é", max_size=9) | st.sampled_from(
    ["UNA:+.? '", "UNA::::::UNB", "'UNH+", "'HAN+RES'", "'DTM+132:9'", "'TDT'", "'LOC+147'"]
)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.integers(0, 700), st.integers(0, 40), SPLINTERS), max_size=5))
def test_no_message_crashes_the_reader(tmp_path_factory, splices):
    text = message(cells(2, 2)) + movins(["HAN+LOA", *cells(3, 1)])
    for at, lost, splinter in splices:
        text = text[:at] + splinter + text[at + lost :]
    with suppress(FileError):
        found = read(edi_file(tmp_path_factory.getbasetemp() / "odd.edi", text), port="XXOUR")
        assert found.stowage or found.problems or found.unanswered
        stowed(Inputs(terminal()), found.stowage)
