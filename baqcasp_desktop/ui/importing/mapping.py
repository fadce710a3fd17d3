"""The page on which the planner says which column is which."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from baqcasp_desktop.files.importing.notes_and_answers import HandMap, Source
from baqcasp_desktop.files.importing.step2_tables import header_words
from baqcasp_desktop.files.importing.step2_tables.extra_columns import (
    MOVE_LOG,
    MOVES,
    READABLE,
    columns_of,
    moment_keys,
)
from baqcasp_desktop.terminal.tables.columns import LISTS
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.controls import button, label


class MappingPage(QWidget):
    mapped = Signal(str, object)
    """The headers' signature, and a `HandMap` or None to forget it."""

    def __init__(self) -> None:
        super().__init__()
        self._sources: list[Source] = []
        self._by_hand: set[str] = set()
        self._shown: Source | None = None
        self.source, self.kind = QComboBox(), QComboBox()
        self.kind.addItem(self.tr("Nothing: leave it out"), None)
        for table in (*LISTS, MOVE_LOG):
            self.kind.addItem(tr(table.sheet), table.key)
        self.forget = button(self.tr("&Forget my choices"), self._forget)
        self.forget.setAutoDefault(False)
        row = QHBoxLayout()
        for text, box, stretch in (
            (self.tr("&Table"), self.source, 1),
            (self.tr("&holds"), self.kind, 0),
        ):
            caption = label(text)
            caption.setBuddy(box)
            box.setAccessibleName(text.replace("&", ""))
            row.addWidget(caption)
            row.addWidget(box, stretch)
        row.addWidget(self.forget)
        self.columns = QTableWidget(0, 3)
        self.columns.setAccessibleName(self.tr("Columns"))
        self.columns.setHorizontalHeaderLabels(
            [self.tr("Header in the file"), self.tr("Read as"), self.tr("First values")]
        )
        self.columns.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.columns.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.columns.setTabKeyNavigation(False)
        self.columns.setWordWrap(False)
        self.columns.verticalHeader().hide()
        header = self.columns.horizontalHeader()
        header.setDefaultSectionSize(220)
        header.setStretchLastSection(True)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        page = QVBoxLayout(self)
        page.addLayout(row)
        page.addWidget(self.columns)
        page.addWidget(
            label(self.tr("Your choices are remembered for files with the same headers."), "muted")
        )
        self.source.activated.connect(self._show_source)
        self.kind.activated.connect(self._kind_chosen)

    def show_sources(self, sources: list[Source], by_hand: set[str]) -> None:
        self._sources, self._by_hand = sources, by_hand
        signatures = [source.signature for source in sources]
        current = self._shown.signature if self._shown else None
        self.source.clear()
        for source in sources:
            row = self.tr("headers in row {row}").format(row=source.row + 1)
            self.source.addItem(", ".join(filter(None, (source.file, source.sheet, row))))
        self.source.setCurrentIndex(signatures.index(current) if current in signatures else 0)
        if sources:
            self._show_source()

    def box(self, row: int) -> QComboBox:
        widget = self.columns.cellWidget(row, 1)
        assert isinstance(widget, QComboBox)
        return widget

    def _show_source(self) -> None:
        before, self._shown = self._shown, self._sources[self.source.currentIndex()]
        source, table = self._shown, self._shown.read_as.table
        self.forget.setEnabled(source.signature in self._by_hand)
        self.kind.setCurrentIndex(max(0, self.kind.findData(table)))
        # The boxes stay where they can, so that the keyboard's focus does.
        if not (before and (before.signature, before.read_as.table) == (source.signature, table)):
            self.columns.setRowCount(0)
            self.columns.setRowCount(len(source.headers))
            for row, (header, sample) in enumerate(
                zip(source.headers, source.samples, strict=True)
            ):
                self.columns.setItem(row, 0, QTableWidgetItem(header))
                self.columns.setCellWidget(row, 1, self._choices(table, header, row))
                self.columns.setItem(row, 2, QTableWidgetItem(sample))
        for row, key in enumerate(source.read_as.keys):
            self.box(row).setCurrentIndex(max(0, self.box(row).findData(key)))

    def _choices(self, table: str | None, header: str, row: int) -> QComboBox:
        box = QComboBox()
        box.setAccessibleName(self.tr("Read {header} as").format(header=header))
        box.addItem(self.tr("(not read)"), None)
        box.setEnabled(table is not None)
        if table:
            for column in columns_of(table):
                if column.key not in READABLE[table].internal:
                    box.addItem(tr(column.header), column.key)
        box.activated.connect(lambda: self._column_chosen(row))
        return box

    def _column_chosen(self, row: int) -> None:
        assert self._shown
        told, chosen = self._shown.read_as, self.box(row).currentData()
        keys = [self.box(each).currentData() for each in range(len(told.keys))]
        # Counts add up, and a date goes with its time. Most else has one column.
        if chosen not in (*MOVES, "draft_m", "status", "kind", *moment_keys(told.table or "")):
            keys = [None if key == chosen and at != row else key for at, key in enumerate(keys)]
        self.mapped.emit(self._shown.signature, replace(told, keys=tuple(keys)))

    def _kind_chosen(self) -> None:
        if self._shown:
            table = self.kind.currentData()
            guesses = [
                table and header_words.match(table, header) for header in self._shown.headers
            ]
            ranked = sorted(filter(None, guesses), key=lambda guess: -guess.rank)
            best = {guess.key: guess for guess in ranked}
            keys = tuple(g.key if g and best[g.key] is g else None for g in guesses)
            self.mapped.emit(self._shown.signature, HandMap(table, keys))

    def _forget(self) -> None:
        if self._shown:
            self.mapped.emit(self._shown.signature, None)
