"""What is to be planned, on a grid of periods and quay sections (see docs/model.md)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from solver.plan import Call, Plan, Task
from solver.wording import Labels

Flags = NDArray[np.bool_]
Counts = NDArray[np.int64]

TOLERANCE = 1e-6
"""A bay counts as finished with no more than this many moves left."""


@dataclass(frozen=True, kw_only=True)
class Vessel:
    name: str
    arrival: int
    bays: tuple[float, ...]
    """The moves in each bay, one bay a section, from the low end of the quay."""
    max_cranes: int
    priority: float = 1.0
    due: int | None = None
    draft: float = 0.0
    tidal: bool = False
    alongside: int | None = None
    """Its first section, if it is at the quay in period 0."""
    stay: int = 0
    """The fewest periods from berthing to departure."""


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

    @property
    def horizon(self) -> int:
        return len(self.trucks)

    @property
    def sections(self) -> int:
        return len(self.depth)

    def rate(self, task: Task) -> float:
        """The moves an hour of a task: the slowest of its crane, operator and trucks (R7)."""
        crane, operator = self.cranes[task.crane], self.operators[task.operator]
        return min(crane.rate, operator.rate, task.trucks * self.truck_rate)

    def cost(self, vessel: int, depart: int) -> float:
        """One vessel's share of the objective, in hours."""
        ship = self.vessels[vessel]
        late = 0 if ship.due is None else max(0, depart - ship.due)
        periods = depart - ship.arrival + self.lateness_weight * late
        return ship.priority * periods * self.period_hours

    def objective(self, plan: Plan) -> float:
        return sum(self.cost(vessel, call.depart) for vessel, call in enumerate(plan.calls))
