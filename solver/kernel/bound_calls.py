"""One vessel's cheapest call at given prices: its berthing, departure and place."""

import math

from solver.kernel.bound_arrays import BERTH, DEPART, MOVES, PLACE, SECTIONS, BoundData, BoundState
from solver.kernel.jit import inline, inner

PRESENT, ALONGSIDE = 0, 1
"""Rows of `by_moment`: the charge for presence so far, and what a stay costs by its berthing."""
NOISE = 1e-9
"""A call that is cheaper by less than this is not looked for."""


@inner
def cheapest_call(data: BoundData, state: BoundState, v: int, every: bool) -> float:
    """Returns its cost with all charges. The call is left in `calls`, and added to the demand.

    With `every`, `totals` is filled in for all departures that pay a price.
    """
    vessel, tally = data.vessels[v], state.tally[0]
    best = _last_call(data, state, v, False)
    first, size = vessel.first_berth, vessel.size
    ready, since = _ready(data, v, first), max(first, data.now)
    present, coming = state.by_moment[PRESENT], state.by_section
    present[since], tally.offers = 0, 0
    for p in range(vessel.lowest, vessel.highest + 1):
        coming[p] = math.inf
    opened, last = ready, first - 1

    for depart in range(since, len(present)):
        if depart > since:
            present[depart] = present[depart - 1] + state.prices[depart - 1, _presence(data, v)]
        while opened < depart - vessel.unberthing:
            _offer(state, opened)
            opened += 1
        leaving = data.departure_costs[v, depart]
        if leaving == math.inf:
            continue
        # By place: the least that any berthing so far costs, less the charges before it.
        while last < data.latest_berths[v, depart]:
            last += 1
            cost = data.berthing_costs[v, last] - present[max(last, data.now)]
            sums = state.quay[min(last, tally.end)]
            for p in range(vessel.lowest, vessel.highest + 1):
                coming[p] = min(coming[p], cost - sums[p + size] + sums[p])
        wanted = every and depart <= tally.end
        if not wanted and leaving + data.berthing_costs[v, first] >= best:
            break
        leaving += present[depart]
        least, sums = math.inf, state.quay[min(depart, tally.end)]
        for p in range(vessel.lowest, vessel.highest + 1):
            least = min(least, coming[p] + sums[p + size] - sums[p] + data.place_costs[v, p])
        tally.effort += 20 + 2 * (vessel.highest - vessel.lowest)
        least += leaving
        if wanted or least < best:
            # No berthing has cheaper work than the first.
            work = _work_charge(data, state, v, ready, False)
            least += work
            if least < best - NOISE:
                best = _try_berthings(data, state, v, last, depart, leaving, work, best)
        if wanted:
            state.totals[v, depart] = least

    if best < math.inf:
        _last_call(data, state, v, True)
    return best - NOISE


@inline
def _try_berthings(
    data: BoundData,
    state: BoundState,
    v: int,
    last: int,
    depart: int,
    leaving: float,
    work: float,
    best: float,
) -> float:
    """For one departure, up to `last`. `work` is what the work costs after the first berthing."""
    first, call = data.vessels[v].first_berth, state.calls[v]
    waiting, alongside = data.berthing_costs[v], state.by_moment[ALONGSIDE]
    # An earlier berthing pays more for the quay, and a later one more for the work.
    berth = last
    while berth >= first:
        alongside[berth] = leaving - state.by_moment[PRESENT, max(berth, data.now)]
        alongside[berth] += _cheapest_place(data, state, v, berth, depart)[0]
        if alongside[berth] + waiting[first] + work >= best:
            break
        berth -= 1
    for berth in range(berth + 1, last + 1):  # noqa: B020
        cost = alongside[berth] + waiting[berth]
        if cost + work < best - NOISE and berth > first:
            work = _work_charge(data, state, v, _ready(data, v, berth), False)
        if cost + work < best - NOISE:
            best = cost + work
            call[BERTH], call[DEPART] = berth, depart
            call[PLACE] = _cheapest_place(data, state, v, berth, depart)[1]
    return best


@inner
def _cheapest_place(
    data: BoundData, state: BoundState, v: int, berth: int, depart: int
) -> tuple[float, int]:
    vessel, closed = data.vessels[v], data.closed
    least, place = math.inf, 0
    for p in range(vessel.lowest, vessel.highest + 1):
        cost, stop = _place_cost(data, state, v, berth, depart, p), p + vessel.size
        if cost < least and (
            closed[depart, stop] - closed[depart, p] == closed[berth, stop] - closed[berth, p]
        ):
            least, place = cost, p
    state.tally[0].effort += 10 + 2 * (vessel.highest - vessel.lowest)
    return least, place


@inline
def _place_cost(
    data: BoundData, state: BoundState, v: int, berth: int, depart: int, p: int
) -> float:
    quay, end, stop = state.quay, state.tally[0].end, p + data.vessels[v].size
    berth, depart = min(berth, end), min(depart, end)
    charge = quay[depart, stop] - quay[depart, p] - quay[berth, stop] + quay[berth, p]
    return data.place_costs[v, p] + charge


@inline
def _ready(data: BoundData, v: int, berth: int) -> int:
    return max(berth + data.vessels[v].berthing, data.now)


@inline
def _presence(data: BoundData, v: int) -> int:
    """The column of the price on a vessel's presence."""
    return SECTIONS + data.place_costs.shape[1] + v


@inner
def _last_call(data: BoundData, state: BoundState, v: int, buy: bool) -> float:
    """What the call in `calls` costs at today's prices. `buy` adds what it takes to the demand."""
    vessel, call = data.vessels[v], state.calls[v]
    berth, depart, p = call[BERTH], call[DEPART], call[PLACE]
    if depart == 0:
        return math.inf
    cost = data.berthing_costs[v, berth] + data.departure_costs[v, depart]
    cost += _place_cost(data, state, v, berth, depart, p)
    for t in range(max(berth, data.now), depart):
        cost += state.prices[t, _presence(data, v)]
        if buy:
            state.excess[t, _presence(data, v)] += 1
            for s in range(p, p + vessel.size):
                state.excess[t, SECTIONS + s] += 1
    state.tally[0].offers, ready = 0, _ready(data, v, berth)
    for t in range(ready, depart - vessel.unberthing):
        _offer(state, t)
    return cost + _work_charge(data, state, v, ready, buy)


@inner
def _offer(state: BoundState, t: int) -> None:
    """Opens a period to the vessel."""
    tally, offers, price = state.tally[0], state.offers, state.prices[t, MOVES]
    i = tally.offers
    while i and offers[i - 1].price < price:
        offers[i] = offers[i - 1]
        i -= 1
    offers[i].price, offers[i].period = price, t
    tally.effort += 8 + tally.offers - i
    tally.offers += 1


@inner
def _work_charge(data: BoundData, state: BoundState, v: int, begin: int, buy: bool) -> float:
    """What a vessel pays for its moves, made in the cheapest offers from period `begin` on.

    In any periods, its `k` heaviest bays get at most what `k` cranes can move.
    """
    bays, cranes = data.vessels[v].bays, min(data.vessels[v].cranes, data.output.shape[1] - 1)
    tally, possible = state.tally[0], state.by_bay
    # By k: the moves of all but the k heaviest bays, plus what k cranes can do in the offers taken.
    possible[bays] = 0
    for k in range(bays - 1, -1, -1):
        possible[k] = possible[k + 1] + data.bays[v, k]
    charge = done = 0.0
    i = tally.offers
    while i and done < possible[0] - NOISE:
        i -= 1
        t = state.offers[i].period
        if t < begin:
            continue
        most = possible[0]
        for k in range(1, bays + 1):
            possible[k] += data.output[t, min(k, cranes)]
            most = min(most, possible[k])
        charge += (most - done) * state.offers[i].price
        if buy:
            state.excess[t, MOVES] += most - done
        done = most
    tally.effort += 20 + (tally.offers - i) * (bays + 5)
    return charge if done >= possible[0] - NOISE else math.inf
