"""The cost of lying alongside without cranes, and a later berthing that avoids some of it."""

import numpy as np

from solver.kernel.arrays import NONE, ProblemData
from solver.kernel.berthing import call_cost, has_pilot, next_tide
from solver.kernel.jit import inner


@inner
def price_idling(data: ProblemData, calls: np.ndarray, v: int, cells: np.ndarray, end: int) -> None:
    """Sets a call's `late_berth` and `idle_cost` from the crane work before period `end`."""
    call, ship = calls[v], data.ships[v]
    ready = max(call.berth + ship.berthing, data.now)
    first_work, missing, to_come, wanted = ready, 0, 0, 0
    for t in range(end - 1, ready - 1, -1):
        gangs = 0
        for c in range(cells.shape[1]):
            bay = cells[t, c].section - call.section
            if cells[t, c].operator != NONE and 0 <= bay < ship.size:
                gangs += 1
                # A bit for each bay. Beyond 64 bays they share, which only blurs the search.
                if wanted < ship.min_cranes and not to_come >> (bay & 63) & 1:
                    to_come |= 1 << (bay & 63)
                    wanted += 1
        if gangs:
            first_work = t
        missing += max(0, wanted - gangs)
    each = ship.priority * data.idle_weight / ship.min_cranes
    call.late_berth, call.idle_cost = call.berth, each * missing
    if first_work == ready or ship.on_time:
        return
    at_once = call_cost(data, v, call.section, call.berth, call.depart)
    for berth in range(
        call.berth + 1, min(first_work - ship.berthing, call.depart - ship.stay) + 1
    ):
        cost = each * (missing - wanted * (berth - call.berth))
        cost += call_cost(data, v, call.section, berth, call.depart) - at_once
        cheaper = cost <= call.idle_cost + 1e-9 and next_tide(data, v, berth) == berth
        if cheaper and has_pilot(data, calls, v, berth, True):
            call.late_berth, call.idle_cost = berth, cost
