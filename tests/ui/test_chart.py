import math
from datetime import time
from functools import cache
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPdfWriter, QWheelEvent

from baqcasp_desktop.terminal.cells.kinds import BadCell
from baqcasp_desktop.terminal.tables.clock import Clock
from baqcasp_desktop.terminal.tables.inputs import BerthPin
from baqcasp_desktop.terminal.tables.rows import CallKey, Row, Tables
from baqcasp_desktop.ui import theme
from baqcasp_desktop.ui.chart import axes, drawing, legend, tooltips
from baqcasp_desktop.ui.chart.backdrop import Backdrop
from baqcasp_desktop.ui.chart.canvas import Canvas, Ink
from baqcasp_desktop.ui.chart.content import USUAL, ChartContent
from baqcasp_desktop.ui.chart.coordinates import Area, ChartClock, Frame
from baqcasp_desktop.ui.chart.picture import Picture
from baqcasp_desktop.ui.chart.printing import paint_chart
from baqcasp_desktop.ui.chart.view import BerthChart
from baqcasp_desktop.ui.document import Selection
from tests.schedules import planned, roomy
from tests.terminals import at, line_up, operator, vessel

ALL = frozenset({"cranes", "operators", "trucks", "downtime"})
INK_SIZE = 11
to_hours = ChartClock(Clock()).hours


@cache
def busy_day():
    names = ["Alpha", "Bravo <b>", "A Vessel With A Very Long Name Indeed", "Delta", "Echo", "Fox"]
    tables = roomy(
        vessels=[
            vessel(name, n, 100 + 50 * (n % 4), 300 + 170 * n, requested_departure=at(12))
            for n, name in enumerate(names)
        ],
        operators=[
            operator(f"OP{hour}-{n}", 22 + 3 * n, time(hour), time((hour + 8) % 24))
            for hour in (6, 14, 22)
            for n in range(5)
        ],
        berths=[
            Row(berth="North", from_m=0.0, to_m=300.0),
            Row(berth="South", from_m=300.0, to_m=600.0),
        ],
        downtime=[
            Row(resource="QC6", start=at(2), end=at(8)),
            Row(resource="South", start=at(60), end=at(70)),
        ],
        tides=[Row(start=at(3), end=at(7))],
    )
    return planned(tables, BerthPin(CallKey("Alpha"), 0.0, at(0)))


def drawn(content, seen=None, down=False, size=(1100, 480), seconds=math.inf):
    image, whole = QImage(*size, QImage.Format.Format_RGB32), QRectF(0, 0, *size)
    ink = Ink(theme.LIGHT, QFont(), INK_SIZE)
    frame = Frame(axes.plot_rect(whole, ink, content, down), seen or content.extent, down)
    with QPainter(image) as painter:
        canvas = Canvas(painter, frame, ink, seconds)
        drawing.paint(canvas, content, whole)
    return canvas


def words(canvas):
    return "\n".join(text for _, text in canvas.written)


def content_of(schedule, overlays=ALL, **parts):
    picture = Picture(schedule)
    return ChartContent(picture.quay, picture, frozenset(overlays), **parts)


@pytest.fixture
def chart(qtbot):
    chart = BerthChart()
    qtbot.addWidget(chart)
    chart.resize(1000, 480)
    chart.set_schedule(busy_day())
    chart.show()
    qtbot.waitExposed(chart)
    return chart


@pytest.mark.parametrize("down", [False, True])
def test_the_chart_names_days_berths_and_vessels(down):
    text = words(drawn(content_of(busy_day(), USUAL), down=down, size=(1400, 900)))
    for expected in ("Mon 11 Jan", "12:00", "North", "300 m", "Delta", "810 moves", "h late"):
        assert expected in text


@settings(max_examples=30)
@given(
    st.floats(-3, 25), st.floats(3, 150), st.floats(0, 400), st.booleans(), st.integers(330, 1500)
)
def test_labels_never_overlap_or_spill(start, hours, low, down, width):
    content, first = content_of(busy_day()), to_hours(at(start))
    canvas = drawn(content, Area(first, first + hours, low, 600), down, (width, 480))
    rects = [rect for rect, _ in canvas.written]
    assert rects
    for one, other in combinations(rects, 2):
        assert not one.adjusted(0.5, 0.5, -0.5, -0.5).intersects(other)
    assert all(QRectF(0, 0, width, 480).contains(rect) for rect in rects)
    for ship in content.picture.ships:
        hull = canvas.frame.rect(ship.area) & canvas.frame.plot
        assert all(hull.contains(r) for r, text in canvas.written if text.startswith(ship.name))


def test_detail_appears_on_zooming_in_and_follows_the_overlays():
    first = to_hours(at(0))
    near, far = Area(first, first + 8, 0, 600), Area(first, first + 500, 0, 600)
    assert "OP6-" not in words(drawn(content_of(busy_day()), far))
    assert "OP6-" in words(drawn(content_of(busy_day()), near))
    assert "QC6 down" in words(drawn(content_of(busy_day()), near))
    only_trucks = words(drawn(content_of(busy_day(), {"trucks"}), near))
    assert " trucks" in only_trucks
    assert "OP6-" not in only_trucks
    assert "QC" not in words(drawn(content_of(busy_day(), ()), near))


def test_the_quay_shows_however_faulty_the_tables():
    bad = BadCell("x", "why")
    tables = Tables(
        settings=Row(quay_m=bad),
        berths=(Row(berth="B1", from_m=bad), Row(berth="B2", from_m=0.0, to_m=200.0, depth_m=bad)),
        operators=(Row(shift_start=bad),),
        downtime=(Row(start=at(1)),),
    )
    assert "B2" in words(drawn(ChartContent(Backdrop(tables), hint="Nothing yet")))


def test_the_legend_lists_only_what_is_shown():
    def listed(content, width=3000):
        placed = legend.layout(content, Ink(theme.LIGHT, QFont(), INK_SIZE), width, rows=1)
        assert all(room.right() <= width for _, room in placed)
        return {text for (_, text), _ in placed}

    assert {"QC1", "Missed", "Pinned", "Crane down", "Tide window"} <= listed(
        content_of(busy_day())
    )
    assert "Work, by crane" in listed(content_of(busy_day()), 500)
    weakest = listed(content_of(planned(roomy()), {"cranes", "weakest"}))
    assert "By the operator" in weakest
    assert not {"QC1", "Missed", "Pinned", "Tide window"} & weakest


def test_tooltips_tell_of_vessel_and_block_and_keep_text_as_text(chart):
    picture = chart.content.picture
    block = next(block for block in picture.schedule.blocks if block.vessel == 1)
    chart.change(selection=Selection(picture.ships[1].call))
    tip = chart.tip_at(chart.frame.rect(picture.block_area(block)).center())
    assert "Bravo &lt;b&gt;" in tip
    assert picture.schedule.resources.operators[block.operator] in tip
    assert "limited by the" in tip
    frame = chart.frame
    assert "Tide window" in chart.tip_at(frame.point(frame.t(to_hours(at(5))), frame.q0 - 2))
    chart.change(overlays=frozenset({"trucks"}))
    frame = chart.frame
    assert "of 48 at work" in chart.tip_at(frame.point(frame.t(to_hours(at(1))), frame.q1 + 33))


@pytest.mark.parametrize("down", [False, True])
def test_the_wheel_zooms_about_the_pointer_a_drag_pans_and_fit_returns(qapp, qtbot, chart, down):
    chart.set_down(down)
    whole, point = chart.seen, QPointF(500, 200)
    under = chart.frame.place(point)
    wheel = QWheelEvent(
        point, point, QPoint(), QPoint(0, 360), Qt.MouseButton.NoButton,
        Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False,
    )  # fmt: skip
    qapp.sendEvent(chart.viewport(), wheel)
    zoomed = chart.seen
    assert zoomed.end - zoomed.start < (whole.end - whole.start) * 0.6
    assert chart.frame.place(point) == pytest.approx(under, abs=1e-3)
    qtbot.mousePress(chart.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(500, 200))
    qtbot.mouseMove(chart.viewport(), QPoint(400, 120))
    qtbot.mouseRelease(chart.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(400, 120))
    assert chart.frame.place(QPointF(400, 120))[0] == pytest.approx(under[0], abs=1e-3)
    qtbot.keyClick(chart, Qt.Key.Key_Home)
    assert chart.seen == pytest.approx(whole, abs=1e-6)


def test_a_selected_vessel_singles_out_its_outline(qapp):
    now = planned(roomy())
    before = planned(roomy(), *(BerthPin(call, 300.0) for call in now.grid.keys))
    picture = Picture(now)

    def names(selection):
        content = ChartContent(picture.quay, picture, outlines=Picture(before), selection=selection)
        image = QImage(900, 500, QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            frame = Frame(QRectF(60, 40, 800, 440), content.extent)
            canvas = Canvas(painter, frame, Ink(theme.current(), QFont(), INK_SIZE))
            drawing.paint(canvas, content, QRectF(image.rect()))
        written = words(canvas).splitlines()
        return written.count("Alpha"), written.count("Bravo")

    assert names(Selection()) == (2, 2)
    assert names(Selection(CallKey("Bravo"))) == (1, 2)


def test_outlines_and_whiskers_change_the_picture(chart):
    plain = chart.image()
    chart.set_outlines(planned(busy_day().inputs.tables, BerthPin(CallKey("Fox"), 0.0, at(6))))
    outlined = chart.image()
    chart.change(whiskers={CallKey("Alpha"): (at(9), at(12))})
    plot = (chart.frame.plot.topLeft() * 2).toPoint(), (chart.frame.plot.size() * 2).toSize()
    one, two, three = (
        i.copy(*plot[0].toTuple(), *plot[1].toTuple()) for i in (plain, outlined, chart.image())
    )
    assert one != two != three


def test_only_vessels_that_differ_are_outlined_and_named():
    other = Picture(planned(roomy(), BerthPin(CallKey("Bravo"), 400.0, at(9))))
    text = words(drawn(content_of(planned(roomy()), outlines=other)))
    assert (text.count("Alpha"), text.count("Bravo")) == (1, 2)


def test_paper_gets_vectors_within_its_rect(tmp_path):
    image, rect = QImage(900, 600, QImage.Format.Format_RGB32), QRectF(50, 50, 780, 480)
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        paint_chart(painter, rect, busy_day(), at(2), at(14), {CallKey("Alpha"): (at(9), at(30))})
    assert not image.allGray()
    with QPainter(image) as painter:
        painter.fillRect(rect, QColor("white"))
    blank = QImage(image)
    blank.fill(QColor("white"))
    assert image == blank
    with QPainter(writer := QPdfWriter(str(tmp_path / "chart.pdf"))) as painter:
        painter.scale(writer.resolution() / 72, writer.resolution() / 72)
        paint_chart(painter, QRectF(0, 0, 540, 400), busy_day())
    page = (tmp_path / "chart.pdf").read_bytes()
    assert b"/Font" in page
    assert b"/Subtype /Image" not in page


def test_a_plan_with_no_crane_work_is_drawn():
    schedule = planned(roomy(vessels=[vessel("Idle", moves=0)]))
    assert "0 moves" in words(drawn(content_of(schedule, {*ALL, "weakest"})))


def test_vessels_beyond_the_view_are_counted():
    first = to_hours(at(0))
    assert "1 more" in words(drawn(content_of(planned(roomy())), Area(first, first + 3, 0, 600)))


def test_estimates_stays_and_the_assumed_crew_are_seen_as_such():
    content = content_of(planned(line_up()), USUAL, colour_by="status")
    written = set(words(drawn(content)).splitlines())
    assert {"≈ 600 moves", "5 h stay, no cranes"} <= written
    assert any(content.picture.ships[0].length in text for text in written)
    ink = Ink(theme.LIGHT, QFont(), INK_SIZE)
    key = {text for (_, text), _ in legend.layout(content, ink, 2000, 1)}
    assert {"Estimated (≈)", "No crane work", "Standard crew assumed"} <= key
    area = content.picture.ships[0].area
    tip = tooltips.tip(content, area.start + 0.5, area.low + 1, area)
    assert " m, estimated from " in tip and "=Blue &lt;b&gt;" in tip


def test_labels_that_a_pass_has_no_time_for_are_drawn_by_the_next(qtbot, monkeypatch):
    schedule, passes, paint = planned(roomy()), [], drawing.paint
    content = ChartContent((picture := Picture(schedule)).quay, picture)
    assert "Alpha" not in words(drawn(content, seconds=-1))
    monkeypatch.setattr("baqcasp_desktop.ui.chart.view.PASS_SECONDS", 1e-4)
    monkeypatch.setattr(drawing, "paint", lambda *given: passes.append(given[0]) or paint(*given))
    qtbot.addWidget(chart := BerthChart())
    chart.resize(1100, 480)
    chart.set_schedule(schedule)
    chart.show()
    qtbot.waitUntil(lambda: bool(passes) and passes[-1].finished)
    assert "Alpha" in words(passes[-1])


def test_too_many_ships_in_view_are_not_labelled(monkeypatch):
    content = ChartContent((picture := Picture(planned(roomy()))).quay, picture)
    assert "Alpha" in words(drawn(content))
    monkeypatch.setattr("baqcasp_desktop.ui.chart.ship_box_contents.MOST_LABELLED", 1)
    assert "Alpha" not in words(drawn(content))
