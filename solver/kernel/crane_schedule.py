"""A plan held cell by cell, with every change priced as it is made and able to be taken back.

In a crane schedule all rules hold but one: a bay may fall short of its moves.
"""

import math

from solver.kernel.arrays import DONE, NONE, CraneSchedule, ProblemData
from solver.kernel.changeovers import cell_before, working_share
from solver.kernel.churn import churn_around
from solver.kernel.idling import price_idling
from solver.kernel.jit import inline, inner

FORBIDDEN = 1e12


@inline
def plan_end(schedule: CraneSchedule) -> int:
    end = 0
    for v in schedule.order:
        end = max(end, schedule.calls[v].depart)
    return end


@inner
def recount(data: ProblemData, schedule: CraneSchedule, end: int) -> bool:
    """Derives all else from the calls and cells. False if a pinned cell is left with no bay."""
    bays, counters, kept = schedule.bays, schedule.counters[0], True
    for t in range(data.now, end):
        for s in range(schedule.bay_at.shape[1]):
            schedule.bay_at[t, s] = NONE
        for operator in range(schedule.driving.shape[1]):
            schedule.driving[t, operator] = 0
    for v in schedule.order:
        call, ship = schedule.calls[v], data.ships[v]
        for i in range(ship.size):
            b = ship.first_bay + i
            bay = bays[b]
            bay.section, bay.short, bay.weight = call.section + i, data.moves[b], 1.0
            bay.start = max(call.berth + ship.berthing, data.now)
            bay.end = call.depart - data.unberthing
            if bay.short > DONE:
                for t in range(bay.start, bay.end):
                    schedule.bay_at[t, bay.section] = b
    for t in range(data.now, end):
        schedule.spare[t] = data.periods[t].trucks
        for c in range(schedule.cells.shape[1]):
            cell = schedule.cells[t, c]
            b = schedule.bay_at[t, cell.section] if cell.operator != NONE else NONE
            kept = kept and not (cell.locked and b != cell.bay)
            if data.idle_weight and b != NONE and bays[b].short <= DONE and not cell.locked:
                b = NONE  # A crane on a finished bay must not pass for work on its vessel.
            if b != NONE and b != cell.bay:
                # Another vessel lies here now, and it may take fewer cranes.
                cell.bay = b
                b = b if has_room(data, schedule, t, b) else NONE
            cell.bay, cell.output = b, 0.0
            if b == NONE:
                cell.operator, cell.trucks = NONE, 0
            else:
                cell.output = output(data, c, cell.operator, cell.trucks)
                if data.changeovers:
                    old = cell_before(data, schedule.cells, t, c)
                    cell.output *= working_share(
                        data, old.section, old.operator, cell.section, cell.operator
                    )
                bays[b].short -= cell.output
                schedule.spare[t] -= cell.trucks
                schedule.driving[t, cell.operator] = 1
    counters.short_bays, counters.base_weight, counters.penalty = 0, 1.0, 0.0
    for b in range(len(bays)):
        bays[b].slot = NONE
        _list_if_short(schedule, b)
    return kept


@inner
def price_calls(data: ProblemData, schedule: CraneSchedule) -> float:
    """Sets when each vessel berths, and returns what idling adds to the calls' costs."""
    cost = 0.0
    for v in schedule.order:
        call = schedule.calls[v]
        price_idling(data, v, call, schedule.cells, call.depart - data.unberthing)
        cost += call.idle_cost
    schedule.counters[0].idle_cost = cost
    return cost


@inline
def output(data: ProblemData, crane: int, operator: int, trucks: int) -> float:
    return min(data.crane_rates[crane], data.operators[operator].rate, trucks * data.truck_rate)


@inline
def useful_trucks(data: ProblemData, crane: int, operator: int) -> int:
    rate = min(data.crane_rates[crane], data.operators[operator].rate)
    return min(data.max_trucks, math.ceil(rate / data.truck_rate - 1e-9))


@inline
def has_room(data: ProblemData, schedule: CraneSchedule, t: int, b: int) -> bool:
    """Whether the vessel of bay `b` has no more than its most cranes."""
    v = schedule.vessel_of[b]
    most = data.ships[v].max_cranes
    return most >= data.ships[v].size or _gangs(data, schedule, t, v) <= most


@inline
def _gangs(data: ProblemData, schedule: CraneSchedule, t: int, v: int) -> int:
    ship, gangs = data.ships[v], 0
    for c in range(schedule.cells.shape[1]):
        gangs += ship.first_bay <= schedule.cells[t, c].bay < ship.first_bay + ship.size
    return gangs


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
def delta_cost(data: ProblemData, schedule: CraneSchedule, end: int) -> float:
    """What the move would add to the weighted shortfall. Its cells must all differ."""
    for i in range(schedule.counters[0].edits):
        edit = schedule.move[i]
        t, c = edit.period, edit.crane
        rail = data.rail[t, c]
        edit.bay = schedule.bay_at[t, edit.section] if edit.operator != NONE else NONE
        if edit.bay == NONE or edit.trucks < 1:
            edit.operator, edit.trucks, edit.bay, edit.output = NONE, 0, NONE, 0.0
        else:
            edit.output = output(data, c, edit.operator, edit.trucks)
        if schedule.cells[t, c].locked or not rail.low <= edit.section <= rail.high:
            return FORBIDDEN
        if rail.down and edit.bay != NONE:
            return FORBIDDEN
    if data.changeovers:
        _count_changeovers(data, schedule, end)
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
def _count_changeovers(data: ProblemData, schedule: CraneSchedule, end: int) -> None:
    """Takes them off the move's outputs. The cells just after it join it, for theirs change too."""
    cells, move, counters = schedule.cells, schedule.move, schedule.counters[0]
    drawn = counters.edits
    for i in range(drawn):
        cells[move[i].period, move[i].crane].edit = i + 1
    for i in range(drawn):
        t, c = move[i].period + 1, move[i].crane
        if t < end and cells[t, c].bay != NONE and not cells[t, c].edit:
            cell, edit = cells[t, c], move[counters.edits]
            add_edit(schedule, t, c, cell.section, cell.operator, cell.trucks)
            edit.bay, edit.output = cell.bay, output(data, c, cell.operator, cell.trucks)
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
    bay, penalty = schedule.bays[b], schedule.counters[0].penalty
    before = bay.short
    bay.short += moves
    cost = bay.weight * (max(bay.short, 0.0) - max(before, 0.0))
    if penalty:
        old = max(bay.multiplier + penalty * before, 0.0)
        new = max(bay.multiplier + penalty * bay.short, 0.0)
        cost += (new * new - old * old) / (2 * penalty)
    return cost


@inline
def exchange(data: ProblemData, schedule: CraneSchedule, end: int, calming: bool) -> float:
    """Swaps the move with the cells, so that a second call undoes it. Returns the added churn."""
    churn = 0.0
    for i in range(schedule.counters[0].edits):
        edit = schedule.move[i]
        t, c = edit.period, edit.crane
        cell = schedule.cells[t, c]
        same = edit.section == cell.section and edit.operator == cell.operator
        if calming and not (same and edit.trucks == cell.trucks):
            churn += churn_around(data, schedule, t, c, edit, end)
            churn -= churn_around(data, schedule, t, c, cell, end)
        if cell.bay != NONE:
            schedule.driving[t, cell.operator] -= 1
            schedule.bays[cell.bay].short += cell.output
        if edit.bay != NONE:
            schedule.driving[t, edit.operator] += 1
            schedule.bays[edit.bay].short -= edit.output
        schedule.spare[t] += cell.trucks - edit.trucks
        cell.section, edit.section = edit.section, cell.section
        cell.operator, edit.operator = edit.operator, cell.operator
        cell.trucks, edit.trucks = edit.trucks, cell.trucks
        cell.bay, edit.bay = edit.bay, cell.bay
        cell.output, edit.output = edit.output, cell.output
    return churn


@inline
def reprice_idling(data: ProblemData, schedule: CraneSchedule) -> float:
    """What the move just made, or undone, has added to the cost of idling."""
    cost, priced = 0.0, NONE
    for i in range(schedule.counters[0].edits):
        edit = schedule.move[i]
        lost, gained = edit.bay, schedule.cells[edit.period, edit.crane].bay
        for joined in range(2 if lost != gained else 0):
            b = gained if joined else lost
            v = NONE if b == NONE else schedule.vessel_of[b]
            if v in (NONE, priced):
                continue
            # A vessel that wants one crane minds only its first coming and its last going.
            if data.ships[v].min_cranes == 1 and _gangs(data, schedule, edit.period, v) != joined:
                continue
            call, priced = schedule.calls[v], v
            cost -= call.idle_cost
            price_idling(data, v, call, schedule.cells, call.depart - data.unberthing)
            cost += call.idle_cost
    return cost


@inline
def within_limits(data: ProblemData, schedule: CraneSchedule) -> bool:
    """Whether the move just made keeps to the truck pool and each vessel's most cranes."""
    for i in range(schedule.counters[0].edits):
        edit = schedule.move[i]
        b = schedule.cells[edit.period, edit.crane].bay
        if schedule.spare[edit.period] < 0:
            return False
        if b != NONE and b != edit.bay and not has_room(data, schedule, edit.period, b):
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
def let_off(data: ProblemData, schedule: CraneSchedule, end: int) -> None:
    """Until the next recount, bays that cannot be worked before `end` need no moves."""
    for b in range(len(schedule.bays)):
        if schedule.bays[b].start >= end:
            schedule.bays[b].short -= data.moves[b]
            _list_if_short(schedule, b)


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
    for v in range(len(calls)):
        kept[v] = calls[v]
    cells, copies = (
        (schedule.cells, schedule.saved_cells) if save else (schedule.saved_cells, schedule.cells)
    )
    for t in range(first, end):
        for c in range(cells.shape[1]):
            copies[t, c] = cells[t, c]
