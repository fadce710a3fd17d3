"""How late ships come, and how long they stay against plan."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.records.past_calls import PastCall


class Percentiles(NamedTuple):
    """These, unlike a mean, are not moved by the one ship that was laid up for a month."""

    p10: float
    median: float
    p90: float


def percentiles(values: Sequence[float]) -> Percentiles | None:
    return Percentiles(*np.quantile(values, (0.1, 0.5, 0.9)).tolist()) if values else None


@dataclass(frozen=True)
class Punctuality:
    service: str | None
    """None for all calls, and empty for those without a service."""
    calls: tuple[PastCall, ...]

    @property
    def late_h(self) -> list[float]:
        return [hours for call in self.calls if (hours := call.late_h) is not None]

    @property
    def stays_h(self) -> list[tuple[float, float]]:
        return [stays for call in self.calls if (stays := call.stays_h)]

    @property
    def longer_h(self) -> list[float]:
        return [actual - planned for planned, actual in self.stays_h]


def by_service(calls: Iterable[PastCall]) -> list[Punctuality]:
    """All measured calls, then each service by its number of calls, if any has one."""
    measured = tuple(call for call in calls if call.late_h is not None or call.stays_h)
    services = defaultdict(list)
    for call in measured:
        services[squeezed(call.service)].append(call)
    groups = [Punctuality(key and own[-1].service, tuple(own)) for key, own in services.items()]
    groups.sort(key=lambda group: (not group.service, -len(group.calls), group.service))
    return [Punctuality(None, measured), *groups * any(services)] if measured else []
