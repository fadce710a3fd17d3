"""From a layout to a plan, period by period. It serves the search, the drag and the replays."""

from solver.kernel.arrays import (
    DONE,
    DROP,
    FAULT,
    KEEP,
    NEVER,
    NONE,
    Desk,
    Quay,
    Script,
    Trace,
)
from solver.kernel.berthing import call_cost, closes, first_berthing, first_departure
from solver.kernel.jit import inline, inner
from solver.kernel.staffing import staff

GUIDE = 0.8
"""Departures fall on whole periods. Adding how full the last one was tilts those plateaus."""


@inner
def decode(
    quay: Quay,
    trace: Trace,
    source: Trace,
    desk: Desk,
    script: Script,
    count: int,
    start: int,
    record: bool,
) -> tuple[float, int]:
    """Plans the first `count` vessels of the order, taking periods before `start` from `source`.

    Returns the guided cost, and the period that it really started from.
    """
    while True:
        if start <= quay.now or len(quay.pins):
            start = quay.now
        caught = _run(quay, trace, source, desk, script, count, start, record)
        if caught == NONE:
            break
        # It was still there when its berth closed, so it must wait until after that.
        call = trace.calls[caught]
        call.hold = closes(quay, caught, call.section, call.berth) + 1
        start = min(start, call.berth)
    cost = 0.0
    for i in range(count):
        v = trace.order[i]
        call = trace.calls[v]
        cost += call_cost(quay, v, call.section, call.berth, call.depart)
        cost += call.guide + FAULT * call.faults
    return cost, start


@inline
def _run(
    quay: Quay,
    trace: Trace,
    source: Trace,
    desk: Desk,
    script: Script,
    count: int,
    start: int,
    record: bool,
) -> int:
    """Returns a vessel that a closure caught at the quay, if any."""
    calls, spots, horizon = trace.calls, desk.spots, len(quay.rail)
    lying = _resume(quay, trace, desk, count, start)
    t, queued, waiting, last = start, 0, 0, start
    on_script, freed = len(script.cells) > 0, True
    while True:
        if freed:
            lying, waiting = _berth_vessels(quay, trace, desk, count, lying, waiting)
        freed = overdue = False
        soonest, i = NEVER, 0
        while i < lying:
            v = desk.lying[i]
            call, ship = calls[v], quay.ships[v]
            ready = call.berth + ship.berthing
            # At the horizon bays are left in the queue, and more would overrun it.
            if call.open_bays == NONE and ready <= t < horizon and not ship.empty:
                queued = _open_bays(quay, trace, source, desk, v, t, queued)
            if ship.empty or call.open_bays == 0 or t >= horizon:
                if _cast_off(quay, trace, desk, v, t):
                    return v
                last, freed, lying = max(last, call.depart), True, lying - 1
                desk.lying[i] = desk.lying[lying]
                continue
            soonest = min(soonest, ready)
            if on_script and ready <= t and t >= script.calls[v].worked:
                overdue = True
            i += 1
        if freed:
            continue
        if lying == 0 and not (record and t < min(last, horizon)):
            return NONE
        if soonest > t and not record:
            t = min(soonest, horizon)
            continue

        _sort_by_urgency(quay, desk, queued)
        for s in range(len(spots)):
            trace.left[t, s] = max(spots[s].left, 0.0)
        on_script = on_script and t < len(script.cells) and not (overdue and script.mode == DROP)
        scripted = on_script and (script.mode == KEEP or not overdue)
        staff(quay, trace, desk, script, t, queued, scripted, record)
        queued = _close_bays(trace, desk, queued)
        t += 1


@inline
def _resume(quay: Quay, trace: Trace, desk: Desk, count: int, start: int) -> int:
    """Keeps what happened before `start`. Returns how many vessels are then at work."""
    for s in range(len(desk.spots)):
        spot = desk.spots[s]
        spot.vessel, spot.gang, spot.free_at, spot.left = NONE, NONE, 0, 0.0
    lying = 0
    for i in range(count):
        v = trace.order[i]
        call = trace.calls[v]
        if start == quay.now or call.berth >= start:
            call.berth = NEVER
            continue
        if call.worked > start:
            desk.lying[lying] = v
            lying += 1
            call.depart, call.open_bays, call.faults = NEVER, NONE, 0
        for s in range(call.section, call.section + quay.ships[v].size):
            desk.spots[s].free_at = call.depart
    return lying


@inline
def _berth_vessels(
    quay: Quay, trace: Trace, desk: Desk, count: int, lying: int, waiting: int
) -> tuple[int, int]:
    """Gives a berthing time to each vessel whose predecessors all have a departure."""
    spots, calls = desk.spots, trace.calls
    unclaimed = 0
    for s in range(len(spots)):
        spots[s].claim = spots[s].free_at
        unclaimed += spots[s].free_at != NEVER
    while waiting < count and calls[trace.order[waiting]].berth != NEVER:
        waiting += 1
    for i in range(waiting, count):
        v = trace.order[i]
        call = calls[v]
        if call.berth != NEVER:
            continue
        free, span = call.hold, range(call.section, call.section + quay.ships[v].size)
        for s in span:
            free = max(free, spots[s].claim)
            unclaimed -= spots[s].claim != NEVER
            spots[s].claim = NEVER
        if free != NEVER:
            call.berth = first_berthing(quay, v, call.section, free)
            call.open_bays, call.faults, call.guide = NONE, 0, 0.0
            desk.lying[lying] = v
            lying += 1
            for s in span:
                spots[s].free_at = NEVER
        if unclaimed == 0:
            break
    return lying, waiting


@inline
def _open_bays(
    quay: Quay, trace: Trace, source: Trace, desk: Desk, v: int, t: int, queued: int
) -> int:
    call, ship = trace.calls[v], quay.ships[v]
    ready = call.berth + ship.berthing
    resumed = max(ready, quay.now) < t
    call.open_bays = call.gangs = 0
    for bay in range(ship.size):
        s, moves = call.section + bay, quay.moves[ship.first_bay + bay]
        spot = desk.spots[s]
        spot.vessel, spot.target = v, ready + ship.pace + call.slack
        spot.left = source.left[t, s] if resumed else moves
        if spot.left > DONE:
            desk.queue[queued] = s
            queued += 1
            call.open_bays += 1
    return queued


@inline
def _sort_by_urgency(quay: Quay, desk: Desk, queued: int) -> None:
    """The bay that must start soonest to meet its vessel's target comes first."""
    spots, queue, periods_a_move = desk.spots, desk.queue, 1.0 / quay.usual_rate
    for i in range(queued):
        s = queue[i]
        # The section settles ties, so that a replay sorts as the first run did.
        urgency = spots[s].urgency = spots[s].left * periods_a_move - spots[s].target - s * 1e-9
        while i > 0 and spots[queue[i - 1]].urgency < urgency:
            queue[i] = queue[i - 1]
            i -= 1
        queue[i] = s


@inline
def _close_bays(trace: Trace, desk: Desk, queued: int) -> int:
    """Takes finished bays out of the queue."""
    kept = 0
    for i in range(queued):
        s = desk.queue[i]
        if desk.spots[s].left > DONE:
            desk.queue[kept] = s
            kept += 1
        else:
            trace.calls[desk.spots[s].vessel].open_bays -= 1
    return kept


@inline
def _cast_off(quay: Quay, trace: Trace, desk: Desk, v: int, t: int) -> bool:
    """Sets the departure of a vessel whose work ended before `t`. True if a closure caught it."""
    call, ship, horizon = trace.calls[v], quay.ships[v], len(quay.rail)
    call.worked = call.berth if ship.empty else t
    call.depart = first_departure(quay, v, call.berth, 0 if ship.empty else t + quay.unberthing)
    if call.open_bays != 0 and not ship.empty:
        call.depart = horizon + 1
    heaviest = total = 0.0
    for s in range(call.section, call.section + ship.size):
        desk.spots[s].vessel, desk.spots[s].free_at = NONE, call.depart
        if call.open_bays == 0:
            heaviest = max(heaviest, trace.left[t - 1, s])
            total += trace.left[t - 1, s]
    fullness = min(1.0, heaviest / quay.usual_rate) + min(1.0, total / quay.terminal_rate)
    call.guide = GUIDE * ship.priority * fullness / 2
    closing = closes(quay, v, call.section, call.berth)
    if closing < min(call.depart, horizon) and not ship.on_time:
        return True
    call.faults += max(0, call.depart - closing)
    for pin in quay.pins:
        if pin.vessel == v and quay.moves[ship.first_bay + pin.bay] > DONE:
            call.faults += max(0, call.berth + ship.berthing - pin.start)
    return False
