"""The most that the cranes, operators and trucks on duty can move in each period."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.problem import Amounts, Counts, Flags, Problem


@dataclass(frozen=True, eq=False)
class Output:
    moves: Amounts
    """By number of cranes at work, then by period. The last row is the whole terminal, and so is
    any row for more cranes than one vessel can take."""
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
    up = ~np.array([crane.down for crane in problem.cranes])
    duty = np.array([operator.duty for operator in problem.operators])
    rates = np.minimum(
        fastest_first([crane.rate for crane in problem.cranes], up, size),
        fastest_first([operator.rate for operator in problem.operators], duty, size),
    )
    rates[np.arange(size) >= problem.most_gangs()[:, None]] = 0
    trucks = np.minimum(rates / problem.truck_rate, problem.max_trucks)
    whole = np.floor(trucks)
    widest = max((min(s.length, s.max_cranes) for s in problem.vessels), default=size)
    for count in {*range(1, min(widest, size) + 1), size}:
        busy = np.minimum(whole[:, :count].sum(axis=1), problem.trucks)
        # A crane's last truck is only partly used, so those are handed out last.
        parts = np.sort((trucks - whole)[:, :count])[:, ::-1]
        spare = np.arange(count) < (problem.trucks - busy)[:, None]
        moves[count] = busy + (parts * spare).sum(axis=1)
    moves[widest + 1 :] = moves[size]
    gangs = np.minimum((trucks > 0).sum(axis=1), problem.trucks)
    return Output(moves * problem.truck_rate * problem.period_hours, gangs)


def fastest_first(rates: Sequence[float], at_hand: Flags, count: int) -> Amounts:
    """By period: the `count` highest rates of those at hand, which is by resource and period."""
    # Rosters repeat themselves, so each set of resources is sorted only once.
    seen: dict[bytes, int] = {}
    sets = np.ascontiguousarray(np.packbits(at_hand, axis=0).T)
    alike = [seen.setdefault(row.tobytes(), period) for period, row in enumerate(sets)]
    periods, which = np.unique(np.array(alike, int), return_inverse=True)
    return np.sort(np.where(at_hand[:, periods].T, rates, 0.0))[:, : -count - 1 : -1][which]


def running_total(amounts: NDArray[np.number]) -> Amounts:
    """By moment, the sum over the periods before it."""
    total = np.zeros((len(amounts) + 1, *amounts.shape[1:]))
    np.cumsum(amounts, axis=0, out=total[1:])
    return total
