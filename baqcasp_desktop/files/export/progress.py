"""How far an export has come, and the way to stop it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

T = TypeVar("T")


class Cancelled(Exception):
    """The export was stopped before anything was written."""


@dataclass(frozen=True)
class ExportProgress:
    """Reports on one part of an export, which takes the share from `low` to `high` of all."""

    report: Callable[[float, str], object] = lambda share, text: None
    cancelled: Callable[[], bool] = lambda: False
    low: float = 0.0
    high: float = 1.0
    text: str = ""

    def reach(self, share: float) -> None:
        """Raises `Cancelled` if that was asked for."""
        if self.cancelled():
            raise Cancelled
        self.report(self._of_whole(share), self.text)

    def part(self, low: float, high: float, text: str = "") -> "ExportProgress":
        """Begins a smaller part, given in shares of this one."""
        low, high = self._of_whole(low), self._of_whole(high)
        part = replace(self, low=low, high=high, text=text or self.text)
        part.reach(0)
        return part

    def over(self, items: Sequence[T]) -> Iterator[T]:
        for done, item in enumerate(items):
            self.reach(done / len(items))
            yield item

    def _of_whole(self, share: float) -> float:
        return self.low + (self.high - self.low) * share


NO_PROGRESS = ExportProgress()
"""For an export whose progress nobody is shown."""
