"""The terminal's settings: a label in one cell, and its value in the next."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Level, Reporter
from baqcasp_desktop.files.importing.step1_sheets.sheet import Sheet
from baqcasp_desktop.files.importing.step2_tables import header_words
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable
from baqcasp_desktop.files.importing.step4_rows.read_row import ReadRow
from baqcasp_desktop.terminal.cells.reading import Habits, as_text, read_value
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.tables.columns import SETTINGS, TRUCKS
from baqcasp_desktop.terminal.tables.rows import Row
from baqcasp_desktop.translation import tr

_ROWS_SEARCHED = 1500
_VALUES = ("value", "values", "valeur", "valor")
_HEADERS = ("setting", "settings", "parameter", "parametre", "parametro")


class Settings:
    """The settings on one sheet. It has some if it gives the quay's length or is named Terminal."""

    def __init__(self, sheet: Sheet, tables: list[FoundTable]) -> None:
        self.sheet = sheet
        self.labels: dict[tuple[int, int], header_words.Match] = {}
        for index, row in islice(sheet.rows.items(), _ROWS_SEARCHED):
            inside = [t.span for t in tables if t.table and t.top <= index <= t.last]
            for at, cell in row.items():
                if not isinstance(cell, str) or (index, at - 1) in self.labels:
                    continue
                free = not any(at in span for span in inside)
                if free and (match := header_words.match(SETTINGS.key, cell)):
                    self.labels[index, at] = match
        keys = {match.key for match in self.labels.values()}
        named = squeezed(sheet.name) == squeezed(SETTINGS.sheet) and len(keys) > 0
        # A list's column may have `West Quay` in row after row.
        listed = len(self.labels) > 3 * len(keys)
        if not (named or (not listed and ("quay_m" in keys or len(keys) > 3))):
            self.labels = {}
        columns = [at for _, at in self.labels]
        self.column = max(columns, key=columns.count, default=0)
        self.labels = {place: m for place, m in self.labels.items() if place[1] == self.column}
        self.values = self._values_column()

    def _values_column(self) -> int:
        """The column headed Value, or else the first filled one to the right of the labels."""
        first = min(self.labels, default=(0, 0))[0]
        above = (cell for i in range(first - 3, first) for cell in self.sheet.row(i).items())
        headed = (at for at, cell in above if squeezed(as_text(cell)) in _VALUES)
        following = (at for i, _ in self.labels for at in self.sheet.row(i) if at > self.column)
        return next(headed, min(following, default=self.column + 1))

    def raw(self, key: str) -> list[Any]:
        rows = (index for (index, _), match in self.labels.items() if match.key == key)
        return [cell for i in rows if (cell := self.sheet.row(i).get(self.values)) is not None]

    def read(self, habits: Habits, report: Reporter, alone: bool) -> ReadRow:
        """`alone` says that the sheet holds nothing else, so any other row is a mistake."""
        cells: dict[str, Any] = {}
        places = {}
        for index, row in self.sheet.rows.items():
            label, raw = row.get(self.column), row.get(self.values)
            if match := self.labels.get((index, self.column)):
                value = read_value(SETTINGS.column(match.key), raw, habits, match.unit)
                if value is not None and cells.setdefault(match.key, value) != value:
                    text = tr("This setting is given twice. Delete one.")
                    report.note(Level.PROBLEM, text, index, self.column, label)
                places[match.key] = (index, self.values)
            elif (
                alone
                and raw is not None
                and squeezed(as_text(label)) not in _HEADERS
                and not _means_trucks(label)
            ):
                text = tr("There is no such setting, so it is not read.")
                report.note(Level.SKIPPED, text, index, self.column, label)
        return ReadRow(Row(**cells), report, min(self.labels)[0], places)


def truck_counts(
    sheet: Sheet, tables: list[FoundTable], habits: Habits, report: Reporter
) -> Iterator[ReadRow]:
    """`Trucks | 40` or `40 trucks`, outside the tables: a pool that is there at all times."""
    for index, row in islice(sheet.rows.items(), _ROWS_SEARCHED):
        if len(row) > 3 or any(t.table and t.top <= index <= t.last for t in tables):
            continue
        for at, cell in row.items():
            counted = re.fullmatch(r"(\d+) (\D+)|(\D+): ?(\d+)", as_text(cell))
            raw, label = (
                (counted[1] or counted[4], counted[2] or counted[3])
                if counted
                else (row.get(at + 1), cell)
            )
            if raw is not None and _means_trucks(label):
                count = read_value(TRUCKS.column("trucks"), raw, habits)
                yield ReadRow(
                    Row(trucks=count), report, index, {"trucks": (index, at + (not counted))}
                )


def _means_trucks(label: Any) -> bool:
    found = header_words.match(TRUCKS.key, as_text(label))
    return found is not None and found.key == "trucks"
