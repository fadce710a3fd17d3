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
from solver.kernel.dice import Dice, accepts, below, chance
from solver.kernel.gang_moves import draw_move
from solver.kernel.jit import inline, inner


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
                board.bays[b].weight += (1.0 - board.bays[b].weight) * quay.tune[0]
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


def tighten(
    quay: Quay,
    board: Board,
    dice: Dice,
    halt: np.ndarray,
    first_vessel: int,
    steps: int,
    patience: int,
    trade: float,
) -> float:
    """Has one vessel after another leave earlier, wherever the gangs can be found to do it.

    With chance `trade` another vessel leaves later in return, if that costs nothing. Each try has
    `patience` steps. Returns the plan's cost in periods.
    """
    order, calls, last = board.order, board.calls, _plan_end(board)
    cost = _retime(quay, board)
    recount(quay, board, last)
    copy_plan(board, quay.now, last, True)
    turn = first_vessel
    while steps > 0 and len(order) and not halt[0]:
        steps -= 20
        i = turn % len(order)
        v = order[i]
        earlier = calls[v].depart - 1
        if earlier < board.floors[v]:
            turn += 1
            continue
        while quay.ships[v].tidal and earlier > 0 and quay.periods[earlier].next_tide != earlier:
            earlier -= 1
        calls[v].depart = earlier
        if chance(dice) < trade:
            u = order[min(max(i + below(dice, 11) - 5, 0), len(order) - 1)]
            if u != v and calls[u].depart < last:
                calls[u].depart = min(first_departure(quay, u, 0, calls[u].depart + 1), last)
        new_cost = _retime(quay, board)
        done = False
        if new_cost <= cost + 1e-9:
            if recount(quay, board, last):
                first = max(quay.now, calls[v].berth - quay.ships[v].shortest - 4)
                end = min(last, earlier + quay.ships[v].shortest + 4)
                heat = quay.tune[1] * quay.usual_rate
                steps -= _rework(
                    quay,
                    board,
                    dice,
                    first,
                    end,
                    last,
                    patience,
                    heat,
                    0.0,
                    quay.tune[2],
                    quay.tune[3],
                    steps > -1000000,
                )
                done = board.meter[0].short_bays == 0
            steps -= (last - quay.now) * board.cells.shape[1] // 16
            copy_plan(board, quay.now, last, done)
        else:
            copy_plan(board, last, last, done)
        if not done or new_cost > cost - 1e-9:
            turn += 1
        if done:
            cost = new_cost
    board.meter[0].turn = turn
    recount(quay, board, last)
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
    """Lessens the churn in periods `[first, end)`, keeping every departure. Returns the change."""
    meter, last, stages = board.meter[0], _plan_end(board), 20
    recount(quay, board, last)
    copy_plan(board, first, end, True)
    meter.churn = best = 0.0
    for stage in range(stages):
        if halt[0]:
            break
        share = stage / (stages - 1)
        calm = quay.usual_rate * quay.tune[4] * quay.tune[5] ** share
        heat = calm * hottest * (quay.tune[6] / hottest) ** share
        for until_done in (False, True):
            if until_done and share < quay.tune[9]:
                continue
            _rework(
                quay,
                board,
                dice,
                first,
                end,
                last,
                steps // stages,
                heat,
                calm,
                quay.tune[7] * (2 if until_done else 1),
                quay.tune[8] * (4 if until_done else share),
                until_done,
            )
        if meter.short_bays == 0 and meter.churn <= best:
            best = meter.churn
            copy_plan(board, first, end, True)
    copy_plan(board, first, end, False)
    recount(quay, board, last)
    return best
