from dataclasses import replace

import pytest

from baqcasp_desktop.terminal.edits import replanning, row_edits
from baqcasp_desktop.terminal.plans import optimising
from baqcasp_desktop.terminal.plans.project import Options, Scenario
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin, Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey, Row
from tests import schedules
from tests.terminal.split.ships import with_bays
from tests.terminals import at, operator, terminal

ALPHA = CallKey("Alpha")


@pytest.fixture(scope="module")
def scenario():
    """With pins, downtime and a frozen past, which between them use every kind of name."""
    stops = [Row(resource=name, start=at(40), end=at(41)) for name in ("QC1", "OP1", "B1")]
    tables = terminal(berths=[Row(berth="B1", from_m=0.0, to_m=300.0)], downtime=stops)
    pins = (BerthPin(ALPHA, 0.0), CranePin(ALPHA, 0, "QC1", at(0), at(2), "OP1"))
    inputs, options = Inputs(tables, pins), Options(method="fcfs", threads=1)
    first = optimising.optimise(inputs, options)[0]
    past = replanning.freeze_at(first, at(1), replanning.standings(inputs, first, at(1)))
    inputs = replanning.frozen(inputs, first, past)
    return Scenario(inputs=inputs, schedule=optimising.optimise(inputs, options)[0])


@pytest.mark.parametrize(
    ("table", "key", "old"),
    [
        ("vessels", "vessel", "Alpha"),
        ("cranes", "crane", "QC1"),
        ("operators", "operator", "OP1"),
        ("berths", "berth", "B1"),
    ],
)
def test_a_new_name_is_followed_everywhere_and_keeps_the_plan(scenario, table, key, old):
    after = row_edits.with_cells(scenario, table, {0: {key: "Renamed"}})
    assert repr(after.inputs) == repr(scenario.inputs).replace(f"'{old}'", "'Renamed'")
    assert not after.out_of_date
    assert after.schedule.plan == scenario.schedule.plan


def test_another_vessel_pasted_over_a_row_does_not_inherit_its_pins(scenario):
    after = row_edits.with_cells(scenario, "vessels", {0: {"vessel": "Other", "moves": 5}})
    assert after.inputs.pins == scenario.inputs.pins
    assert "Remove the pin" in optimising.problems(after)[0].message


def test_giving_one_shift_to_someone_else_renames_nobody(scenario):
    tables = scenario.inputs.tables
    tables = replace(tables, operators=(*tables.operators, operator("OP1")))
    before = Scenario(inputs=replace(scenario.inputs, tables=tables))
    after = row_edits.with_cells(before, "operators", {3: {"operator": "OP9"}})
    assert (after.inputs.pins, after.inputs.tables.downtime) == (
        before.inputs.pins,
        tables.downtime,
    )


def test_a_deleted_call_takes_only_its_own_pins(scenario):
    assert row_edits.without_rows(scenario.inputs, "vessels", {0}).pins == ()
    assert row_edits.without_rows(scenario.inputs, "vessels", {1}).pins == scenario.inputs.pins


def test_a_renamed_call_keeps_its_bay_list_its_split_and_its_gang_limit():
    held = schedules.planned(with_bays())
    held = optimising.restaffed(held.inputs.with_gangs(at(0), at(8), 2, schedules.ALPHA), held)
    renamed = row_edits.with_cells(
        Scenario(inputs=held.inputs, schedule=held), "vessels", {0: {"vessel": "Zulu"}}
    )
    assert not renamed.out_of_date
    assert renamed.schedule.split_of(0).jobs == held.split_of(0).jobs
    assert renamed.inputs.gang_orders[0].call.vessel == "Zulu"
