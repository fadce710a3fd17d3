"""Rosters that do not have a row for each name: shifts by dates, or dates by names."""

import re
from collections.abc import Iterator
from datetime import time
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Level
from baqcasp_desktop.files.importing.step2_tables.extra_columns import DATE
from baqcasp_desktop.files.importing.step2_tables.header_words import is_word
from baqcasp_desktop.files.importing.step2_tables.roster_grids import CLOCK_IN_LABEL
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step4_rows.data_rows import DataRow
from baqcasp_desktop.files.importing.step4_rows.read_row import ReadRow
from baqcasp_desktop.files.importing.step4_rows.rows import grid_days, on_day
from baqcasp_desktop.files.importing.step4_rows.shift_codes import Hours, Legend
from baqcasp_desktop.terminal.cells.reading import Habits, as_text, is_tba, read_value
from baqcasp_desktop.terminal.cells.vocabulary import means_none, plain
from baqcasp_desktop.translation import tr


def read_name_grid(
    columns: Columns, lines: list[DataRow], habits: Habits, legend: Legend
) -> Iterator[ReadRow]:
    report = columns.report
    filled = list(_filled(columns, lines, habits))
    if columns.found.people:
        filled = [(index, at, as_text(cell), day, name) for index, at, name, day, cell in filled]
    starts = {
        label: start for _, _, label, _, _ in filled if (start := _start_alone(label)) is not None
    }
    if len(set(starts.values())) > 1:
        text = tr("The shifts have only a start, so each is taken to last until the next begins.")
        report.note(Level.ASSUMED, text, columns.found.top)
    for index, at, label, day, cell in filled:
        if label in starts and len(set(starts.values())) > 1:
            later = [start for start in starts.values() if start > starts[label]]
            hours: Hours = [(starts[label], min(later or starts.values()))]
        else:
            hours = legend.spans(label, report, index, at)
        for name in [cell] if columns.found.people else _names(cell):
            if legend.is_sick(label):
                report.sick(name, day, index, at)
            for span in hours:
                places = dict.fromkeys(("operator", "shift_start", "shift_end"), (index, at))
                yield ReadRow(on_day({"operator": name}, day, *span), report, index, places)


def _filled(
    columns: Columns, lines: list[DataRow], habits: Habits
) -> Iterator[tuple[int, int, str, Any, Any]]:
    """Each cell's row, column, shift (or name), day and content."""
    found, days, label = columns.found, grid_days(columns, habits), ""
    for index, cells, _, _ in lines:
        label = as_text(columns.raw("shift", cells)) or label
        if found.across:
            day = read_value(DATE, columns.raw("date", cells), habits)
            here = [(at, head or label, day) for at, head in found.across.items() if at in cells]
            counts = day is not None and not is_word(as_text(day), "total")
        else:
            here = [(at, label, day) for at, day in days.items() if at in cells]
            counts = bool(label) and not is_word(label, "total")
        if counts and here:
            yield from ((index, *place, cells[place[0]]) for place in here)
        else:
            text = tr("This row is taken for a heading or a note.")
            columns.report.skip(text, index, next(iter(cells.values())))


def _start_alone(label: str) -> time | None:
    clocks = CLOCK_IN_LABEL.findall(plain(label).replace("_", " "))
    if len(clocks) != 1 or re.search(r"\d\w{0,3} ?- ?\d", label):
        return None
    hour, minute = int(clocks[0][0]), int(clocks[0][1] or clocks[0][2] or 0)
    return time(hour % 24, minute) if hour <= 24 and minute < 60 else None


def _names(cell: Any) -> list[str]:
    names = [name.strip() for name in re.split(r"[,;/+&\n、]", as_text(cell))]
    empty = means_none(as_text(cell))
    return [
        name
        for name in names
        if not (
            empty or means_none(name) or is_tba(name) or (len(name) > 2 and is_word(name, "off"))
        )
    ]
