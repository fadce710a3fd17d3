"""The box that finds a vessel on the chart."""

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.vocabulary import plain
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.chart.view import BerthChart

ALSO_BY = ("imo", "line", "service")


def matches(schedule: Schedule, text: str) -> dict[str, CallKey]:
    """The matching calls by their text in the list. Names that begin with `text` come first."""
    grid, wanted, found = schedule.grid, plain(text).split(), []
    for key, row, call in zip(grid.keys, grid.rows, schedule.plan.calls, strict=True):
        known = plain(" ".join([str(key), *(formats.cell_text(row[each]) for each in ALSO_BY)]))
        if wanted and all(word in known for word in wanted):
            found.append((not known.startswith(" ".join(wanted)), call.berth, key))
    return {f"{key} · {grid.scale.moment(berth)}": key for _, berth, key in sorted(found)}


class VesselSearch(QLineEdit):
    """The best match is shown on the chart with each letter, and the others are listed."""

    found = Signal(object)
    """With the `CallKey`."""

    def __init__(self, chart: BerthChart) -> None:
        super().__init__(placeholderText=tr("Find a vessel (Ctrl+F)"))
        self._chart = chart
        self._matches: dict[str, CallKey] = {}
        self.setAccessibleName(self.tr("Find a vessel"))
        self.setToolTip(self.tr("By name, voyage, IMO number, line or service"))
        self._lines = QStringListModel(self)
        self.list = QCompleter(self._lines, self)
        self.list.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.list.setWidget(self)
        self.list.highlighted.connect(self._show)
        self.list.activated.connect(self._choose)
        self.textEdited.connect(self._search)

    def begin(self, text: str = "") -> None:
        self.setFocus()
        self.selectAll()
        if text:
            self.insert(text)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape):
            self._finish()
        else:
            super().keyPressEvent(event)

    def _search(self, text: str) -> None:
        picture = self._chart.content.picture
        self._matches = matches(picture.schedule, text) if picture else {}
        lines = list(self._matches) or [self.tr("No such vessel in the plan")]
        self._lines.setStringList(lines if text.strip() else [])
        self._show(lines[0])
        self.list.complete()

    def _show(self, line: str) -> None:
        if line in self._matches:
            self.found.emit(self._matches[line])

    def _choose(self, line: str) -> None:
        self._show(line)
        self._finish()

    def _finish(self) -> None:
        if popup := self.list.popup():
            popup.hide()
        self.clear()
        self._chart.setFocus()
