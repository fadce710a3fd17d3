"""Choosing a file, and waiting for one without freezing the window."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog, QWidget

from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui import preferences
from baqcasp_desktop.ui.controls import ask
from baqcasp_desktop.ui.workers import Runner

T = TypeVar("T")
SPREADSHEETS = "*.xlsx *.xlsm *.xls *.xlsb *.ods *.csv *.tsv *.txt"


def files_to_read(parent: QWidget, title: str, purpose: str, kinds: str) -> list[Path]:
    kinds = f"{kinds};;{tr('All files')} (*)"
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(preferences.folder(purpose)), kinds)
    if names:
        preferences.remember_folder(purpose, Path(names[0]))
    return [Path(name) for name in names]


def file_to_write(
    parent: QWidget, title: str, purpose: str, stem: str, suffix: str, kind: str
) -> Path | None:
    stem = re.sub(r'[\\/:*?"<>|\x00-\x1f]', " ", stem).strip()
    proposed = preferences.folder(purpose) / f"{stem}{suffix}"
    name, _ = QFileDialog.getSaveFileName(parent, title, str(proposed), f"{kind} (*{suffix})")
    if not name:
        return None
    path = Path(name)
    if path.suffix.lower() != suffix:
        # The dialog asked about the name as typed, which is not the file that will be written.
        path = path.with_name(path.name + suffix)
        text = tr("{name} exists already. Replace it?").format(name=path.name)
        if path.exists() and ask(parent, text, [tr("Replace"), tr("Cancel")]):
            return None
    preferences.remember_folder(purpose, path)
    return path


def wait_for(parent: QWidget, work: Callable[[], T]) -> T:
    """Runs `work` in a thread. The window keeps painting, and keys and clicks wait their turn."""
    results: list[T] = []
    errors: list[Exception] = []
    loop, runner = QEventLoop(), Runner(parent, needs_kernel=False)
    runner.start(lambda _: work(), results.append, errors.append)
    runner.busy_changed.connect(loop.quit)
    QGuiApplication.setOverrideCursor(Qt.CursorShape.BusyCursor)
    while runner.busy:
        if loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents) < 0:
            # The application is quitting, and runs no more loops.
            QGuiApplication.processEvents()
    QGuiApplication.restoreOverrideCursor()
    runner.deleteLater()
    if errors:
        raise errors[0]
    return results[0]
