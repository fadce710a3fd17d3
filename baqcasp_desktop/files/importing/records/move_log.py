"""Finds a move log in a text file or in sheets, and reads its moves."""

import codecs
import csv
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from baqcasp_desktop.files.importing.notes_and_answers import Level, Reporter
from baqcasp_desktop.files.importing.records.log_columns import LogColumns, find_log
from baqcasp_desktop.files.importing.step1_sheets.file_types import Layout, text_layout
from baqcasp_desktop.files.importing.step1_sheets.sheet import Refused, Sheet
from baqcasp_desktop.files.importing.step2_tables.extra_columns import MOVE_LOG
from solver.wording import tr

if TYPE_CHECKING:
    from pandas import DataFrame

Rows = Iterator[Sequence[Any]]
Logs = list[tuple[LogColumns, Rows]]


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """A file's first accent may come long after the head by which it was taken for UTF-8."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("baqcasp-western", _as_western)


def in_text(path: Path, head: bytes, report: Reporter) -> Logs:
    """Told by its `head`. The rest is read as it is needed, since it may be too long to hold."""
    layout = text_layout(head, report.answers.reply(f"encoding@{report.file}"))
    if layout and (columns := find_log(layout.sheet, report.answers)):
        return [(columns, _text_rows(path, layout, columns.found.first))]
    return []


def _text_rows(path: Path, layout: Layout, first: int) -> Rows:
    try:
        with path.open(encoding=layout.encoding, errors="baqcasp-western", newline="") as file:
            rows = csv.reader(file, delimiter=layout.delimiter, skipinitialspace=True, strict=True)
            yield from islice(rows, first, None)
    except csv.Error:
        text = tr('A quotation mark (") is out of place by line {line:,}. Export it again.')
        raise Refused(text.format(line=rows.line_num)) from None
    except (OSError, UnicodeError):
        raise Refused(tr("It cannot be read to its end. Get a new copy of it.")) from None


def in_sheets(sheets: list[Sheet], report: Reporter) -> Logs:
    """A log may have a sheet for each day."""
    shown = [sheet for sheet in sheets if sheet.rows and not sheet.hidden]
    logs = [columns for sheet in shown if (columns := find_log(sheet, report.answers))]
    logs = [columns for columns in logs if not columns.missing] or logs[:1]
    # A plan's own workbook stays one, whatever else someone has pasted into it.
    if not report.answers.as_move_log and {"Terminal", "Vessels"} & {s.name for s in shown}:
        return []
    for sheet in shown if logs else ():
        if not any(columns.found.sheet is sheet for columns in logs):
            text = tr("This sheet is not read, since the file is a move log.")
            report.on(sheet.name).note(Level.SKIPPED, text)
    return [(columns, _sheet_rows(columns)) for columns in logs]


def _sheet_rows(columns: LogColumns) -> Rows:
    places = range(max(columns.keys, default=0) + 1)
    for index, row in columns.found.sheet.rows.items():
        if index >= columns.found.first:
            yield [row.get(at, "") for at in places]


def read_moves(logs: Logs, before: int, report: Reporter) -> "DataFrame | None":
    """None if a column is missing. The moves `before`, of other files, count against the limit."""
    columns = logs[0][0]
    found, sources = columns.found, report.reading.sources
    if all(source.signature != found.signature for source in sources):
        sources.append(columns.source(report))
    for key in columns.missing:
        text = tr(
            "No column is read as {column}, which a move log needs. Say which it is: on Columns, "
            'or with --column "HEADER={column}".'
        )
        report.note(Level.PROBLEM, text.format(column=MOVE_LOG.column(key).header), found.top)
    if columns.missing:
        return None
    for at in columns.guessed:
        text = tr("This column is read as {column}, going by its values.")
        text = text.format(column=MOVE_LOG.column(columns.keys[at]).header)
        report.note(Level.ASSUMED, text, found.top, at, found.headers[at])
    from baqcasp_desktop.files.importing.records.log_rows import quay_moves

    return quay_moves([(each.keys, rows) for each, rows in logs], before, report)
