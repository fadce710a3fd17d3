"""Lays out the Vessels, Cranes, Operators, Trucks and Terminal tabs, each when first wanted."""

from functools import partial

from PySide6.QtCore import QByteArray, QObject, Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QTabWidget, QToolButton, QVBoxLayout, QWidget

from baqcasp_desktop.terminal.tables.columns import (
    BAY_LIST,
    CRANES,
    OPERATORS,
    SHIPS,
    TRUCKS,
    VESSELS,
    Table,
)
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui import preferences
from baqcasp_desktop.ui.controls import action, tooltip
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.tables.editor import ListEditor, TableEditor
from baqcasp_desktop.ui.tables.settings_editor import SettingsEditor
from baqcasp_desktop.ui.tabs.crew_editor import CrewEditor
from baqcasp_desktop.ui.tabs.lazy_page import LazyPage
from baqcasp_desktop.ui.tabs.quay_tables import QuayTables
from baqcasp_desktop.ui.tabs.rates_pane import RatesPane
from baqcasp_desktop.ui.tabs.results import crane_results, vessel_results
from baqcasp_desktop.ui.tabs.roster import RosterKey, RosterTimeline
from baqcasp_desktop.ui.tabs.truck_chart import TruckChart
from baqcasp_desktop.ui.tabs.work_rules import WorkRules

_UNDER_VESSELS = {table.key: table for table in (SHIPS, BAY_LIST)}
"""The tables that a switch in the Vessels tab opens below its own."""


class DataTabs(QObject):
    place_requested = Signal(object)
    """With the `Fault` that names a cell to go to."""
    typical_week_requested = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._editors: dict[str, TableEditor] = {}
        self.splitters: dict[str, QSplitter] = {}
        self.switches: dict[str, QToolButton] = {}
        self.under_vessels = {
            key: LazyPage(partial(self._under_vessels, table))
            for key, table in _UNDER_VESSELS.items()
        }
        self._pages: dict[str, LazyPage[QWidget]] = {
            "vessels": LazyPage(self._vessels),
            "cranes": LazyPage(self._cranes),
            "operators": LazyPage(self._operators),
            "trucks": LazyPage(self._trucks),
            "settings": LazyPage(self._terminal),
        }
        titles = (
            self.tr("Vessels"), self.tr("Cranes"), self.tr("Operators"), self.tr("Trucks"),
            self.tr("Terminal"),
        )  # fmt: skip
        self.pages: dict[str, QWidget] = dict(zip(titles, self._pages.values(), strict=True))

    def page_of(self, table: str) -> LazyPage[QWidget]:
        return self._pages.get(
            "vessels" if table in _UNDER_VESSELS else table, self._pages["settings"]
        )

    def open(self, table: str) -> TableEditor:
        """A table's editor, brought to the front of its page."""
        self.page_of(table).content.show()
        if table in _UNDER_VESSELS:
            self.switches[table].setChecked(True)
            return self.under_vessels[table].content
        if table in self._editors:
            return self._editors[table]
        self.quay_tables.open(table)
        return self.quay_tables.pages[table].content

    def remember_layout(self) -> None:
        for name, splitter in self.splitters.items():
            preferences.remember(f"layout/{name}", splitter.saveState())

    def _vessels(self) -> QWidget:
        editor = ListEditor(self._document, VESSELS, vessel_results(), named_tools=True)
        self._editors[VESSELS.key] = editor
        for key, page in self.under_vessels.items():
            self.switches[key] = editor.add_switch(tr(_UNDER_VESSELS[key].sheet), page.setVisible)
            self.switches[key].setToolTip(tooltip(self._purpose(key)))
            page.hide()
        shares: dict[QWidget, int] = dict.fromkeys(self.under_vessels.values(), 40)
        return self._split("vessels", {editor: 60, **shares}, down=True)

    def _under_vessels(self, table: Table) -> ListEditor:
        editor = ListEditor(self._document, table, named_tools=True)
        editor.view.when_empty = f"{self._purpose(table.key)}\n\n{editor.view.when_empty}"
        return editor

    def _purpose(self, key: str) -> str:
        return {
            "ships": self.tr(
                "What is known of each ship, for the estimates. "
                "It fills itself as you import lists and type lengths."
            ),
            "bay_list": self.tr(
                "A ship's moves in each of its own bays, one row for each bay. "
                "With these, the ship gets a crane split."
            ),
        }[key]

    def _cranes(self) -> QWidget:
        editor = self._editors[CRANES.key] = CrewEditor(self._document, CRANES, crane_results())
        return editor

    def _operators(self) -> QWidget:
        editor = self._editors[OPERATORS.key] = CrewEditor(self._document, OPERATORS)
        self.roster = RosterTimeline(self._document)
        self.rates, self.crew_views = LazyPage(lambda: RatesPane(self._document)), QTabWidget()
        self.crew_views.addTab(self._roster_pane(), self.tr("Roster"))
        self.crew_views.addTab(self.rates, self.tr("Measured rates"))
        return self._split("operators", {editor: 42, self.crew_views: 58})

    def open_rates(self) -> None:
        self.open(OPERATORS.key)
        self.crew_views.setCurrentWidget(self.rates)

    def _trucks(self) -> QWidget:
        editor = self._editors[TRUCKS.key] = CrewEditor(self._document, TRUCKS)
        self.truck_chart = TruckChart(self._document)
        return self._split("trucks", {editor: 35, self.truck_chart: 65})

    def _terminal(self) -> QWidget:
        editor = self._editors["settings"] = SettingsEditor(self._document)
        self.rules, self.quay_tables = WorkRules(self._document), QuayTables(self._document)
        self.quay_tables.place_requested.connect(self.place_requested)
        self.quay_tables.typical_week_requested.connect(self.typical_week_requested)
        side = QWidget()
        side.setFocusProxy(editor)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(editor, 1)
        column.addWidget(self.rules)
        return self._split("settings", {side: 29, self.quay_tables: 71})

    def _split(self, name: str, shares: dict[QWidget, int], down: bool = False) -> QSplitter:
        splitter = QSplitter(Qt.Orientation.Vertical if down else Qt.Orientation.Horizontal)
        splitter.setChildrenCollapsible(False)
        for widget in shares:
            splitter.addWidget(widget)
        splitter.setSizes([1000 * share for share in shares.values()])
        splitter.restoreState(preferences.recall(f"layout/{name}", QByteArray()))
        splitter.setFocusProxy(next(iter(shares)))
        self.splitters[name] = splitter
        return splitter

    def _roster_pane(self) -> QWidget:
        pane, tools = QWidget(), QHBoxLayout()
        tools.addStretch()
        tools.addWidget(RosterKey())
        for zoom in (
            action(pane, self.tr("Zoom out"), lambda: self.roster.zoom(2 / 3), picture="less"),
            action(pane, self.tr("Zoom in"), lambda: self.roster.zoom(3 / 2), picture="add"),
        ):
            button = QToolButton(autoRaise=True)
            button.setDefaultAction(zoom)
            button.setAccessibleName(zoom.text())
            tools.addWidget(button)
        column = QVBoxLayout(pane)
        column.setContentsMargins(8, 4, 8, 4)
        column.setSpacing(4)
        column.addLayout(tools)
        column.addWidget(self.roster, 1)
        return pane
