"""The Plan tab's gestures where they meet the rest of the window."""

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from baqcasp_desktop.terminal.tables.inputs import BerthPin
from baqcasp_desktop.terminal.tables.rows import CallKey
from tests.terminals import at, terminal, vessel
from tests.ui.window.desk import click, planned, press, settle, write


def test_a_name_typed_after_optimise_finds_the_vessel_and_starts_nothing(qtbot, new_window):
    window = new_window()
    window.files.start(planned(terminal(vessels=[vessel("Alpha"), vessel("Hui Ping", 1)])))
    space = window.workspace()
    click(space.commands.run_button)
    settle(qtbot, window)
    with qtbot.assertNotEmitted(space.optimiser.running_changed):
        for letter in "hui p":
            QTest.keyClick(QApplication.activePopupWidget() or QApplication.focusWidget(), letter)
    assert window.document.selection.call == CallKey("Hui Ping")
    assert window.document.inputs.pins == ()
    QApplication.activePopupWidget().hide()


def test_a_pin_that_a_later_eta_overtakes_is_freed_and_the_plan_updated(qtbot, planned_window):
    window, document = planned_window, planned_window.document
    plan = window.workspace().plan
    plan.chart.setFocus()
    press(window, "N", "P")
    qtbot.waitUntil(lambda: not plan.editor.busy)
    document.edit_tables("import", document.tables.with_cells("vessels", 0, eta=at(5)))
    click(plan.panel.form.pin_time)
    plan.chart.setFocus()
    press(window, "Right")
    click(plan.refusal.buttons[0])
    settle(qtbot, window)
    assert document.inputs.pins == (BerthPin(CallKey("Alpha"), document.schedule.visits[0].low_m),)
    assert not document.scenario.out_of_date


def test_optimise_plans_with_what_is_still_being_typed(qtbot, planned_window):
    window, document = planned_window, planned_window.document
    window.workspace().plan.chart.setFocus()
    press(window, "N", "F2", "Tab", "Tab", "Tab", "Tab")
    write(window, "09:00")
    press(window, "F5")
    settle(qtbot, window)
    assert document.schedule.visits[0].arrival == at(3)
    assert (len(document.project.scenarios), document.scenario.out_of_date) == (1, False)
