"""A stay's parts and causes in words."""

from collections import defaultdict
from collections.abc import Iterator

from baqcasp_desktop.terminal.analysis.causes import Cause, Reason
from baqcasp_desktop.terminal.analysis.stay_parts import StayParts, weakest
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.cells.formats import duration
from baqcasp_desktop.translation import tr


def tell(stay: StayParts) -> Iterator[str]:
    arrives = tr("Berths on arrival.") if stay.ship.alongside is None else tr("Is alongside.")
    yield from _waits(stay) or [arrives]
    yield from _kept_out(stay)
    yield from _past_berth_by(stay)
    yield from _typed(stay)
    yield from _work(stay)
    yield from (_stop(stay, _idle_phrases(), why, hours) for why, hours in stay.idles.items())
    yield from _short_of_cranes(stay)
    yield from _lateness(stay)


def _waiting_phrases() -> dict[Cause, str]:
    return {
        Cause.QUAY: tr("Waits {hours} for {other} to clear {place}."),
        Cause.GIVING_WAY: tr("Waits {hours} on purpose, so that {other} can use {place} first."),
        Cause.CLOSURE: tr("Waits {hours} for a berth closure at {place} to be over."),
        Cause.TIDE: tr("Waits {hours} for the tide."),
        Cause.PIN: tr("Waits {hours} because it is pinned to berth at {berth}."),
        Cause.PAST: tr("Waited {hours} before {now}, in the frozen past."),
        Cause.CRANES: tr("Waits {hours} outside for cranes, though the quay has room."),
        Cause.OPERATORS: tr("Waits {hours} outside for operators, though the quay has room."),
        Cause.TRUCKS: tr("Waits {hours} outside for trucks, though the quay has room."),
        Cause.SLACK: tr("Waits {hours} with nothing in its way."),
        Cause.STEP: tr("Waits {hours}, as the plan runs in steps of {step} min."),
        Cause.BEFORE_START: tr("Waited {hours} before the plan starts, at {start}."),
    }


def _idle_phrases() -> dict[Cause, str]:
    return {
        Cause.TIDE: tr("Lies ready {hours} for the tide before it leaves."),
        Cause.PIN: tr("Lies idle {hours} before crane work that is pinned."),
        Cause.PAST: tr("Lay idle {hours} before {now}, in the frozen past."),
        Cause.CRANES: tr("Lies {hours} without a crane: all are busy, down or out of reach."),
        Cause.OPERATORS: tr(
            "Lies {hours} without a crane: all operators are busy, resting or off."
        ),
        Cause.TRUCKS: tr("Lies {hours} without a crane: no truck is spare."),
        Cause.TRAVEL: tr("Lies {hours} without a crane, while one travels to it."),
        Cause.MARGIN: tr("Has {hours} in hand after its last move."),
        Cause.SLACK: tr("Lies idle {hours} with nothing in its way."),
    }


def _waits(stay: StayParts) -> list[str]:
    """A long queue is told in one sentence where it begins, and so is all that a gang lacks."""
    waits: dict[Reason, float] = defaultdict(float)
    for why, hours in stay.waits.items():
        # Having let a vessel go first, it goes on waiting for the same reason.
        yielded = Reason(Cause.GIVING_WAY, why.other)
        waits[yielded if yielded in stay.waits else why] += hours
    phrases = _waiting_phrases()
    told = {why: _stop(stay, phrases, why, hours) for why, hours in waits.items()}
    queue = {why: why.other for why in waits if why.cause is Cause.QUAY and why.other is not None}
    if len(queue) > 2:
        turns = (
            f"{stay.problem.vessels[other].name} ({duration(waits[why])})"
            for why, other in queue.items()
        )
        text = tr("Waits {hours} for {count} vessels in turn to clear {place}: {turns}.")
        sentence = text.format(
            hours=duration(sum(waits[why] for why in queue)),
            count=len(queue),
            place=stay.visit.place,
            turns=", ".join(turns),
        )
        told.update(dict.fromkeys(queue, sentence))
    gang = [why for why in waits if why.cause in (Cause.CRANES, Cause.OPERATORS, Cause.TRUCKS)]
    if len(gang) > 1:
        text = tr("Waits {hours} outside, though the quay has room: {lacks}.")
        lacks = (
            tr("{hours} for {cause}").format(hours=duration(waits[why]), cause=why.cause.in_text)
            for why in sorted(gang, key=lambda why: -waits[why])
        )
        hours = sum(waits[why] for why in gang)
        sentence = text.format(hours=duration(hours), lacks=", ".join(lacks))
        told.update(dict.fromkeys(gang, sentence))
    return list(dict.fromkeys(told.values()))


def _stop(stay: StayParts, phrases: dict[Cause, str], reason: Reason, hours: float) -> str:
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


def _kept_out(stay: StayParts) -> Iterator[str]:
    if hours := stay.hours_barred:
        text = tr("For {hours} of its wait the quay has room, but not at its Berths allowed.")
        yield text.format(hours=duration(hours))


def _past_berth_by(stay: StayParts) -> Iterator[str]:
    visit = stay.visit
    if visit.berth_by and visit.past_berth_by_h:
        yield tr("So it berths {hours} past its Berth by, {moment}.").format(
            hours=duration(visit.past_berth_by_h), moment=formats.moment(visit.berth_by)
        )


def _typed(stay: StayParts) -> Iterator[str]:
    early = stay.schedule.grid.scale.time(stay.call.berth) - stay.visit.etb
    if early and stay.blocks:
        text = tr("Its first {hours} alongside pass until the next whole period.")
        yield text.format(hours=duration(early.total_seconds() / 3600))


def _work(stay: StayParts) -> Iterator[str]:
    held, working = stay.held_back_by, stay.with_cranes
    if held is None:
        text = tr("Has no moves to work.")
        if stay.blocks:
            text = tr("Its stay of {stay} sets its time at the quay. Cranes work {hours}.")
        elif stay.ship.stay:
            text = tr("Takes the quay for its stay of {stay}, and no crane.")
        least = duration(stay.ship.stay * stay.problem.period_hours)
        yield text.format(stay=least, hours=duration(working))
        if without := stay.visit.without_crane_h:
            text = tr("It lies {hours} without a crane before their last move, and loses no time.")
            yield text.format(hours=duration(without))
        return
    most = max(map(len, stay.gangs.values()))
    cranes = tr("one crane") if most == 1 else tr("up to {count} cranes").format(count=most)
    bay = max(stay.moves, key=lambda bay: (stay.moves[bay], -bay))
    fields = {
        "hours": duration(working),
        "cranes": cranes,
        "bay": bay + 1,
        "moves": formats.number(round(stay.moves[bay])),
        "least": duration(working - round(sum(stay.slowed.values()), 6)),
    }
    if held is Cause.BAY:
        longest = max((b for b in stay.blocks if b.bay == bay), key=lambda b: b.moves)
        pace = {
            "crane": tr("the crane's"),
            "operator": tr("the operator's"),
            "trucks": tr("the trucks'"),
        }[weakest(stay.schedule, longest)]
        yield tr(
            "Works {hours} with {cranes}. Its heaviest bay sets the pace: {moves} moves in "
            "bay {bay}, at {pace} {rate} an hour."
        ).format(pace=pace, rate=formats.number(longest.rate), **fields)
        return
    yield tr(
        "Works {hours} with {cranes}, where its heaviest bay ({moves} moves) needs {least}."
    ).format(**fields)
    names = {
        Cause.CRANES: tr("cranes"),
        Cause.OPERATORS: tr("operators"),
        Cause.TRUCKS: tr("trucks"),
        Cause.MAX_CRANES: tr("its own limit on cranes"),
        Cause.PIN: tr("pinned work"),
        Cause.TRAVEL: tr("crane travel"),
        Cause.HANDOVER: tr("handovers"),
    }
    losses = [
        tr("{cause} (about {hours})").format(cause=names[c], hours=formats.hours(round(h, 1) or h))
        for c, h in stay.slowed.items()
        if c is held or (c in names and h >= 0.25)
    ]
    yield tr("Held back by {causes}.").format(causes=tr(", then ").join(losses[:3]))


def _short_of_cranes(stay: StayParts) -> Iterator[str]:
    """Its hours with no crane at all are told as idle."""
    wanted = stay.ship.min_cranes
    periods = sum(
        len(gangs) < min(wanted, sum(end > t for end in stay.finish.values()))
        for t, gangs in stay.gangs.items()
    )
    if periods:
        yield tr("Works {hours} with fewer than its Min cranes, {count}.").format(
            hours=duration(periods * stay.problem.period_hours), count=wanted
        )


def _lateness(stay: StayParts) -> Iterator[str]:
    if stay.ship.due is not None and stay.call.depart > stay.ship.due:
        late = stay.visit.etd - stay.schedule.grid.rows[stay.vessel]["requested_departure"]
        hours = duration(late.total_seconds() / 3600)
        yield tr("Leaves {hours} after its requested departure.").format(hours=hours)
