"""Each vessel alone at the terminal, with the crew that is really on duty."""

import math
from functools import cache
from itertools import accumulate, groupby

import numpy as np

from solver.bounds.output import Output, running_total
from solver.plan import Call, Plan, Task
from solver.problem import TOLERANCE, Amounts, Counts, Problem
from solver.terms import Terms, vessel_terms

SLACK = 2 * TOLERANCE
"""Taken off every bay, to cover the checker's tolerance and rounding in running totals."""


class StayLimits:
    """How early one vessel can leave and how little it can cost, in any plan."""

    def __init__(self, problem: Problem, vessel: int, terms: Terms, supply: "Supply") -> None:
        self.problem, self.vessel, self.terms = problem, vessel, terms
        self.ship = problem.vessels[vessel]
        self.bays = sorted((moves - SLACK for moves in terms.bays if moves > SLACK), reverse=True)
        self.moves = sum(self.bays)
        self.cranes = min(self.ship.max_cranes, len(self.bays))
        self.ready = min(max(terms.earliest + terms.berthing, problem.past.now), problem.horizon)
        self.held = range(len(terms.bays))
        """The sections that it has to itself, counted from its first."""
        limited = vessel if any(limit.vessel == vessel for limit in problem.gang_limits) else None
        self.needs = [
            (supply.moves(min(count, self.cranes), limited), moves)
            for count, moves in enumerate(accumulate(self.bays), 1)
        ]
        """Running totals of moves or crane-periods, each with how much of it the work needs."""
        if self.bays and supply.fastest > 0:
            turns = sum(math.ceil(moves / supply.fastest) for moves in self.bays)
            self.needs.append((supply.gangs(self.cranes, limited), turns))
        self.passable = problem.passable(vessel)
        self.shortest = max(self.ship.stay, 1)
        self.berths = self._berths()
        """The moments at which it may berth."""
        self.first = self._first_departure()
        """Its earliest departure; beyond the horizon if it has none."""
        self.positions = dict.fromkeys(terms.sections, 0.0)
        """The cost of each first section that it may have."""
        if self.ship.preferred_m is not None:
            self.positions = {s: problem.position_cost(vessel, s) for s in terms.sections}
        self.least_extra = min(self.positions.values(), default=0.0)
        """The least that its position and its waiting cost."""
        if len(self.berths):
            self.least_extra += problem.waiting_cost(vessel, int(self.berths[0]))

    def _berths(self) -> Counts:
        terms, problem = self.terms, self.problem
        last = min(terms.earliest + 1, problem.horizon) if terms.on_time else problem.horizon
        moments = np.arange(max(terms.earliest, 0), last)
        return moments if terms.moored else moments[self.passable[moments]]

    def _first_departure(self) -> int:
        problem, never = self.problem, self.problem.horizon + 1
        if not len(self.berths):
            return never
        berth = int(self.berths[0])
        begin = min(max(berth + self.terms.berthing, self.ready), problem.horizon)
        ends = [int(total.searchsorted(total[begin] + need)) for total, need in self.needs]
        end = max([berth + self.terms.berthing, *ends])
        first = max(end + self.terms.unberthing, berth + self.shortest, self.terms.stays_until)
        tides = self.passable[first:]
        return first + int(tides.argmax()) if tides.any() else never

    def may_depart(self, moments: Counts) -> np.ndarray:
        inside = (self.first <= moments) & (moments <= self.problem.horizon)
        return inside & self.passable.take(moments, mode="clip")

    def latest_berths(self, departures: Counts) -> Counts:
        """For departures from `first` on, the last berthing that leaves time for the work."""
        ends = np.minimum(departures, self.problem.horizon) - self.terms.unberthing
        begins = ends
        for total, need in self.needs:
            begins = np.minimum(begins, total.searchsorted(total[ends] - need, "right") - 1)
        latest = np.minimum(begins - self.terms.berthing, departures - self.shortest)
        return self.berths[np.maximum(self.berths.searchsorted(latest, "right") - 1, 0)]

    def latest_berth(self, departure: int) -> int:
        return int(self.latest_berths(np.array([departure]))[0])

    @property
    def least_cost(self) -> float:
        return self.problem.cost(self.vessel, self.first) + self.least_extra

    def waiting_costs(self, berths: Counts) -> Amounts:
        ship, problem = self.ship, self.problem
        if ship.berth_by is None or ship.alongside is not None:
            return np.zeros(len(berths))
        overdue = np.maximum(berths - max(ship.berth_by, ship.arrival), 0)
        return overdue * float(ship.priority * problem.waiting_weight * problem.period_hours)

    def costs(self, departures: Counts) -> Amounts:
        """`Problem.cost` of each."""
        ship = self.ship
        late = 0 if ship.due is None else np.maximum(departures - ship.due, 0)
        periods = departures - ship.arrival + self.problem.lateness_weight * late
        return periods * float(ship.priority * self.problem.period_hours)


class Supply:
    """Running totals of what so many cranes can do, shared by all the vessels.

    Given a vessel, they also keep to the limits on its gangs.
    """

    def __init__(self, problem: Problem, output: Output) -> None:
        self.problem, self.output = problem, output
        self.fastest = float(output.of(1).max(initial=0))
        self.moves, self.gangs = cache(self._moves), cache(self._gangs)

    def _at_work(self, cranes: int, vessel: int | None) -> Counts:
        return np.minimum(self.problem.most_gangs(vessel), np.minimum(self.output.gangs, cranes))

    def _moves(self, cranes: int, vessel: int | None) -> Amounts:
        periods = np.arange(self.problem.horizon)
        return running_total(self.output.moves[self._at_work(cranes, vessel), periods])

    def _gangs(self, cranes: int, vessel: int | None) -> Amounts:
        return running_total(self._at_work(cranes, vessel))


def open_stays(problem: Problem, output: Output) -> list[StayLimits]:
    """The vessels that have not left in the frozen past.

    Where moored vessels share sections, only the first of them counts as holding those.
    """
    supply, taken = Supply(problem, output), set[int]()
    stays = [
        StayLimits(problem, vessel, terms, supply)
        for vessel, terms in enumerate(vessel_terms(problem))
        if terms.gone is None
    ]
    for stay in stays:
        if stay.terms.moored and stay.terms.sections:
            sections = {stay.terms.sections[0] + bay: bay for bay in stay.held}
            runs = groupby(sections, taken.__contains__)
            own = max(
                ([sections[s] for s in run] for shared, run in runs if not shared),
                key=len,
                default=[],
            )
            stay.held = range(own[0], own[-1] + 1) if own else range(0)
            taken.update(sections)
    return stays


def settled_cost(problem: Problem) -> float:
    """The part of the objective that the frozen past has already decided.

    That is the whole cost of the vessels that have left, and the periods before `now` in which
    those still alongside were short of cranes.
    """
    past, short = problem.past, past_shortage(problem)
    return sum(
        idle_cost(problem, vessel) * short[vessel]
        + (call.depart <= past.now)
        * (
            problem.cost(vessel, call.depart)
            + problem.waiting_cost(vessel, call.berth)
            + problem.position_cost(vessel, call.section)
        )
        for vessel, call in past.calls.items()
    )


def past_shortage(problem: Problem) -> list[float]:
    """By vessel: the least that `Problem.short_periods` can count of the periods before `now`."""
    past = problem.past
    calls, work = [Call(0, 0, 0)] * len(problem.vessels), list(past.work)
    for vessel, call in past.calls.items():
        calls[vessel] = call
        if call.depart > past.now:
            # As if every unfinished bay were worked now: that adds no shortage of its own.
            calls[vessel] = call._replace(depart=past.now + 1)
            left = enumerate(past.remaining.get(vessel, ()))
            work += [Task(past.now, 0, call.section + b, 0, 0) for b, n in left if n > TOLERANCE]
    return problem.short_periods(Plan(tuple(calls), tuple(work), ()))


def idle_cost(problem: Problem, vessel: int) -> float:
    """What a period with no crane costs, in hours."""
    return problem.vessels[vessel].priority * problem.idle_weight * problem.period_hours
