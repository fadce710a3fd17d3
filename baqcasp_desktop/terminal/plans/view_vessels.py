"""What was planned for each vessel, in the planner's units. `visits.py` has what it got."""

from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from baqcasp_desktop.terminal.grid.conversion import Grid
from baqcasp_desktop.terminal.tables.rows import total_moves
from baqcasp_desktop.translation import tr


class Mark(NamedTuple):
    quay: str
    metres: float


class BarredStretch(NamedTuple):
    """A part of a quay where a vessel may not lie."""

    why: str
    quay: str
    low_m: float
    high_m: float


@dataclass(frozen=True)
class PlannedVessel:
    name: str
    """With its voyage, if the ship calls twice."""
    moves: int
    """For a vessel alongside, those still to do at the plan's start."""
    draft_m: float
    priority: float
    sections: int
    """How many quay sections it holds, with its clearance."""
    preferred: Mark | None
    """Where its low end should lie. None for a vessel alongside."""
    preferred_place: str
    """The same in words, or blank."""
    berthed: bool
    """Whether it berthed before the plan's start, or in the frozen past."""
    estimated: bool
    """Whether its length, its moves or its stay is an estimate."""


def planned_vessels(grid: Grid) -> tuple[PlannedVessel, ...]:
    found = []
    for index, ship in enumerate(grid.problem.vessels):
        preferred = None
        if ship.preferred_m is not None and ship.alongside is None:
            preferred = Mark(grid.scale.quays[ship.quay].name, ship.preferred_m)
        vessel = PlannedVessel(
            name=ship.name,
            moves=total_moves(grid.rows[index]) or 0,
            draft_m=ship.draft,
            priority=ship.priority,
            sections=ship.length,
            preferred=preferred,
            preferred_place=grid.scale.words(*preferred) if preferred else "",
            berthed=ship.alongside is not None or index in grid.problem.past.calls,
            estimated=not {"loa_m", "moves", "stay_h"}.isdisjoint(grid.estimates[index]),
        )
        found.append(vessel)
    return tuple(found)


def barred_stretches(grid: Grid, vessel: int) -> list[BarredStretch]:
    ship, found = grid.problem.vessels[vessel], []

    def why_not(section: int) -> str:
        if ship.allowed is not None and section not in ship.allowed:
            return tr("Not among its berths")
        return tr("Too shallow") if grid.problem.depth[section] < ship.draft else ""

    for quay in grid.scale.quays:
        for why, run in groupby(quay.sections, why_not):
            if why:
                first, *others = run
                found.append(
                    BarredStretch(why, quay.name, *grid.scale.span(first, len(others) + 1))
                )
    return found
