"""Churn: what makes crane work hard to carry out. The unit is a crane moving along the rail."""

import math
from typing import Any

from solver.kernel.arrays import NONE, CraneSchedule, ProblemData
from solver.kernel.jit import inline, inner
from solver.kernel.output import cell_before

FAR = 0.3
"""For each further 50 m of such a move, so that a crane works along a ship in one direction."""
START = 4.0
"""A crane begins a bay, or takes it up again."""
JOIN, JOIN_WITHIN_SHIFT = 1.0, 3.0
"""A crane joins a vessel, so that a vessel keeps its cranes, above all through a shift."""
SWAP = 2.0
"""An operator changes crane."""
RETRUCK = 0.2
"""A crane gets more or fewer trucks on one bay."""
RELIEF = 1.5
"""A crane changes operator. Most do at a break; this keeps anyone from being relieved sooner."""
NEW_CRANE = 1.0
"""For each crane that an operator drives in a shift."""
DIP = 6.0
"""For each period that a vessel lacks a gang between a fall in its gangs and a rise."""
GANG_SHIFT = 10.0
WORK = 0.3
"""For each period that a crane works, so that work which no bay needs is dropped."""


@inline
def churn_around(
    data: ProblemData, schedule: CraneSchedule, t: int, c: int, cell: Any, end: int
) -> float:
    """Between `cell`, as crane `c`'s in period `t`, and the periods on either side."""
    old = cell_before(data, schedule.cells, t, c)
    # Before a plan's first period the cranes can be anywhere.
    churn = _between(data, schedule, t, old, cell, abs(cell.section - old.section) if t else 0)
    if cell.operator != NONE and t > data.now:
        churn += SWAP * (schedule.driving[t - 1, cell.operator] - (old.operator == cell.operator))
    if t + 1 < end:
        later = schedule.cells[t + 1, c]
        churn += _between(data, schedule, t + 1, cell, later, abs(later.section - cell.section))
        if cell.operator != NONE:
            same = later.operator == cell.operator
            churn += SWAP * (schedule.driving[t + 1, cell.operator] - same)
    return churn


@inner
def churn_of_gangs(
    data: ProblemData, schedule: CraneSchedule, t: int, one: int, other: int
) -> float:
    """The part that changes when a gang goes from one vessel to another, or to or from `NONE`."""
    shift = data.periods[t].shift
    churn = DIP * (_dip(data, schedule, one, shift) + _dip(data, schedule, other, shift))
    if NONE in (one, other):
        gangs, share = _gangs_needed(data, schedule, shift)
        # The last gang of a shift costs less as it works less, which leads towards saving it.
        churn += GANG_SHIFT * (gangs - 1 + math.sqrt(share)) + WORK * schedule.working[t]
    return churn


@inner
def total_churn(data: ProblemData, schedule: CraneSchedule, first: int, end: int) -> float:
    """Of the cranes and operators in some periods, without dips and gang-shifts."""
    churn = 0.0
    for t in range(first, end):
        for c in range(schedule.cells.shape[1]):
            cell = schedule.cells[t, c]
            churn += churn_around(data, schedule, t, c, cell, t + 1)
            if cell.bay != NONE:
                pair = cell.operator * len(data.crane_rates) + c
                churn += NEW_CRANE / schedule.driven[data.periods[t].shift, pair]
    return churn


@inner
def labour(data: ProblemData, schedule: CraneSchedule, first: int, end: int) -> tuple[int, int]:
    """The gang-shifts of some periods' shifts, and how many of the vessels' shifts have a dip."""
    gang_shifts = dips = 0
    for shift in range(data.periods[first].shift, data.periods[end].shift + 1):
        gang_shifts += _gangs_needed(data, schedule, shift)[0]
    for v in schedule.order:
        call = schedule.calls[v]
        for shift in range(data.periods[call.berth].shift, data.periods[call.depart].shift + 1):
            dips += _dip(data, schedule, v, shift) > 0
    return gang_shifts, dips


@inline
def _gangs_needed(data: ProblemData, schedule: CraneSchedule, shift: int) -> tuple[int, float]:
    """The most gangs at work at once in a shift, and the share of the shift in which they are."""
    first, end = data.shift_starts[shift], data.shift_starts[shift + 1]
    most = periods = 0
    for t in range(first, min(end, len(schedule.cells))):
        if schedule.working[t] > most:
            most, periods = schedule.working[t], 0
        periods += schedule.working[t] == most
    return most, periods / (end - first) if most else 1.0


@inner
def _dip(data: ProblemData, schedule: CraneSchedule, v: int, shift: int) -> int:
    """The gang-periods that a vessel lacks in a shift between a fall in its gangs and a rise."""
    if v == NONE:
        return 0
    bay, gangs = schedule.bays[data.ships[v].first_bay], schedule.on_vessel
    low = max(data.shift_starts[shift], schedule.calls[v].berth)
    high = min(data.shift_starts[shift + 1], bay.end) - 1
    level = lacking = 0
    while low < high:
        early, late = gangs[low, bay.section], gangs[high, bay.section]
        level = max(level, min(early, late))
        lacking += level - min(early, late)
        low, high = (low + 1, high) if early <= late else (low, high - 1)
    return lacking


@inline
def _between(
    data: ProblemData, schedule: CraneSchedule, t: int, old: Any, new: Any, distance: int
) -> float:
    churn = 1.0 + FAR * max(distance / data.stride - 1, 0.0) if distance else 0.0
    if new.bay != NONE:
        # The frozen past's last cells name no bay.
        if distance or old.operator == NONE or NONE != old.bay != new.bay:
            churn += START
            if old.bay == NONE or schedule.vessel_of[old.bay] != schedule.vessel_of[new.bay]:
                within = data.shift_starts[data.periods[t].shift] < t
                churn += JOIN_WITHIN_SHIFT if within else JOIN
        if old.operator != NONE and old.operator != new.operator:
            churn += RELIEF
        if new.bay == old.bay and new.trucks != old.trucks:
            churn += RETRUCK
    return churn
