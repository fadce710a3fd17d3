import json
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.terminal.analysis.arrivals import later_arrivals
from baqcasp_desktop.terminal.analysis.causes import Cause
from baqcasp_desktop.terminal.analysis.explanation import (
    Part,
    explain,
    headline,
    lost_hours,
    weakest,
)
from baqcasp_desktop.terminal.plans import optimising
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.inputs import Freeze, Inputs
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.terminal.tables.timetable import Timetable
from solver import Call, Plan, Task
from tests.terminal.analysis.bottlenecks import (
    BOTTLENECKS,
    LONE,
    any_terminal,
    one_bay,
    pinned,
    planned,
    pool,
    two_quays,
)
from tests.terminals import at, operator, terminal, vessel


@pytest.mark.parametrize("cause", BOTTLENECKS)
def test_a_known_bottleneck_is_named_first(cause):
    explanations = explain(planned(BOTTLENECKS[cause]))
    assert list(lost_hours(explanations)) == [cause]
    assert explanations[-1].main_cause is cause


@settings(max_examples=40)
@given(st.integers(0, 10_000))
def test_the_parts_of_a_stay_add_up(seed):
    schedule = planned(any_terminal(seed))
    for ship, call, visit, each in zip(
        schedule.grid.problem.vessels,
        schedule.plan.calls,
        schedule.visits,
        explain(schedule),
        strict=True,
    ):
        assert sum(each.hours.values()) == pytest.approx(visit.in_port_h)
        assert each.hours[Part.WAITING] == visit.wait_h
        assert sum(each.lost.values()) >= visit.wait_h + each.hours[Part.IDLE] - 1e-9
        assert (each.phases[0].start, each.phases[-1].end) == (ship.arrival, call.depart)
        assert all(a.end == b.start for a, b in pairwise(each.phases))
        assert all(bool(s.reason) == (s.part in (Part.WAITING, Part.IDLE)) for s in each.phases)
        assert sum(each.lost.values()) <= each.in_port - each.hours[Part.BERTHING] + 1e-9
        assert json.loads(json.dumps(each.as_json()))["sentences"] == list(each.sentences)


def test_a_wait_names_the_vessel_and_the_metres():
    bravo = explain(planned(BOTTLENECKS[Cause.QUAY]))[1]
    assert bravo.sentences[0] == "It waits 3 h for Alpha to leave 0-150 m."
    assert bravo.held_back_by is Cause.BAY


def test_a_long_queue_is_told_in_one_sentence():
    last = explain(planned(terminal({"quay_m": 150.0}, vessels=map(one_bay, "ABCD"))))[-1]
    told = "It waits 12 h for 3 vessels in turn to leave 0-150 m: A (4 h), B (4 h), C (4 h)."
    assert last.sentences[0] == told


def test_the_tide_is_told_on_the_way_in_and_out():
    (alpha,) = explain(planned(BOTTLENECKS[Cause.TIDE]))
    assert alpha.sentences[0] == "It waits 5 h for the tide."
    assert alpha.lost == {Cause.TIDE: alpha.in_port - 2}


def test_a_closure_is_the_cause_even_before_it_begins():
    tables = terminal(
        {"quay_m": 150.0},
        vessels=[one_bay("Alpha")],
        berths=[Row(berth="B1", from_m=0.0, to_m=150.0)],
        downtime=[Row(resource="B1", start=at(2), end=at(6))],
    )
    assert explain(planned(tables))[0].lost == {Cause.CLOSURE: 6}


def test_a_pinned_berthing_time_is_the_cause():
    (alpha,) = explain(pinned(planned(terminal(vessels=LONE)), "Alpha", hour=3))
    assert alpha.sentences[0] == "It waits 3 h because it is pinned to berth at Mon 11 Jan 09:00."


def test_waiting_on_purpose_names_the_vessel_that_goes_first():
    tables = terminal({"quay_m": 150.0}, vessels=[one_bay("Alpha"), vessel("Bravo", 1, moves=0)])
    work = tuple(Task(t, 1, 1, 0, 6) for t in range(2, 6))
    plan = Plan((Call(0, 2, 6), Call(0, 1, 2)), work, tuple((c,) * 6 for c in range(3)))
    alpha, bravo = explain(Schedule(Inputs(tables), plan, "hand"))
    assert alpha.sentences[0] == "It waits 2 h so that Bravo can use 0-150 m first."
    assert alpha.lost == {Cause.GIVING_WAY: 1, Cause.QUAY: 1}
    assert (bravo.held_back_by, bravo.hours[Part.IDLE]) == (None, 1)


def test_the_frozen_past_is_the_cause_and_leaves_no_arrival_to_delay():
    before = planned(terminal(vessels=LONE))
    after = optimising.restaffed(
        replace(before.inputs, freeze=Freeze(at(2), Timetable(), ())), before
    )
    assert explain(after)[0].lost == {Cause.PAST: 2}
    assert later_arrivals(after) == {}


def test_a_vessels_own_limit_on_cranes_is_not_blamed_on_the_terminal():
    (alpha,) = explain(planned(terminal(vessels=[vessel("Alpha", moves=360, max_cranes=1)])))
    assert alpha.lost == {Cause.MAX_CRANES: 8}


def test_an_idle_spell_names_what_is_missing():
    tables = terminal({"break_h": 1.0}, vessels=[one_bay("Alpha")], operators=[operator("OP1")])
    (alpha,) = explain(planned(tables))
    assert (alpha.hours[Part.IDLE], alpha.lost) == (1, {Cause.OPERATORS: 1})


@pytest.mark.parametrize(
    ("link", "change"),
    [
        ("operator", {}),
        ("crane", {"cranes": [Row(crane="QC1", moves_per_hour=20.0)]}),
        ("trucks", {"trucks": pool(4)}),
    ],
)
def test_the_weakest_link_of_a_block(link, change):
    schedule = planned(terminal(vessels=[one_bay("Alpha")], **change))
    assert {weakest(schedule, block) for block in schedule.blocks} == {link}


@settings(max_examples=15)
@given(st.integers(0, 10_000))
def test_later_arrivals_change_no_departure(seed):
    schedule = planned(any_terminal(seed))
    tables = schedule.inputs.tables
    for index, later in later_arrivals(schedule).items():
        assert later.hours > 0
        tables = tables.with_cells("vessels", index, eta=later.latest)
    slowed = Schedule(Inputs(tables), schedule.plan, "hand")
    assert not any(each.phases[0].part is Part.WAITING for each in explain(slowed))


def by_hand(tables, calls, work, tracks):
    return Schedule(Inputs(tables), Plan(tuple(calls), tuple(work), tuple(tracks)), "hand")


def test_hours_count_from_the_eta_itself():
    calls = [vessel("Early", -2.5, moves=90), vessel("Odd", 8.25, moves=90)]
    early, odd = explain(planned(terminal(vessels=calls)))
    assert (early.in_port, early.lost) == (3.5, {Cause.BEFORE_START: 2.5})
    assert (odd.in_port, odd.lost) == (1.75, {Cause.STEP: 0.75})
    assert odd.sentences[0] == "It waits 45 min because the plan is made in steps of 60 min."


def test_the_odd_minutes_go_with_the_wait_that_follows():
    tables = terminal({"quay_m": 150.0}, vessels=[one_bay("Alpha"), one_bay("Bravo", 0.5)])
    assert explain(planned(tables))[1].lost == {Cause.QUAY: 3.5}


def test_a_typed_berthing_holds_the_quay_and_closes_no_berth():
    tables = terminal({"quay_m": 150.0}, vessels=[one_bay("Alpha"), one_bay("Bravo")])
    alpha, bravo = explain(pinned(planned(tables), "Bravo", 0.0, 1.5))
    assert (bravo.lost, bravo.hours[Part.BERTHING], bravo.in_port) == ({Cause.PIN: 1.5}, 0.5, 6)
    assert alpha.lost == {Cause.QUAY: 5, Cause.GIVING_WAY: 1}


def test_travel_and_handover_are_causes_of_lost_time():
    settings = {"quay_m": 100.0, "set_up_min": 30.0, "handover_min": 15.0}
    call = vessel("Alpha", loa_m=100, moves=67, bay_moves=(30, 37))
    tables = terminal(settings, vessels=[call], cranes=[Row(crane="QC1")])
    work = [Task(0, 0, 0, 0, 6), Task(1, 0, 1, 0, 6), Task(2, 0, 1, 1, 6)]
    (alpha,) = explain(by_hand(tables, [Call(0, 0, 3)], work, [(0, 1, 1)]))
    # The hour beyond its heaviest bay's two is shared by 1 h for the crane, 30 min and 15 min.
    expected = {Cause.CRANES: 4 / 7, Cause.TRAVEL: 2 / 7, Cause.HANDOVER: 1 / 7}
    assert alpha.lost == pytest.approx(expected)
    assert "then crane travel (about 0.3 h)" in alpha.sentences[-1]


def test_a_crane_on_its_way_is_told_and_so_is_time_in_hand():
    call = vessel("Alpha", loa_m=100, moves=60)
    tables = terminal({"set_up_min": 30.0}, vessels=[call], cranes=[Row(crane="QC1")])
    work = [Task(0, 0, 0, 0, 6), Task(2, 0, 1, 0, 6)]
    (alpha,) = explain(by_hand(tables, [Call(0, 0, 4)], work, [(0, 1, 1, 1)]))
    assert alpha.sentences[-2:] == (
        "It has no crane for 1 h, while one travels to it.",
        "It has 1 h to spare after its last move.",
    )


@pytest.mark.parametrize("section", [0, 3])
def test_a_wait_outside_for_cranes_is_told_as_that_whoever_lies_on_its_metres(section):
    calls = [one_bay("Alpha"), one_bay("Bravo", berth_by=at(1))]
    tables = terminal({"idle_weight": 1.0}, vessels=calls, cranes=[Row(crane="QC1")])
    track = (1,) * 4 + (section + 1,) * 4
    work = [Task(t, 0, place, 0, 6) for t, place in enumerate(track)]
    _, bravo = explain(by_hand(tables, [Call(0, 0, 4), Call(section, 4, 8)], work, [track]))
    assert bravo.sentences[:2] == (
        "It waits 4 h for a crane, although the quay has room.",
        "It should berth by Mon 11 Jan 07:00, and is 3 h later than that.",
    )


def test_hours_without_a_crane_are_told_even_where_its_stay_decides():
    tables = terminal(vessels=[vessel("Alpha", loa_m=50, moves=60, stay_h=4.0)])
    work, tracks = [Task(0, 0, 0, 0, 6), Task(2, 0, 0, 0, 6)], [(c,) * 4 for c in range(3)]
    (alpha,) = explain(by_hand(tables, [Call(0, 0, 4)], work, tracks))
    assert not alpha.lost and alpha.sentences[-1].startswith("It has no crane for 1 h")


def test_fewer_cranes_than_the_line_was_promised_are_told():
    calls = [vessel("Alpha", min_cranes=2)]
    (alpha,) = explain(planned(terminal(vessels=calls, cranes=[Row(crane="QC1")])))
    assert alpha.sentences[-1].endswith("fewer than the 2 cranes that it should have.")


def test_each_ship_waits_for_its_own_tide():
    heights = [Row(time=at(6 * n), height_m=4.0 * (n % 2)) for n in range(9)]
    calls = [vessel("Deep", moves=30, draft_m=12.0), vessel("Light", moves=30, draft_m=9.0)]
    tables = terminal({"channel_depth_m": 10.0}, vessels=calls, tide_heights=heights)
    deep, light = explain(planned(tables))
    assert (deep.lost, light.lost) == ({Cause.TIDE: 3}, {})


@pytest.mark.parametrize(
    ("settings", "cells", "stop", "lost", "told"),
    [
        ({}, {}, ("Channel", -1, 2), {Cause.CHANNEL: 2}, "It waits 2 h because the channel is"),
        ({}, {}, ("Channel", 3, 7), {Cause.CHANNEL: 3}, "After its work it waits 3 h for the ch"),
        ({}, {}, ("All cranes", 1, 3), {Cause.CRANE_STOP: 2}, "Its work stops for 2 h, because"),
        ({}, {"after_cargo_h": 2.0}, None, {Cause.AFTER_CARGO: 2}, "It stays 2 h after its last"),
        ({"pilots": 1, "passage_min": 120.0}, {}, None, {Cause.PILOTS: 2}, "It waits 2 h for a pi"),
    ],
)
def test_stops_pilots_and_hours_after_cargo_are_causes(settings, cells, stop, lost, told):
    calls = [one_bay(name, **cells) for name in ["Alpha", "Bravo"][: 1 + bool(settings)]]
    stops = [Row(resource=stop[0], start=at(stop[1]), end=at(stop[2]))] if stop else []
    last = explain(planned(terminal(settings, vessels=calls, downtime=stops)))[-1]
    assert last.lost == lost
    assert any(sentence.startswith(told) for sentence in last.sentences)


def test_room_outside_its_berths_allowed_is_told():
    calls = [one_bay(name, berths_allowed="South") for name in ("Alpha", "Bravo")]
    assert explain(planned(two_quays(calls)))[1].sentences[:2] == (
        "It waits 4 h for Alpha to leave South 0-150 m.",
        "For 4 h of its wait the quay has room, but not at its Berths allowed.",
    )


@pytest.mark.parametrize(
    ("cells", "told"),
    [
        ({"preferred_m": 160.0}, ""),
        (
            {"preferred_m": 0.0},
            "It lies 150 m from its preferred place, North 0 m: Alpha lies there",
        ),
        (
            {"preferred_m": 0.0, "quay": "South", "berths_allowed": "North"},
            "It lies at North, not at its preferred place, South 0 m: that is outside its Berths",
        ),
    ],
)
def test_a_ship_put_elsewhere_than_it_prefers_is_told_why(cells, told):
    calls = [one_bay("Alpha", alongside_m=0.0), one_bay("Bravo", **cells)]
    bravo = explain(planned(two_quays(calls)))[1]
    elsewhere = "".join(each for each in bravo.sentences if "preferred place" in each)
    assert elsewhere.startswith(told) and bool(elsewhere) == bool(told)


def test_the_headline_names_no_cause_of_0_h():
    (alpha,) = explain(planned(BOTTLENECKS[Cause.TRUCKS]))
    tiny = replace(alpha, lost={Cause.TRUCKS: 2.0, Cause.HANDOVER: 0.04})
    assert headline([tiny]) == "Most time is lost to: trucks (2 h)."


def test_only_a_ship_with_a_split_is_told_of_bays_and_they_are_its_own():
    bays = [Row(vessel="Alpha", bay=bay, discharge=n) for bay, n in ((2, 30), (14, 110), (26, 40))]
    calls = [vessel("Alpha"), vessel("Bravo", 12)]
    alpha, bravo = (
        " ".join(e.sentences) for e in explain(planned(terminal(vessels=calls, bay_list=bays)))
    )
    assert "Bay 14 is the heaviest, with 110 moves" in alpha and " m:" not in alpha
    assert "The most work is at 0-50 m: 60 moves" in bravo and "bay" not in bravo.lower()
