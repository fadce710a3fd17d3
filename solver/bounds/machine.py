"""The whole terminal as one machine with each period's greatest output."""

import heapq
import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from solver.bounds.alone import StayLimits
from solver.bounds.output import Output, running_total
from solver.problem import Amounts, Counts, Problem

MOST_LAYERS = 12


def machine_delay(problem: Problem, stays: Sequence[StayLimits], output: Output) -> float:
    """The hours that sharing the terminal adds to the vessels' costs alone.

    Serving the least remaining work first is only best for equal priorities. So the priorities
    are cut into layers, each bounded on its own over the vessels that reach up to it.
    """
    total = running_total(output.moves[-1])
    priorities = sorted({stay.ship.priority for stay in stays})
    layers = priorities[:: math.ceil(len(priorities) / MOST_LAYERS) or 1]
    delay = 0.0
    for below, priority in pairwise([0.0, *layers]):
        layer = [stay for stay in stays if stay.ship.priority >= priority]
        periods = earliest_departures(problem, layer, total).sum() - sum(s.first for s in layer)
        delay += (priority - below) * float(periods)
    return delay * problem.period_hours


def earliest_departures(problem: Problem, stays: Sequence[StayLimits], total: Amounts) -> Counts:
    """The earliest that the first, the second and each further departure can be."""
    jobs = sorted((float(total[stay.ready]), stay.moves) for stay in stays)
    shared = total.searchsorted(_least_remaining_first(jobs)) + problem.unberthing
    return np.maximum(shared, sorted(stay.first for stay in stays))


def _least_remaining_first(jobs: list[tuple[float, float]]) -> list[float]:
    """The finishing times of jobs given as (release, length), on a clock that counts moves."""
    clock, finishes = 0.0, []
    waiting: list[float] = []
    for release, length in [*jobs, (math.inf, 0.0)]:
        while waiting and clock + waiting[0] <= release:
            clock += heapq.heappop(waiting)
            finishes.append(clock)
        if waiting:
            waiting[0] -= release - clock
        clock = release
        heapq.heappush(waiting, length)
    return finishes
