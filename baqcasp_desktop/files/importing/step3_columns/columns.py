"""Reads a row of a found table into cells, where one of ours may be several of theirs."""

import re
from collections import defaultdict
from contextlib import suppress
from datetime import datetime, time, timedelta
from functools import cached_property
from itertools import islice
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Level, Question, Reporter
from baqcasp_desktop.files.importing.step2_tables.found_table import Found
from baqcasp_desktop.files.importing.step2_tables.header_words import MOVES, is_word, moment_keys
from baqcasp_desktop.terminal.cells.kinds import TBA, BadCell, Column, Kind
from baqcasp_desktop.terminal.cells.reading import (
    Habits,
    as_clock,
    as_text,
    is_tba,
    read_value,
    written_date,
)
from baqcasp_desktop.terminal.cells.vocabulary import means_none, squeezed
from baqcasp_desktop.terminal.tables.columns import TABLES, VESSELS
from solver.wording import tr

DATE = Column("date", "Date", Kind.MOMENT, "")
_LOOKED_AT = 200
_FAR, _CLOSE = timedelta(days=25), timedelta(days=14)


class Columns:
    """`places` has, for each key, the columns that are read: a date's comes before its time's."""

    def __init__(self, found: Found, report: Reporter) -> None:
        self.found, self.report = found, report
        self.table = TABLES[found.table or ""]
        self.teu_per_move = 1.0
        self.places: dict[str, list[int]] = {}
        rivals = defaultdict(list)
        for at, match in sorted(found.matches.items(), key=lambda pair: pair[1].rank):
            if not self._holds_something_else(at):
                rivals[match.key].append(at)
        for key, columns in rivals.items():
            self.places[key] = self._choose(key, columns)
        self._settle_teu()
        self._check_parts()
        self.spare_etas = [
            at for at in rivals["eta"] if at not in self.places["eta"] and self._has_times(at)
        ]
        """Read where the ETA is blank, as the first ETA is beside a revised one."""
        self.dotted = {
            at for key in moment_keys(self.table.key) for at in rivals[key] if self._is_dotted(at)
        }

    @cached_property
    def _sample(self) -> list[dict[int, Any]]:
        return [cells for _, cells in islice(self.found.lines(), _LOOKED_AT)]

    def cells_in(self, at: int) -> list[Any]:
        return [cells[at] for cells in self._sample if at in cells]

    def raw(self, key: str, cells: dict[int, Any]) -> Any:
        places = [*self.places.get(key, ()), *(self.spare_etas if key == "eta" else ())]
        return next((cells[at] for at in places if at in cells), None)

    @cached_property
    def keys(self) -> dict[int, str]:
        """By column: what it is read as."""
        keys = {at: key for key, columns in self.places.items() for at in columns}
        return keys | dict.fromkeys(self.spare_etas, "eta")

    def report_unread(self) -> None:
        read = {*self.keys, *self.found.days}
        span = self.found.span
        for at in sorted({*self.found.headers, *(a for c in self._sample for a in c if a in span)}):
            if at not in read and (held := self.cells_in(at)):
                text = tr("This column is not read.")
                header = self.found.headers.get(at, held[0])
                self.report.note(Level.SKIPPED, text, self.found.top, at, header)

    def read(self, index: int, cells: dict[int, Any], habits: Habits) -> dict[str, Any]:
        values = {}
        for column in self.table.columns:
            if not (places := self.places.get(column.key)):
                continue
            if column.key in moment_keys(self.table.key):
                value = self._moment(column, index, cells, habits)
            elif column.key == "operator" and len(places) > 1:
                value = " ".join(as_text(cells[at]) for at in places if at in cells) or None
            else:
                value = _combined(column, [self._cell(column, at, cells, habits) for at in places])
            if value is not None:
                values[column.key] = value
        # A dash says none. A blank may also be a figure not yet known, or an error in an xls.
        if not ("moves" in values or self.found.is_template or values.keys().isdisjoint(MOVES)):
            for key in ("discharge", "load"):
                if key in self.places and (
                    self.raw(key, cells) is None or is_tba(self.raw(key, cells))
                ):
                    text = tr("{header} is not given, and is counted as none.")
                    text = text.format(header=self.table.column(key).header)
                    self.report.note(
                        Level.ASSUMED, text, index, self.places[key][0], values.get("vessel")
                    )
        return values

    def _cell(self, column: Column, at: int, cells: dict[int, Any], habits: Habits) -> Any:
        raw, unit = cells.get(at), self.found.matches[at].unit
        literal = column.required or self.found.is_template
        if column.kind is Kind.TEXT and not literal and means_none(as_text(raw)):
            return None
        if unit == "teu" and isinstance(raw, str):
            raw = re.sub(r"(?i)\s*(teu|evp)s?$", "", raw)
        if column.key == "loa_m" and isinstance(raw, str):
            raw = re.sub(r"\s*[/xX×]\s*\d\d([.,]\d+)?\s*m?$", "", raw)  # The beam.
        if (
            column.key == "moves"
            and isinstance(raw, str)
            and re.fullmatch(r"[^/+]+[/+][^/+]+", raw)
        ):
            value = _combined(
                column, [read_value(column, h, habits) for h in re.split("[/+]", raw)]
            )
        elif column.key == "draft_m" and isinstance(raw, str) and raw.count("/") == 1:
            value = _combined(column, [read_value(column, h, habits, unit) for h in raw.split("/")])
        else:
            value = read_value(column, raw, habits, unit)
        if isinstance(value, BadCell):
            return BadCell(as_text(raw), value.why)
        return round(value / self.teu_per_move) if unit == "teu" and value else value

    def _moment(self, column: Column, index: int, cells: dict[int, Any], habits: Habits) -> Any:
        at, *timed = self.places[column.key]
        if column.key == "eta" and cells.keys().isdisjoint((at, *timed)):
            at, timed = next((spare for spare in self.spare_etas if spare in cells), at), []
            if at in cells:
                text = tr("This is read as the ETA, since the other column is blank.")
                self.report.note(Level.ASSUMED, text, index, at, cells[at])
        raw, clock = cells.get(at), cells.get(timed[0]) if timed else None
        if isinstance(clock, str) and means_none(clock):
            clock = None
        if column.key == "eta" and is_tba(clock):
            return TBA
        if raw is None and clock is not None:
            raw, clock = clock, None
        if "date" in self.places and as_clock(raw) is not None:
            column = Column(column.key, column.header, Kind.CLOCK_OR_MOMENT, column.help)
        value = read_value(column, raw, habits)
        if not isinstance(value, datetime):
            return value
        written = written_date(raw, habits.near)
        if clock is not None:
            if (since := as_clock(clock)) is None:
                return BadCell(f"{as_text(raw)} {as_text(clock)}", tr("Write the time as 07:30."))
            with suppress(OverflowError):
                return datetime.combine(value.date(), time()) + since
        elif value.time() == time() and (timed or (written and not written.has_clock)):
            self.report.note(Level.ASSUMED, tr("No time is given: 00:00 is used."), index, at, raw)
        if written and written.has_zone:
            text = tr("The time zone is not applied: the time is taken as the terminal's own.")
            self.report.note(Level.ASSUMED, text, index, at, raw)
        return value

    def swapped(self, key: str, habits: Habits) -> set[datetime]:
        """Date cells that a spreadsheet made, the wrong way round, of dates typed like the rest.

        It does so with every date that it can, and leaves as text those beyond the twelfth.
        """
        cells = self.cells_in(self.places[key][0]) if key in self.places else []
        typed = [
            w.only
            for c in cells
            if (w := written_date(c, habits.near)) and len(w.readings) == 1 and w.only
        ]

        def apart(moment: datetime) -> timedelta:
            return min(abs(moment - other) for other in typed)

        either = (c for c in cells if typed and isinstance(c, datetime) and c.day <= 12)
        return {
            c
            for c in either
            if apart(c) > _FAR and apart(c.replace(month=c.day, day=c.month)) < _CLOSE
        }

    def _holds_something_else(self, at: int) -> bool:
        """A synonym may mislead: `Cranes` over `QC1, QC2`, or `Carga` over a kind of cargo."""
        match = self.found.matches[at]
        column = next((c for c in self.table.columns if c.key == match.key), None)
        if not column or column.required or match.rank <= 0 or column.kind is Kind.MOMENT:
            return False
        cells = [cell for cell in self.cells_in(at) if not means_none(as_text(cell))]
        if column.key in MOVES:
            return bool(cells) and all(
                isinstance(c, str) and not re.search(r"\d", c) for c in cells
            )
        return bool(cells) and all(
            isinstance(read_value(column, c, Habits()), BadCell) for c in cells
        )

    def _choose(self, key: str, columns: list[int]) -> list[int]:
        matches, headers = self.found.matches, self.found.headers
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
            unheaded = beside not in headers and not clocks
            if unheaded and self._holds_clocks(beside) and not self._has_times(columns[0]):
                return [columns[0], beside]
        if key == "draft_m":
            return columns
        if key == "operator" and (parts := [at for at in columns if matches[at].part]):
            return sorted({*parts, *(at for at in columns if is_word(headers[at], "name"))})
        if key in MOVES:
            columns = [at for at in columns if matches[at].unit != "teu"] or columns
            wholes = [at for at in columns if not matches[at].part]
            if not wholes:
                return columns
            columns = wholes
        best = columns[0]
        for other in columns[1:]:
            same_name = squeezed(headers[other]) == squeezed(headers[best])
            if same_name and self.cells_in(other) != self.cells_in(best) and key != "voyage":
                text = tr(
                    "Two columns have this header. Rename or delete the one that is not meant."
                )
                self.report.note(Level.PROBLEM, text, self.found.top, other, headers[other])
        return [best]

    def _holds_clocks(self, at: int) -> bool:
        cells = [c for c in self.cells_in(at) if re.search(r"\d", as_text(c))]
        clocks = [
            c for c in cells if as_clock(c) is not None or (isinstance(c, float) and 0 < c < 24)
        ]
        return len(clocks) * 2 > len(cells)

    def _is_dotted(self, at: int) -> bool:
        """Whether times typed as 7.30 became numbers. 7.5 and 7.25 may be decimal hours."""
        numbers = [cell for cell in self.cells_in(at) if isinstance(cell, float)]
        minutes = {round(number % 1 * 100, 4) for number in numbers if 1 < number < 24}
        return bool(minutes - {0, 25, 50}) and minutes <= set(range(60))

    def _has_times(self, at: int) -> bool:
        moments = (read_value(DATE, cell, Habits(order="dmy")) for cell in self.cells_in(at))
        return any(isinstance(each, datetime) and each.time() != time() for each in moments)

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
        matches = self.found.matches
        in_teu = [k for k in MOVES if k in self.places and matches[self.places[k][0]].unit == "teu"]
        in_moves = {key for key in (*MOVES, "bay_moves") if key in self.places} - set(in_teu)
        if "moves" in in_teu and {"discharge", "load"} & set(in_teu):
            in_teu.remove("moves")
            del self.places["moves"]
        total = self.found.headers[self.places["moves"][0]] if "moves" in in_moves else None
        if total and in_teu and squeezed(total) == "total":
            in_moves.remove("moves")  # A bare total beside TEU is their total.
            del self.places["moves"]
        if in_moves & {"moves", "bay_moves"} or (in_moves - {"restows"} and in_teu == ["moves"]):
            self.places = {key: at for key, at in self.places.items() if key not in in_teu}
        elif in_teu:
            header = self.found.headers[self.places[in_teu[0]][0]]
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


def _combined(column: Column, values: list[Any]) -> Any:
    """The deepest of several drafts, and the sum of several counts."""
    values = [value for value in values if value is not None]
    if len(values) <= 1 or any(isinstance(value, BadCell) for value in values):
        return next((v for v in values if isinstance(v, BadCell)), values[0] if values else None)
    return max(values) if column.key == "draft_m" else sum(values)
