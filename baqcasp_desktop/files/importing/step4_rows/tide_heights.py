"""Tide heights: a reading to a row, or a day to a row with its high and low waters side by side."""

from collections.abc import Iterator
from datetime import datetime, time

from baqcasp_desktop.files.importing.step2_tables.extra_columns import DATE, DATE_PARTS
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step3_columns.value_checks import (
    has_times,
    holds_clocks,
    holds_dates,
    shows_clocks,
)
from baqcasp_desktop.files.importing.step4_rows.data_rows import DataRow
from baqcasp_desktop.files.importing.step4_rows.read_row import ReadRow, on_local_clock
from baqcasp_desktop.terminal.cells.kinds import YEARS, BadCell
from baqcasp_desktop.terminal.cells.reading import Habits, as_clock, as_text, read_value
from baqcasp_desktop.terminal.cells.vocabulary import means_none, tokens, units
from baqcasp_desktop.terminal.tables.columns import TIDE_HEIGHTS
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.translation import tr

_HEIGHT = TIDE_HEIGHTS.column("height_m")


def read_tide_heights(columns: Columns, lines: list[DataRow], habits: Habits) -> Iterator[ReadRow]:
    """A time with no height is kept, since the water around it is unknown."""
    found, report = columns.found, columns.report
    in_parts = columns.places.keys() >= set(DATE_PARTS)
    dates = [at for at in found.span if holds_dates(columns.values_in(at))]
    dates += [at for at in columns.places["time"] if not shows_clocks(columns.values_in(at))]
    dated = dates[0] if dates and not in_parts else -1
    pairs = _pairs(columns, dated)
    unit = _unit(columns, min(pairs))
    columns.keys |= {at: "time" for at in (dated, *pairs.values()) if at not in (None, -1)}
    columns.keys |= dict.fromkeys(pairs, "height_m")
    day = None
    for index, cells, heading, _ in lines:
        day = cells.get(dated, heading or day if None not in pairs.values() else None)
        if in_parts:
            day = "-".join(as_text(columns.raw(key, cells)) for key in DATE_PARTS)
        for at, timed in pairs.items():
            height = read_value(_HEIGHT, cells.get(at), habits, columns.matches[at].unit or unit)
            if height is None and timed is not None and means_none(as_text(cells.get(timed))):
                continue  # Some days have only three tides.
            moment = read_value(DATE, day, habits)
            if timed is not None and isinstance(moment, datetime) and moment.year in YEARS:
                clock = as_clock(cells.get(timed))
                minute = as_text(columns.raw("minute", cells))
                clock = as_clock(f"{as_text(cells.get(timed))}:{minute:0>2}") if minute else clock
                why = BadCell(as_text(cells.get(timed)), tr("Write the time as 07:30."))
                moment = why if clock is None else datetime.combine(moment.date(), time()) + clock
            moment = on_local_clock(columns, moment, [dated, timed or dated], cells)
            places = {"time": (index, dated if timed is None else timed), "height_m": (index, at)}
            yield ReadRow(Row(time=moment, height_m=height), report, index, places)


def _pairs(columns: Columns, dated: int) -> dict[int, int | None]:
    """Each column of heights with that of its clock times, if they are not with the date."""
    heights = [at for at, match in sorted(columns.matches.items()) if match.key == "height_m"]
    if has_times(columns.values_in(dated)):
        return {columns.places["height_m"][0]: None}
    named = [at for at, match in sorted(columns.matches.items()) if match.key == "time"]
    clocks = [at for at in named if at != dated and holds_clocks(columns.values_in(at))]
    clocks += [at for at in columns.unread() if shows_clocks(columns.values_in(at))]
    if len(clocks) > 1 and (beside := {at: at - 1 for at in heights if at - 1 in clocks}):
        return {**beside}
    return {columns.places["height_m"][0]: clocks[0] if clocks else None}


def _unit(columns: Columns, at: int) -> str:
    """From the header, the cells or a title. Feet would pass for metres, so it is never assumed."""
    cells = [*columns.values_in(at)[:1], *columns.values_of("unit")[:1]]
    said = [word for cell in cells for word in tokens(as_text(cell).lstrip("-.,0123456789"))]
    # In a title, a lone `m` may be anything, and two units leave it open.
    titled = [w for cell in columns.found.titles for w in tokens(as_text(cell)) if len(w) > 1]
    titled += [
        "m" for cell in columns.found.titles if as_text(cell).endswith(("(m)", "in m", ": m"))
    ]
    for words in (said, titled):
        named = {columns.matches[at].unit} & {"m", "cm", "ft"} or {
            units().get(w, "") for w in words
        }
        if len(lengths := [unit for unit in ("m", "cm", "ft") if unit in named]) == 1:
            return lengths[0]
    text = tr("The tide table does not say in which unit its heights are. Which is it?")
    choices = {"m": tr("Metres"), "ft": tr("Feet"), "cm": tr("Centimetres")}
    flag = tr("--tide-unit m, --tide-unit ft or --tide-unit cm")
    return columns.report.ask(f"tide_unit@{columns.report.file}", text, choices, flag) or "m"
