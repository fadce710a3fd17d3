from dataclasses import replace

from baqcasp_desktop.terminal.cells.kinds import TBA
from baqcasp_desktop.terminal.edits.merging import Fate, merge
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin, Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey, Row
from tests.terminals import TIDE, at, operator, terminal, two_quays, vessel

ALPHA, BRAVO = CallKey("Alpha", "007N"), CallKey("Bravo")
TODAY = Inputs(
    terminal(vessels=[
        vessel("Alpha", voyage="007N", priority=2.0, bay_moves=(120, 0, 60)), vessel("Bravo", 1),
    ]),
    (BerthPin(ALPHA, 50.0, at(1)), BerthPin(BRAVO, 0.0)),
)  # fmt: skip


def fates(merged):
    return [(change.fate, str(change.call)) for change in merged.calls]


def test_new_changed_and_withdrawn_calls():
    listed = (vessel("MV ALPHA", 3, moves=90, voyage="7n"), vessel("Alpha", 40, voyage="008S"))
    merged = merge(TODAY, {"vessels": listed})
    assert fates(merged) == [
        (Fate.NEW, "Alpha 008S"), (Fate.CHANGED, "Alpha 007N"), (Fate.WITHDRAWN, "Bravo"),
    ]  # fmt: skip
    assert "Moves 180 → 90" in merged.calls[1].details
    alpha = merged.inputs.tables.vessels[0]
    assert (alpha["eta"], alpha["priority"], alpha["bay_moves"]) == (at(3), 2, (60, 0, 30))
    assert merged.inputs.pins == TODAY.pins[:1]
    assert ["now arrives" in merged.notes[0], "Bravo" in merged.notes[1]] == [True, True]


def test_the_same_list_changes_nothing():
    merged = merge(TODAY, {"vessels": (vessel("Alpha"), vessel("Bravo", 1))})
    assert (merged.inputs, merged.calls, merged.notes) == (TODAY, (), ())


def test_missing_calls_can_be_kept():
    merged = merge(TODAY, {"vessels": (vessel("Alpha"),)}, withdraw=False)
    assert fates(merged) == [(Fate.KEPT, "Bravo")]
    assert merged.inputs.pins == TODAY.pins


def test_a_call_set_aside_leaves_a_project_that_can_be_planned():
    merged = merge(TODAY, {"vessels": (vessel("Alpha"), Row(vessel="Bravo", eta=TBA))})
    assert grid_of(merged.inputs).keys == (ALPHA,)


def test_a_vessel_alongside_stays_with_the_moves_that_are_left():
    today = Inputs(terminal(vessels=[vessel("Alpha", moves=40, alongside_m=0.0)]))
    for listed in ((vessel("Alpha"), vessel("Delta", 99)), (vessel("Delta", 99),)):
        tables = merge(today, {"vessels": listed}).inputs.tables
        assert (tables.vessels[0], tables.plan_start) == (today.tables.vessels[0], at(0))


def test_a_stale_plan_start_follows_the_list():
    merged = merge(Inputs(terminal()), {"vessels": (vessel("Delta", 2000.5),)})
    assert merged.inputs.tables.plan_start == at(2000)
    assert "Plan start moves" in merged.notes[0]


def test_what_names_an_operator_who_has_gone_is_released_and_told():
    pin = CranePin(CallKey("Alpha"), 0, "QC1", at(0), at(2), "OP3")
    today = Inputs(terminal(downtime=[Row(resource="OP3", start=at(4), end=at(5))]), (pin,))
    merged = merge(today, {"operators": (operator("op1"),)})
    assert merged.inputs.pins == (replace(pin, operator=None),)
    assert len(merged.notes) == 2
    assert list(grid_of(merged.inputs).operator_index) == ["OP1"]


def test_tomorrows_roster_keeps_tonights_shift():
    tonight, later = operator("OP1", 30, at(16), at(24)), operator("OP1", 30, at(40), at(48))
    tomorrow = operator("OP2", 25, at(24), at(32))
    merged = merge(Inputs(terminal(operators=[tonight, later])), {"operators": (tomorrow,)})
    assert merged.inputs.tables.operators == (tonight, tomorrow)


def test_later_tide_heights_add_to_those_that_they_join():
    inputs = Inputs(terminal(tide_heights=TIDE))
    joining, distant = ((Row(time=at(hour), height_m=3.0),) for hour in (30, 100))
    assert merge(inputs, {"tide_heights": joining}).inputs.tables.tide_heights == (*TIDE, *joining)
    merged = merge(inputs, {"tide_heights": distant})
    assert merged.inputs.tables.tide_heights == distant and "do not join up" in merged.notes[0]


def test_a_list_does_not_move_a_vessel_alongside_and_a_lost_quay_frees_its_pins():
    calls = [vessel("Alpha", quay="North", alongside_m=0.0), vessel("Bravo")]
    pin = BerthPin(CallKey("Bravo"), 0.0, at(3), "South")
    inputs = Inputs(two_quays(vessels=calls), (pin,))
    found = {"vessels": (vessel("Alpha", quay="South"), calls[1]), "quays": inputs.tables.quays[:1]}
    merged = merge(inputs, found)
    assert merged.inputs.tables.vessels[0]["quay"] == "North"
    assert merged.inputs.pins == (BerthPin(pin.call, berth=at(3)),)
    assert "South is no longer listed" in merged.notes[0]
