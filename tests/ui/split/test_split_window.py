import pdfplumber
import pytest
from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintDialog

from baqcasp_desktop.terminal.stowage.bay_work import moves_in
from baqcasp_desktop.ui.document import Selection
from baqcasp_desktop.ui.printing.pdf import write_pdf
from baqcasp_desktop.ui.split.bays_left_dialog import BaysLeftDialog
from tests.schedules import ALPHA, BRAVO, best
from tests.terminal.split.ships import with_bays
from tests.terminals import at
from tests.ui.plan.desk import LEFT, Desk


@pytest.fixture(scope="module")
def schedule():
    return best(with_bays())


@pytest.fixture
def opened(qtbot, schedule):
    desk = Desk(qtbot, schedule)
    desk.document.select(Selection(ALPHA))
    qtbot.mouseClick(desk.tab.panel.profile.button, LEFT)
    return desk, desk.tab.panel.profile.split_window


def drag(desk, window, job, onto):
    start, end = (window.canvas.picture.box(each).center().toPoint() for each in (job, onto))
    desk.qtbot.mousePress(window.canvas, LEFT, pos=start)
    desk.qtbot.mouseMove(window.canvas, end)
    desk.qtbot.mouseRelease(window.canvas, LEFT, pos=end)
    desk.qtbot.waitUntil(lambda: not window.runner.busy)
    desk.settle()


def longest(jobs):
    return max(jobs, key=lambda job: job.moves)


def test_a_dragged_job_is_pinned_to_the_other_crane_and_undo_takes_it_back(opened, schedule):
    desk, window = opened
    low, middle, _ = map(longest, window.canvas.account.queues.values())
    drag(desk, window, low, middle)
    pinned = {(j.crane, j.bay, j.step) for j in window.canvas.account.jobs if j.pinned}
    assert pinned == {(middle.crane, low.bay, low.step)}
    assert "pinned" in window.queues.currentItem().text()
    assert desk.steps == [f"give {window.canvas.account.what(low)} to {middle.crane}"]
    desk.document.undo_stack.undo()
    assert window.canvas.account.jobs == schedule.split_of(0).jobs


def test_a_drag_against_the_order_of_a_bay_is_refused_with_the_reason(opened):
    desk, window = opened
    queue = next(iter(window.canvas.account.queues.values()))
    first, *_, last = (job for job in queue if job.bay == queue[0].bay and job.moves)
    drag(desk, window, last, first)
    assert "must come before" in window.status.text()
    assert not desk.steps


def test_the_window_follows_the_selection(opened):
    desk, window = opened
    desk.document.select(Selection(BRAVO))
    assert "no crane split" in window.facts.text()
    assert not desk.tab.panel.profile.isVisible()


def test_the_moves_left_are_corrected_bay_by_bay(qtbot, schedule):
    account = schedule.split_of(0)
    left = account.bays_left(at(4))
    qtbot.addWidget(dialog := BaysLeftDialog(None, account, left))
    assert dialog.bays == left
    qtbot.keyClick(dialog.boxes[0][3], Qt.Key.Key_Up)
    assert moves_in(dialog.bays) == moves_in(left) + 1


def test_one_page_of_the_pdf_has_every_job_in_words(qapp, schedule, tmp_path):
    write_pdf(schedule, tmp_path / "plan.pdf")
    account = schedule.split_of(0)
    with pdfplumber.open(tmp_path / "plan.pdf") as pdf:
        pages = ["".join(char["text"] for char in page.chars).split() for page in pdf.pages]
    wanted = ["".join(account.words(job).split()) for job in account.jobs]
    assert sum(all(words in "".join(page) for words in wanted) for page in pages) == 1


def test_print_puts_the_ships_sheet_on_one_page(opened, monkeypatch, tmp_path):
    def to_file(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "sheet.pdf"))
        return True

    monkeypatch.setattr(QPrintDialog, "exec", to_file)
    opened[1]._print.click()
    with pdfplumber.open(tmp_path / "sheet.pdf") as pdf:
        (text,) = (page.extract_text() for page in pdf.pages)
    assert "Crane split of Alpha · Printed" in text and "long crane" in text
