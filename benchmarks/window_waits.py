"""How long the whole window keeps a planner waiting, in seconds on the clock."""

import os
import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer
from PySide6.QtWidgets import QApplication

from baqcasp_desktop.files.project_file import SUFFIX, save_project
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.project import Options, Project, Scenario
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.ui import app, workers
from baqcasp_desktop.ui.shell.window import MainWindow
from benchmarks.chart import drops, rest

DROPS = 9
LONG_RUN = Options(method="pso", seconds=600)


def start_application(folder: Path) -> QApplication:
    """As the planner's, but with its settings and autosaved copies in `folder`."""
    os.environ["BAQCASP_STATE"] = str(folder)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    return app.application()


def drop(schedule: Schedule) -> float:
    """From letting a ship go in mid-movement until all is redrawn: the median."""
    with _window() as window:
        window.files.start(_project(schedule))
        rest()
        timings = drops(window.workspace().plan, window.document, DROPS, seed=0, linger=False)
        return statistics.median(clock for clock, _ in timings) / 1000


def longest_stall(schedule: Schedule, folder: Path) -> float:
    """Of the GUI thread, while a saved plan is opened and each tab is shown for the first time."""
    save_project(_project(schedule), path := folder / f"plan{SUFFIX}")
    with _window() as window:
        rest()
        beats = [time.perf_counter()]
        pulse = QTimer(window, interval=1)
        pulse.timeout.connect(lambda: beats.append(time.perf_counter()))
        pulse.start()
        window.opener.open([path])
        for show_tab in window.workspace().tab_actions:
            _run_for(0.3)
            show_tab.trigger()
        _run_for(0.5)
        return max(after - before for before, after in pairwise(beats))


def stop(inputs: Inputs, after: float) -> float:
    """From Stop, so many seconds into a run, until its plan is on the chart."""
    with _window() as window:
        window.files.start(Project((Scenario(inputs=inputs),), options=LONG_RUN))
        workspace = window.workspace()
        rest()
        workspace.commands.optimise.trigger()
        # From when the planner meant to press it, which a busy window may not have let them.
        meant = time.perf_counter() + after
        _run_for(after)
        workspace.commands.stop.trigger()
        _run_while(lambda: workspace.optimiser.running)
        workspace.plan.chart.viewport().repaint()
        return max(0.0, time.perf_counter() - meant)


def _project(schedule: Schedule) -> Project:
    return Project((Scenario(inputs=schedule.inputs, schedule=schedule),))


@contextmanager
def _window() -> Iterator[MainWindow]:
    window = MainWindow()
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(1366, 740)
    window.show()
    try:
        yield window
    finally:
        workers.finish_all()
        window.recovery.close()
        window.hide()
        window.deleteLater()
        _run_for(0.05)


def _run_for(seconds: float) -> None:
    loop = QEventLoop()
    timer = QTimer(loop, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(loop.quit)
    timer.start(round(1000 * seconds))
    loop.exec()


def _run_while(busy: Callable[[], bool]) -> None:
    while busy():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
