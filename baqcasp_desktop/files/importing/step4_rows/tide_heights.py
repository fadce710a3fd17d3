"""Tide heights: a reading to a row, or a day to a row with its high and low waters side by side."""

from collections.abc import Iterator
from datetime import datetime, time
from itertools import islice
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Level
from baqcasp_desktop.files.importing.step2_tables.extra_columns import DATE
from baqcasp_desktop.files.importing.step2_tables.title_dates import is_date
from baqcasp_desktop.files.importing.step2_tables.value_guesses import mostly
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step3_columns.value_checks import (
    has_times,
    holds_clocks,
    shows_clocks,
)
from baqcasp_desktop.files.importing.step4_rows.data_lines import Line
from baqcasp_desktop.files.importing.step4_rows.entry import Entry
from baqcasp_desktop.terminal.cells.kinds import BadCell
from baqcasp_desktop.terminal.cells.reading import Habits, as_clock, as_text, read_value
from baqcasp_desktop.terminal.cells.vocabulary import tokens, units
from baqcasp_desktop.terminal.tables.columns import TIDE_HEIGHTS
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.translation import tr

_HEIGHT = TIDE_HEIGHTS.column("height_m")


def read_tide_heights(columns: Columns, lines: list[Line], habits: Habits) -> Iterator[Entry]:
    found, report = columns.found, columns.report
    days = (at for at in found.span if mostly(columns.values_in(at), is_date))
    undated = [at for at in columns.places["time"] if not shows_clocks(columns.values_in(at))]
    dated = next(days, undated[0] if undated else -1)
    pairs = _pairs(columns, dated)
    unit = _unit(columns, min(pairs))
    columns.keys.update({dated: "time", **{at: "time" for at in pairs.values() if at is not None}})
    columns.keys.update(dict.fromkeys(pairs, "height_m"))
    if {"gmt", "utc"} & {word for header in found.headers.values() for word in tokens(header)}:
        text = tr("The time zone is not applied: the time is taken as the terminal's own.")
        report.note(Level.ASSUMED, text, found.top)
    day = None
    for index, cells, heading, _ in lines:
        day = cells.get(dated, heading or day if None not in pairs.values() else None)
        for at, timed in pairs.items():
            height = read_value(_HEIGHT, cells.get(at), habits, columns.matches[at].unit or unit)
            if height is None:
                continue
            moment = read_value(DATE, day, habits)
            if timed is not None and isinstance(moment, datetime) and moment.year < 9999:
                clock = as_clock(cells.get(timed))
                why = BadCell(as_text(cells.get(timed)), tr("Write the time as 07:30."))
                moment = why if clock is None else datetime.combine(moment.date(), time()) + clock
            places = {"time": (index, dated if timed is None else timed), "height_m": (index, at)}
            yield Entry(Row(time=moment, height_m=height), report, index, places)


def _pairs(columns: Columns, dated: int) -> dict[int, int | None]:
    """By column of heights: that of its clock times, if they are not with the date."""
    heights = [at for at, match in sorted(columns.matches.items()) if match.key == "height_m"]
    if has_times(columns.cells_in(dated)):
        return {columns.places["height_m"][0]: None}
    named = {at for at, match in columns.matches.items() if match.key == "time"}
    clocks = [
        at
        for at in columns.found.span
        if at not in (dated, *heights)
        and (shows_clocks if at not in named else holds_clocks)(columns.values_in(at))
    ]
    if len(clocks) > 1 and (beside := {at: at - 1 for at in heights if at - 1 in clocks}):
        return {**beside}
    return {
        columns.places["height_m"][0]: next(
            (at for at in clocks if at in named), clocks[0] if clocks else None
        )
    }


def _unit(columns: Columns, at: int) -> str:
    """From the header, or else from a title or the cells."""
    found = columns.found
    rows = [
        *(row for index, row in found.sheet.rows.items() if index < found.top),
        *(c for _, c in islice(found.lines(), 1)),
    ]
    said: list[Any] = [
        word
        for row in rows
        for cell in row.values()
        for word in tokens(as_text(cell).lstrip("-.,0123456789"))
    ]
    named = (units().get(word) for word in said)
    if unit := columns.matches[at].unit or next((u for u in named if u in ("m", "cm", "ft")), ""):
        return unit
    text = tr(
        "No unit is given, so the heights are taken as metres. If not, add (ft) or (cm) here."
    )
    columns.report.note(Level.ASSUMED, text, found.top, at, found.header(at))
    return "m"
