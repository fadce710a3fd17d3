"""How late ships come, how much longer than planned they stay, and how many ETDs are kept."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.records.past_calls import PastCall
from baqcasp_desktop.translation import tr

_STILL_KEPT = timedelta(minutes=30)
"""A ship that leaves no more than this after its ETD has kept it."""
_WEEKS_SHOWN = 8


class Percentiles(NamedTuple):
    """Unlike a mean, these are not distorted by one ship that stayed for a month."""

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
    """One group of all measured calls, and then one for each service, the largest first."""
    measured = tuple(call for call in calls if call.late_h is not None or call.stays_h)
    services = defaultdict(list)
    for call in measured:
        services[squeezed(call.service)].append(call)
    groups = [Punctuality(key and own[-1].service, tuple(own)) for key, own in services.items()]
    groups.sort(key=lambda group: (not group.service, -len(group.calls), group.service))
    return [Punctuality(None, measured), *groups * any(services)] if measured else []


@dataclass(frozen=True)
class KeptShare:
    name: str
    kept: int
    calls: int

    @property
    def share(self) -> float:
        return self.kept / self.calls


@dataclass(frozen=True)
class EtdsKept:
    """How often ships left by the ETD that their line was sent before they berthed."""

    overall: KeptShare
    by_week: tuple[KeptShare, ...]
    """The latest weeks in which ships sailed, the oldest first."""
    by_line: tuple[KeptShare, ...]
    """Over those same weeks, the line with most calls first."""

    @property
    def sentence(self) -> str:
        text = tr("Issued ETDs kept, to within {minutes} min: {kept} of {calls} ({share:.0%}).")
        minutes = _STILL_KEPT // timedelta(minutes=1)
        return text.format(minutes=minutes, share=self.overall.share, **vars(self.overall))


def etds_kept(calls: Iterable[PastCall]) -> EtdsKept | None:
    """None until a call that was issued to its line has sailed at a stated time."""
    weeks: dict[date, list[tuple[str, bool]]] = defaultdict(list)
    for call in calls:
        if call.issued and call.etd and call.atd and not call.atd_assumed:
            monday = call.atd.date() - timedelta(days=call.atd.weekday())
            weeks[monday].append((call.line, call.atd <= call.etd + _STILL_KEPT))
    if not (mondays := sorted(weeks)[-_WEEKS_SHOWN:]):
        return None

    def share(name: str, results: Sequence[tuple[str, bool]]) -> KeptShare:
        return KeptShare(name, sum(kept for _, kept in results), len(results))

    every, lines = [each for monday in mondays for each in weeks[monday]], defaultdict(list)
    for line, kept in every:
        lines[squeezed(line)].append((line, kept))
    by_line = (share(own[-1][0] or tr("No line given"), own) for own in lines.values())
    week = tr("Week of {day}")
    return EtdsKept(
        share(tr("All calls"), every),
        tuple(share(week.format(day=f"{day.day} {day:%b}"), weeks[day]) for day in mondays),
        tuple(sorted(by_line, key=lambda each: (-each.calls, each.name))),
    )
