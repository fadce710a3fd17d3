"""One period's gangs: which bays are worked, by which crane and operator, with how many trucks."""

import math

from solver.kernel.arrays import DONE, NONE, Baseline, ProblemData, Scratch, Solution
from solver.kernel.jit import inline, inner
from solver.kernel.rail import can_serve, place_cranes

NEAR_THE_END = 3
"""In periods of work left on a bay."""


@inner
def staff(
    data: ProblemData,
    solution: Solution,
    scratch: Scratch,
    baseline: Baseline,
    t: int,
    queued: int,
    following: bool,
    record: bool,
) -> None:
    """Works period `t`: pinned gangs first, then the baseline's, then by urgency."""
    quay, gangs, calls, period = scratch.quay, scratch.gangs, solution.calls, data.periods[t]
    cranes, pins = len(data.crane_rates), len(data.pins)
    most = min(period.crew, period.cranes_up)
    ordered = pins + (cranes if following else 0)
    count, spare, free_rail = 0, period.trucks, period.free_rail
    for i in range(ordered + queued):
        crane, operator, trucks = NONE, NONE, 0
        if i < pins:
            pin = data.pins[i]
            s = calls[pin.vessel].section + pin.bay
            if not (pin.start <= t < pin.end and quay[s].vessel == pin.vessel):
                continue
            crane, operator, trucks = pin.crane, pin.operator, pin.trucks
        elif i < ordered:
            cell = baseline.cells[t, i - pins]
            s, crane, operator, trucks = cell.section, i - pins, cell.operator, cell.trucks
            v = quay[s].vessel
            if operator == NONE or v == NONE:
                continue
            if cell.bay != data.ships[v].first_bay + s - calls[v].section:
                continue
        elif count == most or spare == 0:
            break
        else:
            s = scratch.queue[i - ordered]
            if following and _left_to_baseline(solution, scratch, baseline, t, s):
                continue
        if quay[s].left <= DONE:
            continue
        v = quay[s].vessel
        fits = (
            count < most
            and max(trucks, 1) <= spare
            and quay[s].gang == NONE
            and calls[v].gangs < data.ships[v].max_cranes
            and (operator == NONE or (data.on_duty[t, operator] and not scratch.busy[operator]))
        )
        if fits:
            gang = gangs[count]
            gang.section, gang.crane, gang.operator = s, crane, operator
            gang.trucks, gang.set_trucks = max(trucks, 1), trucks > 0
            fits = (free_rail and crane == NONE) or can_serve(data, scratch, t, count + 1)
        if fits:
            free_rail = free_rail and crane == NONE
            quay[s].gang = count
            count += 1
            spare -= max(trucks, 1)
            calls[v].gangs += 1
            if operator != NONE:
                scratch.busy[operator] = True
        elif i < pins:
            calls[v].faults += 1

    row = solution.cells[t]
    placed = record or not data.cranes_alike
    if placed:
        if record:
            for c in range(cranes):
                before = solution.cells[t - 1, c].section if t > data.now else row[c].section
                row[c].section = baseline.cells[t, c].section if following else before
        place_cranes(data, scratch, t, count, row, record)
    _choose_operators(data, scratch, t, count, placed)
    _share_trucks(data, scratch, count, spare)
    for g in range(count):
        gang = gangs[g]
        operator, place = data.operators[gang.operator], quay[gang.section]
        crane_rate = data.crane_rates[gang.crane if placed else 0]
        place.left -= min(
            crane_rate, operator.rate * operator.rate_factor, gang.trucks * data.truck_rate
        )
        if (
            place.left <= baseline.grace
            and _to_come(solution, scratch, baseline, t + 1, gang.section) == 0
        ):
            place.left = 0.0
        place.gang = NONE
        calls[place.vessel].gangs = 0
        scratch.busy[gang.operator] = False
        if record:
            row[gang.crane].operator, row[gang.crane].trucks = gang.operator, gang.trucks


@inline
def _to_come(solution: Solution, scratch: Scratch, baseline: Baseline, t: int, s: int) -> float:
    """The moves that the baseline makes from `t` on in the bay now at section `s`."""
    v = scratch.quay[s].vessel
    if t >= len(baseline.to_come) or baseline.calls[v].section != solution.calls[v].section:
        return 0.0
    return (
        baseline.to_come[t, s] if baseline.calls[v].berth <= t < baseline.calls[v].worked else 0.0
    )


@inline
def _left_to_baseline(
    solution: Solution, scratch: Scratch, baseline: Baseline, t: int, s: int
) -> bool:
    """Whether the baseline will finish a bay as planned, and its vessel has not come early."""
    v = scratch.quay[s].vessel
    early = solution.calls[v].berth < baseline.calls[v].berth
    return not early and scratch.quay[s].left <= _to_come(solution, scratch, baseline, t, s) + DONE


@inline
def _choose_operators(
    data: ProblemData, scratch: Scratch, t: int, count: int, placed: bool
) -> None:
    """In order of urgency, each gang takes the fastest operator whose speed it can use.

    Near a bay's end that is the slowest who finishes it in as few periods, which leaves the fast
    ones to bays where they save a period.
    """
    crew, fastest = data.crew[t], 0
    for g in range(count):
        gang = scratch.gangs[g]
        left = scratch.quay[gang.section].left
        useful = min(data.crane_rates[gang.crane if placed else 0], left)
        if gang.operator == NONE:
            while scratch.busy[crew[fastest]]:
                fastest += 1
            gang.operator = crew[fastest]
            periods = math.ceil(left / min(useful, data.operators[gang.operator].rate) - 1e-9)
            pace = left / periods if periods <= NEAR_THE_END else useful
            for i in range(fastest + 1, count if periods > 1 else data.periods[t].crew):
                if data.operators[crew[i]].rate < pace:
                    break
                if not scratch.busy[crew[i]]:
                    gang.operator = crew[i]
            scratch.busy[gang.operator] = True
        gang.cap = min(useful, data.operators[gang.operator].rate)


@inline
def _share_trucks(data: ProblemData, scratch: Scratch, count: int, spare: int) -> None:
    """First the trucks that run full or finish a bay, then those that fill out a rate."""
    for fill_out in range(2):
        for g in range(count):
            gang = scratch.gangs[g]
            if not gang.set_trucks:
                loads = gang.cap / data.truck_rate
                finishes = gang.cap >= scratch.quay[gang.section].left
                wanted = math.ceil(loads - 1e-9) if fill_out or finishes else int(loads + 1e-9)
                more = max(0, min(min(wanted, data.max_trucks) - gang.trucks, spare))
                gang.trucks += more
                spare -= more
