"""What a word in a Status or Movement column says about a call. The words are in `aliases/`."""

from enum import StrEnum, auto
from functools import lru_cache

from baqcasp_desktop.files.importing.step2_tables.header_words import has_word, is_word
from baqcasp_desktop.terminal.cells.vocabulary import segments, words


class State(StrEnum):
    """Where several apply to a call, the first counts. The values are the replies to a question."""

    CANCELLED = auto()
    SAILED = auto()
    DEPARTURE = auto()
    SHIFT = auto()
    """A move from one berth to another."""
    BERTHED = auto()
    ARRIVED = auto()
    """At the berth in some lists, and at the anchorage in others."""
    EXPECTED = auto()
    PLANNED = auto()
    """The call is on, and the word does not say where the ship is."""
    CLOSED = auto()
    """The call is over, unless the word is about the gate."""


GONE = (State.CANCELLED, State.SAILED)
UNPLANNED = (*GONE, State.DEPARTURE, State.SHIFT)
_MOVEMENTS = {"shifting": State.SHIFT, "departing": State.DEPARTURE, "arriving": State.PLANNED}
_STATUSES = {
    "cancelled": State.CANCELLED, "gone": State.SAILED, "on_berth": State.BERTHED,
    "expected": State.EXPECTED, "arrived": State.ARRIVED, "closed": State.CLOSED,
    "live": State.PLANNED, "open": State.PLANNED, "tba": State.PLANNED,
}  # fmt: skip


@lru_cache(maxsize=5000)
def state_of(text: str, key: str = "status") -> State | None:
    """None if it is not known. `key` is the column's: under Movement, `D` is a departure."""
    lists = _STATUSES | _MOVEMENTS if key == "status" else _MOVEMENTS | _STATUSES
    for name, state in lists.items():
        if is_word(text, name) and (key == "movement" or len(text) > 1):
            return state
    said = segments(text[:200])
    if len(said) > 5:
        return None
    # `Not yet sailed` and `Expected to berth` say only that the call is on.
    hedged = has_word(text, "not_yet") or has_word(text, "estimate")
    long_words = " ".join(word for word in said if len(word) > 2 or not word.isascii())
    for name, state in lists.items():
        if name in _STATUSES and has_word(text, name) and name != "closed":
            return State.PLANNED if hedged and name in ("cancelled", "gone", "on_berth") else state
        if name in _MOVEMENTS and key == "movement" and words(name) & set(long_words.split()):
            return state
    return None
