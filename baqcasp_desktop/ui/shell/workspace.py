"""The tabs and panels of an open project, wired to one another. Built when it is first needed."""

import json
from contextlib import suppress
from functools import partial

from PySide6.QtGui import QAction, QImage, QResizeEvent
from PySide6.QtWidgets import QApplication, QTabWidget, QVBoxLayout, QWidget

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.validation import Fault
from baqcasp_desktop.ui import preferences
from baqcasp_desktop.ui.analysis.scenario_picker import ScenarioPicker
from baqcasp_desktop.ui.analysis.tab import AnalysisTab
from baqcasp_desktop.ui.controls import action, label
from baqcasp_desktop.ui.document import Document, Selection
from baqcasp_desktop.ui.optimising.assumptions import AssumptionsBar
from baqcasp_desktop.ui.optimising.commands import PlanCommands
from baqcasp_desktop.ui.optimising.figure_strip import FigureStrip
from baqcasp_desktop.ui.optimising.optimiser import Optimiser
from baqcasp_desktop.ui.optimising.problems import ProblemsPanel
from baqcasp_desktop.ui.optimising.review import ChangesPanel
from baqcasp_desktop.ui.optimising.standing import PlanBanner, ProblemCount
from baqcasp_desktop.ui.plan.tab import PlanTab
from baqcasp_desktop.ui.storage.new_plan import is_blank
from baqcasp_desktop.ui.tables.view import CellView
from baqcasp_desktop.ui.tabs.data_tabs import DataTabs
from baqcasp_desktop.ui.tabs.lazy_page import LazyPage
from baqcasp_desktop.ui.time_zone import TimeZoneButton


class _Tabs(QTabWidget):
    """With a notice in the room beside the tabs, where it takes no height from the chart."""

    def __init__(self, notice: QWidget) -> None:
        super().__init__()
        self._notice, hidden = notice, notice.isHidden()
        notice.setParent(self)
        notice.setHidden(hidden)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        tabs = self.tabBar().sizeHint()
        self._notice.setGeometry(
            tabs.width() + 8, 0, self.width() - tabs.width() - 8, tabs.height()
        )
        self._notice.raise_()


class Workspace(QWidget):
    """The main window takes its actions, `panels` and `status` widgets, and places them."""

    def __init__(self, document: Document, plan: PlanTab, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self.optimiser = Optimiser(document, self)
        self.commands = PlanCommands(document, self.optimiser, parent)
        self.problems, self.changes = (
            ProblemsPanel(document, self.optimiser),
            ChangesPanel(document),
        )
        self.figures = FigureStrip(document, self.optimiser, self.commands.choice_button)
        self.banner = PlanBanner(document, self.optimiser, self.problems)
        self.assumptions = AssumptionsBar(document)
        self.plan, self._analysis = plan, LazyPage(self._build_analysis)
        self.data = DataTabs(document, self)
        self.scenarios = ScenarioPicker(document)
        self._frozen = label(role="muted")
        self.tabs = _Tabs(self.assumptions)
        self.tabs.setAccessibleName(self.tr("Tabs"))
        pages = {self.tr("Plan"): self.plan, **self.data.pages, self.tr("Analysis"): self._analysis}
        for title, page in pages.items():
            self.tabs.addTab(page, title)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for widget in (self.figures, self.banner, self.tabs):
            column.addWidget(widget)
        self.panels = (self.problems, self.changes)
        self.time_zone = TimeZoneButton(document)
        self.time_zone.clicked.connect(lambda: self.go_to(Fault("", "settings", 0, "time_zone")))
        self.status = (self._frozen, self.time_zone, ProblemCount(self.problems))
        self.tab_actions = [
            action(self, title, partial(self._show_tab, index), f"Ctrl+{index + 1}")
            for index, title in enumerate(pages)
        ]
        self.problems_action = action(self, self.tr("P&roblems"), self._toggle_problems, "F8")
        self._wire()
        self._restore_layout()

    @property
    def analysis(self) -> AnalysisTab:
        return self._analysis.content

    def _build_analysis(self) -> AnalysisTab:
        made = AnalysisTab(self._document)
        made.whiskers_changed.connect(self.plan.show_whiskers)
        return made

    def go_to(self, place: Fault) -> None:
        """A cell to mend is shown in its table, and a moment or a call on the chart."""
        if place.call:
            self._document.select(Selection(call=place.call))
        on_chart = self._document.schedule and place.column is None and (place.call or place.moment)
        if place.table and not on_chart:
            self.tabs.setCurrentWidget(self.data.page_of(place.table))
            self.data.open(place.table).go_to(place.row, place.column)
        else:
            self.tabs.setCurrentWidget(self.plan)
            self.plan.reveal(place.call, place.moment)

    def show_first_tab(self) -> None:
        """Shows the chart or, in an empty project, the first setting to fill in."""
        if is_blank(self._document.tables):
            self.go_to(Fault("", "settings", 0, "name"))
        else:
            self._show_tab(0)

    def make_first_plan(self) -> None:
        self._show_tab(0)
        self.optimiser.optimise()

    def show_rates(self) -> None:
        self.tabs.setCurrentWidget(self.data.page_of("operators"))
        self.data.open_rates()

    def table_actions(self) -> list[QAction]:
        """The actions of the table with the focus, or else of the first table in this tab."""
        view = QApplication.focusWidget()
        if not isinstance(view, CellView):
            views = self.tabs.currentWidget().findChildren(CellView)
            view = next((each for each in views if each.isVisible()), None)
        return view.actions() if view else []

    def chart_image(self) -> QImage:
        self.tabs.setCurrentWidget(self.plan)
        return self.plan.chart_image()

    def remember_layout(self) -> None:
        preferences.remember("layout/chart", json.dumps(self.plan.save_view()))
        self.data.remember_layout()

    def _restore_layout(self) -> None:
        with suppress(ValueError, TypeError, KeyError, AttributeError):
            self.plan.restore_view(json.loads(preferences.recall("layout/chart", "")))

    def _wire(self) -> None:
        optimiser = self.optimiser
        optimiser.previewed.connect(self.plan.show_preview)
        optimiser.running_changed.connect(self.plan.show_running)
        optimiser.replaced.connect(self._review)
        optimiser.search_started.connect(self._leave_data_tab)
        optimiser.running_changed.connect(self._running_changed)
        self.changes.outlines_changed.connect(self.plan.show_outlines)
        self.changes.chosen.connect(self.go_to)
        self.problems.chosen.connect(self.go_to)
        self.data.place_requested.connect(self.go_to)
        self.plan.replan_requested.connect(self.commands.replan_from)
        self.plan.place_requested.connect(self.go_to)
        self.plan.offer(self.commands.stop, self.commands.update, self.commands.optimise)
        self.data.typical_week_requested.connect(self.commands.plan_typical_week)
        # The two take turns in one place, so that nothing moves under the planner's pointer.
        self.banner.setMinimumHeight(self.figures.minimumHeight())
        self.banner.needed.connect(self.figures.setHidden)
        self.banner.refresh()
        self._document.changed.connect(self._show_freeze)
        self._show_freeze()

    def _running_changed(self, running: bool) -> None:
        if running:
            self.changes.keep()

    def _review(self, before: Schedule, after: Schedule) -> None:
        """Hides Problems, so that Changes has the whole width. The status bar still counts them."""
        self.problems.hide()
        self.changes.review(before, after)

    def _leave_data_tab(self) -> None:
        if self.tabs.currentWidget() is not self._analysis:
            self._show_tab(0)

    def _show_tab(self, index: int) -> None:
        self.tabs.setCurrentIndex(index)
        self.tabs.currentWidget().setFocus()

    def _toggle_problems(self) -> None:
        self.problems.setVisible(self.problems.isHidden())
        (self.tabs.currentWidget() if self.problems.isHidden() else self.problems.list).setFocus()

    def _show_freeze(self) -> None:
        freeze, text = self._document.inputs.freeze, self.tr("Frozen until {moment}")
        self._frozen.setText(text.format(moment=formats.moment(freeze.moment)) if freeze else "")
