"""Every way out: Excel, PDF, paper, the chart as a picture, and the template.

The writers are slow to import, so each is imported when it is first used.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QBuffer, QObject, Signal
from PySide6.QtGui import QGuiApplication, QImage, QImageWriter
from PySide6.QtWidgets import QWidget

from baqcasp_desktop.files.atomic import write_atomically
from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.ui.controls import ask, finish_typing
from baqcasp_desktop.ui.document import Document
from baqcasp_desktop.ui.jobs import Runner
from baqcasp_desktop.ui.storage.dialogs import file_to_write
from baqcasp_desktop.ui.storage.project_files import ProjectFiles

if TYPE_CHECKING:
    from baqcasp_desktop.terminal.analysis.risk import Risk


class Exporter(QObject):
    update_requested = Signal()
    """The planner wants an out-of-date plan brought up to date before it is handed on."""

    def __init__(
        self, document: Document, files: ProjectFiles,
        chart_image: Callable[[], QImage], window: QWidget,
    ) -> None:  # fmt: skip
        super().__init__(window)
        self._document, self._files = document, files
        self._chart_image, self._window = chart_image, window
        self._printing = Runner(self)

    def template(self) -> None:
        def write(path: Path) -> None:
            from baqcasp_desktop.files.template import write_template

            write_template(path)

        title, kind = self.tr("Save a template"), self.tr("Excel workbook")
        stem = self.tr("Terminal template")
        if path := file_to_write(self._window, title, "open", stem, ".xlsx", kind):
            self._write(path, write, needs_kernel=False)

    def workbook(self) -> None:
        if (path := self._target(".xlsx", self.tr("Excel workbook"))) and (plan := self._plan()):
            risk = self._risk_of(plan)

            def write(path: Path) -> None:
                from baqcasp_desktop.files.export.workbook import write_workbook

                write_workbook(plan, path, risk())

            self._write(path, write)

    def pdf(self, paper: str) -> None:
        from baqcasp_desktop.ui.printing.pdf import write_pdf

        if (path := self._target(".pdf", self.tr("PDF document"))) and (plan := self._plan()):
            risk = self._risk_of(plan)
            self._write(path, lambda path: write_pdf(plan, path, paper, risk()))

    def print_preview(self) -> None:
        from baqcasp_desktop.ui.printing.preview import show_print_preview

        if plan := self._plan():
            risk = self._risk_of(plan)
            self._printing.start(lambda _: risk(), partial(show_print_preview, plan, self._window))

    def png(self) -> None:
        if (path := self._target(".png", self.tr("PNG picture"))) and self._plan():
            image = self._chart_image()
            self._write(path, lambda path: write_atomically(path, _png(image)), needs_kernel=False)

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
            "it out. Bring it up to date and look it over before you hand it on."
        )
        if ask(self._window, text, [self.tr("&Update the plan"), self.tr("Cancel")]) == 0:
            self.update_requested.emit()
        return None

    def _target(self, suffix: str, kind: str) -> Path | None:
        if self._plan() is None:
            return None
        # Never the bare name, which may be that of the workbook that the plan was read from.
        stem = self.tr("{name} berth plan").format(name=self._files.name)
        return file_to_write(self._window, self.tr("Export"), "export", stem, suffix, kind)

    def _risk_of(self, plan: Schedule) -> Callable[[], "Risk"]:
        """For the worker to call: the replays under the project's own assumptions."""
        from baqcasp_desktop.terminal.analysis.risk import assess

        options = self._document.project.options
        return lambda: assess(plan, options)

    def _write(self, path: Path, write: Callable[[Path], None], needs_kernel: bool = True) -> None:
        # A runner of its own, so that one export never supersedes another.
        runner, say = Runner(self, needs_kernel), self._document.said.emit

        def done(_: None) -> None:
            runner.deleteLater()
            say(self.tr("Wrote {path}").format(path=path))

        def failed(error: Exception) -> None:
            say(self.tr("{name} was not written.").format(name=path.name))
            if not isinstance(error, FileError):
                raise error
            if ask(self._window, str(error), [self.tr("&Try again"), self.tr("Cancel")]) == 0:
                self._write(path, write, needs_kernel)
            runner.deleteLater()

        say(self.tr("Writing {name}…").format(name=path.name))
        runner.start(lambda _: write(path), done, failed)


def _png(image: QImage) -> bytes:
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())
