"""Each vessel alone at the terminal, with the crew that is really on duty."""

import math
from functools import cache
from itertools import accumulate

import numpy as np

from solver.bounds.output import Amounts, Output, running_total
from solver.problem import TOLERANCE, Counts, Problem
from solver.terms import Terms, vessel_terms

SLACK = 2 * TOLERANCE
"""Taken off every bay, to cover the checker's tolerance and rounding in running totals."""


class Stay:
    """What holds for one vessel's stay in every plan."""

    def __init__(self, problem: Problem, vessel: int, terms: Terms, supply: "Supply") -> None:
        self.problem, self.vessel, self.terms = problem, vessel, terms
        self.ship = problem.vessels[vessel]
        self.bays = sorted((moves - SLACK for moves in terms.bays if moves > SLACK), reverse=True)
        self.moves = sum(self.bays)
        self.cranes = min(self.ship.max_cranes, len(self.bays))
        self.ready = min(max(terms.earliest + terms.berthing, problem.past.now), problem.horizon)
        self.needs = [
            (supply.moves(min(count, self.cranes)), moves)
            for count, moves in enumerate(accumulate(self.bays), 1)
        ]
        """Running totals of supply, each with how much of it the stay must span."""
        if self.bays and supply.fastest > 0:
            turns = sum(math.ceil(moves / supply.fastest) for moves in self.bays)
            self.needs.append((supply.gangs(self.cranes), turns))
        self.berths = self._berths()
        """The moments at which it may berth."""
        self.first = self._first_departure()
        """Its earliest departure; beyond the horizon if it has none."""

    def _berths(self) -> Counts:
        terms, problem = self.terms, self.problem
        last = min(terms.earliest + 1, problem.horizon) if terms.on_time else problem.horizon
        moments = np.arange(max(terms.earliest, 0), last)
        return moments[problem.tide[moments]] if self.ship.tidal and not terms.moored else moments

    def _first_departure(self) -> int:
        problem, never = self.problem, self.problem.horizon + 1
        if not len(self.berths):
            return never
        berth = int(self.berths[0])
        begin = min(max(berth + self.terms.berthing, self.ready), problem.horizon)
        ends = [int(total.searchsorted(total[begin] + need)) for total, need in self.needs]
        end = max([berth + self.terms.berthing, *ends])
        first = max(end + problem.unberthing, berth + 1, self.terms.stays_until)
        if self.ship.tidal:
            tides = np.flatnonzero(problem.tide[first:])
            return first + int(tides[0]) if len(tides) else never
        return min(first, never)

    def may_depart(self, moments: Counts) -> np.ndarray:
        inside = (self.first <= moments) & (moments <= self.problem.horizon)
        return inside & self.problem.tide.take(moments, mode="clip") if self.ship.tidal else inside

    def latest_berths(self, departures: Counts) -> Counts:
        """For departures from `first` on, the last berthing that leaves time for the work."""
        ends = np.minimum(departures, self.problem.horizon) - self.problem.unberthing
        begins = ends
        for total, need in self.needs:
            begins = np.minimum(begins, total.searchsorted(total[ends] - need, "right") - 1)
        latest = np.minimum(begins - self.terms.berthing, departures - 1)
        return self.berths[np.maximum(self.berths.searchsorted(latest, "right") - 1, 0)]

    def latest_berth(self, departure: int) -> int:
        return int(self.latest_berths(np.array([departure]))[0])

    def costs(self, departures: Counts) -> Amounts:
        ship = self.ship
        late = 0 if ship.due is None else np.maximum(departures - ship.due, 0)
        periods = departures - ship.arrival + self.problem.lateness_weight * late
        return periods * float(ship.priority * self.problem.period_hours)


class Supply:
    """Running totals of what so many cranes can do, shared by all the vessels."""

    def __init__(self, output: Output) -> None:
        self.fastest = float(output.of(1).max(initial=0))
        self.moves = cache(lambda cranes: running_total(output.of(cranes)))
        self.gangs = cache(lambda cranes: running_total(np.minimum(output.gangs, cranes)))


def open_stays(problem: Problem, output: Output) -> list[Stay]:
    """The stays of the vessels that have not left in the frozen past."""
    supply = Supply(output)
    return [
        Stay(problem, vessel, terms, supply)
        for vessel, terms in enumerate(vessel_terms(problem))
        if terms.gone is None
    ]


def settled_cost(problem: Problem) -> float:
    """The objective's share from the vessels that have left."""
    past = problem.past
    return sum(
        problem.cost(vessel, call.depart)
        for vessel, call in past.calls.items()
        if call.depart <= past.now
    )
