"""Changes to a crane schedule: the paper's crane insertion (N2) and operator interchange (N3).

Each draws up a move in the schedule's `move`, and changes nothing itself.
"""

from solver.kernel.arrays import NONE, CraneSchedule, ProblemData
from solver.kernel.crane_schedule import add_edit, useful_trucks
from solver.kernel.jit import inline, inner
from solver.kernel.random_numbers import Rng, randint, uniform

LONGEST_RUN = 8
"""The most periods that one move changes, either way from the one that was drawn."""
EXCHANGING, LENDING = 0.1, 0.08
"""Under changeovers, the shares of the moves that exchange two gangs and that lend a truck."""
CUT = (0.05, 0.25, 0.7)
"""The chance that an exchange ends at a moment when none, one or both cranes change operator."""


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
    """A move in periods `[first, end)`."""
    schedule.counters[0].edits = 0
    t, c = first + randint(rng, end - first), randint(rng, schedule.cells.shape[1])
    draw = uniform(rng) if data.changeovers else 1.0
    if draw < EXCHANGING:
        _exchange_gangs(schedule, rng, first, end, t, c)
    elif draw >= EXCHANGING + LENDING:
        _draw_for_cell(data, schedule, rng, first, end, t, c, focus, calming)
    elif schedule.cells[t, c].bay != NONE:
        _set_trucks(data, schedule, rng, t, c, schedule.cells[t, c].trucks + 1)


@inline
def _draw_for_cell(
    data: ProblemData,
    schedule: CraneSchedule,
    rng: Rng,
    first: int,
    end: int,
    t: int,
    c: int,
    focus: float,
    calming: bool,
) -> None:
    """For a short bay, or else for crane `c` in period `t`: towards calm, or at random."""
    counters, kind, operator, periods = schedule.counters[0], uniform(rng), NONE, 1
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
            if data.changeovers:
                # Best is the crane that works the bay just before or after.
                near = min(max(t + 2 * randint(rng, 2) - 1, low), high - 1)
                there = _crane_at(schedule, near, section)
                c = c if there == NONE else there
    elif calming and uniform(rng) < 0.7:
        # The crane does as in the period before or after.
        cell = schedule.cells[min(max(t + 2 * randint(rng, 2) - 1, data.now), end - 1), c]
        section, operator = cell.section, cell.operator
        if kind > 0.7 and cell.bay != NONE and cell.bay == schedule.cells[t, c].bay:
            _set_trucks(data, schedule, rng, t, c, cell.trucks)
            return
        if cell.bay == NONE != schedule.cells[t, c].bay and kind < 0.5:
            add_edit(schedule, t, c, schedule.cells[t, c].section, NONE, 0)
            return
        inserting = section != schedule.cells[t, c].section and uniform(rng) < 0.75
        inserting = inserting or (cell.bay != NONE == schedule.cells[t, c].bay and kind < 0.5)
        if operator == schedule.cells[t, c].operator:
            operator = NONE
    else:
        inserting = uniform(rng) < 0.4
        section = schedule.cells[t, c].section + randint(rng, 9 * data.stride) - 5 * data.stride + 1
        if not 0 <= section < schedule.bay_at.shape[1]:
            return
        # Where sections are short, few have moves.
        for s in range(section, min(section + data.stride, schedule.bay_at.shape[1])):
            section = s if schedule.bay_at[t, s] != NONE else section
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
        _set_trucks(data, schedule, rng, t, c, schedule.cells[t, c].trucks + 1)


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
    """Takes crane `c` and its gang to `section`, and may move a gang back in another period."""
    cell, gaining = schedule.cells[t, c], schedule.bay_at[t, section]
    origin, losing = cell.section, cell.bay
    if losing == NONE and (gaining == NONE or (periods > 1 and uniform(rng) < 0.5)):
        # An idle crane goes for as long as it would have stood.
        for way in range(-1, 2, 2):
            u = t + max(way, 0)
            while first <= u < end and abs(u - t) < 3 * periods:
                if schedule.cells[u, c].section != origin or schedule.cells[u, c].bay != NONE:
                    break
                _slide(data, schedule, u, c, section, NONE, 0)
                u += way
        return
    if losing == NONE:
        operator = _best_free_operator(data, schedule, t)
        if operator != NONE:
            trucks = min(schedule.spare[t], useful_trucks(data, c, operator))
            _slide(data, schedule, t, c, section, operator, trucks)
        return
    periods = 1 + int(periods * uniform(rng) ** 2)
    way = 2 * randint(rng, 2) - 1
    length = _slide_run(data, schedule, t, c, section, periods, first - 1 if way < 0 else end)
    if gaining == NONE or uniform(rng) < 0.2 or schedule.counters[0].edits == 0:
        return
    low = max(schedule.bays[losing].start, schedule.bays[gaining].start, first)
    high = min(schedule.bays[losing].end, schedule.bays[gaining].end, end)
    since, until = min(t, t + way * (length - 1)), max(t, t + way * (length - 1))
    for _ in range(6 if low < high else 0):
        u = low + randint(rng, high - low)
        payer = _crane_at(schedule, u, section)
        if not since <= u <= until and payer != NONE and schedule.cells[u, payer].bay != NONE:
            before = schedule.counters[0].edits
            # Away from the first run, so that no period is changed twice.
            _slide_run(data, schedule, u, payer, origin, length, low - 1 if u < t else high)
            if schedule.counters[0].edits > before:
                return


@inner
def _slide_run(
    data: ProblemData,
    schedule: CraneSchedule,
    t: int,
    c: int,
    section: int,
    periods: int,
    stop: int,
) -> int:
    """Slides crane `c` while it keeps its bay, from `t` towards `stop`. Returns for how long."""
    way, bay, length = 1 if stop > t else -1, schedule.cells[t, c].bay, 0
    while length < periods and t != stop and schedule.cells[t, c].bay == bay:
        cell = schedule.cells[t, c]
        _slide(data, schedule, t, c, section, cell.operator, cell.trucks)
        t, length = t + way, length + 1
    return length


@inner
def _slide(
    data: ProblemData,
    schedule: CraneSchedule,
    t: int,
    c: int,
    section: int,
    operator: int,
    trucks: int,
) -> None:
    """Puts crane `c`'s gang at `section`. Cranes in between each take over their neighbour's."""
    row, there = schedule.cells[t], _crane_at(schedule, t, section)
    if there != NONE:
        if row[there].bay == NONE and operator != NONE:
            add_edit(schedule, t, there, section, operator, trucks)
            if there != c:
                add_edit(schedule, t, c, row[c].section, NONE, 0)
        return
    way, first = 1 if section > row[c].section else -1, schedule.counters[0].edits
    while 0 <= c + way < len(row) and (section - row[c + way].section) * way > 0:
        add_edit(schedule, t, c, row[c + way].section, row[c + way].operator, row[c + way].trucks)
        c += way
    add_edit(schedule, t, c, section, operator, trucks)
    if data.handover:
        _keep_operators(schedule, first)


@inline
def _keep_operators(schedule: CraneSchedule, first: int) -> None:
    """Among the edits from `first` on, a crane that goes on working gets its operator back."""
    edits = schedule.counters[0].edits
    for i in range(first, edits):
        edit = schedule.move[i]
        own = schedule.cells[edit.period, edit.crane].operator
        for j in range(first, edits if own != NONE and edit.operator != NONE else first):
            other = schedule.move[j]
            if other.operator == own:
                edit.operator, other.operator = own, edit.operator
                edit.trucks, other.trucks = other.trucks, edit.trucks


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
def _exchange_gangs(
    schedule: CraneSchedule, rng: Rng, first: int, end: int, t: int, c: int
) -> None:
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


@inner
def _set_trucks(
    data: ProblemData, schedule: CraneSchedule, rng: Rng, t: int, c: int, trucks: int
) -> None:
    """Gives crane `c` so many trucks. Another crane lends what the pool lacks."""
    cell, lender = schedule.cells[t, c], randint(rng, schedule.cells.shape[1])
    other = schedule.cells[t, lender]
    lacking = trucks - cell.trucks - schedule.spare[t]
    if trucks == cell.trucks or trucks > useful_trucks(data, c, cell.operator):
        return
    if lacking > 0:
        if lender == c or other.trucks < lacking:
            return
        add_edit(schedule, t, lender, other.section, other.operator, other.trucks - lacking)
    add_edit(schedule, t, c, cell.section, cell.operator, trucks)
