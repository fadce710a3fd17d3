"""Gives the counts of a ship's stowage messages to its call."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import TBA
from baqcasp_desktop.terminal.cells.vocabulary import squeezed, tokens
from baqcasp_desktop.terminal.estimates.ships import imo_number, ship_name
from baqcasp_desktop.terminal.records.stowage import (
    KINDS,
    Bay,
    as_cell,
    bays_of,
    summed,
    total,
    with_counts,
)
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey, Row, call_key
from baqcasp_desktop.translation import tr


@dataclass(frozen=True)
class Stowage:
    """What one message says of the work at our port."""

    file: str
    message: str
    """Its type and version, as `BAPLIE 2.2`."""
    vessel: str
    voyages: tuple[str, ...]
    """The inward one first."""
    imo: str
    eta: datetime | None
    bays: tuple[Bay, ...]
    kinds: tuple[str, ...]
    """Those of `KINDS` that it tells of. What is known of the others stays."""
    call: CallKey | None = None
    """The planner's choice."""

    @property
    def key(self) -> CallKey:
        return CallKey(self.vessel, next(iter(self.voyages), ""))

    @property
    def counts(self) -> str:
        names = tr("{count:,} to discharge"), tr("{count:,} to load"), tr("{count:,} restow moves")
        counts = (total(self.bays, kind) for kind in KINDS)
        return ", ".join(t.format(count=n) for t, n in zip(names, counts, strict=True) if n)


def calls_for(stowage: Stowage, vessels: Sequence[Row]) -> list[int]:
    """The ship's rows: those of its voyage, or else all. The likeliest comes first."""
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
    """The inputs after them, and what each did to which call."""
    vessels, told = list(inputs.tables.vessels), []
    alone, freeze = not vessels, inputs.freeze
    berthed = {s.call for s in freeze.timetable.stays if s.berth < freeze.moment} if freeze else ()
    for each in messages:
        said = [tr("{counts}, by bay, from {file}.").format(counts=each.counts, file=each.file)]
        at = next(iter(calls_for(each, vessels)), len(vessels))
        if at == len(vessels):
            # Beside a line-up, a message's own date is not enough to put a ship in the plan.
            eta = each.eta if alone and each.eta else TBA
            voyage, imo = each.key.voyage or None, each.imo or None
            vessels.append(Row(vessel=each.vessel, voyage=voyage, imo=imo, eta=eta))
            if eta == TBA:
                said.append(tr("It is added, and set aside until you give it an ETA."))
        row = _with_bays(vessels[at], each)
        if "alongside_m" in row or call_key(row) in berthed:
            said.append(tr("It has berthed, so its moves still to do stay as they are."))
        else:
            if total(bays_of(vessels[at]), "restows"):
                row = row.replace(restows=None)
            row = with_counts(row).replace(bay_moves=None)
            said.append(_what_lacks(row))
        vessels[at] = row
        told.append((call_key(row), " ".join(filter(None, said))))
    return replace(inputs, tables=inputs.tables.with_rows("vessels", vessels)), told


def _with_bays(row: Row, stowage: Stowage) -> Row:
    kept = (bay._replace(**dict.fromkeys(stowage.kinds, 0)) for bay in bays_of(row))
    return row.replace(stowage=as_cell(summed((*kept, *stowage.bays))))


def _what_lacks(row: Row) -> str:
    if rest := row.get("moves", 0) - total(bays_of(row)):
        return tr("Its other {count:,} moves are split evenly.").format(count=rest)
    if "load" not in row:
        return tr("Its load is not known yet: add its MOVINS, or type it.")
    if "discharge" not in row:
        return tr("Its discharge is not known yet: add its arrival BAPLIE, or type it.")
    return ""
