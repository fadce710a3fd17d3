import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QAction, QMouseEvent
from PySide6.QtWidgets import QApplication

from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin
from baqcasp_desktop.terminal.tables.rows import CallKey, Row
from baqcasp_desktop.ui.plan.new_call import NewCallDialog
from tests.schedules import ALPHA, BRAVO, block_of, planned, roomy
from tests.terminals import at, vessel
from tests.ui.plan.desk import ALPHA_AT_0, LEFT, Desk, Key

CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier


def test_a_double_click_edits_and_a_time_and_place_are_pinned_in_one_step(desk):
    desk.double_click(0.5, 25)
    assert desk.chart.content.block is None
    desk.write("09:00 at 100 m\n")
    desk.settle()
    assert desk.pins[0] == BerthPin(ALPHA, 100.0, at(3))
    assert desk.steps == ["move Alpha"]
    assert desk.chart.hasFocus()


@pytest.mark.parametrize(
    ("key", "text", "value", "step"),
    [
        ("eta", "08:30", at(2.5), "change ETA of Alpha"),
        ("eta", "Tue 0830", at(26.5), "change ETA of Alpha"),
        ("loa_m", "210 m", 210.0, "change LOA of Alpha"),
        ("moves", "360", 360, "change Moves of Alpha"),
        ("draft_m", "11,5", 11.5, "change Draft of Alpha"),
        ("stay_h", "6", 6.0, "change Stay of Alpha"),
        ("requested_departure", "12 Jan 01:00", at(19), "change Requested departure of Alpha"),
    ],
)
def test_the_side_panel_edits_a_call_and_the_plan_follows(desk, key, text, value, step):
    desk.click(0.5, 25)
    desk.enter(key, text)
    assert desk.document.tables.vessels[0][key] == value
    assert desk.steps == [step]
    assert not desk.document.scenario.out_of_date


def test_what_cannot_be_read_stays_to_be_mended_and_esc_takes_it_back(desk):
    desk.click(0.5, 25)
    desk.enter("loa_m", "5000")
    form = desk.tab.panel.form
    assert "out of range" in form.complaint.text()
    assert (form.boxes["loa_m"].text(), form.boxes["loa_m"].hasFocus()) == ("5000", True)
    desk.qtbot.keyClick(form.boxes["loa_m"], Key.Key_Escape)
    assert (form.boxes["loa_m"].text(), form.complaint.isVisible()) == ("150 m", False)
    assert desk.steps == []


def test_a_click_on_another_vessel_enters_what_was_typed_for_the_first(desk):
    desk.click(0.5, 25)
    desk.tab.panel.form.boxes["draft_m"].setFocus()
    desk.write("9")
    desk.click(4.5, 325)
    desk.settle()
    assert [row["draft_m"] for row in desk.document.tables.vessels] == [9, None]


def test_a_later_eta_releases_the_time_that_it_overtakes(desk):
    desk.keys(Key.Key_N, Key.Key_P)
    desk.settle()
    desk.enter("eta", "09:00")
    assert (desk.pins[0], desk.stay(ALPHA).berth) == (ALPHA_AT_0, 3)
    assert "released" in desk.said[-1]


def test_a_double_click_on_empty_quay_adds_a_call_there(desk):
    desk.double_click(12.4, 110)
    dialog = desk.chart.findChild(NewCallDialog)
    desk.qtbot.keyClicks(dialog.boxes["vessel"], "Alpha")
    desk.qtbot.keyClick(dialog, Key.Key_Return)
    assert "listed already" in dialog.complaint.text()
    desk.qtbot.keyClicks(dialog.boxes["voyage"], "2")
    desk.qtbot.keyClicks(dialog.boxes["moves"], "90")
    desk.qtbot.keyClick(dialog, Key.Key_Return)
    desk.settle()
    assert desk.document.tables.vessels[-1] == Row(vessel="Alpha", voyage="2", eta=at(12), moves=90)
    assert desk.stay(CallKey("Alpha", "2"))[:2] == (2, 12)
    assert (desk.steps, desk.tab.panel.title.text()) == (["add Alpha 2"], "Alpha 2")


def test_a_call_added_near_the_end_of_the_quay_is_kept_on_it(desk):
    desk.double_click(12.4, 580)
    dialog = desk.chart.findChild(NewCallDialog)
    desk.qtbot.keyClicks(dialog.boxes["vessel"], "Charlie")
    desk.qtbot.keyClick(dialog, Key.Key_Return)
    desk.settle()
    assert desk.document.schedule.visits[-1].place == "350-600 m"


def test_delete_removes_a_call_and_at_last_the_plan(desk):
    before = desk.document.project
    desk.click(0.5, 25)
    desk.keys(Key.Key_Delete)
    desk.settle()
    assert desk.document.schedule.grid.keys == (BRAVO,)
    assert [pin.call for pin in desk.pins] == [BRAVO]
    desk.keys(Key.Key_N, Key.Key_Delete)
    desk.settle()
    assert desk.document.schedule is None
    assert desk.steps == ["remove Alpha", "remove Bravo"]
    desk.document.undo_stack.setIndex(0)
    assert desk.document.project == before


def test_delete_on_a_block_asks_before_it_takes_the_call(desk):
    desk.keys(Key.Key_N, Key.Key_B, Key.Key_Delete)
    assert desk.steps == []
    desk.remedy("Remove the call of Alpha")
    assert desk.steps == ["remove Alpha"]


@pytest.mark.parametrize("down", [False, True])
def test_the_departure_edge_dragged_later_sets_a_stay(desk, down):
    desk.tab.restore_view({"time_down": down})
    desk.drag((1.99, 25), (5, 60), "cargo may take")
    assert desk.document.tables.vessels[0]["stay_h"] == 5
    assert desk.stay(ALPHA) == (0, 0, 5)
    assert desk.steps == ["keep Alpha alongside for 5 h"]


def test_the_departure_edge_dragged_earlier_requests_it_and_shortens_a_stay(desk):
    desk.drag((1.99, 25), (6, 25), "cargo may take")
    desk.drag((5.99, 25), (3, 25))
    assert desk.stay(ALPHA).depart == 3
    desk.drag((2.99, 25), (1, 25))
    assert desk.document.tables.vessels[0]["requested_departure"] == at(1)
    assert desk.steps[-1] == "request that Alpha leaves by Mon 11 Jan 07:00"
    assert "Later than promised: Alpha (1 h)" in desk.said[-1]


def test_a_stay_that_runs_into_a_pinned_vessel_can_be_requested_instead(qtbot):
    desk = Desk(qtbot, planned(roomy(), ALPHA_AT_0, BerthPin(BRAVO, 0.0, at(4))))
    desk.drag((1.99, 25), (6, 25))
    assert "Held by Bravo" in desk.tab.refusal.text.text()
    desk.remedy("Only request that departure")
    assert desk.document.tables.vessels[0]["requested_departure"] == at(6)


def test_a_block_is_dragged_through_time(qtbot):
    tables = roomy(vessels=[vessel("Alpha", 0, 100, None, bay_moves=(60, 180))])
    desk = Desk(qtbot, planned(tables, ALPHA_AT_0))
    block = block_of(desk.document.schedule, 0, 0)
    desk.click(0.5, 25)
    desk.click(0.5, 25)
    desk.drag((0.5, 25), (3.5, 25))
    crane = f"QC{block.crane + 1}"
    assert desk.pins[1:] == (CranePin(ALPHA, 0, crane, at(3), at(5)),)
    assert desk.chart.content.block == block_of(desk.document.schedule, 0, 0)
    assert desk.steps == [f"move the work of {crane} to Mon 11 Jan 09:00"]
    desk.keys(Key.Key_Left, Key.Key_Left, Key.Key_Return)
    desk.settle()
    assert desk.pins[1:] == (CranePin(ALPHA, 0, crane, at(1), at(3)),)
    assert block_of(desk.document.schedule, 0, 0).start == 1


def test_ctrl_f_finds_a_vessel_and_its_letters_are_no_commands(qtbot):
    calls = [vessel("Alpha"), vessel("Pad Fâr", 40), vessel("Bravo", 50, line="Far East")]
    desk = Desk(qtbot, planned(roomy(vessels=calls)))
    qtbot.keyClick(desk.chart, Key.Key_F, CTRL)
    desk.write("pad f\n")
    assert desk.chart.content.ship.name == "Pad Fâr"
    assert desk.chart.content.ship.area.meets(desk.chart.seen)
    assert (desk.steps, desk.tab.finder.text()) == ([], "")
    qtbot.waitUntil(desk.chart.hasFocus)
    qtbot.keyClick(desk.chart, Key.Key_F, CTRL)
    desk.write("far")
    for _ in range(2):
        qtbot.keyClick(QApplication.activePopupWidget(), Key.Key_Down)
    desk.write("\n")
    assert desk.chart.content.ship.name == "Bravo"


def test_the_edge_dragged_with_shift_only_requests_the_departure(desk):
    desk.qtbot.mousePress(desk.chart.viewport(), LEFT, pos=desk.point(1.99, 25))
    point = QPointF(desk.point(5, 25))
    move = QMouseEvent(QEvent.Type.MouseMove, point, point, Qt.MouseButton.NoButton, LEFT, SHIFT)
    QApplication.sendEvent(desk.chart.viewport(), move)
    desk.release((5, 25))
    desk.settle()
    assert desk.document.tables.vessels[0]["requested_departure"] == at(5)
    assert desk.stay(ALPHA).depart == 2


def test_ctrl_c_copies_the_chart_as_a_picture(desk):
    desk.qtbot.keyClick(desk.chart, Key.Key_C, CTRL)
    assert QApplication.clipboard().image().width() >= desk.chart.width()


def test_a_drop_before_the_eta_offers_to_change_it(desk):
    desk.drag((4.5, 325), (2.5, 325))
    desk.remedy("Change its ETA to Mon 11 Jan 08:00")
    assert desk.stay(BRAVO).berth == 2
    assert desk.steps == ["change ETA of Bravo and move Bravo"]
    assert not desk.tab.refusal.isVisible()


def test_a_drop_on_a_pinned_vessel_offers_three_ways_round_it(qtbot):
    desk = Desk(qtbot, planned(roomy(), ALPHA_AT_0, BerthPin(BRAVO, 300.0, at(4))))
    desk.drag((0.5, 25), (4.5, 275))
    assert list(desk.remedies()) == ["Free Bravo", "Berth on Mon 11 Jan 14:00", "Berth at 150 m"]
    desk.remedy("Free Bravo")
    assert desk.pins == (BerthPin(ALPHA, 250.0, at(4)),)


def test_a_figure_that_no_plan_fits_is_kept_and_its_remedy_offered(desk):
    desk.click(4.5, 325)
    desk.enter("loa_m", "400")
    assert desk.document.scenario.out_of_date
    desk.remedy("Free the place of Bravo")
    assert not desk.document.scenario.out_of_date
    assert desk.steps == ["change LOA of Bravo", "free Bravo"]


def test_a_stale_plan_offers_its_update_and_esc_puts_the_offer_away(desk):
    update, stop = QAction("Update the plan"), QAction("Stop", enabled=False)
    desk.tab.offer(stop, update)
    desk.document.edit_tables("edit", desk.document.tables.with_cells("vessels", 1, moves=9))
    desk.drag((0.5, 25), (9, 200))
    desk.keys(Key.Key_Escape)
    assert not desk.tab.refusal.isVisible()
    desk.drag((0.5, 25), (9, 200))
    with desk.qtbot.waitSignal(update.triggered):
        desk.remedy("Update the plan")


def test_a_vessel_alongside_leads_to_its_cell(qtbot):
    desk = Desk(qtbot, planned(roomy(vessels=[vessel("Alpha", alongside_m=0.0)])))
    desk.drag((0.5, 25), (9, 200))
    with qtbot.waitSignal(desk.tab.place_requested) as signal:
        desk.remedy("Correct Alongside at")
    assert (signal.args[0].row, signal.args[0].column) == (0, "alongside_m")
