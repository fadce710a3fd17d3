"""One function for each group of constraints. docs/milp.md maps them to the paper's equations."""

import math
from collections import defaultdict
from itertools import combinations, groupby, pairwise

from pulp import lpSum

from solver.bounds.alone import SLACK
from solver.bounds.machine import earliest_departures
from solver.bounds.output import running_total
from solver.exact.model import Model, Rows, Slot, Term
from solver.terms import frozen_movements, may_share

EVERY_GROUP_UP_TO = 6


def one_position(model: Model) -> Rows:
    """R1, R2, R9: one position, among those that are deep enough and that its pins allow."""
    for places in model.lies.values():
        yield lpSum(places.values()) == 1


def one_stay(model: Model) -> Rows:
    """R1, R8: it berths once and departs once, at allowed moments, with time for the work."""
    for steps in [*model.berths.values(), *model.departures.values()]:
        for before, after in pairwise(steps.values):
            yield before <= after
    for vessel, window in model.windows.items():
        for t in range(window.stay.first, window.last + 1):
            yield model.departed(vessel, t) <= model.berthed(vessel, window.stay.latest_berth(t))


def open_sections(model: Model) -> Rows:
    """R2: it does not lie on a section while that is closed."""
    for vessel, window in model.windows.items():
        size = len(window.stay.terms.bays)
        for t in _periods_alongside(model, vessel):
            closed = model.problem.closed[t]
            barred = [x for p, x in model.lies[vessel].items() if closed[p : p + size].any()]
            if barred:
                yield lpSum(barred) + model.alongside(vessel, t) <= 1


def no_overlap(model: Model) -> Rows:
    """R2: two vessels are at the quay together only if one lies wholly below the other."""
    for one, other in combinations(model.windows, 2):
        if may_share(model.windows[one].stay.terms, model.windows[other].stay.terms):
            continue
        together = set(_periods_alongside(model, one)) & set(_periods_alongside(model, other))
        apart = []
        for low, high in (one, other), (other, one):
            size = len(model.windows[low].stay.terms.bays)
            if together and min(model.lies[low]) + size <= max(model.lies[high]):
                apart.append(below := model.binary())
                for section in model.lies[low]:
                    above = lpSum(x for p, x in model.lies[low].items() if p >= section)
                    clear = lpSum(x for p, x in model.lies[high].items() if p >= section + size)
                    yield below + above - clear <= 1
        for t in sorted(together):
            yield model.alongside(one, t) + model.alongside(other, t) <= 1 + lpSum(apart)


def pilots(model: Model) -> Rows:
    """R11: within one passage, no more vessels berth or depart than there are pilots."""
    problem = model.problem
    if problem.pilots is None:
        return
    events = [*model.departures.values()]
    events += [model.berths[v] for v, w in model.windows.items() if not w.stay.terms.moored]
    frozen = frozen_movements(problem)
    for t in sorted({*frozen, *(moment for event in events for moment in event.moments)}):
        passage = range(t, t + problem.passage)
        free = max(problem.pilots - sum(moment in passage for moment in frozen), 0)
        yield lpSum(event.at(passage.stop - 1) - event.at(t - 1) for event in events) <= free


def quay_capacity(model: Model) -> Rows:
    """Tightening: the vessels at the quay fit its length, and only so many of the longer ones."""
    present = defaultdict(list)
    for vessel, window in model.windows.items():
        for t in _periods_alongside(model, vessel):
            present[t].append((len(window.stay.held), model.alongside(vessel, t)))
    for calls in present.values():
        for unit in {1, *(size for size, _ in calls if size)}:
            room = model.problem.sections // unit
            if sum(size // unit for size, _ in calls) > room:
                yield lpSum(size // unit * there for size, there in calls) <= room


def work_alongside(model: Model) -> Rows:
    """R3: one crane a bay, between berthing and unberthing, within Max cranes and gang limits."""
    limits = {vessel: model.problem.most_gangs(vessel) for vessel in (None, *model.windows)}
    for t, slots in model.by_period.items():
        if limits[None][t] < len(model.problem.cranes):
            yield lpSum(slot.worked for slot in slots) <= int(limits[None][t])
        for vessel, bays in _by_vessel(slots):
            workable = model.workable(vessel, t)
            for slot in bays:
                yield slot.worked <= workable
            most = int(min(limits[vessel][t], model.output.gangs[t]))
            if most < len(bays):
                yield lpSum(slot.worked for slot in bays) <= most * workable


def rail_order(model: Model) -> Rows:
    """R4: every crane stands on one section that it can get to, in strict rail order."""
    for cranes in model.stands.values():
        for stands in cranes:
            yield lpSum(stands.values()) == 1
        for before, after in pairwise(cranes):
            for section in before:
                here = lpSum(x for p, x in before.items() if p >= section)
                yield here <= lpSum(x for p, x in after.items() if p > section)


def cranes_at_work(model: Model) -> Rows:
    """R4, R7: a gang has a crane that stands at its bay, is not down and is fast enough."""
    cranes = model.problem.cranes
    for t, slots in model.by_period.items():
        up = [c for c, crane in enumerate(cranes) if not crane.down[t]]
        fastest = max(gang.rate for slot in slots for gang in slot.gangs)
        for slower in {-1.0, *(cranes[c].rate for c in up if cranes[c].rate < fastest)}:
            able = [c for c in up if cranes[c].rate > slower]
            yield lpSum(slot.faster_than(slower) for slot in slots) <= len(able)
            for slot in slots if t in model.stands else ():
                fit = [c for c in able if not slot.pinned or slot.pinned.crane == c]
                needed = slot.faster_than(slower)
                for first, lies in model.lies[slot.vessel].items():
                    there = lpSum(model.stands[t][c].get(first + slot.bay, 0) for c in fit)
                    yield needed + lies <= 1 + there


def operators_on_duty(model: Model) -> Rows:
    """R5, R7: above each rate, there are no more gangs than operators on duty (Hall's theorem)."""
    operators = model.problem.operators
    for t, slots in model.by_period.items():
        named, free = defaultdict(list), []
        for slot in slots:
            if slot.pinned and slot.pinned.operator is not None:
                named[slot.pinned.operator].append(slot.worked)
            else:
                free.append(slot)
        for worked in named.values():
            yield lpSum(worked) <= 1
        skills = [operator.rate for operator in operators if operator.duty[t]]
        for slower in {-1.0, *skills} - {max(skills)}:
            taken = lpSum(lpSum(x) for o, x in named.items() if operators[o].rate > slower)
            able = sum(skill > slower for skill in skills)
            yield lpSum(slot.faster_than(slower) for slot in free) + taken <= able


def truck_pool(model: Model) -> Rows:
    """R6: the gangs' trucks stay within the pool. Each gang has from 1 to the most allowed."""
    for t, slots in model.by_period.items():
        yield lpSum(slot.trucks for slot in slots) <= int(model.problem.trucks[t])


def bays_finished(model: Model) -> Rows:
    """R7: every bay is finished."""
    for (vessel, bay), slots in model.by_bay.items():
        yield lpSum(slot.moves for slot in slots) >= model.windows[vessel].stay.terms.bays[bay]


def whole_turns(model: Model) -> Rows:
    """Tightening: a bay takes a whole number of truck-periods and of crane-periods."""
    problem = model.problem
    for (vessel, bay), slots in model.by_bay.items():
        hours = (model.windows[vessel].stay.terms.bays[bay] - SLACK) / problem.period_hours
        fastest = max((gang.rate for slot in slots for gang in slot.gangs), default=0)
        if fastest > 0:
            if not model.flows:
                yield lpSum(slot.trucks for slot in slots) >= math.ceil(hours / problem.truck_rate)
            yield lpSum(slot.worked for slot in slots) >= math.ceil(hours / fastest)


def greatest_flow(model: Model) -> Rows:
    """In place of R4 to R7: so many bays get no more than as many of the best gangs can move."""
    for t, slots in model.by_period.items():
        yield lpSum(slot.moves for slot in slots) <= float(model.output.moves[-1][t])
        for vessel, bays in _by_vessel(slots):
            loads = model.windows[vessel].stay.terms.bays
            bays.sort(key=lambda slot: -loads[slot.bay])
            for count in range(2, min(len(bays), int(model.output.gangs[t]))):
                most = float(model.output.of(count)[t]) * model.workable(vessel, t)
                yield lpSum(slot.moves for slot in bays[:count]) <= most


def output_before_departure(model: Model) -> Rows:
    """Tightening: a vessel gets no more than the crew can give, and has it all when it leaves."""
    done: dict[int, Term] = defaultdict(int)
    for t in sorted(model.by_period):
        for vessel, bays in _by_vessel(model.by_period[t]):
            stay = model.windows[vessel].stay
            moves = lpSum(slot.moves for slot in bays)
            most = model.output.of(min(stay.ship.max_cranes, len(bays)))[t]
            yield moves <= float(most) * model.workable(vessel, t)
            so_far = model.amount()
            yield so_far <= done[vessel] + moves
            done[vessel] = so_far
            yield so_far >= stay.moves * model.departed(vessel, t + 1 + stay.terms.unberthing)


def departures_in_turn(model: Model) -> Rows:
    """Tightening: no group of vessels gets away sooner than if one machine served only them."""
    total = running_total(model.output.moves[-1])
    stays = sorted((window.stay for window in model.windows.values()), key=lambda s: s.ready)
    if len(stays) <= EVERY_GROUP_UP_TO:
        groups = [list(g) for n in range(2, len(stays) + 1) for g in combinations(stays, n)]
    else:
        runs = combinations(range(len(stays) + 1), 2)
        groups = [stays[a:b] for a, b in runs if b - a <= EVERY_GROUP_UP_TO or b == len(stays)]
    for group in groups:
        for rank, moment in enumerate(earliest_departures(model.problem, group, total).tolist()):
            yield lpSum(model.departed(stay.vessel, moment - 1) for stay in group) <= rank


def pinned_calls(model: Model) -> Rows:
    """A pin cannot undo an arrival, R9, the frozen past or another pin."""
    problem = model.problem
    for pin in problem.call_pins:
        if pin.vessel in model.windows:
            terms = model.windows[pin.vessel].stay.terms
            yield pin.section in (None, *terms.sections) and pin.berth in (None, terms.earliest)
            yield terms.moored or terms.earliest >= problem.vessels[pin.vessel].arrival
            yield terms.moored or terms.earliest >= problem.past.now
        else:
            call = problem.past.calls[pin.vessel]
            yield pin.section in (None, call.section) and pin.berth in (None, call.berth)


def pinned_cranes(model: Model) -> Rows:
    """In a pinned period the bay is worked as pinned, unless it is already finished."""
    for pin in model.problem.work_pins:
        if (slots := model.by_bay.get((pin.vessel, pin.bay))) is None:
            continue
        window = model.windows[pin.vessel]
        moves = window.stay.terms.bays[pin.bay]
        for t in range(max(pin.start, model.problem.past.now), min(pin.end, window.last)):
            before = lpSum(slot.moves for slot in slots if slot.period < t)
            yield before + moves * lpSum(s.worked for s in slots if s.period == t) >= moves


def _periods_alongside(model: Model, vessel: int) -> range:
    window = model.windows[vessel]
    return range(max(window.stay.terms.earliest, model.problem.past.now), window.last)


def _by_vessel(slots: list[Slot]) -> list[tuple[int, list[Slot]]]:
    return [(vessel, list(bays)) for vessel, bays in groupby(slots, lambda slot: slot.vessel)]
