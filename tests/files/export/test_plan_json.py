import json
from datetime import datetime

from baqcasp_desktop.files.export.edition import Audience, Edition
from baqcasp_desktop.files.plan_json import broken_rules, plan_as_json
from baqcasp_desktop.terminal.tables.rows import Row
from tests.files.export.plans import SECRETS, two_lines
from tests.terminal.analysis.bottlenecks import planned
from tests.terminals import at, terminal


def test_the_lines_get_no_drivers_and_no_ships_of_other_lines():
    schedule = planned(two_lines())
    every = plan_as_json(schedule, edition=Edition(Audience.LINES))
    blue = plan_as_json(schedule, edition=Edition(Audience.LINES, "Blue"))
    assert [call["vessel"] for call in every["calls"]] == ["Alpha", "Bravo", "Charlie"]
    assert [call["vessel"] for call in blue["calls"]] == ["Alpha", "Charlie"]
    assert not [word for word in SECRETS if word in json.dumps(every)]
    assert not [word for word in ("Bravo", "Delta", "RX9") if word in json.dumps(blue)]


def test_check_refuses_a_ship_on_the_hull_of_one_that_is_alongside(tmp_path):
    calls = [
        Row(vessel="Old", eta=at(0), loa_m=200.0, stay_h=4.0, alongside_m=45.0),
        Row(vessel="New", eta=at(0), loa_m=200.0, stay_h=4.0),
    ]
    schedule = planned(terminal({"quay_m": 600.0}, vessels=calls))
    plan, path = plan_as_json(schedule), tmp_path / "plan.json"
    path.write_text(json.dumps(plan))
    assert broken_rules(schedule.grid, path)[0] == []
    plan["calls"][1]["section"] = 4
    path.write_text(json.dumps(plan))
    (broken,) = broken_rules(schedule.grid, path)[0]
    assert broken.startswith("R2")


def test_the_repeated_hour_is_told_apart_when_the_clocks_go_back():
    first = datetime(2027, 10, 31, 2)
    call = Row(vessel="Alpha", eta=first, loa_m=100.0, stay_h=1.0)
    tables = terminal({"plan_start": first, "time_zone": "Europe/Madrid"}, vessels=[call])
    (told,) = plan_as_json(planned(tables))["calls"]
    assert (told["etb"], told["etd"]) == ("2027-10-31T02:00", "2027-10-31T02:00+01:00")
    assert told["in_port_h"] == 1
