"""Print preview, one page at a time, so that a long plan opens as fast as a short one."""

from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QKeySequence, QPainter, QPaintEvent, QShortcut
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QHBoxLayout,
    QListWidget,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from baqcasp_desktop.files.atomic import write_atomically
from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.export import captions
from baqcasp_desktop.files.export.edition import Edition
from baqcasp_desktop.files.export.progress import ExportProgress
from baqcasp_desktop.files.export.replays import Replays, begin_replays
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.project import Options
from baqcasp_desktop.ui import controls, preferences, theme
from baqcasp_desktop.ui.printing.booklet import compose
from baqcasp_desktop.ui.printing.pages import PAPERS, Booklet, page_layout, paper_size
from baqcasp_desktop.ui.printing.progress_runner import ProgressRunner

ZOOM = 2.0
"""Pixels to a point, when zoomed in."""


def show_print_preview(
    schedule: Schedule, edition: Edition, options: Options, parent: QWidget | None
) -> bool:
    """Whether anything was printed."""
    dialog = PreviewDialog(schedule, edition, options, parent)
    printed = bool(dialog.exec())
    dialog.deleteLater()
    return printed


class PreviewDialog(QDialog):
    def __init__(
        self, schedule: Schedule, edition: Edition, options: Options, parent: QWidget | None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Print preview"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.resize(self.screen().availableSize() * 0.88)
        self._schedule, self._edition, self._options = schedule, edition, options
        self._replays: Replays = None
        self.booklet: Booklet | None = None
        self.runner = ProgressRunner(self, edition.needs_risk)
        self.paper = QComboBox()
        self.paper.addItems(list(PAPERS))
        self.paper.setCurrentText(preferences.recall("export/paper", "A4"))
        self.paper.setAccessibleName(self.tr("Paper"))
        self.pages = QListWidget()
        self.pages.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.pages.setAccessibleName(self.tr("Pages"))
        self.pages.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.pages.setFixedWidth(250)
        self.status = controls.label(role="muted")
        self._sheet = _Sheet()
        self._zoom = QCheckBox(self.tr("&Zoom in"))
        self.print_all = controls.button(
            self.tr("&Print all…"), lambda: self._ask(False), "primary"
        )
        self.print_chosen = controls.button(self.tr("Print &selected…"), lambda: self._ask(True))
        scroll = QScrollArea(widgetResizable=True)
        scroll.setWidget(self._sheet)
        scroll.setAccessibleName(self.tr("The page"))
        body, foot = QHBoxLayout(), QHBoxLayout()
        body.addWidget(self.pages)
        body.addWidget(scroll, 1)
        for widget in (controls.label(self.tr("Paper")), self.paper, self._zoom):
            foot.addWidget(widget)
        foot.addSpacing(12)
        foot.addWidget(self.status, 1)
        foot.addWidget(self.print_all)
        foot.addWidget(self.print_chosen)
        foot.addWidget(controls.button(self.tr("Close"), self.reject))
        layout = QVBoxLayout(self)
        layout.addLayout(body, 1)
        layout.addLayout(foot)
        self.paper.currentIndexChanged.connect(self._lay_out)
        self.pages.currentRowChanged.connect(self._show_page)
        self._zoom.toggled.connect(self._show_page)
        self.runner.busy_changed.connect(self._show_busy)
        self.finished.connect(self.runner.abandon)
        QShortcut(QKeySequence.StandardKey.Print, self, self.print_all.click)
        self._lay_out()

    def _lay_out(self) -> None:
        preferences.remember("export/paper", paper := self.paper.currentText())
        schedule, edition, known = self._schedule, self._edition, self._replays

        def work(progress: ExportProgress) -> tuple[Booklet, Replays]:
            replays = known or begin_replays(schedule, self._options, edition, progress)
            return compose(schedule, edition, paper_size(paper), replays, progress), replays

        self.runner.watch(self.tr("Laying out the pages…"), work, self._take, stopped=self.reject)

    def _take(self, laid_out: tuple[Booklet, Replays]) -> None:
        booklet, self._replays = laid_out
        self.booklet = booklet
        self.pages.clear()
        self.pages.addItems([f"{n}   {page.label}" for n, page in enumerate(booklet.pages, 1)])
        self.pages.setCurrentRow(0)
        text = self.tr("{count} pages. Select some with Ctrl or Shift to print only those.")
        count = len(booklet.pages)
        self.status.setText(text.format(count=count) if count > 1 else self.tr("One page."))

    def _show_busy(self, busy: bool) -> None:
        for button in (self.print_all, self.print_chosen):
            button.setEnabled(not busy and self.booklet is not None)

    def _show_page(self) -> None:
        if self.booklet and (row := self.pages.currentRow()) >= 0:
            self._sheet.show_page(self.booklet, row, self._zoom.isChecked())

    def _ask(self, only_selected: bool) -> None:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageLayout(page_layout(self.paper.currentText()))
        printer.setDocName(captions.subtitle(self._schedule, self._edition))
        dialog = QPrintDialog(printer, self)
        dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
        if dialog.exec():
            self.print_on(printer, only_selected)

    def print_on(self, printer: QPrinter, only_selected: bool) -> None:
        if (booklet := self.booklet) is None:
            return
        selected = sorted(index.row() for index in self.pages.selectedIndexes())
        numbers = selected if only_selected and selected else list(range(len(booklet.pages)))
        copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
        printer.setFullPage(True)
        as_pdf = printer.outputFormat() == QPrinter.OutputFormat.PdfFormat
        to_file = as_pdf and bool(printer.outputFileName())

        def work(progress: ExportProgress) -> bool:
            if not to_file:
                return booklet.paint(printer, numbers * copies, progress)
            # Qt writes a file as it goes, and a cancel would leave half of it.
            target = Path(printer.outputFileName())
            with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
                printer.setOutputFileName(str(draft := Path(folder, "pages.pdf")))
                if done := booklet.paint(printer, numbers * copies, progress):
                    write_atomically(target, draft.read_bytes())
            return done

        self.runner.watch(self.tr("Printing…"), work, self._printed, self._failed)

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, FileError):
            raise error
        controls.warn(self, str(error))

    def _printed(self, done: bool) -> None:
        if done:
            self.accept()
            return
        text = self.tr(
            "The printer did not take the pages. Check it and try again, or export a PDF."
        )
        controls.warn(self, text)


class _Sheet(QWidget):
    """One page, as large as there is room for."""

    def __init__(self) -> None:
        super().__init__()
        self._booklet: Booklet | None = None
        self._number = 0

    def show_page(self, booklet: Booklet, number: int, zoomed: bool) -> None:
        self._booklet, self._number = booklet, number
        self.setMinimumSize((booklet.size * (ZOOM if zoomed else 0)).toSize())
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.current().line))
            if self._booklet:
                room = QRectF(self.rect()).adjusted(10, 10, -10, -10)
                self._booklet.paint_page(painter, self._number, room)
