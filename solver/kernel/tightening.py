"""Local search on a crane schedule that brings departures forward."""

import numpy as np

from solver.kernel.arrays import CraneSchedule, ProblemData
from solver.kernel.augmented_lagrangian import cool_slowly
from solver.kernel.berthing import call_cost, closes, first_berthing, first_departure, next_tide
from solver.kernel.crane_schedule import (
    FORBIDDEN,
    copy_plan,
    let_off,
    plan_end,
    price_calls,
    recount,
)
from solver.kernel.gang_search import anneal_gangs
from solver.kernel.jit import inline, inner
from solver.kernel.random_numbers import Rng, randint, uniform
from solver.kernel.references import shared

REPAIR_TEMPERATURE = 0.02
"""As a share of a crane's usual output in a period."""
PATIENT = 50_000
"""From so many steps on, a repair under changeovers is a slow cooling."""
CHURN_WORTH = 0.03
"""Of a crane shift where changeovers cost time, as a share of a crane's usual output an hour."""
IN_COOLING, WHEN_FORCED = 0.7, 0.05
"""Shares of that worth in a slow cooling. With less it succeeds oftener, but restlessly."""
FOCUS, GROWTH = 0.7, 0.2
AROUND = 4
"""A repair reaches so many periods, and a shortest stay, beyond the short bays' vessels."""
IDLING_TIE = 1.01
"""Of two plans that cost the same, the one with less idling is kept."""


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
    order, calls, counters = schedule.order, schedule.calls, schedule.counters[0]
    last = plan_end(schedule)
    cost = _retime(data, schedule)
    recount(data, schedule, last)
    _repair(data, schedule, rng, halt, last, patience)
    idling = price_calls(data, schedule)
    if counters.short_bays:
        return FORBIDDEN
    copy_plan(schedule, data.now, last, True)
    while steps > 0 and len(order) and not halt[0]:
        steps -= 20
        i = counters.turn = counters.turn % len(order)
        v = order[i]
        earlier = calls[v].depart - 1
        while earlier > 0 and next_tide(data, v, earlier) != earlier:
            earlier -= 1
        calls[v].depart = earlier
        if uniform(rng) < trade:
            u = order[min(max(i + randint(rng, 11) - 5, 0), len(order) - 1)]
            if u != v and calls[u].depart < last:
                calls[u].depart = min(first_departure(data, u, 0, calls[u].depart + 1), last)
        new_cost = _retime(data, schedule) if earlier >= schedule.floors[v] else FORBIDDEN
        done, gain = False, 0.0
        if new_cost <= cost + 1e-9:
            if recount(data, schedule, last):
                steps -= _repair(data, schedule, rng, halt, last, patience)
                if counters.short_bays == 0:
                    new_idling = price_calls(data, schedule)
                    gain = cost - new_cost + IDLING_TIE * (idling - new_idling)
                    done = gain > -1e-9
                    if done:
                        cost, idling = new_cost, new_idling
            steps -= (last - data.now) * schedule.cells.shape[1] // 16
            copy_plan(schedule, data.now, last, done)
        else:
            copy_plan(schedule, last, last, done)
        if gain < 1e-9:
            counters.turn += 1
    return cost + idling


def cool(
    data: ProblemData,
    schedule: CraneSchedule,
    rng: Rng,
    halt: np.ndarray,
    first: int,
    end: int,
    steps: int,
) -> float:
    """Cools periods `[first, end)` for departures set by force, heedless of later vessels.

    Returns the calls' cost in periods without idling, or `FORBIDDEN` if they are not legal. Bays
    may stay short.
    """
    data, schedule = shared(data), shared(schedule)
    cost, last = _retime(data, schedule), plan_end(schedule)
    if cost < FORBIDDEN and recount(data, schedule, last):
        let_off(data, schedule, end)
        price_calls(data, schedule)
        calm = _churn_worth(data) * WHEN_FORCED
        cool_slowly(data, schedule, rng, halt, first, end, last, steps, calm)
        recount(data, schedule, last)
        return cost
    return FORBIDDEN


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


@inner
def _repair(
    data: ProblemData, schedule: CraneSchedule, rng: Rng, halt: np.ndarray, last: int, steps: int
) -> int:
    """Looks for the moves that bays are short of, in and around their vessels' stays."""
    first, end = last, 0
    for i in range(schedule.counters[0].short_bays):
        bay = schedule.bays[schedule.short[i]]
        around = data.ships[schedule.vessel_of[schedule.short[i]]].shortest + AROUND
        first, end = min(first, bay.start - around), max(end, bay.end + around)
    first, end = max(first, data.now), min(end, last)
    if first >= end or steps == 0:
        return 0
    if data.idle_weight:
        price_calls(data, schedule)
    calm = _churn_worth(data)
    if data.changeovers and steps >= PATIENT:
        taken = cool_slowly(data, schedule, rng, halt, first, end, last, steps, calm * IN_COOLING)
    else:
        temperature = REPAIR_TEMPERATURE * data.usual_rate
        taken = anneal_gangs(
            data, schedule, rng, first, end, last, steps, temperature, calm, FOCUS, GROWTH, True
        )
    if data.idle_weight and schedule.counters[0].short_bays == 0:
        recount(data, schedule, last)
    return taken


@inline
def _churn_worth(data: ProblemData) -> float:
    return CHURN_WORTH * data.usual_rate / data.period_hours if data.changeovers else 0.0
