"""A table with its tools: add, duplicate, delete, sort, filter, and help for the current cell."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QSize, QSortFilterProxyModel, Qt
from PySide6.QtGui import QAction, QKeySequence, QShowEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from baqcasp_desktop.terminal.cells.kinds import Kind
from baqcasp_desktop.terminal.edits.row_edits import with_copies, with_new_row
from baqcasp_desktop.terminal.tables.columns import Table
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.controls import action, finish_typing, label, set_role, switch
from baqcasp_desktop.ui.document import Document, Selection
from baqcasp_desktop.ui.tables.model import Index, Results, TableModel
from baqcasp_desktop.ui.tables.view import CellView

_SELECTION_FIELDS = {"vessels": "call", "cranes": "crane", "operators": "operator"}
_ANY_WIDTH = 2**24 - 1
_LEAST_LETTERS = {Kind.TEXT: 11, Kind.MOMENT: 15, Kind.CLOCK_OR_MOMENT: 8, Kind.BAYS: 10}


class TableEditor(QWidget):
    """What the editors of the settings and of the lists share."""

    def __init__(self, model: TableModel, view: CellView, title: str) -> None:
        super().__init__()
        self.model, self.view = model, view
        model.setParent(self)
        self.hint = label(role="muted", wrap=True)
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.tools, self.grids = QHBoxLayout(), QHBoxLayout()
        self.heading = label(title, "heading")
        self.heading.setMinimumHeight(26)
        self.tools.addWidget(self.heading)
        self.grids.addWidget(view, 1)
        self.parts = QVBoxLayout(self)
        self.parts.setContentsMargins(8, 4, 8, 4)
        self.parts.setSpacing(4)
        self.parts.addLayout(self.tools)
        self.parts.addLayout(self.grids, 1)
        self.parts.addWidget(self.hint)
        self.setFocusProxy(view)
        view.selectionModel().currentChanged.connect(self._explain)
        model.dataChanged.connect(self._explain)

    def go_to(self, row: int | None, key: str | None) -> None:
        keys = [column.key for column in self.model.table.columns]
        if row is not None and row < self.model.rowCount():
            self.view.go_to(row, keys.index(key) if key in keys else 0)
        self.view.setFocus()

    def _explain(self) -> None:
        row, column = self.view.cell(self.view.currentIndex())
        known = 0 <= row < self.model.rowCount()
        fault = self.model.fault(row, column) if known else None
        self.hint.setText(self.model.explanation(row, column) if known else "")
        set_role(self.hint, "bad" if fault and fault.blocking else "muted")
        self.view.viewport().update()


class _Order(QSortFilterProxyModel):
    """Sorts and filters the view only. A row keeps its position while it is edited."""

    def __init__(self, model: TableModel) -> None:
        super().__init__(model)
        self._model = model
        self.setSourceModel(model)
        self.setDynamicSortFilter(False)
        self.setFilterKeyColumn(-1)
        self.setFilterCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)

    def lessThan(self, left: Index, right: Index) -> bool:
        key = self._model.sort_key
        return key(left.row(), left.column()) < key(right.row(), right.column())


class ListEditor(TableEditor):
    def __init__(
        self, document: Document, table: Table, results: Results | None = None,
        named_tools: bool = False,
    ) -> None:  # fmt: skip
        """`named_tools` is for an editor with room for text beside its tools' icons."""
        model = TableModel(document, table, results)
        self.order = _Order(model)
        super().__init__(model, CellView(model, self.order), tr(table.sheet))
        self._document, self._fitted, self._named_tools = document, False, named_tools
        self._unfolded: set[str] = set()
        self.view.when_empty = self.tr("None yet. Add a row, or paste rows from Excel.")
        self.filter = QLineEdit(placeholderText=self.tr("Filter"), clearButtonEnabled=True)
        self.filter.setAccessibleName(self.tr("Filter {sheet}").format(sheet=tr(table.sheet)))
        self.filter.setMaximumWidth(200)
        self.filter.textChanged.connect(self.order.setFilterFixedString)
        self._add_tools()
        self.results = self._add_results() if results else None
        self.all_columns = self.add_switch(self.tr("All columns"), self._fold_afresh)
        self.view.freeze_names()
        self._fold()
        for view in filter(None, (self.view, self.results)):
            view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
            view.horizontalHeader().setSortIndicatorClearable(True)
            view.setSortingEnabled(True)
        self.view.selectionModel().currentRowChanged.connect(self._share_choice)
        self.view.selectionModel().selectionChanged.connect(self._share_choice)
        document.selection_changed.connect(self._follow_selection)
        document.opened.connect(self._start_afresh)
        model.rowsInserted.connect(self._refit)
        document.changed.connect(self._fold)
        document.changed.connect(self._widen)
        model.dataChanged.connect(self._follow_renaming)

    def go_to(self, row: int | None, key: str | None) -> None:
        self.filter.clear()
        if key:
            self._unfolded.add(key)
            self._fold()
        super().go_to(row, key)

    def add_switch(self, text: str, on_toggle: Callable[[bool], object]) -> QToolButton:
        self.add_tool(made := switch(text, on_toggle))
        return made

    def add_tool(self, tool: QWidget) -> None:
        self.tools.insertWidget(self.tools.indexOf(self.filter), tool)

    def add(self) -> None:
        finish_typing()
        text = self.tr("add a row to {sheet}").format(sheet=tr(self.model.table.sheet))
        self.model.set_rows(text, with_new_row(self._document.tables, self.model.table.key))
        self.go_to(self.model.rowCount() - 1, None)
        self.view.edit(self.view.currentIndex())

    def duplicate(self) -> None:
        if chosen := self._chosen_rows():
            rows = with_copies(self._document.tables, self.model.table.key, chosen)
            text = self.tr("duplicate {rows}").format(rows=self.model.describe(chosen))
            self.model.set_rows(text, rows)
            self.go_to(chosen[-1] + 1, None)

    def delete(self) -> None:
        if chosen := self._chosen_rows():
            self.view.clearSelection()
            self.model.delete(chosen)

    def move_along_rail(self, by: int) -> None:
        chosen, rows = self._chosen_rows(), list(self.model.rows)
        if chosen and 0 <= chosen[0] + by < len(rows):
            self._unsort()
            text = self.tr("move {crane} along the rail")
            rows.insert(chosen[0] + by, rows.pop(chosen[0]))
            self.model.set_rows(text.format(crane=self.model.describe(chosen[:1])), rows)
            self.go_to(chosen[0] + by, None)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._widen()
        self._follow_selection()

    def _add_tools(self) -> None:
        tools = [
            action(self, self.tr("&Add row"), self.add, "Ins", "Ctrl+Return", picture="add"),
            action(self, self.tr("D&uplicate"), self.duplicate, "Ctrl+D", picture="duplicate"),
            action(self, self.tr("&Delete row"), self.delete, "Ctrl+Del", picture="delete"),
        ]
        if self.model.table.key == "cranes":
            up, down = self.tr("Move up the rail order"), self.tr("Move down the rail order")
            tools += [
                action(self, up, lambda: self.move_along_rail(-1), "Ctrl+Shift+Up", picture="up"),
                action(
                    self, down, lambda: self.move_along_rail(1), "Ctrl+Shift+Down", picture="down"
                ),
            ]
        self.tools.addSpacing(8)
        for tool in tools:
            self.tools.addWidget(self._button(tool))
        self.tools.setSpacing(2)
        self.tools.addStretch()
        self.tools.addWidget(self.filter)
        find = action(self, self.tr("&Filter"), self.filter.setFocus, QKeySequence.StandardKey.Find)
        separator = QAction(self)
        separator.setSeparator(True)
        for tool in (separator, *tools, find):
            tool.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            self.view.addAction(tool)
            self.addAction(tool)

    def _button(self, tool: QAction) -> QToolButton:
        made = QToolButton(autoRaise=True)
        made.setDefaultAction(tool)
        made.setIconSize(QSize(16, 16))
        made.setAccessibleName(tool.iconText())
        made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        if self._named_tools:
            made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return made

    def _add_results(self) -> CellView:
        """A second view of the same rows, which stays in sight while the inputs scroll."""
        view = CellView(self.model, self.order)
        view.setAccessibleName(self.tr("In the plan"))
        view.setSelectionModel(self.view.selectionModel())
        view.verticalHeader().hide()
        view.horizontalHeader().setProperty("role", "results")
        view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        for column in range(self.model.columnCount()):
            (view if self.model.column(column) else self.view).hideColumn(column)
        for one, other in ((view, self.view), (self.view, view)):
            one.verticalScrollBar().valueChanged.connect(other.verticalScrollBar().setValue)
            one.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        view.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        view.selectionModel().currentChanged.connect(lambda: view.viewport().update())
        self.grids.addWidget(view)
        return view

    def _chosen_rows(self) -> list[int]:
        finish_typing()
        self.view.setFocus()
        return sorted({self.view.cell(index)[0] for index in self.view.chosen()})

    def _share_choice(self) -> None:
        """Qt makes the first row current when the table gets the focus, though nobody chose it."""
        if self.view.selectionModel().hasSelection():
            self._share_selection()

    def _share_selection(self) -> None:
        field = _SELECTION_FIELDS.get(self.model.table.key)
        row = self.view.cell(self.view.currentIndex())[0]
        if field and self.isVisible() and 0 <= row < self.model.rowCount():
            name = self.model.name(row)
            if name != self._selected_name():
                self._document.select(Selection(**{field: name}))

    def _selected_name(self) -> Any:
        field = _SELECTION_FIELDS.get(self.model.table.key)
        return getattr(self._document.selection, field) if field else None

    def _follow_renaming(self) -> None:
        name = self._selected_name()
        if name and name not in map(self.model.name, range(self.model.rowCount())):
            self._share_selection()

    def _follow_selection(self) -> None:
        name = self._selected_name()
        rows = [row for row in range(self.model.rowCount()) if self.model.name(row) == name]
        if name and rows and self.view.cell(self.view.currentIndex())[0] not in rows:
            self.view.go_to(rows[0], 0)

    def _unsort(self) -> None:
        for view in filter(None, (self.view, self.results)):
            view.sortByColumn(-1, Qt.SortOrder.AscendingOrder)

    def _start_afresh(self) -> None:
        self.filter.clear()
        self._unsort()
        self._fold_afresh()

    def _fold_afresh(self, *_: object) -> None:
        self._unfolded.clear()
        self._fold()
        self._refit()
        self._widen()

    def _fold(self) -> None:
        """Hides the rarely used columns that are empty. One that was just cleared stays."""
        table, several = self.model.table, bool(self._document.tables.quays)
        estimated = map(self.model.estimates, range(self.model.rowCount()))
        self._unfolded |= set(table.seldom) & set().union(*self.model.rows, *estimated)
        # Quay means something only with a Quays table, and is then needed.
        seldom = {*table.seldom} - {"quay"}
        folded = {*table.internal, *(() if self.all_columns.isChecked() else seldom)}
        folded |= set() if several else {"quay"} & {*table.seldom}
        self.all_columns.setVisible(bool(seldom))
        hidden = {i for i, each in enumerate(table.columns) if each.key in folded - self._unfolded}
        if hidden != self.model.folded:
            self.view.fold(hidden)
            self._refit()

    def _refit(self) -> None:
        self._fitted = False

    def _widen(self) -> None:
        """Fits all columns to new rows, or after an edit the edited column and the results."""
        if not self.isVisible():
            self._fitted = False
            return
        letter = self.fontMetrics().horizontalAdvance("0")
        for index in sorted({*range(self.model.columnCount())} - self.model.folded):
            column = self.model.column(index)
            view = self.view if column or not self.results else self.results
            if not self._fitted or not column or index == view.currentIndex().column():
                least = _LEAST_LETTERS.get(column.kind, 0) * letter if column else 0
                header = self.fontMetrics().horizontalAdvance(self.model.headers[index]) + 22
                content = min(view.sizeHintForColumn(index) + 4, 32 * letter)
                now = view.columnWidth(index) if self._fitted and column else 0
                view.setColumnWidth(index, max(least, header, content, now))
        if self.results:
            bar = self.results.verticalScrollBar().sizeHint().width()
            planned = self._document.schedule is not None
            self.results.setMinimumWidth(self.results.horizontalHeader().length() + bar + 2)
            self.results.setVisible(planned)
            inputs = self.view.horizontalHeader().length() + 5 * letter + 8
            self.view.setMaximumWidth(inputs if planned else _ANY_WIDTH)
            policy = Qt.ScrollBarPolicy
            self.view.setVerticalScrollBarPolicy(
                policy.ScrollBarAlwaysOff if planned else policy.ScrollBarAsNeeded
            )
        self._fitted = True
