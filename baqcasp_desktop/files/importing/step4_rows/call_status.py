"""What a row of a line-up says about its call, by a status, a movement, a remark or a heading."""

from collections.abc import Iterator
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Question
from baqcasp_desktop.files.importing.step2_tables.extra_columns import ARRIVALS
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable, RowCells
from baqcasp_desktop.files.importing.step2_tables.header_words import LOOSE, has_word, is_word
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step3_columns.status_words import GONE, State, state_of
from baqcasp_desktop.terminal.cells.reading import as_text
from baqcasp_desktop.terminal.cells.vocabulary import (
    means_none,
    numbered,
    segments,
    squeezed,
    words,
)
from baqcasp_desktop.translation import tr

_MOST_QUESTIONS = 12
"""A column with more unknown words than this holds remarks, and they are not asked about."""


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
        if means_none(text):
            continue
        if key in ("status", "movement"):
            yield _of_word(columns, at, text, key)
        elif key == columns.arrival and has_word(text, "leaving"):
            yield State.DEPARTURE
        elif key in ARRIVALS and isinstance(cell, str) and state_of(text) in GONE:
            yield state_of(text)
        elif key == "remarks" or is_word(header, "remark"):
            yield _gone(text)
        elif is_word(text, "sea") and squeezed(header) in words("end", "shared"):
            yield State.DEPARTURE


def _of_word(columns: Columns, at: int, text: str, key: str) -> State | None:
    state = state_of(text, key)
    if state and not columns.report.answers.reply(f"status:{squeezed(text)}"):
        return state
    unknown = {cell for cell in columns.values_in(at) if not state_of(as_text(cell), key)}
    if len(unknown) > _MOST_QUESTIONS and not state:
        return None
    question = tr('What does "{word}" under "{header}" mean?')
    return _asked(columns, text, question.format(word=text[:60], header=columns.found.header(at)))


def _asked(columns: Columns, word: str, text: str) -> State | None:
    choices = (
        (State.PLANNED, tr("The call is to be planned")),
        (State.BERTHED, tr("The ship is at its berth")),
        (State.SAILED, tr("The ship has sailed")),
        (State.CANCELLED, tr("The call is cancelled")),
        (State.DEPARTURE, tr("The row is a departure")),
        (State.SHIFT, tr("The ship moves to another berth")),
    )
    flag = tr('--status "{word}=planned", or berthed, sailed, cancelled, departure or shift')
    question = Question(
        f"status:{squeezed(word)}",
        text,
        tuple((state.value, label) for state, label in choices),
        flag.format(word=word),
        likely=State.PLANNED.value,
    )
    reply = columns.report.ask(question)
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
    # Over a column of arrivals, `Sailings` is the name of the whole schedule.
    if not any(m.key in ARRIVALS and m.rank < LOOSE for m in columns.matches.values()):
        for name, state in (("departing", State.DEPARTURE), ("shifting", State.SHIFT)):
            if said and said <= words(name) and any(len(word) > 1 for word in said):
                return state
    waiting = any(has_word(text, name) for name in ("not_yet", "estimate", "expected"))
    return State.BERTHED if has_word(text, "on_berth") and not waiting else None


def _gone(remark: str) -> State | None:
    """Only if it says nothing else, as `Call cancelled` does."""
    said, state = _telling_words(remark), state_of(remark)
    return state if state in GONE and said <= words("gone") | words("cancelled") else None


def _telling_words(text: str) -> set[str]:
    said = {word for word in segments(text[:200]) if not word[0].isdigit()}
    said -= numbered("months").keys() | numbered("weekdays").keys()
    return said - (words("around_gone") | words("fillers") | words("vessels", "titles"))
