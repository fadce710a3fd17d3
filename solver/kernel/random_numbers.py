"""Seeded random numbers with their state in an array, so that each thread has its own."""

import math

import numpy as np

from solver.kernel.jit import inline

Rng = np.ndarray


def new_rng(rng: np.random.Generator) -> Rng:
    # A cache line of its own, or the threads would slow each other down.
    return rng.integers(1, 2**63, 16, dtype=np.uint64)


@inline
def uniform(rng: Rng) -> float:
    """Uniform in [0, 1), from the high bits of a linear congruential generator."""
    rng[0] = rng[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(rng[0] >> np.uint64(11)) / 9007199254740992.0


@inline
def randint(rng: Rng, count: int) -> int:
    return int(uniform(rng) * count)


@inline
def allowance(rng: Rng, temperature: float) -> float:
    """The Metropolis rule, drawn in advance: how much worse a move may be and still be taken."""
    return -temperature * math.log(1.0 - uniform(rng))
