"""What a vessel pays for its moves and its gangs: it takes the cheapest that its bays can use."""

import math

from solver.kernel.bound_arrays import (
    BEYOND_ONE_GANG,
    GANGS,
    MOVES,
    ONE_GANG,
    WHOLE,
    Ascent,
    Relaxation,
)
from solver.kernel.jit import inline, inner


@inline
def idle_charge(data: Relaxation, state: Ascent, v: int, t: int) -> float:
    """In each period of its work it pays for one gang, or for having none."""
    return min(data.vessels[v].idle, state.prices[t, MOVES] * data.least_gang[t])


@inner
def offer(data: Relaxation, state: Ascent, v: int, t: int) -> None:
    """Opens a period to the vessel."""
    price, paid = state.prices[t, MOVES], idle_charge(data, state, v, t)
    if paid > 0:
        _insert(state, MOVES, price, t, BEYOND_ONE_GANG)
        _insert(state, MOVES, max(price - paid / data.least_gang[t], 0.0), t, ONE_GANG)
    else:
        _insert(state, MOVES, price, t, WHOLE)
    _insert(state, GANGS, state.prices[t, GANGS], t, WHOLE)


@inner
def _insert(state: Ascent, kind: int, price: float, t: int, part: int) -> None:
    offers, i = state.offers[kind], state.offered[kind]
    while i and offers[i - 1].price < price:
        offers[i] = offers[i - 1]
        i -= 1
    offers[i].price, offers[i].period, offers[i].part = price, t, part
    state.tally[0].effort += 8 + state.offered[kind] - i
    state.offered[kind] += 1


@inner
def work_charge(data: Relaxation, state: Ascent, v: int, begin: int, end: int, buy: bool) -> float:
    """For the offers from period `begin` to `end`, the last. `buy` adds them to the demand."""
    bays = data.vessels[v].bays
    if not bays:
        return 0.0
    if begin >= end:
        return math.inf
    rest = state.by_bay[0]
    rest[bays] = 0
    for k in range(bays - 1, -1, -1):
        rest[k] = rest[k + 1] + data.bays[v, k]
    charge = _cheapest(data, state, v, MOVES, begin, buy)
    if charge < math.inf and (buy or state.offers[GANGS, 0].price > 0):
        fastest = 1e-9
        for t in range(begin, end):
            fastest = max(fastest, data.output[MOVES, t, 1])
        for k in range(bays - 1, -1, -1):
            rest[k] = rest[k + 1] + math.ceil(data.bays[v, k] / fastest)
        charge += _cheapest(data, state, v, GANGS, begin, buy)
    return charge


@inner
def _cheapest(data: Relaxation, state: Ascent, v: int, kind: int, begin: int, buy: bool) -> float:
    """In any periods, its `k` heaviest bays get at most what `k` cranes have."""
    bays, cranes = data.vessels[v].bays, min(data.vessels[v].cranes, data.output.shape[2] - 1)
    offers, output = state.offers[kind], data.output[kind]
    rest, heaviest = state.by_bay[0], state.by_bay[1]
    for k in range(bays + 1):
        heaviest[k] = rest[k]
    charge = done = 0.0
    i, used = state.offered[kind], 0
    while i and done < rest[0] - 1e-9:
        i -= 1
        t, part = offers[i].period, offers[i].part
        if t < begin:
            continue
        most, least_gang = rest[0], 0.0 if part == WHOLE else data.least_gang[t]
        for k in range(1, bays + 1):
            more = output[t, min(k, cranes)] - least_gang
            heaviest[k] += least_gang if part == ONE_GANG else more
            most = min(most, heaviest[k])
        charge += (most - done) * offers[i].price
        if buy and not (part == ONE_GANG and _has_gang(data, state, v, t)):
            state.excess[t, kind] += most - done
        done = most
        used += 1
    state.tally[0].effort += 20 + state.offered[kind] - i + used * (bays + 4)
    return charge if done >= rest[0] - 1e-9 else math.inf


@inline
def _has_gang(data: Relaxation, state: Ascent, v: int, t: int) -> bool:
    return 0 < idle_charge(data, state, v, t) < data.vessels[v].idle


@inline
def buy_work(data: Relaxation, state: Ascent, v: int, begin: int, end: int) -> None:
    work_charge(data, state, v, begin, end, True)
    for t in range(begin, end):
        if _has_gang(data, state, v, t):
            state.excess[t, MOVES] += data.least_gang[t]
