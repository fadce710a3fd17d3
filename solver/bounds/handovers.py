"""The output that is left after the handovers that no plan can avoid (R10).

An operator who comes on duty takes over a working crane and loses the handover, or gets a crane
that stood idle in the period before, which lost that period. So the number of gangs in one period
limits the output of the next.
"""

import numpy as np

from solver.bounds.output import fastest_first
from solver.problem import Amounts, Counts, Problem
from solver.terms import fastest_gang


def changeover_cranes(problem: Problem) -> Counts:
    """By period: the cranes that can work in it, or could in the one before."""
    up = ~np.array([crane.down for crane in problem.cranes])
    cranes = (up | np.roll(up, 1, axis=1)).sum(axis=0)
    cranes[: problem.past.now + 1] = len(problem.cranes)
    return cranes


def after_handovers(problem: Problem) -> tuple[Counts, Amounts]:
    """Returns a row number for each period, and a table. Both are empty without handovers.

    The table has the most moves by row, cranes that stood idle in the period before, and gangs.
    Any price on the trucks gives a limit on those moves, so several are tried.
    """
    most = min(len(problem.cranes), len(problem.operators))
    if problem.handover <= 0 or most == 0 or problem.truck_rate <= 0:
        return np.zeros(0, np.int64), np.zeros((0, 0, 0))
    periods, limit = np.arange(problem.horizon), fastest_gang(problem) / problem.period_hours
    kept = problem.hours_left(problem.handover) / problem.period_hours
    duty = np.array([operator.duty for operator in problem.operators])
    rates = [min(operator.rate, limit) for operator in problem.operators]
    new = ~np.roll(duty, 1, axis=1) & (periods > problem.past.now)
    # The fastest of those who stay on duty, and of those who come on.
    crews = [fastest_first(rates, duty & group, most) for group in (~new, new)]
    kinds, kind = np.unique(np.column_stack([*crews, problem.trucks]), axis=0, return_inverse=True)
    trucks = kinds[:, None, :-1] / problem.truck_rate
    whole, pool = np.floor(trucks), kinds[:, -1, None, None]
    shares = np.where(np.arange(2 * most) < most + np.arange(most + 1)[:, None], 1.0, kept)
    best = np.full((len(kinds), most + 1, most + 1), np.inf)
    for price in (0, 0.2, 0.4, 0.6, 0.8, kept, 1):
        gains = whole * np.maximum(shares - price, 0)
        gains += np.maximum((trucks - whole) * shares - price, 0)
        totals = np.zeros(best.shape)
        totals[..., 1:] = np.sort(gains)[..., : -most - 1 : -1].cumsum(axis=2)
        np.minimum(best, totals + price * pool, out=best)
    return kind.ravel().astype(np.int64), best * (problem.truck_rate * problem.period_hours)
