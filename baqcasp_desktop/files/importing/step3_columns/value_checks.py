"""Whether a column's values bear out what its header seems to say."""

import re
from datetime import datetime, time
from functools import lru_cache
from typing import Any

from baqcasp_desktop.files.importing.step2_tables.extra_columns import DATE, counts_moves
from baqcasp_desktop.files.importing.step2_tables.found_table import mostly
from baqcasp_desktop.files.importing.step2_tables.header_words import Match, has_word, is_word
from baqcasp_desktop.files.importing.step2_tables.title_dates import is_date
from baqcasp_desktop.files.importing.step3_columns.status_words import state_of
from baqcasp_desktop.terminal.cells.kinds import BadCell, Column, Kind
from baqcasp_desktop.terminal.cells.reading import (
    Habits,
    as_clock,
    as_text,
    read_value,
    written_date,
)

MOST_MOVES = 25_000
"""More than any call has had: such figures are tonnes."""
_SHAPES = {"imo": r".*\d{7}.*", "port": "[A-Z]{2} ?[A-Z2-9]{3}", "zone": "[A-Z+-].*"}


def holds_something_else(column: Column, match: Match, cells: list[Any]) -> bool:
    """A synonym may mislead: `Cranes` over `QC1, QC2`, or `Carga` over a kind of cargo."""
    cells = [cell for cell in cells if not isinstance(cell, BadCell)]
    key, texts = column.key, [as_text(cell) for cell in cells]
    if not cells or match.rank < 0:
        return False
    if key in _SHAPES:
        return not mostly(texts, re.compile(_SHAPES[key], re.IGNORECASE).fullmatch)
    if key in ("berth", "voyage", "status"):
        return mostly(texts, lambda text: is_date(text) and len(text) > 7)
    # The template's own headers are trusted, but for `Load`, which may be a kind of cargo.
    if (match.rank == 0 and (key != "load" or len(cells) == 1)) or (
        column.required and key != "eta"
    ):
        return False
    if counts_moves(key):
        return not mostly(cells, lambda cell: _is_count(column, cell))
    if key == "side":
        return not mostly(texts, lambda text: is_word(text, "port_side", "starboard"))
    if key == "movement":
        return not any(state_of(text, key) for text in texts)
    if column.kind is Kind.MOMENT:
        return not any(is_word(as_text(cell), "yes") or _is_time(cell) for cell in cells)
    has_figure = key in ("loa_m", "draft_m") and any(re.search(r"\d", text) for text in texts)
    return not has_figure and all(type(read_value(column, c, Habits())) is BadCell for c in cells)


@lru_cache(maxsize=5000)
def fits(column: Column, cell: Any) -> bool:
    """Whether the cell could be a value of the column."""
    if column.kind is Kind.TEXT:
        return column.key not in ("vessel", "voyage") or not is_date(cell)
    if column.kind is Kind.MOMENT and (written_date(cell, None) or as_clock(cell) is not None):
        return True
    return not isinstance(read_value(column, cell, Habits()), BadCell)


def _is_count(column: Column, cell: Any) -> bool:
    first = re.sub(r"(?i)\s*(teu|evp|[/+]).*", "", as_text(cell))
    count = read_value(column, first, Habits())
    return (
        isinstance(count, int) and count <= MOST_MOVES and not re.search(r"\d:|/20\d\d", str(cell))
    )


def _is_time(cell: Any) -> bool:
    """`14.5` is more likely a number of hours than the 14th of May."""
    timed = not isinstance(cell, str) or written_date(cell, None) or as_clock(cell) is not None
    return bool(timed) and not re.fullmatch(r"\d\d?[.,]\d", as_text(cell))


def in_tonnes(cell: Any) -> bool:
    figure = re.fullmatch(r"\d[\d., ]*(.+)", as_text(cell))
    return bool(figure and has_word(figure[1], "tonnes"))


def holds_dates(cells: list[Any]) -> bool:
    return mostly(cells, lambda cell: is_date(cell) and len(as_text(cell)) > 4)


def holds_names(cells: list[Any]) -> bool:
    """Whether they are words that mostly differ from row to row."""
    worded = mostly(cells, lambda c: re.search(r"[^\W\d]{3}", as_text(c)) and not is_date(c))
    return worded and 2 * len(set(cells)) > len(cells)


def holds_clocks(cells: list[Any]) -> bool:
    figures = [cell for cell in cells if re.search(r"\d", as_text(cell))]
    return mostly(
        figures, lambda c: as_clock(c) is not None or (isinstance(c, float) and 0 < c < 24)
    )


def shows_clocks(cells: list[Any]) -> bool:
    """Whether they can only be clock times. A bare `730` could also be something else."""
    marked = re.compile(r"\d[:h時时시]|^0\d{3}$")
    return mostly(cells, lambda cell: marked.search(as_text(cell))) and holds_clocks(cells)


def has_times(cells: list[Any]) -> bool:
    moments = (read_value(DATE, cell, Habits()) for cell in cells if not isinstance(cell, str))
    timed = any(isinstance(each, datetime) and each.time() != time() for each in moments)
    return timed or any((w := written_date(cell, None)) and w.has_clock for cell in cells)


def is_dotted(cells: list[Any]) -> bool:
    """Whether times typed as 7.30 became numbers. 7.5 and 7.25 may be decimal hours."""
    numbers = [cell for cell in cells if isinstance(cell, float)]
    minutes = {round(number % 1 * 100, 4) for number in numbers if 1 < number < 24}
    return bool(minutes - {0, 25, 50}) and minutes <= set(range(60))
