"""Small terminals with one known bottleneck each, and seeded ones that use every rule."""

import random
from dataclasses import replace
from datetime import time

from baqcasp_desktop.terminal.analysis.causes import Cause
from baqcasp_desktop.terminal.analysis.comparison import first_come_schedule
from baqcasp_desktop.terminal.edits import replanning
from baqcasp_desktop.terminal.plans import optimising
from baqcasp_desktop.terminal.tables.inputs import BerthPin, Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey, Row
from tests.terminals import ALL_DAY, DEFAULT_RULES, at, operator, terminal, vessel


def tides(*opening, hours=1):
    return [Row(start=at(hour), end=at(hour + hours)) for hour in opening]


def pool(trucks):
    return [Row(start=ALL_DAY, end=ALL_DAY, trucks=trucks)]


def one_bay(name, eta=0, **cells):
    """150 m long, with four hours' work for one crane."""
    return vessel(name, eta, moves=120, bay_moves=(0, 120, 0), **cells)


LONE = [vessel("Alpha", moves=360)]
BOTTLENECKS = {
    Cause.QUAY: terminal({"quay_m": 150.0}, vessels=[one_bay("Alpha"), one_bay("Bravo", 1)]),
    Cause.TIDE: terminal(
        {"channel_draft_m": 11.0}, vessels=[vessel("Alpha", draft_m=13.0)], tides=tides(5, 17, 29)
    ),
    Cause.CRANES: terminal(vessels=LONE, cranes=[Row(crane="QC1")]),
    Cause.OPERATORS: terminal(vessels=LONE, operators=[operator("OP1")]),
    Cause.TRUCKS: terminal(vessels=LONE, trucks=pool(6)),
}


def planned(tables):
    return first_come_schedule(Inputs(tables))


def pinned(schedule, name, mark=None, hour=None):
    pin = BerthPin(CallKey(name), mark, None if hour is None else at(hour))
    return optimising.restaffed(
        replace(schedule.inputs, pins=(*schedule.inputs.pins, pin)), schedule
    )


def replanned(schedule, hour):
    state = replanning.standings(schedule.inputs, schedule, at(hour))
    freeze = replanning.freeze_at(schedule, at(hour), state)
    return optimising.restaffed(replanning.frozen(schedule.inputs, schedule, freeze), schedule)


def random_terminal(seed):
    rng = random.Random(seed)
    settings = {
        "quay_m": 400.0,
        "period_min": rng.choice([15, 30, 60]),
        "break_h": rng.choice([0.0, 0.5, 1.0]),
        "berthing_min": rng.choice([0.0, 45.0]),
        "unberthing_min": rng.choice([0.0, 30.0]),
        "channel_draft_m": 12.0,
    }
    vessels = [
        vessel(
            f"Vessel {n}",
            rng.randint(0, 40) / 4,
            rng.choice([90, 140, 220 if n else 180]),
            rng.choice([0, 40, 150, 330]),
            draft_m=rng.choice([9.0, 9.0, 13.0]),
            max_cranes=rng.choice([None, 1, 2]),
            requested_departure=rng.choice([None, at(14)]),
            alongside_m=0.0 if n == 0 and rng.random() < 0.3 else None,
        )
        for n in range(rng.randint(1, 5))
    ]
    shifts = ((time(6), time(18)), (time(18), time(6)))
    return terminal(
        settings,
        vessels=vessels,
        cranes=[Row(crane=f"QC{n}", moves_per_hour=rng.choice([None, 25.0])) for n in (1, 2, 3)],
        operators=[
            operator(f"OP-{crew}{n}", rng.randint(20, 38), *hours)
            for crew, hours in zip("AB", shifts, strict=True)
            for n in range(rng.randint(2, 4))
        ],
        trucks=pool(rng.randint(6, 20)),
        berths=[Row(berth=f"B{n}", from_m=n * 200.0, to_m=n * 200.0 + 200) for n in (0, 1)],
        downtime=[
            Row(resource=name, start=at(hour := rng.randint(1, 9)), end=at(hour + 3))
            for name in rng.sample(["QC2", "B1", "OP-A0"], rng.randint(0, 3))
        ],
        tides=tides(*range(2, 240, 6), hours=2),
    )


def two_quays(vessels, settings=None, **tables):
    """North of 300 m with two cranes, and South of 200 m with one."""
    quays = [Row(quay="North", length_m=300.0), Row(quay="South", length_m=200.0)]
    cranes = [Row(crane="QC1"), Row(crane="QC3", quay="South"), Row(crane="QC2")]
    return terminal(settings, **{"vessels": vessels, "quays": quays, "cranes": cranes, **tables})


def random_quays(seed):
    """With the default rules, two quays, a tide table, pilots, stops and hours after cargo."""
    tables, rng = random_terminal(seed), random.Random(seed)
    settings = tables.settings.replace(**DEFAULT_RULES).replace(
        longest_wait_h=2.0, channel_depth_m=12.0
    )
    vessels = [
        row.replace(
            min_cranes=min(rng.choice([1, 2]), row.get("max_cranes", 2)),
            berths_allowed=rng.choice([None, None, "North"]),
            after_cargo_h=rng.choice([None, None, 1.5]),
            preferred_m=rng.choice([None, 0.0, 130.0]),
            quay=None if "alongside_m" in row else rng.choice(["North", "South"]),
        )
        for row in tables.vessels
    ]
    stops = [
        Row(resource=name, start=at(hour := rng.randint(0, 20)), end=at(hour + 3))
        for name in rng.sample(["All cranes", "Channel"], rng.randint(0, 2))
    ]
    return replace(
        tables,
        settings=settings.replace(channel_draft_m=None, pilots=rng.choice([None, 1])),
        downtime=(*tables.downtime, *stops),
        vessels=tuple(vessels),
        quays=(Row(quay="North", length_m=400.0), Row(quay="South", length_m=200.0)),
        cranes=(Row(crane="QC4", quay="South"), *tables.cranes),
        tides=(),
        tide_heights=tuple(Row(time=at(6 * n), height_m=3.0 * (n % 2)) for n in range(60)),
    )


def any_terminal(seed):
    return (random_terminal if seed % 2 else random_quays)(seed)
