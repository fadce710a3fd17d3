"""The memory of the priced bound (see docs/bounds.md). Costs and prices are in hours.

Prices and excess demand have a row for each period. Their columns are a move, then each section,
and then each vessel's presence at the quay.
"""

from typing import NamedTuple

import numpy as np

MOVES, SECTIONS = 0, 1
BERTH, DEPART, PLACE = 0, 1, 2
"""The three parts of a vessel's call."""

VESSEL = np.dtype(
    [
        ("size", np.int64),
        ("berthing", np.int64),
        ("unberthing", np.int64),
        ("bays", np.int64),  # those with moves left
        ("cranes", np.int64),  # the most that can work it at once
        ("first_berth", np.int64),
        ("lowest", np.int64),  # of the first sections that it may have
        ("highest", np.int64),
    ]
)
OFFER = np.dtype([("price", np.float64), ("period", np.int64)])
"""A period in which a vessel could be worked, and what a move costs then."""

TALLY = np.dtype(
    [
        ("bound", np.float64),  # the best so far
        ("end", np.int64),  # no later period has a price
        ("offers", np.int64),  # how many of them are in use
        ("effort", np.int64),  # about the number of array cells visited
    ]
)


class BoundData(NamedTuple):
    """What does not change with the prices. A cost is infinite for what is not allowed."""

    now: int
    vessels: np.ndarray
    bays: np.ndarray
    """By vessel: the moves in each bay, heaviest first."""
    berthing_costs: np.ndarray
    """By vessel and moment, as are the next two."""
    departure_costs: np.ndarray
    latest_berths: np.ndarray
    """For a departure at that moment: the last berthing that leaves time for the work."""
    place_costs: np.ndarray
    """By vessel and first section."""
    closed: np.ndarray
    """By moment and section: how many periods of sections are closed before both."""
    output: np.ndarray
    """By period and number of cranes: the most moves that they can make."""
    gangs: np.ndarray
    """By period: the most cranes that can work at once."""
    crews: np.ndarray
    """By period: its row of `after_handovers`. Empty if handovers cost nothing."""
    after_handovers: np.ndarray
    """By crew, cranes that stood idle in the period before, and gangs: the most moves."""
    changeover_cranes: np.ndarray
    """By period: the cranes that can work in it, or could in the period before."""
    strides: np.ndarray
    """By column: how far its price goes for each unit of excess demand."""


class BoundState(NamedTuple):
    """What the rounds of pricing change."""

    tally: np.ndarray
    prices: np.ndarray
    best_prices: np.ndarray
    excess: np.ndarray
    """Demand less supply."""
    trend: np.ndarray
    """The excess, smoothed over the rounds."""
    calls: np.ndarray
    """By vessel and part of its call: its cheapest call."""
    least: np.ndarray
    """By vessel: what that call costs, with all charges."""
    totals: np.ndarray
    """By vessel and moment: a call that ends then costs at least so much."""
    quay: np.ndarray
    """By moment and section: the sum of the sections' prices before both."""
    offers: np.ndarray
    """The periods that are open to one vessel, dearest first."""
    by_moment: np.ndarray
    """Working space for one vessel, as are the next two."""
    by_section: np.ndarray
    by_bay: np.ndarray
    table: np.ndarray
    """Working space for the dynamic programs of the supply."""


def new_bound_state(data: BoundData) -> BoundState:
    vessels, moments = data.departure_costs.shape
    sections, gangs = data.place_costs.shape[1], data.output.shape[1]
    prices, best_prices, excess, trend = np.zeros((4, moments, len(data.strides)))
    return BoundState(
        tally=np.zeros(1, TALLY),
        prices=prices,
        best_prices=best_prices,
        excess=excess,
        trend=trend,
        calls=np.zeros((vessels, 3), np.int64),
        least=np.zeros(vessels),
        totals=np.zeros((vessels, moments)),
        quay=np.zeros((moments, sections + 1)),
        offers=np.zeros(moments, OFFER),
        by_moment=np.zeros((2, moments)),
        by_section=np.zeros(sections),
        by_bay=np.zeros(data.bays.shape[1] + 1),
        table=np.zeros((max(moments, vessels + 1), max(gangs, sections + 1))),
    )
