"""What was expected of each call and what really happened, from lists and from Roll forward."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from baqcasp_desktop.terminal.estimates.ships import ship_name
from baqcasp_desktop.terminal.tables.inputs import Freeze, Inputs, Promise
from baqcasp_desktop.terminal.tables.rows import (
    CallKey,
    Row,
    call_key,
    is_figure,
    text_of,
    total_moves,
)

MOST_KEPT = 5000
_MOST_WITH_FORECASTS = 400
_HOUR = timedelta(hours=1)
_FURTHEST = timedelta(days=14)
"""An arrival that is further from its estimate is a typing error, or another call."""
_NEAR = timedelta(days=3)

Times = tuple[datetime, datetime]


@dataclass(frozen=True)
class PastCall:
    """Calls that are still to come are kept too, to be compared once they have come."""

    call: CallKey
    service: str = ""
    eta: datetime | None = None
    etb: datetime | None = None
    etd: datetime | None = None
    ata: datetime | None = None
    atb: datetime | None = None
    atd: datetime | None = None
    assumed: bool = False
    """Whether its arrival is only what the plan had at Roll forward. That measures nothing."""
    line: str = ""
    loa_m: float | None = None
    moves: int | None = None
    """The moves of the whole call."""
    atd_assumed: bool = False
    """The same as `assumed`, for its departure."""
    issued: bool = False
    """Whether `etb` and `etd` are those of a plan that was sent out."""
    forecasts: tuple[Times, ...] = ()
    """For each list that had it as still to come: when the list was made, and the time expected."""

    @property
    def came(self) -> bool:
        return bool(self.ata or self.atb)

    @property
    def sailed(self) -> bool:
        """Whether its real arrival and departure are both known."""
        return bool(self.atd) and not (self.assumed or self.atd_assumed)

    @property
    def times(self) -> list[datetime]:
        """The actual times, or the expected ones if it has not come."""
        actual = (self.ata, self.atb, self.atd or self.etd)
        return sorted(filter(None, actual if self.came else (self.eta, self.etb, self.etd)))

    @property
    def arrivals(self) -> Times | None:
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
        if not (self.sailed and starts and self.etd and self.atd):
            return None
        planned, actual = (self.etd - starts[0]) / _HOUR, (self.atd - starts[1]) / _HOUR
        return (planned, actual) if planned > 0 and actual > 0 else None


def _first_whole(pairs: Iterable[tuple[datetime | None, datetime | None]]) -> Times | None:
    return next(((planned, actual) for planned, actual in pairs if planned and actual), None)


def as_listed(calls: Sequence[PastCall]) -> list[PastCall]:
    """The calls of one list, with a forecast on each that is still to come.

    Lists carry no date, so this one is dated by its last arrival, or else by its first ETA.
    """
    dated = [call for call in calls if call.times]
    arrivals = [call.times[0] for call in dated if call.came]
    made = max(arrivals) if arrivals else min((call.times[0] for call in dated), default=None)
    return [
        call if call.came or not made else replace(call, forecasts=((made, call.times[0]),))
        for call in dated
    ]


def with_listed(kept: Sequence[PastCall], listed: Iterable[PastCall]) -> tuple[PastCall, ...]:
    """The kept calls, with what lists say of them, and with the lists' other calls added."""
    calls, by_ship = list(kept), defaultdict(list)
    for at, each in enumerate(calls):
        by_ship[_ship(each)].append(at)
    for new in dict.fromkeys(listed):
        if (place := _place_of(new, calls, by_ship[_ship(new)])) is None:
            by_ship[_ship(new)].append(len(calls))
            calls.append(new)
        else:
            calls[place] = _merged(calls[place], new)
    return _latest(calls)


def _ship(call: PastCall) -> str:
    return ship_name(Row(vessel=call.call.vessel))


def _place_of(new: PastCall, calls: Sequence[PastCall], places: Iterable[int]) -> int | None:
    same = (at for at in places if _is_same(calls[at], new))
    return min(same, key=lambda at: abs(calls[at].times[0] - new.times[0]), default=None)


def _is_same(old: PastCall, new: PastCall) -> bool:
    """Whether two records of one ship are of the same call."""
    if not (old.times and new.times):
        return False
    apart = max(old.times[0], new.times[0]) - min(old.times[-1], new.times[-1])
    if apart < timedelta() or old.times[0] == new.times[0]:
        return True
    voyages = {old.call.voyage, new.call.voyage}
    if _may_have_moved(old, new) or _may_have_moved(new, old):
        return len(voyages) == 1 and apart < (_FURTHEST if old.call.voyage else _NEAR)
    return len(voyages) == 1 and bool(old.call.voyage) and old.came and new.came and apart < _NEAR


def _may_have_moved(expected: PastCall, other: PastCall) -> bool:
    """Whether `other` can be later news of a call that was still to come."""
    if (expected.came and not expected.assumed) or not expected.forecasts:
        return expected.assumed
    news = other.times[0] if other.came or not other.forecasts else other.forecasts[-1][0]
    return expected.forecasts[-1][0] < news


def _merged(old: PastCall, new: PastCall) -> PastCall:
    """Stated actual times overrule assumed ones. The expected times are the last before it came,
    since lists rewrite theirs afterwards, and times that were sent out overrule those of a list."""
    forecasts = tuple(sorted(dict((*old.forecasts, *new.forecasts)).items()))
    really_came = old.came and not old.assumed
    if really_came and new.eta == old.times[0]:
        # The ETA is a copy of the actual time. So is the ETB of a ship first seen at the quay.
        new = replace(new, eta=None, etb=new.etb if old.forecasts else None)
    is_news = not (really_came or new.came) and forecasts[-1:] == new.forecasts[-1:]
    first, second = (new, old) if is_news else (old, new)
    # What is issued while the ship lies at the quay does not replace what was promised before.
    reissued = new.issued and (is_news or not (old.issued and old.came))
    told = new if reissued else old if old.issued else first
    came = new if new.came and not (new.assumed and really_came) else old
    left = new if new.atd and not (new.atd_assumed and old.atd and not old.atd_assumed) else old
    if is_news:  # It was thought to have come, but is still expected.
        came = left = new
    elif new.came and not new.atd and left.atd_assumed:  # It is still at the quay.
        left = new
    # A list that shows a ship at the quay may give only the moves that are left.
    counted = new if new.moves and (is_news or new.sailed) else old
    return PastCall(
        call=old.call,
        service=new.service or old.service,
        line=new.line or old.line,
        loa_m=new.loa_m or old.loa_m,
        moves=counted.moves or new.moves,
        eta=first.eta or (None if first.etb else second.eta),
        etb=told.etb or (None if told.eta else second.etb),
        etd=told.etd or second.etd,
        issued=told.issued,
        ata=came.ata,
        atb=came.atb,
        assumed=came.assumed,
        atd=left.atd,
        atd_assumed=left.atd_assumed,
        forecasts=forecasts,
    )


def after_roll_forward(
    kept: Sequence[PastCall], inputs: Inputs, freeze: Freeze
) -> tuple[PastCall, ...]:
    """The records with what the ending plan knew. `inputs` are those from before Roll forward."""
    issued = {promise.call: promise for promise in inputs.promises}
    rows = [row for row in inputs.tables.calls if isinstance(row["eta"], datetime)]
    listed = {call_key(row) for row in rows}
    # The plan had these at the quay, but they were taken off the list, so they never came.
    withdrawn = [c for c in kept if c.assumed and not c.atd and c.call not in listed]
    return with_listed(
        [call for call in kept if call not in withdrawn],
        (_at_day_end(row, issued.get(call_key(row)), freeze) for row in rows),
    )


def _at_day_end(row: Row, issued: Promise | None, freeze: Freeze) -> PastCall:
    def moment(key: str) -> datetime | None:
        return row[key] if isinstance(row[key], datetime) else None

    key, was_alongside = call_key(row), "alongside_m" in row
    etb, etd = (issued.etb, issued.etd) if issued else (moment("etb"), moment("etd"))
    moves = row["whole_moves"] if was_alongside else total_moves(row)
    call = PastCall(
        key, text_of(row, "service"), row["eta"], etb, etd, issued=bool(issued),
        line=text_of(row, "line"), loa_m=row["loa_m"] if is_figure(row["loa_m"]) else None,
        moves=moves if isinstance(moves, int) else None,
    )  # fmt: skip
    stay = next((stay for stay in freeze.timetable.stays if stay.call == key), None)
    if stay is None:
        return replace(call, forecasts=((freeze.moment, row["eta"]),))
    atb, atd = next(((atb, atd) for who, atb, atd in freeze.actual if who == key), (None, None))
    atb = atb or moment("atb")
    call = replace(call, atb=atb or moment("berthed") or stay.berth, assumed=atb is None)
    if key in dict(freeze.remaining):
        return call
    return replace(call, atd=atd or stay.depart, atd_assumed=atd is None)


def _latest(calls: Iterable[PastCall]) -> tuple[PastCall, ...]:
    """In order of time, without the calls that were expected long ago and never came."""
    calls = sorted((call for call in calls if call.times), key=lambda call: call.times[0])
    now = max((call.times[0] if call.came else _last_listed(call) for call in calls), default=None)
    calls = [call for call in calls if call.came or not now or now - call.times[0] < 4 * _FURTHEST]
    older, recent = calls[-MOST_KEPT:-_MOST_WITH_FORECASTS], calls[-_MOST_WITH_FORECASTS:]
    return (*(replace(call, forecasts=()) if call.forecasts else call for call in older), *recent)


def _last_listed(call: PastCall) -> datetime:
    return call.forecasts[-1][0] if call.forecasts else datetime.min
