"""Finds the tables on a sheet by their headers, wherever they stand."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice, pairwise, takewhile
from typing import Any

from baqcasp_desktop.files.importing.step1_sheets.sheet import Sheet
from baqcasp_desktop.files.importing.step2_tables import header_words
from baqcasp_desktop.files.importing.step2_tables.extra_columns import MOVES, moment_keys
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable, RowCells, is_figure
from baqcasp_desktop.files.importing.step2_tables.header_words import LOOSE, TOLD, Match
from baqcasp_desktop.files.importing.step2_tables.realigning import (
    close_gaps,
    days_of_tides,
    turn_bays_down,
)
from baqcasp_desktop.files.importing.step2_tables.roster_grids import GridFinder, day_columns
from baqcasp_desktop.files.importing.step2_tables.table_kinds import qualifies
from baqcasp_desktop.files.importing.step2_tables.title_dates import is_date
from baqcasp_desktop.terminal.cells.reading import as_text, is_tba
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.tables.columns import TABLES

_MOST_ROWS_BETWEEN = 2500
"""After this many rows without headers, the rest of a sheet is taken to have none."""


def find_tables(sheet: Sheet, file_name: str, told: Mapping[str, str]) -> list[FoundTable]:
    """`told` has the template's header for each squeezed header that the planner has named."""
    close_gaps(sheet)
    turn_bays_down(sheet)
    finder = _Finder(sheet, file_name, told)
    found: list[FoundTable] = []
    patience = _MOST_ROWS_BETWEEN
    for index in sheet.rows:
        if not found or index >= found[-1].first:
            more = finder.tables_at(index, found)
            found += more
            patience = _MOST_ROWS_BETWEEN if more else patience - 1
            if not patience:
                break
    found = found or days_of_tides(sheet)
    found = sorted([*found, *_unknown_tables(sheet, found)], key=lambda table: table.top)
    for at, table in enumerate(found):
        span = set(table.span)
        below = (o.top for o in found[at + 1 :] if o.top > table.top and span & set(o.span))
        table.last = next(below, max(sheet.rows) + 1) - 1
        table.titles, table.follows_another = _titles(table, found[:at]), table.top > found[0].top
    return found


def _unknown_tables(sheet: Sheet, known: list[FoundTable]) -> Iterator[FoundTable]:
    """Rows of words over rows with figures, that are in no table or part a line-up's sections."""
    for (index, row), (_, below) in islice(pairwise(sheet.rows.items()), _MOST_ROWS_BETWEEN):
        if len(row) < 2 or len(below) < 2 or any(map(_is_value, row.values())):
            continue
        above = [table for table in known if table.top <= index]
        if above and (above[-1].table != "vessels" or above[-1].is_template):
            continue
        is_headed = any(t.top - 1 <= index < t.first for t in known)
        begins = len(sheet.row(index - 1)) < len(row) and (not above or index > above[-1].first)
        goes_on = (
            above and above[-1].headers.keys() >= row.keys() and _is_dated_row(above[-1], below)
        )
        if begins and not (is_headed or goes_on) and any(map(_is_value, below.values())):
            yield FoundTable(None, sheet, index, index + 1, dict(row), {})


def _is_value(cell: Any) -> bool:
    return is_figure(cell) or is_date(cell) or is_tba(cell)


def _is_dated_row(table: FoundTable, row: RowCells) -> bool:
    """A row's own words, such as `Inbound` or `Crane driver`, may look like headers."""
    timed = ("date", *moment_keys(table.table or "vessels"))
    return any(is_date(row.get(at)) for at, match in table.matches.items() if match.key in timed)


def _titles(table: FoundTable, earlier: list[FoundTable]) -> list[Any]:
    """All that stands above the first table. Above a later one, the short rows just before it."""
    ends = [each.first for each in earlier if each.table and each.top < table.top]
    rows = [table.sheet.row(i) for i in range(table.top - 1, max([table.top - 40, *ends]), -1)]
    rows = list(takewhile(lambda row: len(row) <= 1, rows)) if ends else rows
    return [cell for row in reversed(rows) for cell in row.values()]


def header_matches(table: str, headers: dict[int, str]) -> dict[int, Match]:
    """What a row of headers means, if it heads this table."""
    matches = {at: m for at, text in headers.items() if (m := header_words.match(table, text))}
    return _with_loose_times(table, matches, headers)


class _Finder:
    def __init__(self, sheet: Sheet, file_name: str, told: Mapping[str, str]) -> None:
        self.sheet, self.told = sheet, told
        self.name = sheet.name or file_name
        self.reach = {(top, left): right for top, left, _, right in sheet.merged}
        self.grids = GridFinder(sheet, self._match, self._is_header)

    def tables_at(self, index: int, above: list[FoundTable]) -> list[FoundTable]:
        row = self.sheet.row(index)
        if above and above[0].is_template and row != above[0].headers:
            return []
        is_dated = above and _is_dated_row(above[-1], row)
        follows = len(self.sheet.row(index - 1)) > 1
        if (is_dated and follows) or (above and self.grids.goes_on(above[-1], index)):
            return []
        if grid := self.grids.at(index, above):
            return [grid]
        if is_dated or sum(map(is_figure, row.values())) * 2 > len(row):
            return []
        texts = {at: cell for at, cell in row.items() if isinstance(cell, str)}
        if not any(map(self._is_header, texts.values())):
            return []
        below = day_columns(self.sheet, index + 1)
        if len(below) >= 3 and below.keys() == self.sheet.row(index + 1).keys():
            return []  # The row below has a roster grid's days, and this row belongs to that grid.
        lower = self._lower_headers(index)
        depth = 1 + bool(lower)
        third = self._lower_headers(index + 1) if lower else {}
        if third and all(map(header_words.is_qualifier, third.values())):
            middle = self._spread(index + 1, lower, third)
            lower = {at: f"{middle.get(at, '')} {third.get(at, '')}" for at in {*middle, *third}}
            depth = 3
        upper = self._spread(index, texts, lower) if lower else texts
        columns = {at: (upper.get(at, ""), lower.get(at, "")) for at in sorted({*upper, *lower})}
        found = self._side_by_side(index, index + depth, columns)
        if len(row) == 1 and above and [each.table for each in found] != ["trucks"]:
            return []  # A name in a list, or a title.
        return found

    def _match(self, table: str, upper: str, lower: str = "") -> Match | None:
        whole = f"{upper} {lower}".strip()
        if (told := self.told.get(squeezed(whole))) is not None:
            found = header_words.match(table, told)
            return found and replace(found, rank=TOLD)
        if (found := header_words.match(table, whole)) or not (upper and lower):
            return found
        group = header_words.match(table, upper)
        if header_words.is_qualifier(lower) or not (found := header_words.match(table, lower)):
            return group if header_words.is_qualifier(lower) else None
        in_teu = found.key in MOVES and group and group.unit == "teu"
        return replace(found, unit="teu", rank=found.rank + 200) if in_teu else found

    def _is_header(self, text: str) -> bool:
        return any(self._match(table, text) for table in TABLES)

    def _lower_headers(self, index: int) -> dict[int, str]:
        upper, row = self.sheet.row(index), self.sheet.row(index + 1)
        lower = {at: as_text(cell) for at, cell in row.items()}
        own = (FoundTable(table, self.sheet, index, index + 1, upper, {}) for table in TABLES)
        if lower.keys() <= {min(upper)} or any(each.is_template for each in own):
            return {}
        figures = {as_text(cell) for cell in row.values() if is_figure(cell)}
        if figures not in (set(), {"20", "40"}, {"20", "40", "45"}):
            return {}
        wordy = sum(
            header_words.is_subheader(text) or self._is_header(text) for text in lower.values()
        )
        # One cell above a full row of headers is its title, unless it stands over the moves.
        lone = self._match("vessels", as_text(next(iter(upper.values()))))
        title = len(upper) == 1 and not (lone and lone.key in MOVES and min(upper) > min(row))
        labels = any(as_text(cell).endswith(":") or is_figure(cell) for cell in upper.values())
        # A few cells that are no headers are a title too, such as a name and a page number.
        unknown = not any(self._is_header(as_text(cell)) for cell in upper.values())
        title = title or (unknown and len(upper) <= 3 and len(lower) > len(upper))
        enough = wordy == len(lower) if figures else wordy * 2 >= len(lower)
        return lower if enough and not (title or labels) else {}

    def _spread(self, index: int, upper: dict[int, str], lower: dict[int, str]) -> dict[int, str]:
        """Repeats a group's header over each of its columns, also where no merge is stored."""
        spread = dict(upper)
        for at, text in upper.items():
            last = self.reach.get((index, at))
            for column in range(at + 1, max(lower) + 1 if last is None else min(last, at + 50) + 1):
                if column in upper or column not in lower or at not in lower:
                    break
                spread[column] = text
        return spread

    def _side_by_side(
        self, top: int, first: int, columns: dict[int, tuple[str, str]]
    ) -> list[FoundTable]:
        """A blank column may separate two tables, or be a gap in one."""
        starts = [0, *(b for a, b in pairwise(columns) if b > a + 1), max(columns) + 1]
        runs = [{at: h for at, h in columns.items() if a <= at < b} for a, b in pairwise(starts)]
        alone = [self._table(top, first, run) for run in runs] if len(runs) > 1 else []
        if sum(table is not None for table in alone) > 1:
            return [table for table in alone if table]
        whole = self._table(top, first, columns)
        only = next(filter(None, alone), None)
        if only and (not whole or whole.meanings <= only.meanings):
            return [only]
        return [whole] if whole else []

    def _table(
        self, top: int, first: int, columns: dict[int, tuple[str, str]]
    ) -> FoundTable | None:
        names = {at: " ".join(" ".join(pair).split()) for at, pair in columns.items()}
        blank = FoundTable(None, self.sheet, top, first, names, {})
        options: list[tuple[float, int, FoundTable]] = []
        for table in TABLES:
            matches = {at: m for at, pair in columns.items() if (m := self._match(table, *pair))}
            found = replace(blank, table=table, matches=_with_loose_times(table, matches, names))
            if found.matches and qualifies(found, hinted := self._hinted(table, top)):
                # Only its sheet's name tells the Ships table from a line-up.
                named = found.is_named * (10 if table == "ships" else 1)
                options.append((len(found.meanings) + 1.5 * hinted + named, -len(options), found))
        return max(options)[2] if options else None

    def _hinted(self, table: str, top: int) -> bool:
        above = [c for i in range(top - 3, top) for c in self.sheet.row(i).values()]
        titles = [c for c in above if isinstance(c, str)] if len(above) <= 4 else []
        return any(header_words.titled(table, text) for text in (self.name, *titles))


def _with_loose_times(
    table: str, matches: dict[int, Match], names: dict[int, str]
) -> dict[int, Match]:
    """A bare `Time` belongs to the moment on its left. In a line-up it may be the arrival's."""
    if table == "tide_heights":
        return matches  # Its reader pairs each height with a time.
    moments = moment_keys(table)
    for at, match in list(matches.items()):
        if not header_words.is_word(names[at], "time") or (
            match.rank < LOOSE and match.key != "shift"
        ):
            continue
        if (left := matches.get(at - 1)) and left.key in moments:
            matches[at] = left
        elif match.rank == LOOSE and table != "vessels" and not (left and left.key == "date"):
            del matches[at]
    return matches
