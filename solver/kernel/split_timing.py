"""Times a list of visits: each begins as early as its crane, its bay and the other cranes allow."""

import math

from solver.kernel.jit import inline, inner
from solver.kernel.split_arrays import NEVER, SplitData, SplitState

NOISE = 1e-7
OVERRUN_WEIGHT = 4
"""A minute after the deadline costs so many minutes more."""


@inner
def time_visits(data: SplitData, state: SplitState, row: int) -> float:
    """Returns the list's cost in minutes: its end, its visits and its cranes' turns."""
    visits, count = state.visits[row], state.counts[row]
    for c in range(len(data.cranes)):
        crane = state.cranes[c]
        crane.free, crane.bay = data.cranes[c].ready, data.cranes[c].bay
        crane.heading, crane.visit, crane.lowest, crane.highest = 0, -1, NEVER, -NEVER
    for i in range(count):
        chain = state.chains[visits[i].chain]
        chain.piece, chain.last_visit = data.chains[visits[i].chain].first, i
    end, cost = 0, 0.0
    for i in range(count):
        b, c, timing = visits[i].chain, visits[i].crane, state.timings[i]
        chain, crane, bay = state.chains[b], state.cranes[c], data.chains[b].bay
        place, finishes = bay - data.cranes[c].offset, chain.last_visit == i
        start = _start(data, state, b, c, place)
        until = data.chains[b].end if finishes else visits[i].until
        while True:  # A second time if the work would meet the time in which the bay is barred.
            leaves = NEVER
            if start < data.end:
                start = data.manned[c, start]
            if start < data.end and not finishes:
                leaves = data.leaves[c, start]
            timing.first, timing.start = chain.piece, start
            timing.last, timing.end = _work(data, c, chain.piece, until, start, leaves)
            if start >= data.barred[b, c, 1] or timing.end <= data.barred[b, c, 0]:
                break
            start = data.barred[b, c, 1]
        if timing.last == timing.first:
            continue
        if crane.visit >= 0 and bay != crane.bay:
            heading = 1 if bay > crane.bay else -1
            cost += data.turn_cost * (heading == -crane.heading)
            crane.heading = heading
        timing.place, timing.previous = place, crane.visit
        crane.free, crane.bay, crane.visit = timing.end, bay, i
        crane.lowest, crane.highest = min(crane.lowest, place), max(crane.highest, place)
        chain.piece, chain.end = timing.last, timing.end
        end, cost = max(end, timing.end), cost + data.visit_cost
    return cost + end + OVERRUN_WEIGHT * max(end - data.deadline, 0)


@inline
def _start(data: SplitData, state: SplitState, b: int, c: int, place: int) -> int:
    """Two cranes are in each other's way where their places are not in rail order."""
    crane, timings = state.cranes[c], state.timings
    start = crane.free
    if crane.bay != NEVER:
        start += data.way[abs(data.chains[b].bay - crane.bay)]
    for k in range(data.after.shape[1]):
        if data.after[b, k] < 0:
            break
        start = max(start, state.chains[data.after[b, k]].end)
    for other in range(c):
        if state.cranes[other].highest > place:
            i = state.cranes[other].visit
            while timings[i].place <= place:
                i = timings[i].previous
            start = max(start, timings[i].end + data.way[timings[i].place - place])
    for other in range(c + 1, len(data.cranes)):
        if state.cranes[other].lowest < place:
            i = state.cranes[other].visit
            while timings[i].place >= place:
                i = timings[i].previous
            start = max(start, timings[i].end + data.way[place - timings[i].place])
    return start


@inline
def _work(data: SplitData, c: int, piece: int, until: int, t: int, leaves: int) -> tuple[int, int]:
    """Works up to `until`, or what fits before the gang leaves. Returns that piece and the time."""
    pieces = data.pieces
    while piece < until:
        stop = min(pieces[piece].run_end, until)
        end = _finish(data, c, pieces[piece].timed, t, pieces[stop].before - pieces[piece].before)
        if end <= leaves:
            piece, t = stop, end
        else:
            output = data.output[pieces[piece].timed, c]
            until = piece
            most = pieces[piece].before + output[leaves] - output[t] + NOISE
            while until + 1 < stop and pieces[until + 1].before <= most:
                until += 1
    return piece, t


@inline
def _finish(data: SplitData, c: int, timed: int, t: int, amount: int) -> int:
    left = amount - NOISE
    if t < data.end:
        output = data.output[timed, c]
        wanted = output[t] + left
        if wanted <= output[data.end]:
            t = data.minute_of[timed, c, int(wanted)]
            while output[t] < wanted:
                t += 1
            return t
        t, left = data.end, wanted - output[data.end]
    return t + math.ceil(left * data.pace[timed, c])
