import json
from collections import Counter
from dataclasses import replace
from datetime import datetime, time

import pytest

from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.export.handover import handovers
from baqcasp_desktop.files.export.shift_orders import crane_orders
from baqcasp_desktop.files.export.work_listings import crane_plan, duty_sheets
from baqcasp_desktop.files.plan_json import broken_rules, plan_as_json
from baqcasp_desktop.terminal.tables.rows import Row
from tests.files.export.plans import records, with_bays
from tests.terminal.analysis.bottlenecks import planned
from tests.terminal.split import ships
from tests.terminals import operator, vessel


def test_the_orders_the_workbook_and_the_json_give_one_account_of_the_bays():
    schedule = planned(with_bays())
    alpha, bravo = plan_as_json(schedule)["calls"]
    in_json, in_workbook = Counter(), Counter()
    for job in alpha["split"]:
        in_json[job["bay"]] += job.get("moves", 0)
    for row in records(crane_plan(schedule)):
        in_workbook[row["Bay"]] += row["Moves"]
    assert in_json == {6: 90, 30: 90} and "split" not in bravo
    assert in_workbook == {6: 90, 30: 90, None: 60}
    orders = [row for shift in handovers(schedule) for row in records(crane_orders(shift))]
    assert sum(row["Moves"] or 0 for row in orders if "Alpha: bay" in row["Order"]) == 180
    assert any("bay 06, open hatch covers" in row["Order"] for row in orders)
    assert not any("Bravo" in row["Order"] and "bay" in row["Order"] for row in orders)


def test_each_shifts_orders_add_up_to_its_moves():
    for shift in handovers(planned(with_bays())):
        ordered = sum(row["Moves"] or 0 for row in records(crane_orders(shift)))
        assert ordered == sum(row["This shift"] for row in records(shift.vessels()))


def orders_of(schedule):
    return [row for shift in handovers(schedule) for row in records(crane_orders(shift))]


def test_a_job_over_three_shifts_keeps_its_moves_and_says_that_it_goes_on():
    crew = [operator(f"OP{hour}", 27, time(hour), time((hour + 8) % 24)) for hour in (6, 14, 22)]
    bays = [Row(vessel="Alpha", bay=10, discharge=499)]
    tables = ships.with_bays(vessels=[vessel("Alpha", 0, 200, None)], bay_list=bays, operators=crew)
    orders = [row for row in orders_of(planned(tables)) if row["Moves"]]
    assert sum(row["Moves"] for row in orders) == 499
    assert ["next shift" in row["Order"] for row in orders] == [True, True, False]


def test_the_shifts_orders_tell_of_each_bay_that_is_left_to_another_crane():
    schedule = planned(ships.with_bays())
    split, told = schedule.split_of(0), " ".join(row["Order"] for row in orders_of(schedule))
    left = [words for job in split.jobs if (words := split.leave_words(job))]
    assert left and all(words in told for words in left)


def test_an_idle_crane_over_a_ship_with_a_split_is_given_no_place_of_its_own():
    tables = ships.with_bays(
        {"quay_m": 300.0}, vessels=[vessel("Alpha", 0, 280, None, max_cranes=1)]
    )
    idle = {row["Order"] for row in orders_of(planned(tables)) if not row["Driver"]}
    assert idle == {"No work. Give way to the cranes on Alpha."}


def test_all_accounts_agree_in_the_night_when_the_clocks_go_back(tmp_path):
    start = datetime(2027, 10, 30, 23)
    settings = {"plan_start": start, "time_zone": "Europe/Madrid", "period_min": 30}
    call = vessel("Alpha", 0, 200, None).replace(eta=start)
    schedule = planned(ships.with_bays(settings, vessels=[call]))
    moves, path = schedule.vessels[0].moves, tmp_path / "plan.json"
    assert sum(row["Moves"] for row in records(crane_plan(schedule))) == moves
    assert sum(row["Moves"] or 0 for row in orders_of(schedule)) == moves
    worked = [row["Hours"] for row in records(duty_sheets(schedule)) if row["Crane"]]
    assert min(worked) > 0 and sum(worked) == len(schedule.plan.work) / 2
    assert str([shift.notices().rows for shift in handovers(schedule)]).count("comes twice") == 1
    assert "clocks change" in " ".join(schedule.split_of(0).remarks)
    plan = plan_as_json(schedule)
    assert any(job["start"].endswith("+01:00") for job in plan["calls"][0]["split"])
    path.write_text(json.dumps(plan))
    assert broken_rules(schedule.grid, path)[0] == []


def test_check_reads_the_split_of_a_json_plan(tmp_path):
    schedule = planned(ships.with_bays())
    plan = plan_as_json(schedule)
    first, *rest = plan["calls"][0]["split"]

    def broken(*jobs):
        plan["calls"][0]["split"] = jobs
        (path := tmp_path / "plan.json").write_text(json.dumps(plan))
        return broken_rules(schedule.grid, path)[0]

    assert not broken(first, *rest)
    for jobs in (rest, [first | {"end": first["start"]}, *rest], []):
        assert broken(*jobs)[0].startswith("S") and "Alpha" in broken(*jobs)[0]
    for wrong in ({"bay": None}, {"kind": "lash"}, {"start": "soon"}):
        with pytest.raises(FileError, match="This is not a plan"):
            broken(first | wrong)


def test_a_gang_that_the_split_gives_no_job_is_told_to_stand_by():
    tables = ships.with_bays(vessels=[vessel("Alpha", 0, 200, None)])
    held = planned(tables)
    last = max(held.plan.work)
    plan = replace(
        held.plan,
        calls=(held.plan.calls[0]._replace(depart=held.plan.calls[0].depart + 1),),
        work=(*held.plan.work, last._replace(period=last.period + 1, trucks=last.trucks + 1)),
        crane_sections=tuple((*t[:-1], t[-2], t[-2]) for t in held.plan.crane_sections),
    )
    orders = orders_of(replace(held, plan=plan))
    assert [row["Driver"] for row in orders if "no job" in row["Order"]][-1:] == [
        held.resources.operators[last.operator]
    ]
