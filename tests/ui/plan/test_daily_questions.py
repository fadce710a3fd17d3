"""Find a berth, stops and Pin all, with real mouse and key events."""

from baqcasp_desktop.terminal.edits import call_edits
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.ui.optimising.state_dialog import StateDialog
from baqcasp_desktop.ui.plan.downtime_dialog import DowntimeDialog
from tests.schedules import ALPHA, BRAVO
from tests.terminals import at
from tests.ui.plan.desk import LEFT, Key


def found(desk):
    desk.qtbot.waitUntil(lambda: not desk.tab.berths.searching, timeout=20_000)
    return desk.tab.berths


def test_find_a_berth_draws_its_slots_and_one_click_books_one(desk):
    before = desk.document.project
    desk.tab.commands.find_berth.trigger()
    desk.write("nonsense\n")
    assert desk.tab.berths.note.text().startswith("ETA: ")
    desk.tab.berths.boxes["eta"].selectAll()
    desk.write("07:00\t140\t180\n")
    panel = found(desk)
    assert len(desk.chart.content.offers) == len(panel.slots) >= 3
    assert desk.document.project is before
    offered = panel.slots[0].visit
    desk.qtbot.mouseClick(panel.cards[0].book, LEFT)
    desk.settle()
    assert desk.document.schedule.visits[2] == offered
    assert (offered.call, offered.etb) == (CallKey("New ship"), at(1))
    assert (desk.steps, desk.chart.content.offers, panel.isVisible()) == (
        ["book New ship"],
        (),
        False,
    )


def test_a_late_ship_is_booked_anew_and_an_edit_clears_old_answers(desk):
    desk.choose(desk.menu(1, 25), "Find a berth for this ship")
    desk.write("15:00\n")
    assert found(desk).slots
    desk.tab.commands.pin_all.trigger()
    desk.settle()
    assert (desk.chart.content.offers, desk.tab.berths.slots) == ((), [])
    assert [(pin.call, pin.berth) for pin in desk.pins] == [(ALPHA, at(0)), (BRAVO, at(4))]
    desk.tab.berths.find_slots()
    desk.qtbot.mouseClick(found(desk).cards[0].book, LEFT)
    desk.settle()
    assert (desk.document.tables.vessels[0]["eta"], desk.stay(ALPHA).berth) == (at(9), 9)


def test_a_stop_of_all_cranes_is_typed_dragged_stretched_and_removed(desk):
    def span():
        (row,) = desk.document.tables.downtime
        return row["start"], row["end"], row["reason"]

    desk.choose(desk.menu(12, 550), "Stop all cranes")
    dialog = desk.chart.findChild(DowntimeDialog)
    desk.qtbot.keyClicks(dialog.start, "11 Jan 22:00")
    dialog.end.selectAll()
    desk.qtbot.keyClicks(dialog.end, "01:00")
    desk.qtbot.keyClick(dialog, Key.Key_Return)
    desk.settle()
    assert span() == (at(16), at(19), "Wind")
    desk.drag((17.5, 550), (6.5, 550))
    assert (span(), desk.stay(BRAVO).depart) == ((at(5), at(8), "Wind"), 11)
    desk.drag((8, 550), (10, 550))
    assert (span(), desk.stay(BRAVO).depart) == ((at(5), at(10), "Wind"), 13)
    desk.choose(desk.menu(7, 550), "Remove this stop")
    desk.settle()
    assert desk.document.tables.downtime == ()


def test_after_cargo_is_out_of_sight_until_a_drag_has_asked_for_it(desk):
    desk.hold((1.99, 25), (5, 25))
    desk.release((5, 25))
    assert not desk.tab.panel.form.boxes["after_cargo_h"].isVisible()
    desk.write("\n")
    desk.settle()
    assert desk.steps == ["keep Alpha for 3 h after cargo"]
    assert desk.tab.panel.form.boxes["after_cargo_h"].isVisible()


def test_actual_times_are_typed_into_the_state_of_the_quay_by_keyboard(desk):
    schedule = desk.document.schedule
    dialog = StateDialog(schedule.inputs, schedule, at(1), "Roll forward", "", desk.tab)
    with desk.qtbot.waitActive(dialog):
        dialog.open()
        dialog.activateWindow()
    desk.qtbot.waitUntil(dialog.moment.hasFocus)
    desk.write("11 Jan 12:00\t\t10:20")
    assert dialog.rows[0].total.value() > 180 and dialog.go.isEnabled()
    desk.write("\tsoon")
    assert dialog.error.text().startswith("Bravo. Sailed: ") and not dialog.go.isEnabled()
    dialog.rows[0].atd.selectAll()
    desk.write("11:40")
    past = dialog.freeze()
    assert (past.moment, past.remaining) == (at(6), ())
    assert past.actual == ((BRAVO, at(4).replace(minute=20), at(5).replace(minute=40)),)
    dialog.close()


def test_the_state_of_the_quay_follows_data_that_is_newer_than_the_plan(desk):
    schedule = desk.document.schedule
    newer = call_edits.set_cells(schedule.inputs, ALPHA, moves=900).inputs
    dialog = StateDialog(newer, schedule, at(3), "Roll forward", "", desk.tab)
    desk.qtbot.waitUntil(dialog.go.isEnabled, timeout=20_000)
    assert sum(dict(dialog.freeze().remaining)[ALPHA]) == 900 - 3 * 90
