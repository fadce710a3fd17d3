"""True times and places, typed pins, and what becomes of them when the plan rolls on."""

from dataclasses import replace
from datetime import timedelta

import pytest

from baqcasp_desktop.files.plan_json import plan_as_json
from baqcasp_desktop.terminal.edits.replanning import freeze_at, frozen, rolled_forward, standings
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans import figures
from baqcasp_desktop.terminal.plans.optimising import problems, restaffed
from baqcasp_desktop.terminal.plans.project import Scenario
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Inputs
from baqcasp_desktop.terminal.tables.rows import Row
from tests.schedules import ALPHA, BRAVO, planned, roomy
from tests.terminals import TIDE, at, terminal, two_quays, vessel

TYPED = at(8) + timedelta(minutes=20)


def freeze_of(schedule, hours):
    return freeze_at(schedule, at(hours), standings(schedule.inputs, schedule, at(hours)))


def test_hours_count_from_the_eta_and_the_objective_from_the_grid():
    schedule = planned(roomy(vessels=[vessel("Alpha", 2.5)]))
    (visit,) = schedule.visits
    assert (visit.etb, visit.wait_h, visit.in_port_h, schedule.objective) == (at(3), 0.5, 2.5, 2)
    assert (visit.gangs, visit.gang_text) == ((3, 3), "3")
    assert plan_as_json(schedule)["figures"]["waiting_h"] == 0.5


def test_gangs_are_told_from_the_first_work_to_the_last():
    visit = replace(planned(roomy()).visits[0], gangs=(0, 3, 3, 4, 0, 2, 0))
    assert visit.gang_text == "3 > 4 > 0 > 2"
    assert replace(visit, gangs=(0, 0)).gang_text == ""


@pytest.mark.parametrize(
    ("settings", "side", "bow", "bollard"),
    [
        ({}, "Port", 100, "5"),
        ({}, "stbd", 248, "11"),
        ({"port_bow": "High"}, "Port", 248, "11"),
        ({"usual_side": "Port"}, None, 100, "5"),
    ],
)
def test_bow_and_stern_are_true_marks(settings, side, bow, bollard):
    calls = [vessel("Alpha", 0, 148, side=side)]
    tables = roomy({"bollard_spacing_m": 25.0, "clearance_m": 20.0, **settings}, vessels=calls)
    schedule = planned(tables, BerthPin(ALPHA, 100.0))
    (visit,), (told,) = schedule.visits, plan_as_json(schedule)["calls"]
    assert (visit.place, visit.bollards, visit.bow_bollard) == ("100-248 m", "5-11", bollard)
    assert (told["from_m"], told["to_m"], told["bow_m"], told["stern_m"]) == (
        100,
        300,
        bow,
        348 - bow,
    )


def test_listed_bollards_say_nothing_of_the_quay_beyond_them():
    bollards = [Row(bollard="A", mark_m=5.0), Row(bollard="B", mark_m=40.0)]
    visit = planned(roomy(bollards=bollards), BerthPin(ALPHA, 0.0)).visits[0]
    assert (visit.stern_bollard, visit.bow_bollard, visit.bollards) == ("A", "", "")


def test_a_typed_pin_is_kept_and_holds_all_that_it_touches():
    # Bravo wants the section that Alpha's last 10 m are in, until the hour in which Alpha berths.
    calls = [vessel("Alpha", 0, 148), vessel("Bravo", 7, 50, 60)]
    pins = BerthPin(ALPHA, 312.0, TYPED), BerthPin(BRAVO, 450.0)
    schedule = planned(roomy(vessels=calls), *pins)
    alpha, bravo = schedule.visits
    assert (alpha.place, alpha.etb, alpha.etd) == ("312-460 m", TYPED, at(11))
    assert bravo.etb >= alpha.etd
    assert plan_as_json(schedule)["calls"][0]["etb"] == "2027-01-11T14:20"


def test_a_ship_can_be_typed_into_the_odd_metres_at_the_end_of_the_quay():
    tables = roomy({"quay_m": 640.0}, vessels=[vessel("Alpha", 0, 120)])
    assert planned(tables, BerthPin(ALPHA, 520.0)).visits[0].place == "520-640 m"
    (fault,) = problems(Scenario(inputs=Inputs(tables, (BerthPin(ALPHA, 530.0),))))
    assert "beyond the quay" in fault.message


@pytest.mark.parametrize(
    ("cells", "hour", "why"),
    [({"eta": 8.5}, 8.25, "before it arrives"), ({"draft_m": 12.0}, 2.75, "off the tide")],
)
def test_a_typed_time_is_judged_as_typed(cells, hour, why):
    tables = roomy({"channel_depth_m": 10.0}, vessels=[vessel("Alpha", **cells)], tide_heights=TIDE)
    (fault,) = problems(Scenario(inputs=Inputs(tables, (BerthPin(ALPHA, 0.0, at(hour)),))))
    assert why in fault.message and fault.call == ALPHA


def test_a_typed_place_outlasts_a_freeze_and_a_roll_forward():
    schedule = planned(roomy(vessels=[vessel("Alpha", 0, 148)]), BerthPin(ALPHA, 312.0, TYPED))
    freeze = freeze_of(schedule, 10)
    again = restaffed(frozen(schedule.inputs, schedule, freeze), schedule)
    assert again.visits == schedule.visits
    rolled = restaffed(rolled_forward(schedule.inputs, freeze), schedule)
    assert (rolled.visits[0].place, rolled.visits[0].etd) == ("312-460 m", at(11))
    assert rolled.grid.problem.vessels[0].bays == (30, 30, 30, 0)


def test_roll_forward_does_not_shorten_a_wait():
    calls = [vessel("Alpha", 0, 300, 540), vessel("Bravo", 0.5, 300, 90)]
    schedule = planned(terminal({"longest_wait_h": 1.0}, vessels=calls))
    rolled = restaffed(rolled_forward(schedule.inputs, freeze_of(schedule, 4)), schedule)
    for each in (schedule, rolled):
        assert (each.visits[1].wait_h, each.visits[1].past_berth_by_h) == (5.5, 4.5)
    assert (rolled.visits[0].wait_h, rolled.visits[0].in_port_h) == (0, 2)


def test_a_plan_keeps_its_quay_when_another_is_lengthened_and_when_it_rolls():
    calls = [vessel("Alpha", 0, 50, 90, preferred_m=150.0)]
    schedule = planned(two_quays(vessels=calls), BerthPin(ALPHA, 50.0, quay="South"))
    tables = schedule.inputs.tables.with_cells("quays", 0, length_m=400.0)
    assert restaffed(Inputs(tables), schedule).visits[0].place == "South 50-100 m"
    rolled = rolled_forward(schedule.inputs, freeze_of(schedule, 1))
    assert grid_of(rolled).problem.vessels[0].alongside == 5


def test_the_moves_left_allow_for_travel():
    # An hour on one bay, and 54 minutes on the next, leave 120 - 30 - 27.
    tables = terminal(
        {"set_up_min": 6.0},
        vessels=[vessel("Alpha", 0, 200, 120)],
        cranes=[Row(crane="QC1")],
    )
    schedule = planned(tables)
    assert sum(standings(schedule.inputs, schedule, at(2))[0].left) == pytest.approx(63)


@pytest.mark.parametrize(("mark", "loa", "beyond"), [(0, 700, 100), (500, 150, 50), (450, 150, 0)])
def test_a_vessel_alongside_that_overhangs_the_quay_is_remarked_on(mark, loa, beyond):
    vessels = [vessel("Alpha", 0, loa, alongside_m=float(mark))]
    found = problems(Scenario(inputs=Inputs(roomy({"plan_start": at(0)}, vessels=vessels))))
    assert not any(fault.blocking for fault in found)
    assert any(f"reaches {beyond} m past the end" in f.message for f in found) == bool(beyond)


def test_a_gap_is_told_only_where_it_says_something():
    schedule = planned(roomy())
    near = replace(schedule, lower_bound=schedule.objective / 1.1)
    assert "At most 10.0% above" in figures.quality(near)
    far = replace(schedule, lower_bound=schedule.objective / 2)
    assert "too far off" in figures.quality(far) and "100.0%" in figures.quality(far)
