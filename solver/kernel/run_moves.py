"""Moves on whole runs of a crane's work, which add no changeover where a single period would."""

from solver.kernel.arrays import NONE, CraneSchedule
from solver.kernel.crane_schedule import add_edit
from solver.kernel.jit import inline
from solver.kernel.random_numbers import Rng, randint, uniform

LONGEST_RUN = 8
"""The most periods that one move changes, either way from the one that was drawn."""
CUT = (0.05, 0.25, 0.7)
"""The chance that an exchange ends at a moment when none, one or both cranes change operator."""
THIRD_RUN = 0.3
"""The chance that three bays are reversed and not two."""


@inline
def exchange_gangs(schedule: CraneSchedule, rng: Rng, first: int, end: int, t: int, c: int) -> None:
    """Two cranes exchange their gangs, mostly up to where both get a new operator anyway."""
    cells, other = schedule.cells, randint(rng, schedule.cells.shape[1])
    if other == c:
        return
    for way in range(-1, 2, 2):
        u = t + max(way, 0)
        while first <= u < end and abs(u - t) < LONGEST_RUN:
            one, two = cells[u, c], cells[u, other]
            if u != t:
                reliefs = int(one.operator != cells[u - way, c].operator)
                reliefs += int(two.operator != cells[u - way, other].operator)
                if uniform(rng) < CUT[reliefs]:
                    break
            if one.operator != two.operator:
                add_edit(schedule, u, c, one.section, two.operator, two.trucks)
                add_edit(schedule, u, other, two.section, one.operator, one.trucks)
            u += way


@inline
def reverse_runs(schedule: CraneSchedule, rng: Rng, first: int, end: int, t: int, c: int) -> None:
    """Crane `c` works a few bays in the opposite order, and so do the cranes in its way."""
    cells, cranes = schedule.cells, schedule.cells.shape[1]
    since, until = t, t + 1
    while since > first and cells[since - 1, c].section == cells[t, c].section:
        since -= 1
    runs = 2 + int(uniform(rng) < THIRD_RUN)
    while until < end and until - since < 3 * LONGEST_RUN:
        runs -= cells[until, c].section != cells[until - 1, c].section
        if runs == 0 or cells[until, c].bay == NONE:
            break
        until += 1
    if until - since > 3 * LONGEST_RUN or cells[until - 1, c].section == cells[since, c].section:
        return
    low, high, mirror = c, c, since + until - 1
    for way in range(-1, 2, 2):
        crane, blocked = c, True
        while blocked and 0 <= crane + way < cranes:
            blocked = False
            for u in range(since, until):
                gap = cells[u, crane + way].section - cells[mirror - u, crane].section
                blocked = blocked or gap * way <= 0
            crane += way * blocked
        low, high = min(low, crane), max(high, crane)
    for crane in range(low, high + 1):
        for u in range(since, until):
            cell, section = cells[u, crane], cells[mirror - u, crane].section
            if section != cell.section:
                add_edit(schedule, u, crane, section, cell.operator, cell.trucks)
