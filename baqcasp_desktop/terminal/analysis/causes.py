"""What stands in a vessel's way in one period of a plan."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from baqcasp_desktop.translation import tr
from solver.plan import Plan, Task
from solver.problem import Problem
from solver.terms import Terms, vessel_terms


class Cause(StrEnum):
    QUAY = "quay"
    GIVING_WAY = "giving_way"
    CLOSURE = "closure"
    TIDE = "tide"
    PIN = "pin"
    PAST = "past"
    CRANES = "cranes"
    OPERATORS = "operators"
    TRUCKS = "trucks"
    MAX_CRANES = "max_cranes"
    BAY = "heaviest_bay"
    SLACK = "slack"
    TRAVEL = "travel"
    HANDOVER = "handover"
    MARGIN = "margin"
    STEP = "time_step"
    BEFORE_START = "before_start"

    @property
    def label(self) -> str:
        return {
            Cause.QUAY: tr("Quay taken"),
            Cause.GIVING_WAY: tr("Giving way"),
            Cause.CLOSURE: tr("Berth closed"),
            Cause.TIDE: tr("Tide"),
            Cause.PIN: tr("Pin"),
            Cause.PAST: tr("Frozen past"),
            Cause.CRANES: tr("Cranes"),
            Cause.OPERATORS: tr("Operators"),
            Cause.TRUCKS: tr("Trucks"),
            Cause.MAX_CRANES: tr("Vessel's crane limit"),
            Cause.BAY: tr("Heaviest bay"),
            Cause.SLACK: tr("Slack in the plan"),
            Cause.TRAVEL: tr("Crane travel"),
            Cause.HANDOVER: tr("Handovers"),
            Cause.MARGIN: tr("Time in hand"),
            Cause.STEP: tr("The plan's time step"),
            Cause.BEFORE_START: tr("Waiting before Plan start"),
        }[self]

    @property
    def in_text(self) -> str:
        return self.label[0].lower() + self.label[1:]


class Reason(NamedTuple):
    cause: Cause
    other: int | None = None
    """The vessel that is in the way."""


class Quay:
    """Who holds each section, crane, operator and truck, period by period."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan = problem, plan
        end = plan.end
        self.owner = np.full((end, problem.sections), -1)
        for vessel, call in enumerate(plan.calls):
            self.owner[call.berth : call.depart, self.place(vessel)] = vessel
        self.tasks: dict[int, list[Task]] = defaultdict(list)
        for task in plan.work:
            self.tasks[task.period].append(task)
        self.on_duty = np.sum([who.duty[:end] for who in problem.operators], axis=0).tolist()
        self._pinned = {pin.vessel for pin in problem.call_pins if pin.berth is not None}
        self.terms = vessel_terms(problem)

    @cached_property
    def free_terms(self) -> tuple[Terms, ...]:
        """By vessel, if it had no Berths allowed."""
        vessels = tuple(replace(ship, allowed=None) for ship in self.problem.vessels)
        return vessel_terms(replace(self.problem, vessels=vessels))

    def place(self, vessel: int) -> slice:
        first = self.plan.calls[vessel].section
        return slice(first, first + self.problem.vessels[vessel].length)

    def waits(self, vessel: int) -> list[Reason]:
        """Why it has not berthed, for each period from its arrival to its berthing."""
        problem, passable = self.problem, self.problem.passable(vessel)
        reasons = []
        # Until the tide and the berth are first both open, it would wait on an empty quay too.
        had_a_chance = False
        for t in range(problem.vessels[vessel].arrival, self.plan.calls[vessel].berth):
            barred = None
            if problem.closed[t, self.place(vessel)].any():
                barred = Reason(Cause.CLOSURE)
            elif not passable[t]:
                barred = Reason(Cause.TIDE)
            had_a_chance = had_a_chance or barred is None
            holder = self._holder(vessel, t) if had_a_chance else None
            reason = holder or barred or self._free_but_unused(vessel, t)
            if reason.other is not None and passable[t]:
                reason = self._room_but_no_gang(vessel, t) or reason
            reasons.append(reason)
        return reasons

    def room(self, t: int, size: int, firsts: Iterable[int]) -> list[int]:
        """Those of `firsts` from which `size` sections are open and empty."""
        taken = ((self.owner[t] >= 0) | self.problem.closed[t]).tolist()
        return [first for first in firsts if not any(taken[first : first + size])]

    def _room_but_no_gang(self, vessel: int, t: int) -> Reason | None:
        """The vessel on its metres is not to blame if it could lie elsewhere, only unworked."""
        term = self.terms[vessel]
        if t < self.problem.past.now or term.on_time:
            return None
        room = self.room(t, len(term.bays), term.sections)
        cause = self._gang_on_berthing(vessel, t, room)
        return None if cause is Cause.SLACK else Reason(cause)

    def _gang_on_berthing(self, vessel: int, t: int, firsts: list[int]) -> Cause:
        """What its first gang would lack if it berthed in period `t`, at any of `firsts`."""
        bays = self.problem.vessels[vessel].bays
        loaded = {first + bay for first in firsts for bay, moves in enumerate(bays) if moves}
        ready = min(t + self.problem.berthing, self.plan.end - 1)
        return self.shortage(ready, loaded) if loaded else Cause.SLACK

    def _holder(self, vessel: int, t: int) -> Reason | None:
        others = set(self.owner[t, self.place(vessel)].tolist()) - {-1, vessel}
        if not others:
            return None
        return Reason(Cause.QUAY, max(others, key=lambda v: (self.plan.calls[v].depart, v)))

    def _free_but_unused(self, vessel: int, t: int) -> Reason:
        problem, call, place = self.problem, self.plan.calls[vessel], self.place(vessel)
        if t < problem.past.now:
            return Reason(Cause.PAST)
        if vessel in self._pinned:
            return Reason(Cause.PIN)
        if problem.closed[t : min(call.berth, t + call.depart - call.berth), place].any():
            return Reason(Cause.CLOSURE)
        coming = self.owner[t : call.berth, place]
        if (first := coming[(coming >= 0) & (coming != vessel)]).size:
            return Reason(Cause.GIVING_WAY, int(first[0]))
        # Where idling costs, a gang that is free only for a moment is no reason to come in.
        periods = range(t, call.berth if problem.idle_weight else t + 1)
        lacks = (self._gang_on_berthing(vessel, period, [call.section]) for period in periods)
        return Reason(next((cause for cause in lacks if cause is not Cause.SLACK), Cause.SLACK))

    def on_its_way(self, vessel: int, t: int) -> bool:
        """Whether a crane spends period `t` idle between work elsewhere and work on this vessel."""
        place, busy = self.place(vessel), {task.crane for task in self.tasks[t]}
        came_from = {task.crane: task.section for task in self.tasks[t - 1]}
        return any(
            self.problem.travel_minutes(task.section - came_from.get(task.crane, task.section))
            for task in self.tasks[t + 1]
            if place.start <= task.section < place.stop and task.crane not in busy
        )

    def spare_trucks(self, t: int) -> int:
        return int(self.problem.trucks[t]) - sum(task.trucks for task in self.tasks[t])

    def shortage(self, t: int, sections: Collection[int]) -> Cause:
        """What one more gang on any of `sections` lacks, or slack if it lacks nothing."""
        problem, tasks = self.problem, self.tasks[t]
        no_trucks = self.spare_trucks(t) <= 0
        if no_trucks and all(self.starved(task) for task in tasks):
            return Cause.TRUCKS
        if len(tasks) >= sum(not crane.down[t] for crane in problem.cranes):
            return Cause.CRANES
        if len(tasks) >= self.on_duty[t]:
            return Cause.OPERATORS
        if no_trucks:
            return Cause.TRUCKS
        return Cause.SLACK if self._idle_crane_reaches(t, sections) else Cause.CRANES

    def starved(self, task: Task) -> bool:
        problem = self.problem
        pace = min(problem.cranes[task.crane].rate, problem.operators[task.operator].rate)
        return task.trucks * problem.truck_rate < pace

    def _idle_crane_reaches(self, t: int, sections: Collection[int]) -> bool:
        """Whether one could get there without moving a crane that works or is parked."""
        cranes = self.problem.cranes
        working = {task.crane: task.section for task in self.tasks[t]}
        fixed = [working.get(c, int(crane.parked[t])) for c, crane in enumerate(cranes)]
        lows, highs = [-1], [self.problem.sections]
        for crane, held in zip(cranes, fixed, strict=True):
            lows.append(held if held >= 0 else max(crane.reach.start, lows[-1] + 1))
        for crane, held in zip(cranes[::-1], fixed[::-1], strict=True):
            highs.append(held if held >= 0 else min(crane.reach.stop, highs[-1]) - 1)
        return any(
            low <= section <= high
            for c, (low, high) in enumerate(zip(lows[1:], highs[:0:-1], strict=True))
            if c not in working and not cranes[c].down[t]
            for section in sections
        )
