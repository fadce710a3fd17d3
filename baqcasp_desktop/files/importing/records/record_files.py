"""Picks the move logs and stowage messages out of the files of an import."""

from pathlib import Path
from typing import Any

from baqcasp_desktop.files.errors import read_bytes, refusal
from baqcasp_desktop.files.importing.notes_and_answers import Level, Reading, Reporter
from baqcasp_desktop.files.importing.records import move_log
from baqcasp_desktop.files.importing.records.bay_plans import BayPlan, read_bay_plans
from baqcasp_desktop.files.importing.records.edifact import is_edifact
from baqcasp_desktop.files.importing.records.port_moves import count_moves
from baqcasp_desktop.files.importing.step1_sheets.file_types import read_sheets
from baqcasp_desktop.files.importing.step1_sheets.sheet import MAX_MEGABYTES, Refused, Sheet
from baqcasp_desktop.terminal.tables.rows import Tables
from baqcasp_desktop.translation import tr

_HEAD = 64_000
"""How many bytes are read to recognise a text file."""


class RecordFiles:
    def __init__(self) -> None:
        self._plans: list[tuple[BayPlan, Reporter]] = []
        self._logs: list[tuple[Any, Reporter]] = []

    def sheets_of(self, path: Path, report: Reporter) -> tuple[list[Sheet], str | None] | None:
        """As `read_sheets`, but None for a record, which is kept here. Raises `FileError`."""
        try:
            head = _head(path)
            if is_edifact(head[:4000]):
                plans = read_bay_plans(read_bytes(path, MAX_MEGABYTES))
                self._plans += [(plan, report) for plan in plans]
                return None
            logs = move_log.in_text(head, report)
            if not logs:
                opened = read_sheets(path, report.answers.reply(f"encoding@{report.file}"))
                if not (logs := move_log.in_sheets(opened[0], report)):
                    return opened
            before = sum(len(moves) for moves, _ in self._logs)
            if (moves := move_log.read_moves(path, logs, before, report)) is not None:
                self._logs.append((moves, report))
            return None
        except Refused as error:
            raise refusal(path, str(error)) from None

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


def _head(path: Path) -> bytes:
    """Empty for a pipe, which can be read only once, and for what `read_bytes` will refuse."""
    try:
        if path.is_file():
            with path.open("rb") as file:
                return file.read(_HEAD)
    except (OSError, ValueError):
        pass
    return b""
