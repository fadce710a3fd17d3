"""Each vessel's stay in parts, with the cause of each wait and of slow work."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from itertools import groupby
from typing import Any, Literal

from baqcasp_desktop.terminal.analysis.causes import (
    Cause,
    Quay,
    Reason,
    idle_phrases,
    waiting_phrases,
)
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Block, Schedule
from baqcasp_desktop.terminal.tables.rows import CallKey
from solver.problem import TOLERANCE
from solver.wording import tr

Link = Literal["crane", "operator", "trucks"]
_LINKS = {"crane": Cause.CRANES, "operator": Cause.OPERATORS, "trucks": Cause.TRUCKS}

NOTABLE_LOSS = 0.2
"""The heaviest bay counts as what holds the work back until others lose this share of the time."""


class Part(StrEnum):
    WAITING = "waiting"
    BERTHING = "berthing"
    """Unberthing too."""
    WORKING = "working"
    IDLE = "idle"

    @property
    def label(self) -> str:
        return {
            Part.WAITING: tr("Waiting"),
            Part.BERTHING: tr("Berthing"),
            Part.WORKING: tr("Working"),
            Part.IDLE: tr("Idle"),
        }[self]


@dataclass(frozen=True)
class Spell:
    """The periods `[start, end)` of a stay. Waiting and idle spells have a reason."""

    part: Part
    start: int
    end: int
    reason: Reason | None

    def as_json(self) -> dict[str, Any]:
        cause, other = self.reason or (None, None)
        why = {"cause": cause and cause.value, "other_call": other}
        span = {"part": self.part.value, "start": self.start, "end": self.end}
        return span | {key: value for key, value in why.items() if value is not None}


@dataclass(frozen=True)
class Explanation:
    call: CallKey
    spells: tuple[Spell, ...]
    """In order and without gaps, from arrival to departure."""
    hours: dict[Part, float]
    lost: dict[Cause, float]
    """The hours beyond berthing and what its heaviest bay needs, greatest first."""
    held_back_by: Cause | None
    """What slowed its work most. None if it has no work, or its Stay sets its time."""
    sentences: tuple[str, ...]

    @property
    def in_port(self) -> float:
        return sum(self.hours.values())

    @property
    def main_cause(self) -> Cause | None:
        """What costs it most, waiting or working."""
        cause, hours = next(iter(self.lost.items()), (None, 0.0))
        notable = hours >= NOTABLE_LOSS * self.hours[Part.WORKING]
        return cause if cause and notable else self.held_back_by

    def as_json(self) -> dict[str, Any]:
        return {
            "in_port_h": self.in_port,
            **{f"{part}_h": hours for part, hours in self.hours.items()},
            "main_cause": self.main_cause and self.main_cause.value,
            "held_back_by": self.held_back_by and self.held_back_by.value,
            "lost_h": {cause.value: round(hours, 3) for cause, hours in self.lost.items()},
            "spells": [spell.as_json() for spell in self.spells],
            "sentences": list(self.sentences),
        }


def weakest(schedule: Schedule, block: Block) -> Link:
    """What sets a block's rate. Trucks that just keep up with the crane are not to blame."""
    problem = schedule.grid.problem
    rates: dict[Link, float] = {
        "operator": problem.operators[block.operator].rate,
        "crane": problem.cranes[block.crane].rate,
        "trucks": block.trucks * problem.truck_rate,
    }
    return min(rates, key=rates.__getitem__)


def explain(schedule: Schedule) -> tuple[Explanation, ...]:
    """By vessel."""
    problem = schedule.grid.problem
    quay = Quay(problem, schedule.plan)
    blocks: list[list[Block]] = [[] for _ in problem.vessels]
    for block in schedule.blocks:
        blocks[block.vessel].append(block)
    return tuple(_Stay(schedule, quay, v, own).explanation() for v, own in enumerate(blocks))


def lost_hours(explanations: Iterable[Explanation]) -> dict[Cause, float]:
    """What each cause costs the whole terminal, greatest first."""
    return _ranked(item for each in explanations for item in each.lost.items())


def headline(explanations: Iterable[Explanation]) -> str:
    causes = [
        f"{cause.label.lower()} ({formats.hours(round(hours, 1))})"
        for cause, hours in list(lost_hours(explanations).items())[:3]
    ]
    if not causes:
        return tr("No time is lost: each vessel takes only what its heaviest bay needs.")
    return tr("Most time is lost to: {causes}.").format(causes=tr(", then ").join(causes))


def _ranked(items: Iterable[tuple[Cause, float]]) -> dict[Cause, float]:
    totals: dict[Cause, float] = defaultdict(float)
    for cause, hours in items:
        totals[cause] += hours
    ranked = sorted(totals.items(), key=lambda item: -item[1])
    return {cause: hours for cause, hours in ranked if hours > TOLERANCE}


class _Stay:
    def __init__(self, schedule: Schedule, quay: Quay, vessel: int, blocks: list[Block]) -> None:
        self.schedule, self.quay, self.vessel, self.blocks = schedule, quay, vessel, blocks
        self.problem = problem = schedule.grid.problem
        self.ship, self.call = problem.vessels[vessel], schedule.plan.calls[vessel]
        self.ready = self.call.berth + (problem.berthing if self.ship.alongside is None else 0)
        self.stay_decides = self.call.depart - self.call.berth <= self.ship.stay
        self.gangs: dict[int, dict[int, Block]] = defaultdict(dict)
        """By period, then bay."""
        self.moves: dict[int, float] = defaultdict(float)
        self.finish: dict[int, int] = {}
        for block in blocks:
            self.moves[block.bay] += block.moves
            self.finish[block.bay] = max(block.end, self.finish.get(block.bay, 0))
            for t in range(block.start, block.end):
                self.gangs[t][block.bay] = block

    def explanation(self) -> Explanation:
        step = self.problem.period_hours
        spells = tuple(self._spells())
        hours = {p: sum(s.end - s.start for s in spells if s.part is p) * step for p in Part}
        stops: dict[tuple[Part, Reason], float] = defaultdict(float)
        for spell in spells:
            if spell.reason:
                stops[spell.part, spell.reason] += (spell.end - spell.start) * step
        with_cranes = len(self.gangs) * step
        slowed = {} if self.stay_decides else self._slowed(with_cranes)
        limits = [(cause, h) for cause, h in slowed.items() if cause is not Cause.SLACK]
        held = Cause.BAY if self.blocks and not self.stay_decides else None
        if limits and sum(h for _, h in limits) >= NOTABLE_LOSS * hours[Part.WORKING]:
            held = limits[0][0]
        waits = {why: h for (part, why), h in stops.items() if part is Part.WAITING}
        arrives = tr("Berths on arrival.") if self.ship.alongside is None else tr("Is alongside.")
        sentences = (
            *(self._tell_waits(waits) or [arrives]),
            *self._tell_work(with_cranes, held, slowed),
            *(self._tell_stop(*key, h) for key, h in stops.items() if key[0] is Part.IDLE),
            *self._tell_lateness(),
        )
        lost = _ranked([*((why.cause, h) for (_, why), h in stops.items()), *slowed.items()])
        key = self.schedule.grid.keys[self.vessel]
        return Explanation(key, spells, hours, lost, held, sentences)

    def _spells(self) -> Iterator[Spell]:
        waits = self.quay.waits(self.vessel)
        states: list[tuple[Part, Reason | None]] = [(Part.WAITING, why) for why in waits]
        states += map(self._state, range(self.call.berth, self.call.depart))
        start = self.call.berth - len(waits)
        for (part, reason), periods in groupby(states):
            end = start + len(list(periods))
            yield Spell(part, start, end, reason)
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
            return Part.WORKING, None  # By its own means: it would be here with any crane.
        cause = Cause.SLACK
        if open_bays:
            cause = self.quay.shortage(t, [self.call.section + bay for bay in open_bays])
        elif self.ship.tidal and not problem.tide[t + problem.unberthing]:
            cause = Cause.TIDE
        if cause is Cause.SLACK and t < problem.past.now:
            cause = Cause.PAST
        elif cause is Cause.SLACK and any(
            pin.vessel == self.vessel and pin.start > t for pin in problem.work_pins
        ):
            cause = Cause.PIN
        return Part.IDLE, Reason(cause)

    def _best_rate(self) -> float:
        problem = self.problem
        return min(
            max(crane.rate for crane in problem.cranes),
            max(who.rate for who in problem.operators),
            problem.max_trucks * problem.truck_rate,
        )

    def _slowed(self, working: float) -> dict[Cause, float]:
        """The working hours beyond the heaviest bay's own, shared out by what held the last bay."""
        if not self.blocks:
            return {}
        step, best = self.problem.period_hours, self._best_rate()
        least = math.ceil(max(self.moves.values()) / best / step - TOLERANCE) * step
        last = max(self.finish, key=lambda bay: (self.finish[bay], self.moves[bay]))
        blame = []
        for t, gangs in self.gangs.items():
            if (block := gangs.get(last)) is None:
                full = len(gangs) >= self.ship.max_cranes
                section = self.call.section + last
                blame.append((Cause.MAX_CRANES if full else self.quay.shortage(t, [section]), 1.0))
                continue
            cause = _LINKS[weakest(self.schedule, block)]
            if cause is Cause.TRUCKS and self.quay.spare_trucks(t) > 0:
                # The pool had more: the planner pinned the number, or more would gain nothing.
                cause = Cause.PIN if self._trucks_pinned(last, t) else Cause.SLACK
            # A bay's last period is rarely full, so its rate there says little.
            weight = 0.01 if t == self.finish[last] - 1 else 1.0
            blame.append((cause, weight * (1 - block.rate / best)))
        shares = _ranked(blame) or {Cause.SLACK: 1.0}
        scale = max(0.0, working - least) / sum(shares.values())
        return _ranked((cause, share * scale) for cause, share in shares.items())

    def _trucks_pinned(self, bay: int, t: int) -> bool:
        return any(
            (pin.vessel, pin.bay) == (self.vessel, bay) and pin.trucks and pin.start <= t < pin.end
            for pin in self.problem.work_pins
        )

    def _tell_waits(self, waits: dict[Reason, float]) -> list[str]:
        """A long queue is told in one sentence, where its first vessel would be."""
        told = {why: self._tell_stop(Part.WAITING, why, hours) for why, hours in waits.items()}
        queue = {
            why: why.other for why in waits if why.cause is Cause.QUAY and why.other is not None
        }
        if len(queue) > 2:
            place, mark = self.quay.place(self.vessel), self.schedule.grid.scale.mark
            turns = (
                f"{self.problem.vessels[other].name} ({formats.hours(waits[why])})"
                for why, other in queue.items()
            )
            text = tr("Waits {hours} for {count} vessels in turn to clear {place}: {turns}.")
            sentence = text.format(
                hours=formats.hours(sum(waits[why] for why in queue)),
                count=len(queue),
                place=formats.metres(mark(place.start), mark(place.stop)),
                turns=", ".join(turns),
            )
            told.update(dict.fromkeys(queue, sentence))
        return list(dict.fromkeys(told.values()))

    def _tell_stop(self, part: Part, reason: Reason, hours: float) -> str:
        problem, scale = self.problem, self.schedule.grid.scale
        place, other = self.quay.place(self.vessel), ""
        if reason.other is not None:
            theirs, other = self.quay.place(reason.other), problem.vessels[reason.other].name
            place = slice(max(place.start, theirs.start), min(place.stop, theirs.stop))
        phrases = waiting_phrases() if part is Part.WAITING else idle_phrases()
        return phrases[reason.cause].format(
            hours=formats.hours(hours),
            other=other,
            place=formats.metres(scale.mark(place.start), scale.mark(place.stop)),
            berth=scale.moment(self.call.berth),
            now=scale.moment(problem.past.now),
        )

    def _tell_work(
        self, working: float, held: Cause | None, slowed: dict[Cause, float]
    ) -> Iterator[str]:
        if held is None:
            text = tr("Has no moves to work.")
            if self.blocks:
                text = tr("Its stay of {stay} sets its time at the quay. Cranes work {hours}.")
            elif self.ship.stay:
                text = tr("Takes the quay for its stay of {stay}, and no crane.")
            stay = formats.hours(self.ship.stay * self.problem.period_hours)
            yield text.format(stay=stay, hours=formats.hours(working))
            return
        most = max(map(len, self.gangs.values()))
        cranes = tr("one crane") if most == 1 else tr("up to {count} cranes").format(count=most)
        bay = max(self.moves, key=lambda bay: (self.moves[bay], -bay))
        fields = {
            "hours": formats.hours(working),
            "cranes": cranes,
            "bay": bay + 1,
            "moves": formats.number(round(self.moves[bay])),
            "least": formats.hours(working - round(sum(slowed.values()), 6)),
        }
        if held is Cause.BAY:
            longest = max((b for b in self.blocks if b.bay == bay), key=lambda b: b.moves)
            pace = {
                "crane": tr("the crane's"),
                "operator": tr("the operator's"),
                "trucks": tr("the trucks'"),
            }[weakest(self.schedule, longest)]
            yield tr(
                "Works {hours} with {cranes}. Its heaviest bay sets the pace: {moves} moves in "
                "bay {bay}, at {pace} {rate} an hour."
            ).format(pace=pace, rate=formats.number(longest.rate), **fields)
            return
        yield tr(
            "Works {hours} with {cranes}, where its heaviest bay ({moves} moves) needs {least}."
        ).format(**fields)
        names = {
            Cause.CRANES: tr("cranes"),
            Cause.OPERATORS: tr("operators"),
            Cause.TRUCKS: tr("trucks"),
            Cause.MAX_CRANES: tr("its own limit on cranes"),
            Cause.PIN: tr("pinned work"),
        }
        losses = [
            tr("{cause} (about {hours})").format(cause=names[c], hours=formats.hours(round(h, 1)))
            for c, h in slowed.items()
            if c is held or (c in names and h >= 0.25)
        ]
        yield tr("Held back by {causes}.").format(causes=tr(", then ").join(losses))

    def _tell_lateness(self) -> Iterator[str]:
        asked = self.schedule.grid.rows[self.vessel]["requested_departure"]
        if self.ship.due is not None and self.call.depart > self.ship.due:
            late = self.schedule.grid.scale.time(self.call.depart) - asked
            hours = formats.hours(late.total_seconds() / 3600)
            yield tr("Leaves {hours} after its requested departure.").format(hours=hours)
