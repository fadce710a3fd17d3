"""How much arrivals and rates vary: as the records measure it, or else as it is assumed."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from statistics import fmean

import numpy as np

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.vocabulary import squeezed
from baqcasp_desktop.terminal.records.past_calls import PastCall
from baqcasp_desktop.terminal.records.punctuality import Punctuality, by_service
from baqcasp_desktop.terminal.records.rates import MoveLog
from baqcasp_desktop.translation import tr

LEAST_CALLS = 10
FURTHEST_DAYS = 9
"""An ETA that is further ahead is taken to be no less sure than one this many days ahead."""
_MOST_VALUES, _MOST_FORECASTS = 200, 1000
_QUARTILES_APART = 1.349
"""The distance between the quartiles of a normal distribution, in standard deviations."""
_DAY, _HOUR = timedelta(days=1), timedelta(hours=1)


def growth(days_ahead: float) -> float:
    """How many times larger the error of an ETA is than that of an ETA which is due now."""
    return 1 + (min(max(days_ahead, 0), FURTHEST_DAYS) / 2) ** 3


@dataclass(frozen=True)
class Spreads:
    calls: int = 0
    late_h: tuple[float, ...] = ()
    """Equally likely delays. An early ship counts as on time, since it waits for its berth."""
    services: tuple[tuple[str, tuple[float, ...]], ...] = ()
    """The same, for each service that has enough calls of its own."""
    rate_spread: float | None = None
    from_stays: bool = False
    """Whether `rate_spread` comes from planned and actual stays, and not from the move log."""
    forecasts: tuple[tuple[float, float], ...] = ()
    """From successive line-ups: the days ahead of a forecast, and the hours that it was early."""

    @property
    def mean_delay_h(self) -> float | None:
        if self.forecasts:
            return round(fmean(max(hours, 0) for hours in self.forecast_errors_h(0)), 2)
        return round(fmean(self.late_h), 2) if self.late_h else None

    def delays_h(self, service: object) -> tuple[float, ...]:
        """The delays of a ship that is due now. Empty if arrivals were not measured."""
        return dict(self.services).get(squeezed(formats.cell_text(service)), self.late_h)

    def forecast_errors_h(self, days_ahead: float) -> list[float]:
        """The errors of the forecasts that looked about as far ahead, scaled to just that far."""
        nearest = sorted(self.forecasts, key=lambda each: abs(each[0] - days_ahead))
        count = max(LEAST_CALLS, len(nearest) // 8)
        return [hours * growth(days_ahead) / growth(days) for days, hours in nearest[:count]]

    def arrival_words(self, delay_hours: float) -> str:
        """`delay_hours` is the planner's assumption, which holds for what is not measured."""
        if self.forecasts:
            text = tr(
                "Measured on {count:,} forecasts in earlier line-ups: ships come {near} late on "
                "average if they are due in a day, and {far} if they are due in five days."
            )
            near, far = (fmean(max(h, 0) for h in self.forecast_errors_h(d)) for d in (1, 5))
            return text.format(count=len(self.forecasts), near=_hours(near), far=_hours(far))
        text = tr(
            "Assumed: ships come {near} late on average if they are due now, and {far} if they "
            "are due in five days."
        )
        near = delay_hours
        if self.late_h:
            text = tr(
                "Measured on {calls:,} past calls: ships are {near} late on average. "
                "Assumed: {far} if they are due in five days."
            )
            near = fmean(self.late_h)
        if self.services:
            text += " " + tr("Services with delays of their own: {services}.")
        far = near + delay_hours * (growth(5) - 1)
        counts = {"calls": self.calls, "services": len(self.services)}
        return text.format(near=_hours(near), far=_hours(far), **counts)

    def rate_words(self, assumed: float) -> str:
        text = tr("Measured in the move log: each operator's rate varies by {spread:.0%}.")
        if self.from_stays:
            text = tr("Measured on past stays: the pace of work varies by {spread:.0%}.")
        if self.rate_spread is None:
            text = tr("Assumed: each operator's rate varies by {spread:.0%}.")
        return text.format(spread=assumed if self.rate_spread is None else self.rate_spread)


def _hours(value: float) -> str:
    return formats.hours(round(value, 1 if value < 10 else 0))


def measured(calls: Iterable[PastCall], log: MoveLog | None) -> Spreads | None:
    """None while the records are too few to measure anything."""
    calls = list(calls)
    everyone, *services = by_service(calls) or [Punctuality(None, ())]
    own = ((squeezed(each.service), _delays(each.late_h)) for each in services if each.service)
    in_log, of_stays = log.shift_spread if log else None, _stay_spread(everyone.stays_h)
    # Stays also vary for reasons that a log leaves out, such as breakdowns. The wider one is safer.
    from_stays = of_stays is not None and of_stays >= (in_log or 0)
    spreads = Spreads(
        len(everyone.late_h),
        _delays(everyone.late_h),
        tuple((service, delays) for service, delays in own if delays),
        of_stays if from_stays else in_log,
        from_stays,
        _forecasts(calls),
    )
    known = spreads.late_h or spreads.forecasts or spreads.rate_spread is not None
    return spreads if known else None


def _forecasts(calls: Sequence[PastCall]) -> tuple[tuple[float, float], ...]:
    came = [call for call in calls if call.forecasts and call.came and not call.assumed]
    found = [
        (round((due - made) / _DAY, 2), round((pair[1] - due) / _HOUR, 2))
        for call in came
        if (pair := call.arrivals)
        for made, due in call.forecasts
        if made < pair[1]
    ]
    return tuple(found[-_MOST_FORECASTS:]) if len(came) >= LEAST_CALLS <= len(found) else ()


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
