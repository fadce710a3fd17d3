"""Each rule on a terminal so small that its optimum is worked out in the test's comment."""

from dataclasses import replace
from datetime import time

import pytest

from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.figures import key_figures
from baqcasp_desktop.terminal.plans.optimising import problems
from baqcasp_desktop.terminal.plans.project import Scenario
from baqcasp_desktop.terminal.plans.warnings import plan_warnings
from baqcasp_desktop.terminal.tables import tides
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.terminal.tables.validation import find_faults
from tests.schedules import best
from tests.terminals import TIDE, at, operator, terminal, two_quays, vessel

ONE_CRANE = [Row(crane="QC1")]


def figures(schedule):
    return {figure.key: figure.value for figure in key_figures(schedule)}


@pytest.mark.parametrize(("moves", "hours"), [(28, 2), (29, 3)])
def test_a_crane_loses_its_travel_and_set_up(moves, hours):
    # The second bay is 50 m on: 1 + 3 minutes lost, so 28 moves in that hour, either way round.
    call = vessel("Alpha", 0, 100, None, bay_moves=(30, moves))
    schedule = best(
        terminal({"crane_speed": 50.0, "set_up_min": 3.0}, vessels=[call], cranes=ONE_CRANE)
    )
    assert schedule.objective == hours
    assert sum(block.moves for block in schedule.blocks) == pytest.approx(30 + moves)


@pytest.mark.parametrize(("moves", "hours"), [(55, 2), (56, 3)])
def test_a_crane_loses_its_handover(moves, hours):
    # The shift changes after an hour, and 10 minutes of the second are 5 moves.
    crew = [operator("Early", 30, time(6), time(7)), operator("Late", 30, time(7), time(15))]
    calls = [vessel("Alpha", 0, 50, moves)]
    schedule = best(
        terminal({"handover_min": 10.0}, vessels=calls, cranes=ONE_CRANE, operators=crew)
    )
    assert schedule.objective == hours
    if hours == 2:
        relief = schedule.blocks[1]
        assert (relief.handover_min, relief.done_by(1.5, 1.0), relief.moves) == pytest.approx(
            (10, 10, 25)
        )


def test_hours_short_of_min_cranes_cost_the_idle_weight():
    # Two hours in port. In the first it wants two cranes and has one: half an hour, at 2.
    call = vessel("Alpha", 0, 100, 60, min_cranes=2)
    assert best(terminal({"idle_weight": 2.0}, vessels=[call], cranes=ONE_CRANE)).objective == 3


def test_hours_without_a_crane_and_berth_productivity():
    # It is alongside already, and the crane is down for two hours of its three.
    tables = terminal(
        {"idle_weight": 1.0},
        vessels=[vessel("Alpha", 0, 50, 30, alongside_m=0.0)],
        cranes=ONE_CRANE,
        downtime=[Row(resource="QC1", start=at(0), end=at(2))],
    )
    schedule = best(tables)
    assert schedule.objective == 5
    assert (figures(schedule)["without_crane_h"], figures(schedule)["moves_per_berth_hour"]) == (
        2,
        10,
    )


@pytest.mark.parametrize(
    ("settings", "long", "objective", "first"),
    [
        ({}, {}, 2 + 5, "Short"),
        # Short first would cost 7, and 2 hours past Berth by at 3 each.
        ({}, {"berth_by": at(0.5)}, 3 + 5, "Long"),
        # Short first: 7 and an hour over. Long first: 8 and two hours over.
        ({"longest_wait_h": 1.0}, {}, 7 + 3, "Short"),
    ],
)
def test_waiting_past_berth_by(settings, long, objective, first):
    calls = [vessel("Long", 0, 50, 90, **long), vessel("Short", 0, 50, 60)]
    schedule = best(terminal({"quay_m": 50.0, **settings}, vessels=calls, cranes=ONE_CRANE))
    assert schedule.objective == objective
    assert min(schedule.visits, key=lambda visit: visit.etb).call.vessel == first
    overdue = ["Long berths 1 h past its Berth by, Mon 11 Jan 07:00."] if settings else []
    assert [fault.message for fault in plan_warnings(schedule)] == overdue


def test_no_ship_lies_across_two_quays_and_no_crane_leaves_its_own():
    # Only North takes 150 m, so the two follow each other there under its one crane: 3 + 6.
    calls = [vessel(name, 0, 150, 90) for name in "AB"]
    schedule = best(two_quays(vessels=calls))
    assert schedule.objective == 9
    assert [crane.name for crane in schedule.grid.problem.cranes] == ["N1", "S1"]
    assert {visit.quay for visit in schedule.visits} == {"North"}


def test_quays_share_their_operators():
    # An hour each, side by side with two drivers and one after the other with one.
    calls = [vessel(name, 0, 50, 30) for name in "AB"]
    assert best(two_quays(vessels=calls)).objective == 2
    assert best(two_quays(vessels=calls, operators=[operator("Only")])).objective == 3


def test_berths_allowed():
    # Both must have the one section of S1: 1 + 2.
    berth = Row(berth="S1 berth", from_m=50.0, to_m=100.0, quay="south")
    calls = [vessel(name, 0, 50, 30, berths_allowed="s1 berth") for name in "AB"]
    schedule = best(two_quays(vessels=calls, berths=[berth]))
    assert schedule.objective == 3
    assert {visit.place for visit in schedule.visits} == {"South 50-100 m"}


@pytest.mark.parametrize(("weight", "objective", "quays"), [(0.5, 3.2, 1), (0.05, 2.51, 2)])
def test_a_preferred_place_is_given_up_only_when_that_pays(weight, objective, quays):
    # In turn on South, each 20 m off: 3 + 0.4 weights. One on North: 2 + 10.2 weights.
    calls = [vessel(name, 0, 50, 30, quay="South", preferred_m=70.0) for name in "AB"]
    schedule = best(two_quays({"position_weight": weight}, vessels=calls))
    assert schedule.objective == pytest.approx(objective)
    assert len({visit.quay for visit in schedule.visits}) == quays


def test_each_ship_has_its_own_tide():
    # 11.5 + 0.5 m needs 2 m of tide, which there is from hour 3 to 9. It berths at 3, and works 1.
    calls = [vessel("Deep", 0, 50, 30, draft_m=11.5), vessel("Shallow", 0, 50, 30, draft_m=9.5)]
    tables = terminal(
        {"channel_depth_m": 10.0, "keel_clearance_m": 0.5}, vessels=calls, tide_heights=TIDE
    )
    assert best(tables).objective == 4 + 1
    assert tides.ship_windows(tables, 11.5, at(0), at(12)) == [(at(3), at(9))]
    assert tides.ship_windows(tables, 9.5, at(0), at(12)) == [(at(0), at(12))]
    hourly = tides.heights(tables, at(-1), at(1) - at(0), 101)
    assert hourly[[0, 3, 7, 100]] == pytest.approx([0, 1, 4, 0])


def test_a_tide_table_that_ends_before_the_plan_is_warned_of():
    calls = [vessel("Alpha", 30, 50, 30)]
    tables = terminal({"channel_depth_m": 10.0}, vessels=calls, tide_heights=TIDE)
    schedule = best(tables)
    (warning,) = problems(Scenario("", schedule.inputs, schedule))
    assert not warning.blocking and "end on Tue 12 Jan 06:00, before the plan" in warning.message


def test_without_a_quays_table_a_quay_binds_nothing():
    named = terminal(vessels=[vessel("Alpha", quay="Pier 9", alongside_m=100.0)])
    assert find_faults(named) == []
    assert grid_of(Inputs(named)).problem.vessels[0].alongside == 2


def test_the_assumed_cranes_are_shared_among_the_quays():
    quays = [Row(quay="A", length_m=600.0), Row(quay="B", length_m=90.0)]
    calls = [vessel("Feeder", 0, 150, 140), vessel("Main", 0, 300, 2000)]
    grid = grid_of(Inputs(two_quays(quays=quays, cranes=[], vessels=calls)))
    assert [row["quay"] for row in grid.tables.cranes] == ["A"] * 6 + ["B"]


@pytest.mark.parametrize(
    ("table", "row", "column", "remedy"),
    [
        ("cranes", Row(crane="QC", quay="East"), "quay", "Use one of North, South"),
        ("vessels", vessel("A", quay="South", preferred_m=120.0), "preferred_m", "ends at 100 m"),
        ("vessels", vessel("A", berths_allowed="North; B7"), "berths_allowed", "is named B7"),
        ("services", Row(service="X", weekday="Mon", window_h=8.0), "opens", "or none of them"),
        (
            "services",
            Row(service="X", weekday="Soon", opens=time(6), window_h=8.0),
            "weekday",
            "as Mon",
        ),
    ],
)
def test_faults_name_their_cell_and_remedy(table, row, column, remedy):
    (fault,) = find_faults(two_quays(**{table: [row]}))
    assert (fault.table, fault.row, fault.column) == (table, 0, column)
    assert remedy in fault.message


def test_one_person_in_nine_rows_is_blamed_on_those_rows():
    crew = [operator("OP1", 25, time(6), time(7))] * 9
    tables = terminal(vessels=[vessel("Alpha", moves=2000)], operators=crew)
    (fault,) = problems(Scenario(inputs=Inputs(tables)))
    assert fault.blocking and (fault.table, fault.row, fault.call) == ("operators", 1, None)
    assert "Rows 1, 2, 3" in fault.message and "Alpha" not in fault.message
    (remark,) = problems(Scenario(inputs=Inputs(replace(tables, vessels=(vessel("Alpha"),)))))
    assert not remark.blocking


def test_a_quay_without_a_crane_and_tides_without_a_channel_are_remarked_on():
    tables = two_quays(cranes=ONE_CRANE, vessels=[vessel("A", draft_m=9.0)], tide_heights=TIDE)
    remarks = [(fault.table, fault.column, fault.blocking) for fault in find_faults(tables)]
    assert remarks == [("quays", "quay", False), ("settings", "channel_depth_m", False)]
