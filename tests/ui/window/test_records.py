from PySide6.QtWidgets import QPushButton

from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.ui.document import Selection
from tests.files.lists import text_file
from tests.files.records.invented import edi_file, log_file, moves
from tests.files.records.test_stowage import ARRIVAL
from tests.terminal import test_stay_fit
from tests.terminal.test_past_calls import history_file
from tests.ui.window.desk import click, click_line, drop, press, settle


def imported(qtbot, window, answers, act, answer="Import"):
    before = window.document.project
    answers(answer)
    act()
    qtbot.waitUntil(lambda: window.document.project is not before, timeout=60_000)


def today(window):
    return [row["moves_per_hour"] for row in window.document.tables.operators]


def test_rates_are_accepted_one_by_one_or_together(qtbot, planned_window, answers, tmp_path):
    window, document = planned_window, planned_window.document
    path = log_file(tmp_path / "log.csv", moves({"op 1": 22, "OP2": 26, "zed": 36}, lifts=300))
    imported(qtbot, window, answers, lambda: drop(window, path))
    pane = window.workspace().data.rates.content
    qtbot.waitUntil(pane.isVisible)
    measured = {offer.rate.operator: offer.rate.moves_per_hour for offer in pane.offers}
    assert (today(window), document.scenario.out_of_date) == ([30, 30, 30], False)
    click_line(pane.table, list(measured).index("OP2"))
    click(pane.accept)
    assert (today(window), pane.accept.isEnabled()) == ([30, measured["OP2"], 30], False)
    click_line(pane.table, list(measured).index("zed"))
    pane.who.setFocus()
    press(window, "Down")
    click(pane.accept_all)
    assert today(window) == [measured[name] for name in ("op 1", "OP2", "zed")]
    press(window, "Ctrl+Z")
    assert today(window) == [30, measured["OP2"], 30]
    click(pane.forget)
    assert document.project.move_log is None


def test_a_dropped_bay_plan_asks_for_the_port_once(qtbot, planned_window, answers, tmp_path):
    window, document = planned_window, planned_window.document

    def choose_port(preview):
        before, box = preview.attempt, preview.replies["port"]
        assert not preview.go.isEnabled()
        box.setCurrentIndex(box.findData("XXOUR"))
        box.activated.emit(box.currentIndex())
        answers.timer.stop()
        qtbot.waitUntil(lambda: preview.attempt is not before)
        click(preview.go)
        answers.timer.start()

    path = edi_file(tmp_path / "alpha.edi", ARRIVAL)
    imported(qtbot, window, answers, lambda: drop(window, path), choose_port)
    assert document.tables.settings["port_code"] == "XXOUR"
    window.workspace().commands.update.trigger()
    settle(qtbot, window)
    profile = window.workspace().plan.panel.profile
    document.select(Selection(CallKey("Alpha")))
    qtbot.waitUntil(profile.isVisible)
    assert profile.hull.account.call == CallKey("Alpha")
    assert not profile.grab().isNull()
    document.select(Selection(CallKey("Bravo")))
    qtbot.waitUntil(profile.isHidden)


def test_past_calls_give_how_sure_its_spreads(
    qtbot, planned_window, answers, choose_file, tmp_path
):
    window, space = planned_window, planned_window.workspace()
    tables = window.document.tables
    space.tab_actions[-1].trigger()
    space.analysis.open(page := space.analysis.past)
    assert not page.switch.box.isEnabled()
    choose_file(history_file(tmp_path / "calls.csv"))
    imported(qtbot, window, answers, lambda: click(page.load))
    assert (window.document.tables, page.calls.rowCount()) == (tables, 24)
    click_line(page.late.table, 1)
    assert page.calls.rowCount() == 12
    click_line(page.calls, 0)
    click(page.drop)
    page.switch.box.click()
    space.analysis.open(sure := space.analysis.sure)
    qtbot.waitUntil(lambda: sure.risk is not None, timeout=120_000)
    assert "Measured on 23 past calls" in sure.risk.assumptions
    assert not sure.boxes["delay_hours"].isEnabled()


def test_real_stays_shows_the_test_and_offers_the_fit_with_undo(
    qtbot, planned_window, answers, choose_file, tmp_path
):
    window, space = planned_window, planned_window.workspace()
    space.tab_actions[-1].trigger()
    space.analysis.open(page := space.analysis.fit)
    assert "Nothing is fitted" in page.detail.text()
    choose_file(test_stay_fit.history_file(tmp_path / "calls.csv"))
    imported(qtbot, window, answers, lambda: click(page.load))
    qtbot.waitUntil(page.after.isVisible)
    assert "On the last 60 calls" in page.headline.text()
    before, offers = window.document.tables, len(page.offers)
    click(page.offers[0].findChild(QPushButton))
    assert "berthing_min" not in window.document.tables.settings
    assert len(page.offers) == offers - 1
    press(window, "Ctrl+Z")
    assert window.document.tables == before


def test_a_log_without_operators_gives_rates_to_the_cranes(
    qtbot, planned_window, answers, tmp_path
):
    rows = [["Load", f"2027-01-09 08:{minute:02}:10", "QC01"] for minute in range(0, 60, 2)]
    path = text_file(tmp_path / "log.csv", [["Move Kind", "Time Completed", "Put CHE Name"], *rows])
    imported(qtbot, planned_window, answers, lambda: drop(planned_window, path))
    pane = planned_window.workspace().data.rates.content
    qtbot.waitUntil(pane.isVisible)
    click(pane.accept_all)
    assert planned_window.document.tables.cranes[0]["moves_per_hour"] == 30
