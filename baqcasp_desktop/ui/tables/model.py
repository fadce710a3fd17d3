"""One table of the document as a Qt model, followed by the plan's results for each row."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from datetime import datetime, time
from functools import lru_cache
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import BadCell, Column, Kind
from baqcasp_desktop.terminal.cells.reading import read_typed
from baqcasp_desktop.terminal.edits import row_edits
from baqcasp_desktop.terminal.estimates.calls import (
    Estimate,
    Estimates,
    estimates,
    setting_estimates,
)
from baqcasp_desktop.terminal.estimates.crew import staffed
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.columns import SETTINGS, VESSELS, Table
from baqcasp_desktop.terminal.tables.rows import Row, Tables, total_moves
from baqcasp_desktop.terminal.tables.validation import Fault, find_faults
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.controls import tooltip
from baqcasp_desktop.ui.document import Document

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
Cell = tuple[int, int]
"""Row and column, in the table's own order."""
_ROOT = QModelIndex()
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True)
class Results:
    """Read-only columns. `of` gives their values by the name of a row."""

    headers: tuple[str, ...]
    of: Callable[[Schedule], Mapping[Any, tuple[Any, ...]]]


class TableModel(QAbstractTableModel):
    def __init__(self, document: Document, table: Table, results: Results | None = None) -> None:
        super().__init__()
        self.document, self.table, self._results = document, table, results
        self.rows = document.tables.rows(table.key)
        self.headers = [tr(column.header) for column in table.columns]
        self.headers += results.headers if results else ()
        self.folded: frozenset[int] = frozenset()
        """The columns that are hidden, which copying, clearing and pasting pass over."""
        self._planned: Mapping[Any, tuple[Any, ...]] | None = None
        self._faults: Mapping[tuple[object, ...], Fault] | None = None
        self._estimates: tuple[Estimates, ...] | None = None
        document.changed.connect(self._follow)

    def column(self, index: int) -> Column | None:
        """The declaration of a column, or None if it shows a result of the plan."""
        return self.table.columns[index] if index < len(self.table.columns) else None

    def value(self, row: int, index: int) -> Any:
        if column := self.column(index):
            return self.rows[row][column.key]
        if self._planned is None:
            schedule = self.document.schedule
            self._planned = self._results.of(schedule) if schedule and self._results else {}
        planned = self._planned.get(self.name(row))
        return planned[index - len(self.table.columns)] if planned else None

    def name(self, row: int) -> Any:
        return row_edits.name_of(self.table.key, self.rows[row])

    def fault(self, row: int, index: int) -> Fault | None:
        if self._faults is None:
            self._faults = _cell_faults(self.document.tables)
        column = self.column(index)
        return self._faults.get((self.table.key, row, column.key)) if column else None

    def estimates(self, row: int) -> Estimates:
        if self._estimates is None:
            tables = self.document.tables
            self._estimates = estimates(tables) if self.table is VESSELS else ()
            if self.table is SETTINGS:
                self._estimates = (setting_estimates(tables),)
        return self._estimates[row] if row < len(self._estimates) else {}

    def estimate(self, row: int, index: int) -> Estimate | None:
        return self.estimates(row).get(column.key) if (column := self.column(index)) else None

    def explanation(self, row: int, index: int) -> str:
        if fault := self.fault(row, index):
            return fault.message
        if estimate := self.estimate(row, index):
            text = self.tr("{call}: {value} is an estimate, from {origin}. Type the true value.")
            subject = (
                tr(SETTINGS.columns[index].header) if self.table is SETTINGS else self.name(row)
            )
            return text.format(call=subject, value=estimate.phrase, origin=estimate.origin)
        if column := self.column(index):
            # With the row's name, which may have scrolled out of sight.
            place = (self.name(row) if index else None, tr(column.header))
            return f"{', '.join(map(str, filter(None, place)))}: {tr(column.help)}"
        if self.document.scenario.out_of_date:
            return self.tr("From the plan as it was before the data changed.")
        return self.tr("From the plan. Change it on the chart.")

    def text(self, row: int, index: int) -> str:
        """A blank cell shows its default or its estimate."""
        if estimate := self.estimate(row, index):
            return f"≈ {formats.number(estimate.value)}"
        value, column = self.value(row, index), self.column(index)
        if value is None and column:
            value = total_moves(self.rows[row]) if column.key == "moves" else column.default
        if isinstance(value, datetime):
            return formats.moment(value)
        return formats.number(value) if isinstance(value, float) else formats.cell_text(value)

    def sort_key(self, row: int, index: int) -> tuple[int, Any]:
        estimate = self.estimate(row, index)
        value = estimate.value if estimate else self.value(row, index)
        if isinstance(value, str):  # So that QC10 follows QC9, and 1000 m follows 950 m.
            return 4, re.sub(r"\d+", lambda digits: digits[0].zfill(12), value.casefold())
        for rank, kind in enumerate((int | float, time, datetime, tuple)):
            if isinstance(value, kind):
                return rank, value
        return (4, formats.cell_text(value).casefold()) if value is not None else (5, 0)

    def type_into(self, label: str, texts: Mapping[Cell, str]) -> None:
        """One undo step. Text that cannot be read is kept as a bad cell."""
        near, zone = self.document.tables.plan_start, self.document.tables.zone
        cells: dict[int, dict[str, Any]] = {}
        for (row, index), text in texts.items():
            if column := self.column(index):
                cells.setdefault(row, {})[column.key] = read_typed(column, text, near, zone)
        scenario = row_edits.with_cells(self.document.scenario, self.table.key, cells)
        self.document.edit(label, self.document.project.with_scenario(scenario))

    def set_rows(self, label: str, rows: list[Row]) -> None:
        self.document.edit_tables(label, self.document.tables.with_rows(self.table.key, rows))

    def delete(self, rows: Collection[int]) -> None:
        before = self.document.inputs
        after = row_edits.without_rows(before, self.table.key, rows)
        what = self.describe(rows)
        self.document.edit_inputs(self.tr("delete {rows}").format(rows=what), after)
        if after.pins != before.pins:
            self.document.said.emit(self.tr("Deleted {rows}, pins included.").format(rows=what))

    def describe(self, rows: Collection[int]) -> str:
        """Names the rows for the label of an undo step."""
        sheet = tr(self.table.sheet)
        if len(rows) > 1:
            return self.tr("{count} rows of {sheet}").format(count=len(rows), sheet=sheet)
        if self.table.key == "settings":
            return self.tr("the terminal")
        if (name := self.name(row := min(rows))) is not None:
            return str(name)
        return self.tr("row {row} of {sheet}").format(row=row + 1, sheet=sheet)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsEditable if self.column(index.column()) else flags

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return section + 1 if role == Role.DisplayRole else None
        if role == Role.ToolTipRole and (column := self.column(section)):
            return tooltip(tr(column.help))
        return self.headers[section] if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        answer = _ANSWERS.get(role)
        return answer(self, index.row(), index.column()) if answer and index.isValid() else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        row, column = index.row(), index.column()
        if index.isValid() and value != self.typed(row, column):
            label = self.tr("change {column} of {row}")
            label = label.format(column=self.headers[column], row=self.describe([row]))
            self.type_into(label, {(row, column): value})
        return True

    def typed(self, row: int, index: int) -> str:
        return formats.cell_text(self.value(row, index))

    def _tooltip(self, row: int, index: int) -> str:
        marked = self.fault(row, index) or self.estimate(row, index)
        return tooltip(self.explanation(row, index) if marked else "")

    def is_faint(self, row: int, index: int) -> bool:
        """True for a default in a blank cell, and for a result of a plan that is out of date."""
        if self.column(index):
            return self.value(row, index) is None
        return self.document.scenario.out_of_date

    def alignment(self, row: int, index: int) -> Qt.AlignmentFlag:
        value, column = self.value(row, index), self.column(index)
        figure = column.kind in (Kind.WHOLE, Kind.NUMBER) if column else type(value) in (int, float)
        right = figure and self.table.key != "settings" and not isinstance(value, BadCell)
        return _RIGHT if right else _LEFT

    def _follow(self) -> None:
        """Signals only what changed, so that the views keep their position and selection."""
        old, new = self.rows, self.document.tables.rows(self.table.key)
        self._planned = self._faults = self._estimates = None
        pairs = enumerate(zip(old, new, strict=False))
        first = next((i for i, (a, b) in pairs if a != b), min(len(old), len(new)))
        last = first + abs(len(new) - len(old)) - 1
        if len(new) > len(old):
            self.beginInsertRows(_ROOT, first, last)
            self.rows = new
            self.endInsertRows()
        elif len(new) < len(old):
            self.beginRemoveRows(_ROOT, first, last)
            self.rows = new
            self.endRemoveRows()
        self.rows = new
        if new:
            self.dataChanged.emit(self.index(0, 0), self.index(len(new) - 1, len(self.headers) - 1))


_ANSWERS: dict[int, Callable[[TableModel, int, int], Any]] = {
    Role.DisplayRole: TableModel.text,
    Role.EditRole: TableModel.typed,
    Role.ToolTipRole: TableModel._tooltip,
    Role.AccessibleDescriptionRole: TableModel.explanation,
}


@lru_cache(maxsize=2)
def _cell_faults(tables: Tables) -> dict[tuple[object, ...], Fault]:
    faults = sorted(find_faults(staffed(tables)), key=lambda fault: fault.blocking)
    return {(fault.table, fault.row, fault.column): fault for fault in faults}
