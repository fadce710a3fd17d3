"""Gives the counts of a ship's stowage messages to its call."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from enum import Enum, auto
from typing import Any

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import TBA
from baqcasp_desktop.terminal.cells.vocabulary import squeezed, tokens
from baqcasp_desktop.terminal.estimates.ships import imo_number, ship_name
from baqcasp_desktop.terminal.stowage.bay_list import without_listed
from baqcasp_desktop.terminal.stowage.stowed_bays import (
    KINDS,
    NO_BAY,
    Stamp,
    StowedBay,
    as_cell,
    bays_of,
    stamps_of,
    summed,
    total,
    with_counts,
)
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey, Row, call_key, total_moves
from baqcasp_desktop.translation import tr, translatable

_KIND_NAMES = {
    "discharge": translatable("Discharge"),
    "load": translatable("Load"),
    "restows": translatable("Restows"),
    "moves": translatable("Moves"),
}


class Coverage(Enum):
    """How much of the ship a message describes."""

    WHOLE = auto()
    ADDITION = auto()
    DELETION = auto()
    PART = auto()
    """Only some cells, such as those that changed in one port."""


@dataclass(frozen=True)
class Stowage:
    """What a message, with any later changes to it, says of the work at our port."""

    file: str
    message: str
    """Its type and version, as `BAPLIE 2.2`."""
    vessel: str
    voyages: tuple[str, ...]
    """The inward one first."""
    imo: str
    eta: datetime | None
    bays: tuple[StowedBay, ...]
    kinds: tuple[str, ...]
    """The kinds of move that it gives. What is known of the other kinds stays."""
    stamp: Stamp
    coverage: Coverage
    call: CallKey | None = None
    """The call that the planner chose for it."""
    declined: bool = False
    """The planner chose to keep the counts that the call has."""

    @property
    def key(self) -> CallKey:
        return CallKey(self.vessel, next(iter(self.voyages), ""))

    def as_json(self) -> dict[str, Any]:
        worked = (bay for bay in self.bays if bay.moves and bay.number != NO_BAY)
        return {
            **vars(self.key),
            "message": self.message,
            **{kind: total(self.bays, kind) for kind in KINDS},
            "by_bay": {f"{bay.number:02}": bay.moves for bay in worked},
            **({} if self.coverage is Coverage.WHOLE else {"partial": True}),
        }


def calls_for(stowage: Stowage, vessels: Sequence[Row]) -> list[int]:
    """The ship's rows for this voyage, or else all its rows. The nearest ETA comes first."""
    if stowage.call:
        return [at for at, row in enumerate(vessels) if call_key(row) == stowage.call]
    name = ship_name(Row(vessel=stowage.vessel))

    def is_ship(row: Row) -> bool:
        imo = imo_number(row)
        return imo == stowage.imo if imo and stowage.imo else ship_name(row) == name

    def apart(at: int) -> tuple[bool, float]:
        eta = vessels[at]["eta"]
        if not isinstance(eta, datetime):
            return True, 0
        return False, abs(eta - (stowage.eta or datetime.min)).total_seconds()

    own = [at for at, row in enumerate(vessels) if is_ship(row)]
    return sorted([at for at in own if is_voyage(stowage, vessels[at])] or own, key=apart)


def is_voyage(stowage: Stowage, row: Row) -> bool:
    """A list may give the inward and the outward voyage in one cell."""
    cell = formats.cell_text(row["voyage"])
    listed = {part.lstrip("0") for part in (squeezed(cell), *tokens(cell))} - {""}
    return any(squeezed(voyage).lstrip("0") in listed for voyage in stowage.voyages)


def stowed(inputs: Inputs, messages: Iterable[Stowage]) -> tuple[Inputs, list[tuple[CallKey, str]]]:
    """The inputs after these messages, and a sentence on what each did to its call."""
    tables, told = inputs.tables, []
    no_line_up, freeze = not tables.vessels, inputs.freeze
    berthed = {s.call for s in freeze.timetable.stays if s.berth < freeze.moment} if freeze else ()
    for each in messages:
        vessels, said = list(tables.vessels), []
        at = next(iter(calls_for(each, vessels)), len(vessels))
        if at == len(vessels):
            # Beside a line-up, a message's own date is not enough to put a ship in the plan.
            eta = each.eta if no_line_up and each.eta else TBA
            voyage, imo = each.key.voyage or None, each.imo or None
            vessels.append(Row(vessel=each.vessel, voyage=voyage, imo=imo, eta=eta))
            if eta == TBA:
                said.append(tr("The call is added, and set aside until you give it an ETA."))
        old = vessels[at]
        if why_not := why_unused(each, old):
            told.append((call_key(old), why_not))
            continue
        if "alongside_m" in old or call_key(old) in berthed:
            vessels[at] = _with_bays(old, each)
            text = tr("Its bays are read from {file}. It has berthed, so its moves left stay.")
        else:
            vessels[at] = with_message(old, each)
            text = tr("{changes}, bay by bay from {file}.")
            said.append(_what_lacks(vessels[at]))
        with_list = tables.with_rows("vessels", vessels)
        tables = without_listed(with_list, at, _newer_kinds(each, old))
        if tables != with_list:
            said.append(tr("These moves replace those that it had in the Bay list."))
        said.insert(0, text.format(changes=changes(old, vessels[at], each), file=each.file))
        told.append((call_key(old), " ".join(filter(None, said))))
    return replace(inputs, tables=tables), told


def why_unused(stowage: Stowage, row: Row) -> str:
    """Blank for a message that can be given to this call."""
    stamps = [stamps_of(row).get(kind) for kind in stowage.kinds]
    if stowage.declined:
        text = tr("{file} is not used, and the call keeps its counts.")
    elif not _newer_kinds(stowage, row):
        text = tr("{file} is not used, because the call has its moves from a newer message.")
    elif stowage.coverage is Coverage.WHOLE:
        return ""
    elif stowage.coverage is Coverage.PART or not all(stamps):
        text = tr(
            "{file} is not used, because it lists only a part of the ship. "
            "Import it together with the full message."
        )
    elif stowage.stamp in stamps:
        text = tr("{file} is not used, because it has been counted already.")
    else:
        return ""
    return text.format(file=stowage.file)


def _newer_kinds(stowage: Stowage, row: Row) -> list[str]:
    """Its kinds of move for which the call has no later message."""
    written, stamps = stowage.stamp.written, stamps_of(row)
    return [k for k in stowage.kinds if not written or written >= stamps.get(k, Stamp()).written]


def with_message(row: Row, stowage: Stowage) -> Row:
    """The row of a call that has not berthed, with the bays and counts of a message."""
    gone = [kind for kind in _newer_kinds(stowage, row) if total(bays_of(row), kind)]
    counted = _with_bays(row, stowage)
    emptied = dict.fromkeys((kind for kind in gone if not total(bays_of(counted), kind)), 0)
    return with_counts(counted.replace(**emptied)).replace(bay_moves=None)


def _with_bays(row: Row, stowage: Stowage) -> Row:
    kinds = _newer_kinds(stowage, row)
    sign = -1 if stowage.coverage is Coverage.DELETION else 1
    kept = (bay.without(kinds * (stowage.coverage is Coverage.WHOLE)) for bay in bays_of(row))
    given = (bay.without(set(KINDS) - set(kinds)) for bay in stowage.bays)
    signed = (StowedBay(bay.number, *(sign * count for count in bay[1:])) for bay in given)
    stamps = stamps_of(row) | dict.fromkeys(kinds, stowage.stamp)
    return row.replace(stowage=as_cell(summed((*kept, *signed)), stamps))


def counts_of(row: Row) -> dict[str, int]:
    """Its known counts: of each kind of move, and `moves` for all together."""
    counts = {**{kind: row[kind] for kind in KINDS}, "moves": total_moves(row)}
    return {kind: count for kind, count in counts.items() if isinstance(count, int)}


def changes(old: Row, new: Row, stowage: Stowage) -> str:
    """As `Discharge 412 (was 400), Moves 512 (was 500)`."""
    before, said = counts_of(old), []
    for kind, count in counts_of(new).items():
        if kind == "moves" or (kind in stowage.kinds and (count or before.get(kind))):
            was = before.get(kind, count)
            text = tr("{kind} {count:,} (was {was:,})") if was != count else tr("{kind} {count:,}")
            said.append(text.format(kind=tr(_KIND_NAMES[kind]), count=count, was=was))
    return ", ".join(said)


def _what_lacks(row: Row) -> str:
    if rest := row.get("moves", 0) - total(bay for bay in bays_of(row) if bay.number != NO_BAY):
        text = tr("Its other {count:,} moves have no bay yet, and are shared among these bays.")
        return text.format(count=rest)
    if "load" not in row:
        return tr("Its load is not known yet: add its MOVINS, or type it.")
    if "discharge" not in row:
        return tr("Its discharge is not known yet: add its arrival BAPLIE, or type it.")
    return ""
