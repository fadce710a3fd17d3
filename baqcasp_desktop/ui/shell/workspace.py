"""The tabs and panels of an open project, wired to one another. Built when it is first needed."""

import json
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QAction, QImage
from PySide6.QtWidgets import QApplication, QMainWindow, QTabWidget, QVBoxLayout, QWidget

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.tables.rows import Tables
from baqcasp_desktop.terminal.tables.validation import Fault
from baqcasp_desktop.ui import preferences
from baqcasp_desktop.ui.analysis.scenarios import ScenarioPicker
from baqcasp_desktop.ui.analysis.tab import AnalysisTab
from baqcasp_desktop.ui.controls import action, label
from baqcasp_desktop.ui.document import Document, Selection
from baqcasp_desktop.ui.optimising.commands import PlanCommands
from baqcasp_desktop.ui.optimising.figure_strip import FigureStrip
from baqcasp_desktop.ui.optimising.optimiser import Optimiser
from baqcasp_desktop.ui.optimising.problems import ProblemsPanel
from baqcasp_desktop.ui.optimising.review import ChangesPanel
from baqcasp_desktop.ui.optimising.standing import PlanBanner, ProblemCount
from baqcasp_desktop.ui.plan.tab import PlanTab
from baqcasp_desktop.ui.shell.menus import Menus, add_groups, show_text
from baqcasp_desktop.ui.tables.view import CellView
from baqcasp_desktop.ui.tabs.data_tabs import DataTabs

PANEL_HEIGHT = 130


class Workspace(QWidget):
    def __init__(self, document: Document, window: QMainWindow, menus: Menus) -> None:
        super().__init__()
        self._document, self._window, self._menus = document, window, menus
        self.optimiser = Optimiser(document, self)
        self.commands = PlanCommands(document, self.optimiser, window)
        self.problems, self.changes = ProblemsPanel(document), ChangesPanel(document)
        self.figures = FigureStrip(document, self.optimiser)
        self.banner = PlanBanner(document, self.optimiser, self.problems)
        self.plan, self.analysis = PlanTab(document), AnalysisTab(document)
        self.data = DataTabs(document, self)
        self.scenarios = ScenarioPicker(document)
        self._frozen = label(role="muted")
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName(self.tr("Tabs"))
        pages = {self.tr("Plan"): self.plan, **self.data.pages, self.tr("Analysis"): self.analysis}
        for title, page in pages.items():
            self.tabs.addTab(page, title)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for widget in (self.figures, self.banner, self.tabs):
            column.addWidget(widget)
        self._furnish(window)
        self._fill_menus()
        self._wire()
        self._restore_layout()

    def go_to(self, place: Fault) -> None:
        """A cell to mend is shown in its table, and a moment or a call on the chart."""
        if place.call:
            self._document.select(Selection(call=place.call))
        on_chart = self._document.schedule and place.column is None and (place.call or place.moment)
        if place.table and not on_chart:
            editor = self.data.editors[place.table]
            pages = self.data.pages.values()
            self.tabs.setCurrentWidget(next(page for page in pages if page.isAncestorOf(editor)))
            editor.go_to(place.row, place.column)
        else:
            self.tabs.setCurrentWidget(self.plan)
            self.plan.reveal(place.call, place.moment)

    def show_first_tab(self) -> None:
        """The chart, or for a plan from nothing the first thing to fill in."""
        if self._document.tables == Tables():
            self.go_to(Fault("", "settings", 0, "name"))
        else:
            self._show_tab(0)

    def chart_image(self) -> QImage:
        self.tabs.setCurrentWidget(self.plan)
        return self.plan.chart_image()

    def remember_layout(self) -> None:
        preferences.remember("layout/chart", json.dumps(self.plan.save_view()))
        preferences.remember("layout/panels", self._window.saveState())
        for name, splitter in self.data.splitters.items():
            preferences.remember(f"layout/{name}", splitter.saveState())

    def _restore_layout(self) -> None:
        with suppress(ValueError, TypeError, KeyError, AttributeError):
            self.plan.restore_view(json.loads(preferences.recall("layout/chart", "")))
        # Only their heights: a panel opens when it has something to say.
        self._window.restoreState(preferences.recall("layout/panels", QByteArray()))
        self.problems.hide()
        self.changes.hide()
        for name, splitter in self.data.splitters.items():
            splitter.restoreState(preferences.recall(f"layout/{name}", QByteArray()))

    def _furnish(self, window: QMainWindow) -> None:
        for panel in (self.problems, self.changes):
            window.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, panel)
            window.resizeDocks([panel], [PANEL_HEIGHT], Qt.Orientation.Vertical)
        window.statusBar().addPermanentWidget(self._frozen)
        window.statusBar().addPermanentWidget(ProblemCount(self.problems))
        bar, gap = self._menus.tool_bar, QWidget()
        gap.setSizePolicy(gap.sizePolicy().Policy.Expanding, gap.sizePolicy().Policy.Preferred)
        bar.addSeparator()
        bar.addWidget(self.scenarios)
        bar.addWidget(gap)
        bar.addAction(self.commands.replan)
        show_text(bar, self.commands.replan)
        bar.addSeparator()
        bar.addWidget(self.commands.options)
        bar.addAction(self.commands.advanced)
        bar.addWidget(self.commands.run_button)

    def _fill_menus(self) -> None:
        menus, commands = self._menus, self.commands
        add_groups(
            menus.plan,
            [commands.optimise, commands.stop, commands.update, commands.advanced],
            [commands.replan, commands.unfreeze, commands.roll],
            self.plan.plan_actions(),
            [self.scenarios.menu.menuAction()],
        )
        tabs = [
            action(self, self.tabs.tabText(i), partial(self._show_tab, i), f"Ctrl+{i + 1}")
            for i in range(self.tabs.count())
        ]
        problems = action(self, self.tr("P&roblems"), self._toggle_problems, "F8")
        looks = menus.looks.menuAction()
        add_groups(menus.view, tabs, self.plan.view_actions(), [problems, looks])
        self._table_actions: list[QAction] = []
        menus.edit.addSeparator()
        menus.edit.aboutToShow.connect(self._offer_table_actions)

    def _offer_table_actions(self) -> None:
        """The Edit menu acts on the table with the focus, or else on the tab's first."""
        view = QApplication.focusWidget()
        if not isinstance(view, CellView):
            view = self.tabs.currentWidget().findChild(CellView)
        for each in self._table_actions:
            self._menus.edit.removeAction(each)
        self._table_actions = view.actions() if view else []
        self._menus.edit.addActions(self._table_actions)

    def _wire(self) -> None:
        optimiser = self.optimiser
        optimiser.previewed.connect(self.plan.show_preview)
        optimiser.replaced.connect(self.changes.review)
        optimiser.refused.connect(self.problems.show_refusal)
        optimiser.running_changed.connect(self._running_changed)
        self.changes.outlines_changed.connect(self.plan.show_outlines)
        self.changes.chosen.connect(self.go_to)
        self.problems.chosen.connect(self.go_to)
        self.plan.replan_requested.connect(self.commands.replan_from)
        self.analysis.whiskers_changed.connect(self.plan.show_whiskers)
        # The two take turns in one place, so that nothing moves under the planner's pointer.
        self.banner.setMinimumHeight(self.figures.minimumHeight())
        self.banner.needed.connect(self.figures.setHidden)
        self.banner.refresh()
        self._document.changed.connect(self._show_freeze)
        self._show_freeze()

    def _running_changed(self, running: bool) -> None:
        if running:
            self.changes.keep()
            self.problems.show_refusal(None)

    def _show_tab(self, index: int) -> None:
        self.tabs.setCurrentIndex(index)
        self.tabs.currentWidget().setFocus()

    def _toggle_problems(self) -> None:
        self.problems.setVisible(self.problems.isHidden())
        (self.tabs.currentWidget() if self.problems.isHidden() else self.problems.list).setFocus()

    def _show_freeze(self) -> None:
        freeze, text = self._document.inputs.freeze, self.tr("Frozen until {moment}")
        self._frozen.setText(text.format(moment=formats.moment(freeze.moment)) if freeze else "")
