"""The ways to staff a crane. A gang names a rate, not a person, so operators need no index."""

import math
from typing import NamedTuple

from solver.problem import Problem


class Gang(NamedTuple):
    rate: float
    """Moves an hour. Its crane and its operator are at least this fast."""
    trucks: int


class Pinned(NamedTuple):
    """What the pins on one bay in one period ask for."""

    crane: int
    operator: int | None
    trucks: int | None


def gangs_on_offer(problem: Problem, period: int, pinned: Pinned | None = None) -> list[Gang]:
    """Every rate that R7 can give in a period, slowest first, with the trucks that it needs."""
    cranes = [problem.cranes[pinned.crane]] if pinned else problem.cranes
    operators = problem.operators
    if pinned and pinned.operator is not None:
        operators = (operators[pinned.operator],)
    crane_rates = {crane.rate for crane in cranes if not crane.down[period]}
    skills = {operator.rate for operator in operators if operator.duty[period]}
    limits = {min(rate, skill) for rate in crane_rates for skill in skills}
    counts = range(1, min(problem.max_trucks, int(problem.trucks[period])) + 1)
    fleets = [n for n in counts if not pinned or pinned.trucks in (None, n)]
    fewest = {min(limit, n * problem.truck_rate): n for n in fleets[::-1] for limit in limits}
    return sorted(map(Gang._make, fewest.items()))


def enough_for(gangs: list[Gang], moves: float, problem: Problem) -> list[Gang]:
    """Without those faster than the first that finishes the bay in one period."""
    finishing = (gang.rate for gang in gangs if gang.rate * problem.period_hours >= moves)
    most = next(finishing, math.inf)
    return [gang for gang in gangs if gang.rate <= most]


def pinned_work(problem: Problem, vessel: int, bay: int, period: int) -> list[Pinned]:
    """Nothing, or what the pins agree on, or several demands if they contradict one another."""
    pins = [
        pin
        for pin in problem.work_pins
        if (pin.vessel, pin.bay) == (vessel, bay) and pin.start <= period < pin.end
    ]
    operators: set[int | None] = {pin.operator for pin in pins} - {None} or {None}
    fleets: set[int | None] = {pin.trucks for pin in pins} - {None} or {None}
    cranes = {pin.crane for pin in pins}
    return [Pinned(c, operator, n) for c in cranes for operator in operators for n in fleets]
