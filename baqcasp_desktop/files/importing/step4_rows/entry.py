"""A row as it was read, and where it came from."""

from dataclasses import dataclass, field

from baqcasp_desktop.files.importing.notes_and_answers import Reporter
from baqcasp_desktop.terminal.tables.rows import Row


@dataclass
class Entry:
    row: Row
    report: Reporter
    line: int
    places: dict[str, tuple[int, int]] = field(default_factory=dict)
    """By key: its cell's row and column."""
    on_berth: bool = False
    """Of a call: whether the list says that it is at the quay."""
