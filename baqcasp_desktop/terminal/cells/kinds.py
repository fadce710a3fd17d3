"""What a column declares of its cells, and what a cell can hold."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

YEARS = range(1990, 2200)
TBA = "TBA"
"""The ETA of a call that is set aside."""
OFF = "none"
"""The value of a cell whose rule is switched off. A blank cell means the default instead."""


class Kind(Enum):
    TEXT = auto()  # str
    WHOLE = auto()  # int
    NUMBER = auto()  # float
    MOMENT = auto()  # datetime; an ETA may also be TBA
    CLOCK_OR_MOMENT = auto()  # time for every day, datetime for once
    BAYS = auto()  # tuple[int, ...]


@dataclass(frozen=True)
class Column:
    key: str
    header: str
    kind: Kind
    help: str
    required: bool = False
    default: Any = None
    unit: str = ""
    least: float = 0
    most: float = 1_000_000
    choices: tuple[int, ...] = ()
    can_be_off: bool = False
    """Whether a cell may hold `OFF`."""
    longest: int = 200
    """The most characters that a text cell may have."""


@dataclass(frozen=True)
class BadCell:
    """What someone typed that could not be read, kept so that they can mend it."""

    text: str
    why: str
