from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from baqcasp_desktop.terminal.tables.columns import SETTINGS
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey, Row
from tests.terminals import at, terminal, vessel
from tests.ui.window.desk import (
    LEFT,
    click,
    click_cell,
    enter,
    planned,
    press,
    settle,
    table,
    write,
)

TWO_QUAYS = terminal(
    quays=[Row(quay="North", length_m=300.0), Row(quay="South", length_m=200.0)],
    berths=[Row(berth="S1", from_m=0.0, to_m=200.0, quay="South")],
    cranes=[Row(crane="QC1"), Row(crane="QC2"), Row(crane="QC3", quay="south")],
    vessels=[
        vessel("Alpha", berths_allowed="North; S1"),
        vessel("Bravo", 9, berths_allowed="South"),
    ],
)


def listed(window):
    tabs = window.workspace().data.quay_tables
    return [tabs.tabText(index) for index in range(tabs.count()) if tabs.isTabVisible(index)]


def shown(editor):
    turned = editor.model.table is SETTINGS
    hidden = editor.view.isRowHidden if turned else editor.view.isColumnHidden
    return {c.key for index, c in enumerate(editor.model.table.columns) if not hidden(index)}


def tick(box):
    QTest.mouseClick(box, LEFT, pos=QPoint(8, box.height() // 2))


def choose_under_more(window, key):
    press(window, "Ctrl+6")
    tabs = window.workspace().data.quay_tables
    menu = tabs.more.menu()
    menu.popup(QPoint())
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(tabs.offers[key]).center())


def test_a_plain_terminal_sees_nothing_of_quays_services_tide_heights_or_weights(window):
    settings = table(window, "settings")
    assert listed(window) == ["Berths", "Downtime", "Tides"]
    assert not [key for key in shown(settings) if "weight" in key or key in SETTINGS.special]
    for key in ("vessels", "cranes", "berths"):
        assert not shown(table(window, key)) & {"quay", "preferred_m", "berths_allowed"}
    assert not table(window, "cranes").all_columns.isVisible()
    click(table(window, "settings").advanced)
    assert shown(settings) == {column.key for column in SETTINGS.columns}
    last = settings.view.model().index(len(SETTINGS.columns) - 1, 0)
    assert settings.view.viewport().rect().intersects(settings.view.visualRect(last))


def test_a_rule_is_ticked_in_words_and_its_figure_typed(window):
    press(window, "Ctrl+6")
    rules, document = window.workspace().data.rules, window.document
    tick(rules.ticks["idle_weight"])
    tick(rules.ticks["crane_speed"])
    rules.figures["crane_speed"].setFocus()
    rules.figures["crane_speed"].selectAll()
    write(window, "60")
    press(window, "Return")
    assert document.tables == terminal({"idle_weight": None, "crane_speed": 60.0})
    assert document.undo_stack.count() == 3
    tick(rules.ticks["idle_weight"])
    assert document.tables.settings["idle_weight"] == "none"
    document.undo_stack.setIndex(0)
    assert not any(each.isChecked() for each in rules.ticks.values())


def test_a_second_quay_is_added_beside_the_one_there_is(qtbot, window):
    choose_under_more(window, "quays")
    press(window, "Ins")
    write(window, "South")
    press(window, "Tab")
    write(window, "200")
    press(window, "Return")
    assert [tuple(row.values()) for row in window.document.tables.quays] == [
        ("Quay 1", 300),
        ("South", 200),
    ]
    assert listed(window)[-1] == "Quays (2)"
    assert "quay_m" not in shown(table(window, "settings"))
    click_cell(cranes := table(window, "cranes"), 2, "quay")
    assert "quay" in shown(cranes)
    press(window, "F2", "Down", "Down", "Return", "F5")
    settle(qtbot, window)
    assert window.document.schedule.grid.problem.cranes[2].reach == range(6, 10)


def test_a_renamed_quay_is_followed_by_all_that_names_it(qtbot, window):
    window.files.start(planned(TWO_QUAYS))
    pin = BerthPin(CallKey("Bravo"), 0.0, quay="South")
    window.document.edit_inputs("pin", Inputs(TWO_QUAYS, (pin,)))
    press(window, "F6")
    settle(qtbot, window)
    enter(window, "quays", 1, "quay", "East")
    enter(window, "berths", 0, "berth", "E1")
    inputs = window.document.inputs
    assert [row["berths_allowed"] for row in inputs.tables.vessels] == ["North; E1", "East"]
    assert inputs.tables.cranes[2]["quay"] == inputs.pins[0].quay == "East"
    assert not window.document.scenario.out_of_date


def test_tide_heights_ask_for_the_depth_that_makes_them_count(window):
    choose_under_more(window, "tide_heights")
    QApplication.clipboard().setText("2027-01-11 06:00\t0.5\n2027-01-11 12:10\t3.2\n")
    press(window, "Ctrl+V")
    assert window.document.tables.tide_heights[0] == Row(time=at(0), height_m=0.5)
    notice = table(window, "tide_heights").parts.itemAt(1).widget()
    click(notice.button)
    write(window, "12")
    press(window, "Return")
    assert window.document.tables.settings["channel_depth_m"] == 12
    assert notice.isHidden()


def test_replan_can_put_a_vessel_on_another_quay(qtbot, window, answers):
    def correct(dialog):
        dialog.rows[0].mark.selectAll()
        QTest.keyClicks(dialog.rows[0].mark, "South 50")
        click(dialog.go)

    window.files.start(planned(TWO_QUAYS))
    answers(correct)
    press(window, "Ctrl+R")
    settle(qtbot, window)
    assert window.document.schedule.visits[0].place == "South 50-200 m"
