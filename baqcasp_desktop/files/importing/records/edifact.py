"""Cuts an EDIFACT file into messages and segments.

pydifact reads the syntax. Its `Parser.parse` is not used: that stops at a second UNA, at a stray
apostrophe and at a line break after a release character, all of which real files have.
"""

import re
from collections.abc import Iterator

from baqcasp_desktop.files.importing.step1_sheets.sheet import Refused
from baqcasp_desktop.translation import tr

_START = re.compile(r"UNA[^\w\s]{2}.{4}\s*UN[BH]|UNB\+[A-Z]{4}|UNH\+[^+']{0,35}\+[A-Z]{6}:")
_ADVICE = re.compile(r"(UNA[^\w\s]{2}.{4})\s*(?=UN[BH])")
_USUAL = "UNA:+.? '"
_WRAPPED = re.compile("[\r\n\0\x1a]+")


class Segment:
    def __init__(self, elements: list) -> None:
        self._elements = [[each] if isinstance(each, str) else each for each in elements]
        self.tag = self.at(0)

    def at(self, element: int, component: int = 0) -> str:
        """Elements count from 1, after the tag. Blank for what is not there."""
        parts = self._elements[element] if element < len(self._elements) else []
        return parts[component].strip() if component < len(parts) else ""


def is_edifact(head: bytes) -> bool:
    return bool(_START.search(_text(head)))


def messages(data: bytes) -> list[list[Segment]]:
    """Each from its UNH to its UNT. Raises `Refused` if the file is cut off."""
    found: list[list[Segment]] = []
    is_open = awaited = False
    for segment in _segments(_text(data)):
        if segment.tag == "UNH":
            if is_open:
                raise _cut_off()
            found.append([])
            is_open, awaited = True, False
        if is_open:
            found[-1].append(segment)
        elif segment.tag in ("LOC", "EQD", "UNT"):
            raise _cut_off()
        is_open = is_open and segment.tag != "UNT"
        awaited = awaited or segment.tag == "UNB"
    if is_open or awaited or not found:
        raise _cut_off()
    return found


def _cut_off() -> Refused:
    return Refused(tr(
        "The message is cut off: it does not run from UNH to UNT, so its counts would be too "
        "low. Ask for it again."
    ))  # fmt: skip


def _text(data: bytes) -> str:
    """Line breaks mean nothing, and may fall anywhere. The zeros of UTF-16 go with them."""
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    return _WRAPPED.sub("", text)


def _segments(text: str) -> Iterator[Segment]:
    from pydifact.control import Characters
    from pydifact.parser import Parser
    from pydifact.tokenizer import Tokenizer

    start = _START.search(text)
    pieces = [_USUAL, *_ADVICE.split(text[start.start() if start else 0 :])]
    for advice, body in zip(pieces[::2], pieces[1::2], strict=True):
        end, release = advice[8], advice[6]
        if len({*advice[3:5], release, end}) < 4:
            raise Refused(tr("Its first segment, UNA, is damaged. Ask for the message again."))
        # Its tokenizer loses the segment after an empty one, and needs the last one to be ended.
        body = re.sub(f"(?<!{re.escape(release)})({re.escape(end)})\\1+", r"\1", body)
        ended = body.lstrip(end).rstrip(release + end) + end
        tokens = Tokenizer().get_tokens(ended, Characters.from_str(advice))
        yield from map(Segment, Parser().convert_tokens_to_raw_segments(tokens))
