"""Listings as worksheets: typed cells under a frozen header, set up for printing."""

import textwrap
from datetime import datetime
from itertools import pairwise

from xlsxwriter.worksheet import Worksheet

from baqcasp_desktop.files.export.listing import Estimated, Field, Listing, Style, Value
from baqcasp_desktop.files.export.xlsx import Book, Look

INK, MUTED, RULE, HEAD = "#1B2430", "#5A6675", "#D3D9E0", "#DCE6F1"
LINE = 14
"""The height of a line of text, in points."""
PAGE_ROWS = 44
"""The rows that surely fit on an upright page."""
WIDEST_NAME, WIDEST_PROSE = 36, 80
MOST_PAGE_BREAKS = 1000
"""Excel takes at most 1,026."""

TEXT: Look = {
    "font_name": "Arial", "font_size": 10, "font_color": INK, "valign": "top", "text_wrap": True,
}  # fmt: skip
HEADER = TEXT | {"bold": True, "valign": "vcenter", "bg_color": HEAD, "bottom": 1}
_FORMATS = {Style.MOMENT: "ddd d mmm hh:mm", Style.SHARE: "0%"}


def cell_look(style: Style, first: bool = False) -> Look:
    """The `first` row of a group has a darker line above it."""
    return TEXT | {
        "align": "right" if style.numeric else "left",
        "indent": 1,
        "text_wrap": style in (Style.NAME, Style.PROSE),
        "num_format": _FORMATS.get(style, "General"),
        "top": 1,
        "top_color": INK if first else RULE,
    }


def add_report(
    book: Book, name: str, title: str, subtitle: str, widths: list[float], upright: bool
) -> Worksheet:
    """A sheet whose first two rows hold the title and the subtitle."""
    sheet = book.add_sheet(name, upright)
    sheet.hide_gridlines(2)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    book.put(sheet, 0, 0, title, TEXT | {"font_size": 14, "bold": True, "text_wrap": False})
    sheet.set_row(0, 24)
    put_paragraph(book, sheet, 1, subtitle, widths, TEXT | {"font_color": MUTED})
    return sheet


def put_paragraph(
    book: Book, sheet: Worksheet, row: int, text: str, widths: list[float], look: Look = TEXT
) -> None:
    """In one cell that is merged across all columns."""
    book.put_merged(sheet, range(row, row + 1), range(len(widths)), text, look)
    sheet.set_row(row, row_height(text, sum(widths)))


def row_height(text: str, width: float) -> float:
    """Not every spreadsheet program makes a row as high as its text. Excel allows 409 points."""
    room = max(1, int(width) - 2)
    lines = sum(len(textwrap.wrap(part, room)) or 1 for part in text.split("\n"))
    return min(409, LINE * lines + 2)


def add_listing(book: Book, name: str, listing: Listing, subtitle: str) -> None:
    widths = [_width(listing, column) for column in range(len(listing.fields))]
    sheet = add_report(book, name, listing.title, subtitle, widths, upright=sum(widths) <= 125)
    top, last = 2, 2 + len(listing.rows)
    for column, field in enumerate(listing.fields):
        side = "right" if field.numeric else "left"
        book.put(sheet, top, column, field.header, HEADER | {"align": side, "indent": 1})
    sheet.set_row(top, 2 * LINE + 2)
    _put_rows(book, sheet, listing, top + 1, widths)
    # Notes go under the table, so that the frozen rows leave room to read.
    for row, note in enumerate(listing.notes, last + 2):
        put_paragraph(book, sheet, row, note, widths)
    sheet.autofilter(top, 0, last, len(widths) - 1)
    sheet.freeze_panes(top + 1, 1)
    sheet.repeat_rows(0, top)
    sheet.set_h_pagebreaks([top + 1 + row for row in _page_starts(listing)][:MOST_PAGE_BREAKS])


def _put_rows(
    book: Book, sheet: Worksheet, listing: Listing, first: int, widths: list[float]
) -> None:
    looks = {
        opens: [cell_look(field.style, opens) for field in listing.fields]
        for opens in (True, False)
    }
    for index, values in enumerate(listing.rows):
        row, height = first + index, 0.0
        own = looks[index == 0 or listing.starts_group(index)]
        for column, (value, look, width) in enumerate(zip(values, own, widths, strict=True)):
            if isinstance(value, Estimated):
                look = look | {"num_format": '"≈ "General'}
            elif isinstance(value, str) and (len(value) > width - 2 or "\n" in value):
                height = max(height, row_height(value, width))
            book.put(sheet, row, column, value, look)
        if height:
            sheet.set_row(row, height)


def _page_starts(listing: Listing) -> list[int]:
    """Pages break between groups of rows, so that one operator's duties can be torn off."""
    groups = [row for row in range(len(listing.rows)) if listing.starts_group(row)]
    pages = [0]
    for start, end in pairwise([*groups, len(listing.rows)]):
        if start > pages[-1] and end - pages[-1] > PAGE_ROWS:
            pages.append(start)
    return pages[1:]


def _shown(field: Field, value: Value) -> str:
    return "Wed 28 Sep 00:00" if isinstance(value, datetime) else field.text(value)


def _width(listing: Listing, column: int) -> float:
    field = listing.fields[column]
    values = {row[column] for row in listing.rows}
    lines = (line for value in values for line in _shown(field, value).split("\n"))
    longest = max(map(len, lines), default=0)
    # A header wraps onto two lines, and leaves room for its filter button.
    header = max(len(field.header) / 2 + 2, *map(len, field.header.split() or [""])) + 2
    most = WIDEST_PROSE if field.style is Style.PROSE else WIDEST_NAME
    return min(max(longest * 1.05, header) + 3, most)
