"""Where and when the vessels lie (R1, R2, R8 and R9), and what that costs."""

from collections.abc import Sequence
from itertools import pairwise
from operator import mul
from typing import Any

from benchmarks.peer.hinted import HintedModel
from solver import Problem
from solver.exact.windows import DepartureWindow
from solver.plan import Call


class Event:
    """A berthing or a departure."""

    def __init__(self, model: HintedModel, moments: list[int], hint: int) -> None:
        self.last = moments[-1]
        self.moment = model.one_of(moments, hint)
        self.steps = {t: model.flag(hint <= t) for t in range(moments[0], self.last)}
        for t, happened in self.steps.items():
            model.add(self.moment <= t).only_enforce_if(happened)
            model.add(self.moment > t).only_enforce_if(~happened)
        for before, after in pairwise(self.steps.values()):
            model.add_implication(before, after)
        model.add(self.moment == self.last - sum(self.steps.values()))

    def by(self, t: int) -> Any:
        """Whether it has happened."""
        return self.steps.get(t, int(t >= self.last))

    def cost(self, costs: Sequence[float]) -> Any:
        """`costs` is by moment."""
        savings = ((costs[t + 1] - costs[t]) * happened for t, happened in self.steps.items())
        return costs[self.last] - sum(savings)


class CallVariables:
    def __init__(self, model: HintedModel, window: DepartureWindow, hint: Call) -> None:
        self.window, self.stay, self.hint = window, window.stay, hint
        stay, problem, moments = window.stay, window.stay.problem, range(window.last + 1)
        self.section = model.one_of(stay.terms.sections, hint.section)
        self.berth = Event(model, window.berths, hint.berth)
        self.depart = Event(model, window.departures, hint.depart)
        shortest = min(t - stay.latest_berth(t) for t in window.departures)
        length = model.one_of(moments[shortest:], hint.depart - hint.berth)
        self.interval = model.new_interval_var(self.berth.moment, length, self.depart.moment, "")
        for t in window.departures:
            model.add(self.depart.by(t) <= self.berth.by(stay.latest_berth(t)))
        self.cost = self.depart.cost([problem.cost(stay.vessel, t) for t in moments])
        self.cost += self.berth.cost([problem.waiting_cost(stay.vessel, t) for t in moments])
        if any(stay.positions.values()):
            places = {first: model.flag(first == hint.section) for first in stay.positions}
            model.add_exactly_one(places.values())
            model.add(self.section == sum(first * there for first, there in places.items()))
            self.cost += sum(stay.positions[first] * there for first, there in places.items())

    def workable(self, t: int) -> Any:
        ready = self.berth.by(t - self.stay.terms.berthing)
        return ready - self.depart.by(t + self.stay.terms.unberthing)


def share_the_quay(model: HintedModel, problem: Problem, calls: Sequence[CallVariables]) -> None:
    """R2, and the quay's length as a capacity, which propagates and relaxes better."""
    fixed = model.new_fixed_size_interval_var
    sizes = [len(call.stay.terms.bays) for call in calls]
    places = [fixed(call.section, size, "") for call, size in zip(calls, sizes, strict=True)]
    times = [call.interval for call in calls]
    model.add_cumulative(times, sizes, problem.sections)
    closed = problem.closed[: max(call.window.last for call in calls)]
    for t in range(len(closed)):
        there = (call.berth.by(t) - call.depart.by(t) for call in calls)
        model.add(sum(map(mul, sizes, there)) <= problem.sections)
    for t, section in zip(*closed.nonzero(), strict=True):
        places.append(fixed(int(section), 1, ""))
        times.append(fixed(int(t), 1, ""))
    model.add_no_overlap_2d(places, times)
