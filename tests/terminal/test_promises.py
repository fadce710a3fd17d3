"""What the lines were told steers the next plan, and each change has a cause."""

from dataclasses import replace

import pytest

from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.issued_plans import issue_of, recorded
from baqcasp_desktop.terminal.plans.optimising import optimise, restaffed
from baqcasp_desktop.terminal.plans.project import Options, Project, Scenario
from baqcasp_desktop.terminal.plans.revisions import revisions
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Inputs
from baqcasp_desktop.terminal.tables.rows import Row
from tests.schedules import ALPHA, BRAVO, best, planned, roomy
from tests.terminals import at, vessel

BERTHS = [Row(berth="T1", from_m=0.0, to_m=300.0), Row(berth="T2", from_m=300.0, to_m=600.0)]
QUICK = Options("pso", None, iterations=3, threads=1)


def published(settings=None, eta=0, **cells):
    call = vessel("Alpha", eta, 200, berth="T2(S)", etb=at(2), etd=at(10), **cells)
    return roomy(settings, vessels=[call], berths=BERTHS)


def terms(inputs):
    ship = grid_of(inputs).problem.vessels[0]
    return ship.berth_by, ship.due, ship.preferred_m


def issued(schedule, reader="lines"):
    issues = recorded((), issue_of(schedule, (), at(0)), reader)
    return Project((Scenario("Main", schedule.inputs, schedule),), issues=issues)


def test_the_published_berth_and_times_fill_what_the_call_leaves_blank():
    assert terms(Inputs(published())) == (2, 10, 350)
    assert best(published()).visits[0].place == "350-550 m"
    assert terms(Inputs(published(requested_departure=at(7), preferred_m=0.0))) == (2, 7, 0)
    assert terms(Inputs(published({"promises": "none"}))) == (None, None, None)


@pytest.mark.parametrize(
    ("eta", "left", "said"),
    [(2, (2, 10, 350), ""), (5, (5, 13, 350), "move with"), (10, (None, None, None), "lapse")],
)
def test_a_promise_moves_with_a_later_eta_or_lapses_and_says_so(eta, left, said):
    inputs = Inputs(published(eta=eta))
    assert terms(inputs) == left
    assert [said in remark.message for remark in grid_of(inputs).remarks] == [True] * bool(said)


@pytest.mark.parametrize(
    ("reader", "binds"),
    [("lines", True), ("lines:blue", True), ("lines:red", False), ("quay", False)],
)
def test_an_issue_to_its_line_takes_the_place_of_the_published_plan(reader, binds):
    schedule = planned(published(line="Blue"), BerthPin(ALPHA, 100.0, at(4)))
    scenario = issued(schedule, reader).scenario
    assert terms(scenario.inputs) == ((4, 6, 100) if binds else (2, 10, 350))
    assert not scenario.out_of_date and scenario.schedule.plan == schedule.plan


@pytest.mark.parametrize(("firm_h", "berths"), [(8.0, 3), (2.0, 2), (0.0, 0)])
def test_optimise_changes_nothing_in_the_firm_hours(firm_h, berths):
    held = planned(roomy({"firm_h": firm_h}), BerthPin(ALPHA, None, at(3)))
    better, _ = optimise(replace(held.inputs, pins=()), QUICK, held)
    assert better.plan.calls[0].berth == berths
    before = ([task for task in each.plan.work if task.period < firm_h] for each in (held, better))
    assert next(before) == next(before)


def test_the_firm_hours_change_where_new_data_forces_it():
    held = best(roomy({"firm_h": 8.0}))
    late = Inputs(held.inputs.tables.with_cells("vessels", 0, eta=at(1)))
    alpha, bravo = optimise(late, QUICK, held)[0].plan.calls
    assert alpha.berth == 1 and bravo[:2] == held.plan.calls[1][:2]


@pytest.mark.parametrize(("moves", "departs"), [(270, 8), (90, 5)])
def test_an_issued_departure_changes_only_for_more_than_a_small_gain(moves, departs):
    scenario = issued(best(roomy())).scenario
    lighter = replace(scenario.inputs, tables=roomy().with_cells("vessels", 1, moves=moves))
    assert optimise(lighter, QUICK, scenario.schedule)[0].plan.calls[1].depart == departs


def test_a_shifts_gangs_can_be_limited():
    inputs = Inputs(roomy()).with_gangs(at(0), at(8), 1)
    assert grid_of(inputs).problem.most_gangs()[7:9].tolist() == [1, 6]
    assert inputs.with_gangs(at(0), at(8), None) == Inputs(roomy())


def test_each_change_since_an_issue_has_its_cause():
    project = issued(planned(roomy({"quay_m": 150.0}, cranes=[Row(crane="QC1")])))
    held, inputs = project.scenario.schedule, project.scenario.inputs
    heavier = replace(inputs, tables=inputs.tables.with_cells("vessels", 0, moves=270))
    found = revisions(project.issues[-1], restaffed(heavier, held), at(0))
    assert [(each.latest.call, each.cause, each.public_cause) for each in found] == [
        (ALPHA, *["Its moves changed from 180 to 270."] * 2),
        (BRAVO, "It makes room for Alpha.", "Another call has changed."),
    ]


def test_a_delay_for_a_pilot_is_put_down_to_the_pilot():
    calls = [vessel("Alpha"), vessel("Bravo", 0, 150, 360)]
    project = issued(planned(roomy(vessels=calls)))
    inputs = replace(project.scenario.inputs, tables=roomy({"pilots": 1}, vessels=calls))
    found = revisions(project.issues[-1], restaffed(inputs, project.scenario.schedule), at(0))
    assert [each.cause for each in found if not each.only_work] == [
        "No pilot is free at Mon 11 Jan 06:00."
    ]
