"""The fitted stays on a hidden sheet, so that an exported workbook means the same plan."""

import json
from collections.abc import Mapping
from typing import Any

from baqcasp_desktop.files.encoding import Damaged, decode, encode
from baqcasp_desktop.files.export.xlsx import LONGEST_TEXT, Book
from baqcasp_desktop.terminal.tables.stay_fit import StayFit

FIT_SHEET = "Fitted stays"


def add_fit_sheet(book: Book, fit: StayFit) -> None:
    """As JSON, down the first column. It has no spaces, since cells are trimmed on import."""
    sheet = book.add_sheet(FIT_SHEET)
    text = json.dumps(encode(fit), separators=(",", ":")).replace(" ", "\\u0020")
    for row, start in enumerate(range(0, len(text), LONGEST_TEXT)):
        book.put(sheet, row, 0, text[start : start + LONGEST_TEXT], {})
    sheet.hide()


def fit_from_rows(rows: Mapping[int, Mapping[int, Any]]) -> StayFit | None:
    """None if someone has changed the sheet so that it no longer holds a fit."""
    try:
        text = "".join(str(row.get(0, "")) for row in rows.values())
        return decode(StayFit, json.loads(text), FIT_SHEET)
    except (ValueError, RecursionError, Damaged):
        return None
