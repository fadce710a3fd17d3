"""Departures are whole periods, so the objective moves in steps."""

import math
from fractions import Fraction

from solver.problem import Problem

FINEST = 10_000


def objective_step(problem: Problem) -> float:
    """The hours that every plan's objective is a multiple of, or 0 if there is no useful step."""
    weights = {ship.priority for ship in problem.vessels}
    weights |= {s.priority * problem.lateness_weight for s in problem.vessels if s.due is not None}
    fractions = {weight: Fraction(weight).limit_denominator(FINEST) for weight in weights}
    scale = math.lcm(*(fraction.denominator for fraction in fractions.values()))
    if scale > FINEST or not all(math.isclose(w, f, rel_tol=1e-13) for w, f in fractions.items()):
        return 0.0
    whole = math.gcd(*(int(fraction * scale) for fraction in fractions.values()))
    return whole * problem.period_hours / scale


def rounded_up(problem: Problem, bound: float) -> float:
    """The least objective that a plan can have at or above `bound`, allowing for its noise."""
    step = objective_step(problem)
    if step == 0:
        return bound
    return math.ceil((bound - 1e-6 - 1e-9 * abs(bound)) / step) * step
