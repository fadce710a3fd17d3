"""Holds the open project. An edit replaces that immutable value, and the views follow it."""

from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.issued_plans import Issue
from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import CallKey, Tables


@dataclass(frozen=True)
class Selection:
    """What is selected, shared by the chart and the tables."""

    call: CallKey | None = None
    crane: str | None = None
    operator: str | None = None
    moment: datetime | None = None
    """With `crane`: picks the block of work that it does then."""


class Document(QObject):
    changed = Signal()
    """The project was replaced, by an edit, an undo, a redo or `reset`."""
    opened = Signal()
    """Follows `changed` when a different project was opened."""
    selection_changed = Signal()
    said = Signal(str)
    """A line for the planner, such as what an edit cost."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.path: Path | None = None
        self._project = Project()
        self._selection = Selection()

    @property
    def project(self) -> Project:
        return self._project

    @property
    def scenario(self) -> Scenario:
        return self._project.scenario

    @property
    def inputs(self) -> Inputs:
        return self.scenario.inputs

    @property
    def tables(self) -> Tables:
        return self.inputs.tables

    @property
    def schedule(self) -> Schedule | None:
        return self.scenario.schedule

    @property
    def selection(self) -> Selection:
        return self._selection

    def select(self, selection: Selection) -> None:
        if selection != self._selection:
            self._selection = selection
            self.selection_changed.emit()

    def reset(self, project: Project, path: Path | None = None) -> None:
        """Starts on another project, with nothing to undo."""
        self.path = path
        self.undo_stack.clear()
        self.select(Selection())
        self._swap(project)
        self.opened.emit()

    def edit(self, label: str, project: Project) -> None:
        """One undoable step. `label` reads after "Undo", as in "Undo move Bahari Star"."""
        if project != self._project:
            self.undo_stack.push(_Edit(self, label, project))

    def edit_inputs(self, label: str, inputs: Inputs) -> None:
        """Changes the data, which leaves the plan out of date."""
        self.edit(label, self._project.with_scenario(replace(self.scenario, inputs=inputs)))

    def edit_tables(self, label: str, tables: Tables) -> None:
        self.edit_inputs(label, replace(self.inputs, tables=tables))

    def edit_schedule(self, label: str, schedule: Schedule) -> None:
        """Takes a plan together with the inputs that it was made for."""
        scenario = replace(self.scenario, inputs=schedule.inputs, schedule=schedule)
        self.edit(label, self._project.with_scenario(scenario))

    def keep_issues(self, issues: tuple[Issue, ...]) -> None:
        """No undo step, since what was sent out cannot be taken back."""
        if issues != self._project.issues:
            self._swap(replace(self._project, issues=issues))

    def _step_to(self, project: Project) -> None:
        issues = self._project.issues
        self._swap(project if project.issues == issues else replace(project, issues=issues))

    def _swap(self, project: Project) -> None:
        self._project = project
        self.changed.emit()


class _Edit(QUndoCommand):
    def __init__(self, document: Document, label: str, after: Project) -> None:
        super().__init__(label)
        self._document, self._before, self._after = document, document.project, after

    def redo(self) -> None:
        self._document._step_to(self._after)

    def undo(self) -> None:
        self._document._step_to(self._before)
