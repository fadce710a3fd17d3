"""The selected vessel's stay in parts, and why."""

import re
from functools import partial
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QVBoxLayout, QWidget

from baqcasp_desktop.terminal.analysis.arrivals import LaterArrival, later_arrivals
from baqcasp_desktop.terminal.analysis.explanation import Explanation, Part, explain
from baqcasp_desktop.terminal.cells.formats import duration
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.ui.analysis.bars import PART_COLOURS, BarView, stay_bar, swatch
from baqcasp_desktop.ui.analysis.result_view import ResultView, plain_label
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.workers import Worker

Stories = dict[CallKey, tuple[Explanation, LaterArrival | None]]


class ExplanationView(ResultView):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(document, parent, needs_kernel=False)
        self.setAccessibleName(self.tr("Why the selected vessel stays as long as it does"))
        self._stories: Stories = {}
        self.heading = plain_label(role="heading")
        self.story = plain_label()
        self.story.setTextFormat(Qt.TextFormat.RichText)
        self._bar = BarView()
        self._parts = {part: plain_label(wrap=False) for part in Part}
        keys = QGridLayout()
        keys.setSpacing(4)
        for index, part in enumerate(Part):
            row, column = divmod(index, 2)
            keys.addWidget(swatch(PART_COLOURS[part]), row, 2 * column)
            keys.addWidget(self._parts[part], row, 2 * column + 1)
        self._body = QWidget(visible=False)
        body = QVBoxLayout(self._body)
        body.setContentsMargins(0, 0, 0, 0)
        body.addWidget(self.heading)
        body.addWidget(self._bar)
        body.addLayout(keys)
        body.addWidget(self.story)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._body)
        document.selection_changed.connect(self._show)

    def subject(self) -> Schedule | None:
        """The plan on the chart, even if the data has changed since."""
        return self.document.schedule

    def clear(self) -> None:
        self._stories = {}
        self._show()

    def compute(self, subject: Schedule) -> None:
        self.runner.start(partial(_stories, subject), self._take)

    def _take(self, stories: Stories) -> None:
        self._stories = stories
        self._show()

    def _show(self) -> None:
        call = self.document.selection.call
        found = self._stories.get(call) if call else None
        self._body.setVisible(found is not None)
        if found is None:
            self.story.clear()
            return
        explanation, later = found
        in_port = duration(explanation.in_port)
        self.heading.setText(self.tr("Why {hours} in port").format(hours=in_port))
        self._bar.set_bar(stay_bar(explanation))
        for part, label in self._parts.items():
            label.setText(f"{part.label} {duration(explanation.hours[part])}")
        sentences = [*explanation.sentences, *([later.sentence] if later else [])]
        self.story.setText("".join(map(_paragraph, sentences)))


def _paragraph(sentence: str) -> str:
    """Escaped, and with each figure kept on one line with its unit."""
    text = re.sub(r"(?<=\d) (?=(h|m|min)\b)", "&nbsp;", escape(sentence))
    return f'<p style="margin: 0 0 4px 0">{text}</p>'


def _stories(schedule: Schedule, job: Worker) -> Stories:
    job.let_window_paint()
    if job.cancelled():
        return {}
    later = later_arrivals(schedule)
    return {each.call: (each, later.get(vessel)) for vessel, each in enumerate(explain(schedule))}
