"""Asks what a table holds, and what is in each unread column that could change the plan.

Until a question is answered, its likeliest answer is used, so that the preview can show it.
"""

import re
from collections import Counter
from dataclasses import replace
from functools import partial
from statistics import median
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import NOTHING, Level, Reporter
from baqcasp_desktop.files.importing.step2_tables.extra_columns import (
    ARRIVALS,
    MOVES,
    column_of,
    counts_moves,
    moment_keys,
)
from baqcasp_desktop.files.importing.step2_tables.finder import header_matches
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable, is_figure, mostly
from baqcasp_desktop.files.importing.step2_tables.header_words import (
    LOOSE,
    TOLD,
    Match,
    has_word,
    is_word,
)
from baqcasp_desktop.files.importing.step2_tables.roster_grids import GridDay
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step3_columns.status_words import (
    GONE,
    UNPLANNED,
    State,
    state_of,
)
from baqcasp_desktop.files.importing.step3_columns.time_checks import (
    check_times,
    is_filled_as_ships_come,
)
from baqcasp_desktop.files.importing.step3_columns.value_checks import (
    fits,
    has_times,
    holds_clocks,
    holds_dates,
    holds_names,
    shows_clocks,
)
from baqcasp_desktop.terminal.cells.dates import DAY, read_hours
from baqcasp_desktop.terminal.cells.reading import Habits, as_text, read_value
from baqcasp_desktop.terminal.cells.vocabulary import squeezed, tokens, words
from baqcasp_desktop.terminal.tables.columns import TABLES
from baqcasp_desktop.translation import tr, translatable

_MEANINGS = {
    NOTHING: translatable("Something else: leave it out"),
    "vessel": translatable("The ship's name"),
    "eta": translatable("When the ship is expected (ETA)"),
    "ata": translatable("When it arrived (ATA)"),
    "etb": translatable("When it is to berth (ETB)"),
    "atb": translatable("When it berthed (ATB)"),
    "etd": translatable("When it is to leave (ETD)"),
    "atd": translatable("That it has left, or when (ATD)"),
    "cut_off": translatable("When the gate closes (cut-off)"),
    "status": translatable("Whether the ship is expected, berthed or gone"),
    "movement": translatable("Whether the row is an arrival or a departure"),
    "terminal": translatable("The terminal that the ship calls at"),
    "berth": translatable("The berth"),
    "loa_m": translatable("The ship's length"),
    "draft_m": translatable("The ship's draft"),
    "moves": translatable("All its moves"),
    "discharge": translatable("Containers to discharge"),
    "load": translatable("Containers to load"),
    "restows": translatable("Restows"),
    "moves_left": translatable("The moves still to do"),
    "moves_done": translatable("The moves already done"),
    "time": translatable("The time of the tide"),
    "height_m": translatable("The height of the tide"),
}
_TIMES = ("eta", "ata", "etb", "atb", "etd", "atd", "cut_off")
_WORDS = ("status", "movement", "terminal", "berth")
_FIGURES = ("loa_m", "draft_m", *MOVES, "moves_left", "moves_done")
_LARGEST_SHIP = {"loa_m": 460, "draft_m": 25}
_MOST_WORDS = 8
"""A column with more different words than this is no status."""
Guess = tuple[str, tuple[str, ...]]
"""The likeliest key, and the keys to choose from."""


def settle_table(found: FoundTable, report: Reporter, may_be_calls: bool) -> None:
    """`may_be_calls` is false where a table with unknown headers is not worth a question."""
    table = report.answers.replies.get(found.question) or _asked_table(found, report, may_be_calls)
    if table and table != found.table:
        found.table = table if table in TABLES else None
        found.matches = header_matches(table, found.headers) if found.table else {}
    for at, key in report.answers.told_columns(found).items() if found.table else ():
        found.told.add(at)
        if key == NOTHING:
            found.matches.pop(at, None)
        else:
            found.matches[at] = _told_match(found, at, key)


def _told_match(found: FoundTable, at: int, key: str) -> Match:
    """The header still gives the unit. Columns that are given the same count add up."""
    own = found.matches.get(at)
    if not own or own.key != key:
        own = Match(key, unit="ft" if "ft" in tokens(found.header(at)) else "")
    return replace(own, rank=TOLD, part=counts_moves(key) or key == "operator")


def _asked_table(found: FoundTable, report: Reporter, may_be_calls: bool) -> str | None:
    if found.is_template or found.table not in (None, "operators", "downtime") or found.across:
        return None
    values = found.values()
    as_calls = {match.key for match in header_matches("vessels", found.headers).values()}
    if found.table:
        names = [v for at, m in found.matches.items() if m.key == "operator" for v in values[at]]
        are_ships = 4 * sum(has_word(as_text(name), "fleets") for name in names) > len(names)
        has_calls = {"status", "berth"} <= as_calls or as_calls & {"voyage", "imo", "loa_m"}
        if found.is_named or not (are_ships or has_calls):
            return None
    elif not (may_be_calls or len(as_calls) > 2) or not any(
        holds_dates(each) or shows_clocks(each) for each in values.values()
    ):
        return None
    elif not any(map(holds_names, values.values())):
        as_tides = header_matches("tide_heights", found.headers)
        is_alone = found.last >= max(found.sheet.rows) and len(found.titles) < 20
        return "tide_heights" if as_tides and is_alone else None
    elif "vessel" not in as_calls or as_calls.isdisjoint(ARRIVALS):
        return "vessels"  # The columns that it lacks are asked about.
    text = tr("What does the table with the headers {headers} hold?")
    text = text.format(headers=", ".join([*filter(None, found.headers.values())][:5]))
    choices = {"vessels": tr("Ships to plan"), "operators": tr("The shifts of crane operators")}
    choices |= {"downtime": tr("Stops"), NOTHING: tr(_MEANINGS[NOTHING])}
    flag = tr("--holds vessels, operators, downtime or none")
    return report.ask(found.question, text, choices, flag, likely="vessels")


def ask_about_columns(columns: Columns) -> None:
    if columns.found.grid:
        _ask_about_strays(columns)
    elif not columns.found.is_template:
        if columns.table.key == "vessels":
            _ask_about_line_up(columns)
        _ask_for_lacking(columns)
    _ask_about_teu(columns)


def _ask_about_strays(columns: Columns) -> None:
    """A column in a grid or beside it may hold duties under a header that is no day or shift."""
    found, grid = columns.found, columns.found.grid
    duties = {squeezed(as_text(cell)) for at in grid for cell in columns.values_in(at)} | words(
        "off"
    )
    rows = [found.sheet.row(index) for index, cells in columns.sample.items() if len(cells) > 3]
    read = {*grid, *columns.keys, *found.told, *(at + found.has_in_and_out for at in grid)}
    for at in sorted(set(range(min(grid) - 1, max(grid) + 2)) - read):
        texts = [as_text(row[at]) for row in rows if at in row]
        if mostly(texts, lambda text: squeezed(text) in duties or read_hours(text)):
            name, like = found.column_name(at), "11 Jan 2027" if found.days else "06:00-14:00"
            text = tr(
                'The column "{name}" seems to be part of the roster. Which day or shift is it?'
            )
            flag = tr('--shift "{name}={like}", or --shift "{name}=none" to leave it out')
            text, flag = text.format(name=name), flag.format(name=name, like=like)
            choices = {NOTHING: tr(_MEANINGS[NOTHING])}
            reply = columns.report.ask(
                f"shift:{squeezed(name)}", text, choices, flag, open_ended=True
            )
            if reply and reply != NOTHING:
                grid[at] = GridDay(reply) if found.days else reply


def _ask_for_lacking(columns: Columns) -> None:
    """Of a column that a table cannot do without, any unread one that could be it is asked."""
    had = {*columns.places, *["vessel"] * ("imo" in columns.places)}
    had |= {"eta"} if columns.arrival in had else set()
    for column in columns.table.columns:
        if column.key in {"vessel", "eta", "time", "height_m"} - had:
            for at in [
                at
                for at in columns.unread()
                if mostly(columns.values_in(at), partial(fits, column))
            ][:1]:
                _ask_column(columns, at, (column.key, (column.key,)), "")


def _ask_about_teu(columns: Columns) -> None:
    """TEU are read only at a rate that the planner gives."""
    found = columns.found
    for at in [
        at for at, key in columns.keys.items() if key in MOVES and columns.unit(at) == "teu"
    ][:1]:
        text = tr('"{header}" counts TEU, not moves. How many TEU make one move here?')
        choices = {
            "1": tr("1 (they are really moves)"),
            **{f"1.{n}": f"1.{n}" for n in range(4, 9)},
        }
        choices["2"] = tr("2 (all are 40-foot boxes)")
        flag = tr("--teu-per-move N, where 1 means that they are really moves")
        text = text.format(header=found.header(at))
        if reply := columns.report.ask(f"teu@{found.signature}", text, choices, flag):
            columns.teu_per_move = float(reply)
            text = tr("Moves are these TEU divided by {ratio:g}.").format(ratio=float(reply))
            columns.report.note(Level.ASSUMED, text, found.top, at, found.header(at))


def _ask_about_line_up(columns: Columns) -> None:
    found = columns.found
    _find_states(columns)
    doubts = check_times(columns)
    # What has a date comes first, since a column of clock times is told by the dates beside it.
    unread = sorted(columns.unread(), key=lambda at: not holds_dates(columns.values_in(at)))
    names = [at for at in unread if holds_names(columns.values_in(at))]
    ships = columns.values_of("vessel")
    are_codes = mostly(ships, lambda ship: re.fullmatch(r"[A-Z\d]*\d[A-Z\d]*", as_text(ship)))
    if are_codes or "imo" in columns.places:
        names = [at for at in names if not has_word(found.header(at), "other_facts")]
    if names and (are_codes or "vessel" not in columns.places):
        at = max(names, key=lambda at: _variety(columns.values_in(at)))
        unread.remove(at)
        _ask_column(columns, at, ("vessel", ("vessel",)), "")
    for at in unread:
        if at in doubts:
            _ask_column(columns, at, (_likeliest_time(columns, at), _TIMES), doubts[at])
        elif guess := _guess(columns, at):
            _ask_column(columns, at, guess, "")
    for key, most in _LARGEST_SHIP.items():
        figures = [_figure(as_text(value)) for value in columns.values_of(key)]
        if sum(isinstance(figure, int | float) and figure > most for figure in figures) > len(
            figures
        ) / 2 and not columns.unit(at := columns.places[key][0]):
            text = tr("These figures are too large for metres. If they are feet, add (ft) here.")
            columns.report.note(Level.PROBLEM, text, found.top, at, found.header(at))


def _ask_column(columns: Columns, at: int, guess: Guess, doubt: str) -> None:
    found, (likely, keys) = columns.found, guess
    name = found.column_name(at)
    values = [text[:24] for text, _ in Counter(map(as_text, columns.values_in(at))).most_common(5)]
    values = values[: 2 if len(", ".join(values)) > 60 else 5]
    text = tr('What is in the column "{column}"? It has {values}.')
    ours = tr("HEADER") if likely == NOTHING else column_of(columns.table.key, likely).header
    flag = tr('--column "{name}={ours}", or --column "{name}=" to leave it out')
    text = f"{text.format(column=name, values=', '.join(values))} {doubt}".strip()
    choices, flag = (
        {key: tr(_MEANINGS[key]) for key in (*keys, NOTHING)},
        flag.format(name=name, ours=ours),
    )
    columns.report.ask(found.column_question(at), text, choices, flag, likely=likely)
    columns.explained.add(at)
    if likely != NOTHING:
        columns.read_as(at, _told_match(found, at, likely))


def _find_states(columns: Columns) -> None:
    """A column in which every word is a known status or movement needs no header."""
    for at in columns.unread():
        texts = {as_text(value) for value in columns.values_in(at)}
        for key in ("status", "movement") if all(len(text) > 1 for text in texts) else ():
            states = {state_of(text, key) for text in texts}
            telling = {*UNPLANNED, State.BERTHED}
            if len(states) > 1 and states & telling and not states & {None, State.CLOSED}:
                text = tr("Its words are those of a {header}, so this column is read as one.")
                text = text.format(header=column_of("vessels", key).header)
                columns.report.note(
                    Level.ASSUMED, text, columns.found.top, at, columns.found.header(at)
                )
                columns.read_as(at, Match(key, LOOSE))
                break


def _guess(columns: Columns, at: int) -> Guess | None:
    """None if the column cannot matter, by its values or by a header that is known."""
    values, header = columns.values_in(at), columns.found.header(at)
    if holds_dates(values) or shows_clocks(values) or _completes(columns, at):
        arrival = columns.places.get(columns.arrival)
        is_dated = arrival and not holds_clocks(columns.values_in(arrival[0]))
        repeats = any(columns.cells_in(at) == columns.cells_in(other) for other in columns.keys)
        if repeats or (is_dated and has_word(header, "other_times")):
            return None
        return _likeliest_time(columns, at), _TIMES
    texts = Counter(as_text(value) for value in values)
    states = {state_of(text) for text in texts if len(text) > 1} - {None, State.PLANNED}
    if (
        states
        and not mostly(values, is_figure)
        and len(texts) <= _MOST_WORDS
        and (len(texts) > 1 or states & set(UNPLANNED))
    ):
        key = "movement" if State.DEPARTURE in states else "status"
        return key if len(states) > 1 or len(texts) > 1 else NOTHING, _WORDS
    # A tick, a letter such as `D` for a departure, or a header such as `Status code`.
    is_flag = len(texts) > 1 and (texts.keys() == {"0", "1"} or {*texts} >= {"A", "D"})
    if is_flag or (has_word(header, "status") and 1 < len(texts) <= _MOST_WORDS):
        return NOTHING, _WORDS
    # Where no header says that the rows are arrivals, some may be departures.
    is_open = columns.has_bare_times and columns.places.keys().isdisjoint(("movement", "status"))
    is_open = is_open and len(texts) > 1 and not any(is_word(text, "sea") for text in texts)
    if is_open and has_word(header, "direction") and not mostly(values, is_figure):
        return NOTHING, _WORDS
    is_route = squeezed(header) in words("start", "shared") | words("end", "shared")
    is_known = has_word(header, "other_facts") or has_word(header.replace("/", ""), "tonnes")
    if is_known or is_route or at in columns.found.matches:
        return None
    if len(texts) <= _MOST_WORDS and any(is_word(text, "yes", "sea") for text in texts):
        return "atd" if state_of(header) in GONE else NOTHING, ("atd", *_WORDS)
    if mostly(values, lambda value: is_figure(value) or re.match(r"\d[\d.,]*\b", value)):
        return (likely, _FIGURES) if (likely := _likeliest_figure(columns, at)) else None
    rows = sum(len(cells) > 1 for cells in columns.sample.values())
    kinds = len(texts) + (len(columns.cells_in(at)) < rows)
    recurs = 1 < kinds <= min(_MOST_WORDS, max(2 * rows // 3, 2)) and kinds < rows
    return (NOTHING, _WORDS) if recurs else None


def _completes(columns: Columns, at: int) -> str | None:
    """The key of the time that this column completes: a date with no clock, or the reverse."""
    values, options = columns.values_in(at), []
    for key in moment_keys("vessels"):
        if len(places := columns.places.get(key, [])) == 1 and (
            own := columns.values_in(places[0])
        ):
            beside = abs(places[0] - at) == 1
            is_clock = shows_clocks(values) or (at == places[0] + 1 and holds_clocks(values))
            needs_clock = is_clock and not has_times(own) and not holds_clocks(own)
            needs_date = holds_dates(values) and not has_times(values) and holds_clocks(own)
            if needs_clock or (needs_date and (beside or key == columns.arrival)):
                options.append((places[0] != at - 1, not beside, key not in ARRIVALS, key))
    return min(options)[-1] if options else None


def _likeliest_time(columns: Columns, at: int) -> str:
    times, arrivals = columns.times_in(at), columns.times_of(columns.arrival)
    if key := _completes(columns, at):
        return key
    if columns.arrival not in columns.places:
        return NOTHING if has_word(columns.found.header(at), "other_times") else "eta"
    if not (both := times.keys() & arrivals.keys()):
        return NOTHING
    hours = 24 * median((times[row] - arrivals[row]) / DAY for row in both)
    odd = mostly(list(times.values()), lambda moment: moment.minute % 15)
    happened = is_filled_as_ships_come(times, arrivals) or odd
    if hours > 5:
        options = ["etd"] * (not odd) + ["atd"] * happened
    elif happened and hours > -24:
        options = ["ata", "atb"]
    else:
        options = ["etb"] if hours >= 0 else ["eta"] * (hours > -12) + ["cut_off"]
    return next((key for key in options if key not in columns.places), NOTHING)


def _likeliest_figure(columns: Columns, at: int) -> str | None:
    """None unless it could be a length, a draft or moves that the list otherwise lacks."""
    firsts = (re.split(r"[/+x]| (?!\d{3})", as_text(value))[0] for value in columns.values_in(at))
    figures = [figure for text in firsts if isinstance(figure := _figure(text), int | float)]
    whole = all(figure == int(figure) for figure in figures)
    counts_rows = len(figures) > 1 and figures == list(range(1, len(figures) + 1))
    if not figures or counts_rows or max(figures) > 10_000:
        return None
    places, middle = columns.places, median(figures)
    neighbours = {columns.keys.get(at + step, "") for step in (-1, 1)}
    beside = whole and any(map(counts_moves, neighbours))
    parts = {"discharge", "load"} - places.keys()
    if "loa_m" not in places and 50 <= middle <= max(figures) <= 400:
        return parts.pop() if beside and len(parts) == 1 else "loa_m"
    may_be_draft = "draft_m" not in places or "draft_m" in neighbours
    if may_be_draft and 3 <= middle <= max(figures) <= 20 and not beside:
        return NOTHING if whole else "draft_m"
    if not whole:
        return None
    if len(parts) == 1:
        return parts.pop() if beside else NOTHING
    if parts and places.keys().isdisjoint(("moves", "bay_moves", "stay_h")):
        return "moves" if max(figures) > 20 else None
    return NOTHING if beside else None


def _figure(text: str) -> Any:
    count = read_value(column_of("vessels", "moves"), text, Habits())
    return (
        count if type(count) is int else read_value(column_of("vessels", "loa_m"), text, Habits())
    )


def _variety(values: list[Any]) -> tuple[int, int]:
    """Names differ from row to row, and have more letters than codes do."""
    return len(set(values)), sum(char.isalpha() for value in values for char in as_text(value))
