"""Reads rosters in each of their layouts.

A plain list of shifts is read like any small table, so those are read here too.
"""

import re
from collections.abc import Iterator
from datetime import datetime, time
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Level, RowFate
from baqcasp_desktop.files.importing.step2_tables.extra_columns import DATE, EXTRAS, moment_keys
from baqcasp_desktop.files.importing.step2_tables.found_table import RowCells
from baqcasp_desktop.files.importing.step2_tables.header_words import is_word
from baqcasp_desktop.files.importing.step2_tables.roster_grids import CLOCK_IN_LABEL
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step4_rows.data_rows import DataRow
from baqcasp_desktop.files.importing.step4_rows.read_row import ReadRow, on_local_clock, read_values
from baqcasp_desktop.files.importing.step4_rows.shift_codes import Legend
from baqcasp_desktop.terminal.cells.dates import DAY, read_hours
from baqcasp_desktop.terminal.cells.kinds import YEARS, BadCell
from baqcasp_desktop.terminal.cells.reading import Habits, as_clock, as_text, is_tba, read_value
from baqcasp_desktop.terminal.cells.vocabulary import means_none, plain
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.translation import tr


def read_rows(
    columns: Columns, lines: list[DataRow], habits: Habits, legend: Legend
) -> Iterator[ReadRow]:
    """A list's row may give its day in one column and its hours, or a code for them, in others."""
    report, table = columns.report, columns.table.key
    for index, cells, dated, _ in lines:
        values, places = read_values(columns, index, cells, habits), columns.places_in(index)
        if DATE not in EXTRAS.get(table, ()):
            yield ReadRow(Row(**values), report, index, places)
            continue
        keys = moment_keys(table)[:2]
        start, end = (values.pop(key, None) for key in keys)
        day = read_value(DATE, columns.raw("date", cells) or dated, habits)
        if day is None and columns.values_of("date") and not isinstance(start, datetime):
            day = BadCell("", tr("The date is missing. Fill it in."))
        shift, spans = columns.raw("shift", cells), [(start, end)]
        said = [columns.raw(keys[0], cells) or shift]
        if table == "operators":  # A word such as `Sick` may stand beside the hours.
            said += [c for at, c in cells.items() if at not in columns.keys and len(as_text(c)) > 3]
        is_idle = table == "operators" and isinstance(day, datetime) and not (start or end or shift)
        if any(map(legend.is_sick, said)):
            report.sick(values.get("operator"), day, index)
        elif is_idle or any(map(legend.is_off, said)):
            report.skip(tr("Off duty."), index, values.get("operator"), RowFate.UNUSED)
        else:
            if spans == [(None, None)] and shift is not None:
                spans = [*legend.spans(shift, report, index, columns.places["shift"][0])]
            for span in spans:
                yield _on_day(columns, values, day, span, index, cells, places)


def _on_day(
    columns: Columns, values: dict[str, Any], day: Any, span: tuple[Any, Any], index: int,
    cells: RowCells, places: dict[str, tuple[int, int]],
) -> ReadRow:  # fmt: skip
    """The row with its clock times on `day`, if there is one. An earlier end is on the next day."""
    (start, end), keys = span, moment_keys(columns.table.key)[:2]
    if isinstance(day, datetime) and day.year in YEARS:
        start = datetime.combine(day.date(), start) if isinstance(start, time) else start
        if isinstance(end, time) and isinstance(start, datetime):
            end = datetime.combine(start.date(), end)
            end += DAY * (end <= start)
    elif isinstance(day, BadCell):
        start = day
    times = dict(zip(keys, (start, end), strict=True))
    for key, written in zip(keys, span, strict=True):
        if isinstance(written, time):  # It has only now got the date that a time zone needs.
            place = places.get(key) or places["shift"]
            times[key] = on_local_clock(columns, times[key], [place[1]], cells)
    return ReadRow(Row(**values, **times), columns.report, index, places)


def read_grid(
    columns: Columns, lines: list[DataRow], habits: Habits, legend: Legend
) -> Iterator[ReadRow]:
    found, report = columns.found, columns.report
    duties = list(_duties(columns, lines, habits))
    labels = {as_text(duty) for *_, duty in duties if found.holds_names}
    alone = {label: start for label in labels if (start := _start_alone(label)) is not None}
    starts = sorted({*alone.values(), *(start for each in labels for start, _ in read_hours(each))})
    if alone and len(starts) > 1:
        text = tr("The shifts have only a start, so each is taken to last until the next begins.")
        report.note(Level.ASSUMED, text, found.top)
    idle = {line.number: line.cells for line in lines if "operator" in columns.places}
    for (index, cells, *_), at, values, day, duty in duties:
        if (start := alone.get(as_text(duty))) is not None and len(starts) > 1:
            hours = [(start, starts[(starts.index(start) + 1) % len(starts)])]
        else:
            hours = legend.spans(duty, report, index, at)
        if is_sick := legend.is_sick(duty):
            report.sick(values.get("operator"), day, index, at)
        if hours or is_sick:
            idle.pop(index, None)
        places = dict.fromkeys(("operator", "shift_start", "shift_end"), (index, at))
        places |= columns.places_in(index)
        yield from (_on_day(columns, values, day, span, index, cells, places) for span in hours)
    for index, cells in idle.items():
        name = columns.raw("operator", cells)
        report.skip(tr("No shift on any of these days."), index, name, RowFate.UNUSED)


def _duties(
    columns: Columns, lines: list[DataRow], habits: Habits
) -> Iterator[tuple[DataRow, int, dict[str, Any], Any, Any]]:
    """For each filled cell: its row and column, the operator's values, the day and the duty.

    The cell holds either the duty or the names. Its row and its column give the rest.
    """
    found, days, label = columns.found, _days(columns, habits), ""
    for line in lines:
        index, cells = line[:2]
        label = as_text(columns.raw("shift", cells)) or label
        own = read_values(columns, index, cells, habits)
        day = read_value(DATE, columns.raw("date", cells), habits)
        filled = [at for at in sorted(found.across or days) if at in cells]
        head = as_text(day) if found.across else label
        if "operator" not in columns.places and (not (filled and head) or is_word(head, "total")):
            text = tr("This row is taken for a heading or a note.")
            columns.report.skip(text, index, next(iter(cells.values())))
            continue
        for at in filled:
            cell, on = cells[at], days.get(at, day)
            if found.holds_names:
                shift = found.shifts.get(at) or label
                yield from ((line, at, {"operator": name}, on, shift) for name in _names(cell))
                continue
            clocks = as_clock(cell), as_clock(cells.get(at + 1))
            if None not in clocks and at - 1 not in found.grid and at + 1 not in found.grid:
                cell = "-".join(map(as_text, clocks))
            yield line, at, {"operator": found.people[at]} if found.people else own, on, cell


def _days(columns: Columns, habits: Habits) -> dict[int, datetime]:
    days = {}
    for at, (raw, later) in columns.found.days.items():
        day = read_value(DATE, raw, habits)
        if isinstance(day, datetime):
            days[at] = day + DAY * later
        else:
            text = tr("This column needs a date. Write it as 11 Jan 2027.")
            columns.report.note(Level.PROBLEM, text, columns.found.top, at, raw)
    return days


def _start_alone(label: str) -> time | None:
    clocks = CLOCK_IN_LABEL.findall(plain(label).replace("_", " "))
    if len(clocks) != 1 or re.search(r"\d\w{0,3} ?- ?\d", label):
        return None
    hour, minute = int(clocks[0][0]), int(clocks[0][1] or clocks[0][2] or 0)
    return time(hour % 24, minute) if hour <= 24 and minute < 60 else None


def _names(cell: Any) -> list[str]:
    names = [name.strip() for name in re.split(r"[,;/+&\n、]", as_text(cell))]
    absent = [n for n in names if means_none(n) or is_tba(n) or (len(n) > 2 and is_word(n, "off"))]
    return [] if means_none(as_text(cell)) else [name for name in names if name not in absent]
