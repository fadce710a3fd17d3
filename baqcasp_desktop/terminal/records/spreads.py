"""The spreads that the records measure, for replays to use in place of assumed ones."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.records.past_calls import PastCall
from baqcasp_desktop.terminal.records.punctuality import Punctuality, by_service
from baqcasp_desktop.terminal.records.rates import MoveLog
from baqcasp_desktop.translation import tr

LEAST_CALLS = 10
_MOST_VALUES = 200
_QUARTILES_APART = 1.349
"""In standard deviations of a normal distribution."""


@dataclass(frozen=True)
class Spreads:
    calls: int = 0
    late_h: tuple[float, ...] = ()
    """Equally likely delays. An early ship counts as on time, since it waits for its berth."""
    services: tuple[tuple[str, tuple[float, ...]], ...] = ()
    """The same, for each service that has enough calls of its own."""
    rate_spread: float | None = None
    from_stays: bool = False
    """Whether `rate_spread` is that of stays against plan, and not the move log's."""

    @property
    def mean_delay_h(self) -> float | None:
        return round(fmean(self.late_h), 2) if self.late_h else None

    def delays_h(self, service: object) -> tuple[float, ...]:
        """Empty if arrivals were not measured."""
        return dict(self.services).get(squeezed(formats.cell_text(service)), self.late_h)

    def words(self, delay_hours: float, rate_spread: float) -> str:
        """Says which are measured, and which of the given assumptions still hold."""
        late = tr("Assumed: ships are {delay} late on average.")
        if self.late_h:
            late = tr("Measured on {calls:,} past calls: ships are {delay} late on average.")
            delay_hours = self.mean_delay_h or 0
        if self.services:
            late += " " + tr("Services with delays of their own: {services}.")
        rates = tr("Assumed: each operator's rate varies by {spread:.0%}.")
        if self.rate_spread is not None:
            rates = tr("Measured in the move log: each operator's rate varies by {spread:.0%}.")
            rate_spread = self.rate_spread
        if self.from_stays:
            rates = tr("Measured on stays against plan: the pace of work varies by {spread:.0%}.")
        return f"{late} {rates}".format(
            calls=self.calls,
            delay=formats.hours(delay_hours),
            services=len(self.services),
            spread=rate_spread,
        )


def measured(calls: Iterable[PastCall], log: MoveLog | None) -> Spreads | None:
    """None while the records are too few to measure anything."""
    everyone, *services = by_service(calls) or [Punctuality(None, ())]
    own = ((squeezed(each.service), _delays(each.late_h)) for each in services if each.service)
    in_log, of_stays = log.shift_spread if log else None, _stay_spread(everyone.stays_h)
    # Stays also vary for what a log leaves out, such as breakdowns. The wider is the safer.
    from_stays = of_stays is not None and of_stays >= (in_log or 0)
    spreads = Spreads(
        len(everyone.late_h),
        _delays(everyone.late_h),
        tuple((service, delays) for service, delays in own if delays),
        of_stays if from_stays else in_log,
        from_stays,
    )
    return spreads if spreads.late_h or spreads.rate_spread is not None else None


def _delays(late_h: Sequence[float]) -> tuple[float, ...]:
    if len(late_h) < LEAST_CALLS:
        return ()
    count = min(len(late_h), _MOST_VALUES)
    delays = np.quantile(late_h, (np.arange(count) + 0.5) / count, method="inverted_cdf")
    return tuple(round(max(hours, 0.0), 2) for hours in delays.tolist())


def _stay_spread(stays_h: Sequence[tuple[float, float]]) -> float | None:
    if len(stays_h) < LEAST_CALLS:
        return None
    low, high = np.quantile([math.log(actual / plan) for plan, actual in stays_h], (0.25, 0.75))
    return round(min(float(high - low) / _QUARTILES_APART, 1.0), 3)
