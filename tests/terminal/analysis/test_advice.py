from dataclasses import replace

import pytest

from baqcasp_desktop.terminal.analysis.advice import advise, brief_seconds
from baqcasp_desktop.terminal.analysis.causes import Cause
from baqcasp_desktop.terminal.analysis.explanation import explain
from baqcasp_desktop.terminal.analysis.remedies import remedies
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
)
from tests.terminals import at, terminal, vessel

QUICK = Options(iterations=2, threads=1)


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


def test_a_longer_time_limit_lengthens_the_trials_up_to_a_point():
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
