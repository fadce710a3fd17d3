"""What has changed since an issue, and why."""

from dataclasses import dataclass, replace
from datetime import datetime

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.plans.issued_plans import CALL_LIMITS, Issue, IssuedCall, issued_calls
from baqcasp_desktop.terminal.tables.columns import ALL_CRANES, CHANNEL, VESSELS
from baqcasp_desktop.terminal.tables.rows import is_stop_of
from baqcasp_desktop.translation import tr


@dataclass(frozen=True)
class Revision:
    """One call in two issues. `old` is None for a new call, and `new` for a withdrawn one."""

    old: IssuedCall | None
    new: IssuedCall | None
    cause: str = ""
    """A sentence on why its place or times changed. It may name the ships of other lines."""
    public_cause: str = ""
    """The same for its own line, with no other ship named."""

    @property
    def latest(self) -> IssuedCall:
        told = self.new or self.old
        assert told
        return told

    @property
    def only_work(self) -> bool:
        """Whether it keeps its place and times."""
        return bool(self.old and self.new and _berths_alike(self.old, self.new))


def _berths_alike(old: IssuedCall, new: IssuedCall) -> bool:
    return _same_place(old, new) and (old.side, old.etb, old.etd) == (new.side, new.etb, new.etd)


def _same_place(old: IssuedCall, new: IssuedCall) -> bool:
    """A better figure for a ship's length does not move it."""
    return old.place == new.place or (old.low_m, old.quay) == (new.low_m, new.quay)


def revisions(held: Issue, schedule: Schedule, now: datetime) -> list[Revision]:
    """In berthing order, then the withdrawn calls. What only time has changed is left out."""
    before = {each.call: each for each in held.calls}
    alongside = {visit.call for visit in schedule.visits if visit.alongside}
    start, found = schedule.start, []
    for new in issued_calls(schedule):
        old = before.pop(new.call, None)
        if old and new.call in alongside and old.etb < start:
            # It berthed before this plan starts, which has only the rest of its stay.
            old = replace(new, place=old.place, low_m=old.low_m, side=old.side, etd=old.etd)
        if old and new.call not in alongside and max(old.arrival, new.arrival) <= start:
            old = replace(old, arrival=new.arrival)
        if not old or not _berths_alike(old, new) or old.work != new.work:
            found.append(Revision(old, new))
    sailed = {each.call for each in schedule.inputs.sailed}
    gone = (old for old in before.values() if old.etd > min(start, now) and old.call not in sailed)
    found += (Revision(old, None) for old in gone)
    changed = [each for each in found if not each.only_work]
    return [each if each.only_work else _explained(each, changed, schedule) for each in found]


def _explained(revision: Revision, changed: list[Revision], schedule: Schedule) -> Revision:
    """The first cause that fits: its own data, a pin, another ship, or a stop."""
    old, new = revision.old, revision.new
    if not (old and new):
        return revision
    if own := _own_cause(old, new, schedule):
        return replace(revision, cause=own, public_cause=own)
    others = [each for each in changed if each is not revision]
    room = schedule.grid.tables.setting("clearance_m")
    later = new.etb > old.etb or new.etd > old.etd
    if later or not _same_place(old, new):
        text = tr("It makes room for {other}.")
        pushing = [each.latest for each in others if each.new and _in_the_way(each.new, old, room)]
    else:
        text = tr("{other} leaves the place free sooner.")
        pushing = [each.latest for each in others if each.old and _in_the_way(each.old, new, room)]
    if (
        not pushing
        and later
        and (stop := _no_pilot(old, new, schedule) or _stop_during(old, new, schedule))
    ):
        return replace(revision, cause=stop, public_cause=stop)
    if not pushing and later:
        text = tr("It shares the cranes with {other}, whose call has changed.")
        pushing = [
            each.new
            for each in others
            if each.new
            and _at_once(each.new, new)
            and (each.old is None or _own_cause(each.old, each.new, schedule))
        ]
    if pushing:
        cause = text.format(other=pushing[0].call)
        return replace(revision, cause=cause, public_cause=tr("Another call has changed."))
    cause = tr("The gangs were shared out again.") if later else tr("A better plan was found.")
    return replace(revision, cause=cause, public_cause=cause)


def _own_cause(old: IssuedCall, new: IssuedCall, schedule: Schedule) -> str:
    grid, vessel = schedule.grid, schedule.grid.vessel_index[new.call]
    berthed = schedule.vessels[vessel].berthed or "atb" in grid.rows[vessel]
    causes, estimated = [], grid.estimates[vessel]
    if berthed and not (_same_place(old, new) and old.etb == new.etb):
        causes.append(tr("It berthed at another place or time than planned."))
    elif hours := grid.scale.clock.hours(old.arrival, new.arrival):
        text = tr("It arrives {hours} later.") if hours > 0 else tr("It arrives {hours} earlier.")
        causes.append(text.format(hours=formats.duration(abs(hours))))
    if round(old.moves) != round(new.moves):
        moves = "≈ " * ("moves" in estimated) + formats.number(new.moves)
        text = tr("Its moves changed from {old} to {new}.")
        causes.append(text.format(old=formats.number(old.moves), new=moves))
    if old.loa_m and old.loa_m != new.loa_m and not (causes and "loa_m" in estimated):
        length = "≈ " * ("loa_m" in estimated) + formats.metres(new.loa_m)
        causes.append(tr("Its length is now {loa}.").format(loa=length))
    if old.side != new.side:
        causes.append(tr("It lies with its other side to the quay."))
    if not causes and vessel in grid.problem.past.remaining and new.etd != old.etd:
        causes.append(tr("It was planned again with the moves that it had left."))
    if not causes and new.call in grid.berth_pins and not berthed:
        causes.append(tr("The planner placed it."))
    if not causes and old.limits:
        pairs = zip(CALL_LIMITS, old.limits, new.limits, strict=False)
        for key in (key for key, was, now in pairs if was != now):
            if key in estimated:
                return tr("The estimate of its stay changed.")
            name = tr(VESSELS.column(key).header).partition(" (")[0]
            causes.append(tr("Its {name} changed.").format(name=name))
    return " ".join(causes)


def _at_once(one: IssuedCall, other: IssuedCall) -> bool:
    return one.quay == other.quay and one.etb < other.etd and other.etb < one.etd


def _in_the_way(one: IssuedCall, other: IssuedCall, room: float) -> bool:
    """Whether two calls would lie less than `room` metres apart at the same time."""
    if one.low_m is None or other.low_m is None:
        return False
    gap = max(one.low_m - other.low_m - other.loa_m, other.low_m - one.low_m - one.loa_m)
    return _at_once(one, other) and gap < room


def _no_pilot(old: IssuedCall, new: IssuedCall, schedule: Schedule) -> str:
    """Says so if other ships take every pilot at a time that the call has lost."""
    setting, hours = schedule.grid.tables.setting, schedule.grid.scale.clock.hours
    others = [visit for visit in schedule.visits if visit.call != new.call]
    movements = [v.etd for v in others] + [v.etb for v in others if not v.alongside]
    for lost in sorted({old.etb, old.etd} - {new.etb, new.etd}) if setting("pilots") else ():
        busy = sum(60 * abs(hours(lost, other)) < setting("passage_min") for other in movements)
        if busy >= setting("pilots"):
            return tr("No pilot is free at {moment}.").format(moment=formats.moment(lost))
    return ""


def _stop_during(old: IssuedCall, new: IssuedCall, schedule: Schedule) -> str:
    """A limit on the gangs, or a stop of equipment. A driver's absence is not told to others."""
    for order in schedule.inputs.gang_orders:
        if order.start < new.etd and order.end > old.etb and order.call in (None, new.call):
            text = tr("Fewer gangs work in the shift of {moment}.")
            return text.format(moment=formats.moment(order.start))
    tables = schedule.grid.tables
    named = {row["crane"] for row in tables.cranes} | {row["berth"] for row in tables.berths}
    for row in tables.downtime:
        if row["start"] < new.etd and row["end"] > old.etb:
            if is_stop_of(row, CHANNEL):
                return tr("The channel is closed during its call.")
            if is_stop_of(row, ALL_CRANES):
                return tr("All cranes are stopped during its call.")
            if row["resource"] in named:
                return tr("{name} is out of use during its call.").format(name=row["resource"])
    return ""
