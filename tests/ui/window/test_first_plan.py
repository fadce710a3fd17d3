import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from baqcasp_desktop.terminal.tables.rows import CallKey, Row, Tables
from baqcasp_desktop.ui.document import Selection
from baqcasp_desktop.ui.storage.new_plan import NewPlanDialog
from tests.terminals import line_up, terminal
from tests.ui.window.desk import drop, planned, press, stop_at_the_first_plan

NORTH = Row(berth="North", from_m=300.0, to_m=600.0)


@pytest.fixture
def calls(tmp_path):
    path = tmp_path / "line-up.csv"
    text = "Vessel,ETA,Moves\nAlpha,2027-01-21 06:00,200\nBravo,2027-01-21 09:00,300\n"
    path.write_text(text, encoding="utf-8")
    return path


def quay_of(metres):
    def answer(dialog):
        dialog.quay.setText(metres)
        QTest.keyClick(dialog.quay, Qt.Key.Key_Return)

    return answer


def test_a_dropped_line_up_asks_only_for_the_quay(qtbot, new_window, calls, answers):
    answers(quay_of("600"))
    drop(window := new_window(), calls)
    stop_at_the_first_plan(qtbot, window)
    document = window.document
    assert answers.asked == ["About your terminal"]
    assert len(document.schedule.plan.calls) == 2 and not document.scenario.out_of_date
    assert (document.tables.cranes, document.tables.vessels[0]["loa_m"]) == ((), None)
    assert "standard crew is assumed" in window.workspace().assumptions.text.text()


def test_the_first_page_takes_cranes_pace_berths_and_zone(qtbot, new_window, tmp_path, answers):
    def fill(dialog):
        dialog.crew["cranes"].setValue(4)
        dialog.crew["moves_per_hour"].setValue(31)
        dialog.zone.setCurrentText("Asia/Seoul")
        quay_of("600")(dialog)

    path = tmp_path / "line-up.csv"
    text = "Vessel,ETA,Moves,Berth\nA,2027-01-21 06:00,200,T2\nB,2027-01-21 09:00,300,T1\n"
    path.write_text(text, encoding="utf-8")
    answers(fill)
    drop(window := new_window(), path)
    stop_at_the_first_plan(qtbot, window)
    tables = window.document.tables
    assert (len(tables.cranes), tables.operators, str(tables.zone)) == (4, (), "Asia/Seoul")
    assert set(window.document.schedule.resources.operator_rates) == {31}
    assert [(row["berth"], row["to_m"]) for row in tables.berths] == [("T1", 300), ("T2", 600)]


def test_the_calls_are_kept_if_the_quay_is_not_given(qtbot, new_window, calls, answers):
    answers("Not now")
    drop(window := new_window(), calls)
    qtbot.waitUntil(lambda: not answers.queue, timeout=20_000)
    assert len(window.document.tables.calls) == 2
    assert not window.workspace().optimiser.running


def test_new_plan_fills_the_tables_and_a_line_up_is_then_planned(qtbot, new_window, calls, answers):
    def fill(dialog):
        for key, value in {"cranes": 4, "shifts": 2, "drivers": 5, "trucks": 40}.items():
            dialog.crew[key].setValue(value)
        quay_of("700")(dialog)

    answers(fill)
    press(window := new_window(), "Ctrl+N")
    tables = window.document.tables
    assert (tables.setting("quay_m"), len(tables.cranes), len(tables.operators)) == (700, 4, 10)
    assert tables.trucks == (Row(trucks=40),)
    assert window.files.modified
    answers(lambda preview: preview.accept())
    drop(window, calls)
    stop_at_the_first_plan(qtbot, window)
    assert len(window.document.schedule.grid.problem.cranes) == 4


def test_cancelling_new_plan_leaves_the_open_one(window, answers):
    answers("Cancel")
    press(window, "Ctrl+N")
    assert window.document.tables == terminal() != Tables()


def test_the_crew_follows_the_quay_until_it_is_changed(qtbot):
    qtbot.addWidget(dialog := NewPlanDialog(None))
    dialog.quay.setText("1,200 m")
    assert (dialog.crew["cranes"].value(), dialog.yes.isEnabled()) == (12, True)
    dialog.crew["cranes"].setValue(6)
    dialog.quay.setText("900")
    assert (dialog.crew["cranes"].value(), dialog.crew["drivers"].value()) == (6, 9)


@pytest.mark.parametrize("typed", ["long", "-300", "90000", "nan"])
def test_an_unsound_quay_length_is_refused_with_the_remedy(qtbot, typed):
    qtbot.addWidget(dialog := NewPlanDialog(None))
    dialog.quay.setText(typed)
    assert not dialog.yes.isEnabled() and "from 10 to 20,000" in dialog.note.text()


def test_the_side_panel_has_estimates_and_only_the_details_given(new_window):
    (window := new_window()).files.start(planned(line_up()))
    panel = window.workspace().plan.panel
    window.document.select(Selection(CallKey("Alpha")))
    assert panel.estimates.isVisible() and "≈ 150 m" in panel.estimates.text()
    facts = dict(panel.details.facts)
    assert (facts["Line"], facts["Published berth"]) == ("=Blue <b>", "North")
    assert facts["Ours"].endswith("earlier")
    window.document.select(Selection(CallKey("Ferry")))
    assert "5 h stay, no cranes" in panel.facts.text()
    assert not (panel.estimates.isVisible() or panel.details.isVisible())
    assert not panel.cranes.isEnabled()


@pytest.mark.parametrize("berths", [[], [NORTH]])
def test_the_published_plan_is_compared_and_outlined_where_berths_are_known(
    qtbot, new_window, berths
):
    (window := new_window()).files.start(planned(line_up(berths=berths)))
    space = window.workspace()
    press(window, "6")
    assert space.plan.views.overlays["published"].isVisible() == bool(berths)
    areas = [(each.area.low, each.area.high) for each in space.plan.chart.content.outlined]
    assert areas == [(375, 525)] * len(berths)
    press(window, "Ctrl+7")
    space.analysis.open(page := space.analysis.compare)
    qtbot.waitUntil(lambda: page.departures.rowCount() == 1)
    assert page.second.currentText() == "As published" and "1 earlier" in page.headline.text()
    assert len(page.chart.content.outlined) == len(berths)
