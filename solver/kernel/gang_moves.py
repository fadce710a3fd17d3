"""Crane insertion (N2) and operator interchange (N3), in any period and for any bay.

Each draws up a move in the board's journal, and changes nothing itself.
"""

from solver.kernel.arrays import NONE, Board, Quay
from solver.kernel.board import note, useful_trucks
from solver.kernel.dice import Dice, below, chance
from solver.kernel.jit import inline

LONGEST_RUN = 8
"""The most periods that one move changes."""


@inline
def draw_move(
    quay: Quay, board: Board, dice: Dice, first: int, end: int, focus: float, calming: bool
) -> None:
    """A move in periods `[first, end)`: for a short bay, or towards calm, or at random."""
    meter, cranes = board.meter[0], board.cells.shape[1]
    meter.edits = 0
    t, c = first + below(dice, end - first), below(dice, cranes)
    kind, operator, periods = chance(dice), NONE, 1
    if meter.short_bays and chance(dice) < focus:
        bay = board.bays[board.short[below(dice, meter.short_bays)]]
        low, high = max(bay.start, first), min(bay.end, end)
        if low >= high:
            return
        t, section = low + below(dice, high - low), bay.section
        there = _crane_at(board, t, section)
        inserting = there == NONE or board.cells[t, there].bay == NONE
        if not inserting:
            c = there
        elif chance(dice) < 0.5:
            c = _crane_near(board, dice, t, section)
    elif calming and chance(dice) < 0.7:
        near = board.cells[min(max(t + 2 * below(dice, 2) - 1, quay.now), end - 1), c]
        section, operator = near.section, near.operator
        inserting = section != board.cells[t, c].section and chance(dice) < 0.75
        if operator == board.cells[t, c].operator:
            operator = NONE
    else:
        inserting = chance(dice) < 0.4
        section = board.cells[t, c].section + below(dice, 9) - 4
        if not 0 <= section < board.bay_at.shape[1]:
            return
    if calming and chance(dice) < 0.6:
        periods = LONGEST_RUN
    if inserting:
        _insert_crane(quay, board, dice, first, end, t, c, section, periods)
    elif board.cells[t, c].bay == NONE or kind < 0.8:
        if operator == NONE and quay.periods[t].crew:
            operator = quay.crew[t, below(dice, quay.periods[t].crew)]
        if operator != NONE:
            _interchange_operator(quay, board, dice, first, end, t, c, operator, periods)
    else:
        _lend_truck(quay, board, t, c, below(dice, cranes))


@inline
def _crane_at(board: Board, t: int, section: int) -> int:
    for c in range(board.cells.shape[1]):
        if board.cells[t, c].section >= section:
            return c if board.cells[t, c].section == section else NONE
    return NONE


@inline
def _crane_near(board: Board, dice: Dice, t: int, section: int) -> int:
    c, last = 0, board.cells.shape[1] - 1
    while c < last and board.cells[t, c].section < section:
        c += 1
    return max(c - below(dice, 2), 0)


@inline
def _insert_crane(
    quay: Quay,
    board: Board,
    dice: Dice,
    first: int,
    end: int,
    t: int,
    c: int,
    section: int,
    periods: int,
) -> None:
    """Takes crane `c` and its gang to `section`. The bay there may pay back in another period."""
    cell, gaining = board.cells[t, c], board.bay_at[t, section]
    origin, losing = cell.section, cell.bay
    if losing == NONE and (periods > 1 or gaining == NONE):
        # An idle crane goes for as long as it would have stood.
        for way in range(-1, 2, 2):
            u = t + max(way, 0)
            while first <= u < end and abs(u - t) < 3 * periods:
                if board.cells[u, c].section != origin or board.cells[u, c].bay != NONE:
                    break
                _slide(board, u, c, section, NONE, 0)
                u += way
        return
    operator, trucks = cell.operator, cell.trucks
    if losing == NONE:
        operator = _best_free_operator(quay, board, t)
        if operator == NONE:
            return
        trucks = min(board.spare[t], useful_trucks(quay, c, operator))
    _slide(board, t, c, section, operator, trucks)
    if losing == NONE or gaining == NONE or chance(dice) < 0.2 or board.meter[0].edits == 0:
        return
    low = max(board.bays[losing].start, board.bays[gaining].start, first)
    high = min(board.bays[losing].end, board.bays[gaining].end, end)
    for _ in range(6):
        u = low + below(dice, high - low)
        payer = _crane_at(board, u, section)
        if u != t and payer != NONE and board.cells[u, payer].bay != NONE:
            before = board.meter[0].edits
            paid = board.cells[u, payer]
            _slide(board, u, payer, origin, paid.operator, paid.trucks)
            if board.meter[0].edits > before:
                return


@inline
def _slide(board: Board, t: int, c: int, section: int, operator: int, trucks: int) -> None:
    """Puts crane `c`'s gang at `section`. Cranes in between each take over their neighbour's."""
    row, there = board.cells[t], _crane_at(board, t, section)
    if there != NONE:
        if row[there].bay == NONE and operator != NONE:
            note(board, t, there, section, operator, trucks)
            if there != c:
                note(board, t, c, row[c].section, NONE, 0)
        return
    way = 1 if section > row[c].section else -1
    while 0 <= c + way < len(row) and (section - row[c + way].section) * way > 0:
        note(board, t, c, row[c + way].section, row[c + way].operator, row[c + way].trucks)
        c += way
    note(board, t, c, section, operator, trucks)


@inline
def _best_free_operator(quay: Quay, board: Board, t: int) -> int:
    for i in range(quay.periods[t].crew):
        if not board.driving[t, quay.crew[t, i]]:
            return quay.crew[t, i]
    return NONE


@inline
def _interchange_operator(
    quay: Quay,
    board: Board,
    dice: Dice,
    first: int,
    end: int,
    t: int,
    c: int,
    operator: int,
    periods: int,
) -> None:
    """Puts `operator` on crane `c`, and its driver where `operator` was, with trucks to match."""
    relieved, generous = board.cells[t, c].operator, chance(dice)
    if relieved == operator:
        return
    for way in range(-1, 2, 2):
        u = t + max(way, 0)
        while first <= u < end and abs(u - t) < periods:
            cell = board.cells[u, c]
            if cell.operator != relieved or not quay.on_duty[u, operator]:
                break
            trucks = board.spare[u] + cell.trucks
            wanted = useful_trucks(quay, c, operator)
            if board.driving[u, operator]:
                other = 0
                while board.cells[u, other].operator != operator:
                    other += 1
                trucks += board.cells[u, other].trucks
                theirs = 0 if relieved == NONE else useful_trucks(quay, other, relieved)
                lacking = max(0, wanted + theirs - trucks)
                theirs = min(max(theirs - int(generous * (lacking + 1)), min(theirs, 1)), trucks)
                note(board, u, other, board.cells[u, other].section, relieved, theirs)
                trucks -= theirs
            note(board, u, c, cell.section, operator, min(wanted, trucks))
            u += way


@inline
def _lend_truck(quay: Quay, board: Board, t: int, c: int, lender: int) -> None:
    cell, other = board.cells[t, c], board.cells[t, lender]
    if cell.trucks >= useful_trucks(quay, c, cell.operator):
        return
    if board.spare[t] == 0:
        if lender == c or other.trucks == 0:
            return
        note(board, t, lender, other.section, other.operator, other.trucks - 1)
    note(board, t, c, cell.section, cell.operator, cell.trucks + 1)
