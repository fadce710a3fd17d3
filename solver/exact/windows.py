"""When each vessel can depart in a plan that costs no more than a given figure."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from solver.bounds.alone import StayLimits, open_stays, settled_cost
from solver.bounds.granularity import objective_step
from solver.bounds.output import greatest_output
from solver.bounds.prices import Prices
from solver.exact.rail import last_moment
from solver.problem import Problem

NOISE = 1e-6
LEAST_GAIN = 1e-4
"""In hours. Where priorities give the objective no step, a smaller gain is not looked for."""


@dataclass(frozen=True)
class DepartureWindow:
    """The times that the model leaves open to one vessel."""

    stay: StayLimits
    last: int
    """Its latest departure."""

    @property
    def departures(self) -> list[int]:
        moments = np.arange(self.stay.first, self.last + 1)
        return moments[self.stay.may_depart(moments)].tolist()

    @property
    def berths(self) -> list[int]:
        return self.stay.berths[self.stay.berths <= self.stay.latest_berth(self.last)].tolist()

    @property
    def periods(self) -> range:
        """When it may be worked."""
        return range(self.stay.ready, self.last - self.stay.terms.unberthing)


def cutoff_below(problem: Problem, objective: float) -> float:
    """The most that a plan may cost and still be better than `objective`."""
    return objective - max(objective_step(problem), LEAST_GAIN)


class DepartureWindows:
    def __init__(self, problem: Problem, priced: bool) -> None:
        """`priced` makes the windows narrower, and takes as long as the full bound."""
        self.output = greatest_output(problem)
        self.stays = open_stays(problem, self.output)
        self.end = last_moment(problem)
        self.settled = settled_cost(problem)
        self.alone = self.settled + sum(stay.least_cost for stay in self.stays)
        priced = priced and bool(self.stays) and all(s.first <= self.end for s in self.stays)
        self.priced = Prices(problem, self.stays, self.output).by_departure() if priced else None

    def until(self, departures: Mapping[int, int]) -> list[DepartureWindow]:
        return [
            DepartureWindow(stay, min(departures[stay.vessel], self.end)) for stay in self.stays
        ]

    def waiting(self, periods: int) -> list[DepartureWindow]:
        """Each vessel leaves at most `periods` later than alone. This may leave plans out."""
        return self.until({stay.vessel: stay.first + periods for stay in self.stays})

    def costing(self, cutoff: float) -> list[DepartureWindow]:
        """The windows that hold every plan which costs at most `cutoff` hours."""
        windows = []
        for row, stay in enumerate(self.stays):
            moments = np.arange(stay.first, self.end + 1)
            costs = stay.costs(moments)
            bounds = self.alone + costs - costs[:1].sum()
            if self.priced is not None:
                priced, extra = self.priced
                bounds = np.maximum(bounds, self.settled + priced + extra[row, moments])
            within = moments[(bounds <= cutoff + NOISE) & stay.may_depart(moments)]
            windows.append(DepartureWindow(stay, int(within.max(initial=stay.first - 1))))
        return windows
