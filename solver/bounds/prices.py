"""The quay and the crew at a price: a Lagrangian bound.

Take what the vessels' cheapest calls cost, less the worth of all that the terminal has. That is a
lower bound at any prices. The prices rise where the vessels ask for more than there is, and fall
elsewhere. Effort is counted in array cells, not by the clock, so that the bound is repeatable.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from solver.bounds.alone import StayLimits
from solver.bounds.output import Output
from solver.bounds.packing import pack_for_bound
from solver.kernel.bound_arrays import new_bound_state
from solver.problem import Amounts, Problem

ROUNDS, EFFORT = 400, 4e8
"""The subgradient steps end after so many rounds or array cells, whichever comes first."""
FIRST_STEP, LAST_STEP = 2.0, 0.01


class Prices:
    """Every vessel must have an earliest departure."""

    def __init__(self, problem: Problem, stays: Sequence[StayLimits], output: Output) -> None:
        # Not at the top: the window starts without Numba.
        from solver.kernel.bound_engine import ascend

        self._ascend, self._data = ascend, pack_for_bound(problem, stays, output)
        self._state = new_bound_state(self._data)
        self._tally = self._state.tally[0]
        self._least_extra = np.array([stay.least_extra for stay in stays])

    def ascend(self) -> Iterator[float]:
        """Gives the best bound so far at short intervals, so that the caller can stop."""
        done, fall, effort_a_round = 0.0, LAST_STEP / FIRST_STEP, 0.0
        while done < 1 - 1e-9:
            share = max(1 / ROUNDS, effort_a_round / EFFORT)
            left, before = max(round((1 - done) / share), 1), int(self._tally["effort"])
            step = FIRST_STEP * fall**done
            rounds = self._ascend(self._data, self._state, left, step, fall**share, False)
            if self._tally["bound"] == math.inf:  # Some vessel has no call, so there is no plan.
                return
            effort = int(self._tally["effort"]) - before
            effort_a_round = effort / rounds
            done += max(rounds / ROUNDS, effort / EFFORT)
            yield float(self._tally["bound"])

    def by_departure(self) -> tuple[float, Amounts]:
        """The bound at the best prices; and by vessel and moment, what departing then adds."""
        state = self._state
        if not list(self.ascend()):
            return 0.0, np.zeros(state.totals.shape)
        state.prices[:], self._tally["bound"] = state.best_prices, -math.inf
        state.totals[:] = self._data.departure_costs + self._least_extra[:, None]
        self._ascend(self._data, state, 1, 0.0, 1.0, True)
        return float(self._tally["bound"]), np.maximum(state.totals - state.least[:, None], 0)
