"""A table on a sheet: its place, its headers, what they were taken for, and its cells."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

from baqcasp_desktop.files.importing.step1_sheets.sheet import PIECE, Sheet, letters
from baqcasp_desktop.files.importing.step2_tables.extra_columns import moment_keys
from baqcasp_desktop.files.importing.step2_tables.header_words import Match, has_word
from baqcasp_desktop.terminal.cells.reading import as_text, is_tba, written_date
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.cells.zones import split_zone
from baqcasp_desktop.terminal.tables.columns import TABLES

RowCells = dict[int, Any]
"""A row's filled cells, by column."""
_FIGURES = re.compile(r"[\d\s.,:/-]*\d[\d\s.,:/-]*(m|h\d*|hrs)?", re.IGNORECASE)


@dataclass
class FoundTable:
    table: str | None
    """None if it is left out, or was not understood."""
    sheet: Sheet
    top: int
    first: int
    """The row below the headers."""
    headers: dict[int, str]
    matches: dict[int, Match]
    days: RowCells = field(default_factory=dict)
    """For a roster grid: the `GridDay` above each column."""
    shifts: dict[int, str] = field(default_factory=dict)
    """For a roster with dates down and names in its cells: the shift above each column, or ""
    where each row has its own."""
    people: dict[int, str] = field(default_factory=dict)
    """For a roster with dates down and hours in its cells: the name above each column."""
    last: int = 0
    titles: list[Any] = field(default_factory=list)
    """The cells of the titles above it."""
    follows_another: bool = False
    """Whether another table stands above it."""
    told: set[int] = field(default_factory=set)
    """The columns whose meaning the planner has given."""
    keys: dict[int, str] = field(default_factory=dict)
    """What each column is read as, once step 3 has settled it."""

    @property
    def signature(self) -> str:
        """Names the layout by its headers. A grid's dates are left out, since they change."""
        names = [squeezed(text) for at, text in self.headers.items() if at not in self.days]
        return "|".join(names + ["(days)"] * bool(self.days))

    @property
    def question(self) -> str:
        """The key of the reply that says what the table holds."""
        return f"table@{self.signature}"

    def column_question(self, at: int) -> str:
        return f"column@{self.signature}|{squeezed(self.column_name(at))}"

    @property
    def grid(self) -> dict[int, Any]:
        """The columns of a roster that a day, a shift or a name stands over."""
        return self.days or self.shifts or self.people

    @property
    def has_in_and_out(self) -> bool:
        """Whether each day of a grid has two columns."""
        return len(self.days) > 1 and all(at + 1 not in self.days for at in self.days)

    @property
    def span(self) -> range:
        columns = [*self.headers, *self.grid]
        return range(min(columns), max(columns) + 1 + self.has_in_and_out)

    @property
    def meanings(self) -> set[str]:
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
        return bool(self.shifts or (self.days and self.meanings == {"shift"}))

    def header(self, at: int) -> str:
        return self.headers.get(at % PIECE, "")

    def column_name(self, at: int) -> str:
        """Its header, or its letter where the header does not tell it from the others."""
        names = [squeezed(as_text(header)) for header in self.headers.values()]
        own = squeezed(self.header(at))
        return self.header(at) if own and names.count(own) == 1 else f"Column {letters(at)}"

    def values(self) -> dict[int, list[Any]]:
        """Each column's first cells, without the headings between rows."""
        values = defaultdict(list)
        for _, cells in islice(self.lines(), 200):
            for at in cells if len(cells) > 1 else ():
                values[at].append(cells[at])
        return values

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
    def is_one_of_several(self) -> bool:
        """Whether the same headers stand over other sections of its sheet."""
        return list(self.sheet.rows.values()).count(self.sheet.row(self.top)) > 1

    @cached_property
    def zone(self) -> str | None:
        """The time zone that its titles state, or a note such as `All times are UTC`."""
        notes = (cell for row in self.sheet.rows.values() if len(row) == 1 for cell in row.values())
        texts = [" ".join(map(as_text, self.titles[at : at + 2])) for at in range(len(self.titles))]
        texts += [
            as_text(note) for note in islice(notes, 200) if has_word(as_text(note), "all_times")
        ]
        for text in texts:
            # The zone of a stamp such as `Printed 08:00 UTC` is its own.
            zone = split_zone(re.sub(r"(?i)\d:\d\d(:\d\d)? ?\(?[a-z]{1,4}\b", "", text[:300]))[1]
            # Three letters in a title are more often a company than a zone.
            if zone and (
                zone in ("utc", "gmt") or not zone.isalpha() or has_word(text, "all_times")
            ):
                return zone
        return None

    @cached_property
    def codes(self) -> set[str]:
        """The codes and hours that a roster's cells use for shifts."""
        columns = {
            *self.days,
            *self.people,
            *(at for at, match in self.matches.items() if match.key == "shift"),
        }
        if any(self.shifts.values()):
            return {squeezed(label) for label in self.shifts.values()}
        cells = {cell for _, row in self.lines() for at, cell in row.items() if at in columns}
        return {squeezed(as_text(cell)) for cell in cells}

    def lines(self) -> Iterator[tuple[int, RowCells]]:
        """Its rows that hold something, cut to its columns."""
        span = self.span
        packed = {at: match for at, match in self.matches.items() if match.packed}
        for index in range(self.first, self.last + 1):
            if cells := {at: c for at, c in self.sheet.row(index).items() if at in span}:
                for at in packed.keys() & cells.keys() if len(cells) > 1 else ():
                    parts = enumerate(_pieces(cells.pop(at), packed[at]))
                    cells |= {at + PIECE * n: part for n, part in parts if part != ""}
                yield index, dict(sorted(cells.items())) if packed else cells


def mostly(values: list[Any], test: Callable[[Any], object]) -> bool:
    return 2 * sum(bool(test(value)) for value in values) > len(values)


def is_figure(cell: Any) -> bool:
    return not isinstance(cell, str) or bool(_FIGURES.fullmatch(cell[:40]))


def _pieces(cell: Any, match: Match) -> list[Any]:
    """The values in a cell such as `1,200 / 850 / 12`. A cell that cannot be cut is the first."""
    count = 1 + len(match.packed)
    if not isinstance(cell, str) or len(cell) > 200:
        return [cell]
    if match.key == "vessel":
        named = re.fullmatch(r"(.{2,}?)\s*[/\n]\s*(\S*\d\S*)", cell)
        return list(named.groups()) if named else [cell]
    if match.key in moment_keys("vessels"):
        return _moments(cell, count)
    for mark in (r"\s*[/|+\n]\s*", r"(?<=[\dm])\s*[xX×]\s*(?=\d)", r"\s+-\s+"):
        if 1 < len(parts := re.split(mark, cell)) <= count:
            return parts
    # A space may be a web page's line break, but in `1 200` it separates thousands.
    parts = re.split(r"\s+(?=\d)", cell)
    return parts if len(parts) == count and not re.fullmatch(r"\d \d{3}", cell) else [cell]


def _moments(cell: str, count: int) -> list[str]:
    for mark in (r"\s*[\n|~]\s*", r"\s+[/-]\s+", r"(?<=:\d\d)\s*[/ -]\s*(?=\d)"):
        parts = re.split(mark, cell)
        if 1 < len(parts) <= count and (written_date(parts[0], None) or is_tba(parts[0])):
            # `13 Jan / 07:30` is one moment.
            return parts if ":" in parts[0] or ":" not in parts[1] or is_tba(parts[0]) else [cell]
    return [cell]
