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

    def part(self, seconds: float, iterations: float = 1.0) -> "Budget":
        """A share of the time that is left, and a share of the iterations."""
        count = None if self.iterations is None else math.ceil(self.iterations * iterations)
        return Budget(max(self.left, 0.0) * seconds, count, self.cancelled)

    def iterations_left(self, done: int, seconds_each: float) -> float:
        if self.iterations is not None:
            return self.iterations - done if self.left > 0 else 0
        return self.left / seconds_each
