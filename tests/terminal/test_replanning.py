from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from baqcasp_desktop.terminal.edits import alongside, replanning
from baqcasp_desktop.terminal.edits.easing import carried_over
from baqcasp_desktop.terminal.edits.replanning import Whereabouts
from baqcasp_desktop.terminal.plans import optimising
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.split.work_left import as_bays
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin, Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey, Row, total_moves
from tests.terminal.split.ships import with_bays
from tests.terminals import DEFAULT_RULES, at, terminal, vessel

ALPHA, BRAVO, CHARLIE = map(CallKey, ("Alpha", "Bravo", "Charlie"))


def planned(inputs):
    return optimising.optimise(inputs, Options(method="fcfs", threads=1))[0]


@pytest.fixture(scope="module")
def day():
    return planned(Inputs(terminal()))


def stay(schedule, call):
    return next(stay for stay in schedule.timetable.stays if stay.call == call)


def freeze(schedule, hours, inputs=None, **corrections):
    state = replanning.standings(inputs or schedule.inputs, schedule, at(hours))
    state = [replace(each, **corrections.get(each.call.vessel, {})) for each in state]
    return replanning.freeze_at(schedule, at(hours), state)


def test_moves_left_are_those_the_plan_has_not_done(day):
    alpha, *others = replanning.standings(day.inputs, day, at(1))
    assert {other.where for other in others} == {Whereabouts.NOT_BERTHED}
    assert (alpha.call, alpha.where, alpha.left) == (ALPHA, Whereabouts.ALONGSIDE, (30, 30, 30))


@given(st.floats(0.1, 12))
def test_a_plan_stays_valid_when_frozen_at_any_moment(day, hours):
    inputs = replanning.frozen(day.inputs, day, freeze(day, hours))
    assert Schedule(inputs, day.plan, "hand").objective == day.objective


def test_more_moves_to_do_keep_the_vessel_in_place_for_longer(day):
    past = freeze(day, 1, Alpha={"left": (90, 90, 90)})
    after = planned(replanning.frozen(day.inputs, day, past))
    assert stay(after, ALPHA).depart >= at(4)
    assert after.plan.calls[0][:2] == day.plan.calls[0][:2]


def test_a_vessel_that_should_have_left_can_still_be_alongside(day):
    past = freeze(day, 2, Alpha={"where": Whereabouts.ALONGSIDE, "left": (30, 0, 0)})
    assert stay(day, ALPHA).depart == at(2)
    assert stay(planned(replanning.frozen(day.inputs, day, past)), ALPHA).depart == at(3)


def test_a_vessel_whose_eta_was_put_back_has_not_berthed(day):
    late = Inputs(day.inputs.tables.with_cells("vessels", 0, eta=at(5)))
    after = planned(replanning.frozen(late, day, freeze(day, 1, late)))
    assert stay(after, ALPHA).berth >= at(5)
    assert all(job.start >= at(1) for job in after.timetable.jobs)


def test_a_vessel_can_have_berthed_before_its_time_and_elsewhere():
    day = planned(Inputs(terminal(vessels=[vessel("Alpha", 0, 140), vessel("Bravo", 9, 140)])))
    past = freeze(day, 1, Bravo={"where": Whereabouts.ALONGSIDE, "mark": 150.0})
    after = planned(replanning.frozen(day.inputs, day, past))
    assert (stay(after, BRAVO).mark, stay(after, BRAVO).berth) == (150, at(0))
    assert stay(after, BRAVO).depart < at(9)
    assert after.inputs.tables.vessels[1]["eta"] == at(0)
    assert replanning.rolled_forward(day.inputs, past).tables.vessels[1]["alongside_m"] == 150


@given(st.integers(1, 7), st.data())
def test_any_state_of_the_quay_is_refused_by_name_or_can_be_planned_from(day, hours, data):
    state = [
        replace(
            each,
            where=data.draw(st.sampled_from(Whereabouts)),
            mark=day.grid.scale.mark(
                data.draw(st.integers(0, day.grid.problem.sections - len(each.left)))
            ),
        )
        for each in replanning.standings(day.inputs, day, at(hours))
    ]
    alongside = [each for each in state if each.where is Whereabouts.ALONGSIDE]
    if why := replanning.clash(day, state, at(hours)):
        assert sum(each.call.vessel in why for each in alongside) == 2
        return
    inputs = replanning.frozen(day.inputs, day, replanning.freeze_at(day, at(hours), state))
    after = optimising.restaffed(inputs, day)
    for each in state:
        berthed = stay(after, each.call).berth < at(hours)
        assert berthed == (each.where is not Whereabouts.NOT_BERTHED)
        assert not berthed or stay(after, each.call).mark == each.mark


def test_rolling_forward_starts_from_the_state_of_the_quay(day):
    stops = [Row(resource="QC1", start=at(hour), end=at(hour + 1)) for hour in (-3, 30)]
    pins = (BerthPin(ALPHA, 0.0), BerthPin(BRAVO, 0.0), CranePin(ALPHA, 0, "QC1", at(0), at(1)))
    inputs = Inputs(replace(day.inputs.tables, downtime=tuple(stops)), pins)
    past = freeze(day, 3)
    rolled = replanning.rolled_forward(inputs, past)
    bravo = rolled.tables.vessels[0]
    assert rolled.tables.plan_start == at(3)
    assert (bravo["vessel"], bravo["alongside_m"]) == ("Bravo", stay(day, BRAVO).mark)
    assert total_moves(bravo) == sum(dict(past.remaining)[BRAVO]) < 360
    assert (rolled.pins, rolled.freeze, rolled.tables.downtime) == ((), None, (stops[1],))
    assert stay(optimising.restaffed(rolled, day), BRAVO).berth == at(3)


@given(st.lists(st.floats(0, 500), min_size=1, max_size=8), st.integers(0, 3000))
def test_a_corrected_total_is_shared_out_exactly(left, total):
    shared = alongside.scaled(left, total)
    assert (sum(shared), len(shared)) == (total, len(left))
    assert min(shared) >= 0


def test_the_first_period_after_roll_forward_loses_its_travel_like_any_other():
    calls = [vessel("Alpha", loa_m=100, bay_moves=(30, 30), max_cranes=1)]
    day = planned(Inputs(terminal({"set_up_min": 30.0}, vessels=calls, cranes=[Row(crane="QC1")])))
    rolled = replanning.rolled_forward(day.inputs, freeze(day, 1))
    assert stay(planned(rolled), ALPHA).depart == stay(day, ALPHA).depart == at(3)


def test_a_vessel_that_never_berthed_gets_its_whole_moves_back(day):
    rolled = optimising.restaffed(replanning.rolled_forward(day.inputs, freeze(day, 3)), day)
    past = freeze(rolled, 4, Bravo={"where": Whereabouts.NOT_BERTHED})
    for inputs in (
        replanning.rolled_forward(rolled.inputs, past),
        replanning.frozen(rolled.inputs, rolled, past),
    ):
        bravo = inputs.tables.vessels[0]
        assert (bravo["alongside_m"], total_moves(bravo)) == (None, 360)
        assert stay(planned(inputs), BRAVO).berth >= at(4)


def test_actual_times_are_kept_to_the_minute_and_a_late_berthing_leaves_more_to_do():
    calls = [vessel("Alpha", moves=900), vessel("Bravo", loa_m=100, moves=30)]
    day = planned(Inputs(terminal(vessels=calls)))
    alpha, bravo = replanning.standings(day.inputs, day, at(4))
    late = replanning.with_berthing(day, alpha, at(2), at(4))
    assert 900 - sum(late.left) == pytest.approx((900 - sum(alpha.left)) / 2)
    state = [replace(late, atb=at(2.25)), replace(bravo, where=Whereabouts.DEPARTED, atd=at(3.75))]
    assert not replanning.clash(day, state, at(4))
    assert "after Mon 11 Jan 09:00" in replanning.clash(day, state, at(3))
    past = replanning.freeze_at(day, at(4), state)
    assert past.actual == ((ALPHA, at(2.25), None), (BRAVO, None, at(3.75)))
    assert planned(replanning.frozen(day.inputs, day, past)).plan.calls[0].berth == 3
    rolled = replanning.rolled_forward(day.inputs, past)
    assert (rolled.tables.vessels[0]["atb"], rolled.sailed[0].depart) == (at(2.25), at(3.75))


@given(st.integers(1, 9), st.sampled_from([10.0, 50.0]), st.floats(0, 45), st.integers(100, 290))
def test_hulls_never_overlap_after_roll_forward(hours, section_m, mark, true_loa):
    calls = [vessel("Alpha", loa_m=110, moves=400), vessel("Bravo", loa_m=110, moves=400)]
    tables = terminal({**DEFAULT_RULES, "section_m": section_m, "quay_m": 350.0}, vessels=calls)
    day = planned(Inputs(tables, (BerthPin(ALPHA, round(mark, 1)),)))
    longer = replace(day.inputs, tables=tables.with_cells("vessels", 0, loa_m=float(true_loa)))
    rolled = replanning.rolled_forward(longer, freeze(day, hours))
    hulls = list(alongside.hulls_at_quay(rolled).values())
    assert not (len(hulls) == 2 and hulls[0].overlaps(hulls[1]))
    assert not rolled.tables.calls or optimising.restaffed(rolled, day)


@pytest.mark.parametrize("more", [0, 40])
def test_a_ship_whose_bays_are_known_goes_on_bay_by_bay(more):
    day = planned(Inputs(with_bays()))
    alpha, bravo = replanning.standings(day.inputs, day, at(5))
    assert 0 < alpha.moves < day.vessels[0].moves
    alpha = replanning.with_total(day, alpha, alpha.moves + more) if more else alpha
    past = replanning.freeze_at(day, at(5), [alpha, bravo])
    rolled = replanning.rolled_forward(day.inputs, past)
    for inputs in (rolled, replanning.frozen(day.inputs, day, past)):
        assert as_bays(optimising.restaffed(inputs, day).split_of(0).ahead) == alpha.bays
        balance = planned(alongside.with_moves_left(inputs, ALPHA, 100)).split_of(0)
        assert sum(job.moves for job in balance.ahead) == 100
        again = planned(alongside.back_at_sea(inputs, ALPHA)).split_of(0)
        assert as_bays(again.ahead) == day.split_of(0).bays
    assert replanning.rolled_forward(day.inputs, freeze(day, 40)).tables.bay_list == ()


@pytest.mark.parametrize("hours", [1, 2, 3, 4])
def test_rolling_forward_as_proposed_keeps_the_plan_valid(hours):
    before = planned(Inputs(terminal({**DEFAULT_RULES, "set_up_min": 7})))
    inputs = replanning.rolled_forward(before.inputs, freeze(before, hours))
    assert carried_over(inputs, before).plan == before.plan_for(inputs)


def test_a_ship_that_is_ahead_of_the_plan_leaves_sooner():
    before = planned(Inputs(terminal(vessels=[vessel("Alpha", moves=900, max_cranes=1)])))
    past = freeze(before, 1, Alpha={"left": (9, 9, 9)})
    for inputs in (
        replanning.rolled_forward(before.inputs, past),
        replanning.frozen(before.inputs, before, past),
    ):
        assert carried_over(inputs, before).visits[0].etd == at(4)


@pytest.mark.parametrize("told", [{"atb": at(1.3)}, {"where": Whereabouts.NOT_BERTHED}])
def test_what_really_happened_overrules_a_pinned_time(told):
    pins = (BerthPin(ALPHA, 0.0, at(0)), CranePin(ALPHA, 0, "QC1", at(0), at(1)))
    before = planned(Inputs(terminal(vessels=[vessel("Alpha", moves=900)]), pins))
    inputs = replanning.frozen(before.inputs, before, freeze(before, 3, Alpha=told))
    assert inputs.pins == (BerthPin(ALPHA, 0.0),)
    assert carried_over(inputs, before).visits[0].etb >= at(1.3)
