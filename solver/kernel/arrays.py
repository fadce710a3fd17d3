"""The kernel's memory: a few arrays of records, so that they are cheap to pass around."""

from typing import NamedTuple

import numpy as np

NONE = -1
NEVER = 1 << 30
DONE = 1e-7
"""A bay with no more moves left than this is finished; the checker allows ten times as many."""
FAULT = 1e7
"""What each period of a broken pin or closure costs, so that a search is led to a valid plan."""


def _record(whole: str = "", real: str = "", flag: str = "") -> np.dtype:
    kinds = ((real, np.float64), (whole, np.int32), (flag, np.bool_))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


SHIP = _record(
    whole="arrival earliest berthing stays_until shortest due size first_bay max_cranes "
    "held_section held_berth",
    real="priority pace",
    flag="on_time moored tidal empty",
)
PERIOD = _record(whole="trucks crew cranes_up next_tide", flag="free_rail")
RAIL = _record(whole="low high", flag="down")
DRIVER = _record(real="rate luck")
PIN = _record(whole="crane vessel bay start end operator trucks")


class Quay(NamedTuple):
    """A problem, packed. It does not change during a search."""

    ships: np.ndarray
    moves: np.ndarray
    """By bay, counted across all vessels."""
    allowed: np.ndarray
    """By vessel and first section."""
    periods: np.ndarray
    closes: np.ndarray
    """By period and section: the first period from then on in which it is closed."""
    rail: np.ndarray
    """By period and crane."""
    crane_rates: np.ndarray
    drivers: np.ndarray
    crew: np.ndarray
    """By period: the operators on duty, fastest first."""
    on_duty: np.ndarray
    """By period and operator."""
    pins: np.ndarray
    now: int
    unberthing: int
    max_trucks: int
    truck_rate: float
    lateness: float
    usual_rate: float
    """Of one crane with its gang."""
    terminal_rate: float
    move_cost: float
    """For each vessel that leaves the place or time in the plan that people hold."""
    cranes_alike: bool


CALL = _record(whole="section hold berth worked depart gangs open_bays faults", real="slack guide")
CELL = _record(whole="section operator trucks bay", real="output", flag="locked")


class Trace(NamedTuple):
    """A layout, and what the decoder made of it.

    The layout is `order` and each call's `section`, `hold` (no berthing before then) and `slack`
    (how long its bays can wait for cranes). A vessel waits for all before it on its sections.
    """

    order: np.ndarray
    calls: np.ndarray
    left: np.ndarray
    """By period and section: the moves left as it begins, from which a replay can start."""
    cells: np.ndarray
    """By period and crane. Filled only on request."""


SPOT = _record(whole="vessel free_at claim gang fit", real="left urgency target")
GANG = _record(whole="section crane operator trucks", real="cap", flag="set_trucks")


class Desk(NamedTuple):
    """The decoder's scratch space."""

    spots: np.ndarray
    """By section."""
    queue: np.ndarray
    """The sections with moves left, most urgent first."""
    lying: np.ndarray
    """The vessels that have their berth and are not finished."""
    gangs: np.ndarray
    along: np.ndarray
    """The gangs in rail order."""
    nearest: np.ndarray
    scores: np.ndarray
    busy: np.ndarray


KEEP, YIELD, DROP = range(3)
"""How long a script is followed: always; not while a vessel is overdue; until one first is."""


class Script(NamedTuple):
    """Crane work from an earlier plan, which the decoder repeats where it still can."""

    cells: np.ndarray
    """By period and crane, with `bay` counted across all vessels."""
    cover: np.ndarray
    """By period and section: the moves that the script still makes for the vessel there."""
    calls: np.ndarray
    mode: int
    grace: float
    """So few moves, left over when the script is done with a bay, count as made."""


BAY = _record(whole="section start end slot", real="short weight")
EDIT = _record(whole="period crane section operator trucks bay", real="output")
METER = _record(whole="edits short_bays turn", real="churn")


class Board(NamedTuple):
    """A whole plan, cell by cell, for the crane and operator neighbourhoods."""

    order: np.ndarray
    calls: np.ndarray
    cells: np.ndarray
    bay_at: np.ndarray
    """By period and section: the bay that can be worked there."""
    bays: np.ndarray
    vessel_of: np.ndarray
    short: np.ndarray
    """The bays that are not finished in time."""
    spare: np.ndarray
    """By period: the trucks not in use."""
    driving: np.ndarray
    """By period and operator: how many cranes they are on."""
    journal: np.ndarray
    meter: np.ndarray
    floors: np.ndarray
    """By vessel: a departure that there is no need to improve on."""
    free_at: np.ndarray
    saved_calls: np.ndarray
    saved_cells: np.ndarray
