from dataclasses import replace
from datetime import time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.files.project_file import load_project, save_project
from baqcasp_desktop.files.sample import sample_project
from baqcasp_desktop.terminal.edits import job_edits
from baqcasp_desktop.terminal.edits.edit import Impossible, carried_out
from baqcasp_desktop.terminal.edits.replanning import freeze_at, frozen, rolled_forward, standings
from baqcasp_desktop.terminal.plans.optimising import optimise, restaffed
from baqcasp_desktop.terminal.plans.project import Options, Project, Scenario
from baqcasp_desktop.terminal.stowage.bay_work import corrected, moves_in
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Row, total_moves
from baqcasp_desktop.terminal.tables.timetable import BayWork
from solver import check
from tests.schedules import ALPHA, best, planned
from tests.terminal.split.ships import (
    assert_can_be_worked,
    bay_list,
    listed_moves,
    moves_by_step,
    with_bays,
)
from tests.terminals import at, operator, vessel


@pytest.fixture(scope="module")
def schedule():
    return best(with_bays())


def test_only_a_ship_with_known_bays_has_a_split_and_it_makes_every_move(schedule):
    listed = listed_moves(schedule.inputs.tables.bay_list)
    assert schedule.split_of(1) is None
    assert moves_by_step(schedule.split_of(0).jobs) == listed
    assert total_moves(schedule.grid.rows[0]) == listed.total()
    assert not schedule.grid.estimates[0]
    assert_can_be_worked(schedule, 0)


def test_two_heavy_neighbours_leave_work_for_only_one_crane():
    rows = [Row(vessel="Alpha", bay=bay, discharge=150) for bay in (9, 14)]
    schedule = best(with_bays(bay_list=rows))
    account = schedule.split_of(0)
    assert max(schedule.visits[0].gangs) == 1
    assert sorted(map(account.what, account.jobs)) == [
        "bay 10, discharge deck 150",
        "bay 14, discharge deck 150",
    ]


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.data())
def test_every_split_fits_its_gangs_whatever_the_terminal(data):
    def one_of(*values):
        return data.draw(st.sampled_from(values))

    rules = {
        "period_min": one_of(30, 60),
        "section_m": one_of(20.0, 50.0),
        "break_h": one_of(0.0, 1.0),
    }
    rows = bay_list("Alpha", one_of(1, 5, 11), one_of(1, 2, 3)) + bay_list("Bravo", 6, most=20)
    calls = [
        vessel("Alpha", 0, 200, None, side=one_of("Port", None), alongside_m=one_of(None, 35.0)),
        vessel("Bravo", 1, 130, None),
    ]
    stop = Row(resource=one_of("QC1", "QC2", "QC3"), start=at(2), end=at(one_of(4, 30)))
    tables = with_bays(
        rules,
        vessels=calls,
        bay_list=rows,
        operators=[operator(f"OP{n}", one_of(20, 30, 35)) for n in range(one_of(2, 6))],
        cranes=[Row(crane=f"QC{n}", to_m=one_of(None, 150.0 + 90 * n)) for n in range(1, 6)],
        downtime=[stop.replace(parked_m=one_of(None, 125.0))],
    )
    schedule = planned(tables)
    for index, name in enumerate(("Alpha", "Bravo")):
        own = [row for row in rows if row["vessel"] == name]
        assert moves_by_step(schedule.split_of(index).jobs) == listed_moves(own)
        assert_can_be_worked(schedule, index)


def test_an_edit_elsewhere_and_the_project_file_leave_a_split_as_it_is(schedule, tmp_path):
    later = Inputs(schedule.inputs.tables.with_cells("vessels", 1, eta=at(30)))
    assert restaffed(later, schedule).splits == schedule.splits
    save_project(Project((Scenario("A", schedule.inputs, schedule),)), tmp_path / "a.baqcasp")
    assert load_project(tmp_path / "a.baqcasp").scenario.schedule.splits == schedule.splits


def test_a_job_given_to_another_crane_stays_there_and_the_ship_waits_for_it(schedule):
    low, middle, _ = schedule.split_of(0).queues.items()
    job = max(low[1], key=lambda job: (abs(job.bay - low[1][0].bay), job.moves))
    after = carried_out(job_edits.to_crane(schedule, ALPHA, [job], middle[0]), schedule)
    again = optimise(after.inputs, Options("pso", None, iterations=3, threads=1), after)[0]
    for each in (after, again):
        pinned = {(j.crane, j.bay, j.step) for j in each.split_of(0).jobs if j.pinned}
        assert pinned == {(middle[0], job.bay, job.step)}
        assert_can_be_worked(each, 0)
    pins = [j for j in after.split_of(0).jobs if j.pinned]
    freed = carried_out(job_edits.freed(after, ALPHA, pins), after)
    assert not any(j.pinned for j in freed.split_of(0).jobs)


def test_a_job_can_be_done_sooner_but_not_before_its_own_bays_earlier_steps(schedule):
    queue = next(iter(schedule.split_of(0).queues.values()))
    first, last = queue[0], queue[-1]
    after = carried_out(job_edits.in_order(schedule, ALPHA, last, first), schedule)
    order = [(job.bay, job.step) for job in after.split_of(0).queues[first.crane] if job.pinned]
    assert order == [(last.bay, last.step), (first.bay, first.step)]
    assert_can_be_worked(after, 0)
    with pytest.raises(Impossible, match="discharge deck must come before open hatch covers"):
        job_edits.in_order(schedule, ALPHA, queue[1], first)


def test_a_replan_takes_what_is_left_and_keeps_what_is_under_way(schedule):
    moment, before = at(4), schedule.split_of(0)
    freeze = freeze_at(schedule, moment, standings(schedule.inputs, schedule, moment))
    at_work = {j.crane: j.bay for j in before.jobs_between(moment, at(99)) if j.start == moment}
    stop = Row(resource=min(at_work), start=at(6), end=at(9))
    for inputs in (
        frozen(schedule.inputs, schedule, freeze),
        rolled_forward(schedule.inputs, freeze),
    ):
        inputs = replace(inputs, tables=inputs.tables.with_rows("downtime", [stop]))
        after = restaffed(inputs, schedule)
        account = after.split_of(0)
        assert moves_by_step(account.ahead) == moves_by_step(before.jobs_between(moment, at(99)))
        resumed = {job.crane: job.bay for job in account.ahead if job.start == moment}
        assert resumed.items() >= at_work.items() > set()
        assert_can_be_worked(after, 0)


def test_a_corrected_total_reopens_the_work_that_was_planned_last(schedule):
    account = schedule.split_of(0)
    earlier = account.bays_left(at(3))
    behind = account.bays_left(at(5), moves_in(earlier))
    assert moves_in(behind) == moves_in(earlier)
    assert [bay.number for bay in behind] == [bay.number for bay in earlier]


@pytest.mark.parametrize(
    ("typed", "steps"),
    [
        ([2, 9, 9, 9], (2, 1, 9, 9, 1, 9)),
        ([0, 4, 9, 9], (0, 0, 4, 9, 1, 9)),
        ([0, 0, 0, 3], (0, 0, 0, 0, 0, 3)),
    ],
)
def test_the_hatch_covers_follow_the_moves_that_are_left(typed, steps):
    assert corrected(BayWork(2, (9, 1, 9, 9, 1, 9)), None, typed).steps == steps


def test_a_gang_that_pauses_gets_no_job_meanwhile():
    day = [operator(f"OP{n}", start=time(6), end=time(12)) for n in range(3)]
    schedule = planned(with_bays(operators=day))
    assert all(6 <= job.start.hour < 12 for job in schedule.split_of(0).jobs)
    assert_can_be_worked(schedule, 0)


def test_a_freed_job_gives_back_the_time_that_its_pin_had_added(schedule):
    low, middle, _ = schedule.split_of(0).queues.items()
    both = [*low[1], *middle[1]]
    pinned = carried_out(job_edits.to_crane(schedule, ALPHA, both, low[0]), schedule)
    pins = [job for job in pinned.split_of(0).jobs if job.pinned]
    freed = carried_out(job_edits.freed(pinned, ALPHA, pins), pinned)
    assert freed.visits[0].etd < pinned.visits[0].etd
    assert_can_be_worked(freed, 0)


def test_the_samples_plan_has_all_the_gang_time_that_a_search_would_give_it():
    held = sample_project().scenario.schedule
    assert held.splits and check(held.grid.problem, held.plan) == []


@pytest.mark.parametrize("seed", range(4))
def test_the_repairs_for_a_split_never_make_optimise_return_a_worse_plan(seed):
    held = sample_project().scenario.schedule
    options = Options("pso", None, iterations=3, threads=1, seed=seed)
    assert optimise(held.inputs, options, held)[0].objective <= held.objective
