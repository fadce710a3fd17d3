"""Writes the workbook to fill in, but never over one that has been filled in."""

from io import BytesIO
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from baqcasp_desktop.files.atomic import write_atomically
from baqcasp_desktop.files.errors import refusal
from baqcasp_desktop.files.example import EXAMPLE
from baqcasp_desktop.files.export.input_sheets import template_workbook
from baqcasp_desktop.translation import tr


def write_template(path: Path, full: bool = False) -> None:
    """`full` adds what few terminals need: quays, services, tide heights and more.

    The only file that it replaces is a template in which nothing has been changed.
    """
    path = Path(path)
    if path.is_file() and path.stat().st_size and not _is_untouched_template(path):
        text = tr("This file exists and may hold your data, so it was kept. Give another name.")
        raise refusal(path, text)
    write_atomically(path, template_workbook(EXAMPLE, full))


def _is_untouched_template(path: Path) -> bool:
    try:
        found = _checksums(path)
    except (OSError, BadZipFile):
        return False
    templates = (BytesIO(template_workbook(EXAMPLE, full)) for full in (False, True))
    return found in map(_checksums, templates)


def _checksums(workbook: Path | BytesIO) -> dict[str, int]:
    """Of each part of a workbook, except the properties that say when it was written."""
    with ZipFile(workbook) as archive:
        return {p.filename: p.CRC for p in archive.infolist() if "docProps" not in p.filename}
