"""Turns a log's rows into a frame of quay cranes' moves. It imports pandas, which is slow."""

import codecs
import csv
import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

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
_CHUNK = 200_000
"""Rows that are held as text at once."""
_MOST_DAYS = 5000
_WESTERN = "baqcasp-western"
_MINUTES = re.compile(r"(?<=\d:)(\d\d)(?::(\d\d)(?:[.,]\d+)?)?|(?<=^\d{10})(\d\d)(\d\d)$", re.ASCII)


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """A file that began as plain ASCII may have its first accent much later."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_WESTERN, _as_western)


def _cells(path: Path, log: FoundTable, head: TextHead | None) -> Iterator[NDArray[Any]]:
    """The rows below the headers, some at a time."""
    top, places = log.top, list(log.keys)
    if head is None:
        below = (row for index, row in log.sheet.rows.items() if index > top)
        rows = [[row.get(at, "") for at in places] for row in below]
        yield np.array(rows, dtype=object).reshape(len(rows), len(places))
        return
    dialect: dict[str, Any] = {"delimiter": head.delimiter, "skipinitialspace": True}
    try:
        with path.open(encoding=head.encoding, errors=_WESTERN, newline="") as file:
            list(islice(csv.reader(file, **dialect), top))
            # The headers are read as a row, which tells pandas how wide the others are.
            chunks = pd.read_csv(
                file, header=None, usecols=places, dtype=object, na_filter=False,
                chunksize=_CHUNK, low_memory=False, **dialect,
            )  # fmt: skip
            for number, chunk in enumerate(chunks):
                yield chunk.to_numpy()[number == 0 :]
    except OSError:
        raise Refused(tr("It cannot be read to its end. Get a new copy of it.")) from None
    except (ValueError, csv.Error):
        text = tr('It is cut off, or a quotation mark (") is never closed. Export it again.')
        raise Refused(text) from None


def quay_moves(
    path: Path, logs: list[FoundTable], head: TextHead | None, before: int, report: Reporter
) -> pd.DataFrame:
    """The moves `before`, of other files, count against the limit. Raises `Refused`."""
    frames, count = [], before
    for log in logs:
        for chunk in _cells(path, log, head):
            cells = chunk[(chunk != "").any(axis=1)]
            if (count := count + len(cells)) > MAX_MOVES:
                text = tr("It has more than {most:,} moves, the limit. Export a shorter period.")
                raise Refused(text.format(most=MAX_MOVES))
            if len(cells):
                frames.append(_frame(list(log.keys.values()), cells))
    if not frames:
        raise Refused(tr("The move log has headers but no moves. Export it again."))
    moves = pd.concat(frames, ignore_index=True)
    if len(days := moves["day"].unique()) > _MOST_DAYS:
        raise Refused(tr("Its times cannot be read. Write them as 2027-01-11 07:30:15."))
    # The order of day and month is not worth a question, since it changes no rate.
    midnights = tightest_reading(days, report.answers.reply("order"))
    day = _each(moves["day"].to_numpy(), midnights.get).astype("datetime64[s]")
    moves["time"] = day + pd.to_timedelta(moves["second"].round(), unit="s")
    return _kept(moves, report)


def _each(cells: NDArray[Any], read: Callable[[Any], Any]) -> NDArray[Any]:
    """`read` of every cell, called once for each distinct one."""
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    return np.array([read(cell) for cell in distinct], dtype=object)[codes]


def _hour_and_seconds(cell: Any) -> tuple[Any, int]:
    """A time put back to its whole hour, and the seconds that this took off.

    A million times are too many to read one by one, but they share a few thousand hours.
    """
    if not (isinstance(cell, str) and (found := _MINUTES.search(cell))):
        return cell, 0
    minutes, seconds = int(found[1] or found[3]), int(found[2] or found[4] or 0)
    hour = f"{cell[: found.start()]}00{cell[found.end() :]}"
    return (hour, minutes * 60 + seconds) if minutes < 60 else (cell, 0)


def _fetch_or_put(columns: dict[str, NDArray[Any]]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The crane and its time. A quay crane fetches what it discharges, and puts what it loads."""
    blank, times = np.full(len(columns["time"]), "", object), columns["time"]
    fetch, put = (_each(columns.get(key, blank), _quay_crane) for key in ("fetch", "put"))
    kinds = columns.get("kind", blank)
    off, on = (
        _each(kinds, lambda cell, w=w: has_word(as_text(cell), w)).astype(bool)  # type: ignore[misc]
        for w in ("discharging", "loading")
    )
    fetches = off | (~on & (fetch != ""))
    fetched = columns.get("fetched", blank)
    return np.where(fetches, fetch, put), np.where(fetches & (fetched != ""), fetched, times)


def _frame(keys: list[str], cells: NDArray[Any]) -> pd.DataFrame:
    columns = dict(zip(keys, cells.T, strict=True))
    if "crane" in columns:
        crane, times = _each(columns["crane"], _quay_crane), columns["time"]
    else:
        crane, times = _fetch_or_put(columns)
    hours, rests = np.frompyfunc(_hour_and_seconds, 1, 2)(times)
    day, seconds = _each(hours, day_and_second).T
    seconds = seconds.astype(float) + rests.astype(float)
    if "date" in columns:
        day = np.where(day == "", _each(columns["date"], _day), day)
    for key, column in zip(keys, cells.T, strict=True):
        if key == "kind":
            crane[_each(column, _is_other_work).astype(bool)] = ""
    units, operators = columns.get("unit", ()), columns.get("operator", np.full(len(cells), ""))
    named = {"day": day, "crane": crane, "operator": _each(operators, _name)}
    return pd.DataFrame({
        **{key: pd.Series(column, dtype=object) for key, column in named.items()},
        "second": seconds,
        "boxes": _each(columns["twin"], _boxes).astype(int) if "twin" in columns else 1,
        # Two rows at one moment are a twin lift, unless a container's number is in both.
        "unit": [hash(u) if len(str(u)) > 9 else 0 for u in units] if len(units) else 0,
    })  # fmt: skip


def _day(cell: Any) -> str:
    return day_and_second(cell)[0] or as_text(cell)


def _name(cell: Any) -> str:
    text = " ".join(as_text(cell).split())[:80]
    return "" if means_none(text) else text


def _quay_crane(cell: Any) -> str:
    """Blank for yard equipment."""
    name = squeezed(_name(cell))
    prefixes = {re.sub(r"\d.*", "", each) for each in (name, *tokens(_name(cell))[:1])}
    return "" if prefixes & words("yard_equipment") or is_word(name, "other_moves") else name


def _is_other_work(cell: Any) -> bool:
    text = as_text(cell)
    if is_word(text, "other_moves", "yard_equipment"):
        return True
    return has_word(text, "never_quay") or (
        has_word(text, "other_moves") and not has_word(text, "quay_moves")
    )


def _boxes(cell: Any) -> int:
    text = as_text(cell).strip()
    if text in ("2", "3", "4"):
        return int(text)
    return 2 if is_word(text, "twinned") or has_word(text, "log_twin") else 1


def _kept(moves: pd.DataFrame, report: Reporter) -> pd.DataFrame:
    checks: dict[str, Callable[[pd.DataFrame], pd.Series]] = {
        tr("Moves that are not a quay crane's are left out: {count:,}."): lambda m: m.crane == "",
        tr("Rows whose date and time cannot be read are left out: {count:,}."): (
            lambda m: m.time.isna()
        ),
        tr("Moves that are listed twice count once: {count:,}."): (
            lambda m: m.duplicated(["time", "crane", "unit"]) & (m.unit != 0)
        ),
    }
    for text, check in checks.items():
        if count := int((bad := check(moves)).sum()):
            report.note(Level.SKIPPED, text.format(count=count))
            moves = moves[~bad]
    if 0 < (count := int((moves["operator"] == "").sum())) < len(moves):
        text = tr("Moves without an operator are left out: {count:,}.")
        report.note(Level.SKIPPED, text.format(count=count))
    spellings = moves["operator"].value_counts().index
    if len(spellings) > MAX_OPERATORS:
        text = tr("It names {count:,} operators. Check which column is read as Operator.")
        raise Refused(text.format(count=len(spellings)))
    usual = {person(name): name for name in reversed(spellings)} | {"": None}
    operators = _each(moves["operator"].to_numpy(), lambda name: usual[person(name)])
    # Moves without an operator stay in the frame, since they interrupt the cycles of the others.
    return moves[["time", "crane", "boxes"]].assign(
        operator=pd.Series(operators, moves.index, object)
    )
