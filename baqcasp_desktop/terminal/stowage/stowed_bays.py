"""A call's moves in each of the ship's own bays, and how its `stowage` cell keeps them.

The cell has an entry such as `02=30/12/0/45` for each bay, with the fields of `StowedBay` in their
order. After these come entries such as `load@2027-01-10T06:00#M2`, which say when the latest
message for that kind of move was written, and give its reference.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from baqcasp_desktop.terminal.tables.rows import Row, text_of, total_moves

FIELDS = {
    "discharge": ("deck_discharge", "hold_discharge"),
    "load": ("deck_load", "hold_load"),
    "restows": ("deck_restows_off", "hold_restows_off", "hold_restows_on", "deck_restows_on"),
}
"""The fields of `StowedBay` for each kind of move."""
KINDS = tuple(FIELDS)
NO_BAY = 0
"""The bay number of cargo whose position is not given as a bay, a row and a tier."""
_BAY_ENTRY = re.compile(r"(\d{1,3})=(\d{1,6}(?:/\d{1,6}){0,7})", re.ASCII)
_STAMP_ENTRY = re.compile(r"([a-z]+)@([\dT:-]*)#(\w*)")


class StowedBay(NamedTuple):
    """Bays are numbered from the bow: odd for 20-foot boxes, and even for 40-foot boxes."""

    number: int
    deck_discharge: int = 0
    deck_load: int = 0
    deck_restows_off: int = 0
    hold_discharge: int = 0
    hold_load: int = 0
    hold_restows_off: int = 0
    hold_restows_on: int = 0
    deck_restows_on: int = 0

    @property
    def moves(self) -> int:
        return sum(self[1:])

    def without(self, kinds: Iterable[str]) -> "StowedBay":
        return self._replace(**{field: 0 for kind in kinds for field in FIELDS[kind]})


class Stamp(NamedTuple):
    """Tells one stowage message from another."""

    written: str = ""
    """In ISO form, so that a later time sorts after an earlier one. Blank if it is not given."""
    reference: str = ""


def total(bays: Iterable[StowedBay], kind: str | None = None) -> int:
    """The moves of one kind, or of all kinds."""
    fields = FIELDS[kind] if kind else StowedBay._fields[1:]
    return sum(getattr(bay, field) for bay in bays for field in fields)


def summed(bays: Iterable[StowedBay]) -> tuple[StowedBay, ...]:
    """One for each bay number, in order. A negative sum counts as none."""
    by_number: dict[int, list[tuple[int, ...]]] = {}
    for bay in bays:
        by_number.setdefault(bay.number, []).append(bay[1:])
    return tuple(
        StowedBay(number, *(max(0, sum(counts)) for counts in zip(*parts, strict=True)))
        for number, parts in sorted(by_number.items())
    )


def forty_foot(bays: Sequence[StowedBay]) -> tuple[StowedBay, ...]:
    """With each 20-foot bay joined to its 40-foot bay, since a crane works them from one place.

    Bays 01 and 03 usually make up bay 02, but a lone 20-foot bay shifts the numbers behind it. So
    the nearest known 40-foot bay sets the pattern.
    """
    known = [bay.number for bay in bays if bay.number and bay.number % 2 == 0] or [2]

    def joined(number: int) -> int:
        if number % 2 == 0:
            return number
        nearest = min(known, key=lambda even: (abs(even - number), even % 4 == 0))
        return number - 1 if (number - 1 - nearest) % 4 == 0 and number > 1 else number + 1

    return summed(bay._replace(number=joined(bay.number)) for bay in bays)


def bays_of(row: Row) -> tuple[StowedBay, ...]:
    """A bay without moves is kept too, because it shows how the ship's bays are numbered."""
    entries = _BAY_ENTRY.findall(text_of(row, "stowage"))
    return summed(StowedBay(int(bay), *map(int, counts.split("/"))) for bay, counts in entries)


def stamps_of(row: Row) -> dict[str, Stamp]:
    """By kind of move."""
    return {kind: Stamp(*rest) for kind, *rest in _STAMP_ENTRY.findall(text_of(row, "stowage"))}


def as_cell(bays: Iterable[StowedBay], stamps: Mapping[str, Stamp]) -> str:
    entries = [re.sub("(/0)+$", "", f"{b.number:02}={'/'.join(map(str, b[1:]))}") for b in bays]
    return "; ".join(entries + [f"{kind}@{'#'.join(stamp)}" for kind, stamp in stamps.items()])


def with_counts(row: Row, bays: Sequence[StowedBay] | None = None) -> Row:
    """The row with the counts of its bays, which are more reliable than those of a vessel list.

    A vessel alongside keeps its own counts, since those are the moves still to do.
    """
    bays = bays_of(row) if bays is None else bays
    counts = {kind: count for kind in KINDS if (count := total(bays, kind))}
    if not counts or ("alongside_m" in row and total_moves(row) is not None):
        return row
    counts = {kind: row[kind] for kind in KINDS if isinstance(row[kind], int)} | counts
    lacking = [kind for kind in KINDS[:2] if kind not in counts]
    has_total = isinstance(row["moves"], int) or isinstance(row["bay_moves"], tuple)
    rest = (total_moves(row) or 0) - sum(counts.values()) if has_total else 0
    if lacking and rest > 0:
        counts[lacking[0]] = rest
    moves = sum(counts.values())
    typed = row["bay_moves"] if total_moves(row) == moves else None
    return row.replace(**counts, moves=moves, bay_moves=typed)
