"""CP-SAT counts in whole numbers: rates are rounded down, and losses and loads up."""

import math
from collections.abc import Sequence

from solver.problem import TOLERANCE, Problem

FINEST = 1000
NOISE = 1e-9


class Units:
    """The coarsest in which nothing needs rounding, or else the finest."""

    def __init__(self, problem: Problem) -> None:
        rates = [problem.truck_rate, *(operator.rate for operator in problem.operators)]
        rates += [crane.rate for crane in problem.cranes if crane.rate < math.inf]
        a_section, period = problem.section_m / problem.crane_speed, 60 * problem.period_hours
        per_rate = _denominator(rates)
        per_minute = _denominator([period, a_section, problem.set_up, problem.handover])
        self.exact = bool(per_rate and per_minute)
        self.per_rate, self.per_minute = per_rate or FINEST, per_minute or FINEST
        self.period = math.floor(period * self.per_minute + NOISE)
        self.a_section, self.set_up, self.handover = (
            math.ceil(minutes * self.per_minute - NOISE)
            for minutes in (a_section, problem.set_up, problem.handover)
        )

    def rate(self, moves_an_hour: float) -> int:
        return math.floor(moves_an_hour * self.per_rate + NOISE)

    def load(self, moves: float) -> int:
        """As a rate times a time."""
        return max(0, math.ceil((moves - TOLERANCE) * self.per_rate * 60 * self.per_minute))


def _denominator(values: Sequence[float]) -> int | None:
    for n in range(1, FINEST + 1):
        if all(abs(value * n - round(value * n)) < NOISE for value in values):
            return n
    return None
