"""The entry point of the priced bound. Importing compiles it, or reads the cache."""

import math

import numpy as np

from solver.kernel.bound_arrays import (
    DEPART,
    SECTIONS,
    VESSEL,
    BoundData,
    BoundState,
    new_bound_state,
)
from solver.kernel.bound_calls import cheapest_call
from solver.kernel.bound_supply import crew_worth, presence_worth, quay_worth
from solver.kernel.jit import entry, inline
from solver.kernel.references import shared

SMOOTHING = 0.17
"""The weight of the latest excess in the direction of a step."""
EFFORT_AT_ONCE = 10_000_000
"""The kernel returns after so much, about a fiftieth of a second, so that it can be stopped."""


def _ascend(
    data: BoundData, state: BoundState, rounds: int, step: float, decay: float, every: bool
) -> int:
    """Subgradient steps, each `decay` times the one before. Returns how many it has taken."""
    data, state = shared(data), shared(state)
    tally = state.tally[0]
    pause = tally.effort + EFFORT_AT_ONCE
    for done in range(1, rounds + 1):
        _sum_quay(data, state)
        bound, end = 0.0, max(tally.end, data.now)
        for v in range(len(data.vessels)):
            state.least[v] = cheapest_call(data, state, v, every)
            bound += state.least[v]
            end = max(end, state.calls[v, DEPART])
        bound -= quay_worth(data, state, end) + presence_worth(data, state, end)
        bound -= crew_worth(data, state, end)
        tally.end = end
        _step(data, state, step, bound > tally.bound)
        tally.bound = max(tally.bound, bound)
        step *= decay
        if bound == math.inf or tally.effort > pause:
            return done
    return rounds


@inline
def _sum_quay(data: BoundData, state: BoundState) -> None:
    quay = state.quay
    for t in range(data.now, state.tally[0].end):
        total = 0.0
        for s in range(quay.shape[1] - 1):
            total += state.prices[t, SECTIONS + s]
            quay[t + 1, s + 1] = quay[t, s + 1] + total


@inline
def _step(data: BoundData, state: BoundState, step: float, from_best: bool) -> None:
    tally, strides = state.tally[0], data.strides
    for t in range(data.now, tally.end):
        prices, trend, excess = state.prices[t], state.trend[t], state.excess[t]
        for c in range(len(strides)):
            if from_best:
                state.best_prices[t, c] = prices[c]
            trend[c] += SMOOTHING * (excess[c] - trend[c])
            prices[c] = max(prices[c] + step * strides[c] * trend[c], 0.0)
            excess[c] = 0
    tally.effort += 4 * (tally.end - data.now) * len(strides)


_REALS, _COUNTS = np.zeros((1, 1)), np.zeros((1, 1), np.int64)
_DATA = BoundData(
    now=0,
    vessels=np.zeros(1, VESSEL),
    bays=_REALS,
    berthing_costs=_REALS,
    departure_costs=_REALS,
    latest_berths=_COUNTS,
    place_costs=_REALS,
    closed=_COUNTS,
    output=_REALS,
    gangs=_COUNTS[0],
    crews=_COUNTS[0],
    after_handovers=_REALS[None],
    changeover_cranes=_COUNTS[0],
    strides=_REALS[0],
)

ascend = entry(_ascend, _DATA, new_bound_state(_DATA), 1, 1.0, 1.0, False)
