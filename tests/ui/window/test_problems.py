"""Refusals and warnings, and the buttons that mend them."""

from dataclasses import replace
from datetime import time

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

from baqcasp_desktop.terminal.edits.chart_edits import hold_all
from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.terminal.plans.stored_plans import stored
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey, Row
from tests.terminals import at, operator, terminal, vessel
from tests.ui.window.desk import click, enter, planned, press, settle, table, write


def buttons(parent):
    return {each.text(): each for each in parent.findChildren(QPushButton) if each.isVisible()}


def choose(qtbot, parent, text):
    qtbot.waitUntil(lambda: text in buttons(parent))
    click(buttons(parent)[text])


def test_a_refusal_offers_its_remedy_and_then_optimises_again(qtbot, planned_window):
    window, space = planned_window, planned_window.workspace()
    late = terminal().with_cells("vessels", 0, eta=at(3))
    window.document.edit_inputs("import", Inputs(late, (BerthPin(CallKey("Alpha"), berth=at(0)),)))
    press(window, "F5")
    settle(qtbot, window)
    choose(qtbot, space.banner, "Free the time of Alpha")
    settle(qtbot, window)
    assert window.document.schedule.method == "fcfs"
    assert window.document.schedule.inputs == Inputs(late)
    assert space.banner.isHidden()


def test_update_mends_an_old_plan_whose_pins_break_a_new_rule(qtbot, window):
    calls = [vessel("Alpha"), vessel("Bravo", 2), vessel("Charlie", 20)]
    old = planned(terminal({"quay_m": 150.0}, vessels=calls)).scenario.schedule
    pinned = hold_all(old).inputs
    inputs = replace(pinned, tables=pinned.tables.with_cells("settings", 0, berthing_min=60))
    window.files.start(Project((Scenario(inputs=inputs, waiting=stored(old)),)))
    press(window, "F6")
    settle(qtbot, window)
    assert not window.document.scenario.out_of_date
    assert [pin.berth for pin in window.document.inputs.pins] == [at(0), None, at(20)]
    press(window, "Ctrl+Z")
    assert window.document.inputs == inputs


@pytest.mark.parametrize(
    ("remedy", "marks"),
    [("Put Bravo at 260 m", [50, 260]), ("Put Alpha at 0 m, and shift 1 more", [0, 210])],
)
def test_a_true_length_that_overlaps_a_neighbour_has_a_remedy(qtbot, window, remedy, marks):
    calls = [vessel("Alpha", 0, 100, alongside_m=50.0), vessel("Bravo", 0, 100, alongside_m=150.0)]
    window.files.start(planned(terminal({"quay_m": 400.0}, vessels=calls)))
    enter(window, "vessels", 0, "loa_m", "210")
    press(window, "F8")
    choose(qtbot, window.workspace().problems, remedy)
    settle(qtbot, window)
    assert [row["alongside_m"] for row in window.document.tables.vessels] == marks
    assert not window.document.scenario.out_of_date


def test_every_line_has_a_button_and_the_panel_goes_with_its_last_line(qtbot, planned_window):
    window, problems = planned_window, planned_window.workspace().problems
    enter(window, "vessels", 0, "eta", "2027-01-11 07:00")
    qtbot.waitUntil(lambda: bool(problems.faults))
    press(window, "F8")
    assert problems.height() < 100
    choose(qtbot, problems, "Update the plan")
    settle(qtbot, window)
    assert problems.isHidden()
    assert window.workspace().changes.width() == window.width()
    broken = [vessel(f"V{n}").replace(eta=None) for n in range(40)]
    window.document.edit_tables("", terminal(vessels=broken))
    qtbot.waitUntil(lambda: len(problems.faults) == 40)
    press(window, "F8", "End")
    last = problems.list.model().index(39, 0)
    qtbot.waitUntil(lambda: problems.list.indexWidget(last) is not None)
    choose(qtbot, problems.list.indexWidget(last), "Go to the cell")
    assert table(window, "vessels").view.currentIndex().row() == 39
    window.document.undo_stack.undo()
    qtbot.waitUntil(problems.isHidden)


def test_a_long_wait_a_ship_without_a_crane_and_a_short_tide_table_are_warnings(qtbot, window):
    tides = [Row(time=at(-1), height_m=1.0), Row(time=at(2), height_m=2.0)]
    crew = [operator("OP1", 90, time(6), time(7)), operator("OP2", 90, time(10), time(6))]
    settings = {"longest_wait_h": 1.0, "channel_depth_m": 12.0}
    window.files.start(planned(terminal(settings, tide_heights=tides, operators=crew)))
    space = window.workspace()
    qtbot.waitUntil(lambda: space.status[-1].text().startswith("Warnings"))
    said = " ".join(fault.message for fault in space.problems.faults)
    assert all(part in said for part in ("Tide heights end", "past its Berth by", "no crane"))
    assert all(space.problems.findings.values())
    press(window, "F8", "End")
    choose(qtbot, space.problems, "Keep cranes on a ship once begun")
    settle(qtbot, window)
    assert window.document.schedule.inputs.tables.settings["idle_weight"] == 1


def test_optimise_shows_the_chart_and_typing_never_starts_it_again(qtbot, window):
    space = window.workspace()
    table(window, "vessels")
    click(space.commands.run_button)
    settle(qtbot, window)
    assert space.plan.chart.hasFocus()
    with qtbot.assertNotEmitted(space.optimiser.running_changed):
        for _ in range(40):
            press(window, "Tab")
            assert not space.commands.run_button.hasFocus()
        space.plan.chart.setFocus()
        write(window, " ")


def test_a_typical_week_is_planned_as_a_scenario(qtbot, window):
    weekly = Row(service="AX1", weekday="Tue", opens=time(8), window_h=12.0, loa_m=150.0, moves=90)
    assert not window.workspace().commands.typical_week.isVisible()
    window.document.edit_tables("", terminal(services=[weekly]))
    choose(qtbot, table(window, "services"), "Plan a typical week")
    settle(qtbot, window)
    assert len(window.document.project.scenarios) == 2
    assert [visit.etb for visit in window.document.schedule.visits] == [at(26)]
    assert window.workspace().plan.isVisible()


def test_rolling_an_old_plan_forward_loses_no_moves(qtbot, window, answers):
    """The stored plan has work for only half of the moves that its ship has under today's rules."""
    old = planned(terminal(vessels=[vessel("Alpha", moves=450)])).scenario.schedule
    inputs = Inputs(terminal(vessels=[vessel("Alpha", moves=900)]))
    window.files.start(Project((Scenario(inputs=inputs, waiting=stored(old)),)))

    def roll(dialog):
        if dialog.go.isEnabled():
            QTest.keyClicks(dialog.moment, "07:00")
            click(dialog.go)
        else:
            answers(roll)

    answers(roll)
    press(window, "Ctrl+Shift+R")
    settle(qtbot, window)
    assert window.document.tables.vessels[0]["moves"] == 810
