"""Web pages and Excel 2003 XML, which terminal systems often export under the name .xls."""

import re
from typing import Any

from defusedxml import ElementTree
from lxml import etree, html

from baqcasp_desktop.files.importing.step1_sheets.sheet import (
    MAX_AREA,
    MAX_CELLS,
    Refused,
    Sheet,
    damaged,
    sparse,
    too_large,
)
from baqcasp_desktop.translation import tr

_EXCEL = "urn:schemas-microsoft-com:office:spreadsheet"
_WIDEST = 1000
_BLOCKS = ("p", "div", "caption", "h1", "h2", "h3", "h4", "h5", "h6", "li", "tr")
_BREAK, _TABLE_PLACE = "\u2028", "\ufffc"
"""These mark the end of a line and the place of a table in a page's text."""


def is_markup(text: str) -> bool:
    pattern = r"<(\?xml|!doctype|html|table|meta|body|head|style)\b"
    return text.lstrip().startswith("<") and bool(re.search(pattern, text[:20_000], re.I))


def read_markup(text: str) -> list[Sheet]:
    if text.count("<") > MAX_CELLS:
        raise too_large()
    if re.search(r"<(\w+:)?Workbook\b", text[:4000]) and _EXCEL in text[:4000]:
        return _excel_xml(text)
    if (last := text.lower().rfind("<table")) < 0:
        raise Refused(tr("This web page or XML file holds no table. Ask for it as .xlsx or .csv."))
    if not re.search("</(table|body|html)", text[last:], re.I):
        raise damaged()
    try:
        return [_web_page(text)]
    except (etree.LxmlError, ValueError):
        raise damaged() from None


def _web_page(text: str) -> Sheet:
    """All tables one below the other, with the text between them as titles."""
    clean = re.sub(f"[\0-\x08\x0b\x0c\x0e-\x1f{_TABLE_PLACE}]", " ", text).encode()
    page = html.document_fromstring(clean, html.HTMLParser(encoding="utf-8"))
    etree.strip_elements(page, "script", "style", "title", "xml", etree.Comment, with_tail=False)
    for label in page.xpath("//td//*[@aria-hidden='true']"):  # A header, repeated for phones.
        label.drop_tree()
    for element in page.iter("br", "td", "th", *_BLOCKS):
        element.text = " " + (element.text or "")
        element.tail = (_BREAK if element.tag in _BLOCKS else " ") + (element.tail or "")
    tables = []
    for table in list(page.iter("table")):
        own = table.xpath("tr | */tr")
        nested = max(
            (len(each.xpath(".//tr")) for each in table.iterdescendants("table")), default=0
        )
        # A table that is smaller than one inside it only lays out the page.
        if nested <= len(own) and page in table.iterancestors():
            caption = "".join(each.text_content() for each in table.findall("caption"))
            tables.append([row.xpath("td | th") for row in own])
            table.clear(keep_tail=True)
            table.text = _BREAK + caption + _TABLE_PLACE
    rows: list[list[str]] = []
    sheet = Sheet("", {})
    for between, table in zip(page.text_content().split(_TABLE_PLACE), [*tables, []], strict=False):
        rows += [[" ".join(line.split())] for line in between.split(_BREAK) if line.strip()]
        rows.append([])
        _add_table(table, rows, sheet)
    sheet.rows = sparse(rows)
    return sheet


def _add_table(table: list[list[Any]], rows: list[list[str]], sheet: Sheet) -> None:
    covered: dict[int, int] = {}  # By column: the last row that a cell from above reaches down to.
    for line, cells in enumerate(table, len(rows)):
        rows.append(row := list[str]())
        for cell in cells:
            while covered.get(len(row), -1) >= line:
                row.append("")
            across, down = (
                min(max(1, int(span[:4])), _WIDEST)
                if (span := cell.get(key, "")).isdecimal()
                else 1
                for key in ("colspan", "rowspan")
            )
            first = len(row)
            if (first + across) * line > MAX_AREA or first > _WIDEST or len(sheet.merged) > 20_000:
                raise too_large()
            row += [" ".join(cell.text_content().split()), *[""] * (across - 1)]
            if across > 1 or down > 1:
                sheet.merged.append((line, first, line + down - 1, first + across - 1))
                covered |= dict.fromkeys(range(first, first + across), line + down - 1)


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
