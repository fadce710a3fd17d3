import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest
from PySide6.QtCore import QRectF, QSizeF, QThread
from PySide6.QtGui import QFontMetricsF, QImage, QPainter
from PySide6.QtPrintSupport import QPrinter

from baqcasp_desktop.files.export.edition import EVERYTHING, Audience, Edition
from baqcasp_desktop.terminal.plans.issued_plans import issue_of
from baqcasp_desktop.terminal.plans.project import Options, Project
from baqcasp_desktop.terminal.records.past_calls import PastCall
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.ui.printing.booklet import compose
from baqcasp_desktop.ui.printing.pdf import write_pdf
from baqcasp_desktop.ui.printing.preview import PreviewDialog
from baqcasp_desktop.ui.printing.report_pages import chart_spans
from baqcasp_desktop.ui.printing.typesetting import LONGEST_TEXT, Type, wrapped
from tests.files.export.plans import SECRETS, one_changeover, two_lines, with_bays
from tests.terminal.analysis.bottlenecks import planned, random_terminal
from tests.terminals import at, line_up, terminal, vessel

A4 = QSizeF(842, 595)


def paper_sizes(path):
    boxes = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", path.read_bytes())
    return [(int(wide), int(tall)) for wide, tall in boxes]


class Reader(QPainter):
    """Notes each text that a page writes, and where."""

    def __init__(self, booklet, number):
        self.image = QImage(A4.toSize(), QImage.Format.Format_RGB32)
        super().__init__(self.image)
        self.written, self.charted = [], []
        booklet.paint_page(self, number, QRectF(self.image.rect()))
        self.end()

    def drawText(self, point, text):
        ink = QFontMetricsF(self.font()).tightBoundingRect(text).translated(point)
        self.written.append((text, self.transform().mapRect(ink)))

    def drawStaticText(self, point, text):
        self.charted.append(text.text())


def words(booklet):
    readers = [Reader(booklet, number) for number in range(len(booklet.pages))]
    return " ".join(" ".join([*(text for text, _ in r.written), *r.charted]) for r in readers)


@pytest.mark.parametrize(("paper", "size"), [("A4", (842, 595)), ("A3", (1191, 842))])
def test_a_worker_thread_writes_vectors_on_the_paper_asked_for(tmp_path, paper, size):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(write_pdf, planned(terminal()), path := tmp_path / "plan.pdf", paper).result()
    assert len(paper_sizes(path)) >= 3 and set(paper_sizes(path)) == {size}
    assert b"/Subtype /Image" not in path.read_bytes()


def test_a_pdf_needs_no_display_and_no_application(tmp_path):
    script = (
        "import sys; from baqcasp_desktop.ui.printing.pdf import write_pdf;"
        "from tests.terminal.analysis.bottlenecks import planned, terminal;"
        "write_pdf(planned(terminal()), sys.argv[1])"
    )
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {key: value for key, value in os.environ.items() if key not in hidden}
    command = [sys.executable, "-c", script, str(tmp_path / "plan.pdf")]
    subprocess.run(command, env=environment, cwd=Path(__file__).parents[3], check=True)
    assert paper_sizes(tmp_path / "plan.pdf")


def test_pages_are_numbered_and_no_text_overlaps_or_leaves_the_paper():
    tables = random_terminal(5)
    long_name = "<b>Bold</b> " + "Very Long Name " * 8
    tables = tables.with_rows("vessels", [*tables.vessels, vessel(long_name, 3, moves=900)])
    booklet = compose(planned(tables), EVERYTHING, A4)
    everything = []
    for number in range(len(booklet.pages)):
        written = Reader(booklet, number).written
        everything += [text for text, _ in written]
        assert f"Page {number + 1} of {len(booklet.pages)}" in everything
        assert all(QRectF(20, 20, 802, 555).contains(room) for text, room in written if text)
        assert not [
            (a, b) for i, (a, x) in enumerate(written) for b, y in written[:i] if x.intersects(y)
        ]
    assert any(text.startswith("<b>Bold</b>") for text in everything)
    assert {"How sure the departures are", "Why", "Crew", "Taken over by"} <= set(everything)


def test_a_long_plan_is_charted_over_several_pages_without_a_gap():
    schedule = planned(terminal(vessels=[vessel(f"V{n}", 20 * n, moves=900) for n in range(14)]))
    spans = chart_spans(schedule, 778, at(270))
    assert len(spans) > 2 and spans[0][0] <= at(0) and spans[-1][1] >= at(270)
    assert all(a[1] == b[0] for a, b in pairwise(spans))


def test_the_preview_prints_the_selected_pages_on_the_chosen_paper(qtbot, tmp_path):
    qtbot.addWidget(dialog := PreviewDialog(planned(terminal()), EVERYTHING, Options(), None))
    dialog.show()
    qtbot.waitUntil(dialog.print_all.isEnabled, timeout=60_000)
    assert dialog.pages.count() == len(dialog.booklet.pages) >= 3
    dialog.paper.setCurrentText("A3")
    qtbot.waitUntil(lambda: dialog.booklet.size.width() > 1000 and not dialog.runner.busy)
    dialog.pages.item(2).setSelected(True)
    printer = QPrinter()
    printer.setOutputFileName(str(path := tmp_path / "printed.pdf"))
    with qtbot.waitSignal(dialog.accepted):
        dialog.print_on(printer, only_selected=True)
    assert len(paper_sizes(path)) == 2


def test_a_cancelled_printing_to_a_file_leaves_what_was_there(qtbot, tmp_path, monkeypatch):
    qtbot.addWidget(dialog := PreviewDialog(planned(terminal()), EVERYTHING, Options(), None))
    qtbot.waitUntil(dialog.print_all.isEnabled, timeout=60_000)
    monkeypatch.setattr(dialog.booklet, "paint_page", lambda *_: QThread.currentThread().cancel())
    (path := tmp_path / "printed.pdf").write_text("the last one")
    printer = QPrinter()
    printer.setOutputFileName(str(path))
    dialog.print_on(printer, only_selected=False)
    qtbot.waitUntil(lambda: not dialog.runner.busy)
    assert path.read_text() == "the last one"


def test_every_page_says_what_is_assumed(qapp):
    booklet = compose(planned(line_up()), EVERYTHING, A4)
    pages = [[text for text, _ in Reader(booklet, n).written] for n in range(len(booklet.pages))]
    assert all("A standard crew is assumed" in " ".join(page) for page in pages)
    wanted = {"≈ 250", "≈ 600", "9000001", "Alpha: Reefers", "no cranes", "Crew (assumed)"}
    assert wanted <= {text for page in pages for text in page}


def test_a_plan_of_stays_alone_is_printed(qapp):
    booklet = compose(planned(line_up(vessels=line_up().vessels[1:2])), EVERYTHING, A4)
    assert "no cranes" in [text for text, _ in Reader(booklet, len(booklet.pages) - 1).written]


def test_one_line_gets_one_page_with_its_own_ships_and_what_changed(qapp):
    before, after = planned(two_lines()), planned(two_lines(alpha_eta=12))
    issues = (issue_of(before, (), at(-2)),)
    edition = Edition(Audience.LINES, "Blue").following(
        issues, issue_of(after, issues, at(-1)), True
    )
    booklet = compose(after, edition, A4)
    page = words(booklet)
    assert len(booklet.pages) == 1 and "Alpha" in " ".join(Reader(booklet, 0).charted)
    assert all(text in page for text in ("Issue 2 of", "Replaces issue 1", "ETB, ETD +12 h"))
    assert not [word for word in (*SECRETS, "Bravo", "Delta", "RX9") if word in page]


@pytest.mark.parametrize(("calls", "one_page"), [(55, True), (130, False)])
def test_the_lines_list_has_every_call_legibly(qapp, calls, one_page):
    ships = [vessel(f"Invented Trader {n}", 3 * n, voyage=f"{n:03}W") for n in range(calls)]
    booklet = compose(planned(terminal(vessels=ships)), Edition(Audience.LINES), A4)
    written = [Reader(booklet, n).written for n in range(len(booklet.pages))]
    assert (len(written) == 1) == one_page
    assert {ship["vessel"] for ship in ships} <= {text for page in written for text, _ in page}
    rooms = [room for text, room in written[0] if text]
    assert not any(a.intersects(b) for n, a in enumerate(rooms) for b in rooms[:n])


def test_the_quay_gets_the_shift_that_was_asked_for(qapp):
    page = words(compose(one_changeover(), Edition(Audience.QUAY, span=(at(2), at(10))), A4))
    assert "Chausiku" in page and "Amina" not in page and "Page 1 of 1" in page


def test_the_manager_gets_figures_and_causes_but_no_duties(qapp):
    page = words(compose(planned(two_lines()), Edition(Audience.MANAGER), A4))
    assert "Longest wait" in page and "Where time is lost" in page and "Amina" not in page


def test_a_text_of_any_length_is_cut_to_what_a_page_can_hold(qapp):
    lines = wrapped(Type().body, "W" * 3_000_000, 100)
    assert 0 < sum(map(len, lines)) <= LONGEST_TEXT


def test_the_planners_daily_pages_are_few(qapp):
    booklet = compose(planned(two_lines()), Edition(whole=False), A4)
    assert [page.label for page in booklet.pages][1:] == ["Calls", "Labour order"]


def test_the_quay_gets_a_page_for_each_ship_with_known_bays(qapp):
    booklet = compose(planned(with_bays()), Edition(Audience.QUAY), A4)
    assert [page.label for page in booklet.pages if "split" in page.label] == [
        "Crane split · Alpha"
    ]


def test_the_managers_first_page_has_the_etds_kept_and_where_time_is_lost():
    schedule = planned(line_up())
    sailed = PastCall(CallKey("Old"), line="Blue", etd=at(-9), atd=at(-9), issued=True)
    project = Project(past_calls=(sailed, replace(sailed, line="Red", atd=at(-7))))
    edition = Edition(Audience.MANAGER).with_records(schedule, project)
    first = " ".join(text for text, _ in Reader(compose(schedule, edition, A4), 0).written)
    assert "1 of 2 (50%)" in first and "Blue 1 1 100%" in first and "Red 1 0 0%" in first
    assert "Against the published plan" in first and "Where time is lost" in first


def test_the_quay_is_told_that_a_bow_mark_rests_on_an_estimated_length():
    told = words(compose(planned(line_up()), Edition(Audience.QUAY), A4))
    assert re.search(r"Alpha berths: bow at (≈ )?\d+ m, stern at (?(1)|≈ )\d+ m", told)


def test_a_line_never_breaks_between_a_figure_and_its_unit():
    face = Type().body
    assert wrapped(face, "Lies at ≈ 400 m", face.width("Lies at ≈ 400")) == ["Lies at", "≈ 400 m"]
