from dataclasses import replace

import pytest

from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Row
from tests.schedules import planned
from tests.terminals import at, line_up, terminal


def scenario_of(tables):
    schedule = planned(tables)
    return Scenario("Main", schedule.inputs, schedule)


@pytest.mark.parametrize(
    ("table", "row", "cells", "stale"),
    [
        ("settings", 0, {"name": "Renamed", "bollard_spacing_m": 20.0}, False),
        ("vessels", 0, {"remarks": "Bunkers", "side": "Starboard", "etd": at(20)}, False),
        ("vessels", 0, {"eta": at(0.5)}, True),
        ("vessels", 2, {"etd": at(9)}, True),  # It has no moves, so this is its stay.
        ("settings", 0, {"usual_moves": 100}, True),
    ],
)
def test_only_an_edit_that_binds_puts_the_plan_out_of_date(table, row, cells, stale):
    before = scenario_of(line_up())
    after = replace(before, inputs=Inputs(before.inputs.tables.with_cells(table, row, **cells)))
    assert (after.out_of_date, after.schedule.plan) == (stale, before.schedule.plan)


def test_scenarios_share_their_ships():
    main = scenario_of(terminal())
    project, ships = Project((main, replace(main, name="Other"))), (Row(vessel="Dau", loa_m=90.0),)
    learnt = replace(main, inputs=Inputs(replace(main.inputs.tables, ships=ships)))
    other = project.with_scenario(learnt).scenarios[1]
    assert (other.name, other.inputs.tables.ships, other.out_of_date) == ("Other", ships, False)
