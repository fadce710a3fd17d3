"""Random changes to a layout: to the order, positions and slack (the paper's N1), and the gangs.

They judge the quay by each vessel's present length of stay, and leave the rest to the decoder.
"""

from solver.kernel.arrays import FAULT, NEVER, NONE, ProblemData, Scratch, Solution
from solver.kernel.berthing import call_cost, first_berthing, first_departure
from solver.kernel.jit import inline, inner
from solver.kernel.random_numbers import Rng, randint, uniform

GANGS_SHARE = 0.35
"""Where gangs cost: the share of the changes that are to a shift's gangs."""
ANEW_SHARE, INERTIA_SHARE = 0.1, 0.3
"""Of the changes to how a vessel gets its cranes, the shares that are to `anew` and `inertia`."""
MOST_INERTIA = 3
"""The lead of a bay that has a crane is doubled or halved at most so many times."""


@inner
def change_layout(
    data: ProblemData,
    solution: Solution,
    scratch: Scratch,
    rng: Rng,
    first: int,
    count: int,
    slack_share: float,
) -> None:
    """One random change among the vessels at `order[first:count]`."""
    order, calls = solution.order, solution.calls
    if data.gang_cost and uniform(rng) < GANGS_SHARE:
        _change_gangs(data, solution, rng, first, count)
        return
    if uniform(rng) < slack_share or first == count:
        moored_too = first > 0 and data.ships[order[first - 1]].moored
        v = order[randint(rng, count) if moored_too else first + randint(rng, count - first)]
        if data.gang_cost and uniform(rng) < ANEW_SHARE:
            calls[v].anew, calls[v].not_before = not calls[v].anew, 0
            return
        if data.changeovers and uniform(rng) < INERTIA_SHARE:
            calls[v].inertia = randint(rng, 2 * MOST_INERTIA + 1) - MOST_INERTIA
            return
        reach = (0.3 + data.ships[v].pace) * uniform(rng) ** 2 * 1.5
        calls[v].slack += reach if uniform(rng) < 0.5 else -reach
        calls[v].slack *= 0.95
        return
    i = first + randint(rng, count - first)
    step = 1 + int(uniform(rng) ** 2 * min(count - first, 14))
    j = min(max(i + (step if uniform(rng) < 0.5 else -step), first), count - 1)
    # By `kind`: reinsert a few vessels, mirror the later ones along the quay, exchange two, or
    # move one in the order or along the quay.
    v, other, kind = order[i], order[j], uniform(rng)
    calls[v].not_before = 0
    if kind < 0.4:
        _reinsert(data, solution, scratch, rng, min(i, j), count)
        return
    if kind < 0.48:
        end = count if uniform(rng) < 0.6 else max(i, j) + 1
        for k in range(min(i, j), end):
            u = order[k]
            _put(data, solution, u, len(scratch.quay) - data.ships[u].size - calls[u].section)
    elif kind < 0.68:
        order[i], order[j] = other, v
        here, there = calls[v].section, calls[other].section
        overhang = data.ships[other].size - data.ships[v].size
        _put(data, solution, v, there + overhang * randint(rng, 2))
        _put(data, solution, other, here - overhang * randint(rng, 2))
    else:
        if kind < 0.88:
            way = 1 if j > i else -1
            for k in range(i, j, way):
                order[k] = order[k + way]
            order[j] = v
        if kind > 0.76:
            _put(data, solution, v, _some_section(data, solution, rng, v, other))
    if uniform(rng) < 0.4:
        refit_from = min(i, j) + randint(rng, 2)
        quay_cost(
            data, solution, scratch, rng, count, refit_from, refit_from + 2 + randint(rng, 12)
        )


@inline
def _change_gangs(data: ProblemData, solution: Solution, rng: Rng, first: int, count: int) -> None:
    """Orders a gang more or fewer for a shift, or takes one from a shift to another nearby."""
    order, gangs, kind = solution.order, solution.gangs, uniform(rng)
    fewer, more = kind > 0.15, kind < 0.7
    # Shifts in which vessels after the window may lie are left to the next window.
    end = data.ships[order[count]].earliest if count < len(order) else len(data.rail)
    v = order[max(first - 2, 0) + randint(rng, count - max(first - 2, 0))]
    arrives = max(data.ships[v].earliest, data.now)
    low = data.periods[min(arrives, len(data.rail))].shift
    high = data.periods[min(solution.calls[v].depart, len(data.rail))].shift
    shift = min(low + randint(rng, high - low + 2), len(gangs) - 1)
    step = 1 + int(4 * uniform(rng) ** 2)
    other = min(max(shift + (step if uniform(rng) < 0.5 else -step), 0), len(gangs) - 1)
    if fewer and gangs[shift] > 0 and data.shift_starts[shift + 1] <= end:
        gangs[shift] -= 1
    if more and gangs[other] < len(data.crane_rates):
        gangs[other] += 1


@inline
def _put(data: ProblemData, solution: Solution, v: int, section: int) -> None:
    section = min(max(section, 0), data.allowed.shape[1] - data.ships[v].size)
    if data.allowed[v, section]:
        solution.calls[v].section, solution.calls[v].not_before = section, 0


@inline
def _some_section(data: ProblemData, solution: Solution, rng: Rng, v: int, other: int) -> int:
    """Where it prefers, against another vessel, at the quay's end, a step aside, or anywhere."""
    kind, low, sections = uniform(rng), uniform(rng) < 0.5, data.allowed.shape[1]
    if data.ships[v].preferred != NONE and uniform(rng) < 0.25:
        return data.ships[v].preferred
    if kind < 0.4:
        return solution.calls[other].section + (
            -data.ships[v].size if low else data.ships[other].size
        )
    if kind < 0.6:
        return 0 if low else sections
    if kind < 0.75:
        return solution.calls[v].section + (-1 if low else 1) * (1 + randint(rng, data.stride))
    if kind < 0.85 and data.ships[v].held_section != NONE:
        return data.ships[v].held_section
    return randint(rng, sections - data.ships[v].size + 1)


@inner
def quay_cost(
    data: ProblemData,
    solution: Solution,
    scratch: Scratch,
    rng: Rng,
    count: int,
    refit_from: int,
    refit_to: int,
) -> float:
    """Berths the vessels in order, each for as long as it stayed before, and returns the cost.

    Those at `order[refit_from:refit_to]` change position if they can then berth sooner.
    """
    quay, cost = scratch.quay, 0.0
    for s in range(len(quay)):
        quay[s].free_at = 0
    for i in range(count):
        v = solution.order[i]
        call, ship = solution.calls[v], data.ships[v]
        refit = refit_from <= i < refit_to
        low, high = (0, len(quay) - ship.size) if refit else (call.section, call.section)
        for section in range(low, high + 1):
            free = ship.earliest
            for s in range(section, section + ship.size):
                free = max(free, quay[s].free_at)
            quay[section].first_fit = free
        if refit:
            best = _earliest_fit(data, scratch, rng, v)
            if quay[best].first_fit < quay[call.section].first_fit:
                call.section, call.not_before = best, 0
        stay = call.depart - call.berth
        call.berth = first_berthing(
            data, v, call.section, max(quay[call.section].first_fit, call.not_before)
        )
        call.depart = first_departure(data, v, call.berth, call.berth + stay)
        for s in range(call.section, call.section + ship.size):
            quay[s].free_at = max(quay[s].free_at, call.depart)
        cost += call_cost(data, v, call.section, call.berth, call.depart)
    return cost


@inline
def _earliest_fit(data: ProblemData, scratch: Scratch, rng: Rng, v: int) -> int:
    """A section with the least `first_fit`: the cheapest, or at a run's end to waste no quay."""
    quay, last = scratch.quay, len(scratch.quay) - data.ships[v].size
    least, best, ties = NEVER, 0, 0
    for s in range(last + 1):
        if data.allowed[v, s]:
            least = min(least, quay[s].first_fit)
        else:
            quay[s].first_fit = NEVER
    if data.ships[v].preferred != NONE and uniform(rng) < 0.5:
        cheapest = FAULT
        for s in range(last + 1):
            if quay[s].first_fit == least and data.position_costs[v, s] < cheapest:
                cheapest, best = data.position_costs[v, s], s
        return best
    for s in range(last + 1):
        if quay[s].first_fit == least and (
            s == 0 or s == last or quay[s - 1].first_fit != least or quay[s + 1].first_fit != least
        ):
            ties += 1
            if uniform(rng) * ties < 1:
                best = s
    return best


@inline
def _reinsert(
    data: ProblemData, solution: Solution, scratch: Scratch, rng: Rng, at: int, count: int
) -> None:
    """Takes out a few vessels that berth about the same time, and puts each where it first fits."""
    order, calls, quay = solution.order, solution.calls, scratch.quay
    kept, wanted, density = count, 2 + randint(rng, 7), 0.3 + 0.7 * uniform(rng)
    while at < kept and count - kept < wanted:
        if uniform(rng) < density:
            v = order[at]
            for k in range(at, count - 1):
                order[k] = order[k + 1]
            order[count - 1] = v
            kept -= 1
        else:
            at += 1
    if uniform(rng) < 0.3:
        quay_cost(data, solution, scratch, rng, kept, count, count)
        sort_by_berth(solution, kept)
    shuffled, squeeze = uniform(rng) < 0.8, uniform(rng) < 0.5
    while kept < count:
        k = kept + randint(rng, count - kept) if shuffled else kept
        v = order[k]
        order[k] = order[kept]
        call, ship = calls[v], data.ships[v]
        stay, last = call.depart - call.berth, len(quay) - ship.size
        # Asking for less room than it needs lets it in ahead of others, who are then pushed.
        room = 1 + int(stay * min(1.0, 1.5 * uniform(rng))) if squeeze else stay
        for s in range(last + 1):
            quay[s].first_fit = ship.earliest
        for i in range(kept):
            other = calls[order[i]]
            if other.depart > ship.earliest:
                end = min(other.section + data.ships[order[i]].size, last + 1)
                for s in range(max(0, other.section - ship.size + 1), end):
                    first_fit = quay[s].first_fit
                    if other.berth < first_fit + min(room, stay) and other.depart > first_fit:
                        quay[s].first_fit = other.depart
        call.section, call.not_before = _earliest_fit(data, scratch, rng, v), 0
        call.berth = quay[call.section].first_fit
        call.depart = call.berth + stay
        order[kept] = v
        kept += 1
        _sink(solution, kept - 1)


@inline
def _sink(solution: Solution, i: int) -> None:
    """Moves the vessel at `order[i]` ahead of those that berth later."""
    order, v = solution.order, solution.order[i]
    while i > 0 and solution.calls[order[i - 1]].berth > solution.calls[v].berth:
        order[i] = order[i - 1]
        i -= 1
    order[i] = v


@inline
def sort_by_berth(solution: Solution, count: int) -> None:
    """Changes no plan, but makes neighbours in the order neighbours in time."""
    for i in range(1, count):
        _sink(solution, i)
