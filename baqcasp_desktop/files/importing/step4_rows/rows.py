"""Tells a table's rows from its totals, headings and footnotes, and reads them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Level, Reporter
from baqcasp_desktop.files.importing.step2_tables import header_words
from baqcasp_desktop.files.importing.step2_tables.roster_days import Later
from baqcasp_desktop.files.importing.step3_columns.columns import DATE, Columns
from baqcasp_desktop.files.importing.step4_rows.merged_and_ditto import Cells, lines_in_full
from baqcasp_desktop.files.importing.step4_rows.shift_codes import Hours, Legend
from baqcasp_desktop.terminal.cells.dates import DAY, time_of
from baqcasp_desktop.terminal.cells.kinds import BadCell, Kind
from baqcasp_desktop.terminal.cells.reading import Habits, as_clock, as_text, is_tba, read_value
from baqcasp_desktop.terminal.cells.vocabulary import means_none, numbered, squeezed, tokens, words
from baqcasp_desktop.terminal.tables.rows import Row
from solver.wording import tr


@dataclass
class Entry:
    """A row as it was read, and where it came from."""

    row: Row
    report: Reporter
    line: int
    places: dict[str, tuple[int, int]] = field(default_factory=dict)
    """By key: its cell's row and column."""


def read_rows(columns: Columns, habits: Habits, legend: Legend) -> Iterator[Entry]:
    found, report = columns.found, columns.report
    swapped = columns.swapped("eta", habits)
    days = _days(columns, habits)
    for index, cells, heading in _data_lines(columns, legend):
        values = columns.read(index, cells, habits)
        places = {key: (index, at[0]) for key, at in columns.places.items()}
        if columns.raw("eta", cells) in swapped:
            why = tr("The spreadsheet seems to have swapped its day and month. Type it as 11 Jan.")
            values["eta"] = BadCell(as_text(values["eta"]), why)
        if found.days:
            count = 0
            for at, day in days.items():
                for span in _hours(cells, at, found.days, legend, report, index):
                    where = places | dict.fromkeys(("shift_start", "shift_end"), (index, at))
                    count += 1
                    yield Entry(_dated(values, day, *span), report, index, where)
            if not count:
                text = tr("No shift on any of these days.")
                report.note(Level.SKIPPED, text, index, value=values.get("operator"))
        else:
            on = read_value(DATE, columns.raw("date", cells) or heading, habits)
            for row in _spans(columns, index, cells, values, on, legend):
                yield Entry(row, report, index, places)


def _hours(
    cells: dict[int, Any],
    at: int,
    days: dict[int, Any],
    legend: Legend,
    report: Reporter,
    index: int,
) -> Hours:
    """A day may have two columns, for in and out."""
    start, end = as_clock(cells.get(at)), as_clock(cells.get(at + 1))
    if start is not None and end is not None and at - 1 not in days and at + 1 not in days:
        return [(time_of(start), time_of(end))]
    return legend.spans(cells.get(at), report, index, at)


def _days(columns: Columns, habits: Habits) -> dict[int, datetime]:
    days = {}
    for at, raw in columns.found.days.items():
        raw, by = (raw.start, raw.by) if isinstance(raw, Later) else (raw, timedelta())
        day = read_value(DATE, raw, habits)
        if isinstance(day, datetime):
            days[at] = day + by
        else:
            text = tr("This column needs a date. Write it as 11 Jan 2027.")
            columns.report.note(Level.PROBLEM, text, columns.found.top, at, raw)
    return days


def _dated(values: dict[str, Any], day: Any, start: Any, end: Any) -> Row:
    """With clock times put on a day, if there is one. An earlier end is on the next day."""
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
    columns: Columns, index: int, cells: dict[int, Any], values: dict[str, Any], day: Any,
    legend: Legend,
) -> list[Row]:  # fmt: skip
    """A list's row may give its day in one column and its hours, or a code for them, in others."""
    if "date" not in header_words.EXTRAS.get(columns.table.key, ()):
        return [Row(**values)]
    first, last = header_words.moment_keys(columns.table.key)[:2]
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
    if legend.is_off(start) or (start is None and legend.is_off(shift)) or (idle and shift is None):
        columns.report.note(Level.SKIPPED, tr("Off duty."), index, value=_summary(cells))
        return []
    if spans == [(None, None)] and shift is not None:
        spans = [*legend.spans(shift, columns.report, index, columns.places["shift"][0])]
    return [_dated(values, day, *span) for span in spans]


def _data_lines(columns: Columns, legend: Legend) -> Iterator[tuple[int, Cells, Any]]:
    found, report = columns.found, columns.report
    read = {*columns.keys, *found.days}
    remarks = [at for at, text in found.headers.items() if header_words.is_word(text, "remark")]
    tallies = _tallies(columns, legend)
    name_key = columns.table.columns[0].key
    # A heading such as `Sailed` holds for the rows below it, also across their own headers.
    heading = [cell for i in (1, 2) for cell in found.sheet.row(found.top - i).values()]
    gone = len(heading) == 1 and _only_says_gone(heading[0])
    for index, cells, day in lines_in_full(columns):
        own = {at: cell for at, cell in cells.items() if at in read}
        name = columns.raw(name_key, cells)
        if len(cells) == 1:
            gone = _only_says_gone(next(iter(cells.values())))
        if (found.sheet.name, index) in legend.lines and legend.explains(found, cells):
            continue
        why = _why_not_data(columns, own, name)
        if index in tallies:
            why = tr("This row is taken for a total.")
        status = any(_says_gone(columns.raw(key, cells)) for key in ("status", "eta"))
        status = status or any(_only_says_gone(cells.get(at)) for at in remarks)
        if not why and columns.table.key == "vessels" and (gone or status):
            why = tr("This call has sailed or is cancelled, so it is not planned.")
        if why:
            report.note(Level.SKIPPED, why, index, value=_summary(cells))
        else:
            yield index, cells, day


def _says_gone(cell: Any) -> bool:
    said = tokens(as_text(cell)[:200])
    return len(said) <= 5 and not words("gone").isdisjoint(said)


def _only_says_gone(cell: Any) -> bool:
    """As `Vessels sailed in the last 24 hours` does, and a note on one ship does not."""
    said = {word for word in tokens(as_text(cell)[:200]) if not word[0].isdigit()}
    said -= words("around_gone") | words("fillers") | words("vessels", "titles")
    return bool(said) and said <= words("gone")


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


def _why_not_data(columns: Columns, own: dict[int, Any], name: Any) -> str | None:
    found, table = columns.found, columns.table
    remark = tr("This row is taken for a heading or a note.")
    if not own or (len(own) > 1 and not any(squeezed(as_text(cell)) for cell in own.values())):
        return remark
    named = table.columns[0].kind is Kind.TEXT
    label = as_text(name if named and name is not None else next(iter(own.values())))
    complete = all(columns.raw(c.key, own) is not None for c in table.columns if c.required)
    if found.is_template and complete and len(label) <= 40:
        return None
    said = tokens(label[:200])
    totalled = bool(said) and not words("total").isdisjoint((said[0], said[-1], "".join(said[:2])))
    # As in `12 vessels`.
    totalled = totalled or (
        len(said) == 2 and said[0].isdigit() and header_words.titled(table.key, said[1])
    )
    rest = [cell for cell in own.values() if cell is not name]
    figures = [cell for cell in rest if re.search(r"\d", as_text(cell)) or is_tba(cell)]
    whens = (columns.raw(key, own) for key in (*header_words.moment_keys(table.key), "shift"))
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
    if not figures and not coded and len(own) <= 2:
        return remark if not any(isinstance(cell, BadCell) for cell in rest) else None
    return None


def _filled(columns: Columns, own: dict[int, Any]) -> set[str]:
    return {key for key in columns.places if not means_none(as_text(columns.raw(key, own)))}


def _weekdays(cells: list[Any]) -> bool:
    """Their names, or their initials."""
    said = [squeezed(as_text(cell)) for cell in cells]
    initials = len(set(said)) >= 4 and all(word.isalpha() and len(word) <= 2 for word in said)
    return initials or all(word in numbered("weekdays") for word in said)


def _summary(cells: dict[int, Any]) -> str:
    return " | ".join(as_text(cell) for cell in list(cells.values())[:8])
