"""Seeded random numbers with their state in an array, so that each thread has its own."""

import math

import numpy as np

from solver.kernel.jit import inline

Dice = np.ndarray


def new_dice(rng: np.random.Generator) -> Dice:
    # A cache line of its own, or the threads would slow each other down.
    return rng.integers(1, 2**63, 16, dtype=np.uint64)


@inline
def chance(dice: Dice) -> float:
    """Uniform in [0, 1), from the high bits of a linear congruential generator."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(dice[0] >> np.uint64(11)) / 9007199254740992.0


@inline
def below(dice: Dice, count: int) -> int:
    return int(chance(dice) * count)


@inline
def accepts(dice: Dice, worse_by: float, heat: float) -> bool:
    """The Metropolis rule."""
    return worse_by <= 0 or (worse_by < 12 * heat and chance(dice) < math.exp(-worse_by / heat))
