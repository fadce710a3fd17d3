import pytest
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from baqcasp_desktop.files.export.input_sheets import template_workbook
from baqcasp_desktop.files.importing import read_tables
from baqcasp_desktop.files.project_file import save_project
from baqcasp_desktop.ui import preferences
from tests.terminals import terminal
from tests.ui.window.desk import click, drop, enter, planned, press, stop_at_the_first_plan


def written(qtbot, window):
    qtbot.waitUntil(lambda: window.statusBar().currentMessage().startswith("Wrote"), timeout=60_000)


def export(window, text):
    (chosen,) = [a for a in window.menus.export.actions() if text in a.iconText()]
    chosen.trigger()


def test_from_opening_a_workbook_to_a_drawn_plan(qtbot, new_window, choose_file, tmp_path, answers):
    choose_file(tmp_path / "monday.xlsx").write_bytes(template_workbook(terminal()))
    window = new_window()
    click(window.start_page.tiles[0])
    qtbot.waitUntil(lambda: window.files.name == "monday", timeout=20_000)
    space = window.workspace()
    stop_at_the_first_plan(qtbot, window)
    assert [stay.call.vessel for stay in window.document.schedule.timetable.stays] == [
        "Alpha",
        "Bravo",
        "Charlie",
    ]
    assert space.plan.isVisible()
    assert space.plan.chart.content.picture.schedule is window.document.schedule
    assert space.figures.values["in_port_h"].text() == f"{window.document.schedule.objective:g} h"
    assert preferences.recent_files() == [tmp_path / "monday.xlsx"]
    assert preferences.folder("open") == tmp_path
    before = (tmp_path / "monday.xlsx").read_bytes()
    answers("OK", "Cancel")
    export(window, "Excel")
    assert "not replaced" in answers.asked[-1]
    assert (tmp_path / "monday.xlsx").read_bytes() == before


def test_a_dropped_project_is_opened(qtbot, new_window, tmp_path):
    save_project(project := planned(terminal()), path := tmp_path / "monday.baqcasp")
    drop(window := new_window(), path)
    qtbot.waitUntil(lambda: window.document.path == path)
    assert window.document.project == project


def test_a_dropped_list_is_merged_as_one_undo_step(qtbot, planned_window, tmp_path, answers):
    path, document = tmp_path / "line-up.csv", planned_window.document
    path.write_text("Vessel,ETA,LOA (m),Moves\nDelta,2027-01-11 09:00,120,50\n", encoding="utf-8")
    answers(lambda dialog: dialog.accept())
    drop(planned_window, path)
    qtbot.waitUntil(lambda: document.scenario.out_of_date, timeout=20_000)
    assert "Delta" in [row["vessel"] for row in document.tables.vessels]
    press(planned_window, "Ctrl+Z")
    assert document.tables == terminal()


@pytest.mark.parametrize(
    ("text", "name", "opening"),
    [("Excel", "a.xlsx", b"PK"), ("A3", "a.pdf", b"%PDF"), ("PNG", "a.png", b"\x89PNG")],
)
def test_exports_are_written(
    qtbot, planned_window, choose_file, answers, tmp_path, text, name, opening
):
    answers(*["OK"] * (text != "PNG"))
    path = choose_file(tmp_path / name)
    export(planned_window, text)
    written(qtbot, planned_window)
    assert path.read_bytes().startswith(opening)


def test_the_chart_is_copied(planned_window):
    QApplication.clipboard().setImage(QImage())
    press(planned_window, "Ctrl+2", "Ctrl+Shift+C")
    assert QApplication.clipboard().image().width() > 600


def test_an_out_of_date_plan_is_never_handed_on(planned_window, choose_file, tmp_path, answers):
    path = choose_file(tmp_path / "plan")
    QApplication.clipboard().clear()
    enter(planned_window, "vessels", 0, "moves", "900")
    for way_out in (*planned_window.menus.export.actions(), planned_window.menus.print):
        answers("Cancel")
        way_out.trigger()
        assert "has changed" in answers.asked.pop()
    assert list(tmp_path.glob(f"{path.name}.*")) == []
    assert QApplication.clipboard().image().isNull()


def test_a_failed_export_can_be_tried_again(qtbot, new_window, choose_file, tmp_path, answers):
    def make_room(box):
        path.rmdir()
        click(box.defaultButton())

    path = choose_file(tmp_path / "template.xlsx")
    path.mkdir()
    answers(make_room)
    click((window := new_window()).start_page.tiles[2])
    written(qtbot, window)
    assert "template.xlsx" in answers.asked[0]
    assert read_tables([path]).vessels
