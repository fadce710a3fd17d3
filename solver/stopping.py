"""How long a run, or a part of one, may go on."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from time import perf_counter

ITERATION_SECONDS = 0.02
"""Every stage of the search sizes its iterations to take about this long."""
FEWEST_SLICES = 4
"""A brief annealing is cut into so many slices, so that it still cools."""


@dataclass
class Budget:
    """Given `iterations`, a search paces itself by them alone, and so repeats exactly."""

    seconds: float = math.inf
    iterations: float | None = None
    cancelled: Callable[[], bool] = bool
    began: float = field(default_factory=perf_counter)
    spent: float = 0.0
    """The iterations made so far."""
    whole: "Budget | None" = None
    """The budget that this one is a part of."""

    @property
    def elapsed(self) -> float:
        return perf_counter() - self.began

    @property
    def left(self) -> float:
        return self.seconds - self.elapsed

    @property
    def iterations_left(self) -> float:
        """Without a count of iterations, an estimate from the time left."""
        if self.iterations is None:
            return max(self.left, 0.0) / ITERATION_SECONDS
        return max(self.iterations - self.spent, 0.0)

    @property
    def used(self) -> float:
        """The share that is spent, from 0 to 1."""
        if self.over:
            return 1.0
        return self.spent / self.iterations if self.iterations else self.elapsed / self.seconds

    @property
    def over(self) -> bool:
        return self.left <= 0 or self.iterations_left < 1e-9 or self.cancelled()

    def part(self, share: float) -> "Budget":
        """A share of what is left."""
        if self.iterations is None:
            return Budget(max(self.left, 0.0) * share, None, self.cancelled, whole=self)
        return Budget(self.left, self.iterations_left * share, self.cancelled, whole=self)

    def spend(self, iterations: float) -> None:
        self.spent += iterations
        if self.whole:
            self.whole.spend(iterations)

    def slices(self, most: float = math.inf) -> Iterator[tuple[float, float]]:
        """Spends this budget, or `most` iterations of it, an iteration or less at a time.

        Gives the progress from 0 to 1, and the size of the next slice in iterations.
        """
        size = min(1.0, min(most, self.iterations_left) / FEWEST_SLICES)
        while not self.over and self.spent < most - 1e-9:
            yield max(self.used, self.spent / most), size
            self.spend(size)
