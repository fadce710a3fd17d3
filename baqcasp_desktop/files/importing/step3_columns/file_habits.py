"""How a file writes: its year, its order of day and month, and its decimal mark."""

from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import (
    Level,
    Reporter,
)
from baqcasp_desktop.files.importing.step1_sheets.sheet import Sheet
from baqcasp_desktop.files.importing.step2_tables.extra_columns import CARRIED, DATE, moment_keys
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable
from baqcasp_desktop.files.importing.step2_tables.roster_days import DayFromTitle
from baqcasp_desktop.files.importing.step2_tables.title_dates import dates_in, day_heading, year_in
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step3_columns.date_order import (
    certain,
    evident_order,
    settle_order,
    year_by_weekdays,
)
from baqcasp_desktop.files.importing.step3_columns.value_checks import holds_clocks
from baqcasp_desktop.terminal.cells.dates import DAY_FIRST
from baqcasp_desktop.terminal.cells.kinds import Kind
from baqcasp_desktop.terminal.cells.quantities import decimal_mark
from baqcasp_desktop.terminal.cells.reading import Habits, read_value, written_date
from baqcasp_desktop.translation import tr


def title_day(columns: Columns) -> Any:
    """The one date in the titles of a day's list, whose rows have only clock times."""
    days = set(dates_in(columns.found.titles))
    clocks = columns.values_in(columns.places.get(columns.arrival, [-1])[0])
    return days.pop() if len(days) == 1 and holds_clocks(clocks) else None


@dataclass
class FileHabits:
    sheets: list[Sheet]
    found: dict[str, list[FoundTable]]
    tables: list[Columns]
    plan_starts: list[Any]
    report: Reporter

    def _dates(self, table: str | None = None, carried: bool = False) -> list[Any]:
        """As they are written."""
        cells = list(self.plan_starts)
        for columns in self.tables:
            if table in (None, columns.table.key):
                keys = (*moment_keys(columns.table.key), "date")
                if not carried:
                    keys = tuple(
                        key for key in keys if key not in CARRIED or key == columns.arrival
                    )
                places = [columns.places[key][0] for key in keys if key in columns.places]
                days = columns.found.days.values()
                cells += [day.start if isinstance(day, DayFromTitle) else day for day in days]
                cells += filter(None, [title_day(columns)])
                cells += filter(None, (day_heading(row) for _, row in columns.found.lines()))
                cells += [row[at] for _, row in columns.found.lines() for at in places if at in row]
        return list(dict.fromkeys(cells))

    def _titles(self) -> list[Any]:
        tops = {s.name: min((f.top for f in self.found[s.name]), default=0) for s in self.sheets}
        rows = (row for s in self.sheets for i, row in s.rows.items() if i < tops[s.name])
        # A section's title, or a line at the foot, may also say when the list was made.
        notes = (
            row
            for s in self.sheets
            for i, row in s.rows.items()
            if i > tops[s.name] and len(row) == 1
        )
        cells = [cell for row in islice(notes, 200) for cell in row.values()]
        return [cell for row in rows for cell in row.values()] + [
            c for c in cells if isinstance(c, str) and not written_date(c, None)
        ]

    def certain_dates(self) -> list[datetime]:
        """Those that tell when the plan is: not a tide table's, which may cover a year."""
        cells = self._dates("vessels") or self._dates("operators")
        return [day for raw in cells if (day := certain(raw))]

    def stated(self, habits: Habits) -> list[datetime]:
        """When its titles or its name say that it was made."""
        cells = dates_in([*self._titles(), Path(self.report.file).stem])
        read = (read_value(DATE, cell, habits) for cell in cells)
        return [moment for moment in read if isinstance(moment, datetime)]

    def settled(self, known: list[datetime]) -> Habits:
        titles = self._titles()
        stated = dates_in([*titles, Path(self.report.file).stem])
        anchors = [*known, *self.certain_dates(), *filter(None, map(certain, stated))]
        rough = (
            w.readings[DAY_FIRST] for raw in stated if (w := written_date(raw, None)) and not w.only
        )
        names = [sheet.name for sheet in self.sheets]
        near = self._near(titles + names, stated, known, next(rough, None))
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
                for raw in (*stated, *self._dates(carried=True))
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
        elif order is None:
            # No arrival is in doubt, but a departure may be.
            every = [
                (raw, w) for raw in self._dates(carried=True) if (w := written_date(raw, near))
            ]
            order = evident_order(every, anchors) if any(not w.only for _, w in every) else None
        return Habits(near, order, self._decimal_mark())

    def _near(
        self, titles: list[Any], stated: list[Any], known: list[datetime], rough: datetime | None
    ) -> datetime | None:
        """What settles a missing year: its own dates, titles or weekdays, or else other files."""
        own = [*self.certain_dates(), *filter(None, map(certain, stated))]
        own = own or list(filter(None, map(certain, self._dates("vessels", carried=True))))
        if own or rough:
            return sorted(own)[len(own) // 2] if own else rough
        other, named = sorted(known)[len(known) // 2] if known else None, year_in(titles)
        if named and not (other and other.year == named.year):
            return named
        return year_by_weekdays(self._dates(), other) or other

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
