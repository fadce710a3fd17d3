"""The terminal's wall clock, and the true time between two of its readings.

Every moment in the tables is a wall-clock time with no zone. When the clocks go back, one hour is
read twice. Its second pass carries one extra microsecond, because Python's own mark for it, `fold`,
is ignored by comparisons and lost in files.
"""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

_HOUR = timedelta(hours=1)


@cache
def _zone_names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


def zone_named(name: str) -> ZoneInfo | None:
    """The zone for a name such as `europe/madrid`, in any case. None if there is no such zone."""
    known = _zone_names().get("_".join(name.lower().split()))
    return ZoneInfo(known) if known else None


@dataclass(frozen=True)
class Clock:
    zone: ZoneInfo | None = None
    """With no zone, the clocks never change."""

    def between(self, begin: datetime, end: datetime) -> timedelta:
        return self._utc(end) - self._utc(begin)

    def hours(self, begin: datetime, end: datetime) -> float:
        return self.between(begin, end) / _HOUR

    def later(self, moment: datetime, by: timedelta) -> datetime:
        """What the clock reads when `by` has truly passed since `moment`."""
        return self.reading(self._utc(moment).replace(tzinfo=UTC) + by)

    def now(self) -> datetime:
        """What the clock reads now. The computer may be in another time zone."""
        return self.reading(datetime.now().astimezone())

    def unambiguous(self, moment: datetime) -> datetime:
        """The moment, with its zone if it lies in the second pass of the repeated hour."""
        if moment.microsecond == 1:
            return moment.replace(microsecond=0, fold=1, tzinfo=self.zone)
        return moment

    def reading(self, zoned: datetime) -> datetime:
        """What the clock reads at a moment that carries its own zone."""
        local = zoned.astimezone(self.zone) if self.zone else zoned
        return local.replace(tzinfo=None, fold=0, microsecond=local.fold or local.microsecond)

    def _utc(self, moment: datetime) -> datetime:
        if self.zone is None:
            return moment
        moment = self.unambiguous(moment).replace(tzinfo=None) if moment.microsecond else moment
        return moment - (self.zone.utcoffset(moment) or timedelta())
