"""The Why page: every stay in parts, and what costs the terminal most."""

from collections.abc import Sequence

from PySide6.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from baqcasp_desktop.files.export.listing import Field, Style, listing
from baqcasp_desktop.terminal.analysis.explanation import (
    Explanation,
    Part,
    explain,
    headline,
    lost_hours,
)
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.ui.analysis.bars import PART_COLOURS, RED, amount_bar, stay_bar
from baqcasp_desktop.ui.analysis.explanation_view import ExplanationView
from baqcasp_desktop.ui.analysis.result_table import ResultTable, legend
from baqcasp_desktop.ui.analysis.result_view import ResultView, plain_label
from baqcasp_desktop.ui.document import Document

CAUSES_IN_SIGHT = 5
"""More would push the selected vessel's story off a small screen."""


class WhyPage(ResultView):
    def __init__(self, document: Document) -> None:
        super().__init__(document, needs_kernel=False)
        self.headline = plain_label(role="figure")
        self.table = ResultTable(document, self.tr("Each vessel's stay"))
        self.causes = ResultTable(document, self.tr("Hours lost, by cause"), sortable=False)
        self._name = plain_label(role="figure")
        side = QVBoxLayout(panel := QWidget())
        side.setContentsMargins(0, 0, 0, 0)
        side.addWidget(self.causes)
        text = self.tr("Lost hours are all but those for berthing and the quickest possible work.")
        side.addWidget(plain_label(text, "muted"))
        side.addSpacing(8)
        side.addWidget(self._name)
        side.addWidget(ExplanationView(document))
        side.addStretch()
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(panel)
        scroll.setMinimumWidth(340)
        stays = QVBoxLayout()
        stays.addWidget(self.table)
        stays.addLayout(legend([(PART_COLOURS[part], 0.75, part.label) for part in Part]))
        body = QHBoxLayout()
        body.setSpacing(14)
        body.addLayout(stays, 5)
        body.addWidget(scroll, 2)
        layout = QVBoxLayout(self)
        layout.addWidget(self.headline)
        layout.addLayout(body, 1)
        document.selection_changed.connect(self._name_selected)
        self._name_selected()

    def clear(self) -> None:
        self.headline.clear()
        self.table.empty()
        self.causes.empty()

    def compute(self, subject: Schedule) -> None:
        self.runner.start(lambda job: explain(subject), self._show)

    def _show(self, explanations: Sequence[Explanation]) -> None:
        self.headline.setText(headline(explanations))
        fields = (
            Field(self.tr("Vessel")),
            Field(self.tr("In port (h)"), Style.NUMBER),
            *(Field(part.label, Style.NUMBER, optional=True) for part in Part),
            Field(self.tr("Main cause")),
        )
        rows = [
            (
                str(each.call),
                each.in_port,
                *(hours or None for hours in each.hours.values()),
                each.main_cause and each.main_cause.label,
            )
            for each in explanations
        ]
        longest = max(each.phases[-1].end - each.phases[0].start for each in explanations)
        bars = [stay_bar(each, longest) for each in explanations]
        calls = [each.call for each in explanations]
        self.table.fill(listing("", fields, rows), calls, bars, self.tr("From arrival"))
        lost = lost_hours(explanations)
        heads = (Field(self.tr("Cause")), Field(self.tr("Lost (h)"), Style.NUMBER))
        self.causes.fill(
            listing("", heads, [(cause.label, round(hours, 1)) for cause, hours in lost.items()]),
            bars=[amount_bar(hours, max(lost.values()), RED) for hours in lost.values()],
        )
        self.causes.fit_rows(min(len(lost), CAUSES_IN_SIGHT))

    def _name_selected(self) -> None:
        call = self.document.selection.call
        self._name.setText(str(call) if call else self.tr("Select a vessel to read why."))
