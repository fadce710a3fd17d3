"""The Plan menu's own commands: optimise, stop, update, re-plan from now and roll forward."""

from dataclasses import replace
from datetime import datetime, timedelta

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from baqcasp_desktop.terminal.analysis.typical_week import with_typical_week
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits import replanning
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.records.past_calls import after_roll_forward
from baqcasp_desktop.terminal.tables.inputs import Freeze
from baqcasp_desktop.terminal.tables.validation import DataError
from baqcasp_desktop.ui.analysis.result_view import up_to_date
from baqcasp_desktop.ui.controls import action, command_button, finish_typing, warn
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.icons import icon
from baqcasp_desktop.ui.optimising.advanced import AdvancedDialog
from baqcasp_desktop.ui.optimising.optimiser import Optimiser
from baqcasp_desktop.ui.optimising.options import RunOptions
from baqcasp_desktop.ui.optimising.state_dialog import StateDialog
from baqcasp_desktop.ui.optimising.trade_off import TradeOffDialog


class PlanCommands(QObject):
    def __init__(self, document: Document, optimiser: Optimiser, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._optimiser, self._window = document, optimiser, window
        self.options = RunOptions(document)
        self.optimise = action(
            self, self.tr("&Optimise"), optimiser.optimise, "F5", picture="optimise"
        )
        self.stop = action(self, self.tr("&Stop"), optimiser.stop, "Shift+F5", picture="stop")
        self.update = action(self, self.tr("&Update the plan"), optimiser.update_plan, "F6")
        self.advanced = action(self, self.tr("Ad&vanced…"), self._edit_advanced, picture="advanced")
        self.choose = action(
            self, self.tr("Fewer &gangs or earlier departures…"), self._show_trade_off
        )
        self.choice_button = command_button(self.choose.iconText() + "…", self.choose.trigger)
        self.replan = action(
            self, self.tr("&Re-plan from now…"), self.replan_from, "Ctrl+R", picture="replan"
        )
        self.replan.setIconText(self.tr("Re-plan"))
        self.unfreeze = action(self, self.tr("Unfree&ze the past"), self._unfreeze)
        self.roll = action(self, self.tr("Roll for&ward…"), self._roll_forward, "Ctrl+Shift+R")
        self.typical_week = action(self, self.tr("Plan a &typical week"), self.plan_typical_week)
        self.run_button = command_button(self.tr("Optimise"), self._run_or_stop, "primary")
        self.run_button.setMinimumWidth(self.run_button.sizeHint().width() + 36)
        document.changed.connect(self._refresh)
        optimiser.running_changed.connect(self._refresh)
        self._refresh()

    def replan_from(self, moment: datetime | None = None) -> None:
        finish_typing()
        if (schedule := self._document.schedule) is None:
            return
        note = self.tr(
            "What happened before this moment is kept, and vessels alongside stay where they "
            "are. Everything after it is optimised again."
        )
        moment = moment or self._now(schedule, timedelta())
        if freeze := self._ask(schedule, moment, self.tr("Re-plan from now"), note):
            step = self.tr("freeze the past at {moment}")
            self._document.edit_inputs(
                step.format(moment=formats.moment(freeze.moment)),
                replanning.frozen(self._document.inputs, schedule, freeze),
            )
            self._optimiser.optimise()

    def plan_typical_week(self) -> None:
        """As a new scenario, with a call for each window in Services."""
        finish_typing()
        try:
            project = with_typical_week(self._document.project)
        except DataError as error:
            warn(self._window, str(error))
            return
        self._document.edit(self.tr("plan a typical week"), project)
        self._optimiser.optimise()

    def _edit_advanced(self) -> None:
        scenario, options = self._document.scenario, self._document.project.options
        dialog = AdvancedDialog(options, up_to_date(scenario), self._optimiser.curve, self._window)
        if dialog.exec():
            project = replace(self._document.project, options=dialog.options())
            self._document.edit(self.tr("change the optimiser's settings"), project)
        dialog.deleteLater()

    def _show_trade_off(self) -> None:
        if schedule := up_to_date(self._document.scenario):
            for earlier in self._window.findChildren(TradeOffDialog):
                earlier.close()
            TradeOffDialog(self._document, schedule, self._window).show()

    def _roll_forward(self) -> None:
        finish_typing()
        if (schedule := self._document.schedule) is None:
            return
        note = self.tr(
            "The plan starts anew at this moment. Vessels that have left are removed, and those "
            "alongside keep their place and their moves still to do. To keep a record of the "
            "day that ends, save the new plan under another name."
        )
        moment = self._now(schedule, timedelta(days=1))
        if freeze := self._ask(schedule, moment, self.tr("Roll forward"), note):
            step = self.tr("roll forward to {moment}").format(moment=formats.moment(freeze.moment))
            inputs = replanning.rolled_forward(self._document.inputs, freeze)
            held = schedule if inputs.tables.calls else None
            scenario = replace(self._document.scenario, inputs=inputs, schedule=held)
            project = self._document.project
            past = after_roll_forward(project.past_calls, self._document.inputs, freeze)
            project = project.with_scenario(scenario).with_records(project.move_log, past)
            self._document.edit(step, project.refitted())
            self._optimiser.update_plan(review=False)

    def _ask(self, schedule: Schedule, moment: datetime, title: str, note: str) -> Freeze | None:
        dialog = StateDialog(self._document.inputs, schedule, moment, title, note, self._window)
        freeze = dialog.freeze() if dialog.exec() else None
        dialog.deleteLater()
        return freeze

    def _now(self, schedule: Schedule, otherwise: timedelta) -> datetime:
        """The present time if the plan is under way, or else a moment within the plan."""
        scale = schedule.grid.scale
        now = scale.clock.now()
        if scale.start < now < scale.time(schedule.plan.end):
            return now
        if freeze := self._document.inputs.freeze:
            return freeze.moment
        return min(scale.start + otherwise, scale.time(schedule.plan.end - 1))

    def _unfreeze(self) -> None:
        inputs = replace(self._document.inputs, freeze=None)
        self._document.edit_inputs(self.tr("unfreeze the past"), inputs)

    def _run_or_stop(self) -> None:
        (self.stop if self._optimiser.running else self.optimise).trigger()

    def _refresh(self) -> None:
        running, scenario = self._optimiser.running, self._document.scenario
        self.optimise.setEnabled(not running)
        self.stop.setEnabled(running)
        self.choose.setEnabled(up_to_date(scenario) is not None and not running)
        self.update.setEnabled(scenario.out_of_date and not running)
        self.typical_week.setVisible(bool(scenario.inputs.tables.services))
        self.unfreeze.setEnabled(scenario.inputs.freeze is not None)
        for each in (self.replan, self.roll):
            each.setEnabled(scenario.schedule is not None and not running)
        next_step = self.stop if running else self.optimise
        self.run_button.setText(next_step.iconText())
        self.run_button.setToolTip(next_step.toolTip())
        self.run_button.setIcon(icon("stop" if running else "optimise", "on_accent"))
