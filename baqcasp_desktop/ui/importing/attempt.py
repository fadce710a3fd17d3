"""One reading of the files under the planner's answers so far, and the maps that are remembered."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from baqcasp_desktop.files.encoding import Damaged, decode, encode
from baqcasp_desktop.files.importing import Answers, Reading, read_files
from baqcasp_desktop.files.importing.notes_and_answers import HandMap
from baqcasp_desktop.terminal.edits.merging import Merge, merge
from baqcasp_desktop.terminal.estimates.ships import learnt
from baqcasp_desktop.terminal.tables.columns import TABLES
from baqcasp_desktop.terminal.tables.inputs import Inputs
from baqcasp_desktop.ui import preferences

_KEY = "import/maps"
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
        return self.into is None and not (self.reading.notes or self.reading.questions)


def attempt(
    paths: tuple[Path, ...], into: Inputs | None, answers: Answers, withdraw: bool = True
) -> Attempt:
    """Slow, so for a worker thread. Raises `FileError`."""
    if into is None:
        reading = read_files(paths, answers)
        merged = Merge(Inputs(learnt(reading.over(Inputs().tables))), (), ())
    else:
        reading = read_files(paths, answers, into.tables, merging=True)
        merged = merge(into, reading.tables, withdraw, reading.absent)
    return Attempt(paths, into, answers, withdraw, reading, merged)


def remembered_maps() -> dict[str, HandMap]:
    try:
        stored = json.loads(preferences.recall(_KEY, "[]"))
        maps = decode(tuple[tuple[str, HandMap], ...], stored, _KEY)
    except (ValueError, Damaged):
        return {}
    return {signature: told for signature, told in maps if told.table in (None, *TABLES)}


def remember_maps(maps: Mapping[str, HandMap]) -> None:
    preferences.remember(_KEY, json.dumps(encode(list(maps.items())[-_MOST_MAPS:])))
