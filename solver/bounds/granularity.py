"""Departures are whole periods, so the objective moves in steps."""

import math
from collections.abc import Iterator
from fractions import Fraction

from solver.problem import ANOTHER_QUAY_M, Problem, Vessel

FINEST = 10_000


def objective_step(problem: Problem) -> float:
    """The hours that every plan's objective is a multiple of, or 0 if there is no useful step."""
    weights = {weight for ship in problem.vessels for weight in _weights(problem, ship)}
    fractions = {weight: Fraction(weight).limit_denominator(FINEST) for weight in weights}
    scale = math.lcm(*(fraction.denominator for fraction in fractions.values()))
    if scale > FINEST or not all(math.isclose(w, f, rel_tol=1e-13) for w, f in fractions.items()):
        return 0.0
    whole = math.gcd(*(int(fraction * scale) for fraction in fractions.values()))
    return whole * problem.period_hours / scale


def _weights(problem: Problem, ship: Vessel) -> Iterator[float]:
    """In periods: a vessel's cost is a sum of whole multiples of these."""
    yield ship.priority
    yield ship.priority * problem.idle_weight / ship.min_cranes
    if ship.due is not None:
        yield ship.priority * problem.lateness_weight
    if ship.berth_by is not None:
        yield ship.priority * problem.waiting_weight
    if ship.preferred_m is not None:
        for metres in problem.section_m, ship.preferred_m, ANOTHER_QUAY_M * bool(problem.quays):
            yield problem.position_weight * metres / 100 / problem.period_hours


def rounded_up(problem: Problem, bound: float) -> float:
    """The least objective that a plan can have at or above `bound`, allowing for its noise."""
    return in_whole_steps(bound, objective_step(problem))


def in_whole_steps(bound: float, step: float) -> float:
    if step == 0:
        return bound
    return math.ceil((bound - 1e-6 - 1e-9 * abs(bound)) / step) * step
