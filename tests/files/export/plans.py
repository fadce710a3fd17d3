"""Small invented plans for the exports, and ways to read what is made of them."""

from dataclasses import replace
from datetime import time

from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import Row
from solver.plan import Call, Plan, Task
from tests.terminals import at, operator, terminal, vessel

SECRETS = ("Amina", "Baraka", "Owes us", "moves an hour", "Waits")


def records(listing):
    return [dict(zip((f.header for f in listing.fields), row, strict=True)) for row in listing.rows]


def two_lines(alpha_eta=0.0, **settings):
    calls = [
        vessel("Alpha", alpha_eta, 148, line="Blue", side="Port", remarks="Owes us money"),
        vessel("Bravo", 1.5, 200, 360, line="Red", service="RX9"),
        vessel("Charlie", 30, 100, 60, line="blue"),
        Row(vessel="Delta", eta="TBA", line="Red"),
    ]
    crew = [operator("Amina"), operator("Baraka")]
    return terminal(settings, vessels=calls, operators=crew)


def with_bays():
    """Alpha's bays are known, and Bravo's are not."""
    bays = [
        Row(vessel="Alpha", bay=6, deck_discharge=40, hold_load=50),
        Row(vessel="Alpha", bay=30, deck_load=90),
    ]
    crew = [
        operator(f"OP{hour}-{n}", 30, time(hour), time(hour + 2)) for hour in (6, 8) for n in (1, 2)
    ]
    crew += [operator(f"Day{n}", 30, time(10), time(22)) for n in (1, 2)]
    calls = [vessel("Alpha", 0, 200, 180), vessel("Bravo", 6, 100, 60)]
    return terminal(vessels=calls, operators=crew, bay_list=bays)


def two_quays():
    """Deep needs the tide, and prefers the quay that it may not use."""
    deep = vessel("Deep", draft_m=12.0, quay="North", preferred_m=0.0, berths_allowed="South")
    return replace(
        terminal({"channel_depth_m": 10.0}),
        quays=(Row(quay="North", length_m=200.0), Row(quay="South", length_m=150.0)),
        berths=(
            Row(berth="N1", quay="North", from_m=0.0, to_m=200.0),
            Row(berth="S1", quay="South", from_m=0.0, to_m=150.0),
        ),
        cranes=(Row(crane="QC1", quay="North"), Row(crane="QC2", quay="South")),
        vessels=(deep, vessel("Long", loa_m=200, service="AX1")),
        services=(Row(service="AX1", weekday="Monday", opens=time(5), window_h=4.0),),
        tide_heights=tuple(Row(time=at(6 * n), height_m=4.0 * (n % 2)) for n in range(9)),
    )


def one_changeover():
    """At 07:00 the crane goes 100 m and changes driver, which costs 10 minutes and 5 moves."""
    starts = {"Amina": 0, "Baraka": 0, "Chausiku": 8}
    tables = terminal(
        {"crane_speed": 50.0, "set_up_min": 3.0, "handover_min": 5.0},
        vessels=[vessel("Alpha", moves=85, bay_moves=(30, 0, 55))],
        cranes=[Row(crane="QC1")],
        operators=[
            operator(name, 30, time(start), time(start + 8)) for name, start in starts.items()
        ],
    )
    work = (Task(0, 0, 0, 0, 6), Task(1, 0, 2, 1, 6), Task(2, 0, 2, 2, 6), Task(3, 0, 2, 2, 1))
    return Schedule(Inputs(tables), Plan((Call(0, 0, 4),), work, ((0, 2, 2, 2),)), "hand")
