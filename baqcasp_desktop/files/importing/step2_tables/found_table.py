"""A table on a sheet: its place, its headers and what they were taken for."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from baqcasp_desktop.files.importing.step1_sheets.sheet import Sheet
from baqcasp_desktop.files.importing.step2_tables.header_words import Match
from baqcasp_desktop.terminal.cells.reading import as_text
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.tables.columns import TABLES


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
    last: int = 0
    by_hand: bool = False

    @property
    def signature(self) -> str:
        """The same for tomorrow's file, whose grid has other dates."""
        names = [squeezed(text) for at, text in self.headers.items() if at not in self.days]
        return "|".join(names + ["(days)"] * bool(self.days))

    @property
    def span(self) -> range:
        columns = [*self.headers, *self.days]
        paired = len(self.days) > 1 and max(self.days) - 1 not in self.days
        return range(min(columns), max(columns) + 1 + paired)

    @property
    def keys(self) -> set[str]:
        return {match.key for match in self.matches.values()}

    @cached_property
    def is_template(self) -> bool:
        """Whether it is a sheet as we write it, where a name may be any word, even `Total`."""
        table = TABLES.get(self.table or "")
        own = table and (table.sheet, 0, [column.header for column in table.columns])
        return own == (self.sheet.name, self.top, list(self.headers.values()))

    @cached_property
    def codes(self) -> set[str]:
        """What a roster has in its cells for shifts."""
        columns = {*self.days, *(at for at, match in self.matches.items() if match.key == "shift")}
        cells = {cell for _, row in self.lines() for at, cell in row.items() if at in columns}
        return {squeezed(as_text(cell)) for cell in cells}

    def lines(self) -> Iterator[tuple[int, dict[int, Any]]]:
        """Its rows that hold something, cut to its columns."""
        span = self.span
        for index in range(self.first, self.last + 1):
            if cells := {at: c for at, c in self.sheet.row(index).items() if at in span}:
                yield index, cells
