"""With few vessels, lists all the departures that a plan of a given cost can have."""

import math
from functools import reduce

import numpy as np

from solver.exact.windows import NOISE, Windows

MOST_COMBINED, MOST_LISTED = 2_000_000, 3_000


def departures_between(
    windows: Windows, least: float, most: float
) -> list[tuple[float, dict[int, int]]] | None:
    """For plans of `least` to `most` hours without their idling; None if there are too many.

    Each has the least that it costs and, by vessel, a moment. The cheapest come first.
    """
    moments = [np.array(window.departures, int) for window in windows.costing(most)]
    if math.prod(map(len, moments)) > MOST_COMBINED:
        return None
    cheapest, dearest = [], []
    for stay, departures in zip(windows.stays, moments, strict=True):
        costs, waiting = stay.costs(departures), stay.waiting_costs(stay.latest_berths(departures))
        cheapest.append(costs + stay.least_extra)
        dearest.append(costs + waiting + max(stay.positions.values()))
    low, high = (windows.settled + reduce(np.add.outer, costs) for costs in (cheapest, dearest))
    within = np.argwhere((low <= most + NOISE) & (high >= least - NOISE)).tolist()
    if len(within) > MOST_LISTED:
        return None
    vessels = [stay.vessel for stay in windows.stays]
    return [
        (float(low[*at]), {v: int(own[i]) for v, own, i in zip(vessels, moments, at, strict=True)})
        for at in sorted(within, key=lambda at: low[*at])
    ]
