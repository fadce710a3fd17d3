"""When a run ends."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from time import perf_counter


@dataclass
class Budget:
    """Given `iterations`, a search paces itself by them alone, and so repeats exactly."""

    seconds: float = math.inf
    iterations: int | None = None
    cancelled: Callable[[], bool] = bool
    began: float = field(default_factory=perf_counter)

    @property
    def elapsed(self) -> float:
        return perf_counter() - self.began

    @property
    def left(self) -> float:
        return self.seconds - self.elapsed

    def part(self, share: float) -> "Budget":
        """A share of what is left, from now."""
        iterations = None if self.iterations is None else math.ceil(self.iterations * share)
        return Budget(max(self.left, 0.0) * share, iterations, self.cancelled)

    def iterations_left(self, done: int, seconds_each: float) -> float:
        if self.iterations is not None:
            return self.iterations - done if self.left > 0 else 0
        return self.left / seconds_each
