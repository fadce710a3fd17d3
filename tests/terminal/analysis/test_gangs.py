from dataclasses import replace
from datetime import time

import pytest

from baqcasp_desktop.terminal.analysis.gangs import gangs_to_order
from baqcasp_desktop.terminal.plans import optimising
from baqcasp_desktop.terminal.tables.inputs import CranePin
from baqcasp_desktop.terminal.tables.rows import CallKey
from tests.terminal.analysis.bottlenecks import any_terminal, one_bay, planned, replanned
from tests.terminals import at, line_up, operator, terminal, vessel

CREW = [
    operator(f"{shift}{n}", rate, *hours)
    for shift, hours in (("Day", (time(6), time(14))), ("Night", (time(14), time(6))))
    for n, rate in enumerate((30, 30, 20), 1)
]


def test_each_shift_gets_what_its_work_needs():
    """Alpha's bay takes one gang, and Bravo's two bays take two."""
    calls = [one_bay("Alpha"), vessel("Bravo", 9, loa_m=100, moves=120)]
    orders = gangs_to_order(planned(terminal(vessels=calls, operators=CREW)))
    day, night = orders.shifts
    assert (day.operators, day.trucks, day.cranes, night.operators, night.trucks) == (
        1,
        6,
        1,
        2,
        12,
    )
    assert ("Day3" in day.stood_down, night.stood_down) == (True, ("Night3",))
    assert (night.one_fewer_h, night.later) == (2, ("Bravo",))
    assert orders.sentences[0].startswith("For Mon 11 Jan 06:00-14:00, order 1 of 3 operators")


def test_work_is_spread_out_where_a_ship_stays_anyway():
    calls = [vessel("Alpha", moves=180, stay_h=6.0)]
    (day,) = gangs_to_order(planned(terminal(vessels=calls, operators=CREW))).shifts
    assert (day.operators, day.trucks, day.pool) == (1, 6, 24)


def test_a_shift_with_no_ship_needs_nobody():
    day, _ = gangs_to_order(planned(terminal(vessels=[one_bay("A", 9)], operators=CREW))).shifts
    assert (day.operators, day.trucks, day.one_fewer_h) == (0, 0, None)


def test_a_pinned_operator_is_not_stood_down():
    before = planned(terminal(vessels=[one_bay("Alpha")], operators=CREW))
    pin = CranePin(CallKey("Alpha"), 1, "QC2", at(0), at(1), operator="Day3")
    schedule = optimising.restaffed(replace(before.inputs, pins=(pin,)), before)
    assert "Day3" not in gangs_to_order(schedule).shifts[0].stood_down


@pytest.mark.parametrize("seed", range(12))
def test_all_the_orders_hold_together_and_no_ship_leaves_later(seed):
    schedule = planned(any_terminal(seed) if seed else line_up())
    if seed % 3 == 1:
        schedule = replanned(schedule, 5)
    orders = gangs_to_order(schedule)
    lean, problem = orders.schedule, orders.schedule.grid.problem
    assert [c.depart for c in lean.plan.calls] == [c.depart for c in schedule.plan.calls]
    assert lean.objective <= schedule.objective + 1e-6
    for shift in orders.shifts:
        within = lean.grid.scale.within(shift.start, shift.end)
        periods = slice(max(within.start, problem.past.now), within.stop)
        assert sum(who.duty[periods].any() for who in problem.operators) == shift.operators
        assert problem.trucks[periods].max() == shift.trucks


def test_cancelling_gives_no_orders():
    assert gangs_to_order(planned(terminal()), cancelled=lambda: True) is None
