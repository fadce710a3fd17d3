"""Proofs that no plan can exist, in a planner's words. Quick enough to run after every edit."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from solver.labels import translatable
from solver.problem import TOLERANCE, CallPin, Problem, WorkPin
from solver.rules import Violation, violation
from solver.terms import (
    Terms,
    crane_ranges,
    fastest_gang,
    frozen_movements,
    may_share,
    rail_limits,
    shortest_work,
    vessel_terms,
)

NOT_FOUND = translatable("In the plans that were tried, {vessel} did not get away.")


def find_obstacles(problem: Problem) -> list[Violation]:
    """Each one is certain. Finding none does not prove that there is a plan."""
    if found := [*_missing(problem)] or [*_rail(problem)]:
        return found
    terms, fastest, pins = vessel_terms(problem), fastest_gang(problem), defaultdict(list)
    for pin in problem.call_pins:
        pins[pin.vessel].append(pin)
    stays = [_least_stay(problem, vessel, term, fastest) for vessel, term in enumerate(terms)]
    for vessel, (term, stay) in enumerate(zip(terms, stays, strict=True)):
        found += _pinned_wrongly(problem, vessel, term, pins[vessel])
        if not term.gone:
            found += _no_place(problem, vessel, term) or _no_time(problem, vessel, term, stay)
    found += _collisions(problem, terms, stays)
    found += _no_pilot(problem, terms)
    found += _work_pins(problem, terms, fastest)
    return found or [*_too_little_work(problem, terms)]


def run_out(problem: Problem, vessel: int, opening: str = NOT_FOUND) -> Violation:
    """Names what ends first of all that a vessel needs. `opening` says how sure the failure is."""
    passable, closed = _end(problem.passable(vessel)), problem.channel_closed
    tides = translatable("The tide table runs out at {moment}. Add later tides.")
    if closed is not None and closed[passable:].all():
        tides = translatable("The channel is closed after {moment}. Give that stop an earlier end.")
    end, rule, cause = min(
        (
            _end(np.any([operator.duty for operator in problem.operators], axis=0)),
            "R5",
            translatable("The roster runs out at {moment}. Add later shifts."),
        ),
        (
            _end(problem.trucks > 0),
            "R6",
            translatable("The trucks run out at {moment}. Add later rows."),
        ),
        (
            _end(~np.all([crane.down for crane in problem.cranes], axis=0)),
            "R4",
            translatable("Every crane is down from {moment}. Give that stop an earlier end."),
        ),
        (passable - 1, "R8", tides),
        key=lambda each: each[0],
    )
    # A daily roster has gaps too: only one that ends well before the horizon has run out.
    if end > problem.horizon - 24 / problem.period_hours:
        end, rule = problem.horizon, "R7"
        cause = translatable(
            "The plan may last until {moment}. Check the moves, the rates and any gang limits, "
            "and that no berth or crane is out of use for good."
        )
    return violation(problem, rule, opening, cause, vessel=vessel, period=max(end, 0))


def _end(flags: np.ndarray) -> int:
    return int(np.flatnonzero(flags).max(initial=-1)) + 1


def _missing(problem: Problem) -> Iterator[Violation]:
    if not problem.vessels:
        yield violation(problem, "R1", translatable("There are no vessels to plan."))
    if not problem.cranes:
        yield violation(problem, "R4", translatable("There are no cranes."))
    if not problem.operators:
        yield violation(problem, "R5", translatable("There are no operators."))


def _rail(problem: Problem) -> Iterator[Violation]:
    if len(problem.cranes) > problem.sections:
        text = translatable(
            "{cranes} cranes cannot stand on {sections} sections. Use shorter sections."
        )
        yield violation(problem, "R4", text, cranes=len(problem.cranes), sections=problem.sections)
        return
    for crane, span in enumerate(crane_ranges(problem)):
        if not span:
            text = translatable(
                "{crane} has no room on the rail within its reach. "
                "List the cranes in rail order from 0 m, and check their From and To."
            )
            yield violation(problem, "R4", text, crane=crane)
            return
    low, high = rail_limits(problem)
    for t, stuck in np.argwhere((low > high)[problem.past.now :])[:1].tolist():
        t += problem.past.now
        parked = [c for c, crane in enumerate(problem.cranes) if crane.parked[t] >= 0]
        crane = min(parked, key=lambda c: (low[t, c] <= high[t, c], abs(c - stuck)))
        text = translatable(
            "{crane} cannot be parked at {place} at {moment}: that is beyond its reach, "
            "or leaves no room for the other cranes. Correct Parked at."
        )
        section = int(problem.cranes[crane].parked[t])
        yield violation(problem, "R4", text, crane=crane, period=t, section=section)


def _pinned_wrongly(
    problem: Problem, vessel: int, term: Terms, pins: list[CallPin]
) -> Iterator[Violation]:
    ship = problem.vessels[vessel]
    frozen = problem.past.calls.get(vessel)
    sections = {pin.section for pin in pins} | {frozen.section if frozen else ship.alongside}
    berths = {pin.berth for pin in pins} | {term.earliest if term.moored else None}
    if len(sections - {None}) > 1 or len(berths - {None}) > 1:
        text = translatable("{vessel} has pins that contradict each other. Remove one.")
        if term.moored:
            text = translatable(
                "{vessel} has already berthed, so it cannot be pinned elsewhere. Free it."
            )
        yield violation(problem, "pin", text, vessel=vessel)
    elif term.on_time and not term.moored:
        if term.earliest < ship.arrival:
            text = translatable(
                "{vessel} is pinned to berth at {moment}, before it arrives. Free its time."
            )
        elif term.earliest < problem.past.now:
            text = translatable(
                "{vessel} is pinned to berth at {moment}, which is past. Free its time."
            )
        elif term.earliest >= problem.horizon:
            text = translatable(
                "{vessel} is pinned to berth at {moment}, too far ahead. Free its time."
            )
        elif problem.channel_closed is not None and problem.channel_closed[term.earliest]:
            text = translatable(
                "{vessel} is pinned to berth at {moment}, when the channel is closed. "
                "Free its time."
            )
        elif not problem.passable(vessel)[term.earliest]:
            text = translatable(
                "{vessel} is pinned to berth at {moment}, outside a tide window. Free its time."
            )
        else:
            return
        yield violation(problem, "pin", text, vessel=vessel, period=term.earliest)


def _no_place(problem: Problem, vessel: int, term: Terms) -> list[Violation]:
    if term.sections:
        return []
    ship, size = problem.vessels[vessel], len(term.bays)
    frozen = problem.past.calls.get(vessel)
    fixed = [frozen.section if frozen else ship.alongside]
    fixed += [pin.section for pin in problem.call_pins if pin.vessel == vessel]
    held = next((section for section in fixed if section is not None), None)
    quays = problem.quay_sections
    on_quay = [s for q in quays for s in range(q.start, q.stop - size + 1) if held in (None, s)]
    free = term.moored or ship.allowed is None
    allowed = [s for s in on_quay if free or set(range(s, s + size)) <= (ship.allowed or set())]
    deep = [s for s in allowed if term.moored or problem.depth[s : s + size].min() >= ship.draft]
    rule = "R2" if held is None or term.moored else "pin"
    if size > max(map(len, quays)):
        text = translatable(
            "{vessel} is longer than the quay. Check its LOA and the quay's length."
        )
    elif not on_quay:
        text = translatable("{vessel} would reach beyond the quay at {place}. Move or free it.")
    elif not allowed and held is not None:
        text = translatable(
            "{vessel} is pinned at {place}, outside the berths allowed to it. Free it."
        )
    elif not allowed:
        text = translatable(
            "{vessel} is longer than the berths allowed to it. Add to its Berths allowed."
        )
    elif not deep and held is not None:
        text = translatable(
            "{vessel} is pinned at {place}, too shallow for its {draft:g} m. Free it."
        )
    elif not deep and ship.draft > problem.depth.max():
        text = translatable("{vessel} draws {draft:g} m, deeper than any berth. Check its draft.")
    elif not deep and ship.allowed is not None:
        text = translatable("{vessel} draws {draft:g} m, too deep for the berths allowed to it.")
    elif not deep:
        text = translatable(
            "{vessel} is longer than any stretch of quay deep enough for its {draft:g} m."
        )
    else:
        reached = {section for span in crane_ranges(problem) for section in span}
        loaded = [bay for bay, moves in enumerate(term.bays) if moves > TOLERANCE]
        unreached = ([s + bay for bay in loaded if s + bay not in reached] for s in deep)
        rule, held = "R4", min(unreached, key=len)[0]
        text = translatable(
            "Wherever {vessel} may lie, some of its moves are beyond every crane, as at {place}. "
            "Check the cranes' reach."
        )
    return [violation(problem, rule, text, vessel=vessel, section=held, draft=ship.draft)]


def _least_stay(problem: Problem, vessel: int, term: Terms, fastest: float) -> range:
    """The periods that it takes at the least, if it berths at its earliest."""
    depart, now = term.stays_until, problem.past.now
    if work := shortest_work(problem, vessel, term.bays, fastest):
        depart = max(depart, max(term.earliest + term.berthing, now) + work + term.unberthing)
    return range(max(term.earliest, now), depart)


def _no_time(problem: Problem, vessel: int, term: Terms, stay: range) -> list[Violation]:
    ship, size = problem.vessels[vessel], len(term.bays)
    if ship.tidal and not problem.tide.any():
        text = translatable(
            "{vessel} is deeper than the channel, and there are no tide windows. Add them."
        )
        return [violation(problem, "R8", text, vessel=vessel)]
    if problem.water is not None and problem.water.max() < ship.draft - TOLERANCE:
        text = translatable(
            "{vessel} draws {draft:g} m, and the channel never has the water for it. "
            "Check its draft, the Channel depth and the tide heights."
        )
        return [violation(problem, "R8", text, vessel=vessel, draft=ship.draft)]
    if stay.stop > problem.horizon or not problem.passable(vessel)[stay.stop :].any():
        return [run_out(problem, vessel, translatable("{vessel} cannot get away in time."))]
    closed = problem.closed[stay.start : stay.stop]
    if term.on_time and all(closed[:, s : s + size].any() for s in term.sections):
        first = term.sections[0]
        period = stay.start + int(closed[:, first : first + size].any(axis=1).argmax())
        text = translatable(
            "{vessel} is pinned where the quay closes at {moment}, before it can leave."
        )
        if term.moored:
            text = translatable(
                "The quay closes at {moment}, while {vessel} is still alongside. Close it later."
            )
        return [
            violation(problem, "R2" if term.moored else "pin", text, vessel=vessel, period=period)
        ]
    return []


def _collisions(
    problem: Problem, terms: tuple[Terms, ...], stays: list[range]
) -> Iterator[Violation]:
    """Between vessels that have no choice of place or time."""
    held = {
        vessel: range(term.sections[0], term.sections[0] + len(term.bays))
        for vessel, term in enumerate(terms)
        if term.on_time and len(term.sections) == 1 and not term.gone and stays[vessel]
    }
    present: list[int] = []
    for vessel in sorted(held, key=lambda vessel: stays[vessel].start):
        present = [other for other in present if _meet(stays[other], stays[vessel])]
        for other in present:
            if _meet(held[other], held[vessel]) and not may_share(terms[other], terms[vessel]):
                text = translatable(
                    "{vessel} and {other} are both held at {place} at {moment}. Free one of them."
                )
                yield violation(
                    problem, "pin", text, vessel=vessel, other=problem.vessels[other].name,
                    period=stays[vessel].start, section=max(held[other].start, held[vessel].start),
                )  # fmt: skip
        present.append(vessel)


def _no_pilot(problem: Problem, terms: tuple[Terms, ...]) -> Iterator[Violation]:
    """Berthings that are pinned closer together than the pilots allow (R11)."""
    if problem.pilots is None:
        return
    moments = frozen_movements(problem)
    pinned = [(t.earliest, v) for v, t in enumerate(terms) if t.on_time and not t.moored]
    for moment, vessel in sorted(pinned):
        if sum(0 <= moment - other < problem.passage for other in moments) >= problem.pilots:
            text = translatable(
                "{vessel} is pinned to berth at {moment}, when no pilot is free. Free its time."
            )
            yield violation(problem, "pin", text, vessel=vessel, period=moment)
        moments.append(moment)


def _meet(one: range, other: range) -> bool:
    return max(one.start, other.start) < min(one.stop, other.stop)


def work_pin_fault(problem: Problem, pin: WorkPin, term: Terms, t: int) -> str | None:
    """Why a crane cannot work as pinned in period `t`, whatever else the plan does."""
    if not term.earliest + term.berthing <= t < problem.horizon:
        return translatable("{crane} is pinned to {vessel} at {moment}, when it cannot be worked.")
    if problem.cranes[pin.crane].down[t]:
        return translatable("{crane} is pinned to {vessel} at {moment}, while it is down.")
    if pin.operator is not None and not problem.operators[pin.operator].duty[t]:
        return translatable(
            "{operator} is pinned to {crane} at {moment}, while off duty or on a break."
        )
    if pin.trucks is not None and not 1 <= pin.trucks <= min(problem.max_trucks, problem.trucks[t]):
        return translatable("{crane} is pinned at {moment} to more trucks than it can have.")
    limits = (x for x in problem.gang_limits if x.vessel in (None, pin.vessel) and not x.gangs)
    if any(limit.start <= t < limit.end for limit in limits):
        return translatable("{crane} is pinned to {vessel} at {moment}, in a shift with no gangs.")
    span = crane_ranges(problem)[pin.crane]
    if term.sections and not any(first + pin.bay in span for first in term.sections):
        return translatable("{crane} is pinned to a part of {vessel} that it cannot reach.")
    return None


def blame_pin(problem: Problem, pin: WorkPin, text: str, t: int) -> Violation:
    return violation(
        problem, "pin", text, translatable("Remove the pin."),
        vessel=pin.vessel, crane=pin.crane, operator=pin.operator, period=t,
    )  # fmt: skip


def _work_pins(problem: Problem, terms: tuple[Terms, ...], fastest: float) -> Iterator[Violation]:
    """A pin lapses with its bay's last move, so it is sure to bind only until then."""
    binding: list[tuple[WorkPin, range]] = []
    for pin in problem.work_pins:
        term = terms[pin.vessel]
        ready = max(term.earliest + term.berthing, problem.past.now)
        work = shortest_work(problem, pin.vessel, [term.bays[pin.bay]], fastest)
        periods = range(max(pin.start, problem.past.now), min(pin.end, ready + work) if work else 0)
        for t in periods:
            if text := work_pin_fault(problem, pin, term, t):
                yield blame_pin(problem, pin, text, t)
                break
        for other, theirs in binding:
            if _at_odds(pin, other) and _meet(periods, theirs):
                text = translatable(
                    "{crane} on {vessel} shares its crane, work place or operator "
                    "with another pin at {moment}."
                )
                yield blame_pin(problem, pin, text, max(periods.start, theirs.start))
        binding.append((pin, periods))


def _at_odds(one: WorkPin, other: WorkPin) -> bool:
    """Whether two pins cannot both hold in one period."""
    same_crane = one.crane == other.crane
    same_bay = (one.vessel, one.bay) == (other.vessel, other.bay)
    if same_crane and same_bay:
        operators, trucks = {one.operator, other.operator}, {one.trucks, other.trucks}
        return len(operators - {None}) > 1 or len(trucks - {None}) > 1
    return same_crane or same_bay or one.operator == other.operator is not None


def _too_little_work(problem: Problem, terms: tuple[Terms, ...]) -> Iterator[Violation]:
    """Whether the crew and the trucks could make the moves that arrive from some time on."""
    crew = sum(operator.rate * operator.duty for operator in problem.operators)
    output = np.minimum(crew, problem.trucks * problem.truck_rate) * problem.period_hours
    output = np.minimum(output, problem.most_gangs() * fastest_gang(problem))
    from_then_on = np.append(np.cumsum(output[::-1])[::-1], 0.0)
    moves = 0.0
    latest_first = sorted(range(len(terms)), key=lambda vessel: -terms[vessel].earliest)
    loaded = [vessel for vessel in latest_first if sum(terms[vessel].bays) > TOLERANCE]
    for vessel in loaded:
        moves += sum(terms[vessel].bays)
        since = min(max(terms[vessel].earliest, problem.past.now), problem.horizon)
        if moves > from_then_on[since] + TOLERANCE * len(terms):
            yield run_out(problem, loaded[0], translatable("The vessels cannot all be finished."))
            return
