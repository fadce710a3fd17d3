"""The sentences that tell why a vessel stays as long as it does."""

from collections import defaultdict
from collections.abc import Iterator

from baqcasp_desktop.terminal.analysis.causes import Cause, Reason
from baqcasp_desktop.terminal.analysis.stay_parts import StayParts, weakest
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.formats import duration
from baqcasp_desktop.translation import tr


def tell(stay: StayParts) -> Iterator[str]:
    arrives = tr("It berths on arrival.")
    if stay.ship.alongside is not None:
        arrives = tr("It is already alongside.")
    yield from _waits(stay) or [arrives]
    yield from _berths_allowed(stay)
    yield from _past_berth_by(stay)
    yield from _typed_berthing(stay)
    yield from _work(stay)
    yield from (_sentence(stay, _idle_phrases(), why, hours) for why, hours in stay.idles.items())
    yield from _usual_hours_after(stay)
    yield from _short_of_cranes(stay)
    yield from _lateness(stay)


def _waiting_phrases() -> dict[Cause, str]:
    return {
        Cause.QUAY: tr("It waits {hours} for {other} to leave {place}."),
        Cause.GIVING_WAY: tr("It waits {hours} so that {other} can use {place} first."),
        Cause.CLOSURE: tr("It waits {hours} because the quay is closed at {place}."),
        Cause.TIDE: tr("It waits {hours} for the tide."),
        Cause.CHANNEL: tr("It waits {hours} because the channel is closed."),
        Cause.PILOTS: tr("It waits {hours} for a pilot."),
        Cause.PIN: tr("It waits {hours} because it is pinned to berth at {berth}."),
        Cause.PAST: tr("It had already waited {hours} when you planned again at {now}."),
        Cause.CRANE_STOP: tr("It waits {hours} because all cranes are stopped."),
        Cause.GANGS: tr("It waits {hours} because all the gangs of that shift are in use."),
        Cause.CRANES: tr("It waits {hours} for a crane, although the quay has room."),
        Cause.OPERATORS: tr("It waits {hours} for an operator, although the quay has room."),
        Cause.TRUCKS: tr("It waits {hours} for trucks, although the quay has room."),
        Cause.SLACK: tr("It waits {hours}, although its place and a gang are free."),
        Cause.STEP: tr("It waits {hours} because the plan is made in steps of {step} min."),
        Cause.BEFORE_START: tr("It had already waited {hours} when the plan starts, at {start}."),
    }


def _idle_phrases() -> dict[Cause, str]:
    return {
        Cause.TIDE: tr("After its work it waits {hours} for the tide."),
        Cause.CHANNEL: tr("After its work it waits {hours} for the channel to open."),
        Cause.PILOTS: tr("After its work it waits {hours} for a pilot."),
        Cause.AFTER_CARGO: tr("It stays {hours} after its last move, as set under After cargo."),
        Cause.MARGIN: tr("It has {hours} to spare after its last move."),
        Cause.PIN: tr("It has no crane for {hours}, because its crane work is pinned later."),
        Cause.PAST: tr("It had no crane for {hours} before you planned again at {now}."),
        Cause.CRANE_STOP: tr("Its work stops for {hours}, because all cranes are stopped."),
        Cause.GANGS: tr("It has no crane for {hours}, because that shift has no gang left for it."),
        Cause.CRANES: tr("It has no crane for {hours}: they are all busy, down or too far away."),
        Cause.OPERATORS: tr("It has no crane for {hours}, because no operator is free."),
        Cause.TRUCKS: tr("It has no crane for {hours}, because no truck is free."),
        Cause.TRAVEL: tr("It has no crane for {hours}, while one travels to it."),
        Cause.SLACK: tr("It is not worked for {hours}, although a gang is free."),
    }


def _waits(stay: StayParts) -> list[str]:
    """One sentence for each reason. A long queue gets one in all, and so does a missing gang."""
    waits: dict[Reason, float] = defaultdict(float)
    for why, hours in stay.waits.items():
        # Having let a vessel go first, it goes on waiting for the same reason.
        yielded = Reason(Cause.GIVING_WAY, why.other)
        waits[yielded if yielded in stay.waits else why] += hours
    phrases = _waiting_phrases()
    told = {why: _sentence(stay, phrases, why, hours) for why, hours in waits.items()}
    queue = {why: why.other for why in waits if why.cause is Cause.QUAY and why.other is not None}
    if len(queue) > 2:
        turns = (
            f"{stay.problem.vessels[other].name} ({duration(waits[why])})"
            for why, other in queue.items()
        )
        text = tr("It waits {hours} for {count} vessels in turn to leave {place}: {turns}.")
        sentence = text.format(
            hours=duration(sum(waits[why] for why in queue)),
            count=len(queue),
            place=stay.visit.place,
            turns=", ".join(turns),
        )
        told.update(dict.fromkeys(queue, sentence))
    gang = [why for why in waits if why.cause in (Cause.CRANES, Cause.OPERATORS, Cause.TRUCKS)]
    if len(gang) > 1:
        text = tr("It waits {hours}, although the quay has room: {lacks}.")
        lacks = (
            tr("{hours} for {cause}").format(hours=duration(waits[why]), cause=why.cause.in_text)
            for why in sorted(gang, key=lambda why: -waits[why])
        )
        hours = sum(waits[why] for why in gang)
        sentence = text.format(hours=duration(hours), lacks=", ".join(lacks))
        told.update(dict.fromkeys(gang, sentence))
    return list(dict.fromkeys(told.values()))


def _sentence(stay: StayParts, phrases: dict[Cause, str], reason: Reason, hours: float) -> str:
    problem, scale, visit = stay.problem, stay.schedule.grid.scale, stay.visit
    place, other = visit.place, ""
    if reason.other is not None:
        theirs, other = stay.schedule.visits[reason.other], problem.vessels[reason.other].name
        low, high = max(visit.low_m, theirs.low_m), min(visit.high_m, theirs.high_m)
        # Their hulls need not overlap: clearance and whole sections keep them apart too.
        place = scale.words(visit.quay, low, high) if low < high else place
    return phrases[reason.cause].format(
        hours=duration(hours),
        other=other,
        place=place,
        berth=formats.moment(visit.etb),
        now=scale.moment(problem.past.now),
        start=scale.moment(0),
        step=round(60 * problem.period_hours),
    )


def _berths_allowed(stay: StayParts) -> Iterator[str]:
    if hours := stay.hours_barred:
        text = tr("For {hours} of its wait the quay has room, but not at its Berths allowed.")
        yield text.format(hours=duration(hours))


def _past_berth_by(stay: StayParts) -> Iterator[str]:
    visit = stay.visit
    if visit.berth_by and visit.past_berth_by_h:
        yield tr("It should berth by {moment}, and is {hours} later than that.").format(
            hours=duration(visit.past_berth_by_h), moment=formats.moment(visit.berth_by)
        )


def _typed_berthing(stay: StayParts) -> Iterator[str]:
    scale = stay.schedule.grid.scale
    early = scale.clock.hours(stay.visit.etb, scale.time(stay.call.berth))
    if early and stay.blocks:
        text = tr("For its first {hours} alongside it waits for the next time step of the plan.")
        yield text.format(hours=duration(early))


def _work(stay: StayParts) -> Iterator[str]:
    if stay.held_back_by is None:
        yield from _work_within_stay(stay)
        return
    most = max(map(len, stay.gangs.values()))
    cranes = tr("one crane") if most == 1 else tr("up to {count} cranes").format(count=most)
    text = tr("It is worked for {hours} with {cranes}.")
    yield text.format(hours=duration(stay.with_cranes), cranes=cranes)
    yield stay.split.why if stay.split else _busiest_place(stay)
    if stay.held_back_by is not Cause.BAY:
        yield _slowed_by(stay)
    if (slack := stay.slowed.get(Cause.SLACK, 0)) >= 1:
        text = tr("With more of the free gangs, the work would take about {hours} less.")
        yield text.format(hours=formats.hours(round(slack)))


def _usual_hours_after(stay: StayParts) -> Iterator[str]:
    if stay.ship.after_cargo and "after_cargo_h" in stay.schedule.grid.estimates[stay.vessel]:
        hours = stay.problem.unberthing_of(stay.vessel) * stay.problem.period_hours
        text = tr("It needs an estimated {hours} from its last move until it sails.")
        yield text.format(hours=duration(hours))


def _work_within_stay(stay: StayParts) -> Iterator[str]:
    text = tr("It has no moves to work.")
    if stay.blocks:
        text = tr("Its stay of {stay} sets its time at the quay. The cranes need {hours} of that.")
    elif stay.ship.stay:
        text = tr("It needs the quay for its stay of {stay}, and no crane.")
    least = duration(stay.ship.stay * stay.problem.period_hours)
    yield text.format(stay=least, hours=duration(stay.with_cranes))
    if without := stay.visit.without_crane_h:
        text = tr("It has no crane for {hours} before its last move, but that costs it no time.")
        yield text.format(hours=duration(without))


def _busiest_place(stay: StayParts) -> str:
    busiest = max(stay.moves, key=lambda place: (stay.moves[place], -place))
    longest = max((b for b in stay.blocks if b.bay == busiest), key=lambda b: b.moves)
    text = tr("The most work is at {place}: {moves} moves, which need {least} at the best rate.")
    if stay.held_back_by is Cause.BAY:
        text = tr("The most work is at {place}: {moves} moves, at {rate} an hour.") + " "
        text += {
            "crane": tr("The crane sets that rate."),
            "operator": tr("The operator sets that rate."),
            "trucks": tr("The trucks set that rate."),
        }[weakest(stay.schedule, longest)]
    return text.format(
        place=stay.schedule.work_place(longest),
        moves=formats.number(round(stay.moves[busiest])),
        rate=formats.number(round(longest.rate, 1)),
        least=duration(stay.with_cranes - round(sum(stay.slowed.values()), 6)),
    )


def _slowed_by(stay: StayParts) -> str:
    names = {
        Cause.CRANES: tr("too few or slow cranes"),
        Cause.OPERATORS: tr("too few or slow operators"),
        Cause.TRUCKS: tr("too few trucks"),
        Cause.GANGS: tr("the gangs ordered"),
        Cause.MAX_CRANES: tr("the limit on cranes for this vessel"),
        Cause.PIN: tr("pinned work"),
        Cause.TRAVEL: tr("crane travel"),
        Cause.HANDOVER: tr("handovers"),
    }
    losses = [
        tr("{cause} (about {hours})").format(cause=names[c], hours=formats.hours(round(h, 1) or h))
        for c, h in stay.slowed.items()
        if c is stay.held_back_by or (c in names and h >= 0.25)
    ]
    return tr("The work is slowed by {causes}.").format(causes=tr(", then ").join(losses[:3]))


def _short_of_cranes(stay: StayParts) -> Iterator[str]:
    """The hours with some cranes but too few. Those with none are told as idle hours."""
    wanted = stay.ship.min_cranes
    periods = sum(
        len(gangs) < min(wanted, sum(end > t for end in stay.finish.values()))
        for t, gangs in stay.gangs.items()
    )
    if periods:
        yield tr("For {hours} it has fewer than the {count} cranes that it should have.").format(
            hours=duration(periods * stay.problem.period_hours), count=wanted
        )


def _lateness(stay: StayParts) -> Iterator[str]:
    due = stay.schedule.grid.rows[stay.vessel]["requested_departure"]
    if hours := stay.schedule.late_hours[stay.vessel]:
        text = tr("It should leave by {moment}, and is {hours} late.")
        yield text.format(moment=formats.moment(due), hours=duration(hours))
