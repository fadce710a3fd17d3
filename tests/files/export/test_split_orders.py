from collections import Counter

from baqcasp_desktop.files.export.handover import handovers
from baqcasp_desktop.files.export.shift_orders import crane_orders
from baqcasp_desktop.files.export.work_listings import crane_plan
from baqcasp_desktop.files.plan_json import plan_as_json
from tests.files.export.plans import records, with_bays
from tests.terminal.analysis.bottlenecks import planned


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
