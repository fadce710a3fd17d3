"""The Plan tab: the chart, its tool row and legend, and the side panel."""

from datetime import datetime
from typing import Any

from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import QAction, QContextMenuEvent, QImage, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QLineEdit,
    QStackedWidget,
    QToolBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from baqcasp_desktop.terminal.analysis.risk import outlook_from
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.ui.chart.backdrop import Backdrop
from baqcasp_desktop.ui.chart.content import Whiskers
from baqcasp_desktop.ui.chart.legend_bar import LegendBar
from baqcasp_desktop.ui.chart.view_actions import ViewActions
from baqcasp_desktop.ui.document import Document, Selection
from baqcasp_desktop.ui.icons import icon
from baqcasp_desktop.ui.plan.actions import PlanActions
from baqcasp_desktop.ui.plan.editable_chart import EditableChart
from baqcasp_desktop.ui.plan.editor import Editor
from baqcasp_desktop.ui.plan.find_berth import FindBerthPanel
from baqcasp_desktop.ui.plan.pin_list import PinList
from baqcasp_desktop.ui.plan.refusal_bar import RefusalBar
from baqcasp_desktop.ui.plan.side_panel import SidePanel
from baqcasp_desktop.ui.plan.vessel_search import VesselSearch

PANEL_CHARACTERS = 42


class PlanTab(QWidget):
    replan_requested = Signal(object)
    """With the `datetime` to re-plan from."""
    place_requested = Signal(object)
    """With the `Fault` that names a table or a cell to go to."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._preview: Schedule | None = None
        self._awaiting = False
        self.editor = Editor(document, self)
        self.chart = EditableChart(self.editor)
        # Before the side panel listens, so that the chart is the first to show a change.
        document.changed.connect(self._refresh)
        self.views, self.commands = ViewActions(self.chart), PlanActions(self.chart, self.editor)
        self.chart.keys.update(self.views.keys)
        self.panel, self.pins = (
            SidePanel(self.chart, self.editor, self.commands),
            PinList(self.editor),
        )
        self.finder, self.refusal = VesselSearch(self.chart), RefusalBar(self.editor, self.chart)
        self.berths = FindBerthPanel(self.chart, self.editor)
        self._side = QStackedWidget()
        self._side.addWidget(self.berths)
        self._show_side = QAction(self.tr("&Side panel"), self, checkable=True, checked=True)
        self._show_side.setIcon(icon("panel"))
        self._show_side.toggled.connect(self._side.setVisible)
        self._lay_out()
        self.setFocusProxy(self.chart)
        self.commands.replan_requested.connect(self.replan_requested)
        self.chart.menu_requested.connect(self._show_menu)
        self.chart.double_clicked.connect(self._double_clicked)
        self.chart.begun.connect(self.refusal.dismiss)
        self.commands.edit_requested.connect(self._edit_picked)
        self.commands.split_requested.connect(self.panel.profile.open_split)
        self.commands.berth_wanted.connect(self._find_berth)
        self.berths.closed.connect(self._berth_found)
        document.opened.connect(self.berths.finish)
        self.refusal.place_requested.connect(self.place_requested)
        self.chart.typed.connect(self.finder.begin)
        self.finder.found.connect(self.reveal)
        QShortcut(QKeySequence.StandardKey.Find, self, self.finder.begin)
        self.pins.picked.connect(self._go_to)
        document.opened.connect(self.chart.fit)
        document.selection_changed.connect(self._refresh)
        self._refresh()

    def offer(self, *unlocking: QAction) -> None:
        """Sets the commands, such as Stop and Update, that are offered when the plan is locked."""
        self.refusal.unlocking = list(unlocking)

    def show_preview(self, schedule: Schedule | None) -> None:
        """Shows the optimiser's best so far. The plan cannot be edited meanwhile."""
        self._preview, self.editor.optimising = schedule, schedule is not None
        if schedule:
            self.chart.cancel()
        self._refresh()
        # A first rough plan can be far longer than the last.
        if schedule is None and self.chart.fitted:
            self.chart.fit()

    def show_running(self, running: bool) -> None:
        """A chart with no plan must not ask for Optimise while that is at work."""
        self._awaiting = running
        # Left on the button, the focus would let the space in a vessel's name press it again.
        if running and self.isVisible() and not isinstance(QApplication.focusWidget(), QLineEdit):
            self.chart.setFocus()
        self._refresh()

    def show_outlines(self, schedule: Schedule | None) -> None:
        self.chart.set_outlines(schedule)
        self._keep_the_fit()

    def show_whiskers(self, whiskers: Whiskers | None) -> None:
        self.chart.change(whiskers=whiskers)
        self._keep_the_fit()

    def _keep_the_fit(self) -> None:
        """A view of the whole plan widens when the plan grows. Any other view is left alone."""
        chart = self.chart
        if chart.fitted and not chart.carrying and chart.content.extent.end > chart.seen.end:
            chart.fit()

    def reveal(self, call: CallKey | None = None, moment: datetime | None = None) -> None:
        """Selects a call and pans to it, or else to a moment."""
        picture = self.chart.content.picture
        if call is not None and call != self._document.selection.call:
            self._document.select(Selection(call))
        if picture and (ship := picture.ship(call)):
            self.chart.bring_into_view(ship.area)
        elif moment is not None:
            hours = self.chart.content.clock.hours(moment)
            self.chart.bring_into_view(self.chart.seen._replace(start=hours, end=hours + 1))

    def chart_image(self) -> QImage:
        return self.chart.image()

    def view_actions(self) -> list[QAction]:
        return [*self._apart(*self.views.menu_groups()), self._show_side]

    def plan_actions(self) -> list[QAction]:
        commands = self.commands
        calls = [
            commands.find_berth,
            commands.find_again,
            commands.add,
            commands.edit,
            commands.remove,
        ]
        stops = list(commands.stops.values())
        return self._apart(calls, commands.pinning, stops, commands.picks)

    def save_view(self) -> dict[str, Any]:
        return self.views.save() | {"side_panel": self._show_side.isChecked()}

    def restore_view(self, view: dict[str, Any]) -> None:
        self.views.restore(view)
        self._show_side.setChecked(view.get("side_panel") is not False)

    def _apart(self, *groups: list[QAction]) -> list[QAction]:
        actions = list(groups[0])
        for group in groups[1:]:
            separator = QAction(self)
            separator.setSeparator(True)
            actions += [separator, *group]
        return actions

    def _tool_row(self) -> QToolBar:
        row = QToolBar()
        row.setAccessibleName(self.tr("Chart tools"))
        row.setIconSize(QSize(18, 18))
        row.addActions([self.commands.find_berth, self.commands.pin_all])
        row.addSeparator()
        self.views.fill(row)
        row.addActions([self.commands.copy, self._show_side])
        for button in row.findChildren(QToolButton):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        return row

    def _lay_out(self) -> None:
        self._side.insertWidget(0, selected := QWidget())
        self._side.setCurrentIndex(0)
        main, side, both = QVBoxLayout(), QVBoxLayout(selected), QHBoxLayout()
        whole = QVBoxLayout(self)
        for layout in (main, side, both, whole):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(0)
        tools = QHBoxLayout()
        tools.setContentsMargins(0, 0, 10, 0)
        tools.addWidget(self._tool_row(), 1)
        tools.addWidget(self.finder)
        whole.addLayout(tools)
        whole.addLayout(both, 1)
        main.addWidget(self.chart, 1)
        main.addWidget(LegendBar(self.chart))
        side.addWidget(self.panel, 1)
        side.addWidget(self.pins)
        both.addLayout(main, 1)
        both.addWidget(self._side)
        self._side.setFixedWidth(max(290, self.fontMetrics().averageCharWidth() * PANEL_CHARACTERS))
        self.finder.setFixedWidth(self._side.width() - 20)

    def _refresh(self) -> None:
        document, chart = self._document, self.chart
        schedule = self._preview or document.schedule
        chart.set_schedule(schedule)
        if schedule is None:
            before = chart.content.quay
            chart.change(quay=Backdrop(document.tables), hint=self._hint())
            if (before.start, before.length) != (
                chart.content.quay.start,
                chart.content.quay.length,
            ):
                chart.fit()
        stale = self._preview is None and document.scenario.out_of_date
        outlook = outlook_from(schedule, document.project.options) if schedule else None
        chart.change(stale=stale, selection=document.selection, outlook=outlook)
        self._keep_the_fit()
        if self.editor.landing:
            # Paint now, since other views are about to start work that would delay it.
            chart.viewport().repaint()
        self.commands.refresh()
        self.panel.refresh()

    def _hint(self) -> str:
        if self._awaiting:
            return self.tr("Looking for a first plan…")
        if self._document.tables.calls:
            return self.tr("No plan yet. Press Optimise to berth the vessels.")
        return self.tr(
            "Nothing to plan yet. Drop a line-up on this window,\n"
            "or type the calls into the Vessels tab."
        )

    def _go_to(self, selection: Selection) -> None:
        self._document.select(selection)
        self.reveal(selection.call)

    def _double_clicked(self, empty_quay: QPointF | None) -> None:
        if empty_quay is None:
            self._edit_picked()
        else:
            self.commands.add_call(empty_quay)

    def _find_berth(self, call: CallKey | None, eta: datetime) -> None:
        self._show_side.setChecked(True)
        self._side.setCurrentWidget(self.berths)
        self.berths.begin(call, eta)

    def _berth_found(self) -> None:
        if self._side.currentWidget() is self.berths:
            self._side.setCurrentIndex(0)
            self.chart.setFocus()

    def _edit_picked(self) -> None:
        self._show_side.setChecked(True)
        self.berths.finish()
        self.panel.begin_editing()

    def _show_menu(self, event: QContextMenuEvent) -> None:
        chart, point, at = self.chart, None, event.globalPos()
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            point = QPointF(event.pos())
            chart.pick_at(point, block_too=True)
        elif ship := chart.content.ship:
            shown = chart.frame.rect(ship.area) & chart.frame.plot
            at = chart.mapToGlobal(shown.center().toPoint())
        menu = self.commands.menu(point)
        menu.addSeparator()
        menu.addActions([self.views.zooms[-1], self.commands.copy])
        menu.popup(at)
