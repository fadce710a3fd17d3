"""Settles what a table holds, where its headers leave that in doubt or the planner has said."""

from baqcasp_desktop.files.importing.notes_and_answers import NOTHING, Question, Reporter
from baqcasp_desktop.files.importing.step2_tables import told
from baqcasp_desktop.files.importing.step2_tables.extra_columns import ARRIVALS
from baqcasp_desktop.files.importing.step2_tables.finder import header_matches
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable, mostly
from baqcasp_desktop.files.importing.step2_tables.header_words import has_word
from baqcasp_desktop.files.importing.step3_columns.value_checks import (
    holds_dates,
    holds_names,
    shows_clocks,
)
from baqcasp_desktop.terminal.cells.reading import as_text
from baqcasp_desktop.terminal.tables.columns import TABLES
from baqcasp_desktop.translation import tr


def settle_table(found: FoundTable, report: Reporter, may_be_calls: bool) -> None:
    """`may_be_calls` is false where a table with unknown headers is not worth a question."""
    table = told.told_table(found, report.answers) or _asked(found, report, may_be_calls)
    if table and table != found.table:
        found.table = table if table in TABLES else None
        found.matches = header_matches(table, found.headers) if found.table else {}
    for at, key in told.told_columns(found, report.answers).items() if found.table else ():
        found.told.add(at)
        if key == NOTHING:
            found.matches.pop(at, None)
        else:
            found.matches[at] = told.told_match(found, at, key)


def _asked(found: FoundTable, report: Reporter, may_be_calls: bool) -> str | None:
    if found.is_template or found.table not in (None, "operators", "downtime") or found.across:
        return None
    values = found.values()
    as_calls = {match.key for match in header_matches("vessels", found.headers).values()}
    if found.table:
        names = [v for at, m in found.matches.items() if m.key == "operator" for v in values[at]]
        are_ships = mostly(names, lambda name: has_word(as_text(name).replace("/", ""), "fleets"))
        has_calls = {"status", "berth"} <= as_calls or as_calls & {"voyage", "imo", "loa_m"}
        if found.is_named or not (are_ships or has_calls):
            return None
    elif not (may_be_calls or len(as_calls) > 2) or not (
        any(holds_dates(each) or shows_clocks(each) for each in values.values())
        and any(map(holds_names, values.values()))
    ):
        return None
    elif "vessel" not in as_calls or as_calls.isdisjoint(ARRIVALS):
        return "vessels"  # The columns that it lacks are asked about.
    text = tr("What does the table with the headers {headers} hold?")
    choices = (
        ("vessels", tr("Ships to plan")),
        (
            found.table or "operators",
            tr("Stops") if found.table == "downtime" else tr("The shifts of crane operators"),
        ),
        (NOTHING, tr("Something else: leave it out")),
    )
    question = Question(
        told.table_question(found),
        text.format(headers=", ".join([*filter(None, found.headers.values())][:5])),
        choices,
        tr("--holds vessels, operators, downtime or none"),
        likely="vessels",
    )
    return report.ask(question)
