import threading

import openpyxl
import pytest
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QApplication, QProgressDialog, QPushButton

from baqcasp_desktop.files.export import workbook
from baqcasp_desktop.files.export.edition import Audience
from baqcasp_desktop.ui.printing.edition_dialog import EditionDialog
from tests.files.export.plans import one_changeover, two_lines
from tests.terminal.analysis.bottlenecks import planned
from tests.terminals import at
from tests.ui.window.desk import click, press


def choose(audience):
    def answer(dialog):
        dialog.choices[audience].click()
        dialog.accept()

    return answer


@pytest.fixture
def export(qtbot, planned_window, choose_file, answers, tmp_path):
    def export(answer):
        path = choose_file(tmp_path / f"{len(list(tmp_path.iterdir()))}.xlsx")
        answers(answer)
        planned_window.exporter.workbook()
        message = planned_window.statusBar().currentMessage
        qtbot.waitUntil(lambda: message() == f"Wrote {path}", timeout=60_000)
        return openpyxl.load_workbook(path)

    return export


def test_the_audience_is_remembered_and_undo_takes_no_number_back(planned_window, export):
    document = planned_window.document
    assert "Issue 1 of" in export(choose(Audience.LINES))["Berth plan"]["A2"].value
    assert planned_window.files.modified
    document.edit_schedule("plan", planned(two_lines()))
    book = export("OK")
    assert book.sheetnames == ["Berth plan", "Berth grid", "Changes"]
    assert book["Changes"]["A1"].value.startswith("Changes since issue 1")
    press(planned_window, "Ctrl+Z")
    assert [issue.number for issue in document.project.issues] == [1, 2]
    assert "Issue 3 of" in export("OK")["Berth plan"]["A2"].value


def test_a_working_copy_takes_no_number(planned_window, export):
    assert "Vessels" in export("OK").sheetnames
    assert planned_window.document.project.issues == ()


def test_a_long_export_shows_progress_and_is_cancelled(
    qtbot, planned_window, choose_file, answers, tmp_path, monkeypatch
):
    go, saved = threading.Event(), workbook.Book.close
    monkeypatch.setattr(workbook.Book, "close", lambda *given: go.wait(30) and saved(*given))
    path = choose_file(tmp_path / "plan.xlsx")
    answers(choose(Audience.LINES))
    planned_window.exporter.workbook()
    qtbot.waitUntil(lambda: isinstance(QApplication.activeModalWidget(), QProgressDialog))
    dialog = QApplication.activeModalWidget()
    qtbot.waitUntil(lambda: dialog.value() == 70, timeout=30_000)
    click(dialog.findChild(QPushButton))
    go.set()
    message = planned_window.statusBar().currentMessage
    qtbot.waitUntil(lambda: message() == "plan.xlsx was not written.", timeout=30_000)
    assert not path.exists() and planned_window.document.project.issues == ()


def test_printing_issues_the_plan_and_a_preview_alone_does_not(
    qtbot, planned_window, answers, tmp_path
):
    def print_it(preview):
        answers.timer.stop()
        printer.setOutputFileName(str(tmp_path / "printed.pdf"))
        qtbot.waitUntil(preview.print_all.isEnabled, timeout=30_000)
        preview.print_on(printer, only_selected=False)

    printer, document = QPrinter(), planned_window.document
    answers("OK", "Close")
    planned_window.exporter.print_preview()
    qtbot.waitUntil(lambda: not answers.queue and not QApplication.activeModalWidget())
    assert document.project.issues == ()
    answers("OK", print_it)
    planned_window.exporter.print_preview()
    qtbot.waitUntil(lambda: len(document.project.issues) == 1, timeout=30_000)


@pytest.mark.parametrize(("now", "start"), [(-99, -6), (0, 2), (3, 2), (999, -6)])
def test_the_quay_is_offered_the_coming_shift(qtbot, now, start):
    qtbot.addWidget(dialog := EditionDialog(None, one_changeover(), (), True, at(now)))
    dialog.choices[Audience.QUAY].click()
    assert dialog.edition.span[0] == at(start)


def test_one_line_can_be_picked(qtbot):
    qtbot.addWidget(dialog := EditionDialog(None, planned(two_lines()), (), True))
    assert [dialog.line.itemText(n) for n in range(dialog.line.count())][1:] == ["Blue", "Red"]
    qtbot.keyClicks(dialog.line, "R")
    assert (dialog.edition.audience, dialog.edition.line) == (Audience.LINES, "Red")
