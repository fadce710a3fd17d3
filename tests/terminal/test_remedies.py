from dataclasses import replace

import pytest

from baqcasp_desktop.terminal.edits.remedies import remedies
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.optimising import problems
from baqcasp_desktop.terminal.plans.project import Scenario
from baqcasp_desktop.terminal.tables.inputs import BerthPin, CranePin, Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey, Row
from solver import NoPlanError
from solver.adjusting import first_come
from tests.schedules import ALPHA, BRAVO, frozen, planned, roomy
from tests.terminals import at, operator, vessel

DOWN = [Row(resource="QC1", start=at(0), end=at(9))]


@pytest.mark.parametrize(
    ("inputs", "offered"),
    [
        (Inputs(roomy(), (BerthPin(BRAVO, 0.0, at(1)),)), ["Free the time of Bravo"]),
        (Inputs(roomy(), (BerthPin(BRAVO, 550.0, at(5)),)), ["Free the place of Bravo"]),
        (Inputs(roomy(), (BerthPin(BRAVO, 550.0, at(1)),)), ["Free the time of Bravo"]),
        (Inputs(roomy(), (BerthPin(CallKey("Gone"), 0.0, at(1)),)), ["Free Gone"]),
        (
            Inputs(roomy(downtime=DOWN), (CranePin(ALPHA, 0, "QC1", at(0), at(2)),)),
            ["Free the cranes on Alpha"],
        ),
        (Inputs(roomy(vessels=[vessel("Alpha", 0, 900), vessel("Bravo")])), ["Set Alpha aside"]),
    ],
)
def test_each_remedy_removes_its_problem(inputs, offered):
    fault = problems(Scenario(inputs=inputs))[0]
    edits = [each for each in remedies(inputs, fault) if each.edit]
    assert [each.text for each in edits] == offered
    for each in edits:
        assert fault not in problems(Scenario(inputs=each.edit.inputs))


def test_two_vessels_pinned_to_one_place_can_each_be_freed():
    inputs = Inputs(roomy(), (BerthPin(ALPHA, 0.0, at(4)), BerthPin(BRAVO, 0.0, at(4))))
    found = remedies(inputs, problems(Scenario(inputs=inputs))[0])
    assert {"Free the time of Alpha", "Free the time of Bravo"} <= {each.text for each in found}


def test_a_queue_that_only_planning_shows_offers_the_pin():
    tables = roomy(vessels=[vessel("Alpha", alongside_m=0.0)], cranes=[Row(crane="QC1")])
    tables = tables.with_rows("vessels", [*tables.vessels, vessel("Bravo")])
    inputs = Inputs(tables, (BerthPin(BRAVO, 0.0, at(7)),))
    inputs = replace(inputs, tables=tables.with_rows("downtime", DOWN))
    assert not problems(Scenario(inputs=inputs))
    with pytest.raises(NoPlanError) as error:
        first_come(grid_of(inputs).problem)
    free = remedies(inputs, grid_of(inputs).fault(error.value.reasons[0]))[0]
    assert first_come(grid_of(free.edit.inputs).problem).calls[1].berth > 7


def test_a_freeze_that_outlived_its_plan_can_be_lifted():
    inputs = frozen(planned(roomy()), 3).inputs
    inputs = replace(inputs, freeze=replace(inputs.freeze, moment=at(24 * 50)))
    (found,) = remedies(inputs, problems(Scenario(inputs=inputs))[0])
    assert (found.text, found.edit.inputs.freeze) == ("Unfreeze the past", None)


def test_a_roster_that_runs_out_leads_to_the_operators():
    inputs = Inputs(roomy(operators=[operator("OP1", 30, at(0), at(1))]))
    (found,) = remedies(inputs, problems(Scenario(inputs=inputs))[0])
    assert (found.text, found.place.table) == ("Open Operators", "operators")


def test_a_bad_cell_leads_to_that_cell():
    inputs = Inputs(roomy().with_cells("vessels", 1, loa_m=5000.0))
    (found,) = remedies(inputs, problems(Scenario(inputs=inputs))[0])
    assert (found.place.table, found.place.row, found.place.column) == ("vessels", 1, "loa_m")
