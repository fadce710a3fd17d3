"""Lays out the Vessels, Cranes, Operators, Trucks and Terminal tabs."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QToolButton, QVBoxLayout, QWidget

from baqcasp_desktop.terminal.estimates.crew import CREW_TABLES
from baqcasp_desktop.terminal.tables.columns import CRANES, LISTS, SHIPS, VESSELS
from baqcasp_desktop.ui.controls import action, label
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.tables.editor import ListEditor, SettingsEditor, TableEditor
from baqcasp_desktop.ui.tabs.crew_editor import CrewEditor
from baqcasp_desktop.ui.tabs.results import crane_results, vessel_results
from baqcasp_desktop.ui.tabs.roster import RosterKey, RosterTimeline
from baqcasp_desktop.ui.tabs.truck_chart import TruckChart


class DataTabs(QObject):
    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.editors: dict[str, TableEditor] = {"settings": SettingsEditor(document)}
        self.vessels = ListEditor(document, VESSELS, vessel_results(), named_tools=True)
        self.editors[VESSELS.key] = self.vessels
        for table in LISTS:
            if table.key in CREW_TABLES:
                results = crane_results() if table is CRANES else None
                self.editors[table.key] = CrewEditor(document, table, results)
            elif table is not VESSELS:
                self.editors[table.key] = ListEditor(document, table)
        ships = self.editors[SHIPS.key]
        self.ships_switch = self.vessels.add_switch(self.tr("Ships"), ships.setVisible)
        self.ships_switch.setToolTip(self.tr("What is known of each ship, for the estimates."))
        ships.view.when_empty = self.tr("It fills itself as you import lists and type lengths.")
        ships.hide()
        ships.installEventFilter(self)
        self.roster, self.truck_chart = RosterTimeline(document), TruckChart(document)
        self.splitters: dict[str, QSplitter] = {}
        editor = self.editors
        quay = self._split("quay", {editor["berths"]: 1, editor["downtime"]: 1}, down=True)
        tides = self._split("tides", {editor["tides"]: 1, editor["tide_heights"]: 1}, down=True)
        self.pages: dict[str, QWidget] = {
            self.tr("Vessels"): self._split("vessels", {self.vessels: 60, ships: 40}, down=True),
            self.tr("Cranes"): editor["cranes"],
            self.tr("Operators"): self._split(
                "operators", {editor["operators"]: 42, self._roster_pane(): 58}
            ),
            self.tr("Trucks"): self._split("trucks", {editor["trucks"]: 35, self.truck_chart: 65}),
            self.tr("Terminal"): self._split(
                "terminal", {editor["settings"]: 31, quay: 42, tides: 27}
            ),
        }

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A click on a problem can open Ships too, and its switch must follow."""
        if event.type() == QEvent.Type.ShowToParent:
            self.ships_switch.setChecked(True)
        return False

    def _split(self, name: str, shares: dict[QWidget, int], down: bool = False) -> QSplitter:
        splitter = QSplitter(Qt.Orientation.Vertical if down else Qt.Orientation.Horizontal)
        splitter.setChildrenCollapsible(False)
        for widget in shares:
            splitter.addWidget(widget)
        splitter.setSizes([1000 * share for share in shares.values()])
        splitter.setFocusProxy(next(iter(shares)))
        self.splitters[name] = splitter
        return splitter

    def _roster_pane(self) -> QWidget:
        pane, tools = QWidget(), QHBoxLayout()
        tools.addWidget(label(self.tr("Roster"), "heading"))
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
