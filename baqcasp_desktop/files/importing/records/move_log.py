"""Finds a move log in a text file or in sheets, and reads its moves."""

from pathlib import Path
from typing import TYPE_CHECKING

from baqcasp_desktop.files.importing.notes_and_answers import Level, Reporter
from baqcasp_desktop.files.importing.records.log_columns import LogColumns, find_log
from baqcasp_desktop.files.importing.step1_sheets.file_types import TextHead, text_head
from baqcasp_desktop.files.importing.step1_sheets.sheet import Sheet
from baqcasp_desktop.files.importing.step2_tables.extra_columns import MOVE_LOG
from baqcasp_desktop.files.importing.step2_tables.told import show_table
from baqcasp_desktop.translation import tr

if TYPE_CHECKING:
    from pandas import DataFrame

Logs = list[tuple[LogColumns, TextHead | None]]
"""Each has a `TextHead` if its sheet holds only the first rows of a text file."""


def in_text(head: bytes, report: Reporter) -> Logs:
    """A text file is recognised by its first bytes, since it may be too long to hold."""
    start = text_head(head, report.answers.reply(f"encoding@{report.file}"))
    if start and (columns := find_log(start.sheet, report.answers)):
        return [(columns, start)]
    return []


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
    return [(columns, None) for columns in logs]


def read_moves(path: Path, logs: Logs, before: int, report: Reporter) -> "DataFrame | None":
    """None if a column is missing. The moves `before`, of other files, count against the limit."""
    columns = logs[0][0]
    found = columns.found
    for each, _ in logs:
        show_table(each.found, each.keys, report.on(each.found.sheet.name))
    for key in columns.missing:
        text = tr(
            "No column is read as {column}, which a move log needs. Click it in the preview, "
            'or use --column "HEADER={column}".'
        )
        report.note(Level.PROBLEM, text.format(column=MOVE_LOG.column(key).header), found.top)
    if columns.missing:
        return None
    for at in columns.guessed:
        text = tr("This column is read as {column}, going by its values.")
        text = text.format(column=MOVE_LOG.column(columns.keys[at]).header)
        report.note(Level.ASSUMED, text, found.top, at, found.headers[at])
    from baqcasp_desktop.files.importing.records import log_rows

    tables = [
        (
            list(each.keys.values()),
            log_rows.text_cells(path, start, each.found.top, list(each.keys))
            if start
            else log_rows.sheet_cells(each.found.sheet, each.found.top, list(each.keys)),
        )
        for each, start in logs
    ]
    return log_rows.quay_moves(tables, before, report)
