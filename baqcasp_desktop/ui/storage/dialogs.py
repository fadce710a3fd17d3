"""Choosing a file, and waiting for one without freezing the window."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog, QWidget

from baqcasp_desktop.files.atomic import is_same_file
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui import preferences
from baqcasp_desktop.ui.controls import ask
from baqcasp_desktop.ui.workers import Runner

T = TypeVar("T")
SPREADSHEETS = "*.xlsx *.xlsm *.xls *.xlsb *.ods *.csv *.tsv *.txt *.htm *.html *.pdf *.json"


def files_to_read(parent: QWidget, title: str, purpose: str, kinds: str) -> list[Path]:
    kinds = f"{kinds};;{tr('All files')} (*)"
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(preferences.folder(purpose)), kinds)
    if names:
        preferences.remember_folder(purpose, Path(names[0]))
    return [Path(name) for name in names]


def name_to_write(
    parent: QWidget, title: str, purpose: str, stem: str, suffix: str, kind: str
) -> Path | None:
    """Asks for a name until it is not that of a file that was read. The file may exist."""
    stem = re.sub(r'[\\/:*?"<>|\x00-\x1f]', " ", stem).strip()
    proposed = preferences.folder(purpose) / f"{stem}{suffix}"
    if _was_read(parent, proposed):
        proposed = proposed.with_stem(tr("{name} plan").format(name=stem))
    unasked = QFileDialog.Option.DontConfirmOverwrite
    kinds = f"{kind} (*{suffix})"
    while name := QFileDialog.getSaveFileName(parent, title, str(proposed), kinds, "", unasked)[0]:
        path = Path(name if name.lower().endswith(suffix) else name + suffix)
        if not _was_read(parent, path):
            preferences.remember_folder(purpose, path)
            return path
        text = tr("You have read data from {name}, so it is not replaced. Choose another name.")
        if ask(parent, text.format(name=path.name), [tr("Another &name…"), tr("Cancel")]):
            break
    return None


def may_replace(parent: QWidget, path: Path) -> bool:
    text = tr("{name} exists already. Replace it?").format(name=path.name)
    there = wait_for(parent, path.is_file)
    return not there or ask(parent, text, [tr("Replace"), tr("Cancel")]) == 0


def _was_read(parent: QWidget, path: Path) -> bool:
    sources = preferences.sources()
    return wait_for(parent, lambda: path.is_file() and any(is_same_file(path, s) for s in sources))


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
