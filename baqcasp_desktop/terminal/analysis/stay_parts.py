"""One vessel's stay in parts, and its lost hours by cause."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import groupby
from typing import Any, Literal

from baqcasp_desktop.terminal.analysis.causes import Cause, Occupancy, Reason
from baqcasp_desktop.terminal.plans.checked_plan import Block, Schedule
from baqcasp_desktop.translation import tr
from solver.problem import TOLERANCE

Link = Literal["crane", "operator", "trucks"]
_LINKS = {"crane": Cause.CRANES, "operator": Cause.OPERATORS, "trucks": Cause.TRUCKS}

NOTABLE_LOSS = 0.2
"""The share of a vessel's working time that must be lost before a cause is named for it."""


class Part(StrEnum):
    WAITING = "waiting"
    BERTHING = "berthing"
    """Berthing, unberthing, and estimated hours after cargo."""
    WORKING = "working"
    IDLE = "idle"

    @property
    def label(self) -> str:
        return {
            Part.WAITING: tr("Waiting"),
            Part.BERTHING: tr("Before/after work"),
            Part.WORKING: tr("Working"),
            Part.IDLE: tr("Idle"),
        }[self]


@dataclass(frozen=True)
class Phase:
    """The periods `[start, end)` of a stay. Waiting and idle phases have a reason."""

    part: Part
    start: int
    end: int
    reason: Reason | None

    def as_json(self) -> dict[str, Any]:
        cause, other = self.reason or (None, None)
        why = {"cause": cause and cause.value, "other_call": other}
        span = {"part": self.part.value, "start": self.start, "end": self.end}
        return span | {key: value for key, value in why.items() if value is not None}


def weakest(schedule: Schedule, block: Block) -> Link:
    """What sets a block's rate. Trucks that just keep up with the crane are not to blame."""
    problem = schedule.grid.problem
    rates: dict[Link, float] = {
        "operator": problem.operators[block.operator].rate,
        "crane": problem.cranes[block.crane].rate,
        "trucks": block.trucks * problem.truck_rate,
    }
    return min(rates, key=rates.__getitem__)


def ranked(items: Iterable[tuple[Cause, float]]) -> dict[Cause, float]:
    totals: dict[Cause, float] = defaultdict(float)
    for cause, hours in items:
        totals[cause] += hours
    order = sorted(totals.items(), key=lambda item: -item[1])
    return {cause: hours for cause, hours in order if hours > TOLERANCE}


class StayParts:
    """The phases are in whole periods. The hours count from the ETA itself, as people read them."""

    def __init__(
        self, schedule: Schedule, quay: Occupancy, vessel: int, blocks: list[Block]
    ) -> None:
        self.schedule, self.quay, self.vessel, self.blocks = schedule, quay, vessel, blocks
        self.problem = problem = schedule.grid.problem
        self.ship, self.call = problem.vessels[vessel], schedule.plan.calls[vessel]
        self.visit, self.split = schedule.visits[vessel], schedule.split_of(vessel)
        self.ready = self.call.berth + (problem.berthing if self.ship.alongside is None else 0)
        self.stay_decides = self.call.depart - self.call.berth <= self.ship.stay
        self._passable = problem.passable(vessel)
        self.gangs: dict[int, dict[int, Block]] = defaultdict(dict)
        """By period, then by work place (`Block.bay`)."""
        self.moves: dict[int, float] = defaultdict(float)
        self.finish: dict[int, int] = {}
        for block in blocks:
            self.moves[block.bay] += block.moves
            self.finish[block.bay] = max(block.end, self.finish.get(block.bay, 0))
            for t in range(block.start, block.end):
                self.gangs[t][block.bay] = block
        self.cargo_end = max(self.finish.values(), default=self.ready)
        self.with_cranes = len(self.gangs) * problem.period_hours
        self.phases = tuple(self._phases())
        self.waits, self.idles = self._waits(), self._idles()
        self.hours = self._hours()
        self.slowed = {} if self.stay_decides else self._slowed()

    @property
    def lost(self) -> dict[Cause, float]:
        stops = ((why.cause, hours) for why, hours in (*self.waits.items(), *self.idles.items()))
        return self._with_slack_explained(ranked([*stops, *self.slowed.items()]))

    @property
    def held_back_by(self) -> Cause | None:
        limits = [(cause, h) for cause, h in self.slowed.items() if cause is not Cause.SLACK]
        if limits and sum(h for _, h in limits) >= NOTABLE_LOSS * self.hours[Part.WORKING]:
            return limits[0][0]
        return Cause.BAY if self.blocks and not self.stay_decides else None

    @cached_property
    def hours_barred(self) -> float:
        """Of its wait for other vessels: how long there is room, but not at its Berths allowed."""
        if self.ship.allowed is None:
            return 0.0
        own, anywhere = (terms[self.vessel] for terms in (self.quay.terms, self.quay.free_terms))
        room, size = self.quay.room, self.ship.length
        return self.problem.period_hours * sum(
            bool(room(t, size, anywhere.sections)) and not room(t, size, own.sections)
            for phase in self.phases
            if phase.reason and phase.reason.other is not None
            for t in range(phase.start, phase.end)
        )

    def _hours(self) -> dict[Part, float]:
        step = self.problem.period_hours
        hours = {p: sum(s.end - s.start for s in self.phases if s.part is p) * step for p in Part}
        hours[Part.WAITING] = self.visit.wait_h
        # A typed berthing time can lie before its first whole period.
        hours[Part.BERTHING] = self.visit.at_berth_h - hours[Part.WORKING] - hours[Part.IDLE]
        return hours

    def _waits(self) -> dict[Reason, float]:
        """The minutes from its ETA to the next whole period count as part of its first wait."""
        time, visit = self.schedule.grid.scale.time, self.visit
        ends = [(time(s.end), s.reason) for s in self.phases if s.part is Part.WAITING and s.reason]
        ends = [(time(0), Reason(Cause.BEFORE_START)), *(ends or [(visit.etb, Reason(Cause.STEP))])]
        waits: dict[Reason, float] = defaultdict(float)
        since = visit.arrival
        for end, reason in ends:
            if (end := min(end, visit.etb)) > since:
                waits[reason] += self.schedule.grid.scale.clock.hours(since, end)
                since = end
        return dict(waits)

    def _idles(self) -> dict[Reason, float]:
        idles: dict[Reason, float] = defaultdict(float)
        for phase in self.phases:
            if phase.part is Part.IDLE and phase.reason:
                idles[phase.reason] += (phase.end - phase.start) * self.problem.period_hours
        return dict(idles)

    def _phases(self) -> Iterator[Phase]:
        waits = self.quay.waits(self.vessel)
        states: list[tuple[Part, Reason | None]] = [(Part.WAITING, why) for why in waits]
        states += map(self._state, range(self.call.berth, self.call.depart))
        start = self.call.berth - len(waits)
        for (part, reason), periods in groupby(states):
            end = start + len(list(periods))
            yield Phase(part, start, end, reason)
            start = end

    def _state(self, t: int) -> tuple[Part, Reason | None]:
        problem = self.problem
        if self.gangs.get(t):
            return Part.WORKING, None
        if not self.ready <= t < self.call.depart - problem.unberthing:
            return Part.BERTHING, None
        open_bays = [bay for bay, end in self.finish.items() if end > t]
        within_stay = t + problem.unberthing < self.call.berth + self.ship.stay
        if self.stay_decides or (within_stay and not open_bays):
            return Part.WORKING, None  # Its Stay keeps it here, whatever the cranes do.
        # The hours after cargo follow the last move, and any wait to leave follows them.
        if not open_bays and t < self.cargo_end + self.ship.after_cargo:
            # Estimated ones are what sailing usually takes at this terminal, and no delay.
            if "after_cargo_h" in self.schedule.grid.estimates[self.vessel]:
                return Part.BERTHING, None
            return Part.IDLE, Reason(Cause.AFTER_CARGO)
        cause, leaving = Cause.SLACK, t + problem.unberthing
        if open_bays:
            sections = [self.call.section + bay for bay in open_bays]
            cause = self.quay.shortage(self.vessel, t, sections)
        elif not self._passable[leaving]:
            cause = self.quay.why_impassable(leaving)
        elif self.quay.no_pilot(leaving, self.call.depart):
            cause = Cause.PILOTS
        if cause is Cause.SLACK and t < problem.past.now:
            cause = Cause.PAST
        elif cause is Cause.SLACK and any(
            pin.vessel == self.vessel and pin.start > t for pin in problem.work_pins
        ):
            cause = Cause.PIN
        elif cause is Cause.SLACK and self.quay.on_its_way(self.vessel, t):
            cause = Cause.TRAVEL
        elif cause is Cause.SLACK and self.blocks and not open_bays:
            cause = Cause.MARGIN
        return Part.IDLE, Reason(cause)

    def _best_rate(self) -> float:
        problem = self.problem
        return min(
            max(crane.rate for crane in problem.cranes),
            max(who.rate for who in problem.operators),
            problem.max_trucks * problem.truck_rate,
        )

    def _slowed(self) -> dict[Cause, float]:
        """The working hours beyond what its busiest work place needs, by cause.

        They are shared out by what held up the work place that finishes last.
        """
        if not self.blocks:
            return {}
        step, best = self.problem.period_hours, self._best_rate()
        least = math.ceil(max(self.moves.values()) / best / step - TOLERANCE) * step
        last = max(self.finish, key=lambda bay: (self.finish[bay], self.moves[bay]))
        shares = ranked(item for t in self.gangs for item in self._blame(last, t, best))
        shares = shares or {Cause.SLACK: 1.0}
        # Travel and handover are known to the minute, and must not be scaled up with the rest.
        lost, timed = max(0.0, self.with_cranes - least), (Cause.TRAVEL, Cause.HANDOVER)
        scale = lost / sum(shares.values())
        hours = {cause: shares.get(cause, 0.0) * min(scale, step) for cause in timed}
        rest = {cause: share for cause, share in shares.items() if cause not in timed}
        if not rest:
            return ranked((cause, share * scale) for cause, share in shares.items())
        scale = (lost - sum(hours.values())) / sum(rest.values())
        return ranked([*hours.items(), *((cause, share * scale) for cause, share in rest.items())])

    def _with_slack_explained(self, lost: dict[Cause, float]) -> dict[Cause, float]:
        """Unused time counts against the tide or channel if it could not have left sooner."""
        slack, depart = lost.get(Cause.SLACK, 0), self.call.depart
        earliest = depart - math.ceil(slack / self.problem.period_hours - TOLERANCE)
        if not slack or self._passable[earliest:depart].any():
            return lost
        barred = self.quay.why_impassable(depart - 1)
        return ranked((barred if c is Cause.SLACK else c, hours) for c, hours in lost.items())

    def _blame(self, bay: int, t: int, best: float) -> Iterator[tuple[Cause, float]]:
        """The shares of period `t` in which `bay` is not worked at the best rate."""
        gangs = self.gangs[t]
        block = gangs.get(bay)
        # A bay that waits its turn also waits out the changeovers of the gangs ahead of it.
        ahead = [block] if block else list(gangs.values())
        whole = 60 * self.problem.period_hours * len(ahead)
        travel = sum(each.travel_min for each in ahead if each.start == t) / whole
        handover = sum(each.handover_min for each in ahead if each.start == t) / whole
        yield from ((Cause.TRAVEL, travel), (Cause.HANDOVER, handover))
        rest = 1 - travel - handover
        if block is None:
            full, section = len(gangs) >= self.ship.max_cranes, self.call.section + bay
            cause = Cause.MAX_CRANES if full else self.quay.shortage(self.vessel, t, [section])
            yield cause, rest
            return
        cause = _LINKS[weakest(self.schedule, block)]
        if cause is Cause.TRUCKS and self.quay.spare_trucks(t) > 0:
            # The pool had more: the planner pinned the number, or more would gain nothing.
            cause = Cause.PIN if self._trucks_pinned(bay, t) else Cause.SLACK
        # A bay's last period is rarely full, so its rate there says little.
        weight = 0.01 if t == self.finish[bay] - 1 else 1.0
        yield cause, weight * rest * (1 - block.rate / best)

    def _trucks_pinned(self, bay: int, t: int) -> bool:
        return any(
            (pin.vessel, pin.bay) == (self.vessel, bay) and pin.trucks and pin.start <= t < pin.end
            for pin in self.problem.work_pins
        )
