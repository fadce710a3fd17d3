"""A table on a sheet: its place, its headers and what they were taken for."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from baqcasp_desktop.files.importing.step1_sheets.sheet import PIECE, Sheet
from baqcasp_desktop.files.importing.step2_tables.header_words import Match
from baqcasp_desktop.files.importing.step2_tables.packed_cells import pieces
from baqcasp_desktop.terminal.cells.reading import as_text
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.tables.columns import TABLES

_FIGURES = re.compile(r"[\d\s.,:/-]*\d[\d\s.,:/-]*(m|h\d*|hrs)?", re.IGNORECASE)


@dataclass
class Found:
    """A table on a sheet."""

    table: str | None
    """None if it is left out, or was not understood."""
    sheet: Sheet
    top: int
    first: int
    """The row below the headers."""
    headers: dict[int, str]
    matches: dict[int, Match]
    days: dict[int, Any] = field(default_factory=dict)
    """For a roster grid: the date above each column, as it is written."""
    shifts: dict[int, str] = field(default_factory=dict)
    """For a roster with dates down and names in its cells: the shift above each column, or ""
    where each row has its own."""
    people: dict[int, str] = field(default_factory=dict)
    """For a roster with dates down and hours in its cells: the name above each column."""
    hints: dict[int, str] = field(default_factory=dict)
    """For columns whose headers are unknown: what their values look like."""
    last: int = 0
    by_hand: bool = False

    @property
    def signature(self) -> str:
        """The same for tomorrow's file, whose grid has other dates."""
        names = [squeezed(text) for at, text in self.headers.items() if at not in self.days]
        return "|".join(names + ["(days)"] * bool(self.days))

    @property
    def span(self) -> range:
        columns = [*self.headers, *self.days, *self.across]
        paired = len(self.days) > 1 and max(self.days) - 1 not in self.days
        return range(min(columns), max(columns) + 1 + paired)

    @property
    def keys(self) -> set[str]:
        return {match.key for match in self.unpacked.values()}

    @property
    def unpacked(self) -> dict[int, Match]:
        """The matches, with a column of its own for each value in a packed cell."""
        return {
            at + PIECE * index: piece
            for at, match in self.matches.items()
            for index, piece in enumerate((match, *match.packed))
            if piece.key
        }

    @property
    def across(self) -> dict[int, str]:
        """The columns of a roster whose dates run down."""
        return self.shifts or self.people

    @property
    def holds_names(self) -> bool:
        """Whether it is a roster whose cells say who works, not when."""
        return bool(self.shifts or (self.days and self.keys == {"shift"}))

    def header(self, at: int) -> str:
        return self.headers.get(at % PIECE, "")

    @property
    def is_named(self) -> bool:
        """Whether its sheet has the name that the template gives to its table."""
        return self.table in TABLES and squeezed(self.sheet.name) == squeezed(
            TABLES[self.table].sheet
        )

    @cached_property
    def is_template(self) -> bool:
        """Whether it is a sheet as we write it, where a name may be any word, even `Total`."""
        table = TABLES.get(self.table or "")
        if not table or (self.sheet.name, self.top) != (table.sheet, 0):
            return False
        # An earlier release wrote fewer columns.
        own = [column.header for column in table.columns if column.header in self.headers.values()]
        return own == list(self.headers.values()) and all(
            c.header in own or c.key in (*table.seldom, *table.internal) for c in table.columns
        )

    @cached_property
    def codes(self) -> set[str]:
        """What a roster has in its cells for shifts."""
        columns = {
            *self.days,
            *self.people,
            *(at for at, match in self.matches.items() if match.key == "shift"),
        }
        if any(self.shifts.values()):
            return {squeezed(label) for label in self.shifts.values()}
        cells = {cell for _, row in self.lines() for at, cell in row.items() if at in columns}
        return {squeezed(as_text(cell)) for cell in cells}

    def lines(self) -> Iterator[tuple[int, dict[int, Any]]]:
        """Its rows that hold something, cut to its columns."""
        span = self.span
        packed = {at: match for at, match in self.matches.items() if match.packed}
        for index in range(self.first, self.last + 1):
            if cells := {at: c for at, c in self.sheet.row(index).items() if at in span}:
                for at in packed.keys() & cells.keys() if len(cells) > 1 else ():
                    parts = enumerate(pieces(cells.pop(at), packed[at]))
                    cells |= {at + PIECE * n: part for n, part in parts if part != ""}
                yield index, dict(sorted(cells.items())) if packed else cells


def is_figure(cell: Any) -> bool:
    return not isinstance(cell, str) or bool(_FIGURES.fullmatch(cell[:40]))
