"""Terminals drawn with every rule at once."""

from dataclasses import replace
from datetime import time, timedelta
from functools import partial
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.files.export.input_sheets import template_workbook
from baqcasp_desktop.files.importing import read_tables
from baqcasp_desktop.files.project_file import read_project, save_project
from baqcasp_desktop.terminal.cells.kinds import BadCell
from baqcasp_desktop.terminal.cells.reading import read_typed
from baqcasp_desktop.terminal.edits.replanning import freeze_at, frozen, rolled_forward, standings
from baqcasp_desktop.terminal.plans.optimising import problems, restaffed
from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.terminal.tables import quays, services, tides
from baqcasp_desktop.terminal.tables.columns import TABLES
from baqcasp_desktop.terminal.tables.inputs import BerthPin
from baqcasp_desktop.terminal.tables.rows import Row
from tests.schedules import planned
from tests.terminals import DEFAULT_RULES, at, operator, terminal, vessel

QUAYS = {"North": 420.0, "South": 260.0}


def metres(low, high):
    return st.integers(low, high).map(float)


def maybe(values):
    return st.none() | values


@st.composite
def terminals(draw):
    cells = {
        "quay_m": None,
        "section_m": draw(st.sampled_from([40.0, 50.0])),
        "period_min": draw(st.sampled_from([30, 60])),
        "break_h": 1.0,
        "clearance_m": draw(metres(0, 15)),
        "berthing_min": draw(metres(0, 40)),
        "longest_wait_h": draw(metres(0, 6)),
        "channel_depth_m": 10.0,
        "keel_clearance_m": 0.5,
        "bollard_spacing_m": 20.0,
    }
    place = {"quay": maybe(st.sampled_from(list(QUAYS))), "preferred_m": maybe(metres(0, 200))}
    call = st.fixed_dictionaries({
        "eta": st.integers(-4, 48).map(lambda quarters: quarters / 4),
        "loa_m": metres(60, 170),
        "moves": maybe(st.integers(0, 200)),
        "stay_h": maybe(metres(1, 5)),
        "draft_m": st.sampled_from([8.0, 10.5, 11.5]),
        "min_cranes": st.integers(1, 2),
        "berths_allowed": maybe(st.sampled_from(["N2", "South", "N2; South"])),
        "service": maybe(st.just("EAX")),
        "side": maybe(st.sampled_from(["Port", "Starboard"])),
        **place,
    })  # fmt: skip
    calls = draw(st.lists(call, min_size=2, max_size=4))
    window = {"weekday": "Mon", "opens": time(8), "window_h": 6.0}
    return terminal(
        {**DEFAULT_RULES, **cells},
        vessels=[vessel(f"Ship {n}", **each) for n, each in enumerate(calls)],
        quays=[Row(quay=name, length_m=length) for name, length in QUAYS.items()],
        cranes=[Row(crane="N1"), Row(crane="S1", quay="South"), Row(crane="N2 crane")],
        operators=[operator(f"OP{n}", 24 + 3 * n) for n in range(4)],
        berths=[Row(berth="N2", from_m=130.0, to_m=420.0, quay="North")],
        tide_heights=[Row(time=at(6.25 * n - 7), height_m=3.5 * (n % 2)) for n in range(40)],
        services=[Row(service="EAX", moves=90, **window, **draw(st.fixed_dictionaries(place)))],
    )


def assert_workable(schedule):
    """In metres and minutes, from the tables and without the grid."""
    tables = schedule.grid.tables
    for row, visit in zip(tables.calls, schedule.visits, strict=True):
        assert 0 <= visit.low_m < visit.high_m <= QUAYS[visit.quay]
        for moment in (visit.etd,) if visit.alongside else (visit.etb, visit.etd):
            (height,) = tides.heights(tables, moment, timedelta(hours=1), 1)
            assert 10 + height >= row["draft_m"] + 0.5 - 1e-6
        if not visit.alongside:
            assert visit.etb >= row["eta"] and visit.at_berth_h >= row.get("stay_h", 0)
            assert {"North": "N2", "South": "South"}[visit.quay] in row.get(
                "berths_allowed", "N2 South"
            )
    for one, other in combinations(schedule.visits, 2):
        if one.quay == other.quay and one.etb < other.etd and other.etb < one.etd:
            gap = max(one.low_m - other.high_m, other.low_m - one.high_m)
            assert gap >= tables.setting("clearance_m")
    for block in schedule.blocks:
        crane = tables.cranes[block.crane]
        assert crane.get("quay", "North") == schedule.visits[block.vessel].quay


@given(terminals(), st.integers(0, 39), st.integers(1, 12))
@settings(max_examples=25)
def test_plans_are_workable_when_typed_over_frozen_and_rolled(tables, offset, hour):
    schedule = planned(tables)
    assert_workable(schedule)
    moves = sum(sum(ship.bays) for ship in schedule.grid.problem.vessels)
    assert sum(block.moves for block in schedule.blocks) == pytest.approx(moves)
    mark = offset + (0.0 if schedule.visits[0].quay == "South" else 160.0)
    pin = BerthPin(schedule.visits[0].call, mark, quay=schedule.visits[0].quay)
    schedule = restaffed(replace(schedule.inputs, pins=(pin,)), schedule)
    assert_workable(schedule)
    assert schedule.visits[0].low_m == mark
    freeze = freeze_at(schedule, at(hour), standings(schedule.inputs, schedule, at(hour)))
    assert_workable(restaffed(frozen(schedule.inputs, schedule, freeze), schedule))
    if (inputs := rolled_forward(schedule.inputs, freeze)).tables.vessels:
        rolled = restaffed(inputs, schedule)
        assert_workable(rolled)
        places = {visit.call: visit.place for visit in schedule.visits}
        assert all(visit.place == places[visit.call] for visit in rolled.visits if visit.alongside)


@given(terminals())
@settings(max_examples=8)
def test_a_terminal_comes_back_from_its_project_and_its_workbook(tmp_path, tables):
    schedule = planned(tables)
    project = Project((Scenario("Main", schedule.inputs, schedule),))
    save_project(project, tmp_path / "plan.baqcasp")
    assert read_project(tmp_path / "plan.baqcasp") == (project, [])
    (tmp_path / "plan.xlsx").write_bytes(template_workbook(tables))
    assert read_tables([tmp_path / "plan.xlsx"]) == tables


@given(terminals(), st.data())
@settings(max_examples=10)
def test_no_cell_however_wrong_is_more_than_a_fault(tables, data):
    schedule = planned(tables)
    typed = st.sampled_from(["", "0", "-3", "0.001", "99999999999", "South", "7:30", "1 Jan 2199"])
    for key in ("settings", "vessels", "cranes", "berths", "quays", "services", "tide_heights"):
        for column in TABLES[key].columns:
            value = data.draw(typed.map(partial(read_typed, column)) | st.just(BadCell("?", "No.")))
            edited = tables.with_cells(key, 0, **{column.key: value})
            faults = problems(Scenario("", replace(schedule.inputs, tables=edited), schedule))
            assert any(fault.blocking for fault in faults) or not isinstance(value, BadCell)
            quays.bollards(edited, "South")
            for call in edited.calls:
                services.window_of(edited, call)
            tides.ship_windows(edited, 11.0, at(0), at(2))
