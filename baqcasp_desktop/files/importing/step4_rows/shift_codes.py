"""What a roster's cell means: hours, a code from a legend, or off."""

import re
from collections.abc import Iterable, Iterator
from datetime import time
from functools import lru_cache
from itertools import islice, pairwise
from typing import Any

from baqcasp_desktop.files.importing.notes_and_answers import Level, Reporter
from baqcasp_desktop.files.importing.step1_sheets.sheet import Sheet
from baqcasp_desktop.files.importing.step2_tables import header_words
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable, RowCells
from baqcasp_desktop.terminal.cells.dates import read_hours, time_of
from baqcasp_desktop.terminal.cells.kinds import BadCell
from baqcasp_desktop.terminal.cells.reading import as_clock, as_text
from baqcasp_desktop.terminal.cells.vocabulary import means_none, plain, squeezed, tokens, words
from baqcasp_desktop.translation import tr

Hours = list[tuple[time, time]]
"""The spans worked on one day. Empty for a day off."""

_CLOCK = r"\d{1,4}(?:[:.h]\d\d)? ?(?:h|hrs|[ap]m)?"
_RANGE = re.compile(rf"(?<![\w:/.-]){_CLOCK} ?(?:-| to | a | as ) ?{_CLOCK}(?![\w/-])")
_DEFINES = re.compile(r"(?:^|(?<=[\s,;|(]))(\w{1,12})\)? ?(?:=|:(?!\d\d\b)| - )")
_ORDINAL = re.compile(
    r"(?:shift|turno|poste|quart)?(\d)(?:st|nd|rd|th|ere?|eme|[aeo])?(?:shift|turno|poste|quart)?"
)
_BARE_CODE = re.compile(r"^(?:shift|turno|poste|quart)|shift$")
_MOST_QUESTIONS = 12
_ROWS_SEARCHED = 1000


class Legend:
    """The codes that are explained anywhere in the files, outside their tables' own rows."""

    def __init__(self) -> None:
        self.codes: dict[str, Hours] = {}
        self.lines: set[tuple[str, int]] = set()
        """The sheet and row of each line of the legend."""
        self._sick: set[str] = set()
        self._told: set[str] = set()

    def learn(self, sheet: Sheet, tables: list[FoundTable]) -> None:
        taken: dict[int, set[int]] = {}
        for found in tables:
            if found.table:
                taken.setdefault(found.top, set()).update(found.shifts)
                for index, cells in found.lines():
                    if not (found.table == "operators" and self._is_footnote(found, cells)):
                        taken.setdefault(index, set()).update(cells)
        rest = (
            (index, free)
            for index, row in sheet.rows.items()
            if (free := [cell for at, cell in row.items() if at not in taken.get(index, ())])
        )
        for index, free in islice(rest, _ROWS_SEARCHED):
            for code, hours in _definitions(free):
                if code:
                    self.codes[code] = hours
                    self.lines.add((sheet.name, index))
            said = [word for cell in free for word in tokens(as_text(cell)[:500])]
            self._sick |= {
                a for a, b in pairwise(said) if b in words("sick") and self.codes.get(a) == []
            }

    def explains(self, found: FoundTable, cells: RowCells) -> bool:
        return self._is_footnote(found, cells) and any(_definitions(list(cells.values())))

    def _is_footnote(self, found: FoundTable, cells: RowCells) -> bool:
        """A legend below a roster: one cell of text, or a row that begins with a code in use."""
        first = as_text(next(iter(cells.values())))
        if found.holds_names and found.days and not cells.keys().isdisjoint(found.days):
            return False
        ordinal = _ORDINAL.fullmatch(squeezed(first)) and not first.isdigit()
        if (ordinal or header_words.is_word(first, "shift_names")) and len(cells) <= 4:
            return True
        if (
            len(cells) == 1
            or "=" in first
            or header_words.is_word(first, "remark")
            or first[-1] == ":"
        ):
            return True
        return len(first) <= 12 and squeezed(first) in found.codes

    def is_off(self, cell: Any) -> bool:
        if not isinstance(cell, str):
            return False
        code = squeezed(cell)
        return self.codes.get(code) == [] or (code not in self.codes and code in words("off"))

    def is_sick(self, cell: Any) -> bool:
        code = squeezed(as_text(cell))
        return self.is_off(cell) and (code in self._sick or code in words("sick"))

    def spans(self, cell: Any, report: Reporter, row: int, column: int) -> Hours:
        """The hours worked. What cannot be read is reported, or asked about."""
        if isinstance(cell, BadCell):
            report.note(Level.PROBLEM, cell.why, row, column, cell)
            return []
        text = as_text(cell)
        code = squeezed(text)
        told = report.answers.reply(f"shift:{code}")
        if code in self.codes and not told:
            self._tell(code, text, report)
            return self.codes[code]
        if not told and (means_none(text) or text == "0"):
            return []
        if not told and (bare := _BARE_CODE.sub("", code)) in self.codes:
            return self.spans(bare, report, row, column)
        codes = [squeezed(part) for part in re.split("[/+]", text)]
        if not told and all(self.codes.get(each) for each in codes):
            return [span for each in codes for span in self.codes[each]]
        if _is_twelve_hour(text):
            return self._asked(code, text, report, row, column)
        if not told and (hours := _meaning(text)) is not None:
            return hours
        if isinstance(cell, str | float | int) and len(text) <= 20 and not _RANGE.search(text):
            asked = {question.key for question in report.reading.questions}
            if told or f"shift:{code}" in asked or len(asked) < _MOST_QUESTIONS:
                return self._asked(code, text, report, row, column)
        why = tr("This is not a shift. Write hours, as 07:00-15:00, a code of the legend, or OFF.")
        report.note(Level.PROBLEM, why, row, column, cell)
        return []

    def _asked(self, code: str, text: str, report: Reporter, row: int, column: int) -> Hours:
        usual = ("06:00-14:00", "14:00-22:00", "22:00-06:00", "07:00-19:00", "19:00-07:00")
        asked = tr('No legend explains the shift "{code}". What are its hours?').format(code=text)
        flag = tr('--shift "{code}=06:00-14:00" or --shift "{code}=off"').format(code=text)
        choices = {hours: hours for hours in usual} | {"off": tr("Off")}
        reply = report.ask(f"shift:{code}", asked, choices, flag, open_ended=True)
        if (hours := _meaning(reply or "?")) is None:
            why = tr("The hours of this shift are not known. Give them as 06:00-14:00, or as off.")
            report.note(Level.PROBLEM, why, row, column, text)
        return hours or []

    def _tell(self, code: str, text: str, report: Reporter) -> None:
        if code not in self._told:
            self._told.add(code)
            hours = ", ".join(f"{start:%H:%M}-{end:%H:%M}" for start, end in self.codes[code])
            message = tr("By the legend, this is {hours}.").format(hours=hours or tr("off"))
            report.note(Level.ASSUMED, message, value=text)


def _is_twelve_hour(text: str) -> bool:
    """`7-3` is hardly twenty hours, and `2-10` hardly begins at night."""
    ends = re.fullmatch(r"([1-9]|1[0-2]) ?- ?([1-9]|1[0-2])", text)
    return bool(ends and (int(ends[1]) <= 3 or 0 <= int(ends[1]) - int(ends[2]) < 8))


@lru_cache(maxsize=1000)
def _meaning(text: str) -> Hours | None:
    """The hours in a text such as `Morning (06:00-14:00)`, or none if it says off."""
    text = plain(text[:200])
    if hours := read_hours(text):
        return hours
    hours = [span for found in _RANGE.findall(text) for span in read_hours(found)]
    # In French, a `vacation` is a shift.
    said = {word for word in tokens(text) if len(word) > 2} - ({"vacation"} if hours else set())
    if squeezed(text) in words("off") or said & words("off"):
        return None if hours else []
    return hours or None


def _definitions(cells: list[Any]) -> Iterator[tuple[str, Hours]]:
    """From `M = 06:00-14:00, A = ...` in a cell, or a code with its hours in the next cells."""
    names: list[str] = []
    rest = iter(enumerate(cells))
    for at, cell in rest:
        text = plain(as_text(cell)[:500])
        clocks = [as_clock(each) for each in cells[at : at + 2]]
        if inline := list(_inline(text)):
            yield from inline
            names = []
        elif names and len(clocks) == 2 and clocks[0] is not None and clocks[1] is not None:
            yield from _each(names, [(time_of(clocks[0]), time_of(clocks[1]))])
            names = []
            next(rest)
        elif names and (hours := _meaning(text)) is not None:
            label = _RANGE.split(text)[0] if hours else ""
            yield from _each([*names, squeezed(label)], hours)
            names = []
        elif len(text) <= 25:
            names = [*names[-1:], squeezed(text)]


def _each(names: Iterable[str], hours: Hours) -> Iterator[tuple[str, Hours]]:
    for name in names:
        yield name, hours
        if numbered := _ORDINAL.fullmatch(name):
            yield numbered[1], hours


def _inline(text: str) -> Iterator[tuple[str, Hours]]:
    marks = [m for m in _DEFINES.finditer(text) if not re.fullmatch(r"\d{2,}(h\d*)?", m[1])]
    ends = [*(mark.start() for mark in marks[1:]), len(text)]
    defined = False
    for mark, end in zip(marks, ends, strict=False):
        told = text[mark.end() : end].strip(" ,;|.")
        if not header_words.is_word(mark[1], "remark") and (hours := _meaning(told)) is not None:
            defined = True
            yield from _each([mark[1], squeezed(_RANGE.split(told)[0]) if hours else ""], hours)
    if not defined:
        # `M 06-14, A (14-22), N Night 22-06`
        pattern = rf"\b(?:([a-z]\d?) )?([a-z]\w{{0,11}}) \(?({_RANGE.pattern})"
        for found in re.finditer(pattern, text):
            if hours := read_hours(found[3]):
                yield from _each(filter(None, found.groups()[:2]), hours)
