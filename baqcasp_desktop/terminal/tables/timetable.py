"""A plan in names, metres and clock times, so that it outlives changes to the tables.

A mark stands for the section that holds it, on the quay named beside it.
 A blank quay is the first.
"""

from dataclasses import dataclass
from datetime import datetime

from baqcasp_desktop.terminal.tables.rows import CallKey


@dataclass(frozen=True)
class Stay:
    call: CallKey
    mark: float
    berth: datetime
    depart: datetime
    quay: str = ""


@dataclass(frozen=True)
class Assignment:
    """A crane's unbroken work at one place with one operator and one number of trucks."""

    crane: str
    mark: float
    start: datetime
    end: datetime
    operator: str
    trucks: int
    quay: str = ""


@dataclass(frozen=True)
class Stand:
    """Where a crane stands, working or not."""

    crane: str
    mark: float
    start: datetime
    end: datetime
    quay: str = ""


@dataclass(frozen=True)
class Timetable:
    stays: tuple[Stay, ...] = ()
    jobs: tuple[Assignment, ...] = ()
    stands: tuple[Stand, ...] = ()
