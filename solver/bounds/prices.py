"""The quay and the crew at a price: a Lagrangian bound.

Whatever the prices, what the vessels' cheapest calls cost, less the worth of all that the terminal
has, is a lower bound. The prices rise where the vessels ask for more than there is, and fall
elsewhere. Effort is counted in array cells, not by the clock, so that the bound is repeatable.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.bounds.alone import Stay
from solver.bounds.output import Amounts, Output
from solver.bounds.relaxation import relax, whole_limits
from solver.kernel.bound_arrays import new_ascent
from solver.problem import Counts, Problem


class Steps(NamedTuple):
    """Subgradient steps that shrink from `first` to `last` as the rounds or the effort run out."""

    rounds: int
    effort: float
    first: float
    last: float


FROM_NOTHING = Steps(150, 2e8, 2.0, 0.02)


@dataclass(frozen=True, eq=False)
class Priced:
    bound: float
    extra: Amounts
    """By stay and moment: what departing then adds to the bound."""


def priced_bound(problem: Problem, stays: Sequence[Stay], output: Output) -> Priced:
    prices = Prices(problem, stays, output)
    for _ in prices.ascend(FROM_NOTHING):
        pass
    return prices.by_departure()


class Prices:
    """Every vessel must have an earliest departure."""

    def __init__(self, problem: Problem, stays: Sequence[Stay], output: Output) -> None:
        # Not at the top: the window starts without Numba.
        from solver.kernel.bound_engine import ascend

        self._ascend, self._data = ascend, relax(problem, stays, output)
        self.now = problem.past.now
        self._state = new_ascent(self._data)
        self._tally = self._state.tally[0]
        self._least_extra = np.array([stay.least_extra for stay in stays])
        self._effort_a_round = 0.0
        self.restart(whole_limits(stays), self.best)

    @property
    def bound(self) -> float:
        """The best since the last restart. Infinite if the limits leave some vessel no call."""
        return float(self._tally["bound"])

    @property
    def best(self) -> Amounts:
        """The prices that gave it."""
        return self._state.best_prices[: self._tally["end"]].copy()

    @property
    def effort(self) -> int:
        return int(self._tally["effort"])

    @property
    def limits(self) -> Counts:
        return self._state.limits.copy()

    @property
    def recent_calls(self) -> Counts:
        """By round, vessel and part of its call."""
        return self._state.calls[: self._tally["rounds"]]

    def restart(self, limits: Counts, prices: Amounts) -> None:
        state, end = self._state, self._tally["end"]
        state.limits[:] = limits
        state.prices[:end] = state.trend[:end] = 0
        state.prices[: len(prices)] = prices
        self._tally["bound"] = -math.inf

    def ascend(self, steps: Steps) -> Iterator[None]:
        """Pauses now and then, for the caller to read the bound or to stop."""
        done, fall = 0.0, steps.last / steps.first
        while done < 1 - 1e-9 and self.bound < math.inf:
            share = max(1 / steps.rounds, self._effort_a_round / steps.effort)
            left, before = max(round((1 - done) / share), 1), self.effort
            step = steps.first * fall**done
            rounds = self._ascend(self._data, self._state, left, step, fall**share, False)
            self._effort_a_round = (self.effort - before) / rounds
            done += max(rounds / steps.rounds, (self.effort - before) / steps.effort)
            yield

    def by_departure(self) -> Priced:
        state = self._state
        self.restart(self.limits, self.best)
        state.totals[:] = self._data.departure_costs + self._least_extra[:, None]
        self._ascend(self._data, state, 1, 0.0, 1.0, True)
        if self.bound == math.inf:
            return Priced(0.0, np.zeros(state.totals.shape))
        return Priced(self.bound, np.maximum(state.totals - state.least[:, None], 0))
