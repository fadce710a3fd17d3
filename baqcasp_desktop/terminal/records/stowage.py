"""A call's moves by the ship's own bays, and where along the quay those bays lie."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from baqcasp_desktop.terminal.tables.rows import Row, total_moves

KINDS = ("discharge", "load", "restows")
NO_BAY = 0
"""For cargo whose position is not a bay, row and tier."""
_ENTRY = re.compile(r"(\d{1,3})=(\d{1,6})/(\d{1,6})/(\d{1,6})", re.ASCII)
_ENDS = 0.06
"""The share of the hull, at the bow and at the stern, that carries no containers."""


class Bay(NamedTuple):
    """Numbered from the bow: odd for 20-foot boxes, even for 40-foot."""

    number: int
    discharge: int = 0
    load: int = 0
    restows: int = 0

    @property
    def moves(self) -> int:
        return self.discharge + self.load + self.restows


def bays_of(row: Row) -> tuple[Bay, ...]:
    """From its `stowage` cell. A bay without moves only tells how the ship's bays are numbered."""
    cell = row["stowage"]
    entries = _ENTRY.findall(cell) if isinstance(cell, str) else ()
    return summed(Bay(*map(int, entry)) for entry in entries)


def as_cell(bays: Iterable[Bay]) -> str:
    return "; ".join(f"{b.number:02}={b.discharge}/{b.load}/{b.restows}" for b in bays)


def total(bays: Iterable[Bay], kind: str = "moves") -> int:
    return sum(getattr(bay, kind) for bay in bays)


def summed(bays: Iterable[Bay]) -> tuple[Bay, ...]:
    """One for each number, in order."""
    sums: dict[int, Bay] = {}
    for bay in bays:
        was = sums.get(bay.number, Bay(bay.number))
        sums[bay.number] = Bay(bay.number, *(a + b for a, b in zip(was[1:], bay[1:], strict=True)))
    return tuple(sorted(sums.values()))


def forty_foot(bays: Sequence[Bay]) -> tuple[Bay, ...]:
    """With each 20-foot bay joined to its 40-foot bay, since one crane works them all.

    Bays 01 and 03 are usually 02, but a lone 20-foot bay shifts the numbers behind it. So the
    nearest 40-foot bay in the message sets the pattern.
    """
    known = [bay.number for bay in bays if bay.number and bay.number % 2 == 0] or [2]

    def joined(number: int) -> int:
        if number % 2 == 0:
            return number
        nearest = min(known, key=lambda even: (abs(even - number), even % 4 == 0))
        return number - 1 if (number - 1 - nearest) % 4 == 0 and number > 1 else number + 1

    return summed(bay._replace(number=joined(bay.number)) for bay in bays)


def bay_length(row: Row) -> float:
    """That of a 40-foot bay, as a share of the hull.

    No message says where the bays lie. Ships have about one for each 16 m past the first 20.
    """
    length = row["loa_m"] if isinstance(row["loa_m"], int | float) else 0
    listed = ((bay.number + 2) / 4 for bay in forty_foot(bays_of(row)))
    return (1 - 2 * _ENDS) / max([1, (length - 20) // 16, *listed])


def from_the_bow(row: Row) -> list[tuple[float, Bay]]:
    """Its 40-foot bays, each with the place of its middle as a share of the hull."""
    bays, length = forty_foot(bays_of(row)), bay_length(row)
    return [(_ENDS + length * bay.number / 4, bay) for bay in bays if bay.number != NO_BAY]


def along_quay(row: Row, sections: int, bow_is_low: bool) -> tuple[int, ...]:
    """Its moves by section from the low metre mark. No bay is split between two cranes.

    Moves beyond those that the messages place are split evenly.
    """
    placed: Counter[int] = Counter()
    for share, bay in from_the_bow(row):
        placed[int(share * sections)] += bay.moves
    moves = [placed[section] for section in range(sections)]
    rest = (total_moves(row) or 0) - sum(moves)
    if rest < 0:
        cuts = [round(so_far * (1 + rest / sum(moves))) for so_far in (0, *accumulate(moves))]
        moves = [high - low for low, high in pairwise(cuts)]
    else:
        each, extra = divmod(rest, sections)
        moves = [count + each + (section < extra) for section, count in enumerate(moves)]
    return tuple(moves if bow_is_low else reversed(moves))


def with_counts(row: Row) -> Row:
    """With the counts of its stowage, which are surer than a list's.

    A vessel alongside keeps its own, since those are the moves still to do.
    """
    bays = bays_of(row)
    counts = {kind: count for kind in KINDS if (count := total(bays, kind))}
    if not counts or "alongside_m" in row:
        return row
    counts = {kind: row[kind] for kind in KINDS if isinstance(row[kind], int)} | counts
    lacking = [kind for kind in KINDS[:2] if kind not in counts]
    whole = isinstance(row["moves"], int) or isinstance(row["bay_moves"], tuple)
    rest = (total_moves(row) or 0) - sum(counts.values()) if whole else 0
    if lacking and rest > 0:
        counts[lacking[0]] = rest
    moves = sum(counts.values())
    own = row["bay_moves"] if total_moves(row) == moves else None
    return row.replace(**counts, moves=moves, bay_moves=own)
