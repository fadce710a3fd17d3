"""Weekly services: their berthing windows, and what their calls take from them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.vocabulary import numbered, squeezed
from baqcasp_desktop.terminal.tables.columns import SERVICES
from baqcasp_desktop.terminal.tables.quays import quay_of
from baqcasp_desktop.terminal.tables.rows import Row, Tables, is_figure, text_of
from baqcasp_desktop.translation import tr

WEEK = timedelta(days=7)
_HOUR = timedelta(hours=1)
_LENT = ("min_cranes", "max_cranes", "priority", "berths_allowed", "line")


@dataclass(frozen=True)
class Window:
    """One week's window of a service."""

    row: Row
    """Its row in the Services table."""
    opens: datetime
    closes: datetime

    @property
    def service(self) -> str:
        return str(self.row["service"])

    def hours_off(self, eta: datetime) -> float:
        """How far an ETA lies after the window: 0 within it, and negative before it."""
        return (eta - min(max(eta, self.opens), self.closes)) / _HOUR

    def verdict(self, eta: datetime) -> str:
        """As `on window` or `3 h after its window`."""
        if (off := self.hours_off(eta)) == 0:
            return tr("on window")
        text = tr("{hours} after its window") if off > 0 else tr("{hours} before its window")
        return text.format(hours=formats.hours(abs(off)))


def service_name(row: Row) -> str:
    """A row's service, in a form that ignores case and spacing."""
    return squeezed(formats.cell_text(row["service"]))


def weekday(row: Row) -> int | None:
    """1 for Monday, from a day's name in any of our languages or from that number."""
    day = squeezed(text_of(row, "weekday"))
    return int(day) if day in tuple("1234567") else numbered("weekdays").get(day)


def _windows(row: Row, first: datetime, last: datetime) -> Iterator[Window]:
    day, opens, hours = weekday(row), row["opens"], row["window_h"]
    sound = is_figure(hours) and 0 < hours <= SERVICES.column("window_h").most
    if not (row["service"] and day and isinstance(opens, time) and sound):
        return
    begin = datetime.combine(first.date() + timedelta(day - first.isoweekday()), opens) - 2 * WEEK
    while begin < last:
        if begin + hours * _HOUR > first:
            yield Window(row, begin, begin + hours * _HOUR)
        begin += WEEK


def windows(tables: Tables, first: datetime, last: datetime) -> list[Window]:
    """Every window that meets `first`-`last`, by time."""
    found = (window for row in tables.services for window in _windows(row, first, last))
    return sorted(found, key=lambda window: window.opens)


def _rows_of(tables: Tables, call: Row) -> list[Row]:
    name = service_name(call)
    return [row for row in tables.services if name and service_name(row) == name]


def window_of(tables: Tables, call: Row) -> Window | None:
    """The window of its service that is nearest to a call's ETA."""
    eta = call["eta"]
    if not isinstance(eta, datetime) or not 1 < eta.year < 9999:
        return None
    near = (w for row in _rows_of(tables, call) for w in _windows(row, eta - WEEK, eta + WEEK))
    return min(near, key=lambda w: (abs(w.hours_off(eta)), abs(eta - w.opens)), default=None)


def service_of(tables: Tables, call: Row) -> Row:
    """The Services row of a call's nearest window, with blanks filled from the other rows."""
    window = window_of(tables, call)
    rows = [*reversed(_rows_of(tables, call)), *([window.row] if window else [])]
    return Row(**{key: value for row in rows for key, value in row.items()})


def berth_by(tables: Tables, call: Row) -> datetime | None:
    """A call's own Berth by, or else the earlier of its window's limit and the longest wait."""
    eta, longest = call["eta"], tables.setting("longest_wait_h")
    if "alongside_m" in call:
        return None
    if "berth_by" in call or not isinstance(eta, datetime):
        return call["berth_by"] if isinstance(call["berth_by"], datetime) else None
    limits = [] if longest is None else [tables.clock.later(eta, longest * _HOUR)]
    if (window := window_of(tables, call)) and window.hours_off(eta) == 0:
        within = window.row["berth_within_h"]
        limits += [max(eta, window.opens + within * _HOUR) if is_figure(within) else window.closes]
    return min(limits, default=None)


def with_services(tables: Tables) -> Tables:
    """With each call's blanks filled from its service. LOA and moves are left to the estimates.

    It is for planning, and must never be stored.
    """

    def filled(call: Row) -> Row:
        service = service_of(tables, call)
        cells = {key: service[key] for key in _LENT if key not in call}
        if is_figure(least := cells.get("min_cranes")) and is_figure(call["max_cranes"]):
            cells["min_cranes"] = min(least, call["max_cranes"])
        own_place = "preferred_m" in call or "alongside_m" in call
        own_quay = quay_of(tables, call) if "quay" in call else None
        if "preferred_m" in service and not own_place:
            if own_quay in (None, quay_of(tables, service)):
                cells |= {"preferred_m": service["preferred_m"], "quay": quay_of(tables, service)}
            if not tables.quays:
                del cells["quay"]
        return call.replace(**cells)

    return (
        replace(tables, vessels=tuple(map(filled, tables.vessels))) if tables.services else tables
    )
