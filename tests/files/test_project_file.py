import errno
import json
import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.files.atomic import previous_copy, write_atomically
from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.importing import read_tables
from baqcasp_desktop.files.project_file import (
    VERSION,
    is_project_file,
    load_project,
    read_project,
    save_project,
)
from baqcasp_desktop.terminal.cells.kinds import TBA, BadCell
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.optimising import problems, restaffed
from baqcasp_desktop.terminal.plans.project import Options, Project, Scenario
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin, Freeze, Inputs, Sailed
from baqcasp_desktop.terminal.tables.rows import CallKey, Row
from solver import Call, Plan, Task
from tests.terminals import DEFAULT_RULES, at, terminal, vessel

KEPT = Path(__file__).parent / "kept"
"""Files as released versions wrote them. They are never changed or removed."""


def full_project():
    call = CallKey("São Jorge", "007N")
    tables = terminal(
        {"firm_h": None},
        vessels=[vessel("São Jorge", 0, 50, 60, voyage="007N"), Row(vessel="Dau", eta=TBA)],
        berths=[Row(berth="Berth 8", from_m=0.0, to_m=300.0, depth_m=12.5)],
        downtime=[Row(resource="QC3", start=at(5), end=at(7))],
        tides=[Row(start=at(0), end=at(6))],
    )
    work = (Task(0, 0, 0, 0, 6), Task(1, 0, 0, 0, 6))
    plan = Plan((Call(0, 0, 2),), work, ((0, 0), (1, 1), (2, 2)))
    pins = (BerthPin(call, 0.0), CranePin(call, 0, "QC1", at(0), at(1), "OP1", 6))
    schedule = Schedule(Inputs(tables, pins), plan, "hand", 2.0, 0.25)
    edited = tables.with_cells("vessels", 0, loa_m=BadCell("long", "No."), bay_moves=(60,))
    stale = Inputs(edited, pins, Freeze(at(1), schedule.timetable, ((call, (30.0,)),)))
    scenarios = (Scenario("Main", schedule.inputs, schedule), Scenario("Late", stale, schedule))
    return Project(scenarios, 1, Options("tabu", None, 7, seed=3))


def project_of_version_2():
    calls = [
        Row(
            vessel="Dau", eta=at(0), imo="9000001", line="Bahari", service="EAX", side="Port",
            berth="8", etb=at(1), etd=at(3), cut_off=at(-9), remarks="Bunkers",
        ),
        Row(vessel="Jahazi", eta=at(-5), alongside_m=150.0, berthed_loa_m=90.0,
            left_moves=(0, 0), left_stay_h=1.0),
        Row(vessel="Ngalawa", eta=at(2), loa_m=80.0, stay_h=2.0),
    ]  # fmt: skip
    tables = terminal(
        {"firm_h": None, "usual_loa_m": 120.0, "usual_moves": 200},
        vessels=calls,
        operators=[],
        trucks=[Row(trucks=40)],
        tide_heights=[Row(time=at(0), height_m=-0.2)],
        ships=[Row(vessel="Dau", imo="9000001", loa_m=140.0, service="EAX")],
    )
    inputs = Inputs(tables, sailed=(Sailed(CallKey("Mtepe", "3S"), at(-20), at(-8)),))
    calls = (Call(0, 0, 2), Call(3, 0, 1), Call(3, 2, 4))
    plan = Plan(calls, (), ((0,) * 4, (1,) * 4, (2,) * 4))
    return Project(
        (*full_project().scenarios, Scenario("Thin", inputs, Schedule(inputs, plan, "hand")))
    )


@pytest.fixture
def path(tmp_path):
    save_project(full_project(), saved := tmp_path / "plan.baqcasp")
    return saved


def rewrite(path, **changes):
    path.write_text(json.dumps(json.loads(path.read_bytes()) | changes), encoding="utf-8")


def test_all_of_a_project_comes_back(path):
    assert read_project(path) == (full_project(), [])


def without_bounds(project):
    """An old file's bound was found under other rules."""
    scenarios = (
        replace(each, schedule=replace(each.schedule, lower_bound=0.0))
        for each in project.scenarios
    )
    return replace(project, scenarios=tuple(scenarios))


def test_files_of_version_1_still_open():
    assert load_project(KEPT / "version-1.baqcasp") == without_bounds(full_project())
    tables = full_project().scenarios[0].inputs.tables.with_cells("settings", 0, **DEFAULT_RULES)
    assert read_tables([KEPT / "version-1.xlsx"]) == tables


def test_a_pin_of_version_1_between_the_grids_lines_means_what_it_meant(tmp_path):
    content = json.loads((KEPT / "version-1.baqcasp").read_bytes())
    content["scenarios"][0]["inputs"]["pins"][0] |= {"mark": 30.0, "berth": "2027-01-11T05:30"}
    (path := tmp_path / "old.baqcasp").write_text(json.dumps(content), encoding="utf-8")
    project, notes = read_project(path)
    pin = project.scenarios[0].inputs.pins[0]
    assert (pin.mark, pin.berth, notes) == (0, at(0), [])


def test_files_of_version_2_still_open():
    assert read_project(KEPT / "version-2.baqcasp") == (without_bounds(project_of_version_2()), [])


def inputs_of_version_3():
    tables = terminal(
        {"time_zone": "Europe/Madrid", "pilots": 1},
        vessels=[vessel("Dau", 0, 100, None, etd=at(9), after_cargo_h=1.0)],
        bay_list=[Row(vessel="Dau", bay=6, deck_discharge=10, hold_load=12)],
        downtime=[Row(resource="Channel", start=at(20), end=at(22), reason="Fog")],
    )
    return Inputs(tables).with_gangs(at(0), at(8), 2)


def test_files_of_version_3_still_open():
    project, notes = read_project(KEPT / "version-3.baqcasp")
    scenario = project.scenario
    assert replace(scenario.inputs, promises=()) == inputs_of_version_3() and notes == []
    assert [promise.issue for promise in scenario.inputs.promises] == [1]
    assert sum(job.moves for job in scenario.schedule.splits[0].jobs) == 22


def test_the_previous_copy_is_kept_and_opens(path):
    for _ in range(2):
        save_project(Project(), path)
    assert is_project_file(previous_copy(path))
    assert (load_project(path), load_project(previous_copy(path))) == (Project(), full_project())


def test_a_newer_version_is_refused_by_name(path):
    rewrite(path, version=VERSION + 1, written_by="3.1.0")
    with pytest.raises(FileError, match=r"plan\.baqcasp.*newer release, 3\.1\.0"):
        load_project(path)


def test_a_plan_that_fails_the_check_is_kept_as_out_of_date_until_it_is_updated(path):
    path.write_bytes(path.read_bytes().replace(b'"trucks": 6}', b'"trucks": 1}'))
    for _ in range(2):
        project, notes = read_project(path)
        save_project(project, path)
    main = project.scenarios[0]
    assert main.out_of_date and "Main breaks a rule" in notes[0]
    assert main.schedule.timetable.stays == full_project().scenario.schedule.timetable.stays
    mended = replace(main, schedule=restaffed(main.inputs, main.schedule))
    assert not mended.out_of_date and mended.schedule.plan.calls[0][:2] == (0, 0)


def test_a_plan_whose_data_has_a_fault_is_kept_until_the_fault_is_mended(path):
    content = json.loads(path.read_bytes())
    content["scenarios"][0]["inputs"]["tables"]["vessels"][0]["draft_m"] = 500
    path.write_text(json.dumps(content), encoding="utf-8")
    save_project(load_project(path), path)
    main, sound = load_project(path).scenarios[0], full_project().scenarios[0]
    assert main.schedule is None
    assert replace(main, inputs=sound.inputs) == sound


def test_a_name_that_looks_like_a_moment_stays_text(path):
    save_project(project := Project((Scenario("2027-01-11T06:00"),)), path)
    assert load_project(path) == project


@pytest.mark.parametrize(
    ("owner", "call", "code", "cause"),
    [
        (os, "fsync", errno.ENOSPC, "disk is full"),
        (Path, "replace", errno.EACCES, "open in another"),
    ],
)
def test_a_failed_save_leaves_the_old_file_whole(path, monkeypatch, owner, call, code, cause):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(owner, call, fail)
    with pytest.raises(FileError, match=cause):
        save_project(Project(), path)
    assert load_project(path) == full_project()
    assert list(path.parent.iterdir()) == [path]


def test_a_file_that_is_held_for_a_moment_is_replaced(path, monkeypatch):
    def held_once(*_):
        monkeypatch.undo()
        raise PermissionError

    monkeypatch.setattr(Path, "replace", held_once)
    write_atomically(path, b"new")
    assert path.read_bytes() == b"new"


def places(value):
    keys = (
        value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    )
    for key in keys:
        yield value, key
        yield from places(value[key])


ODD = [
    None,
    True,
    -1,
    0,
    10**30,
    1e17,
    0.5,
    float("nan"),
    "",
    "x",
    "9999-12-31T23:59",
    "06:00",
    [],
    [1],
    {},
]


@given(st.data())
@settings(max_examples=150)
def test_a_damaged_project_opens_or_is_refused(tmp_path, data):
    content = json.loads(data.draw(st.sampled_from(sorted(KEPT.glob("*.baqcasp")))).read_bytes())
    every = list(places(content))
    holder, key = every[data.draw(st.integers(0, len(every) - 1))]
    holder[key] = data.draw(st.sampled_from(ODD))
    (path := tmp_path / "odd.baqcasp").write_text(json.dumps(content), encoding="utf-8")
    with suppress(FileError):
        project = load_project(path)
        problems(replace(project.scenario, schedule=None))
        save_project(project, path, keep_previous=False)
        assert load_project(path) == project


def test_a_cut_off_project_points_to_its_previous_copy(path):
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(FileError, match=r"cut off.*plan\.baqcasp\.bak"):
        load_project(path)
