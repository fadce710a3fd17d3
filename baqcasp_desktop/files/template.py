"""The template-shaped sheets: the workbook to fill in, and the data beside an exported plan."""

import re
from datetime import datetime, time
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from baqcasp_desktop.files.atomic import write_atomically
from baqcasp_desktop.files.errors import refusal
from baqcasp_desktop.files.example import EXAMPLE
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import OFF, Column, Kind
from baqcasp_desktop.terminal.tables.columns import LISTS, SETTINGS, Table
from baqcasp_desktop.terminal.tables.rows import Row, Tables
from baqcasp_desktop.translation import tr

FORMULA_SIGNS = ("=", "+", "-", "@")
_RIGHT = Alignment(horizontal="right")
_MOMENT_FORMAT = "yyyy-mm-dd hh:mm"
_FORMATS = {Kind.TEXT: "@", Kind.BAYS: "@", Kind.MOMENT: _MOMENT_FORMAT}
_WIDTHS = {Kind.TEXT: 22, Kind.MOMENT: 18, Kind.CLOCK_OR_MOMENT: 18, Kind.BAYS: 20}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_VALIDATED_ROWS = 2000
_font = partial(Font, name="Calibri", size=11)


def write_template(path: Path, full: bool = False) -> None:
    """`full` adds what a plain terminal has no use for: quays, services, tide heights and more.

    The only file that it replaces is a template in which nothing has been changed.
    """
    path = Path(path)
    if path.is_file() and path.stat().st_size and not _is_untouched_template(path):
        text = tr("This file exists and may hold your data, so it was kept. Give another name.")
        raise refusal(path, text)
    write_atomically(path, _template(full).getvalue())


def _is_untouched_template(path: Path) -> bool:
    try:
        found = _checksums(path)
    except (OSError, BadZipFile):
        return False
    return any(found == _checksums(_template(full)) for full in (False, True))


def _checksums(workbook: Path | BytesIO) -> dict[str, int]:
    """Of each part of a workbook, except the properties that say when it was written."""
    with ZipFile(workbook) as archive:
        return {p.filename: p.CRC for p in archive.infolist() if "docProps" not in p.filename}


def _template(full: bool) -> BytesIO:
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    add_input_sheets(workbook, EXAMPLE, full)
    for table in (table for table in LISTS if table.sheet in workbook.sheetnames):
        for cell, column in zip(workbook[table.sheet][1], _columns(table, (), full), strict=True):
            cell.comment = Comment(_help(column), "BAQCASP", height=110, width=280)
    workbook.save(data := BytesIO())
    return data


def add_input_sheets(workbook: Workbook, tables: Tables, full: bool = False) -> None:
    """Adds a sheet for each table that is plain or used. They import back to the same tables."""
    # With several quays, each row needs a cell to name its own in.
    wide = full or bool(tables.quays)
    _add_settings(workbook, tables.settings, _columns(SETTINGS, (tables.settings,), wide))
    for table in LISTS:
        if (rows := tables.rows(table.key)) or table.plain or full:
            _add_list(workbook, table, rows, _columns(table, rows, wide))


def storable(text: str) -> str:
    # A workbook writes `_x0041_` for a character, so that run of letters needs an escape itself.
    return re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", _NOT_XML.sub("\ufffd", text))


def put_text(cell: Cell, text: str) -> None:
    """Text that stays text, whatever it begins with, also when someone edits the cell."""
    cell.value, cell.data_type = storable(text), "s"
    if text.startswith(FORMULA_SIGNS):
        cell.quotePrefix = True


def _add_settings(workbook: Workbook, settings: Row, columns: list[Column]) -> None:
    sheet = _add_sheet(workbook, SETTINGS, {"Setting": 26, "Value": 24, "Notes": 88})
    for row, column in enumerate(columns, 2):
        sheet.cell(row, 1, column.header).font = _font(bold=column.required)
        _put(sheet.cell(row, 2), column, settings[column.key])
        sheet.cell(row, 2).alignment = Alignment(horizontal="left")
        sheet.cell(row, 3, _help(column)).font = _font(color="5A6675")
        _validate(sheet, column, f"B{row}")


def _columns(table: Table, rows: tuple[Row, ...], full: bool) -> list[Column]:
    unused = {*table.internal, *(() if full else table.special)}.difference(*rows)
    return [column for column in table.columns if column.key not in unused]


def _add_list(
    workbook: Workbook, table: Table, rows: tuple[Row, ...], columns: list[Column]
) -> None:
    widths = {c.header: max(len(c.header) + 3, _WIDTHS.get(c.kind, 10)) for c in columns}
    sheet = _add_sheet(workbook, table, widths)
    for place, column in enumerate(columns, 1):
        letter = get_column_letter(place)
        sheet.column_dimensions[letter].number_format = _FORMATS.get(column.kind, "General")
        if column.kind is not Kind.TEXT:
            sheet.cell(1, place).alignment = _RIGHT
        if not (column.required or column.key in ("loa_m", "moves")):
            sheet.cell(1, place).font = _font(italic=True)
        _validate(sheet, column, f"{letter}2:{letter}{len(rows) + _VALIDATED_ROWS}")
        for line, row in enumerate(rows, 2):
            if column.key in row:
                _put(sheet.cell(line, place), column, row[column.key])


def _add_sheet(workbook: Workbook, table: Table, widths: dict[str, int]) -> Worksheet:
    sheet: Worksheet = workbook.create_sheet(table.sheet)
    for place, (header, width) in enumerate(widths.items(), 1):
        cell = sheet.cell(1, place, header)
        cell.font, cell.fill = _font(bold=True), PatternFill("solid", fgColor="DCE6F1")
        sheet.column_dimensions[get_column_letter(place)].width = width
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    setup = sheet.page_setup
    setup.orientation, setup.paperSize, setup.fitToHeight = "landscape", int(sheet.PAPERSIZE_A4), 0
    if (footer := sheet.oddFooter) is not None:
        footer.left.text = "&A"
    return sheet


def _put(cell: Any, column: Column, value: Any) -> None:
    cell.number_format = _FORMATS.get(column.kind, "General")
    if isinstance(value, datetime | time):
        cell.number_format = "hh:mm" if isinstance(value, time) else _MOMENT_FORMAT
    if column.kind is not Kind.TEXT:
        cell.alignment = _RIGHT
    if value is None or isinstance(value, datetime | time | int | float):
        cell.value = value
    else:
        put_text(cell, formats.cell_text(value))


def _help(column: Column) -> str:
    parts = [tr(column.help)]
    if column.required:
        parts.append(tr("Required."))
    elif column.default is not None:
        parts.append(tr("If blank: {value}.").format(value=formats.cell_text(column.default)))
    if column.can_be_off:
        parts.append(tr('Type "{word}" to switch it off.').format(word=OFF))
    return " ".join(parts)


def _validate(sheet: Worksheet, column: Column, cells: str) -> None:
    rule = DataValidation(allow_blank=True, showErrorMessage=True, errorTitle=column.header)
    if column.can_be_off:
        return  # Its cell may hold the word "none" as well as a figure.
    if column.choices:
        rule.type, rule.formula1 = "list", '"{}"'.format(",".join(map(str, column.choices)))
        rule.error = tr(column.help)
    elif column.kind in (Kind.WHOLE, Kind.NUMBER):
        rule.type = "whole" if column.kind is Kind.WHOLE else "decimal"
        rule.operator, rule.formula1, rule.formula2 = "between", str(column.least), str(column.most)
        text = tr("Use a figure from {least} to {most}.")
        rule.error = text.format(least=formats.number(column.least), most=f"{column.most:,}")
    elif column.kind in (Kind.MOMENT, Kind.CLOCK_OR_MOMENT):
        # Only a warning, since TBA and typed dates are read as well.
        rule.type, rule.operator, rule.formula1 = "decimal", "greaterThanOrEqual", "0"
        rule.errorStyle = "warning"
        rule.error = f"{tr('This is not a date or a time.')} {tr(column.help)}"
    else:
        return
    rule.add(cells)
    sheet.add_data_validation(rule)
