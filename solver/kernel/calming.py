"""Local search on a crane schedule that keeps every departure and lessens idling and churn."""

import numpy as np

from solver.kernel.arrays import CraneSchedule, ProblemData
from solver.kernel.churn import total_churn
from solver.kernel.crane_schedule import copy_plan, plan_end, price_calls, recount
from solver.kernel.gang_search import anneal_gangs
from solver.kernel.random_numbers import Rng
from solver.kernel.references import shared

CHURN_WORTH = 0.2
"""Of a crane shift, as a share of a crane's usual output in a period."""
COOLEST = 0.15
"""In crane shifts."""
STAGES = 20
IDLING_FIRST = 1e6
"""Idling is part of the objective, so no saving in churn makes up for it."""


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
    """Calms periods `[first, end)`. Returns the change in churn, and in idling at a high weight.

    Each stage lets bays fall short for the sake of calm, and then makes them up. Only a stage
    that ends with none short can be kept.
    """
    data, schedule = shared(data), shared(schedule)
    counters, last = schedule.counters[0], plan_end(schedule)
    recount(data, schedule, last)
    counters.churn = total_churn(data, schedule, last)
    best = before = counters.churn + IDLING_FIRST * price_calls(data, schedule)
    # Needless work is dropped wherever it is, so with idling the whole plan can change.
    low, high = (data.now, last) if data.idle_weight else (first, end)
    copy_plan(schedule, low, high, True)
    calm, steps = CHURN_WORTH * data.usual_rate, steps // STAGES
    for stage in range(STAGES):
        if halt[0]:
            break
        share = stage / (STAGES - 1)
        temperature = calm * hottest * (COOLEST / hottest) ** share
        anneal_gangs(
            data, schedule, rng, first, end, last, steps, temperature, calm, 0.2, share, False
        )
        anneal_gangs(
            data, schedule, rng, first, end, last, steps, temperature, calm, 0.4, 2.0, True
        )
        if counters.short_bays:
            continue
        if data.idle_weight:
            recount(data, schedule, last)
            counters.churn = total_churn(data, schedule, last)
        cost = counters.churn + IDLING_FIRST * price_calls(data, schedule)
        if cost <= best + 1e-6:
            best = cost
            copy_plan(schedule, low, high, True)
    copy_plan(schedule, low, high, False)
    return best - before
