"""Mends the lines of a text file in which a cell's own commas were written without quotes."""

import re
from collections.abc import Iterator
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Level, Reporter
from baqcasp_desktop.files.importing.step2_tables.extra_columns import ARRIVALS, MOVES, column_of
from baqcasp_desktop.files.importing.step2_tables.found_table import Found, is_figure
from baqcasp_desktop.files.importing.step2_tables.title_dates import is_date
from baqcasp_desktop.terminal.cells.kinds import BadCell, Column, Kind
from baqcasp_desktop.terminal.cells.reading import Habits, as_clock, read_value, written_date
from baqcasp_desktop.translation import tr

Cells = dict[int, Any]
_PLANNED_BY = ("vessel", "voyage", "loa_m", "draft_m", *ARRIVALS, *MOVES)


def mend_ragged_rows(found: Found, report: Reporter) -> None:
    """Joins the cells that leave every column readable, if that can be done in only one way."""
    sheet, stop = found.sheet, found.span.stop
    if sheet.name or sheet.merged or found.table != "vessels":
        return
    vital = [at for at, match in found.matches.items() if match.key in _PLANNED_BY]
    for index in range(found.first, found.last + 1):
        row = sheet.row(index)
        if not 0 < (extra := max(row, default=0) + 1 - stop) <= 20 or len(row) < 3:
            continue
        joinings = [each for each in _joinings(row, extra, stop) if _reads(found, each[1])]
        if _reads(found, row):
            # What is left over may be a note with no header, unless a figure has come apart.
            joinings = [(False, row), *(each for each in joinings if each[0])]
        if len({tuple(cells.get(at) for at in vital) for _, cells in joinings}) > 1 or (
            joinings and joinings[0][0]
        ):
            text = tr("This line has more cells than headers. Put quotes around any comma.")
            report.note(Level.PROBLEM, text, index, stop, row[max(row)])
            sheet.rows[index] = {at: cell for at, cell in row.items() if at < stop}
        elif joinings and joinings[0][1] is not row:
            sure = joinings[0][1].items()
            sheet.rows[index] = {
                at: c for at, c in sure if all(o.get(at) == c for _, o in joinings)
            }
            text = tr(
                "This line has more cells than headers: some text with commas is put together."
            )
            report.note(Level.ASSUMED, text, index, value=next(iter(row.values())))


def _joinings(row: Cells, extra: int, stop: int) -> Iterator[tuple[bool, Cells]]:
    """Each way to make one cell of a run of words or of digits, and whether they were digits."""
    for first in range(stop):
        run = [row.get(at, "") for at in range(first, first + extra + 1)]
        digits = bool(re.fullmatch(r"\d+(,\d+)+", ",".join(run)))
        if digits or not any(is_figure(cell) or is_date(cell) or not cell for cell in run):
            cells = {
                at - extra * (at > first): c
                for at, c in row.items()
                if not first < at <= first + extra
            }
            yield digits, cells | {first: ("," if digits else ", ").join(run)}


def _reads(found: Found, cells: Cells) -> bool:
    plain = ((match.key, cells.get(at)) for at, match in found.matches.items() if not match.packed)
    return all(_fits(column_of("vessels", key), cell) for key, cell in plain)


def _fits(column: Column, cell: Any) -> bool:
    if column.kind is Kind.TEXT:
        return column.key not in ("vessel", "voyage") or not is_date(cell)
    if column.kind is Kind.MOMENT and (written_date(cell, None) or as_clock(cell) is not None):
        return True
    return not isinstance(read_value(column, cell, Habits()), BadCell)
