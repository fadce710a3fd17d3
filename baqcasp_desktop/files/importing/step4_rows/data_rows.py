"""Tells a table's rows from its totals, headings and footnotes."""

import re
from collections.abc import Iterator
from datetime import time
from typing import Any, NamedTuple

from baqcasp_desktop.files.importing.step2_tables import header_words
from baqcasp_desktop.files.importing.step2_tables.extra_columns import CARRIED, moment_keys
from baqcasp_desktop.files.importing.step2_tables.found_table import RowCells
from baqcasp_desktop.files.importing.step2_tables.title_dates import day_heading
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step3_columns.value_checks import has_times, holds_clocks
from baqcasp_desktop.files.importing.step4_rows.merged_and_ditto import lines_in_full
from baqcasp_desktop.files.importing.step4_rows.shift_codes import Legend
from baqcasp_desktop.terminal.cells.kinds import BadCell, Kind
from baqcasp_desktop.terminal.cells.reading import as_text, is_tba
from baqcasp_desktop.terminal.cells.vocabulary import means_none, numbered, squeezed, tokens, words
from baqcasp_desktop.translation import tr


class DataRow(NamedTuple):
    number: int
    cells: RowCells
    day: Any
    """Of the last heading above it that is a date."""
    heading: Any
    """The last other heading above it, within its table."""


def data_rows(columns: Columns, legend: Legend) -> Iterator[DataRow]:
    found, report = columns.found, columns.report
    # A note may stand in any of the columns that only describe a call.
    described = (*CARRIED, "status") if columns.table.key == "vessels" else ()
    telling = (
        at
        for at, key in columns.keys.items()
        if key not in described or key in moment_keys("vessels") or key == "imo"
    )
    read = {*telling, *found.days, *found.across}
    tallies = _tallies(columns, legend)
    name_key = columns.table.columns[0].key
    heading = None
    for index, cells, day in lines_in_full(columns):
        own = {at: cell for at, cell in cells.items() if at in read}
        name = columns.raw(name_key, cells)
        if len(cells) == 1 and not day_heading(cells):
            heading = next(iter(cells.values()))
        if (found.sheet.name, index) in legend.lines and legend.explains(found, cells):
            continue
        if found.holds_names or found.people:
            why = None
        elif columns.table.key == "tide_heights":
            figures = sum(bool(re.search(r"\d", as_text(cell))) for cell in cells.values())
            is_reading = (
                figures > 1 or has_times(list(cells.values())) or holds_clocks([*own.values()])
            )
            why = None if is_reading else tr("This row is taken for a heading or a note.")
        elif found.table == "bay_list" and not found.is_template:
            bay = as_text(columns.raw("bay", cells)) or as_text(columns.raw("level", cells))
            is_bay = len(bay) < 12 and not header_words.has_word(
                " ".join(map(as_text, cells.values())), "total"
            )
            why = None if bay and is_bay else tr("This row is taken for a total or a note.")
        elif (
            described
            and header_words.is_word(as_text(columns.raw("vessel", cells)), "vacant")
            and columns.raw(columns.arrival, cells) is None
        ):
            why = tr("This berth has no ship.")
        elif index in tallies or (name is None and _labelled_total(cells, own)):
            why = tr("This row is taken for a total.")
        else:
            why = _why_not_data(columns, own, name)
        if not (why and report.skip(why, index, _summary(cells))):
            yield DataRow(index, cells, day, heading)


def _labelled_total(cells: RowCells, own: RowCells) -> bool:
    """`Total` may stand in a column that is not read."""
    return any(
        header_words.is_word(as_text(c), "total") for at, c in cells.items() if at not in own
    )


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


def _why_not_data(columns: Columns, own: RowCells, name: Any) -> str | None:
    found, table = columns.found, columns.table
    remark = tr("This row is taken for a heading or a note.")
    if not own or (len(own) > 1 and not any(squeezed(as_text(cell)) for cell in own.values())):
        return remark
    named = table.columns[0].kind is Kind.TEXT
    label = as_text(name if named and name is not None else next(iter(own.values())))
    complete = all(columns.raw(c.key, own) is not None for c in table.columns if c.required)
    if found.is_template and complete and len(label) <= 40:
        return None
    if (
        table.key in ("trucks", "ships")
        and complete
        and len(own) == 1
        and (table.key == "ships" or len(found.headers) == 1)
    ):
        return None
    said = tokens(label[:200])
    totalled = bool(said) and not words("total").isdisjoint((said[0], said[-1], "".join(said[:2])))
    # As in `12 vessels`.
    totalled = totalled or (
        len(said) == 2 and said[0].isdigit() and header_words.titled(table.key, said[1])
    )
    rest = [cell for cell in own.values() if cell is not name]
    figures = [cell for cell in rest if re.search(r"\d", as_text(cell)) or is_tba(cell)]
    whens = (columns.raw(key, own) for key in (*moment_keys(table.key), "shift"))
    timed = any(is_tba(raw) or re.search(r"\d", as_text(raw)) for raw in whens)
    if found.days:
        shifts = [own[at] for at in found.days if at in own]
        timed = any(isinstance(cell, str) and not cell.isdigit() for cell in shifts)
        heads = all(header_words.match(table.key, as_text(cell)) for cell in own.values())
        if name is None:
            return remark if _weekdays(shifts) or heads or not timed or len(own) == 1 else None
        if (head := header_words.match(table.key, label)) and head.key == "shift":
            return remark  # The headers of a legend below the grid.
        timed = timed or any(isinstance(cell, time) for cell in shifts)
    elif "shift" in columns.places and all(
        header_words.match(table.key, as_text(c)) for c in own.values()
    ):
        return remark  # The same, below a list.
    if totalled and not (timed and len(own) > 2) and table.key not in ("cranes", "berths"):
        return tr("This row is taken for a total.")
    noted = (
        label.endswith(":")
        or label.startswith(("*", "#"))
        or (said[:1] and said[0] in words("remark"))
    )
    if table.key == "cranes" or (table.key == "berths" and figures):
        if name is not None and header_words.is_word(label, "total"):
            return tr("This row is taken for a total.")
        return remark if not figures and (noted or len(said) > 4 or name is None) else None
    if (
        len(own) == 1
        or (noted and len(own) <= 2)
        or (noted and not timed and (found.days or table.key == "vessels"))
    ):
        return remark
    if (
        table.key == "vessels"
        and name is None
        and not timed
        and "loa_m" not in _filled(columns, own)
    ):
        return tr("This row is taken for a total.") if figures else remark
    coded = found.days or "shift" in columns.places or table.key == "operators"
    if not figures and not coded and len(own) <= 2 and table.key != "ships":
        return remark if not any(isinstance(cell, BadCell) for cell in rest) else None
    return None


def _filled(columns: Columns, own: RowCells) -> set[str]:
    return {key for key in columns.places if not means_none(as_text(columns.raw(key, own)))}


def _weekdays(cells: list[Any]) -> bool:
    """Their names, or their initials."""
    said = [squeezed(as_text(cell)) for cell in cells]
    initials = len(set(said)) >= 4 and all(word.isalpha() and len(word) <= 2 for word in said)
    return initials or all(word in numbered("weekdays") for word in said)


def _summary(cells: RowCells) -> str:
    return " | ".join(as_text(cell) for cell in list(cells.values())[:8])
