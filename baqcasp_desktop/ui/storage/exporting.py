"""Exports: Excel, PDF, paper, the chart as a picture, and the template.

The writers are slow to import, so each is imported when it is first used.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QBuffer, QObject, Signal
from PySide6.QtGui import QGuiApplication, QImage, QImageWriter
from PySide6.QtWidgets import QWidget

from baqcasp_desktop.files.atomic import write_atomically
from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.export.progress import ExportProgress
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.issued_plans import recorded
from baqcasp_desktop.terminal.tables.columns import LISTS
from baqcasp_desktop.ui.controls import ask, finish_typing
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.printing.progress_runner import ProgressRunner
from baqcasp_desktop.ui.storage.dialogs import may_replace, name_to_write
from baqcasp_desktop.ui.storage.project_files import ProjectFiles

if TYPE_CHECKING:
    from baqcasp_desktop.files.export.edition import Edition
    from baqcasp_desktop.files.export.replays import Replays

_Writer = Callable[[Schedule, Path, "Replays", "Edition", ExportProgress], None]


class Exporter(QObject):
    update_requested = Signal()
    """The planner wants an out-of-date plan brought up to date before it is exported."""

    def __init__(
        self, document: Document, files: ProjectFiles,
        chart_image: Callable[[], QImage], window: QWidget,
    ) -> None:  # fmt: skip
        super().__init__(window)
        self._document, self._files = document, files
        self._chart_image, self._window = chart_image, window

    def template(self) -> None:
        """A terminal that uses any of the less usual tables gets the full template."""
        tables = self._document.tables
        full = any(tables.rows(table.key) for table in LISTS if not table.plain)

        def write(path: Path, progress: ExportProgress) -> None:
            from baqcasp_desktop.files.template import write_template

            write_template(path, full)

        title, kind = self.tr("Save a template"), self.tr("Excel workbook")
        stem = self.tr("Terminal template")
        if path := name_to_write(self._window, title, "open", stem, ".xlsx", kind):
            self._write(path, write)

    def workbook(self) -> None:
        def write(plan: Schedule, path: Path, *rest: Any) -> None:
            from baqcasp_desktop.files.export.workbook import write_workbook

            write_workbook(plan, path, *rest)

        self._export(".xlsx", self.tr("Excel workbook"), write)

    def pdf(self, paper: str) -> None:
        from baqcasp_desktop.ui.printing.pdf import write_pdf

        def write(plan: Schedule, path: Path, *rest: Any) -> None:
            write_pdf(plan, path, paper, *rest)

        self._export(".pdf", self.tr("PDF document"), write)

    def print_preview(self) -> None:
        from baqcasp_desktop.ui.printing.preview import show_print_preview

        if not ((plan := self._plan()) and (edition := self._edition(plan, on_paper=True))):
            return
        if show_print_preview(plan, edition, self._document.project.options, self._window):
            self._record(edition)

    def png(self) -> None:
        if self._plan() and (path := self._target(".png", self.tr("PNG picture"))) and self._plan():
            image = self._chart_image()
            self._write(path, lambda path, _: write_atomically(path, _png(image)))

    def copy_chart(self) -> None:
        if self._plan():
            QGuiApplication.clipboard().setImage(self._chart_image())
            self._document.said.emit(self.tr("The chart is on the clipboard."))

    def _plan(self) -> Schedule | None:
        """The plan, only if it is valid for the data as it now is."""
        finish_typing()
        if not self._document.scenario.out_of_date:
            return self._document.schedule
        text = self.tr(
            "The data has changed since this plan was made, so it may not be possible to carry "
            "it out. Bring it up to date and look it over before you send it out."
        )
        if ask(self._window, text, [self.tr("&Update the plan"), self.tr("Cancel")]) == 0:
            self.update_requested.emit()
        return None

    def _edition(self, plan: Schedule, on_paper: bool) -> "Edition | None":
        from baqcasp_desktop.ui.printing.edition_dialog import EditionDialog

        project = self._document.project
        edition = EditionDialog(self._window, plan, project.issues, on_paper).ask()
        return edition and edition.with_records(plan, project)

    def _target(self, suffix: str, kind: str, edition: "Edition | None" = None) -> Path | None:
        from baqcasp_desktop.files.export.edition import EVERYTHING

        stem = (edition or EVERYTHING).file_name(self._files.name)
        path = name_to_write(self._window, self.tr("Export"), "export", stem, suffix, kind)
        return path if path and may_replace(self._window, path) else None

    def _export(self, suffix: str, kind: str, write: _Writer) -> None:
        from baqcasp_desktop.files.export.replays import begin_replays

        if not ((plan := self._plan()) and (edition := self._edition(plan, suffix == ".pdf"))):
            return
        options = self._document.project.options

        def work(path: Path, progress: ExportProgress) -> None:
            write(plan, path, begin_replays(plan, options, edition, progress), edition, progress)

        if path := self._target(suffix, kind, edition):
            self._write(path, work, edition)

    def _write(
        self,
        path: Path,
        write: Callable[[Path, ExportProgress], None],
        edition: "Edition | None" = None,
    ) -> None:
        # A runner of its own, so that one export never supersedes another.
        runner = ProgressRunner(self._window, edition is not None and edition.needs_risk)
        say = self._document.said.emit

        def done(_: None) -> None:
            runner.deleteLater()
            if edition:
                self._record(edition)
            say(self.tr("Wrote {path}").format(path=path))

        def stopped() -> None:
            runner.deleteLater()
            say(self.tr("{name} was not written.").format(name=path.name))

        def failed(error: Exception) -> None:
            stopped()
            if not isinstance(error, FileError):
                raise error
            if ask(self._window, str(error), [self.tr("&Try again"), self.tr("Cancel")]) == 0:
                self._write(path, write, edition)

        say(title := self.tr("Writing {name}…").format(name=path.name))
        runner.watch(title, partial(write, path), done, failed, stopped)

    def _record(self, edition: "Edition") -> None:
        """Called once it is written, so that a failed or cancelled export takes no number."""
        if edition.issue:
            issues = recorded(self._document.project.issues, edition.issue, edition.reader)
            self._document.keep_issues(issues)


def _png(image: QImage) -> bytes:
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())
