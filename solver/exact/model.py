"""The variables and the objective. The constraints are in `constraints`."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from typing import Any

import pulp

from solver.bounds.output import Output
from solver.exact.changeovers import by_crane
from solver.exact.gangs import Gang, Pinned, enough_for, gangs_on_offer, pinned_work
from solver.exact.rail import crane_spans, cranes_alike
from solver.exact.windows import DepartureWindow
from solver.problem import TOLERANCE, Problem

Term = Any
"""A PuLP variable or expression, or a number where the data have already decided."""
Rows = Iterator[Term]


class Detail(Enum):
    """How exactly a model states the crane work. Berthings and places are always exact."""

    FLOW = auto()
    """A relaxation: moves flow to the bays, within what the crew could do at best."""
    SHARED = auto()
    """A relaxation: bays may share a gang or a crane within a period, and travel is free."""
    WHOLE = auto()
    """Exactly the rules."""


@dataclass(frozen=True, eq=False)
class Slot:
    """One bay in one period, and the gangs that could work it."""

    vessel: int
    bay: int
    period: int
    gangs: dict[Gang, Term]
    pinned: Pinned | None
    worked: Term
    moves: Term

    def faster_than(self, rate: float) -> Term:
        return pulp.lpSum(chosen for gang, chosen in self.gangs.items() if gang.rate > rate)

    @property
    def trucks(self) -> Term:
        return weighted((chosen, gang.trucks) for gang, chosen in self.gangs.items())


def weighted(terms: Iterable[tuple[Term, float]]) -> Term:
    return pulp.LpAffineExpression(list(terms))


class Model:
    def __init__(
        self, problem: Problem, output: Output, windows: Sequence[DepartureWindow], detail: Detail
    ) -> None:
        self.problem, self.output, self.detail = problem, output, detail
        self.windows = {window.stay.vessel: window for window in windows}
        self.lp = pulp.LpProblem("plan", pulp.LpMinimize)
        self.impossible = False
        """Whether a constraint failed on the data alone."""
        self.by_crane = by_crane(problem)
        self.flows = detail is Detail.FLOW or (self.by_crane and detail is Detail.WHOLE)
        """Whether a slot has one gang, the fastest, of which it takes any share."""
        self.size = 0
        self.lies = {
            vessel: {section: self.binary() for section in window.stay.terms.sections}
            for vessel, window in self.windows.items()
        }
        self.berths = {v: Event(self, window.berths) for v, window in self.windows.items()}
        self.departures = {v: Event(self, window.departures) for v, window in self.windows.items()}
        self.by_period: dict[int, list[Slot]] = defaultdict(list)
        self.by_bay: dict[tuple[int, int], list[Slot]] = {}
        self._add_slots()
        self.stands = {
            t: [{p: self.crew_choice() for p in span} for span in crane_spans(problem, t)]
            for t in self.by_period
            if not (self.flows or cranes_alike(problem, t))
        }
        """By period, crane and section, for the periods in which the cranes differ."""
        self.cost = pulp.lpSum(self._cost(vessel) for vessel in self.windows)

    @property
    def counts_idling(self) -> bool:
        """Whether the model has the idle cost. Leaving that out is a relaxation."""
        return self.problem.idle_weight > 0 and self.detail is not Detail.FLOW

    def binary(self) -> Term:
        return self._variable(1, pulp.LpInteger)

    def crew_choice(self) -> Term:
        return self._variable(
            1, pulp.LpInteger if self.detail is Detail.WHOLE else pulp.LpContinuous
        )

    def count(self, most: int) -> Term:
        return self._variable(most, pulp.LpInteger)

    def share(self) -> Term:
        return self.amount(1)

    def amount(self, most: int | None = None) -> Term:
        return self._variable(most, pulp.LpContinuous)

    def _variable(self, most: int | None, kind: str) -> Term:
        self.size += 1
        return self.lp.add_variable(f"x{self.size}", 0, most, kind)

    def require(self, constraint: Term) -> None:
        if isinstance(constraint, pulp.LpConstraint) and any(constraint.values()):
            self.lp.addConstraint(constraint)
        elif isinstance(constraint, pulp.LpConstraint):
            constant = pulp.LpConstraint(constraint.constant, constraint.sense)
            self.impossible |= not constant.valid(TOLERANCE)
        else:
            self.impossible |= not constraint

    def berthed(self, vessel: int, moment: int) -> Term:
        """1 if it berths at or before `moment`."""
        return self.berths[vessel].at(moment)

    def departed(self, vessel: int, moment: int) -> Term:
        """1 if it departs at or before `moment`."""
        return self.departures[vessel].at(moment)

    def alongside(self, vessel: int, period: int) -> Term:
        return self.berthed(vessel, period) - self.departed(vessel, period)

    def workable(self, vessel: int, period: int) -> Term:
        terms = self.windows[vessel].stay.terms
        casts_off = self.departed(vessel, period + terms.unberthing)
        return self.berthed(vessel, period - terms.berthing) - casts_off

    def _cost(self, vessel: int) -> Term:
        problem, positions = self.problem, self.windows[vessel].stay.positions
        return (
            self.departures[vessel].cost(partial(problem.cost, vessel))
            + self.berths[vessel].cost(partial(problem.waiting_cost, vessel))
            + pulp.lpSum(positions[section] * x for section, x in self.lies[vessel].items())
        )

    def _add_slots(self) -> None:
        periods = {t for window in self.windows.values() for t in window.periods}
        offers = {t: gangs_on_offer(self.problem, t) for t in periods}
        for vessel, window in self.windows.items():
            for bay, moves in enumerate(window.stay.terms.bays):
                if moves > TOLERANCE:
                    slots = [self._slot(vessel, bay, t, offers[t]) for t in window.periods]
                    self.by_bay[vessel, bay] = [slot for slot in slots if slot.gangs]
                    for slot in self.by_bay[vessel, bay]:
                        self.by_period[slot.period].append(slot)

    def _slot(self, vessel: int, bay: int, period: int, offer: list[Gang]) -> Slot:
        problem, moves = self.problem, self.windows[vessel].stay.terms.bays[bay]
        pins = [] if self.by_crane else pinned_work(problem, vessel, bay, period)
        pinned = pins[0] if pins else None
        if self.flows:
            offer = offer[-1:]
        elif pins:
            offer = gangs_on_offer(problem, period, pinned) if len(pins) == 1 else []
        choice = self.share if self.by_crane else self.crew_choice
        gangs = {gang: choice() for gang in enough_for(offer, moves, problem)}
        done = weighted(
            (chosen, min(gang.rate * problem.period_hours, moves)) for gang, chosen in gangs.items()
        )
        if self.by_crane and gangs:
            # Gangs lose no time, so what they could do is only a limit.
            most, done = done, self.amount()
            self.require(done <= most)
        return Slot(vessel, bay, period, gangs, pinned, pulp.lpSum(gangs.values()), done)


class Event:
    """An event at one of `moments`, as a variable for each that says whether it has happened."""

    def __init__(self, model: Model, moments: list[int]) -> None:
        self.moments = moments
        self.values = [0, *(model.binary() for _ in moments[:-1]), 1]

    def at(self, moment: int) -> Term:
        return self.values[bisect_right(self.moments, moment)]

    def cost(self, at: Callable[[int], float]) -> Term:
        return pulp.lpSum(at(t) * (self.at(t) - self.at(t - 1)) for t in self.moments)

    def moment(self, chosen: Callable[[Term], int]) -> int:
        """When it happens in a solution."""
        return self.moments[sum(not chosen(variable) for variable in self.values[1:-1])]
