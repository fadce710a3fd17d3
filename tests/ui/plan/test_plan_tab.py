from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin
from baqcasp_desktop.terminal.tables.rows import CallKey, Row
from baqcasp_desktop.ui import workers
from baqcasp_desktop.ui.document import Selection
from baqcasp_desktop.ui.plan.downtime_dialog import DowntimeDialog
from tests.schedules import ALPHA, BRAVO, block_of, frozen, planned, roomy
from tests.terminals import at, operator, vessel
from tests.ui.plan.desk import ALPHA_AT_0, LEFT, Desk, Key
from tests.ui.test_chart import to_hours


def test_selection_is_shared_both_ways(desk):
    desk.click(0.5, 25)
    assert desk.document.selection == Selection(ALPHA)
    assert desk.tab.panel.title.text() == "Alpha"
    desk.click(0.5, 25)
    assert desk.chart.content.block == block_of(desk.document.schedule, 0, 0)
    desk.keys(Key.Key_Escape)
    assert desk.document.selection == Selection(ALPHA)
    desk.click(15, 25)
    assert desk.document.selection == Selection()
    desk.document.select(Selection(BRAVO))
    assert desk.chart.content.ship.name == "Bravo"


@pytest.mark.parametrize("down", [False, True])
def test_a_drag_snaps_previews_pins_and_is_one_undo_step(desk, down):
    desk.tab.restore_view({"time_down": down})
    before, seen = desk.document.project, desk.chart.seen
    desk.hold((0.5, 25), (3.7, 115))
    desk.qtbot.waitUntil(lambda: desk.outlook.after is not None)
    assert desk.outlook.after.plan.calls[0] == (2, 3, 5)
    assert desk.document.project is before
    promised = desk.outlook.after
    desk.release((3.7, 115))
    desk.settle()
    assert desk.document.schedule is promised
    assert BerthPin(ALPHA, 100.0, at(3)) in desk.pins
    assert desk.said == [
        "Move Alpha…",
        "Move Alpha: +3 h in port; +3 in gang-shifts; 1 vessel leaves later",
    ]
    assert desk.chart.content.picture.schedule is desk.document.schedule
    assert desk.chart.seen == seen
    assert (desk.document.undo_stack.count(), desk.document.undo_stack.undoText()) == (
        1,
        "move Alpha",
    )
    desk.document.undo_stack.undo()
    assert desk.document.project == before


def test_an_impossible_place_says_why_and_a_drop_there_changes_nothing(desk):
    desk.hold((4.5, 325), (1.5, 325))
    assert desk.outlook.why_not.startswith("Before its ETA")
    desk.release((1.5, 325))
    desk.settle()
    assert desk.said[-1].startswith("Before its ETA")
    assert desk.document.undo_stack.count() == 0


def test_a_place_that_only_staffing_rules_out_turns_red_too(qtbot):
    desk = Desk(qtbot, planned(roomy(operators=[operator("OP1", 90, at(0), at(16))])))
    start = (0.5, desk.document.schedule.timetable.stays[0].mark + 25)
    desk.hold(start, (17.5, start[1]))
    qtbot.waitUntil(lambda: bool(desk.outlook.why_not), timeout=20_000)
    desk.release((17.5, start[1]))
    desk.settle()
    assert desk.said[-1].startswith("Cannot move Alpha.")
    assert desk.pins == ()


def test_esc_or_a_drop_at_home_cancels(desk):
    desk.hold((0.5, 25), (6, 25))
    desk.keys(Key.Key_Escape)
    assert desk.outlook is None
    desk.release((6, 25))
    desk.hold((0.5, 25), (6, 25))
    desk.qtbot.mouseMove(desk.chart.viewport(), desk.point(0.6, 30))
    desk.release((0.6, 30))
    desk.settle()
    assert desk.document.undo_stack.count() == 0


def test_quick_nudges_add_up_to_one_edit(desk):
    desk.keys(Key.Key_N, Key.Key_Right, Key.Key_Right, Key.Key_Right, Key.Key_Down, Key.Key_Left)
    desk.settle()
    assert BerthPin(ALPHA, 50.0, at(2)) in desk.pins
    assert desk.document.undo_stack.count() == 1


def test_a_nudge_goes_on_from_a_drop_that_is_still_being_staffed(desk):
    workers.kernel_ready.clear()
    desk.keys(
        Key.Key_N, Key.Key_Right, Key.Key_Return, Key.Key_Right, Key.Key_Return, Key.Key_Right
    )
    workers.kernel_ready.set()
    desk.settle()
    assert BerthPin(ALPHA, 0.0, at(3)) in desk.pins


def test_a_result_never_overwrites_an_edit_made_meanwhile(desk):
    workers.kernel_ready.clear()
    desk.keys(Key.Key_N, Key.Key_Right, Key.Key_Return)
    tables = desk.document.tables.with_cells("vessels", 1, moves=99)
    desk.document.edit_tables("edit moves", tables)
    workers.kernel_ready.set()
    workers.finish_all()
    QApplication.processEvents()
    assert (desk.document.tables, desk.document.undo_stack.count()) == (tables, 1)
    assert "was not made" in desk.said[-1]


@pytest.mark.parametrize(
    ("make", "why"),
    [
        (lambda: planned(roomy(vessels=[vessel("Alpha", alongside_m=0.0)])), "already alongside"),
        (lambda: frozen(planned(roomy(), ALPHA_AT_0), 3), "frozen past"),
    ],
)
def test_a_vessel_that_cannot_be_dragged_says_why(qtbot, make, why):
    desk = Desk(qtbot, make())
    desk.drag((0.5, 25), (9, 200))
    assert why in desk.said[-1]
    assert why in desk.tab.panel.note.text()
    assert desk.document.undo_stack.count() == 0


def test_a_stale_plan_and_a_preview_are_shown_but_not_edited(desk):
    schedule, seen = desk.document.schedule, desk.chart.seen
    desk.tab.show_preview(preview := planned(roomy()))
    assert (desk.chart.content.picture.schedule, desk.chart.seen) == (preview, seen)
    desk.keys(Key.Key_N, Key.Key_Right)
    assert "optimiser is running" in desk.said[-1]
    desk.tab.show_preview(None)
    desk.document.edit_tables("clear vessels", replace(desk.document.tables, vessels=()))
    assert desk.chart.content.stale
    assert desk.chart.content.picture.schedule is schedule
    desk.drag((0.5, 25), (9, 200))
    assert "out of date" in desk.said[-1]


def test_pins_by_key_by_check_box_and_from_the_list(desk):
    desk.keys(Key.Key_N, Key.Key_P)
    desk.settle()
    assert desk.pins[0] == BerthPin(ALPHA, 0.0, at(0))
    desk.qtbot.keyClick(desk.tab.panel.form.pin_position, Key.Key_Space)
    desk.settle()
    assert desk.pins[0] == BerthPin(ALPHA, None, at(0))
    desk.keys(Key.Key_F)
    desk.settle()
    assert [pin.call for pin in desk.pins] == [BRAVO]
    rows = desk.tab.pins.rows
    assert not rows.isVisible()
    desk.qtbot.mouseClick(desk.tab.pins.heading, LEFT)
    cross = rows.visualRect(rows.model().index(0, 1)).center()
    desk.qtbot.mouseClick(rows.viewport(), LEFT, pos=cross)
    desk.settle()
    assert desk.pins == ()
    assert not desk.document.scenario.out_of_date


def test_a_time_that_a_new_eta_overtakes_can_be_freed_alone(desk):
    desk.keys(Key.Key_N, Key.Key_P)
    desk.settle()
    desk.document.edit_tables("delay", desk.document.tables.with_cells("vessels", 0, eta=at(1)))
    desk.qtbot.keyClick(desk.tab.panel.form.pin_time, Key.Key_Space)
    desk.settle()
    assert desk.pins[0] == ALPHA_AT_0
    assert not desk.tab.panel.form.pin_time.isEnabled()


def test_a_pin_can_be_removed_without_any_plan(desk):
    inputs = replace(desk.document.inputs, pins=(BerthPin(CallKey("Withdrawn"), 0.0),))
    desk.document.reset(Project((Scenario(inputs=inputs),)))
    assert "Optimise" in desk.chart.content.hint
    desk.tab.pins.rows.setFocus()
    desk.qtbot.keyClick(desk.tab.pins.rows, Key.Key_Down)
    desk.qtbot.keyClick(desk.tab.pins.rows, Key.Key_Delete)
    assert desk.pins == ()


def test_the_panel_sets_cranes_operator_and_trucks(desk):
    panel = desk.tab.panel
    desk.keys(Key.Key_N)
    desk.qtbot.keyClick(panel.cranes, Key.Key_Down)
    desk.settle()
    assert desk.document.tables.vessels[0]["max_cranes"] == 1
    desk.keys(Key.Key_B)
    assert panel.operator.itemText(5) == "OP6 · 30/h"
    desk.qtbot.keyClick(panel.operator, Key.Key_End)
    desk.settle()
    desk.qtbot.keyClick(panel.trucks, Key.Key_Home)
    desk.settle()
    block = desk.chart.content.block
    assert (block.operator, block.trucks) == (5, 1)


def test_a_block_is_dragged_to_another_vessel(qtbot):
    tables = roomy(vessels=[vessel("Alpha", 0, 50, 60), vessel("Bravo")], cranes=[Row(crane="QC1")])
    pins = BerthPin(ALPHA, 0.0, at(0)), BerthPin(BRAVO, 300.0, at(0))
    desk = Desk(qtbot, planned(tables, *pins, CranePin(ALPHA, 0, "QC1", at(0), at(2))))
    desk.click(0.5, 25)
    desk.click(0.5, 25)
    desk.drag((0.5, 25), (0.5, 375))
    assert desk.pins == (*pins, CranePin(BRAVO, 1, "QC1", at(0), at(2)))
    assert desk.chart.content.block.vessel == 1
    assert desk.tab.panel.title.text() == "Bravo"


def test_the_context_menu_sets_trucks_and_asks_to_replan(desk):
    desk.click(0.5, 25)
    desk.choose(desk.choose(desk.menu(0.5, 25), "Trucks of"), "2 ·")
    desk.settle()
    assert block_of(desk.document.schedule, 0, 0).trucks == 2
    desk.qtbot.waitUntil(lambda: QApplication.activePopupWidget() is None)
    with desk.qtbot.waitSignal(desk.tab.replan_requested) as signal:
        desk.choose(desk.menu(9.6, 500), "Re-plan from here")
    assert signal.args == [at(9)]


def test_a_crane_is_marked_down_where_and_when_it_was_clicked(desk):
    block = block_of(desk.document.schedule, 0, 0)
    desk.click(0.5, 25)
    desk.choose(desk.menu(1.5, 25), "Crane down")
    dialog = desk.chart.findChild(DowntimeDialog)
    desk.qtbot.keyClick(dialog.parked, Key.Key_Space)
    desk.qtbot.keyClick(dialog, Key.Key_Return)
    desk.settle()
    row = Row(resource=f"QC{block.crane + 1}", start=at(1), end=at(5), parked_m=25.0)
    assert desk.document.tables.downtime == (row,)
    assert not desk.document.scenario.out_of_date


def test_an_absence_is_kept_even_if_no_plan_fits(qtbot):
    desk = Desk(qtbot, planned(roomy(operators=[operator("OP1", 40, at(0), at(20))])))
    desk.keys(Key.Key_A)
    dialog = desk.chart.findChild(DowntimeDialog)
    assert dialog.end.moment == at(20)
    qtbot.keyClick(dialog, Key.Key_Return)
    desk.settle()
    assert desk.document.tables.downtime[0]["resource"] == "OP1"
    assert desk.document.scenario.out_of_date
    assert "no plan fits" in desk.said[-1]


def test_the_view_is_saved_and_restored(desk):
    desk.keys(Key.Key_4, Key.Key_5)
    saved = desk.tab.save_view()
    assert saved["overlays"] == ["bollards", "weakest"]
    desk.tab.restore_view({"overlays": ["trucks", "unknown"], "time_down": True, "side_panel": 3})
    assert (desk.chart.content.overlays, desk.chart.down) == ({"trucks"}, True)
    desk.tab.restore_view(saved)
    assert desk.tab.save_view() == saved


def test_reveal_pans_to_a_vessel_out_of_view(desk):
    desk.chart.look_at(desk.chart.seen._replace(start=to_hours(at(12))))
    desk.tab.reveal(BRAVO)
    assert desk.chart.content.ship.area.meets(desk.chart.seen)


def test_the_view_rests_during_the_first_run_and_fits_its_result(desk):
    final = desk.document.schedule
    desk.document.reset(Project((Scenario(inputs=final.inputs),)))
    desk.tab.show_preview(planned(roomy(), BerthPin(BRAVO, berth=at(30))))
    first = desk.chart.seen
    desk.tab.show_preview(final)
    desk.document.edit_schedule("optimise", final)
    assert desk.chart.seen == first
    desk.tab.show_preview(None)
    assert desk.chart.seen == pytest.approx(desk.chart.content.extent, abs=1e-6)


def test_a_fitted_view_widens_for_whiskers_and_a_chosen_one_stays(desk):
    desk.chart.fit()
    desk.tab.show_whiskers({BRAVO: (at(30), at(40))})
    assert desk.chart.seen.end > to_hours(at(40))
    desk.chart.zoom_both(2)
    chosen = desk.chart.seen
    desk.tab.show_whiskers({BRAVO: (at(30), at(60))})
    assert desk.chart.seen == chosen


def test_a_fitted_view_widens_for_a_vessel_dropped_at_its_edge(desk):
    desk.chart.fit()
    desk.drag((0.5, 25), (7.5, 25))
    assert desk.chart.seen.end > to_hours(at(9))


def test_a_fitted_view_follows_a_plan_that_starts_later(desk):
    desk.chart.fit()
    rolled = roomy({"plan_start": at(4)}, vessels=[vessel("Bravo", 4)])
    desk.document.edit_schedule("roll", planned(rolled))
    assert desk.chart.seen.start > to_hours(at(3))


def test_a_red_ghost_waits_to_be_nudged_past_the_obstacle(qtbot):
    pins = BerthPin(ALPHA, 0.0, at(0)), BerthPin(BRAVO, 0.0, at(4))
    desk = Desk(qtbot, planned(roomy(), *pins))
    desk.keys(Key.Key_N)
    qtbot.keyClick(desk.chart, Key.Key_Right, Qt.KeyboardModifier.ShiftModifier)
    qtbot.waitUntil(lambda: not desk.chart._pause.isActive())
    assert "Held by Bravo" in desk.outlook.why_not
    qtbot.keyClick(desk.chart, Key.Key_Right, Qt.KeyboardModifier.ShiftModifier)
    desk.settle()
    assert desk.pins[0] == BerthPin(ALPHA, 0.0, at(8))


def test_keys_step_through_vessels_but_are_no_shortcuts_that_a_menu_would_lose(desk):
    desk.keys(Key.Key_N, Key.Key_N)
    assert desk.document.selection.call == BRAVO
    desk.qtbot.keyClick(desk.chart, Key.Key_N, Qt.KeyboardModifier.ShiftModifier)
    assert desk.document.selection.call == ALPHA
    actions = [*desk.tab.view_actions(), *desk.tab.plan_actions()]
    assert all("Ctrl" in key.toString() for action in actions for key in action.shortcuts())
