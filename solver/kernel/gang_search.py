"""Local search in the crane schedule: departures brought forward, and work made calm."""

import numpy as np

from solver.kernel.arrays import CraneSchedule, ProblemData
from solver.kernel.berthing import call_cost, closes, first_berthing, first_departure
from solver.kernel.crane_schedule import (
    FORBIDDEN,
    copy_plan,
    delta_cost,
    exchange,
    recount,
    update_short_list,
    within_limits,
)
from solver.kernel.gang_moves import draw_move
from solver.kernel.jit import inline, inner
from solver.kernel.random_numbers import Rng, randint, uniform
from solver.kernel.references import shared

REPAIR_TEMPERATURE = 0.02
CHURN_WORTH = 0.05
"""Both as shares of a crane's usual output in a period."""
COOLEST = 0.15
"""In crane shifts."""
STAGES = 20
FORGETTING = 0.15
"""How fast a bay's weight sinks back once it is no longer short."""


@inner
def _anneal_gangs(
    data: ProblemData,
    schedule: CraneSchedule,
    rng: Rng,
    first: int,
    end: int,
    last: int,
    steps: int,
    temperature: float,
    calm: float,
    focus: float,
    growth: float,
    until_done: bool,
) -> int:
    """Anneals periods `[first, end)` of a plan that ends at `last`. Returns the steps taken.

    Costs are in moves: each bay's weighted shortfall, and `calm` for each unit of churn. A bay
    that stays short weighs more and more, until it takes what it needs from others.
    """
    counters = schedule.counters[0]
    for step in range(steps):
        if until_done and counters.short_bays == 0:
            return step
        if step & 63 == 0:
            for i in range(counters.short_bays):
                schedule.bays[schedule.short[i]].weight += growth
        if step & 1023 == 0:
            for b in range(schedule.bays.shape[0]):
                schedule.bays[b].weight += (1.0 - schedule.bays[b].weight) * FORGETTING
        draw_move(data, schedule, rng, first, end, focus, calm > 0)
        if counters.edits == 0:
            continue
        cost = delta_cost(data, schedule)
        allowance = -temperature * np.log(1.0 - uniform(rng))
        if cost >= min(allowance + 5.0 * calm * counters.edits, FORBIDDEN / 2) + 1e-9:
            continue
        churn = exchange(data, schedule, last)
        if cost + calm * churn <= allowance and within_limits(data, schedule):
            counters.churn += churn
            update_short_list(schedule)
        else:
            exchange(data, schedule, last)
    return steps


@inline
def _plan_end(schedule: CraneSchedule) -> int:
    end = 0
    for v in schedule.order:
        end = max(end, schedule.calls[v].depart)
    return end


@inner
def _retime(data: ProblemData, schedule: CraneSchedule) -> float:
    """Berths each vessel as early as the departures allow. Returns the cost, if that is legal."""
    free_at, cost = schedule.free_at, 0.0
    for s in range(len(free_at)):
        free_at[s] = 0
    for v in schedule.order:
        call, ship = schedule.calls[v], data.ships[v]
        free = 0
        for s in range(call.section, call.section + ship.size):
            free = max(free, free_at[s])
            free_at[s] = call.depart
        berth = first_berthing(data, v, call.section, free)
        while berth < call.depart and closes(data, v, call.section, berth) < call.depart:
            if ship.moored:
                return FORBIDDEN
            berth = first_berthing(data, v, call.section, closes(data, v, call.section, berth) + 1)
        call.berth = berth
        soonest = max(berth + ship.shortest, call.depart)
        if first_departure(data, v, berth, soonest) != call.depart:
            return FORBIDDEN
        cost += call_cost(data, v, call.section, berth, call.depart)
    return cost


@inline
def _repair(data: ProblemData, schedule: CraneSchedule, rng: Rng, last: int, steps: int) -> int:
    """Looks for the moves that bays are short of, in and around their vessels' stays."""
    first, end = last, 0
    for i in range(schedule.counters[0].short_bays):
        bay = schedule.bays[schedule.short[i]]
        around = data.ships[schedule.vessel_of[schedule.short[i]]].shortest + 4
        first, end = min(first, bay.start - around), max(end, bay.end + around)
    first, end, temperature = (
        max(first, data.now),
        min(end, last),
        REPAIR_TEMPERATURE * data.usual_rate,
    )
    return _anneal_gangs(
        data, schedule, rng, first, end, last, steps, temperature, 0.0, 0.7, 0.2, True
    )


def tighten(
    data: ProblemData,
    schedule: CraneSchedule,
    rng: Rng,
    halt: np.ndarray,
    steps: int,
    patience: int,
    trade: float,
) -> float:
    """Has one vessel after another leave earlier, wherever the gangs can be found to do it.

    With chance `trade` another vessel leaves later in return, if that costs nothing. Each try has
    `patience` steps. Returns the plan's cost in periods, or `FORBIDDEN` if it came with bays
    short that could not be made up.
    """
    data, schedule = shared(data), shared(schedule)
    order, calls, counters, last = (
        schedule.order,
        schedule.calls,
        schedule.counters[0],
        _plan_end(schedule),
    )
    cost = _retime(data, schedule)
    recount(data, schedule, last)
    _repair(data, schedule, rng, last, patience)
    if counters.short_bays:
        return FORBIDDEN
    copy_plan(schedule, data.now, last, True)
    while steps > 0 and len(order) and not halt[0]:
        steps -= 20
        i = counters.turn = counters.turn % len(order)
        v = order[i]
        earlier = calls[v].depart - 1
        while data.ships[v].tidal and earlier > 0 and data.periods[earlier].next_tide != earlier:
            earlier -= 1
        calls[v].depart = earlier
        if uniform(rng) < trade:
            u = order[min(max(i + randint(rng, 11) - 5, 0), len(order) - 1)]
            if u != v and calls[u].depart < last:
                calls[u].depart = min(first_departure(data, u, 0, calls[u].depart + 1), last)
        new_cost = _retime(data, schedule) if earlier >= schedule.floors[v] else FORBIDDEN
        done = False
        if new_cost <= cost + 1e-9:
            if recount(data, schedule, last):
                steps -= _repair(data, schedule, rng, last, patience)
                done = counters.short_bays == 0
            steps -= (last - data.now) * schedule.cells.shape[1] // 16
            copy_plan(schedule, data.now, last, done)
        else:
            copy_plan(schedule, last, last, done)
        if not done or new_cost > cost - 1e-9:
            counters.turn += 1
        if done:
            cost = new_cost
    return cost


def calm_down(
    data: ProblemData,
    schedule: CraneSchedule,
    rng: Rng,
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
    data, schedule = shared(data), shared(schedule)
    counters, last = schedule.counters[0], _plan_end(schedule)
    recount(data, schedule, last)
    copy_plan(schedule, first, end, True)
    counters.churn = best = 0.0
    calm, steps = CHURN_WORTH * data.usual_rate, steps // STAGES
    for stage in range(STAGES):
        if halt[0]:
            break
        share = stage / (STAGES - 1)
        temperature = calm * hottest * (COOLEST / hottest) ** share
        _anneal_gangs(
            data, schedule, rng, first, end, last, steps, temperature, calm, 0.2, share / 4, False
        )
        _anneal_gangs(
            data, schedule, rng, first, end, last, steps, temperature, calm, 0.4, 1.0, True
        )
        if counters.short_bays == 0 and counters.churn <= best:
            best = counters.churn
            copy_plan(schedule, first, end, True)
    copy_plan(schedule, first, end, False)
    return best
