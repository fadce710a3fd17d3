"""Each call's planned and actual times, from Roll forward and from lists."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from datetime import datetime, timedelta
from typing import Any

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.estimates.ships import ship_name
from baqcasp_desktop.terminal.tables.inputs import Freeze
from baqcasp_desktop.terminal.tables.rows import CallKey, Row, Tables, call_key
from baqcasp_desktop.terminal.tables.timetable import Timetable

MOST_KEPT = 5000
_HOUR = timedelta(hours=1)
_FURTHEST = timedelta(days=14)
"""An arrival further from its estimate is a slip of the pen, or another call."""


@dataclass(frozen=True)
class PastCall:
    call: CallKey
    service: str = ""
    eta: datetime | None = None
    etb: datetime | None = None
    etd: datetime | None = None
    ata: datetime | None = None
    atb: datetime | None = None
    atd: datetime | None = None
    assumed: bool = False
    """Its planned and its actual times come from one and the same plan, and so measure nothing."""
    line: str = ""
    loa_m: float | None = None
    moves: int | None = None
    """Of the whole call."""

    @property
    def came(self) -> bool:
        return bool(self.ata or self.atb)

    @property
    def times(self) -> list[datetime]:
        return sorted(filter(None, (self.eta, self.etb, self.etd, self.ata, self.atb, self.atd)))

    @property
    def arrivals(self) -> tuple[datetime, datetime] | None:
        """Planned and actual: in the port, or at the berth, or failing those one of each."""
        pairs = (self.eta, self.ata), (self.etb, self.atb), (self.eta, self.atb)
        return _first_whole((*pairs, (self.etb, self.ata)))

    @property
    def late_h(self) -> float | None:
        if self.assumed or not (pair := self.arrivals) or abs(pair[1] - pair[0]) > _FURTHEST:
            return None
        return (pair[1] - pair[0]) / _HOUR

    @property
    def stays_h(self) -> tuple[float, float] | None:
        """Planned and actual."""
        starts = _first_whole([(self.etb, self.atb)]) or self.arrivals
        if self.assumed or not (starts and self.etd and self.atd):
            return None
        planned, actual = (self.etd - starts[0]) / _HOUR, (self.atd - starts[1]) / _HOUR
        return (planned, actual) if planned > 0 and actual > 0 else None


def _first_whole(
    pairs: Iterable[tuple[datetime | None, datetime | None]],
) -> tuple[datetime, datetime] | None:
    return next(((planned, actual) for planned, actual in pairs if planned and actual), None)


def with_listed(kept: Sequence[PastCall], listed: Iterable[PastCall]) -> tuple[PastCall, ...]:
    """A list's actual times overrule ours. Our planned times stay, since lists revise theirs."""
    calls, by_ship = list(kept), defaultdict(list)
    for at, each in enumerate(calls):
        by_ship[_ship(each)].append(at)
    for new in dict.fromkeys(listed):
        same = [at for at in by_ship[_ship(new)] if _is_same(calls[at], new)]
        if not same:
            calls.append(new)
            continue
        at = min(same, key=lambda at: abs(calls[at].times[0] - new.times[0]))
        by_ship[_ship(new)].remove(at)
        given = {f.name: value for f in fields(new) if (value := getattr(new, f.name))}
        planned = {
            key: value for key in ("eta", "etb", "etd") if (value := getattr(calls[at], key))
        }
        # Where the list has only a berthing, our own arrival must not hide it.
        unsure = {"ata": None, "atb": None} if new.arrivals else {}
        changes: dict[str, Any] = unsure | given | planned | {"call": calls[at].call}
        calls[at] = replace(calls[at], **changes, assumed=False)
    return _latest(calls)


def _ship(call: PastCall) -> str:
    return ship_name(Row(vessel=call.call.vessel))


def _is_same(old: PastCall, new: PastCall) -> bool:
    """By voyage, or else by being in port at the same time."""
    if not (old.times and new.times):
        return False
    apart = max(old.times[0], new.times[0]) - min(old.times[-1], new.times[-1])
    if old.call.voyage and old.call.voyage == new.call.voyage:
        return apart < _FURTHEST / 4
    return apart < timedelta() or old.times[0] == new.times[0]


def with_day_ended(
    kept: Sequence[PastCall], tables: Tables, planned: Timetable, freeze: Freeze
) -> tuple[PastCall, ...]:
    """At Roll forward: what is planned for the calls to come, and what became of the others.

    A call's planned times are those at the last Roll forward before it was due.
    """
    moment, rows = freeze.moment, {call_key(row): row for row in tables.calls}
    actual, alongside = {stay.call: stay for stay in freeze.timetable.stays}, dict(freeze.remaining)
    # A call that was withdrawn before it came leaves no record.
    calls = [each for each in kept if each.ata or each.atb or each.atd or each.call in rows]
    latest = {each.call: at for at, each in enumerate(calls)}
    for stay in planned.stays:
        row = rows.get(stay.call)
        if row is None or not isinstance(eta := row["eta"], datetime):
            continue
        service, came = formats.cell_text(row["service"]), actual.get(stay.call)
        record = PastCall(stay.call, service, eta, stay.berth, stay.depart)
        at = latest.get(stay.call, len(calls))
        if at < len(calls) and (calls[at].atd or datetime.max) <= eta:
            at = len(calls)  # The ship's call before this one.
        was = calls[at] if at < len(calls) else None
        if was and (came or (was.eta or moment) < moment):
            record = was
        elif "alongside_m" in row:
            continue  # It berthed before any plan of ours.
        elif came:
            record = replace(record, assumed=True)
        if came:
            if not (record.ata or record.atb):
                record = replace(record, ata=min(eta, came.berth), atb=came.berth)
            if stay.call not in alongside:
                record = replace(record, atd=record.atd or came.depart)
        calls[at : at + 1] = [record]
    return _latest(calls)


def _latest(calls: Iterable[PastCall]) -> tuple[PastCall, ...]:
    return tuple(sorted(calls, key=lambda call: call.times[:1])[-MOST_KEPT:])
