"""Tells a file's format by its content, never by its name, and reads delimited text."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from charset_normalizer import from_bytes

from baqcasp_desktop.files.errors import MEGABYTE, read_bytes, refusal
from baqcasp_desktop.files.importing.step1_sheets import json_records, markup, pdf_tables, workbooks
from baqcasp_desktop.files.importing.step1_sheets.sheet import (
    MAX_AREA,
    MAX_MEGABYTES,
    Refused,
    Sheet,
    sparse,
    too_large,
)
from baqcasp_desktop.translation import tr

_CODE_PAGES = [
    "utf_8", "utf_16", "utf_16_be", "utf_16_le", "utf_32", "cp1254", "cp1251", "cp1253", "cp1255",
    "cp1256", "cp874", "cp932", "cp949", "cp950", "gb18030",
]  # fmt: skip
"""Unicode; Western; Cyrillic, Greek, Hebrew, Arabic, Thai, Japanese, Korean and Chinese.

cp1254 stands for Western Europe too. It is cp1252 with Turkish letters in place of Icelandic ones.
"""
_TOLD_DELIMITER = re.compile(r'"?sep=(.)"?[\r\n]')
_WORKBOOKS = (workbooks.ZIP, workbooks.COMPOUND)
_PDF = b"%PDF"
_OTHER_FILES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"{\\rtf", b"\x1f\x8b", b"Rar!")


def read_sheets(path: Path, encoding: str | None = None) -> tuple[list[Sheet], str | None]:
    """The sheets, and the code page if one had to be guessed. Raises `FileError`."""
    data = read_bytes(path, workbooks.MAX_WORKBOOK_MEGABYTES)
    try:
        if data.startswith(_WORKBOOKS):
            return workbooks.read_workbook(data), None
        if len(data) > MAX_MEGABYTES * MEGABYTE:
            text = tr("It is too large: the limit is {most} MB. Save only what the plan needs.")
            raise Refused(text.format(most=MAX_MEGABYTES))
        if data.startswith(_PDF):
            return [pdf_tables.read_pdf(data)], None
        if data.startswith(_OTHER_FILES):
            raise workbooks.not_a_spreadsheet()
        codec = encoding or _encoding(data)
        text = data.decode(codec, "replace").lstrip("\ufeff").rstrip("\0\x1a")
        if re.search("[\0-\x08]", text[:4000]):
            raise workbooks.not_a_spreadsheet()
        guessed = None if encoding or codec.startswith("utf") else codec
        text = unicodedata.normalize("NFC", text)
        if markup.is_markup(text):
            return markup.read_markup(text), guessed
        if json_records.is_json(text):
            return json_records.read_json(text), guessed
        return [_delimited(text)], guessed
    except Refused as error:
        raise refusal(path, str(error)) from None


class TextHead(NamedTuple):
    """The first rows of a delimited file that may be too long to hold, and how to read on."""

    encoding: str
    delimiter: str
    sheet: Sheet


def text_head(head: bytes, encoding: str | None) -> TextHead | None:
    """None if these first bytes are not those of a delimited file."""
    if head.startswith((*_WORKBOOKS, _PDF, *_OTHER_FILES)):
        return None
    end = head.rfind(b"\n")
    try:  # The sample is cut at the end of a line, and in UTF-16 at an even byte.
        encoding = encoding or _encoding(head[: end + end % 2] or head)
        text = head.decode(encoding, "replace").lstrip("\ufeff")
        if markup.is_markup(text) or json_records.is_json(text):
            return None
        delimiter = _delimiter(text)
        return TextHead(encoding, delimiter, Sheet("", sparse(_reader(text, delimiter))))
    except (csv.Error, Refused):
        return None


def _encoding(data: bytes) -> str:
    possible = from_bytes(data, cp_isolation=_CODE_PAGES, threshold=1.0)
    if names := [each.encoding for each in possible]:
        return "utf_8" if "utf_8" in names else names[0]  # Text is not valid UTF-8 by chance.
    text = tr("Its text cannot be read. Save it as .xlsx, or name its code page with --encoding.")
    raise Refused(text)


def _delimiter(text: str) -> str:
    if told := _TOLD_DELIMITER.match(text):
        return told[1]
    return max("\t;,|", key=lambda mark: _regularity(text[:50_000], mark))


def _delimited(text: str) -> Sheet:
    delimiter = _delimiter(text)
    if told := _TOLD_DELIMITER.match(text):
        text = text[told.end() - 1 :]
    if text.count(delimiter) + text.count("\n") > MAX_AREA:
        raise too_large()
    reader = _reader(text, delimiter)
    try:
        rows = sparse([_unguarded(cell) for cell in row] for row in reader)
    except csv.Error:
        rows = None
    runaway = rows and text.count('"') % 2 and any(
        "\n" in cell and delimiter in cell for row in rows.values() for cell in row.values()
    )  # fmt: skip
    if rows is None or runaway or re.search(rf'(^|[\n{delimiter}])"[^"\n]+\Z', text[-500:]):
        text = tr(
            'A quotation mark (") is opened and never closed: is it cut off? Export it again.'
        )
        raise Refused(text)
    return Sheet("", rows)


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _regularity(text: str, delimiter: str) -> float:
    """High if the delimiter cuts many lines, the header among them, into equally many cells."""
    try:
        rows = [row for row in _reader(text, delimiter) if len(row) > 1]
    except csv.Error:
        return 0
    widths = Counter(map(len, rows))
    wordy = {len(row) for row in rows if sum(cell[:1].isalpha() for cell in row) > len(row) / 2}
    scores = (
        count * (width - 1) * (1 if width in wordy else 0.2) for width, count in widths.items()
    )
    return max(scores, default=0)


def _unguarded(cell: str) -> str:
    """Systems write `="007"` so that Excel does not turn the text into a number."""
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
