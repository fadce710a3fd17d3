"""The printed plan as a PDF, from the window's worker thread or with no display at all."""

import sys
from functools import cache
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice
from PySide6.QtGui import QPageLayout, QPdfWriter
from PySide6.QtWidgets import QApplication

from baqcasp_desktop import __version__
from baqcasp_desktop.files.atomic import write_atomically
from baqcasp_desktop.files.export import orders
from baqcasp_desktop.terminal.analysis.risk import Risk
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.ui.printing.booklet import Booklet, gather, page_layout


def write_pdf(
    schedule: Schedule, path: Path | str, paper: str = "A4", risk: Risk | None = None
) -> None:
    """Raises `FileError` if the file cannot be written, and leaves what was there whole."""
    if QApplication.instance() is None:
        _application_for_fonts()
    layout = page_layout(paper)
    booklet = Booklet(gather(schedule, risk), layout.fullRect(QPageLayout.Unit.Point).size())
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageLayout(layout)
    writer.setTitle(orders.subtitle(schedule))
    writer.setCreator(f"BAQCASP Desktop {__version__}")
    if not booklet.paint(writer):
        raise RuntimeError("Qt could not paint the PDF.")
    write_atomically(Path(path), bytes(buffer.data().data()))


@cache
def _application_for_fonts() -> QApplication:
    # Windows and macOS need no display, and their offscreen platform finds no fonts.
    needs_no_display = sys.platform in ("win32", "darwin")
    return QApplication(["baqcasp", *([] if needs_no_display else ["-platform", "offscreen"])])
