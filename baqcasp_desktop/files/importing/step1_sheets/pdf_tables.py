"""The ruled tables of a PDF, page after page, as one sheet."""

import io
import re
from bisect import bisect_left
from typing import Any

import numpy as np

from baqcasp_desktop.files.importing.step1_sheets.sheet import Refused, Sheet, sparse
from baqcasp_desktop.translation import tr

MAX_PAGES = 50
_MOST_CUT_LETTERS = 40
"""A few long names may overflow their cells."""


def read_pdf(data: bytes) -> Sheet:
    import pdfplumber  # It is slow to import.

    sheet, rows, seen = Sheet("", {}), list[list[str]](), set[str]()
    try:
        with pdfplumber.open(io.BytesIO(data)) as pdf:
            if len(pdf.pages) > MAX_PAGES:
                text = tr("It has more than {most} pages, the limit. Ask for a shorter list.")
                raise Refused(text.format(most=MAX_PAGES))
            for page in pdf.pages:
                _add_page(page.dedupe_chars(), page is pdf.pages[-1], rows, sheet, seen)
    except Refused:
        raise
    except Exception as error:  # pdfminer raises errors of many kinds.
        raise Refused(tr("This PDF is damaged or has a password. Get a new copy.")) from error
    sheet.rows = sparse(rows)
    if not any(len(row) > 1 for row in sheet.rows.values()):
        raise _no_table(1)
    return sheet


def _add_page(
    page: Any, is_last: bool, rows: list[list[str]], sheet: Sheet, seen: set[str]
) -> None:
    """Repeated titles and page footers are left out, so that a table runs on over the pages."""
    tables, lines = page.find_tables(), page.extract_text_lines()
    if page.images and not lines:
        text = tr("Page {page} is a scan, with no text to read. Ask for the list as a spreadsheet.")
        raise Refused(text.format(page=page.page_number))
    if not tables and any(re.search(r"\d:\d\d|\d[/.-]\d+[/.-]\d", line["text"]) for line in lines):
        raise _no_table(page.page_number)
    if _cut_letters(page, tables) > _MOST_CUT_LETTERS:
        text = tr(
            "On page {page} the text runs across the ruled lines, as in a drawn berth chart, so "
            "its cells cannot be told apart. Ask for the list as a spreadsheet."
        )
        raise Refused(text.format(page=page.page_number))
    bottom = 0.0
    for table in (*tables, *[None] * is_last):
        top = table.bbox[1] if table else page.bbox[3]
        for text in (line["text"] for line in lines if bottom <= line["top"] < top - 1):
            if (
                title := re.sub(r"\b\d{1,2} ?(/|of) ?\d{1,2}$|(?i:page) \d+", "", text)
            ) not in seen:
                seen.add(title)
                rows += [[], [text]] if title.strip() else []
        if table:
            lefts, tops = (sorted({cell[side] for cell in table.cells}) for side in (0, 1))
            for x0, y0, x1, y1 in table.cells:
                first = len(rows) + tops.index(y0), lefts.index(x0)
                last = len(rows) + bisect_left(tops, y1) - 1, bisect_left(lefts, x1) - 1
                sheet.merged += [(*first, *last)] * (first != last)
            rows += [[" ".join((cell or "").split()) for cell in row] for row in table.extract()]
            bottom = table.bbox[3]


def _cut_letters(page: Any, tables: list[Any]) -> int:
    """How many letters the right edge of a cell runs through."""
    letters = [(c["x0"], c["x1"], c["top"]) for c in page.chars if c["text"].strip()]
    left, right, top = np.reshape(letters, (-1, 3)).T
    cells = (cell for table in tables for cell in table.cells)
    return sum(((left < x) & (x < right) & (y0 < top) & (top < y1)).sum() for _, y0, x, y1 in cells)


def _no_table(page: int) -> Refused:
    text = tr("Page {page} has no table with ruled lines. Ask for the list as a spreadsheet.")
    return Refused(text.format(page=page))
