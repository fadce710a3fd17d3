"""Carries out the planner's edits: one after another, off the GUI thread, one undo step each."""

import threading
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from baqcasp_desktop.terminal.edits.edit import Edit, Impossible, carried_out
from baqcasp_desktop.terminal.edits.edit_cost import cost, holds_up_others
from baqcasp_desktop.terminal.edits.remedies import Remedy, for_failure, for_place
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.optimising import NoPlanError
from baqcasp_desktop.terminal.plans.project import Scenario
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.validation import DataError, Fault
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.workers import Runner, Worker

FindRemedies = Callable[[], Iterable[Remedy]]
"""Works out the remedies for a refusal. It may be slow."""


def first_reason(error: Exception) -> str:
    """Why no plan resulted. Any other error is a defect, and is raised again."""
    if not isinstance(error, NoPlanError | DataError | Impossible):
        raise error
    return str(error).partition("\n")[0]


def capitalised(label: str) -> str:
    return label[0].upper() + label[1:]


class Trial:
    """An edit tried on a plan. A drag's preview and its drop share one, so it is planned once."""

    def __init__(self, edit: Edit, before: Schedule) -> None:
        self.edit, self.before = edit, before
        self._lock = threading.Lock()
        self._after: Schedule | None = None

    def run(self, job: Worker) -> tuple[Schedule, str]:
        """The plan that results, and what the edit costs."""
        with self._lock:
            if self._after is None:
                self._after = carried_out(self.edit, self.before)
            if job.cancelled():  # No one will look, and a newer trial needs the interpreter.
                return self._after, ""
            # Worked out here, not on the GUI thread.
            self._after.blocks, self._after.visits  # noqa: B018
        return self._after, "" if self.edit.keeps_plan else cost(self.before, self._after)


class Editor(QObject):
    """An edit is worked out only when its turn comes, so that it builds on the one before."""

    started = Signal()
    """An edit is being worked out."""
    settled = Signal()
    """No edit is left to carry out, whatever came of them."""
    refused = Signal(str, object)
    """With the reason, and a `FindRemedies` or None."""

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.optimising = False
        self.at_once = False
        """Whether an edit must go into the inputs at once, since Save or Optimise is next."""
        self.landing = False
        """Whether the document is just now taking the result of an edit."""
        self._runner = Runner(self)
        self._waiting: deque[tuple[Callable[[], Edit], FindRemedies | None]] = deque()
        self._trial: Trial | None = None
        self._base: Scenario | None = None
        """What the running edit was made from."""
        document.changed.connect(self._drop_if_overtaken)

    @property
    def busy(self) -> bool:
        return self._base is not None

    @property
    def lock(self) -> str:
        """Why the plan cannot be edited now. Empty if it can."""
        if self.optimising:
            return self.tr("The optimiser is running. Stop it to edit the plan.")
        if self.document.schedule is None:
            return self.tr("There is no plan yet. Optimise first.")
        if self.document.scenario.out_of_date:
            return self.tr("The plan is out of date. Bring it up to date to edit it.")
        return ""

    def edit_plan(
        self,
        make: Callable[[Schedule], Edit],
        remedies: Callable[[Schedule], Iterable[Remedy]] | None = None,
    ) -> None:
        """`remedies` are offered if `make` refuses."""
        tried: list[Schedule] = []

        def checked() -> Edit:
            if self.lock or self.document.schedule is None:
                raise Impossible(self.lock)
            tried.append(self.document.schedule)
            return make(tried[0])

        self._submit(checked, lambda: remedies(tried[0]) if remedies and tried else ())

    def edit_inputs(self, make: Callable[[Inputs], Edit]) -> None:
        """For edits that need no current plan."""
        self._submit(lambda: make(self.document.inputs))

    def refuse(self, why: str, remedies: FindRemedies | None = None) -> None:
        self.document.said.emit(why)
        self.refused.emit(why, remedies)

    def trial(self, edit: Edit, before: Schedule) -> Trial:
        if not (self._trial and self._trial.before is before and self._trial.edit == edit):
            self._trial = Trial(edit, before)
        return self._trial

    def _submit(self, make: Callable[[], Edit], remedies: FindRemedies | None = None) -> None:
        self._waiting.append((make, remedies))
        if not self.busy:
            self._next()

    def _next(self) -> None:
        while self._waiting and not self.busy:
            make, remedies = self._waiting.popleft()
            try:
                self._start(make())
            except Impossible as why:
                to_table = partial(for_place, Fault(str(why), why.table))
                self.refuse(str(why), to_table if why.table else remedies)
        if not self.busy:
            self.settled.emit()

    def _start(self, edit: Edit) -> None:
        scenario = self.document.scenario
        before = scenario.schedule
        if edit.inputs == scenario.inputs and not edit.jobs:
            return
        if before and not edit.inputs.tables.calls:
            emptied = replace(scenario, inputs=edit.inputs, schedule=None)
            self.document.edit(edit.label, self.document.project.with_scenario(emptied))
            self._say(edit)
            return
        hurried = self.optimising or self.at_once
        if before is None or hurried or (edit.keeps_plan and scenario.out_of_date):
            self.document.edit_inputs(edit.label, edit.inputs)
            self._say(edit)
            return
        self._base = scenario
        self.document.said.emit(f"{capitalised(edit.label)}…")
        self.started.emit()
        work = self.trial(edit, before).run
        self._runner.start(
            work, partial(self._take, edit, before), partial(self._fail, edit, before)
        )

    def _take(self, edit: Edit, before: Schedule, result: tuple[Schedule, str]) -> None:
        self._base, self.landing = None, True
        self.document.edit_schedule(edit.label, result[0])
        self.landing = False
        hint = self.tr("Optimise may reduce the delays") * holds_up_others(before, result[0])
        self._say(edit, result[1], hint)
        self._next()

    def _fail(self, edit: Edit, before: Schedule, error: Exception) -> None:
        self._base = None
        try:
            why = first_reason(error)
            if edit.stands:
                self.document.edit_inputs(edit.label, edit.inputs)
                text = self.tr("{Edit}: noted, but no plan fits. {why}")
            else:
                text = self.tr("Cannot {edit}. {why}")
            text = text.format(edit=edit.label, Edit=capitalised(edit.label), why=why)
            self.refuse(text, partial(for_failure, edit, before, error))
        finally:
            self._next()

    def _say(self, edit: Edit, outcome: str = "", hint: str = "") -> None:
        details = "; ".join(filter(None, (outcome, edit.remark, hint))) or self.tr("done")
        self.document.said.emit(f"{capitalised(edit.label)}: {details}")

    def _drop_if_overtaken(self) -> None:
        if self._base is not None and self.document.scenario is not self._base:
            self._runner.abandon()
            self._base = None
            self._waiting.clear()
            self.document.said.emit(
                self.tr("The plan changed meanwhile, so your edit was not made.")
            )
            self.settled.emit()
