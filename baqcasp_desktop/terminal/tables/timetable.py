"""A plan in names, metres and clock times, so that it outlives changes to the tables.

A mark stands for the section that holds it, on the quay named beside it. A blank quay is
the first.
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
class BayWork:
    """What is to be done in one of a ship's own bays."""

    number: int
    steps: tuple[int, ...]
    """For each step of `Job.step`: its moves, or for the hatch covers 1 if they must be moved."""


@dataclass(frozen=True)
class Job:
    """One crane's unbroken work on one step of one of a ship's own bays."""

    crane: str
    bay: int
    step: int
    """From 0: discharge deck, open covers, discharge hold, load hold, close covers, load deck."""
    moves: int
    start: datetime
    end: datetime
    pinned: bool = False


@dataclass(frozen=True)
class Split:
    """The crane split of a call whose bays are known."""

    call: CallKey
    jobs: tuple[Job, ...]
    unpinned: int = 0
    """How many of the planner's pins could not be kept."""


@dataclass(frozen=True)
class Timetable:
    stays: tuple[Stay, ...] = ()
    jobs: tuple[Assignment, ...] = ()
    stands: tuple[Stand, ...] = ()
    splits: tuple[Split, ...] = ()
