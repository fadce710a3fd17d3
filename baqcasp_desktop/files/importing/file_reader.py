"""One file: which of its tables count, how it writes, and its rows."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from baqcasp_desktop.files.errors import refusal
from baqcasp_desktop.files.importing.notes_and_answers import (
    HandMap,
    Level,
    Reporter,
    Source,
)
from baqcasp_desktop.files.importing.step1_sheets.sheet import Sheet
from baqcasp_desktop.files.importing.step2_tables.extra_columns import (
    ARRIVALS,
)
from baqcasp_desktop.files.importing.step2_tables.finder import find_tables
from baqcasp_desktop.files.importing.step2_tables.found_table import Found
from baqcasp_desktop.files.importing.step2_tables.ragged_rows import mend_ragged_rows
from baqcasp_desktop.files.importing.step2_tables.value_guesses import offer_guesses
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step3_columns.file_habits import Writing
from baqcasp_desktop.files.importing.step4_rows import only
from baqcasp_desktop.files.importing.step4_rows.calls import read_calls
from baqcasp_desktop.files.importing.step4_rows.data_lines import Line, data_lines
from baqcasp_desktop.files.importing.step4_rows.entry import Entry
from baqcasp_desktop.files.importing.step4_rows.name_grids import read_name_grid
from baqcasp_desktop.files.importing.step4_rows.rows import read_rows
from baqcasp_desktop.files.importing.step4_rows.settings import Settings, truck_counts
from baqcasp_desktop.files.importing.step4_rows.shift_codes import Legend
from baqcasp_desktop.files.importing.step4_rows.tide_heights import read_tide_heights
from baqcasp_desktop.terminal.cells.reading import Habits, as_text
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.tables.columns import SETTINGS, TABLES
from baqcasp_desktop.terminal.tables.validation import MAX_CALLS
from baqcasp_desktop.translation import tr

_REPORTS = {
    "Summary", "Berth plan", "Berth grid", "Crane plan", "Duty sheets", "Trucks by hour",
    "Explanations", "Risk", "Call details", "As published", "Estimates", "Windows and tides",
    "Changes",
}  # fmt: skip
"""The sheets of an exported plan that are its results, not its data."""


class FileReader:
    def __init__(
        self, path: Path, sheets: list[Sheet], code_page: str | None, report: Reporter
    ) -> None:
        self.report = report
        self.all_gone = 0
        """The rows of a line-up that gave no call."""
        if code_page:
            text = tr("The text is read as {code_page}. Check the accents in names.")
            report.note(Level.ASSUMED, text.format(code_page=code_page))
        self.sheets = [sheet for sheet in sheets if self._is_input(sheet, sheets)]
        self.found = {s.name: find_tables(s, path.stem, report.answers) for s in self.sheets}
        self.settings = [
            settings
            for sheet in self.sheets
            if (settings := Settings(sheet, self.found[sheet.name])).labels
        ]
        self._mend_and_guess()
        counting = self._counting()
        # Far past the limit, there is no use in reading every row first.
        listed = sum(1 for found in counting if found.table == "vessels" for _ in found.lines())
        if listed > 3 * MAX_CALLS:
            text = tr(
                "It has {count:,} rows of vessels, and the limit is {most:,} calls. Remove some."
            )
            raise refusal(path, text.format(count=listed, most=MAX_CALLS))
        self.tables = [Columns(found, report.on(found.sheet.name)) for found in counting]
        starts = [raw for settings in self.settings for raw in settings.raw("plan_start")]
        self.writing = Writing(self.sheets, self.found, self.tables, starts, report)

    def _is_input(self, sheet: Sheet, sheets: list[Sheet]) -> bool:
        names = {each.name for each in sheets}
        if not sheet.rows or (sheet.name in _REPORTS and {"Terminal", "Vessels"} <= names):
            return False
        if squeezed(sheet.name) in map(squeezed, self.report.answers.skipped_sheets):
            why = tr("This sheet is left out, as asked.")
        elif sheet.hidden and sheet.name not in (table.sheet for table in TABLES.values()):
            why = tr("This sheet is hidden, so it is not read.")
        else:
            return True
        self.report.on(sheet.name).note(Level.SKIPPED, why)
        return False

    def _mend_and_guess(self) -> None:
        every = [found for tables in self.found.values() for found in tables]
        known = bool(self.settings) or any(found.table for found in every)
        dated = any(
            f.table == "vessels" and f.keys & set(ARRIVALS) and "vessel" in f.keys for f in every
        )
        for found in every:
            report = self.report.on(found.sheet.name)
            mend_ragged_rows(found, report)
            # One odd sheet or section is not worth a question that holds up the rest.
            if not known or (found.table and (not dated or found.keys & set(ARRIVALS))):
                offer_guesses(found, report)

    def _counting(self) -> list[Found]:
        """Where a table has a sheet named for it, a like table on another sheet is a copy."""
        every = [found for tables in self.found.values() for found in tables if found.table]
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
            if copy and not (found.by_hand or is_rates(found)):
                text = tr("This table is not read, since the sheet {sheet} holds one like it.")
                report = self.report.on(found.sheet.name)
                report.note(Level.SKIPPED, text.format(sheet=sheet), found.top)
                found.table = None
        return [found for found in every if found.table]

    def read(self, habits: Habits, legend: Legend) -> dict[str, list[Entry]]:
        """By table, and under `rates` any list of operators that has no shifts."""
        entries: dict[str, list[Entry]] = defaultdict(list)
        for settings in self.settings:
            alone = not any(found.table for found in self.found[settings.sheet.name])
            entry = settings.read(habits, self.report.on(settings.sheet.name), alone)
            entries[SETTINGS.key] += [entry] if entry.row else []
        for sheet in self.sheets:
            entries["trucks"] += truck_counts(
                sheet, self.found[sheet.name], habits, self.report.on(sheet.name)
            )
        counted = {(entry.report.sheet, entry.line) for entry in entries["trucks"]}
        seen = set()
        for columns, lines in self._wanted_lines(legend):
            found = columns.found
            key = "rates" if is_rates(found) else columns.table.key
            entries[key] += _rows(columns, lines, habits, legend)
            if lines and key == "vessels" and not entries[key]:
                self.all_gone += len(lines)
            if (shape := (found.sheet.name, found.signature)) not in seen:
                columns.report_unread()
            elif not found.days:
                columns.report.note(Level.SKIPPED, tr("The headers are repeated here."), found.top)
            seen.add(shape)
            for index, cells in found.lines():
                if index in found.sheet.hidden_rows:
                    text = tr("This row is hidden in the sheet, but is not left out.")
                    columns.report.note(
                        Level.ASSUMED, text, index, value=next(iter(cells.values()))
                    )
        if sum(bool(c.found.days) for c in self.tables) > 1 or any(
            c.found.holds_names or c.found.people for c in self.tables
        ):
            names = list(dict.fromkeys(entry.row["operator"] for entry in entries["operators"]))
            entries["operators"].sort(key=lambda entry: names.index(entry.row["operator"]))
        for sheet in self.sheets:
            self._report_rest(sheet, legend.lines | counted)
        self._list_sources()
        return {key: rows for key, rows in entries.items() if rows}

    def _wanted_lines(self, legend: Legend) -> list[tuple[Columns, list[Line]]]:
        tables = [
            (each, only.kept(each, list(data_lines(each, legend)), self.report.answers.only))
            for each in self.tables
        ]
        terminal = only.terminal_wanted(tables, self.report)
        return [(columns, only.kept(columns, lines, terminal)) for columns, lines in tables]

    def _report_rest(self, sheet: Sheet, read: set[tuple[str, int]]) -> None:
        """Whatever stands on a sheet outside its tables, but for the rows that were `read`."""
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
            if not rest or (sheet.name, index) in read:
                continue
            # In a text file, a stray separator shifts the rest of its line out of the table.
            spilt = not sheet.name and not sheet.merged and inside and rest[0] == inside[0].stop
            if spilt and as_text(row[rest[0]]).replace(".", "").isdigit():
                text = tr("This line has more cells than headers. Put quotes around any comma.")
                report.note(Level.PROBLEM, text, index, rest[0], row[rest[0]])
            else:
                text = tr("This stands outside the table, and is not read.")
                report.note(Level.SKIPPED, text, index, rest[0], row[rest[0]])

    def _list_sources(self) -> None:
        read = {id(columns.found): columns for columns in self.tables}
        busy = {settings.sheet.name for settings in self.settings}
        for found in (found for tables in self.found.values() for found in tables):
            sources = self.report.reading.sources
            if any(source.signature == found.signature for source in sources):
                continue
            if found.table is None and found.sheet.name in busy:
                continue
            keys = read[id(found)].keys if id(found) in read else {}
            shown = [at for at in found.headers if at not in found.days]
            lines = [cells for (_, cells), _ in zip(found.lines(), range(3), strict=False)]
            sources.append(Source(
                self.report.file, found.sheet.name, found.top, found.signature,
                tuple(found.headers[at] for at in shown),
                tuple(" · ".join(as_text(c[at]) for c in lines if at in c) for at in shown),
                HandMap(found.table, tuple(keys.get(at) for at in shown)),
            ))  # fmt: skip


def _rows(columns: Columns, lines: list[Line], habits: Habits, legend: Legend) -> Iterable[Entry]:
    if columns.table.key == "vessels":
        return read_calls(columns, lines, habits)
    if columns.table.key == "tide_heights":
        return read_tide_heights(columns, lines, habits)
    if columns.found.holds_names or columns.found.people:
        return read_name_grid(columns, lines, habits, legend)
    return read_rows(columns, lines, habits, legend)


def is_rates(found: Found) -> bool:
    hours = found.days or found.across or found.keys & {"shift", "shift_start", "shift_end"}
    return found.table == "operators" and not hours
