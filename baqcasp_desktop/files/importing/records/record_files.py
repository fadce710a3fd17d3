"""Picks the move logs and stowage messages out of the files of an import."""

from pathlib import Path
from typing import Any

from baqcasp_desktop.files.errors import read_bytes, refusal
from baqcasp_desktop.files.importing.notes_and_answers import Level, Reading, Reporter
from baqcasp_desktop.files.importing.records.bay_plans import BayPlan, read_bay_plans
from baqcasp_desktop.files.importing.records.edifact import is_edifact
from baqcasp_desktop.files.importing.records.log_columns import (
    BY_VALUES,
    NEEDED,
    find_log,
    missing_keys,
)
from baqcasp_desktop.files.importing.records.port_moves import count_moves
from baqcasp_desktop.files.importing.step1_sheets.file_types import TextHead, read_sheets, text_head
from baqcasp_desktop.files.importing.step1_sheets.sheet import MAX_MEGABYTES, Refused, Sheet
from baqcasp_desktop.files.importing.step2_tables.extra_columns import MOVE_LOG
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable
from baqcasp_desktop.terminal.tables.rows import Tables
from baqcasp_desktop.translation import tr

_HEAD = 64_000
"""A text file is recognised by this many bytes, since a move log may be too long to hold."""


class RecordFiles:
    def __init__(self) -> None:
        self._plans: list[tuple[BayPlan, Reporter]] = []
        self._logs: list[tuple[Any, Reporter]] = []

    def sheets_of(self, path: Path, report: Reporter) -> tuple[list[Sheet], str | None] | None:
        """As `read_sheets`, but None for a record, which is kept here. Raises `FileError`."""
        head, encoding = _head(path), report.answers.reply(f"encoding@{report.file}")
        try:
            if is_edifact(head[:4000]):
                plans = read_bay_plans(read_bytes(path, MAX_MEGABYTES))
                self._plans += [(plan, report) for plan in plans]
            elif (start := text_head(head, encoding)) and (
                log := find_log(start.sheet, report.answers)
            ):
                self._add_log(path, [log], start, report)
            else:
                opened = read_sheets(path, encoding)
                if not (logs := _logs_in(opened[0], report)):
                    return opened
                self._add_log(path, logs, None, report)
            return None
        except Refused as error:
            raise refusal(path, str(error)) from None

    def _add_log(
        self, path: Path, logs: list[FoundTable], start: TextHead | None, report: Reporter
    ) -> None:
        """With a `start`, the rest of the text file is read as it is needed."""
        found = logs[0]
        for log in logs:
            report.show(log.sheet, [log])
        for key in missing_keys(found):
            text = tr(
                "No column is read as {column}, which a move log needs. Click it in the preview, "
                'or use --column "HEADER={column}".'
            )
            report.note(Level.PROBLEM, text.format(column=MOVE_LOG.column(key).header), found.top)
        if missing_keys(found):
            return
        for at, match in found.matches.items():
            if match.rank == BY_VALUES and match.key in NEEDED:
                text = tr("This column is read as {column}, going by its values.")
                text = text.format(column=MOVE_LOG.column(match.key).header)
                report.note(Level.ASSUMED, text, found.top, at, found.headers[at])
        from baqcasp_desktop.files.importing.records.log_rows import quay_moves

        before = sum(len(moves) for moves, _ in self._logs)
        self._logs.append((quay_moves(path, logs, start, before, report), report))

    def add_to(self, reading: Reading, tables: Tables) -> None:
        """`tables` are those of the project and of the other files together."""
        reading.stowage = count_moves(self._plans, tables)
        if not self._logs:
            return
        from baqcasp_desktop.terminal.records.net_rates import measure

        names = ", ".join(report.file for _, report in self._logs)
        reading.move_log = measure([moves for moves, _ in self._logs], names)
        if reading.move_log is None:
            text = tr(
                "No quay crane makes two moves in a row with one operator, so there is no rate. "
                "Check the columns that are read as Time, Crane and Operator."
            )
            self._logs[0][1].note(Level.PROBLEM, text)


def _logs_in(sheets: list[Sheet], report: Reporter) -> list[FoundTable]:
    """A log may have a sheet for each day."""
    shown = [sheet for sheet in sheets if sheet.rows and not sheet.hidden]
    logs = [log for sheet in shown if (log := find_log(sheet, report.answers))]
    logs = [log for log in logs if not missing_keys(log)] or logs[:1]
    # A plan's own workbook stays one, whatever else someone has pasted into it.
    if not report.answers.as_move_log and {"Terminal", "Vessels"} & {s.name for s in shown}:
        return []
    for sheet in shown if logs else ():
        if not any(log.sheet is sheet for log in logs):
            text = tr("This sheet is not read, since the file is a move log.")
            report.on(sheet.name).note(Level.SKIPPED, text)
    return logs


def _head(path: Path) -> bytes:
    """Empty for a pipe, which can be read only once, and for what `read_bytes` will refuse."""
    try:
        if path.is_file():
            with path.open("rb") as file:
                return file.read(_HEAD)
    except (OSError, ValueError):
        pass
    return b""
