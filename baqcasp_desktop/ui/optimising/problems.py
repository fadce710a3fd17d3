"""The Problems panel: all that stands between the data and a valid plan."""

from PySide6.QtCore import Signal

from baqcasp_desktop.terminal.plans import optimising
from baqcasp_desktop.terminal.plans.project import Scenario
from baqcasp_desktop.terminal.tables.validation import Fault
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.icons import icon
from baqcasp_desktop.ui.jobs import Runner
from baqcasp_desktop.ui.optimising.optimiser import Refusal
from baqcasp_desktop.ui.optimising.panel import ListPanel
from solver.wording import tr

MOST_LINES = 500


class ProblemsPanel(ListPanel):
    listed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__("problems", tr("Problems"))
        self._document, self._runner = document, Runner(self, needs_kernel=False)
        self.faults: list[Fault] = []
        self._found: list[Fault] = []
        self._refusal: Refusal | None = None
        self._checked: Scenario | None = None
        self._runner.busy_changed.connect(self._check)
        document.changed.connect(self._check)
        self._check()

    @property
    def blocking(self) -> list[Fault]:
        return [fault for fault in self.faults if fault.blocking]

    @property
    def refusal(self) -> Refusal | None:
        """The optimiser's last refusal, for as long as the data is what it refused."""
        current = self._refusal and self._refusal.inputs == self._document.inputs
        return self._refusal if current else None

    def show_refusal(self, refusal: Refusal | None) -> None:
        self._refusal = refusal
        self._list(self._found)
        if self.refusal:
            self.show()

    def _check(self) -> None:
        """One check at a time, so that quick typing cannot pile up threads."""
        scenario = self._document.scenario
        if not self._runner.busy and scenario is not self._checked:
            self._checked = scenario
            self._runner.start(lambda _: optimising.problems(scenario), self._take)

    def _take(self, found: list[Fault]) -> None:
        if self._checked is self._document.scenario:
            self._list(found)

    def _list(self, found: list[Fault]) -> None:
        self._found = found
        reasons = self.refusal.reasons if self.refusal else ()
        self.faults = sorted(dict.fromkeys([*reasons, *found]), key=lambda f: not f.blocking)
        pictures = {True: icon("problem", "bad"), False: icon("remark", "warning")}
        self.fill([(pictures[fault.blocking], fault) for fault in self.faults[:MOST_LINES]])
        if len(self.faults) > MOST_LINES:
            text = self.tr("The first {shown} of {count}. Click one to go there.")
            self.note.setText(text.format(shown=MOST_LINES, count=len(self.faults)))
        else:
            self.note.setText(
                self.tr("Click one to go there.") if self.faults else self.tr("None.")
            )
        self.listed.emit()
