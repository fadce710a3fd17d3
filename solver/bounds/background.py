"""Works out the priced bound on a thread of its own, beside a search."""

from collections.abc import Callable
from threading import Event, Thread

from solver.bounds import RisingBound
from solver.stopping import Budget


class BoundThread:
    """`on_bound` is called on that thread."""

    def __init__(
        self, rising: RisingBound, on_bound: Callable[[float], None], budget: Budget
    ) -> None:
        self._rising, self._on_bound, self._budget = rising, on_bound, budget
        self._stopped = Event()
        self._error: Exception | None = None
        self._thread = Thread(target=self._run, name="bound", daemon=True)
        self._thread.start()

    def finish(self, hurried: Callable[[], bool]) -> None:
        """Waits for the bound, unless `hurried` or out of time, and then stops the thread."""
        while self._thread.is_alive() and not hurried() and self._budget.left > 0:
            self._thread.join(0.02)
        self._stopped.set()
        # It may be in the midst of preparing a large case, and a cancel must not wait for that.
        self._thread.join(0.05)
        if self._error:
            raise self._error

    def _run(self) -> None:
        try:
            for bound in self._rising.priced():
                self._on_bound(bound)
                if self._stopped.is_set() or self._budget.left <= 0:
                    return
        except Exception as error:
            self._error = error
