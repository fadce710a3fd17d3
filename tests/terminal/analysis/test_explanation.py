import json
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.terminal.analysis.arrivals import later_arrivals
from baqcasp_desktop.terminal.analysis.causes import Cause
from baqcasp_desktop.terminal.analysis.explanation import Part, explain, lost_hours, weakest
from baqcasp_desktop.terminal.plans import optimising
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.inputs import Freeze, Inputs
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.terminal.tables.timetable import Timetable
from solver import Call, Plan, Task
from tests.terminal.analysis.bottlenecks import (
    BOTTLENECKS,
    LONE,
    one_bay,
    pinned,
    planned,
    pool,
    random_terminal,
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
    schedule = planned(random_terminal(seed))
    problem = schedule.grid.problem
    for ship, call, each in zip(
        problem.vessels, schedule.plan.calls, explain(schedule), strict=True
    ):
        assert sum(each.hours.values()) == (call.depart - ship.arrival) * problem.period_hours
        assert each.hours[Part.WAITING] == (call.berth - ship.arrival) * problem.period_hours
        assert (each.spells[0].start, each.spells[-1].end) == (ship.arrival, call.depart)
        assert all(a.end == b.start for a, b in pairwise(each.spells))
        assert all(bool(s.reason) == (s.part in (Part.WAITING, Part.IDLE)) for s in each.spells)
        assert sum(each.lost.values()) <= each.in_port - each.hours[Part.BERTHING] + 1e-9
        assert json.loads(json.dumps(each.as_json()))["sentences"] == list(each.sentences)


def test_a_wait_names_the_vessel_and_the_metres():
    bravo = explain(planned(BOTTLENECKS[Cause.QUAY]))[1]
    assert bravo.sentences[0] == "Waits 3 h for Alpha to clear 0-150 m."
    assert bravo.held_back_by is Cause.BAY


def test_a_long_queue_is_told_in_one_sentence():
    last = explain(planned(terminal({"quay_m": 150.0}, vessels=map(one_bay, "ABCD"))))[-1]
    told = "Waits 12 h for 3 vessels in turn to clear 0-150 m: A (4 h), B (4 h), C (4 h)."
    assert last.sentences[0] == told


def test_the_tide_is_told_on_the_way_in_and_out():
    (alpha,) = explain(planned(BOTTLENECKS[Cause.TIDE]))
    assert alpha.sentences[0] == "Waits 5 h for the tide."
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
    assert alpha.sentences[0] == "Waits 3 h because it is pinned to berth at Mon 11 Jan 09:00."


def test_waiting_on_purpose_names_the_vessel_that_goes_first():
    tables = terminal({"quay_m": 150.0}, vessels=[one_bay("Alpha"), vessel("Bravo", 1, moves=0)])
    work = tuple(Task(t, 1, 1, 0, 6) for t in range(2, 6))
    plan = Plan((Call(0, 2, 6), Call(0, 1, 2)), work, tuple((c,) * 6 for c in range(3)))
    alpha, bravo = explain(Schedule(Inputs(tables), plan, "hand"))
    assert alpha.sentences[:2] == (
        "Waits 1 h on purpose, so that Bravo can use 0-150 m first.",
        "Waits 1 h for Bravo to clear 0-150 m.",
    )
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
    schedule = planned(random_terminal(seed))
    tables = schedule.inputs.tables
    for index, later in later_arrivals(schedule).items():
        assert later.hours > 0
        tables = tables.with_cells("vessels", index, eta=later.latest)
    slowed = Schedule(Inputs(tables), schedule.plan, "hand")
    assert not any(each.hours[Part.WAITING] for each in explain(slowed))
