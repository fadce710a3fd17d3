"""A sheet of cells, whatever the format of its file, and the limits on its size."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import Any

from baqcasp_desktop.translation import tr

MAX_MEGABYTES = 20
MAX_ROWS = 100_000
"""Rows that hold something, in one sheet."""
MAX_CELLS = 1_000_000
"""Cells that hold something, in one file."""
MAX_AREA = 12_000_000
"""Cells between a sheet's first and last value, blank or not."""

PIECE = 100_000
"""Where a cell holds several values, the second is kept in its column plus `PIECE`, and so on."""

MergedCells = tuple[int, int, int, int]
"""Their first row and column, and their last row and column."""


class Refused(Exception):
    """Why a whole file cannot be read. The file's name is added by whoever catches it."""


def too_large() -> Refused:
    text = tr(
        "It holds too much: the limits are {rows:,} rows a sheet and {cells:,} cells a file. "
        "Copy the tables that the plan needs into a new file."
    )
    return Refused(text.format(rows=MAX_ROWS, cells=MAX_CELLS))


def damaged() -> Refused:
    return Refused(tr("It is damaged or cut off. Get a new copy, or save it again from Excel."))


@dataclass
class Sheet:
    name: str
    rows: dict[int, dict[int, Any]]
    """By row and column from 0, in order. Blank rows and cells are not there."""
    merged: list[MergedCells] = field(default_factory=list)
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)

    def row(self, index: int) -> dict[int, Any]:
        return self.rows.get(index, {})


def sparse(rows: Iterable[Sequence[Any]], top: int = 0, left: int = 0) -> dict[int, dict[int, Any]]:
    kept, count = {}, 0
    for index, row in enumerate(rows, top):
        cells = {at: c for at, raw in enumerate(row, left) if raw != "" and (c := _tidy(raw)) != ""}
        if cells:
            kept[index] = cells
            count += len(cells)
            if len(kept) > MAX_ROWS or count > MAX_CELLS:
                raise too_large()
    return kept


def _tidy(raw: Any) -> Any:
    if isinstance(raw, str):
        return raw.replace("\xa0", " ").replace("\u200b", "").replace("\ufeff", "").strip()
    if isinstance(raw, bool):
        return str(raw).upper()
    return datetime.combine(raw, time()) if type(raw) is date else raw


def letters(column: int) -> str:
    before, last = divmod(column % PIECE, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)
