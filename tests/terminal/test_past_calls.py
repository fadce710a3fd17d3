import json
from dataclasses import replace
from datetime import timedelta
from statistics import median

import pytest

from baqcasp_desktop.cli import main
from baqcasp_desktop.files.project_file import load_project, save_project
from baqcasp_desktop.terminal.analysis.risk import assess, draw
from baqcasp_desktop.terminal.plans import optimising
from baqcasp_desktop.terminal.plans.project import Options, Project
from baqcasp_desktop.terminal.records.past_calls import (
    PastCall,
    after_roll_forward,
    as_listed,
    with_listed,
)
from baqcasp_desktop.terminal.records.punctuality import KeptShare, etds_kept
from baqcasp_desktop.terminal.records.spreads import measured
from baqcasp_desktop.terminal.tables.inputs import Freeze, Inputs, Promise
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.terminal.tables.timetable import Stay, Timetable
from tests.files.lists import read, text_file
from tests.files.records.invented import log_file
from tests.terminals import at, terminal, vessel

ALPHA, BRAVO = CallKey("Alpha"), CallKey("Bravo")


def history(count=24):
    """Ships of AX1 come 3 h late and stay as planned. Those of BX2 are early, and stay longer."""
    for day in range(-count, 0):
        service, late, stay = ("AX1", 3, 10) if day % 2 else ("BX2", -0.5, 12)
        eta, ata = 24 * day, 24 * day + late
        call = CallKey(f"Ship {day % 3}")
        yield PastCall(call, service, at(eta), None, at(eta + 10), at(ata), None, at(ata + stay))


def history_file(path):
    rows = [[c.call.vessel, c.service, c.eta, c.ata, c.etd, c.atd] for c in history()]
    return text_file(path, [["Vessel", "Service", "ETA", "ATA", "ETD", "ATD"], *rows])


def timetable(*stays):
    return Timetable(tuple(Stay(call, 0, at(berth), at(depart)) for call, berth, depart in stays))


def test_learn_prints_lateness_and_stays_by_service(tmp_path, capsys):
    assert main(["learn", str(history_file(tmp_path / "calls.csv"))]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["past_calls"]["calls"] == 24
    medians = {
        each["service"]: (each["late_min"]["median"], each["stay_over_plan_min"]["median"])
        for each in printed["services"]
    }
    assert medians == {"AX1": (180, 0), "BX2": (-30, 120)}
    lineup = text_file(tmp_path / "list.csv", [["Vessel", "ETA"], ["Alpha", at(1)]])
    assert main(["learn", str(lineup)]) == 2
    assert "nothing to learn" in capsys.readouterr().err


def test_a_list_imported_twice_counts_once():
    once = with_listed((), history())
    assert with_listed(once, history()) == once
    assert len(with_listed(once, history(30))) == 30


def rolled(kept, calls, hours, *stays, alongside=(), actual=(), issued=()):
    promises = tuple(Promise(call, at(etb), at(etd), issue=1) for call, etb, etd in issued)
    inputs = Inputs(terminal(vessels=calls), promises=promises)
    remaining = tuple((call, (5.0,)) for call in alongside)
    freeze = Freeze(at(hours), timetable(*stays), remaining, actual=tuple(actual))
    return after_roll_forward(kept, inputs, freeze)


def test_actual_times_are_compared_to_the_minute_with_the_issue_before_berthing():
    calls, berthed = [vessel("Alpha", 2, line="Blue")], at(4) + timedelta(minutes=20)
    kept = rolled(
        (), calls, 8, (ALPHA, 4, 14), alongside=[ALPHA], actual=[(ALPHA, berthed, None)],
        issued=[(ALPHA, 2, 12)],
    )  # fmt: skip
    assert (kept[0].arrivals, kept[0].stays_h, etds_kept(kept)) == ((at(2), berthed), None, None)
    calls = [calls[0].replace(alongside_m=0.0, whole_moves=900)]
    kept = rolled(
        kept, calls, 24, (ALPHA, 8, 16), actual=[(ALPHA, None, at(15))], issued=[(ALPHA, 8, 16)]
    )
    (alpha,) = kept
    assert (alpha.atb, alpha.etd, alpha.atd, alpha.sailed) == (berthed, at(12), at(15), True)
    assert etds_kept(kept).by_line == (KeptShare("Blue", 0, 1),)


def test_the_plans_own_times_count_only_once_a_list_states_them():
    kept = rolled((), [vessel("Alpha")], 24, (ALPHA, 0, 6), issued=[(ALPHA, 0, 6)])
    assert (kept[0].late_h, kept[0].stays_h, etds_kept(kept)) == (None, None, None)
    (alpha,) = with_listed(kept, [PastCall(CallKey("M/V ALPHA"), eta=at(1), ata=at(1), atd=at(8))])
    assert (alpha.late_h, alpha.stays_h, alpha.issued) == (1, (6, 7), True)


def test_a_ship_first_seen_at_the_quay_does_not_count_as_punctual():
    listed, calls = [PastCall(ALPHA, etd=at(9), atb=at(0))], [vessel("Alpha", atb=at(0))]
    (alpha,) = rolled(listed, calls, 4, (ALPHA, 0, 8), alongside=[ALPHA], issued=[(ALPHA, 0, 8)])
    assert (alpha.late_h, alpha.etd) == (None, at(8))


def test_a_call_that_never_came_is_forgotten():
    kept = rolled((), [vessel("Alpha"), vessel("Bravo", 3)], 4, (ALPHA, 0, 6), alongside=[ALPHA])
    assert [call.came for call in kept] == [True, False]
    withdrawn = rolled(kept, [], 28)
    put_back = rolled(kept, [vessel("Alpha", 50)], 28)
    listed_again = with_listed(kept, as_listed([PastCall(ALPHA, eta=at(50))]))
    assert not any(call.came for call in (*withdrawn, *put_back, *listed_again))


def test_etds_kept_are_counted_by_week_and_by_line():
    def sailed(day, line, late_h, issued=True):
        etd = 24 * day
        return PastCall(ALPHA, etd=at(etd), atd=at(etd + late_h), line=line, issued=issued)

    calls = [sailed(1, "A", 0.5), sailed(2, "B", 0.6), sailed(8, "a", -3), sailed(9, "B", 9, False)]
    kept = etds_kept(calls)
    assert kept.by_week == (KeptShare("Week of 11 Jan", 1, 2), KeptShare("Week of 18 Jan", 1, 1))
    assert kept.by_line == (KeptShare("a", 2, 2), KeptShare("B", 0, 1))


@pytest.mark.parametrize("order", [1, -1])
def test_successive_line_ups_show_how_far_arrivals_move(order):
    """Each ship comes an hour late for each day that it was listed ahead."""
    keys = {day: CallKey(f"Ship {day % 6}", f"V{day}") for day in range(1, 25)}
    first = [PastCall(ALPHA, atb=at(0)), *(PastCall(k, etb=at(6 * d)) for d, k in keys.items())]
    second = [PastCall(key, atb=at(6.25 * day)) for day, key in keys.items()]
    lists = [as_listed(first), as_listed(second)][::order]
    calls = with_listed((), [call for listed in lists for call in listed])
    spreads = measured(calls, None)
    assert (len(calls), len(spreads.forecasts)) == (25, 24)
    assert [median(spreads.forecast_errors_h(d)) for d in (2, 5)] == pytest.approx([2, 5], rel=0.15)


def test_two_calls_of_one_ship_in_one_list_stay_two():
    listed = as_listed([PastCall(ALPHA, eta=at(0)), PastCall(ALPHA, eta=at(48))])
    once = with_listed((), listed)
    assert len(once) == 2 and with_listed(once, listed) == once


def test_replays_use_each_services_own_delays_and_say_so():
    assert measured(history(9), None) is None
    calls = [vessel("Alpha", service="ax1"), vessel("Bravo", service="BX2"), vessel("Charlie")]
    options = Options(method="fcfs", threads=1, risk_runs=200)
    schedule = optimising.optimise(Inputs(terminal(vessels=calls)), options)[0]
    project = Project(options=options).with_imported(None, history())
    assert "Assumed" in assess(schedule, project.options).assumptions
    options = project.with_measured(True).options
    delays, factors, _ = draw(schedule, options)
    assert [set(column) for column in delays.T.tolist()] == [{3}, {0}, {0, 3}]
    assert factors.std() == pytest.approx(options.measured.rate_spread, rel=0.1)
    assert "Measured on 24 past calls: ships are 1.5 h" in assess(schedule, options).assumptions


def test_records_are_saved_and_spreads_in_use_follow_them(tmp_path):
    log = read(log_file(tmp_path / "log.csv")).move_log.with_names({"OP1": "Asha"})
    calls = [*history(), PastCall(ALPHA, eta=at(0), ata=at(0), assumed=True)]
    project = Project().with_imported(log, calls).with_measured(True)
    save_project(project, tmp_path / "plan.baqcasp")
    assert load_project(tmp_path / "plan.baqcasp") == project
    later = [replace(call, ata=call.ata + timedelta(hours=1)) for call in history()]
    again = project.with_imported(read(tmp_path / "log.csv").move_log, later)
    assert (again.options.measured.mean_delay_h, again.move_log) == (2.25, log)
    assert project.with_records(None, ()).options.measured is None
