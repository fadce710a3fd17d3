import pytest
from PySide6.QtWidgets import QApplication

from baqcasp_desktop.terminal.tables.columns import VESSELS
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.ui.optimising.assumptions import AssumptionsBar
from tests.terminals import at, terminal, vessel
from tests.ui.window.desk import click, click_cell, enter, planned, press, table, write

KEYS = [column.key for column in VESSELS.columns]
CALLS = [vessel("Alpha"), *(Row(vessel=name, eta=at(2), moves=60, service="EAX") for name in "BC")]


@pytest.fixture
def thin(new_window):
    window = new_window()
    window.files.start(planned(terminal(vessels=CALLS, cranes=[], operators=[], trucks=[])))
    return window


def lengths(view):
    model = view.model()
    return [model.index(row, KEYS.index("loa_m")).data() for row in range(model.rowCount())]


def hidden(editor):
    return {key for index, key in enumerate(KEYS) if editor.view.isColumnHidden(index)}


def test_an_estimate_is_marked_and_explained_until_it_is_typed_over(thin):
    editor = table(thin, "vessels")
    click_cell(editor, 1, "loa_m")
    assert lengths(editor.view) == ["150", "≈ 140", "≈ 140"]
    assert "from its moves" in editor.hint.text()
    enter(thin, "vessels", 1, "loa_m", "250")
    assert lengths(editor.view) == ["150", "250", "≈ 250"]


def test_the_list_takes_true_values_one_after_another(thin, answers):
    bar, seen = thin.findChild(AssumptionsBar), []
    assert "2 lengths" in bar.text.text()

    def type_in(dialog):
        for text in ("180", "170"):
            seen.append(lengths(dialog.editor.view))
            write(dialog, text)
            press(dialog, "Return")
        seen.append(dialog.isVisible())
        dialog.reject()

    answers(type_in)
    click(bar.list_button)
    assert seen == [["≈ 140", "≈ 140"], ["180", "≈ 180"], True]
    assert [ship["loa_m"] for ship in thin.document.tables.ships] == [180, 170, 150]
    assert bar.text.text().startswith("A standard crew")
    assert not bar.list_button.isVisible()


def test_the_assumed_crew_is_told_and_can_be_filled_in(thin):
    editor = table(thin, "cranes")
    assert "3 cranes" in editor.assumption.text.text()
    click(editor.adopt_button)
    assert [row["crane"] for row in thin.document.tables.cranes] == ["QC1", "QC2", "QC3"]
    assert not editor.assumption.isVisible()


def test_the_plain_case_shows_no_notice_no_ships_and_no_unused_column(planned_window):
    editor, data = table(planned_window, "vessels"), planned_window.workspace().data
    assert hidden(editor) == {*VESSELS.seldom, *VESSELS.internal}
    assert not planned_window.findChild(AssumptionsBar).isVisible()
    assert not data.under_vessels["ships"].isVisible()
    click(editor.all_columns)
    enter(planned_window, "vessels", 0, "remarks", "Bunkers")
    click(editor.all_columns)
    assert hidden(editor) == {*VESSELS.seldom, *VESSELS.internal} - {"remarks"}
    assert table(planned_window, "ships").isVisible()
    click(data.switches["ships"])
    QApplication.processEvents()
    assert not data.under_vessels["ships"].isVisible()
