"""What the planner has said that a table and its columns hold, and how a table is shown to them."""

from dataclasses import replace

from baqcasp_desktop.files.importing.notes_and_answers import (
    NOTHING,
    Answers,
    Reporter,
    ShownTable,
)
from baqcasp_desktop.files.importing.step2_tables import header_words
from baqcasp_desktop.files.importing.step2_tables.extra_columns import columns_of, counts_moves
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable
from baqcasp_desktop.files.importing.step2_tables.header_words import TOLD, Match
from baqcasp_desktop.terminal.cells.vocabulary import squeezed, tokens


def table_question(found: FoundTable) -> str:
    return f"table@{found.signature}"


def column_question(found: FoundTable, at: int) -> str:
    return f"column@{found.signature}|{squeezed(found.column_name(at))}"


def told_table(found: FoundTable, answers: Answers) -> str | None:
    """A table's key, or `NOTHING`. None if the planner has not said."""
    return answers.replies.get(table_question(found))


def told_columns(found: FoundTable, answers: Answers) -> dict[int, str]:
    """A key or `NOTHING` for each column that the planner has named."""
    table, told = found.table or "", {}
    keys = {NOTHING, *(column.key for column in columns_of(table))}
    for at in found.span:
        if (name := answers.columns.get(squeezed(found.column_name(at)))) is not None:
            told[at] = meant.key if (meant := header_words.match(table, name)) else NOTHING
        if (reply := answers.replies.get(column_question(found, at))) in keys:
            told[at] = str(reply)
    return told


def told_match(found: FoundTable, at: int, key: str) -> Match:
    """The header still gives the unit. Columns that are given the same count add up."""
    own = found.matches.get(at)
    if not own or own.key != key:
        own = Match(key, unit="ft" if "ft" in tokens(found.header(at)) else "")
    return replace(own, rank=TOLD, part=counts_moves(key) or key == "operator")


def show_table(found: FoundTable, keys: dict[int, str], report: Reporter) -> None:
    """For the preview. `keys` says what each column is read as."""
    grid = {*found.days, *found.across}
    questions = {at: column_question(found, at) for at in found.span if at not in grid}
    shown = ShownTable(
        found.table, range(found.top, found.first), found.last, found.span, keys,
        table_question(found), questions,
    )  # fmt: skip
    report.show(found.sheet).tables.append(shown)
