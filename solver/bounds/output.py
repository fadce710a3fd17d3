"""The most that the cranes, operators and trucks on duty can move in each period."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.problem import Counts, Problem

Amounts = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Output:
    moves: Amounts
    """By number of cranes at work, then by period. Rows past the longest vessel's number of bays,
    and always the last, are the whole terminal."""
    gangs: Counts
    """By period: how many cranes can work at once."""

    def of(self, cranes: int) -> Amounts:
        return self.moves[min(cranes, len(self.moves) - 1)]


def greatest_output(problem: Problem) -> Output:
    """Pairs the best operators with the best cranes, and gives each truck where it adds most."""
    size = min(len(problem.cranes), len(problem.operators))
    moves = np.zeros((size + 1, problem.horizon))
    if size == 0 or problem.truck_rate <= 0:
        return Output(moves, np.zeros(problem.horizon, np.int64))
    cranes = np.array([np.where(crane.down, 0.0, crane.rate) for crane in problem.cranes])
    operators = np.array([operator.duty * operator.rate for operator in problem.operators], float)
    rates = np.minimum(_best_first(cranes, size), _best_first(operators, size))
    trucks = np.minimum(rates / problem.truck_rate, problem.max_trucks)
    whole = np.floor(trucks)
    widest = max((ship.length for ship in problem.vessels), default=size)
    for count in {*range(1, min(widest, size) + 1), size}:
        busy = np.minimum(whole[:, :count].sum(axis=1), problem.trucks)
        # A crane's last truck is only partly used, so those are handed out last.
        parts = np.sort((trucks - whole)[:, :count])[:, ::-1]
        spare = np.arange(count) < (problem.trucks - busy)[:, None]
        moves[count] = busy + (parts * spare).sum(axis=1)
    moves[widest + 1 :] = moves[size]
    gangs = np.minimum((trucks > 0).sum(axis=1), problem.trucks)
    return Output(moves * problem.truck_rate * problem.period_hours, gangs)


def _best_first(rates: Amounts, count: int) -> Amounts:
    """By period, the `count` highest of `rates`, which are by resource and period."""
    return np.sort(rates.T)[:, : -count - 1 : -1]


def running_total(amounts: NDArray[np.number]) -> Amounts:
    """By moment, the sum over the periods before it."""
    total = np.zeros((len(amounts) + 1, *amounts.shape[1:]))
    np.cumsum(amounts, axis=0, out=total[1:])
    return total
