"""The side panel: the picked vessel and block of work, and why the stay is as long as it is."""

import math
from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QFrame,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits.refusals import why_fixed
from baqcasp_desktop.terminal.estimates.calls import Estimate
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.visits import Visit
from baqcasp_desktop.ui.analysis.explanation_view import ExplanationView
from baqcasp_desktop.ui.analysis.result_view import plain_label
from baqcasp_desktop.ui.chart import tooltips
from baqcasp_desktop.ui.chart.picture import Ship
from baqcasp_desktop.ui.controls import label
from baqcasp_desktop.ui.plan import choices
from baqcasp_desktop.ui.plan.actions import PlanActions
from baqcasp_desktop.ui.plan.bay_profile import BayProfile
from baqcasp_desktop.ui.plan.call_form import CallForm
from baqcasp_desktop.ui.plan.editable_chart import EditableChart
from baqcasp_desktop.ui.plan.editor import Editor


def _joined(*parts: str) -> str:
    return " · ".join(filter(None, parts))


class Chooser(QComboBox):
    """Choosing an entry edits the plan."""

    def __init__(self, editor: Editor, name: str) -> None:
        super().__init__()
        self._editor = editor
        self._options: list[choices.Choice] = []
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.activated.connect(self._choose)

    def offer(self, options: list[choices.Choice], enabled: bool) -> None:
        self._options = options
        self.clear()
        self.addItems([option.text for option in options])
        self.setCurrentIndex(next((i for i, option in enumerate(options) if option.current), -1))
        self.setEnabled(enabled)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 40)
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling the panel must not change the plan."""
        event.ignore()

    def _choose(self, index: int) -> None:
        self._editor.edit_plan(self._options[index].edit)


class FactList(QWidget):
    """Names beside their values. It takes no room while it has none."""

    def __init__(self) -> None:
        super().__init__()
        self.facts: list[tooltips.Fact] = []
        self._form = QFormLayout(self, verticalSpacing=1)
        self._form.setContentsMargins(0, 2, 0, 4)

    def show_facts(self, facts: list[tooltips.Fact]) -> None:
        if facts != self.facts:
            self.facts = facts
            while self._form.rowCount():
                self._form.removeRow(0)
            for name, text in facts:
                self._form.addRow(label(name, "muted"), plain_label(text))
        self.setVisible(bool(facts))


class SidePanel(QScrollArea):
    def __init__(self, chart: EditableChart, editor: Editor, actions: PlanActions) -> None:
        super().__init__(widgetResizable=True)
        self._chart, self._editor = chart, editor
        self.setAccessibleName(self.tr("Selected vessel"))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.title, self.facts, self.note = (
            label(role="figure", wrap=True),
            label(wrap=True),
            label(role="muted", wrap=True),
        )
        self.estimates, self.details = label(role="estimate", wrap=True), FactList()
        self.warnings = label(role="bad", wrap=True)
        self.form = CallForm(editor, actions)
        self.form.left.connect(chart.setFocus)
        self.cranes = Chooser(editor, self.tr("Gangs"))
        self.operator = Chooser(editor, self.tr("Operator"))
        self.trucks = Chooser(editor, self.tr("Trucks"))
        self.block_title, self.block_facts = (
            label(role="heading", wrap=True),
            label(role="muted", wrap=True),
        )
        self._block = QFrame()
        self._why = ExplanationView(editor.document)
        self.profile = BayProfile(editor)
        self._lay_out()
        chart.content_changed.connect(self.refresh)
        editor.settled.connect(self.refresh)

    def begin_editing(self) -> None:
        if self._chart.content.block and self.operator.isEnabled():
            self.ensureWidgetVisible(self._block)
            self.operator.setFocus()
        else:
            self.ensureWidgetVisible(self.title)
            self.form.begin()

    def _lay_out(self) -> None:
        self.form.add_row(self.tr("Gangs"), self.cranes)
        self._block.setProperty("role", "card")
        block = QFormLayout(self._block)
        block.setContentsMargins(8, 6, 8, 8)
        block.addRow(self.block_title)
        block.addRow(self.block_facts)
        block.addRow(self.tr("Operator"), self.operator)
        block.addRow(self.tr("Trucks"), self.trucks)
        block.setVerticalSpacing(4)
        block.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        body = QWidget()
        # A long name without spaces must not widen the panel.
        body.setMinimumWidth(1)
        column = QVBoxLayout(body)
        column.setContentsMargins(10, 8, 10, 6)
        column.setSpacing(5)
        for part in (
            self.title, self.facts, self._block, self.form,
            self.note, self.warnings, self.estimates, self.profile, self._why, self.details,
        ):  # fmt: skip
            column.addWidget(part)
        column.addStretch()
        self.setWidget(body)

    def refresh(self) -> None:
        content, lock = self._chart.content, self._editor.lock
        picture, ship, block = content.picture, content.ship, content.block
        self.facts.setVisible(ship is not None)
        self.estimates.setVisible(bool(ship and ship.estimated))
        self.details.show_facts(
            list(tooltips.list_facts(picture, ship)) if picture and ship else []
        )
        self.form.setVisible(ship is not None)
        self._why.setVisible(ship is not None and not self._editor.optimising)
        self._block.setVisible(block is not None)
        if not (picture and ship):
            self.warnings.hide()
            self.profile.hide()
            name = picture and (content.selection.crane or content.selection.operator)
            drawn = self.tr("The work of {name} is drawn on the chart. Esc puts it away.")
            self.title.setText(name or self.tr("No vessel selected"))
            self._tell(drawn.format(name=name) if name else lock or self._how_to())
            return
        schedule = picture.schedule
        self.title.setText(str(ship.call))
        self.form.show_call(schedule, ship.call)
        self.profile.show_call(schedule, ship.index)
        self.facts.setText("\n".join(self._facts(schedule.visits[ship.index], ship)))
        self.warnings.setText("\n".join(self._warnings(schedule, ship)))
        self.warnings.setVisible(bool(self.warnings.text()))
        self.estimates.setText(
            "\n".join(map(self._estimate, schedule.grid.estimates[ship.index].values()))
        )
        self._tell(lock or why_fixed(schedule, ship.index))
        self.cranes.offer(choices.gangs(schedule, ship.index), bool(ship.moves) and not lock)
        if block:
            self.block_title.setText(tooltips.block_title(picture, block))
            when = picture.clock.span(picture.block_area(block))
            lines = [when, tooltips.block_output(picture, block)]
            if picture.assumed_crew:
                lines.append(
                    self.tr("Assumed: {crew}").format(crew=", ".join(picture.assumed_crew.values()))
                )
            self.block_facts.setText("\n".join(lines))
            free = not lock and block.start >= schedule.frozen_periods
            self.operator.offer(choices.operators(schedule, block), free)
            self.trucks.offer(choices.trucks(schedule, block), free)

    def _facts(self, visit: Visit, ship: Ship) -> Iterator[str]:
        departs = self.tr("Departs {moment}").format(moment=formats.moment(visit.etd))
        waits = self.tr("waits {hours}").format(hours=formats.duration(visit.wait_h))
        yield _joined(departs, waits if visit.wait_h else "")
        gangs = self.tr("gangs {steps}").format(steps=visit.gang_range)
        yield _joined(ship.work, visit.gang_text and gangs)
        bollards = self.tr("bollards {names}").format(names=visit.bollards)
        yield _joined(visit.place, visit.bollards and bollards)

    def _warnings(self, schedule: Schedule, ship: Ship) -> Iterator[str]:
        """The promises and wishes that the plan misses for this ship."""
        visit, scale = schedule.visits[ship.index], schedule.grid.scale
        if ship.late:
            text = self.tr("Leaves {hours} later than promised or requested")
            yield text.format(hours=formats.duration(ship.late))
        if visit.past_berth_by_h:
            text = self.tr("Berths {hours} past its Berth by")
            yield text.format(hours=formats.duration(visit.past_berth_by_h))
        place, off = schedule.vessels[ship.index].preferred_place, visit.from_preferred_m
        if off and place and off > scale.section_m / 2:
            text = self.tr("Lies {off} from its preferred {place}")
            if math.isinf(off):
                text = self.tr("Lies on another quay than its preferred {place}")
            yield text.format(off=formats.metres(off), place=place)

    def _estimate(self, estimate: Estimate) -> str:
        text = self.tr("{figure}, estimated from {origin}.")
        return text.format(figure=estimate.phrase, origin=estimate.origin)

    def _tell(self, text: str) -> None:
        self.note.setText(text)
        self.note.setVisible(bool(text))

    def _how_to(self) -> str:
        return self.tr(
            "Click a vessel to see why it stays as long as it does. Click it again to pick a "
            "crane's block of work.\n\n"
            "Drag it, or its departure edge. Double-click it to type a time or a place, and "
            "double-click empty quay to add a call. Right-click for more, such as wind or fog.\n\n"
            "The wheel zooms. Drag the background to pan."
        )
