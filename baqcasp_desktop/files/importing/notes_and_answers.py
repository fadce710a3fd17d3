"""The planner's answers that go into an import, and the notes and questions that come out."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from enum import Enum, auto
from typing import Any

from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.importing.step1_sheets.sheet import Sheet, letters
from baqcasp_desktop.files.importing.step2_tables.extra_columns import columns_of
from baqcasp_desktop.files.importing.step2_tables.found_table import FoundTable
from baqcasp_desktop.files.importing.step2_tables.header_words import match
from baqcasp_desktop.terminal.cells.reading import as_text
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.cells.zones import in_zone
from baqcasp_desktop.terminal.edits.call_reports import CallReport
from baqcasp_desktop.terminal.records.past_calls import PastCall
from baqcasp_desktop.terminal.records.rates import MoveLog
from baqcasp_desktop.terminal.records.ships_files import Stowage
from baqcasp_desktop.terminal.tables.clock import Clock, zone_named
from baqcasp_desktop.terminal.tables.rows import Row, Tables
from baqcasp_desktop.terminal.tables.stay_fit import StayFit
from baqcasp_desktop.translation import tr

NOTHING = "none"
"""The reply that leaves a table or a column out."""
_MOST_LISTED = 200
_MOST_NAMED = 6
"""How many places and values a folded note names."""


class Level(Enum):
    PROBLEM = auto()
    ASSUMED = auto()
    SKIPPED = auto()


class RowFate(Enum):
    READ = auto()
    SET_ASIDE = auto()
    SKIPPED = auto()
    UNUSED = auto()
    """Skipped, with nothing in it to take back in, as an operator's day off is."""


@dataclass(frozen=True)
class Note:
    level: Level
    file: str
    sheet: str
    cell: str
    value: str
    message: str
    row: int | None = None
    count: int = 1
    """How many notes with this message it stands for."""
    in_full: str = ""
    """The values of all those notes, of which `value` has only the first few."""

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
    """Problems come first. Notes with one message become one, except for up to three problems."""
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
    """Something that the files leave open, and that only the planner can say."""

    key: str
    text: str
    choices: tuple[tuple[str, str], ...]
    """Each possible reply, with the text that the planner sees for it."""
    flag: str
    """How to reply on the command line."""
    open_ended: bool = False
    likely: str | None = None
    """The answer that is used until one is given. The window shows it as chosen."""
    reply: str | None = None


@dataclass(frozen=True)
class Answers:
    replies: Mapping[str, str] = field(default_factory=dict)
    """By a question's key. The part of a key before its `@` answers all such questions."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """What `--column` says: the template's header for each squeezed header, or "" for none."""
    skipped_sheets: tuple[str, ...] = ()
    only: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """What `--only` says: the values of the rows to keep, by header."""
    as_move_log: bool = False
    """The files are move logs, whatever their headers."""
    past_calls: bool = False
    """Whether a list of nothing but past calls is accepted."""
    only_records: bool = False
    """The files are read for their records, and their tables are not wanted."""

    def reply(self, key: str) -> str | None:
        return self.replies.get(key) or self.replies.get(key.partition("@")[0])

    def told_columns(self, found: FoundTable) -> dict[int, str]:
        """A key or `NOTHING` for each column that the planner has named."""
        table, told = found.table or "", {}
        keys = {NOTHING, *(column.key for column in columns_of(table))}
        for at in found.span:
            if (name := self.columns.get(squeezed(found.column_name(at)))) is not None:
                told[at] = meant.key if (meant := match(table, name)) else NOTHING
            if (reply := self.replies.get(found.column_question(at))) in keys:
                told[at] = str(reply)
        return told

    @property
    def settings(self) -> dict[str, str]:
        """The settings that replies give, by key."""
        zone = zone_named(self.replies.get("zone", ""))
        given = {"time_zone": zone and zone.key, "port_code": self.replies.get("port")}
        return {key: value for key, value in given.items() if value}


@dataclass
class ShownSheet:
    file: str
    sheet: Sheet
    tables: list[FoundTable] = field(default_factory=list)


def row_question(file: str, sheet: str, row: int) -> str:
    """The key of the reply that takes a skipped row back in."""
    return f"row:{row + 1}@{file}|{sheet}"


@dataclass
class Reading:
    tables: dict[str, tuple[Row, ...]] = field(default_factory=dict)
    """The rows of each table that the files have."""
    notes: list[Note] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    sheets: dict[tuple[str, str], ShownSheet] = field(default_factory=dict)
    """By the names of the file and the sheet."""
    fates: dict[tuple[str, str, int], tuple[RowFate, str]] = field(default_factory=dict)
    """What became of each row and why, by file, sheet and row."""
    not_unicode: set[str] = field(default_factory=set)
    """The files that were read with a code page."""
    settings: Row = field(default_factory=Row)
    """The time zone and the port code under which the files are read."""
    offsets: dict[str, set[timedelta | None]] = field(default_factory=dict)
    """The offsets from UTC that each file's times state. None is for a time that states none."""
    reports: list[CallReport] = field(default_factory=list)
    """What the line-up states of where its calls are."""
    sick: dict[str, list[datetime]] = field(default_factory=dict)
    """The days on which a roster has each operator sick."""
    stowage: list[Stowage] = field(default_factory=list)
    move_log: MoveLog | None = None
    past_calls: list[PastCall] = field(default_factory=list)
    """With the calls still to come, whose times later lists are measured against."""
    has_history: bool = False
    """Whether a file has past calls and nothing else."""
    stay_fit: StayFit | None = None
    """The fitted stays that an exported workbook carries."""

    @property
    def has_content(self) -> bool:
        return bool(self.tables or self.stowage or self.move_log or self.has_history)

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
        """Why each operator is away, in words."""
        days = {n: ", ".join(f"{d:%a} {d.day} {d:%b}" for d in on) for n, on in self.sick.items()}
        return {name: tr("Sick {days}").format(days=text).strip() for name, text in days.items()}

    def keep_only_records(self) -> None:
        """Keeps the move log and the past calls, and drops what matters only for planning."""
        self.has_history = any(call.came for call in self.past_calls)
        if self.has_history and not self.move_log:
            self.notes = [note for note in self.notes if note.level is Level.ASSUMED]
        self.tables, self.stowage, self.reports = {}, [], []

    def tidy_notes(self) -> None:
        """Drops repeats, and what was assumed about the cells of a row that was then skipped."""

        def matters(note: Note) -> bool:
            place = (note.file, note.sheet, -1 if note.row is None else note.row)
            fate, why = self.fates.get(place, (None, ""))
            return note.level is Level.PROBLEM or fate is not RowFate.SKIPPED or note.message == why

        self.notes = list(filter(matters, dict.fromkeys(self.notes)))

    def over(self, tables: Tables) -> Tables:
        """`tables`, in which those that were read replace the old ones."""
        for key, rows in self.tables.items():
            tables = tables.with_rows(key, rows)
        return replace(tables, stay_fit=self.stay_fit or tables.stay_fit)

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
        self.reading.notes.append(Note(level, self.file, self.sheet, cell, shown, message, row))

    def show(self, sheet: Sheet, tables: list[FoundTable]) -> None:
        shown = self.reading.sheets.setdefault(
            (self.file, sheet.name), ShownSheet(self.file, sheet)
        )
        shown.tables += tables

    def mark(self, row: int, fate: RowFate, why: str = "") -> None:
        self.reading.fates[self.file, self.sheet, row] = fate, why

    def skip(self, why: str, row: int, value: Any = None, fate: RowFate = RowFate.SKIPPED) -> bool:
        """False if the planner has taken the row back in."""
        if fate is RowFate.SKIPPED and self.answers.reply(row_question(self.file, self.sheet, row)):
            return False
        self.note(Level.SKIPPED, why, row, value=value)
        self.mark(row, fate, why)
        return True

    def local_time(self, moment: datetime, stated: str | None) -> datetime:
        """What the terminal's clock shows at a time of the stated zone, if there is one."""
        zone = zone_named(str(self.reading.settings["time_zone"]))
        zoned = in_zone(moment, stated, zone) if stated else moment
        self.reading.offsets.setdefault(self.file, set()).add(zoned.utcoffset())
        return Clock(zone).reading(zoned) if zoned.tzinfo else moment

    def sick(self, name: Any, day: Any, row: int, column: int | None = None) -> None:
        days = self.reading.sick.setdefault(as_text(name), [])
        days += [day] * isinstance(day, datetime)
        self.note(Level.ASSUMED, why := tr("Sick, so no shift is planned."), row, column, name)
        self.mark(row, RowFate.UNUSED, why)

    def ask(
        self, key: str, text: str, choices: Mapping[str, str], flag: str, *,
        likely: str | None = None, default: str | None = None, open_ended: bool = False,
    ) -> str | None:  # fmt: skip
        """The reply, or else the likeliest. With a `default`, the question holds nothing up."""
        reply, questions = self.answers.reply(key) or default, self.reading.questions
        if all(asked.key != key for asked in questions):
            text = f"{self.file}: {text}"
            questions.append(
                Question(key, text, (*choices.items(),), flag, open_ended, likely, reply)
            )
        return reply or likely
