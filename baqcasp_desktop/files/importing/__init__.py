"""Reads the spreadsheets that terminals have (see docs/importing.md).

`file_reader` takes each file through the numbered steps. Nothing is changed: the result is a
`Reading`.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.importing.file_reader import FileReader
from baqcasp_desktop.files.importing.notes_and_answers import Answers, Level, Reading, Reporter
from baqcasp_desktop.files.importing.records.record_files import RecordFiles
from baqcasp_desktop.files.importing.step4_rows import only
from baqcasp_desktop.files.importing.step4_rows.calls import SAILED
from baqcasp_desktop.files.importing.step4_rows.entry import Entry
from baqcasp_desktop.files.importing.step4_rows.shift_codes import Legend
from baqcasp_desktop.files.importing.step5_faults import faults
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.tables.columns import TABLES
from baqcasp_desktop.terminal.tables.rows import Row, Tables
from baqcasp_desktop.translation import tr

__all__ = ["Answers", "Reading", "read_files", "read_tables"]


def read_tables(paths: Iterable[Path]) -> Tables:
    """Raises `FileError` for any problem, and for any question that would need an answer."""
    reading = read_files(paths)
    reading.raise_problems()
    return reading.over(Tables())


def read_files(
    paths: Iterable[Path],
    answers: Answers | None = None,
    known: Tables | None = None,
    merging: bool = False,
) -> Reading:
    """A table in a later file replaces the earlier one. Raises `FileError` for unreadable files.

    `known` is the open project, whose dates and rates fill gaps. When `merging` into it, its quay
    length need not be given again.
    """
    reading, known = Reading(), known or Tables()
    answers, records = answers or Answers(), RecordFiles()
    files = _opened(paths, reading, answers, records)
    _check_only(files, answers.only)
    dates = [known.plan_start, *(row["eta"] for row in known.vessels)]
    anchors = [day for day in dates if isinstance(day, datetime)]
    legend = _legend(files)
    tables: dict[str, list[Entry]] = {}
    rates = list(known.operators)
    for file in files:
        others = [
            day for other in files if other is not file for day in other.writing.certain_dates()
        ]
        past = len(reading.past_calls)
        habits = file.writing.habits(anchors + others)
        found = faults.without_examples(file.read(habits, legend))
        if any(entry.on_berth for entry in found.get("vessels", ())):
            faults.date_those_on_berth(found["vessels"], file.writing.stated(habits), known)
        listed = found.pop("rates", [])
        rates += [entry.row for entry in listed]
        if listed and "operators" not in found and "operators" not in tables:
            found["operators"] = listed
        history = answers.past_calls and len(reading.past_calls) > past
        if history and not found:
            reading.has_history = True
            _drop_planning_notes(file)
        if not (found or listed or history or _explains(file, legend) or _has_asked(file)):
            file.report.note(Level.PROBLEM, _nothing_found(file))
        for key in found.keys() & tables.keys():
            text = tr("{sheet} from this file replaces that from {earlier}.")
            earlier = tables[key][0].report.file
            file.report.note(Level.ASSUMED, text.format(sheet=TABLES[key].sheet, earlier=earlier))
        rates += [entry.row for entry in found.get("operators", ())]
        etas = [entry.row["eta"] for entry in found.get("vessels", ())]
        anchors += [eta for eta in etas if isinstance(eta, datetime) and not reading.unanswered]
        tables |= found
    if not (tables or reading.past_calls or reading.problems or reading.unanswered):
        for file in files:
            file.report.note(Level.PROBLEM, _nothing_found(file))
    if not (known.quays or "quays" in tables):
        faults.quays_as_berths(tables.get("vessels", []))
    _complete(tables, rates, known if merging else Tables())
    reading.tables = {key: tuple(e.row for e in tables[key]) for key in TABLES if key in tables}
    settings = known.settings.replace(**reading.tables.get("settings", (Row(),))[0])
    records.add_to(reading, replace(reading.over(known), settings=settings))
    reading.notes = list(dict.fromkeys(reading.notes))
    if answers.only_records:
        reading.keep_only_records()
    return reading


def _opened(
    paths: Iterable[Path], reading: Reading, answers: Answers, records: RecordFiles
) -> list[FileReader]:
    files, refusals = [], []
    for path in map(Path, paths):
        try:
            report = Reporter(reading, answers, path.name)
            if opened := records.sheets_of(path, report):
                files.append(FileReader(path, *opened, report))
        except FileError as error:
            refusals.append(str(error))
    if refusals:
        raise FileError("\n".join(refusals))
    return files


def _check_only(files: list[FileReader], wanted: only.Wanted) -> None:
    tables = [columns for file in files for columns in file.tables]
    for header, values in wanted.items():
        if not (there := only.values_under(tables, header)):
            text = tr('--only {header}: No table has a filled column "{header}".')
            raise FileError(text.format(header=header))
        for value in values:
            if value != only.EVERY and squeezed(value) not in map(squeezed, there):
                text = tr("--only {header}={value}: No row has it. Choose from: {values}.")
                raise FileError(
                    text.format(header=header, value=value, values=", ".join(there[:20]))
                )


def _legend(files: list[FileReader]) -> Legend:
    """Looked for only if some table has codes to explain."""
    legend = Legend()
    if any(
        t.found.days or t.found.across or "shift" in t.places for file in files for t in file.tables
    ):
        for file in files:
            for sheet in file.sheets:
                legend.learn(sheet, file.found[sheet.name])
    return legend


def _explains(file: FileReader, legend: Legend) -> bool:
    return not file.tables and any(s.name == name for s in file.sheets for name, _ in legend.lines)


def _has_asked(file: FileReader) -> bool:
    return any(note.file == file.report.file for note in file.report.reading.problems)


def _drop_planning_notes(file: FileReader) -> None:
    """That its calls are not planned is no news in a list of past calls."""
    notes = file.report.reading.notes
    notes[:] = [n for n in notes if (n.file, n.message) != (file.report.file, tr(SAILED))]


def _nothing_found(file: FileReader) -> str:
    if file.all_gone:
        text = tr(
            "All {count} calls in it have sailed, are cancelled or are departures, so there is "
            "nothing to plan. To plan them anyway, leave out the column that says so."
        )
        if file.report.reading.past_calls:
            text += " " + tr("For how late they came, use baqcasp learn.")
        return text.format(count=file.all_gone)
    if file.tables:
        return tr("Its tables have headers but no rows to read. Check that it is the right file.")
    return tr(
        "No table was recognised. A vessel list needs headers such as Vessel and ETA, "
        "and a roster Operator with shifts or dates. Rename the headers, or map them by hand."
    )


def _complete(tables: dict[str, list[Entry]], rates: list[Row], known: Tables) -> None:
    if "vessels" in tables:
        faults.set_aside_undated(tables["vessels"])
        tables["vessels"] = faults.told_apart(tables["vessels"])
    faults.fill_rates(tables.get("operators", []), rates)
    for later in tables.get("settings", [])[1:]:
        later.report.note(Level.SKIPPED, tr("The settings were given already."), later.line)
        tables["settings"].remove(later)
    if "quays" in tables or known.quays:
        known = known.with_cells("settings", 0, quay_m=0.0)  # They take the place of its length.
    for key, entries in tables.items():
        faults.report_faults(key, entries, known.rows(key))
