"""One period's gangs: their cranes, operators and trucks, and the moves that they make."""

import math
from typing import Any

from solver.kernel.arrays import NEVER, NONE, Baseline, ProblemData, Scratch, Solution
from solver.kernel.bay_choice import choose_bays, to_come
from solver.kernel.jit import inline, inner
from solver.kernel.output import cell_before, gang_rate, working_share
from solver.kernel.rail import assign_cranes, stand_cranes

NEAR_THE_END = 3
"""In periods of work left on a bay."""
LEAST_LOADS = (1.0, 0.5, 1e-9)
"""For each round of sharing trucks: how much of its rate a further truck must be able to use."""


@inner
def staff(
    data: ProblemData,
    solution: Solution,
    scratch: Scratch,
    baseline: Baseline,
    t: int,
    queued: int,
    following: bool,
    record: bool,
) -> None:
    """Works period `t`. With `record`, idle cranes get their places too."""
    quay, gangs, row = scratch.quay, scratch.gangs, solution.cells[t]
    choose_bays(data, solution, scratch, baseline, t, queued, following)
    count, named = scratch.tally[0].gangs, True
    for g in range(count):
        named = named and gangs[g].crane != NONE
    if not named and (data.tracked or not data.cranes_alike):
        assign_cranes(data, scratch, t, count)
    if record:
        for c in range(len(row)):
            row[c].section = cell_before(data, solution.cells, t, c).section
            if following:
                row[c].section = baseline.cells[t, c].section
        stand_cranes(data, scratch, t, row)
    _choose_operators(data, scratch, t, count)
    _share_trucks(data, scratch, count)
    if record or data.tracked:
        for c in range(len(row)):
            row[c].operator, row[c].trucks = NONE, 0
    for g in range(count):
        gang = gangs[g]
        operator, place = data.operators[gang.operator], quay[gang.section]
        rate = gang_rate(
            data, max(gang.crane, 0), operator.rate * operator.rate_factor, gang.trucks
        )
        place.left -= rate * gang.share
        if (
            place.left <= baseline.grace
            and to_come(solution, scratch, baseline, t + 1, gang.section) == 0
        ):
            place.left = 0.0
        place.gang = NONE
        call = solution.calls[place.vessel]
        call.begun = call.begun or gang.share > 0
        scratch.busy[gang.operator] = False
        if record or data.tracked:
            cell = row[gang.crane]
            cell.section, cell.operator, cell.trucks = gang.section, gang.operator, gang.trucks


@inline
def _choose_operators(data: ProblemData, scratch: Scratch, t: int, count: int) -> None:
    """In order of urgency, each gang takes the fastest operator whose speed it can use.

    Near a bay's end that is the slowest who finishes it in as few periods, which leaves the fast
    ones to bays where they save a period. A gang that can finish now goes first, for that frees a
    whole crane. Where a handover costs time, an operator stays on a crane until the break.
    """
    crew, fastest = data.crew[t], 0
    for g in range(count if data.handover else 0):
        gang = scratch.gangs[g]
        same = scratch.before[gang.crane].operator
        free = same >= 0 and data.on_duty[t, same] and not scratch.busy[same]
        if gang.operator == NONE and free:
            gang.operator, scratch.busy[same] = same, True
    for finishing_only in range(1, -1, -1):
        for g in range(count):
            gang = scratch.gangs[g]
            if gang.operator != NONE:
                continue
            left, pace = scratch.quay[gang.section].left, data.crane_rates[max(gang.crane, 0)]
            if finishing_only and left > pace:
                continue
            while scratch.busy[crew[fastest]]:
                fastest += 1
            lost = 1.0 - _share(data, scratch, gang, NONE)
            best = min(pace, data.operators[crew[fastest]].rate)
            periods = math.ceil(left / best + lost - 1e-9)
            if finishing_only and periods > 1:
                continue
            if periods <= NEAR_THE_END:
                pace = left / (periods - lost)
            gang.operator = crew[fastest]
            for i in range(fastest + 1, count if periods > 1 else data.periods[t].crew):
                rate = data.operators[crew[i]].rate
                if rate < pace:
                    break
                if not scratch.busy[crew[i]] and rate < data.operators[gang.operator].rate:
                    gang.operator = crew[i]
            scratch.busy[gang.operator] = True


@inline
def _share(data: ProblemData, scratch: Scratch, gang: Any, operator: int) -> float:
    """Of the period, that travel and a handover to `operator` leave a gang."""
    if not data.changeovers:
        return 1.0
    old = scratch.before[gang.crane]
    return working_share(data, old.section, old.operator, gang.section, operator)


@inline
def _share_trucks(data: ProblemData, scratch: Scratch, count: int) -> None:
    """First the trucks that run full or finish a bay, then those that run half full, then any."""
    spare = scratch.tally[0].spare
    for g in range(count):
        gang = scratch.gangs[g]
        gang.share = _share(data, scratch, gang, gang.operator)
        to_finish = scratch.quay[gang.section].left / max(gang.share, 1e-9)
        rate = gang_rate(data, max(gang.crane, 0), data.operators[gang.operator].rate, NEVER)
        gang.loads = min(rate, to_finish) / data.truck_rate
        if rate >= to_finish:
            gang.loads = math.ceil(gang.loads - 1e-9)
    for least in LEAST_LOADS:
        for g in range(count if spare else 0):
            gang = scratch.gangs[g]
            if not gang.set_trucks:
                wanted = min(int(gang.loads + 1.0 - least + 1e-10), data.max_trucks)
                more = max(0, min(wanted - gang.trucks, spare))
                gang.trucks += more
                spare -= more
