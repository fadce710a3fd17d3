"""What stands in a vessel's way in one period of a plan."""

from collections import defaultdict
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from solver.plan import Plan, Task
from solver.problem import Problem
from solver.wording import tr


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
        }[self]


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

    def place(self, vessel: int) -> slice:
        first = self.plan.calls[vessel].section
        return slice(first, first + len(self.problem.vessels[vessel].bays))

    def waits(self, vessel: int) -> list[Reason]:
        """Why it has not berthed, for each period from its arrival to its berthing."""
        problem, ship = self.problem, self.problem.vessels[vessel]
        reasons = []
        # Until the tide and the berth are first both open, it would wait on an empty quay too.
        had_a_chance = False
        for t in range(ship.arrival, self.plan.calls[vessel].berth):
            barred = None
            if problem.closed[t, self.place(vessel)].any():
                barred = Reason(Cause.CLOSURE)
            elif ship.tidal and not problem.tide[t]:
                barred = Reason(Cause.TIDE)
            had_a_chance = had_a_chance or barred is None
            holder = self._holder(vessel, t) if had_a_chance else None
            reasons.append(holder or barred or self._free_but_unused(vessel, t))
        return reasons

    def _holder(self, vessel: int, t: int) -> Reason | None:
        others = set(self.owner[t, self.place(vessel)].tolist()) - {-1}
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
        if (first := coming[coming >= 0]).size:
            return Reason(Cause.GIVING_WAY, int(first[0]))
        bays = problem.vessels[vessel].bays
        loaded = [call.section + bay for bay, moves in enumerate(bays) if moves]
        if not loaded:
            return Reason(Cause.SLACK)
        return Reason(self.shortage(min(t + problem.berthing, self.plan.end - 1), loaded))

    def spare_trucks(self, t: int) -> int:
        return int(self.problem.trucks[t]) - sum(task.trucks for task in self.tasks[t])

    def shortage(self, t: int, sections: list[int]) -> Cause:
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

    def _idle_crane_reaches(self, t: int, sections: list[int]) -> bool:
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


def waiting_phrases() -> dict[Cause, str]:
    return {
        Cause.QUAY: tr("Waits {hours} for {other} to clear {place}."),
        Cause.GIVING_WAY: tr("Waits {hours} on purpose, so that {other} can use {place} first."),
        Cause.CLOSURE: tr("Waits {hours} for a berth closure at {place} to be over."),
        Cause.TIDE: tr("Waits {hours} for the tide."),
        Cause.PIN: tr("Waits {hours} because it is pinned to berth at {berth}."),
        Cause.PAST: tr("Waited {hours} before {now}, in the frozen past."),
        Cause.CRANES: tr("Waits {hours} although its place is free, as no crane could work it."),
        Cause.OPERATORS: tr("Waits {hours} although its place is free, as no operator is spare."),
        Cause.TRUCKS: tr("Waits {hours} although its place is free, as no truck is spare."),
        Cause.SLACK: tr("Waits {hours} with nothing in its way."),
    }


def idle_phrases() -> dict[Cause, str]:
    return {
        Cause.TIDE: tr("Lies ready {hours} for the tide before it leaves."),
        Cause.PIN: tr("Lies idle {hours} before crane work that is pinned."),
        Cause.PAST: tr("Lay idle {hours} before {now}, in the frozen past."),
        Cause.CRANES: tr("Lies idle {hours} for a crane: all are busy, down or out of reach."),
        Cause.OPERATORS: tr("Lies idle {hours} for an operator: all are busy, resting or off."),
        Cause.TRUCKS: tr("Lies idle {hours} for trucks: none is spare."),
        Cause.SLACK: tr("Lies idle {hours} with nothing in its way."),
    }
