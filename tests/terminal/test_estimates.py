from dataclasses import replace
from datetime import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from baqcasp_desktop.files.plan_json import plan_as_json
from baqcasp_desktop.terminal.analysis.explanation import Part, explain
from baqcasp_desktop.terminal.analysis.proposals import proposals
from baqcasp_desktop.terminal.cells.kinds import BadCell
from baqcasp_desktop.terminal.edits import replanning
from baqcasp_desktop.terminal.edits.merging import Fate, merge
from baqcasp_desktop.terminal.edits.row_edits import with_cells, without_rows
from baqcasp_desktop.terminal.estimates.calls import Basis, estimates, with_estimates
from baqcasp_desktop.terminal.estimates.crew import assumed_crew, with_crew
from baqcasp_desktop.terminal.estimates.notice import assumptions
from baqcasp_desktop.terminal.estimates.ships import learnt
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.as_published import against_published, published_plan
from baqcasp_desktop.terminal.plans.optimising import restaffed
from baqcasp_desktop.terminal.plans.project import Scenario
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey, Row, Tables
from baqcasp_desktop.terminal.tables.validation import DataError, find_faults
from tests.schedules import planned, roomy
from tests.terminals import at, operator, vessel


def call(name, eta=0, **cells):
    return Row(vessel=name, eta=at(eta), **cells)


def told(tables):
    return [{k: (e.value, e.source) for k, e in found.items()} for found in estimates(tables)]


def typed(tables, row, table="vessels", **cells):
    return with_cells(Scenario(inputs=Inputs(tables)), table, {row: cells}).inputs.tables


def freeze(schedule, hours):
    state = replanning.standings(schedule.inputs, schedule, at(hours))
    return replanning.freeze_at(schedule, at(hours), state)


def rolled(schedule, hours):
    return replanning.rolled_forward(schedule.inputs, freeze(schedule, hours))


def test_ships_come_before_the_service_and_the_service_before_the_usual():
    tables = roomy(
        {"usual_loa_m": 210.0},
        vessels=[
            call("Renamed", imo="IMO 9000001", service="EAX"),
            call("M/V DAU", moves=5),
            call("Stranger", service="eax"),
            call("Dau", voyage="2", imo="9000002"),
        ],
        ships=[Row(vessel="Dau", imo="9000001", loa_m=140.0, moves=90)],
    )
    assert told(tables) == [
        {"loa_m": (140, Basis.SHIPS), "moves": (90, Basis.SHIPS)},
        {"loa_m": (140, Basis.SHIPS)},
        {"loa_m": (140, Basis.SERVICE), "moves": (90, Basis.SERVICE)},
        {"loa_m": (210, Basis.USUAL), "moves": (600, Basis.USUAL)},
    ]


@given(st.lists(st.builds(
    call, st.sampled_from("ABC"), st.integers(0, 9), service=st.sampled_from([None, "X", "Y"]),
    loa_m=st.sampled_from([None, 90.0, 130.0]), moves=st.sampled_from([None, 0, 40, 70]),
    etd=st.sampled_from([None, at(5)]), stay_h=st.sampled_from([None, 3.0]),
), max_size=6))  # fmt: skip
def test_an_estimate_never_overwrites_and_is_never_learnt(calls):
    tables = roomy(vessels=calls)
    for row, filled in zip(calls, with_estimates(tables).vessels, strict=True):
        assert filled.replace(**row) == filled
        assert "loa_m" in filled
        assert "moves" in filled or "stay_h" in filled
    for ship in learnt(tables).ships:
        own = [row for row in calls if row["vessel"] == ship["vessel"]]
        assert all(any(row[key] == ship[key] for row in own) for key in ship)


@pytest.mark.parametrize("key", ["loa_m", "moves", "load", "stay_h"])
def test_an_unreadable_cell_stays_a_fault(key):
    with pytest.raises(DataError) as raised:
        grid_of(Inputs(roomy(vessels=[call("Dau", **{key: BadCell("lots", "No.")})])))
    assert [fault.column for fault in raised.value.faults] == [key]


def test_a_guess_fits_the_quay_and_the_gap_alongside():
    calls = [call("A", alongside_m=0.0), call("B", alongside_m=120.0), call("C")]
    schedule = planned(roomy({"quay_m": 230.0}, vessels=calls, cranes=[]))
    assert [row["loa_m"] for row in schedule.grid.rows] == [120, 110, 230]


def test_a_length_is_typed_once_and_can_be_taken_back():
    tables = typed(roomy(vessels=[call("Dau"), call("Dau", 50, voyage="2")]), 0, loa_m=141.0)
    assert tables.ships == (Row(vessel="Dau", loa_m=141.0),)
    assert told(without_rows(Inputs(tables), "vessels", [0]).tables)[0]["loa_m"][0] == 141
    assert typed(tables, 0, loa_m=144.0).ships[0]["loa_m"] == 144
    assert told(typed(tables, 0, loa_m=None))[1]["loa_m"] == (250, Basis.USUAL)


def test_a_correction_in_ships_outlasts_other_edits_and_the_same_list():
    listed = (call("Dau", loa_m=14.0), call("Jahazi"))
    tables = typed(learnt(roomy(vessels=listed)), 0, "ships", loa_m=140.0)
    tables = merge(Inputs(typed(tables, 1, moves=5)), {"vessels": listed}).inputs.tables
    assert tables.ships[0]["loa_m"] == 140


def test_a_list_of_ships_adds_to_those_known():
    known = Inputs(roomy(ships=[Row(vessel="Dau", loa_m=9.0, moves=5), Row(vessel="Jahazi")]))
    listed = (Row(vessel="Dau", loa_m=90.0), Row(vessel="Mtepe", loa_m=70.0))
    ships = merge(known, {"ships": listed}).inputs.tables.ships
    assert ships == (listed[0].replace(moves=5), Row(vessel="Jahazi"), listed[1])


def test_published_times_give_a_stay_without_cranes():
    calls = [
        call("A", etb=at(2), etd=at(7.5)),
        call("B", etd=at(4), moves=0),
        call("C", stay_h=3.0),
    ]
    schedule = planned(roomy({"usual_loa_m": 100.0}, vessels=calls))
    assert [each.depart - each.berth for each in schedule.plan.calls] == [6, 4, 3]
    assert schedule.plan.work == ()
    content = plan_as_json(schedule)
    assert [each["estimated"] for each in content["calls"]] == [
        ["loa_m", "stay_h"], ["loa_m", "stay_h"], ["loa_m"],
    ]  # fmt: skip
    assert content["calls"][0]["published"] == {
        "etb": "2027-01-11T08:00",
        "etd": "2027-01-11T13:30",
    }


def test_a_departure_before_the_berthing_gives_no_stay():
    assert told(roomy(vessels=[call("A", 5, loa_m=90.0, etd=at(2))])) == [
        {"moves": (600, Basis.USUAL)}
    ]


def test_a_call_with_no_times_stays_as_long_as_its_service_publishes():
    calls = [call("A", service="X", etd=at(20)), call("B", 40, loa_m=90.0, service="X")]
    assert told(roomy(vessels=calls))[1] == {
        "moves": (600, Basis.USUAL), "stay_h": (20, Basis.SERVICE),
    }  # fmt: skip


def test_a_stay_is_no_lost_time():
    calls = [call("Ro-ro", loa_m=100.0, stay_h=5.0), vessel("Alpha", stay_h=6.0)]
    roro, alpha = explain(planned(roomy(vessels=calls)))
    assert (roro.lost, roro.hours[Part.WORKING], alpha.lost) == ({}, 5, {})
    assert "stay of 5 h, and no crane" in roro.sentences[1]
    assert "stay of 6 h sets" in alpha.sentences[1]


def test_a_line_up_and_a_quay_length_are_enough():
    tables = Tables(Row(quay_m=620.0), (call("A"), call("B", 1, moves=300)))
    schedule = planned(tables)
    assert len(schedule.grid.problem.cranes) == 6
    assert round(sum(block.moves for block in schedule.blocks)) == 900
    assert plan_as_json(schedule)["assumed"] == ["cranes", "operators", "trucks"]
    assert assumptions(tables) == [
        "Estimated: 2 lengths, the moves of 1 call.",
        "A standard crew is assumed: 6 cranes, 3 shifts of 9 drivers at 25 moves an hour, "
        "30 trucks.",
    ]
    for remedy in proposals(schedule, explain(schedule)):
        calls = remedy.inputs.tables.vessels  # A remedy may set their cranes, and nothing else.
        assert tuple(row.replace(max_cranes=None) for row in calls) == tables.vessels
        assert grid_of(remedy.inputs).problem.trucks.min() >= 30


def test_the_standard_crew_keeps_the_given_cranes_at_work_round_the_clock():
    problem = grid_of(Inputs(roomy({"break_h": 1.0}, operators=[], trucks=[]))).problem
    assert sum(who.duty for who in problem.operators).min() >= len(problem.cranes)


def test_a_few_answers_fill_the_tables():
    tables = with_crew(roomy(), cranes=4, shifts=2, drivers=5, trucks=40)
    assert (len(tables.cranes), len(tables.operators), assumed_crew(tables)) == (4, 10, {})
    assert {row["shift_end"] for row in tables.operators} == {time(6), time(18)}
    assert set(grid_of(Inputs(tables)).problem.trucks) == {40}


def test_half_a_truck_span_is_a_fault():
    assert [f.column for f in find_faults(roomy(trucks=[Row(start=time(6), trucks=9)]))] == ["end"]


def test_what_is_left_of_an_estimate_is_still_one():
    calls = [
        call("A"),
        call("B", loa_m=90.0, etb=at(1), etd=at(9)),
        call("C", loa_m=90.0, stay_h=7.0),
    ]
    tables = rolled(planned(roomy(vessels=calls)), 2).tables
    assert told(tables) == [
        {"loa_m": (250, Basis.USUAL), "moves": (300, Basis.EARLIER)},
        {"stay_h": (6, Basis.EARLIER)},
        {},
    ]
    assert [each.depart for each in planned(tables).plan.calls] == [2, 6, 5]
    assert not any("moves" in ship for ship in learnt(tables).ships)
    assert "moves" not in told(typed(tables, 0, moves=10))[0]
    later = merge(Inputs(tables), {"vessels": (calls[1].replace(etd=at(12)),)}).inputs.tables
    assert told(later)[-1] == {"stay_h": (10, Basis.TIMES)}


def test_a_true_length_does_not_grow_a_sister_in_the_frozen_past():
    schedule = planned(
        roomy(vessels=[call(n, eta, service="X") for n, eta in (("A", 0), ("B", 30))])
    )
    tables = replanning.frozen(schedule.inputs, schedule, freeze(schedule, 1)).tables
    assert told(typed(tables, 1, loa_m=400.0))[0]["loa_m"] == (250, Basis.EARLIER)


def test_a_vessel_may_really_leave_before_its_stay_is_over():
    schedule = planned(roomy(vessels=[call("A", stay_h=9.0), vessel("B", 5)]))
    first, second = replanning.standings(schedule.inputs, schedule, at(3))
    state = [replace(first, where=replanning.Whereabouts.DEPARTED), second]
    past = replanning.freeze_at(schedule, at(3), state)
    inputs = replanning.frozen(schedule.inputs, schedule, past)
    assert restaffed(inputs, schedule).plan.calls[0].depart == 3


def test_tomorrows_list_keeps_lengths_and_pins_and_brings_back_no_ship_that_sailed():
    listed = (call("Dau", moves=60), call("Dau", 20, voyage="(2)"), call("Jahazi", 30, moves=90))
    pin = BerthPin(CallKey("Jahazi"), 100.0)
    today = typed(typed(roomy(vessels=listed), 0, loa_m=140.0), 2, loa_m=190.0)
    merged = merge(rolled(planned(today, pin), 10), {"vessels": listed})
    assert [(change.fate, change.call) for change in merged.calls] == [
        (Fate.SAILED, CallKey("Dau"))
    ]
    assert [row["loa_m"] for row in grid_of(merged.inputs).rows] == [140, 190]
    assert merged.inputs.pins == (pin,)


@pytest.mark.parametrize(("hours", "fate"), [(1, Fate.CHANGED), (3, Fate.NEW)])
def test_a_call_that_was_put_back_has_neither_berthed_nor_sailed(hours, fate):
    calls = (vessel("Alpha", voyage="1"), vessel("Bravo", 9))
    listed = (calls[0].replace(eta=at(90)), calls[1])
    merged = merge(rolled(planned(roomy(vessels=calls)), hours), {"vessels": listed})
    assert [change.fate for change in merged.calls] == [fate]
    assert merged.inputs.tables.vessels == listed


def test_a_roster_tells_who_is_sick_gone_or_new():
    today = Inputs(roomy(operators=map(operator, ("Awa", "Binta", "Coumba"))))
    found = {"operators": (operator("AWA"), operator("Daouda"))}
    people = merge(today, found, absent={"BINTA": "Sick"}).people
    assert [(each.fate, each.name) for each in people] == [
        (Fate.ABSENT, "Binta"), (Fate.WITHDRAWN, "Coumba"), (Fate.NEW, "Daouda"),
    ]  # fmt: skip


def test_the_published_plan_has_times_and_outlines_where_the_berth_is_known():
    calls = [
        vessel("Alpha", berth="02 (S)", etb=at(1), etd=at(6)),
        vessel("Bravo", 4, berth="Anchorage", etd=at(5)),
        vessel("Charlie", 9),
    ]
    tables = roomy(vessels=calls, berths=[Row(berth="Berth 2", from_m=300.0, to_m=600.0)])
    assert [each.outline for each in published_plan(tables).values()] == [(375, 525), None]
    compared = against_published(planned(tables))
    assert [(each.berths_later_h, each.departs_later_h) for each in compared] == [(-1, -4), (0, 1)]
