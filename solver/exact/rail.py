"""Where the cranes can stand in a period (R4)."""

import numpy as np

from solver.exact.gangs import gangs_on_offer
from solver.problem import Problem
from solver.terms import rail_limits


def crane_spans(problem: Problem, period: int) -> list[range]:
    lows, highs = rail_limits(problem, slice(period, period + 1))
    return [range(low, high + 1) for low, high in zip(lows.flat, highs.flat, strict=True)]


def last_moment(problem: Problem) -> int:
    """When every plan has ended: the horizon, or sooner if the cranes then cannot all stand."""
    now = problem.past.now
    lows, highs = rail_limits(problem, slice(now, None))
    jammed = np.flatnonzero((lows > highs).any(axis=1))
    return now + int(jammed[0]) if len(jammed) else problem.horizon


def cranes_alike(problem: Problem, period: int) -> bool:
    """Whether any crane would do for any bay, so that the cranes need no index of their own."""
    best = max((gang.rate for gang in gangs_on_offer(problem, period)), default=0)
    room = problem.sections - len(problem.cranes) + 1
    return (
        len({min(crane.rate, best) for crane in problem.cranes}) == 1
        and not any(crane.down[period] for crane in problem.cranes)
        and all(len(span) == room for span in crane_spans(problem, period))
        and not any(pin.start <= period < pin.end for pin in problem.work_pins)
    )
