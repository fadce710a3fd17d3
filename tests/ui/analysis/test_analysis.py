from dataclasses import replace

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtWidgets import QApplication

from baqcasp_desktop.terminal.analysis.causes import Cause
from baqcasp_desktop.terminal.plans.project import Options, Project, Scenario
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.ui import workers
from baqcasp_desktop.ui.analysis.explanation_view import ExplanationView
from baqcasp_desktop.ui.analysis.scenario_picker import ScenarioPicker
from baqcasp_desktop.ui.analysis.tab import AnalysisTab
from baqcasp_desktop.ui.document import Document, Selection
from tests.terminal.analysis.bottlenecks import BOTTLENECKS, pinned, planned

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def document():
    schedule = planned(BOTTLENECKS[Cause.QUAY].with_cells("vessels", 0, vessel="<b>Alpha"))
    options = Options(iterations=2, threads=1, risk_runs=40)
    made = Document()
    made.reset(Project((Scenario("Main plan", schedule.inputs, schedule),), options=options))
    return made


@pytest.fixture
def tab(qtbot, document):
    qtbot.addWidget(made := AnalysisTab(document))
    made.resize(1300, 600)
    made.show()
    return made


def move_bravo(document):
    document.edit_schedule("move", pinned(document.schedule, "Bravo", hour=9))


def test_the_panel_follows_the_selection_and_never_shows_an_old_plan(qtbot, document):
    qtbot.addWidget(view := ExplanationView(document))
    view.show()
    document.select(Selection(CallKey("Bravo")))
    qtbot.waitUntil(lambda: bool(view.story.text()))
    read = QTextDocumentFragment.fromHtml(view.story.text()).toPlainText()
    assert "It waits 3 h for <b>Alpha" in read and "could arrive 3 h later" in read
    move_bravo(document)
    assert view.story.text() == ""
    qtbot.waitUntil(lambda: "pinned" in view.story.text())


def test_a_sorted_table_still_selects_the_right_call(qtbot, tab, document):
    table = tab.why.table
    qtbot.waitUntil(lambda: table.rowCount() == 2)
    table.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualItemRect(table.item(0, 0)).center())
    assert document.selection.call == CallKey("Bravo")
    document.select(Selection(CallKey("<b>Alpha")))
    assert table.currentRow() == 1
    qtbot.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text().splitlines()[1].startswith("Bravo\t7\t")


def test_changed_data_takes_the_results_away(qtbot, tab, document):
    qtbot.waitUntil(lambda: tab.why.table.rowCount() == 2)
    document.edit_tables("edit", document.tables.with_cells("trucks", 0, trucks=3))
    assert tab.notice.isVisible() and tab.why.table.rowCount() == 0
    document.undo_stack.undo()
    qtbot.waitUntil(lambda: tab.why.table.rowCount() == 2)


def test_one_click_makes_a_suggestion_a_scenario_and_compares_it(qtbot, tab, document):
    tab.open(tab.help)
    qtbot.mouseClick(tab.help.run_row.button, LEFT)
    qtbot.waitUntil(lambda: bool(tab.help.buttons), timeout=60_000)
    qtbot.mouseClick(tab.help.buttons[0], LEFT)
    qtbot.waitUntil(lambda: tab.compare.comparison is not None)
    assert [s.name for s in document.project.scenarios] == ["Main plan", "150 m more quay"]
    assert document.project.scenarios[1].schedule.proven_optimal
    assert tab.compare.headline.text().startswith("A has 3 h less time in port than B.")
    document.undo_stack.undo()
    assert len(document.project.scenarios) == 1
    qtbot.waitUntil(lambda: "same time in port" in tab.compare.headline.text())


@pytest.mark.parametrize("by_edit", [True, False])
def test_advice_is_dropped_on_stop_or_when_the_plan_changes(qtbot, tab, document, by_edit):
    tab.open(tab.help)
    qtbot.mouseClick(tab.help.run_row.button, LEFT)
    if by_edit:
        move_bravo(document)
    else:
        qtbot.mouseClick(tab.help.run_row.stop, LEFT)
    workers.finish_all()
    QApplication.sendPostedEvents()
    assert tab.help.advice is None and tab.help.run_row.button.isVisible()


def test_whiskers_are_cleared_at_once_and_follow_the_plan(qtbot, tab, document):
    sent = []
    tab.whiskers_changed.connect(sent.append)
    tab.open(tab.sure)
    qtbot.waitUntil(lambda: tab.risk is not None, timeout=60_000)
    assert sent == [tab.risk.whiskers()]
    tab.hide()
    move_bravo(document)
    assert tab.risk is None and sent[-1] is None
    qtbot.waitUntil(lambda: tab.risk is not None)
    assert tab.risk.schedule is document.schedule and sent[-1] == tab.risk.whiskers()
    tab.sure.whiskers.setChecked(False)
    assert sent[-1] is None


def test_spreads_are_kept_in_the_project_and_can_be_undone(qtbot, tab, document):
    before = document.project.options
    tab.open(tab.sure)
    tab.sure.boxes["rate_spread"].setValue(0)
    tab.sure.boxes["delay_hours"].setValue(0)
    assert document.project.options == replace(before, rate_spread=0, delay_hours=0)
    qtbot.waitUntil(lambda: tab.risk is not None)
    assert tab.risk.depart_p90 == tuple(call.depart for call in document.schedule.plan.calls)
    document.undo_stack.setIndex(0)
    assert tab.sure.boxes["rate_spread"].value() == 15


def test_scenarios_are_duplicated_renamed_switched_and_deleted_undoably(qtbot, document):
    qtbot.addWidget(picker := ScenarioPicker(document))
    start = document.project

    def answer(*names):
        dialog = QApplication.activeModalWidget()
        for name in names:
            dialog.name.selectAll()
            qtbot.keyClicks(dialog.name, name)
            qtbot.keyClick(dialog.name, Qt.Key.Key_Return)

    assert not picker.delete.isEnabled()
    QTimer.singleShot(0, lambda: answer("main plan", "Storm"))
    picker.duplicate.trigger()
    assert (document.scenario.name, document.schedule) == ("Storm", start.scenario.schedule)
    QTimer.singleShot(0, lambda: answer("Gale"))
    picker.rename.trigger()
    qtbot.keyClick(picker.box, Qt.Key.Key_Up)
    assert document.scenario.name == "Main plan"
    picker.delete.trigger()
    assert (picker.box.count(), picker.box.currentText()) == (1, "Gale")
    assert document.undo_stack.count() == 4
    document.undo_stack.setIndex(0)
    assert (document.project, picker.box.currentText()) == (start, "Main plan")


def test_the_difference_in_departures_is_in_sight_beside_a_long_name(qtbot, tab, document):
    tables = document.tables.with_cells("vessels", 0, vessel="Mawimbi Bridge of the Southern Seas")
    document.edit_schedule("rename", planned(tables))
    tab.open(tab.compare)
    qtbot.waitUntil(lambda: tab.compare.comparison is not None, timeout=60_000)
    QApplication.processEvents()
    assert tab.compare.departures.horizontalScrollBar().maximum() == 0


def test_a_firmed_plan_is_taken_in_one_undoable_step(qtbot, tab, document):
    before = document.schedule
    tab.open(tab.firm)
    tab.firm.limit.setValue(30)
    qtbot.mouseClick(tab.firm.run_row.button, LEFT)
    qtbot.waitUntil(tab.firm.use.isVisible, timeout=60_000)
    firmed = tab.firm.firmed.after.schedule
    assert document.schedule is before and "more as planned" in tab.firm.headline.text()
    qtbot.mouseClick(tab.firm.use, LEFT)
    assert document.schedule is firmed and not tab.firm.use.isVisible()
    document.undo_stack.undo()
    assert document.schedule is before and "firmed" not in tab.firm.headline.text()
