"""Terminals small enough to search exhaustively."""

import math
import random
from dataclasses import replace

import numpy as np

from solver import CallPin, Crane, GangLimit, Operator, Past, Problem, Vessel, WorkPin
from solver.plan import columns_of

HORIZON = 12


def tiny_problem(seed):
    """It may use every rule, and pins, and may have no plan."""
    rng = random.Random(seed)
    sections, count = rng.randint(3, 4), rng.choice([1, 2, 2, 2, 3])
    hours = rng.choice([0.5, 1.0])

    def spell(chance):
        first, periods = rng.randint(0, 4), np.arange(HORIZON)
        return (first <= periods) & (periods < first + rng.randint(1, 3)) & (rng.random() < chance)

    cranes, alike = [], rng.random() < 0.3
    for c in range(count):
        home, down = c * sections // count, spell(0.4)
        reach = range(rng.choice([0, 0, home]), rng.choice([sections, sections, sections - 1]))
        cranes.append(
            Crane(
                name=f"QC{c}",
                rate=math.inf if alike else rng.choice([14, 20, math.inf]),
                reach=range(sections) if alike else reach,
                down=down,
                parked=np.where(down, rng.choice([-1, home]), -1),
            )
        )
    vessels = []
    for v in range(rng.choice([2, 2, 3])):
        bays = tuple(
            hours * rng.choice([0, 7, 10, 16, 20, 27, 33]) for _ in range(rng.randint(1, 2))
        )
        alongside = rng.randint(0, 1) if v == 0 and rng.random() < 0.25 else None
        arrival, draft = rng.randint(0, 2) * (alongside is None), rng.choice([8, 8, 12])
        vessels.append(
            Vessel(
                name=f"V{v}",
                arrival=arrival,
                bays=bays,
                max_cranes=rng.choice([1, 2, 2]),
                priority=rng.choice([1, 1, 1, 2.5, 0.7, math.sqrt(2)]),
                due=rng.choice([None, arrival + rng.randint(-1, 3)]),
                draft=draft,
                tidal=draft > 11,
                alongside=alongside,
            )
        )
    closed = np.zeros((HORIZON, sections), np.bool_)
    closed[:, rng.choice([-1, -1, 1])] = spell(0.3)
    call_pins, work_pins = [], []
    if rng.random() < 0.3:
        v = rng.randrange(len(vessels))
        berth = rng.choice([None, vessels[v].arrival + rng.randint(-1, 3)])
        call_pins.append(CallPin(vessel=v, section=rng.choice([None, 0, 1]), berth=berth))
    while rng.random() < 0.3:
        v = rng.randrange(len(vessels))
        start = vessels[v].arrival + rng.randint(1, 3)
        work_pins.append(
            WorkPin(
                crane=rng.randrange(count),
                vessel=v,
                bay=rng.randrange(vessels[v].length),
                start=start,
                end=start + rng.randint(1, 3),
                operator=rng.choice([None, 0, 1]),
                trucks=rng.choice([None, 1, 2]),
            )
        )
    return Problem(
        period_hours=hours,
        vessels=tuple(vessels),
        cranes=tuple(cranes),
        operators=tuple(
            Operator(name=f"OP{o}", rate=rng.choice([10, 13, 17, 25]), duty=~spell(0.6))
            for o in range(rng.randint(2, 3))
        ),
        trucks=np.array([rng.choice([0, 1, 2, 3, 3, 3, 4, 4]) for _ in range(HORIZON)]),
        depth=np.array([rng.choice([9.0, 14.0])] + [14.0] * (sections - 1)),
        closed=closed,
        tide=(np.arange(HORIZON + 1) + rng.randint(0, 2)) % 3 < rng.randint(1, 2),
        truck_rate=10,
        max_trucks=2,
        berthing=rng.choice([0, 0, 1]),
        unberthing=rng.choice([0, 0, 1]),
        lateness_weight=rng.choice([0.5, 1, 2]),
        call_pins=tuple(call_pins),
        work_pins=tuple(work_pins),
    )


def tiny_quayside(seed):
    """A tiny problem that may also have changeovers, every cost, stays, two quays and water."""
    problem, rng = tiny_problem(seed), random.Random(-seed)
    sections, minutes = problem.sections, 60 * problem.period_hours

    def maybe(*values):
        return rng.choice([None, None, *values])

    cranes, quays = problem.cranes, ()
    if sections == 4 and len(cranes) == 2 and rng.random() < 0.4:
        quays = (range(2), range(2, 4))
        cranes = tuple(replace(c, reach=quay) for c, quay in zip(cranes, quays, strict=True))
    vessels = tuple(
        replace(
            ship,
            stay=rng.choice([0, 0, 0, 2, 3]),
            min_cranes=rng.choice([1, 1, 2]),
            berth_by=maybe(ship.arrival, ship.arrival + 1),
            allowed=maybe(None, frozenset(range(1, sections))),
            preferred_m=maybe(0, 70),
            quay=rng.randrange(len(quays) or 1),
        )
        for ship in problem.vessels
    )
    return replace(
        problem,
        vessels=vessels,
        cranes=cranes,
        quays=quays,
        water=maybe(np.array([rng.choice([7.0, 10, 13, 13, 13]) for _ in range(HORIZON + 1)])),
        crane_speed=problem.section_m / minutes * rng.choice([math.inf, 10, 4, 2]),
        set_up=minutes * rng.choice([0, 0, 0.1, 0.25]),
        handover=minutes * rng.choice([0, 0, 0.25, 0.5]),
        idle_weight=rng.choice([0, 0.5, 1, 3]),
        waiting_weight=rng.choice([0.5, 3]),
        position_weight=rng.choice([0.5, 2]),
    )


def tiny_bad_day(seed):
    """A tiny problem that may also have pilots, channel stops, hours after cargo, gang limits,
    cranes at work before the start, and two vessels alongside that share a section."""
    problem, rng = tiny_quayside(seed), random.Random(f"bad day {seed}")
    vessels = [replace(ship, after_cargo=rng.choice([0, 0, 1, 2])) for ship in problem.vessels]
    if rng.random() < 0.4 and not problem.quays:
        for v, bays in enumerate([(vessels[0].bays[0], 0), (0, vessels[1].bays[0])]):
            vessels[v] = replace(vessels[v], bays=bays, length=2, arrival=0, alongside=v)
    cranes = [
        replace(crane, last_work=rng.choice([None, (c, c - 1)]))
        for c, crane in enumerate(problem.cranes)
    ]
    limits = [
        GangLimit(start=start, end=start + 3, gangs=rng.randint(0, 1), vessel=vessel)
        for start, vessel in [(rng.randint(0, 3), None), (rng.randint(0, 3), 1)]
        if rng.random() < 0.4
    ]
    stop = rng.randint(1, 5)
    return replace(
        problem,
        vessels=tuple(vessels),
        cranes=tuple(cranes),
        water=None,
        channel_closed=rng.choice([None, np.isin(np.arange(HORIZON + 1), [stop, stop + 1])]),
        pilots=rng.choice([None, 1, 1, 2]),
        passage=rng.choice([1, 1, 2]),
        gang_limits=tuple(limits),
        call_pins=(),
    )


def frozen(problem, plan, now, extra=0):
    """`problem` with `plan` carried out until `now`, and `extra` more moves in each open bay."""
    calls = {v: call for v, call in enumerate(plan.calls) if call.berth < now}
    work = tuple(task for task in plan.work if task.period < now)
    remaining, made = {}, dict(zip(work, problem.possible_moves(columns_of(work)), strict=True))
    for v, call in calls.items():
        if call.depart > now:
            left = list(problem.vessels[v].bays)
            for task in work:
                if task.period >= call.berth and 0 <= task.section - call.section < len(left):
                    left[task.section - call.section] -= made[task]
            remaining[v] = tuple(moves + extra if moves > 1e-6 else 0 for moves in left)
    tracks = tuple(track[:now] for track in plan.crane_sections)
    past = Past(now=now, calls=calls, remaining=remaining, work=work, crane_sections=tracks)
    return replace(problem, past=past)
