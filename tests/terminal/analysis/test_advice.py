from dataclasses import replace

import pytest

from baqcasp_desktop.terminal.analysis.advice import advise
from baqcasp_desktop.terminal.analysis.advice_candidates import remedies
from baqcasp_desktop.terminal.analysis.causes import Cause
from baqcasp_desktop.terminal.analysis.comparison import brief_seconds
from baqcasp_desktop.terminal.analysis.explanation import explain
from baqcasp_desktop.terminal.analysis.trials import Trials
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
def test_a_known_bottleneck_gets_its_own_remedy_first(cause):
    schedule = planned(BOTTLENECKS[cause])
    best, *others = advise(schedule, QUICK).suggestions
    assert best.remedy.cause is cause
    assert best.saved == schedule.objective - best.schedule.objective > 0
    assert best.schedule.inputs == best.remedy.inputs
    assert not any(other.saved for other in others)


def test_a_maintenance_stop_is_moved_past_the_last_departure():
    stop = Row(resource="QC1", start=at(1), end=at(9), parked_m=0.0)
    tables = terminal(vessels=[one_bay("Alpha")], cranes=[Row(crane="QC1")], downtime=[stop])
    suggestions = advise(planned(tables), QUICK).suggestions
    (moved,) = (each for each in suggestions if each.remedy.title == "Move the stop of QC1")
    assert moved.saved == suggestions[0].saved == 8
    assert moved.remedy.inputs.tables.downtime == (stop.replace(start=at(12), end=at(20)),)


def test_a_costly_pin_is_offered_for_freeing():
    best = advise(pinned(planned(terminal(vessels=LONE)), "Alpha", hour=3), QUICK).suggestions[0]
    assert (best.remedy.cause, best.saved) == (Cause.PIN, 3)


def test_what_search_alone_gains_is_not_credited_to_a_remedy():
    calls = [vessel("Long", moves=900), vessel("Short", 1, moves=90)]
    advice = advise(planned(terminal({"quay_m": 150.0}, vessels=calls)), QUICK)
    assert advice.search_gain == 7
    saved = {each.remedy.cause: each.saved for each in advice.suggestions}
    assert saved[Cause.OPERATORS] == saved[Cause.TRUCKS] == 0


def test_where_another_limit_binds_next_the_pair_is_tried_and_told():
    tables = terminal(vessels=LONE, cranes=[Row(crane="QC1")], operators=[operator("OP1")])
    advice = advise(planned(tables), QUICK)
    best, *others = advice.suggestions
    assert (best.remedy.title, best.saved) == (
        "One more crane + one more operator on each shift",
        6,
    )
    assert not any(each.saved for each in others if not each.pair)
    assert advice.story == (
        "Why blames cranes for 8 h, yet easing only that shows no gain. "
        "Another limit binds next, operators: easing both saves 6 h.",
    )


def test_no_gain_within_the_noise_is_shown(monkeypatch):
    schedule = planned(BOTTLENECKS[Cause.QUAY])
    worse = pinned(schedule, "Bravo", hour=8)
    monkeypatch.setattr(Trials, "unchanged", lambda self: [schedule, worse])
    advice = advise(schedule, QUICK)
    assert advice.noise == 4
    assert not any(each.saved for each in advice.suggestions)
    assert advice.story[0].endswith("could not tell: a gain of up to 4 h is lost in its noise.")


def test_the_best_remedy_shows_its_middle_result_and_its_spread_is_noise(monkeypatch):
    schedule = planned(BOTTLENECKS[Cause.QUAY])

    def again(self, found):
        return [found, *(pinned(found, "Bravo", hour=hour) for hour in (2, 3))]

    steady = advise(schedule, QUICK)
    monkeypatch.setattr(Trials, "again", again)
    shaky = advise(schedule, QUICK)
    assert (steady.noise, shaky.noise) == (0, 2)
    alone = [next(each for each in a.suggestions if not each.pair) for a in (steady, shaky)]
    assert alone[1].schedule.objective == alone[0].schedule.objective + 1


@pytest.mark.parametrize(
    ("title", "saved"), [("Allow Bravo at any berth", 4), ("150 m more quay at South", 0)]
)
def test_remedies_know_the_quays_and_berths_allowed(title, saved):
    calls = [one_bay(name, berths_allowed="South") for name in ("Alpha", "Bravo")]
    suggestions = advise(planned(two_quays(calls)), QUICK).suggestions
    assert {each.remedy.title: each.saved for each in suggestions}[title] == saved


def test_a_deeper_channel_frees_a_ship_of_the_tide_table():
    heights = [Row(time=at(6 * n), height_m=4.0 * (n % 2)) for n in range(9)]
    calls = [vessel("Deep", moves=30, draft_m=12.0)]
    tables = terminal({"channel_depth_m": 10.0}, vessels=calls, tide_heights=heights)
    best = advise(planned(tables), QUICK).suggestions[0]
    assert (best.remedy.inputs.tables.setting("channel_depth_m"), best.saved) == (12, 3)


def test_a_remedy_keeps_the_max_cranes_that_were_assumed():
    schedule = planned(line_up())
    for remedy in remedies(schedule, explain(schedule)):
        if remedy.cause is not Cause.MAX_CRANES:
            assert grid_of(remedy.inputs).problem.vessels == schedule.grid.problem.vessels


def test_a_longer_time_limit_lengthens_the_searches_up_to_a_point():
    schedule, limits = planned(terminal()), (None, 2, 10, 30, 3600)
    assert [brief_seconds(schedule, Options(seconds=s)) for s in limits] == [1, 1, 1, 3, 6]


def test_trials_side_by_side_give_the_same_ranking():
    schedule = planned(BOTTLENECKS[Cause.TRUCKS])
    one, three = (advise(schedule, replace(QUICK, threads=n)).suggestions for n in (1, 3))
    assert [(s.remedy, s.saved) for s in one] == [(s.remedy, s.saved) for s in three]


def test_cancelling_gives_no_half_ranking():
    shares = []
    assert advise(planned(terminal()), QUICK, lambda: len(shares) > 1, shares.append) is None


@pytest.mark.parametrize("seed", range(16))
def test_every_remedy_is_usable_data(seed):
    schedule = planned(any_terminal(seed))
    for remedy in remedies(schedule, explain(schedule)):
        assert remedy.inputs != schedule.inputs
        assert grid_of(remedy.inputs).keys == schedule.grid.keys
