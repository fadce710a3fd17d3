"""What is to be planned, on a grid of periods and quay sections (see docs/model.md)."""

import math
from bisect import bisect
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from solver.labels import Labels
from solver.plan import Call, Plan, Task, columns_of

Flags = NDArray[np.bool_]
Counts = NDArray[np.int64]
Amounts = NDArray[np.float64]

TOLERANCE = 1e-6
"""A bay counts as finished with no more than this many moves left."""
ANOTHER_QUAY_M = 1000.0
"""How far from its preferred place a vessel on another quay counts as being."""


@dataclass(frozen=True, kw_only=True)
class Vessel:
    name: str
    arrival: int
    bays: tuple[float, ...]
    """The moves in each section that it holds, from its low end. The paper calls these bays."""
    length: int = 0
    """The sections that it holds: at least as many as `bays` lists. Further ones have no moves."""
    max_cranes: int
    priority: float = 1.0
    due: int | None = None
    draft: float = 0.0
    tidal: bool = False
    """Whether it berths and departs only in the windows of `Problem.tide`."""
    alongside: int | None = None
    """Its first section, if it is at the quay in period 0."""
    stay: int = 0
    """The fewest periods from berthing to departure."""
    min_cranes: int = 1
    """A period alongside with fewer cranes than this costs `Problem.idle_weight`."""
    berth_by: int | None = None
    """Each period of berthing later costs `Problem.waiting_weight`."""
    allowed: frozenset[int] | None = None
    """The sections that it may lie on, if not all."""
    preferred_m: float | None = None
    """The metre mark on `quay` at which its low end should lie."""
    quay: int = 0
    after_cargo: int = 0
    """The periods that it stays after its last move, on top of `Problem.unberthing`."""

    def __post_init__(self) -> None:
        length = max(self.length, len(self.bays))
        object.__setattr__(self, "bays", (*self.bays, *[0] * (length - len(self.bays))))
        object.__setattr__(self, "length", length)


@dataclass(frozen=True, kw_only=True, eq=False)
class Crane:
    name: str
    rate: float = math.inf
    """Moves an hour."""
    reach: range
    down: Flags
    """By period."""
    parked: Counts
    """By period: the section that it cannot leave, or -1."""
    last_work: tuple[int, int] | None = None
    """Its section and operator if it worked just before period 0. An unknown operator is -1."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Operator:
    name: str
    rate: float
    """Moves an hour."""
    duty: Flags
    """By period: on shift, present and not on a break."""


@dataclass(frozen=True, kw_only=True)
class CallPin:
    """Holds a vessel's position, its berthing period, or both."""

    vessel: int
    section: int | None = None
    berth: int | None = None


@dataclass(frozen=True, kw_only=True)
class WorkPin:
    """Keeps a crane on a bay in each period of `[start, end)` that begins with moves left there.

    The vessel must be workable in those periods. Periods in the frozen past do not count.
    """

    crane: int
    vessel: int
    bay: int
    start: int
    end: int
    operator: int | None = None
    trucks: int | None = None


@dataclass(frozen=True, kw_only=True)
class GangLimit:
    """At most `gangs` cranes work at once in the periods `[start, end)`, usually one shift."""

    start: int
    end: int
    gangs: int
    vessel: int | None = None
    """The vessel that it holds for. With None, it holds for the whole terminal."""


@dataclass(frozen=True, kw_only=True)
class Past:
    """What happened before period `now`. Plans repeat it as it is; rules apply from `now` on."""

    now: int = 0
    calls: Mapping[int, Call] = field(default_factory=dict)
    """The vessels that berthed before `now`. A departure after `now` is not binding."""
    remaining: Mapping[int, tuple[float, ...]] = field(default_factory=dict)
    """The moves still to do in each bay, for each of those that has not left."""
    work: tuple[Task, ...] = ()
    crane_sections: tuple[tuple[int, ...], ...] = ()
    """By crane, then by period before `now`."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    """Arrays by period all have one length, the horizon. Every vessel must have left by then."""

    period_hours: float
    vessels: tuple[Vessel, ...]
    cranes: tuple[Crane, ...]
    """In rail order from section 0."""
    operators: tuple[Operator, ...]
    trucks: Counts
    """The pool, by period."""
    depth: NDArray[np.float64]
    """By section."""
    closed: Flags
    """By period, then section."""
    tide: Flags
    """By moment, so one longer than the horizon: whether a tidal vessel may pass."""
    truck_rate: float = 5.0
    max_trucks: int = 8
    berthing: int = 0
    unberthing: int = 0
    lateness_weight: float = 1.0
    call_pins: tuple[CallPin, ...] = ()
    work_pins: tuple[WorkPin, ...] = ()
    past: Past = field(default_factory=Past)
    labels: Labels = field(default_factory=Labels)
    section_m: float = 50.0
    quays: tuple[range, ...] = ()
    """Each quay's sections, end to end, if there are several. A crane reaches along one only."""
    water: NDArray[np.float64] | None = None
    """By moment: the deepest draft that can pass the channel, if it has a limit."""
    crane_speed: float = math.inf
    """Metres a minute along the rail."""
    set_up: float = 0.0
    """The minutes that a crane needs on coming to another section."""
    handover: float = 0.0
    """The minutes that a crane loses to a change of operator."""
    idle_weight: float = 0.0
    waiting_weight: float = 3.0
    position_weight: float = 0.5
    """Hours for each 100 m from the preferred place."""
    channel_closed: Flags | None = None
    """By moment: whether the channel is closed, so that no vessel berths or departs."""
    pilots: int | None = None
    """The most berthings and departures within any `passage` moments in a row (R11)."""
    passage: int = 1
    shift_starts: tuple[int, ...] = ()
    """The periods in which a shift begins, in order. The time before the first is shift 0."""
    gang_limits: tuple[GangLimit, ...] = ()

    @property
    def horizon(self) -> int:
        return len(self.trucks)

    @property
    def sections(self) -> int:
        return len(self.depth)

    @property
    def quay_sections(self) -> tuple[range, ...]:
        return self.quays or (range(self.sections),)

    @property
    def changeovers(self) -> bool:
        """Whether a crane loses time by changing section or operator (R10)."""
        return self.crane_speed < math.inf or self.set_up > 0 or self.handover > 0

    def work_before(self, period: int) -> list[Task]:
        """The work of the frozen past, or from before the plan, that ends as `period` begins."""
        if period > 0:
            return [task for task in self.past.work if task.period == period - 1]
        cranes = enumerate(self.cranes)
        return [Task(-1, c, *crane.last_work, 1) for c, crane in cranes if crane.last_work]

    def passable(self, vessel: int) -> Flags:
        """By moment: whether the tide and the channel let a vessel berth or depart (R8)."""
        ship = self.vessels[vessel]
        windows = self.tide if ship.tidal else np.ones(len(self.tide), np.bool_)
        if self.channel_closed is not None:
            windows = windows & ~self.channel_closed
        return windows if self.water is None else windows & (self.water >= ship.draft - 1e-9)

    def unberthing_of(self, vessel: int) -> int:
        """The periods from the end of a vessel's work to its departure."""
        return self.unberthing + self.vessels[vessel].after_cargo

    def most_gangs(self, vessel: int | None = None) -> Counts:
        """By period: how many cranes may work at once on a vessel, or in the whole terminal."""
        cranes = len(self.cranes)
        most = cranes if vessel is None else min(cranes, self.vessels[vessel].max_cranes)
        gangs = np.full(self.horizon, most, np.int64)
        for limit in self.gang_limits:
            if limit.vessel in (None, vessel):
                span = gangs[max(limit.start, 0) : max(limit.end, 0)]
                np.minimum(span, limit.gangs, out=span)
        return gangs

    def rate(self, task: Task) -> float:
        """The moves an hour of a task: the slowest of its crane, operator and trucks (R7)."""
        crane, operator = self.cranes[task.crane], self.operators[task.operator]
        return min(crane.rate, operator.rate, task.trucks * self.truck_rate)

    def travel_minutes(self, sections: int) -> float:
        """What a working crane loses by going so many sections along, with its set-up."""
        return abs(sections) * self.section_m / self.crane_speed + self.set_up if sections else 0.0

    def hours_left(self, lost_minutes: float) -> float:
        """What remains of a period for work."""
        return max(self.period_hours - lost_minutes / 60, 0.0)

    def changeover_minutes(self, work: Counts) -> tuple[Amounts, Amounts]:
        """By task of `Plan.work_columns`: the minutes lost to travel, and to handover (R10)."""
        tasks, work = work.shape[1], np.hstack([work, columns_of(self.work_before(0))])
        travel, handover = np.zeros((2, work.shape[1]))
        if self.changeovers:
            period, crane, section, operator, _ = work
            order = np.lexsort((period, crane))
            straight_on = (np.diff(crane[order]) == 0) & (np.diff(period[order]) == 1)
            before, task = order[:-1][straight_on], order[1:][straight_on]
            distances, which = np.unique(section[task] - section[before], return_inverse=True)
            minutes = np.array([self.travel_minutes(each) for each in distances.tolist()])
            whole = 60 * self.period_hours
            travel[task] = np.minimum(minutes[which], whole)
            relieved = task[operator[task] != operator[before]]
            handover[relieved] = np.minimum(self.handover, whole - travel[relieved])
        return travel[:tasks], handover[:tasks]

    def possible_moves(self, work: Counts) -> Amounts:
        """By task of `Plan.work_columns`: the moves that it can make (R7 and R10)."""
        _, crane, _, operator, trucks = work
        cranes = np.array([each.rate for each in self.cranes])
        operators = np.array([each.rate for each in self.operators])
        rates = np.minimum(np.minimum(cranes[crane], operators[operator]), trucks * self.truck_rate)
        return rates * (self.period_hours - np.add(*self.changeover_minutes(work)) / 60)

    def periods_late(self, vessel: int, depart: int) -> int:
        due = self.vessels[vessel].due
        return 0 if due is None else max(0, depart - due)

    def cost(self, vessel: int, depart: int) -> float:
        """What a vessel's time in port and its lateness cost, in hours."""
        ship = self.vessels[vessel]
        periods = depart - ship.arrival + self.lateness_weight * self.periods_late(vessel, depart)
        return ship.priority * periods * self.period_hours

    def periods_overdue(self, vessel: int, berth: int) -> int:
        """How long past its `berth_by` a vessel berths."""
        ship = self.vessels[vessel]
        if ship.berth_by is None or ship.alongside is not None:
            return 0
        return max(0, berth - max(ship.berth_by, ship.arrival))

    def waiting_cost(self, vessel: int, berth: int) -> float:
        hours = self.periods_overdue(vessel, berth) * self.period_hours
        return self.vessels[vessel].priority * self.waiting_weight * hours

    def metres_off(self, vessel: int, section: int) -> float:
        """How far from its preferred place a vessel lies."""
        ship = self.vessels[vessel]
        if ship.preferred_m is None or ship.alongside is not None:
            return 0.0
        quay = self.quay_sections[ship.quay]
        if section not in quay:
            return ANOTHER_QUAY_M
        return abs((section - quay.start) * self.section_m - ship.preferred_m)

    def position_cost(self, vessel: int, section: int) -> float:
        return self.position_weight * self.metres_off(vessel, section) / 100

    def worked(self, plan: Plan) -> Flags:
        """By period and section: whether a crane works there."""
        t, _, section, _, _ = plan.work_columns
        inside = (t >= 0) & (t < self.horizon) & (section >= 0) & (section < self.sections)
        worked = np.zeros((self.horizon, self.sections), np.bool_)
        worked[t[inside], section[inside]] = True
        return worked

    def short_periods(self, plan: Plan, min_cranes: int | None = None) -> list[float]:
        """By vessel: its periods short of cranes, each counted by the share that is missing.

        It wants its `min_cranes`, or as many as it has bays that are still to be worked.
        """
        worked, totals = self.worked(plan), []
        for ship, call in zip(self.vessels, plan.calls, strict=True):
            ready = call.berth + (self.berthing if ship.alongside is None else 0)
            bays = slice(max(call.section, 0), max(call.section + ship.length, 0))
            backwards = worked[max(ready, 0) : max(call.depart, 0), bays][::-1]
            to_come = np.logical_or.accumulate(backwards).sum(axis=1)
            wanted = min_cranes or ship.min_cranes
            missing = np.minimum(wanted, to_come) - backwards.sum(axis=1)
            totals.append(int(missing[missing > 0].sum()) / wanted)
        return totals

    def costs(self, plan: Plan) -> list[float]:
        """By vessel: its share of the objective, in hours."""
        short = self.short_periods(plan) if self.idle_weight else [0.0] * len(plan.calls)
        return [
            self.cost(vessel, call.depart)
            + self.waiting_cost(vessel, call.berth)
            + self.position_cost(vessel, call.section)
            + self.vessels[vessel].priority * self.idle_weight * short[vessel] * self.period_hours
            for vessel, call in enumerate(plan.calls)
        ]

    def objective(self, plan: Plan) -> float:
        return sum(self.costs(plan))

    def shift_of(self, period: int) -> int:
        return bisect(self.shift_starts, period)

    def gangs_by_shift(self, plan: Plan, vessel: int | None = None) -> dict[int, int]:
        """For each shift with work: the most gangs at work at once, in all or on one vessel."""
        if vessel is None:
            first, gangs = 0, np.bincount(plan.work_columns[0])
        else:
            first = max(plan.calls[vessel].berth, 0)
            gangs = self._gangs_on(vessel, plan, self.worked(plan))
        most: dict[int, int] = {}
        for period, count in enumerate(gangs.tolist(), first):
            if count > most.get(shift := self.shift_of(period), 0):
                most[shift] = count
        return most

    def gang_shifts(self, plan: Plan) -> int:
        """The gangs to pay for: each is paid for a whole shift."""
        return sum(self.gangs_by_shift(plan).values())

    def dips(self, plan: Plan) -> list[int]:
        """By vessel: how often its number of gangs falls and rises again within one shift."""
        worked, dips = self.worked(plan), [0] * len(plan.calls)
        for vessel, call in enumerate(plan.calls):
            periods = enumerate(self._gangs_on(vessel, plan, worked).tolist(), max(call.berth, 0))
            for _, shift in groupby(periods, lambda each: self.shift_of(each[0])):
                steps = [b - a for (_, a), (_, b) in pairwise(shift) if a != b]
                dips[vessel] += sum(one < 0 < other for one, other in pairwise(steps))
        return dips

    def late_hours(self, plan: Plan) -> float:
        """The hours by which vessels depart after they are due, in all."""
        late = (self.periods_late(vessel, call.depart) for vessel, call in enumerate(plan.calls))
        return sum(late) * self.period_hours

    def _gangs_on(self, vessel: int, plan: Plan, worked: Flags) -> Counts:
        """By period of a vessel's stay: the cranes that work on it."""
        first, berth, depart = (max(each, 0) for each in plan.calls[vessel])
        return worked[berth:depart, first : first + self.vessels[vessel].length].sum(axis=1)
