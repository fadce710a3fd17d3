"""The files named on the command line, as one project."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from baqcasp_desktop.cli import console
from baqcasp_desktop.files.errors import FileError, refusal
from baqcasp_desktop.files.importing import Answers, Reading, read_files
from baqcasp_desktop.files.importing.notes_and_answers import folded
from baqcasp_desktop.files.importing.step2_tables.header_words import column_named
from baqcasp_desktop.files.project_file import is_project_file, read_project
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.edits.merging import without_sailed
from baqcasp_desktop.terminal.grid.conversion import Grid, grid_of
from baqcasp_desktop.terminal.plans.project import Project
from baqcasp_desktop.terminal.records.ships_files import Stowage, stowed
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import call_key
from baqcasp_desktop.terminal.tables.validation import DataError
from baqcasp_desktop.translation import tr


def read_sources(arguments: Namespace) -> Project:
    return read_with_stowage(arguments)[0]


def read_with_stowage(arguments: Namespace) -> tuple[Project, list[Stowage]]:
    project, lists = projects_and_lists(arguments)
    if not lists:
        return project, []
    inputs = project.scenario.inputs
    reading = read_files(lists, answers_of(arguments), inputs.tables)
    tell_notes(reading)
    if listed := reading.tables.get("vessels"):
        reading.tables["vessels"] = left = without_sailed(inputs, listed)
        for row in (row for row in listed if row not in left):
            text = tr("{call}: Roll forward saw it off, so it is not planned again.")
            console.remark(text.format(call=call_key(row)))
    inputs = replace(inputs, tables=reading.over(inputs.tables))
    if arguments.port and inputs.tables.settings:
        inputs = replace(
            inputs, tables=inputs.tables.with_cells("settings", 0, port_code=arguments.port)
        )
    # With no line-up a message makes its own call, but `inspect` prints only what the files hold.
    alone = arguments.command == "inspect" and not inputs.tables.vessels
    inputs, told = stowed(inputs, () if alone else reading.stowage)
    for call, text in told:
        console.remark(f"{call}: {text}")
    project = project.with_scenario(replace(project.scenario, inputs=inputs))
    project = project.with_imported(reading.move_log, reading.past_calls)
    # A log or a list of past calls is named only so that the replays use it.
    if reading.move_log or reading.has_history:
        project = project.with_measured(True)
    return project, reading.stowage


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
    """Raises `FileError` for its problems."""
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
    replies = {f"shift:{squeezed(code)}": hours for code, hours in arguments.shift}
    if arguments.date_order:
        replies["order"] = arguments.date_order
    if arguments.port:
        replies["port"] = arguments.port
    if arguments.encoding:
        replies["encoding"] = arguments.encoding
    if arguments.teu_per_move:
        replies["teu"] = str(arguments.teu_per_move)
    only: dict[str, tuple[str, ...]] = {}
    for header, value in arguments.only:
        only[header] = (*only.get(header, ()), value)
    replaying = bool(getattr(arguments, "risk", None))
    return Answers(replies, {}, columns, tuple(arguments.skip_sheet), only, past_calls=replaying)
