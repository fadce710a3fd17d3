"""What a list states about where a call is, as opposed to what a plan forecast."""

from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto

from baqcasp_desktop.terminal.tables.rows import CallKey


class Status(Enum):
    EXPECTED = auto()
    """At sea or at anchor: the list says that it has not berthed yet."""
    ON_BERTH = auto()
    SAILED = auto()
    CANCELLED = auto()


@dataclass(frozen=True)
class CallReport:
    """One row of a list. A call that has sailed or is cancelled has a report but no row."""

    call: CallKey
    status: Status
    eta: datetime | None = None
    atb: datetime | None = None
    atd: datetime | None = None
    balance: int | None = None
    """The moves still to do, if the list gives them or the moves done."""
    whole_moves: int | None = None
    """All the moves of the call, done or not."""
