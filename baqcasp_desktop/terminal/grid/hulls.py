"""Which sections a ship holds, and in which of them its moves lie (see docs/model.md)."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, combinations, pairwise
from typing import NamedTuple

import numpy as np

from baqcasp_desktop.terminal.grid.scale import EPS, Scale
from baqcasp_desktop.terminal.stowage.bay_work import Bays, ship_bays, unplaced_moves
from baqcasp_desktop.terminal.stowage.sequenced_alone import gang_moves
from baqcasp_desktop.terminal.tables.rows import Row, Tables, total_moves

WORK_PLACE_M = 50
"""The length of hull that has room for one crane, where the ship's own bays are not known."""

Moves = tuple[float, ...]
"""By section, from the low end."""


class Mooring(NamedTuple):
    """A ship at a known metre mark: it is alongside, has berthed, or is pinned there."""

    mark: float
    """Of its low end."""
    held: range
    """The sections that its hull and clearance touch. They are off the quay if the ship is."""
    hull: range
    """The sections that its hull touches."""


def sections_needed(row: Row, tables: Tables, scale: Scale) -> int:
    """For a ship whose low end lies where a section begins.

    A ship that fits the real quay takes at most all its sections. A longer one keeps its size, so
    that the solver can say that it fits nowhere.
    """
    size = _sections(row["loa_m"] + tables.setting("clearance_m"), scale)
    if row["loa_m"] <= max(quay.length_m for quay in scale.quays):
        return min(size, max(len(quay.sections) for quay in scale.quays))
    return size


def _sections(metres: float, scale: Scale) -> int:
    return max(1, math.ceil(metres / scale.section_m - EPS))


def mooring(
    row: Row, tables: Tables, scale: Scale, mark: float, quay: str | None, berthed: bool
) -> Mooring:
    """A ship that has `berthed` may reach past the quay's end, since it really lies there."""
    loa, own = row["loa_m"], scale.quay(quay)
    if own is None or not (berthed or 0 <= mark <= own.length_m - loa + EPS):
        first = scale.section(mark, quay)
        off = range(first, first + sections_needed(row, tables, scale))
        return Mooring(mark, off, off)

    def touched(metres: float) -> range:
        """The odd metres at the quay's end are no section, and count as the last one."""
        first = min(int(mark / scale.section_m + EPS), len(own.sections) - 1)
        return own.sections[first : _sections(mark + metres, scale)]

    return Mooring(mark, touched(loa + tables.setting("clearance_m")), touched(loa))


def most_cranes(row: Row, tables: Tables, scale: Scale) -> int:
    """Its Max cranes or, if that is blank, as many as its length allows."""
    per_crane, least = tables.setting("length_per_crane_m"), row.get("min_cranes", 1)
    by_length = max(least, int(row["loa_m"] / per_crane + 0.5)) if per_crane else None
    return row.get("max_cranes", by_length or sections_needed(row, tables, scale))


def moves_by_section(
    row: Row, tables: Tables, scale: Scale, at: Mooring | None = None, left: Bays | None = None
) -> Moves:
    """A figure for each section that the hull touches, where it lies `at` a mark or else anywhere.

    At a mark within a section, the moves go along by whole sections. Two work places then never
    fall into one section, so typing a mark does not change how many cranes the ship can use.
    A ship whose own bays are known gets gang time for those, or for what is `left` of them.
    """
    size = min(_sections(row["loa_m"], scale), sections_needed(row, tables, scale))
    bays = ship_bays(row) if left is None else left
    given = None if bays else row["bay_moves"]
    if left is None and "left_bays" in row and not unplaced_moves(row):
        given = row["left_moves"]  # Roll forward has kept the gang time that the plan had for them.
    if at and given and "alongside_m" in row and _fits(given, len(at.hull), len(at.held)):
        return tuple(given[: len(at.hull)])
    if given and _fits(given, size, sections_needed(row, tables, scale)):
        moves = tuple(given[:size])
    elif bays or left is not None:
        moves = gang_moves(tables, row, bays, size, most_cranes(row, tables, scale))
    else:
        moves = _at_work_places(row, scale, size)
    if at is None:
        return moves
    shift = len(at.hull) > size and (at.mark + EPS) / scale.section_m % 1 >= 0.5
    return gathered((0,) * shift + moves, range(len(at.hull)), len(at.hull))


def _fits(moves: Sequence[float], hull: int, held: int) -> bool:
    """Whether a list has a figure for each section of the hull, and at most zeros after it."""
    return len(moves) in (hull, held) and not any(moves[hull:])


def _at_work_places(row: Row, scale: Scale, size: int) -> Moves:
    loa = row["loa_m"]
    places = max(1, int(loa / WORK_PLACE_M + 0.5))
    each, extra = divmod(total_moves(row) or 0, places)
    even = [each + (place < extra) for place in range(places)]
    moves: list[float] = [0] * size
    for place, count in enumerate(spread(row["bay_moves"], places) if row["bay_moves"] else even):
        moves[min(size - 1, int((place + 0.5) * loa / places / scale.section_m + EPS))] += count
    return tuple(moves)


def spread(moves: Sequence[float], places: int) -> Moves:
    """`moves` over another number of places, in proportion and with the same total."""
    if len(moves) == places:
        return tuple(moves)
    so_far = [0, *accumulate(moves)]
    cuts = np.interp(np.linspace(0, len(moves), places + 1), range(len(so_far)), so_far)
    whole = [*(min(round(cut), so_far[-1]) for cut in cuts[:-1].tolist()), so_far[-1]]
    return tuple(high - low for low, high in pairwise(whole))


def gathered(moves: Sequence[float], workable: Sequence[int], size: int) -> Moves:
    """`size` figures, with the moves of every other section taken to the nearest `workable` one."""
    kept: list[float] = [0] * size
    for section, count in enumerate(moves):
        if count:
            kept[min(workable, key=lambda other: abs(other - section))] += count
    return tuple(kept)


def neighbours(
    moored: Mapping[int, Mooring], rows: Sequence[Row]
) -> Iterator[tuple[int, int, float]]:
    """Each two of these vessels that share a section, the lower first, and their hulls' overlap."""
    along = sorted(moored, key=lambda vessel: (moored[vessel].held.start, moored[vessel].mark))
    for low, high in combinations(along, 2):
        if moored[high].held.start < moored[low].held.stop:
            yield low, high, moored[low].mark + rows[low]["loa_m"] - moored[high].mark
