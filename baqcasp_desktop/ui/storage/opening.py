"""Starts a new plan, or opens the sample, a project, workbooks or files that were dropped."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from baqcasp_desktop.files.project_file import SUFFIX
from baqcasp_desktop.files.sample import sample_project
from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.ui import preferences
from baqcasp_desktop.ui.controls import finish_typing, warn
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.storage.dialogs import SPREADSHEETS, files_to_read, wait_for
from baqcasp_desktop.ui.storage.new_plan import (
    NewPlanDialog,
    QuayLengthDialog,
    is_blank,
    with_answers,
)
from baqcasp_desktop.ui.storage.project_files import ProjectFiles

if TYPE_CHECKING:
    from baqcasp_desktop.ui.importing import Importer


class Opener(QObject):
    plan_wanted = Signal()
    """An import has brought calls that have no plan yet."""
    log_imported = Signal()

    def __init__(
        self, document: Document, files: ProjectFiles, window: QWidget, prepare: Callable[[], None]
    ) -> None:
        """`prepare` builds the tabs for a first project, and keeps the window painting."""
        super().__init__(window)
        self._prepare = prepare
        self._document, self._files, self._window = document, files, window
        self._fresh = False

    def new(self) -> None:
        if self._may_open() and (tables := NewPlanDialog(self._window).ask()):
            project = Project((Scenario(inputs=Inputs(tables)),))
            self._files.start(project, unsaved=not is_blank(tables))

    def sample(self) -> None:
        if self._may_open():
            self._files.start(wait_for(self._window, sample_project), self.tr("Sample"))
            text = self.tr("The sample's vessels, people and figures are all invented.")
            self._document.said.emit(text)

    def choose_and_open(self) -> None:
        kinds = f"{self.tr('Plans and workbooks')} (*{SUFFIX} {SPREADSHEETS})"
        self.open(files_to_read(self._window, self.tr("Open"), "open", kinds))

    def choose_and_import(self) -> None:
        kinds = f"{self.tr('Workbooks and lists')} ({SPREADSHEETS} *.edi *.baplie *.movins)"
        title = self.tr("Import a vessel list, a roster or other tables")
        self.take(files_to_read(self._window, title, "import", kinds))

    def open_recent(self, path: Path) -> None:
        if wait_for(self._window, path.exists):
            self.open([path])
        else:
            preferences.forget_file(path)
            self._files.state_changed.emit()
            text = self.tr("{path} is not there any more, or its drive is not connected.")
            warn(self._window, text.format(path=path))

    def open(self, paths: list[Path]) -> None:
        """Replaces the open project. Workbooks that are given with a project are merged into it."""
        if not paths:
            return
        projects = [path for path in paths if self._files.holds_project(path)]
        if len(projects) > 1:
            warn(self._window, self.tr("These are several plans. Open one at a time."))
        elif not self._may_open():
            return
        elif not projects:
            self._import(paths, fresh=True)
        elif self._files.load(projects[0]) and len(paths) > 1:
            self._import([path for path in paths if path not in projects], fresh=False)

    def take(self, paths: list[Path]) -> None:
        """For imported or dropped files: lists join the open project, and a project is opened."""
        finish_typing()
        untouched = is_blank(self._document.tables) and not self._files.modified
        if untouched or any(map(self._files.holds_project, paths)):
            self.open(paths)
        elif paths:
            self._import(paths, fresh=False)

    def _may_open(self) -> bool:
        self._document.said.emit(self.tr("Opening…"))
        self._prepare()
        self._document.said.emit("")
        return self._files.may_leave()

    @cached_property
    def _importer(self) -> "Importer":
        from baqcasp_desktop.ui.importing import Importer  # Slow, so not at start-up.

        importer = Importer(self._document, self._window)
        importer.imported.connect(self._imported)
        importer.log_imported.connect(self.log_imported)
        return importer

    def _import(self, paths: list[Path], fresh: bool) -> None:
        self._fresh = fresh
        preferences.remember_sources(paths)
        self._importer.import_files(paths, fresh)

    def _imported(self, paths: list[Path]) -> None:
        if self._fresh:
            preferences.remember_file(paths[0])
            self._files.name_draft(paths[-1].stem)
        # Once the preview has closed.
        QTimer.singleShot(0, self, self._make_first_plan)

    def _make_first_plan(self) -> None:
        document = self._document
        if document.schedule or not document.tables.calls:
            return
        if "quay_m" not in document.tables.settings and not document.tables.quays:
            if (tables := QuayLengthDialog(self._window, document.tables).ask()) is None:
                return
            inputs = with_answers(document.inputs, tables)
            document.edit_inputs(self.tr("describe the terminal"), inputs)
        self.plan_wanted.emit()
