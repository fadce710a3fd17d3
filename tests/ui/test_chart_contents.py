"""The chart as a berth plan: what it says of each ship, and of the terminal around it."""

from datetime import datetime, time, timedelta
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QImage, QPainter

from baqcasp_desktop.terminal.cells.kinds import BadCell
from baqcasp_desktop.terminal.edits.edit import carried_out
from baqcasp_desktop.terminal.tables.inputs import BerthPin
from baqcasp_desktop.terminal.tables.rows import Row, Tables
from baqcasp_desktop.ui import theme
from baqcasp_desktop.ui.chart import colours, legend, ship_guides, ship_labels, tooltips
from baqcasp_desktop.ui.chart.backdrop import Backdrop
from baqcasp_desktop.ui.chart.canvas import Canvas, Ink
from baqcasp_desktop.ui.chart.content import USUAL, ChartContent
from baqcasp_desktop.ui.chart.coordinates import Area, Frame
from baqcasp_desktop.ui.chart.gang_menu import gang_menu
from baqcasp_desktop.ui.chart.picture import Picture
from baqcasp_desktop.ui.chart.ship_wording import words_of
from baqcasp_desktop.ui.chart.view import BerthChart
from baqcasp_desktop.ui.chart.view_actions import ViewActions
from baqcasp_desktop.ui.document import Selection
from tests.schedules import ALPHA, BRAVO, planned, roomy
from tests.terminals import at, vessel
from tests.ui.test_chart import INK_SIZE, busy_day, content_of, drawn, to_hours, words


def lines(content, **how):
    return words(drawn(content, **how)).splitlines()


def plain(schedule, *overlays, **parts):
    return content_of(schedule, USUAL | set(overlays), **parts)


@cache
def light_ink():
    return Ink(theme.LIGHT, QFont(), INK_SIZE)


def key_of(content):
    return {text for (_, text), _ in legend.layout(content, light_ink(), 3000, 1)}


def tip_on(content, area):
    return tooltips.tip(content, (area.start + area.end) / 2, (area.low + area.high) / 2, area)


@cache
def two_quays():
    """Alpha must lie at North and needs 1.5 m of tide. Bravo must lie at South."""
    return planned(
        roomy(
            {"channel_depth_m": 10.0, "bollard_spacing_m": 25.0},
            quays=[Row(quay="North", length_m=420.0), Row(quay="South", length_m=300.0)],
            cranes=[Row(crane=f"QC{n}", quay="North" if n < 4 else "South") for n in range(1, 7)],
            berths=[Row(berth="S1", quay="South", from_m=200.0, to_m=300.0, depth_m=8.0)],
            vessels=[
                vessel("Alpha", draft_m=11.5, berths_allowed="North", preferred_m=100.0),
                vessel("Bravo", 4, 148, 360, draft_m=9.0, berths_allowed="South", side="Port"),
            ],
            tide_heights=[Row(time=at(6 * n), height_m=3.0 * (n % 2)) for n in range(-2, 30)],
        )
    )


@cache
def two_lines():
    service = {"weekday": "Monday", "window_h": 3.0, "loa_m": 150.0}
    return planned(
        roomy(
            vessels=[
                vessel("Alpha", 1, service="AX1", line="Blue"),
                vessel(
                    "Bravo", 12, 150, 360, service="BX2", line="Red", requested_departure=at(13)
                ),
            ],
            services=[
                Row(service="AX1", opens=time(6), **service),
                Row(service="BX2", opens=time(10), preferred_m=300.0, **service),
                Row(service="CX3", opens=time(14), preferred_m=400.0, **service),
            ],
        )
    )


def test_it_opens_with_times_moves_and_gangs_and_with_work_on_the_selected_ship_alone():
    schedule = planned(roomy())
    written = lines(ChartContent((picture := Picture(schedule)).quay, picture))
    assert {"Alpha", "ETB Mon 06:00", "ETD Mon 08:00", "180 moves", "3 gangs"} <= set(written)
    assert not any("QC" in text or "OP" in text for text in written)
    canvas = drawn(plain(schedule, selection=Selection(BRAVO)))
    bars = [rect for rect, text in canvas.written if "QC" in text and "OP" in text]
    assert len(bars) == 3
    assert all(canvas.frame.rect(picture.ships[1].area).contains(rect) for rect in bars)


@settings(max_examples=60)
@given(st.integers(0, 5), st.integers(0, 200), st.integers(0, 200))
def test_a_label_stays_in_its_box_and_keeps_its_figures_while_it_can(qapp, ship, wide, tall):
    ship = Picture(busy_day()).ships[ship]
    label = ship_labels.fitted(light_ink(), words_of(ship), wide, tall)
    if min(wide, tall) >= 14 and max(wide, tall) >= 45:
        assert label
    if min(wide, tall) >= 45 and max(wide, tall) >= 70 and len(ship.name) < 12:
        assert label.whole
    if label:
        assert label.size[0] <= wide + 1e-6
        assert label.size[1] <= tall + 1e-6


def test_a_box_too_small_for_its_figures_has_them_beside_it():
    content, first = plain(planned(roomy())), to_hours(at(0))
    canvas = drawn(content, Area(first - 100, first + 300, 0, 600))
    rect, text = next(each for each in canvas.written if "Alpha" in each[1] and "3G" in each[1])
    assert "06:00–08:00" in text
    assert not any(rect.intersects(canvas.frame.rect(s.area)) for s in content.picture.ships)


def test_a_ship_past_its_berth_by_is_marked():
    tables = roomy(vessels=[vessel("Alpha", berth_by=at(1))])
    late, in_time = plain(planned(tables, BerthPin(ALPHA, 0.0, at(4)))), plain(planned(tables))
    assert "Berths 3 h late" in lines(late)
    assert "Berths late" in key_of(late)
    assert "Berths late" in tip_on(late, late.picture.ships[0].area)
    assert "Berths late" not in key_of(in_time)


def test_the_tooltip_of_work_tells_travel():
    rules = {"crane_speed": 50.0, "set_up_min": 3.0}
    tables = roomy(rules, vessels=[vessel("Alpha", 0, 100, 60)], cranes=[Row(crane="QC1")])
    content = plain(planned(tables), "cranes")
    first, second = content.picture.schedule.blocks[:2]
    assert "Travel" not in tip_on(content, content.picture.block_area(first))
    assert "<td>4 min</td>" in tip_on(content, content.picture.block_area(second))


def test_a_typed_time_and_place_are_drawn_as_typed():
    typed = at(8) + timedelta(minutes=20)
    content = plain(planned(roomy(), BerthPin(BRAVO, 312.0, typed)))
    ship = content.picture.ship(BRAVO)
    assert (ship.area.start, ship.hull) == (to_hours(typed), (312, 462))
    assert {"ETB Mon 14:20", "312-462 m"} <= set(lines(content))


@pytest.mark.parametrize("down", [False, True])
def test_each_quay_is_a_band_with_its_own_marks(down):
    content = plain(two_quays())
    written = lines(content, down=down)
    assert {"North", "South", "Tide"} <= set(written)
    assert written.count("0 m") == 2
    north, south = content.quay.bands
    bravo = content.picture.ship(BRAVO)
    assert north.high < south.low <= bravo.area.low
    assert bravo.hull[1] - bravo.hull[0] == 148
    assert content.quay.berths[0].area.low == south.low + 200
    assert "bollard" in tip_on(content, bravo.area)


@given(st.floats(-100, 900), st.integers(1, 6))
def test_a_carried_ship_always_lands_wholly_on_one_quay(low, size):
    picture = Picture(two_quays())
    section = picture.nearest_section(low, size)
    area = picture.area(0, 1, section, size)
    band = picture.quay.band_at(area.low)
    assert band.low <= area.low < area.high <= band.high
    assert picture.cell(picture.hours(0), area.low + 1) == (0, section)
    assert picture.nearest_section(area.low, size) == section


def test_a_plain_terminal_gains_nothing():
    content = plain(planned(roomy()))
    assert (content.strips, content.shows_bollards, content.tide_windows) == (
        ["gangs"],
        False,
        None,
    )
    assert key_of(content) == {"Berths on arrival", "Gangs (G), moves (mv)"}


def test_the_selected_ship_has_its_own_tide_windows():
    deep, shallow = (plain(two_quays(), selection=Selection(call)) for call in (ALPHA, BRAVO))
    assert shallow.tide_windows is None
    first = next(w for w in deep.tide_windows if w.end > to_hours(at(0)))
    assert first[:2] == pytest.approx((to_hours(at(3)), to_hours(at(9))), abs=0.02)
    assert "Needs 1.5 m" in lines(deep)
    assert "Alpha can pass" in tooltips.tide_tip(deep, to_hours(at(6)))
    assert "<td>3 m</td>" in tooltips.tide_tip(shallow, to_hours(at(6)))
    assert key_of(deep) == key_of(shallow)


def test_guides_show_the_preferred_place_and_what_is_barred(qapp):
    picture = Picture(two_quays())
    alpha, bravo = picture.ships
    assert picture.preferred(alpha)[2:] == (100, 250)
    barred = [(why, picture.quay.place_text(area)) for why, area in picture.barred(bravo)]
    assert barred == [("Not among its berths", "North 0-400 m"), ("Too shallow", "South 200-300 m")]
    image = QImage(800, 500, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        frame = Frame(QRectF(image.rect()), ChartContent(picture.quay, picture).extent)
        ship_guides.paint_guides(canvas := Canvas(painter, frame, light_ink()), picture, alpha)
    assert set(words(canvas).splitlines()) == {"Preferred place", "Not among its berths"}


def test_service_windows_say_who_is_on_and_off_them():
    assert "Off window" not in lines(plain(two_lines()))
    content = plain(two_lines(), "windows")
    assert {"On window", "Off window", "BX2", "CX3: no call"} <= set(lines(content))
    sold = next(
        each for each in content.picture.service_windows if BRAVO in [s.call for s in each.ships]
    )
    assert sold.area == Area(to_hours(at(4)), to_hours(at(7)), 300, 450)
    assert "5 h after its window" in tip_on(content, sold.area)


def test_faulty_quays_tides_and_services_are_passed_over():
    bad = BadCell("x", "why")
    tables = Tables(
        quays=(Row(quay="North", length_m=bad), Row(quay="South", length_m=300.0)),
        berths=(Row(berth="B1", quay="East", from_m=0.0, to_m=100.0),),
        bollards=(Row(bollard="7a", quay="South", mark_m=90.0), Row(bollard="8", mark_m=bad)),
        tide_heights=(Row(time=bad, height_m=1.0),),
        services=(Row(service="AX1", opens=bad), Row(weekday="Monday")),
    )
    written = lines(ChartContent(Backdrop(tables)))
    assert "7a" in written
    assert "B1" not in written


@pytest.mark.parametrize("look", [theme.LIGHT, theme.DARK])
def test_neighbouring_cranes_differ_in_hue_and_in_lightness(look):
    fills = [colours.crane(look, number).fill for number in range(60)]
    for one, other in pairwise(fills):
        apart = np.subtract(one.getRgb(), other.getRgb())[:3]
        assert np.linalg.norm(apart) > 50
        assert abs(apart @ (0.299, 0.587, 0.114)) > 12
    assert len({fill.name() for fill in fills}) == len(fills)


def test_ships_are_coloured_by_what_tells_them_apart():
    assert {"AX1", "BX2"} <= key_of(plain(two_lines()))
    assert {"Blue", "Red"} <= key_of(plain(two_lines(), colour_by="line"))
    assert {"Berths on arrival", "Berths or leaves late"} <= key_of(
        plain(two_lines(), colour_by="status")
    )
    assert plain(planned(roomy()), colour_by="line").colouring.by == "status"


def test_a_line_sees_its_own_ships_and_none_of_the_terminals_affairs():
    picture = Picture(two_lines(), outside=True)
    content = ChartContent(picture.quay, picture, line="red")
    told = "\n".join([*lines(content), *key_of(content)])
    assert "Bravo" in told
    assert "Other lines" in told
    for secret in ("Alpha", "AX1", "Blue", "late", "Requested", "QC", "OP", "mv"):
        assert secret not in told
    picture = Picture(busy_day(), outside=True)
    assert not {"Pinned", "Crane down", "Waits"} & key_of(ChartContent(picture.quay, picture))


@pytest.fixture
def views(qtbot):
    chart = BerthChart()
    qtbot.addWidget(chart)
    chart.resize(1000, 480)
    chart.set_schedule(two_lines())
    return chart, ViewActions(chart)


def test_today_three_days_and_a_week_begin_at_midnight_and_a_line_marks_now(views):
    chart, actions = views
    chart.change(now=to_hours(at(5)))
    midnight = to_hours(at(-6))
    for action, days in zip(actions.spans, (1, 3, 7), strict=True):
        action.trigger()
        assert chart.seen[:2] == pytest.approx((midnight, midnight + 24 * days))
    assert actions.spans[0].iconText() == "Today"
    assert "Now" in lines(chart.content)


def test_a_plan_of_other_days_offers_its_first_day(views):
    chart, actions = views
    chart.change(now=to_hours(datetime(2031, 5, 5)))
    actions.keys["T"].trigger()
    assert actions.spans[0].iconText() == "First day"
    assert chart.seen.start == pytest.approx(chart.content.extent.start)
    assert "Now" not in lines(chart.content)


def test_switches_are_offered_where_they_would_change_something(views):
    chart, actions = views
    assert actions.overlays["windows"].isVisible()
    assert not actions.overlays["bollards"].isVisible()
    actions.keys["C"].trigger()
    assert chart.content.colouring.by == "line"
    assert actions.save()["colour_by"] == "line"
    chart.set_schedule(planned(roomy()))
    assert not actions.overlays["windows"].isVisible()
    assert not actions.colourings["line"].isEnabled()


def test_a_name_that_is_cut_keeps_its_last_word(qapp):
    ink = light_ink()
    wide = int(ink.lettering[1][0].width("Ma…101") + 6)
    label = ship_labels.name_only(ink, "Mawimbi Trader 101", wide, 15)
    assert label.pieces[0][2][0].endswith("…101")


def test_a_ship_alongside_is_given_no_berthing_time():
    tables = roomy({"plan_start": at(0)}, vessels=[vessel("Alpha", -9, alongside_m=0.0)])
    (ship,) = Picture(planned(tables)).ships
    figures = {figure for wording in words_of(ship).variants for figure in wording.figures}
    assert {"Alongside", "until 08:00", "180 to do"} <= figures
    assert not any("06" in figure for figure in figures)


@pytest.mark.parametrize("down", [False, True])
@pytest.mark.parametrize("days", [3, 9, 10, 11, 20, 60])
def test_the_time_axis_names_the_month_and_writes_whole_days_alike(days, down):
    start = to_hours(at(-6))
    seen = Area(start, start + 24 * days, 0, 600)
    written = lines(plain(planned(roomy())), seen=seen, down=down)
    assert any("Jan" in text for text in written)
    assert len({len(text.split()) for text in written if " Jan" in text}) <= 1


def test_many_outlines_are_unnamed_until_a_vessel_is_picked():
    tables = roomy(vessels=[vessel(f"Ship {n}", 3 * n) for n in range(10)])
    now = planned(tables)
    other = Picture(planned(tables, *(BerthPin(call, 400.0) for call in now.grid.keys)))
    assert lines(plain(now, outlines=other)).count("Ship 2") == 1
    picked = plain(now, outlines=other, selection=Selection(now.grid.keys[2]))
    assert lines(picked).count("Ship 2") == 2


@pytest.mark.parametrize(
    ("night", "shown"),
    [(datetime(2027, 3, 28), [0, 1, 3, 4, 5]), (datetime(2027, 10, 31), [0, 1, 2, 2, 3])],
)
def test_the_axis_follows_the_clocks_when_they_change(night, shown):
    call = Row(vessel="Alpha", eta=night, loa_m=100.0, stay_h=4.0)
    content = plain(
        planned(roomy({"plan_start": night, "time_zone": "Europe/Madrid"}, vessels=[call]))
    )
    box = content.picture.ships[0].area
    assert box.end - box.start == 4
    written = lines(content, seen=Area(box.start - 0.3, box.end + 0.3, 0, 600))
    assert [int(text[:2]) for text in written if len(text) == 5 and text[2:] == ":00"] == shown


@settings(max_examples=20)
@given(st.integers(60, 400), st.sampled_from([10.0, 25.0, 50.0, 100.0]))
def test_crane_work_covers_the_hull_and_nothing_else(loa, section):
    settings_ = {"section_m": section, "clearance_m": 30.0}
    picture = Picture(planned(roomy(settings_, vessels=[vessel("Alpha", 0, loa, 300)])))
    parts = sorted({picture.block_area(block)[2:] for block in picture.schedule.blocks})
    assert (parts[0][0], parts[-1][1]) == picture.ships[0].hull
    assert all(low < high == after for (low, high), (after, _) in pairwise(parts))


def test_a_gap_in_the_tide_table_is_shown_as_unknown():
    heights = [Row(time=at(h), height_m=m) for h, m in ((-6, 0.5), (0, 4.0), (12, 4.0), (18, 0.5))]
    content = plain(planned(roomy({"channel_depth_m": 14.0}, tide_heights=heights)))
    assert any(text.startswith("Tide unknown") for text in lines(content))
    assert "no readings" in tooltips.tide_tip(content, to_hours(at(6)))
    assert "no readings" not in tooltips.tide_tip(content, to_hours(at(15)))


def test_a_stop_of_all_cranes_is_one_band_with_its_reason():
    stop = Row(resource="All cranes", start=at(3), end=at(4), reason="wind")
    content = plain(planned(roomy(downtime=[stop])), outlook=at(5))
    assert not content.picture.breakdowns
    assert {"All cranes stopped (wind)", "Only an outlook from here"} <= set(lines(content))


def test_a_ship_that_berths_and_leaves_late_says_so_once():
    late = vessel("Alpha", berth_by=at(1), requested_departure=at(2))
    content = plain(planned(roomy(vessels=[late]), BerthPin(ALPHA, berth=at(4))))
    assert [text for text in lines(content) if "late" in text.lower()] == ["4 h late"]


def test_a_line_keeps_its_colour_whoever_else_calls():
    def colour(*others):
        calls = [vessel(line, 5 * n, line=line) for n, line in enumerate(("Mango", *others))]
        content = plain(planned(roomy(vessels=calls)))
        return content.colouring.of(theme.LIGHT, content.picture.ships[0])

    assert colour("Zebra") == colour("Acacia", "Baobab")


def test_a_shifts_gangs_are_set_from_the_strip(qtbot):
    qtbot.addWidget(chart := BerthChart())
    chart.resize(900, 500)
    chart.show()
    chart.set_schedule(schedule := planned(roomy()))
    frame, edits = chart.frame, []
    index = chart.shift_at(frame.point(frame.t(to_hours(at(1))), frame.q1 + 10))
    assert schedule.labour[index].gangs > 1
    menu = gang_menu(chart, schedule, index, edits.append)
    next(action for action in menu.actions() if action.text() == "At most 1").trigger()
    assert carried_out(edits[0](schedule), schedule).labour[index].gangs == 1


def test_two_moored_ships_that_share_a_section_each_get_a_box_and_a_name():
    calls = [vessel("Alpha", 0, 200, alongside_m=45.0), vessel("Bravo", 0, 200, alongside_m=245.0)]
    content = plain(planned(roomy(vessels=calls)))
    alpha, bravo = content.picture.ships
    assert alpha.area.high == bravo.area.low == alpha.hull[1]
    assert {"Alpha", "Bravo"} <= set(lines(content))


def test_the_key_names_a_stop_of_the_channel():
    stop = Row(resource="Channel", start=at(1), end=at(2))
    assert "Channel closed" in key_of(plain(planned(roomy(downtime=[stop]))))
