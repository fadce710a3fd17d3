"""A plan held cell by cell, with every change priced as it is made and able to be taken back.

On the board all rules hold but one: a bay may fall short of its moves.
"""

import math

from solver.kernel.arrays import DONE, NONE, Board, Quay
from solver.kernel.jit import inline, inner

FORBIDDEN = 1e12
SWAP = 1.5
"""What an operator changing crane costs, against a crane shifting."""
STAYING_ON = 0.15
"""What an operator staying on a crane earns, so that nobody is relieved without need."""


@inner
def recount(quay: Quay, board: Board, end: int) -> bool:
    """Derives all else from the calls and cells. False if a pinned cell is left with no bay."""
    bays, meter, kept = board.bays, board.meter[0], True
    for t in range(quay.now, end):
        for s in range(board.bay_at.shape[1]):
            board.bay_at[t, s] = NONE
        for operator in range(board.driving.shape[1]):
            board.driving[t, operator] = 0
    for v in board.order:
        call, ship = board.calls[v], quay.ships[v]
        for i in range(ship.size):
            b = ship.first_bay + i
            bay = bays[b]
            bay.section, bay.short, bay.weight = call.section + i, quay.moves[b], 1.0
            bay.start = max(call.berth + ship.berthing, quay.now)
            bay.end = call.depart - quay.unberthing
            if bay.short > DONE:
                for t in range(bay.start, bay.end):
                    board.bay_at[t, bay.section] = b
    for t in range(quay.now, end):
        board.spare[t] = quay.periods[t].trucks
        for c in range(board.cells.shape[1]):
            cell = board.cells[t, c]
            b = board.bay_at[t, cell.section] if cell.operator != NONE else NONE
            kept = kept and not (cell.locked and b != cell.bay)
            if b != NONE and b != cell.bay:
                # Another vessel lies here now, and it may take fewer cranes.
                cell.bay = b
                b = b if has_room(quay, board, t, b) else NONE
            cell.bay, cell.output = b, 0.0
            if b == NONE:
                cell.operator, cell.trucks = NONE, 0
            else:
                cell.output = output(quay, c, cell.operator, cell.trucks)
                bays[b].short -= cell.output
                board.spare[t] -= cell.trucks
                board.driving[t, cell.operator] = 1
    meter.short_bays = 0
    for b in range(len(bays)):
        bays[b].slot = NONE
        _list_if_short(board, b)
    return kept


@inline
def output(quay: Quay, crane: int, operator: int, trucks: int) -> float:
    return min(quay.crane_rates[crane], quay.drivers[operator].rate, trucks * quay.truck_rate)


@inline
def useful_trucks(quay: Quay, crane: int, operator: int) -> int:
    rate = min(quay.crane_rates[crane], quay.drivers[operator].rate)
    return min(quay.max_trucks, math.ceil(rate / quay.truck_rate - 1e-9))


@inline
def has_room(quay: Quay, board: Board, t: int, b: int) -> bool:
    """Whether the vessel of bay `b` has no more than its most cranes."""
    ship = quay.ships[board.vessel_of[b]]
    gangs = 0
    if ship.max_cranes < ship.size:
        for c in range(board.cells.shape[1]):
            gangs += ship.first_bay <= board.cells[t, c].bay < ship.first_bay + ship.size
    return gangs <= ship.max_cranes


@inline
def note(board: Board, t: int, c: int, section: int, operator: int, trucks: int) -> None:
    """Adds a cell's new content to the move being drawn up."""
    edit = board.journal[board.meter[0].edits]
    board.meter[0].edits += 1
    edit.period, edit.crane = t, c
    edit.section, edit.operator, edit.trucks = section, operator, trucks


@inline
def price(quay: Quay, board: Board) -> float:
    """What the move would add to the weighted shortfall. Its cells must all differ."""
    cost, edits = 0.0, board.meter[0].edits
    for i in range(edits):
        edit = board.journal[i]
        t, c = edit.period, edit.crane
        cell, rail = board.cells[t, c], quay.rail[t, c]
        edit.bay = board.bay_at[t, edit.section] if edit.operator != NONE else NONE
        if edit.bay == NONE or edit.trucks < 1:
            edit.operator, edit.trucks, edit.bay, edit.output = NONE, 0, NONE, 0.0
        else:
            edit.output = output(quay, c, edit.operator, edit.trucks)
        if cell.locked or not rail.low <= edit.section <= rail.high:
            cost = FORBIDDEN
        if rail.down and edit.bay != NONE:
            cost = FORBIDDEN
        cost += _lose(board, cell.bay, cell.output) + _lose(board, edit.bay, -edit.output)
    for i in range(edits):
        edit = board.journal[i]
        cell = board.cells[edit.period, edit.crane]
        _lose(board, cell.bay, -cell.output)
        _lose(board, edit.bay, edit.output)
    return cost


@inline
def _lose(board: Board, b: int, moves: float) -> float:
    if b == NONE:
        return 0.0
    bay = board.bays[b]
    before = max(bay.short, 0.0)
    bay.short += moves
    return bay.weight * (max(bay.short, 0.0) - before)


@inline
def exchange(quay: Quay, board: Board, end: int) -> float:
    """Swaps the move with the cells, so that a second call undoes it. Returns the added churn."""
    churn = 0.0
    for i in range(board.meter[0].edits):
        edit = board.journal[i]
        t, c = edit.period, edit.crane
        cell = board.cells[t, c]
        for near in range(t - 1, t + 2, 2):
            if quay.now <= near < end:
                churn += _friction(board, near, c, edit.section, edit.operator)
                churn -= _friction(board, near, c, cell.section, cell.operator)
        if cell.bay != NONE:
            board.driving[t, cell.operator] -= 1
            board.bays[cell.bay].short += cell.output
        if edit.bay != NONE:
            board.driving[t, edit.operator] += 1
            board.bays[edit.bay].short -= edit.output
        board.spare[t] += cell.trucks - edit.trucks
        cell.section, edit.section = edit.section, cell.section
        cell.operator, edit.operator = edit.operator, cell.operator
        cell.trucks, edit.trucks = edit.trucks, cell.trucks
        cell.bay, edit.bay = edit.bay, cell.bay
        cell.output, edit.output = edit.output, cell.output
    return churn


@inline
def _friction(board: Board, near: int, c: int, section: int, operator: int) -> float:
    """The churn between a cell and the next or previous period."""
    cell = board.cells[near, c]
    churn = 1.0 if cell.section != section else 0.0
    if operator != NONE:
        churn += SWAP * board.driving[near, operator]
        if cell.operator == operator:
            churn -= SWAP + STAYING_ON
    return churn


@inline
def within_limits(quay: Quay, board: Board) -> bool:
    """Whether the move just made keeps to the truck pool and each vessel's most cranes."""
    for i in range(board.meter[0].edits):
        edit = board.journal[i]
        b = board.cells[edit.period, edit.crane].bay
        if board.spare[edit.period] < 0:
            return False
        if b != NONE and b != edit.bay and not has_room(quay, board, edit.period, b):
            return False
    return True


@inline
def settle(board: Board) -> None:
    """Brings the list of short bays up to date with the move just made."""
    for i in range(board.meter[0].edits):
        edit = board.journal[i]
        _list_if_short(board, edit.bay)
        _list_if_short(board, board.cells[edit.period, edit.crane].bay)


@inline
def _list_if_short(board: Board, b: int) -> None:
    if b == NONE:
        return
    bay, meter = board.bays[b], board.meter[0]
    if bay.short > DONE and bay.slot == NONE:
        bay.slot, board.short[meter.short_bays] = meter.short_bays, b
        meter.short_bays += 1
    elif bay.short <= DONE and bay.slot != NONE:
        meter.short_bays -= 1
        last = board.short[meter.short_bays]
        board.short[bay.slot], board.bays[last].slot = last, bay.slot
        bay.slot = NONE


@inner
def copy_plan(board: Board, first: int, end: int, save: bool) -> None:
    """Saves the calls and the cells of some periods, or brings the saved ones back."""
    calls, kept = (board.calls, board.saved_calls) if save else (board.saved_calls, board.calls)
    for v in range(len(calls)):
        kept[v] = calls[v]
    cells, copies = (board.cells, board.saved_cells) if save else (board.saved_cells, board.cells)
    for t in range(first, end):
        for c in range(cells.shape[1]):
            copies[t, c] = cells[t, c]
