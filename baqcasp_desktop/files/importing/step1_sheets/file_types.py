"""Tells a file's format by its content, never by its name."""

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from baqcasp_desktop.files.errors import read_bytes, refusal
from baqcasp_desktop.files.importing.step1_sheets import markup, workbooks
from baqcasp_desktop.files.importing.step1_sheets.sheet import (
    MAX_AREA,
    MAX_MEGABYTES,
    Refused,
    Sheet,
    sparse,
    too_large,
)
from baqcasp_desktop.terminal.cells.vocabulary import every_word, segments
from baqcasp_desktop.translation import tr, translatable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {"cp1252": "Windows-1252", "cp850": "DOS 850", "mac_roman": "Mac Roman"}
_TOLD_BY_WORDS = {
    "cp1252": translatable("Windows-1252"),
    "cp1254": translatable("Turkish"),
    "cp949": translatable("Korean"),
    "gbk": translatable("Simplified Chinese"),
    "cp950": translatable("Traditional Chinese"),
    "cp932": translatable("Japanese"),
}
_DECLARED = {
    b"euc-kr": "cp949",
    b"gb2312": "gbk",
    b"gbk": "gbk",
    b"big5": "cp950",
    b"shift_jis": "cp932",
}
OTHER_SCRIPT = "?"
"""In place of a code page, for text that is neither Unicode nor in Latin letters."""
_ACCENTS = "àáâãäçèéêëíîïñóôõöùúûüœß"
_TOLD_DELIMITER = re.compile(r'"?sep=(.)"?[\r\n]')
_OTHER_FILES = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"{\\rtf", b"\x1f\x8b", b"Rar!")


def read_sheets(path: Path, code_page: str | None = None) -> tuple[list[Sheet], str | None]:
    """The sheets, and the code page if one had to be assumed. Raises `FileError`."""
    data = read_bytes(path, MAX_MEGABYTES)
    try:
        if data.startswith((workbooks.ZIP, workbooks.COMPOUND)):
            return workbooks.read_workbook(data), None
        text, assumed = _decoded(data, code_page)
        if data.startswith(_OTHER_FILES) or re.search("[\0-\x08]", text[:4000]):
            raise workbooks.not_a_spreadsheet()
        if markup.is_markup(text):
            return markup.read_markup(text), assumed
        return [_delimited(unicodedata.normalize("NFC", text))], assumed
    except Refused as error:
        raise refusal(path, str(error)) from None


class Layout(NamedTuple):
    encoding: str
    delimiter: str
    sheet: Sheet


def text_layout(head: bytes, code_page: str | None) -> Layout | None:
    """From the first bytes of a delimited file, which may be too long to hold. None for others."""
    if head.startswith((workbooks.ZIP, workbooks.COMPOUND, *_OTHER_FILES)):
        return None
    encoding = _marked(head) or _encoding(head[: head.rfind(b"\n") + 1] or head, code_page)[0]
    text = head.decode(encoding, "replace")
    if markup.is_markup(text):
        return None
    delimiter = _delimiter(text)
    try:
        return Layout(encoding, delimiter, Sheet("", sparse(_reader(text, delimiter))))
    except csv.Error:
        return None


def _decoded(data: bytes, code_page: str | None) -> tuple[str, str | None]:
    encoding, assumed = _encoding(data, code_page)
    return data.decode(encoding, "replace").rstrip("\0\x1a"), assumed


def _marked(data: bytes) -> str | None:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if not marked and max(even, odd) > len(data[:2000]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return marked


def _encoding(data: bytes, code_page: str | None) -> tuple[str, str | None]:
    """The codec, and its name for people if it is a guess."""
    marked = _marked(data)
    try:
        data.decode(marked or "utf-8")
        return marked or "utf-8", None
    except UnicodeDecodeError:
        if marked:
            text = tr("It is cut off, or is not text in the encoding it claims. Export it again.")
            raise Refused(text) from None
    names = b"|".join([rb"windows-125\d", *_DECLARED])
    declared = re.search(rb"(?:charset|encoding)=[\"']?(%s)" % names, data[:2000].lower())
    if code_page := code_page or (declared and _DECLARED.get(declared[1], declared[1].decode())):
        return code_page, None
    mended = data.decode("utf-8", "replace")
    if len(re.findall("[^\0-\x7f]", mended)) > 2 * mended.count("\ufffd"):
        return "utf-8", "UTF-8"  # With a stray byte.
    known = {page: _known_words(data[:4000].decode(page, "replace")) for page in _TOLD_BY_WORDS}
    if (page := max(known, key=known.__getitem__)) != "cp1252" and known[page] > known["cp1252"] + (
        page != "cp1254"
    ):
        return page, f"{tr(_TOLD_BY_WORDS[page])} ({page})"
    if re.search(rb"[\x80-\xff]{4}", data):
        return "utf-8", OTHER_SCRIPT
    best = max(_CODE_PAGES, key=lambda name: _likeness(data[:200_000].decode(name, "replace")))
    return best, _CODE_PAGES[best]


def _known_words(text: str) -> int:
    """How many of the trade's words it has. A wrong code page garbles them."""
    return len({word for word in segments(text) if len(word) > 1} & every_word())


def _likeness(text: str) -> int:
    """How much it looks like French, Spanish or Portuguese, rather than a wrong code page."""
    fitting = sum(char in _ACCENTS or char in "\xa0°º’–" for char in text.lower())
    lower, upper = f"[a-z{_ACCENTS}]", f"[{_ACCENTS.upper().replace('SS', '')}]"
    return fitting - 2 * len(re.findall(f"{lower}{upper}|[A-Z][{_ACCENTS}][A-Z]", text))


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
    """High where it cuts many lines, the wordy header among them, into as many cells."""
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
    """Systems write `="007"` to stop Excel from making a number of it."""
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
