"""Tightening: brings a departure forward, and then looks for the moves that bays lack."""

import numpy as np

from solver.kernel.arrays import NEVER, CraneSchedule, ProblemData
from solver.kernel.berthing import (
    call_cost,
    closes,
    first_departure,
    has_pilot,
    next_tide,
    piloted_berthing,
)
from solver.kernel.churn import labour
from solver.kernel.crane_schedule import FORBIDDEN, copy_plan, price_calls, recount
from solver.kernel.gang_search import anneal_gangs
from solver.kernel.jit import inner
from solver.kernel.random_numbers import Rng, randint, uniform
from solver.kernel.references import shared

TEMPERATURE = 0.02
"""Of a repair, as a share of a crane's usual output in a period."""
CHURN_WORTH, STEADY_CHURN_WORTH = 0.03, 0.09
"""What a unit of churn weighs in a repair, as a share of a crane's usual output in an hour.
The second holds where gangs cost."""
FOCUS, GROWTH = 0.7, 0.2
"""The share of a repair's moves that are for a short bay, and how fast that bay's weight grows."""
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
    last = len(schedule.cells)
    cost = _retime(data, schedule)
    if cost >= FORBIDDEN:
        return FORBIDDEN
    recount(data, schedule)
    _repair(data, schedule, rng, patience)
    if counters.short_bays:
        return FORBIDDEN
    extra = _cost_of_work(data, schedule)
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
            if recount(data, schedule):
                steps -= _repair(data, schedule, rng, patience)
                if counters.short_bays == 0:
                    new_extra = _cost_of_work(data, schedule)
                    gain = cost - new_cost + IDLING_TIE * (extra - new_extra)
                    done = gain > -1e-9
                    if done:
                        cost, extra = new_cost, new_extra
            steps -= (last - data.now) * schedule.cells.shape[1] // 16
            copy_plan(schedule, data.now, last, done)
        else:
            copy_plan(schedule, last, last, done)
        if gain < 1e-9:
            counters.turn += 1
    return cost + extra


@inner
def _cost_of_work(data: ProblemData, schedule: CraneSchedule) -> float:
    """What the crane work adds to the calls' costs: idling, and the gangs where they cost."""
    cost = price_calls(data, schedule)
    if data.gang_cost:
        gang_shifts, dips = labour(data, schedule, data.now, len(schedule.cells))
        cost += data.gang_cost * (gang_shifts + dips)
    return cost


@inner
def _retime(data: ProblemData, schedule: CraneSchedule) -> float:
    """Berths each vessel as early as the departures allow. Returns the cost, if that is legal."""
    calls, free_at, cost = schedule.calls, schedule.free_at, 0.0
    for s in range(len(free_at)):
        free_at[s] = 0
    for v in schedule.order:
        calls[v].berth = calls[v].late_berth = NEVER
    for v in schedule.order:
        call, ship = calls[v], data.ships[v]
        free = 0
        for s in range(call.section, call.section + ship.size):
            free, free_at[s] = max(free, free_at[s]), max(free_at[s], call.depart)
        berth = piloted_berthing(data, calls, v, free)
        while berth < call.depart and closes(data, v, call.section, berth) < call.depart:
            if ship.moored:
                return FORBIDDEN
            berth = piloted_berthing(data, calls, v, closes(data, v, call.section, berth) + 1)
        call.berth = call.late_berth = berth
        soonest = first_departure(data, v, berth, max(berth + ship.shortest, call.depart))
        if soonest != call.depart or not has_pilot(data, calls, v, call.depart, False):
            return FORBIDDEN
        cost += call_cost(data, v, call.section, berth, call.depart)
    return cost


@inner
def _repair(data: ProblemData, schedule: CraneSchedule, rng: Rng, steps: int) -> int:
    """Looks for the moves that bays lack, in and around their stays. Returns the steps taken."""
    first, end = NEVER, 0
    for i in range(schedule.counters[0].short_bays):
        bay = schedule.bays[schedule.short[i]]
        around = data.ships[schedule.vessel_of[schedule.short[i]]].shortest + AROUND
        first, end = min(first, bay.start - around), max(end, bay.end + around)
    first, end = max(first, data.now), min(end, len(schedule.cells))
    if first >= end or steps == 0:
        return 0
    if data.idle_weight:
        price_calls(data, schedule)
    heat, steadying = TEMPERATURE * data.usual_rate, data.gang_cost > 0
    worth = STEADY_CHURN_WORTH if steadying else CHURN_WORTH * data.changeovers
    calm = worth * data.usual_rate / data.period_hours
    taken = anneal_gangs(
        data, schedule, rng, first, end, steps, heat, calm, FOCUS, GROWTH, True, steadying
    )
    if schedule.counters[0].short_bays == 0:
        recount(data, schedule)
    return taken
