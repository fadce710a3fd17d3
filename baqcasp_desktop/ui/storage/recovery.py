"""Autosave, and recovery after a kill.

Each running application autosaves to a file of its own, and holds a lock on it. A file whose lock
is free was left by an application that crashed, and one other application may recover it.
"""

import json
import uuid
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer
from PySide6.QtWidgets import QWidget

from baqcasp_desktop import state
from baqcasp_desktop.files.atomic import write_atomically
from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.project_file import SUFFIX, read_project, save_project
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.project import Project
from baqcasp_desktop.ui.controls import ask, warn
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.storage.dialogs import wait_for
from baqcasp_desktop.ui.storage.project_files import ProjectFiles

AUTOSAVE_MS = 2000


@dataclass(frozen=True)
class _Origin:
    """Where autosaved work came from."""

    name: str = ""
    path: str | None = None
    seen: str | None = None


class _Copy:
    def __init__(self, path: Path) -> None:
        self.path, self._note = path, path.with_suffix(".json")
        self.lock = QLockFile(str(path.with_suffix(".lock")))
        # Stale only when its process is gone, however long that has run.
        self.lock.setStaleLockTime(0)

    def take_over(self) -> bool:
        """False while its owner runs."""
        # Qt cannot ask after a process on another host, as in a roaming profile. But the system
        # lets no one remove a lock that is still held, wherever that is.
        return self.lock.tryLock(0) or (self.lock.removeStaleLockFile() and self.lock.tryLock(0))

    def write(self, project: Project, origin: _Origin) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        if not self.lock.isLocked():
            self.lock.tryLock(0)
        save_project(project, self.path, keep_previous=False)
        write_atomically(self._note, json.dumps(asdict(origin)).encode())

    def origin(self) -> _Origin:
        try:
            return _Origin(**json.loads(self._note.read_bytes()))
        except (OSError, ValueError, TypeError):
            return _Origin()

    def remove(self) -> None:
        with suppress(OSError):
            self.path.unlink(missing_ok=True)
            self._note.unlink(missing_ok=True)
        self.lock.unlock()


class Recovery(QObject):
    def __init__(
        self, document: Document, files: ProjectFiles, window: QWidget,
        prepare: Callable[[], None] = lambda: None,
    ) -> None:  # fmt: skip
        """`prepare` does, in a thread, what is slow about showing a first project."""
        super().__init__(window)
        self._prepare = prepare
        self._document, self._files, self._window = document, files, window
        self._folder = state.folder() / "recovery"
        self._own = _Copy(self._folder / f"{uuid.uuid4().hex}{SUFFIX}")
        # One worker, so that a write can never land after the removal that follows it.
        self._disk = ThreadPoolExecutor(1)
        self._closed = False
        self._timer = QTimer(self, singleShot=True, interval=AUTOSAVE_MS)
        self._timer.timeout.connect(self.autosave)
        files.state_changed.connect(self._schedule)

    def autosave(self) -> None:
        self._timer.stop()
        if self._closed:
            return
        if self._files.modified:
            self._disk.submit(self._write, self._document.project, self._origin())
        else:
            self._disk.submit(self._own.remove)

    def close(self) -> None:
        """After a clean close there is nothing to recover."""
        if not self._closed:
            self._closed = True
            self._disk.submit(self._own.remove)
            self._disk.shutdown()

    def offer(self) -> bool:
        """Asks about each abandoned copy, newest first. True if one was taken up."""
        saved = {}
        with suppress(OSError):
            saved = {path: path.stat().st_mtime for path in self._folder.glob(f"*{SUFFIX}")}
        for path in sorted(saved, key=saved.__getitem__, reverse=True):
            copy = _Copy(path)
            if path != self._own.path and copy.take_over():
                try:
                    if path.exists() and self._offer(copy, datetime.fromtimestamp(saved[path])):
                        return True
                finally:
                    copy.lock.unlock()
        return False

    def _offer(self, copy: _Copy, when: datetime) -> bool:
        origin = copy.origin()
        text = self.tr(
            "The application did not close properly. It kept your unsaved work on {name}, "
            "as of {moment}."
        ).format(name=origin.name or self.tr("a plan"), moment=formats.moment(when))
        choices = [self.tr("&Recover"), self.tr("&Delete it"), self.tr("Ask me later")]
        choice = ask(self._window, text, choices)
        if choice == 1:
            copy.remove()
        if choice != 0:
            return False
        try:
            wait_for(self._window, self._prepare)
            project, notes = wait_for(self._window, lambda: read_project(copy.path))
        except FileError as error:
            warn(self._window, str(error))
            return False
        path = Path(origin.path) if origin.path else None
        self._files.resume(project, origin.name, path, origin.seen)
        # The old copy goes only once this application has one of its own.
        if wait_for(self._window, self._disk.submit(self._write, project, origin).result):
            copy.remove()
        if notes:
            warn(self._window, "\n\n".join(notes))
        return True

    def _origin(self) -> _Origin:
        path = self._document.path
        return _Origin(self._files.name, str(path) if path else None, self._files.seen)

    def _schedule(self) -> None:
        if not self._files.modified:
            self.autosave()
        elif not self._timer.isActive():
            self._timer.start()

    def _write(self, project: Project, origin: _Origin) -> bool:
        try:
            self._own.write(project, origin)
        except (FileError, OSError) as error:
            text = self.tr("Autosave failed, so save your work yourself. {error}")
            self._document.said.emit(text.format(error=error))
            return False
        return True
