"""Lower bounds on the objective, in hours (see docs/bounds.md)."""

import math
from collections.abc import Iterator

from solver.bounds.alone import open_stays, settled_cost
from solver.bounds.granularity import in_whole_steps, objective_step
from solver.bounds.machine import machine_delay
from solver.bounds.output import greatest_output
from solver.bounds.prices import Prices
from solver.problem import TOLERANCE, Problem
from solver.terms import vessel_terms

__all__ = ["lower_bound", "paper_bound"]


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
    return bound.quick if quick else max([bound.quick, *bound.priced()])


class RisingBound:
    """Has the `quick` bound at once. `priced` gives better ones, and can be broken off."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._settled = problem, settled_cost(problem)
        self._step = objective_step(problem)
        self._output = greatest_output(problem)
        self._stays = stays = open_stays(problem, self._output)
        self._can_leave = bool(stays) and all(stay.first <= problem.horizon for stay in stays)
        delay = machine_delay(problem, stays, self._output) if self._can_leave else 0.0
        self.quick = self._whole(sum(stay.least_cost for stay in stays) + delay)

    def priced(self) -> Iterator[float]:
        if self._can_leave:
            yield from map(self._whole, Prices(self._problem, self._stays, self._output).ascend())

    def _whole(self, bound: float) -> float:
        return in_whole_steps(self._settled + bound, self._step)
