"""One vessel's cheapest call at given prices: its berthing, departure and place."""

import math

from solver.kernel.bound_arrays import (
    BERTH,
    DEPART,
    HIGH,
    LOW,
    PLACE,
    SECTIONS,
    Ascent,
    Relaxation,
)
from solver.kernel.bound_work import buy_work, idle_charge, offer, work_charge
from solver.kernel.jit import inline, inner

PRESENT, IDLE, ALONGSIDE = 0, 1, 2
"""Rows of `Ascent.by_moment`: two running totals of charges, and by berthing what a stay costs."""
NOISE = 1e-9
"""A call that is cheaper by less is not looked for."""


@inner
def cheapest_call(data: Relaxation, state: Ascent, v: int, ring: int, every: bool) -> float:
    """Its cost with all charges. The call is left in `calls[ring]`, and added to the demand.

    With `every`, `totals` is filled in for all departures that pay a price.
    """
    limits, call = state.limits[v], state.calls[ring, v]
    while data.berthing_costs[v, limits[BERTH, LOW]] == math.inf:
        if limits[BERTH, LOW] >= limits[BERTH, HIGH]:
            return math.inf
        limits[BERTH, LOW] += 1
    for part in range(3):
        call[part] = state.calls[ring - 1, v, part]
    best = _cost_of(data, state, v, call[BERTH], call[DEPART], call[PLACE])
    first, size = limits[BERTH, LOW], data.vessels[v].size
    ready, since = _ready(data, v, first), max(first, data.now)
    totals, coming = state.by_moment, state.by_section
    totals[PRESENT, since] = totals[IDLE, min(ready, totals.shape[1] - 1)] = 0
    for p in range(limits[PLACE, LOW], limits[PLACE, HIGH] + 1):
        coming[p] = math.inf
    state.offered[0] = state.offered[1] = 0
    opened, last = ready, first - 1

    for depart in range(since, limits[DEPART, HIGH] + 1):
        end = depart - data.unberthing
        if depart > since:
            totals[PRESENT, depart] = totals[PRESENT, depart - 1]
            totals[PRESENT, depart] += _presence_price(data, state, v, depart - 1)
        while opened < end:
            totals[IDLE, opened + 1] = totals[IDLE, opened] + idle_charge(data, state, v, opened)
            offer(data, state, v, opened)
            opened += 1
        leaving = data.departure_costs[v, depart]
        if depart < limits[DEPART, LOW] or leaving == math.inf:
            continue
        # By place: the least that any berthing so far costs, less the charges before it.
        while last < min(data.latest_berths[v, depart], limits[BERTH, HIGH]):
            last += 1
            cost = data.berthing_costs[v, last] - _charges_before(data, state, v, last)
            sums = state.quay[min(last, state.tally[0].end)]
            for p in range(limits[PLACE, LOW], limits[PLACE, HIGH] + 1):
                coming[p] = min(coming[p], cost - sums[p + size] + sums[p])
        if last < first:
            continue
        wanted = every and depart <= state.tally[0].end
        if not wanted and leaving + data.berthing_costs[v, first] >= best:
            break
        leaving += totals[PRESENT, depart] + (totals[IDLE, end] if end > ready else 0.0)
        least, sums = math.inf, state.quay[min(depart, state.tally[0].end)]
        for p in range(limits[PLACE, LOW], limits[PLACE, HIGH] + 1):
            least = min(least, coming[p] + sums[p + size] - sums[p] + data.place_costs[v, p])
        state.tally[0].effort += 20 + 2 * (limits[PLACE, HIGH] - limits[PLACE, LOW])
        least += leaving
        if wanted or least < best:
            # No berthing has cheaper work than the first.
            work = work_charge(data, state, v, ready, end, False)
            least += work
            if least < best - NOISE:
                best = _try_berthings(data, state, v, ring, last, depart, leaving, work, best)
        if wanted:
            state.totals[v, depart] = least

    if best < math.inf:
        _buy(data, state, v, call[BERTH], call[DEPART], call[PLACE])
    return best - NOISE


@inner
def _try_berthings(
    data: Relaxation,
    state: Ascent,
    v: int,
    ring: int,
    last: int,
    depart: int,
    leaving: float,
    work: float,
    best: float,
) -> float:
    """For one departure, up to `last`. `work` is what the work costs after the first berthing."""
    first, call = state.limits[v, BERTH, LOW], state.calls[ring, v]
    waiting, alongside = data.berthing_costs[v], state.by_moment[ALONGSIDE]
    # An earlier berthing pays more for the quay, and a later one more for the work.
    berth = last
    while berth >= first:
        alongside[berth] = leaving - _charges_before(data, state, v, berth)
        alongside[berth] += _cheapest_place(data, state, v, berth, depart)[0]
        if alongside[berth] + waiting[first] + work >= best:
            break
        berth -= 1
    for berth in range(berth + 1, last + 1):  # noqa: B020
        cost = alongside[berth] + waiting[berth]
        if cost + work < best - NOISE and berth > first:
            end = depart - data.unberthing
            work = work_charge(data, state, v, _ready(data, v, berth), end, False)
        if cost + work < best - NOISE:
            best = cost + work
            call[BERTH], call[DEPART] = berth, depart
            call[PLACE] = _cheapest_place(data, state, v, berth, depart)[1]
    return best


@inner
def _cheapest_place(
    data: Relaxation, state: Ascent, v: int, berth: int, depart: int
) -> tuple[float, int]:
    low, high = state.limits[v, PLACE, LOW], state.limits[v, PLACE, HIGH]
    least, place = math.inf, 0
    for p in range(low, high + 1):
        cost = _place_cost(data, state, v, berth, depart, p)
        if cost < least and _is_open(data, v, berth, depart, p):
            least, place = cost, p
    state.tally[0].effort += 10 + 2 * (high - low)
    return least, place


@inline
def _place_cost(data: Relaxation, state: Ascent, v: int, berth: int, depart: int, p: int) -> float:
    quay, end, stop = state.quay, state.tally[0].end, p + data.vessels[v].size
    berth, depart = min(berth, end), min(depart, end)
    charge = quay[depart, stop] - quay[depart, p] - quay[berth, stop] + quay[berth, p]
    return data.place_costs[v, p] + charge


@inline
def _is_open(data: Relaxation, v: int, berth: int, depart: int, p: int) -> bool:
    closed, stop = data.closed, p + data.vessels[v].size
    return closed[depart, stop] - closed[depart, p] == closed[berth, stop] - closed[berth, p]


@inline
def _ready(data: Relaxation, v: int, berth: int) -> int:
    return max(berth + data.vessels[v].berthing, data.now)


@inline
def _presence_column(data: Relaxation, v: int) -> int:
    return SECTIONS + data.place_costs.shape[1] + v


@inline
def _presence_price(data: Relaxation, state: Ascent, v: int, t: int) -> float:
    return state.prices[t, _presence_column(data, v)]


@inline
def _charges_before(data: Relaxation, state: Ascent, v: int, berth: int) -> float:
    """Of the running totals, what a vessel is spared by berthing so late."""
    spared = state.by_moment[PRESENT, max(berth, data.now)]
    if data.vessels[v].idle > 0:
        spared += state.by_moment[IDLE, _ready(data, v, berth)]
    return spared


@inner
def _open_stay(data: Relaxation, state: Ascent, v: int, berth: int, depart: int) -> float:
    """Offers the periods of its work alone. Returns the charges for presence and idling."""
    state.offered[0] = state.offered[1] = 0
    charge = 0.0
    for t in range(max(berth, data.now), depart):
        charge += _presence_price(data, state, v, t)
    for t in range(_ready(data, v, berth), depart - data.unberthing):
        charge += idle_charge(data, state, v, t)
        offer(data, state, v, t)
    return charge


@inner
def _cost_of(data: Relaxation, state: Ascent, v: int, berth: int, depart: int, p: int) -> float:
    limits = state.limits[v]
    if not (
        limits[BERTH, LOW] <= berth <= min(limits[BERTH, HIGH], data.latest_berths[v, depart])
        and limits[DEPART, LOW] <= depart <= limits[DEPART, HIGH]
        and limits[PLACE, LOW] <= p <= limits[PLACE, HIGH]
        and _is_open(data, v, berth, depart, p)
    ):
        return math.inf
    cost = data.berthing_costs[v, berth] + data.departure_costs[v, depart]
    cost += _place_cost(data, state, v, berth, depart, p) + _open_stay(
        data, state, v, berth, depart
    )
    return cost + work_charge(
        data, state, v, _ready(data, v, berth), depart - data.unberthing, False
    )


@inner
def _buy(data: Relaxation, state: Ascent, v: int, berth: int, depart: int, p: int) -> None:
    _open_stay(data, state, v, berth, depart)
    buy_work(data, state, v, _ready(data, v, berth), depart - data.unberthing)
    presence = _presence_column(data, v)
    for t in range(max(berth, data.now), depart):
        for s in range(p, p + data.vessels[v].size):
            state.excess[t, SECTIONS + s] += 1
        state.excess[t, presence] += 1
