"""The output that is left after the handovers that no plan can avoid (R10).

An operator who comes on duty takes over a working crane and loses the handover, or gets a crane
that stood idle in the period before, which lost that period. So the number of gangs in one period
limits the output of the next, and the best sequence of those numbers is a longest path.
"""

import numpy as np

from solver.bounds.output import Amounts, Output
from solver.problem import Counts, Problem


def changeover_cranes(problem: Problem) -> Counts:
    """By period: the cranes that can work in it, or could in the one before."""
    up = ~np.array([crane.down for crane in problem.cranes])
    cranes = (up | np.roll(up, 1, axis=1)).sum(axis=0)
    cranes[: problem.past.now + 1] = len(problem.cranes)
    return cranes


class HandoverOutput:
    """For the periods before `end`. Periods past the horizon have none."""

    def __init__(self, problem: Problem, output: Output, end: int) -> None:
        self.end = end
        periods = np.arange(problem.past.now, min(end, problem.horizon))
        gangs = np.arange(len(output.moves))
        idle = np.clip(changeover_cranes(problem)[periods, None] - gangs, 0, gangs[-1])
        moves = np.minimum(_by_idle_cranes(problem, periods), output.moves.T[periods, None])
        self.periods = periods
        self.moves = np.take_along_axis(moves, idle[..., None], 1)
        """By period, the gangs in the period before, and the gangs in it."""

    def most_valuable(self, prices: Amounts) -> Amounts:
        """By period: the output that is worth most at these prices. No plan's is worth more."""
        # Where moves are free, more of them is better than fewer.
        worth = self.moves * (prices[self.periods, None, None] + 1e-12)
        for t in range(len(worth) - 1, 0, -1):
            worth[t - 1] += worth[t].max(axis=1)
        supply, gangs = np.zeros(self.end), 0
        for t, choices in enumerate(worth.argmax(axis=2).tolist()):
            supply[self.periods[t]] = self.moves[t, gangs, choices[gangs]]
            gangs = choices[gangs]
        return supply


def _by_idle_cranes(problem: Problem, periods: Counts) -> Amounts:
    """By period, cranes idle before, and gangs: the most moves, with the trucks at a price."""
    most = min(len(problem.cranes), len(problem.operators))
    kept = max(0.0, 1 - problem.handover / 60 / problem.period_hours)
    limit = min(
        max(crane.rate for crane in problem.cranes), problem.max_trucks * problem.truck_rate
    )
    duty = np.array([operator.duty for operator in problem.operators]).T
    rates = np.minimum([operator.rate for operator in problem.operators], limit) * duty[periods]
    new = ~duty[periods - 1] & (periods > problem.past.now)[:, None]
    # The fastest of those who stay on duty and of those who come on; rosters repeat themselves.
    crews = [np.sort(rates * group)[:, : -most - 1 : -1] for group in (~new, new)]
    kinds, kind = np.unique(
        np.column_stack([*crews, problem.trucks[periods]]), axis=0, return_inverse=True
    )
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
    return best[kind.ravel()] * (problem.truck_rate * problem.period_hours)
