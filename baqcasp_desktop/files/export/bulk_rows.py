"""Saves a workbook whose long tables are written straight as XML.

openpyxl makes an object of every cell, which for a month's crane orders takes many seconds.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from io import BytesIO
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.worksheet import Worksheet

from baqcasp_desktop.files.export.listing import Estimated, Value
from baqcasp_desktop.files.template import FORMULA_SIGNS, storable

ESTIMATED = '"≈ "General'
LONGEST_TEXT = 32_767


@dataclass(frozen=True)
class BulkRows:
    """Rows that openpyxl does not hold, which go before the row `before`, which it does."""

    xml: str
    before: int


class CellWriter:
    """Gives all of a cell's element that follows its address, so that like cells can share it."""

    def __init__(self, sheet: Worksheet) -> None:
        self._sheet = sheet
        self._style_id = cache(self._register)

    def xml(self, value: Value, style: str) -> str:
        quoted = isinstance(value, str) and value.startswith(FORMULA_SIGNS)
        opening = f'" s="{self._style_id(style, isinstance(value, Estimated), quoted)}"'
        if value is None or value == "":
            return f"{opening}/>"
        if isinstance(value, str):
            text = escape(storable(value)[:LONGEST_TEXT])
            return f'{opening} t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
        number = to_excel(value) if isinstance(value, datetime) else float(value)
        return f"{opening}><v>{number:.16g}</v></c>"

    def column(self, values: Sequence[Value], style: str) -> list[str]:
        # An estimate equals the plain number, so it cannot share its text.
        if Estimated in map(type, values):
            return [self.xml(value, style) for value in values]
        written = {value: self.xml(value, style) for value in set(values)}
        return list(map(written.__getitem__, values))

    def _register(self, style: str, estimated: bool, quoted: bool) -> int:
        cell = Cell(self._sheet, 1, 1)
        cell.style, cell.quotePrefix = style, quoted
        if estimated:
            cell.number_format = ESTIMATED
        return cell.style_id


def row_template(columns: int) -> str:
    """To format with the row's number, its attributes, and then each cell's `CellWriter.xml`."""
    cells = (f'<c r="{get_column_letter(c + 1)}{{0}}{{{c + 2}}}' for c in range(columns))
    return f'<row r="{{0}}"{{1}}>{"".join(cells)}</row>'


def saved(workbook: Workbook, bulk: Mapping[Worksheet, BulkRows]) -> bytes:
    workbook.save(plain := BytesIO())
    # A sheet learns its place in the archive only as it is saved.
    by_part = {sheet.path.lstrip("/"): rows for sheet, rows in bulk.items()}
    whole = BytesIO()
    with ZipFile(plain) as source, ZipFile(whole, "w", ZIP_DEFLATED, compresslevel=2) as target:
        for name in source.namelist():
            part = source.read(name)
            if rows := by_part.get(name):
                at = part.index(b'<row r="%d"' % rows.before)
                part = part[:at] + rows.xml.encode() + part[at:]
            target.writestr(name, part)
    return whole.getvalue()
