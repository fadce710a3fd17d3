"""Local search on the board: departures brought forward, and work made calm."""

import numpy as np

from solver.kernel.arrays import Board, Quay
from solver.kernel.berthing import call_cost, closes, first_berthing, first_departure
from solver.kernel.board import (
    FORBIDDEN,
    copy_plan,
    exchange,
    price,
    recount,
    settle,
    within_limits,
)
from solver.kernel.dice import Dice, below, chance
from solver.kernel.gang_moves import draw_move
from solver.kernel.jit import inline, inner
from solver.kernel.references import shared

REPAIR_HEAT = 0.02
CHURN_WORTH = 0.05
"""Both as shares of a crane's usual output in a period."""
COOLEST = 0.15
"""In crane shifts."""
STAGES = 20
FORGETTING = 0.15
"""How fast a bay's weight sinks back once it is no longer short."""


@inner
def _rework(
    quay: Quay,
    board: Board,
    dice: Dice,
    first: int,
    end: int,
    last: int,
    steps: int,
    heat: float,
    calm: float,
    focus: float,
    growth: float,
    until_done: bool,
) -> int:
    """Anneals periods `[first, end)` of a plan that ends at `last`. Returns the steps taken.

    Costs are in moves: each bay's weighted shortfall, and `calm` for each unit of churn. A bay
    that stays short weighs more and more, until it takes what it needs from others.
    """
    meter = board.meter[0]
    for step in range(steps):
        if until_done and meter.short_bays == 0:
            return step
        if step & 63 == 0:
            for i in range(meter.short_bays):
                board.bays[board.short[i]].weight += growth
        if step & 1023 == 0:
            for b in range(board.bays.shape[0]):
                board.bays[b].weight += (1.0 - board.bays[b].weight) * FORGETTING
        draw_move(quay, board, dice, first, end, focus, calm > 0)
        if meter.edits == 0:
            continue
        cost = price(quay, board)
        allowance = -heat * np.log(1.0 - chance(dice))
        if cost >= min(allowance + 5.0 * calm * meter.edits, FORBIDDEN / 2) + 1e-9:
            continue
        churn = exchange(quay, board, last)
        if cost + calm * churn <= allowance and within_limits(quay, board):
            meter.churn += churn
            settle(board)
        else:
            exchange(quay, board, last)
    return steps


@inline
def _plan_end(board: Board) -> int:
    end = 0
    for v in board.order:
        end = max(end, board.calls[v].depart)
    return end


@inner
def _retime(quay: Quay, board: Board) -> float:
    """Berths each vessel as early as the departures allow. Returns the cost, if that is legal."""
    free_at, cost = board.free_at, 0.0
    for s in range(len(free_at)):
        free_at[s] = 0
    for v in board.order:
        call, ship = board.calls[v], quay.ships[v]
        free = 0
        for s in range(call.section, call.section + ship.size):
            free = max(free, free_at[s])
            free_at[s] = call.depart
        berth = first_berthing(quay, v, call.section, free)
        while berth < call.depart and closes(quay, v, call.section, berth) < call.depart:
            if ship.moored:
                return FORBIDDEN
            berth = first_berthing(quay, v, call.section, closes(quay, v, call.section, berth) + 1)
        call.berth = berth
        soonest = max(berth + ship.shortest, call.depart)
        if first_departure(quay, v, berth, soonest) != call.depart:
            return FORBIDDEN
        cost += call_cost(quay, v, call.section, berth, call.depart)
    return cost


@inline
def _repair(quay: Quay, board: Board, dice: Dice, last: int, steps: int) -> int:
    """Looks for the moves that bays are short of, in and around their vessels' stays."""
    first, end = last, 0
    for i in range(board.meter[0].short_bays):
        bay = board.bays[board.short[i]]
        around = quay.ships[board.vessel_of[board.short[i]]].shortest + 4
        first, end = min(first, bay.start - around), max(end, bay.end + around)
    first, end, heat = max(first, quay.now), min(end, last), REPAIR_HEAT * quay.usual_rate
    return _rework(quay, board, dice, first, end, last, steps, heat, 0.0, 0.7, 0.2, True)


def tighten(
    quay: Quay, board: Board, dice: Dice, halt: np.ndarray, steps: int, patience: int, trade: float
) -> float:
    """Has one vessel after another leave earlier, wherever the gangs can be found to do it.

    With chance `trade` another vessel leaves later in return, if that costs nothing. Each try has
    `patience` steps. Returns the plan's cost in periods, or `FORBIDDEN` if it came with bays
    short that could not be made up.
    """
    quay, board = shared(quay), shared(board)
    order, calls, meter, last = board.order, board.calls, board.meter[0], _plan_end(board)
    cost = _retime(quay, board)
    recount(quay, board, last)
    _repair(quay, board, dice, last, patience)
    if meter.short_bays:
        return FORBIDDEN
    copy_plan(board, quay.now, last, True)
    while steps > 0 and len(order) and not halt[0]:
        steps -= 20
        i = meter.turn = meter.turn % len(order)
        v = order[i]
        earlier = calls[v].depart - 1
        while quay.ships[v].tidal and earlier > 0 and quay.periods[earlier].next_tide != earlier:
            earlier -= 1
        calls[v].depart = earlier
        if chance(dice) < trade:
            u = order[min(max(i + below(dice, 11) - 5, 0), len(order) - 1)]
            if u != v and calls[u].depart < last:
                calls[u].depart = min(first_departure(quay, u, 0, calls[u].depart + 1), last)
        new_cost = _retime(quay, board) if earlier >= board.floors[v] else FORBIDDEN
        done = False
        if new_cost <= cost + 1e-9:
            if recount(quay, board, last):
                steps -= _repair(quay, board, dice, last, patience)
                done = meter.short_bays == 0
            steps -= (last - quay.now) * board.cells.shape[1] // 16
            copy_plan(board, quay.now, last, done)
        else:
            copy_plan(board, last, last, done)
        if not done or new_cost > cost - 1e-9:
            meter.turn += 1
        if done:
            cost = new_cost
    return cost


def calm_down(
    quay: Quay,
    board: Board,
    dice: Dice,
    halt: np.ndarray,
    first: int,
    end: int,
    steps: int,
    hottest: float,
) -> float:
    """Lessens the churn in periods `[first, end)`, keeping every departure. Returns the change.

    Each stage lets bays fall short for the sake of calm, and then makes them up. Only a stage
    that ends with none short can be kept.
    """
    quay, board = shared(quay), shared(board)
    meter, last = board.meter[0], _plan_end(board)
    recount(quay, board, last)
    copy_plan(board, first, end, True)
    meter.churn = best = 0.0
    calm, steps = CHURN_WORTH * quay.usual_rate, steps // STAGES
    for stage in range(STAGES):
        if halt[0]:
            break
        share = stage / (STAGES - 1)
        heat = calm * hottest * (COOLEST / hottest) ** share
        _rework(quay, board, dice, first, end, last, steps, heat, calm, 0.2, share / 4, False)
        _rework(quay, board, dice, first, end, last, steps, heat, calm, 0.4, 1.0, True)
        if meter.short_bays == 0 and meter.churn <= best:
            best = meter.churn
            copy_plan(board, first, end, True)
    copy_plan(board, first, end, False)
    return best
