"""Terminals small enough to search exhaustively, and that search.

The search knows nothing of the solver: it steps through the periods by the rules alone.
"""

import math
import random
from dataclasses import replace
from functools import cache
from itertools import combinations, permutations, product

import numpy as np

from solver import CallPin, Crane, Operator, Past, Problem, Vessel, WorkPin

HORIZON = 12
WAITING, GONE = "waiting", "gone"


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
                bay=rng.randrange(len(vessels[v].bays)),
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


def frozen(problem, plan, now, extra=0):
    """`problem` with `plan` carried out until `now`, and `extra` more moves in each open bay."""
    calls = {v: call for v, call in enumerate(plan.calls) if call.berth < now}
    work = tuple(task for task in plan.work if task.period < now)
    remaining = {}
    for v, call in calls.items():
        if call.depart > now:
            left = list(problem.vessels[v].bays)
            for task in work:
                if task.period >= call.berth and 0 <= task.section - call.section < len(left):
                    left[task.section - call.section] -= problem.rate(task) * problem.period_hours
            remaining[v] = tuple(moves + extra if moves > 0 else 0 for moves in left)
    tracks = tuple(track[:now] for track in plan.crane_sections)
    past = Past(now=now, calls=calls, remaining=remaining, work=work, crane_sections=tracks)
    return replace(problem, past=past)


def exhaustive_optimum(problem):
    """The least objective, or infinity if there is no plan."""
    return _Search(problem).optimum()


class _Search:
    """A vessel is WAITING, GONE or (section, moment it can be worked, may leave, moves left)."""

    def __init__(self, problem):
        self.problem = problem
        self.best = cache(self.best)
        self.staffings = cache(self.staffings)

    def optimum(self):
        problem, past = self.problem, self.problem.past
        states, cost = [], 0
        for v, ship in enumerate(problem.vessels):
            call = past.calls.get(v)
            if call is None and ship.alongside is None:
                states.append(WAITING)
                continue
            section, berth = call[:2] if call else (ship.alongside, 0)
            if not self.pins_allow(v, section, berth):
                return math.inf
            if call and call.depart <= past.now:
                states.append(GONE)
                cost += problem.cost(v, call.depart)
                continue
            ready = berth + (problem.berthing if ship.alongside is None else 0)
            span = range(section, section + len(ship.bays))
            busy = max([ready, *(task.period + 1 for task in past.work if task.section in span)])
            leave = max(busy + problem.unberthing, berth + 1)
            states.append((section, ready, leave, past.remaining.get(v, ship.bays)))
        return cost + self.best(past.now, tuple(states))

    def pins_allow(self, v, section, berth):
        pins = [pin for pin in self.problem.call_pins if pin.vessel == v]
        return all(pin.section in (None, section) and pin.berth in (None, berth) for pin in pins)

    def best(self, t, states):
        """The least cost of the departures from moment `t` on."""
        least = math.inf
        for choice in product(*(self.choices(t, v, state) for v, state in enumerate(states))):
            after, cost = tuple(state for state, _ in choice), sum(cost for _, cost in choice)
            if all(state == GONE for state in after):
                least = min(least, cost)
            elif t < self.problem.horizon and self.quay_allows(t, after):
                for worked in self.after_work(t, after):
                    least = min(least, cost + self.best(t + 1, worked))
        return least

    def choices(self, t, v, state):
        problem, ship = self.problem, self.problem.vessels[v]
        yield state, 0
        if state == GONE or (ship.tidal and not problem.tide[t]):
            return
        if state != WAITING:
            if state[2] <= t and not any(state[3]):
                yield GONE, problem.cost(v, t)
        elif t >= ship.arrival:
            for section in range(problem.sections - len(ship.bays) + 1):
                depth = problem.depth[section : section + len(ship.bays)].min()
                if depth >= ship.draft and self.pins_allow(v, section, t):
                    ready = t + problem.berthing
                    yield (section, ready, ready + problem.unberthing, ship.bays), 0

    def quay_allows(self, t, states):
        lying = [state for state in states if state not in (WAITING, GONE)]
        held = [state[0] + bay for state in lying for bay in range(len(state[3]))]
        return len(set(held)) == len(held) and not self.problem.closed[t, held].any()

    def after_work(self, t, states):
        problem, bays, pins = self.problem, {}, []
        for v, state in enumerate(states):
            if state not in (WAITING, GONE) and state[1] <= t:
                bays |= {state[0] + bay: (v, bay) for bay, left in enumerate(state[3]) if left}
        for pin in problem.work_pins:
            state = states[pin.vessel]
            if state == GONE or not pin.start <= t < pin.end:
                continue
            if state == WAITING and problem.vessels[pin.vessel].bays[pin.bay]:
                return set()
            if state != WAITING and state[3][pin.bay]:
                pins.append((state[0] + pin.bay, pin))
        outcomes = set()
        for rates in self.staffings(t, tuple(bays), tuple(pins)):
            after = list(states)
            worked = [bays[section][0] for section, _ in rates]
            if any(worked.count(v) > problem.vessels[v].max_cranes for v in worked):
                continue
            for section, rate in rates:
                v, bay = bays[section]
                left = list(after[v][3])
                left[bay] = max(left[bay] - rate * problem.period_hours, 0)
                after[v] = (*after[v][:2], t + 1 + problem.unberthing, tuple(left))
            outcomes.add(tuple(self.forgetting(t + 1, state) for state in after))
        return outcomes

    @staticmethod
    def forgetting(t, state):
        """Moments that have passed are all the same."""
        if state in (WAITING, GONE):
            return state
        section, ready, leave, left = state
        return section, max(ready, t), t if any(left) else max(leave, t), left

    def staffings(self, t, sections, pins):
        """Every way to work some of `sections`, as pairs of section and rate."""
        problem, found = self.problem, set()
        on_duty = [o for o, operator in enumerate(problem.operators) if operator.duty[t]]
        for rail in combinations(range(problem.sections), len(problem.cranes)):
            stands = list(zip(problem.cranes, rail, strict=True))
            if not all(p in crane.reach and crane.parked[t] in (-1, p) for crane, p in stands):
                continue
            able = [c for c, (crane, p) in enumerate(stands) if p in sections and not crane.down[t]]
            for count in range(len(able) + 1):
                fleets = product(range(1, problem.max_trucks + 1), repeat=count)
                for crew in product(
                    combinations(able, count), permutations(on_duty, count), fleets
                ):
                    gangs = {rail[c]: (c, o, n) for c, o, n in zip(*crew, strict=True)}
                    if sum(crew[2]) <= problem.trucks[t] and all(
                        p in gangs and self.keeps(pin, *gangs[p]) for p, pin in pins
                    ):
                        found.add(tuple((p, self.rate(*gang)) for p, gang in gangs.items()))
        return found

    @staticmethod
    def keeps(pin, crane, operator, trucks):
        return (
            pin.crane == crane and pin.operator in (None, operator) and pin.trucks in (None, trucks)
        )

    def rate(self, crane, operator, trucks):
        problem = self.problem
        limits = problem.cranes[crane].rate, problem.operators[operator].rate
        return min(*limits, trucks * problem.truck_rate)
