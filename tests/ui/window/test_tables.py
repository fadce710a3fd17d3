from dataclasses import replace
from datetime import time

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCalendarWidget, QComboBox

from baqcasp_desktop.terminal.cells.kinds import BadCell
from baqcasp_desktop.terminal.tables.rows import CallKey, Row
from baqcasp_desktop.ui import theme
from baqcasp_desktop.ui.document import Selection
from tests.terminals import at, operator, terminal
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

SHIFT = Qt.KeyboardModifier.ShiftModifier


def names(window, key="vessels", column="vessel"):
    return [row[column] for row in window.document.tables.rows(key)]


def shown(editor, column=0):
    model = editor.view.model()
    return [model.index(row, column).data() for row in range(model.rowCount())]


def sort_by(editor, column):
    header = editor.view.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionPosition(column) + 20, 8))


def test_typing_changes_a_cell_as_one_labelled_undo_step(window):
    enter(window, "vessels", 1, "moves", "420")
    assert window.document.tables.vessels[1]["moves"] == 420
    assert window.menus.undo.text() == "&Undo change Moves of Bravo"
    press(window, "Ctrl+Z")
    assert window.document.tables == terminal()
    press(window, "Ctrl+Y")
    assert window.document.tables.vessels[1]["moves"] == 420


def test_a_bad_cell_is_kept_marked_explained_and_found_from_the_problems(qtbot, window):
    enter(window, "vessels", 2, "eta", "<b>soon")
    cell = window.document.tables.vessels[2]["eta"]
    assert isinstance(cell, BadCell)
    assert cell.text == "<b>soon"
    editor, problems = table(window, "vessels"), window.workspace().problems
    index = editor.model.index(2, 2)
    corner = editor.view.visualRect(editor.order.mapFromSource(index)).topRight() + QPoint(-1, 1)
    assert editor.view.viewport().grab().toImage().pixelColor(corner) == QColor(theme.current().bad)
    assert "<b>" not in index.data(Qt.ItemDataRole.ToolTipRole)
    assert cell.why in editor.hint.text()
    press(window, "Ctrl+3", "F8")
    qtbot.waitUntil(lambda: problems.list.count() == 1)
    click_line(problems.list, 0)
    assert editor.isVisible()
    assert editor.view.cell(editor.view.currentIndex()) == (2, 2)


def test_rows_are_added_duplicated_and_deleted_by_keyboard(window):
    click_cell(table(window, "vessels"), 0, "vessel")
    press(window, "Ctrl+D")
    assert names(window) == ["Alpha", "Alpha", "Bravo", "Charlie"]
    press(window, "Ins")
    write(window, "Delta")
    press(window, "Tab")
    write(window, "7E")
    press(window, "Return")
    assert window.document.tables.vessels[-1] == Row(vessel="Delta", voyage="7E")
    editor = table(window, "vessels")
    click_cell(editor, 0, "vessel")
    click_cell(editor, 2, "vessel", SHIFT)
    press(window, "Ctrl+Del")
    assert names(window) == ["Charlie", "Delta"]


def test_a_duplicated_crane_gets_the_next_free_number(window):
    click_cell(table(window, "cranes"), 1, "crane")
    press(window, "Ctrl+D", "Ctrl+D")
    assert names(window, "cranes", "crane") == ["QC1", "QC2", "QC4", "QC5", "QC3"]


def test_edits_land_on_the_right_row_when_sorted_and_filtered(window):
    editor = table(window, "vessels")
    sort_by(editor, 4)
    assert shown(editor) == ["Charlie", "Alpha", "Bravo"]
    enter(window, "vessels", 0, "moves", "999")
    assert names(window, column="moves") == [180, 360, 999]
    assert shown(editor) == ["Charlie", "Alpha", "Bravo"]
    press(window, "Ctrl+F")
    write(window, "brav")
    assert shown(editor) == ["Bravo"]
    click_cell(editor, 0, "vessel")
    press(window, "Ctrl+Del")
    assert names(window) == ["Alpha", "Charlie"]


def test_sorting_leaves_the_rail_order_which_has_its_own_keys(window):
    editor = table(window, "cranes")
    sort_by(editor, 0)
    sort_by(editor, 0)
    assert shown(editor) == ["QC3", "QC2", "QC1"]
    assert names(window, "cranes", "crane") == ["QC1", "QC2", "QC3"]
    click_cell(editor, 0, "crane")
    press(window, "Ctrl+Shift+Up")
    assert names(window, "cranes", "crane") == shown(editor) == ["QC1", "QC3", "QC2"]


def test_a_block_from_excel_overwrites_and_adds_rows_in_one_step(window):
    QApplication.clipboard().setText("OP7\t28\t06:00\t14:00\r\nOP8\tfast\t14:00\t22:00\r\n")
    click_cell(table(window, "operators"), 2, "operator")
    press(window, "Ctrl+V")
    *_, seventh, eighth = window.document.tables.operators
    assert seventh == operator("OP7", 28, time(6), time(14))
    assert eighth["moves_per_hour"].text == "fast"
    assert window.document.undo_stack.count() == 1


def test_a_paste_adds_rows_by_its_own_key_or_after_a_click_below_the_last(window):
    editor = table(window, "cranes")
    QApplication.clipboard().setText("QC4\t30\n")
    click_cell(editor, 0, "crane")
    press(window, "Ctrl+Shift+V")
    QApplication.clipboard().setText("QC5\t30\n")
    QTest.mouseClick(editor.view.viewport(), LEFT, pos=QPoint(20, 300))
    editor.view.clearFocus()
    editor.view.setFocus(Qt.FocusReason.ActiveWindowFocusReason)
    press(window, "Ctrl+V")
    assert names(window, "cranes", "crane") == ["QC1", "QC2", "QC3", "QC4", "QC5"]
    assert window.statusBar().currentMessage() == "Pasted. Rows added: 1; written over: 0."


def test_pasted_headers_say_where_the_columns_go(window):
    QApplication.clipboard().setText("To (m)\tBerth\tFrom (m)\n300\tB1\t0\n")
    table(window, "berths")
    press(window, "Ctrl+V")
    assert window.document.tables.berths == (Row(berth="B1", from_m=0.0, to_m=300.0),)


def test_copied_text_is_no_formula_and_pastes_back_the_same(window):
    enter(window, "vessels", 0, "vessel", '=SUM("<b>")')
    before, editor = window.document.tables, table(window, "vessels")
    click_cell(editor, 0, "vessel")
    click_cell(editor, 1, "moves", SHIFT)
    press(window, "Ctrl+X")
    data = QApplication.clipboard().mimeData()
    assert data.text().startswith("\"'=SUM")
    assert "<b>" not in data.html()
    assert names(window) == [None, None, "Charlie"]
    press(window, "Ctrl+V")
    assert window.document.tables.vessels == before.vessels


def test_editors_fit_their_columns(window):
    click_cell(table(window, "settings"), 0, "period_min")
    press(window, "F2")
    assert isinstance(QApplication.focusWidget(), QComboBox)
    press(window, "Up", "Return")
    assert window.document.tables.settings["period_min"] == 30
    click_cell(table(window, "vessels"), 0, "eta")
    press(window, "F2", "Alt+Down")
    days = QApplication.activePopupWidget().findChild(QCalendarWidget).focusWidget()
    QTest.keyClick(days, Qt.Key.Key_Right)
    QTest.keyClick(days, Qt.Key.Key_Return)
    press(window, "Return")
    assert window.document.tables.vessels[0]["eta"] == at(24)


def test_a_plan_is_built_from_nothing(qtbot, new_window, answers):
    window = new_window()
    answers("Empty tables")
    click(window.start_page.tiles[3])
    enter(window, "settings", 0, "quay_m", "200")
    for key, cells in {
        "vessels": ["Alpha", "1E", "2027-01-11 06:00", "100", "40"],
        "cranes": ["QC1"],
        "operators": ["OP-A01", "30", "00:00", "00:00"],
        "trucks": ["00:00", "00:00", "8"],
    }.items():
        table(window, key)
        press(window, "Ins")
        for text in cells:
            write(window, text)
            press(window, "Tab")
        press(window, "Esc")
    window.document.edit("", replace(window.document.project, options=QUICK))
    press(window, "F5")
    settle(qtbot, window)
    assert window.document.schedule.method == "fcfs"
    assert [str(visit.call) for visit in window.document.schedule.visits] == ["Alpha 1E"]


def test_looking_at_a_table_selects_nothing_on_the_chart(planned_window):
    editor = table(planned_window, "cranes")
    editor.view.setFocus(Qt.FocusReason.TabFocusReason)
    assert editor.view.currentIndex().row() == 0
    assert planned_window.document.selection == Selection()
    click_cell(editor, 0, "crane")
    assert planned_window.document.selection.crane == "QC1"


def test_selection_is_shared_and_results_stand_beside_the_inputs(planned_window):
    document, editor = planned_window.document, table(planned_window, "vessels")
    click_cell(editor, 1, "eta")
    assert document.selection.call == CallKey("Bravo")
    assert editor.hint.text().startswith("Bravo, ETA: ")
    document.select(Selection(call=CallKey("Charlie")))
    assert editor.view.currentIndex().row() == 2
    assert editor.results.isVisible()
    assert shown(editor, editor.model.headers.index("Departs"))[0] == "Mon 11 Jan 08:00"
    cranes = table(planned_window, "cranes")
    assert sum(map(int, shown(cranes, cranes.model.headers.index("Moves")))) == 600


def test_the_roster_shows_breaks_absences_and_work_and_trucks_their_use(qtbot, window):
    away = Row(resource="OP1", start=at(3), end=at(4))
    window.files.start(planned(terminal({"break_h": 1.0}, downtime=[away])))
    data, schedule = window.workspace().data, window.document.schedule
    press(window, "Ctrl+4")
    qtbot.waitUntil(lambda: data.roster.crew.names == ["OP1", "OP2", "OP3"])
    assert {duty.kind for duty in data.roster.crew.duties[0]} == {
        "shift",
        "break",
        "absent",
        "work",
    }
    click_line(data.roster, 1)
    assert window.document.selection.operator == "OP2"
    press(window, "Ctrl+5")
    assert sum(data.truck_chart.used.yData) == sum(task.trucks for task in schedule.plan.work)
    assert set(data.truck_chart.pool.yData) == {24}


@pytest.mark.parametrize(
    ("keys", "left"),
    [
        ("Ctrl+Shift+End", ["Alpha"]),
        ("Ctrl+End", ["Alpha", "Bravo"]),
        ("Ctrl+Up", ["Bravo", "Charlie"]),
    ],
)
def test_delete_row_takes_just_the_highlighted_rows(planned_window, keys, left):
    click_cell(editor := table(planned_window, "vessels"), 1, "vessel")
    press(planned_window, keys)
    picture, view = editor.view.viewport().grab().toImage(), editor.view
    plain = [
        name
        for row, name in enumerate(names(planned_window))
        if picture.pixelColor(3, view.rowViewportPosition(row) + 3)
        == QColor(theme.current().surface)
    ]
    assert plain == left
    assert planned_window.document.selection.call.vessel not in left
    press(planned_window, "Ctrl+Del")
    assert names(planned_window) == left


def test_a_duplicated_operator_is_another_person(window):
    click_cell(table(window, "operators"), 2, "operator")
    press(window, "Ctrl+D", "Ctrl+D")
    assert window.document.tables.operators[3:] == (operator("OP4"), operator("OP5"))


def test_names_stay_in_view_as_the_table_scrolls(planned_window):
    editor = table(planned_window, "vessels")
    click_cell(editor, 0, "vessel")
    press(planned_window, "End")
    view, frozen, scrolled = editor.view, editor.view.names, editor.view.horizontalOffset()
    assert frozen.isVisible()
    click_line(frozen, 1)
    assert (view.cell(view.currentIndex()), view.horizontalOffset()) == ((1, 0), scrolled)
    write(planned_window, "Beta")
    assert frozen.isHidden()
    press(planned_window, "Return", "End")
    assert names(planned_window) == ["Alpha", "Beta", "Charlie"]
    while view.currentIndex().column() > 1:
        press(planned_window, "Left")
        assert view.visualRect(view.currentIndex()).left() >= view.columnWidth(0)


def test_copy_clear_and_paste_pass_over_hidden_columns(window):
    window.document.edit_tables("", terminal().with_cells("vessels", 0, remarks="Bunkers"))
    editor = table(window, "vessels")
    click_cell(editor, 0, "alongside_m")
    click_cell(editor, 0, "remarks", SHIFT)
    press(window, "Ctrl+C")
    assert QApplication.clipboard().text().rstrip("\r\n") == "\tBunkers"
    click_cell(editor, 1, "alongside_m")
    press(window, "Ctrl+V")
    assert names(window, column="remarks") == ["Bunkers", "Bunkers", None]


def test_the_bay_list_is_out_of_sight_until_it_is_opened_and_takes_pasted_rows(window):
    table(window, "vessels")
    assert window.workspace().data.under_vessels["bay_list"].isHidden()
    table(window, "bay_list")
    QApplication.clipboard().setText("Alpha\t\t2\t30\t40\nAlpha\t\t6\t25\t0")
    press(window, "Ctrl+V")
    rows = window.document.tables.bay_list
    assert [(row["bay"], row["deck_discharge"]) for row in rows] == [(2, 30), (6, 25)]
