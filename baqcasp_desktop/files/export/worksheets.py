"""Listings as worksheets: typed cells, a frozen header, and set up for printing."""

import textwrap
from datetime import datetime

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from baqcasp_desktop.files.export.bulk_rows import ESTIMATED, BulkRows, CellWriter, row_template
from baqcasp_desktop.files.export.listing import Estimated, Field, Listing, Style, Value
from baqcasp_desktop.files.template import put_text
from baqcasp_desktop.translation import tr

INK, MUTED, RULE, HEAD = "1B2430", "5A6675", "D3D9E0", "DCE6F1"
LINE = 14
"""The height of a line of text, in points."""
PAGE_ROWS = 44
"""What an upright page surely holds."""
WIDEST_NAME, WIDEST_PROSE = 36, 80

_FORMATS = {Style.MOMENT: "ddd d mmm hh:mm", Style.SHARE: "0%"}


def add_styles(workbook: Workbook) -> None:
    """Named, since giving each cell its own font and border is slow."""

    def add(name: str, font: Font, alignment: Alignment, **more: object) -> None:
        style = NamedStyle(name, font=font, alignment=alignment)
        for key, value in more.items():
            setattr(style, key, value)
        workbook.add_named_style(style)

    def font(size: int = 10, bold: bool = False, colour: str = INK) -> Font:
        return Font(name="Arial", size=size, bold=bold, color=colour)

    hair, firm = Side("thin", color=RULE), Side("thin", color=INK)
    add("Plan title", font(14, True), Alignment(vertical="center"))
    add("Plan heading", font(11, True), Alignment(vertical="bottom"), border=Border(bottom=firm))
    add("Plan note", font(colour=MUTED), Alignment(vertical="top", wrap_text=True))
    add("Plan text", font(), Alignment(vertical="top", wrap_text=True))
    for style in Style:
        side = "right" if Field("", style).numeric else "left"
        add(
            f"Plan {style.name.lower()} header",
            font(bold=True),
            Alignment(side, "center", wrap_text=True, indent=1),
            fill=PatternFill("solid", fgColor=HEAD),
            border=Border(bottom=firm),
        )
        for suffix, top in (("", hair), (" first", firm)):
            add(
                f"Plan {style.name.lower()}{suffix}",
                font(),
                Alignment(side, "top", wrap_text=style in (Style.NAME, Style.PROSE), indent=1),
                border=Border(top=top),
                number_format=_FORMATS.get(style, "General"),
            )


def put(sheet: Worksheet, row: int, column: int, value: Value, style: str) -> Cell:
    cell = sheet.cell(row, column)
    assert isinstance(cell, Cell)
    cell.style = style
    if isinstance(value, str):
        put_text(cell, value)
    else:
        cell.value = value
    if isinstance(value, Estimated):
        cell.number_format = ESTIMATED
    return cell


def put_paragraph(sheet: Worksheet, row: int, text: str, columns: int, style: str) -> None:
    """In cells merged across `columns`."""
    put(sheet, row, 1, text, style)
    sheet.merge_cells(start_row=row, start_column=1, end_row=row, end_column=columns)
    width = sum(sheet.column_dimensions[get_column_letter(c + 1)].width for c in range(columns))
    sheet.row_dimensions[row].height = _height(_lines(text, width))


def _lines(text: str, width: float) -> int:
    return len(textwrap.wrap(text, int(width) - 2)) if len(text) > width - 2 else 1


def _height(lines: int) -> float:
    """Not every spreadsheet program makes a row as high as its text. Excel allows 409 points."""
    return min(409, LINE * lines + 2)


def add_sheet(workbook: Workbook, name: str, upright: bool) -> Worksheet:
    sheet: Worksheet = workbook.create_sheet(name)
    sheet.sheet_view.showGridLines = False
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    setup, margins = sheet.page_setup, sheet.page_margins
    setup.orientation = "portrait" if upright else "landscape"
    setup.paperSize, setup.fitToWidth, setup.fitToHeight = int(sheet.PAPERSIZE_A4), 1, 0
    margins.left = margins.right = 0.5
    margins.top, margins.bottom, margins.footer = 0.5, 0.7, 0.35
    if (footer := sheet.oddFooter) is not None:
        footer.left.text = "&A"
        footer.right.text = tr("Page {page} of {pages}").format(page="&P", pages="&N")
    return sheet


def put_title(sheet: Worksheet, title: str, notes: tuple[str, ...], columns: int) -> int:
    """Returns the row for the header."""
    put(sheet, 1, 1, title, "Plan title")
    sheet.row_dimensions[1].height = 24
    for row, note in enumerate(notes, 2):
        put_paragraph(sheet, row, note, columns, "Plan note")
    return len(notes) + 2


def add_listing(
    workbook: Workbook, name: str, listing: Listing, subtitle: str
) -> dict[Worksheet, BulkRows]:
    """Returns what `bulk_rows.saved` has to add to it."""
    widths = [_width(listing, column) for column in range(len(listing.fields))]
    sheet = add_sheet(workbook, name, upright=sum(widths) <= 125)
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    # Notes go under the table, so that what is frozen above it leaves room to read.
    top = put_title(sheet, listing.title, (subtitle,), len(widths))
    for column, field in enumerate(listing.fields, 1):
        put(sheet, top, column, field.header, f"Plan {field.style.name.lower()} header")
    sheet.row_dimensions[top].height = 2 * LINE + 2
    bulk = _put_rows(sheet, listing, top + 1, widths)
    last = top + len(listing.rows)
    for row, note in enumerate(listing.notes, last + 2):
        put_paragraph(sheet, row, note, len(widths), "Plan text")
    sheet.auto_filter.ref = f"A{top}:{get_column_letter(len(widths))}{last}"
    sheet.freeze_panes = f"B{top + 1}"
    sheet.print_title_rows = f"1:{top}"
    _keep_groups_whole(sheet, listing, top)
    return {sheet: bulk} if bulk.xml else {}


def _put_rows(sheet: Worksheet, listing: Listing, first: int, widths: list[float]) -> BulkRows:
    styles = [f"Plan {field.style.name.lower()}" for field in listing.fields]
    template, writer, xml = row_template(len(styles)), CellWriter(sheet), []
    columns = list(zip(*listing.rows, strict=True))
    heights = _heights(columns, widths)
    written = zip(*map(writer.column, columns, styles), strict=True)
    for index, (values, cells) in enumerate(zip(listing.rows, written, strict=True)):
        suffix = " first" if index == 0 or listing.starts_group(index) else ""
        if index + 1 < len(listing.rows):
            height = f' ht="{heights[index]}" customHeight="1"' if index in heights else ""
            if suffix:
                cells = tuple(map(writer.xml, values, [style + suffix for style in styles]))
            xml.append(template.format(first + index, height, *cells))
            continue
        # The last row goes through openpyxl, which then records the sheet's true size.
        for column, value in enumerate(values):
            put(sheet, first + index, column + 1, value, styles[column] + suffix)
        if index in heights:
            sheet.row_dimensions[first + index].height = heights[index]
    return BulkRows("".join(xml), first + len(xml))


def _heights(columns: list[tuple[Value, ...]], widths: list[float]) -> dict[int, float]:
    """Of the rows in which a text wraps."""
    heights: dict[int, float] = {}
    for values, width in zip(columns, widths, strict=False):
        lines = {text: _lines(text, width) for text in set(values) if isinstance(text, str)}
        wrapped: dict[Value, float] = {text: _height(n) for text, n in lines.items() if n > 1}
        for row, value in enumerate(values) if wrapped else ():
            if value in wrapped:
                heights[row] = max(heights.get(row, 0), wrapped[value])
    return heights


def _keep_groups_whole(sheet: Worksheet, listing: Listing, top: int) -> None:
    """Breaks pages between groups, so that one operator's duties can be torn off."""
    starts = [row for row in range(len(listing.rows)) if listing.starts_group(row)]
    page = 0
    for start, end in zip(starts, [*starts[1:], len(listing.rows)], strict=False):
        # Excel takes at most 1,026 page breaks.
        if start > page and end - page > PAGE_ROWS and len(sheet.row_breaks) < 1000:
            sheet.row_breaks.append(Break(id=top + start))
            page = start


def _width(listing: Listing, column: int) -> float:
    field = listing.fields[column]
    values = {row[column] for row in listing.rows}
    longest = max(
        (16 if isinstance(value, datetime) else len(field.text(value)) for value in values),
        default=0,
    )
    # A header wraps onto two lines, and leaves room for its filter button.
    header = max(len(field.header) / 2 + 2, *map(len, field.header.split() or [""])) + 2
    most = WIDEST_PROSE if field.style is Style.PROSE else WIDEST_NAME
    return min(max(longest * 1.05, header) + 3, most)
