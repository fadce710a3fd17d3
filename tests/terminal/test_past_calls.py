import json
from dataclasses import replace
from datetime import timedelta

import pytest

from baqcasp_desktop.cli import main
from baqcasp_desktop.files.project_file import load_project, save_project
from baqcasp_desktop.terminal.analysis.risk import assess, draw
from baqcasp_desktop.terminal.plans import optimising
from baqcasp_desktop.terminal.plans.project import Options, Project
from baqcasp_desktop.terminal.records.past_calls import PastCall, with_day_ended, with_listed
from baqcasp_desktop.terminal.records.spreads import measured
from baqcasp_desktop.terminal.tables.inputs import Freeze, Inputs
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


def test_days_rolled_forward_keep_planned_and_actual_times():
    tables = terminal(vessels=[vessel("Alpha"), vessel("Bravo", 30), vessel("Gone", 31)])
    plan = timetable((ALPHA, 0, 6), (BRAVO, 30, 40), (CallKey("Gone"), 40, 44))
    kept = with_day_ended((), tables, plan, Freeze(at(24), timetable((ALPHA, 0, 6)), ()))
    assert (kept[0].atd, kept[0].late_h, kept[1].ata) == (at(6), None, None)

    tables, plan = terminal(vessels=[vessel("Bravo", 42)]), timetable((BRAVO, 43, 54))
    kept = with_day_ended(kept, tables, plan, Freeze(at(48), plan, ((BRAVO, (5.0,)),)))
    assert [(each.call, each.late_h, each.stays_h) for each in kept[1:]] == [(BRAVO, 12, None)]

    tables = terminal(vessels=[vessel("Bravo", 42, alongside_m=0.0)])
    plan = timetable((BRAVO, 48, 56))
    kept = with_day_ended(kept, tables, plan, Freeze(at(72), plan, ()))
    assert (len(kept), kept[1].stays_h) == (2, (10, 13))

    listed = PastCall(CallKey("M/V ALPHA"), eta=at(1), ata=at(1), atd=at(8))
    alpha, _ = with_listed(kept, [listed])
    assert (alpha.late_h, alpha.stays_h) == (1, (6, 7))


def test_replays_use_each_services_own_delays_and_say_so():
    assert measured(history(9), None) is None
    calls = [vessel("Alpha", service="ax1"), vessel("Bravo", service="BX2"), vessel("Charlie")]
    options = Options(method="fcfs", threads=1, risk_runs=200)
    schedule = optimising.optimise(Inputs(terminal(vessels=calls)), options)[0]
    project = Project(options=options).with_imported(None, history())
    assert "Assumed" in assess(schedule, project.options).assumptions
    options = project.with_measured(True).options
    delays, factors = draw(schedule, options)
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
