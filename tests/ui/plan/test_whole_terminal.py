"""Gestures under several quays, tides by height, allowed berths and typed pins."""

import pytest

from baqcasp_desktop.terminal.tables.inputs import BerthPin
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.ui.document import Selection
from baqcasp_desktop.ui.plan.downtime_dialog import DowntimeDialog
from tests.schedules import ALPHA, BRAVO, planned, roomy
from tests.terminals import at, vessel
from tests.ui.plan.desk import ALPHA_AT_0, Desk, Key


def two_quays(qtbot, settings=None, **alpha):
    """North and South, of 300 m and three cranes each. Alpha lies at the start of North."""
    tables = roomy(
        settings,
        vessels=[vessel("Alpha", **alpha)],
        quays=[Row(quay=name, length_m=300.0) for name in ("North", "South")],
        cranes=[Row(crane=f"QC{n}", quay="North" if n < 4 else "South") for n in range(1, 7)],
    )
    desk = Desk(qtbot, planned(tables, BerthPin(ALPHA, 0.0)))
    return desk, desk.chart.content.picture.area(0, 1, 6).low


def test_a_vessel_is_dragged_to_another_quay_and_told_what_that_costs(qtbot):
    desk, south = two_quays(qtbot, {"longest_wait_h": 1.0}, preferred_m=0.0)
    desk.drag((0.5, 25), (3.5, south + 75))
    assert desk.pins == (BerthPin(ALPHA, 50.0, at(3), "South"),)
    assert {block.crane for block in desk.document.schedule.blocks} == {3, 4, 5}
    assert desk.said[-1] == (
        "Move Alpha: +3 h in port; +2 h past Berth by; +1 on another quay than preferred; "
        "1 vessel leaves later"
    )
    assert desk.tab.panel.form.boxes["place"].text() == "South 50 m"


def test_a_nudge_steps_over_the_end_of_a_quay(qtbot):
    desk, _ = two_quays(qtbot)
    desk.keys(Key.Key_N, *[Key.Key_Down] * 4, Key.Key_Return)
    desk.settle()
    assert desk.pins == (BerthPin(ALPHA, 0.0, at(0), "South"),)


def test_a_berth_that_is_not_allowed_can_be_allowed_or_avoided(qtbot):
    desk, south = two_quays(qtbot, berths_allowed="North")
    desk.drag((0.5, 25), (0.5, south + 25))
    assert desk.said[-1] == "Not allowed here: it may lie only at North."
    assert list(desk.remedies()) == ["Allow Alpha at any berth", "Berth at North 150 m"]
    desk.remedy("Allow Alpha at any berth")
    assert desk.stay(ALPHA).section == 6


def test_a_crane_stays_on_its_quay_and_is_parked_by_that_quays_marks(qtbot):
    desk, south = two_quays(qtbot)
    desk.keys(Key.Key_N, Key.Key_B)
    desk.drag((0.5, 25), (0.5, south + 25))
    assert desk.said[-1] == "QC1 stays on its own quay."
    assert list(desk.remedies()) == ["Open Cranes"]
    desk.keys(Key.Key_D)
    dialog = desk.chart.findChild(DowntimeDialog)
    qtbot.keyClick(dialog.who, Key.Key_End)
    qtbot.keyClick(dialog.parked, Key.Key_Space)
    assert dialog.mark.text().startswith("South")
    qtbot.keyClick(dialog, Key.Key_Return)
    desk.settle()
    assert desk.document.schedule.grid.problem.cranes[5].parked[1] >= 6


def test_a_vessel_is_held_to_its_own_tide(qtbot):
    heights = [Row(time=at(6 * n), height_m=0.0 if n % 2 else 4.0) for n in range(9)]
    calls = [vessel("Alpha", draft_m=12.0), vessel("Bravo", draft_m=9.0)]
    tables = roomy({"channel_depth_m": 10.0}, vessels=calls, tide_heights=heights)
    desk = Desk(qtbot, planned(tables, ALPHA_AT_0, BerthPin(BRAVO, 300.0)))
    desk.drag((0.5, 325), (6.5, 325))
    assert desk.stay(BRAVO).berth == 6
    desk.drag((0.5, 25), (6.5, 25))
    assert desk.said[-1] == "Off tide: its next window opens Mon 11 Jan 15:00."
    desk.remedy("Berth on Mon 11 Jan 15:00")
    assert desk.stay(ALPHA).berth == 9
    desk.enter("time", "14:40 at 580")
    desk.remedy("Berth on Mon 11 Jan 15:00 at 450 m")
    assert desk.stay(ALPHA)[:2] == (9, 9)


def test_a_typed_time_and_place_are_kept_as_typed_and_survive_a_drag_of_the_other(desk):
    desk.double_click(0.5, 25)
    desk.write("14:20 at 112 m\n")
    desk.settle()
    visit, boxes = desk.document.schedule.visits[0], desk.tab.panel.form.boxes
    assert (visit.etb, visit.place) == (at(8 + 1 / 3), "112-262 m")
    assert (boxes["time"].text(), boxes["place"].text()) == ("Mon 11 Jan 14:20", "112 m")
    desk.drag((9.5, 175), (9.5, 75))
    assert desk.pins[0] == BerthPin(ALPHA, 0.0, at(8 + 1 / 3))
    desk.document.undo_stack.undo()
    desk.drag((9.5, 175), (12.5, 175))
    assert desk.pins[0] == BerthPin(ALPHA, 112.0, at(12))


@pytest.mark.parametrize("key", ["time", "place"])
def test_an_emptied_box_frees_a_typed_pin(desk, key):
    desk.click(0.5, 25)
    desk.enter("time", "14:20 at 112")
    desk.enter(key, "")
    pin = desk.pins[0]
    assert (pin.berth is None, pin.mark is None) == (key == "time", key == "place")
    assert not desk.document.scenario.out_of_date


def test_a_typed_place_past_the_end_offers_the_last_that_fits(desk):
    desk.click(0.5, 25)
    desk.enter("place", "460")
    assert desk.said[-1].startswith("Off the end of the quay")
    desk.remedy("Berth at 450 m")
    assert desk.pins[0] == BerthPin(ALPHA, 450.0, at(0))


def test_a_bollard_is_typed_for_a_place(qtbot):
    desk = Desk(qtbot, planned(roomy({"bollard_spacing_m": 24.0}), ALPHA_AT_0))
    desk.click(0.5, 25)
    desk.enter("place", "bollard 3")
    assert desk.pins[0].mark == 48


def test_a_block_dropped_on_empty_quay_is_offered_the_nearest_time(qtbot):
    desk, _ = two_quays(qtbot, loa_m=50.0)
    desk.keys(Key.Key_N, Key.Key_B)
    desk.drag((0.5, 25), (7.5, 25))
    assert desk.said[-1].startswith("No vessel can be worked")
    (offered,) = desk.remedies()
    desk.remedy(offered)
    assert offered.startswith("Work there on") and len(desk.pins) == 2


def test_an_edit_says_that_it_has_begun_and_when_optimise_could_do_better(qtbot):
    tables = roomy(vessels=[vessel("Alpha"), *(vessel(f"Ship {n}", 2 * n) for n in range(1, 5))])
    desk = Desk(
        qtbot, planned(tables, *(BerthPin(call, 0.0) for call in planned(tables).grid.keys))
    )
    desk.drag((0.5, 25), (1.5, 25))
    assert desk.said[-2] == "Move Alpha…"
    assert desk.said[-1].endswith("5 vessels leave later; Optimise may reduce the delays")


def test_a_crane_that_was_picked_elsewhere_is_named_and_can_be_put_away(qtbot):
    desk, _ = two_quays(qtbot)
    desk.document.select(Selection(crane="QC2"))
    assert desk.tab.panel.title.text() == "QC2"
    desk.keys(Key.Key_Escape)
    assert desk.document.selection == Selection()
