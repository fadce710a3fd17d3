"""Reads a line-up's rows: when each call comes, what is left to do, and what has become of it."""

import re
from collections.abc import Iterator
from datetime import datetime, time
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Level
from baqcasp_desktop.files.importing.step2_tables.extra_columns import (
    ACTUAL,
    ARRIVALS,
    CALL_TIMES,
    MOVES,
    column_of,
)
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable, RowCells, is_figure
from baqcasp_desktop.files.importing.step2_tables.header_words import has_word, is_word
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step3_columns.status_words import (
    GONE,
    UNPLANNED,
    State,
    state_of,
)
from baqcasp_desktop.files.importing.step4_rows.data_rows import DataRow
from baqcasp_desktop.files.importing.step4_rows.read_row import (
    ReadRow,
    on_local_clock,
    read_moment,
    read_values,
    swapped_dates,
)
from baqcasp_desktop.terminal.cells.dates import DAY
from baqcasp_desktop.terminal.cells.kinds import TBA, YEARS, BadCell
from baqcasp_desktop.terminal.cells.reading import Habits, as_clock, as_text, is_tba
from baqcasp_desktop.terminal.cells.vocabulary import (
    means_none,
    numbered,
    segments,
    squeezed,
    words,
)
from baqcasp_desktop.terminal.tables.rows import Row, text_of, total_moves
from baqcasp_desktop.terminal.tables.validation import cell_fault
from baqcasp_desktop.translation import tr

_WISHES = ("priority", "berth_by", "min_cranes", "preferred_m", "etb", "etd", "atb", "cut_off")
_CLOCK_AFTER = (("ata", "eta", 0.5), ("etb", "eta", 0), ("atb", "etb", 0.5), ("etd", "etb", 0))
"""A time with no date, the time that gives it one, and how many days before that it may lie."""
_MOST_QUESTIONS = 12
"""A column with more unknown words than this holds remarks, and they are not asked about."""


def read_calls(columns: Columns, lines: list[DataRow], habits: Habits) -> Iterator[ReadRow]:
    """One for each row, also for a departure and for a call that is over."""
    found, arrival = columns.found, columns.arrival
    swapped = swapped_dates(columns.values_of(arrival), habits)
    for index, cells, _, heading in lines:
        values = read_values(columns, index, cells, habits)
        times = _times(columns, index, cells, habits)
        source = _source_of_arrival(columns, times, values)
        values |= {k: times.get(k) for k in ("etb", "etd", "atb", "cut_off") if times.get(k) != TBA}
        values["eta"] = times.get(source)
        if columns.raw(arrival, cells) in swapped:
            why = tr("The spreadsheet seems to have swapped its day and month. Type it as 11 Jan.")
            values["eta"] = BadCell(as_text(values["eta"]), why)
        places = columns.places_in(index)
        places |= {"eta": places[source]} if source in places else {}
        if not found.is_template and _leaves_out_restows(values):
            del values["moves"]
        call = ReadRow(Row(**values), columns.report, index, places, found.top)
        call.times = {k: v for k, v in times.items() if isinstance(v, datetime) and k != "cut_off"}
        call.whole_moves = total_moves(call.row)
        if not found.is_template:
            call.row = _tidied(columns, call.row)
            _without_unusable_wishes(call)
            _take_balance(columns, cells, call)
            headings = headings_above(found) if heading is None else [heading]
            call.state = _state(columns, cells, call, stated(columns, cells, headings))
        yield call
    if lines and "vessel" not in columns.places and "imo" in columns.places:
        text = tr("The list has no names, so each ship goes by its IMO number or its voyage.")
        columns.report.note(Level.ASSUMED, text, found.top)


def _leaves_out_restows(values: dict[str, Any]) -> bool:
    """Whether the total is only that of discharge and load, although the cranes also restow."""
    counts = [values.get(key) for key in MOVES]
    figures = [count for count in counts if isinstance(count, int)]
    return figures == counts and figures[3] > 0 and figures[0] == figures[1] + figures[2]


def _times(columns: Columns, index: int, cells: RowCells, habits: Habits) -> dict[str, Any]:
    """Those that are filled in, by key. `12:45 ATB` and `12:45 (A)` are actual times."""
    keys = [key for key in CALL_TIMES if key in columns.places]
    times = {k: read_moment(columns, column_of("vessels", k), index, cells, habits) for k in keys}
    for key, after, early in _CLOCK_AFTER:
        raw, due = columns.raw(key, cells), times.get(after) or times.get("eta")
        # A bare 24 is more likely a number of hours.
        clock = (
            as_clock(raw) if isinstance(times.get(key), BadCell) and len(as_text(raw)) > 2 else None
        )
        if clock is not None and isinstance(due, datetime) and due.year in YEARS:
            earliest = due - DAY * early
            moment = datetime.combine(due.date(), time()) + clock
            moment = on_local_clock(columns, moment, columns.places[key], cells)
            times[key] = earliest + (moment - earliest) % DAY
            text = tr("This time has no date. It gets the date that fits the call's other times.")
            columns.report.note(Level.ASSUMED, text, index, columns.places[key][0], clock)
    for key in ACTUAL.keys() & columns.places.keys():
        texts = " ".join(as_text(cells.get(at)) for at in columns.places[key])
        if said := re.search(r"(?i)\b(at[abds])\b|\bact(ual)?\b|\(a\)", texts):
            actual = (said[1] or ACTUAL[key]).lower().replace("ats", "atd")
            times[actual] = times.get(actual) or times[key]
    return {key: value for key, value in times.items() if value}


def _source_of_arrival(columns: Columns, times: dict[str, Any], values: dict[str, Any]) -> str:
    """The key of the time that becomes the ETA. An actual time counts before an estimate."""
    header = columns.found.header(columns.places.get("eta", [-1])[0])
    expected = "eta" not in times or has_word(header, "estimate")
    for key in () if columns.found.is_template else ("ata", "atb") if expected else ("ata",):
        if isinstance(times.get(key), datetime):
            return key
    if "alongside_m" in values:
        return "eta"
    return next((key for key in ARRIVALS if key in times), columns.arrival)


def _state(columns: Columns, cells: RowCells, call: ReadRow, said: State | None) -> State | None:
    """What the row's words say, or else its actual times and its balance."""
    eta, times, left = call.row["eta"], call.times, columns.raw("atd", cells)
    if said in UNPLANNED:
        return said
    # A departure on a day before the arrival is that from the last port.
    if "atd" in times and isinstance(eta, datetime) and times["atd"].date() < eta.date():
        del times["atd"]
    ticked = is_word(as_text(left), "gone", "yes") or (left != 0 and as_clock(left) is not None)
    # Where the arrival cannot be read, the row's cells may have shifted into the wrong columns.
    if ("atd" in times or ticked) and not isinstance(eta, BadCell):
        return State.SAILED
    if "atb" in times or call.is_balance:
        return State.BERTHED
    if said is State.ARRIVED:
        waits = "atb" in columns.places or times.get("etb", eta) != eta
        return State.BERTHED if "berth" in call.row and not waits else None
    return State.EXPECTED if said is not State.BERTHED and columns.values_of("atb") else said


def _without_unusable_wishes(call: ReadRow) -> None:
    """A flaw in a cell that the plan can do without does not stop a list."""
    row = call.row
    for key in (*_WISHES, *["stay_h"] * (total_moves(row) is not None)):
        column, both = column_of("vessels", key), (row[key], row["eta"])
        if key == "etd" and all(isinstance(each, datetime) for each in both) and both[0] < both[1]:
            text = tr("This {header} lies before the arrival, so the call is planned without it.")
        elif cell_fault(column, row[key]):
            text = tr("This cannot be read as {header}, so the call is planned without it.")
        else:
            continue
        call.row = call.row.replace(**{key: None})
        if (place := call.places.get(key)) and place != call.places.get("eta"):
            call.report.note(Level.ASSUMED, text.format(header=column.header), *place, row[key])


def _take_balance(columns: Columns, cells: RowCells, call: ReadRow) -> None:
    """A ship that is being worked has only its balance left to do."""
    values, left = dict(call.row), {}
    for key in MOVES:
        balance, done = values.pop(f"{key}_left", None), values.pop(f"{key}_done", None)
        whole = call.whole_moves if key == "moves" else values.get(key)
        if balance is None and isinstance(done, int) and done and isinstance(whole, int):
            balance = max(whole - done, 0)
        if balance is not None:
            left[key] = balance
    # Some systems show a balance of 0 until work begins.
    actual = {"ata", "atb"}
    awaited = actual & columns.places.keys() and not actual & call.times.keys()
    if left and not (awaited and not any(left.values())):
        whole_call = dict.fromkeys(MOVES) | {"moves": left["moves"]} if "moves" in left else None
        values |= whole_call or {"moves": None, **left}
        to_do = total_moves(Row(**values))
        call.is_balance = None not in (to_do, call.whole_moves) and to_do != call.whole_moves
    # A dash means none, but a blank may be a figure that is not known yet.
    elif "moves" not in values and not values.keys().isdisjoint(MOVES):
        for key in ("discharge", "load"):
            raw = columns.raw(key, cells)
            if key in columns.places and (raw is None or is_tba(raw)):
                text = tr("{header} is not given, and is counted as none.")
                text = text.format(header=columns.table.column(key).header)
                call.report.note(Level.ASSUMED, text, *call.places[key], values.get("vessel"))
    call.row = Row(**values)


def _tidied(columns: Columns, row: Row) -> Row:
    """`T2(S)` is a berth and a side, and `PORTSIDE` and `BB` are both Port."""
    sided = re.fullmatch(r"(.+?) ?\((\w+)\)", text_of(row, "berth"))
    if sided and "side" not in row and is_word(sided[2], "port_side", "starboard"):
        row = row.replace(berth=sided[1], side=sided[2])
    for name, side in (("port_side", "Port"), ("starboard", "Starboard")):
        if is_word(text_of(row, "side"), name):
            row = row.replace(side=side)
    if number := re.search(r"(?<!\d)\d{7}(?!\d)", text_of(row, "imo")):
        row = row.replace(imo=number[0])
    if "vessel" not in columns.places and "imo" in columns.places:
        row = row.replace(vessel=f"IMO {text_of(row, 'imo')}" if "imo" in row else row["voyage"])
    return row


def stated(columns: Columns, cells: RowCells, headings: list[Any]) -> State | None:
    states = {*_of_cells(columns, cells), *(_of_heading(columns, each) for each in headings)}
    state = next((each for each in State if each in states), None)
    if state is not State.CLOSED:
        return state
    column = (cell for at in columns.places.get("status", ()) for cell in columns.cells_in(at))
    return None if any(is_word(as_text(cell), "open") for cell in column) else State.SAILED


def _of_cells(columns: Columns, cells: RowCells) -> Iterator[State | None]:
    for at, cell in cells.items():
        key, header, text = columns.keys.get(at), columns.found.header(at), as_text(cell)
        if means_none(text) or (key not in ("status", "movement") and is_figure(cell)):
            continue
        if key in ("status", "movement"):
            yield _of_word(columns, at, text, key)
        elif key == columns.arrival and has_word(text, "leaving"):
            yield State.DEPARTURE
        elif key in ARRIVALS and isinstance(cell, str) and state_of(text) in GONE:
            yield state_of(text)
        elif key in ("vessel", "voyage"):
            yield from map(_gone, re.split(r"[(\[*]| - ", text)[key == "vessel" :])
        elif key in ("remarks", "berth", "etd") or is_word(header, "remark"):
            is_doubtful = state_of(text) is State.CANCELLED and not _gone(text)
            yield _of_word(columns, at, text, "") if is_doubtful else _gone(text)
        elif is_word(text, "sea") and squeezed(header) in words("end", "shared"):
            yield State.DEPARTURE


def _of_word(columns: Columns, at: int, text: str, key: str) -> State | None:
    """With no `key`, it is a remark, which may be about anything and is always asked about."""
    state = state_of(text, key) if key else None
    if state and not columns.report.answers.reply(f"status:{squeezed(text)}"):
        return state
    unknown = {cell for cell in columns.values_in(at) if not state_of(as_text(cell), key)}
    if key and len(unknown) > _MOST_QUESTIONS and not state:
        return None
    question = tr('What does "{word}" under "{header}" mean?')
    question = question.format(word=text[:60], header=columns.found.header(at))
    return _asked(columns, text, question, "planned" if key else "cancelled")


def _asked(columns: Columns, word: str, text: str, likely: str = "planned") -> State | None:
    choices = {
        "planned": tr("The call is to be planned"),
        "berthed": tr("The ship is at its berth"),
        "sailed": tr("The ship has sailed"),
        "cancelled": tr("The call is cancelled"),
        "departure": tr("The row is a departure"),
        "shift": tr("The ship moves to another berth"),
    }
    flag = tr('--status "{word}=planned", or berthed, sailed, cancelled, departure or shift')
    key = f"status:{squeezed(word)}"
    reply = columns.report.ask(key, text, choices, flag.format(word=word), likely=likely)
    return next((state for state in State if state == reply), None)


def headings_above(found: FoundTable) -> list[Any]:
    """A heading such as `Sailed` holds for the rows below it, also across their own headers."""
    rows = [row for step in (1, 2, 3) if (row := found.sheet.row(found.top - step))]
    cells = list(rows[0].values()) if rows else []
    return [found.sheet.name, *(cells if len(cells) <= 2 else cells[:1] * (len(cells) <= 4))]


def _of_heading(columns: Columns, heading: Any) -> State | None:
    text, said = as_text(heading), _telling_words(as_text(heading))
    if said and said <= words("gone") | words("cancelled"):
        return State.CANCELLED if said <= words("cancelled") else State.SAILED
    waiting = any(has_word(text, name) for name in ("not_yet", "estimate", "expected"))
    if has_word(text, "on_berth") and not waiting:
        return State.BERTHED
    found = columns.found
    for name, state in (("departing", State.DEPARTURE), ("shifting", State.SHIFT)):
        # Over a column of arrivals, `Sailings` is the name of the whole schedule.
        if said <= words(name) and any(len(word) > 1 for word in said) and columns.has_bare_times:
            return state
    may_be_over = any(len(w) > 3 and is_word(w, "gone", "closed", "departing") for w in said)
    is_unknown = said and not (waiting or has_word(text, "arriving"))
    is_section = is_unknown and columns.has_bare_times and found.is_one_of_several
    is_asked = is_section or (may_be_over and found.follows_another)
    if not is_asked or text == found.sheet.name or "movement" in columns.places:
        return None
    question = tr('What does the heading "{word}" say of the ships below it?')
    return _asked(columns, " ".join(sorted(said)), question.format(word=text[:60]))


def _gone(remark: str) -> State | None:
    """Only if it says nothing else, as `Call cancelled` does."""
    is_gone = state_of(remark) in GONE
    is_all = is_gone and _telling_words(remark) <= words("gone") | words("cancelled")
    return state_of(remark) if is_all else None


def _telling_words(text: str) -> set[str]:
    said = {word for word in segments(text[:200]) if not word[0].isdigit()}
    said -= numbered("months").keys() | numbered("weekdays").keys()
    return said - (words("around_gone") | words("fillers") | words("vessels", "titles"))
