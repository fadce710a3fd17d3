"""Whether a sheet is a move log, and which of its columns is which."""

import math
import re
from collections import Counter
from datetime import datetime, time, timedelta
from functools import lru_cache
from itertools import islice
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import NOTHING, Answers
from baqcasp_desktop.files.importing.step1_sheets.sheet import Sheet
from baqcasp_desktop.files.importing.step2_tables.extra_columns import ARRIVALS, MOVE_LOG
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable, is_figure, mostly
from baqcasp_desktop.files.importing.step2_tables.header_words import (
    LOOSE,
    TOLD,
    Match,
    has_word,
    match,
)
from baqcasp_desktop.terminal.cells.dates import from_serial, split_clock
from baqcasp_desktop.terminal.cells.reading import as_text, written_date
from baqcasp_desktop.terminal.cells.vocabulary import squeezed, tokens, words

NEEDED = ("time", "crane", "operator")
_BY_A_WORD, BY_VALUES = LOOSE + 1, LOOSE + 2
_SAMPLE = 300


def missing_keys(log: FoundTable) -> list[str]:
    """A move history that names the machine at each end of a move needs no operator."""
    needed = NEEDED[:1] if {"fetch", "put"} & set(log.keys.values()) else NEEDED
    return [key for key in needed if key not in log.keys.values()]


def find_log(sheet: Sheet, answers: Answers) -> FoundTable | None:
    """None for a roster or a crane plan, which has the same headers but round times."""
    options, wanted = [], answers.as_move_log or answers.only_records
    for top, row in islice(sheet.rows.items(), 30):
        if len(row) < 3 or sum(map(is_figure, row.values())) * 3 > len(row):
            continue
        headers = {at: " ".join(as_text(cell).split()) for at, cell in row.items()}
        found = FoundTable(MOVE_LOG.key, sheet, top, top + 1, headers, {}, last=top + _SAMPLE)
        if told := answers.replies.get(found.question):
            return _with_keys(found, answers) if told == MOVE_LOG.key else None
        likely = wanted or answers.told_columns(found) or any(map(_is_of_a_log, headers.values()))
        is_line_up = not set(ARRIVALS).isdisjoint(tokens(" ".join(headers.values())))
        if (
            likely
            and not any(map(_is_moment, row.values()))
            and (answers.as_move_log or not is_line_up)
        ):
            options.append(_with_keys(found, answers))
    best = max(options, key=lambda log: len(log.keys) - len(missing_keys(log)), default=None)
    if best is None or answers.as_move_log:
        return best
    if missing_keys(best) not in ([], ["operator"] * wanted):
        return None
    timed = next(at for at, key in best.keys.items() if key == "time")
    seconds = [day_and_second(cell)[1] for cell in best.values()[timed]]
    return best if len(seconds) >= 3 and mostly(seconds, lambda s: s % 300 > 0) else None


def _with_keys(found: FoundTable, answers: Answers) -> FoundTable:
    """Each key goes to the column that is surest to have it. Only `kind` may have several."""
    told, values = answers.told_columns(found), found.values()
    ranked = [(TOLD, key, at) for at, key in told.items() if key != NOTHING]
    ranked += [(*_meaning(h, values[at]), at) for at, h in found.headers.items() if at not in told]
    for rank, key, at in sorted(ranked):
        if key == "kind" or (key and key not in found.keys.values()):
            found.keys[at], found.matches[at] = key, Match(key, rank)
    found.keys = dict(sorted(found.keys.items()))
    return found


def _meaning(header: str, values: list[Any]) -> tuple[int, str]:
    """How sure we are of a column, and its key: by its header, a word in it, or its values."""
    own = match(MOVE_LOG.key, header)
    if end := next((key for key in ("fetch", "put") if key in tokens(header)), None):
        if mostly(values, _is_moment):
            return (LOOSE, "fetched") if end == "fetch" else (_BY_A_WORD, "time")
        return _BY_A_WORD, end * (has_word(header, "log_machine") and not _is_operator(header))
    if mostly(values, _is_moment):
        if not mostly(values, lambda cell: day_and_second(cell)[1] > 0):
            return own.rank if own else BY_VALUES, "date"
        if own and own.key in ("time", "date"):
            return own.rank if own.key == "time" else LOOSE, "time"
        return _BY_A_WORD if has_word(header, "log_time") else BY_VALUES, "time"
    if own and own.key != "date":
        return own.rank, own.key
    if own:
        return own.rank, "date"
    if not has_word(header, "log_other"):
        for key in ("operator", "twin", "crane"):
            if has_word(header, f"log_{key}"):
                is_kind = key == "crane" and has_word(header, "log_kind")
                return _BY_A_WORD, "kind" if is_kind else key
    texts = list(Counter(as_text(cell) for cell in values))
    if mostly(texts, lambda text: re.sub(r"\d.*", "", squeezed(text)) in words("quay_cranes")):
        return BY_VALUES, "crane"
    if mostly(values, lambda cell: has_word(as_text(cell), "quay_moves")):
        return BY_VALUES, "kind"
    return BY_VALUES, ""


def _is_operator(header: str) -> bool:
    own = match(MOVE_LOG.key, header)
    return own.key == "operator" if own else has_word(header, "log_operator")


def _is_of_a_log(header: str) -> bool:
    return _is_operator(header) or bool({"fetch", "put"} & set(tokens(header)))


@lru_cache(maxsize=20_000, typed=True)
def day_and_second(cell: Any) -> tuple[str, float]:
    """The day as it is written, and the seconds into it. A part that it lacks is blank or NaN."""
    if isinstance(cell, str) and re.fullmatch(r"\d{5}[.,]\d+|\d{10}", cell, re.ASCII):
        cell = float(cell.replace(",", "."))
    if isinstance(cell, int | float):
        if 1e9 <= cell < 4e9:  # Seconds since 1970.
            cell = datetime(1970, 1, 1) + timedelta(seconds=cell)
        elif 0 <= cell < 1 or (cell % 1 and from_serial(cell)):
            serial_day = from_serial(type(cell)(cell // 1))
            return f"{serial_day:%Y-%m-%d}" if serial_day else "", round(cell % 1 * 86_400)
        else:
            cell = f"{cell:04.0f}"
    if isinstance(cell, datetime):
        return cell.date().isoformat() * (cell.year > 1904), day_and_second(cell.time())[1]
    if isinstance(cell, time):
        return "", cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6
    day, clock = ("", cell) if isinstance(cell, timedelta) else split_clock(as_text(cell)[:80])
    return day, math.nan if clock is None else clock.total_seconds()


def _is_moment(cell: Any) -> bool:
    day, second = day_and_second(cell)
    if day:
        return written_date(day, None) is not None and bool(re.search(r"\d.*\d.*\d", day))
    return second >= 0 and not (isinstance(cell, int | float) or as_text(cell).isdigit())
