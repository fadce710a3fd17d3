"""Lower bounds on the objective, in hours."""

import math

from solver.problem import TOLERANCE, Problem
from solver.terms import vessel_terms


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
    return paper_bound(problem)
