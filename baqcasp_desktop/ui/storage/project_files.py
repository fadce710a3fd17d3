"""Opening and saving the project, so that neither the planner's work nor anyone else's is lost."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.project_file import SUFFIX, is_project_file, read_project
from baqcasp_desktop.terminal.plans.project import Project
from baqcasp_desktop.ui import preferences
from baqcasp_desktop.ui.controls import ask, finish_typing, warn
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.storage.dialogs import name_to_write, wait_for
from baqcasp_desktop.ui.storage.shared_file import OtherVersion, fingerprint, save_over
from baqcasp_desktop.ui.workers import Runner

WATCH_SECONDS = 15


def _read_for_showing(path: Path) -> tuple[Project, list[str]]:
    """Also fills the plan's caches, so that the GUI thread need not do so when it draws."""
    project, notes = read_project(path)
    if schedule := project.scenario.schedule:
        _ = schedule.blocks, schedule.visits, schedule.timetable
    return project, notes


class ProjectFiles(QObject):
    state_changed = Signal()
    """The project's name, or whether it has unsaved changes, may have changed."""
    changed_elsewhere = Signal(bool)

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self._saved: Project | None = document.project
        self.seen: str | None = None
        """The fingerprint of the file as it was last read or written here."""
        self.draft_name = ""
        """What a project without a file is called."""
        self._watcher = Runner(self, needs_kernel=False)
        watch = QTimer(self, interval=1000 * WATCH_SECONDS)
        watch.timeout.connect(self.look_at_file)
        watch.start()
        document.changed.connect(self.state_changed)
        document.opened.connect(self._opened)

    @property
    def modified(self) -> bool:
        return self._document.project is not self._saved

    @property
    def name(self) -> str:
        path = self._document.path
        return path.stem if path else self.draft_name or self.tr("New plan")

    def start(self, project: Project, name: str = "", unsaved: bool = False) -> None:
        """`unsaved` if it holds answers that the planner would not want to give again."""
        self._document.reset(project)
        if unsaved:
            self._saved = None
        self.name_draft(name)

    def name_draft(self, name: str) -> None:
        self.draft_name = name
        self.state_changed.emit()

    def resume(self, project: Project, name: str, path: Path | None, seen: str | None) -> None:
        """Takes up recovered work, which is still unsaved."""
        self._document.reset(project, path)
        self._saved, self.seen = None, seen
        self.name_draft(name)

    def holds_project(self, path: Path) -> bool:
        return wait_for(self._window, lambda: is_project_file(path))

    def load(self, path: Path) -> bool:
        self._document.said.emit(self.tr("Opening {name}…").format(name=path.name))
        try:
            seen, (project, notes) = wait_for(
                self._window, lambda: (fingerprint(path), _read_for_showing(path))
            )
        except FileError as error:
            self._document.said.emit("")
            warn(self._window, str(error))
            return False
        preferences.remember_file(path)
        if path.suffix.lower() == SUFFIX:
            self._document.reset(project, path.absolute())
            self.seen = seen
        else:
            # A kept previous copy, say, which a save should not write into.
            self.start(project, path.name.partition(".")[0])
        if notes:
            warn(self._window, "\n\n".join(notes))
        return True

    def reload(self) -> None:
        text = self.tr("Open the other version of {name}? Your unsaved changes will be lost.")
        choices = [self.tr("Open it"), self.tr("Cancel")]
        path = self._document.path
        if path and not (self.modified and ask(self._window, text.format(name=path.name), choices)):
            self.load(path)

    def may_leave(self) -> bool:
        """Asks about unsaved changes. True if the project may be closed."""
        finish_typing()
        if not self.modified:
            return True
        text = self.tr("Save the changes to {name}?").format(name=self.name)
        choices = [self.tr("&Save"), self.tr("&Don't save"), self.tr("Cancel")]
        choice = ask(self._window, text, choices)
        return self.save() if choice == 0 else choice == 1

    def save(self) -> bool:
        finish_typing()
        path = self._document.path
        return self._write(path) if path else self.save_as()

    def save_as(self) -> bool:
        finish_typing()
        title, kind = self.tr("Save the plan as"), self.tr("BAQCASP plan")
        path = name_to_write(self._window, title, "open", self.name, SUFFIX, kind)
        return path is not None and self._write(path)

    def look_at_file(self) -> None:
        if (path := self._document.path) and not self._watcher.busy:
            self._watcher.start(lambda _: fingerprint(path), self._compare)

    def _compare(self, found: str | None) -> None:
        self.changed_elsewhere.emit(found not in (None, self.seen))

    def _write(self, path: Path) -> bool:
        project, own = self._document.project, path == self._document.path
        seen = self.seen if own else None
        while True:
            try:
                seen = wait_for(self._window, partial(save_over, seen, project, path))
                break
            except OtherVersion as other:
                if (choice := self._ask_about_other_version(path, own)) != 1:
                    return choice == 0 and self.save_as()
                seen = other.found
            except FileError as error:
                text = self.tr("{error}\n\nThe plan is not saved. Your work is still open.")
                choices = [self.tr("&Try again"), self.tr("Save &elsewhere…"), self.tr("Cancel")]
                if choice := ask(self._window, text.format(error=error), choices):
                    return choice == 1 and self.save_as()
        self._watcher.abandon()
        self._document.path, self._saved, self.seen = path, project, seen
        preferences.remember_file(path)
        self.changed_elsewhere.emit(False)
        self.state_changed.emit()
        self._document.said.emit(self.tr("Saved {name}.").format(name=path.name))
        return True

    def _ask_about_other_version(self, path: Path, own: bool) -> int:
        """0 to save under another name, 1 to overwrite the file, 2 to cancel."""
        text = self.tr("{name} exists already. If you overwrite it, the plan in it is replaced.")
        if own:
            text = self.tr(
                "Someone else has changed {name} since you opened it. "
                "If you overwrite it, their changes are replaced by yours."
            )
        choices = [self.tr("Save &as a copy…"), self.tr("&Overwrite"), self.tr("Cancel")]
        return ask(self._window, text.format(name=path.name), choices)

    def _opened(self) -> None:
        self._watcher.abandon()
        self._saved, self.seen, self.draft_name = self._document.project, None, ""
        self.changed_elsewhere.emit(False)
        self.state_changed.emit()
