"""A planner's hands: real mouse and key events on the window."""

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from baqcasp_desktop.terminal.plans import optimising
from baqcasp_desktop.terminal.plans.project import Options, Project, Scenario
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.validation import Fault

QUICK = Options(method="fcfs", threads=1, risk_runs=5)
LEFT = Qt.MouseButton.LeftButton


def planned(tables):
    inputs = Inputs(tables)
    schedule = optimising.optimise(inputs, QUICK)[0]
    return Project((Scenario(inputs=inputs, schedule=schedule),), options=QUICK)


def focused(window):
    """After a dialog, a platform with no window manager leaves no window active."""
    QApplication.processEvents()
    if QApplication.activeWindow() is not window:
        window.activateWindow()
        QApplication.processEvents()
    return QApplication.focusWidget() or window


def press(window, *keys):
    for key in keys:
        combination = QKeySequence(key)[0]
        QTest.keyClick(focused(window), combination.key(), combination.keyboardModifiers())
        # Twice: Enter commits a cell by a queued call, and the menus follow by another.
        QApplication.processEvents()
        QApplication.processEvents()


def write(window, text):
    for letter in text:
        QTest.keyClick(focused(window), letter)


def click(widget):
    assert widget.isVisible()
    QTest.mouseClick(widget, LEFT)


def click_line(view, row):
    QApplication.processEvents()
    rect = view.visualRect(view.model().index(row, 0))
    QTest.mouseClick(view.viewport(), LEFT, pos=rect.center())


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    for kind in (QDragEnterEvent, QDropEvent):
        no_keys = Qt.KeyboardModifier.NoModifier
        event = kind(QPointF(300, 300), Qt.DropAction.CopyAction, data, LEFT, no_keys)
        QApplication.sendEvent(window, event)
        assert event.isAccepted()


def table(window, key):
    window.workspace().go_to(Fault("", key))
    QApplication.processEvents()
    return window.workspace().data.open(key)


def click_cell(editor, row, key, modifier=Qt.KeyboardModifier.NoModifier):
    """`row` counts as the view shows the rows."""
    view, column = editor.view, [c.key for c in editor.model.table.columns].index(key)
    index = view.model().index(
        *((column, 0) if editor.model.table.key == "settings" else (row, column))
    )
    view.scrollTo(index)
    QTest.mouseClick(view.viewport(), LEFT, modifier, view.visualRect(index).center())


def enter(window, key, row, column, text):
    click_cell(table(window, key), row, column)
    write(window, text)
    press(window, "Return")


def settle(qtbot, window):
    """Until the optimiser has finished."""
    qtbot.waitUntil(lambda: not window.workspace().optimiser.running, timeout=120_000)


def stop_at_the_first_plan(qtbot, window):
    """Of a run that the window starts by itself."""
    qtbot.waitUntil(lambda: window.working, timeout=20_000)
    space = window.workspace()
    qtbot.waitUntil(lambda: space.plan.chart.content.picture is not None, timeout=120_000)
    space.commands.stop.trigger()
    settle(qtbot, window)
