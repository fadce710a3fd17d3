"""The kernel's memory: a few arrays of records, so that they are cheap to pass around.

Times are periods, places are sections, rates are moves a period, and costs are periods of a vessel
of priority 1. A bay here is one section of a vessel with the moves that lie in it, as in the rules
R1 to R11. Bays are numbered on across all vessels.
"""

from typing import NamedTuple

import numpy as np

NONE = -1
UNKNOWN_OPERATOR = -2
"""Worked a crane just before the plan starts, and is no longer in the roster."""
NEVER = 1 << 30
DONE = 1e-7
"""A bay with no more moves left than this is finished; the checker allows ten times as many."""
FAULT = 1e7
"""What each period of a broken pin or closure costs, so that a search is led to a valid plan."""

INT, REAL, FLAG = np.int32, np.float64, np.bool_


def record(**fields: type) -> np.dtype:
    """The widest fields first, which wastes no memory on alignment."""
    widest_first = sorted(fields.items(), key=lambda field: -np.dtype(field[1]).itemsize)
    return np.dtype(widest_first, align=True)


SHIP = record(
    arrival=INT,  # the period from which its time in port counts
    earliest=INT,  # its earliest berthing
    berthing=INT,  # periods from berthing until it can be worked
    unberthing=INT,  # periods from the end of its work until it can depart
    latest=INT,  # the latest berthing that its pinned crane work allows, or NEVER
    stays_until=INT,  # its earliest departure, even with no moves left
    stay=INT,  # the fewest periods from berthing to departure that it asks for
    shortest=INT,  # periods of its stay at full speed
    due=INT,  # its requested departure, or NEVER
    berth_by=INT,  # the last berthing that costs nothing extra, or NEVER
    size=INT,  # sections, one bay to each
    first_bay=INT,  # the number of its lowest bay
    min_cranes=INT,
    max_cranes=INT,
    limits=INT,  # its row of `ProblemData.crane_limits`, or NONE
    tides=INT,  # its row of `ProblemData.next_tide`
    preferred=INT,  # the section at which it costs least to lie, or NONE
    held_section=INT,  # where it lies in the plan that people hold, or NONE
    held_berth=INT,  # when it berths in that plan
    priority=REAL,
    pace=REAL,  # periods that its work is likely to take
    on_time=FLAG,  # it must berth exactly at `earliest`
    moored=FLAG,  # it is at the quay already
    gone=FLAG,  # it left in the frozen past
    tidal=FLAG,  # there are moments at which it cannot pass the channel
    empty=FLAG,  # it has no moves
)
SWEEP = record(
    lower=REAL,  # moves that the crane below makes at the end of its run, if two share the bay
    tail=REAL,  # moves that its first crane's run adds to the bay's own
)
PERIOD = record(
    trucks=INT,  # in the pool
    crew=INT,  # operators on duty
    gangs=INT,  # the most that the operators, the cranes and the planner's limits allow
    shift=INT,
    movements=INT,  # berthings and departures of the frozen past at this moment
    first_pin=INT,  # the first row of `ProblemData.pins` that is not for an earlier period
    free_rail=FLAG,  # no crane is down, parked or short of reach, so any set of bays can be served
    same_rail=FLAG,  # every crane can stand and work where it could in the period before
)
RAIL = record(
    low=INT,  # the lowest section on which the crane can stand, with room for its neighbours
    high=INT,  # the highest
    down=FLAG,
)
OPERATOR = record(
    rate=REAL,  # moves a period, as planned with
    rate_factor=REAL,  # the share of that rate really made: 1, except in a replay
)
PIN = record(
    crane=INT,
    vessel=INT,
    bay=INT,  # counted within its vessel
    period=INT,
    operator=INT,  # or NONE for any
    trucks=INT,  # or 0 for any number
)


class ProblemData(NamedTuple):
    """A problem, packed. It does not change during a search."""

    ships: np.ndarray
    """A `SHIP` for each vessel."""
    moves: np.ndarray
    """By bay."""
    sweeps: np.ndarray
    """A `SWEEP` for each bay."""
    allowed: np.ndarray
    """By vessel and first section: whether it may lie there."""
    position_costs: np.ndarray
    """By vessel and first section."""
    next_tide: np.ndarray
    """By set of tide windows and moment: the first moment from then on that is in a window."""
    periods: np.ndarray
    """A `PERIOD` for each moment."""
    shift_starts: np.ndarray
    """By shift: its first period. A last entry lies past the horizon."""
    crane_limits: np.ndarray
    """By period, in a row for each vessel whose gangs the planner has limited: its most cranes."""
    closes: np.ndarray
    """By period and section: the first period from then on in which it is closed."""
    rail: np.ndarray
    """A `RAIL` by period and crane."""
    crane_rates: np.ndarray
    operators: np.ndarray
    """An `OPERATOR` for each."""
    crew: np.ndarray
    """By period: the operators on duty, fastest first, and then by the time to their break."""
    on_duty: np.ndarray
    """By period and operator."""
    pins: np.ndarray
    """A `PIN` for each pinned period of a crane, in order of time."""
    before: np.ndarray
    """By crane: its `CELL` in the period before `now`."""
    past_gangs: np.ndarray
    """By period of the frozen past, and a vessel's lowest section: the gangs that worked on it."""
    travel: np.ndarray
    """By sections travelled: the share of a period that a working crane loses, with its set-up."""
    handover: float
    """The share of a period that a crane loses to a change of operator."""
    period_hours: float
    now: int
    """The first period after the frozen past."""
    stride: int
    """The sections in 50 m, which is the usual distance from one loaded bay to the next."""
    pilots: int
    """The most berthings and departures within one `passage`, or 0 for no limit."""
    passage: int
    max_trucks: int
    truck_rate: float
    lateness: float
    """The weight of a period past `due`."""
    waiting_weight: float
    """Of a period of berthing past `berth_by`."""
    idle_weight: float
    """Of a period alongside without cranes."""
    usual_rate: float
    """Of one crane with its gang."""
    terminal_rate: float
    """Of all the gangs that usually work at once."""
    move_cost: float
    """For each vessel that leaves the place or time in the plan that people hold."""
    gang_cost: float
    """Of a gang-shift. It is 0 unless the aim is the fewest gangs."""
    cranes_alike: bool
    changeovers: bool
    """Whether travel or handover cost anything."""
    tracked: bool
    """Whether a layout's cost depends on each crane's work, so that the decoder must record it."""


CALL = record(
    # The layout, which the search chooses.
    section=INT,  # of its lowest bay
    not_before=INT,  # it waits until this period, even if the quay is free
    slack=REAL,  # periods that its bays can wait for cranes
    inertia=INT,  # how firmly its bays keep their cranes: each step doubles their lead
    anew=FLAG,  # it is staffed anew, whatever the baseline has for it
    # What the decoder makes of it.
    berth=INT,  # the first period in which it could be alongside
    late_berth=INT,  # when it does berth: as shortly before its first crane as costs nothing
    idle_cost=REAL,  # of that delay, and of its periods short of cranes
    worked=INT,  # the period after its last move
    depart=INT,
    tie_break=REAL,  # a cost that tells layouts with the same departures apart
    faults=INT,  # periods of broken pins and closures
    # The decoder's running counts.
    gangs=INT,  # on it in this period
    gangs_before=INT,  # in the period before, if that was in the same shift
    ceiling=INT,  # the gangs that it has fallen to in this shift, or NEVER
    open_bays=INT,  # with moves left, or NONE before work can begin
    begun=FLAG,  # a move has been made
)
CELL = record(
    section=INT,  # where the crane stands
    operator=INT,  # or NONE if it is idle
    trucks=INT,
    bay=INT,  # that it works, or NONE
    output=REAL,  # the moves that it makes
    edit=INT,  # while a move is priced: 1 + the number of the edit that changes it, or 0
    locked=FLAG,  # the local search must leave it as it is
)


class Solution(NamedTuple):
    """A layout, and what the decoder made of it.

    The layout is `order`, the first fields of each call, and `gangs`. A vessel waits for all
    before it in the order that share a section with it.
    """

    order: np.ndarray
    calls: np.ndarray
    """A `CALL` for each vessel."""
    gangs: np.ndarray
    """By shift: the gangs that are ordered for it."""
    left: np.ndarray
    """By period and section: the moves left as it begins, from which decoding can resume."""
    cells: np.ndarray
    """A `CELL` by period and crane. Filled on request, or where the data are `tracked`."""


SECTION = record(
    vessel=INT,  # being worked here, or NONE
    free_at=INT,  # when the last vessel placed here departs; NEVER while that is not known
    reserved_until=INT,  # the same, counting vessels that wait ahead in the order
    gang=INT,  # working here in this period, or NONE
    crane=INT,  # that worked here in the period before, if changeovers cost time; or NONE
    first_fit=INT,  # the first period in which the vessel being placed could lie from here up
    bay=INT,  # being worked here
    left=REAL,  # moves left in the bay here
    urgency=REAL,  # minus the period by which that bay must start
    claim=REAL,  # its urgency, and its lead if it has a crane
    target=REAL,  # the period by which its vessel should be finished
)
GANG = record(
    section=INT,
    crane=INT,  # or NONE while any will do
    operator=INT,  # likewise
    trucks=INT,
    share=REAL,  # of the period, that travel and handover leave it
    loads=REAL,  # the trucks that it could keep busy; a whole number if they finish the bay
    set_trucks=FLAG,  # a pin or the baseline gives its trucks
)
TALLY = record(
    gangs=INT,  # so far in this period
    spare=INT,  # trucks not yet given out
    unmoved=FLAG,  # each of those gangs has the crane and the section of the period before
)


class Scratch(NamedTuple):
    """The decoder's working memory."""

    quay: np.ndarray
    """A `SECTION` for each."""
    queue: np.ndarray
    """The sections with moves left, most urgent first."""
    claims: np.ndarray
    """The same, in the order in which they get cranes."""
    before: np.ndarray
    """By crane: its `CELL` in the period before, if changeovers cost time."""
    tally: np.ndarray
    """A `TALLY` in the first element. The others pad it to a cache line of its own."""
    lying: np.ndarray
    """The vessels that have their berth and are not finished."""
    gangs: np.ndarray
    """A `GANG` for each that works in this period, most urgent first."""
    along: np.ndarray
    """The gangs in rail order."""
    nearest: np.ndarray
    """The table of `rail.can_serve`."""
    scores: np.ndarray
    """The table of `rail.assign_cranes` and `rail.stand_cranes`."""
    busy: np.ndarray
    """By operator: whether they have a gang in this period."""


class Baseline(NamedTuple):
    """Crane work from an earlier plan, which the decoder repeats where it still can."""

    cells: np.ndarray
    """A `CELL` by period and crane."""
    to_come: np.ndarray
    """By period and section: the moves that it still makes for the vessel there."""
    calls: np.ndarray
    yields: bool
    """Whether it is set aside while any vessel is still being worked after its planned time."""
    grace: float
    """So few moves, left over when the baseline is done with a bay, count as made."""


BAY = record(
    section=INT,
    start=INT,  # the first period in which it can be worked
    end=INT,  # the period after the last
    slot=INT,  # its place in the list of short bays, or NONE
    short=REAL,  # moves that it still lacks; below 0, moves to spare
    weight=REAL,  # what each lacking move costs
)
EDIT = record(
    period=INT,
    crane=INT,
    # The cell's new content, as in `CELL`.
    section=INT,
    operator=INT,
    trucks=INT,
    bay=INT,
    output=REAL,
)
COUNTERS = record(
    edits=INT,  # in the move being drawn up
    short_bays=INT,
    turn=INT,  # the place in the order of the next vessel to try to bring forward
    idle_cost=REAL,  # of all the calls
)


class CraneSchedule(NamedTuple):
    """A whole plan, cell by cell, for the crane and operator neighbourhoods."""

    order: np.ndarray
    """The vessels by berthing time. For calming, only those at the quay in the periods to calm."""
    calls: np.ndarray
    cells: np.ndarray
    """A `CELL` by period and crane."""
    bay_at: np.ndarray
    """By period and section: the bay that can be worked there."""
    bays: np.ndarray
    """A `BAY` for each."""
    vessel_of: np.ndarray
    """By bay."""
    short: np.ndarray
    """The bays that are not finished in time."""
    spare: np.ndarray
    """By period: the trucks not in use."""
    driving: np.ndarray
    """By period and operator: how many cranes they are on."""
    working: np.ndarray
    """By period: the gangs at work."""
    on_vessel: np.ndarray
    """By period and a vessel's lowest section: the gangs on that vessel."""
    driven: np.ndarray
    """By shift, and by pair of an operator and a crane: the periods that they work together."""
    move: np.ndarray
    """The `EDIT`s of the move being drawn up."""
    counters: np.ndarray
    """`COUNTERS` in the first element. The others pad it to a cache line of its own."""
    floors: np.ndarray
    """By vessel: a departure that there is no need to improve on."""
    free_at: np.ndarray
    """By section, while vessels are retimed."""
    saved_calls: np.ndarray
    saved_cells: np.ndarray
    """The calls and cells of the last valid plan, to go back to."""
