"""Reads pasted rows that begin with headers, as the same rows in a file would be read."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from baqcasp_desktop.files.importing.notes_and_answers import Answers, Reading, Reporter
from baqcasp_desktop.files.importing.step1_sheets.sheet import PIECE, Sheet, sparse
from baqcasp_desktop.files.importing.step2_tables.extra_columns import ARRIVALS, MOVES, counts_moves
from baqcasp_desktop.files.importing.step2_tables.finder import find_tables, header_matches
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable, is_figure
from baqcasp_desktop.files.importing.step2_tables.title_dates import is_date
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step3_columns.file_habits import FileHabits
from baqcasp_desktop.files.importing.step3_columns.status_words import UNPLANNED
from baqcasp_desktop.files.importing.step4_rows.bay_list import read_bay_list
from baqcasp_desktop.files.importing.step4_rows.calls import read_calls
from baqcasp_desktop.files.importing.step4_rows.data_rows import DataRow, data_rows
from baqcasp_desktop.files.importing.step4_rows.read_row import read_values
from baqcasp_desktop.files.importing.step4_rows.shift_codes import Legend
from baqcasp_desktop.terminal.cells.kinds import BadCell
from baqcasp_desktop.terminal.cells.reading import Habits, as_text
from baqcasp_desktop.terminal.tables.columns import Table
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.translation import tr


@dataclass(frozen=True)
class Pasted:
    rows: list[dict[str, Any]]
    """Each row's values by key, with None for a cell to clear. A blank line keeps its place."""
    unread: list[str]
    """The headers of the columns that were left out."""
    gone: int
    """How many calls were left out because they have sailed or are cancelled."""


def read_pasted(
    table: Table, block: list[list[str]], near: datetime | None, zone: ZoneInfo | None = None
) -> Pasted | None:
    """None if its first line is not headers. `near` is the plan's start."""
    if not (found := _with_headers(table, block)):
        return None
    report = Reporter(Reading(settings=Row(time_zone=zone and zone.key)), Answers(), "")
    columns = Columns(found, report)
    if not columns.places:
        return None
    # Only an import can ask how many TEU make a move.
    columns.places = {k: at for k, at in columns.places.items() if columns.unit(at[0]) != "teu"}
    habits = FileHabits([], [columns], [], report).settled([near] if near else [])
    if report.reading.questions:
        habits = Habits(habits.near, None, habits.decimal)  # A date in doubt arrives marked.
    keys, whole_calls = _keys(columns), "vessel" in columns.places
    lines = [DataRow(index, cells, None, "") for index, cells in found.lines()]
    if table.key == "vessels":
        read = {
            c.line: c.row for c in read_calls(columns, lines, habits) if c.state not in UNPLANNED
        }
    elif table.key == "bay_list":
        lines = list(data_rows(columns, Legend()))
        read = {bay.line: bay.row for bay in [*read_bay_list(columns, lines, habits)]}
    else:
        read = {n: Row(**read_values(columns, n, cells, habits)) for n, cells, _, _ in lines}
    # With no time zone to convert it to, a time in UTC arrives marked.
    in_utc = not zone and timedelta() in report.reading.offsets.get("", ())
    why = tr("This time is in UTC. Set Time zone in the Terminal tab, and paste it again.")
    rows: list[dict[str, Any]] = []
    for index in range(found.first, found.last + 1):
        if index not in read and found.sheet.row(index) and (whole_calls or table.key != "vessels"):
            continue
        values = {
            key: BadCell(f"{as_text(value)} UTC", why)
            if in_utc and type(value) is datetime
            else value
            for key, value in read.get(index, Row()).items()
        }
        if not whole_calls and table.key != "bay_list":
            values = {key: value for key, value in values.items() if key in keys}
        rows.append(dict.fromkeys(keys) | values)
    used = columns.places.keys() - {"date", "shift"}
    taken = {at % PIECE for at, key in columns.keys.items() if key in used}
    unread = [header for at, header in found.headers.items() if at not in taken]
    return Pasted(rows, unread, (len(block) - 1 - len(rows)) * (table.key == "vessels"))


def _with_headers(table: Table, block: list[list[str]]) -> FoundTable | None:
    sheet = Sheet("", sparse(block))
    headers = sheet.row(0)
    # A bay list often has Deck and Hold in a second row of headers.
    for found in find_tables(sheet, table.sheet, {}) if table.key == "bay_list" else ():
        if found.table == table.key:
            return found
    if len(block) < 2 or any(is_figure(cell) or is_date(cell) for cell in headers.values()):
        return None
    matches = header_matches(table.key, headers)
    if not matches or (len(matches) == 1 and len(headers) > 2):
        return None
    return FoundTable(table.key, sheet, 0, 1, headers, matches, last=len(block) - 1)


def _keys(columns: Columns) -> list[str]:
    """The keys of the table's columns that the pasted ones fill."""
    keys = set(columns.places)
    keys |= {key.partition("_")[0] for key in keys if counts_moves(key) and key not in MOVES}
    if "ata" in keys or ("vessel" in keys and keys.intersection(ARRIVALS)):
        keys.add("eta")
    if "atb" in keys:
        keys.add("etb")
    return [column.key for column in columns.table.columns if column.key in keys]
