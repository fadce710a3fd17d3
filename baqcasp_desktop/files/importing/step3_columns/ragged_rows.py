"""Mends the lines of a text file in which a cell's own commas were written without quotes."""

import re
from collections.abc import Iterator

from baqcasp_desktop.files.importing.notes_and_answers import Level, Reporter
from baqcasp_desktop.files.importing.step2_tables.extra_columns import ARRIVALS, MOVES, column_of
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable, RowCells, is_figure
from baqcasp_desktop.files.importing.step2_tables.title_dates import is_date
from baqcasp_desktop.files.importing.step3_columns.value_checks import fits
from baqcasp_desktop.translation import tr

_PLANNED_BY = ("vessel", "voyage", "loa_m", "draft_m", *ARRIVALS, *MOVES)
_CLEAR_GAIN = 4
"""How much more like the other rows a line with no cell to spare must become, to be mended."""


def mend_ragged_rows(found: FoundTable, report: Reporter) -> None:
    """Joins the cells that make a line most like the others, if that leaves one reading."""
    sheet, stop = found.sheet, found.span.stop
    if sheet.name or sheet.merged or found.table != "vessels":
        return
    vital = [at for at, match in found.matches.items() if match.key in _PLANNED_BY]
    rows = {i: row for i in range(found.first, found.last + 1) if len(row := sheet.row(i)) >= 3}
    sound = {index for index, row in rows.items() if max(row) < stop and _reads(found, row)}
    usual = {mark for index in sound for mark in _marks(rows[index])}

    def likeness(cells: RowCells) -> int:
        return len(usual & _marks(cells))

    for index in sorted(rows.keys() - sound):
        row = rows[index]
        extra = max(row) + 1 - stop
        counts = range(max(extra, 1), max(extra, 0) + 3) if extra <= 20 else ()
        ways = [
            (is_number, cells)
            for count in counts
            for is_number, cells in _joinings(row, count, stop, vital)
            if (count == extra or likeness(cells) >= likeness(row) + _CLEAR_GAIN)
            and _reads(found, cells)
        ]
        # A cell left over may be a note with no header, unless a number has come apart.
        is_note = _reads(found, row) and not (is_figure(row[max(row)]) or is_date(row[max(row)]))
        if any(is_number for is_number, _ in ways) or not ways or is_note:
            best = [row] * any(is_number for is_number, _ in ways)
        else:
            most = max(likeness(cells) for _, cells in ways)
            best = [cells for _, cells in ways if likeness(cells) == most]
        if row in best or len({tuple(map(cells.get, vital)) for cells in best}) > 1:
            text = tr("This line has more cells than headers. Put quotes around any comma.")
            report.note(Level.PROBLEM, text, index, max(row), row[max(row)])
            sheet.rows[index] = {at: cell for at, cell in row.items() if at < stop}
        elif best:
            agreed = ((at, c) for at, c in best[0].items() if all(o.get(at) == c for o in best))
            sheet.rows[index] = dict(agreed)
            text = tr("This line has a comma without quotes. The text around it is put together.")
            report.note(Level.ASSUMED, text, index, value=next(iter(row.values())))


def _marks(cells: RowCells) -> set[tuple[int, str]]:
    """Each cell's text and its shape, which is `a9` for `SV12`, with its column."""
    texts = {(at, str(cell)) for at, cell in cells.items()}
    return texts | {(at, re.sub(r"\d+", "9", re.sub(r"[^\W\d][\D]*", "a", t))) for at, t in texts}


def _joinings(
    row: RowCells, extra: int, stop: int, vital: list[int]
) -> Iterator[tuple[bool, RowCells]]:
    """Each way to make one cell of a run of digits or of words, and whether they were digits.

    A ship's name and its voyage have no commas.
    """
    for first in range(stop):
        run = [str(row.get(at, "")) for at in range(first, first + extra + 1)]
        digits = bool(re.fullmatch(r"\d+(,\d+)+", ",".join(run)))
        worded = first not in vital and not any(is_figure(c) or is_date(c) or not c for c in run)
        if digits or worded:
            rest = ((at, cell) for at, cell in row.items() if not first < at <= first + extra)
            cells = {at - extra * (at > first): cell for at, cell in rest}
            yield digits, cells | {first: ("," if digits else ", ").join(run)}


def _reads(found: FoundTable, cells: RowCells) -> bool:
    plain = ((match.key, cells.get(at)) for at, match in found.matches.items() if not match.packed)
    return all(fits(column_of("vessels", key), cell) for key, cell in plain)
