"""When a vessel can come and go (R1, R2, R8), and what its call costs."""

from solver.kernel.arrays import FAULT, NONE, ProblemData
from solver.kernel.jit import inline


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
    t = max(t, ship.stays_until, berth + max(ship.stay, ship.berthing + data.unberthing))
    return next_tide(data, v, t)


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
