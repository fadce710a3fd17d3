"""The causes of delay, and which of them holds a vessel up in one period of a plan."""

from collections import Counter, defaultdict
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
    CHANNEL = "channel"
    PILOTS = "pilots"
    CRANE_STOP = "crane_stop"
    AFTER_CARGO = "after_cargo"
    GANGS = "gangs"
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
            Cause.GIVING_WAY: tr("Letting another vessel go first"),
            Cause.CLOSURE: tr("Berth closed"),
            Cause.TIDE: tr("Tide"),
            Cause.CHANNEL: tr("Channel closed"),
            Cause.PILOTS: tr("Pilots"),
            Cause.CRANE_STOP: tr("All cranes stopped"),
            Cause.AFTER_CARGO: tr("Hours after cargo"),
            Cause.GANGS: tr("Gangs ordered"),
            Cause.PIN: tr("Pins"),
            Cause.PAST: tr("Frozen past"),
            Cause.CRANES: tr("Cranes"),
            Cause.OPERATORS: tr("Operators"),
            Cause.TRUCKS: tr("Trucks"),
            Cause.MAX_CRANES: tr("Limit on cranes per vessel"),
            Cause.BAY: tr("Amount of cargo"),
            Cause.SLACK: tr("Unused time"),
            Cause.TRAVEL: tr("Crane travel"),
            Cause.HANDOVER: tr("Handovers"),
            Cause.MARGIN: tr("Spare time after the work"),
            Cause.STEP: tr("The plan's time step"),
            Cause.BEFORE_START: tr("Waiting before Plan start"),
        }[self]

    @property
    def in_text(self) -> str:
        """The label as it reads inside a sentence."""
        return self.label[0].lower() + self.label[1:]


class Reason(NamedTuple):
    cause: Cause
    other: int | None = None
    """The vessel that is in the way."""


class Occupancy:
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
        self._movements = Counter(call.depart for call in plan.calls)
        ships = zip(problem.vessels, plan.calls, strict=True)
        self._movements.update(call.berth for ship, call in ships if ship.alongside is None)

    @cached_property
    def free_terms(self) -> tuple[Terms, ...]:
        """By vessel: its terms if it were allowed at every berth."""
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
                barred = Reason(self.why_impassable(t))
            had_a_chance = had_a_chance or barred is None
            holder = self._holder(vessel, t) if had_a_chance else None
            reason = holder or barred or self._free_but_unused(vessel, t)
            if reason.other is not None and passable[t]:
                reason = self._room_but_no_gang(vessel, t) or reason
            reasons.append(reason)
        return reasons

    def why_impassable(self, moment: int) -> Cause:
        closed = self.problem.channel_closed
        return Cause.CHANNEL if closed is not None and closed[moment] else Cause.TIDE

    def no_pilot(self, moment: int, planned: int) -> bool:
        """Whether the movement that is planned for `planned` would lack a pilot at `moment`."""
        pilots, passage = self.problem.pilots, self.problem.passage
        return pilots is not None and any(
            sum(self._movements[t] - (t == planned) for t in range(first, first + passage))
            >= pilots
            for first in range(moment - passage + 1, moment + 1)
        )

    def room(self, t: int, size: int, firsts: Iterable[int]) -> list[int]:
        """Those of `firsts` from which `size` sections are open and empty."""
        taken = ((self.owner[t] >= 0) | self.problem.closed[t]).tolist()
        return [first for first in firsts if not any(taken[first : first + size])]

    def _room_but_no_gang(self, vessel: int, t: int) -> Reason | None:
        """What a gang lacks, if the vessel could berth elsewhere now but could not be worked."""
        term = self.terms[vessel]
        if t < self.problem.past.now or term.on_time:
            return None
        room = self.room(t, self.problem.vessels[vessel].length, term.sections)
        cause = self._gang_on_berthing(vessel, t, room)
        return None if cause is Cause.SLACK else Reason(cause)

    def _gang_on_berthing(self, vessel: int, t: int, firsts: list[int]) -> Cause:
        """What its first gang would lack if it berthed in period `t`, at any of `firsts`."""
        bays = self.problem.vessels[vessel].bays
        loaded = {first + bay for first in firsts for bay, moves in enumerate(bays) if moves}
        ready = min(t + self.problem.berthing, self.plan.end - 1)
        return self.shortage(vessel, ready, loaded) if loaded else Cause.SLACK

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
        if self.no_pilot(t, call.berth):
            return Reason(Cause.PILOTS)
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

    def shortage(self, vessel: int, t: int, sections: Collection[int]) -> Cause:
        """What one more gang on any of `sections` lacks, or `SLACK` if it lacks nothing."""
        problem, tasks = self.problem, self.tasks[t]
        if all(crane.down[t] for crane in problem.cranes):
            return Cause.CRANE_STOP if len(problem.cranes) > 1 else Cause.CRANES
        if self._at_gang_limit(vessel, t):
            return Cause.GANGS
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

    def _at_gang_limit(self, vessel: int, t: int) -> bool:
        """Whether all the gangs that were set for this shift, or for this vessel in it, work."""
        place = self.place(vessel)
        own = sum(place.start <= task.section < place.stop for task in self.tasks[t])
        at_work = {None: len(self.tasks[t]), vessel: own}
        return any(
            limit.start <= t < limit.end and at_work.get(limit.vessel, -1) >= limit.gangs
            for limit in self.problem.gang_limits
        )

    def starved(self, task: Task) -> bool:
        """Whether its trucks are slower than its crane and operator."""
        problem = self.problem
        pace = min(problem.cranes[task.crane].rate, problem.operators[task.operator].rate)
        return task.trucks * problem.truck_rate < pace

    def _idle_crane_reaches(self, t: int, sections: Collection[int]) -> bool:
        """Whether an idle crane could reach one of `sections` past no working or parked crane."""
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
