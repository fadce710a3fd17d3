import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QMessageBox

from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.ui.shell.window import MainWindow
from tests.terminals import terminal
from tests.ui.window.desk import QUICK, planned


class Answers:
    """Answers each dialog as it opens, in order: by a button's text, or by a function of it."""

    def __init__(self, qtbot):
        self.qtbot, self.queue, self.asked, self.unexpected = qtbot, [], [], []
        self.timer = QTimer(interval=5)
        self.timer.timeout.connect(self._answer)
        self.timer.start()

    def __call__(self, *answers):
        self.queue += answers

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog.inherits("QProgressDialog"):
            return
        self.asked.append(
            dialog.text() if isinstance(dialog, QMessageBox) else dialog.windowTitle()
        )
        if not self.queue:
            self.unexpected.append(self.asked[-1])
            dialog.done(0)
        elif callable(answer := self.queue.pop(0)):
            answer(dialog)
        else:
            buttons = dialog.findChildren(QAbstractButton)
            (chosen,) = [b for b in buttons if b.text().replace("&", "") == answer]
            self.qtbot.mouseClick(chosen, Qt.MouseButton.LeftButton)


@pytest.fixture
def answers(qtbot):
    made = Answers(qtbot)
    yield made
    made.timer.stop()
    assert (made.queue, made.unexpected) == ([], [])


@pytest.fixture
def choose_file(monkeypatch):
    """Stands in for the system's file dialogs."""

    def choose(path):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(path)], ""))
        return path

    return choose


@pytest.fixture
def new_window(qtbot, answers):
    windows = []

    def make():
        windows.append(window := MainWindow())
        window.setWindowState(Qt.WindowState.WindowNoState)
        window.resize(1366, 740)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        return window

    yield make
    for window in windows:
        window.recovery.close()
        window.hide()
        window.deleteLater()


@pytest.fixture
def window(new_window):
    """On the small test terminal, with no plan yet."""
    made = new_window()
    made.files.start(Project((Scenario(inputs=Inputs(terminal())),), options=QUICK))
    return made


@pytest.fixture
def planned_window(new_window):
    made = new_window()
    made.files.start(planned(terminal()))
    return made
