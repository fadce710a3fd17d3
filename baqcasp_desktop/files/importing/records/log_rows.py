"""Turns a log's rows into a frame of quay cranes' moves. It imports pandas, which is slow."""

import codecs
import csv
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from baqcasp_desktop.files.importing.notes_and_answers import Level, Reporter
from baqcasp_desktop.files.importing.records.log_columns import day_and_second
from baqcasp_desktop.files.importing.step1_sheets.file_types import TextHead
from baqcasp_desktop.files.importing.step1_sheets.sheet import Refused
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable
from baqcasp_desktop.files.importing.step2_tables.header_words import has_word, is_word
from baqcasp_desktop.files.importing.step2_tables.title_dates import tightest_reading
from baqcasp_desktop.terminal.cells.reading import as_text
from baqcasp_desktop.terminal.cells.vocabulary import means_none, squeezed, tokens, words
from baqcasp_desktop.terminal.records.rates import person
from baqcasp_desktop.translation import tr

MAX_MOVES = 1_000_000
MAX_OPERATORS = 2000
_MOST_DAYS = 5000
_WESTERN = "baqcasp-western"
_MINUTES = re.compile(
    r"(?<=\d:)([0-5]\d)(?::(\d\d)(?:[.,]\d+)?)?|(?<=^\d{10})([0-5]\d)(\d\d)$", re.ASCII
)


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """A file that began as plain ASCII may have its first accent much later."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_WESTERN, _as_western)


def _rows(path: Path, log: FoundTable, head: TextHead | None) -> Iterator[dict[int, Any]]:
    """The filled rows below the headers."""
    if head is None:
        yield from (row for index, row in log.sheet.rows.items() if index > log.top)
        return
    try:
        with path.open(encoding=head.encoding, errors=_WESTERN, newline="") as file:
            rows = csv.reader(file, delimiter=head.delimiter, skipinitialspace=True, strict=True)
            yield from (dict(enumerate(row)) for row in islice(rows, log.first, None) if any(row))
    except (OSError, ValueError, csv.Error):
        text = tr('It is cut off, or a quotation mark (") is never closed. Export it again.')
        raise Refused(text) from None


def quay_moves(
    path: Path, logs: list[FoundTable], head: TextHead | None, before: int, report: Reporter
) -> pd.DataFrame:
    """The moves `before`, of other files, count against the limit. Raises `Refused`."""
    read = (_move(log.keys, row) for log in logs for row in _rows(path, log, head))
    columns = ["day", "second", "crane", "operator", "boxes", "unit"]
    # In tenths, since a million tuples take far more memory than a frame of them.
    tenths = (pd.DataFrame(islice(read, MAX_MOVES // 10 + 1), columns=columns) for _ in range(10))
    moves = pd.concat([each for each in tenths if len(each)] or [pd.DataFrame()], ignore_index=True)
    if before + len(moves) > MAX_MOVES:
        text = tr("It has more than {most:,} moves, the limit. Export a shorter period.")
        raise Refused(text.format(most=MAX_MOVES))
    if moves.empty:
        raise Refused(tr("The move log has headers but no moves. Export it again."))
    if len(days := moves["day"].unique()) > _MOST_DAYS:
        raise Refused(tr("Its times cannot be read. Write them as 2027-01-11 07:30:15."))
    # The order of day and month is not worth a question, since it changes no rate.
    midnights = moves["day"].map(tightest_reading(days, report.answers.reply("order")).get)
    moves["time"] = pd.to_datetime(midnights) + pd.to_timedelta(moves["second"].round(), unit="s")
    return _kept(moves, report)


def _move(keys: dict[int, str], row: dict[int, Any]) -> tuple[str, float, str, str, int, int]:
    cell = {key: row.get(at, "") for at, key in keys.items()}.get
    crane, moment = cell("crane"), cell("time")
    if crane is None:  # A quay crane fetches what it discharges, and puts what it loads.
        fetches = _is_discharge(cell("kind"), bool(_quay_crane(cell("fetch"))))
        crane = cell("fetch" if fetches else "put")
        moment = (fetches and cell("fetched")) or moment
    if any(_is_other_work(row.get(at)) for at, key in keys.items() if key == "kind"):
        crane = ""
    # A million times are too many to read one by one, but they share a few thousand hours.
    rest = 0
    if isinstance(moment, str) and (found := _MINUTES.search(moment)):
        rest = 60 * int(found[1] or found[3]) + int(found[2] or found[4] or 0)
        moment = f"{moment[: found.start()]}00{moment[found.end() :]}"
    day, second = day_and_second(moment)
    day = day or day_and_second(cell("date", ""))[0] or as_text(cell("date"))
    # Two rows at one moment are a twin lift, unless a container's number is in both.
    unit = hash(cell("unit")) if len(str(cell("unit"))) > 9 else 0
    return (
        day,
        second + rest,
        _quay_crane(crane),
        _name(cell("operator")),
        _boxes(cell("twin")),
        unit,
    )


@lru_cache(maxsize=5000)
def _is_discharge(kind: Any, quay_crane_fetches: bool) -> bool:
    is_load = has_word(as_text(kind), "loading")
    return has_word(as_text(kind), "discharging") or (quay_crane_fetches and not is_load)


@lru_cache(maxsize=5000)
def _name(cell: Any) -> str:
    text = " ".join(as_text(cell).split())[:80]
    return "" if means_none(text) else text


@lru_cache(maxsize=5000)
def _quay_crane(cell: Any) -> str:
    """Blank for yard equipment."""
    name = squeezed(_name(cell))
    prefixes = {re.sub(r"\d.*", "", each) for each in (name, *tokens(_name(cell))[:1])}
    return "" if prefixes & words("yard_equipment") or is_word(name, "other_moves") else name


@lru_cache(maxsize=5000)
def _is_other_work(cell: Any) -> bool:
    text = as_text(cell)
    if is_word(text, "other_moves", "yard_equipment"):
        return True
    return has_word(text, "never_quay") or (
        has_word(text, "other_moves") and not has_word(text, "quay_moves")
    )


@lru_cache(maxsize=5000)
def _boxes(cell: Any) -> int:
    text = as_text(cell).strip()
    if text in ("2", "3", "4"):
        return int(text)
    return 2 if is_word(text, "twinned") or has_word(text, "log_twin") else 1


def _kept(moves: pd.DataFrame, report: Reporter) -> pd.DataFrame:
    faults = {
        tr("Moves that are not a quay crane's are left out: {count:,}."): moves.crane == "",
        tr("Rows whose date and time cannot be read are left out: {count:,}."): moves.time.isna(),
        tr("Moves that are listed twice count once: {count:,}."): (
            moves.duplicated(["time", "crane", "unit"]) & (moves.unit != 0)
        ),
    }
    for text, bad in faults.items():
        if count := int(bad[moves.index].sum()):
            report.note(Level.SKIPPED, text.format(count=count))
            moves = moves[~bad[moves.index]]
    if 0 < (count := int((moves["operator"] == "").sum())) < len(moves):
        text = tr("Moves without an operator are left out: {count:,}.")
        report.note(Level.SKIPPED, text.format(count=count))
    spellings = moves["operator"].value_counts().index
    if len(spellings) > MAX_OPERATORS:
        text = tr("It names {count:,} operators. Check which column is read as Operator.")
        raise Refused(text.format(count=len(spellings)))
    usual = {person(name): name for name in reversed(spellings)} | {"": None}
    # Moves without an operator stay in the frame, since they interrupt the cycles of the others.
    operators = moves["operator"].map({name: usual[person(name)] for name in spellings})
    return moves[["time", "crane", "boxes"]].assign(operator=operators.astype(object))
