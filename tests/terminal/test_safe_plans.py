"""What must hold on the real quay, in true metres and clock times, under the default settings."""

import math
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta
from itertools import combinations, pairwise
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.files.project_file import load_project, save_project
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.terminal.plans.warnings import plan_warnings
from baqcasp_desktop.terminal.tables import tides
from baqcasp_desktop.terminal.tables.clock import Clock
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey, Row, Tables
from baqcasp_desktop.terminal.tables.validation import DataError, find_faults
from solver import NoPlanError, check
from tests.schedules import best, planned
from tests.terminals import START, at, operator, vessel

MADRID = ZoneInfo("Europe/Madrid")
SPRING, AUTUMN = datetime(2027, 3, 27, 22), datetime(2027, 10, 30, 22)
HOUR = timedelta(hours=1)


def quay(*vessels, tables=None, **cells):
    """600 m with the standard crew, and every other setting blank."""
    given = Row(**{"quay_m": 600.0, "plan_start": START, **cells})
    return replace(Tables(settings=given, vessels=vessels), **(tables or {}))


def ships(tables):
    return grid_of(Inputs(tables)).problem.vessels


def test_a_blank_setting_has_its_default_and_none_switches_it_off():
    usual = grid_of(Inputs(quay(vessel("A", loa_m=200)))).problem
    assert (usual.berthing, usual.unberthing, usual.vessels[0].length) == (1, 1, 5)
    assert (usual.crane_speed, usual.set_up, usual.handover, usual.idle_weight) == (45, 3, 5, 1)
    keys = ["clearance_m", "berthing_min", "crane_speed", "longest_wait_h", "length_per_crane_m"]
    bare = grid_of(Inputs(quay(vessel("A", loa_m=200), **dict.fromkeys(keys, "none")))).problem
    (ship,) = bare.vessels
    assert (bare.berthing, bare.crane_speed) == (0, math.inf)
    assert (ship.length, ship.berth_by, ship.max_cranes) == (4, None, 4)


@pytest.mark.parametrize(
    ("section", "loaded"), [(50, [0, 1, 2, 3]), (10, [2, 7, 12, 17]), (100, [0, 1])]
)
def test_moves_lie_at_the_same_work_places_whatever_the_section_length(section, loaded):
    (ship,) = ships(quay(vessel("A", 0, 200, 402), section_m=float(section), clearance_m=30.0))
    assert [n for n, moves in enumerate(ship.bays) if moves] == loaded
    assert sum(ship.bays) == 402 and ship.length == math.ceil(230 / section)


@pytest.mark.parametrize(
    ("typed", "bays"), [((9, 0, 0, 1), (9, 0, 0, 1, 0)), ((20, 40), (10, 10, 20, 20, 0))]
)
def test_bay_moves_are_taken_as_given_only_if_they_fit_the_hull(typed, bays):
    assert ships(quay(vessel("A", 0, 200, None, bay_moves=typed)))[0].bays == bays


def test_a_feeder_gets_two_cranes_also_when_the_cranes_are_entered():
    own = {"cranes": tuple(Row(crane=f"QC{n}") for n in range(6))}
    calls = vessel("A", loa_m=140), vessel("B", loa_m=140, min_cranes=3), vessel("C", loa_m=20)
    assert [ship.max_cranes for ship in ships(quay(*calls, tables=own))] == [2, 3, 1]


def test_a_neighbour_lies_clear_of_a_ship_alongside_between_the_grids_lines():
    schedule = best(quay(vessel("Moored", -5, 200, 900, alongside_m=45.0), vessel("Next", 1, 200)))
    assert schedule.visits[0].place == "45-245 m" and schedule.visits[1].low_m >= 260
    moored, other = schedule.plan.calls
    on_top = replace(schedule.plan, calls=(moored, other._replace(section=4)))
    assert "R2" in {broken.rule for broken in check(schedule.grid.problem, on_top)}


def test_two_ships_alongside_whose_hulls_overlap_are_a_fault_that_names_both():
    calls = vessel("One", 0, 200, alongside_m=0.0), vessel("Two", 0, 200, alongside_m=155.0)
    with pytest.raises(DataError, match=r"Two and One .* overlap by 45 m"):
        ships(quay(*calls))


def test_a_section_that_two_ships_reach_into_stays_closed_until_both_have_left():
    calls = (
        vessel("One", 0, 110, 20, alongside_m=0.0),
        vessel("Two", 0, 160, 600, alongside_m=130.0),
        vessel("Next", 0, 120, 20),
    )
    one, two, following = planned(quay(*calls, quay_m=300.0)).visits
    assert (one.place, two.place) == ("0-110 m", "130-290 m")
    assert one.etd < two.etd <= following.etb


def test_a_shift_that_is_over_does_not_lower_an_operators_rate():
    december = datetime(2026, 12, 1, 6)
    roster = operator("Ana", 12, december, december + 8 * HOUR), operator("Ana", 24, at(0), at(24))
    for rows in (roster, roster[::-1]):
        (ana,) = grid_of(Inputs(quay(vessel("A"), tables={"operators": rows}))).problem.operators
        assert ana.rate == 24


def semidiurnal(low=0.5, count=12):
    """High water of 4.5 m at the start, and then every 12.4 h."""
    return [Row(time=at(6.2 * n), height_m=low if n % 2 else 4.5) for n in range(count)]


def deep_ship(rows, draft=15.0, eta=6):
    call = vessel("Deep", eta, 100, 20, draft_m=draft)
    return quay(call, tables={"tide_heights": tuple(rows)}, channel_depth_m=12.0)


def test_a_deep_ship_waits_for_enough_water():
    assert planned(deep_ship(semidiurnal())).visits[0].etb == at(10)


@pytest.mark.parametrize("blank", [[], [Row(time=at(6.2))]])
def test_no_ship_passes_where_a_low_water_is_missing_and_the_gap_is_named(blank):
    rows = semidiurnal()
    schedule = planned(deep_ship([rows[0], *blank, *rows[2:]]))
    assert schedule.visits[0].etb > at(12.4)
    assert "gap from Mon 11 Jan 06:00 to Mon 11 Jan 18:24" in plan_warnings(schedule)[0].message


def test_a_table_of_high_waters_alone_gives_no_water_even_if_they_differ():
    rows = [row.replace(height_m=4.5 - n % 2) for n, row in enumerate(semidiurnal()[::2])]
    with pytest.raises(NoPlanError) as raised:
        planned(deep_ship(rows))
    assert "gap from" in grid_of(Inputs(deep_ship(rows))).fault(raised.value.reasons[0]).message


def test_one_tide_a_day_has_no_gaps():
    rows = [Row(time=at(12.4 * n), height_m=0.5 if n % 2 else 3.5) for n in range(6)]
    assert tides.gaps(deep_ship(rows)) == []
    assert len(tides.gaps(deep_ship(rows[:1] + rows[2:]))) == 1


def test_water_outside_the_table_is_the_tables_lowest_also_after_it_is_trimmed():
    tables = deep_ship(semidiurnal(-0.5, 3), draft=11.9, eta=30)
    with pytest.raises(NoPlanError):
        planned(tables)
    trimmed = replace(tables, tide_heights=tides.readings_from(tables, at(20)))
    assert tides.lowest_water(trimmed) == -0.5


@pytest.mark.parametrize(("start", "leaves"), [(SPRING, time(7)), (AUTUMN, time(5))])
def test_a_stay_lasts_true_hours_when_the_clocks_change(tmp_path, start, leaves):
    ferry = Row(vessel="Ferry", eta=start, loa_m=100.0, stay_h=8.0)
    barge = Row(vessel="Barge", eta=start, loa_m=100.0, stay_h=5.0)
    schedule = planned(quay(ferry, barge, plan_start=start, time_zone="europe/madrid"))
    assert (schedule.visits[0].etd.time(), schedule.visits[0].at_berth_h) == (leaves, 8)
    project = Project((Scenario("Main", schedule.inputs, schedule),))
    save_project(project, tmp_path / "plan.baqcasp")
    assert load_project(tmp_path / "plan.baqcasp") == project


def test_an_unknown_time_zone_is_a_fault():
    (fault,) = (f for f in find_faults(quay(vessel("A"), time_zone="CEST+1")) if f.blocking)
    assert fault.column == "time_zone"


def true(moment):
    """The second pass of an hour that is read twice has one microsecond more."""
    return moment.replace(tzinfo=MADRID, fold=moment.microsecond, microsecond=0).astimezone(UTC)


@st.composite
def terminals(draw):
    """With the true tide, of which the table may lack some readings."""
    start, metres = draw(st.sampled_from([START, SPRING, AUTUMN])), st.integers
    tide = [(true(start) + (6.2 * n - 3) * HOUR, 4.0 if n % 2 else -0.4) for n in range(60)]
    missing = draw(st.sets(st.integers(0, 8), max_size=2))
    table = [
        Row(time=Clock(MADRID).reading(moment), height_m=height)
        for n, (moment, height) in enumerate(tide)
        if n not in missing
    ]
    calls, mark = [], 0
    for n in range(draw(st.integers(2, 5))):
        loa, mark = draw(metres(110, 240)), mark + draw(metres(0, 60))
        alongside = n < 2 and draw(st.booleans())
        eta = start + draw(metres(0, 12)) * HOUR
        calls.append(Row(
            vessel=f"Ship {n}", eta=eta, loa_m=float(loa), moves=draw(metres(0, 300)),
            draft_m=draw(st.sampled_from([9.0, 9.8, 12.0])),
            alongside_m=float(mark) if alongside else None,
        ))  # fmt: skip
        mark += loa * alongside
    tables = quay(
        *calls,
        tables={"tide_heights": tuple(table)},
        plan_start=start,
        time_zone="Europe/Madrid",
        quay_m=float(draw(metres(600, 700))),
        section_m=draw(st.sampled_from([10.0, 25.0, 33.3, 50.0])),
        period_min=draw(st.sampled_from([30, 60])),
        clearance_m=draw(st.sampled_from([None, 0.0, 30.0])),
        channel_depth_m=10.0,
    )
    free = [row["vessel"] for row in calls if "alongside_m" not in row]
    pins = [BerthPin(CallKey(name), float(draw(metres(0, 350)))) for name in free[:1]]
    return tables, pins * draw(st.booleans()), tide


def height(tide, moment):
    (begin, low), (end, high) = next(pair for pair in pairwise(tide) if moment <= pair[1][0])
    return low + (high - low) * (1 - math.cos(math.pi * (moment - begin) / (end - begin))) / 2


@given(terminals())
@settings(max_examples=40)
def test_hulls_keep_their_clearance_cranes_work_over_hulls_and_ships_stay_afloat(drawn):
    tables, pins, tide = drawn
    schedule = planned(tables, *pins)
    for one, other in combinations(schedule.visits, 2):
        if true(one.etb) < true(other.etd) and true(other.etb) < true(one.etd):
            gap = max(one.low_m - other.high_m, other.low_m - one.high_m)
            as_found = one.alongside and other.alongside
            assert gap >= (0 if as_found else tables.setting("clearance_m")) - 1e-6
    for work in schedule.timetable.jobs:
        assert any(
            visit.low_m < work.mark + tables.setting("section_m")
            and work.mark < visit.high_m
            and true(visit.etb) <= true(work.start) < true(work.end) <= true(visit.etd)
            for visit in schedule.visits
        )
    for row, visit in zip(tables.calls, schedule.visits, strict=True):
        assert visit.high_m - visit.low_m == pytest.approx(row["loa_m"])
        for moment in (visit.etd,) if visit.alongside else (visit.etb, visit.etd):
            assert 10 + height(tide, true(moment)) >= row["draft_m"] - 1e-6
