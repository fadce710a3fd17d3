"""What terminal systems export under the name .xls: HTML tables, and Excel 2003 XML."""

import re
from html.parser import HTMLParser

from defusedxml import ElementTree

from baqcasp_desktop.files.importing.step1_sheets.sheet import (
    MAX_CELLS,
    Box,
    Refused,
    Sheet,
    damaged,
    sparse,
    too_large,
)
from baqcasp_desktop.translation import tr

_EXCEL = "urn:schemas-microsoft-com:office:spreadsheet"
_WIDEST = 1000
_BLOCKS = ("p", "div", "caption", "h1", "h2", "h3", "h4", "h5", "h6", "table", "tr", "br")


def is_markup(text: str) -> bool:
    pattern = r"<(\?xml|!doctype|html|table|meta|body|head|style)\b"
    return text.lstrip().startswith("<") and bool(re.search(pattern, text[:20_000], re.I))


def read_markup(text: str) -> list[Sheet]:
    if text.count("<") > MAX_CELLS:
        raise too_large()
    if re.search(r"<(\w+:)?Workbook\b", text[:4000]) and _EXCEL in text[:4000]:
        return _excel_xml(text)
    page = _Page()
    try:
        page.feed(text)
        page.close()
    except (AssertionError, ValueError):
        raise damaged() from None
    if not page.tables:
        raise Refused(tr("This web page holds no table. Save it from Excel as .xlsx."))
    if page.open_tables:
        raise damaged()
    return [Sheet("", sparse(page.rows), page.merged)]


class _Page(HTMLParser):
    """All tables one below the other, with the text between them as titles."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.merged: list[Box] = []
        self.tables = self.open_tables = 0
        self._text: list[str] = []
        self._cell: int | None = None
        self._covered: dict[int, int] = {}
        """By column: the last row that a cell from above reaches down to."""
        self._unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._unseen = tag in ("style", "script", "title", "xml")
        if tag in ("td", "th"):
            self._flush()
            self._open_cell(dict(attrs))
        elif tag == "table":
            self._flush()
            self.tables, self.open_tables = self.tables + 1, self.open_tables + 1
            self._covered = {}
            self.rows.append([])
        elif tag == "tr":
            self._flush()
            self.rows.append([])
        elif tag in _BLOCKS:
            self._text.append(" ")

    def handle_endtag(self, tag: str) -> None:
        self._unseen = False
        if tag in ("td", "th", "tr", "table") or (tag in _BLOCKS and self._cell is None):
            self._flush()
        self.open_tables -= tag == "table" and self.open_tables > 0

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._text.append(data)

    def _open_cell(self, attrs: dict[str, str | None]) -> None:
        self.rows = self.rows or [[]]
        line, row = len(self.rows) - 1, self.rows[-1]
        while self._covered.get(len(row), -1) >= line:
            row.append("")
        across, down = (
            min(max(1, int(span)), _WIDEST) if (span := attrs.get(key) or "").isdecimal() else 1
            for key in ("colspan", "rowspan")
        )
        self._cell = first = len(row)
        if first + across > 2 * _WIDEST or len(self.merged) > 20_000:
            raise too_large()
        row += [""] * across
        if across > 1 or down > 1:
            self.merged.append((line, first, line + down - 1, first + across - 1))
            self._covered |= dict.fromkeys(range(first, first + across), line + down - 1)

    def _flush(self) -> None:
        text = " ".join("".join(self._text).split())
        if self._cell is not None:
            self.rows[-1][self._cell] = text
        elif text:
            self.rows.append([text])
        self._text, self._cell = [], None


def _excel_xml(text: str) -> list[Sheet]:
    tag, sheets = f"{{{_EXCEL}}}", []
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
        for source in root.iter(f"{tag}Worksheet"):
            sheet, line = Sheet(source.get(f"{tag}Name", ""), {}), 0
            for row in source.iter(f"{tag}Row"):
                line, column, cells = int(row.get(f"{tag}Index", line + 1)), 0, {}
                for cell in row.iter(f"{tag}Cell"):
                    column = int(cell.get(f"{tag}Index", column + 1))
                    across, down = (int(cell.get(f"{tag}Merge{w}", 0)) for w in ("Across", "Down"))
                    if (data := cell.find(f"{tag}Data")) is not None:
                        value = "".join(data.itertext()).strip().removeprefix("1899-12-31T")
                        if value:
                            number = data.get(f"{tag}Type") == "Number"
                            cells[column - 1] = float(value) if number else value
                    if across or down:
                        sheet.merged.append(
                            (line - 1, column - 1, line + down - 1, column + across - 1)
                        )
                    column += across
                if cells:
                    sheet.rows[line - 1] = cells
            sheets.append(sheet)
    except (ElementTree.ParseError, ValueError):
        raise damaged() from None
    return sheets
