"""The island model: threads that search apart, and now and then all go on from the best."""

import threading
from typing import Generic, TypeVar

T = TypeVar("T")


class Migration(Generic[T]):
    """Each thread's n-th offer meets the others' n-th, so timing does not decide the result."""

    def __init__(self, islands: int) -> None:
        self._offers: dict[int, dict[int, tuple[float, T]]] = {}
        """By round, then island."""
        self._rounds = [0] * islands
        self._present = set(range(islands))
        self._changed = threading.Condition()

    def best(self, island: int, cost: float, offer: T) -> T:
        """The offer of least cost, once every island that has not left has made one."""
        with self._changed:
            turn = self._rounds[island]
            self._rounds[island] += 1
            self._offers.pop(turn - 2, None)
            offers = self._offers.setdefault(turn, {})
            offers[island] = cost, offer
            self._changed.notify_all()
            self._changed.wait_for(lambda: self._present <= offers.keys())
            return offers[min(offers, key=lambda n: (offers[n][0], n))][1]

    def leave(self, island: int) -> None:
        with self._changed:
            self._present.discard(island)
            self._changed.notify_all()
