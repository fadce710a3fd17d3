"""Raises the bound beside a search, on a thread that leaves the search most of the processor."""

import time
from collections.abc import Callable
from threading import Event, Thread

from solver.bounds import RisingBound
from solver.stopping import Budget

SHARE_OF_A_CORE = 1 / 3


class BoundThread:
    """`on_bound` is called on that thread. A run counted in iterations gets only `first`."""

    def __init__(
        self, rising: RisingBound, on_bound: Callable[[float], None], budget: Budget
    ) -> None:
        self._rising, self._on_bound, self._budget = rising, on_bound, budget
        self._has_first, self._stopped = Event(), Event()
        self._error: Exception | None = None
        self._thread = Thread(target=self._run, name="bound", daemon=True)
        self._thread.start()

    def finish(self, hurried: Callable[[], bool]) -> None:
        """Waits for the first bound unless `hurried` or out of time, and then stops the thread."""
        while not self._has_first.wait(0.02) and not hurried() and self._budget.left > 0:
            pass
        self._stopped.set()
        # It may be in the midst of preparing a large case, and a cancel must not wait for that.
        self._thread.join(0.05)
        if self._error:
            raise self._error

    def _run(self) -> None:
        try:
            for bound in self._rising.first():
                if not self._goes_on(bound, pause=0):
                    return
            self._has_first.set()
            if self._budget.iterations is None:
                for bound in self._rising.further():
                    ahead = time.thread_time() / SHARE_OF_A_CORE - self._budget.elapsed
                    if not self._goes_on(bound, pause=ahead):
                        return
        except Exception as error:
            self._error = error
        finally:
            self._has_first.set()

    def _goes_on(self, bound: float, pause: float) -> bool:
        self._on_bound(bound)
        return not self._stopped.wait(max(pause, 0)) and self._budget.left > 0
