"""Simulated annealing on a crane schedule, with weights that grow on the bays that stay short."""

from solver.kernel.arrays import CraneSchedule, ProblemData
from solver.kernel.crane_schedule import (
    FORBIDDEN,
    delta_cost,
    exchange,
    reprice_idling,
    update_short_list,
    within_limits,
)
from solver.kernel.gang_moves import draw_move
from solver.kernel.jit import inner
from solver.kernel.random_numbers import Rng, allowance

IDLE_WORTH = 0.5
"""What a period without cranes weighs, as a share of a crane's usual output in a period."""
FORGETTING = 0.15
"""How fast a bay's weight sinks back once it is no longer short."""
MOST_CALM = 8.0
"""A cell seldom saves more churn than this, so a move that needs to is dropped untried."""


@inner
def anneal_gangs(
    data: ProblemData,
    schedule: CraneSchedule,
    rng: Rng,
    first: int,
    end: int,
    steps: int,
    temperature: float,
    calm: float,
    focus: float,
    growth: float,
    until_done: bool,
    steadying: bool,
) -> int:
    """Anneals periods `[first, end)`. Returns the steps taken.

    Costs are in moves: each bay's weighted shortfall, `calm` for each unit of churn, and idling.
    A bay that stays short weighs more and more, until it takes what it needs from others. `focus`
    is the share of the moves that are made for such a bay, and `growth` how fast its weight grows.
    With `steadying`, churn includes dips and gang-shifts.
    """
    counters = schedule.counters[0]
    idle_worth = IDLE_WORTH * data.usual_rate + 2 * MOST_CALM * calm
    for step in range(steps):
        if until_done and counters.short_bays == 0:
            return step
        if step & 63 == 0:
            for i in range(counters.short_bays):
                schedule.bays[schedule.short[i]].weight += growth
        if step & 1023 == 0:
            for v in schedule.order:
                for i in range(data.ships[v].size):
                    bay = schedule.bays[data.ships[v].first_bay + i]
                    bay.weight += (1.0 - bay.weight) * FORGETTING
        draw_move(data, schedule, rng, first, end, focus, calm > 0)
        if counters.edits == 0:
            continue
        edits = counters.edits
        cost = delta_cost(data, schedule)
        allowed = allowance(rng, temperature)
        if cost >= min(allowed + MOST_CALM * calm * edits, FORBIDDEN / 2) + 1e-9:
            continue
        cost += calm * exchange(data, schedule, calm > 0, steadying)
        priced = data.idle_weight > 0 and (cost <= allowed or counters.idle_cost > 0)
        idling = reprice_idling(data, schedule) if priced else 0.0
        if cost + idle_worth * idling <= allowed and within_limits(data, schedule):
            counters.idle_cost += idling
            update_short_list(schedule)
        else:
            exchange(data, schedule, False, False)
            if idling:
                reprice_idling(data, schedule)
    return steps
