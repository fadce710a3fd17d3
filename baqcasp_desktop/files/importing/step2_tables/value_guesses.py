"""What a column of a vessel list seems to hold, by its values alone."""

import re
from collections.abc import Callable
from datetime import datetime
from itertools import islice
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Question, Reporter
from baqcasp_desktop.files.importing.step2_tables.extra_columns import ARRIVALS, MOVES, column_of
from baqcasp_desktop.files.importing.step2_tables.found_table import Found
from baqcasp_desktop.files.importing.step2_tables.header_words import TOLD, Match, has_word, is_word
from baqcasp_desktop.files.importing.step2_tables.title_dates import is_date
from baqcasp_desktop.terminal.cells.reading import Habits, as_text, is_tba, read_value
from baqcasp_desktop.terminal.cells.vocabulary import means_none, squeezed
from baqcasp_desktop.translation import tr

Values = list[Any]
_MOVEMENTS = ("arriving", "departing", "shifting")
_STATES = ("gone", "closed", "live")


def samples(found: Found) -> dict[int, Values]:
    """By column: its first cells that say something, less headings."""
    values: dict[int, Values] = {}
    for _, cells in islice(found.lines(), 200):
        for at, cell in cells.items() if len(cells) > 1 else ():
            if not means_none(as_text(cell)) and not is_tba(cell):
                values.setdefault(at, []).append(cell)
    return values


def mostly(values: Values, test: Callable[[Any], object]) -> bool:
    return 2 * sum(bool(test(value)) for value in values) > len(values)


def state_in(values: Values) -> str | None:
    """`movement` or `status`, if that is what the words are."""
    texts = [value for value in values if isinstance(value, str) and 1 < len(value) < 40]
    texts += [""] * (len(values) - len(texts))
    if all(is_word(text, *_MOVEMENTS) for text in texts) and any(
        is_word(t, "departing") for t in texts
    ):
        return "movement"
    states = mostly(
        texts,
        lambda text: (
            is_word(text, *_STATES)
            or text.lower().endswith(("to come", "sailed", "berth", "in port"))
        ),
    )
    live = any(not has_word(text, "gone") for text in texts)
    return "status" if states and live and any(has_word(text, "gone") for text in texts) else None


def offer_guesses(found: Found, report: Reporter) -> None:
    """Asks before it reads a name or an arrival so. For a length or moves, a hint is enough."""
    if found.by_hand or found.is_template or found.table not in (None, "vessels"):
        return
    told = report.answers.columns
    free = {
        at: values
        for at, values in samples(found).items()
        if at in found.headers
        and at not in found.matches
        and squeezed(found.headers[at]) not in told
    }
    lacking = [
        key
        for key, ways in (
            ("eta", ARRIVALS),
            ("vessel", ("vessel", "imo")),
            ("loa_m", ("loa_m",)),
            ("moves", (*MOVES, "bay_moves", "stay_h")),
        )
        if found.keys.isdisjoint(ways)
    ]
    guesses: dict[int, str] = {}
    for key in lacking:
        fitting = [at for at, values in free.items() if at not in guesses and _fits(key, values)]
        if key == "eta":
            fitting = [at for at in fitting if not has_word(found.headers[at], "elsewhere")]
        if len(fitting) == 1 or (fitting and key in ("eta", "vessel")):
            guesses[
                max(fitting, key=lambda at: _variety(free[at])) if key == "vessel" else fitting[0]
            ] = key
    vital = {"eta", "vessel"}.intersection(lacking)
    if vital and vital <= set(guesses.values()):
        _ask(found, dict(sorted(guesses.items())), report)
    else:
        found.hints = guesses


def _ask(found: Found, guesses: dict[int, str], report: Reporter) -> None:
    pairs = [(found.headers[at], column_of("vessels", key).header) for at, key in guesses.items()]
    listed = ", ".join(tr('"{theirs}" is {ours}').format(theirs=a, ours=b) for a, b in pairs)
    question = Question(
        f"guess@{report.file}|{found.signature}",
        tr("Some headers are not known. By the values, {listed}. Is that right?").format(
            listed=listed
        ),
        (("yes", tr("Yes, read them so")), ("no", tr("No, I will map them on Columns"))),
        " ".join(f'--column "{theirs}={ours}"' for theirs, ours in pairs),
    )
    # Unanswered, it is read so for the preview alone: nothing is imported with a question open.
    if report.ask(question) != "no":
        found.table = "vessels"
        found.matches |= {at: Match(key, TOLD) for at, key in guesses.items()}


def _fits(key: str, values: Values) -> bool:
    if key == "eta":
        return mostly(values, lambda v: is_date(v) and (isinstance(v, datetime) or len(v) > 4))
    if key == "vessel":
        named = mostly(
            values, lambda v: isinstance(v, str) and re.search(r"[^\W\d]{3}", v) and not is_date(v)
        )
        return named and 2 * len(set(values)) > len(values)
    figures = [read_value(column_of("vessels", key), value, Habits()) for value in values]
    numbers = [figure for figure in figures if isinstance(figure, int | float)]
    if len(numbers) < len(values) or numbers == [numbers[0] + n for n in range(len(numbers))]:
        return False
    if key == "loa_m":
        return 50 <= min(numbers) <= max(numbers) <= 400
    return 400 < max(numbers) <= 10_000


def _variety(values: Values) -> tuple[int, int]:
    """Names differ from row to row, and have more letters than codes."""
    return len(set(values)), sum(char.isalpha() for value in values for char in as_text(value))
