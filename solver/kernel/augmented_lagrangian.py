"""A slow cooling that makes up the moves that bays are short of.

A cost on the shortfall alone freezes early: a period of work is a far larger step than the
temperature, and a bay that has enough does not mind waste. So each bay first has a Lagrange
multiplier and a mild square penalty, which reward output wherever it is scarce and let whole
periods change hands. The penalty then stiffens, and the shortfall's own weight comes in.
"""

import numpy as np

from solver.kernel.arrays import DONE, CraneSchedule, ProblemData
from solver.kernel.gang_search import anneal_gangs
from solver.kernel.jit import inner
from solver.kernel.random_numbers import Rng

STAGE_STEPS = 600
"""Between two updates of the multipliers."""
HOTTEST, COOLEST = 0.045, 0.006
"""As shares of a crane's usual output in a period."""
MILDEST, STIFFEST = 0.2, 1.6
"""The penalty on a shortfall of that output."""
FIRST_MULTIPLIER, MOST_MULTIPLIER = 1.5, 6.0
DAMPING = 0.45
"""The share of the penalty that goes into the multiplier. With all of it, they swing wildly."""
RISE, FALL = 0.027, 0.008
"""A multiplier also moves by these, or a bay that lacks a single move would never get it."""
FOCUS = 0.5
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
) -> int:
    """Anneals periods `[first, end)`. Returns the steps taken."""
    bays, counters, usual = schedule.bays, schedule.counters[0], data.usual_rate
    for b in range(len(bays)):
        bays[b].weight, bays[b].multiplier = 0.0, FIRST_MULTIPLIER
    taken = 0
    while taken < steps and counters.short_bays and not halt[0]:
        share, lacking = taken / steps, 0.0
        counters.base_weight = share
        counters.penalty = MILDEST * (STIFFEST / MILDEST) ** share / usual
        for b in range(len(bays)):
            bay = bays[b]
            step = DAMPING * counters.penalty * min(max(bay.short, -usual), usual)
            step += RISE if bay.short > DONE else -FALL
            bay.multiplier = min(max(bay.multiplier + step, 0.0), MOST_MULTIPLIER)
            lacking += max(bay.short, 0.0)
        if share >= HOPELESS_AFTER and lacking > usual:
            break
        temperature = usual * HOTTEST * (COOLEST / HOTTEST) ** share
        taken += anneal_gangs(
            data, schedule, rng, first, end, last, STAGE_STEPS, temperature, calm, FOCUS, 0.0, True
        )
    counters.base_weight, counters.penalty = 1.0, 0.0
    for b in range(len(bays)):
        bays[b].weight = 1.0
    return taken
