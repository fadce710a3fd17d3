"""Where the cranes can stand on the rail (R4), decided exactly by small dynamic programmes."""

import numpy as np

from solver.kernel.arrays import NEVER, NONE, ProblemData, Scratch
from solver.kernel.jit import inline, inner

_IMPOSSIBLE = -1e30


@inline
def fits_free_rail(data: ProblemData, scratch: Scratch, count: int) -> bool:
    """`can_serve` for one gang more than `count`, where every crane is up and reaches everywhere.

    Between two named cranes there must be cranes for the gangs, and sections for the cranes.
    """
    gangs, new = scratch.gangs, scratch.gangs[count]
    low = low_crane = NONE
    high, high_crane = len(scratch.quay), len(data.crane_rates)
    for g in range(count):
        if gangs[g].crane != NONE:
            if low < gangs[g].section < new.section:
                low, low_crane = gangs[g].section, gangs[g].crane
            elif new.section < gangs[g].section < high:
                high, high_crane = gangs[g].section, gangs[g].crane
    if new.crane == NONE and count < high_crane - low_crane - 1:
        return True
    below = above = 0
    for g in range(count):
        below += low < gangs[g].section < new.section
        above += new.section < gangs[g].section < high
    if new.crane == NONE:
        return below + above + 1 < high_crane - low_crane
    return (
        below < new.crane - low_crane <= new.section - low
        and above < high_crane - new.crane <= high - new.section
    )


@inline
def can_serve(data: ProblemData, scratch: Scratch, t: int, count: int) -> bool:
    """Whether the cranes can stand so that each of the first `count` gangs has one.

    Taking cranes in rail order, `nearest[k]` is the lowest section that the last of them can
    stand on with the k lowest gangs served. Lower is always better for the cranes to come.
    """
    gangs, along, nearest = scratch.gangs, scratch.along, scratch.nearest
    _sort_along(scratch, count)
    for g in range(count):
        nearest[g + 1] = NEVER
    nearest[0] = -1
    cranes = len(data.crane_rates)
    for c in range(cranes):
        rail = data.rail[t, c]
        for k in range(min(count, c + 1), max(0, count - cranes + c + 1) - 1, -1):
            idle = max(nearest[k] + 1, rail.low)
            if idle > rail.high or (k < count and idle >= gangs[along[k]].section):
                idle = NEVER
            if k > 0 and not rail.down:
                gang = gangs[along[k - 1]]
                reaches = max(nearest[k - 1] + 1, rail.low) <= gang.section <= rail.high
                if reaches and (gang.crane == NONE or gang.crane == c):
                    idle = min(idle, gang.section)
            nearest[k] = idle
    return nearest[count] < NEVER


@inline
def _sort_along(scratch: Scratch, count: int) -> None:
    gangs, along = scratch.gangs, scratch.along
    for g in range(count):
        k = g
        while k > 0 and gangs[along[k - 1]].section > gangs[g].section:
            along[k] = along[k - 1]
            k -= 1
        along[k] = g


@inner
def assign_cranes(data: ProblemData, scratch: Scratch, t: int, count: int) -> None:
    """Gives each gang its crane: fast cranes to urgent gangs, and then with the least time lost.

    `scores[k, i]` is the best for the gangs up to the k-th along the rail, with i idle cranes
    below it. Idle cranes fit between two gangs if there are as many sections between them.
    """
    gangs, along, scores = scratch.gangs, scratch.along, scratch.scores
    idle = len(data.crane_rates) - count
    _sort_along(scratch, count)
    for k in range(count):
        gang = gangs[along[k]]
        gap = gang.section - gangs[along[max(k - 1, 0)]].section - 1
        for i in range(idle + 1):
            rail, best = data.rail[t, k + i], _IMPOSSIBLE
            able = rail.low <= gang.section <= rail.high and not rail.down
            if able and (gang.crane == NONE or gang.crane == k + i):
                best = scores[k - 1, _best_before(scratch, k, i, gap)] if k else 0.0
                best += 100.0 * (2 * count - along[k]) * data.crane_rates[k + i]
                best -= _crane_change_cost(data, scratch, k + i, gang.section)
            scores[k, i] = best
    i = _best_before(scratch, count, idle, idle)
    for k in range(count - 1, -1, -1):
        gangs[along[k]].crane = k + i
        if k:
            gap = gangs[along[k]].section - gangs[along[k - 1]].section - 1
            i = _best_before(scratch, k, i, gap)


@inline
def _best_before(scratch: Scratch, k: int, idle: int, gap: int) -> int:
    """How many idle cranes are best below gang `k - 1`, with `idle` below gang `k`."""
    best = idle
    for i in range(max(0, idle - gap), idle):
        if scratch.scores[k - 1, i] > scratch.scores[k - 1, best]:
            best = i
    return best


@inner
def stand_cranes(data: ProblemData, scratch: Scratch, t: int, row: np.ndarray) -> None:
    """Stands every crane in `row`, as near as can be to where `row` had it.

    Gangs that have no crane yet get one. `scores[c, s]` is the best for the first c cranes on the
    first s sections.
    """
    scores, quay = scratch.scores, scratch.quay
    cranes, sections = len(data.crane_rates), len(quay)
    scores[0, 0] = 0.0
    for s in range(sections):
        scores[0, s + 1] = scores[0, s] if quay[s].gang == NONE else _IMPOSSIBLE
    for c in range(cranes):
        rail = data.rail[t, c]
        best = scores[c + 1, 0] = _IMPOSSIBLE
        for s in range(sections):
            g = quay[s].gang
            if g != NONE:
                best = _IMPOSSIBLE
            if rail.low <= s <= rail.high:
                score = scores[c, s]
                if g != NONE:
                    crane = scratch.gangs[g].crane
                    if rail.down or (crane != NONE and crane != c):
                        score = _IMPOSSIBLE
                if s != row[c].section:
                    score -= 1.0 + abs(s - row[c].section) / sections
                best = max(best, score)
            scores[c + 1, s + 1] = best
    s = sections - 1
    for c in range(cranes - 1, -1, -1):
        while s > 0 and quay[s].gang == NONE and scores[c + 1, s + 1] == scores[c + 1, s]:
            s -= 1
        row[c].section = s
        if quay[s].gang != NONE:
            scratch.gangs[quay[s].gang].crane = c
        s = max(s - 1, 0)


@inline
def _crane_change_cost(data: ProblemData, scratch: Scratch, c: int, s: int) -> float:
    """Least for a crane that stays, more for one that goes to a bay nearby, most for an idle one.

    An idle crane can be anywhere. It is taken from its own share of the quay, which leaves cranes
    on both sides for the vessels to come.
    """
    old = scratch.before[c]
    if old.operator != NONE:
        return 0.0 if old.section == s else 0.5 + 0.1 * abs(s - old.section) / data.stride
    home = (c + 0.5) * len(scratch.quay) / len(scratch.before)
    return 0.75 + 0.01 * abs(s + 0.5 - home) / data.stride
