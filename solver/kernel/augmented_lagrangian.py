"""A slow cooling that makes up the moves that bays are short of.

A cost on the shortfall alone freezes early: a period of work is a far larger step than the
temperature, and a bay that has enough does not mind waste. So each bay first has a Lagrange
multiplier and a mild square penalty, which reward output wherever it is scarce and let whole
periods change hands. The penalty then stiffens, and the shortfall's own weight comes in.
"""

import numpy as np

from solver.kernel.arrays import CraneSchedule, ProblemData
from solver.kernel.gang_search import anneal_gangs
from solver.kernel.jit import inner
from solver.kernel.random_numbers import Rng

STAGES = 64
HOTTEST, COOLEST = 0.035, 0.007
"""As shares of a crane's usual output in a period."""
MILDEST, STIFFEST = 0.3, 3.0
"""What a shortfall of that output adds to a bay's multiplier."""
FIRST_MULTIPLIER, MOST_MULTIPLIER = 1.0, 3.0
FOCUS, GROWTH = 0.35, 0.002
WEIGHED_FROM = 0.8
"""The share of the stages from which the shortfall's own weight comes in."""
HOPELESS_AFTER = 0.85
"""From this share of the stages on, a period's output is too much to make up."""


@inner
def cool_slowly(
    data: ProblemData,
    schedule: CraneSchedule,
    rng: Rng,
    halt: np.ndarray,
    first: int,
    end: int,
    last: int,
    steps: int,
    calm: float,
) -> tuple[int, bool]:
    """Anneals periods `[first, end)`. Returns the steps taken, and whether there is hope left."""
    bays, counters, usual = schedule.bays, schedule.counters[0], data.usual_rate
    for b in range(len(bays)):
        bays[b].weight, bays[b].multiplier = 0.0, FIRST_MULTIPLIER
    taken, hopeful = 0, True
    for stage in range(STAGES):
        share, lacking = stage / (STAGES - 1), 0.0
        counters.base_weight = max(0.0, (share - WEIGHED_FROM) / (1 - WEIGHED_FROM))
        counters.penalty = MILDEST * (STIFFEST / MILDEST) ** share / usual
        for b in range(len(bays)):
            bay = bays[b]
            step = counters.penalty * min(max(bay.short, -usual), usual)
            bay.multiplier = min(max(bay.multiplier + step, 0.0), MOST_MULTIPLIER)
            lacking += max(bay.short, 0.0)
        hopeful = not halt[0] and (share < HOPELESS_AFTER or lacking <= usual)
        if not (hopeful and counters.short_bays):
            break
        taken += anneal_gangs(
            data, schedule, rng, first, end, last, steps // STAGES,
            usual * HOTTEST * (COOLEST / HOTTEST) ** share, calm, FOCUS,
            GROWTH * counters.base_weight, True,
        )  # fmt: skip
    counters.base_weight, counters.penalty = 1.0, 0.0
    for b in range(len(bays)):
        bays[b].weight = 1.0
    return taken, hopeful
