"""Tells a table's rows from its totals, headings and notes.

It also fills in what a table leaves to the eye: merged cells, ditto marks and a day given once.
"""

import re
from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from typing import Any, NamedTuple

from baqcasp_desktop.files.importing.notes_and_answers import Level
from baqcasp_desktop.files.importing.step2_tables.extra_columns import (
    CALL_TIMES,
    CARRIED,
    moment_keys,
)
from baqcasp_desktop.files.importing.step2_tables.found_table import RowCells
from baqcasp_desktop.files.importing.step2_tables.header_words import (
    has_word,
    is_word,
    match,
    titled,
)
from baqcasp_desktop.files.importing.step2_tables.title_dates import day_heading
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step3_columns.file_habits import title_day
from baqcasp_desktop.files.importing.step3_columns.value_checks import has_times, holds_clocks
from baqcasp_desktop.files.importing.step4_rows.shift_codes import Legend
from baqcasp_desktop.terminal.cells.kinds import BadCell, Kind
from baqcasp_desktop.terminal.cells.reading import as_clock, as_text, is_tba
from baqcasp_desktop.terminal.cells.vocabulary import means_none, numbered, squeezed, tokens
from baqcasp_desktop.translation import tr

_DITTO = ('"', "''", "”", "〃", "ditto", "idem", "-do-")


class DataRow(NamedTuple):
    number: int
    cells: RowCells
    day: Any
    """The last heading above it that is a date."""
    heading: Any
    """The last other heading above it, within its table."""


def data_rows(columns: Columns, legend: Legend) -> Iterator[DataRow]:
    found, heading, tallies = columns.found, None, _tallies(columns, legend)
    for index, cells, day in lines_in_full(columns):
        if len(cells) == 1 and not day_heading(cells):
            heading = next(iter(cells.values()))
        if (found.sheet.name, index) in legend.lines and legend.explains(found, cells):
            continue
        is_data = index not in tallies and _is_data(columns, cells)
        why = tr("This row is taken for a heading, a total or a note.")
        title = as_text(heading)
        is_of_yard = has_word(title, "other_jobs") and not has_word(title, "quay_cranes")
        if is_data and is_of_yard and found.table == "operators":
            is_data, why = False, tr("Its heading is not that of quay crane drivers.")
        if is_data or not columns.report.skip(why, index, " | ".join(map(as_text, cells.values()))):
            yield DataRow(index, cells, day, heading)


def _is_data(columns: Columns, cells: RowCells) -> bool:
    found, table = columns.found, columns.table
    # A note may stand in any of the columns that only describe a call.
    describing = {*CARRIED, "status"} - {*CALL_TIMES, "imo"} if table.key == "vessels" else ()
    own = {
        at: c
        for at, c in cells.items()
        if at in found.days or columns.keys.get(at, "") not in ("", *describing)
    }
    name = columns.raw(table.columns[0].key, cells) if table.columns[0].kind is Kind.TEXT else None
    label = as_text(name or next(iter(cells.values())))
    complete = all(columns.raw(c.key, own) is not None for c in table.columns if c.required)
    if found.holds_names or found.people or (found.is_template and complete and len(label) <= 40):
        return True
    figures = [cell for cell in own.values() if cell is not name and _is_figure(cell)]
    if table.key == "tide_heights":
        is_reading = sum(map(_is_figure, cells.values())) > 1
        return is_reading or has_times(figures) or holds_clocks(figures)
    if table.key == "bay_list":
        bay = as_text(columns.raw("bay", cells) or columns.raw("level", cells))
        return 0 < len(bay) < 12 and not has_word(" ".join(map(as_text, cells.values())), "total")
    shifts = [own[at] for at in found.days if at in own]
    timed = any(_is_figure(columns.raw(key, own)) for key in (*moment_keys(table.key), "shift"))
    timed = timed or any(not as_text(cell).isdigit() for cell in shifts)
    said = tokens(label[:200]) or [""]
    # `12 vessels` is a total too.
    is_total = has_word(f"{said[0]} | {said[-1]}", "total") or (
        said[0].isdigit() and titled(table.key, label) and len(said) == 2
    )
    is_note = label.endswith(":") or label.startswith(("*", "#")) or is_word(said[0], "remark")
    if (is_total or is_note or is_word(label, "vacant")) and not (timed and len(own) > 2):
        return table.key in ("cranes", "berths") and bool(figures) and not is_word(label, "total")
    # A grid may have a row of weekdays below its dates, and a roster a legend below its rows.
    are_headers = all(match(table.key, as_text(cell)) for cell in cells.values())
    are_days = found.days and name is None and (not timed or _weekdays(shifts))
    if table.key == "operators" and (are_headers or are_days):
        return False
    if table.key in ("cranes", "ships") or len(found.headers) == 1 > len(found.days):
        return bool(figures) or (name is not None and len(said) <= 4)
    if table.key == "vessels" and name is None:
        is_total = any(is_word(as_text(cell), "total") for cell in cells.values())
        return len(own) > 1 and not is_total and (timed or columns.raw("loa_m", own) is not None)
    has_codes = table.key == "operators" or "shift" in columns.places
    says_something = len(own) > 1 and any(squeezed(as_text(cell)) for cell in own.values())
    return says_something and bool(figures or has_codes or len(own) > 2)


def _is_figure(cell: Any) -> bool:
    return isinstance(cell, BadCell) or is_tba(cell) or bool(re.search(r"\d", as_text(cell)))


def _tallies(columns: Columns, legend: Legend) -> set[int]:
    """The rows that count heads below a grid whose shifts are not numbers."""
    found, counting, others = columns.found, set(), 0
    for index, cells in found.lines() if found.days else ():
        codes = {as_text(cells[at]) for at in found.days if at in cells}
        figures = {code for code in codes if code.isdigit() and len(code) <= 2}
        if codes and figures == codes and codes.isdisjoint(legend.codes):
            counting.add(index)
        elif figures - {"0"}:
            return set()
        else:
            others += any(not legend.is_off(code) and not means_none(code) for code in codes)
    return counting if others > len(counting) else set()


def _weekdays(cells: list[Any]) -> bool:
    """Whether the cells are the names or the initials of weekdays."""
    said = [squeezed(as_text(cell)) for cell in cells]
    initials = len(set(said)) >= 4 and all(word.isalpha() and len(word) <= 2 for word in said)
    return initials or all(word in numbered("weekdays") for word in said)


def lines_in_full(columns: Columns) -> Iterator[tuple[int, RowCells, Any]]:
    """Each row's number, its cells, and the day of the heading that it stands under."""
    eta = columns.places.get(columns.arrival, [])
    dated = eta[0] if len(eta) == 2 else columns.places.get("date", [None])[0]
    # If the list repeats a date for the same day, a blank date is a mistake, not a ditto.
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
