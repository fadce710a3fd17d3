"""The quay and the crew at a price: a Lagrangian bound.

Each section and each move has a price in each period. Every vessel then picks, for itself, the
berthing, departure and position with the least cost and charges. Whatever the prices, the sum of
those less the price of all that the terminal has is a lower bound. The prices rise where the
vessels ask for more than there is, and fall elsewhere.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.bounds.alone import Stay
from solver.bounds.handovers import HandoverOutput
from solver.bounds.output import Amounts, Output
from solver.problem import Counts, Problem

EFFORT = 40_000_000
"""Array cells to visit in all. A count, not a clock, so that the bound is repeatable."""
MOST_ROUNDS = 200
MOST_CELLS = 3_000_000
HANDOVERS_EVERY = 8
"""The output after handovers is priced only in one of so many rounds, and in the last."""


@dataclass(frozen=True, eq=False)
class Priced:
    bound: float
    extra: Amounts
    """By stay, then periods after its `first`: what departing then adds to the bound.

    The last column stands for all later departures.
    """


def priced_bound(problem: Problem, stays: Sequence[Stay], output: Output) -> Priced:
    subproblems = _Subproblems(problem, stays, output)
    prices = np.zeros(subproblems.supply.shape)
    best, excess = subproblems.solve(prices)
    if excess.max() <= 0:
        return best
    rounds = min(MOST_ROUNDS, EFFORT // subproblems.cells)
    trend = np.zeros(prices.shape)
    for left in range(rounds, 0, -1):
        trend += (excess - trend) / 2
        prices = np.maximum(prices + subproblems.stride * (left / rounds) ** 2 * trend, 0)
        priced, excess = subproblems.solve(prices, handovers=left % HANDOVERS_EVERY == 1)
        best = max(best, priced, key=lambda priced: priced.bound)
    return best


@dataclass(frozen=True, eq=False)
class _Overdue:
    """A vessel that may berth past its Berth by, or hold the quay for longer to avoid that."""

    wait: int
    """The first of its departures that leaves it the choice."""
    moments: Counts
    begins: Counts
    """Their rows among the strips."""
    costs: Amounts
    latest: Counts
    """By departure from `wait` on: the last of `moments` that leaves time for the work."""


class _Subproblems:
    """The vessels' choices at given prices.

    Prices, supply and demand are by period, then section; a last column holds the moves.
    """

    def __init__(self, problem: Problem, stays: Sequence[Stay], output: Output) -> None:
        self.sizes = np.array([len(stay.terms.bays) for stay in stays])
        self.rows = np.arange(len(stays))
        waits = _waits_to_price(problem, stays, output)
        self.departs = np.array([stay.first for stay in stays])[:, None] + np.arange(waits)
        end = int(self.departs.max())
        berths = [stay.latest_berths(row) for stay, row in zip(stays, self.departs, strict=True)]
        self.berths = np.maximum(berths, problem.past.now)
        self.costs = np.array([stay.costs(stay.first + np.arange(waits + 1)) for stay in stays])
        self.stride = np.mean(self.costs[:, 1] - self.costs[:, 0]) / self.sizes.mean()
        """The first step: a section is worth about as much as the waiting that it spares."""
        self.costs[:, -1] += [stay.least_extra for stay in stays]

        closed = problem.closed.take(range(end), axis=0, mode="clip")
        moves = output.moves[-1].take(range(end), mode="clip")
        # Moves are counted so that the crew weighs about as much as the quay.
        unit = max(float(moves.mean()), 1e-9) / math.sqrt(problem.sections)
        self.supply = np.column_stack([~closed, moves / unit])
        self.unit, self.lossless = unit, moves / unit
        staffed = problem.handover > 0 and output.moves.any()
        self.handovers = HandoverOutput(problem, output, end) if staffed else None

        self.lengths, kinds = np.unique(self.sizes, return_inverse=True)
        self.ends = self.departs * len(self.lengths) + kinds[:, None]
        self.begins = self.berths * len(self.lengths) + kinds[:, None]
        starts = np.arange(problem.sections)
        self.stops = np.minimum(starts + self.lengths[:, None], problem.sections)
        allowed = self._quay_charges(self._strips(closed.astype(float))) == 0
        positions = np.full((len(stays), 1, problem.sections), np.inf)
        self.overdue: dict[int, _Overdue] = {}
        for row, stay in enumerate(stays):
            positions[row, 0, list(stay.positions)] = list(stay.positions.values())
            allowed[row] &= stay.may_depart(self.departs[row])[:, None]
            moments = stay.berths[stay.berths <= berths[row][-1]]
            costs = stay.waiting_costs(moments)
            positions[row] += costs[0]
            if costs[-1] > costs[0]:
                # Of the berthings that cost least, only the last can pay.
                since = int(costs.searchsorted(costs[0], "right")) - 1
                wait = int(berths[row].searchsorted(moments[since], "right"))
                self.overdue[row] = _Overdue(
                    wait,
                    moments[since:],
                    moments[since:] * len(self.lengths) + kinds[row],
                    (costs[since:] - costs[0])[:, None],
                    moments[since:].searchsorted(berths[row][wait:]),
                )
        self.places = np.where(allowed, positions, np.inf)
        """By stay, departure and position: its cost there, with its least waiting."""

        ready = np.array([stay.ready for stay in stays])[:, None]
        self.spans = np.maximum(self.departs - problem.unberthing - ready, 1)
        self.periods = np.minimum(ready + np.arange(self.spans.max()), end - 1)
        paces = [_pace(stay, output) / unit for stay in stays]
        ranks = min(max(map(len, paces)), self.periods.shape[1], MOST_CELLS // self.periods.size)
        self.paces = np.zeros((len(stays), max(ranks, 1)))
        for row, pace in enumerate(paces):
            # Moves beyond the last rank are charged at its price, which is no higher than theirs.
            last = min(self.paces.shape[1], self.spans[row, 0]) - 1
            np.add.at(self.paces[row], np.minimum(np.arange(len(pace)), last), pace)
        self.cells = self.places.size + self.periods.size * self.paces.shape[1]
        self.cells += 2 * self.supply.size * len(self.lengths)
        self.cells += sum(len(late.moments) for late in self.overdue.values()) * problem.sections

    def solve(self, prices: Amounts, handovers: bool = False) -> tuple[Priced, Amounts]:
        """The bound at these prices, and by how much the demand exceeds the supply."""
        strips = self._strips(prices[:, :-1])
        quay = self._quay_charges(strips)
        for row, late in self.overdue.items():
            cheapest = np.minimum.accumulate(late.costs - strips[late.begins])[late.latest]
            quay[row, late.wait :] = strips[self.ends[row, late.wait :]] + cheapest
        quay += self.places
        places = quay.argmin(axis=2)
        rates = prices[:, -1][self.periods]
        totals = self.costs.copy()
        totals[:, :-1] += np.take_along_axis(quay, places[..., None], 2)[..., 0]
        totals[:, :-1] += self._move_charges(rates)
        waits = totals.argmin(axis=1)
        least = totals[self.rows, waits]
        moves = self.lossless
        if handovers and self.handovers:
            # The rounds that follow aim at this output, but only here is it known to be the best.
            self.supply[:, -1] = moves = self.handovers.most_valuable(prices[:, -1]) / self.unit
        worth = (prices[:, :-1] * self.supply[:, :-1]).sum() + prices[:, -1] @ moves
        bound = float(least.sum() - worth)
        rows = np.flatnonzero(waits < self.departs.shape[1])
        waits, places = waits[rows], places[rows, waits[rows]]
        berths = self._berthings(rows, waits, places, strips)
        demand = self._demand(rows, berths, waits, places, rates[rows])
        return Priced(bound, totals - least[:, None]), demand - self.supply

    def _strips(self, prices: Amounts) -> Amounts:
        """By moment and length, then position: the price of those sections until then."""
        corners = np.zeros((len(prices) + 1, prices.shape[1] + 1))
        corners[1:, 1:] = prices.cumsum(axis=0).cumsum(axis=1)
        return (corners[:, self.stops] - corners[:, None, :-1]).reshape(-1, prices.shape[1])

    def _quay_charges(self, strips: Amounts) -> Amounts:
        """By stay, departure and position: the price of the sections for the shortest stay."""
        charges = strips.take(self.ends, axis=0)
        charges -= strips.take(self.begins, axis=0)
        return charges

    def _move_charges(self, rates: Amounts) -> Amounts:
        """By stay and departure: the price of its moves, made in the cheapest periods before."""
        charges = np.zeros(rates.shape)
        ranked = np.zeros(rates.shape)
        for rank, moves in enumerate(self.paces.T):
            # The price of this rank among the periods so far follows from that of the rank before.
            ranked = np.maximum(ranked[:, : rates.shape[1] - rank], rates[:, rank:])
            np.minimum.accumulate(ranked, axis=1, out=ranked)
            charges[:, rank:] += moves[:, None] * ranked
        return np.take_along_axis(charges, self.spans - 1, 1)

    def _berthings(self, rows: Counts, waits: Counts, places: Counts, strips: Amounts) -> Counts:
        berths = self.berths[rows, waits]
        for index, row in enumerate(rows.tolist()):
            if (late := self.overdue.get(row)) and waits[index] >= late.wait:
                count = late.latest[waits[index] - late.wait] + 1
                costs = late.costs[:count, 0] - strips[late.begins[:count], places[index]]
                berths[index] = late.moments[costs.argmin()]
        return berths

    def _demand(
        self, rows: Counts, berths: Counts, waits: Counts, places: Counts, rates: Amounts
    ) -> Amounts:
        periods, columns = self.supply.shape
        steps = np.zeros((periods + 1, columns))
        for moments, sign in (berths, 1), (self.departs[rows, waits], -1):
            np.add.at(steps, (moments, places), sign)
            np.add.at(steps, (moments, places + self.sizes[rows]), -sign)
        demand = steps.cumsum(axis=0).cumsum(axis=1)[:-1]
        within = np.arange(rates.shape[1]) < self.spans[rows, waits, None]
        cheapest = np.where(within, rates, np.inf).argsort(kind="stable")[:, : self.paces.shape[1]]
        worked = self.periods[rows[:, None], cheapest]
        demand[:, -1] = np.bincount(worked.ravel(), self.paces[rows].ravel(), periods)
        return demand


def _pace(stay: Stay, output: Output) -> Amounts:
    """The most moves in its busiest period, its second busiest, and so on until it is done."""
    if not stay.bays:
        return np.zeros(0)
    periods = np.arange(stay.first - stay.ready + 1)
    # The heaviest bays get as many cranes at full speed; the others are taken to be finished.
    limits = [
        periods * output.of(min(count, stay.cranes)).max() + sum(stay.bays[count:])
        for count in range(len(stay.bays) + 1)
    ]
    pace = np.diff(np.min(limits, axis=0))
    return pace[pace > 0]


def _waits_to_price(problem: Problem, stays: Sequence[Stay], output: Output) -> int:
    """How many departures of each vessel get a price: enough to outlast the longest queue."""
    moves = max(float(output.moves[-1].mean()), 1e-9)
    queue = clear = 0.0
    for stay in sorted(stays, key=lambda stay: stay.ready):
        periods = stay.first - max(stay.terms.earliest, problem.past.now)
        share = len(stay.terms.bays) / problem.sections
        clear = max(clear, stay.ready) + max(stay.moves / moves, 1.25 * periods * share)
        queue = max(queue, clear - stay.ready)
    affordable = MOST_CELLS // (len(stays) * problem.sections)
    return max(1, min(math.ceil(1.2 * queue) + 8, problem.horizon, affordable))
