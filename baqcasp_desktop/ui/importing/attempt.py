"""One reading of the files under the planner's answers so far, and the maps that are remembered."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from baqcasp_desktop.files.encoding import Damaged, decode, encode
from baqcasp_desktop.files.importing import Answers, Reading, read_files
from baqcasp_desktop.files.importing.notes_and_answers import HandMap
from baqcasp_desktop.files.importing.step2_tables.extra_columns import READABLE
from baqcasp_desktop.terminal.edits.merging import CallChange, Fate, Merge, merge
from baqcasp_desktop.terminal.estimates.ships import learnt
from baqcasp_desktop.terminal.records.ships_files import stowed
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.terminal.tables.rows import call_key
from baqcasp_desktop.ui import preferences

_KEY, _TERMINALS = "import/maps", "import/terminals"
_MOST_MAPS = 100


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
        return self.into is None and not (reading.notes or reading.questions or reading.stowage)


def attempt(
    paths: tuple[Path, ...], into: Inputs | None, answers: Answers, withdraw: bool = True
) -> Attempt:
    """Slow, so for a worker thread. Raises `FileError`."""
    reading = read_files(paths, answers, into.tables if into else None, merging=into is not None)
    return Attempt(paths, into, answers, withdraw, reading, merged_into(into, reading, withdraw))


def merged_into(into: Inputs | None, reading: Reading, withdraw: bool) -> Merge:
    if into is None:
        merged = Merge(Inputs(learnt(reading.over(Inputs().tables))), (), ())
    else:
        merged = merge(into, reading.tables, withdraw, reading.absent)
    listed = set(map(call_key, merged.inputs.tables.vessels))
    inputs, told = stowed(merged.inputs, reading.stowage)
    port = next((asked.reply for asked in reading.questions if asked.key == "port"), None)
    if port and told:
        inputs = replace(inputs, tables=inputs.tables.with_cells("settings", 0, port_code=port))
    changes = (CallChange(Fate.CHANGED if c in listed else Fate.NEW, c, text) for c, text in told)
    return replace(merged, inputs=inputs, calls=(*changes, *merged.calls))


def remembered_replies() -> dict[str, str]:
    try:
        stored = json.loads(preferences.recall(_TERMINALS, "[]"))
        return dict(decode(tuple[tuple[str, str], ...], stored, _TERMINALS))
    except (ValueError, Damaged):
        return {}


def remember_replies(replies: Mapping[str, str]) -> None:
    """Which terminal is ours is the same tomorrow. The other answers belong to one file."""
    lasting = [(key, reply) for key, reply in replies.items() if key.startswith("terminal@")]
    preferences.remember(_TERMINALS, json.dumps(lasting[-_MOST_MAPS:]))


def remembered_maps() -> dict[str, HandMap]:
    try:
        stored = json.loads(preferences.recall(_KEY, "[]"))
        maps = decode(tuple[tuple[str, HandMap], ...], stored, _KEY)
    except (ValueError, Damaged):
        return {}
    return {signature: told for signature, told in maps if told.table in (None, *READABLE)}


def remember_maps(maps: Mapping[str, HandMap]) -> None:
    preferences.remember(_KEY, json.dumps(encode(list(maps.items())[-_MOST_MAPS:])))
