"""Which of a found table's columns are read. One of ours may be several of theirs."""

from collections import defaultdict
from collections.abc import Container
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Level, Question, Reporter
from baqcasp_desktop.files.importing.step1_sheets.sheet import PIECE, letters
from baqcasp_desktop.files.importing.step2_tables.extra_columns import (
    ARRIVALS,
    CARRIED,
    MOVES,
    columns_of,
    counts_moves,
    moment_keys,
)
from baqcasp_desktop.files.importing.step2_tables.found_table import Found, is_figure
from baqcasp_desktop.files.importing.step2_tables.header_words import LOOSE, Match, is_word
from baqcasp_desktop.files.importing.step2_tables.value_guesses import state_in
from baqcasp_desktop.files.importing.step3_columns.value_checks import (
    has_times,
    holds_clocks,
    holds_something_else,
    is_dotted,
    shows_clocks,
)
from baqcasp_desktop.terminal.cells.reading import as_text
from baqcasp_desktop.terminal.cells.vocabulary import means_none, squeezed, units
from baqcasp_desktop.terminal.tables.columns import TABLES, VESSELS
from baqcasp_desktop.translation import tr

_LOOKED_AT = 200


class Columns:
    """`places` has, for each key, the columns that are read: a date's comes before its time's."""

    def __init__(self, found: Found, report: Reporter) -> None:
        self.found, self.report = found, report
        self.table = TABLES[found.table or ""]
        self.teu_per_move = 1.0
        self.places: dict[str, list[int]] = {}
        self.matches = self._checked_matches()
        rivals = defaultdict(list)
        for at, match in sorted(self.matches.items(), key=lambda pair: pair[1].rank):
            rivals[match.key].append(at)
        for key, columns in rivals.items():
            self.places[key] = self._choose(key, columns)
        self._settle_teu()
        self._check_parts()
        self.spare_etas = [
            at for at in rivals["eta"] if at not in self.places["eta"] and self._has_times(at)
        ]
        """Read where the ETA is blank, as the first ETA is beside a revised one."""
        self._find_lost_times()
        self.dotted = {
            at
            for key in moment_keys(self.table.key)
            for at in rivals[key]
            if is_dotted(self.cells_in(at))
        }
        self.arrival = next((key for key in ARRIVALS if key in self.places), "eta")
        """The key of the column that says when most calls come."""

    @cached_property
    def _sample(self) -> list[dict[int, Any]]:
        return [cells for _, cells in islice(self.found.lines(), _LOOKED_AT)]

    def cells_in(self, at: int) -> list[Any]:
        return [cells[at] for cells in self._sample if at in cells]

    def values_in(self, at: int) -> list[Any]:
        """Its cells, less dashes and the headings between rows."""
        cells = (cells[at] for cells in self._sample if at in cells and len(cells) > 1)
        return [cell for cell in cells if not means_none(as_text(cell))]

    def raw(self, key: str, cells: dict[int, Any]) -> Any:
        places = [*self.places.get(key, ()), *(self.spare_etas if key == "eta" else ())]
        return next((cells[at] for at in places if at in cells), None)

    @cached_property
    def keys(self) -> dict[int, str]:
        """By column: what it is read as."""
        keys = {at: key for key, columns in self.places.items() for at in columns}
        return keys | dict.fromkeys(self.spare_etas, "eta")

    def report_unread(self) -> None:
        read = {*(at % PIECE for at in self.keys), *self.found.days, *self.found.across}
        span = self.found.span
        hints = {at: key for at, key in self.found.hints.items() if at not in read}
        for at, key in hints.items():
            text = tr("This column is not read, but its values look like {header}. If so, map it.")
            text = text.format(header=self.table.column(key).header)
            self.report.note(Level.ASSUMED, text, self.found.top, at, self.found.header(at))
        read.update(hints)
        for at in sorted({*self.found.headers, *(a for c in self._sample for a in c if a in span)}):
            if at not in read and (held := self.cells_in(at)):
                text = tr("This column is not read.")
                header = self.found.headers.get(at, held[0])
                self.report.note(Level.SKIPPED, text, self.found.top, at, header)

    def _checked_matches(self) -> dict[int, Match]:
        """The headers' meanings that their values bear out, and states known by values alone."""
        declared = {column.key: column for column in columns_of(self.table.key)}
        every = self.found.unpacked
        wrong = {
            at
            for at, match in every.items()
            if not self.found.is_template
            and holds_something_else(declared[match.key], match, self.values_in(at))
        }
        if self.table is not VESSELS:
            return {at: match for at, match in every.items() if at not in wrong}
        if all(at in wrong for at, match in every.items() if match.key in ARRIVALS):
            wrong -= {at for at, match in every.items() if match.key in ARRIVALS}
        matches = {at: match for at, match in every.items() if at not in wrong}
        keys = {match.key for match in matches.values()}
        # Beside the kind of cargo stands its weight, and beside one weight the other.
        cargo = [at for at in wrong if every[at].key in ("discharge", "load")]
        weighed = any(all(map(is_figure, self.values_in(at))) for at in cargo)
        bulk = (
            bool(cargo)
            and not {"discharge", "load"} <= keys
            and (weighed or "discharge" not in keys)
        )
        for at, match in list(matches.items()):
            if match.key in ("discharge", "load") and match.rank > 0 and bulk:
                del matches[at]
            elif match.key == "stay_h" and match.rank > 0 and keys & set(MOVES):
                del matches[at]  # It is what the terminal expects of these moves.
            elif match.packed and match.key in MOVES and not self.cells_in(at + PIECE):
                matches[at] = replace(match, key="moves")  # `Disch + Load` over their sum.
            elif match.rank == LOOSE:
                # A bare `Date` belongs to the one arrival that is named.
                named = (
                    k
                    for k in ARRIVALS
                    if any(m.key == k and m.rank < LOOSE for m in matches.values())
                )
                key = next(named, "eta")
                matches[at] = replace(match, key=key) if match.key == "eta" else match
        for at in self._unmatched(matches):
            if (values := self.values_in(at)) and (state := state_in(values)):
                matches[at] = Match(state, LOOSE)
                text = tr("By its values, this column is read as {header}.").format(
                    header=declared[state].header
                )
                self.report.note(Level.ASSUMED, text, self.found.top, at, self.found.header(at))
        return matches

    def _unmatched(self, taken: Container[int]) -> list[int]:
        """The other columns, but for those that the planner has left out."""
        free = [at for at in self.found.span if at not in taken and not self.found.by_hand]
        return [
            at for at in free if squeezed(self.found.header(at)) not in self.report.answers.columns
        ]

    def _find_lost_times(self) -> None:
        """Bare dates may have their times in a column that is unknown, or stands apart."""
        dated = [
            key
            for key in moment_keys(self.table.key)
            if len(self.places.get(key, ())) == 1
            and (values := self.values_in(self.places[key][0]))
            and not has_times(values)
            and not holds_clocks(values)
        ]
        if self.table is not VESSELS or not dated:
            return
        taken = {at for at, match in self.matches.items() if match.rank < LOOSE}
        taken.update(*self.places.values())
        spare = [at for at in self._unmatched(taken) if self._may_be_times(at)]
        for key in dated:
            at = self.places[key][0]
            bare = [other for other in spare if is_word(self.found.header(other), "time")]
            if bare == spare and len(bare) == 1 == len(dated):
                timed = bare[0]
            elif at + 1 in spare and not (bare and at + 1 not in bare and len(dated) == 1):
                timed = at + 1
            else:
                continue
            self.places[key].append(timed)
            spare.remove(timed)
            text = tr('This column is read as the time of "{header}".').format(
                header=self.found.header(at)
            )
            self.report.note(Level.ASSUMED, text, self.found.top, timed, self.found.header(timed))
        key = next((key for key in ARRIVALS if key in self.places), "")
        if key in dated and len(self.places[key]) == 1 and spare:
            self._ask_for_time(key, spare)

    def _may_be_times(self, at: int) -> bool:
        header, values = self.found.header(at), self.values_in(at)
        timed = is_word(header, "time") or units().get(squeezed(header)) == "h"
        return shows_clocks(values) or (timed and holds_clocks(values))

    def _ask_for_time(self, key: str, spare: list[int]) -> None:
        header, first = self.found.header(self.places[key][0]), self.found.header(spare[0])
        question = Question(
            f"time@{self.report.file}|{self.found.signature}",
            tr('"{header}" has dates alone. Which column has their times?').format(header=header),
            (
                *((str(at), self.found.header(at) or letters(at)) for at in spare),
                ("none", tr("None")),
            ),
            tr('--column "{header}={key}", or --column "{header}=" to leave it out').format(
                header=first, key=key.upper()
            ),
        )
        if (reply := self.report.ask(question)) and reply != "none":
            self.places[key].append(int(reply))

    def _choose(self, key: str, columns: list[int]) -> list[int]:
        matches, header = self.matches, self.found.header
        columns = [at for at in columns if self.cells_in(at)] or columns[:1]
        if key in moment_keys(self.table.key):
            clocks = [at for at in columns if self._holds_clocks(at)]
            if clocks and (dates := [at for at in columns if at not in clocks]):
                pairs = [[d, c] for d in dates for c in clocks if abs(c - d) == 1]
                if (pairs and pairs[0][0] == dates[0]) or matches[clocks[0]].rank <= matches[
                    dates[0]
                ].rank:
                    return pairs[0] if pairs else [dates[0], clocks[0]]
                if not self._has_times(dates[0]):
                    return [dates[0], clocks[0]]
            # The time may have no header of its own, as under a merged `ETA`.
            beside = columns[0] + 1
            unheaded = beside not in self.found.headers and not clocks
            if unheaded and self._holds_clocks(beside) and not self._has_times(columns[0]):
                return [columns[0], beside]
        if key in ("draft_m", "status"):
            return columns
        if key == "operator" and (parts := [at for at in columns if matches[at].part]):
            return sorted({*parts, *(at for at in columns if is_word(header(at), "name"))})
        if counts_moves(key):
            columns = [at for at in columns if matches[at].unit != "teu"] or columns
            wholes = [at for at in columns if not matches[at].part]
            if not wholes:
                return columns
            columns = wholes
        best = columns[0]
        if (
            key == "vessel"
            and matches[best].rank == 0
            and not any(" " in as_text(cell) for cell in self.values_in(best))
        ):
            # Beside `Vessel name`, `Vessel` is a system's code for the ship.
            best = next((at for at in columns[1:] if 0 < matches[at].rank <= 2), best)
        for other in columns[1:] if key not in (*CARRIED, "voyage") else ():
            same_name = squeezed(header(other)) == squeezed(header(best))
            if (
                same_name
                and self.cells_in(other) != self.cells_in(best)
                and self.table.key != "tide_heights"
            ):
                text = tr(
                    "Two columns have this header. Rename or delete the one that is not meant."
                )
                self.report.note(Level.PROBLEM, text, self.found.top, other, header(other))
        return [best]

    def _holds_clocks(self, at: int) -> bool:
        return holds_clocks(self.cells_in(at))

    def _has_times(self, at: int) -> bool:
        return has_times(self.cells_in(at))

    def _check_parts(self) -> None:
        """The rest of the moves may stand under headers that were not understood."""
        parts = self.places.keys() & {*MOVES, "bay_moves"}
        if parts == {"restows"}:
            del self.places["restows"]
        elif parts - {"restows"} in ({"discharge"}, {"load"}):
            key = (parts - {"restows"}).pop()
            text = tr("Only {header} was found. Check that no other column holds moves.")
            text = text.format(header=self.table.column(key).header)
            self.report.note(Level.ASSUMED, text, self.found.top, self.places[key][0])

    def _settle_teu(self) -> None:
        """TEU are read only where there is nothing better, and only at a rate that is given."""
        if self.table is not VESSELS:
            return
        matches = self.matches
        in_teu = [k for k in MOVES if k in self.places and matches[self.places[k][0]].unit == "teu"]
        in_moves = {key for key in (*MOVES, "bay_moves") if key in self.places} - set(in_teu)
        if "moves" in in_teu and {"discharge", "load"} & set(in_teu):
            in_teu.remove("moves")
            del self.places["moves"]
        total = self.found.header(self.places["moves"][0]) if "moves" in in_moves else None
        if total and in_teu and squeezed(total) == "total":
            in_moves.remove("moves")  # A bare total beside TEU is their total.
            del self.places["moves"]
        for key in [key for key in self.places if counts_moves(key) and key not in MOVES]:
            if matches[self.places[key][0]].unit == "teu" and not in_teu:
                del self.places[key]
        if in_moves & {"moves", "bay_moves"} or (in_moves - {"restows"} and in_teu == ["moves"]):
            self.places = {key: at for key, at in self.places.items() if key not in in_teu}
        elif in_teu:
            header = self.found.header(self.places[in_teu[0]][0])
            text = tr('"{header}" counts TEU, not moves. How many TEU make one move here?')
            choices = (
                ("1", tr("1 (they are really moves)")),
                *((ratio, ratio) for ratio in ("1.4", "1.5", "1.6", "1.7", "1.8")),
                ("2", tr("2 (all are 40-foot boxes)")),
            )
            flag = tr("--teu-per-move N, where 1 means that they are really moves")
            key = f"teu@{self.report.file}"
            if reply := self.report.ask(Question(key, text.format(header=header), choices, flag)):
                self.teu_per_move = float(reply)
                text = tr("Moves are these TEU divided by {ratio:g}.").format(ratio=float(reply))
                self.report.note(
                    Level.ASSUMED, text, self.found.top, self.places[in_teu[0]][0], header
                )
