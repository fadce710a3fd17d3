"""One file: which of its tables count, how it writes, and its rows."""

from collections import defaultdict
from datetime import datetime
from pathlib import Path
from typing import Any

from baqcasp_desktop.files.errors import refusal
from baqcasp_desktop.files.importing.notes_and_answers import (
    HandMap,
    Level,
    Question,
    Reporter,
    Source,
)
from baqcasp_desktop.files.importing.step1_sheets.file_types import OTHER_SCRIPT, read_sheets
from baqcasp_desktop.files.importing.step1_sheets.sheet import Sheet
from baqcasp_desktop.files.importing.step2_tables import header_words
from baqcasp_desktop.files.importing.step2_tables.finder import find_tables
from baqcasp_desktop.files.importing.step2_tables.found_table import Found
from baqcasp_desktop.files.importing.step2_tables.roster_days import Later
from baqcasp_desktop.files.importing.step2_tables.title_dates import dates_in, year_in
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step3_columns.date_order import certain, settle_order
from baqcasp_desktop.files.importing.step4_rows.merged_and_ditto import day_heading
from baqcasp_desktop.files.importing.step4_rows.rows import Entry, read_rows
from baqcasp_desktop.files.importing.step4_rows.settings import Settings
from baqcasp_desktop.files.importing.step4_rows.shift_codes import Legend
from baqcasp_desktop.terminal.cells.dates import DAY_FIRST
from baqcasp_desktop.terminal.cells.kinds import Kind
from baqcasp_desktop.terminal.cells.quantities import decimal_mark
from baqcasp_desktop.terminal.cells.reading import Habits, as_text, written_date
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.tables.columns import SETTINGS, TABLES
from baqcasp_desktop.terminal.tables.validation import MAX_CALLS
from solver.wording import tr

_REPORTS = {
    "Summary", "Berth plan", "Berth grid", "Crane plan", "Duty sheets", "Trucks by hour",
    "Explanations", "Risk", "Call details", "As published", "Estimates",
}  # fmt: skip
"""The sheets of an exported plan that are its results, not its data."""
_SCRIPTS = {
    "cp1251": "Cyrillic", "cp1253": "Greek", "cp1256": "Arabic", "cp1255": "Hebrew",
    "cp874": "Thai", "gbk": "Simplified Chinese", "cp950": "Traditional Chinese",
    "cp932": "Japanese", "cp949": "Korean", "cp1252": "Western",
}  # fmt: skip


class FileReader:
    def __init__(self, path: Path, report: Reporter) -> None:
        self.report = report
        key = f"encoding@{report.file}"
        sheets, code_page = read_sheets(path, report.answers.reply(key))
        if code_page == OTHER_SCRIPT:
            text = tr("Its text is not Unicode. In which script is it written?")
            scripts = tuple((page, f"{tr(name)} ({page})") for page, name in _SCRIPTS.items())
            report.ask(Question(key, text, scripts, tr("--encoding NAME, such as cp1251")))
        elif code_page:
            text = tr("The text is read as {code_page}. Check the accents in names.")
            report.note(Level.ASSUMED, text.format(code_page=code_page))
        self.sheets = [sheet for sheet in sheets if self._is_input(sheet, sheets)]
        self.found = {s.name: find_tables(s, path.stem, report.answers) for s in self.sheets}
        self.settings = [
            settings
            for sheet in self.sheets
            if (settings := Settings(sheet, self.found[sheet.name])).labels
        ]
        counting = self._counting()
        # Far past the limit, there is no use in reading every row first.
        listed = sum(1 for found in counting if found.table == "vessels" for _ in found.lines())
        if listed > 3 * MAX_CALLS:
            text = tr(
                "It has {count:,} rows of vessels, and the limit is {most:,} calls. Remove some."
            )
            raise refusal(path, text.format(count=listed, most=MAX_CALLS))
        self.tables = [Columns(found, report.on(found.sheet.name)) for found in counting]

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

    def _dates(self, only: str | None = None) -> list[Any]:
        """As they are written."""
        cells = [raw for settings in self.settings for raw in settings.raw("plan_start")]
        for columns in self.tables:
            if only in (None, columns.table.key):
                keys = (*header_words.moment_keys(columns.table.key), "date")
                places = [columns.places[key][0] for key in keys if key in columns.places]
                days = columns.found.days.values()
                cells += [day.start if isinstance(day, Later) else day for day in days]
                cells += filter(None, (day_heading(row) for _, row in columns.found.lines()))
                cells += [row[at] for _, row in columns.found.lines() for at in places if at in row]
        return list(dict.fromkeys(cells))

    def _titles(self) -> list[Any]:
        tops = {s.name: min((f.top for f in self.found[s.name]), default=0) for s in self.sheets}
        rows = (row for s in self.sheets for i, row in s.rows.items() if i < tops[s.name])
        return [cell for row in rows for cell in row.values()]

    def certain_dates(self) -> list[datetime]:
        """Those that tell when the plan is: not a tide table's, which may cover a year."""
        cells = self._dates("vessels") or self._dates("operators")
        return [day for raw in cells if (day := certain(raw))]

    def habits(self, known: list[datetime]) -> Habits:
        titles = self._titles()
        stated = dates_in([*titles, Path(self.report.file).stem])
        anchors = [*known, *self.certain_dates(), *filter(None, map(certain, stated))]
        rough = (
            w.readings[DAY_FIRST] for raw in stated if (w := written_date(raw, None)) and not w.only
        )
        names = [sheet.name for sheet in self.sheets]
        own = [*self.certain_dates(), *filter(None, map(certain, stated))] or anchors
        near = sorted(own)[len(own) // 2] if own else next(rough, year_in(titles + names))
        dates = [(raw, w) for raw in self._dates() if (w := written_date(raw, near))]
        for raw, written in dates:
            if not written.has_year:
                text = tr("Dates with no year are put nearest to {date}.")
                self.report.note(
                    Level.ASSUMED, text.format(date=f"{near or datetime.now():%B %Y}"), value=raw
                )
                break
        if any(not written.only for _, written in dates):
            dates += [
                (raw, w)
                for raw in stated
                if (w := written_date(raw, near)) and len(w.readings) == 1
            ]
        runs = [
            [w for raw in columns.found.days.values() if (w := written_date(raw, near))]
            for columns in self.tables
        ]
        asked = len(self.report.reading.questions)
        order = settle_order(dates, anchors, runs, self.report)
        if order is None and len(self.report.reading.questions) > asked:
            order = DAY_FIRST  # Only to show the rest: nothing is imported with a question open.
        return Habits(near, order, self._decimal_mark())

    def _decimal_mark(self) -> str | None:
        marks = {
            decimal_mark(cell)
            for columns in self.tables
            for column in columns.table.columns
            if column.kind is Kind.NUMBER
            for at in columns.places.get(column.key, ())
            for cell in columns.cells_in(at)
            if isinstance(cell, str)
        } - {None}
        return marks.pop() if len(marks) == 1 else None

    def read(self, habits: Habits, legend: Legend) -> dict[str, list[Entry]]:
        """By table, and under `rates` any list of operators that has no shifts."""
        entries: dict[str, list[Entry]] = defaultdict(list)
        for settings in self.settings:
            alone = not any(found.table for found in self.found[settings.sheet.name])
            entry = settings.read(habits, self.report.on(settings.sheet.name), alone)
            entries[SETTINGS.key] += [entry] if entry.row else []
        seen = set()
        for columns in self.tables:
            found = columns.found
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
            key = "rates" if is_rates(found) else columns.table.key
            entries[key] += read_rows(columns, habits, legend)
        for sheet in self.sheets:
            self._report_rest(sheet, legend)
        self._list_sources()
        return {key: rows for key, rows in entries.items() if rows}

    def _report_rest(self, sheet: Sheet, legend: Legend) -> None:
        """Whatever stands on a sheet outside its tables."""
        report, tables = self.report.on(sheet.name), [f for f in self.found[sheet.name] if f.table]
        if any(settings.sheet is sheet for settings in self.settings):
            return
        if not tables:
            if not any(name == sheet.name for name, _ in legend.lines) and sheet.name:
                report.note(Level.SKIPPED, tr("No table is read from this sheet."))
            return
        spans = [(range(f.top - bool(f.days), f.last + 1), f.span) for f in tables]
        for index, row in sheet.rows.items():
            inside = [span for lines, span in spans if index in lines]
            rest = [at for at in row if not any(at in span for span in inside)]
            if not rest or (sheet.name, index) in legend.lines:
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


def is_rates(found: Found) -> bool:
    hours = found.days or found.keys & {"shift", "shift_start", "shift_end"}
    return found.table == "operators" and not hours
