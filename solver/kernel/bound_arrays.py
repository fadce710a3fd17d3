"""The memory of the priced bound (see docs/bounds.md). Costs and prices are in hours.

Prices, demand and supply are by period. Their columns are the moves, the gangs, each section, and
each vessel's presence.
"""

from typing import NamedTuple

import numpy as np

MOVES, GANGS, SECTIONS = 0, 1, 2
BERTH, DEPART, PLACE = 0, 1, 2
"""The three parts of a vessel's call."""
LOW, HIGH = 0, 1
RECENT = 32
"""For so many rounds the calls are kept."""

VESSEL = np.dtype(
    [
        ("size", np.int64),
        ("berthing", np.int64),
        ("bays", np.int64),  # those with moves left
        ("cranes", np.int64),  # the most that can work it at once
        ("idle", np.float64),  # the least that a period with no crane costs
    ]
)
OFFER = np.dtype([("price", np.float64), ("period", np.int32), ("part", np.int32)])
"""Some of a period's moves or gangs."""
WHOLE, ONE_GANG, BEYOND_ONE_GANG = 0, 1, 2

TALLY = np.dtype(
    [
        ("bound", np.float64),  # the best so far
        ("end", np.int64),  # no later period has a price
        ("rounds", np.int64),
        ("effort", np.int64),  # about the number of array cells visited
    ]
)


class Relaxation(NamedTuple):
    """What does not change with the prices. A cost is infinite for what is not allowed."""

    now: int
    unberthing: int
    vessels: np.ndarray
    bays: np.ndarray
    """By vessel: the moves in each bay, heaviest first."""
    berthing_costs: np.ndarray
    """By vessel and moment, as are the next two."""
    departure_costs: np.ndarray
    latest_berths: np.ndarray
    place_costs: np.ndarray
    """By vessel and first section."""
    closed: np.ndarray
    """By moment and section: how many periods of sections are closed before both."""
    output: np.ndarray
    """By `MOVES` or `GANGS`, period and number of cranes: the most that they have."""
    least_gang: np.ndarray
    """By period: the moves that any gang takes from the others, however few it makes."""
    crews: np.ndarray
    """By period: its row of `after_handovers`. Empty if handovers cost nothing."""
    after_handovers: np.ndarray
    """By crew, cranes that stood idle in the period before, and gangs: the most moves."""
    changeover_cranes: np.ndarray
    strides: np.ndarray
    """By column: how far its price goes for each unit of excess demand."""


class Ascent(NamedTuple):
    """What the rounds of pricing change."""

    tally: np.ndarray
    limits: np.ndarray
    """By vessel, part of its call, and `LOW` or `HIGH`: the calls to choose from, ends included."""
    prices: np.ndarray
    best_prices: np.ndarray
    excess: np.ndarray
    """Demand less supply."""
    trend: np.ndarray
    """The excess, smoothed over the rounds."""
    calls: np.ndarray
    """By round (the `RECENT` ones, in a ring), vessel and part: its cheapest call."""
    least: np.ndarray
    """By vessel: what that call costs, with all charges."""
    totals: np.ndarray
    """By vessel and moment: a call that ends then costs at least so much."""
    quay: np.ndarray
    """By moment and section: the sum of the sections' prices before both."""
    offers: np.ndarray
    """By `MOVES` or `GANGS`: those open to one vessel, dearest first."""
    offered: np.ndarray
    by_moment: np.ndarray
    by_section: np.ndarray
    by_bay: np.ndarray
    table: np.ndarray
    """For the dynamic programs of the supply."""


def new_ascent(data: Relaxation) -> Ascent:
    vessels, moments = data.departure_costs.shape
    sections, gangs = data.place_costs.shape[1], data.output.shape[2]
    prices, best_prices, excess, trend = np.zeros((4, moments, len(data.strides)))
    return Ascent(
        tally=np.zeros(1, TALLY),
        limits=np.zeros((vessels, 3, 2), np.int64),
        prices=prices,
        best_prices=best_prices,
        excess=excess,
        trend=trend,
        calls=np.zeros((RECENT, vessels, 3), np.int64),
        least=np.zeros(vessels),
        totals=np.zeros((vessels, moments)),
        quay=np.zeros((moments, sections + 1)),
        offers=np.zeros((2, 2 * moments), OFFER),
        offered=np.zeros(2, np.int64),
        by_moment=np.zeros((3, moments)),
        by_section=np.zeros(sections),
        by_bay=np.zeros((2, data.bays.shape[1] + 1)),
        table=np.zeros((max(moments, vessels + 1), max(gangs, sections + 1))),
    )
