from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication

from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.terminal.tables.inputs import BerthPin
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.plan.tab import PlanTab
from tests.schedules import ALPHA
from tests.terminals import at
from tests.ui.test_chart import to_hours

Key, LEFT = Qt.Key, Qt.MouseButton.LeftButton
ALPHA_AT_0 = BerthPin(ALPHA, mark=0.0)


class Desk:
    """A Plan tab, and a planner's hands on it. Places are hours from the start, and metres."""

    def __init__(self, qtbot, schedule):
        self.qtbot, self.document, self.said = qtbot, Document(), []
        self.tab = PlanTab(self.document)
        self.chart = self.tab.chart
        qtbot.addWidget(self.tab)
        self.document.said.connect(self.said.append)
        self.document.reset(Project((Scenario(inputs=schedule.inputs, schedule=schedule),)))
        self.tab.resize(1366, 540)
        with qtbot.waitActive(self.tab):
            self.tab.show()
        self.chart.setFocus()
        self.chart.look_at(self.chart.seen._replace(end=to_hours(at(20))))

    @property
    def pins(self):
        return self.document.inputs.pins

    @property
    def outlook(self):
        return self.chart.ghost.forecast

    def point(self, hours, metres):
        frame = self.chart.frame
        return frame.point(frame.t(to_hours(at(hours))), frame.q(metres)).toPoint()

    def click(self, *place):
        self.qtbot.mouseClick(self.chart.viewport(), LEFT, pos=self.point(*place))

    def hold(self, start, end):
        self.qtbot.mousePress(self.chart.viewport(), LEFT, pos=self.point(*start))
        self.qtbot.mouseMove(self.chart.viewport(), self.point(*end))

    def release(self, end):
        self.qtbot.mouseRelease(self.chart.viewport(), LEFT, pos=self.point(*end))

    def drag(self, start, end, answer=None):
        self.hold(start, end)
        self.release(end)
        if answer:
            self.choose(QApplication.activePopupWidget(), answer)
        self.settle()

    def keys(self, *keys):
        for key in keys:
            self.qtbot.keyClick(self.chart, key)

    def settle(self):
        self.qtbot.waitUntil(lambda: not self.tab.editor.busy and not self.outlook, timeout=20_000)

    def double_click(self, *place):
        """As the system sends it: a click, and then the double click in the second's place."""
        self.click(*place)
        self.qtbot.mouseDClick(self.chart.viewport(), LEFT, pos=self.point(*place))

    def write(self, text):
        """Into whatever has the focus. A new line is Enter."""
        for letter in text:
            focus = QApplication.activePopupWidget() or QApplication.focusWidget()
            self.qtbot.keyClick(
                focus, {"\n": Key.Key_Return, "\t": Key.Key_Tab}.get(letter, letter)
            )

    def enter(self, key, text):
        box = self.tab.panel.form.boxes[key]
        self.qtbot.mouseClick(box, LEFT)
        self.qtbot.keyClick(box, Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        self.qtbot.keyClick(box, Key.Key_Delete)
        self.write(text + "\n")
        self.settle()

    def remedies(self):
        bar = self.tab.refusal
        self.qtbot.waitUntil(lambda: not bar.searching, timeout=20_000)
        assert bar.isVisible()
        return {button.accessibleName(): button for button in bar.buttons}

    def remedy(self, text):
        self.qtbot.mouseClick(self.remedies()[text], LEFT)
        self.settle()

    @property
    def steps(self):
        stack = self.document.undo_stack
        return [stack.text(index) for index in range(stack.index())]

    def stay(self, call):
        return self.document.schedule.plan.calls[self.document.schedule.grid.vessel_index[call]]

    def menu(self, *place):
        point = self.point(*place)
        event = QContextMenuEvent(
            QContextMenuEvent.Reason.Mouse, point, self.chart.mapToGlobal(point)
        )
        QApplication.sendEvent(self.chart.viewport(), event)
        return QApplication.activePopupWidget()

    def choose(self, menu, text):
        action = next(a for a in menu.actions() if text in a.iconText())
        menu.setActiveAction(action)
        self.qtbot.keyClick(menu, Key.Key_Return)
        return action.menu()
