"""The decoder: makes a plan from a layout, period by period, for searches, edits and replays."""

import numpy as np

from solver.kernel.arrays import (
    DONE,
    FAULT,
    NEVER,
    NONE,
    Baseline,
    ProblemData,
    Scratch,
    Solution,
)
from solver.kernel.berthing import call_cost, closes, first_departure, has_pilot, piloted_berthing
from solver.kernel.idling import price_idling
from solver.kernel.jit import inline, inner
from solver.kernel.staffing import staff

TIE_BREAK = 0.8
"""Departures fall on whole periods, so many layouts cost the same. The cost therefore adds this
share of a period for a vessel whose last period is full of work, and less if it is nearly empty."""
RESTART = 0.1
"""In hours: what the cost adds each time that a bay is begun again, if changeovers cost time."""
RESTART_IN_GANGS = 0.04
"""What it adds besides where gangs cost, as a share of a gang-shift."""
CUT_OFF = -2
"""Says that a decoding was given up, because it would cost too much."""


@inner
def decode(
    data: ProblemData,
    solution: Solution,
    source: Solution,
    scratch: Scratch,
    baseline: Baseline,
    count: int,
    start: int,
    record: bool,
    cutoff: float,
) -> tuple[float, int]:
    """Plans the first `count` vessels of the order, taking periods before `start` from `source`.

    Returns the cost with its tie-break, and the period that it really started from. The cost
    is infinite if the calls are on course to cost `cutoff` more than those of `source`.
    """
    while True:
        if data.pilots:
            start -= data.passage
        start = min(max(start, data.now), len(data.rail))
        if data.gang_cost:
            start = max(data.shift_starts[data.periods[start].shift], data.now)
        caught = _run(data, solution, source, scratch, baseline, count, start, record, cutoff)
        if caught == NONE:
            break
        if caught == CUT_OFF:
            return np.inf, start
        # It was still there when its berth closed, so it must wait until after that.
        call = solution.calls[caught]
        call.not_before = closes(data, caught, call.section, call.berth) + 1
        start = min(start, call.berth)
    cost = cost_of_gangs(data, solution)
    for i in range(count):
        v = solution.order[i]
        call = solution.calls[v]
        cost += call_cost(data, v, call.section, call.berth, call.depart)
        cost += call.idle_cost + call.tie_break + FAULT * call.faults
    return cost, start


@inline
def cost_of_gangs(data: ProblemData, solution: Solution) -> float:
    cost = 0.0
    for shift in range(len(solution.gangs) if data.gang_cost else 0):
        cost += data.gang_cost * solution.gangs[shift]
    return cost


@inline
def _run(
    data: ProblemData,
    solution: Solution,
    source: Solution,
    scratch: Scratch,
    baseline: Baseline,
    count: int,
    start: int,
    record: bool,
    cutoff: float,
) -> int:
    """Berths the vessels and staffs them, from period `start` until the last has left.

    Returns a vessel that a closure caught at the quay, or `CUT_OFF`, or else `NONE`.
    """
    calls, quay, horizon = solution.calls, scratch.quay, len(data.rail)
    lying = _resume(data, solution, source, scratch, count, start)
    t, queued, waiting, last, freed = start, 0, 0, start, True
    while True:
        if freed:
            lying, waiting = _berth_vessels(data, solution, scratch, count, lying, waiting)
            if cutoff < np.inf and _extra_cost(data, solution, source, count, start, t) > cutoff:
                return CUT_OFF
        freed = overdue = False
        soonest, i = NEVER, 0
        while i < lying:
            v = scratch.lying[i]
            call, ship = calls[v], data.ships[v]
            ready = call.berth + ship.berthing
            # At the horizon bays are left in the queue, and more would overrun it.
            if call.open_bays == NONE and ready <= t < horizon and not ship.empty:
                queued = _open_bays(data, solution, source, scratch, v, t, queued)
            if ship.empty or call.open_bays == 0 or t >= horizon:
                if _depart(data, solution, scratch, v, t, record):
                    return v
                last, freed, lying = max(last, call.depart), True, lying - 1
                scratch.lying[i] = scratch.lying[lying]
                continue
            soonest = min(soonest, ready)
            if baseline.yields and ready <= t and t >= baseline.calls[v].worked:
                overdue = True
            i += 1
        if freed:
            continue
        if lying == 0 and not (record and t < min(last, horizon)):
            return NONE
        if soonest > t and not record:
            t = min(soonest, horizon)
            _set_period_before(data, scratch, data.before, False)
            continue

        _set_ceilings(data, solution, scratch, lying, t)
        _sort_by_urgency(data, scratch, queued)
        for s in range(len(quay)):
            solution.left[t, s] = max(quay[s].left, 0.0)
        following = t < len(baseline.cells) and not (overdue and baseline.yields)
        staff(data, solution, scratch, baseline, t, queued, following, record)
        _set_period_before(data, scratch, solution.cells[t], True)
        queued = _close_bays(solution, scratch, queued)
        t += 1


@inline
def _set_ceilings(
    data: ProblemData, solution: Solution, scratch: Scratch, lying: int, t: int
) -> None:
    """Where gangs cost, a vessel that loses one in a shift gets none back until the next.

    The exception is a period with more gangs on hand than the one before, as after a break.
    """
    period, before = data.periods[t], data.periods[max(t - 1, 0)]
    more = min(period.gangs, solution.gangs[period.shift]) > before.gangs
    afresh = not data.gang_cost or more or period.shift != before.shift
    for i in range(lying):
        call = solution.calls[scratch.lying[i]]
        if afresh:
            call.ceiling, call.gangs = NEVER, 0
        elif call.gangs < call.gangs_before:
            call.ceiling = call.gangs
        call.gangs_before, call.gangs = call.gangs, 0


@inline
def _extra_cost(
    data: ProblemData, solution: Solution, source: Solution, count: int, start: int, t: int
) -> float:
    """What the calls cost more than in `source`, if those still to leave at `t` gain nothing."""
    loss = 0.0
    for i in range(count):
        v = solution.order[i]
        old, new, ship = source.calls[v], solution.calls[v], data.ships[v]
        if old.depart < start:
            continue
        berth, depart = new.berth, new.depart
        if berth == NEVER:
            berth, depart = max(old.berth, t), max(old.depart, t + ship.shortest)
        elif depart == NEVER:
            depart = max(old.depart, berth + ship.shortest, t + 1)
        loss += call_cost(data, v, new.section, berth, depart)
        loss -= call_cost(data, v, old.section, old.berth, old.depart)
    return loss


@inline
def _set_period_before(data: ProblemData, scratch: Scratch, row: np.ndarray, worked: bool) -> None:
    """Makes `row` the period before the next. Unless `worked`, every crane was idle in it."""
    if not data.changeovers:
        return
    for c in range(len(row)):
        scratch.quay[scratch.before[c].section].crane = NONE
    for c in range(len(row)):
        old = scratch.before[c]
        old.operator = row[c].operator if worked else NONE
        if old.operator != NONE:
            old.section, scratch.quay[row[c].section].crane = row[c].section, c


@inline
def _resume(
    data: ProblemData,
    solution: Solution,
    source: Solution,
    scratch: Scratch,
    count: int,
    start: int,
) -> int:
    """Keeps only what happened before `start`. Returns how many vessels are then being worked."""
    for s in range(len(scratch.quay)):
        place = scratch.quay[s]
        place.vessel, place.gang, place.free_at, place.left = NONE, NONE, 0, 0.0
    lying, since, worked = 0, start, False
    for i in range(len(solution.order) if data.pilots else count):
        v = solution.order[i]
        call, ship = solution.calls[v], data.ships[v]
        if start == data.now or call.berth >= start or i >= count:
            call.berth = call.late_berth = call.depart = NEVER
            continue
        worked = worked or call.berth + ship.berthing < start <= call.worked
        if call.worked > start:
            since = min(since, call.berth + ship.berthing)
            scratch.lying[lying] = v
            lying += 1
            call.depart, call.open_bays, call.faults = NEVER, NONE, 0
        for s in range(call.section, call.section + ship.size):
            scratch.quay[s].free_at = max(scratch.quay[s].free_at, call.depart)
    if data.tracked:
        for t in range(max(since, data.now), start):
            for c in range(solution.cells.shape[1]):
                solution.cells[t, c] = source.cells[t, c]
        row = source.cells[start - 1] if worked else data.before
        _set_period_before(data, scratch, row, worked or start == data.now)
    return lying


@inline
def _berth_vessels(
    data: ProblemData, solution: Solution, scratch: Scratch, count: int, lying: int, waiting: int
) -> tuple[int, int]:
    """Gives a berthing time to each vessel whose predecessors all have a departure."""
    quay, calls = scratch.quay, solution.calls
    unreserved = 0
    for s in range(len(quay)):
        quay[s].reserved_until = quay[s].free_at
        unreserved += quay[s].free_at != NEVER
    while waiting < count and calls[solution.order[waiting]].berth != NEVER:
        waiting += 1
    for i in range(waiting, count):
        v = solution.order[i]
        call = calls[v]
        if call.berth != NEVER:
            continue
        free, span = call.not_before, range(call.section, call.section + data.ships[v].size)
        for s in span:
            free = max(free, quay[s].reserved_until)
            unreserved -= quay[s].reserved_until != NEVER
            quay[s].reserved_until = NEVER
        # Moored vessels head the order, and may share a section with each other.
        moored = data.ships[v].moored
        if free != NEVER or moored:
            call.berth = piloted_berthing(data, calls, v, free)
            call.open_bays, call.faults, call.tie_break = NONE, 0, 0.0
            scratch.lying[lying] = v
            lying += 1
            for s in span:
                quay[s].free_at = NEVER
        if unreserved == 0 and not moored:
            break
    return lying, waiting


@inline
def _open_bays(
    data: ProblemData,
    solution: Solution,
    source: Solution,
    scratch: Scratch,
    v: int,
    t: int,
    queued: int,
) -> int:
    """Puts a vessel's bays with moves left in the queue. Returns the queue's new length."""
    call, ship = solution.calls[v], data.ships[v]
    ready = call.berth + ship.berthing
    resumed = max(ready, data.now) < t
    call.open_bays, call.begun = 0, False
    call.gangs, call.gangs_before, call.ceiling = 0, 0, NEVER
    for bay in range(ship.size):
        s, moves = call.section + bay, data.moves[ship.first_bay + bay]
        if moves == 0:
            continue
        place = scratch.quay[s]
        place.vessel, place.target = v, ready + ship.pace + call.slack
        place.bay = ship.first_bay + bay
        place.left = source.left[t, s] if resumed else moves
        call.begun = call.begun or place.left < moves
        if place.left > DONE:
            scratch.queue[queued] = s
            queued += 1
            call.open_bays += 1
    return queued


@inline
def _sort_by_urgency(data: ProblemData, scratch: Scratch, queued: int) -> None:
    """The bay that must start soonest to meet its vessel's target comes first."""
    quay, queue, periods_a_move = scratch.quay, scratch.queue, 1.0 / data.usual_rate
    for i in range(queued):
        s = queue[i]
        moves, sweep = quay[s].left, data.sweeps[quay[s].bay]
        if moves > sweep.lower:
            moves += sweep.tail
        # The section settles ties, so that a replay sorts as the first run did.
        urgency = quay[s].urgency = moves * periods_a_move - quay[s].target - s * 1e-9
        while i > 0 and quay[queue[i - 1]].urgency < urgency:
            queue[i] = queue[i - 1]
            i -= 1
        queue[i] = s


@inline
def _close_bays(solution: Solution, scratch: Scratch, queued: int) -> int:
    """Takes finished bays out of the queue."""
    kept = 0
    for i in range(queued):
        s = scratch.queue[i]
        if scratch.quay[s].left > DONE:
            scratch.queue[kept] = s
            kept += 1
        else:
            solution.calls[scratch.quay[s].vessel].open_bays -= 1
    return kept


@inline
def _depart(
    data: ProblemData, solution: Solution, scratch: Scratch, v: int, t: int, record: bool
) -> bool:
    """Sets the departure of a vessel whose work ended before `t`. True if a closure caught it."""
    call, ship, horizon = solution.calls[v], data.ships[v], len(data.rail)
    call.worked = call.berth if ship.empty else t
    depart = first_departure(data, v, call.berth, 0 if ship.empty else t + ship.unberthing)
    while depart <= horizon and not has_pilot(data, solution.calls, v, depart, False):
        depart = first_departure(data, v, call.berth, depart + 1)
    call.depart = depart if call.open_bays == 0 or ship.empty else horizon + 1
    heaviest = total = 0.0
    for s in range(call.section, call.section + ship.size):
        scratch.quay[s].vessel, scratch.quay[s].free_at = NONE, call.depart
        if call.open_bays == 0:
            heaviest = max(heaviest, solution.left[t - 1, s])
            total += solution.left[t - 1, s]
    if ship.moored:
        _hold_shared_sections(data, solution, scratch, v)
    fullness = min(1.0, heaviest / data.usual_rate) + min(1.0, total / data.terminal_rate)
    # Where gangs cost, lateness weighs so much that its share would outweigh every gang.
    weight = ship.priority * (1.0 + data.lateness * (call.depart > ship.due and not data.gang_cost))
    call.tie_break = TIE_BREAK * weight * fullness / 2
    call.late_berth, call.idle_cost = call.berth, 0.0
    if (record or data.idle_weight) and not ship.empty:
        price_idling(data, solution.calls, v, solution.cells, t)
    if data.changeovers and not ship.empty:
        call.tie_break += _restless_cost(data, solution, v)
    closing = closes(data, v, call.section, call.berth)
    if closing < min(call.depart, horizon) and not ship.on_time:
        return True
    call.faults += max(0, call.depart - closing) + max(0, call.berth - ship.latest)
    return False


@inline
def _hold_shared_sections(data: ProblemData, solution: Solution, scratch: Scratch, v: int) -> None:
    """A section that `v` shares with another moored vessel stays taken until both have left."""
    low, size = solution.calls[v].section, data.ships[v].size
    for u in solution.order:
        other = solution.calls[u]
        if not data.ships[u].moored:
            break
        for s in range(
            max(low, other.section), min(low + size, other.section + data.ships[u].size)
        ):
            scratch.quay[s].free_at = max(scratch.quay[s].free_at, other.depart)


@inline
def _restless_cost(data: ProblemData, solution: Solution, v: int) -> float:
    """For each time that a crane begins one of a vessel's bays again, and for each dip."""
    call, ship, cells = solution.calls[v], data.ships[v], solution.cells
    ready, starts = max(call.berth + ship.berthing, data.now), 0
    dips, before, fallen = 0, 0, False
    for t in range(ready, call.worked):
        gangs = 0
        for c in range(cells.shape[1]):
            cell = cells[t, c]
            if cell.operator != NONE and 0 <= cell.section - call.section < ship.size:
                old, gangs = cells[max(t - 1, ready), c], gangs + 1
                starts += t == ready or old.operator == NONE or old.section != cell.section
        within_shift = data.shift_starts[data.periods[t].shift] < t
        dips += within_shift and fallen and gangs > before
        fallen, before = within_shift and (gangs < before or (fallen and gangs == before)), gangs
    for b in range(ship.first_bay, ship.first_bay + ship.size):
        starts -= data.moves[b] > DONE
    return starts * RESTART / data.period_hours + data.gang_cost * (
        starts * RESTART_IN_GANGS + dips
    )
