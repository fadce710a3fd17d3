from datetime import time

import pytest

from baqcasp_desktop.files.importing import read_files
from baqcasp_desktop.terminal.analysis.typical_week import with_typical_week
from baqcasp_desktop.terminal.estimates.calls import Basis
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.terminal.tables import services
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.terminal.tables.validation import DataError
from tests.schedules import best, planned
from tests.terminals import at, terminal, two_quays, vessel

EAX = Row(
    service="EAX", weekday="Monday", opens=time(8), window_h=6.0, loa_m=90.0, moves=60,
    quay="South", preferred_m=0.0, min_cranes=2, max_cranes=2, priority=3.0,
)  # fmt: skip
FRIDAYS = Row(service="eax", weekday="ven", opens=time(22), window_h=10.0)


def test_a_call_takes_only_what_it_lacks():
    calls = [
        Row(vessel="Bare", eta=at(3), service="Eax"),
        vessel("Full", 3, 50, 30, service="EAX", preferred_m=100.0, max_cranes=1, priority=1.0),
    ]
    grid = grid_of(Inputs(two_quays(vessels=calls, services=[EAX])))
    told = [
        (s.bays, s.quay, s.preferred_m, s.min_cranes, s.max_cranes, s.priority)
        for s in grid.problem.vessels
    ]
    assert told == [((30, 30), 1, 0, 2, 2, 3), ((30,), 0, 100, 1, 1, 1)]
    assert [[e.source for e in found.values()] for found in grid.estimates] == [
        [Basis.SERVICES] * 2,
        [],
    ]


@pytest.mark.parametrize(
    ("eta", "longest", "within", "berth_by", "verdict"),
    [
        (3, None, None, at(8), "on window"),
        (3, 2.0, None, at(5), "on window"),
        (3, None, 2.0, at(4), "on window"),
        (7, None, 2.0, at(7), "on window"),
        (1, None, None, None, "1 h before its window"),
        (11, 24.0, None, at(35), "3 h after its window"),
        (168 + 2, None, None, at(168 + 8), "on window"),
        (4 * 24 + 20, None, None, at(5 * 24 + 2), "on window"),
    ],
)
def test_a_call_on_window_gets_its_berth_by(eta, longest, within, berth_by, verdict):
    rows = [EAX.replace(berth_within_h=within), FRIDAYS]
    tables, call = (
        terminal({"longest_wait_h": longest or "none"}, services=rows),
        vessel("A", eta, service="EAX"),
    )
    assert services.berth_by(tables, call) == berth_by
    assert services.window_of(tables, call).verdict(call["eta"]) == verdict


def test_the_call_on_window_goes_first():
    # Stray first would cost 1 + 3, and an hour past the window's promise at 3. This costs 2 + 3.
    row = Row(service="EAX", weekday="1", opens=time(6), window_h=6.0, berth_within_h=0.0)
    calls = [vessel("Stray", 0, 50, 30), vessel("Liner", 0, 50, 60, service="EAX")]
    tables = terminal({"quay_m": 50.0}, vessels=calls, cranes=[Row(crane="QC1")], services=[row])
    schedule = best(tables)
    assert (schedule.objective, schedule.visits[1].wait_h) == (5, 0)


def test_windows_over_a_span_and_who_has_them():
    tables = terminal(vessels=[vessel("A", 9, service="EAX")], services=[EAX, FRIDAYS])
    found = services.windows(tables, at(4), at(171))
    assert [window.opens for window in found] == [at(2), at(112), at(170)]
    assert services.window_of(tables, tables.calls[0]) == found[0]
    assert found[0].hours_off(at(9)) == 1


def test_a_typical_week_is_a_new_scenario_that_can_be_planned():
    project = Project((Scenario(inputs=Inputs(two_quays(services=[EAX, FRIDAYS]))),))
    week = with_typical_week(project)
    assert week.scenarios[0] == project.scenario and week.scenario.name == "Typical week"
    schedule = planned(week.scenario.inputs.tables)
    assert [(str(v.call), v.etb, v.high_m - v.low_m) for v in schedule.visits] == [
        ("EAX Mon 08:00", at(2), 90),
        ("eax Fri 22:00", at(112), 90),
    ]
    with pytest.raises(DataError, match="None has a window"):
        with_typical_week(Project())


def test_windows_are_imported_and_a_key_to_service_codes_is_not(tmp_path):
    (path := tmp_path / "list.csv").write_text("Service,Day,Start,Duration\nEAX,Tue,2200,18\n")
    window = Row(service="EAX", weekday="Tue", opens=time(22), window_h=18.0)
    assert read_files([path]).tables == {"services": (window,)}
    path.write_text("Vessel,ETA\nDau,2027-01-12 07:00\n\n\nService,Line\nEAX,Bahari\n")
    assert "services" not in read_files([path]).tables
