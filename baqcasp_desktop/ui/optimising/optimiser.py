"""Runs the optimiser on a copy of the data, and takes its plan without undoing later edits."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count

from PySide6.QtCore import QObject, Signal

from baqcasp_desktop.terminal.edits.alongside import now_of
from baqcasp_desktop.terminal.edits.broken_pins import without_broken_pins
from baqcasp_desktop.terminal.edits.easing import adjusted, carried_over
from baqcasp_desktop.terminal.grid.conversion import grid_of
from baqcasp_desktop.terminal.plans import figures, optimising
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.issued_plans import issued_calls
from baqcasp_desktop.terminal.plans.optimising import NoPlanError, Progress
from baqcasp_desktop.terminal.plans.project import Options, Project, Scenario
from baqcasp_desktop.terminal.plans.stored_plans import RejectedSchedule
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.validation import DataError, Fault
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.controls import finish_typing
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.workers import Runner, Worker, kernel_ready

PREVIEW_SECONDS = 0.4
"""Redrawing more often than this only flickers, and takes time from the search."""
PREVIEW_SHARE = 0.05
"""The most of a run's time that may go into previews, whose crane splits are slow to make."""
PREVIEW_CALLS = 100
"""A longer list takes longer to redraw, so its previews are that much rarer."""


@dataclass(frozen=True)
class Refusal:
    """Why there is no plan for `inputs`."""

    inputs: Inputs
    reasons: tuple[Fault, ...]
    searched: bool
    """Whether it was Optimise that failed, and not Update the plan."""
    proven: bool = True
    """Whether no plan can exist for these inputs. Otherwise a longer search may find one."""

    @property
    def verdict(self) -> str:
        return (
            tr("No plan is possible with this data.") if self.proven else tr("No plan was found.")
        )


CurvePoint = tuple[float, float, float]
"""The seconds since a run began, the best score by then, and the lower bound."""
Outcome = tuple[Schedule, tuple[str, ...]] | Refusal


class Optimiser(QObject):
    running_changed = Signal(bool)
    search_started = Signal()
    progressed = Signal(object)
    """With the solver's `Progress`."""
    previewed = Signal(object)
    """With the best schedule so far, and with None when there is no more to show."""
    replaced = Signal(object, object)
    """With the schedule that people hold, and the one that took its place."""
    refused = Signal(object)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._runner = document, Runner(self)
        self._from = document.scenario
        self._label, self._review, self._stopped, self._previewing = "", True, False, False
        self.searching = True
        """Whether the latest run is a search, and not an update."""
        self.curve: list[CurvePoint] = []
        """How the latest search went."""
        self._runner.busy_changed.connect(self._busy_changed)
        document.opened.connect(self.abandon)
        document.opened.connect(self.curve.clear)
        document.changed.connect(self._leave_preview)

    @property
    def running(self) -> bool:
        return self._runner.busy

    def optimise(self) -> None:
        finish_typing()
        scenario, options = self._document.scenario, self._document.project.options
        self.curve.clear()
        self._start(self.tr("optimise"), lambda job: _search(job, scenario, options), True)
        self.search_started.emit()
        self._document.said.emit(self.tr("Optimising. Stop keeps the best plan so far."))

    def update_plan(self, review: bool = True) -> None:
        """Adapts the plan to the changed data, and moves as little as possible."""
        finish_typing()
        inputs, before = self._document.inputs, self._document.schedule
        if before:
            label = self.tr("update the plan")
            self._start(label, lambda _: _update(inputs, before), False, review)

    def stop(self) -> None:
        self._stopped = True
        self._runner.stop()
        if self.running and not kernel_ready.is_set():
            self._document.said.emit(self.tr("Stopped before a plan was found."))
        elif self.running:
            self._document.said.emit(self.tr("Stopping…"))

    def abandon(self) -> None:
        self._runner.abandon()

    def _start(
        self, label: str, work: Callable[[Worker], Outcome], searches: bool, review: bool = True
    ) -> None:
        self.abandon()
        self._review, self.searching = review, searches
        self._from, self._label, self._stopped = self._document.scenario, label, False
        inputs = self._from.inputs

        def attempt(job: Worker) -> Outcome:
            try:
                return work(job)
            except DataError as error:
                return Refusal(inputs, error.faults, searches)
            except NoPlanError as error:
                reasons = tuple(map(grid_of(inputs).fault, error.reasons))
                return Refusal(inputs, reasons, searches, error.proven)

        self._runner.start(attempt, self._finish, on_report=self._report)

    def _report(self, news: Progress | Schedule) -> None:
        if isinstance(news, Progress):
            if news.objective is not None:
                self.curve.append((news.seconds, news.objective, news.lower_bound))
            self.progressed.emit(news)
        elif self._document.scenario.name == self._from.name and not self._stopped:
            self._previewing = True
            self.previewed.emit(news)

    def _leave_preview(self) -> None:
        if self._previewing and not (
            self.running and self._document.scenario.name == self._from.name
        ):
            self._previewing = False
            self.previewed.emit(None)

    def _busy_changed(self, busy: bool) -> None:
        self._leave_preview()
        self.running_changed.emit(busy)

    def _finish(self, outcome: Outcome) -> None:
        say = self._document.said.emit
        if not isinstance(outcome, Refusal):
            say(" ".join([self._adopt(outcome[0]), *outcome[1]]))
        elif self._stopped:
            say(self.tr("Stopped before a plan was found."))
        else:
            say(outcome.verdict)
            self.refused.emit(outcome)
        # Ends the run now, so that a listener can start another at once.
        self._runner.abandon()

    def _adopt(self, schedule: Schedule) -> str:
        """Edits of the tables and pins during the run are kept. Returns what to say."""
        project, before = self._document.project, self._from.schedule
        index = _index_of(project, self._from)
        if index is None or project.scenarios[index].schedule != before:
            return self._set_aside(schedule)
        scenarios = list(project.scenarios)
        edited = scenarios[index].inputs != self._from.inputs
        inputs = scenarios[index].inputs if edited else schedule.inputs
        scenario = scenarios[index] = replace(scenarios[index], inputs=inputs, schedule=schedule)
        self._document.edit(self._label, replace(project, scenarios=tuple(scenarios)))
        if index != project.current:
            return self.tr("The new plan is in the scenario {name}.").format(name=scenario.name)
        if scenario.out_of_date:
            return self.tr("Your edits during the run are kept. The plan does not have them yet.")
        # Discard would bring back the old plan, but not the pins that were freed.
        if before and self._review and inputs.pins == self._from.inputs.pins:
            if not project.issues and issued_calls(before) == issued_calls(schedule):
                text = self.tr("The plan stays as it was. {verdict}")
                return text.format(verdict=figures.verdict(schedule))
            self.replaced.emit(before, schedule)
        if schedule.method == "hand" and not schedule.proven_optimal:
            return self.tr("The plan now fits the data. Optimise may find a better one.")
        return figures.verdict(schedule)

    def _set_aside(self, schedule: Schedule) -> str:
        project = self._document.project
        taken = {scenario.name for scenario in project.scenarios}
        names = (self.tr("Optimised {number}").format(number=number) for number in count(1))
        name = next(name for name in names if name not in taken)
        scenarios = (*project.scenarios, Scenario(name, schedule.inputs, schedule))
        self._document.edit(self._label, replace(project, scenarios=scenarios))
        text = self.tr("You changed the plan during the run, so the result is the scenario {name}.")
        return text.format(name=name)


def _index_of(project: Project, started: Scenario) -> int | None:
    """Where the scenario is now: by its name, or by its contents if it was renamed."""
    by_name = [i for i, each in enumerate(project.scenarios) if each.name == started.name]
    renamed = [i for i, each in enumerate(project.scenarios) if each.inputs is started.inputs]
    return next(iter(by_name or renamed), None)


def _update(inputs: Inputs, before: Schedule) -> Outcome:
    """Pins that were set under the rules of an earlier release give way where they must."""
    if not isinstance(before, RejectedSchedule):
        is_later = now_of(inputs) != now_of(before.inputs)
        return (carried_over if is_later else adjusted)(inputs, before), ()
    mended, freed = without_broken_pins(inputs, before)
    text = tr("Pins that could not be kept are freed on: {calls}. Undo brings them back.")
    return mended, (text.format(calls=", ".join(map(str, freed))),) if freed else ()


def _search(job: Worker, scenario: Scenario, options: Options) -> Outcome:
    inputs = scenario.inputs
    shown, shown_bound, due = None, 0.0, 0.0
    pause = PREVIEW_SECONDS * max(1, len(inputs.tables.vessels) / PREVIEW_CALLS)

    def on_progress(progress: Progress) -> None:
        nonlocal shown, shown_bound, due
        job.report(progress)
        plan, bound = progress.plan, progress.lower_bound
        news = plan is not shown or bound > shown_bound
        if plan and news and progress.seconds >= due and not job.cancelled():
            began = time.perf_counter()
            with suppress(NoPlanError):  # Its crane splits may not fit, and a later plan's will.
                job.report(Schedule(inputs, plan, progress.method, bound, progress.seconds))
            taken = time.perf_counter() - began
            shown, shown_bound = plan, bound
            due = progress.seconds + max(pause, taken / PREVIEW_SHARE)

    # The firm hours must not hold on to gangs that the new data no longer needs.
    start = scenario.schedule
    if start and scenario.out_of_date and start.method != "fcfs" and options.method != "fcfs":
        with suppress(NoPlanError):
            start = carried_over(inputs, start)
    return optimising.optimise(inputs, options, start, job.cancelled, on_progress)
