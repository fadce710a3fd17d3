import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from baqcasp_desktop.terminal.estimates.ships import learnt
from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.importing import Importer
from tests.files.lists import HEADER, ROWS, text_file
from tests.files.test_template import exported
from tests.terminals import at, terminal


@pytest.fixture
def desk(qtbot):
    qtbot.addWidget(window := QWidget())
    document = Document(window)
    document.reset(Project((Scenario(inputs=Inputs(terminal())),)))
    yield document, Importer(document, window)


def previewed(qtbot, importer, path, fresh):
    importer.import_files([path], fresh)
    qtbot.waitUntil(lambda: importer.preview is not None)
    return importer.preview


def choose(qtbot, preview, box, data):
    before = preview.attempt
    box.setCurrentIndex(box.findData(data) - 1)
    qtbot.keyClick(box, Qt.Key.Key_Down)
    qtbot.waitUntil(lambda: preview.attempt is not before)


def click_in_file(qtbot, preview, row, column, choice):
    """Rows count from the row that names the columns, and columns from that of the rows' fates."""
    before, page = preview.attempt, preview.file
    preview.tabs.setCurrentWidget(page)
    place = page.view.visualRect(page.model.index(row, column)).center()
    qtbot.mouseClick(page.view.viewport(), Qt.MouseButton.LeftButton, pos=place)
    next(action for action in page.menu.actions() if action.text() == choice).trigger()
    page.menu.close()
    qtbot.waitUntil(lambda: preview.attempt is not before)


def test_a_clean_workbook_opens_without_a_dialog(qtbot, desk, tmp_path):
    document, importer = desk
    tables = terminal({"name": "Another quay", "time_zone": "Africa/Nairobi"})
    with qtbot.waitSignal(importer.imported):
        importer.import_files([exported(tables, tmp_path / "quay.xlsx")], fresh=True)
    assert (document.tables, importer.preview) == (learnt(tables), None)


def test_a_list_merges_as_one_step_and_cancel_changes_nothing(qtbot, desk, tmp_path):
    document, importer = desk
    path = text_file(tmp_path / "list.csv", [HEADER, ["Alpha", at(3), 150, 180], ROWS[0]])
    qtbot.keyClick(previewed(qtbot, importer, path, False), Qt.Key.Key_Escape)
    assert document.tables == terminal()
    preview = previewed(qtbot, importer, path, False)
    assert "1 new, 1 changed, 2 withdrawn" in preview.banner.text.text()
    qtbot.mouseClick(preview.go, Qt.MouseButton.LeftButton)
    assert [row["vessel"] for row in document.tables.vessels] == ["Alpha", "São Jorge"]
    document.undo_stack.undo()
    assert document.tables == terminal()


def test_a_question_must_be_answered(qtbot, desk, tmp_path):
    document, importer = desk
    path = text_file(tmp_path / "list.csv", [HEADER, ["Dau", "03/04/2027 07:30", 99, 5]])
    preview = previewed(qtbot, importer, path, True)
    assert not preview.go.isEnabled()
    choose(qtbot, preview, preview.replies["order@list.csv"], "mdy")
    qtbot.mouseClick(preview.go, Qt.MouseButton.LeftButton)
    assert document.tables.vessels[0]["eta"].month == 3


def test_an_unknown_column_is_asked_about_once(qtbot, desk, tmp_path):
    document, importer = desk
    header = [*HEADER[:3], "Makasha"]
    preview = previewed(qtbot, importer, text_file(tmp_path / "a.csv", [header, ROWS[0]]), True)
    assert [box.currentText() for box in preview.replies.values()] == ["All its moves"]
    qtbot.mouseClick(preview.go, Qt.MouseButton.LeftButton)
    with qtbot.waitSignal(importer.imported):
        importer.import_files([text_file(tmp_path / "b.csv", [header, ROWS[1]])], fresh=True)
    assert document.tables.vessels[0]["moves"] == 1975


def test_a_click_changes_a_columns_meaning_and_takes_a_row_back_in(qtbot, desk, tmp_path):
    document, importer = desk
    rows = [[*HEADER, "Status"], [*ROWS[0], "Sailed"], [*ROWS[1], "Expected"]]
    preview = previewed(qtbot, importer, text_file(tmp_path / "a.csv", rows), True)
    fates = [preview.file.model.index(row, 0).data() for row in (1, 2, 3)]
    assert fates == ["Headers", "Skipped ▾ The list says that this ship has sailed.", "Planned"]
    click_in_file(qtbot, preview, 2, 0, "Take this row back in")
    click_in_file(qtbot, preview, 0, 4, "Discharge")
    qtbot.mouseClick(preview.go, Qt.MouseButton.LeftButton)
    assert [row["discharge"] for row in document.tables.vessels] == [635, 1975]


def test_times_in_utc_ask_for_the_zone_and_set_it(qtbot, desk, tmp_path):
    document, importer = desk
    path = text_file(tmp_path / "a.csv", [HEADER, ["Dau", "2027-01-11T07:30Z", 99, 5]])
    preview = previewed(qtbot, importer, path, True)
    choose(qtbot, preview, preview.replies["zone"], "Europe/Madrid")
    qtbot.mouseClick(preview.go, Qt.MouseButton.LeftButton)
    assert (document.tables.vessels[0]["eta"].hour, document.tables.zone.key) == (
        8,
        "Europe/Madrid",
    )


def test_a_lists_berths_are_offered_and_a_ship_that_has_arrived_lies_at_its_own(
    qtbot, desk, tmp_path
):
    document, importer = desk
    rows = [["Dau", at(0), 100, 50, "T2", "Arrived"], ["Pwani", at(5), 100, 50, "T1", "Planned"]]
    path = text_file(tmp_path / "a.csv", [[*HEADER, "Berth", "Status"], *rows])
    qtbot.mouseClick(previewed(qtbot, importer, path, False).go, Qt.MouseButton.LeftButton)
    first, second = document.tables.berths
    assert (first["berth"], first["to_m"]) == ("T1", second["from_m"])
    (pin,) = document.inputs.pins
    assert (pin.call.vessel, pin.mark >= second["from_m"]) == ("Dau", True)


def test_a_list_of_several_terminals_asks_which(qtbot, desk, tmp_path):
    document, importer = desk
    rows = [[*HEADER, "Terminal"], [*ROWS[0], "North"], [*ROWS[1], "South"]]
    preview = previewed(qtbot, importer, text_file(tmp_path / "list.csv", rows), True)
    assert not preview.go.isEnabled()
    choose(qtbot, preview, *preview.replies.values(), "South")
    qtbot.mouseClick(preview.go, Qt.MouseButton.LeftButton)
    assert [row["vessel"] for row in document.tables.vessels] == ["Tumbawe"]


def test_a_roster_leads_with_who_is_new_gone_or_sick(qtbot, desk, tmp_path):
    _, importer = desk
    rows = [["Name", "13/01/2027"], ["OP1", "6-14"], ["OP2", "Sick"], ["Awa", "14-22"]]
    preview = previewed(qtbot, importer, text_file(tmp_path / "roster.csv", rows), False)
    first = {(fate.text, name) for fate, name, _ in preview.changes.lines[:3]}
    assert first == {("New", "Awa"), ("Absent", "OP2"), ("Gone", "OP3")}
    assert "1 new, 1 gone, 1 sick" in preview.banner.text.text()


def test_tide_heights_and_services_are_previewed_as_they_were_read(qtbot, desk, tmp_path):
    document, importer = desk
    rows = [["Time", "Height (m)"], [at(0), 0.5], [at(6), 3.5]]
    preview = previewed(qtbot, importer, text_file(tmp_path / "tides.csv", rows), False)
    assert preview.tabs.currentWidget() is preview.pages["tide_heights"]
    assert "to Mon 11 Jan 12:00. They count once" in preview.banner.text.text()
    qtbot.mouseClick(preview.go, Qt.MouseButton.LeftButton)
    assert len(document.tables.tide_heights) == 2
    rows = [["Service", "Weekday", "Time", "Window (h)"], ["AX1", "Funday", "06:00", 12]]
    preview = previewed(qtbot, importer, text_file(tmp_path / "services.csv", rows), False)
    assert preview.pages["services"].lines[0][1].colour == "bad"


def test_our_terminal_is_remembered_for_the_next_list(qtbot, desk, tmp_path):
    document, importer = desk

    def day(name, *terminals):
        rows = [[f"Ship {each}", at(3), 150, 180, each] for each in terminals]
        path = text_file(tmp_path / name, [[*HEADER, "Terminal"], *rows])
        return previewed(qtbot, importer, path, False)

    preview = day("monday.csv", "East", "West")
    choose(qtbot, preview, *preview.replies.values(), "West")
    qtbot.mouseClick(preview.go, Qt.MouseButton.LeftButton)
    preview = day("tuesday.csv", "East", "West")
    assert [box.currentText() for box in preview.replies.values()] == ["West"]
    qtbot.mouseClick(preview.go, Qt.MouseButton.LeftButton)
    assert [row["vessel"] for row in document.tables.vessels] == ["Ship West"]
    assert not day("other port.csv", "North", "South").go.isEnabled()
