"""Best-first branching on the priced bound.

Prices let a vessel come half early and half late. Splitting its calls in two, and pricing each side
on its own, takes that away. No plan costs less than the least bound of all the sides.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from solver.bounds.output import Amounts
from solver.bounds.prices import Prices, Steps
from solver.kernel.bound_arrays import HIGH, LOW, RECENT
from solver.problem import Counts

FIRST_GUESS = (0.03, 0.1, 0.03)
"""What a split is taken to gain for each period or section of spread, by part of the call."""
MOST_RETRIES = 3


@dataclass(order=True)
class _Node:
    bound: float
    limits: Counts = field(compare=False)
    prices: Amounts = field(compare=False)
    mean: Amounts = field(compare=False)
    spread: Amounts = field(compare=False)
    """By vessel and part of its call: how far its recent calls lay from their `mean`."""
    retries: int = field(default=0, compare=False)


def branch(prices: Prices, effort: float) -> Iterator[float]:
    """Ever higher bounds, from where `prices` stand, until they have taken so much effort."""
    nodes = [_node(prices, prices.bound)]
    gains = np.tile(FIRST_GUESS, (len(prices.limits), 1))
    splits = np.ones(gains.shape)
    while prices.effort < effort and nodes[0].bound < math.inf:
        node = heapq.heappop(nodes)
        if not node.spread.any():
            # The vessels keep to one call each, though higher prices may yet drive them apart.
            if node.retries == MOST_RETRIES:
                yield node.bound
                return
            yield from _price(prices, node.limits, node)
            heapq.heappush(nodes, _node(prices, node.bound, node.retries + 1))
            continue
        # Pseudo-costs: splitting is expected to gain what it has gained before.
        choice = np.unravel_index((node.spread * gains / splits).argmax(), gains.shape)
        cut, gain = int(node.mean[choice]), 1.0
        for end, limit in (HIGH, cut), (LOW, cut + 1):
            limits = node.limits.copy()
            limits[choice][end] = limit
            yield from _price(prices, limits, node)
            heapq.heappush(nodes, _node(prices, node.bound))
            gain *= min(max(prices.bound - node.bound, 0), 0.03 * node.bound) + 2e-4 * node.bound
        gains[choice] += math.sqrt(gain) / node.spread[choice]
        splits[choice] += 1


def _price(prices: Prices, limits: Counts, parent: _Node) -> Iterator[float]:
    prices.restart(limits, parent.prices)
    # A step unsettles the prices of all periods, while a split concerns only a few.
    step = min(1.0, 25 / max(len(parent.prices) - prices.now, 1))
    for _ in prices.ascend(Steps(RECENT, math.inf, step, step / 15)):
        yield parent.bound


def _node(prices: Prices, floor: float, retries: int = 0) -> _Node:
    calls = prices.recent_calls
    mean = calls.mean(axis=0)
    spread = np.abs(calls - mean).mean(axis=0)
    return _Node(max(floor, prices.bound), prices.limits, prices.best, mean, spread, retries)
