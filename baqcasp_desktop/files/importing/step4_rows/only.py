"""Keeps the rows of one terminal, or those that `--only` names."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from baqcasp_desktop.files.importing.notes_and_answers import Answers, Level, Question, Reporter
from baqcasp_desktop.files.importing.step2_tables import header_words
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step4_rows.data_lines import Line
from baqcasp_desktop.terminal.cells.reading import as_text
from baqcasp_desktop.terminal.cells.vocabulary import means_none, squeezed
from baqcasp_desktop.translation import tr

EVERY = "*"
Wanted = Mapping[str, tuple[str, ...]]
"""By header: the values to keep."""


def column_headed(columns: Columns, header: str) -> int | None:
    """By its own header, or by what it is read as, so that `Terminal` also finds `码头`."""
    for at, text in columns.found.headers.items():
        if squeezed(text) == squeezed(header):
            return at
    meant = header_words.match(columns.table.key, header)
    return columns.places[meant.key][0] if meant and meant.key in columns.places else None


def kept(columns: Columns, lines: list[Line], wanted: Wanted) -> list[Line]:
    for header, values in wanted.items():
        if EVERY in values or (at := column_headed(columns, header)) is None:
            continue
        keys = set(map(squeezed, values))
        others = [line for line in lines if squeezed(as_text(line.cells.get(at))) not in keys]
        lines = [line for line in lines if squeezed(as_text(line.cells.get(at))) in keys]
        if others:
            text = tr("Rows left out, since {header} is not {values}: {count}.")
            text = text.format(header=header, values=tr(" or ").join(values), count=len(others))
            columns.report.note(Level.SKIPPED, text)
    return lines


def values_under(tables: list[Columns], header: str) -> list[str]:
    """The commonest first."""
    places = [(columns, column_headed(columns, header)) for columns in tables]
    cells = (
        cells.get(at)
        for columns, at in places
        if at is not None
        for _, cells in columns.found.lines()
        if len(cells) > 1
    )
    return [value for value, _ in Counter(map(as_text, cells)).most_common() if value]


def terminal_wanted(tables: list[tuple[Columns, list[Line]]], report: Reporter) -> Wanted:
    """Asks which, if the calls are at several and nothing has said."""
    names: dict[str, str] = {}
    counts: Counter[str] = Counter()
    header = layout = ""
    for columns, lines in tables:
        told = (column_headed(columns, each) for each in report.answers.only)
        if "terminal" not in columns.places or columns.places["terminal"][0] in told:
            continue
        layout = layout or columns.found.signature
        header = header or columns.found.header(columns.places["terminal"][0])
        for name in (as_text(columns.raw("terminal", line.cells)) for line in lines):
            if not means_none(name):
                counts[names.setdefault(squeezed(name), name)] += 1
    if len(counts) < 2:
        return {}
    question = Question(
        f"terminal@{layout}",
        tr("It lists calls at several terminals: {names}. Which is yours?").format(
            names=", ".join(name for name, _ in counts.most_common(12))
        ),
        (
            *((name, name) for name, _ in counts.most_common()),
            (EVERY, tr("All of them, on one quay")),
        ),
        tr('--only "{header}={name}", or --only "{header}=*" for all').format(
            header=header, name=counts.most_common(1)[0][0]
        ),
    )
    reply = report.answers.reply(question.key)
    if reply and reply != EVERY and squeezed(reply) not in names:
        # Yesterday's answer does not fit this list.
        report = replace(report, answers=Answers())
    reply = report.ask(question)
    return {header: (reply,)} if reply else {}
