"""The crane schedule: a plan held as one cell for each crane and period.

Each change is priced before it is made, and can be taken back. All rules hold throughout but one:
a bay may fall short of its moves.
"""

import math
from typing import Any

from solver.kernel.arrays import DONE, NEVER, NONE, CraneSchedule, ProblemData
from solver.kernel.berthing import most_cranes
from solver.kernel.churn import NEW_CRANE, churn_around, churn_of_gangs
from solver.kernel.idling import price_idling
from solver.kernel.jit import inline, inner
from solver.kernel.output import cell_before, gang_rate, working_share

FORBIDDEN = 1e12
"""The cost of a move or a plan that breaks a rule."""


@inner
def recount(data: ProblemData, schedule: CraneSchedule) -> bool:
    """Derives all else from the calls and cells. False if a locked cell is left with no bay."""
    end, driven = len(schedule.cells), schedule.driven
    for t in range(data.now, end):
        schedule.spare[t], schedule.working[t] = data.periods[t].trucks, 0
        for s in range(schedule.bay_at.shape[1]):
            schedule.bay_at[t, s], schedule.on_vessel[t, s] = NONE, 0
        for operator in range(schedule.driving.shape[1]):
            schedule.driving[t, operator] = 0
    for shift in range(len(driven)):
        for pair in range(driven.shape[1]):
            driven[shift, pair] = 0
    for v in schedule.order:
        call, ship = schedule.calls[v], data.ships[v]
        for i in range(ship.size):
            b = ship.first_bay + i
            bay = schedule.bays[b]
            bay.section, bay.short, bay.slot = call.section + i, data.moves[b], NONE
            bay.start = max(call.berth + ship.berthing, data.now)
            bay.end = call.depart - ship.unberthing
            for t in range(bay.start, bay.end if bay.short > DONE else 0):
                schedule.bay_at[t, bay.section] = b
    schedule.counters[0].short_bays = 0
    return count_cells(data, schedule, data.now, end)


@inner
def count_cells(data: ProblemData, schedule: CraneSchedule, first: int, end: int) -> bool:
    """Adds the cells of some periods to the tables, and stops work that is needless or barred."""
    bays, kept = schedule.bays, True
    for t in range(first, end):
        for c in range(schedule.cells.shape[1]):
            cell = schedule.cells[t, c]
            b = schedule.bay_at[t, cell.section] if cell.operator != NONE else NONE
            if b != NONE:
                # A bay with work after `end` has that work counted already.
                in_order = bays[b].end < end or end == len(schedule.cells)
                finished = in_order and bays[b].short <= DONE and not cell.locked
                b = NONE if finished or _room(data, schedule, t, b) < 1 else b
            kept = kept and not (cell.locked and b != cell.bay)
            cell.bay, cell.output = b, 0.0
            if b == NONE:
                cell.operator, cell.trucks = NONE, 0
                continue
            old = cell_before(data, schedule.cells, t, c)
            share = working_share(data, old.section, old.operator, cell.section, cell.operator)
            cell.output = share * _full_output(data, c, cell)
            _count_cell(data, schedule, t, c, 1)
    for v in schedule.order:
        for b in range(data.ships[v].first_bay, data.ships[v].first_bay + data.ships[v].size):
            bays[b].weight = 1.0
            _list_if_short(schedule, b)
    return kept


@inner
def uncount_cells(data: ProblemData, schedule: CraneSchedule, first: int, end: int) -> None:
    """Takes the cells of some periods out of the tables, before `count_cells` puts them back."""
    for t in range(first, end):
        for c in range(schedule.cells.shape[1]):
            _count_cell(data, schedule, t, c, -1)


@inline
def _count_cell(data: ProblemData, schedule: CraneSchedule, t: int, c: int, sign: int) -> int:
    """Adds a cell to the tables or takes it out. Returns the change in pairs of `driven`."""
    cell = schedule.cells[t, c]
    if cell.bay == NONE:
        return 0
    schedule.bays[cell.bay].short -= sign * cell.output
    schedule.driving[t, cell.operator] += sign
    schedule.spare[t] -= sign * cell.trucks
    schedule.working[t] += sign
    schedule.on_vessel[t, schedule.calls[schedule.vessel_of[cell.bay]].section] += sign
    pair = data.periods[t].shift, cell.operator * len(data.crane_rates) + c
    schedule.driven[pair] += sign
    return sign if schedule.driven[pair] == (sign > 0) else 0


@inner
def price_calls(data: ProblemData, schedule: CraneSchedule) -> float:
    """Sets when each vessel berths, and returns what idling adds to the calls' costs."""
    cost = 0.0
    for v in schedule.order:
        cost += _price_call(data, schedule, v)
    schedule.counters[0].idle_cost = cost
    return cost


@inline
def _price_call(data: ProblemData, schedule: CraneSchedule, v: int) -> float:
    end = schedule.calls[v].depart - data.ships[v].unberthing
    price_idling(data, schedule.calls, v, schedule.cells, end)
    return schedule.calls[v].idle_cost


@inline
def _full_output(data: ProblemData, crane: int, cell: Any) -> float:
    return gang_rate(data, crane, data.operators[cell.operator].rate, cell.trucks)


@inline
def useful_trucks(data: ProblemData, crane: int, operator: int) -> int:
    rate = gang_rate(data, crane, data.operators[operator].rate, NEVER)
    return min(data.max_trucks, math.ceil(rate / data.truck_rate - 1e-9))


@inline
def _room(data: ProblemData, schedule: CraneSchedule, t: int, b: int) -> int:
    """How many more gangs the terminal and the vessel of bay `b` may have in period `t`."""
    v = schedule.vessel_of[b]
    on_vessel = most_cranes(data, v, t) - schedule.on_vessel[t, schedule.calls[v].section]
    return min(on_vessel, data.periods[t].gangs - schedule.working[t])


@inline
def add_edit(
    schedule: CraneSchedule, t: int, c: int, section: int, operator: int, trucks: int
) -> None:
    """Adds a cell's new content to the move being drawn up."""
    edit = schedule.move[schedule.counters[0].edits]
    schedule.counters[0].edits += 1
    edit.period, edit.crane = t, c
    edit.section, edit.operator, edit.trucks = section, operator, trucks


@inline
def delta_cost(data: ProblemData, schedule: CraneSchedule) -> float:
    """What the move would add to the weighted shortfall. Its cells must all differ."""
    for i in range(schedule.counters[0].edits):
        edit = schedule.move[i]
        t, c = edit.period, edit.crane
        rail = data.rail[t, c]
        edit.bay = schedule.bay_at[t, edit.section] if edit.operator != NONE else NONE
        if edit.bay == NONE or edit.trucks < 1:
            edit.operator, edit.trucks, edit.bay, edit.output = NONE, 0, NONE, 0.0
        else:
            edit.output = _full_output(data, c, edit)
        if schedule.cells[t, c].locked or not rail.low <= edit.section <= rail.high:
            return FORBIDDEN
        if rail.down and edit.bay != NONE:
            return FORBIDDEN
    if data.changeovers:
        _count_changeovers(data, schedule)
    cost, edits = 0.0, schedule.counters[0].edits
    for i in range(edits):
        edit = schedule.move[i]
        cell = schedule.cells[edit.period, edit.crane]
        if cell.locked and edit.output < cell.output:
            cost = FORBIDDEN
        cost += _lose(schedule, cell.bay, cell.output) + _lose(schedule, edit.bay, -edit.output)
    for i in range(edits):
        edit = schedule.move[i]
        cell = schedule.cells[edit.period, edit.crane]
        _lose(schedule, cell.bay, -cell.output)
        _lose(schedule, edit.bay, edit.output)
    return cost


@inline
def _count_changeovers(data: ProblemData, schedule: CraneSchedule) -> None:
    """Takes them off the move's outputs. The cells just after it join it, for theirs change too."""
    cells, move, counters = schedule.cells, schedule.move, schedule.counters[0]
    drawn = counters.edits
    for i in range(drawn):
        cells[move[i].period, move[i].crane].edit = i + 1
    for i in range(drawn):
        t, c = move[i].period + 1, move[i].crane
        if t < len(cells) and cells[t, c].bay != NONE and not cells[t, c].edit:
            cell, edit = cells[t, c], move[counters.edits]
            add_edit(schedule, t, c, cell.section, cell.operator, cell.trucks)
            edit.bay, edit.output = cell.bay, _full_output(data, c, cell)
    for i in range(counters.edits):
        edit = move[i]
        old = cell_before(data, cells, edit.period, edit.crane)
        section, operator = old.section, old.operator
        if old.edit:
            section, operator = move[old.edit - 1].section, move[old.edit - 1].operator
        edit.output *= working_share(data, section, operator, edit.section, edit.operator)
    for i in range(drawn):
        cells[move[i].period, move[i].crane].edit = 0


@inline
def _lose(schedule: CraneSchedule, b: int, moves: float) -> float:
    if b == NONE:
        return 0.0
    bay = schedule.bays[b]
    before = bay.short
    bay.short += moves
    return bay.weight * (max(bay.short, 0.0) - max(before, 0.0))


@inline
def exchange(data: ProblemData, schedule: CraneSchedule, calming: bool, steadying: bool) -> float:
    """Swaps the move with the cells, so that a second call undoes it.

    With `calming` it returns the churn that this adds, and with `steadying` that includes the
    dips, the gang-shifts and the cranes that each operator drives.
    """
    churn = 0.0
    for i in range(schedule.counters[0].edits):
        edit = schedule.move[i]
        t, c = edit.period, edit.crane
        cell = schedule.cells[t, c]
        same = edit.section == cell.section and edit.operator == cell.operator
        if calming and not (same and edit.trucks == cell.trucks):
            churn += churn_around(data, schedule, t, c, edit, len(schedule.cells))
            churn -= churn_around(data, schedule, t, c, cell, len(schedule.cells))
        left, joined = _vessel(schedule, cell.bay), _vessel(schedule, edit.bay)
        if steadying and left != joined:
            churn -= churn_of_gangs(data, schedule, t, left, joined)
        pairs = _count_cell(data, schedule, t, c, -1)
        cell.section, edit.section = edit.section, cell.section
        cell.operator, edit.operator = edit.operator, cell.operator
        cell.trucks, edit.trucks = edit.trucks, cell.trucks
        cell.bay, edit.bay = edit.bay, cell.bay
        cell.output, edit.output = edit.output, cell.output
        pairs += _count_cell(data, schedule, t, c, 1)
        if steadying:
            churn += NEW_CRANE * pairs
            churn += churn_of_gangs(data, schedule, t, left, joined) if left != joined else 0.0
    return churn


@inline
def _vessel(schedule: CraneSchedule, b: int) -> int:
    return NONE if b == NONE else schedule.vessel_of[b]


@inline
def reprice_idling(data: ProblemData, schedule: CraneSchedule) -> float:
    """What the move just made, or undone, has added to the cost of idling."""
    cost, priced = 0.0, NONE
    for i in range(schedule.counters[0].edits):
        edit = schedule.move[i]
        lost, gained = edit.bay, schedule.cells[edit.period, edit.crane].bay
        for joined in range(2 if lost != gained else 0):
            v = _vessel(schedule, gained if joined else lost)
            if v in (NONE, priced):
                continue
            # A vessel that wants one crane minds only its first coming and its last going.
            gangs = schedule.on_vessel[edit.period, schedule.calls[v].section]
            if data.ships[v].min_cranes > 1 or gangs == joined:
                cost -= schedule.calls[v].idle_cost
                cost, priced = cost + _price_call(data, schedule, v), v
    return cost


@inline
def within_limits(data: ProblemData, schedule: CraneSchedule) -> bool:
    """Whether the move just made keeps to the truck pool and the limits on gangs."""
    for i in range(schedule.counters[0].edits):
        edit = schedule.move[i]
        b = schedule.cells[edit.period, edit.crane].bay
        if schedule.spare[edit.period] < 0:
            return False
        if b != NONE and b != edit.bay and _room(data, schedule, edit.period, b) < 0:
            return False
    return True


@inline
def update_short_list(schedule: CraneSchedule) -> None:
    """Brings the list of short bays up to date with the move just made."""
    for i in range(schedule.counters[0].edits):
        edit = schedule.move[i]
        _list_if_short(schedule, edit.bay)
        _list_if_short(schedule, schedule.cells[edit.period, edit.crane].bay)


@inline
def _list_if_short(schedule: CraneSchedule, b: int) -> None:
    if b == NONE:
        return
    bay, counters = schedule.bays[b], schedule.counters[0]
    if bay.short > DONE and bay.slot == NONE:
        bay.slot, schedule.short[counters.short_bays] = counters.short_bays, b
        counters.short_bays += 1
    elif bay.short <= DONE and bay.slot != NONE:
        counters.short_bays -= 1
        last = schedule.short[counters.short_bays]
        schedule.short[bay.slot], schedule.bays[last].slot = last, bay.slot
        bay.slot = NONE


@inner
def copy_plan(schedule: CraneSchedule, first: int, end: int, save: bool) -> None:
    """Saves the calls and the cells of some periods, or brings the saved ones back."""
    calls, kept = (
        (schedule.calls, schedule.saved_calls) if save else (schedule.saved_calls, schedule.calls)
    )
    for v in schedule.order:
        kept[v] = calls[v]
    cells, copies = (
        (schedule.cells, schedule.saved_cells) if save else (schedule.saved_cells, schedule.cells)
    )
    for t in range(first, end):
        for c in range(cells.shape[1]):
            copies[t, c] = cells[t, c]
