"""Reads pasted rows that begin with headers, as the same rows in a file would be read."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Answers, Reading, Reporter
from baqcasp_desktop.files.importing.step1_sheets.sheet import PIECE, Sheet, sparse
from baqcasp_desktop.files.importing.step2_tables.extra_columns import ARRIVALS, MOVES, counts_moves
from baqcasp_desktop.files.importing.step2_tables.finder import with_loose_times
from baqcasp_desktop.files.importing.step2_tables.found_table import Found, is_figure
from baqcasp_desktop.files.importing.step2_tables.header_words import match
from baqcasp_desktop.files.importing.step2_tables.title_dates import is_date
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step3_columns.file_habits import Writing
from baqcasp_desktop.files.importing.step4_rows.calls import read_calls
from baqcasp_desktop.files.importing.step4_rows.data_lines import Line
from baqcasp_desktop.files.importing.step4_rows.row_values import read_values
from baqcasp_desktop.terminal.cells.reading import Habits
from baqcasp_desktop.terminal.tables.columns import Table


@dataclass(frozen=True)
class Pasted:
    rows: list[dict[str, Any]]
    """By key, with None for a cell to clear. A blank line keeps its place."""
    unread: list[str]
    """The headers of the columns that were left out."""
    gone: int
    """The calls left out because they have sailed or are cancelled."""


def read_pasted(table: Table, block: list[list[str]], near: datetime | None) -> Pasted | None:
    """None if its first line is not headers. `near` is the plan's start."""
    if not (found := _with_headers(table, block)):
        return None
    report = Reporter(Reading(), Answers(), "")
    columns = Columns(found, report)
    if not columns.places:
        return None
    for key, places in list(columns.places.items()):
        if columns.matches[places[0]].unit == "teu":
            del columns.places[key]  # Only an import can ask how many make a move.
    asked = len(report.reading.questions)
    writing = Writing([found.sheet], {"": [found]}, [columns], [], report)
    habits = writing.habits([near] if near else [])
    if len(report.reading.questions) > asked:
        habits = Habits(habits.near, None, habits.decimal)  # A date in doubt arrives marked.
    keys, whole_calls = _keys(columns), "vessel" in columns.places
    lines = dict(found.lines())
    rows: list[dict[str, Any]] = []
    for index in range(1, len(block)):
        cells = lines.get(index, {})
        if table.key != "vessels":
            values = read_values(columns, index, cells, habits)
        elif calls := read_calls(columns, [Line(index, cells, None, "")], habits):
            values = dict(calls[0].row)
        else:
            rows += [] if whole_calls else [{}]
            continue
        if not whole_calls:
            values = {key: value for key, value in values.items() if key in keys}
        rows.append(dict.fromkeys(keys) | values)
    used = columns.places.keys() - {"date", "shift"}
    read = {at % PIECE for at, key in columns.keys.items() if key in used}
    unread = [header for at, header in found.headers.items() if at not in read]
    return Pasted(rows, unread, len(block) - 1 - len(rows))


def _with_headers(table: Table, block: list[list[str]]) -> Found | None:
    sheet = Sheet("", sparse(block))
    headers = sheet.row(0)
    if len(block) < 2 or any(is_figure(cell) or is_date(cell) for cell in headers.values()):
        return None
    matches = {at: found for at, text in headers.items() if (found := match(table.key, text))}
    if not matches or (len(matches) == 1 and len(headers) > 2):
        return None
    matches = with_loose_times(table.key, matches, headers)
    return Found(table.key, sheet, 0, 1, headers, matches, last=len(block) - 1)


def _keys(columns: Columns) -> list[str]:
    """Those of our columns that the pasted ones fill."""
    keys = set(columns.places)
    keys |= {key.partition("_")[0] for key in keys if counts_moves(key) and key not in MOVES}
    if "ata" in keys or ("vessel" in keys and keys.intersection(ARRIVALS)):
        keys.add("eta")
    if "atb" in keys:
        keys.add("etb")
    return [column.key for column in columns.table.columns if column.key in keys]
