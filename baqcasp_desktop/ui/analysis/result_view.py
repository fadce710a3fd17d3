"""What the analysis views have in common: they show results for the current plan, or none."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QPushButton, QWidget

from baqcasp_desktop.terminal.analysis import scenarios
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.optimising import NoPlanError
from baqcasp_desktop.terminal.plans.project import Scenario
from baqcasp_desktop.terminal.tables.validation import DataError
from baqcasp_desktop.ui import controls
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.workers import Runner, Worker


def plain_label(text: str = "", role: str = "", wrap: bool = True) -> QLabel:
    """Plain text that can be selected, to be copied into a message to the line."""
    label = controls.label(text, role, wrap)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def up_to_date(scenario: Scenario) -> Schedule | None:
    return None if scenario.out_of_date else scenario.schedule


class ResultView(QWidget):
    """Clears its results when its `subject` changes, and computes them when it is next shown."""

    scenario_made = Signal(str)

    def __init__(
        self, document: Document, parent: QWidget | None = None, needs_kernel: bool = True
    ) -> None:
        super().__init__(parent)
        self.document = document
        self.runner = Runner(self, needs_kernel)
        self._subject: Any = None
        self._due = False
        document.changed.connect(self.follow)

    def subject(self) -> Any:
        """All that the results depend on, or None if there can be none."""
        return up_to_date(self.document.scenario)

    def wanted(self) -> bool:
        return self.isVisible()

    def clear(self) -> None:
        raise NotImplementedError

    def compute(self, subject: Any) -> None:
        """Starts the work that needs no click."""

    def follow(self) -> None:
        if (subject := self.subject()) != self._subject:
            self._subject, self._due = subject, subject is not None
            self.runner.abandon()
            self.clear()
        if self._due and self.wanted():
            self._due = False
            self.compute(self._subject)

    def make_scenario(self, title: str, schedule: Schedule) -> None:
        """Adds a scenario without switching to it, so that the other results stay in view."""
        scenario = Scenario(title, schedule.inputs, schedule)
        project = scenarios.added(self.document.project, scenario, switch=False)
        name = project.scenarios[-1].name
        self.document.edit(self.tr("add scenario {name}").format(name=name), project)
        self.document.said.emit(self.tr("Added the scenario {name}.").format(name=name))
        self.scenario_made.emit(name)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.follow()


class RunRow(QWidget):
    """A button that starts a view's work, and its progress and Stop while that runs."""

    def __init__(self, runner: Runner, label: str, on_refusal: Callable[[str], object]) -> None:
        super().__init__()
        self._runner, self._on_refusal = runner, on_refusal
        self.button = QPushButton(label)
        self.stop = QPushButton(self.tr("Stop"))
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedSize(140, 6)
        self._bar.setAccessibleName(self.tr("Progress"))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.button, self.stop, self._bar):
            row.addWidget(widget)
        self.stop.clicked.connect(runner.abandon)
        runner.busy_changed.connect(self._show_busy)
        self._show_busy(False)

    def run(self, work: Callable[[Worker], Any], on_result: Callable[[Any], object]) -> None:
        """`work` may report the share that is done."""
        self._bar.setRange(0, 0)
        self._runner.start(work, on_result, self._failed, self._advance)

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, NoPlanError | DataError):
            raise error
        self._on_refusal(str(error))

    def _advance(self, share: float) -> None:
        self._bar.setRange(0, 100)
        self._bar.setValue(round(share * 100))

    def _show_busy(self, busy: bool) -> None:
        hidden, shown = (self.button, self.stop) if busy else (self.stop, self.button)
        shown.show()
        if hidden.hasFocus():
            shown.setFocus()
        hidden.hide()
        self._bar.setVisible(busy)
