"""Which of a table's columns are read. One value may come from several, as a date and a time."""

from collections import defaultdict
from dataclasses import replace
from datetime import datetime, time
from itertools import chain, islice
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Level, Reporter
from baqcasp_desktop.files.importing.step1_sheets.sheet import PIECE
from baqcasp_desktop.files.importing.step2_tables.extra_columns import (
    ARRIVALS,
    CARRIED,
    MOVES,
    column_of,
    counts_moves,
    moment_keys,
)
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable, RowCells
from baqcasp_desktop.files.importing.step2_tables.header_words import LOOSE, TOLD, Match, is_word
from baqcasp_desktop.files.importing.step2_tables.title_dates import is_date, tightest_reading
from baqcasp_desktop.files.importing.step3_columns.value_checks import (
    has_times,
    holds_clocks,
    holds_dates,
    holds_something_else,
    is_dotted,
    shows_clocks,
)
from baqcasp_desktop.terminal.cells.reading import as_clock, as_text, is_tba
from baqcasp_desktop.terminal.cells.vocabulary import means_none, squeezed
from baqcasp_desktop.terminal.cells.zones import split_zone
from baqcasp_desktop.terminal.tables.columns import TABLES, VESSELS
from baqcasp_desktop.translation import tr

_SAMPLED_ROWS = 1000


def _is_dated(cell: Any) -> bool:
    return is_date(cell) or isinstance(cell, int | float)


class Columns:
    """Columns are counted from 0, as on the sheet."""

    places: dict[str, list[int]]
    """The columns that are read for each key. A date's column comes before its time's."""
    keys: dict[int, str]
    """What each column is read as."""
    arrival: str
    """The key that says when most calls come."""
    spare_etas: list[int]
    """These are read where the ETA is blank, as the first ETA is beside a revised one."""

    def __init__(self, found: FoundTable, report: Reporter) -> None:
        self.found, self.report = found, report
        self.table = TABLES[found.table or ""]
        self.teu_per_move = 1.0
        self.sample: dict[int, RowCells] = dict(islice(found.lines(), _SAMPLED_ROWS))
        self.explained: set[int] = set()
        """The columns that a note or a question has dealt with already."""
        self._values: dict[int, list[Any]] = {}
        self.matches = self._checked_matches()
        self._settle()

    @property
    def has_bare_times(self) -> bool:
        """Whether no header says that a time is an arrival, as in a list of movements."""
        return not any(m.key in ARRIVALS and m.rank < LOOSE for m in self.matches.values())

    def cells_in(self, at: int) -> list[Any]:
        return [cells[at] for cells in self.sample.values() if at in cells]

    def values_in(self, at: int) -> list[Any]:
        """Its first cells, without dashes, TBA and the headings between rows."""
        if at not in self._values:
            fewest = 3 if len(self.found.headers) > 5 else 2
            cells = (row[at] for row in self.sample.values() if at in row and len(row) >= fewest)
            telling = (cell for cell in cells if not means_none(as_text(cell)) and not is_tba(cell))
            self._values[at] = list(islice(telling, 200))
        return self._values[at]

    def values_of(self, key: str) -> list[Any]:
        return self.values_in(self.places[key][0]) if key in self.places else []

    def raw(self, key: str, cells: RowCells) -> Any:
        places = [*self.places.get(key, ()), *(self.spare_etas if key == "eta" else ())]
        return next((cells[at] for at in places if at in cells), None)

    def places_in(self, row: int) -> dict[str, tuple[int, int]]:
        return {key: (row, at[0]) for key, at in self.places.items()}

    def unread(self) -> list[int]:
        """The filled columns that neither a header nor the planner has given a meaning."""
        taken = {*self.keys, *self.matches, *self.found.told, *self.explained}
        return [at for at in self.found.span if at not in taken and self.values_in(at)]

    def read_as(self, at: int, match: Match | None) -> None:
        """Gives a column another meaning, or none. A date takes its column of times along."""
        old = self.matches.get(at)
        like = [other for other, each in self.matches.items() if old and each.key == old.key]
        clocks = [other for other in like if holds_clocks(self.values_in(other))]
        is_only_date = len(like) == len(clocks) + 1
        timed = old and old.key in moment_keys("vessels") and at not in clocks
        for moved in (at, *(c for c in clocks if timed and (c == at + 1 or is_only_date))):
            self.matches.pop(moved, None)
            self.matches |= {moved: match} if match else {}
        self._settle()

    def times_of(self, key: str) -> dict[int, datetime]:
        return self.times_in(self.places[key][0]) if key in self.places else {}

    def times_in(self, at: int) -> dict[int, datetime]:
        """A column's times by row, well enough to compare columns."""
        beside = at + 1 if shows_clocks(self.values_in(at + 1)) and at not in self.keys else -1
        clock = next((each[1] for each in self.places.values() if each[:-1] == [at]), beside)

        def written(column: int) -> dict[int, Any]:
            return {row: c[column] for row, c in self.sample.items() if _is_dated(c.get(column))}

        arrivals = (written(each).values() for each in self.places.get(self.arrival, ()))
        days = tightest_reading(chain(written(at).values(), *arrivals))
        times = {row: days[cell] for row, cell in written(at).items() if cell in days}
        clocks = ((row, as_clock(self.sample[row].get(clock))) for row in times)
        return times | {r: datetime.combine(times[r], time()) + c for r, c in clocks if c}

    def report_unread(self) -> None:
        read = {*(at % PIECE for at in self.keys), *self.found.grid}
        for at in self.found.span:
            if at not in read | self.explained and (held := self.cells_in(at)):
                text, header = tr("This column is not read."), self.found.headers.get(at, held[0])
                self.report.note(Level.SKIPPED, text, self.found.top, at, header)

    def unit(self, at: int) -> str:
        return self.matches[at].unit if at in self.matches else ""

    def _checked_matches(self) -> dict[int, Match]:
        """The meanings of the headers that the values below them bear out."""
        every = self.found.unpacked
        wrong = {
            at
            for at, match in every.items()
            if not self.found.is_template
            and holds_something_else(
                column_of(self.table.key, match.key), match, self.values_in(at)
            )
        }
        arrivals = {at for at, match in every.items() if match.key in ARRIVALS}
        wrong -= arrivals if arrivals <= wrong else set()  # Its cells are reported one by one.
        matches = {at: match for at, match in every.items() if at not in wrong}
        if self.table is not VESSELS:
            return matches
        cargo = {every[at].key for at in wrong} & {"discharge", "load"}
        named = {match.key for match in matches.values() if match.rank < LOOSE}
        for at, match in list(matches.items()):
            if match.key == "stay_h" and match.rank > 0 and named & set(MOVES):
                del matches[at]  # It is only what the terminal expects of these moves.
            elif match.key in cargo and match.rank > 0:
                del matches[at]  # Beside the kind of cargo stands its weight.
            elif match.packed and match.key in MOVES and not self.cells_in(at + PIECE):
                matches[at] = replace(match, key="moves")  # `Disch + Load` over their sum.
            elif match.rank == LOOSE and match.key == "eta":
                # A bare `Date` belongs to the arrival that is named, unless it follows a date.
                matches[at] = replace(match, key=next((k for k in ARRIVALS if k in named), "eta"))
                if at - 1 not in matches and holds_dates(self.values_in(at - 1)):
                    del matches[at]
        return matches

    def _settle(self) -> None:
        def precedence(at: int) -> tuple[bool, int]:
            match, has_zone = self.matches[at], split_zone(self.found.header(at))[1] is not None
            return has_zone and 0 <= match.rank < LOOSE, match.rank

        rivals = defaultdict(list)
        for at in sorted(self.matches, key=precedence):
            rivals[self.matches[at].key].append(at)
        self.places = {key: self._choose(key, columns) for key, columns in rivals.items()}
        if self.table is VESSELS:
            self._prefer_moves_to_teu()
            if self.places.keys() & {*MOVES, "bay_moves"} == {"restows"}:
                del self.places["restows"]
        etas = (at for at in rivals["eta"] if at not in self.places["eta"])
        self.spare_etas = [at for at in etas if has_times(self.values_in(at))]
        self.keys = self.found.keys = {
            at: key for key, columns in self.places.items() for at in columns
        }
        self.keys |= dict.fromkeys(self.spare_etas, "eta")
        self.arrival = next((key for key in ARRIVALS if key in self.places), "eta")
        timed = (at for key in moment_keys(self.table.key) for at in rivals[key])
        self.dotted = {at for at in timed if is_dotted(self.values_in(at))}
        """The columns in which a time typed as 7.30 became a number."""

    def _choose(self, key: str, columns: list[int]) -> list[int]:
        """Which of the columns with one meaning are read. The surest comes first in `columns`."""
        matches, header = self.matches, self.found.header
        columns = [at for at in columns if self.cells_in(at)] or columns[:1]
        if key in moment_keys(self.table.key):
            return self._date_and_time(columns)
        if key in ("draft_m", "status"):
            return columns
        columns = [at for at in columns if matches[at].rank == TOLD] or columns
        if key == "operator" and (parts := [at for at in columns if matches[at].part]):
            return sorted({*parts, *(at for at in columns if is_word(header(at), "name"))})
        if counts_moves(key):
            columns = [at for at in columns if matches[at].unit != "teu"] or columns
            if not (wholes := [at for at in columns if not matches[at].part]):
                return columns
            columns = wholes
        best = columns[0]
        is_code = not any(" " in as_text(cell) for cell in self.values_in(best))
        if key == "vessel" and matches[best].rank == 0 and is_code:
            # Beside `Vessel name`, `Vessel` is a system's code for the ship.
            best = next((at for at in columns[1:] if 0 < matches[at].rank <= 2), best)
        for other in columns[1:] if key not in (*CARRIED, "voyage", "height_m") else ():
            same_name = squeezed(header(other)) == squeezed(header(best))
            if same_name and self.cells_in(other) != self.cells_in(best):
                text = tr(
                    "Two columns have this header. Rename or delete the one that is not meant."
                )
                self.report.note(Level.PROBLEM, text, self.found.top, other, header(other))
        return [best]

    def _date_and_time(self, columns: list[int]) -> list[int]:
        clocks = [at for at in columns if holds_clocks(self.values_in(at))]
        date = next((at for at in columns if at not in clocks), None)
        if date is None:
            return clocks[:1]
        told = [at for at in clocks if self.matches[at].rank == TOLD]
        if has_times(self.values_in(date)) and not told:
            return [date]
        # The time may have no header of its own, as under a merged `ETA`.
        if date + 1 not in self.found.headers and holds_clocks(self.values_in(date + 1)):
            clocks.append(date + 1)
        beside = [at for at in (date + 1, date - 1) if at in clocks]
        return [date, *(told or beside or clocks)[:1]]

    def _prefer_moves_to_teu(self) -> None:
        """TEU are read only where there is nothing better."""
        places = self.places
        in_teu = {k for k, at in places.items() if counts_moves(k) and self.unit(at[0]) == "teu"}
        in_moves = places.keys() & {*MOVES, "bay_moves"} - in_teu
        total = self.found.header(places["moves"][0]) if "moves" in places else ""
        if in_teu & {"discharge", "load"} and ("moves" in in_teu or squeezed(total) == "total"):
            unread = {"moves"}  # It is the total of the TEU.
        elif in_moves & {"moves", "bay_moves"} or (in_moves - {"restows"} and "moves" in in_teu):
            unread = in_teu
        else:
            unread = set() if in_teu & set(MOVES) else in_teu
        self.places = {key: at for key, at in places.items() if key not in unread}
