"""From files to one step in the document."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.importing import Answers
from baqcasp_desktop.terminal.edits.merging import merge
from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.terminal.tables.columns import LISTS
from baqcasp_desktop.terminal.tables.recommended import with_recommended
from baqcasp_desktop.ui.controls import warn
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.importing.attempt import Attempt, attempt, remember_maps, remembered_maps
from baqcasp_desktop.ui.importing.preview import Preview
from baqcasp_desktop.ui.jobs import Runner
from solver.wording import tr


class Importer(QObject):
    imported = Signal(list)

    def __init__(self, document: Document, parent_widget: QWidget) -> None:
        super().__init__(parent_widget)
        self._document, self._window = document, parent_widget
        self._runner = Runner(self, needs_kernel=False)
        self.preview: Preview | None = None
        document.opened.connect(self._runner.abandon)

    def import_files(self, paths: list[Path], fresh: bool) -> None:
        """`fresh` starts a new project. Otherwise the files are merged into the open one."""
        into = None if fresh else self._document.inputs
        answers, project = Answers(maps=remembered_maps()), self._document.project
        self._document.said.emit(self.tr("Reading {files}…").format(files=_names(paths)))
        self._runner.start(
            lambda _: attempt(tuple(paths), into, answers),
            lambda result: self._show(result, untouched=self._document.project is project),
            self._failed,
        )

    def _failed(self, error: Exception) -> None:
        self._say_unchanged()
        if not isinstance(error, FileError):
            raise error
        warn(self._window, f"{error}\n\n{self.tr('Nothing was imported.')}")

    def _say_unchanged(self) -> None:
        self._document.said.emit(self.tr("Nothing was imported."))

    def _show(self, result: Attempt, untouched: bool) -> None:
        if result.is_plain and untouched:
            self._take(result)
            return
        self.preview = preview = Preview(result, self._window)
        preview.accepted.connect(lambda: self._take(preview.attempt))
        preview.rejected.connect(self._say_unchanged)
        preview.finished.connect(self._closed)
        preview.open()

    def _closed(self) -> None:
        if self.preview:
            self.preview.deleteLater()
            self.preview = None

    def _take(self, result: Attempt) -> None:
        document, inputs, found = self._document, result.merged.inputs, result.reading.tables
        remember_maps(result.answers.maps)
        counts = [f"{tr(t.sheet)} {len(found[t.key])}" for t in LISTS if t.key in found]
        text = self.tr("Imported {files}. {counts}")
        if result.into is None:
            if not found.keys() & {"settings", "quays"}:  # Lists alone start a new terminal.
                inputs = replace(inputs, tables=with_recommended(inputs.tables))
            document.reset(Project((Scenario(inputs=inputs),)))
        else:
            if document.inputs != result.into:  # An optimiser run may have ended meanwhile.
                inputs = merge(document.inputs, found, result.withdraw).inputs
            if document.inputs == inputs:
                text = self.tr("{files} changes nothing.")
            document.edit_inputs(
                self.tr("import {files}").format(files=_names(result.paths)), inputs
            )
        self.imported.emit(list(result.paths))
        document.said.emit(text.format(files=_names(result.paths), counts=", ".join(counts)))


def _names(paths: list[Path] | tuple[Path, ...]) -> str:
    return ", ".join(path.name for path in paths)
