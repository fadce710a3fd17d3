"""A row as it was read, and how its cells become the values of our columns."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime, time, timedelta
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Level, Reporter
from baqcasp_desktop.files.importing.step2_tables.extra_columns import (
    CALL_TIMES,
    CARRIED,
    EXTRAS,
    columns_of,
    counts_moves,
    moment_keys,
)
from baqcasp_desktop.files.importing.step2_tables.found_table import RowCells
from baqcasp_desktop.files.importing.step2_tables.header_words import has_word, is_word
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step3_columns.status_words import State
from baqcasp_desktop.files.importing.step3_columns.value_checks import MOST_MOVES, in_tonnes
from baqcasp_desktop.terminal.cells.kinds import TBA, BadCell, Column, Kind
from baqcasp_desktop.terminal.cells.reading import (
    Habits,
    as_clock,
    as_text,
    is_tba,
    read_value,
    written_date,
)
from baqcasp_desktop.terminal.cells.vocabulary import means_none
from baqcasp_desktop.terminal.cells.zones import split_zone
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.translation import tr


@dataclass
class ReadRow:
    row: Row
    report: Reporter
    line: int
    places: dict[str, tuple[int, int]] = field(default_factory=dict)
    """The row and column of each value's cell, by key."""
    # The rest is what a line-up says about a call, beyond the row that is planned.
    section: int = 0
    """The row of its table's headers."""
    state: State | None = None
    times: dict[str, datetime] = field(default_factory=dict)
    """The estimated and actual times that the list gives, by key."""
    whole_moves: int | None = None
    is_balance: bool = False
    """Whether the row's moves are only those that are still to do."""


_FAR, _CLOSE = timedelta(days=25), timedelta(days=14)
_PLAIN_FIGURES = re.compile(r"[\d/.-]* ?\d*(:\d\d){0,2}")


def read_values(columns: Columns, index: int, cells: RowCells, habits: Habits) -> dict[str, Any]:
    """A row's values by key. A call's times and its status are read elsewhere."""
    table, values = columns.table.key, {}
    for column in columns_of(table):
        places = columns.places.get(column.key)
        if not places or (column in EXTRAS.get(table, ()) and not counts_moves(column.key)):
            continue
        if column.key in moment_keys(table):
            own = table == "vessels" and column.key in CALL_TIMES
            value = None if own else read_moment(columns, column, index, cells, habits)
        elif column.key == "operator" and len(places) > 1:
            value = " ".join(as_text(cells[at]) for at in places if at in cells) or None
        else:
            value = _combined(
                column, [_cell(columns, column, index, at, cells, habits) for at in places]
            )
        if value is not None:
            values[column.key] = value
    return values


def _cell(
    columns: Columns, column: Column, index: int, at: int, cells: RowCells, habits: Habits
) -> Any:
    raw, unit = cells.get(at), columns.matches[at].unit
    literal = column.required or columns.found.is_template
    if column.kind is Kind.TEXT and not literal and means_none(as_text(raw)):
        return None
    if column.key in CARRIED and isinstance(raw, BadCell):
        return None
    parts = _parts(column, raw, unit) if isinstance(raw, str) else [raw]
    value = _combined(column, [read_value(column, part, habits, unit) for part in parts])
    # A port's list may have bulk carriers among the container ships, under `Import` or `Carga`.
    too_many = isinstance(value, int) and value > MOST_MOVES and columns.matches[at].rank > 0
    if counts_moves(column.key) and (too_many or in_tonnes(raw)):
        text = tr("These are tonnes, not moves, and are not read.")
        columns.report.note(Level.SKIPPED, text, index, at, raw)
        return None
    if isinstance(value, BadCell):
        return BadCell(as_text(raw), value.why)
    return round(value / columns.teu_per_move) if unit == "teu" and value else value


def _parts(column: Column, text: str, unit: str) -> list[str]:
    if unit == "teu":
        text = re.sub(r"(?i)\s*(teu|evp)s?$", "", text)
    if column.key == "loa_m":
        return [re.sub(r"\s*[/xX×]\s*\d\d?([.,]\d+)?\s*m?$", "", text)]  # The beam.
    if column.key == "moves" and re.fullmatch(r"[^/+]+([/+][^/+]+){1,2}", text):
        return re.split("[/+]", text)
    if column.key == "bay" and re.fullmatch(r"(?i)(bay|b)?\W*(\d{1,3}\W*){1,3}", text):
        # A 40-foot bay may be named by the 20-foot bays in it, as `01/03` or `01(02)03`.
        bays = sorted(map(int, re.findall(r"\d+", text)))
        even = [bay for bay in range(bays[0], bays[-1] + 1) if bay % 2 == 0] or bays
        return [str(even[0]) if len(even) == 1 else text]
    if column.key == "draft_m":
        # `F 8.6 / A 9.7` is fore and aft, and `10,80 EK` is on an even keel.
        said = re.split(r"([^\W\d]+)", text)
        bare = "".join("/" if is_word(part, "draft_ends") else part for part in said)
        return [part for part in bare.split("/") if part.strip(" :-()")] or [text]
    return [text]


def _combined(column: Column, values: list[Any]) -> Any:
    """The deepest of several drafts, and the sum of several counts."""
    values = [value for value in values if value is not None]
    if len(values) <= 1 or any(isinstance(value, BadCell) for value in values):
        return next((v for v in values if isinstance(v, BadCell)), values[0] if values else None)
    return max(values) if column.key == "draft_m" else sum(values)


def read_moment(
    columns: Columns, column: Column, index: int, cells: RowCells, habits: Habits
) -> Any:
    """A moment on the terminal's clock, from one cell or from a date and a time in two."""
    report = columns.report
    at, *timed = columns.places[column.key]
    if column.key == "eta" and all(means_none(as_text(cells.get(each))) for each in (at, *timed)):
        at, timed = next((spare for spare in columns.spare_etas if spare in cells), at), []
        if at in columns.spare_etas:
            text = tr("This is read as the ETA, since the other column is blank.")
            report.note(Level.ASSUMED, text, index, at, cells[at])
    raw, clock = cells.get(at), cells.get(timed[0]) if timed else None
    if isinstance(clock, str) and means_none(clock):
        clock = None
    if columns.table.key == "vessels" and (is_tba(clock) or is_tba(raw)):
        return TBA if column.key in CALL_TIMES else None
    if raw is None and clock is not None:
        raw, clock = clock, None
    if "date" in columns.places and as_clock(raw) is not None:
        column = replace(column, kind=Kind.CLOCK_OR_MOMENT)
    value = read_value(column, raw, habits)
    if not isinstance(value, datetime):
        return value
    written = written_date(raw, habits.near)
    if clock is not None:
        if (since := as_clock(clock)) is None:
            return BadCell(f"{as_text(raw)} {as_text(clock)}", tr("Write the time as 07:30."))
        with suppress(OverflowError):
            value = datetime.combine(value.date(), time()) + since
    elif value.time() == time() and (timed or (written and not written.has_clock)):
        report.note(Level.ASSUMED, tr("No time is given: 00:00 is used."), index, at, raw)
    return on_local_clock(columns, value, [at, *timed], cells)


def on_local_clock(columns: Columns, moment: Any, places: list[int], cells: RowCells) -> Any:
    """Converts a moment whose zone is stated by its cells, its row, its headers or the titles."""
    if isinstance(moment, time) and split_zone(typed := as_text(cells.get(places[0])))[1]:
        return BadCell(typed, tr("A time that repeats every day must be the terminal's own."))
    if not isinstance(moment, datetime):
        return moment
    # A Time zone column may have a bare offset, or `Z`.
    of_row = re.sub("^(?=[+-])|^Z$", "UTC", as_text(columns.raw("zone", cells)))
    texts = [*(as_text(cells.get(at)) for at in places), of_row, *map(columns.found.header, places)]
    for text in (text for text in texts if not _PLAIN_FIGURES.fullmatch(text)):
        if (zone := split_zone(text)[1]) or has_word(text, "local"):
            return columns.report.local_time(moment, zone)
    return columns.report.local_time(moment, columns.found.zone)


def swapped_dates(cells: list[Any], habits: Habits) -> set[datetime]:
    """The date cells whose day and month a spreadsheet swapped when they were typed.

    One that expects the other order converts the days up to the 12th, and leaves the rest as text.
    """
    written = (written_date(cell, habits.near) for cell in cells)
    typed = [each.only for each in written if each and len(each.readings) == 1 and each.only]

    def apart(moment: datetime) -> timedelta:
        return min(abs(moment - other) for other in typed)

    either = (c for c in cells if typed and isinstance(c, datetime) and c.day <= 12)
    return {
        c for c in either if apart(c) > _FAR and apart(c.replace(month=c.day, day=c.month)) < _CLOSE
    }
