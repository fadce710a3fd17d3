"""Crane insertion (N2) and operator interchange (N3), in any period and for any bay.

Each draws up a move in the schedule's `move`, and changes nothing itself.
"""

from solver.kernel.arrays import NONE, CraneSchedule, ProblemData
from solver.kernel.crane_schedule import add_edit, useful_trucks
from solver.kernel.jit import inline
from solver.kernel.random_numbers import Rng, randint, uniform

LONGEST_RUN = 8
"""The most periods that one move changes."""


@inline
def draw_move(
    data: ProblemData,
    schedule: CraneSchedule,
    rng: Rng,
    first: int,
    end: int,
    focus: float,
    calming: bool,
) -> None:
    """A move in periods `[first, end)`: for a short bay, or towards calm, or at random."""
    counters, cranes = schedule.counters[0], schedule.cells.shape[1]
    counters.edits = 0
    t, c = first + randint(rng, end - first), randint(rng, cranes)
    kind, operator, periods = uniform(rng), NONE, 1
    if counters.short_bays and uniform(rng) < focus:
        bay = schedule.bays[schedule.short[randint(rng, counters.short_bays)]]
        low, high = max(bay.start, first), min(bay.end, end)
        if low >= high:
            return
        t, section = low + randint(rng, high - low), bay.section
        there = _crane_at(schedule, t, section)
        inserting = there == NONE or schedule.cells[t, there].bay == NONE
        if not inserting:
            c = there
        elif uniform(rng) < 0.5:
            c = _crane_near(schedule, rng, t, section)
    elif calming and uniform(rng) < 0.7:
        near = schedule.cells[min(max(t + 2 * randint(rng, 2) - 1, data.now), end - 1), c]
        section, operator = near.section, near.operator
        inserting = section != schedule.cells[t, c].section and uniform(rng) < 0.75
        if operator == schedule.cells[t, c].operator:
            operator = NONE
    else:
        inserting = uniform(rng) < 0.4
        section = schedule.cells[t, c].section + randint(rng, 9) - 4
        if not 0 <= section < schedule.bay_at.shape[1]:
            return
    if calming and uniform(rng) < 0.6:
        periods = LONGEST_RUN
    if inserting:
        _insert_crane(data, schedule, rng, first, end, t, c, section, periods)
    elif schedule.cells[t, c].bay == NONE or kind < 0.8:
        if operator == NONE and data.periods[t].crew:
            operator = data.crew[t, randint(rng, data.periods[t].crew)]
        if operator != NONE:
            _interchange_operator(data, schedule, rng, first, end, t, c, operator, periods)
    else:
        _lend_truck(data, schedule, t, c, randint(rng, cranes))


@inline
def _crane_at(schedule: CraneSchedule, t: int, section: int) -> int:
    for c in range(schedule.cells.shape[1]):
        if schedule.cells[t, c].section >= section:
            return c if schedule.cells[t, c].section == section else NONE
    return NONE


@inline
def _crane_near(schedule: CraneSchedule, rng: Rng, t: int, section: int) -> int:
    c, last = 0, schedule.cells.shape[1] - 1
    while c < last and schedule.cells[t, c].section < section:
        c += 1
    return max(c - randint(rng, 2), 0)


@inline
def _insert_crane(
    data: ProblemData,
    schedule: CraneSchedule,
    rng: Rng,
    first: int,
    end: int,
    t: int,
    c: int,
    section: int,
    periods: int,
) -> None:
    """Takes crane `c` and its gang to `section`. The bay there may pay back in another period."""
    cell, gaining = schedule.cells[t, c], schedule.bay_at[t, section]
    origin, losing = cell.section, cell.bay
    if losing == NONE and (periods > 1 or gaining == NONE):
        # An idle crane goes for as long as it would have stood.
        for way in range(-1, 2, 2):
            u = t + max(way, 0)
            while first <= u < end and abs(u - t) < 3 * periods:
                if schedule.cells[u, c].section != origin or schedule.cells[u, c].bay != NONE:
                    break
                _slide(schedule, u, c, section, NONE, 0)
                u += way
        return
    operator, trucks = cell.operator, cell.trucks
    if losing == NONE:
        operator = _best_free_operator(data, schedule, t)
        if operator == NONE:
            return
        trucks = min(schedule.spare[t], useful_trucks(data, c, operator))
    _slide(schedule, t, c, section, operator, trucks)
    if losing == NONE or gaining == NONE or uniform(rng) < 0.2 or schedule.counters[0].edits == 0:
        return
    low = max(schedule.bays[losing].start, schedule.bays[gaining].start, first)
    high = min(schedule.bays[losing].end, schedule.bays[gaining].end, end)
    for _ in range(6):
        u = low + randint(rng, high - low)
        payer = _crane_at(schedule, u, section)
        if u != t and payer != NONE and schedule.cells[u, payer].bay != NONE:
            before = schedule.counters[0].edits
            paid = schedule.cells[u, payer]
            _slide(schedule, u, payer, origin, paid.operator, paid.trucks)
            if schedule.counters[0].edits > before:
                return


@inline
def _slide(
    schedule: CraneSchedule, t: int, c: int, section: int, operator: int, trucks: int
) -> None:
    """Puts crane `c`'s gang at `section`. Cranes in between each take over their neighbour's."""
    row, there = schedule.cells[t], _crane_at(schedule, t, section)
    if there != NONE:
        if row[there].bay == NONE and operator != NONE:
            add_edit(schedule, t, there, section, operator, trucks)
            if there != c:
                add_edit(schedule, t, c, row[c].section, NONE, 0)
        return
    way = 1 if section > row[c].section else -1
    while 0 <= c + way < len(row) and (section - row[c + way].section) * way > 0:
        add_edit(schedule, t, c, row[c + way].section, row[c + way].operator, row[c + way].trucks)
        c += way
    add_edit(schedule, t, c, section, operator, trucks)


@inline
def _best_free_operator(data: ProblemData, schedule: CraneSchedule, t: int) -> int:
    for i in range(data.periods[t].crew):
        if not schedule.driving[t, data.crew[t, i]]:
            return data.crew[t, i]
    return NONE


@inline
def _interchange_operator(
    data: ProblemData,
    schedule: CraneSchedule,
    rng: Rng,
    first: int,
    end: int,
    t: int,
    c: int,
    operator: int,
    periods: int,
) -> None:
    """Puts `operator` on crane `c`, and its driver where `operator` was, with trucks to match."""
    relieved, generous = schedule.cells[t, c].operator, uniform(rng)
    if relieved == operator:
        return
    for way in range(-1, 2, 2):
        u = t + max(way, 0)
        while first <= u < end and abs(u - t) < periods:
            cell = schedule.cells[u, c]
            if cell.operator != relieved or not data.on_duty[u, operator]:
                break
            trucks = schedule.spare[u] + cell.trucks
            wanted = useful_trucks(data, c, operator)
            if schedule.driving[u, operator]:
                other = 0
                while schedule.cells[u, other].operator != operator:
                    other += 1
                trucks += schedule.cells[u, other].trucks
                theirs = 0 if relieved == NONE else useful_trucks(data, other, relieved)
                lacking = max(0, wanted + theirs - trucks)
                theirs = min(max(theirs - int(generous * (lacking + 1)), min(theirs, 1)), trucks)
                add_edit(schedule, u, other, schedule.cells[u, other].section, relieved, theirs)
                trucks -= theirs
            add_edit(schedule, u, c, cell.section, operator, min(wanted, trucks))
            u += way


@inline
def _lend_truck(data: ProblemData, schedule: CraneSchedule, t: int, c: int, lender: int) -> None:
    cell, other = schedule.cells[t, c], schedule.cells[t, lender]
    if cell.trucks >= useful_trucks(data, c, cell.operator):
        return
    if schedule.spare[t] == 0:
        if lender == c or other.trucks == 0:
            return
        add_edit(schedule, t, lender, other.section, other.operator, other.trucks - 1)
    add_edit(schedule, t, c, cell.section, cell.operator, cell.trucks + 1)
