"""Reads files, shows the preview, and applies the result as one step that can be undone."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.importing import Answers
from baqcasp_desktop.terminal.plans.project import Project, Scenario
from baqcasp_desktop.terminal.tables.columns import LISTS
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.controls import warn
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.importing.attempt import (
    Attempt,
    attempt,
    merged_into,
    remember_replies,
    remembered_replies,
)
from baqcasp_desktop.ui.importing.preview import Preview
from baqcasp_desktop.ui.importing.record_lines import where_to_look
from baqcasp_desktop.ui.workers import Runner


class Importer(QObject):
    imported = Signal(list)
    log_imported = Signal()

    def __init__(self, document: Document, parent_widget: QWidget) -> None:
        super().__init__(parent_widget)
        self._document, self._window = document, parent_widget
        self._runner = Runner(self, needs_kernel=False)
        self.preview: Preview | None = None
        document.opened.connect(self._runner.abandon)

    def import_files(self, paths: list[Path], fresh: bool) -> None:
        """`fresh` starts a new project. Otherwise the files are merged into the open one."""
        self._start(paths, None if fresh else self._document.inputs, Answers())

    def import_records(self, paths: list[Path], as_move_log: bool) -> None:
        """A move log or past calls, which leave the plan's tables as they are."""
        answers = Answers(as_move_log=as_move_log, only_records=True)
        self._start(paths, self._document.inputs, answers)

    def _start(self, paths: list[Path], into: Inputs | None, answers: Answers) -> None:
        project = self._document.project
        answers = replace(answers, replies=remembered_replies(), past_calls=True)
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
        document, inputs, reading = self._document, result.merged.inputs, result.reading
        remember_replies(result.replies)
        found, records = reading.tables, (reading.move_log, reading.past_calls)
        counts = ", ".join(f"{tr(t.sheet)} {len(found[t.key])}" for t in LISTS if t.key in found)
        text = self.tr("Imported {files}. {counts}")
        if result.into is None:
            document.reset(Project((Scenario(inputs=inputs),)).with_imported(*records))
        else:
            if document.inputs != result.into:  # An optimiser run may have ended meanwhile.
                inputs = merged_into(document.inputs, reading, result.withdraw).inputs
            project = document.project.with_scenario(replace(document.scenario, inputs=inputs))
            if (project := project.with_imported(*records)) == document.project:
                text = self.tr("{files} changes nothing.")
            document.edit(self.tr("import {files}").format(files=_names(result.paths)), project)
        self.imported.emit(list(result.paths))
        if reading.move_log:
            self.log_imported.emit()
        counts = ". ".join(filter(None, (counts, where_to_look(reading))))
        document.said.emit(text.format(files=_names(result.paths), counts=counts))


def _names(paths: list[Path] | tuple[Path, ...]) -> str:
    return ", ".join(path.name for path in paths)
