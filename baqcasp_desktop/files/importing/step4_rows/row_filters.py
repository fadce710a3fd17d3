"""Keeps the rows of our port, terminal and kind of ship, crane drivers, and what `--only` names."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.importing.notes_and_answers import Answers
from baqcasp_desktop.files.importing.step2_tables.header_words import has_word, match
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step4_rows.data_rows import DataRow
from baqcasp_desktop.terminal.cells.reading import as_text
from baqcasp_desktop.terminal.cells.vocabulary import means_none, squeezed
from baqcasp_desktop.translation import tr, translatable

_EVERY, _OURS = "*", "ours"
_QUESTIONS = {
    "port": translatable("It lists calls at several ports: {names}. Which is yours?"),
    "terminal": translatable("It lists calls at several terminals: {names}. Which is yours?"),
    "ship_type": translatable("It lists ships of several kinds: {names}. Which are to be planned?"),
    "role": translatable("It lists people with several jobs: {names}. Who drives quay cranes?"),
}
_OUR_WORDS = {"ship_type": "container_ship", "role": "crane_driver"}
Listed = list[tuple[Columns, list[DataRow]]]


def check_only(tables: list[Columns], wanted: Mapping[str, tuple[str, ...]]) -> None:
    """Raises `FileError` if `--only` names a column or a value that is not there."""
    for header, values in wanted.items():
        places = ((columns, _column_headed(columns, header)) for columns in tables)
        rows = ((at, row) for columns, at in places for _, row in columns.found.lines())
        there = Counter(as_text(row[at]) for at, row in rows if at in row and len(row) > 1)
        if not there:
            text = tr('--only {header}: No table has a filled column "{header}".')
            raise FileError(text.format(header=header))
        for value in values:
            if value != _EVERY and squeezed(value) not in map(squeezed, there):
                text = tr("--only {header}={value}: No row has it. Choose from: {values}.")
                choices = ", ".join(name for name, _ in there.most_common(20))
                raise FileError(text.format(header=header, value=value, values=choices))


def ours(tables: Listed, answers: Answers) -> Listed:
    for header, values in answers.only.items():
        tables = [(c, _kept(c, rows, _column_headed(c, header), values)) for c, rows in tables]
    for key in _QUESTIONS:
        wanted = _wanted(tables, key, answers)
        tables = [(c, _kept(c, rows, c.places.get(key, [None])[0], wanted)) for c, rows in tables]
    return tables


def _column_headed(columns: Columns, header: str) -> int | None:
    """By its own header, or by what it is read as, so that `Terminal` also finds `码头`."""
    for at, text in columns.found.headers.items():
        if squeezed(text) == squeezed(header):
            return at
    meant = match(columns.table.key, header)
    return columns.places[meant.key][0] if meant and meant.key in columns.places else None


def _kept(
    columns: Columns, rows: list[DataRow], at: int | None, values: tuple[str, ...]
) -> list[DataRow]:
    if at is None or _EVERY in values:
        return rows
    why = tr("Its {header} is not {values}.")
    why = why.format(header=columns.found.header(at), values=tr(" or ").join(values))
    return [
        row
        for row in rows
        if squeezed(as_text(row.cells.get(at))) in map(squeezed, values)
        or not columns.report.skip(why, row.number, columns.raw("vessel", row.cells))
    ]


def _wanted(tables: Listed, key: str, answers: Answers) -> tuple[str, ...]:
    """The values of the rows to keep. They are asked for, if the list has several."""
    open_tables = [
        (columns, rows)
        for columns, rows in tables
        if key in columns.places
        and columns.places[key][0] not in (_column_headed(columns, each) for each in answers.only)
    ]
    if not open_tables:
        return (_EVERY,)
    first = open_tables[0][0]
    if key == "port" and (codes := as_text(first.report.reading.settings["port_code"])):
        return tuple(squeezed(code)[:5].upper() for code in codes.split(";"))
    cells = [as_text(columns.raw(key, row.cells)) for columns, rows in open_tables for row in rows]
    spelt = {squeezed(cell): cell for cell in reversed(cells) if not means_none(cell)}
    counts = Counter(spelt[squeezed(cell)] for cell in cells if not means_none(cell))
    if len(names := [name for name, _ in counts.most_common()]) < 2:
        return (_EVERY,)
    text, header = (
        tr(_QUESTIONS[key]).format(names=", ".join(names[:12])),
        first.found.header(first.places[key][0]),
    )
    choices, ours = {name: name for name in names}, names[:1]
    if key in _OUR_WORDS:
        ours = [n for n in names if has_word(n, _OUR_WORDS[key]) and not has_word(n, "other_jobs")]
        if not ours or ours == names or len(first.values_of("atd")) >= min(len(cells), 200):
            return (_EVERY,)
        choices = {_OURS: tr("Only {names}").format(names=", ".join(ours))}
    flag = " ".join(f'--only "{header}={name}"' for name in ours)
    flag += tr(', or --only "{header}=*" for all').format(header=header)
    asked, likely = f"{key}@{first.found.signature}", _OURS if _OURS in choices else None
    if key == "port":
        asked, flag = key, "--port CODE"
    else:
        choices[_EVERY] = tr("All of them")
    # Yesterday's answer may not fit this list.
    fits = squeezed(answers.reply(asked) or "") in ("", _OURS, *spelt)
    report = first.report if fits else replace(first.report, answers=Answers())
    reply = report.ask(asked, text, choices, flag, likely=likely) or _EVERY
    return tuple(ours) if reply == _OURS else (reply,)
