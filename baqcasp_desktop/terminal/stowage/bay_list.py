"""Gives the rows of the Bay list to the calls that they name."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.stowage.stowed_bays import (
    KINDS,
    StowedBay,
    as_cell,
    bays_of,
    summed,
    total,
    with_counts,
)
from baqcasp_desktop.terminal.tables.rows import Row, Tables, is_figure, text_of, total_moves


@lru_cache(maxsize=8)
def calls_named(tables: Tables) -> tuple[int | None, ...]:
    """For each row of the Bay list, the row of Vessels that it names, if there is one.

    A row with no voyage belongs to the ship's first call in Vessels.
    """
    calls: dict[tuple[str, str], int] = {}
    for at, row in enumerate(tables.vessels):
        vessel, voyage = _name(row)
        calls.setdefault((vessel, voyage), at)
        calls.setdefault((vessel, ""), at)

    def call_of(row: Row) -> int | None:
        vessel, voyage = _name(row)
        at = calls.get((vessel, ""))
        is_only_call = at is not None and not _name(tables.vessels[at])[1]
        return calls.get((vessel, voyage), at if is_only_call else None)

    return tuple(map(call_of, tables.bay_list))


def _name(row: Row) -> tuple[str, str]:
    return squeezed(text_of(row, "vessel")), squeezed(text_of(row, "voyage"))


@lru_cache(maxsize=8)
def with_bay_list(tables: Tables) -> Tables:
    """The tables as they are planned: each call has its listed bays and their counts in its row.

    For each kind of move that it has, the list takes the place of the call's stowage messages.
    """
    listed: dict[int, list[StowedBay]] = {}
    for row, at in zip(tables.bay_list, calls_named(tables), strict=True):
        if at is not None and is_figure(row["bay"]):
            listed.setdefault(at, []).append(_as_bay(row))
    vessels = list(tables.vessels)
    for at, bays in listed.items():
        if kinds := [kind for kind in KINDS if total(bays, kind)]:
            row = vessels[at]
            bays += [bay.without(kinds) for bay in bays_of(row)]
            # Restows are dropped, because the list shows each as a discharge and a load.
            cells = {"moves": total_moves(row), "restows": None, "bay_moves": None}
            vessels[at] = with_counts(row.replace(**cells, stowage=as_cell(summed(bays), {})))
    return replace(tables, vessels=tuple(vessels)) if listed else tables


def _as_bay(row: Row) -> StowedBay:
    """Discharge and Load count as deck moves, unless deck and hold are given apart too."""
    counts = {key: int(cell) for key, cell in row.items() if is_figure(cell)}
    for kind in KINDS[:2]:
        apart = counts.get(f"deck_{kind}", 0) + counts.get(f"hold_{kind}", 0)
        counts[f"deck_{kind}"] = counts.get(f"deck_{kind}", 0) + max(0, counts.get(kind, 0) - apart)
    return StowedBay(counts["bay"], *(counts.get(field, 0) for field in StowedBay._fields[1:]))


def without_listed(tables: Tables, call: int, kinds: Iterable[str]) -> Tables:
    """The Bay list without these kinds of move for one row of Vessels."""
    blank = dict.fromkeys(f"{level}{kind}" for kind in kinds for level in ("", "deck_", "hold_"))
    rows = (
        row.replace(**blank) if at == call else row
        for row, at in zip(tables.bay_list, calls_named(tables), strict=True)
    )
    return tables.with_rows(
        "bay_list", (row for row in rows if {*row} - {"vessel", "voyage", "bay"})
    )
