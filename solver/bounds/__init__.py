"""Lower bounds on the objective, in hours (see docs/bounds.md)."""

import math

from solver.bounds.alone import open_stays, settled_cost
from solver.bounds.granularity import rounded_up
from solver.bounds.machine import machine_delay
from solver.bounds.output import greatest_output
from solver.bounds.prices import priced_bound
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
    output = greatest_output(problem)
    stays = open_stays(problem, output)
    bound = sum(stay.least_cost for stay in stays)
    if len(stays) and all(stay.first <= problem.horizon for stay in stays):
        bound += machine_delay(problem, stays, output)
        if not quick:
            bound = max(bound, priced_bound(problem, stays, output).bound)
    return rounded_up(problem, settled_cost(problem) + bound)
