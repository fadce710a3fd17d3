"""The printed plan as a PDF, from the window's worker thread or with no display at all."""

import sys
from functools import cache
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice
from PySide6.QtGui import QPdfWriter
from PySide6.QtWidgets import QApplication

from baqcasp_desktop import __version__
from baqcasp_desktop.files.atomic import write_atomically
from baqcasp_desktop.files.export import captions
from baqcasp_desktop.files.export.edition import EVERYTHING, Edition
from baqcasp_desktop.files.export.progress import NO_PROGRESS, ExportProgress
from baqcasp_desktop.files.export.replays import Replays
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.printing.booklet import compose
from baqcasp_desktop.ui.printing.pages import page_layout, paper_size


def write_pdf(
    schedule: Schedule,
    path: Path | str,
    paper: str = "A4",
    risk: Replays = None,
    edition: Edition = EVERYTHING,
    progress: ExportProgress = NO_PROGRESS,
) -> None:
    """Raises `FileError` or `Cancelled`, and then leaves what was there whole."""
    if QApplication.instance() is None:
        _application_for_fonts()
    booklet = compose(schedule, edition, paper_size(paper), risk, progress.part(0, 0.3))
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageLayout(page_layout(paper))
    writer.setTitle(captions.subtitle(schedule, edition))
    writer.setCreator(f"BAQCASP Desktop {__version__}")
    if not booklet.paint(writer, progress=progress.part(0.3, 1, tr("Drawing the pages…"))):
        raise RuntimeError("Qt could not paint the PDF.")
    progress.reach(1)
    write_atomically(Path(path), bytes(buffer.data().data()))


@cache
def _application_for_fonts() -> QApplication:
    # Windows and macOS need no display, and their offscreen platform finds no fonts.
    needs_no_display = sys.platform in ("win32", "darwin")
    return QApplication(["baqcasp", *([] if needs_no_display else ["-platform", "offscreen"])])
