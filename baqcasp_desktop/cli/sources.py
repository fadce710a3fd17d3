"""The files named on the command line, as one project."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from baqcasp_desktop.cli import console
from baqcasp_desktop.files.errors import FileError, refusal
from baqcasp_desktop.files.importing import Answers, Reading, read_files
from baqcasp_desktop.files.importing.notes_and_answers import folded
from baqcasp_desktop.files.importing.step2_tables.header_words import column_named
from baqcasp_desktop.files.importing.step3_columns.status_words import State
from baqcasp_desktop.files.project_file import is_project_file, read_project
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.edits.arrivals import with_arrivals
from baqcasp_desktop.terminal.edits.merging import merge
from baqcasp_desktop.terminal.edits.merging_calls import CallChange, Fate
from baqcasp_desktop.terminal.grid.conversion import Grid, grid_of
from baqcasp_desktop.terminal.plans.project import Project
from baqcasp_desktop.terminal.records.fitting import with_past_ships
from baqcasp_desktop.terminal.records.ships_files import Stowage, stowed
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.validation import DataError
from baqcasp_desktop.translation import tr


def read_sources(arguments: Namespace) -> Project:
    return read_with_stowage(arguments)[0]


def read_with_stowage(arguments: Namespace) -> tuple[Project, list[Stowage]]:
    project, lists = projects_and_lists(arguments)
    if not lists:
        return project, []
    inputs, answers = project.scenario.inputs, answers_of(arguments)
    reading = read_files(lists, answers, inputs.tables)
    tell_notes(reading)
    inputs = _with_lists(inputs, reading, answers, arguments.command == "inspect")
    # Without a line-up, a stowage message makes a call of its own, except under `inspect`.
    alone = arguments.command == "inspect" and not inputs.tables.vessels
    inputs, told = stowed(inputs, () if alone else reading.stowage)
    for call, text in told:
        console.remark(f"{call}: {text}")
    project = project.with_scenario(replace(project.scenario, inputs=inputs))
    project = project.with_imported(reading.move_log, reading.past_calls)
    # Whoever names a move log or past calls wants the risk figures to use them.
    if reading.move_log or reading.has_history:
        project = project.with_measured(True)
    return project, reading.stowage


def _with_lists(inputs: Inputs, reading: Reading, answers: Answers, as_read: bool) -> Inputs:
    """A line-up is merged into a project's calls, as in the window. Other tables are replaced."""
    tables = reading.over(inputs.tables)
    if tables.settings or not as_read:
        tables = tables.with_cells("settings", 0, **answers.settings)
    if not as_read:
        tables = with_past_ships(tables, reading.past_calls)
    notes: Sequence[str] = ()
    if inputs.tables.vessels and ("vessels" in reading.tables or reading.reports):
        listed = {key: rows for key, rows in reading.tables.items() if key == "vessels"}
        inputs = replace(inputs, tables=replace(tables, vessels=inputs.tables.vessels))
        merged = merge(inputs, listed, reports=reading.reports)
        told = (each for each in merged.calls if each.fate is not Fate.NEW)
        inputs, notes = merged.inputs, [*(f"{c.call}: {_fate(c)}" for c in told), *merged.notes]
    elif as_read:
        inputs = replace(inputs, tables=tables)
    else:
        inputs, notes = with_arrivals(replace(inputs, tables=tables), reading.reports)
    for note in notes:
        console.remark(note)
    if not as_read and any(q.key == "berths" and q.reply == "no" for q in reading.questions):
        console.remark(tr("The list names its berths. To plan with them, add --listed-berths."))
    return inputs


def _fate(change: CallChange) -> str:
    if change.fate is Fate.WITHDRAWN:
        return tr("It is not in the list, and is removed.")
    return change.details


def projects_and_lists(arguments: Namespace) -> tuple[Project, list[Path]]:
    """A project holds every table, so it replaces whatever comes before it."""
    project = Project()
    lists: list[Path] = []
    for path in arguments.files:
        if is_project_file(path):
            for earlier in lists:
                text = tr("{file}: Not used, since the project {project} comes after it.")
                console.remark(text.format(file=earlier.name, project=path.name))
            project, lists = _project(path, arguments.scenario), []
        else:
            lists.append(path)
    if not lists and arguments.only:
        raise FileError(tr("--only picks rows from a list, and no list is read. Leave it out."))
    return project, lists


def tell_notes(reading: Reading) -> None:
    """Prints the notes. Raises `FileError` if there are problems or open questions."""
    remarks = [str(note) for note in folded(reading.remarks)]
    try:
        reading.raise_problems()
    except FileError as error:
        raise FileError("\n".join([str(error), *remarks])) from None
    for remark in remarks:
        console.remark(remark)


def checked_grid(inputs: Inputs, paths: list[Path]) -> Grid:
    try:
        grid = grid_of(inputs)
    except DataError as error:
        names = ", ".join(path.name for path in paths)
        raise FileError("\n".join(f"{names}: {f.message}" for f in error.faults)) from None
    for fault in grid.remarks:
        console.remark(fault.message)
    return grid


def _project(path: Path, scenario: str | None) -> Project:
    project, notes = read_project(path)
    for note in notes:
        console.remark(f"{path.name}: {note}")
    names = [each.name for each in project.scenarios]
    if scenario is None:
        return project
    if scenario not in names:
        text = tr('It has no scenario "{name}". Choose one of: {names}.')
        raise refusal(path, text.format(name=scenario, names=", ".join(names)))
    return replace(project, current=names.index(scenario))


def answers_of(arguments: Namespace) -> Answers:
    columns = {}
    for header, name in arguments.column:
        if name and not column_named(name):
            text = tr('--column {header}={name}: The template has no column "{name}".')
            raise FileError(text.format(header=header, name=name))
        columns[squeezed(header)] = name
    flags = {
        "order": arguments.date_order,
        "port": arguments.port,
        "encoding": arguments.encoding,
        "teu": arguments.teu_per_move,
        "zone": arguments.time_zone,
        "tide_unit": arguments.tide_unit,
        "counts": arguments.counts,
        "table": arguments.holds,
        "twice": arguments.twice,
        "call": arguments.call,
        "berths": arguments.listed_berths and "yes",
    }
    replies = {key: str(reply) for key, reply in flags.items() if reply}
    replies |= {f"shift:{squeezed(code)}": hours for code, hours in arguments.shift}
    replies |= {f"row:{number}": "yes" for number in arguments.keep_row}
    for word, state in arguments.status:
        if state.lower() not in list(State):
            text = tr("--status {word}={state}: Choose one of {states}.")
            raise FileError(text.format(word=word, state=state, states=", ".join(State)))
        replies[f"status:{squeezed(word)}"] = state.lower()
    only: dict[str, tuple[str, ...]] = {}
    for header, value in arguments.only:
        only[header] = (*only.get(header, ()), value)
    # Beside other files, a list of nothing but past calls is what the stays are fitted to.
    is_history = len(arguments.files) > 1
    sheets = tuple(arguments.skip_sheet)
    return Answers(
        replies, columns=columns, skipped_sheets=sheets, only=only, past_calls=is_history
    )
