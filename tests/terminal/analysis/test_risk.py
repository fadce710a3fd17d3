from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.terminal.analysis.causes import Cause
from baqcasp_desktop.terminal.analysis.risk import assess, draw, outlook_from, percent, risk_for
from baqcasp_desktop.terminal.plans import optimising
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.tables.inputs import CranePin
from baqcasp_desktop.terminal.tables.rows import CallKey
from solver.adjusting import BATCH
from tests.terminal.analysis.bottlenecks import (
    BOTTLENECKS,
    any_terminal,
    one_bay,
    pinned,
    planned,
)
from tests.terminal.test_stay_fit import call, fitted
from tests.terminals import at, operator, terminal, vessel

NO_SPREAD = Options(risk_runs=3, rate_spread=0.0, delay_hours=0.0)


@settings(max_examples=25)
@given(st.integers(0, 10_000), st.booleans())
def test_no_spread_gives_the_plans_own_departures(seed, by_hand):
    tables = any_terminal(seed)
    if by_hand:
        tables = replace(tables, vessels=(*tables.vessels, vessel("Dragged", 1)))
    schedule = pinned(planned(tables), "Dragged", 250.0, 15.25) if by_hand else planned(tables)
    risk = assess(schedule, NO_SPREAD)
    assert risk.depart_p50 == risk.depart_p90 == tuple(c.depart for c in schedule.plan.calls)
    assert set(risk.on_time) <= {None, 0, 1}


def test_no_spread_keeps_crane_work_that_was_slowed_by_hand():
    before = planned(BOTTLENECKS[Cause.QUAY])
    pin = CranePin(CallKey("Alpha"), 1, "QC2", at(0), at(6), trucks=2)
    slowed = optimising.restaffed(replace(before.inputs, pins=(pin,)), before)
    assert slowed.plan.end > before.plan.end
    assert assess(slowed, NO_SPREAD).depart_p90 == tuple(call.depart for call in slowed.plan.calls)


def test_the_seed_decides_the_figures():
    schedule = planned(terminal())
    options = Options(risk_runs=9, delay_hours=6.0)
    assert assess(schedule, options) == assess(schedule, options)
    assert (
        assess(schedule, options).depart_p90
        != assess(schedule, replace(options, seed=1)).depart_p90
    )


def test_draws_have_the_spreads_that_were_set():
    calls = [
        vessel("Moored", alongside_m=0.0),
        vessel("At anchor", -3),
        vessel("Berthed", 2, atb=at(2)),
        vessel("At sea", 0),
    ]
    calls += [vessel("In four days", 96), vessel("In twenty days", 480)]
    options = Options(risk_runs=20_000, delay_hours=0.4, rate_spread=0.2)
    delays, factors, _ = draw(planned(terminal(vessels=calls)), options)
    assert delays.mean(axis=0) == pytest.approx([0, 0, 0, 0.4, 3.6, 36.9], rel=0.05)
    assert (factors.mean(), factors.std()) == pytest.approx((1, 0.2), abs=0.005)


def test_far_calls_are_only_an_outlook():
    schedule = planned(terminal(vessels=[vessel("Near", 5), vessel("Far", 150)]))
    risk = assess(schedule, Options(risk_runs=20))
    assert risk.outlook_from == at(114)
    assert list(risk.whiskers()) == [CallKey("Near")]
    assert "Far" not in risk.sentences[0] and "only an outlook" in risk.sentences[-1]
    assert outlook_from(schedule, NO_SPREAD) is outlook_from(planned(terminal()), Options()) is None


def test_a_tested_fit_gives_the_spread_of_stays():
    tables = fitted(call())
    schedule = planned(
        replace(tables, stay_fit=replace(tables.stay_fit, errors=(-0.2, 0, 0, 0, 1)))
    )
    risk, depart = assess(schedule, Options(delay_hours=0.0)), schedule.plan.calls[0].depart
    assert risk.depart_p50 == (depart,)
    assert risk.depart_p90[0] == pytest.approx(depart + depart**0.5, abs=1)
    assert risk.stay_p90_h[0] == pytest.approx(risk.depart_p90[0], abs=1)


def test_the_chance_of_meeting_a_requested_departure():
    schedule = planned(terminal(vessels=[one_bay("Alpha", requested_departure=at(5))]))
    options = Options(rate_spread=0.0)
    risk = assess(schedule, options)
    assert risk.on_time == ((draw(schedule, options)[0] <= 1).mean(),)
    assert 4 <= risk.depart_p50[0] < risk.depart_p90[0]


def test_the_vessel_at_the_head_of_the_queue_spreads_its_delay():
    risk = assess(planned(BOTTLENECKS[Cause.QUAY]), Options(risk_runs=10))
    assert (risk.probe_hours, risk.knock_on, risk.spreads_most) == (2, (2, 0), 0)
    assert "A delay to Alpha spreads most" in risk.sentences[-1]


def test_only_the_next_vessels_are_probed_if_asked():
    assert assess(planned(BOTTLENECKS[Cause.QUAY]), NO_SPREAD, probes=1).knock_on == (1, None)


def test_a_vessel_that_never_gets_away_is_not_given_a_departure():
    short_roster = [operator("OP1", start=at(0), end=at(4))]
    schedule = planned(terminal(vessels=[one_bay("Alpha")], operators=short_roster))
    risk = assess(schedule, Options(risk_runs=50, delay_hours=5.0))
    assert risk.stranded[0] > 0.5
    assert risk.moment(risk.depart_p50[0]) is None
    assert risk.whiskers() == {}
    assert risk.sentences[0].startswith("Alpha never gets away in")


def test_cancelling_says_how_few_runs_there_were():
    assert assess(planned(terminal()), Options(risk_runs=9999), lambda: True).runs == BATCH // 3


def test_the_risk_of_another_plan_is_not_reused():
    old = assess(planned(terminal()), NO_SPREAD)
    moved = pinned(old.schedule, "Alpha", hour=9)
    assert risk_for(old.schedule, old) is old
    assert risk_for(moved, old).depart_p50 == tuple(call.depart for call in moved.plan.calls)


def test_only_certainty_reads_as_certainty():
    assert [percent(share) for share in (0, 0.002, 0.998, 1)] == ["0%", "1%", "99%", "100%"]
