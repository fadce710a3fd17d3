"""The whole model: calls and cranes, joined by the work on each bay (R3 and R7)."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from benchmarks.peer.calls import CallVariables, share_the_quay
from benchmarks.peer.cranes import crane_periods
from benchmarks.peer.hinted import HintedModel
from benchmarks.peer.units import Units
from solver import Call, Plan, Problem
from solver.exact.assembly import Turn, assemble
from solver.exact.gangs import Gang
from solver.exact.windows import DepartureWindow


class Slot(NamedTuple):
    """A bay in a period."""

    vessel: int
    bay: int
    cranes: dict[int, Any]
    """Whether each serves it."""
    worked: Any
    moves: Any
    hinted: bool


class PeerModel:
    def __init__(self, problem: Problem, windows: Sequence[DepartureWindow], start: Plan) -> None:
        """`start` is the hint, and must lie within the windows."""
        self.problem, self.model, self.units = problem, HintedModel(), Units(problem)
        model, periods = self.model, {t for window in windows for t in window.periods}
        self.calls = [CallVariables(model, w, start.calls[w.stay.vessel]) for w in windows]
        share_the_quay(model, problem, self.calls)
        self.rail = crane_periods(model, problem, self.units, periods, start)
        self.slots: dict[int, list[Slot]] = defaultdict(list)
        costs = [call.cost + self._idle_cost(call, self._add_work(call)) for call in self.calls]
        for t, cranes in self.rail.items():
            slots = self.slots[t]
            for c, crane in enumerate(cranes):
                model.add_exactly_one(~crane.works, *(s.cranes[c] for s in slots if c in s.cranes))
            # Implied, but it is what gives the linear relaxation its strength.
            model.add(sum(slot.moves for slot in slots) <= sum(crane.output for crane in cranes))
        model.minimize(cp_model.LinearExpr.sum(costs))

    def _add_work(self, call: CallVariables) -> dict[int, list[Slot]]:
        """The call's slots, by period."""
        model, stay = self.model, call.stay
        loads = dict(enumerate(map(self.units.load, stay.terms.bays)))
        bays = [bay for bay, load in loads.items() if load]
        slots = {
            t: [self._slot(call, bay, t, loads[bay]) for bay in bays] for t in call.window.periods
        }
        for t, row in slots.items():
            self.slots[t] += row
            model.add(sum(slot.worked for slot in row) <= stay.ship.max_cranes * call.workable(t))
        for column in zip(*slots.values(), strict=True):
            model.add(sum(slot.moves for slot in column) >= loads[column[0].bay])
        return slots

    def _slot(self, call: CallVariables, bay: int, t: int, load: int) -> Slot:
        model, cranes, hint = self.model, self.rail[t], call.hint
        there = hint.section + bay if hint.berth <= t < hint.depart else None
        hinted = next((c for c in cranes if c.hint and c.hint.section == there), None)
        most = min(load, self.units.period * max(crane.fastest for crane in cranes))
        worked = model.flag(hinted is not None)
        moves = model.amount(most, min(most, hinted.hinted_output) if hinted else 0)
        model.add(worked <= call.workable(t))
        model.add(moves <= most * worked)
        serving = {}
        for c, crane in enumerate(cranes):
            if crane.operators:
                serves = serving[c] = model.flag(crane is hinted)
                model.add(crane.section == call.section + bay).only_enforce_if(serves)
                model.add(moves <= crane.output).only_enforce_if(serves)
        model.add_exactly_one(~worked, *serving.values())
        return Slot(call.stay.vessel, bay, serving, worked, moves, hinted is not None)

    def _idle_cost(self, call: CallVariables, slots: dict[int, list[Slot]]) -> Any:
        problem, model, stay = self.problem, self.model, call.stay
        if not problem.idle_weight:
            return 0
        least, missing = stay.ship.min_cranes, []
        to_come: dict[int, Any] = {}
        hinted_to_come: set[int] = set()
        for t, row in reversed(slots.items()):
            # A vessel that wants one crane needs only to know whether any bay is to come.
            keys = [slot.bay if least > 1 else 0 for slot in row]
            hinted_to_come |= {key for key, slot in zip(keys, row, strict=True) if slot.hinted}
            later, to_come = to_come, {key: model.flag(key in hinted_to_come) for key in set(keys)}
            for key, flag in later.items():
                model.add_implication(flag, to_come[key])
            for key, slot in zip(keys, row, strict=True):
                model.add_implication(slot.worked, to_come[key])
            wanted = model.amount(least, hint := min(least, len(hinted_to_come)))
            model.add_min_equality(wanted, [least, sum(to_come.values())])
            hint -= sum(slot.hinted for slot in row)
            ready = t >= call.hint.berth + stay.terms.berthing
            missing.append(short := model.amount(least, max(hint, 0) * ready))
            has = sum(slot.worked for slot in row)
            model.add(short + has >= wanted - least * (1 - call.berth.by(t - stay.terms.berthing)))
        a_period = stay.ship.priority * problem.idle_weight * problem.period_hours
        return a_period / least * sum(missing)

    def plan(self, value: Callable[[Any], int]) -> Plan:
        calls = {
            call.stay: Call(*map(value, (call.section, call.berth.moment, call.depart.moment)))
            for call in self.calls
        }
        stands = {t: [value(crane.section) for crane in cranes] for t, cranes in self.rail.items()}
        turns = defaultdict(list)
        for t, slots in self.slots.items():
            for slot in (slot for slot in slots if value(slot.worked)):
                [crane] = (self.rail[t][c] for c, serves in slot.cranes.items() if value(serves))
                [operator] = (o for o, drives in crane.operators.items() if value(drives))
                # With its operator named, a gang's rate is not read.
                turns[t].append(Turn(slot.vessel, slot.bay, Gang(0, value(crane.trucks)), operator))
        return assemble(self.problem, calls, turns, stands)
