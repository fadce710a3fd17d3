"""Simulated annealing over a list of visits. Importing compiles it, or reads the cache."""

import math

import numpy as np

from solver.kernel.jit import entry, inline, inner
from solver.kernel.random_numbers import Rng, allowance, new_rng, randint, uniform
from solver.kernel.references import shared
from solver.kernel.split_arrays import (
    BEST,
    CHAIN,
    CRANE,
    CURRENT,
    PIECE,
    TRIAL,
    SplitData,
    SplitState,
    new_split_state,
)
from solver.kernel.split_timing import time_visits

MEAN_END_WEIGHT = 0.4
"""The search also minds the cranes' mean end, since few changes move the last end at once."""
ANOTHER_CHANGE = 0.65
"""The chance that a further change goes with one, mostly on the crane that it concerned."""
MOVE_THE_CUT, DROP_THE_VISIT, SHARE_THE_VISIT = 0.5, 0.35, 0.55
"""The chances of each kind of change, where it is possible. Otherwise the whole visit moves."""


def _anneal(
    data: SplitData,
    state: SplitState,
    rng: Rng,
    iterations: int,
    hot: float,
    cold: float,
    heading: int,
    freedom: float,
) -> float:
    """Improves the best list, and returns its cost. Its timings are left in the state.

    A changed visit takes its place in a sweep of all cranes towards `heading`, which is 1 or -1.
    With the chance `freedom` it comes earlier or later than that.
    """
    data, state = shared(data), shared(state)
    best = time_visits(data, state, BEST)
    _keep(state, BEST, CURRENT)
    current = best - _head_start(data, state)
    temperature, cooling = hot, (cold / hot) ** (1 / max(iterations, 1))
    for _ in range(iterations):
        temperature *= cooling
        state.counts[TRIAL] = state.counts[CURRENT]
        for i in range(state.counts[CURRENT]):
            state.visits[TRIAL, i] = state.visits[CURRENT, i]
        crane = _change(data, state, rng, -1, heading, freedom)
        while crane >= 0 and uniform(rng) < ANOTHER_CHANGE:
            crane = _change(data, state, rng, crane, heading, freedom)
        if crane < 0:
            continue
        cost = time_visits(data, state, TRIAL)
        if cost < best:
            best = cost
            _keep(state, TRIAL, BEST)
        cost -= _head_start(data, state)
        if cost <= current + allowance(rng, temperature):
            current = cost
            _keep(state, TRIAL, CURRENT)
    return time_visits(data, state, BEST)


@inner
def _head_start(data: SplitData, state: SplitState) -> float:
    """How far the cranes' ends lie before the last one, as a weighted quadratic mean."""
    squares, last = 0.0, 0
    for c in range(len(data.cranes)):
        squares += float(state.cranes[c].free) ** 2
        last = max(last, state.cranes[c].free)
    return MEAN_END_WEIGHT * (last - math.sqrt(squares / len(data.cranes)))


@inner
def _keep(state: SplitState, source: int, target: int) -> None:
    """Copies the list that was timed last, without the visits that found nothing to do."""
    count = 0
    for i in range(state.counts[source]):
        if state.timings[i].last > state.timings[i].first:
            state.visits[target, count] = state.visits[source, i]
            count += 1
    state.counts[target] = count


@inner
def _change(
    data: SplitData, state: SplitState, rng: Rng, crane: int, heading: int, freedom: float
) -> int:
    """Changes one visit of the list on trial, most likely one of `crane` if that is not -1.

    Returns a crane that the change concerns, or -1 if the change is not allowed.
    """
    visits, count = state.visits[TRIAL], state.counts[TRIAL]
    i = data.fixed + randint(rng, count - data.fixed)
    for _ in range(8 if crane >= 0 else 0):
        if visits[i].crane != crane:
            i = data.fixed + randint(rng, count - data.fixed)
    b, c, until = visits[i].chain, visits[i].crane, visits[i].until
    first, end = data.chains[b].first, data.chains[b].end
    later = others = 0
    for k in range(count):
        others += visits[k].chain == b and k != i
        later += visits[k].chain == b and k > i
    if later and uniform(rng) < MOVE_THE_CUT:
        visits[i].until = min(max(until + _either_way(rng, (end - first) // 2), first), end)
        return _neighbour(data, rng, c) if uniform(rng) < 0.5 else c
    if others and uniform(rng) < DROP_THE_VISIT:
        _remove(state, i)
        return c
    shift = 0
    if uniform(rng) < freedom:
        shift = _either_way(rng, len(data.way))
    other = c if uniform(rng) < (0.4 if shift else freedom) else _neighbour(data, rng, c)
    if not data.allowed[b, other]:
        return -1
    if not later:
        until = visits[i].until = end
    cut = until
    if until - first > 1 and count < len(visits) and uniform(rng) < SHARE_THE_VISIT:
        cut = first + 1 + randint(rng, until - first - 1)
    else:
        _remove(state, i)
    new = _insert(data, state, b, other, heading, shift)
    visits[new].until = cut
    if cut < until and new > i:
        visits[i].until, visits[new].until = cut, until
    return other


@inline
def _either_way(rng: Rng, most: int) -> int:
    """A step up or down, which is mostly a short one."""
    return (1 + int(most * uniform(rng) ** 3)) * (2 * randint(rng, 2) - 1)


@inline
def _neighbour(data: SplitData, rng: Rng, c: int) -> int:
    """Mostly the next crane on either side, and now and then any crane."""
    cranes = len(data.cranes)
    if cranes == 1 or uniform(rng) < 0.1:
        return randint(rng, cranes)
    return c + 1 if c == 0 or (c + 1 < cranes and uniform(rng) < 0.5) else c - 1


@inner
def _remove(state: SplitState, i: int) -> None:
    state.counts[TRIAL] -= 1
    for k in range(i, state.counts[TRIAL]):
        state.visits[TRIAL, k] = state.visits[TRIAL, k + 1]


@inner
def _insert(data: SplitData, state: SplitState, b: int, c: int, heading: int, shift: int) -> int:
    """Adds a visit where the sweep would have it if it lay `shift` bays on. Returns its index.

    It stays between the chains that must come before and after it.
    """
    visits, count = state.visits[TRIAL], state.counts[TRIAL]
    low, high, in_sweep = data.fixed, count, 0
    place = data.chains[b].bay - data.cranes[c].offset + shift
    for k in range(count):
        other = visits[k].chain
        if data.follows[b, other]:
            low = max(low, k + 1)
        elif data.follows[other, b]:
            high = min(high, k)
        ahead = place - data.chains[other].bay + data.cranes[visits[k].crane].offset
        in_sweep += heading * ahead >= 0
    i = min(max(in_sweep, low), high)
    for k in range(count, i, -1):
        visits[k] = visits[k - 1]
    visits[i].chain, visits[i].crane = b, c
    state.counts[TRIAL] += 1
    return i


_COUNTS, _FLAGS = np.zeros((1, 1), np.int64), np.zeros((1, 1), np.bool_)
_DATA = SplitData(
    pieces=np.zeros(1, PIECE),
    chains=np.zeros(1, CHAIN),
    cranes=np.zeros(1, CRANE),
    after=_COUNTS,
    follows=_FLAGS,
    allowed=_FLAGS,
    barred=_COUNTS[None],
    way=_COUNTS[0],
    output=np.zeros((1, 1, 1)),
    minute_of=_COUNTS[None],
    pace=np.zeros((1, 1)),
    manned=_COUNTS,
    leaves=_COUNTS,
    end=0,
    deadline=0,
    fixed=0,
    visit_cost=0.0,
    turn_cost=0.0,
)
_RNG = new_rng(np.random.default_rng(0))

anneal = entry(_anneal, _DATA, new_split_state(_DATA, 1), _RNG, 1, 1.0, 1.0, 1, 0.0)
