"""Finds the tables on a sheet by their headers, wherever they stand."""

import re
from dataclasses import replace
from datetime import datetime
from itertools import count, pairwise
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Answers, HandMap
from baqcasp_desktop.files.importing.step1_sheets.sheet import Sheet
from baqcasp_desktop.files.importing.step2_tables import header_words
from baqcasp_desktop.files.importing.step2_tables.found_table import Found
from baqcasp_desktop.files.importing.step2_tables.header_words import LOOSE, MOVES, TOLD, Match
from baqcasp_desktop.files.importing.step2_tables.roster_days import day_columns
from baqcasp_desktop.terminal.cells.reading import as_text
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.tables.columns import TABLES

_VAGUE_NAMES = ("name", "nom", "nombre", "nome", "id")
_OF_GRID = ("operator", "moves_per_hour")
_MOST_ROWS_BETWEEN = 2500
"""After this many rows without headers, the rest of a sheet is taken to have none."""
_FIGURES = re.compile(r"[\d\s.,:/-]*\d[\d\s.,:/-]*(m|h\d*|hrs)?", re.IGNORECASE)


def find_tables(sheet: Sheet, file_name: str, answers: Answers) -> list[Found]:
    finder = _Finder(sheet, file_name, answers)
    found: list[Found] = []
    patience = _MOST_ROWS_BETWEEN
    for index in sheet.rows:
        if not found or index >= found[-1].first:
            more = finder.tables_at(index, found)
            found += more
            patience = _MOST_ROWS_BETWEEN if more else patience - 1
            if not patience:
                break
    if not found:
        found += finder.unknown_table()
    for at, table in enumerate(found):
        span = set(table.span)
        below = (o.top for o in found[at + 1 :] if o.top > table.top and span & set(o.span))
        table.last = next(below, max(sheet.rows) + 1) - 1
    return found


def is_figure(cell: Any) -> bool:
    return not isinstance(cell, str) or bool(_FIGURES.fullmatch(cell[:40]))


class _Finder:
    def __init__(self, sheet: Sheet, file_name: str, answers: Answers) -> None:
        self.sheet, self.answers = sheet, answers
        self.name = sheet.name or file_name
        self.file_name = file_name
        self.reach = {(top, left): right for top, left, _, right in sheet.merged}

    def tables_at(self, index: int, above: list[Found]) -> list[Found]:
        row = self.sheet.row(index)
        if above and above[0].is_template and row != above[0].headers:
            return []
        texts = {at: cell for at, cell in row.items() if isinstance(cell, str)}
        if above and self._goes_on(above[-1], index):
            return []
        if grid := self._grid(index, texts, above):
            return [grid]
        if sum(map(is_figure, row.values())) * 2 > len(row):
            return []
        if not (self.answers.maps or any(map(self._is_header, texts.values()))):
            return []
        below = day_columns(self.sheet, index + 1)
        if len(below) >= 3 and below.keys() == self.sheet.row(index + 1).keys():
            return []  # These head the names of a grid.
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
        if len(row) == 1 and above:
            return []  # A name in a list, or a title.
        return found

    def _goes_on(self, grid: Found, index: int) -> bool:
        """Whether this is one more operator of a grid, whose `OFF` and `A` look like headers."""
        row = self.sheet.row(index)
        if not grid.days or index - 1 not in self.sheet.rows or row.keys().isdisjoint(grid.days):
            return False
        names = [row.get(at) for at, match in grid.matches.items() if match.key == "operator"]
        named = any(isinstance(name, str) and not self._is_header(name) for name in names)
        return named and len(day_columns(self.sheet, index)) < 3

    def unknown_table(self) -> list[Found]:
        """The likeliest row of headers, for the planner to map by hand."""
        for index, row in list(self.sheet.rows.items())[:50]:
            below = self.sheet.row(index + 1) or self.sheet.row(index + 2)
            if len(row) >= 3 and len(below) >= 2 and not any(map(is_figure, row.values())):
                return [Found(None, self.sheet, index, index + 1, dict(row), {})]
        return []

    def _match(self, table: str, upper: str, lower: str = "") -> Match | None:
        whole = f"{upper} {lower}".strip()
        if (told := self.answers.columns.get(squeezed(whole))) is not None:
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
        if lower.keys() <= {min(upper)}:
            return {}
        figures = {as_text(cell) for cell in row.values() if is_figure(cell)}
        if figures not in (set(), {"20", "40"}, {"20", "40", "45"}):
            return {}
        wordy = sum(
            header_words.is_qualifier(text) or self._is_header(text) for text in lower.values()
        )
        # One cell above a full row of headers is its title, unless it stands over the moves.
        lone = self._match("vessels", as_text(next(iter(upper.values()))))
        title = len(upper) == 1 and not (lone and lone.key in MOVES)
        labels = any(as_text(cell).endswith(":") or is_figure(cell) for cell in upper.values())
        enough = wordy == len(lower) if figures else wordy * 2 >= len(lower)
        return lower if enough and not (title or labels) else {}

    def _spread(self, index: int, upper: dict[int, str], lower: dict[int, str]) -> dict[int, str]:
        """A group's header over each of its columns. Text files and ods do not tell of merges."""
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
    ) -> list[Found]:
        """A blank column parts two tables, but may also be a gap in one."""
        starts = [0, *(b for a, b in pairwise(columns) if b > a + 1), max(columns) + 1]
        runs = [{at: h for at, h in columns.items() if a <= at < b} for a, b in pairwise(starts)]
        alone = [self._table(top, first, run) for run in runs] if len(runs) > 1 else []
        if sum(table is not None for table in alone) > 1:
            return [table for table in alone if table]
        whole = self._table(top, first, columns)
        only = next(filter(None, alone), None)
        if only and (not whole or (not whole.by_hand and whole.keys <= only.keys)):
            return [only]
        return [whole] if whole else []

    def _table(self, top: int, first: int, columns: dict[int, tuple[str, str]]) -> Found | None:
        names = {at: " ".join(" ".join(pair).split()) for at, pair in columns.items()}
        blank = Found(None, self.sheet, top, first, names, {})
        if told := self.answers.maps.get(blank.signature):
            return self._by_hand(blank, told)
        options: list[tuple[float, int, Found]] = []
        for table in TABLES:
            matches = {at: m for at, pair in columns.items() if (m := self._match(table, *pair))}
            found = replace(blank, table=table, matches=_attach_loose(table, matches, names))
            if found.matches and _qualifies(found, hinted := self._hinted(table, top)):
                named = squeezed(self.sheet.name) == squeezed(TABLES[table].sheet)
                options.append((len(found.keys) + 1.5 * hinted + named, -len(options), found))
        return max(options)[2] if options else None

    def _by_hand(self, found: Found, told: HandMap) -> Found:
        matches = {}
        plain_columns = (at for at in found.headers if at not in found.days)
        for at, key in zip(plain_columns, told.keys, strict=False):
            if key and told.table:
                own = header_words.match(told.table, found.headers[at])
                unit = own.unit if own else "ft" if "ft" in squeezed(found.headers[at])[-2:] else ""
                rank = min(own.rank, 0) if own and own.key == key else 0
                matches[at] = Match(key, rank, unit, part=key in (*MOVES, "operator"))
        return replace(found, table=told.table, matches=matches, by_hand=True)

    def _hinted(self, table: str, top: int) -> bool:
        above = [c for i in range(top - 3, top) for c in self.sheet.row(i).values()]
        titles = [c for c in above if isinstance(c, str)] if len(above) <= 4 else []
        return any(header_words.titled(table, text) for text in (self.name, *titles))

    def _grid(self, index: int, texts: dict[int, str], above: list[Found]) -> Found | None:
        """Names down and dates across. The names' header may be a row above or below the dates."""
        inside = bool(above) and not above[-1].days
        row = self.sheet.row(index)
        if (
            inside
            and index - 1 in self.sheet.rows
            and not any(map(self._is_header, texts.values()))
        ):
            return None
        if not (days := day_columns(self.sheet, index)):
            return None
        own = any(
            at < min(days)
            and not text.endswith(":")
            and (m := self._match("operators", text))
            and m.key == "operator"
            for at, text in texts.items()
        )
        if not own and (len(days) < 3 or (inside and index == above[-1].first)):
            return None
        if not own and above and not inside and all(len(as_text(row[at])) == 1 for at in days):
            return None  # An operator who works shifts 1, 2 and 3 in turn.
        # What stands apart on the right, such as a legend, is not of the grid.
        edge = next(at for at in count(max(days)) if at not in row)
        names: dict[int, str] = {}
        below = self.sheet.row(index + 1)
        two_rows = any(
            isinstance(cell, str) and (m := self._match("operators", cell)) and m.key in _OF_GRID
            for at, cell in below.items()
            if at < min(days)
        ) and not any(at < min(days) and self._is_header(text) for at, text in texts.items())
        for cells in (self.sheet.row(index - 1), row, below if two_rows else {}):
            names |= {
                at: cell
                for at, cell in cells.items()
                if at not in days
                and at < edge
                and isinstance(cell, str)
                and (cells is row or self._is_header(cell))
            }
        matches = {at: m for at, text in names.items() if (m := self._match("operators", text))}
        matches = {at: m for at, m in matches.items() if m.key in _OF_GRID}
        found = Found("operators", self.sheet, index, index + 1 + two_rows, {}, matches, days)
        found.headers = dict(sorted(names.items()))
        if told := self.answers.maps.get(found.signature):
            return self._by_hand(found, told)
        if "operator" not in found.keys:
            lines = (self.sheet.row(index + step) for step in (1, 2))
            left = [
                at
                for line in lines
                for at, c in line.items()
                if at < min(days) and not is_figure(c)
            ]
            if (
                not left
                or len(days) < 3
                or inside
                or any(isinstance(c, datetime) for c in below.values())
            ):
                return None
            found.matches[min(left)] = Match("operator")
            found.headers = dict(sorted({min(left): "", **found.headers}.items()))
        return found


def _attach_loose(table: str, matches: dict[int, Match], names: dict[int, str]) -> dict[int, Match]:
    """A bare `Time` belongs to the moment on its left, and to no other."""
    moments = header_words.moment_keys(table)
    for at, match in list(matches.items()):
        if not header_words.is_word(names[at], "time") or (
            match.rank < LOOSE and match.key != "shift"
        ):
            continue
        if (left := matches.get(at - 1)) and left.key in moments:
            matches[at] = left
        elif match.rank == LOOSE and not (left and left.key == "date"):
            del matches[at]
    return matches


def _qualifies(found: Found, hinted: bool) -> bool:
    keys = found.keys
    name = TABLES[found.table or ""].columns[0].key
    named = [at for at, match in found.matches.items() if match.key == name]
    plainly = hinted or any(squeezed(found.headers[at]) not in _VAGUE_NAMES for at in named)
    span = {"start", "end"} <= keys
    match found.table:
        case "settings":
            return "quay_m" in keys and len(keys) >= 2
        case "vessels":
            facts = ("eta" in keys) + ("loa_m" in keys) + bool(keys & {*MOVES, "bay_moves"})
            return facts >= 3 or (bool(named) and facts >= (1 if plainly else 2))
        case "cranes":
            return bool(named) and plainly and (hinted or "moves_per_hour" in keys or _marks(found))
        case "operators":
            hours = {"shift_start", "shift_end"} <= keys or "shift" in keys
            rated = "moves_per_hour" in keys
            return bool(named) and ((hours and (plainly or rated or "date" in keys)) or rated)
        case "trucks":
            return "trucks" in keys and (span or "shift" in keys)
        case "berths":
            return bool(named) and plainly and _marks(found) and (hinted or len(found.headers) <= 5)
        case "downtime":
            resource = any(found.matches[at].rank <= 7 for at in named)
            return bool(named) and span and (hinted or resource)
        case _:
            return span and (hinted or any("tide" in squeezed(h) for h in found.headers.values()))


def _marks(found: Found) -> bool:
    """Whether From and To are there and hold metres, not the times of someone's berth plan."""
    below = found.sheet.row(found.first)
    cells = [below.get(at) for at, m in found.matches.items() if m.key in ("from_m", "to_m")]
    return len(cells) >= 2 and not any(re.search(r"\d[:/h]\d", as_text(cell)) for cell in cells)
