"""Fills in what a table leaves to the eye: merged cells, ditto marks, and a day given once."""

from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Level
from baqcasp_desktop.files.importing.step2_tables.found_table import RowCells
from baqcasp_desktop.files.importing.step2_tables.title_dates import day_heading
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step3_columns.file_habits import title_day
from baqcasp_desktop.terminal.cells.reading import as_clock, as_text
from baqcasp_desktop.translation import tr

_DITTO = ('"', "''", "”", "〃", "ditto", "idem", "-do-")


def lines_in_full(columns: Columns) -> Iterator[tuple[int, RowCells, Any]]:
    """Each row's number, its cells, and the day of the heading that it stands under."""
    eta = columns.places.get(columns.arrival, [])
    dated = eta[0] if len(eta) == 2 else columns.places.get("date", [None])[0]
    # Where a date is written again for the same day, a blank is an oversight.
    if dated is not None and any(a == b for a, b in pairwise(columns.cells_in(dated))):
        dated = None
    above: RowCells = {}
    heading = title_day(columns)
    for index, cells in _unmerged(columns):
        if len(cells) == 1:
            heading = day_heading(cells) or heading
            above = dict.fromkeys([dated], heading) if dated is not None and heading else {}
            yield index, cells, heading
            continue
        cells = {at: _spelt_out(columns, at, cell, above) for at, cell in cells.items()}
        day = None
        if dated is not None and dated not in cells and _is_timed(columns, cells):
            if (day := above.get(dated)) is not None:
                cells[dated] = day
        elif len(eta) == 1 and heading and (clock := as_clock(cells.get(eta[0]))) is not None:
            typed = cells[eta[0]]
            day = f"{heading:%Y-%m-%d}" if isinstance(heading, datetime) else heading
            cells[eta[0]] = (
                f"{day} {typed if isinstance(typed, str) and ':' in typed else as_text(clock)}"
            )
        if day is not None:
            text = tr("This row has no date, so the one above it is used.")
            columns.report.note(Level.ASSUMED, text, index, value=day)
        above = cells
        yield index, cells, heading


def _is_timed(columns: Columns, cells: RowCells) -> bool:
    if columns.arrival in columns.places:
        return as_clock(columns.raw(columns.arrival, cells)) is not None
    if columns.found.across:
        return True
    return any(columns.raw(key, cells) is not None for key in ("shift_start", "start", "shift"))


def _spelt_out(columns: Columns, at: int, cell: Any, above: RowCells) -> Any:
    if at in columns.dotted and isinstance(cell, float) and 0 <= cell <= 24:
        return f"{cell:05.2f}".replace(".", ":")
    if isinstance(cell, str) and cell.lower() in _DITTO and not columns.found.is_template:
        return above.get(at, cell)
    return cell


def _unmerged(columns: Columns) -> Iterator[tuple[int, RowCells]]:
    """A cell that is merged downwards holds for each of its rows."""
    found = columns.found
    above: dict[int, RowCells] = {}
    for top, left, bottom, right in found.sheet.merged:
        if top < found.first or (cell := found.sheet.row(top).get(left)) is None:
            continue
        # Alone in its row it is a heading, such as the next block's month.
        spread = left in found.days and len(found.sheet.row(top)) > 1
        days = [at for at in found.days if left <= at <= right] if spread else []
        for index in range(top, min(bottom, found.last) + 1):
            above.setdefault(index, {}).update(dict.fromkeys([left, *days], cell))
    span = found.span
    for index, cells in found.lines():
        merged = {at: cell for at, cell in above.get(index, {}).items() if at in span}
        yield index, dict(sorted((merged | cells).items())) if merged else cells
