"""Takes one file through the steps: finds its tables, settles their columns and reads the rows."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from baqcasp_desktop.files.errors import refusal
from baqcasp_desktop.files.export.fit_sheet import FIT_SHEET, fit_from_rows
from baqcasp_desktop.files.importing.notes_and_answers import Level, Reporter, RowFate
from baqcasp_desktop.files.importing.step1_sheets.sheet import Sheet
from baqcasp_desktop.files.importing.step2_tables.finder import find_tables
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step3_columns.file_habits import FileHabits
from baqcasp_desktop.files.importing.step3_columns.questions import ask_about_columns, settle_table
from baqcasp_desktop.files.importing.step3_columns.ragged_rows import mend_ragged_rows
from baqcasp_desktop.files.importing.step3_columns.status_words import State
from baqcasp_desktop.files.importing.step4_rows import row_filters
from baqcasp_desktop.files.importing.step4_rows.bay_list import read_bay_list, whose_bays
from baqcasp_desktop.files.importing.step4_rows.calls import read_calls
from baqcasp_desktop.files.importing.step4_rows.data_rows import DataRow, data_rows
from baqcasp_desktop.files.importing.step4_rows.read_row import ReadRow
from baqcasp_desktop.files.importing.step4_rows.rosters import read_grid, read_rows
from baqcasp_desktop.files.importing.step4_rows.settings import Settings, truck_counts
from baqcasp_desktop.files.importing.step4_rows.shift_codes import Legend
from baqcasp_desktop.files.importing.step4_rows.tide_heights import read_tide_heights
from baqcasp_desktop.files.importing.step5_faults.faults import without_examples
from baqcasp_desktop.files.importing.step5_faults.line_up import call_report, line_up, past_call
from baqcasp_desktop.terminal.cells.reading import Habits, as_text
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.records.past_calls import as_listed
from baqcasp_desktop.terminal.tables.columns import SETTINGS, TABLES
from baqcasp_desktop.terminal.tables.rows import CallKey, Tables
from baqcasp_desktop.translation import tr

_MOST_ROWS_OF_CALLS = 10_000
"""A list of past calls may be far longer than a line-up."""


class FileReader:
    def __init__(
        self, path: Path, sheets: list[Sheet], code_page: str | None, report: Reporter
    ) -> None:
        self.report = report
        if code_page:
            report.reading.not_unicode.add(report.file)
            text = tr("The text is read as {code_page}. Check the accents in names.")
            report.note(Level.ASSUMED, text.format(code_page=code_page))
        self.sheets = [sheet for sheet in sheets if sheet.rows and self._is_input(sheet)]
        self.found = {
            s.name: find_tables(s, path.stem, report.answers.columns) for s in self.sheets
        }
        self.settings = [
            settings
            for sheet in self.sheets
            if (settings := Settings(sheet, self.found[sheet.name])).labels
        ]
        every = [found for tables in self.found.values() for found in tables]
        known = bool(self.settings) or any(found.table for found in every)
        with_calls = {found.sheet.name for found in every if found.table == "vessels"}
        for found in every:
            on_sheet = report.on(found.sheet.name)
            settle_table(found, on_sheet, not known or found.sheet.name in with_calls)
            mend_ragged_rows(found, on_sheet)
        counting = self._without_copies([found for found in every if found.table])
        listed = sum(1 for found in counting if found.table == "vessels" for _ in found.lines())
        if listed > _MOST_ROWS_OF_CALLS:
            text = tr("It has {count:,} rows of vessels, and the limit is {most:,}. Remove some.")
            raise refusal(path, text.format(count=listed, most=_MOST_ROWS_OF_CALLS))
        self.tables = [Columns(found, report.on(found.sheet.name)) for found in counting]
        for columns in self.tables:
            ask_about_columns(columns)
        starts = [raw for settings in self.settings for raw in settings.raw("plan_start")]
        self.habits = FileHabits(self.sheets, self.tables, starts, report)

    def zone_and_port(self) -> dict[str, str]:
        """These settings decide how the lists are read, and so are needed before them."""
        keys = ("time_zone", "port_code")
        return {key: as_text(raw) for s in self.settings for key in keys for raw in s.raw(key)}

    def _is_input(self, sheet: Sheet) -> bool:
        if sheet.name == FIT_SHEET and (fit := fit_from_rows(sheet.rows)):
            self.report.reading.stay_fit = fit
            return False
        if squeezed(sheet.name) in map(squeezed, self.report.answers.skipped_sheets):
            why = tr("This sheet is left out, as asked.")
        elif sheet.hidden and sheet.name not in (table.sheet for table in TABLES.values()):
            why = tr("This sheet is hidden, so it is not read.")
        else:
            return True
        self.report.on(sheet.name).note(Level.SKIPPED, why)
        return False

    def _without_copies(self, every: list[FoundTable]) -> list[FoundTable]:
        """If a sheet is named Vessels, say, a line-up on another sheet is only a copy."""
        named = {
            found.table
            for found in every
            if found.sheet.name == TABLES[found.table or ""].sheet
            and any(found.lines())
            and not is_rates(found)
        }
        for found in every:
            sheet = TABLES[found.table or ""].sheet
            copy = found.table in named and found.sheet.name != sheet
            if copy and not (self.report.answers.replies.get(found.question) or is_rates(found)):
                text = tr("This table is not read, since the sheet {sheet} holds one like it.")
                report = self.report.on(found.sheet.name)
                report.note(Level.SKIPPED, text.format(sheet=sheet), found.top)
                found.table = None
        return [found for found in every if found.table]

    def read(
        self, anchors: list[datetime], legend: Legend, known: Tables, calls: list[CallKey]
    ) -> dict[str, list[ReadRow]]:
        """The rows by table, and under `rates` any list of operators that has no shifts.

        `anchors` are dates from elsewhere, and `calls` are those that a bay list may be for.
        """
        habits, reading = self.habits.settled(anchors), self.report.reading
        tables = without_examples(self._rows(habits, legend, calls))
        explains = any(sheet.name == name for sheet in self.sheets for name, _ in legend.lines)
        if listed := tables.pop("vessels", []):
            planned, over = line_up(listed, self.habits.stated(habits), known)
            came = [call for call in (*over, *planned) if call.state is not State.CANCELLED]
            reading.past_calls += (past := as_listed([past_call(call) for call in came]))
            reports = list(filter(None, map(call_report, (*planned, *over))))
            reading.reports = reports if planned else reading.reports + reports
            tables |= {"vessels": planned} if planned else {}
            if not tables:
                self._report_all_over(len(listed), any(call.came for call in past))
        elif not tables and (self.tables or not explains):
            self.report_nothing_found()
        return tables

    def _report_all_over(self, count: int, has_past_calls: bool) -> None:
        if has_past_calls and self.report.answers.past_calls:
            reading, file = self.report.reading, self.report.file
            reading.has_history = True
            reading.notes = [n for n in reading.notes if (n.file, n.level) != (file, Level.SKIPPED)]
            self.report.note(
                Level.ASSUMED, tr("It is read as {count:,} past calls.").format(count=count)
            )
            return
        text = tr(
            "All {count} calls in it have sailed, are cancelled or are departures, so there is "
            "nothing to plan. To plan them anyway, leave out the column that says so."
        )
        learn = " " + tr("To learn from them, use baqcasp learn.")
        self.report.note(Level.PROBLEM, text.format(count=count) + learn * has_past_calls)

    def report_nothing_found(self) -> None:
        if any(note.file == self.report.file for note in self.report.reading.problems):
            return
        text = tr(
            "No table was recognised. A vessel list needs headers such as Vessel and ETA, and a "
            "roster needs Operator with shifts or dates. Rename the headers, or say what they mean."
        )
        if self.tables:
            text = tr(
                "Its tables have headers but no rows to read. Check that it is the right file."
            )
        self.report.note(Level.PROBLEM, text)

    def _rows(
        self, habits: Habits, legend: Legend, calls: list[CallKey]
    ) -> dict[str, list[ReadRow]]:
        entries: dict[str, list[ReadRow]] = defaultdict(list)
        for settings in self.settings:
            alone = not any(found.table for found in self.found[settings.sheet.name])
            entry = settings.read(habits, self.report.on(settings.sheet.name), alone)
            entries[SETTINGS.key] += [entry] if entry.row else []
            for index, _ in entry.places.values():
                entry.report.mark(index, RowFate.READ)
        for sheet in self.sheets:
            entries["trucks"] += truck_counts(
                sheet, self.found[sheet.name], habits, self.report.on(sheet.name)
            )
        counted = {(entry.report.sheet, entry.line) for entry in entries["trucks"]}
        seen = set()
        listed = [(columns, list(data_rows(columns, legend))) for columns in self.tables]
        for columns, lines in row_filters.ours(listed, self.report.answers):
            found, rows = columns.found, list(_rows_of(columns, lines, habits, legend))
            if found.table == "bay_list" and "vessel" not in columns.places:
                ship = whose_bays(columns, calls)
                rows = [replace(each, row=each.row.replace(**ship)) for each in rows]
            entries["rates" if is_rates(found) else columns.table.key] += rows
            if (shape := (found.sheet.name, found.signature)) not in seen:
                columns.report_unread()
            seen.add(shape)
            for index, cells in found.lines():
                if index in found.sheet.hidden_rows:
                    text = tr("This row is hidden in the sheet, but is not left out.")
                    columns.report.note(
                        Level.ASSUMED, text, index, value=next(iter(cells.values()))
                    )
        if any(columns.found.grid for columns in self.tables):
            first: dict[object, int] = {}  # Each operator's shifts stand together.
            entries["operators"].sort(key=lambda e: first.setdefault(e.row["operator"], len(first)))
        for sheet in self.sheets:
            self._report_rest(sheet, legend.lines | counted)
            self.report.show(sheet, self.found[sheet.name])
        return {key: rows for key, rows in entries.items() if rows}

    def _report_rest(self, sheet: Sheet, read: set[tuple[str, int]]) -> None:
        """Notes what stands on a sheet outside its tables, except in the rows that were `read`."""
        report, tables = self.report.on(sheet.name), [f for f in self.found[sheet.name] if f.table]
        if any(settings.sheet is sheet for settings in self.settings):
            return
        if not tables:
            if not any(name == sheet.name for name, _ in read) and sheet.name:
                report.note(Level.SKIPPED, tr("No table is read from this sheet."))
            return
        spans = [(range(f.top - bool(f.days), f.last + 1), f.span) for f in tables]
        for index, row in sheet.rows.items():
            inside = [span for lines, span in spans if index in lines]
            rest = [at for at in row if not any(at in span for span in inside)]
            if (sheet.name, index) in read:
                report.mark(index, RowFate.READ)
            if not rest or (sheet.name, index) in read:
                continue
            # In a text file, a stray separator shifts the rest of its line out of the table.
            spilt = not sheet.name and not sheet.merged and inside and rest[0] == inside[0].stop
            if spilt and as_text(row[rest[0]]).replace(".", "").isdigit():
                text = tr("This line has more cells than headers. Put quotes around any comma.")
                report.note(Level.PROBLEM, text, index, rest[0], row[rest[0]])
            else:
                text = tr("This stands outside the table, and is not read as a row.")
                report.note(Level.SKIPPED, text, index, rest[0], row[rest[0]])


def _rows_of(
    columns: Columns, lines: list[DataRow], habits: Habits, legend: Legend
) -> Iterable[ReadRow]:
    if columns.table.key == "vessels":
        return read_calls(columns, lines, habits)
    if columns.places.keys() >= {"time", "height_m"}:
        return read_tide_heights(columns, lines, habits)
    if columns.table.key == "bay_list":
        return read_bay_list(columns, lines, habits)
    if columns.found.grid:
        return read_grid(columns, lines, habits, legend)
    return read_rows(columns, lines, habits, legend)


def is_rates(found: FoundTable) -> bool:
    hours = found.grid or found.meanings & {"shift", "shift_start", "shift_end"}
    return found.table == "operators" and not hours
