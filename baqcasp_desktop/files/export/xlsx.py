"""A workbook that is written with XlsxWriter, and in which people's text always stays text."""

import re
from datetime import datetime, time
from io import BytesIO
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from baqcasp_desktop import __version__
from baqcasp_desktop.translation import tr

Look = dict[str, Any]
"""The properties of a cell's format, under XlsxWriter's names."""
LONGEST_TEXT = 32_767
_A4 = 9
_FORMULA_SIGNS = ("=", "+", "-", "@")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Book:
    def __init__(self) -> None:
        self._data = BytesIO()
        self._workbook = Workbook(self._data, {"in_memory": True})
        self._workbook.set_properties({"author": f"BAQCASP Desktop {__version__}"})
        self._formats: dict[tuple[tuple[str, Any], ...], Format] = {}

    def add_sheet(self, name: str, upright: bool = False) -> Worksheet:
        """It prints one A4 page wide, with its name and the page's number at the foot."""
        sheet = self._workbook.add_worksheet(name)
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        (sheet.set_portrait if upright else sheet.set_landscape)()
        sheet.set_margins(0.5, 0.5, 0.5, 0.7)
        folio = tr("Page {page} of {pages}").format(page="&P", pages="&N")
        sheet.set_footer(f"&L&A&R{folio}", {"margin": 0.35})
        return sheet

    def format(self, look: Look) -> Format:
        if (key := tuple(look.items())) not in self._formats:
            self._formats[key] = self._workbook.add_format(look)
        return self._formats[key]

    def put(
        self, sheet: Worksheet, row: int, column: int,
        value: str | float | datetime | time | None, look: Look,
    ) -> None:  # fmt: skip
        """Rows and columns count from 0."""
        if value is None or value == "":
            sheet.write_blank(row, column, None, self.format(look))
        elif isinstance(value, str):
            self._put_text(sheet, row, column, value, look)
        elif isinstance(value, datetime | time):
            sheet.write_datetime(row, column, value, self.format(look))
        else:
            sheet.write_number(row, column, value, self.format(look))

    def put_merged(
        self, sheet: Worksheet, rows: range, columns: range, value: str | None, look: Look
    ) -> None:
        if len(rows) * len(columns) > 1:
            sheet.merge_range(rows[0], columns[0], rows[-1], columns[-1], "", self.format(look))
        self.put(sheet, rows[0], columns[0], value, look)

    def close(self) -> bytes:
        self._workbook.close()
        return self._data.getvalue()

    def _put_text(self, sheet: Worksheet, row: int, column: int, text: str, look: Look) -> None:
        text = _NOT_XML.sub("\ufffd", text[:LONGEST_TEXT])
        if text.startswith(_FORMULA_SIGNS):
            # So that it also stays text when someone edits the cell.
            look = look | {"quote_prefix": True}
        if text.startswith("<r>"):
            # XlsxWriter takes such a text for its own markup, and would not escape it.
            sheet.write_rich_string(
                row, column, text[0], self.format({}), text[1:], self.format(look)
            )
        else:
            sheet.write_string(row, column, text, self.format(look))
