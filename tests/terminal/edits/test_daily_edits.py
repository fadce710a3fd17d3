"""Stops, pilots, hours after cargo and gangs, and how far back an edit reaches."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.terminal.edits import call_edits, chart_edits, remedies, stop_edits
from baqcasp_desktop.terminal.edits.chart_edits import Departure
from baqcasp_desktop.terminal.edits.edit import Impossible, carried_out
from baqcasp_desktop.terminal.edits.edit_cost import cost, drawbacks
from baqcasp_desktop.terminal.plans.first_change import first_change
from baqcasp_desktop.terminal.plans.optimising import NoPlanError
from baqcasp_desktop.terminal.tables.columns import ALL_CRANES, CHANNEL
from baqcasp_desktop.terminal.tables.inputs import BerthPin
from baqcasp_desktop.terminal.tables.rows import CallKey, Row
from tests.schedules import ALPHA, BRAVO, best, planned, roomy
from tests.terminals import DEFAULT_RULES, at, operator, terminal, vessel


def stop(resource, start, end, **cells):
    return Row(resource=resource, start=at(start), end=at(end), **cells)


def test_a_stop_of_all_cranes_is_added_stretched_and_removed():
    plan, wind = planned(roomy()), stop(ALL_CRANES, 5, 7, reason="Wind")
    plan = carried_out(stop_edits.add_stop(plan.inputs, wind), plan)
    assert plan.visits[1].etd == at(10)
    plan = carried_out(stop_edits.move_stop(plan.inputs, wind, at(5), at(8)), plan)
    assert plan.visits[1].etd == at(11)
    with pytest.raises(Impossible, match="no longer"):
        stop_edits.remove_stop(plan.inputs, wind)
    plan = carried_out(stop_edits.remove_stop(plan.inputs, wind.replace(end=at(8))), plan)
    assert plan.visits[1].etd == at(8)


def test_no_ship_is_dragged_to_move_while_the_channel_is_closed():
    before = planned(roomy(downtime=[stop(CHANNEL, 10, 14, reason="Fog")]))
    for drag in (
        lambda: chart_edits.move(before, ALPHA, 6, 11),
        lambda: chart_edits.set_departure(before, BRAVO, 12),
    ):
        with pytest.raises(Impossible, match=r"channel is closed until Mon 11 Jan 20:00 \(Fog\)"):
            drag()
    assert carried_out(chart_edits.move(before, ALPHA, 6, 10), before).visits[0].etd == at(14)


def test_a_drag_says_whose_pilot_it_takes_and_cannot_take_that_of_a_pinned_ship():
    free = planned(roomy({"pilots": 1}))
    assert list(drawbacks(free, 0, 6, 4)) == ["It takes the pilot of Bravo"]
    assert carried_out(chart_edits.move(free, ALPHA, 6, 4), free).visits[1].etb == at(5)
    pinned = planned(roomy({"pilots": 1}), BerthPin(BRAVO, berth=at(4)))
    with pytest.raises(Impossible, match="No pilot is free then: Bravo"):
        chart_edits.move(pinned, ALPHA, 6, 4)


def test_hours_after_cargo_are_not_filled_with_cargo_by_the_next_search():
    before = planned(roomy({"unberthing_min": 45.0}))
    assert chart_edits.meanings(before, BRAVO, 11) == list(Departure)
    after = carried_out(chart_edits.set_departure(before, BRAVO, 11), before)
    assert (after.inputs.tables.vessels[1]["after_cargo_h"], after.visits[1].etd) == (2, at(11))
    assert after.plan.work == before.plan.work
    assert best(after.inputs.tables).visits[1].gangs[-3:] == (0, 0, 0)
    back = carried_out(chart_edits.set_departure(after, BRAVO, 9), after)
    assert (back.inputs.tables.vessels, back.visits[1].etd) == (before.inputs.tables.vessels, at(9))


def test_a_drag_onto_a_ship_that_stays_after_cargo_says_so():
    calls = [vessel("Alpha", alongside_m=0.0, after_cargo_h=4.0), vessel("Bravo", 4)]
    with pytest.raises(Impossible, match="Alpha stays for 4 h after cargo"):
        chart_edits.move(planned(roomy(vessels=calls)), BRAVO, 0, 4)


def test_fewer_gangs_name_the_promise_that_they_cost_and_more_win_it_back():
    before = planned(roomy(vessels=[vessel("Alpha", etb=at(0), etd=at(3), stay_h=1.0)]))
    after = carried_out(chart_edits.set_gangs(before, ALPHA, 1), before)
    assert cost(before, after).startswith("Later than promised: Alpha (3 h)")
    assert carried_out(chart_edits.set_gangs(after, ALPHA, None), after).visits[0].etd == at(2)


def test_pin_all_changes_nothing_in_the_plan():
    before = planned(
        roomy(DEFAULT_RULES, vessels=[vessel("Alpha", alongside_m=12.0), vessel("Bravo")])
    )
    after = carried_out(chart_edits.hold_all(before), before)
    assert after.plan == before.plan
    assert after.inputs.pins == (BerthPin(BRAVO, before.visits[1].low_m, before.visits[1].etb),)


def test_a_later_eta_puts_a_ship_alongside_back_at_sea():
    moored = vessel("Alpha", moves=40, alongside_m=0.0, whole_moves=900, requested_departure=at(6))
    edit = call_edits.set_cells(planned(roomy(vessels=[moored])).inputs, ALPHA, eta=at(20))
    assert edit.inputs.tables.vessels == (
        vessel("Alpha", 20, moves=900, requested_departure=at(26)),
    )


@pytest.fixture(scope="module")
def busy_days():
    calls = [vessel(f"Ship {n}", 5 * n, 140 + 40 * (n % 3), 200 + 90 * (n % 4)) for n in range(9)]
    crew = [operator(f"OP{n}", 22 + 2 * n) for n in range(5)]
    rules = {**DEFAULT_RULES, "quay_m": 500.0, "break_h": 1.0}
    return best(terminal(rules, vessels=calls, operators=crew))


@given(st.integers(6, 45), st.sampled_from(["call", "crane", "wind", "fog", "moves", "drag"]))
@settings(max_examples=30)
def test_an_edit_changes_nothing_before_it_could_matter(busy_days, hour, kind):
    inputs, calls = busy_days.inputs, busy_days.plan.calls
    later = min(
        range(len(calls)), key=lambda v: (calls[v].berth < hour, abs(calls[v].berth - hour))
    )
    call, since = CallKey(f"Ship {later}"), hour
    if kind == "call":
        edit = call_edits.add_call(inputs, vessel("Extra", hour, 200, 400))
    elif kind == "moves":
        edit, since = call_edits.set_cells(inputs, call, moves=700), calls[later].berth
    elif kind == "drag":
        since = calls[later].berth
        edit = chart_edits.move(busy_days, call, calls[later].section, since + 1)
    else:
        resource = {"crane": "QC2", "wind": ALL_CRANES, "fog": CHANNEL}[kind]
        edit = stop_edits.add_stop(inputs, stop(resource, hour, hour + 5))
    assert first_change(busy_days, edit.inputs) >= since
    after = carried_out(edit, busy_days).plan
    assert [t for t in after.work if t.period < since] == [
        t for t in busy_days.plan.work if t.period < since
    ]
    assert all(
        new == old for old, new in zip(calls, after.calls, strict=False) if old.depart < since
    )


def test_a_delay_in_a_queue_of_pinned_ships_is_mended_with_one_remedy():
    calls = [vessel(f"Ship {n}", 2 * n) for n in (0, 1, 2, 3, 4, 15)]
    queue = planned(terminal({"quay_m": 150.0}, vessels=calls))
    queue = carried_out(chart_edits.hold_all(queue), queue)
    wind = stop_edits.add_stop(queue.inputs, stop(ALL_CRANES, 1, 4))
    with pytest.raises(NoPlanError) as failure:
        carried_out(wind, queue)
    offered = {each.text: each.edit for each in remedies.for_failure(wind, queue, failure.value)}
    mended = carried_out(offered["Free the 4 ships that must move"], queue)
    assert [visit.etb for visit in mended.visits] == [at(0), at(5), at(7), at(9), at(11), at(30)]
    assert [pin.berth for pin in mended.inputs.pins] == [at(0), *[None] * 4, at(30)]
