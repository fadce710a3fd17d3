"""Workbooks: xlsx, xlsm, xlsb, xls and ods.

Calamine reads them. It holds each sheet as one dense block, and gives a blank or 0 for an error
and for a formula that was never calculated. So we first survey a workbook's size and such cells.
"""

import io
import re
import struct
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import Any

from defusedxml import ElementTree
from python_calamine import CalamineWorkbook, PasswordError, SheetVisibleEnum

from baqcasp_desktop.files.errors import MEGABYTE
from baqcasp_desktop.files.importing.step1_sheets.sheet import (
    MAX_AREA,
    MAX_CELLS,
    Refused,
    Sheet,
    damaged,
    sparse,
    too_large,
)
from baqcasp_desktop.terminal.cells.dates import Serial1904
from baqcasp_desktop.terminal.cells.kinds import BadCell
from baqcasp_desktop.translation import tr

ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MAX_WORKBOOK_MEGABYTES = 100
"""It is above that for other files, since the results in an exported plan are large."""
MAX_SHEET_MEGABYTES = 400
"""Unpacked. A million rows that are only formatted take up to this much."""
MAX_PART_MEGABYTES = 60

_VALUE = re.compile(rb"<(?:\w+:)?(?:v|is|f)[ >/]")
_CELL = re.compile(
    rb'<(?:\w+:)?c ([^<>]*?)r="([A-Z]{1,3})(\d+)"([^<>/]*)>((?:(?!c>).){0,4000})', re.S
)
_HIDDEN = re.compile(rb'<(?:\w+:)?row r="(\d+)"[^<>]* hidden="(?:1|true)"')
_XLSB_EXTENT = re.compile(rb"\x94\x01\x10(.{16})", re.S)
"""The record with a sheet's first and last row, and its first and last column."""
_STORED = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_XLS_1904 = b"\x22\0\2\0\1\0\x0e\0\2\0"
"""The record Date1904, set, and the head of the record that follows it."""
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


@dataclass
class _Unseen:
    """What calamine does not tell of a sheet."""

    flaws: dict[tuple[int, int], BadCell] = field(default_factory=dict)
    """By row and column."""
    hidden_rows: set[int] = field(default_factory=set)


def not_a_spreadsheet() -> Refused:
    return Refused(tr("This is not a spreadsheet or a list. Save it as .xlsx or .csv."))


def read_workbook(data: bytes) -> list[Sheet]:
    locked = Refused(tr("It is protected by a password. Save a copy without one."))
    try:
        if data.startswith(COMPOUND) and "EncryptedPackage".encode("utf-16-le") in data:
            raise locked
        survey = _survey(zipfile.ZipFile(io.BytesIO(data)), locked) if data.startswith(ZIP) else {}
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
            sheets = list(_sheets(workbook, survey))
        from_1904 = _counts_from_1904(data)
        for sheet in sheets:
            _mend_days(sheet, from_1904)
        return sheets
    except PasswordError:
        raise locked from None
    except (Refused, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in calamine is not an `Exception`.
        raise damaged() from error


def _counts_from_1904(data: bytes) -> bool:
    if data.startswith(COMPOUND):
        return _XLS_1904 in data
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {"xl/workbook.xml", "content.xml"}.intersection(archive.namelist())
        mark = rb'date1904="(1|true)"|null-date [^>]*"1904-'
        return any(re.search(mark, archive.read(part)) for part in parts)


def _mend_days(sheet: Sheet, from_1904: bool) -> None:
    """Calamine gives 24:00 as the calendar's first day, and leaves a bare serial as it is."""
    first_day = datetime(1904, 1, 2) if from_1904 else datetime(1900, 1, 1)
    cells = [(row, at, cell) for row in sheet.rows.values() for at, cell in row.items()]
    early = [each for each in cells if isinstance(each[2], datetime) and each[2].year <= 1904]
    # Some programs put every clock time on that first day. It then does not mean 24:00.
    dated = {at for _, at, cell in early if cell.time() != time()}
    dated -= {at for _, at, cell in cells if isinstance(cell, time)}
    for row, at, cell in early:
        if at not in dated and cell.date() == first_day.date():
            row[at] = timedelta(days=1) + (cell - first_day)
    for row, at, cell in cells if from_1904 else ():
        if isinstance(cell, int | float):
            row[at] = Serial1904(cell)


def _sheets(workbook: CalamineWorkbook, survey: dict[str, _Unseen]) -> Iterator[Sheet]:
    results = _result_sheets(workbook.sheet_names)
    for about in workbook.sheets_metadata:
        if "WorkSheet" not in str(about.typ) or about.name in results:
            continue
        source = workbook.get_sheet_by_name(about.name)
        _check_area(source.height, source.width)
        rows = sparse(source.to_python(), *source.start) if source.start else {}
        unseen = survey.get(about.name, _Unseen())
        for (row, column), flaw in unseen.flaws.items():
            rows[row] = dict(sorted({**rows.get(row, {}), column: flaw}.items()))
        merged = [(*first, *last) for first, last in source.merged_cell_ranges or ()]
        hidden = about.visible != SheetVisibleEnum.Visible
        yield Sheet(about.name, dict(sorted(rows.items())), merged, hidden, unseen.hidden_rows)


def _result_sheets(names: list[str]) -> list[str]:
    """The sheets of an exported plan that hold no data to plan from. They are never read."""
    reports = ({"Summary", "Causes"}, {"Vessels in port", "Crane orders"})
    if names == ["Labour order"] or any(each <= set(names) for each in reports):
        raise Refused(tr(
            "This workbook is a report of a plan, and holds no data to plan from. "
            "Import the planners' workbook, or open the project file."
        ))  # fmt: skip
    if not {"Berth plan", "Berth grid"} <= set(names):
        return []
    if not {"Terminal", "Vessels"} <= set(names):
        return [name for name in names if name in ("Berth grid", "Changes", "Movements")]
    first = names.index("Summary" if "Summary" in names else "Berth plan")
    return [name for name in names[first : names.index("Terminal")] if name != "Vessels"]


def _check_unpacked(parts: Iterable[zipfile.ZipInfo], most_megabytes: int) -> None:
    if (size := sum(part.file_size for part in parts) // MEGABYTE) > most_megabytes:
        text = tr("It unpacks to {size:,} MB, which is too large. Copy its tables to a new file.")
        raise Refused(text.format(size=size))


def _check_area(height: int, width: int) -> None:
    if height * width > MAX_AREA:
        text = tr(
            "A sheet's values spread over {height:,} rows and {width:,} columns, which is too far. "
            "Press Ctrl+End there to find the stray cell, and delete it."
        )
        raise Refused(text.format(height=height, width=width))


def _survey(archive: zipfile.ZipFile, locked: Refused) -> dict[str, _Unseen]:
    parts, names = archive.infolist(), archive.namelist()
    if any(part.flag_bits & 1 for part in parts):
        raise locked
    _check_unpacked((p for p in parts if "worksheets/" not in p.filename), MAX_PART_MEGABYTES)
    if "META-INF/manifest.xml" in names:
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise locked
        if b"spreadsheet" not in archive.read("mimetype"):
            raise not_a_spreadsheet()
        return _survey_ods(archive)
    if "xl/workbook.bin" in names:
        _check_unpacked(parts, MAX_SHEET_MEGABYTES)
        for name in (name for name in names if name.startswith("xl/worksheets/")):
            if extent := _XLSB_EXTENT.search(archive.read(name)[:1000]):
                _check_area(*struct.unpack("<4I", extent[1])[1::2])
        return {}
    if "xl/workbook.xml" not in names:
        raise not_a_spreadsheet()
    if "xl/sharedStrings.xml" in names:
        archive.read("xl/sharedStrings.xml")  # Fails if it is larger than it claims.
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "").lstrip("/") for link in links}
    book, survey, sheets = archive.read("xl/workbook.xml"), {}, {}
    uncalculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', book))
    for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        if (part := "xl/" + targets[link].removeprefix("xl/")) in names:
            sheets[sheet.get("name")] = archive.getinfo(part)
    for name in _result_sheets(list(sheets)):
        del sheets[name]
    _check_unpacked(sheets.values(), MAX_SHEET_MEGABYTES)
    for name, info in sheets.items():
        with archive.open(info) as stream:
            survey[name] = _survey_sheet(stream, uncalculated)
    return survey


def _survey_sheet(stream: Any, uncalculated: bool) -> _Unseen:
    """If the workbook is marked `uncalculated`, a column of formulas that all give 0 is suspect."""
    no_result = BadCell(
        "=…", tr("This formula has no stored result. Open the file in Excel and save it.")
    )
    zeros, calculated = [], set()
    unseen, count, height, width = _Unseen(), 0, 0, 0
    for text in _pieces(stream):
        if not any(mark in text for mark in (b"v>", b"is>", b"f>")):
            continue  # These rows are only formatted.
        if (count := count + len(_VALUE.findall(text))) > 2 * MAX_CELLS:
            raise too_large()
        unseen.hidden_rows.update(int(line) - 1 for line in _HIDDEN.findall(text))
        for before, name, line, after, body in _CELL.findall(text):
            if not _VALUE.search(body):
                continue
            row, column = int(line) - 1, sum((c - 64) * 26**i for i, c in enumerate(name[::-1])) - 1
            height, width = max(height, row + 1), max(width, column + 1)
            if b't="e"' in before + after:
                shown = _STORED.search(body)
                unseen.flaws[row, column] = _error(shown[1].decode() if shown else "#N/A")
            elif b"<f" in body and b't="str"' not in before + after:
                if not (stored := _STORED.search(body)):
                    unseen.flaws[row, column] = no_result
                elif stored[1] != b"0":
                    calculated.add(column)
                elif uncalculated:
                    zeros.append((row, column))
        _check_area(height, width)
    unseen.flaws |= {place: no_result for place in zeros if place[1] not in calculated}
    return unseen


def _pieces(stream: Any) -> Iterator[bytes]:
    """The XML in pieces of about a megabyte, each cut at the end of a row."""
    rest = b""
    while piece := stream.read(MEGABYTE):
        rows, end, rest = (rest + piece).rpartition(b"row>")
        yield rows + end
    yield rest


def _error(shown: str) -> BadCell:
    return BadCell(shown, tr("The spreadsheet shows an error here. Mend it, or type the value."))


def _survey_ods(archive: zipfile.ZipFile) -> dict[str, _Unseen]:
    survey = {}
    count = 0
    for table in ElementTree.fromstring(archive.read("content.xml")).iter(f"{_TABLE}table"):
        row = height = width = 0
        unseen = survey[table.get(f"{_TABLE}name")] = _Unseen()
        for line in table.iter(f"{_TABLE}table-row"):
            down, column = int(line.get(f"{_TABLE}number-rows-repeated", 1)), 0
            if line.get(f"{_TABLE}visibility") in ("collapse", "filter"):
                unseen.hidden_rows.add(row)
            for cell in line:
                across = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                kinds = [value for key, value in cell.attrib.items() if key.endswith("value-type")]
                if kinds or len(cell):
                    height, width = row + down, max(width, column + across)
                    count += down * across
                if "error" in kinds:
                    unseen.flaws[row, column] = _error("".join(cell.itertext()))
                column += across
            row += down
        if count > MAX_CELLS:
            raise too_large()
        _check_area(height, width)
    return survey
