"""Whether a list says that a call is over, by a status, a remark, a movement or a heading.

The words themselves are data: `gone`, `closed` and the rest in `resources/aliases/`.
"""

from itertools import pairwise
from typing import Any

from baqcasp_desktop.files.importing.step2_tables.extra_columns import ARRIVALS
from baqcasp_desktop.files.importing.step2_tables.found_table import Found
from baqcasp_desktop.files.importing.step2_tables.header_words import LOOSE, is_word
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.terminal.cells.reading import as_text
from baqcasp_desktop.terminal.cells.vocabulary import (
    means_none,
    numbered,
    segments,
    squeezed,
    tokens,
    words,
)

Cells = dict[int, Any]


def is_over(columns: Columns, cells: Cells) -> bool:
    states = {at: as_text(cells[at]) for at in columns.places.get("status", ()) if at in cells}
    states = {at: text for at, text in states.items() if not means_none(text)}
    times = [columns.raw(key, cells) for key in ARRIVALS]
    if any(map(_says_gone, [*states.values(), *times])):
        return True
    if any(len(text) > 2 and is_word(text, "departing") for text in states.values()):
        return True
    noted = [at for at, header in columns.found.headers.items() if is_word(header, "remark")]
    if not columns.found.is_template and any(only_says_gone(cells.get(at)) for at in noted):
        return True
    closed = bool(states) and all(is_word(text, "closed") for text in states.values())
    return closed and not any(
        is_word(as_text(c), "open") for at in states for c in columns.cells_in(at)
    )


def is_on_berth(columns: Columns, cells: Cells, headings: list[Any]) -> bool:
    states = [cells.get(at) for at in columns.places.get("status", ())]
    for said in (segments(as_text(cell)[:200]) for cell in (*headings, *states)):
        phrases = {*said, *map("".join, pairwise(said))}
        if phrases & words("on_berth") and not phrases & (words("not_yet") | words("estimate")):
            return True
    return False


def movement(columns: Columns, cells: Cells, headings: list[Any]) -> str:
    """`arriving`, `departing` or `shifting`. A pilots' list has a row for each."""
    timed = columns.places.get(columns.arrival, [])
    if any(words("leaving").intersection(tokens(as_text(cells.get(at)))) for at in timed):
        return "departing"
    for at, header in columns.found.headers.items():
        if squeezed(header) in words("end", "shared") and is_word(as_text(cells.get(at)), "sea"):
            return "departing"
    said = [{squeezed(as_text(columns.raw("movement", cells)))}]
    # Over a column of arrivals, `Sailings` is the name of the whole schedule.
    if not any(m.key in ARRIVALS and m.rank < LOOSE for m in columns.matches.values()):
        said += [{word for word in _telling_words(each) if len(word) > 1} for each in headings]
    kinds = (k for k in ("departing", "shifting") if any(s and s <= words(k) for s in said))
    return next(kinds, "arriving")


def headings_above(found: Found) -> list[Any]:
    """A heading such as `Sailed` holds for the rows below it, also across their own headers."""
    rows = [row for step in (1, 2, 3) if (row := found.sheet.row(found.top - step))]
    cells = list(rows[0].values()) if rows else []
    return [found.sheet.name, *(cells if len(cells) <= 2 else cells[:1] * (len(cells) <= 4))]


def is_gone_heading(cell: Any) -> bool:
    said = _telling_words(cell) - numbered("months").keys() - numbered("weekdays").keys()
    return bool(said) and said <= words("gone")


def only_says_gone(cell: Any) -> bool:
    """As `Vessels sailed in the last 24 hours` does, and a note on one ship does not."""
    said = _telling_words(cell)
    return bool(said) and said <= words("gone") and _says_gone(cell)


def _telling_words(cell: Any) -> set[str]:
    said = {word for word in segments(as_text(cell)[:200]) if not word[0].isdigit()}
    return said - (words("around_gone") | words("fillers") | words("vessels", "titles"))


def _says_gone(cell: Any) -> bool:
    text = as_text(cell)[:200]
    said = tokens(text)
    gone = is_word(text, "gone") or not words("gone").isdisjoint(said)
    return gone and len(said) <= 5 and (words("not_yet") | words("estimate")).isdisjoint(said)
