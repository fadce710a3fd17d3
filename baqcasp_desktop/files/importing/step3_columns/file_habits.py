"""How a file writes: its year, its order of day and month, and its decimal mark."""

import re
from datetime import datetime, timedelta
from itertools import islice
from pathlib import Path
from statistics import median_high
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Level, Reporter
from baqcasp_desktop.files.importing.step1_sheets.sheet import Sheet
from baqcasp_desktop.files.importing.step2_tables.extra_columns import DATE, moment_keys
from baqcasp_desktop.files.importing.step2_tables.roster_grids import order_of_run
from baqcasp_desktop.files.importing.step2_tables.title_dates import dates_in, day_heading, year_in
from baqcasp_desktop.files.importing.step3_columns.columns import Columns
from baqcasp_desktop.files.importing.step3_columns.value_checks import holds_clocks
from baqcasp_desktop.terminal.cells.dates import DAY_FIRST, ORDERS, Written
from baqcasp_desktop.terminal.cells.kinds import YEARS, Kind
from baqcasp_desktop.terminal.cells.quantities import decimal_mark
from baqcasp_desktop.terminal.cells.reading import (
    Habits,
    as_text,
    order_near,
    read_value,
    written_date,
)
from baqcasp_desktop.translation import tr


def title_day(columns: Columns) -> Any:
    """The one date in the titles of a day's list, whose rows have only clock times."""
    days = set(dates_in(columns.found.titles))
    return (
        days.pop() if len(days) == 1 and holds_clocks(columns.values_of(columns.arrival)) else None
    )


class FileHabits:
    def __init__(
        self, sheets: list[Sheet], tables: list[Columns], plan_starts: list[Any], report: Reporter
    ) -> None:
        self._tables, self._report = tables, report
        # A section's heading, or a line at the foot, may also say when the list was made.
        lone = (c for s in sheets for row in s.rows.values() if len(row) == 1 for c in row.values())
        notes = [c for c in islice(lone, 200) if isinstance(c, str) and not written_date(c, None)]
        titles = [*(cell for columns in tables for cell in columns.found.titles), *notes]
        self._year = year_in([*titles, *(sheet.name for sheet in sheets)])
        self._stated = dates_in([*titles, Path(report.file).stem])
        by_table = [(columns.table.key, _dates_of(columns)) for columns in tables]
        every = [*plan_starts, *(raw for _, dates in by_table for raw in dates)]
        self._dates = [raw for raw in every if not re.match(r"\d{4}-\d\d-\d\d", as_text(raw))]
        """Those that may leave the year or the order open."""
        telling = (
            raw for key, dates in by_table if key in ("vessels", "operators") for raw in dates
        )
        self.certain_dates = _certain([*plan_starts, *telling])
        """Those that tell when the plan is. A tide table's do not, since it may cover a year."""

    def stated(self, habits: Habits) -> list[datetime]:
        """When its titles or its name say that it was made."""
        read = (read_value(DATE, cell, habits) for cell in self._stated)
        return [moment for moment in read if isinstance(moment, datetime)]

    def settled(self, known: list[datetime]) -> Habits:
        """`known` are certain dates from the project and from the other files."""
        own = [*self.certain_dates, *_certain(self._stated)]
        near = median_high(own) if own else self._near(median_high(known) if known else None)
        dates = {raw: written for raw in self._dates if (written := written_date(raw, near))}
        if yearless := next((raw for raw, written in dates.items() if not written.has_year), None):
            text = tr("Dates with no year are put nearest to {date:%B %Y}.")
            self._report.note(
                Level.ASSUMED, text.format(date=near or datetime.now()), value=yearless
            )
        return Habits(near, self._order(dates, [*known, *own], near), self._decimal_mark())

    def _near(self, other: datetime | None) -> datetime | None:
        """What settles a missing year where no date is certain: a title, or else weekdays."""
        if self._stated and (written := written_date(self._stated[0], None)):
            return next(iter(written.readings.values()))
        if self._year and not (other and other.year == self._year.year):
            return self._year
        return _year_by_weekdays(self._dates, other) or other

    def _order(
        self, dates: dict[str, Written], anchors: list[datetime], near: datetime | None
    ) -> str | None:
        """The file's order of day and month. It is asked for, unless the dates show it."""
        doubtful = {text: written for text, written in dates.items() if not written.only}
        titles = {raw: w for raw in self._stated if doubtful and (w := written_date(raw, near))}
        proofs = [
            (*w.readings, text) for text, w in (dates | titles).items() if len(w.readings) == 1
        ]
        orders = [order for order, _ in proofs]
        if not doubtful:
            # Even so, a date in the other order than the rest is a mistake.
            return max(orders, key=orders.count) if len(set(orders)) > 1 else None
        text, example = next(iter(doubtful.items()))
        shown = {order: f"{day.day} {day:%B %Y}" for order, day in example.readings.items()}
        grids = (
            [d.start for d in columns.found.days.values() if not d.later]
            for columns in self._tables
        )
        runs = [run for days in grids if len(run := [dates[d] for d in days if d in dates]) >= 3]
        if proofs:
            order = orders[0] if len(set(orders)) == 1 else None
            why = tr('"{text}" can be read in no other way.').format(text=proofs[0][1])
        elif order := next(filter(None, map(order_of_run, runs)), None):
            why = tr("Only then do the roster's days follow one another.")
        else:
            order = order_near([*doubtful.values()], anchors) if anchors else None
            why = tr("Only then do they lie near the dates that are certain.")
        key = f"order@{self._report.file}"
        if not order or self._report.answers.reply(key):
            asked = tr('Is "{text}" {dmy} (day first) or {mdy} (month first)?')
            flag = tr("--date-order dmy or --date-order mdy")
            # Unanswered, the rest is only shown: nothing is imported with a question open.
            return self._report.ask(key, asked.format(text=text, **shown), shown, flag) or DAY_FIRST
        told = tr("This is read as {date}, and the other dates likewise. {why}")
        self._report.note(Level.ASSUMED, told.format(date=shown[order], why=why), value=text)
        return order

    def _decimal_mark(self) -> str | None:
        marks = {
            decimal_mark(cell)
            for columns in self._tables
            for column in columns.table.columns
            for at in columns.places.get(column.key, ())
            for cell in columns.cells_in(at)
            if column.kind is Kind.NUMBER and isinstance(cell, str)
        } - {None}
        return marks.pop() if len(marks) == 1 else None


def _dates_of(columns: Columns) -> list[Any]:
    """A table's dates as they are written."""
    places = [
        at for at, key in columns.keys.items() if key in ("date", *moment_keys(columns.table.key))
    ]
    cells = [day.start for day in columns.found.days.values()]
    for _, row in columns.found.lines():
        cells += [day_heading(row), *map(row.get, places)]
    return [cell for cell in dict.fromkeys([title_day(columns), *cells]) if cell]


def _certain(cells: list[Any]) -> list[datetime]:
    """The dates that have their year, and can be read in only one way."""
    whole = (c for c in cells if not (written := written_date(c, None)) or written.has_year)
    read = (read_value(DATE, cell, Habits()) for cell in whole)
    return [moment for moment in read if isinstance(moment, datetime) and moment.year in YEARS]


def _year_by_weekdays(cells: list[Any], near: datetime | None) -> datetime | None:
    """A date in the nearest year in which most dates such as `Fri 05 Jun` fall on their weekday."""
    for years in (0, -1, 1, -2, 2, -3):
        trial = (near or datetime.now()) + timedelta(days=365.25 * years)
        named = [w for cell in cells if (w := written_date(cell, trial)) and w.weekday]
        # One wrong weekday may be a typing error, and does not overrule the project's dates.
        if len({written.weekday for written in named}) < (2 if near else 1):
            return None
        for order in ORDERS:
            days = [
                d for w in named if (d := w.readings.get(order)) and d.isoweekday() == w.weekday
            ]
            if 3 * len(days) > 2 * len(named):
                return median_high(days)
    return None
