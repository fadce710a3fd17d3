"""What makes crane work tiring to carry out, in crane shifts."""

from typing import Any

from solver.kernel.arrays import NONE, CraneSchedule, ProblemData
from solver.kernel.changeovers import cell_before
from solver.kernel.jit import inline, inner

FAR = 0.3
"""For each section of a shift beyond the first. The least travel sweeps a ship in one direction."""
START = 4.0
"""A crane begins a bay, or takes it up again."""
JOIN = 1.0
"""A crane joins a vessel. Few joins mean few cranes, and a gang count that does not seesaw."""
SWAP = 2.0
"""An operator changes crane."""
RETRUCK = 0.2
"""A crane gets more or fewer trucks on one bay."""
RELIEF = 1.5
"""A crane changes operator. Most do at a break; this keeps anyone from being relieved sooner."""


@inline
def churn_around(
    data: ProblemData, schedule: CraneSchedule, t: int, c: int, cell: Any, end: int
) -> float:
    """Between `cell`, as crane `c`'s in period `t`, and the periods on either side."""
    old = cell_before(data, schedule.cells, t, c)
    # Before a plan's first period the cranes can be anywhere.
    churn = _between(schedule, old, cell, abs(cell.section - old.section) if t else 0)
    if cell.operator != NONE and t > data.now:
        churn += SWAP * (schedule.driving[t - 1, cell.operator] - (old.operator == cell.operator))
    if t + 1 < end:
        later = schedule.cells[t + 1, c]
        churn += _between(schedule, cell, later, abs(later.section - cell.section))
        if cell.operator != NONE:
            same = later.operator == cell.operator
            churn += SWAP * (schedule.driving[t + 1, cell.operator] - same)
    return churn


@inner
def total_churn(data: ProblemData, schedule: CraneSchedule, end: int) -> float:
    churn = 0.0
    for t in range(data.now, end):
        for c in range(schedule.cells.shape[1]):
            churn += churn_around(data, schedule, t, c, schedule.cells[t, c], t + 1)
    return churn


@inline
def _between(schedule: CraneSchedule, old: Any, new: Any, distance: int) -> float:
    churn = 1.0 + FAR * (distance - 1) if distance else 0.0
    if new.bay != NONE:
        # The frozen past's last cells name no bay.
        if distance or old.operator == NONE or NONE != old.bay != new.bay:
            churn += START
            if old.bay == NONE or schedule.vessel_of[old.bay] != schedule.vessel_of[new.bay]:
                churn += JOIN
        if old.operator != NONE and old.operator != new.operator:
            churn += RELIEF
        if new.bay == old.bay and new.trucks != old.trucks:
            churn += RETRUCK
    return churn
