"""Each vessel's stay in parts, with the cause of each wait and of slow work."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from baqcasp_desktop.terminal.analysis.causes import Cause, Occupancy
from baqcasp_desktop.terminal.analysis.preferred_place import why_elsewhere
from baqcasp_desktop.terminal.analysis.sentences import tell
from baqcasp_desktop.terminal.analysis.stay_parts import (
    NOTABLE_LOSS,
    Part,
    Phase,
    StayParts,
    ranked,
    weakest,
)
from baqcasp_desktop.terminal.analysis.typed_times import early_holds, with_real_closures
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Block, Schedule
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.translation import tr

__all__ = ["Explanation", "Part", "explain", "headline", "lost_hours", "weakest"]


@dataclass(frozen=True)
class Explanation:
    call: CallKey
    phases: tuple[Phase, ...]
    """In order and without gaps, from the rounded arrival to departure."""
    hours: dict[Part, float]
    """From the ETA itself."""
    lost: dict[Cause, float]
    """The hours beyond berthing and what its cargo needs at best, greatest first."""
    held_back_by: Cause | None
    """What slowed its work most. None if it has no work, or its Stay sets its time."""
    sentences: tuple[str, ...]
    hours_barred: float
    """The hours of its wait in which the quay has room, but not at its Berths allowed."""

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
            "in_port_h": round(self.in_port, 6),
            **{f"{part}_h": round(hours, 6) for part, hours in self.hours.items()},
            "main_cause": self.main_cause and self.main_cause.value,
            "held_back_by": self.held_back_by and self.held_back_by.value,
            "lost_h": {cause.value: round(hours, 3) for cause, hours in self.lost.items()},
            "spells": [phase.as_json() for phase in self.phases],
            "sentences": list(self.sentences),
        }


def explain(schedule: Schedule) -> tuple[Explanation, ...]:
    """One explanation for each vessel, in the plan's order."""
    problem = schedule.grid.problem
    quay = Occupancy(with_real_closures(schedule), schedule.plan)
    for vessel, period, sections in early_holds(schedule):
        quay.owner[period, sections] = vessel
    blocks: list[list[Block]] = [[] for _ in problem.vessels]
    for block in schedule.blocks:
        blocks[block.vessel].append(block)
    return tuple(_explained(StayParts(schedule, quay, v, own)) for v, own in enumerate(blocks))


def _explained(stay: StayParts) -> Explanation:
    elsewhere = why_elsewhere(stay.schedule, stay.quay, stay.vessel)
    sentences = tuple(filter(None, (*tell(stay), elsewhere)))
    parts = stay.phases, stay.hours, stay.lost, stay.held_back_by
    return Explanation(stay.visit.call, *parts, sentences, stay.hours_barred)


def lost_hours(explanations: Iterable[Explanation]) -> dict[Cause, float]:
    """What each cause costs the whole terminal, greatest first, unless it rounds to 0 h."""
    totals = ranked(item for each in explanations for item in each.lost.items())
    return {cause: hours for cause, hours in totals.items() if round(hours, 1)}


def headline(explanations: Iterable[Explanation]) -> str:
    causes = [
        f"{cause.in_text} ({formats.hours(round(hours, 1))})"
        for cause, hours in list(lost_hours(explanations).items())[:3]
    ]
    if not causes:
        return tr("No time is lost: each vessel takes only what its cargo needs.")
    return tr("Most time is lost to: {causes}.").format(causes=tr(", then ").join(causes))
