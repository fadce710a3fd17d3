from datetime import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.grid.hulls import spread
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.terminal.tables.validation import DataError
from solver.adjusting import first_come
from tests.terminals import ALL_DAY, at, operator, terminal, vessel


def problem_of(settings=None, **tables):
    return grid_of(Inputs(terminal(settings, **tables))).problem


def periods(flags, until=24):
    return np.flatnonzero(flags[:until]).tolist()


@pytest.mark.parametrize(("minutes", "arrival", "due"), [(15, 5, 18), (30, 3, 9), (60, 2, 4)])
def test_times_round_to_the_safe_side(minutes, arrival, due):
    call = vessel("A", 1.1, requested_departure=at(4.6))
    problem = problem_of({"period_min": minutes, "berthing_min": 31.0}, vessels=[call])
    assert (problem.vessels[0].arrival, problem.vessels[0].due) == (arrival, due)
    assert problem.berthing == 30 // minutes + 1


def test_a_vessel_takes_whole_sections_and_at_most_the_quay():
    calls = [vessel("A", loa_m=140, moves=10), vessel("B", loa_m=299, moves=6)]
    one, other = problem_of({"clearance_m": 15.0}, vessels=calls).vessels
    assert (one.bays, other.bays) == ((4, 3, 3, 0), (1,) * 6)


@given(st.lists(st.integers(0, 999), min_size=1, max_size=30), st.integers(1, 30))
def test_bay_moves_spread_with_their_total(moves, bays):
    shares = spread(moves, bays)
    assert (len(shares), sum(shares)) == (bays, sum(moves))
    assert min(shares) >= 0


def test_breaks_block_each_period_they_touch_and_recur():
    shift = operator("A", start=time(6), end=time(13, 30), first_break=time(7, 30))
    duty = problem_of({"break_h": 1.0}, operators=[shift]).operators[0].duty
    assert periods(duty, 28) == [0, 3, 6, 24, 27]


def test_a_crew_without_first_breaks_takes_turns():
    crew = [operator(name, start=time(6), end=time(14)) for name in "ABC"]
    duties = [who.duty[:8] for who in problem_of({"break_h": 1.0}, operators=crew).operators]
    assert np.sum(duties, axis=0).tolist() == [2] * 8


def test_the_later_truck_row_holds():
    rows = [Row(start=ALL_DAY, end=ALL_DAY, trucks=20), Row(start=at(0.5), end=at(3), trucks=5)]
    assert problem_of(trucks=rows).trucks[:4].tolist() == [20, 5, 5, 20]


def test_berths_cranes_and_tides_on_the_grid():
    problem = problem_of(
        berths=[Row(berth="B1", from_m=0.0, to_m=120.0, depth_m=9.0)],
        cranes=[Row(crane="QC1", from_m=30.0, to_m=225.0)],
        downtime=[
            Row(resource="B1", start=at(1.5), end=at(2.5)),
            Row(resource="QC1", start=at(4), end=at(5), parked_m=149.0),
        ],
        tides=[Row(start=at(1.2), end=at(4))],
    )
    assert periods(problem.depth == 9) == periods(problem.closed[1]) == [0, 1, 2]
    assert periods(problem.closed[:, 0]) == [1, 2]
    assert (problem.cranes[0].reach, problem.cranes[0].parked[4]) == (range(1, 5), 2)
    assert periods(problem.tide) == [2, 3, 4]


def test_all_faults_come_at_once_with_their_cells():
    calls = [vessel("A", loa_m=-5), vessel("A"), vessel("C").replace(eta=None)]
    with pytest.raises(DataError) as raised:
        problem_of({"period_min": 45}, vessels=calls)
    cells = {(fault.row, fault.column) for fault in raised.value.faults}
    assert cells == {(0, "period_min"), (0, "loa_m"), (1, "voyage"), (2, "eta")}


def test_a_plan_survives_its_timetable():
    grid = grid_of(Inputs(terminal({"period_min": 15, "section_m": 33.3})))
    plan = first_come(grid.problem)
    assert grid.plan(grid.timetable(plan)) == plan
