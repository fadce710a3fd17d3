"""Whether a column's values bear out what its header seems to say."""

import re
from datetime import datetime, time, timedelta
from typing import Any

from baqcasp_desktop.files.importing.step2_tables.extra_columns import (
    CALL_TIMES,
    DATE,
    counts_moves,
)
from baqcasp_desktop.files.importing.step2_tables.found_table import mostly
from baqcasp_desktop.files.importing.step2_tables.header_words import Match, has_word, is_word
from baqcasp_desktop.files.importing.step2_tables.title_dates import is_date
from baqcasp_desktop.files.importing.step3_columns.status_words import state_of
from baqcasp_desktop.terminal.cells.kinds import BadCell, Column, Kind
from baqcasp_desktop.terminal.cells.reading import (
    Habits,
    as_clock,
    as_text,
    is_tba,
    read_value,
    written_date,
)
from baqcasp_desktop.terminal.cells.vocabulary import squeezed

MOST_MOVES = 25_000
"""More than any call has had: such figures are tonnes."""


def holds_something_else(column: Column, match: Match, cells: list[Any]) -> bool:
    """A synonym may mislead: `Cranes` over `QC1, QC2`, or `Carga` over a kind of cargo."""
    cells = [cell for cell in cells if not is_tba(cell) and not isinstance(cell, BadCell)]
    if not cells or match.rank < 0:
        return False
    if counts_moves(column.key):
        return not _counts_boxes(column, match, cells)
    if column.key == "imo":
        return not mostly(cells, lambda cell: re.search(r"\d{7}", as_text(cell)))
    if column.key == "side":
        return match.rank > 0 and not mostly(
            cells, lambda c: is_word(as_text(c), "port_side", "starboard")
        )
    if column.key in ("berth", "voyage", "status"):
        return mostly(cells, lambda cell: is_date(cell) and len(as_text(cell)) > 7)
    if column.key == "movement" and match.rank > 0:
        return not any(state_of(as_text(cell), "movement") for cell in cells)
    if column.key in ("zone", "port"):
        code = r"[A-Z]{2} ?[A-Z2-9]{3}" if column.key == "port" else "[A-Z+-].*"
        return not mostly(cells, lambda cell: re.fullmatch(code, as_text(cell), re.IGNORECASE))
    if column.key == "atd" and any(is_word(as_text(cell), "yes") for cell in cells):
        return False
    if column.kind is Kind.MOMENT:
        texts = [cell for cell in cells if not re.fullmatch(r"\d\d?[.,]\d", as_text(cell))]
        timed = (
            not isinstance(c, str) or written_date(c, None) or as_clock(c) is not None
            for c in texts
        )
        return match.rank > 0 and column.key in CALL_TIMES and not any(timed)
    if (
        column.required
        or match.rank == 0
        or (column.key in ("loa_m", "draft_m") and any(re.search(r"\d", as_text(c)) for c in cells))
    ):
        return False
    return all(isinstance(read_value(column, cell, Habits()), BadCell) for cell in cells)


def _counts_boxes(column: Column, match: Match, cells: list[Any]) -> bool:
    if match.rank == 0 and column.key != "load":
        return True
    texts = [cell for cell in cells if isinstance(cell, str)]
    worded = [
        t
        for t in texts
        if isinstance(read_value(column, t, Habits()), BadCell) and squeezed(t)[:1].isalpha()
    ]
    if 2 * len(worded) > len(cells) and (match.rank > 0 or len(worded) > 1):
        return False
    # A voyage such as `0022E` may stand under `Import`, and a deadline under `D/L`.
    if match.rank > 0 and mostly(
        cells, lambda c: re.fullmatch(r"\d{2,}[NESW]|.*\d:\d\d.*|\d+/\d+/20\d\d", as_text(c))
    ):
        return False
    weight = Column("weight", "", Kind.NUMBER, "", most=1e9)
    figures = [
        read_value(weight, cell, Habits(decimal=","))
        for cell in cells
        if not isinstance(cell, str) or not re.search(r"[.,]\d{3}$", cell)
    ]
    figures += [read_value(column, t, Habits()) for t in texts if re.search(r"[.,]\d{3}$", t)]
    weights = [f for f in figures if isinstance(f, int | float) and (f % 1 or f > MOST_MOVES)]
    return match.rank == 0 or 2 * len(weights) < max(len(figures), 1)


def in_tonnes(cell: Any) -> bool:
    return (
        isinstance(cell, str)
        and cell[0].isdigit()
        and has_word(re.sub(r"[\d.,]+", " ", cell), "tonnes")
    )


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
    """Whether they can be nothing but clock times, as `730` can."""
    plainly = mostly(
        cells,
        lambda c: (
            isinstance(c, time | timedelta) or re.search(r"\d[:h時时시]|^0\d{3}$", as_text(c))
        ),
    )
    return plainly and holds_clocks(cells)


def has_times(cells: list[Any]) -> bool:
    moments = (read_value(DATE, cell, Habits(order="dmy")) for cell in cells)
    written = (written_date(cell, None) for cell in cells)
    return any(isinstance(each, datetime) and each.time() != time() for each in moments) or any(
        w and w.has_clock for w in written
    )


def is_dotted(cells: list[Any]) -> bool:
    """Whether times typed as 7.30 became numbers. 7.5 and 7.25 may be decimal hours."""
    numbers = [cell for cell in cells if isinstance(cell, float)]
    minutes = {round(number % 1 * 100, 4) for number in numbers if 1 < number < 24}
    return bool(minutes - {0, 25, 50}) and minutes <= set(range(60))
