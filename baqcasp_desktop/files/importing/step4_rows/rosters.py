"""Reads rosters in each of their layouts.

A plain list of shifts is read like any small table, so those are read here too.
"""

import re
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Level, Reporter, RowFate
from baqcasp_desktop.files.importing.step2_tables.extra_columns import DATE, EXTRAS, moment_keys
from baqcasp_desktop.files.importing.step2_tables.found_table import RowCells
from baqcasp_desktop.files.importing.step2_tables.header_words import is_word
from baqcasp_desktop.files.importing.step2_tables.roster_grids import CLOCK_IN_LABEL, DayFromTitle
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step4_rows.data_rows import DataRow
from baqcasp_desktop.files.importing.step4_rows.read_row import ReadRow
from baqcasp_desktop.files.importing.step4_rows.row_values import on_local_clock, read_values
from baqcasp_desktop.files.importing.step4_rows.shift_codes import Hours, Legend
from baqcasp_desktop.terminal.cells.dates import DAY, time_of
from baqcasp_desktop.terminal.cells.kinds import BadCell
from baqcasp_desktop.terminal.cells.reading import Habits, as_clock, as_text, is_tba, read_value
from baqcasp_desktop.terminal.cells.vocabulary import means_none, plain
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.translation import tr


def read_rows(
    columns: Columns, lines: list[DataRow], habits: Habits, legend: Legend
) -> Iterator[ReadRow]:
    found, report = columns.found, columns.report
    days = grid_days(columns, habits)
    for index, cells, dated, _ in lines:
        values = read_values(columns, index, cells, habits)
        places = columns.places_in(index)
        if found.days:
            count = 0
            for at, day in days.items():
                if legend.is_sick(cells.get(at)):
                    report.sick(values.get("operator"), day, index, at)
                for span in _hours(cells, at, found.days, legend, report, index):
                    where = places | dict.fromkeys(("shift_start", "shift_end"), (index, at))
                    count += 1
                    yield ReadRow(on_day(values, day, *span), report, index, where)
            if not count and not any(legend.is_sick(cells.get(at)) for at in days):
                text = tr("No shift on any of these days.")
                report.skip(text, index, values.get("operator"), RowFate.UNUSED)
        else:
            on = read_value(DATE, columns.raw("date", cells) or dated, habits)
            for row in _spans(columns, index, cells, dict(values), on, legend):
                # A clock time that has only now got its date may state a time zone.
                dated_now = [key for key in row if isinstance(values.get(key), time)]
                local = {
                    k: on_local_clock(columns, row[k], columns.places[k], cells) for k in dated_now
                }
                yield ReadRow(row.replace(**local), report, index, places)


def _hours(
    cells: RowCells,
    at: int,
    days: RowCells,
    legend: Legend,
    report: Reporter,
    index: int,
) -> Hours:
    """A day may have two columns, for in and out."""
    start, end = as_clock(cells.get(at)), as_clock(cells.get(at + 1))
    if start is not None and end is not None and at - 1 not in days and at + 1 not in days:
        return [(time_of(start), time_of(end))]
    return legend.spans(cells.get(at), report, index, at)


def grid_days(columns: Columns, habits: Habits) -> dict[int, datetime]:
    days = {}
    for at, raw in columns.found.days.items():
        raw, by = (raw.start, raw.by) if isinstance(raw, DayFromTitle) else (raw, timedelta())
        day = read_value(DATE, raw, habits)
        if isinstance(day, datetime):
            days[at] = day + by
        else:
            text = tr("This column needs a date. Write it as 11 Jan 2027.")
            columns.report.note(Level.PROBLEM, text, columns.found.top, at, raw)
    return days


def on_day(values: dict[str, Any], day: Any, start: Any, end: Any) -> Row:
    """The row with its clock times on `day`, if there is one. An earlier end is on the next day."""
    if isinstance(day, datetime) and day.year < 9999:
        start = datetime.combine(day.date(), start) if isinstance(start, time) else start
        if isinstance(end, time) and isinstance(start, datetime):
            end = datetime.combine(start.date(), end)
            end += DAY * (end <= start)
    elif isinstance(day, BadCell):
        start = day
    first, last = ("shift_start", "shift_end") if "operator" in values else ("start", "end")
    return Row(**{**values, first: start, last: end})


def _spans(
    columns: Columns, index: int, cells: RowCells, values: dict[str, Any], day: Any,
    legend: Legend,
) -> list[Row]:  # fmt: skip
    """A list's row may give its day in one column and its hours, or a code for them, in others."""
    if DATE not in EXTRAS.get(columns.table.key, ()):
        return [Row(**values)]
    first, last = moment_keys(columns.table.key)[:2]
    undated = (
        day is None and "date" in columns.places and not isinstance(values.get(first), datetime)
    )
    if undated and columns.cells_in(columns.places["date"][0]):
        day = BadCell("", tr("The date is missing. Fill it in."))
    spans = [(values.pop(first, None), values.pop(last, None))]
    if columns.table.key == "operators":
        values.setdefault("operator", None)
    start, shift = columns.raw(first, cells), columns.raw("shift", cells)
    idle = spans == [(None, None)] and "operator" in values and isinstance(day, datetime)
    if legend.is_sick(start or shift):
        columns.report.sick(values.get("operator"), day, index)
        return []
    if legend.is_off(start) or (start is None and legend.is_off(shift)) or (idle and shift is None):
        columns.report.skip(tr("Off duty."), index, values.get("operator"), RowFate.UNUSED)
        return []
    if spans == [(None, None)] and shift is not None:
        spans = [*legend.spans(shift, columns.report, index, columns.places["shift"][0])]
    return [on_day(values, day, *span) for span in spans]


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
