from dataclasses import replace

import pytest

from baqcasp_desktop.terminal.analysis import firming
from baqcasp_desktop.terminal.analysis.firming import firm_up
from baqcasp_desktop.terminal.analysis.risk import assess, draw
from baqcasp_desktop.terminal.plans import optimising
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.terminal.tables.inputs import Inputs
from tests.terminal.analysis.bottlenecks import (
    any_terminal,
    one_bay,
    pinned,
    planned,
    replanned,
    tides,
)
from tests.terminals import terminal, vessel

QUICK = Options(iterations=4, seconds=None, threads=1)


def test_a_ship_that_would_miss_its_tide_goes_first():
    """Behind the feeder, the deep ship sails on the very last moment of its tide."""
    calls = [vessel("Feeder", moves=90), one_bay("Deep", draft_m=13.0)]
    settings = {"quay_m": 150.0, "channel_draft_m": 11.0}
    tables = terminal(settings, vessels=calls, tides=tides(0, 20, 40, 60, hours=5))
    schedule, _ = optimising.optimise(Inputs(tables), replace(QUICK, method="pso"))
    assert [call.depart for call in schedule.plan.calls] == [1, 5]
    firmed = firm_up(schedule, replace(QUICK, delay_hours=0.5, rate_spread=0.0), most_on_paper=0.5)
    assert [call.depart for call in firmed.after.schedule.plan.calls] == [5, 4]
    assert firmed.after.expected < firmed.before.expected - 1
    assert firmed.sentences[0].startswith("Time in port: 3 h more as planned, ")


@pytest.mark.parametrize("seed", range(7))
def test_a_firmed_plan_keeps_to_its_limit_its_pins_and_the_past(seed):
    tables = any_terminal(seed)
    tables = replace(tables, vessels=(*tables.vessels, vessel("Dragged", 1)))
    schedule = pinned(planned(tables), "Dragged", 250.0, 15.25)
    if seed % 3 == 0:
        schedule = replanned(schedule, 6)
    after = firm_up(schedule, QUICK, most_on_paper=0.1).after.schedule
    assert after.inputs == schedule.inputs
    assert after.objective <= 1.1 * schedule.objective + 1e-6
    assert after.in_port_h <= 1.1 * schedule.in_port_h + 1e-6
    calm = assess(after, Options(risk_runs=1, rate_spread=0.0, delay_hours=0.0))
    assert calm.depart_p50 == tuple(call.depart for call in after.plan.calls)


def test_it_is_judged_on_how_sures_replays_which_the_search_never_sees(monkeypatch):
    schedule, seen = planned(terminal()), []
    monkeypatch.setattr(firming, "robust_plan", lambda _, p, d, f, **__: seen.append(f) or p)
    firmed = firm_up(schedule, QUICK)
    assert not set(seen[0].flat) & set(draw(schedule, QUICK)[1].flat)
    assert len(firmed.before.behind) == QUICK.risk_runs
    assert firmed.sentences[0] == "No plan was found that holds better than this one."


def test_the_same_seed_gives_the_same_plan():
    first, second = (firm_up(planned(terminal()), QUICK, 0.2) for _ in range(2))
    assert first.holds_better and first.after.schedule == second.after.schedule


def test_with_no_spread_there_is_nothing_to_firm_up():
    firmed = firm_up(planned(terminal()), replace(QUICK, delay_hours=0.0, rate_spread=0.0))
    assert "nothing to firm up" in firmed.sentences[0]


def test_cancelling_gives_no_plan():
    shares = []
    assert firm_up(planned(terminal()), QUICK, 0.1, lambda: len(shares) > 2, shares.append) is None
