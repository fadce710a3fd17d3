import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from baqcasp_desktop.terminal.plans import optimising
from baqcasp_desktop.terminal.plans.issued_plans import issue_of
from baqcasp_desktop.terminal.tables.inputs import BerthPin
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.ui import workers
from baqcasp_desktop.ui.optimising.trade_off import TradeOffDialog
from solver import Progress
from tests.terminals import at, terminal, vessel
from tests.ui.window.desk import (
    LEFT,
    QUICK,
    click,
    click_cell,
    click_line,
    enter,
    planned,
    press,
    settle,
    table,
    write,
)

ALPHA = CallKey("Alpha")


@pytest.fixture
def held():
    """Holds back the optimiser, as the first compilation does, until it is set."""
    workers.kernel_ready.clear()
    return workers.kernel_ready


def endless(window):
    """A congested day, and an hour to search it in."""
    calls = [vessel(f"V{n}", n // 2, 90 + 50 * (n % 3), 100 + 70 * (n % 4)) for n in range(9)]
    options = replace(QUICK, method="pso", seconds=3600)
    window.document.edit("", replace(window.document.project, options=options))
    window.document.edit_tables("", terminal(vessels=calls))


def test_stop_keeps_the_best_plan_so_far(qtbot, window):
    endless(window)
    space = window.workspace()
    with qtbot.waitSignal(space.optimiser.previewed, timeout=120_000) as first:
        click(space.commands.run_button)
    assert space.commands.run_button.text() == "Stop"
    assert space.figures.bar.isVisible()
    assert all(score >= bound for _, score, bound in space.optimiser.curve)
    assert window.document.schedule is None
    click(space.commands.run_button)
    settle(qtbot, window)
    assert window.document.schedule.objective <= first.args[0].objective
    assert space.figures.values["in_port_h"].isVisible() and space.figures.bar.isHidden()
    qtbot.waitUntil(lambda: window.menus.undo.text() == "&Undo optimise")


def test_stop_works_while_the_kernel_is_still_compiling(qtbot, window, held):
    press(window, "F5")
    assert window.workspace().optimiser.running
    assert "only once" in window.workspace().figures.status.text()
    assert window.workspace().figures.status.isVisible()
    with qtbot.waitSignal(window.document.said) as said:
        press(window, "Shift+F5")
    settle(qtbot, window)
    assert said.args == ["Stopped before a plan was found."]
    assert window.document.schedule is None


def test_the_preview_follows_a_bound_that_rises_under_the_same_plan(
    qtbot, planned_window, monkeypatch
):
    def optimise(inputs, options, start, cancelled, on_progress):
        for second in range(3):
            same = {"plan": start.plan, "objective": start.objective, "method": "pso"}
            on_progress(Progress(seconds=second, fraction=0.5, lower_bound=second, **same))
        return start, ()

    bounds = []
    monkeypatch.setattr(optimising, "optimise", optimise)
    planned_window.workspace().optimiser.previewed.connect(
        lambda shown: shown and bounds.append(shown.lower_bound)
    )
    press(planned_window, "F5")
    settle(qtbot, planned_window)
    assert bounds == [0, 1, 2]


def test_closing_in_mid_run_ends_the_search(qtbot, window, answers):
    endless(window)
    with qtbot.waitSignal(window.workspace().optimiser.progressed, timeout=120_000):
        press(window, "F5")
    answers("Don't save")
    assert window.close()
    qtbot.waitUntil(lambda: all(job.isFinished() for job in workers._running))


def test_the_search_is_not_on_the_gui_thread(qtbot, window, monkeypatch):
    threads, optimise = [], optimising.optimise
    monkeypatch.setattr(
        optimising,
        "optimise",
        lambda *a: threads.append(threading.current_thread()) or optimise(*a),
    )
    press(window, "F5")
    settle(qtbot, window)
    assert len(threads) == 1
    assert threads[0] is not threading.main_thread()


def test_no_plan_is_explained_and_a_click_goes_to_the_cause(qtbot, window):
    enter(window, "vessels", 1, "loa_m", "400")
    press(window, "Ctrl+1", "F5")
    settle(qtbot, window)
    space = window.workspace()
    assert space.banner.text.text().startswith("No plan is possible with this data. Bravo")
    assert window.statusBar().currentMessage() == "No plan is possible with this data."
    press(window, "F8")
    click_line(space.problems.list, 0)
    assert space.data.page_of("vessels").isVisible()
    assert window.document.selection.call == CallKey("Bravo")
    press(window, "Ctrl+Z")
    qtbot.waitUntil(lambda: space.banner.text.text().startswith("Ready"))
    assert space.problems.faults == []


def test_an_out_of_date_plan_is_updated_reviewed_and_discarded(qtbot, planned_window):
    window, space = planned_window, planned_window.workspace()
    before, outlines = window.document.schedule, []
    space.changes.outlines_changed.connect(outlines.append)
    enter(window, "vessels", 0, "eta", "2027-01-11 07:00")
    assert "out of date" in space.banner.text.text()
    qtbot.waitUntil(lambda: any("before it arrives" in f.message for f in space.problems.faults))
    click(space.banner.update_button)
    settle(qtbot, window)
    assert space.banner.isHidden()
    assert space.changes.list.item(0).text() == "Alpha: ETB +1 h, ETD +2 h. It arrives 1 h later."
    click(space.changes.discard_button)
    assert window.document.schedule is before
    assert window.document.tables.vessels[0]["eta"] == at(1)
    assert outlines == [before, None]
    press(window, "F6")
    settle(qtbot, window)
    click(space.changes.keep_button)
    assert space.changes.isHidden()
    assert not window.document.scenario.out_of_date


def test_changes_are_told_against_the_last_issue(qtbot, planned_window):
    window, changes = planned_window, planned_window.workspace().changes
    window.document.keep_issues((issue_of(window.document.schedule, (), at(0)),))
    for eta in ("2027-01-11 07:00", "2027-01-11 08:00"):
        enter(window, "vessels", 0, "eta", eta)
        press(window, "F6")
        settle(qtbot, window)
    assert changes.note.text().startswith("Since issue 1 ")
    lines = [changes.list.item(row).text() for row in range(changes.list.count())]
    assert "Alpha: ETB +2 h, ETD +3 h. It arrives 2 h later." in lines


def test_edits_during_a_run_survive_its_result(qtbot, window, held):
    press(window, "F5")
    enter(window, "vessels", 0, "moves", "500")
    click_cell(table(window, "vessels"), 1, "moves")
    write(window, "77")
    held.set()
    settle(qtbot, window)
    assert window.document.scenario.out_of_date
    press(window, "Return")
    assert [row["moves"] for row in window.document.tables.vessels] == [500, 77, 60]


def test_a_plan_changed_by_hand_during_a_run_is_not_replaced(qtbot, planned_window, held):
    document = planned_window.document
    press(planned_window, "F5")
    pinned = replace(document.inputs, pins=(BerthPin(ALPHA, 150.0),))
    document.edit_schedule("move", by_hand := optimising.restaffed(pinned, document.schedule))
    held.set()
    settle(qtbot, planned_window)
    assert document.schedule is by_hand
    assert [each.name for each in document.project.scenarios] == ["Main plan", "Optimised 1"]


def test_a_result_never_lands_in_another_project(qtbot, window, held):
    press(window, "F5")
    window.files.start(other := planned(terminal(vessels=[vessel("Zulu")])))
    held.set()
    workers.finish_all()
    QApplication.sendPostedEvents()
    assert window.document.project is other


def test_replan_from_now_with_corrected_moves_then_unfreeze(qtbot, planned_window, answers):
    def correct(dialog):
        total, bays = dialog.rows[0].total, dialog.rows[0].along
        seen.append((total.value(), bays.text()))
        QTest.keyClicks(bays, "; 1")
        seen.append(dialog.go.isEnabled())
        total.selectAll()
        QTest.keyClicks(total, "270")
        click(dialog.go)

    seen, document = [], planned_window.document
    answers(correct)
    press(planned_window, "Ctrl+R")
    settle(qtbot, planned_window)
    assert seen == [(90, "30; 30; 30"), False]
    assert document.inputs.freeze.moment == at(1)
    assert document.schedule.timetable.stays[0].depart >= at(4)
    assert planned_window.workspace().changes.isVisible()
    planned_window.workspace().commands.unfreeze.trigger()
    assert document.inputs.freeze is None


def test_a_vessel_that_came_early_is_recorded_once_its_place_is_free(
    qtbot, planned_window, answers
):
    def correct(dialog):
        QTest.keyClicks(dialog.rows[1].where, "A")
        seen.append((dialog.go.isEnabled(), dialog.error.text()))
        QTest.keyClicks(dialog.rows[0].where, "D")
        click(dialog.go)

    seen = []
    answers(correct)
    press(planned_window, "Ctrl+R")
    settle(qtbot, planned_window)
    assert seen == [(False, "Alpha and Bravo cannot both lie at 0 m. Correct one of them.")]
    assert planned_window.document.schedule.timetable.stays[1].berth < at(1)


def test_a_run_that_changes_nothing_says_so(qtbot, planned_window):
    said = []
    planned_window.document.said.connect(said.append)
    press(planned_window, "F5")
    settle(qtbot, planned_window)
    assert said[-1].startswith("The plan stays as it was.")


def test_roll_forward_starts_a_valid_plan_from_the_chosen_moment(qtbot, planned_window, answers):
    def choose(dialog):
        QTest.keyClicks(dialog.moment, "09:00")
        click(dialog.go)

    answers(choose)
    press(planned_window, "Ctrl+Shift+R")
    settle(qtbot, planned_window)
    scenario = planned_window.document.scenario
    assert not scenario.out_of_date
    assert scenario.schedule.grid.scale.start == at(3)
    assert ALPHA not in scenario.schedule.grid.keys
    kept = {each.call: each.atd for each in planned_window.document.project.past_calls}
    assert kept[ALPHA] <= at(3)


def test_advanced_settings_are_one_undo_step(window, answers):
    def fill(dialog):
        for key, text in {"seed": "7", "particles": "20", "move_threshold": "2"}.items():
            dialog.boxes[key].selectAll()
            QTest.keyClicks(dialog.boxes[key], text)
        QTest.keyClick(dialog, Qt.Key.Key_Return)

    answers(fill)
    click(window.menus.tool_bar.widgetForAction(window.workspace().commands.advanced))
    swarm = replace(QUICK.swarm, particles=20)
    assert window.document.project.options == replace(QUICK, seed=7, move_threshold=2, swarm=swarm)
    press(window, "Ctrl+Z")
    assert window.document.project.options == QUICK


def test_the_aim_and_the_promises_are_chosen_beside_optimise(window):
    options, document = window.workspace().commands.options, window.document
    assert options.promises.isHidden()
    document.edit_tables("", document.tables.with_cells("vessels", 0, etb=at(0), etd=at(9)))
    QTest.keyClick(options.promises, Qt.Key.Key_Space)
    assert options.promises.isVisible() and document.tables.setting("promises") is None
    QTest.keyClick(options.aim, Qt.Key.Key_Down)
    assert document.project.options.aim == "gangs"
    press(window, "Ctrl+Z", "Ctrl+Z")
    assert options.promises.isChecked() and options.aim.currentData() == "time"


def test_a_click_in_the_plot_takes_a_plan_with_fewer_gangs_and_shows_its_cost(qtbot, new_window):
    costs = {"gang_shift_cost": 1000.0, "late_hour_cost": 500.0}
    calls = [vessel("Alpha", moves=270, requested_departure=at(12))]
    (window := new_window()).files.start(planned(terminal(costs, vessels=calls)))
    document, before = window.document, window.document.schedule
    document.edit("", replace(document.project, options=replace(QUICK, iterations=20)))
    click(window.workspace().commands.choice_button)
    dialog = window.findChild(TradeOffDialog)
    qtbot.waitUntil(lambda: bool(dialog.choices), timeout=120_000)
    fewest, *_, own = dialog.choices
    assert (own.schedule, own.gang_shifts, own.in_port_h) == (before, 3, 3)
    assert (fewest.gang_shifts, fewest.late_h, dialog.table.item(0, 4).text()) == (1, 0, "1,000")
    QApplication.processEvents()
    point = dialog.points.mapToScene(dialog.points.points()[0].pos())
    QTest.mouseClick(dialog.plot.viewport(), LEFT, pos=dialog.plot.mapFromScene(point))
    assert (document.schedule, document.project.options.aim) == (fewest.schedule, "gangs")
    document.undo_stack.undo()
    assert document.schedule is before and dialog.table.chosen() == len(dialog.choices) - 1
