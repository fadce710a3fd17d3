from collections import Counter
from datetime import time, timedelta
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.files.export import work_listings
from baqcasp_desktop.files.export.handover import handovers, shift_spans
from baqcasp_desktop.terminal.tables.rows import Row
from tests.files.export.plans import records
from tests.terminal.analysis.bottlenecks import one_bay, planned, random_terminal
from tests.terminals import at, operator, terminal, vessel


def test_a_duty_sheet_has_work_breaks_absence_and_stand_by_as_spans():
    tables = terminal(
        {"break_h": 1.0, "period_min": 15},
        vessels=[one_bay("Alpha"), vessel("Bravo", 8, moves=0)],
        cranes=[Row(crane="QC1")],
        operators=[operator("OP1", start=time(6), end=time(14))],
        downtime=[Row(resource="OP1", start=at(7), end=at(30))],
    )
    assert [row[1:5] for row in work_listings.duty_sheets(planned(tables)).rows] == [
        (at(0), at(2), 2, "Work"),
        (at(2), at(3), 1, "Break"),
        (at(3), at(5), 2, "Work"),
        (at(5), at(6), 1, "Break"),
        (at(6), at(7), 1, "Stand by"),
        (at(7), at(8), 1, "Absent"),
    ]


@settings(max_examples=20)
@given(st.integers(0, 10_000))
def test_every_listing_accounts_for_all_the_work(seed):
    schedule = planned(random_terminal(seed))
    problem = schedule.grid.problem
    moves = {ship.name: sum(ship.bays) for ship in problem.vessels}
    lifted, handed = Counter(), Counter()
    for row in records(work_listings.crane_plan(schedule)):
        lifted[row["Works on"]] += row["Moves"] or 0
    for handover in handovers(schedule):
        for row in records(handover.vessels()):
            assert row["To do"] == moves[row["Vessel"]] - handed[row["Vessel"]]
            handed[row["Vessel"]] += row["This shift"]
    assert {name: lifted[name] for name in moves} == pytest.approx(moves, abs=0.1)
    assert dict(handed) == moves
    duties = records(work_listings.duty_sheets(schedule))
    worked = sum(row["Hours"] for row in duties if row["Duty"] == "Work")
    assert worked == len(schedule.plan.work) * problem.period_hours
    for _, pool, in_use, spare, *by_crane in work_listings.trucks_by_hour(schedule).rows:
        assert pool - spare == in_use == sum(filter(None, by_crane)) <= pool


def test_a_handover_shows_the_work_that_falls_in_its_shift():
    crew = [operator("Early", 30, time(6), time(14)), operator("Late", 30, time(14), time(22))]
    tables = terminal(vessels=[one_bay("Alpha", 7)], cranes=[Row(crane="QC1")], operators=crew)
    early, late = handovers(planned(tables))
    assert early.vessels().rows[0][2:] == ("13:00", "Mon 17:00", 120, 30, 90)
    assert early.crane_work().rows == (("QC1", "13:00 Alpha, 50-100 m, Early, 6 trucks."),)
    assert late.crane_work().rows == (
        ("QC1", "14:00 Alpha, 50-100 m, Late, 6 trucks. 17:00 no work."),
    )


def test_a_few_people_on_odd_hours_make_no_shift_of_their_own():
    crew = [
        operator(f"OP{h}{n}", 30, time(h), time((h + 12) % 24)) for h in (6, 18) for n in (1, 2)
    ]
    tables = terminal(
        vessels=[vessel("Alpha", 2, moves=1200)],
        operators=[*crew, operator("Odd", 30, time(8), time(16))],
    )
    assert shift_spans(planned(tables)) == [(at(0), at(12)), (at(12), at(24))]


def test_shifts_cover_the_plan_even_if_one_never_ends():
    tables = terminal(
        vessels=[vessel("Alpha", moves=1800)], operators=[operator("OP1", 30, at(-99), at(999))]
    )
    spans = shift_spans(planned(tables))
    assert (spans[0][0], spans[-1][1]) == (at(0), at(60))
    assert all(a[1] == b[0] for a, b in pairwise(spans))
    assert max(end - start for start, end in spans) == timedelta(days=1)
