"""The memory of the crane sequencer. Times are whole minutes.

A *piece* is the least work that a crane takes on: a few moves, or a step of fixed time. A *chain*
is a row of pieces that must be worked in order at one bay; without pins, that is the whole bay.
A *visit* sends a crane to a chain, to work it from where it was left up to some piece. A solution
is a list of visits. Where two visits cannot happen at once, the earlier in the list goes first.
"""

from typing import NamedTuple

import numpy as np

NEVER = 2**40

PIECE = np.dtype(
    [
        ("before", np.int64),  # the moves and minutes of all earlier pieces
        ("timed", np.int64),  # 1 if its amount is in minutes, 0 if in moves
        ("run_end", np.int64),  # the pieces up to this one can be timed in one go
    ]
)
CHAIN = np.dtype([("bay", np.int64), ("first", np.int64), ("end", np.int64)])
VISIT = np.dtype(
    [
        ("chain", np.int32),
        ("crane", np.int32),
        ("until", np.int32),  # the piece at which it stops; a chain's last visit finishes it
    ]
)
TIMING = np.dtype(
    [
        ("first", np.int64),  # it works the pieces [first, last), which may be none
        ("last", np.int64),
        ("start", np.int64),
        ("end", np.int64),
        ("place", np.int64),  # its bay less its crane's offset
        ("previous", np.int64),  # the same crane's visit before it, or -1
    ]
)
CRANE = np.dtype(
    [
        ("offset", np.int64),  # the bays that the cranes before it on the rail take up
        ("ready", np.int64),
        ("bay", np.int64),  # where it stands at first, or NEVER
    ]
)
CRANE_STATE = np.dtype(
    [
        ("free", np.int64),
        ("bay", np.int64),
        ("heading", np.int64),  # 1 or -1 once it has gone from one visit to another
        ("visit", np.int64),  # its latest, or -1
        ("lowest", np.int64),  # of the places of its visits so far
        ("highest", np.int64),
    ]
)
CHAIN_STATE = np.dtype([("piece", np.int64), ("end", np.int64), ("last_visit", np.int64)])


class SplitData(NamedTuple):
    """Only the cranes that have a gang at some time are listed."""

    pieces: np.ndarray
    chains: np.ndarray
    cranes: np.ndarray
    after: np.ndarray
    """By chain: the chains that must be finished before it, and then -1."""
    follows: np.ndarray
    """By two chains: whether the first is listed as coming after the second."""
    allowed: np.ndarray
    """By chain and crane: whether the crane may work it."""
    barred: np.ndarray
    """By chain and crane: the first minute in which it cannot get there, and the end of that."""
    way: np.ndarray
    """By distance in bays: the minutes of travel and set-up."""
    output: np.ndarray
    """By `timed`, crane and minute up to `end`: the moves or working minutes before then."""
    minute_of: np.ndarray
    """By `timed`, crane and whole amount: the first minute at which `output` reaches it."""
    pace: np.ndarray
    """By `timed` and crane: the minutes for one move or working minute after `end`."""
    manned: np.ndarray
    """By crane and minute before `end`: the first minute from then on with a gang."""
    leaves: np.ndarray
    """By crane and minute before `end`: when the gang next goes for more than a break."""
    end: int
    """When the periods are over. From then on every crane works without a pause."""
    deadline: int
    fixed: int
    """So many visits at the head of the list are pinned there."""
    visit_cost: float
    turn_cost: float


class SplitState(NamedTuple):
    visits: np.ndarray
    """Three lists: the best, the current and the one on trial."""
    counts: np.ndarray
    """The length of each list."""
    timings: np.ndarray
    """By visit of the list that was timed last."""
    cranes: np.ndarray
    chains: np.ndarray


BEST, CURRENT, TRIAL = 0, 1, 2


def new_split_state(data: SplitData, most_visits: int) -> SplitState:
    return SplitState(
        visits=np.zeros((3, most_visits), VISIT),
        counts=np.zeros(3, np.int64),
        timings=np.zeros(most_visits, TIMING),
        cranes=np.zeros(len(data.cranes), CRANE_STATE),
        chains=np.zeros(len(data.chains), CHAIN_STATE),
    )
