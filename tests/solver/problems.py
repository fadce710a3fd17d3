"""Problems made straight on the grid."""

import random
from dataclasses import replace

import numpy as np

from solver import Crane, GangLimit, Operator, Problem, Vessel

HORIZON = 120


def flags(periods=(), size=HORIZON):
    array = np.zeros(size, np.bool_)
    array[list(periods)] = True
    return array


def ship(name, bays, arrival=0, **fields):
    return Vessel(name=name, arrival=arrival, bays=bays, **{"max_cranes": len(bays), **fields})


def crane(name, reach, down=(), parked_at=-1, **fields):
    parked = np.where(flags(down), parked_at, -1)
    return Crane(name=name, reach=reach, down=flags(down), parked=parked, **fields)


def driver(name, rate=30, off=()):
    return Operator(name=name, rate=rate, duty=~flags(off))


def quay(vessels, sections=4, **fields):
    """By default two free cranes, two operators of 30 moves an hour, and ample trucks."""
    plain = {
        "period_hours": 1.0,
        "cranes": (crane("QC1", range(sections)), crane("QC2", range(sections))),
        "operators": (driver("OP1"), driver("OP2")),
        "trucks": np.full(HORIZON, 16),
        "depth": np.full(sections, np.inf),
        "closed": np.zeros((HORIZON, sections), np.bool_),
        "tide": np.ones(HORIZON + 1, np.bool_),
    }
    return Problem(vessels=tuple(vessels), **{**plain, **fields})


def random_problem(seed):
    """A terminal that may use every rule, and always has a plan."""
    problem, rng = plain_problem(seed), random.Random(f"more {seed}")
    if rng.random() < 0.6:
        problem = replace(
            problem,
            crane_speed=rng.choice([np.inf, 45, 10]),
            set_up=rng.choice([0, 3]),
            handover=rng.choice([0, 5, 5]),
            idle_weight=rng.choice([0, 1, 0.3]),
        )
    if rng.random() < 0.4:
        problem = _with_second_quay(problem, rng)
    if rng.random() < 0.4:
        problem = replace(problem, water=np.where(np.arange(HORIZON + 1) % 7 < 5, 13.0, 10.0))
    vessels = [_with_wishes(problem, vessel, rng) for vessel in problem.vessels]
    problem = replace(problem, vessels=tuple(vessels), shift_starts=tuple(range(2, HORIZON, 8)))
    return _on_a_bad_day(problem, rng) if rng.random() < 0.5 else problem


def _on_a_bad_day(problem, rng):
    """With pilots, a channel stop, hours after cargo, gang limits and work before the start."""
    vessels = [replace(each, after_cargo=rng.choice([0, 0, 2])) for each in problem.vessels]
    if len(vessels) > 1 and rng.random() < 0.4:
        for v, bays in enumerate([(vessels[0].bays[0], 0), (0, vessels[1].bays[0])]):
            vessels[v] = replace(vessels[v], bays=bays, length=2, arrival=0, alongside=v)
    cranes = [
        replace(each, last_work=rng.choice([None, (each.reach.start, rng.choice([-1, 0]))]))
        for each in problem.cranes
    ]
    limits = [
        GangLimit(start=start, end=start + 8, gangs=rng.randint(0, 2), vessel=vessel)
        for start, vessel in [(rng.choice([2, 10]), None), (2, rng.randrange(len(vessels)))]
        if rng.random() < 0.4
    ]
    stop = rng.randint(1, 10)
    return replace(
        problem,
        vessels=tuple(vessels),
        cranes=tuple(cranes),
        channel_closed=rng.choice([None, flags(range(stop, stop + 3), HORIZON + 1)]),
        pilots=rng.choice([None, 1, 2]),
        passage=rng.choice([1, 1, 2]),
        gang_limits=tuple(limits),
    )


def _with_second_quay(problem, rng):
    first, size = problem.sections, rng.randint(3, 5)
    second = range(first, first + size)
    cranes = [crane(f"QB{c}", second) for c in range(rng.randint(1, 2))]
    return replace(
        problem,
        quays=(range(first), second),
        cranes=(*problem.cranes, *cranes),
        depth=np.append(problem.depth, np.full(size, 14.0)),
        closed=np.pad(problem.closed, ((0, 0), (0, size))),
    )


def _with_wishes(problem, vessel, rng):
    if rng.random() < 0.5:
        return vessel
    return replace(
        vessel,
        stay=rng.choice([0, 0, 2, 6]),
        min_cranes=rng.choice([1, 1, 2, 3]),
        berth_by=rng.choice([None, vessel.arrival + rng.randint(-1, 3)]),
        allowed=rng.choice([None, frozenset(range(problem.sections - 3, problem.sections))]),
        preferred_m=rng.choice([None, 0.0, 70.0]),
        quay=rng.randrange(len(problem.quay_sections)),
    )


def plain_problem(seed):
    """One quay under R1 to R9, where only departures cost."""
    rng = random.Random(seed)
    sections, count = rng.randint(4, 9), rng.randint(1, 4)
    hours = rng.choice([0.25, 0.5, 1.0])
    cranes = []
    for c in range(count):
        home = range(c * sections // count, (c + 1) * sections // count)
        reach = range(rng.choice([0, home.start]), rng.choice([sections, home.stop]))
        first = rng.randint(0, 8)
        down = range(first, first + rng.choice([0, 0, 3]))
        rate = rng.choice([22, 31, np.inf])
        cranes.append(crane(f"QC{c}", reach, down, rng.choice([-1, home.start]), rate=rate))
    operators = [
        driver(f"OP{o}", rng.randint(20, 39), range(rng.randint(0, 4), HORIZON, rng.randint(3, 9)))
        for o in range(rng.randint(2, 5))
    ]
    depth = np.full(sections, 14.0)
    depth[0] = rng.choice([9.0, 14.0])
    closed = np.zeros((HORIZON, sections), np.bool_)
    first = rng.randint(0, 12)
    closed[first : first + rng.choice([0, 4]), -1] = True
    vessels = []
    for v in range(rng.randint(1, 6)):
        bays = tuple(rng.choice([0, 1, 1, 1]) * round(rng.randint(1, 60) * hours) for _ in range(3))
        bays = bays[: rng.randint(1, 3)]
        alongside = 0 if v == 0 and rng.random() < 0.3 else None
        arrival, draft = rng.randint(0, 8) * (alongside is None), rng.choice([8, 8, 12])
        vessels.append(
            ship(
                f"V{v}",
                bays,
                arrival,
                max_cranes=rng.randint(1, 3),
                priority=rng.choice([1, 1, 2.5]),
                due=rng.choice([None, arrival + 3]),
                draft=draft,
                tidal=draft > 11,
                alongside=alongside,
            )
        )
    return quay(
        vessels,
        sections,
        period_hours=hours,
        cranes=tuple(cranes),
        operators=tuple(operators),
        trucks=np.array([rng.randint(4, 20) for _ in range(HORIZON)]),
        depth=depth,
        closed=closed,
        tide=np.arange(HORIZON + 1) % 5 < 3,
        max_trucks=rng.choice([5, 8]),
        berthing=rng.randint(0, 1),
        unberthing=rng.randint(0, 1),
        lateness_weight=rng.choice([0.5, 1, 2]),
    )
