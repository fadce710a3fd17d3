"""What was understood, with every assumption, before anything changes."""

from collections import Counter
from dataclasses import replace
from datetime import datetime
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from baqcasp_desktop.files.errors import FileError
from baqcasp_desktop.files.importing.notes_and_answers import Level, folded
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.kinds import TBA, Column
from baqcasp_desktop.terminal.edits.merging_calls import Fate
from baqcasp_desktop.terminal.tables import tides
from baqcasp_desktop.terminal.tables.columns import SETTINGS, TABLES, Table
from baqcasp_desktop.terminal.tables.rows import Row, total_moves
from baqcasp_desktop.terminal.tables.validation import cell_fault, table_faults
from baqcasp_desktop.translation import tr
from baqcasp_desktop.ui.controls import Banner, button
from baqcasp_desktop.ui.importing.attempt import Attempt, attempt
from baqcasp_desktop.ui.importing.file_page import FilePage
from baqcasp_desktop.ui.importing.lists import Marked, TextTable
from baqcasp_desktop.ui.importing.question_card import QuestionCard
from baqcasp_desktop.ui.importing.record_lines import record_pages, where_to_look
from baqcasp_desktop.ui.workers import Runner


class Preview(QDialog):
    """After each answer the files are read again, in a worker thread."""

    def __init__(self, first: Attempt, parent: QWidget) -> None:
        super().__init__(parent)
        self.attempt = first
        self._answers = first.answers
        self._runner = Runner(self, needs_kernel=False)
        self.pages: dict[str, TextTable] = {}
        self.banner = Banner()
        self._questions = QuestionCard()
        self.replies = self._questions.boxes
        self.tabs, self.file = QTabWidget(), FilePage()
        self.changes, self.notes = TextTable(self.tr("Changes")), TextTable(self.tr("Notes"))
        self.withdraw = QCheckBox(self.tr("&Remove the calls that are not in this list"))
        self.withdraw.setChecked(True)
        self.go = button(self.tr("&Import"), self.accept, "primary")
        self.setWindowTitle(
            self.tr("Import {files}").format(files=", ".join(p.name for p in first.paths))
        )
        self._lay_out()
        self.file.replied.connect(self._reply)
        self._questions.replied.connect(self._reply)
        self.withdraw.toggled.connect(self._read_again)
        self.finished.connect(self._runner.abandon)
        self._show(first)
        self.tabs.setCurrentIndex(0)
        if not first.reading.has_content or any(q.likely for q in first.reading.unanswered):
            self.tabs.setCurrentWidget(self.file if first.reading.sheets else self.changes)
        elif first.into is None and "vessels" in self.pages:
            self.tabs.setCurrentWidget(self.pages["vessels"])
        elif len(self.pages) == 1 and not (
            first.merged.notes or first.merged.calls or first.merged.people
        ):
            self.tabs.setCurrentWidget(*self.pages.values())
        next(iter(self.replies.values()), self.go).setFocus()

    def _lay_out(self) -> None:
        self.tabs.setAccessibleName(self.tr("What was read"))
        reading = self.attempt.reading
        only_records = reading.has_content and not (
            reading.tables or reading.stowage or self.attempt.merged.calls
        )
        merging = self.attempt.into is not None and not self._answers.only_records
        if (merging and not only_records) or not reading.sheets or self.attempt.merged.notes:
            self.tabs.addTab(self.changes, self.tr("Changes"))
        self.tabs.addTab(self.file, self.tr("The file"))
        split = QSplitter(Qt.Orientation.Vertical)
        split.setChildrenCollapsible(False)
        split.addWidget(self.tabs)
        split.addWidget(self.notes)
        split.setSizes([380, 150])
        again = button(self.tr("Read &again"), self._read_again)
        again.setToolTip(self.tr("After you have mended the file and saved it"))
        again.setAutoDefault(False)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(self.go, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.rejected.connect(self.reject)
        self.go.setDefault(True)
        foot = QHBoxLayout()
        foot.addWidget(again)
        foot.addWidget(self.withdraw)
        foot.addWidget(buttons, 1)
        page = QVBoxLayout(self)
        page.addWidget(self.banner)
        page.addWidget(self._questions)
        page.addWidget(split, 1)
        page.addLayout(foot)
        self.banner.text.setMinimumHeight(self.fontMetrics().height() + 10)
        self.resize(self.screen().availableSize().boundedTo(self.size().scaled(
            1240, 670, Qt.AspectRatioMode.IgnoreAspectRatio
        )))  # fmt: skip

    def _reply(self, replies: dict[str, str]) -> None:
        if (changed := {**self._answers.replies, **replies}) != self._answers.replies:
            self._answers = replace(self._answers, replies=changed)
            self._read_again()

    def _read_again(self) -> None:
        paths, into = self.attempt.paths, self.attempt.into
        answers, withdraw = self._answers, self.withdraw.isChecked()
        self.go.setEnabled(False)
        self._runner.start(
            lambda _: attempt(paths, into, answers, withdraw), self._show, self._fail
        )

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, FileError):
            raise error
        self.banner.say("bad", str(error))

    def _show(self, result: Attempt) -> None:
        self.attempt, reading = result, result.reading
        self._answers = result.answers
        self._questions.show_questions(reading.questions, result.answers.replies)
        self._show_tables()
        self._show_changes()
        self._show_notes()
        self.tabs.setTabVisible(self.tabs.indexOf(self.file), bool(reading.sheets))
        self.file.show_reading(reading, result.answers)
        self.go.setEnabled(reading.has_content and all(q.likely for q in reading.unanswered))
        self.go.setText(self.tr("&Import anyway") if reading.problems else self.tr("&Import"))
        self.banner.say(*self._verdict())

    def _verdict(self) -> tuple[str, str]:
        reading = self.attempt.reading
        if not all(question.likely for question in reading.unanswered):
            return "warning", self.tr("The file leaves something open. Answer below, then import.")
        if reading.unanswered:
            return "warning", self.tr(
                "This layout is new. The likeliest answers are chosen below: check them, then "
                "import. They are remembered for the next file."
            )
        if not reading.has_content and self._answers.only_records and not reading.problems:
            return "bad", self.tr(
                "No call has an actual time. In The file, say which columns are ATB and ATD."
            )
        if not reading.has_content and reading.problems:
            return "bad", reading.problems[0].message
        if not reading.has_content:
            return "bad", self.tr("No table was read. See the notes below.")
        if reading.problems:
            text = self.tr(
                "Problems: {count}. Mend the file and read it again, or change a column's meaning "
                "in The file. You can also import anyway, and mend the marked cells in the tables."
            )
            return "bad", text.format(count=len(reading.problems))
        if self.attempt.into is not None and "vessels" in reading.tables:
            fates = Counter(change.fate for change in self.attempt.merged.calls)
            text = self.tr(
                "Calls: {new} new, {changed} changed, {gone} withdrawn, {sailed} sailed. "
                "Your own details are kept."
            )
            return "note", text.format(
                new=fates[Fate.NEW],
                changed=fates[Fate.CHANGED],
                gone=fates[Fate.WITHDRAWN],
                sailed=fates[Fate.SAILED],
            )
        if people := Counter(change.fate for change in self.attempt.merged.people):
            text = self.tr("Operators: {new} new, {gone} gone, {absent} sick or absent.")
            return "note", text.format(
                new=people[Fate.NEW], gone=people[Fate.WITHDRAWN], absent=people[Fate.ABSENT]
            )
        tables = self.attempt.merged.inputs.tables
        if "tide_heights" in reading.tables and (known := tides.readings(tables)):
            text = self.tr("Tide heights are then known from {first} to {last}.")
            text = text.format(first=formats.moment(known[0][0]), last=formats.moment(known[-1][0]))
            if "channel_depth_m" in tables.settings:
                return "note", text
            depth = self.tr("They count once you give Channel depth, in the Terminal tab.")
            return "warning", f"{text} {depth}"
        text = self.tr("This is what was understood. Look it over, with the notes below.")
        return "note", f"{text} {where_to_look(reading)}".strip()

    def _show_tables(self) -> None:
        reading, found = self.attempt.reading, self.attempt.reading.tables
        # In a line-up, the calls that have come are no news beside the ones to plan.
        past = [call for call in reading.past_calls if call.came and reading.has_history]
        records = list(record_pages(replace(reading, past_calls=past)))
        for key in self.pages.keys() - found.keys() - {key for key, *_ in records}:
            page = self.pages.pop(key)
            self.tabs.removeTab(self.tabs.indexOf(page))
            page.deleteLater()
        for key, rows in found.items():
            table, name = TABLES[key], tr(TABLES[key].sheet)
            self._add_page(key, name if table is SETTINGS else f"{name} ({len(rows)})")
            if table is SETTINGS:
                lines = [
                    [tr(c.header), _cell(c, rows[0])] for c in table.columns if c.key in rows[0]
                ]
                self.pages[key].fill([self.tr("Setting"), self.tr("Value")], lines)
            else:
                self._show_rows(table, rows)
        for key, name, headers, shown in records:
            self._add_page(key, f"{name} ({len(shown)})")
            self.pages[key].fill(headers, shown)

    def _add_page(self, key: str, title: str) -> None:
        if key not in self.pages:
            self.pages[key] = TextTable(title, wraps=False)
            self.tabs.insertTab(self.tabs.indexOf(self.file), self.pages[key], title)
        self.tabs.setTabText(self.tabs.indexOf(self.pages[key]), title)

    def _show_rows(self, table: Table, rows: tuple[Row, ...]) -> None:
        if table.key == "vessels":
            rows = tuple(row.replace(moves=row.get("moves", total_moves(row))) for row in rows)
        used = {key for row in rows for key in row}
        columns = [column for column in table.columns if column.required or column.key in used]
        lines = [[_cell(column, row) for column in columns] for row in rows]
        keys = [column.key for column in columns]
        for fault in table_faults(table, rows):
            if fault.blocking and fault.row is not None and fault.column in keys:
                line, at = lines[fault.row], keys.index(fault.column)
                if isinstance(text := line[at], str):
                    line[at] = Marked(text or "?", "bad", fault.message)
        self.pages[table.key].fill([tr(column.header) for column in columns], lines)

    def _show_changes(self) -> None:
        merged, into, found = self.attempt.merged, self.attempt.into, self.attempt.reading.tables
        fates = {
            Fate.NEW: Marked(self.tr("New"), "good"),
            Fate.CHANGED: Marked(self.tr("Changed"), "accent"),
            Fate.WITHDRAWN: Marked(self.tr("Withdrawn"), "bad"),
            Fate.KEPT: Marked(self.tr("Kept"), "muted"),
            Fate.SAILED: Marked(self.tr("Sailed"), "muted"),
            Fate.ABSENT: Marked(self.tr("Absent"), "warning"),
        }
        people = fates | {Fate.WITHDRAWN: Marked(self.tr("Gone"), "bad")}
        lines: list[list[str | Marked]] = [
            [people[each.fate], each.name, each.details] for each in merged.people
        ]
        lines += [[Marked(self.tr("Note"), "warning"), "", note] for note in merged.notes]
        lines += [[fates[each.fate], str(each.call), each.details] for each in merged.calls]
        for key in found:
            old, new = (into or merged.inputs).tables.rows(key), merged.inputs.tables.rows(key)
            if key != "vessels" and old != new:
                text = self.tr("Rows: {old} before, {new} after.").format(
                    old=len(old), new=len(new)
                )
                lines.append(
                    [fates[Fate.CHANGED], tr(TABLES[key].sheet), text * (key != "settings")]
                )
        lines = lines or [["", "", self.tr("Nothing changes.")]]
        self.changes.fill([self.tr("Change"), self.tr("What"), self.tr("Details")], lines)
        missing = any(change.fate is Fate.WITHDRAWN for change in merged.calls)
        self.withdraw.setVisible(missing or not self.attempt.withdraw)

    def _show_notes(self) -> None:
        levels = {
            Level.PROBLEM: Marked(self.tr("Problem"), "bad"),
            Level.ASSUMED: Marked(self.tr("Assumed"), "warning"),
            Level.SKIPPED: Marked(self.tr("Skipped"), "muted"),
        }
        several = len(self.attempt.paths) > 1
        lines: list[list[str | Marked]] = [
            [
                levels[n.level],
                ", ".join(filter(None, (n.file * several, n.place))),
                Marked(n.value, "text", n.in_full),
                n.counted,
            ]
            for n in folded(self.attempt.reading.notes)
        ]
        headers = [self.tr("Note"), self.tr("Where"), self.tr("Value"), self.tr("What it means")]
        self.notes.fill(
            headers, lines or [["", "", "", self.tr("Nothing was assumed or skipped.")]]
        )


def _cell(column: Column, row: Row) -> str | Marked:
    value: Any = row[column.key]
    text = formats.cell_text(value)
    if isinstance(value, datetime):
        text = f"{value:%a} {value.day} {value:%b %Y %H:%M}"
    if row["eta"] == TBA:
        return Marked(text, "muted")
    why = cell_fault(column, value)
    return Marked(text or "?", "bad", why) if why else text
