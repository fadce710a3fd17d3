"""Reads the lists that terminals have (see docs/importing.md).

`file_reader` takes each file through the numbered steps. Nothing is changed by reading: the result
is a `Reading`, with the tables that were found, notes, and questions for the planner.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.importing.file_reader import FileReader
from baqcasp_desktop.files.importing.notes_and_answers import (
    Answers,
    Level,
    Reading,
    Reporter,
    RowFate,
)
from baqcasp_desktop.files.importing.records.record_files import RecordFiles
from baqcasp_desktop.files.importing.step4_rows.read_row import ReadRow
from baqcasp_desktop.files.importing.step4_rows.row_filters import check_only
from baqcasp_desktop.files.importing.step4_rows.shift_codes import Legend
from baqcasp_desktop.files.importing.step5_faults import faults
from baqcasp_desktop.terminal.cells.kinds import TBA
from baqcasp_desktop.terminal.tables.clock import zone_named
from baqcasp_desktop.terminal.tables.columns import TABLES, VESSELS
from baqcasp_desktop.terminal.tables.listed_berths import listed_berths
from baqcasp_desktop.terminal.tables.rows import Row, Tables, call_key
from baqcasp_desktop.translation import tr

__all__ = ["Answers", "Reading", "read_files", "read_tables"]

_RowsByTable = dict[str, list[ReadRow]]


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
    known, answers, records = known or Tables(), answers or Answers(), RecordFiles()
    reading = Reading(settings=known.settings.replace(**answers.settings))
    files = _opened(paths, reading, answers, records)
    for file in files:
        reading.settings = reading.settings.replace(**file.zone_and_port() | answers.settings)
    check_only([columns for file in files for columns in file.tables], answers.only)
    tables = _tables_of(files, known)
    for file in () if tables or reading.has_history or reading.unanswered else files:
        file.report_nothing_found()
    if not (known.quays or "quays" in tables):
        faults.quays_as_berths(tables.get("vessels", []))
    faults.report_faults(tables, known if merging else Tables())
    reading.tables = {key: tuple(e.row for e in tables[key]) for key in TABLES if key in tables}
    settings = known.settings.replace(**reading.tables.get("settings", (Row(),))[0])
    together = replace(reading.over(known), settings=settings)
    records.add_to(reading, together)
    _ask_for_zone(reading, answers)
    if answers.only_records:
        reading.keep_only_records()
    elif "vessels" in tables and tables["vessels"][0].report.sheet != VESSELS.sheet:
        _offer_berths(together, tables["vessels"][0].report)
    for read in (read for rows in tables.values() for read in rows):
        fate = RowFate.SET_ASIDE if read.row["eta"] == TBA else RowFate.READ
        read.report.mark(read.line, fate)
    reading.tidy_notes()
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


def _tables_of(files: list[FileReader], known: Tables) -> _RowsByTable:
    dates = [known.plan_start, *(row["eta"] for row in known.vessels)]
    anchors = [day for day in dates if isinstance(day, datetime)]
    legend, rates = _legend(files), list(known.operators)
    tables: _RowsByTable = {}
    for file in files:
        others = [day for f in files if f is not file for day in f.habits.certain_dates]
        calls = [*known.vessels, *(read.row for read in tables.get("vessels", ()))]
        found = file.read(anchors + others, legend, known, [*dict.fromkeys(map(call_key, calls))])
        rated = found.pop("rates", [])
        if rated and "operators" not in found and "operators" not in tables:
            found["operators"] = rated
        rates += [read.row for read in (*rated, *found.get("operators", ()))]
        if "bay_list" in found:  # Each ship's list is a file of its own.
            ships = {call_key(read.row) for read in found["bay_list"]}
            kept = [read for read in tables.pop("bay_list", []) if call_key(read.row) not in ships]
            found["bay_list"] = kept + found["bay_list"]
        for key in found.keys() & tables.keys():
            text = tr("{sheet} from this file replaces that from {earlier}.")
            earlier = tables[key][0].report.file
            file.report.note(Level.ASSUMED, text.format(sheet=TABLES[key].sheet, earlier=earlier))
            for read in tables[key]:
                read.report.mark(read.line, RowFate.UNUSED, tr("A later file replaces this table."))
        etas = [read.row["eta"] for read in found.get("vessels", ())]
        settled = not file.report.reading.unanswered
        anchors += [eta for eta in etas if isinstance(eta, datetime) and settled]
        tables |= found
    faults.fill_rates(tables.get("operators", []), rates)
    return tables


def _legend(files: list[FileReader]) -> Legend:
    """It is looked for only if some table has codes to explain."""
    legend = Legend()
    tables = (table for file in files for table in file.tables)
    if any(table.found.grid or "shift" in table.places for table in tables):
        for file in files:
            for sheet in file.sheets:
                legend.learn(sheet, file.found[sheet.name])
    return legend


def _ask_for_zone(reading: Reading, answers: Answers) -> None:
    """Times that all have one offset, other than 0, are taken to be in the terminal's own time."""
    zoned = {file: offsets for file, offsets in reading.offsets.items() if offsets != {None}}
    offsets = {offset for each in zoned.values() for offset in each}
    is_set = zone_named(str(reading.settings["time_zone"])) and "time_zone" not in answers.settings
    if zoned and not is_set and (len(offsets) > 1 or timedelta() in offsets):
        text = tr("Some times are given in a time zone. In which time zone is your terminal?")
        usable = Answers({"zone": answers.settings.get("time_zone", "")})
        flag = tr("--time-zone NAME, such as Europe/Madrid")
        Reporter(reading, usable, next(iter(zoned))).ask("zone", text, {}, flag, open_ended=True)


def _offer_berths(tables: Tables, report: Reporter) -> None:
    if berths := listed_berths(tables):
        text = tr("It names the berths {first} to {last}. Add them to the Berths table?")
        text = text.format(first=berths[0]["berth"], last=berths[-1]["berth"])
        choices = {"yes": tr("Yes, with equal lengths that I can correct"), "no": tr("No")}
        if report.ask("berths", text, choices, "--listed-berths", default="no") == "yes":
            report.reading.tables["berths"] = berths
