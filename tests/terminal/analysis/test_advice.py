from dataclasses import replace

import pytest

from baqcasp_desktop.terminal.analysis.advice import advise
from baqcasp_desktop.terminal.analysis.causes import Cause
from baqcasp_desktop.terminal.analysis.comparison import brief_seconds
from baqcasp_desktop.terminal.analysis.explanation import explain
from baqcasp_desktop.terminal.analysis.proposals import proposals
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.tables.rows import Row
from tests.terminal.analysis.bottlenecks import (
    BOTTLENECKS,
    LONE,
    any_terminal,
    one_bay,
    pinned,
    planned,
    two_quays,
)
from tests.terminals import at, line_up, operator, terminal, vessel

QUICK = Options(threads=1)


@pytest.mark.parametrize("cause", BOTTLENECKS)
def test_a_known_bottleneck_gets_its_own_proposal_first(cause):
    schedule = planned(BOTTLENECKS[cause])
    best, *others = advise(schedule, QUICK).suggestions
    assert best.proposal.cause is cause
    assert best.saved == schedule.objective - best.schedule.objective > 0
    assert best.schedule.inputs == best.proposal.inputs
    assert all(other.saved <= best.saved for other in others)


def test_a_maintenance_stop_is_moved_past_the_last_departure():
    stop = Row(resource="QC1", start=at(1), end=at(9), parked_m=0.0)
    tables = terminal(vessels=[one_bay("Alpha")], cranes=[Row(crane="QC1")], downtime=[stop])
    suggestions = advise(planned(tables), QUICK).suggestions
    (moved,) = (
        each for each in suggestions if each.proposal.title == "Putting off the stop of QC1"
    )
    assert moved.saved == suggestions[0].saved == 8
    assert moved.proposal.inputs.tables.downtime == (stop.replace(start=at(12), end=at(20)),)


def test_a_costly_pin_is_offered_for_freeing():
    best = advise(pinned(planned(terminal(vessels=LONE)), "Alpha", hour=3), QUICK).suggestions[0]
    assert (best.proposal.cause, best.saved) == (Cause.PIN, 3)


def test_what_search_alone_gains_is_not_credited_to_a_proposal():
    calls = [vessel("Long", moves=900), vessel("Short", 1, moves=90)]
    advice = advise(planned(terminal({"quay_m": 150.0}, vessels=calls)), QUICK)
    assert advice.schedule.objective - advice.unchanged.objective == 7
    assert not {Cause.OPERATORS, Cause.TRUCKS} & {s.proposal.cause for s in advice.suggestions}


def test_this_weeks_changes_lead_and_each_is_one_sentence():
    calls = [vessel(name, moves=360, max_cranes=2, requested_departure=at(5)) for name in "AB"]
    advice = advise(planned(terminal({"quay_m": 150.0}, vessels=calls)), QUICK)
    weeks = [each.proposal.this_week for each in advice.suggestions]
    assert weeks == sorted(weeks, reverse=True) and not all(weeks)
    assert advice.headline == (
        "Allowing one more crane on each of 2 vessels would save 6 h in port, "
        "and 1 more vessel would leave on time."
    )


def test_a_crane_that_lacks_an_operator_is_tried_with_its_gang():
    tables = terminal(vessels=LONE, cranes=[Row(crane="QC1")], operators=[operator("OP1")])
    advice = advise(planned(tables), QUICK)
    assert [(s.proposal.title, s.saved) for s in advice.suggestions] == [("An extra quay crane", 6)]
    assert advice.headline.startswith("Nothing that can be done this week")
    assert "five more trucks" in advice.notes[0]


def test_a_vessel_is_tried_outside_its_berths_allowed():
    calls = [one_bay(name, berths_allowed="South") for name in ("Alpha", "Bravo")]
    best = advise(planned(two_quays(calls)), QUICK).suggestions[0]
    assert (best.proposal.title, best.saved) == ("Allowing Bravo at any berth", 4)


def test_a_pilot_and_hours_after_cargo_are_tried_but_the_weather_is_not_moved():
    calls = [one_bay("Alpha", after_cargo_h=3.0), one_bay("Bravo")]
    wind = Row(resource="All cranes", start=at(2), end=at(3))
    tables = terminal({"pilots": 1}, vessels=calls, downtime=[wind])
    advice = advise(planned(tables), QUICK)
    saved = {each.proposal.cause: each.saved for each in advice.suggestions}
    assert saved == {Cause.AFTER_CARGO: 3, Cause.PILOTS: 1}
    assert not any("stop" in each.title for each in advice.in_vain)


def test_a_deeper_channel_frees_a_ship_of_the_tide_table():
    heights = [Row(time=at(6 * n), height_m=4.0 * (n % 2)) for n in range(9)]
    calls = [vessel("Deep", moves=30, draft_m=12.0)]
    tables = terminal({"channel_depth_m": 10.0}, vessels=calls, tide_heights=heights)
    best = advise(planned(tables), QUICK).suggestions[0]
    assert (best.proposal.inputs.tables.setting("channel_depth_m"), best.saved) == (12, 3)


def test_a_proposal_keeps_the_max_cranes_that_were_assumed():
    schedule = planned(line_up())
    for proposal in proposals(schedule, explain(schedule)):
        if proposal.cause is not Cause.MAX_CRANES:
            assert grid_of(proposal.inputs).problem.vessels == schedule.grid.problem.vessels


def test_a_longer_time_limit_lengthens_the_searches_up_to_a_point():
    schedule, limits = planned(terminal()), (None, 2, 10, 30, 3600)
    assert [brief_seconds(schedule, Options(seconds=s)) for s in limits] == [1, 1, 1, 3, 6]


def test_trials_side_by_side_give_the_same_ranking():
    schedule = planned(BOTTLENECKS[Cause.TRUCKS])
    one, three = (advise(schedule, replace(QUICK, threads=n)).suggestions for n in (1, 3))
    assert [(s.proposal, s.saved) for s in one] == [(s.proposal, s.saved) for s in three]


def test_cancelling_gives_no_half_ranking():
    shares = []
    assert advise(planned(terminal()), QUICK, lambda: len(shares) > 1, shares.append) is None


@pytest.mark.parametrize("seed", range(16))
def test_every_proposal_is_usable_data(seed):
    schedule = planned(any_terminal(seed))
    for proposal in proposals(schedule, explain(schedule)):
        assert proposal.inputs != schedule.inputs
        assert grid_of(proposal.inputs).keys == schedule.grid.keys
