import json
import random
from dataclasses import replace
from statistics import fmean

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.cli import main
from baqcasp_desktop.files.encoding import encode
from baqcasp_desktop.files.export.edition import Edition
from baqcasp_desktop.files.export.fit_sheet import fit_from_rows
from baqcasp_desktop.files.export.workbook import write_workbook
from baqcasp_desktop.files.importing import read_tables
from baqcasp_desktop.files.plan_json import plan_as_json
from baqcasp_desktop.files.project_file import load_project, save_project
from baqcasp_desktop.terminal.cells.kinds import OFF
from baqcasp_desktop.terminal.estimates.calls import Basis, estimates, with_estimates
from baqcasp_desktop.terminal.estimates.fit_offers import fit_offers
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.terminal.records.fit_report import basis_sentence
from baqcasp_desktop.terminal.records.fitting import fit_test, past_stays, refitted
from baqcasp_desktop.terminal.records.past_calls import PastCall
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey, Row, Tables
from tests.files.lists import text_file
from tests.schedules import planned
from tests.terminals import at, operator

QUAY = Tables(Row(quay_m=1200.0))


def true_stay(moves, loa_m, service="AX1"):
    """An invented terminal: 6 fixed hours, and gangs by length and moves. SLOW takes longer."""
    gangs = (2 + loa_m / 200) * (moves / 1500) ** 0.15
    return 6 + (1.3 if service == "SLOW" else 1) * moves / (27 * gangs)


def history(count=120, slower=1.0, first_day=-200):
    dice = random.Random(1)
    for number in range(count):
        loa_m, service = (
            dice.choice((150.0, 220.0, 300.0, 360.0)),
            ("AX1", "BX2", "CX3", "SLOW")[number % 4],
        )
        moves = round(loa_m * dice.uniform(2, 10))
        hours = slower * true_stay(moves, loa_m, service) + dice.gauss(0, 1)
        berthed = 24 * (first_day + number)
        yield PastCall(
            CallKey(f"Ship {number}"), service, atb=at(berthed), atd=at(berthed + hours),
            loa_m=loa_m, moves=moves,
        )  # fmt: skip


def history_file(path, count=120):
    rows = [
        [c.call.vessel, c.service, c.loa_m, c.moves, f"{c.atb:%F %R}", f"{c.atd:%F %R}"]
        for c in history(count)
    ]
    return text_file(path, [["Vessel", "Service", "LOA (m)", "Moves", "ATB", "ATD"], *rows])


def call(name="Alpha", eta=0, moves=1800, loa_m=300.0, **cells):
    return Row(vessel=name, eta=at(eta), moves=moves, loa_m=loa_m, **cells)


def fitted(*calls, tables=QUAY):
    return refitted(tables.with_rows("vessels", calls or [call()]), list(history()))


def stays(tables):
    return [visit.at_berth_h for visit in planned(tables).visits]


def test_the_fit_finds_the_terminal_in_spite_of_a_ship_laid_up():
    calls = list(history())
    calls[-1] = replace(calls[-1], atd=at(500))
    fit = refitted(QUAY, calls).stay_fit
    assert fit.before_h + fit.after_h == pytest.approx(6, abs=1)
    for case in ((500, 150, "AX1"), (3000, 360, "unknown"), (1500, 220, "SLOW")):
        assert fit.stay_h(*case) == pytest.approx(true_stay(*case), abs=1)


def test_the_plan_has_the_fitted_stays_and_shows_them_as_estimates():
    cases = [(400, 150.0, "AX1"), (1800, 300.0, "SLOW"), (3300, 360.0, None)]
    tables = fitted(
        *(call(f"V{n}", 60 * n, m, loa, service=s) for n, (m, loa, s) in enumerate(cases))
    )
    assert stays(tables) == pytest.approx([true_stay(*case) for case in cases], abs=2)
    assert {e.source for found in estimates(tables) for e in found.values()} == {Basis.FIT}
    assert not any("max_cranes" in row for row in tables.vessels)


def test_fewer_cranes_or_a_slower_pace_still_lengthen_a_stay():
    tables = fitted()
    slow = tables.with_cells("settings", 0, gang_rate=15.0)
    few = tables.with_rows("cranes", [Row(crane="QC1"), Row(crane="QC2")])
    assert min(stays(slow)[0], stays(few)[0]) > stays(tables)[0] + 8


def test_typed_figures_win_and_the_fitted_ones_are_offered():
    roster = [operator("Fast", 24.0), operator("Slow", 16.0)]
    own = Tables(Row(quay_m=1200.0, berthing_min=30.0), operators=tuple(roster))
    tables = fitted(call(max_cranes=1, after_cargo_h=0.0), tables=own)
    filled = with_estimates(tables)
    assert (filled.vessels, filled.settings, filled.operators) == (
        tables.vessels, own.settings, own.operators,
    )  # fmt: skip
    assert len(fit_offers(tables)) == 3
    while offers := fit_offers(tables):
        tables = offers[0].accepted
    fast, slow = (row["moves_per_hour"] for row in tables.operators)
    assert (fast / slow, fmean([fast, slow])) == pytest.approx(
        (1.5, tables.stay_fit.pace), rel=0.01
    )
    assert "max_cranes" in estimates(tables)[0]


def test_figures_typed_before_the_fit_are_allowed_for():
    own = Tables(Row(quay_m=1200.0, berthing_min=0.0, gang_rate=22.0))
    assert stays(fitted(tables=own)) == pytest.approx([true_stay(1800, 300)], abs=2)


def test_the_fit_can_be_switched_off():
    off = fitted().with_cells("settings", 0, fit_stays=OFF)
    assert (estimates(off), stays(off)) == (({},), stays(replace(off, stay_fit=None)))


def test_few_calls_fit_less_and_say_so():
    assert refitted(QUAY, list(history(7))).stay_fit is None
    fit = refitted(QUAY, list(history(25))).stay_fit
    assert fit.services == () and "only the hours and the pace" in basis_sentence(fit)
    assert fit_test(QUAY, past_stays(QUAY, list(history(15)))) is None


def test_the_fit_follows_a_real_change_but_not_one_more_call():
    tables = refitted(QUAY, list(history()))
    assert refitted(tables, list(history(121))).stay_fit.gangs == tables.stay_fit.gangs
    later = refitted(tables, [*history(), *history(80, slower=1.3, first_day=-80)]).stay_fit
    assert later.stay_h(1800, 300, "AX1") == pytest.approx(1.3 * true_stay(1800, 300), rel=0.06)


def test_the_test_uses_only_earlier_calls():
    calls = list(history())
    late = [*calls[:-15], *(replace(c, atd=c.atd + (at(9) - at(0))) for c in calls[-15:])]
    tests = [fit_test(QUAY, past_stays(QUAY, each)) for each in (calls, late)]
    assert tests[0].after_h == tests[1].after_h
    assert tests[0].mean_error_h(tests[0].after_h) < 1.3 < tests[0].mean_error_h(tests[0].before_h)


def test_a_line_up_is_a_small_history_unless_there_is_a_roster():
    rows = [
        Row(vessel=f"V{n}", eta=at(40 * n), etd=at(40 * n + 10 + n), moves=200 + 150 * n)
        for n in range(10)
    ]
    tables = QUAY.with_rows("vessels", rows)
    assert stays(refitted(tables, ())) == pytest.approx([10 + n for n in range(10)], abs=1)
    rostered = tables.with_rows("operators", [operator("OP1")])
    assert refitted(rostered, ()).stay_fit is None
    assert refitted(rostered, (), asked=True).stay_fit.published_calls == 10


def test_a_missing_length_follows_from_the_history_the_service_or_the_moves():
    rows = [call("M/V SHIP 0", loa_m=None), call("New", loa_m=None, service="SLOW")]
    assert [found["loa_m"].source for found in estimates(fitted(*rows))] == [
        Basis.SHIPS,
        Basis.SERVICE,
    ]
    rows = [call(f"V{moves}", moves=moves, loa_m=None) for moves in (100, 1500, 4000)]
    assert [e["loa_m"].value for e in estimates(QUAY.with_rows("vessels", rows))] == [140, 250, 340]


def test_a_guessed_length_does_not_drift_with_small_changes():
    tables = fitted(call("New", loa_m=None))
    first, same, other = (
        estimates(tables.with_cells("vessels", 0, moves=moves))[0]["loa_m"].value
        for moves in (1800, 2300, 300)
    )
    assert first == same > other


@settings(max_examples=30)
@given(st.lists(
    st.tuples(st.integers(1, 100_000), st.floats(0.1, 720), st.sampled_from([None, 1.0, 1000.0])),
    min_size=8, max_size=40,
))  # fmt: skip
def test_any_history_gives_figures_that_can_be_planned_with(cases):
    calls = [
        PastCall(CallKey(f"S{n}"), "X", atb=at(-n), atd=at(hours - n), loa_m=loa_m, moves=moves)
        for n, (moves, hours, loa_m) in enumerate(cases)
    ]
    ship = grid_of(Inputs(refitted(QUAY.with_rows("vessels", [call()]), calls))).problem.vessels[0]
    assert 1 <= ship.max_cranes <= 6 and 0 <= ship.after_cargo <= 720


def test_the_fit_is_saved_as_it_is(tmp_path):
    project = Project((Scenario(inputs=Inputs(QUAY)),)).with_imported(None, history())
    save_project(project, tmp_path / "plan.baqcasp")
    assert project.scenario.inputs.tables.stay_fit
    assert load_project(tmp_path / "plan.baqcasp") == project


def test_the_command_learns_from_a_history_and_plans_with_it(tmp_path, capsys):
    past = str(history_file(tmp_path / "past.csv"))
    assert main(["learn", past]) == 0
    printed = json.loads(capsys.readouterr().out)["stays"]
    assert printed["service_factors"]["SLOW"] == pytest.approx(1.3, abs=0.05)
    assert printed["test"]["mean_error_after_h"] < 1.3
    quay = text_file(tmp_path / "quay.csv", [["Setting", "Value"], ["Quay length (m)", 1200]])
    rows = [["Vessel", "ETA", "LOA (m)", "Moves"], ["Alpha", at(0), 300, 1800]]
    files = [str(quay), str(text_file(tmp_path / "today.csv", rows)), past]
    assert main(["solve", *files, "--method", "fcfs", "--json", str(tmp_path / "p.json")]) == 0
    (only,) = json.loads((tmp_path / "p.json").read_text(encoding="utf-8"))["calls"]
    assert only["depart"] - only["berth"] == pytest.approx(true_stay(1800, 300), abs=2)


def test_an_exported_workbook_means_the_same_plan_without_the_history(tmp_path):
    calls = [Row(vessel=f"Ship {n}", eta=at(9 * n), etd=at(9 * n + 8), moves=900) for n in range(9)]
    tables = refitted(QUAY.with_rows("vessels", calls), list(history()))
    schedule, book, plan = planned(tables), tmp_path / "plan.xlsx", tmp_path / "plan.json"
    write_workbook(schedule, book, edition=Edition(whole=False))
    plan.write_text(json.dumps(plan_as_json(schedule)))
    assert refitted(read_tables([book]), ()).stay_fit == tables.stay_fit
    assert main(["check", str(book), "--plan", str(plan)]) == 0
    assert fit_from_rows({0: {0: json.dumps(encode(tables.stay_fit) | {"pace": 0})}}) is None
