"""The file as it is, with what became of each row and column. A click changes either."""

from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QMenu, QTableView, QVBoxLayout, QWidget

from baqcasp_desktop.files.importing import Answers, Reading
from baqcasp_desktop.files.importing.notes_and_answers import (
    NOTHING,
    RowFate,
    ShownSheet,
    row_question,
)
from baqcasp_desktop.files.importing.step1_sheets.sheet import PIECE, letters
from baqcasp_desktop.files.importing.step2_tables.extra_columns import (
    READABLE,
    column_of,
    columns_of,
)
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable
from baqcasp_desktop.terminal.cells.reading import as_text
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui import theme
from baqcasp_desktop.ui.controls import button, label, menu_text, tooltip
from baqcasp_desktop.ui.importing.lists import Index, Marked, Role

_ROOT = QModelIndex()
_MOST_COLUMNS = 200
_WIDEST = 220
_USUAL = (
    "vessel", "voyage", "eta", "ata", "etb", "atb", "etd", "atd", "status", "movement", "berth",
    "loa_m", "draft_m", "moves", "discharge", "load", "restows",
)  # fmt: skip
"""These meanings are offered first. The others of a line-up go into a submenu."""
_CODE_PAGES = (
    "cp1252", "cp850", "mac_roman", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256",
    "cp1258", "cp874", "cp932", "cp949", "cp950", "gb18030",
)  # fmt: skip


class _SheetModel(QAbstractTableModel):
    """The first column says what became of each row. Above a table, a row names its columns."""

    def __init__(self, shown: ShownSheet, reading: Reading, answers: Answers) -> None:
        super().__init__()
        self.shown, self._reading, self._answers = shown, reading, answers
        rows = shown.sheet.rows
        self._width = min(max(map(max, rows.values()), default=0) + 1, _MOST_COLUMNS)
        places = [(table.top, 0, at, table) for at, table in enumerate(shown.tables)]
        places += [(row, 1, 0, row) for row in rows]  # type: ignore[misc]
        self.lines: list[FoundTable | int] = [line for *_, line in sorted(places)]

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.lines)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else 1 + self._width

    def headerData(self, at: int, along: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        if along == Qt.Orientation.Horizontal:
            return letters(at - 1) if at else tr("What became of it")
        return str(line + 1) if isinstance(line := self.lines[at], int) else ""

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        line, at = self.lines[index.row()], index.column() - 1
        is_row = isinstance(line, int)
        if role == Role.FontRole and not is_row:
            return QFont(QFont().family(), weight=QFont.Weight.Bold)
        if role == Role.BackgroundRole and not is_row:
            return QColor(theme.current().window)
        if role not in (Role.DisplayRole, Role.ToolTipRole, Role.ForegroundRole):
            return None
        cell = self._cell(line, at) if isinstance(line, int) else _meaning(line, at)
        if role == Role.ForegroundRole:
            return QColor(getattr(theme.current(), cell.colour))
        return cell.text if role == Role.DisplayRole else tooltip(cell.why or cell.text)

    def choices(self, index: Index) -> tuple[str, list[tuple[str, str]]]:
        """The key of the reply that a click on this cell gives, and each reply with its text."""
        line, at = self.lines[index.row()], index.column() - 1
        if isinstance(line, int):
            key = row_question(self.shown.file, self.shown.sheet.name, line)
            if at < 0 and self._answers.replies.get(key):
                return key, [("", tr("Skip this row again"))]
            can_return = at < 0 and self._fate(line)[0] is RowFate.SKIPPED
            return key, [("yes", tr("Take this row back in"))] * can_return
        if at < 0:
            tables = [(key, tr(table.sheet)) for key, table in READABLE.items()]
            return line.question, [(NOTHING, tr("Nothing: leave this table out")), *tables]
        if not line.table or at not in line.span or at in line.grid:
            return "", []
        offered = (c for c in columns_of(line.table) if c.key not in READABLE[line.table].internal)
        meanings = [(column.key, tr(column.header)) for column in offered]
        meanings.sort(key=lambda pair: (*_USUAL, pair[0]).index(pair[0]))
        return line.column_question(at), [(NOTHING, tr("Not read")), *meanings]

    def _fate(self, row: int) -> tuple[RowFate | None, str]:
        return self._reading.fates.get((self.shown.file, self.shown.sheet.name, row), (None, ""))

    def _cell(self, row: int, at: int) -> Marked:
        fate, why = self._fate(row)
        tables = [t for t in self.shown.tables if t.top <= row <= t.last]
        is_header = any(row < table.first for table in tables)
        if at >= 0:
            text = " ".join(as_text(self.shown.sheet.row(row).get(at))[:300].split())
            return Marked(text, "text" if fate is RowFate.READ or is_header else "muted")
        taken_in = self._answers.replies.get(
            row_question(self.shown.file, self.shown.sheet.name, row)
        )
        if fate is RowFate.READ:
            is_call = any(table.table == "vessels" for table in tables)
            text = tr("Taken back in ▾") if taken_in else tr("Planned") if is_call else tr("Read")
            return Marked(text, "good")
        if fate is RowFate.SET_ASIDE:
            return Marked(tr("Set aside: it has no ETA yet") + " ▾" * bool(taken_in), "warning")
        if fate is RowFate.SKIPPED:
            return Marked(tr("Skipped ▾ {why}").format(why=why), "warning", why)
        if is_header:
            return Marked(tr("Headers"), "muted")
        if any(table.table == "move_log" for table in tables):
            return Marked(tr("Part of the move log"), "muted")
        return Marked(why or (tr("Not read") if tables else tr("Not in a table")), "muted")


def _meaning(table: FoundTable, at: int) -> Marked:
    if at < 0:
        name = tr(READABLE[table.table].sheet) if table.table else tr("Not read")
        return Marked(tr("Table: {name} ▾").format(name=name), "accent")
    if not table.table or at not in table.span:
        return Marked("", "muted")
    if at in table.grid:
        return Marked(tr("Shifts"), "text")
    keys = (key for place, key in sorted(table.keys.items()) if place % PIECE == at)
    names = " / ".join(tr(column_of(table.table, key).header) for key in keys)
    return Marked(f"{names or tr('Not read')} ▾", "accent" if names else "muted")


class FilePage(QWidget):
    replied = Signal(dict)
    """Replies by their keys. An empty reply takes an earlier one back."""

    def __init__(self) -> None:
        super().__init__()
        self.sheets, self.code_page, self.view = QComboBox(), QComboBox(), QTableView()
        self.sheets.setAccessibleName(self.tr("Sheet"))
        self.code_page.setAccessibleName(self.tr("Code page"))
        self.code_page.setPlaceholderText(self.tr("Wrong letters? Try another code page"))
        self.code_page.addItems(_CODE_PAGES)
        self.forget = button(self.tr("&Forget my choices"), self._forget)
        self.forget.setAutoDefault(False)
        self.view.setAccessibleName(self.tr("The file"))
        self.view.setWordWrap(False)
        self.view.setTabKeyNavigation(False)
        self.view.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.view.horizontalHeader().setResizeContentsPrecision(40)
        hint = self.tr("Click ▾ to change it. What a column means is remembered for this layout.")
        row = QHBoxLayout()
        row.addWidget(self.sheets)
        row.addWidget(label(hint, "muted"), 1)
        row.addWidget(self.code_page)
        row.addWidget(self.forget)
        page = QVBoxLayout(self)
        page.addLayout(row)
        page.addWidget(self.view)
        self.sheets.activated.connect(self._show_sheet)
        self.code_page.textActivated.connect(self._code_page_chosen)
        self.view.clicked.connect(self._offer)
        self.view.activated.connect(self._offer)
        self.menu = QMenu(self)
        self.menu.setStyleSheet("QMenu { menu-scrollable: 1; }")

    def show_reading(self, reading: Reading, answers: Answers) -> None:
        self._reading, self._answers = reading, answers
        sheets, chosen = list(reading.sheets.values()), self.sheets.currentIndex()
        self.sheets.clear()
        self.sheets.addItems([", ".join(filter(None, (s.file, s.sheet.name))) for s in sheets])
        with_tables = next((at for at, sheet in enumerate(sheets) if sheet.tables), 0)
        self.sheets.setCurrentIndex(chosen if 0 <= chosen < len(sheets) else with_tables)
        self.sheets.setVisible(len(sheets) > 1)
        if sheets:
            self._show_sheet()

    def _show_sheet(self) -> None:
        shown = list(self._reading.sheets.values())[self.sheets.currentIndex()]
        bars = self.view.verticalScrollBar(), self.view.horizontalScrollBar()
        scrolled, current = [bar.value() for bar in bars], self.view.currentIndex()
        place = current.row(), current.column()
        self.model = _SheetModel(shown, self._reading, self._answers)
        self.view.setModel(self.model)
        self.view.resizeColumnsToContents()
        for column in range(self.model.columnCount()):
            widest = _WIDEST if column else _WIDEST + 110
            self.view.setColumnWidth(column, min(self.view.columnWidth(column), widest))
        self.view.setCurrentIndex(self.model.index(*place))
        for bar, value in zip(bars, scrolled, strict=True):
            bar.setValue(value)
        self.code_page.setVisible(shown.file in self._reading.not_unicode)
        self.forget.setVisible(bool(self._choices_made()))

    def _offer(self, index: QModelIndex) -> None:
        key, choices = self.model.choices(index)
        line = self.model.lines[index.row()]
        # The table stays what it is, also when the header that told its kind gets another meaning.
        stays = {line.question: line.table} if isinstance(line, FoundTable) and line.table else {}
        self.menu.clear()
        menu = self.menu
        for place, (reply, text) in enumerate(choices):
            menu = menu.addMenu(self.tr("More")) if place == len(_USUAL) + 1 else menu
            replies = stays | {key: reply}
            menu.addAction(menu_text(text), partial(self.replied.emit, replies))
        if choices:
            self.menu.popup(
                self.view.viewport().mapToGlobal(self.view.visualRect(index).bottomLeft())
            )

    def _code_page_chosen(self, name: str) -> None:
        self.replied.emit({f"encoding@{self.model.shown.file}": name})

    def _choices_made(self) -> list[str]:
        tables = self.model.shown.tables
        keys = [key for t in tables for key in (t.question, *map(t.column_question, t.span))]
        return [key for key in keys if self._answers.replies.get(key)]

    def _forget(self) -> None:
        self.replied.emit(dict.fromkeys(self._choices_made(), ""))
