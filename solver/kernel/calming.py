"""Calming: keeps every departure, and lessens idling, dips, gang-shifts and churn."""

import numpy as np

from solver.kernel.arrays import CraneSchedule, ProblemData
from solver.kernel.churn import labour, total_churn
from solver.kernel.crane_schedule import copy_plan, count_cells, price_calls, uncount_cells
from solver.kernel.gang_search import anneal_gangs
from solver.kernel.jit import inner
from solver.kernel.random_numbers import Rng
from solver.kernel.references import shared

CHURN_WORTH = 0.2
"""What a unit of churn weighs against a shortfall, as a share of a crane's output in a period."""
COOLEST = 0.15
"""The last temperature, in units of churn."""
STAGES = 20
"""The temperature falls in so many steps."""
IDLING_RANK, DIP_RANK, GANG_SHIFT_RANK = 1e6, 1e3, 1e2
"""In units of churn. Of two plans, the better has less idling, then fewer dips, and so on."""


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
    """Calms periods `[first, end)` of a schedule that has been counted. Returns the change in cost.

    The schedule's order need list only the vessels at the quay then, so that the time taken does
    not depend on the length of the plan. Each stage lets bays fall short for the sake of calm, and
    then makes them up. Only a stage that ends with none short can be kept.
    """
    data, schedule = shared(data), shared(schedule)
    # More output in these periods can make work needless until these vessels have left.
    last = end
    for v in schedule.order:
        last = max(last, schedule.calls[v].depart)
    last = min(last + 1, len(schedule.cells))
    best = before = _cost(data, schedule, first, last)
    copy_plan(schedule, first, last, True)
    calm, steps = CHURN_WORTH * data.usual_rate, steps // STAGES
    for stage in range(STAGES):
        if halt[0]:
            break
        share = stage / (STAGES - 1)
        heat = calm * hottest * (COOLEST / hottest) ** share
        # First a walk that minds a shortfall ever more, then a repair that ends when none is left.
        anneal_gangs(data, schedule, rng, first, end, steps, heat, calm, 0.2, share, False, True)
        anneal_gangs(data, schedule, rng, first, end, steps, heat, calm, 0.4, 2.0, True, True)
        if schedule.counters[0].short_bays:
            continue
        uncount_cells(data, schedule, first, last)
        count_cells(data, schedule, first, last)
        cost = _cost(data, schedule, first, last)
        if cost <= best + 1e-6:
            best = cost
            copy_plan(schedule, first, last, True)
    uncount_cells(data, schedule, first, last)
    copy_plan(schedule, first, last, False)
    count_cells(data, schedule, first, last)
    return best - before


@inner
def _cost(data: ProblemData, schedule: CraneSchedule, first: int, end: int) -> float:
    gang_shifts, dips = labour(data, schedule, first, end)
    first = max(data.shift_starts[data.periods[first].shift], data.now)
    cost = IDLING_RANK * price_calls(data, schedule) + DIP_RANK * dips
    return cost + GANG_SHIFT_RANK * gang_shifts + total_churn(data, schedule, first, end)
