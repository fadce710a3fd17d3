from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.terminal.edits import (
    block_edits,
    call_edits,
    chart_edits,
    pin_edits,
    stop_edits,
)
from baqcasp_desktop.terminal.edits.edit import Edit, Impossible, carried_out
from baqcasp_desktop.terminal.edits.edit_cost import cost
from baqcasp_desktop.terminal.edits.refusals import check_berth
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin
from baqcasp_desktop.terminal.tables.rows import CallKey, Row
from solver import NoPlanError
from tests.schedules import ALPHA, BRAVO, block_of, frozen, planned, roomy
from tests.terminals import START, at, operator, vessel


def done(edit, before):
    return carried_out(edit, before)


def test_a_move_pins_the_vessel_and_says_what_it_cost():
    before = planned(roomy())
    edit = chart_edits.move(before, ALPHA, 6, 3)
    after = done(edit, before)
    assert edit.label == "move Alpha"
    assert after.inputs.pins == (BerthPin(ALPHA, 300.0, at(3)),)
    assert after.plan.calls[0][:2] == (6, 3)
    assert cost(before, after) == "+3 h in port; +3 in gang-shifts; 1 vessel leaves later"
    assert cost(after, before) == "−3 h in port; −3 in gang-shifts; 1 vessel leaves earlier"
    assert cost(after, after) == "Same time in port"


def test_a_vessel_in_the_way_is_pushed_and_keeps_its_position():
    before = planned(roomy())
    bravo = before.plan.calls[1]
    after = done(chart_edits.move(before, ALPHA, bravo.section, bravo.berth), before)
    assert after.plan.calls[1][:2] == (bravo.section, after.plan.calls[0].depart)
    assert cost(before, after).endswith("2 vessels leave later")


BERTHS = [
    Row(berth="B1", from_m=0.0, to_m=300.0, depth_m=15.0),
    Row(berth="B2", from_m=300.0, to_m=600.0, depth_m=9.0),
]


@pytest.mark.parametrize(
    ("tables", "section", "berth", "why"),
    [
        (roomy(vessels=[vessel("Alpha", 4)]), 0, 3, "Before its ETA.*10:00"),
        (roomy(), 10, 0, "Off the end of the quay"),
        (roomy(), 0, 10_000, "Too long after"),
        (
            roomy(vessels=[vessel("Alpha", draft_m=12.0)], berths=BERTHS),
            *(4, 0, "Too shallow: 9 m at 300 m, for a draft of 12 m"),
        ),
        (
            roomy(berths=BERTHS, downtime=[Row(resource="B2", start=at(21), end=at(30))]),
            *(8, 20, "Closed.*400 m"),
        ),
        (
            roomy(
                {"channel_draft_m": 10.0},
                vessels=[vessel("Alpha", draft_m=12.0)],
                tides=[Row(start=at(0), end=at(3)), Row(start=at(12), end=at(20))],
            ),
            *(0, 5, "Off tide.*18:00"),
        ),
        (
            roomy(cranes=[Row(crane="QC1", to_m=300.0)]),
            *(6, 0, "No crane reaches 300 m"),
        ),
        (
            roomy(vessels=[vessel("Alpha"), vessel("Bravo", alongside_m=300.0)]),
            *(5, 0, "Held by Bravo, which is alongside"),
        ),
        (roomy(vessels=[vessel("Alpha", alongside_m=0.0)]), 1, 0, "already alongside"),
    ],
)
def test_an_impossible_place_is_refused_with_its_reason(tables, section, berth, why):
    with pytest.raises(Impossible, match=why):
        chart_edits.move(planned(tables), ALPHA, section, berth)


def test_a_pinned_vessel_holds_its_place_until_it_departs():
    schedule = planned(roomy(), BerthPin(BRAVO, 300.0, at(4)))
    with pytest.raises(Impossible, match="Held by Bravo, which is pinned"):
        chart_edits.move(schedule, ALPHA, 5, 3)
    assert chart_edits.move(schedule, ALPHA, 5, schedule.plan.calls[1].depart).label == "move Alpha"


def test_the_frozen_past_cannot_be_edited():
    schedule = frozen(planned(roomy(vessels=[vessel("Alpha"), vessel("Bravo", 1)]),
                              BerthPin(BRAVO, berth=at(9))), 3)  # fmt: skip
    with pytest.raises(Impossible, match="frozen past"):
        chart_edits.move(schedule, ALPHA, 0, 8)
    with pytest.raises(Impossible, match="frozen past"):
        chart_edits.move(schedule, BRAVO, 6, 2)
    with pytest.raises(Impossible, match="frozen past"):
        block_edits.set_trucks(schedule, block_of(schedule, 0, 0), 2)


@settings(max_examples=40)
@given(st.integers(0, 9), st.integers(0, 14))
def test_the_quick_check_refuses_only_what_cannot_be_planned(section, berth):
    tables = roomy(berths=BERTHS, downtime=[Row(resource="B2", start=at(10), end=at(12))])
    before = planned(tables, BerthPin(BRAVO, 100.0, at(4)))
    pins = (*before.inputs.pins, BerthPin(ALPHA, section * 50.0, at(berth)))
    edit = Edit("move", replace(before.inputs, pins=pins))
    try:
        check_berth(before, pins[-1])
    except Impossible:
        with pytest.raises(NoPlanError):
            done(edit, before)
    else:
        assert done(edit, before).plan.calls[0][:2] == (section, berth)


def test_pinning_and_freeing_move_nothing():
    start = planned(roomy())
    place = done(chart_edits.hold(start, ALPHA, position=True), start)
    both = done(chart_edits.hold(place, ALPHA, time=True), place)
    time = done(pin_edits.release(both.inputs, ALPHA, position=True), both)
    free = done(pin_edits.release(time.inputs, ALPHA, time=True), time)
    mark = start.timetable.stays[0].mark
    assert [each.inputs.pins for each in (place, both, time, free)] == [
        (BerthPin(ALPHA, mark),),
        (BerthPin(ALPHA, mark, START),),
        (BerthPin(ALPHA, None, START),),
        (),
    ]
    assert {each.plan for each in (place, both, time, free)} == {start.plan}


def test_a_bound_that_rested_on_a_pin_goes_with_the_pin():
    pinned = planned(roomy(), BerthPin(ALPHA, berth=at(20)))
    pinned = replace(pinned, lower_bound=pinned.objective)
    assert not done(pin_edits.unpin(pinned.inputs, pinned.inputs.pins), pinned).proven_optimal


def test_max_cranes_goes_to_the_right_row_past_a_call_set_aside():
    before = planned(roomy(vessels=[vessel("Later").replace(eta="TBA"), vessel("Alpha")]))
    after = done(call_edits.set_cells(before.inputs, ALPHA, max_cranes=1), before)
    assert [row["max_cranes"] for row in after.inputs.tables.vessels] == [None, 1]
    assert after.plan.calls[0].depart == 6


def test_operator_and_trucks_add_up_to_one_pin():
    schedule = planned(roomy(vessels=[vessel("Alpha", moves=360)]))
    block = block_of(schedule, 0, 0)
    other = next(who for who in block_edits.on_duty(schedule, block) if who != block.operator)
    schedule = done(block_edits.set_operator(schedule, block, other), schedule)
    schedule = done(block_edits.set_trucks(schedule, block_of(schedule, 0, 0), 3), schedule)
    (pin,) = schedule.inputs.pins
    assert (pin.operator, pin.trucks) == (f"OP{other + 1}", 3)
    assert (block_of(schedule, 0, 0).operator, block_of(schedule, 0, 0).trucks) == (other, 3)


def test_an_operator_is_pinned_only_while_on_duty():
    crew = [operator("OP1"), operator("OP2", 20, START, at(2)), operator("OP3", 40, at(9), at(12))]
    schedule = planned(roomy(vessels=[vessel("Alpha", 0, 50, 120)], operators=crew))
    block = block_of(schedule, 0, 0)
    assert block_edits.on_duty(schedule, block) == {0: 4, 1: 2}
    assert block_edits.set_operator(schedule, block, 1).inputs.pins[0].end == at(2)
    with pytest.raises(Impossible, match="OP3 is not on duty"):
        block_edits.set_operator(schedule, block, 2)


def test_crane_pins_never_go_silently():
    pin = CranePin(ALPHA, 0, "QC1", at(0), at(2), "OP1")
    schedule = planned(roomy(), pin)
    moved = chart_edits.move(schedule, ALPHA, 0, 9)
    assert pin not in moved.inputs.pins
    assert moved.remark == "its crane pin is released"
    taken = block_edits.set_operator(schedule, block_of(schedule, 0, 1), 0)
    assert pin not in taken.inputs.pins
    assert taken.remark == "1 older crane pin gives way"


def test_a_block_moves_only_where_the_rail_allows():
    tables = roomy(
        vessels=[vessel("Alpha", 0, 300, None, bay_moves=(60, 60, 0, 60, 60, 60))],
        cranes=[Row(crane="QC1"), Row(crane="QC2"), Row(crane="QC3", from_m=200.0)],
        downtime=[Row(resource="QC3", start=at(0), end=at(40), parked_m=260.0)],
    )
    tables = tables.with_cells("vessels", 0, bay_moves=(60, 60, 0, 60, 60, 0), alongside_m=0.0)
    schedule = planned(tables, CranePin(ALPHA, 0, "QC1", at(0), at(2)))
    block = block_of(schedule, 0, 0)
    for section, why in [
        (2, "no moves left"),
        (4, "QC3 is parked"),
        (8, "No vessel"),
        (11, "room"),
    ]:
        with pytest.raises(Impossible, match=why):
            block_edits.move_block(schedule, block, section, 0)
    after = done(block_edits.move_block(schedule, block, 3, 0), schedule)
    assert after.inputs.pins == (CranePin(ALPHA, 3, "QC1", at(0), at(2)),)
    assert (block_of(after, 0, 3).crane, block_of(after, 0, 3).start) == (0, 0)


def test_a_crane_marked_down_gets_no_work_meanwhile():
    before = planned(roomy())
    edit = stop_edits.add_stop(
        before.inputs, stop := Row(resource="QC1", start=at(0), end=at(5), parked_m=10.0)
    )
    after = done(edit, before)
    assert (edit.label, edit.stands) == ("mark QC1 down", True)
    assert not [task for task in after.plan.work if task.crane == 0 and task.period < 5]
    assert (
        stop_edits.add_stop(before.inputs, stop.replace(resource="OP1")).label == "mark OP1 absent"
    )


def test_pins_read_as_what_they_hold():
    assert pin_edits.pin_text(BerthPin(CallKey("A"), 0.0, at(1)), 50) == "at 0 m, Mon 11 Jan 07:00"
    assert pin_edits.pin_text(CranePin(ALPHA, 1, "QC1", at(0), at(2), None, 4), 50) == (
        "QC1 at 50-100 m of the hull, 4 trucks, Mon 11 Jan 06:00–08:00"
    )


def test_a_longer_stay_keeps_the_departure_that_was_asked_for():
    pinned = planned(roomy(), BerthPin(ALPHA, berth=at(9)))
    waiting = done(pin_edits.unpin(pinned.inputs, pinned.inputs.pins), pinned)
    after = done(chart_edits.set_departure(waiting, ALPHA, 14, chart_edits.Departure.STAY), waiting)
    assert after.plan.calls[0][1:] == (9, 14)


def test_estimated_moves_are_not_lost_to_a_stay():
    before = planned(roomy(vessels=[vessel("Alpha", moves=None)]))
    after = done(chart_edits.set_departure(before, ALPHA, 30), before)
    assert after.inputs.tables.vessels[0]["stay_h"] is None and after.visits[0].etd == at(30)
    assert after.grid.problem.vessels[0].bays == before.grid.problem.vessels[0].bays


def test_new_moves_scale_the_bay_moves_that_would_overrule_them():
    inputs = planned(roomy(vessels=[vessel("Alpha", bay_moves=(120, 0, 60))])).inputs
    row = call_edits.set_cells(inputs, ALPHA, moves=90).inputs.tables.vessels[0]
    assert (row["moves"], row["bay_moves"]) == (90, (60, 0, 30))
