"""When a vessel can come and go (R1, R2, R8, R11), and what its call costs."""

import numpy as np

from solver.kernel.arrays import FAULT, NONE, ProblemData
from solver.kernel.jit import inline, inner


@inline
def first_berthing(data: ProblemData, v: int, section: int, t: int) -> int:
    """From `t` on: on the tide, and with the quay open for its shortest stay. Else the horizon."""
    ship, horizon = data.ships[v], len(data.rail)
    if ship.moored:
        return ship.earliest
    t = max(t, ship.earliest)
    while t < horizon:
        t = next_tide(data, v, t)
        closing = closes(data, v, section, t)
        if closing >= min(t + ship.shortest, horizon):
            break
        t = closing + 1
    return min(t, horizon)


@inline
def next_tide(data: ProblemData, v: int, t: int) -> int:
    """The first moment from `t` on at which a vessel can pass the channel."""
    ship = data.ships[v]
    return data.next_tide[ship.tides, t] if ship.tidal and t < len(data.periods) else t


@inline
def closes(data: ProblemData, v: int, section: int, t: int) -> int:
    """The first period from `t` on in which any of the vessel's sections is closed."""
    closing = horizon = len(data.rail)
    if t < len(data.closes):
        for s in range(section, section + data.ships[v].size):
            closing = min(closing, data.closes[max(t, data.now), s])
    return min(closing, horizon)


@inline
def first_departure(data: ProblemData, v: int, berth: int, t: int) -> int:
    """From `t` on. Past the horizon if there is none."""
    ship = data.ships[v]
    t = max(t, ship.stays_until, berth + max(ship.stay, ship.berthing + ship.unberthing))
    return next_tide(data, v, t)


@inline
def piloted_berthing(data: ProblemData, calls: np.ndarray, v: int, t: int) -> int:
    """`first_berthing` at the vessel's section, with a pilot free beside the other `calls`."""
    while True:
        t = first_berthing(data, v, calls[v].section, t)
        if data.ships[v].moored or t >= len(data.rail) or has_pilot(data, calls, v, t, True):
            return t
        t += 1


@inline
def has_pilot(data: ProblemData, calls: np.ndarray, v: int, t: int, berthing: bool) -> bool:
    """Whether a pilot is free for the berthing, or else the departure, of vessel `v` at `t`."""
    return data.pilots == 0 or _most_movements(data, calls, v, t, berthing) < data.pilots


@inner
def _most_movements(data: ProblemData, calls: np.ndarray, v: int, t: int, berthing: bool) -> int:
    """The most other movements in any passage that includes `t`. Times not yet set are `NEVER`.

    A vessel that puts off its berthing also keeps its first time, so that it can go back to it.
    """
    most = 0
    for first in range(max(0, t - data.passage + 1), t + 1):
        count, end = 0, first + data.passage
        for moment in range(first, min(end, data.now + 1)):
            count += data.periods[moment].movements
        for u in range(len(calls)):
            call, ship = calls[u], data.ships[u]
            if not ship.gone and (berthing or u != v):
                count += first <= call.depart < end
            if not ship.moored and not (berthing and u == v):
                berth = ship.earliest if ship.on_time else call.berth
                count += first <= berth < end or first <= call.late_berth < end
        most = max(most, count)
    return most


@inline
def most_cranes(data: ProblemData, v: int, t: int) -> int:
    """How many cranes may work on a vessel in period `t` (R3, and the planner's limits)."""
    ship = data.ships[v]
    return ship.max_cranes if ship.limits == NONE else data.crane_limits[ship.limits, t]


@inline
def call_cost(data: ProblemData, v: int, section: int, berth: int, depart: int) -> float:
    """In periods: its share of the objective but for idling, of moving it, and of a broken pin."""
    ship = data.ships[v]
    periods = depart - ship.arrival + data.lateness * max(0, depart - ship.due)
    periods += data.waiting_weight * max(0, berth - ship.berth_by)
    cost = ship.priority * periods + data.position_costs[v, section]
    if ship.held_section != NONE and (section != ship.held_section or berth > ship.held_berth):
        cost += data.move_cost
    return cost + FAULT * (berth - ship.earliest) if ship.on_time else cost
