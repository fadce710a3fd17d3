"""What an import is told, and what it has to tell."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import Enum, auto
from typing import Any

from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.importing.step1_sheets.sheet import letters
from baqcasp_desktop.terminal.cells.reading import as_text
from baqcasp_desktop.terminal.records.past_calls import PastCall
from baqcasp_desktop.terminal.records.rates import MoveLog
from baqcasp_desktop.terminal.records.ships_files import Stowage
from baqcasp_desktop.terminal.tables.rows import Row, Tables
from baqcasp_desktop.translation import tr

_MOST_LISTED = 200
_MOST_NAMED = 6
"""Of the places and values of like notes."""


class Level(Enum):
    PROBLEM = auto()
    ASSUMED = auto()
    SKIPPED = auto()


@dataclass(frozen=True)
class Note:
    level: Level
    file: str
    sheet: str
    cell: str
    value: str
    message: str
    count: int = 1
    """More than one where like notes are folded."""
    in_full: str = ""
    """The values of folded notes, for whoever wants more than the first few."""

    @property
    def place(self) -> str:
        return ", ".join(part for part in (self.sheet, self.cell) if part)

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        value = f'"{self.value}"' if self.count == 1 else self.value
        return f"{where}: " + f"{value}: " * bool(self.value) + self.counted

    @property
    def counted(self) -> str:
        if self.count == 1:
            return self.message
        return tr("{message} ({count} times)").format(message=self.message, count=self.count)


def folded(notes: Iterable[Note]) -> list[Note]:
    """Like notes as one, and problems first. A few problems keep a line each, to be mended by."""
    groups: dict[tuple[Level, str, str, str], list[Note]] = {}
    for note in sorted(notes, key=lambda note: note.level.value):
        groups.setdefault((note.level, note.file, note.sheet, note.message), []).append(note)
    shown = []
    for (level, *_), like in groups.items():
        if len(like) <= (3 if level is Level.PROBLEM else 1):
            shown += like
            continue
        cell = _some([note.cell for note in like], _MOST_NAMED if level is Level.PROBLEM else 2)
        value = _some([f'"{note.value[:40]}"' for note in like if note.value], _MOST_NAMED)
        in_full = _some([note.value for note in like], _MOST_LISTED)
        shown.append(replace(like[0], cell=cell, value=value, count=len(like), in_full=in_full))
    return shown


def _some(texts: list[str], most: int) -> str:
    distinct = list(dict.fromkeys(filter(None, texts)))
    return ", ".join(distinct[:most] + ["..."] * (len(distinct) > most))


@dataclass(frozen=True)
class Question:
    """What cannot be known from the files."""

    key: str
    text: str
    choices: tuple[tuple[str, str], ...]
    """Each reply, and how it reads."""
    flag: str
    """How to reply on the command line."""
    open_ended: bool = False
    reply: str | None = None


@dataclass(frozen=True)
class HandMap:
    """The planner's own reading of one row of headers."""

    table: str | None
    """None leaves the table out."""
    keys: tuple[str | None, ...] = ()
    """For each header in turn."""


@dataclass(frozen=True)
class Answers:
    replies: Mapping[str, str] = field(default_factory=dict)
    """By a question's key, or by what comes before its `@` for all files."""
    maps: Mapping[str, HandMap] = field(default_factory=dict)
    """By the signature of the headers."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """By squeezed header: the template's header that it stands for, or "" for none."""
    skipped_sheets: tuple[str, ...] = ()
    only: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By header: the values of the rows to keep."""
    as_move_log: bool = False
    """The files are move logs, whatever their headers."""
    past_calls: bool = False
    """A list of nothing but past calls is welcome."""
    only_records: bool = False
    """The files are read for their records, and their tables are not wanted."""

    def reply(self, key: str) -> str | None:
        return self.replies.get(key) or self.replies.get(key.partition("@")[0])


@dataclass(frozen=True)
class Source:
    """A table as it stands in a file, for the preview."""

    file: str
    sheet: str
    row: int
    signature: str
    headers: tuple[str, ...]
    samples: tuple[str, ...]
    read_as: HandMap


@dataclass
class Reading:
    tables: dict[str, tuple[Row, ...]] = field(default_factory=dict)
    """Only those that were found."""
    notes: list[Note] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    sick: dict[str, list[datetime]] = field(default_factory=dict)
    """By operator: the days on which a roster has them sick."""
    stowage: list[Stowage] = field(default_factory=list)
    move_log: MoveLog | None = None
    past_calls: list[PastCall] = field(default_factory=list)
    has_history: bool = False
    """Whether a file has past calls and nothing else."""

    @property
    def has_content(self) -> bool:
        return bool(self.tables or self.stowage or self.move_log or self.past_calls)

    @property
    def problems(self) -> list[Note]:
        return [note for note in self.notes if note.level is Level.PROBLEM]

    @property
    def remarks(self) -> list[Note]:
        return [note for note in self.notes if note.level is not Level.PROBLEM]

    @property
    def unanswered(self) -> list[Question]:
        return [question for question in self.questions if question.reply is None]

    @property
    def absent(self) -> dict[str, str]:
        """By operator, in words."""
        return {
            name: tr("Sick {days}")
            .format(days=", ".join(f"{d:%a} {d.day} {d:%b}" for d in days))
            .strip()
            for name, days in self.sick.items()
        }

    def keep_only_records(self) -> None:
        """What a call lacks to be planned no longer matters, once there is something to learn."""
        if self.past_calls and not self.move_log:
            self.notes = [note for note in self.notes if note.level is Level.ASSUMED]
        self.tables, self.stowage, self.has_history = {}, [], bool(self.past_calls)

    def over(self, tables: Tables) -> Tables:
        """`tables`, with each that was found in place of its own."""
        for key, rows in self.tables.items():
            tables = tables.with_rows(key, rows)
        return tables

    def raise_problems(self) -> None:
        asked = tr("{question} Answer with {flag}.")
        lines = [asked.format(question=q.text, flag=q.flag) for q in self.unanswered]
        lines += map(str, folded(self.problems))
        if len(lines) > _MOST_LISTED:
            more = tr("And {count} more.").format(count=len(lines) - _MOST_LISTED)
            lines = [*lines[:_MOST_LISTED], more]
        if lines:
            raise FileError("\n".join(lines))


@dataclass(frozen=True)
class Reporter:
    """Adds notes and questions about one file, or one of its sheets."""

    reading: Reading
    answers: Answers
    file: str
    sheet: str = ""

    def on(self, sheet: str) -> "Reporter":
        return replace(self, sheet=sheet)

    def note(
        self, level: Level, message: str, row: int | None = None, column: int | None = None,
        value: Any = None,
    ) -> None:  # fmt: skip
        if row is None:
            cell = ""
        elif column is None:
            cell = tr("row {row}").format(row=row + 1)
        else:
            cell = f"{letters(column)}{row + 1}"
        shown = " ".join(as_text(value).split())
        shown = shown if len(shown) <= 70 else f"{shown[:67]}..."
        self.reading.notes.append(Note(level, self.file, self.sheet, cell, shown, message))

    def sick(self, name: Any, day: Any, row: int, column: int | None = None) -> None:
        days = self.reading.sick.setdefault(as_text(name), [])
        days += [day] * isinstance(day, datetime)
        self.note(Level.ASSUMED, tr("Sick, so no shift is planned."), row, column, name)

    def ask(self, question: Question, default: str | None = None) -> str | None:
        """With a `default`, the question holds nothing up."""
        reply = self.answers.reply(question.key) or default
        if all(asked.key != question.key for asked in self.reading.questions):
            text = f"{self.file}: {question.text}"
            self.reading.questions.append(replace(question, text=text, reply=reply))
        return reply
