import errno
import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from baqcasp_desktop import state
from baqcasp_desktop.files.project_file import load_project, save_project
from baqcasp_desktop.ui.shell.error_reporter import ErrorReporter
from baqcasp_desktop.ui.storage import shared_file
from tests.terminals import terminal, vessel
from tests.ui.window.desk import click, click_cell, click_line, enter, planned, press, table, write

KILLED = """
import os, sys, time
from PySide6.QtWidgets import QApplication, QWidget
from baqcasp_desktop import state
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.storage.project_files import ProjectFiles
from baqcasp_desktop.ui.storage.recovery import Recovery
from tests.terminals import terminal
app, window, document = QApplication(), QWidget(), Document()
files = ProjectFiles(document, window)
Recovery(document, files, window)
files.name_draft("Monday")
document.edit_tables("type it in", terminal())
while not list(state.folder().glob("recovery/*.json")):
    app.processEvents()
    time.sleep(0.01)
print("autosaved", flush=True)
sys.stdin.read()
"""


def copies():
    return list(state.folder().glob("recovery/*.baqcasp"))


@pytest.fixture
def saved(planned_window, choose_file, tmp_path):
    choose_file(tmp_path / "monday")
    press(planned_window, "Ctrl+S")
    return tmp_path / "monday.baqcasp"


def test_a_saved_plan_opens_again_from_the_recent_files(planned_window, saved, new_window):
    assert not planned_window.isWindowModified()
    again = new_window()
    click_line(again.start_page.recent, 0)
    assert again.document.project == planned_window.document.project
    assert again.windowTitle() == "monday[*]"


def test_saving_takes_in_a_half_typed_cell(planned_window, saved):
    click_cell(table(planned_window, "vessels"), 0, "moves")
    write(planned_window, "321")
    press(planned_window, "Ctrl+S")
    assert load_project(saved).scenario.inputs.tables.vessels[0]["moves"] == 321


def test_closing_asks_about_unsaved_changes(planned_window, saved, answers):
    enter(planned_window, "vessels", 0, "moves", "200")
    assert planned_window.isWindowModified()
    answers("Cancel", "Save")
    assert not planned_window.close()
    assert planned_window.close()
    assert load_project(saved) == planned_window.document.project
    assert copies() == []


def test_someone_elses_change_is_not_overwritten_unasked(qtbot, planned_window, saved, answers):
    save_project(theirs := planned(terminal(vessels=[vessel("Zulu")])), saved)
    planned_window.files.look_at_file()
    qtbot.waitUntil(planned_window.file_banner.isVisible)
    answers("Cancel")
    press(planned_window, "Ctrl+S")
    assert load_project(saved) == theirs
    answers("Overwrite")
    press(planned_window, "Ctrl+S")
    assert load_project(saved) == planned_window.document.project
    assert planned_window.file_banner.isHidden()


def test_of_two_planners_who_save_at_once_one_is_told_of_the_other(saved, monkeypatch):
    def slowly(project, path):
        time.sleep(0.1)
        save_project(project, path)

    monkeypatch.setattr(shared_file, "save_project", slowly)
    seen = shared_file.fingerprint(saved)
    projects = [planned(terminal(vessels=[vessel(name)])) for name in ("Yankee", "Zulu")]
    with ThreadPoolExecutor(2) as planners:
        saves = {planners.submit(shared_file.save_over, seen, p, saved): p for p in projects}
    (winner,) = (project for save, project in saves.items() if not save.exception())
    assert any(isinstance(save.exception(), shared_file.OtherVersion) for save in saves)
    assert load_project(saved) == winner
    assert list(saved.parent.glob("*.lock")) == []


def test_saving_under_a_name_that_is_taken_asks_first(saved, new_window, answers):
    before = saved.read_bytes()
    (other := new_window()).files.start(planned(terminal(vessels=[vessel("Zulu")])))
    answers("Cancel")
    assert not other.files.save()
    assert saved.read_bytes() == before


def test_a_full_disk_leaves_the_old_file_and_the_window_open(
    planned_window, saved, answers, monkeypatch
):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = saved.read_bytes()
    enter(planned_window, "vessels", 0, "moves", "200")
    monkeypatch.setattr(os, "fsync", full)
    answers("Save", "Try again", "Cancel")
    assert not planned_window.close()
    assert "monday.baqcasp" in answers.asked[-1]
    assert saved.read_bytes() == before
    assert planned_window.isWindowModified()


def test_a_damaged_file_is_refused_and_the_open_plan_stays(
    planned_window, saved, answers, choose_file
):
    before = planned_window.document.project
    choose_file(saved.with_stem("cut")).write_bytes(saved.read_bytes()[:300])
    answers("OK")
    press(planned_window, "Ctrl+O")
    assert "cut.baqcasp" in answers.asked[0]
    assert planned_window.document.project is before


def test_work_is_recovered_after_a_kill_but_never_taken_from_a_live_application(
    new_window, answers, pytestconfig
):
    window = new_window()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(
        [sys.executable, "-c", KILLED], cwd=pytestconfig.rootpath, **pipes
    ) as other:
        assert other.stdout.readline().strip() == b"autosaved"
        assert not window.recovery.offer()
        other.kill()
    answers("Ask me later", "Recover")
    assert not window.recovery.offer()
    assert window.recovery.offer()
    assert "Monday" in answers.asked[0]
    assert window.document.tables == terminal()
    assert window.isWindowModified()
    assert len(copies()) == 1
    assert not new_window().recovery.offer()


def test_a_list_given_at_start_up_goes_into_the_recovered_work(
    qtbot, new_window, answers, tmp_path
):
    (folder := state.folder() / "recovery").mkdir(parents=True, exist_ok=True)
    save_project(planned(terminal()), folder / "left.baqcasp", keep_previous=False)
    (today := tmp_path / "today.csv").write_text(
        "Vessel,ETA,LOA,Moves\nZulu,2027-01-11 09:00,90,50"
    )
    window = new_window()
    answers("Recover", "Import")
    window.begin([today])
    qtbot.waitUntil(lambda: window.document.tables.vessels[-1]["vessel"] == "Zulu")
    assert window.document.tables.cranes == terminal().cranes


def test_a_plan_given_at_start_up_opens_once_recovered_work_is_saved(
    new_window, answers, choose_file, tmp_path
):
    (folder := state.folder() / "recovery").mkdir(parents=True, exist_ok=True)
    save_project(planned(terminal()), folder / "left.baqcasp", keep_previous=False)
    save_project(planned(terminal({"name": "Other"})), other := tmp_path / "other.baqcasp")
    window, kept = new_window(), choose_file(tmp_path / "kept.baqcasp")
    answers("Recover", "Save")
    window.begin([other])
    assert window.document.path == other
    assert load_project(kept).scenario.inputs.tables == terminal()


def test_work_is_recovered_from_behind_another_hosts_dead_lock(new_window, answers):
    (folder := state.folder() / "recovery").mkdir(parents=True, exist_ok=True)
    save_project(planned(terminal()), folder / "left.baqcasp", keep_previous=False)
    (folder / "left.lock").write_bytes(b"4242\nbaqcasp\nanother-pc\nits-id\nits-boot\n")
    window = new_window()
    answers("Recover")
    assert window.recovery.offer()
    assert window.document.tables == terminal()


def test_recovery_says_so_if_the_kept_plan_fails_the_check(new_window, answers):
    (folder := state.folder() / "recovery").mkdir(parents=True, exist_ok=True)
    save_project(planned(terminal()), kept := folder / "left.baqcasp", keep_previous=False)
    content = json.loads(kept.read_bytes())
    content["scenarios"][0]["plan"]["timetable"]["jobs"] = []
    kept.write_text(json.dumps(content), encoding="utf-8")
    window = new_window()
    answers("Recover", "OK")
    assert window.recovery.offer()
    assert "breaks a rule" in answers.asked[1]
    assert window.document.tables == terminal() and window.document.scenario.out_of_date


def test_an_exception_is_logged_and_shown_once_and_the_work_survives(qtbot, window, answers):
    mishaps = ErrorReporter(window)
    enter(window, "vessels", 0, "moves", "200")
    answers("Carry on")
    for _ in range(2):
        mishaps.catch(ValueError, ValueError("100% <b>odd"), None)
    qtbot.waitUntil(lambda: bool(answers.asked and copies()))
    assert mishaps.log.read_text(encoding="utf-8").count("ValueError: 100% <b>odd") == 2
    assert load_project(copies()[0]) == window.document.project


def test_the_sample_opens_from_the_start_page_and_says_it_is_invented(new_window):
    window = new_window()
    click(window.start_page.tiles[1])
    assert window.document.tables.vessels
    assert "invented" in window.statusBar().currentMessage()
