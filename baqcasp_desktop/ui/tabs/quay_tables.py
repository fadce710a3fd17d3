"""The Terminal tab's tables. Those that few terminals need are under More until they are used."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QTabWidget, QToolButton

from baqcasp_desktop.terminal.tables import columns
from baqcasp_desktop.terminal.tables.columns import Table
from baqcasp_desktop.terminal.tables.validation import Fault
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.controls import Banner, action, button
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.tables.editor import ListEditor
from baqcasp_desktop.ui.tabs.lazy_page import LazyPage

QUAY_TABLES = (
    columns.BERTHS, columns.DOWNTIME, columns.TIDES,
    columns.QUAYS, columns.TIDE_HEIGHTS, columns.SERVICES, columns.BOLLARDS,
)  # fmt: skip


class QuayTables(QTabWidget):
    place_requested = Signal(object)
    """With the `Fault` that names a setting to go to."""
    typical_week_requested = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._asked: set[str] = set()
        self.setAccessibleName(self.tr("The terminal's tables"))
        self.pages = {table.key: LazyPage(partial(self._editor, table)) for table in QUAY_TABLES}
        for page in self.pages.values():
            self.addTab(page, "")
        menu = QMenu(self)
        self.offers = {
            key: action(self, text, partial(self._begin, key))
            for key, text in (
                ("quays", self.tr("Several &quays")),
                ("tide_heights", self.tr("&Tide table")),
                ("services", self.tr("Weekly &services")),
                ("bollards", self.tr("&Bollards")),
            )
        }
        menu.addActions(list(self.offers.values()))
        self.more = QToolButton(autoRaise=True)
        self.more.setText(self.tr("More: quays, tide table, services, bollards"))
        self.more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.more.setMenu(menu)
        self.setCornerWidget(self.more)
        document.changed.connect(self._refresh)
        document.opened.connect(self._start_afresh)
        self._start_afresh()

    def open(self, key: str) -> None:
        self._asked.add(key)
        self._refresh()
        self.setCurrentWidget(self.pages[key])

    def _begin(self, key: str) -> None:
        self.open(key)
        self.pages[key].content.setFocus()

    def _start_afresh(self) -> None:
        self._asked.clear()
        self._refresh()
        used = (i for i, table in enumerate(QUAY_TABLES) if self._document.tables.rows(table.key))
        self.setCurrentIndex(next(used, 0))

    def _refresh(self) -> None:
        for index, table in enumerate(QUAY_TABLES):
            count = len(self._document.tables.rows(table.key))
            if count:
                self._asked.add(table.key)
            self.setTabText(index, f"{tr(table.sheet)} ({count})" if count else tr(table.sheet))
            self.setTabVisible(index, table.plain or table.key in self._asked)
        if self._asked & self.offers.keys():
            self.more.setText(self.tr("More"))
        else:
            self.more.setText(self.tr("More: quays, tide table, services, bollards"))

    def _editor(self, table: Table) -> ListEditor:
        editor = ListEditor(self._document, table, named_tools=True)
        editor.heading.hide()
        editor.view.when_empty = f"{self._purpose(table.key)}\n\n{editor.view.when_empty}"
        if table is columns.SERVICES:
            editor.add_tool(
                button(self.tr("Plan a typical week"), self.typical_week_requested.emit)
            )
        elif table is columns.BOLLARDS:
            spacing = partial(self._go_to_setting, "bollard_spacing_m")
            editor.add_tool(button(self.tr("Evenly spaced…"), spacing))
        elif table is columns.TIDE_HEIGHTS:
            depth = partial(self._go_to_setting, "channel_depth_m")
            editor.parts.insertWidget(1, _DepthNotice(self._document, depth))
        return editor

    def _go_to_setting(self, key: str) -> None:
        self.place_requested.emit(Fault("", "settings", 0, key))

    def _purpose(self, key: str) -> str:
        return {
            "berths": self.tr("Names stretches of the quay, and says how deep each is."),
            "downtime": self.tr("When a crane, an operator, a berth or the channel is out of use."),
            "tides": self.tr("The windows in which ships deeper than Channel draft can move."),
            "quays": self.tr(
                "Each quay has its own metre marks and its own cranes. "
                "Operators and trucks are shared."
            ),
            "tide_heights": self.tr(
                "High and low waters, which give each ship its own windows. "
                "The port's tide table can be imported as it is."
            ),
            "services": self.tr(
                "Each weekly service's berthing window, and what its calls usually bring."
            ),
            "bollards": self.tr("With these, places are given by bollard as well as in metres."),
        }[key]


class _DepthNotice(Banner):
    def __init__(self, document: Document, go_there: Callable[[], object]) -> None:
        self.button = button(tr("Give the depth"), go_there)
        super().__init__(self.button)
        self._document = document
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        tables = self._document.tables
        if tables.tide_heights and "channel_depth_m" not in tables.settings:
            text = self.tr("The tide table has no effect until you give the channel's depth.")
            self.say("note", text, self.button)
        else:
            self.hide()
