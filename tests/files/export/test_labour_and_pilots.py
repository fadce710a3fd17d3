from datetime import datetime, time

from hypothesis import given, settings
from hypothesis import strategies as st

from baqcasp_desktop.files.export import call_listings
from baqcasp_desktop.files.export.edition import EVERYTHING, Audience, Edition
from baqcasp_desktop.files.export.labour_listings import labour_order
from baqcasp_desktop.terminal.plans.figures import key_figures, main_figures
from baqcasp_desktop.terminal.tables.rows import Row
from tests.files.export.plans import one_changeover, records, two_lines
from tests.terminal.analysis.bottlenecks import planned, random_terminal
from tests.terminals import at, operator, terminal, vessel

LINES = Edition(Audience.LINES)


def figures(schedule):
    return {figure.key: figure for figure in key_figures(schedule)}


def test_the_labour_order_has_each_shifts_gangs_drivers_and_trucks():
    night, day = records(labour_order(one_changeover(), EVERYTHING))
    assert (night["Shift"], night["Until"], night["Gangs"], night["Trucks"]) == (
        at(0),
        "08:00",
        1,
        6,
    )
    assert night["Gangs by ship"] == "1 on Alpha, 06:00–08:00 (QC1)"
    assert (night["Drivers"], day["Drivers"]) == ("Amina, Baraka", "Chausiku")


@settings(max_examples=20)
@given(st.integers(0, 10_000))
def test_the_labour_order_covers_all_work_and_stands_no_worker_down(seed):
    schedule = planned(random_terminal(seed))
    assert sum(shift.gangs for shift in schedule.labour) == figures(schedule)["gang_shifts"].value
    for shift in schedule.labour:
        work = [task for task in schedule.plan.work if task.period in shift.periods]
        working = {schedule.resources.operators[task.operator] for task in work}
        assert set(shift.drivers) == working and working.isdisjoint(shift.spare_drivers)
        assert shift.gangs <= sum(ship.gangs for ship in shift.ships)


def test_lateness_counts_against_the_published_departure_and_costs_money():
    crew = [operator("Amina", 30, time(6), time(18))]
    calls = [vessel("Alpha", moves=90, etd=at(1)), vessel("Bravo", 5, moves=90, etd=at(9))]
    costs = {"gang_shift_cost": 1000.0, "late_hour_cost": 50.0}
    schedule = planned(terminal(costs, vessels=calls, operators=crew))
    assert [(figure.key, figure.text) for figure in main_figures(schedule)] == [
        ("promises_kept", "1 of 2"),
        ("in_port_h", "6 h"),
        ("waiting_h", "0 h"),
        ("gang_shifts", "1"),
        ("moves_per_berth_hour", "30 moves/h"),
        ("cost", "1,100"),
        ("against_published_h", "1 h later"),
    ]


def test_a_plain_terminal_is_shown_no_promises_or_money():
    shown = {figure.key for figure in main_figures(planned(terminal()))}
    assert shown == {"in_port_h", "waiting_h", "gang_shifts", "moves_per_berth_hour"}


def test_the_pilots_get_every_movement_in_time_order():
    assert not call_listings.movements(planned(two_lines()), LINES).rows
    schedule = planned(two_lines(pilots=3))
    rows = records(call_listings.movements(schedule, LINES))
    assert [row["Time"] for row in rows] == sorted(
        moment for visit in schedule.visits for moment in (visit.etb, visit.etd)
    )
    assert [row["Movement"] for row in rows if row["Vessel"] == "Alpha"] == ["Berths", "Sails"]
    assert not call_listings.movements(schedule, Edition(Audience.LINES, "Blue")).rows


def test_the_lines_are_told_of_stops_the_outlook_and_their_cut_off():
    stops = [
        Row(resource="all cranes", start=at(1), end=at(2), reason="wind"),
        Row(resource="QC1", start=at(0), end=at(1), reason="our secret"),
    ]
    schedule = planned(terminal(vessels=[vessel("Alpha", cut_off=at(-5))], downtime=stops))
    edition = Edition(Audience.LINES, outlook=at(1))
    told = call_listings.for_the_lines(schedule, edition, [0], brief=True)
    assert records(told)[0]["Cut-off"] == at(-5)
    stop, outlook = told.notes
    assert stop == "All cranes stopped (wind): Mon 11 Jan 2027, 07:00 to 08:00."
    assert outlook.startswith("Times from Mon 11 Jan 07:00 on are only an outlook")


def test_hours_are_true_when_the_clocks_go_forward():
    night = datetime(2027, 3, 28)
    call = Row(vessel="Alpha", eta=night, loa_m=100.0, stay_h=4.0, etd=night.replace(hour=1))
    schedule = planned(
        terminal({"plan_start": night, "time_zone": "Europe/Madrid"}, vessels=[call])
    )
    (row,) = records(call_listings.berth_plan(schedule))
    assert (row["Departs"].hour, row["In port (h)"], row["Late (h)"]) == (5, 4, 3)
