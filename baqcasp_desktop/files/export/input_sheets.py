"""The tables as sheets that import again: the template, and the data beside an exported plan."""

from datetime import datetime, time
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from baqcasp_desktop.files.export.xlsx import Book, Look
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import OFF, Column, Kind
from baqcasp_desktop.terminal.tables.columns import LISTS, SETTINGS, Table
from baqcasp_desktop.terminal.tables.rows import Row, Tables
from baqcasp_desktop.translation import tr

_MOMENT_FORMAT = "yyyy-mm-dd hh:mm"
_FORMATS = {Kind.TEXT: "@", Kind.BAYS: "@", Kind.MOMENT: _MOMENT_FORMAT}
_WIDTHS = {Kind.TEXT: 22, Kind.MOMENT: 18, Kind.CLOCK_OR_MOMENT: 18, Kind.BAYS: 20}
_HEADER = {"bold": True, "bg_color": "#DCE6F1"}
_VALIDATED_ROWS = 2000


def template_workbook(tables: Tables, full: bool = False) -> bytes:
    """Each header has a note that explains it. `full` adds the tables and columns seldom used."""
    book = Book()
    for sheet, columns in add_input_sheets(book, tables, full):
        for place, column in enumerate(columns):
            note = {"author": "BAQCASP", "width": 280, "height": 110}
            sheet.write_comment(0, place, _help(column), note)
    return book.close()


def add_input_sheets(
    book: Book, tables: Tables, full: bool = False, empty: bool = True
) -> list[tuple[Worksheet, list[Column]]]:
    """Adds the settings, each table that has rows, and the usual tables even if they are `empty`.

    Returns the sheets of the tables, each with its columns.
    """
    # With several quays, each row needs a cell to name its own quay in.
    wide = full or bool(tables.quays)
    _add_settings(book, tables.settings, _columns(SETTINGS, (tables.settings,), wide))
    added = []
    for table in LISTS:
        if (rows := tables.rows(table.key)) or full or (table.plain and empty):
            columns = _columns(table, rows, wide)
            added.append((_add_table(book, table, rows, columns), columns))
    return added


def _columns(table: Table, rows: tuple[Row, ...], full: bool) -> list[Column]:
    unused = {*table.internal, *(() if full else table.special)}.difference(*rows)
    return [column for column in table.columns if column.key not in unused]


def _add_sheet(book: Book, table: Table) -> Worksheet:
    sheet = book.add_sheet(table.sheet)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    return sheet


def _add_settings(book: Book, settings: Row, columns: list[Column]) -> None:
    sheet = _add_sheet(book, SETTINGS)
    for place, (header, width) in enumerate({"Setting": 26, "Value": 24, "Notes": 88}.items()):
        sheet.set_column(place, place, width)
        book.put(sheet, 0, place, header, _HEADER)
    for row, column in enumerate(columns, 1):
        value, look = _cell(column, settings[column.key])
        book.put(sheet, row, 0, column.header, {"bold": column.required})
        book.put(sheet, row, 1, value, look | {"align": "left"})
        book.put(sheet, row, 2, _help(column), {"font_color": "#5A6675"})
        _validate(sheet, column, range(row, row + 1), 1)


def _add_table(book: Book, table: Table, rows: tuple[Row, ...], columns: list[Column]) -> Worksheet:
    sheet = _add_sheet(book, table)
    for place, column in enumerate(columns):
        look = _cell(column, None)[1]
        width = max(len(column.header) + 3, _WIDTHS.get(column.kind, 10))
        sheet.set_column(place, place, width, book.format(look))
        needed = column.required or column.key in ("loa_m", "moves")
        header = _HEADER | {"bold": needed, "italic": not needed, "align": look["align"]}
        book.put(sheet, 0, place, column.header, header)
        _validate(sheet, column, range(1, len(rows) + _VALIDATED_ROWS), place)
        for line, row in enumerate(rows, 1):
            if column.key in row:
                book.put(sheet, line, place, *_cell(column, row[column.key]))
    return sheet


def _cell(column: Column, value: Any) -> tuple[Any, Look]:
    shape = _FORMATS.get(column.kind, "General")
    if isinstance(value, datetime | time):
        shape = "hh:mm" if isinstance(value, time) else _MOMENT_FORMAT
    elif not isinstance(value, int | float):
        value = formats.cell_text(value)
    return value, {"num_format": shape, "align": "left" if column.kind is Kind.TEXT else "right"}


def _help(column: Column) -> str:
    parts = [tr(column.help)]
    if column.required:
        parts.append(tr("Required."))
    elif column.default is not None:
        parts.append(tr("If blank: {value}.").format(value=formats.cell_text(column.default)))
    return " ".join(parts)


def _validate(sheet: Worksheet, column: Column, rows: range, place: int) -> None:
    """Lets Excel refuse a figure that the importer would refuse."""
    rule: dict[str, Any]
    if column.choices:
        rule, error = {"validate": "list", "source": list(column.choices)}, tr(column.help)
    elif column.kind in (Kind.WHOLE, Kind.NUMBER):
        kind = "integer" if column.kind is Kind.WHOLE else "decimal"
        rule = {"validate": kind, "criteria": "between"}
        rule |= {"minimum": column.least, "maximum": column.most}
        error = tr("Use a figure from {least} to {most}.")
        if column.can_be_off:
            cell = xl_rowcol_to_cell(rows[0], place)
            formula = f'=OR({cell}="{OFF}",AND({cell}>={column.least},{cell}<={column.most}))'
            rule = {"validate": "custom", "value": formula}
            error = tr("Use a figure from {least} to {most}, or the word {off}.")
        error = error.format(least=formats.number(column.least), most=f"{column.most:,}", off=OFF)
    elif column.kind in (Kind.MOMENT, Kind.CLOCK_OR_MOMENT):
        # Only a warning, since TBA and dates typed as text are read as well.
        rule = {"validate": "decimal", "criteria": ">=", "value": 0, "error_type": "warning"}
        error = f"{tr('This is not a date or a time.')} {tr(column.help)}"
    else:
        return
    # Excel allows no longer texts.
    rule |= {"error_title": column.header[:32], "error_message": error[:255]}
    sheet.data_validation(rows[0], place, rows[-1], place, rule)
