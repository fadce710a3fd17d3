"""A row as it was read, and where it came from."""

from dataclasses import dataclass, field
from datetime import datetime

from baqcasp_desktop.files.importing.notes_and_answers import Reporter
from baqcasp_desktop.files.importing.step3_columns.status_words import State
from baqcasp_desktop.terminal.tables.rows import Row


@dataclass
class ReadRow:
    row: Row
    report: Reporter
    line: int
    places: dict[str, tuple[int, int]] = field(default_factory=dict)
    """The row and column of each value's cell, by key."""
    # The rest is what a line-up says about a call, beyond the row that is planned.
    section: int = 0
    """The row of its table's headers."""
    state: State | None = None
    times: dict[str, datetime] = field(default_factory=dict)
    """The estimated and actual times that the list gives, by key."""
    whole_moves: int | None = None
    is_balance: bool = False
    """Whether the row's moves are only those that are still to do."""
