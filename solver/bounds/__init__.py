"""Lower bounds on the objective, in hours (see docs/bounds.md)."""

import math
from collections.abc import Iterator

from solver.bounds.alone import open_stays, settled_cost
from solver.bounds.branching import branch
from solver.bounds.granularity import in_whole_steps, objective_step
from solver.bounds.machine import machine_delay
from solver.bounds.output import greatest_output
from solver.bounds.prices import FROM_NOTHING, Prices, Steps
from solver.problem import TOLERANCE, Problem
from solver.terms import vessel_terms

__all__ = ["lower_bound", "paper_bound"]

AGAIN = Steps(200, 3e8, 0.5, 0.01)
WORTH_GOING_ON = 0.003
"""The share that an ascent must have gained for another to follow."""
MOST_TO_BRANCH = 20
"""With more vessels, the splits that there is time for gain next to nothing."""
MOST_EFFORT = 2e9


def paper_bound(problem: Problem) -> float:
    """Eq. 64: each vessel berths on arrival and its heaviest bay gets the best operator."""
    best = max((operator.rate for operator in problem.operators), default=0) * problem.period_hours
    total = 0.0
    for vessel, terms in enumerate(vessel_terms(problem)):
        heaviest = max(terms.bays, default=0) - TOLERANCE
        periods = math.ceil(heaviest / best) if best > 0 and heaviest > 0 else 0
        start = max(terms.earliest, problem.past.now)
        total += problem.cost(vessel, terms.gone.depart if terms.gone else start + periods)
    return total


def lower_bound(problem: Problem, quick: bool = False) -> float:
    """The greatest of the bounds. `quick` leaves out the priced one, which takes the time."""
    bound = RisingBound(problem)
    return bound.quick if quick else max([bound.quick, *bound.first()])


class RisingBound:
    """`first` and then `further` give bounds at short intervals, so either can be broken off."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._settled = problem, settled_cost(problem)
        self._step = objective_step(problem)
        self._output = greatest_output(problem)
        self._stays = stays = open_stays(problem, self._output)
        self._can_leave = bool(stays) and all(stay.first <= problem.horizon for stay in stays)
        delay = machine_delay(problem, stays, self._output) if self._can_leave else 0.0
        self.quick = self._whole(sum(stay.least_cost for stay in stays) + delay)
        self._prices: Prices | None = None

    def first(self) -> Iterator[float]:
        """Up to `lower_bound`."""
        if self._can_leave:
            self._prices = Prices(self._problem, self._stays, self._output)
            yield from self._ascend(self._prices, FROM_NOTHING)

    def further(self) -> Iterator[float]:
        """Seconds of work for a few more points in a hundred."""
        if (prices := self._prices) is None:
            return
        before = 0.0
        while before * (1 + WORTH_GOING_ON) < prices.bound < math.inf:
            if prices.effort >= MOST_EFFORT:
                return
            before = prices.bound
            prices.restart(prices.limits, prices.best)
            yield from self._ascend(prices, AGAIN)
        if len(self._stays) <= MOST_TO_BRANCH:
            yield from map(self._whole, branch(prices, MOST_EFFORT))

    def _ascend(self, prices: Prices, steps: Steps) -> Iterator[float]:
        return (self._whole(prices.bound) for _ in prices.ascend(steps) if prices.bound < math.inf)

    def _whole(self, bound: float) -> float:
        return in_whole_steps(self._settled + bound, self._step)
