"""Vessel neighbourhoods (the paper's N1, widened): changes to order, position and slack.

They judge the quay by each vessel's present length of stay, and leave the rest to the decoder.
"""

from solver.kernel.arrays import NEVER, NONE, Desk, Quay, Trace
from solver.kernel.berthing import call_cost, first_berthing, first_departure
from solver.kernel.dice import Dice, below, chance
from solver.kernel.jit import inline, inner


@inner
def change_layout(
    quay: Quay, trace: Trace, desk: Desk, dice: Dice, first: int, count: int, slack_share: float
) -> None:
    """One random change among the vessels at `order[first:count]`."""
    order, calls = trace.order, trace.calls
    if chance(dice) < slack_share or first == count:
        moored_too = first > 0 and quay.ships[order[first - 1]].moored
        v = order[below(dice, count) if moored_too else first + below(dice, count - first)]
        reach = (0.3 + quay.ships[v].pace) * chance(dice) ** 2 * 1.5
        calls[v].slack += reach if chance(dice) < 0.5 else -reach
        calls[v].slack *= 0.95
        return
    i = first + below(dice, count - first)
    step = 1 + int(chance(dice) ** 2 * min(count - first, 14))
    j = min(max(i + (step if chance(dice) < 0.5 else -step), first), count - 1)
    v, other, kind = order[i], order[j], chance(dice)
    calls[v].hold = 0
    if kind < 0.4:
        _reinsert(quay, trace, desk, dice, min(i, j), count)
        return
    if kind < 0.48:
        end = count if chance(dice) < 0.6 else max(i, j) + 1
        for k in range(min(i, j), end):
            u = order[k]
            _put(quay, trace, u, len(desk.spots) - quay.ships[u].size - calls[u].section)
    elif kind < 0.68:
        order[i], order[j] = other, v
        here, there = calls[v].section, calls[other].section
        overhang = quay.ships[other].size - quay.ships[v].size
        _put(quay, trace, v, there + overhang * below(dice, 2))
        _put(quay, trace, other, here - overhang * below(dice, 2))
    else:
        if kind < 0.88:
            way = 1 if j > i else -1
            for k in range(i, j, way):
                order[k] = order[k + way]
            order[j] = v
        if kind > 0.76:
            _put(quay, trace, v, _some_section(quay, trace, dice, v, other))
    if chance(dice) < 0.4:
        refit_from = min(i, j) + below(dice, 2)
        sketch(quay, trace, desk, dice, count, refit_from, refit_from + 2 + below(dice, 12))


@inline
def _put(quay: Quay, trace: Trace, v: int, section: int) -> None:
    section = min(max(section, 0), quay.allowed.shape[1] - quay.ships[v].size)
    if quay.allowed[v, section]:
        trace.calls[v].section, trace.calls[v].hold = section, 0


@inline
def _some_section(quay: Quay, trace: Trace, dice: Dice, v: int, other: int) -> int:
    """Butted against another vessel, at an end of the quay, a step aside, or anywhere."""
    kind, low, sections = chance(dice), chance(dice) < 0.5, quay.allowed.shape[1]
    if kind < 0.4:
        return trace.calls[other].section + (-quay.ships[v].size if low else quay.ships[other].size)
    if kind < 0.6:
        return 0 if low else sections
    if kind < 0.75:
        return trace.calls[v].section + (-1 if low else 1)
    if kind < 0.85 and quay.ships[v].held_section != NONE:
        return quay.ships[v].held_section
    return below(dice, sections - quay.ships[v].size + 1)


@inner
def sketch(
    quay: Quay, trace: Trace, desk: Desk, dice: Dice, count: int, refit_from: int, refit_to: int
) -> float:
    """Berths the vessels in order, each for as long as it stayed before, and returns the cost.

    Those at `order[refit_from:refit_to]` change position if they can then berth sooner.
    """
    spots, cost = desk.spots, 0.0
    for s in range(len(spots)):
        spots[s].free_at = 0
    for i in range(count):
        v = trace.order[i]
        call, ship = trace.calls[v], quay.ships[v]
        refit = refit_from <= i < refit_to
        low, high = (0, len(spots) - ship.size) if refit else (call.section, call.section)
        for section in range(low, high + 1):
            free = ship.earliest
            for s in range(section, section + ship.size):
                free = max(free, spots[s].free_at)
            spots[section].fit = free
        if refit:
            best = _earliest_fit(quay, desk, dice, v)
            if spots[best].fit < spots[call.section].fit:
                call.section, call.hold = best, 0
        stay = call.depart - call.berth
        call.berth = first_berthing(quay, v, call.section, max(spots[call.section].fit, call.hold))
        call.depart = first_departure(quay, v, call.berth, call.berth + stay)
        for s in range(call.section, call.section + ship.size):
            spots[s].free_at = call.depart
        cost += call_cost(quay, v, call.section, call.berth, call.depart)
    return cost


@inline
def _earliest_fit(quay: Quay, desk: Desk, dice: Dice, v: int) -> int:
    """One of the sections with the least `fit`, at an end of its run so as to waste no quay."""
    spots, last = desk.spots, len(desk.spots) - quay.ships[v].size
    least, best, ties = NEVER, 0, 0
    for s in range(last + 1):
        if quay.allowed[v, s]:
            least = min(least, spots[s].fit)
        else:
            spots[s].fit = NEVER
    for s in range(last + 1):
        if spots[s].fit == least and (
            s == 0 or s == last or spots[s - 1].fit != least or spots[s + 1].fit != least
        ):
            ties += 1
            if chance(dice) * ties < 1:
                best = s
    return best


@inline
def _reinsert(quay: Quay, trace: Trace, desk: Desk, dice: Dice, at: int, count: int) -> None:
    """Takes out a few vessels that berth about the same time, and puts each where it first fits."""
    order, calls, spots = trace.order, trace.calls, desk.spots
    kept, wanted, density = count, 2 + below(dice, 7), 0.3 + 0.7 * chance(dice)
    while at < kept and count - kept < wanted:
        if chance(dice) < density:
            v = order[at]
            for k in range(at, count - 1):
                order[k] = order[k + 1]
            order[count - 1] = v
            kept -= 1
        else:
            at += 1
    if chance(dice) < 0.3:
        sketch(quay, trace, desk, dice, kept, count, count)
        sort_by_berth(trace, kept)
    shuffled, squeeze = chance(dice) < 0.8, chance(dice) < 0.5
    while kept < count:
        k = kept + below(dice, count - kept) if shuffled else kept
        v = order[k]
        order[k] = order[kept]
        call, ship = calls[v], quay.ships[v]
        stay, last = call.depart - call.berth, len(spots) - ship.size
        # Asking for less room than it needs lets it in ahead of others, who are then pushed.
        room = 1 + int(stay * min(1.0, 1.5 * chance(dice))) if squeeze else stay
        for s in range(last + 1):
            spots[s].fit = ship.earliest
        for i in range(kept):
            other = calls[order[i]]
            if other.depart > ship.earliest:
                end = min(other.section + quay.ships[order[i]].size, last + 1)
                for s in range(max(0, other.section - ship.size + 1), end):
                    fit = spots[s].fit
                    if other.berth < fit + min(room, stay) and other.depart > fit:
                        spots[s].fit = other.depart
        call.section, call.hold = _earliest_fit(quay, desk, dice, v), 0
        call.berth = spots[call.section].fit
        call.depart = call.berth + stay
        order[kept] = v
        kept += 1
        _sink(trace, kept - 1)


@inline
def _sink(trace: Trace, i: int) -> None:
    order, v = trace.order, trace.order[i]
    while i > 0 and trace.calls[order[i - 1]].berth > trace.calls[v].berth:
        order[i] = order[i - 1]
        i -= 1
    order[i] = v


@inline
def sort_by_berth(trace: Trace, count: int) -> None:
    """Changes no plan, but makes neighbours in the order neighbours in time."""
    for i in range(1, count):
        _sink(trace, i)
