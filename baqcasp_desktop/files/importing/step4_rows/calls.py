"""Makes calls of a line-up's rows: when each comes, what is left to do, and whether it is over."""

import re
from datetime import datetime, time
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Level
from baqcasp_desktop.files.importing.step2_tables.extra_columns import (
    ACTUAL,
    ARRIVALS,
    CARRIED,
    MOVES,
    column_of,
    counts_moves,
    moment_keys,
)
from baqcasp_desktop.files.importing.step2_tables.header_words import has_word, is_word
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step3_columns.value_checks import MOST_MOVES
from baqcasp_desktop.files.importing.step4_rows.call_status import (
    headings_above,
    is_gone_heading,
    is_on_berth,
    is_over,
    movement,
)
from baqcasp_desktop.files.importing.step4_rows.data_lines import Line
from baqcasp_desktop.files.importing.step4_rows.entry import Entry
from baqcasp_desktop.files.importing.step4_rows.merged_and_ditto import Cells
from baqcasp_desktop.files.importing.step4_rows.row_values import (
    read_moment,
    read_values,
    swapped_dates,
)
from baqcasp_desktop.terminal.cells.dates import DAY
from baqcasp_desktop.terminal.cells.kinds import TBA, YEARS, BadCell
from baqcasp_desktop.terminal.cells.reading import Habits, as_clock, as_text, is_tba
from baqcasp_desktop.terminal.records.past_calls import PastCall
from baqcasp_desktop.terminal.tables.rows import CallKey, Row
from baqcasp_desktop.terminal.tables.validation import cell_fault
from baqcasp_desktop.translation import tr, translatable

SAILED = translatable("This call has sailed or is cancelled, so it is not planned.")
_TIMES = [key for key in moment_keys("vessels") if key in ("eta", *CARRIED)]
_WISHES = ("berth_by", "min_cranes", "preferred_m")


def read_calls(columns: Columns, lines: list[Line], habits: Habits) -> list[Entry]:
    report, arrival = columns.report, columns.arrival
    swapped = swapped_dates(
        columns.cells_in(columns.places[arrival][0]) if arrival in columns.places else [], habits
    )
    entries: list[Entry] = []
    for line in lines:
        index, cells = line.number, line.cells
        name = columns.raw("vessel", cells) or columns.raw("imo", cells)
        before = len(report.reading.notes)
        values = read_values(columns, index, cells, habits)
        times = _times(columns, index, cells, habits)
        source = _source_of_arrival(columns, times, values)
        headings = headings_above(columns.found) if line.heading is None else [line.heading]
        eta, kind = times.get(source), movement(columns, cells, headings)
        under = any(map(is_gone_heading, headings))
        if kind == "arriving":
            _keep_actual_times(columns, values, times)
        why = None
        if under or is_over(columns, cells) or _has_left(columns, cells, times, eta):
            why = tr(SAILED)
        elif kind != "arriving":
            why = tr("This is a departure or a shift of berth, not an arrival.")
            if kind == "departing":
                _set_departure(entries, values.get("vessel"), eta)
        if why:
            del report.reading.notes[before:]  # What its cells lack no longer matters.
            report.note(Level.SKIPPED, why, index, value=name)
            continue
        if columns.raw(arrival, cells) in swapped:
            why = tr("The spreadsheet seems to have swapped its day and month. Type it as 11 Jan.")
            eta = BadCell(as_text(eta), why)
        values |= {"eta": eta, **_carried(columns, index, times, source)}
        _without_tonnes(columns, index, values)
        _moves_to_do(columns, index, cells, values, times)
        if not columns.found.is_template:
            _tidy(columns, values)
            _without_unusable_wishes(columns, index, cells, values)
        places = {key: (index, at[0]) for key, at in columns.places.items()}
        if source in places:
            places["eta"] = places[source]
        entries.append(
            Entry(Row(**values), report, index, places, is_on_berth(columns, cells, headings))
        )
    if entries and "vessel" not in columns.places and "imo" in columns.places:
        text = tr("The list has no names, so each ship goes by its IMO number or its voyage.")
        report.note(Level.ASSUMED, text, columns.found.top)
    return entries


def _times(columns: Columns, index: int, cells: Cells, habits: Habits) -> dict[str, Any]:
    """By key, those that are filled in."""
    times = {
        key: value
        for key in _TIMES
        if key in columns.places
        and (value := read_moment(columns, column_of("vessels", key), index, cells, habits))
    }
    # A row often has its day only once. A ship is seldom half a day early, and never leaves first.
    for key, after, early in (
        ("ata", "eta", 0.5),
        ("etb", "eta", 0),
        ("atb", "etb", 0.5),
        ("etd", "etb", 0),
    ):
        clock, due = as_clock(columns.raw(key, cells)), times.get(after, times.get("eta"))
        if (
            clock is not None
            and isinstance(due, datetime)
            and due.year in YEARS
            and columns.raw(key, cells) != 0
        ):
            earliest = due - DAY * early
            times[key] = earliest + (datetime.combine(due.date(), time()) + clock - earliest) % DAY
            text = tr("This time has no date, so it is put as near the call's other times as fits.")
            columns.report.note(Level.ASSUMED, text, index, columns.places[key][0], clock)
    return times


def _keep_actual_times(columns: Columns, values: dict[str, Any], times: dict[str, Any]) -> None:
    known = {k: v for k in (*ACTUAL, *ACTUAL.values()) if isinstance(v := times.get(k), datetime)}
    if known.keys().isdisjoint(ACTUAL.values()):
        return
    named = dict(values)
    _tidy(columns, named)
    vessel, voyage, service = (as_text(named.get(key)) for key in ("vessel", "voyage", "service"))
    # A departure before the arrival is that from the last port.
    if "atd" in known and known["atd"] < known.get("ata", known.get("atb", known["atd"])):
        del known["atd"]
    call = PastCall(CallKey(vessel, voyage * (voyage != vessel)), service, **known)  # type: ignore[arg-type]
    if call.ata or call.atb:
        columns.report.reading.past_calls.append(call)


def _source_of_arrival(columns: Columns, times: dict[str, Any], values: dict[str, Any]) -> str:
    """What has happened counts before what was expected."""
    expected = "eta" not in times or has_word(
        columns.found.header(columns.places["eta"][0]), "estimate"
    )
    for key in ("ata", "atb") if expected else ("ata",):
        if isinstance(times.get(key), datetime):
            return key
    if "alongside_m" in values:
        return "eta"
    return next((key for key in ARRIVALS if key in times), columns.arrival)


def _has_left(columns: Columns, cells: Cells, times: dict[str, Any], eta: Any) -> bool:
    """A departure before its arrival is that from the last port."""
    if any(
        re.search(r"(?i)\b(atd|ats)\b", as_text(cells.get(at)))
        for at in columns.places.get("etd", ())
    ):
        return True
    left = times.get("atd")
    if isinstance(left, datetime):
        return (
            not isinstance(eta, datetime)
            or left.date() >= eta.date()
            or "ata" in times
            or "atb" in times
        )
    raw = columns.raw("atd", cells)
    return (
        isinstance(left, BadCell)
        and raw != 0
        and (as_clock(raw) is not None or is_word(as_text(raw), "gone", "yes"))
    )


def _set_departure(entries: list[Entry], vessel: Any, moment: Any) -> None:
    for entry in reversed(entries):
        eta = entry.row["eta"]
        if (
            entry.row["vessel"] == vessel
            and isinstance(eta, datetime)
            and isinstance(moment, datetime)
            and eta < moment
        ):
            entry.row = entry.row.replace(etd=entry.row.get("etd", moment))
            return


def _carried(columns: Columns, index: int, times: dict[str, Any], source: str) -> dict[str, Any]:
    kept = {}
    for key, value in times.items():
        if key == "eta" or value == TBA:
            continue
        if isinstance(value, datetime) or (columns.found.is_template and key != source):
            kept[key] = value
        elif key != source:
            text = tr("This is not a date with a time, so it is left blank.")
            columns.report.note(Level.SKIPPED, text, index, columns.places[key][0], value)
    return {
        "etb": kept.get("atb", kept.get("etb")),
        "etd": kept.get("etd"),
        "cut_off": kept.get("cut_off"),
    }


def _without_tonnes(columns: Columns, index: int, values: dict[str, Any]) -> None:
    """A port's list may have bulk carriers among the container ships, under `Import` or `Carga`."""
    for key in MOVES:
        value = values.get(key)
        if (
            isinstance(value, int)
            and value > MOST_MOVES
            and columns.matches[at := columns.places[key][0]].rank > 0
        ):
            text = tr("These are tonnes, not moves, and are not read.")
            columns.report.note(Level.SKIPPED, text, index, at, value)
            for each in [each for each in values if counts_moves(each)]:
                del values[each]


def _without_unusable_wishes(
    columns: Columns, index: int, cells: Cells, values: dict[str, Any]
) -> None:
    """A list may mean something else by these headers, as `Berth by` over a tug's name.

    A stay is needed only where there are no moves: it then stays a problem.
    """
    has_moves = any(values.get(key) is not None for key in (*MOVES, "bay_moves"))
    for key in (*_WISHES, *["stay_h"] * has_moves):
        column = column_of("vessels", key)
        if cell_fault(column, values.get(key)):
            del values[key]
            text = tr("This cannot be read as {header}, so the call is planned without it.")
            text = text.format(header=column.header)
            at = columns.places[key][0]
            columns.report.note(Level.ASSUMED, text, index, at, cells.get(at))


def _moves_to_do(
    columns: Columns, index: int, cells: Cells, values: dict[str, Any], times: dict[str, Any]
) -> None:
    """A ship that is being worked has only its balance left."""
    report, name, left = columns.report, values.get("vessel"), {}
    for key in MOVES:
        balance, done = values.pop(f"{key}_left", None), values.pop(f"{key}_done", None)
        if balance is None and isinstance(done, int) and done:
            parts: list[Any] = (
                [values.get(key)]
                if key in values or key != "moves"
                else [values[k] for k in MOVES[1:] if k in values]
            )
            if parts and all(isinstance(part, int) for part in parts):
                balance = max(sum(parts) - done, 0)
        if balance is not None:
            left[key] = balance
    # Some systems show a balance of 0 until work begins.
    awaited = {"ata", "atb"} & columns.places.keys() and not {"ata", "atb"} & times.keys()
    if left and not (awaited and not any(left.values())):
        if any(values.get(key) != balance for key, balance in left.items()):
            text = tr("It is being worked, so only its balance of moves is planned.")
            report.note(Level.ASSUMED, text, index, value=name)
        if "moves" in left:
            values |= dict.fromkeys(MOVES)
            left = {"moves": left["moves"]}
        values |= {"moves": None, **left}
    # A dash says none. A blank may also be a figure not yet known, or an error in an xls.
    elif not ("moves" in values or columns.found.is_template or values.keys().isdisjoint(MOVES)):
        for key in ("discharge", "load"):
            raw = columns.raw(key, cells)
            if key in columns.places and (raw is None or is_tba(raw)):
                text = tr("{header} is not given, and is counted as none.")
                text = text.format(header=columns.table.column(key).header)
                report.note(Level.ASSUMED, text, index, columns.places[key][0], name)


def _tidy(columns: Columns, values: dict[str, Any]) -> None:
    """`T2(S)` is a berth and a side, and `PORTSIDE` and `BB` are both Port."""
    sided = re.fullmatch(r"(.+?) ?\((\w+)\)", values.get("berth", ""))
    if sided and "side" not in values and is_word(sided[2], "port_side", "starboard"):
        values["berth"], values["side"] = sided.groups()
    for name, side in (("port_side", "Port"), ("starboard", "Starboard")):
        if is_word(values.get("side", ""), name):
            values["side"] = side
    if number := re.search(r"(?<!\d)\d{7}(?!\d)", values.get("imo", "")):
        values["imo"] = number[0]
    if "vessel" not in columns.places and "imo" in columns.places:
        values["vessel"] = f"IMO {values['imo']}" if "imo" in values else values.get("voyage")
