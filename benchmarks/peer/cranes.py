"""Each crane in each period: its place, operator and trucks, and its output (R4 to R7, R10)."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from benchmarks.peer.hinted import HintedModel
from benchmarks.peer.units import Units
from solver import Plan, Problem
from solver.exact.rail import crane_spans
from solver.plan import Task


class CranePeriod:
    def __init__(
        self,
        model: HintedModel,
        problem: Problem,
        units: Units,
        crane: int,
        t: int,
        section: Any,
        hint: Task | None,
        before: "CranePeriod | None",
    ) -> None:
        self.model, self.units, self.section, self.hint = model, units, section, hint
        most_trucks = min(problem.max_trucks, int(problem.trucks[t]))
        truck_rate = units.rate(problem.truck_rate)
        skills = {
            o: min(
                units.rate(min(operator.rate, problem.cranes[crane].rate)), most_trucks * truck_rate
            )
            for o, operator in enumerate(problem.operators)
            if operator.duty[t] and not problem.cranes[crane].down[t]
        }
        self.fastest = max(skills.values(), default=0)
        self.works = model.flag(hint is not None)
        self.operators = {o: model.flag(hint is not None and hint.operator == o) for o in skills}
        model.add_exactly_one(~self.works, *self.operators.values())
        self.trucks = model.amount(most_trucks, hint.trucks if hint else 0)
        model.add(self.trucks >= self.works)
        model.add(self.trucks <= most_trucks * self.works)
        hinted_rate = min(skills[hint.operator], hint.trucks * truck_rate) if hint else 0
        rate = model.amount(self.fastest, hinted_rate)
        model.add(rate <= truck_rate * self.trucks)
        model.add(rate <= sum(skills[o] * drives for o, drives in self.operators.items()))
        self.output, self.hinted_output = units.period * rate, units.period * hinted_rate
        if before and problem.changeovers:
            lost, hinted_lost = self._changeover(before, problem.sections)
            loss = model.amount(self.fastest * units.period, hinted_rate * hinted_lost)
            model.add_multiplication_equality(loss, rate, lost)
            self.output -= loss
            self.hinted_output -= hinted_rate * hinted_lost

    def _changeover(self, before: "CranePeriod", sections: int) -> tuple[Any, int]:
        """The time that R10 takes from the period, and its hint."""
        model, units = self.model, self.units
        way, swap = 0, False
        if self.hint and before.hint:
            way = abs(self.hint.section - before.hint.section)
            swap = self.hint.operator != before.hint.operator
        distance, moved, swapped = (
            model.amount(sections, way),
            model.flag(way > 0),
            model.flag(swap),
        )
        for step in self.section - before.section, before.section - self.section:
            model.add(distance >= step).only_enforce_if(self.works, before.works)
        model.add(distance == 0).only_enforce_if(~moved)
        for o, drives in self.operators.items():
            stayed = [before.operators[o]] if o in before.operators else []
            model.add_bool_or(~drives, ~before.works, *stayed, swapped)

        def time(distance: Any, moved: Any, swapped: Any) -> Any:
            return units.a_section * distance + units.set_up * moved + units.handover * swapped

        hint = min(time(way, way > 0, swap), units.period)
        lost = model.amount(units.period, hint)
        model.add_min_equality(lost, [time(distance, moved, swapped), units.period])
        return lost, hint


def crane_periods(
    model: HintedModel, problem: Problem, units: Units, periods: Iterable[int], start: Plan
) -> dict[int, list[CranePeriod]]:
    """By period, in rail order."""
    tasks = {(task.period, task.crane): task for task in start.work}
    rail: dict[int, list[CranePeriod]] = {}
    for t in sorted(periods):
        cranes = rail[t] = []
        for c, span in enumerate(crane_spans(problem, t)):
            section = model.one_of(span, start.crane_sections[c][t] if t < start.end else span[0])
            hint, before = tasks.get((t, c)), rail[t - 1][c] if t - 1 in rail else None
            cranes.append(CranePeriod(model, problem, units, c, t, section, hint, before))
        for lower, higher in pairwise(cranes):
            model.add(lower.section < higher.section)
        for o in {o for crane in cranes for o in crane.operators}:
            model.add_at_most_one(crane.operators[o] for crane in cranes if o in crane.operators)
        model.add(sum(crane.trucks for crane in cranes) <= int(problem.trucks[t]))
    return rail
