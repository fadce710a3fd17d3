"""One reading of the files under the planner's answers so far, and the answers that are kept."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from baqcasp_desktop.files.importing import Answers, Reading, read_files
from baqcasp_desktop.files.importing.notes_and_answers import NOTHING
from baqcasp_desktop.terminal.edits.arrivals import with_arrivals
from baqcasp_desktop.terminal.edits.merging import Merge, merge
from baqcasp_desktop.terminal.edits.merging_calls import CallChange, Fate
from baqcasp_desktop.terminal.estimates.ships import learnt
from baqcasp_desktop.terminal.records.fitting import with_past_ships
from baqcasp_desktop.terminal.records.ships_files import stowed
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import call_key
from baqcasp_desktop.ui import preferences
from baqcasp_desktop.ui.time_zone import computer_time_zone

_REPLIES, _EARLIER_MAPS = "import/terminals", "import/maps"
_LASTING = ("terminal@", "ship_type@", "role@", "table@", "column@", "teu@", "status:", "berths")
"""The replies that hold for tomorrow's file too. The others belong to one file."""
_MOST_REPLIES = 2000


@dataclass(frozen=True)
class Attempt:
    paths: tuple[Path, ...]
    into: Inputs | None
    """None for a new project."""
    answers: Answers
    withdraw: bool
    reading: Reading
    merged: Merge

    @property
    def is_plain(self) -> bool:
        """Whether it starts a project and there is nothing to tell or to ask."""
        reading = self.reading
        to_tell = reading.notes or reading.questions or reading.stowage or self.merged.notes
        return self.into is None and not to_tell

    @property
    def replies(self) -> dict[str, str]:
        """The answers given, with the likeliest ones, which the planner accepts by importing."""
        likely = {asked.key: asked.likely for asked in self.reading.unanswered if asked.likely}
        return {**self.answers.replies, **likely}


def attempt(
    paths: tuple[Path, ...], into: Inputs | None, answers: Answers, withdraw: bool = True
) -> Attempt:
    """Slow, so for a worker thread. Raises `FileError`."""
    reading = read_files(paths, answers, into.tables if into else None, merging=into is not None)
    asks_for_zone = any(asked.key == "zone" for asked in reading.unanswered)
    if asks_for_zone and "zone" not in answers.replies and (zone := computer_time_zone()):
        answers = replace(answers, replies={**answers.replies, "zone": zone})
        return attempt(paths, into, answers, withdraw)
    return Attempt(paths, into, answers, withdraw, reading, merged_into(into, reading, withdraw))


def merged_into(into: Inputs | None, reading: Reading, withdraw: bool) -> Merge:
    asked = {question.key for question in reading.questions if question.reply}
    answered = {
        setting: reading.settings[setting]
        for key, setting in (("zone", "time_zone"), ("port", "port_code"))
        if key in asked
    }
    if into is None:
        tables = learnt(reading.over(Inputs().tables)).with_cells("settings", 0, **answered)
        # Times with an offset of their own may be those of another place than this computer's.
        if not ("time_zone" in tables.settings or any(map(any, reading.offsets.values()))):
            tables = tables.with_cells("settings", 0, time_zone=computer_time_zone())
        tables = with_past_ships(tables, reading.past_calls)
        inputs, notes = with_arrivals(Inputs(tables), reading.reports)
        merged = Merge(inputs, (), tuple(notes))
    else:
        tables = into.tables.with_cells("settings", 0, **answered)
        found = dict(reading.tables)
        if reading.has_history:
            ships = with_past_ships(tables, reading.past_calls).ships
            found["ships"] = (*ships, *found.get("ships", ()))
        merged = merge(
            replace(into, tables=tables), found, withdraw, reading.absent, reading.reports
        )
    listed = set(map(call_key, merged.inputs.tables.vessels))
    inputs, told = stowed(merged.inputs, reading.stowage)
    changes = (CallChange(Fate.CHANGED if c in listed else Fate.NEW, c, text) for c, text in told)
    return replace(merged, inputs=inputs, calls=(*changes, *merged.calls))


def remembered_replies() -> dict[str, str]:
    replies = {"berths": "yes"}
    try:
        # An earlier release kept a whole row of headers with the meaning of each.
        for layout, told in json.loads(preferences.recall(_EARLIER_MAPS, "[]")):
            replies[f"table@{layout}"] = told["table"] or NOTHING
            for header, key in zip(layout.split("|"), told["keys"], strict=False):
                replies[f"column@{layout}|{header}"] = key or NOTHING
        stored = json.loads(preferences.recall(_REPLIES, "[]"))
        return replies | {str(key): str(reply) for key, reply in stored}
    except (ValueError, TypeError, KeyError, AttributeError):
        return replies


def remember_replies(replies: Mapping[str, str]) -> None:
    lasting = [(key, reply) for key, reply in replies.items() if reply and key.startswith(_LASTING)]
    preferences.remember(_REPLIES, json.dumps(lasting[-_MOST_REPLIES:]))
    preferences.remember(_EARLIER_MAPS, "[]")
