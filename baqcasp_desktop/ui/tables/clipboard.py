"""Cells to and from the clipboard, in the forms that spreadsheets use."""

import csv
import html
import io
from typing import Any

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import BadCell

_FORMULA_SIGNS = ("=", "+", "-", "@")


def copy(rows: list[list[Any]]) -> None:
    """As a table whose text cells are marked as text, and as tab-separated lines."""
    lines = io.StringIO()
    csv.writer(lines, "excel-tab").writerows([_plain(value) for value in row] for row in rows)
    body = "".join(f"<tr>{''.join(map(_marked_up, row))}</tr>" for row in rows)
    data = QMimeData()
    data.setText(lines.getvalue())
    data.setHtml(f'<html><head><meta charset="utf-8"></head><table>{body}</table></html>')
    QGuiApplication.clipboard().setMimeData(data)


def pasted() -> list[list[str]]:
    text = QGuiApplication.clipboard().text()
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), "excel-tab", strict=True))
    except csv.Error:
        rows = [line.split("\t") for line in text.splitlines()]
    return [[_unguarded(cell) for cell in row or [""]] for row in rows]


def _plain(value: Any) -> str:
    text = formats.cell_text(value)
    return f"'{text}" if _is_text(value) and text.startswith(_FORMULA_SIGNS) else text


def _unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and text[1:].startswith(_FORMULA_SIGNS) else text


def _marked_up(value: Any) -> str:
    # The first attribute is Excel's, the second LibreOffice's.
    as_text = ' style="mso-number-format:\'\\@\'" sdnum="1033;0;@"' if _is_text(value) else ""
    return f"<td{as_text}>{html.escape(formats.cell_text(value))}</td>"


def _is_text(value: Any) -> bool:
    return isinstance(value, str | BadCell | tuple)
