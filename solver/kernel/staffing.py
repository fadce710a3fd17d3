"""One period's gangs: which bays are worked, by which crane and operator, with how many trucks."""

import math

from solver.kernel.arrays import DONE, NONE, Desk, Quay, Script, Trace
from solver.kernel.jit import inline, inner
from solver.kernel.rail import can_serve, place_cranes

NEAR_THE_END = 3
"""In periods of work left on a bay."""


@inner
def staff(
    quay: Quay,
    trace: Trace,
    desk: Desk,
    script: Script,
    t: int,
    queued: int,
    scripted: bool,
    record: bool,
) -> None:
    """Works period `t`: pinned gangs first, then the script's, then by urgency."""
    spots, gangs, calls, period = desk.spots, desk.gangs, trace.calls, quay.periods[t]
    cranes, pins = len(quay.crane_rates), len(quay.pins)
    most = min(period.crew, period.cranes_up)
    ordered = pins + (cranes if scripted else 0)
    count, spare, free_rail = 0, period.trucks, period.free_rail
    for i in range(ordered + queued):
        crane, operator, trucks = NONE, NONE, 0
        if i < pins:
            pin = quay.pins[i]
            s = calls[pin.vessel].section + pin.bay
            if not (pin.start <= t < pin.end and spots[s].vessel == pin.vessel):
                continue
            crane, operator, trucks = pin.crane, pin.operator, pin.trucks
        elif i < ordered:
            cell = script.cells[t, i - pins]
            s, crane, operator, trucks = cell.section, i - pins, cell.operator, cell.trucks
            v = spots[s].vessel
            if operator == NONE or v == NONE:
                continue
            if cell.bay != quay.ships[v].first_bay + s - calls[v].section:
                continue
        elif count == most or spare == 0:
            break
        else:
            s = desk.queue[i - ordered]
            if scripted and _left_to_script(trace, desk, script, t, s):
                continue
        if spots[s].left <= DONE:
            continue
        v = spots[s].vessel
        fits = (
            count < most
            and max(trucks, 1) <= spare
            and spots[s].gang == NONE
            and calls[v].gangs < quay.ships[v].max_cranes
            and (operator == NONE or (quay.on_duty[t, operator] and not desk.busy[operator]))
        )
        if fits:
            gang = gangs[count]
            gang.section, gang.crane, gang.operator = s, crane, operator
            gang.trucks, gang.set_trucks = max(trucks, 1), trucks > 0
            fits = (free_rail and crane == NONE) or can_serve(quay, desk, t, count + 1)
        if fits:
            free_rail = free_rail and crane == NONE
            spots[s].gang = count
            count += 1
            spare -= max(trucks, 1)
            calls[v].gangs += 1
            if operator != NONE:
                desk.busy[operator] = True
        elif i < pins:
            calls[v].faults += 1

    row = trace.cells[t]
    placed = record or not quay.cranes_alike
    if placed:
        if record:
            for c in range(cranes):
                before = trace.cells[t - 1, c].section if t > quay.now else row[c].section
                row[c].section = script.cells[t, c].section if scripted else before
        place_cranes(quay, desk, t, count, row, record)
    _choose_operators(quay, desk, t, count, placed)
    _share_trucks(quay, desk, count, spare)
    for g in range(count):
        gang = gangs[g]
        driver, spot = quay.drivers[gang.operator], spots[gang.section]
        crane_rate = quay.crane_rates[gang.crane if placed else 0]
        spot.left -= min(crane_rate, driver.rate * driver.luck, gang.trucks * quay.truck_rate)
        if spot.left <= script.grace and _cover(trace, desk, script, t + 1, gang.section) == 0:
            spot.left = 0.0
        spot.gang = NONE
        calls[spot.vessel].gangs = 0
        desk.busy[gang.operator] = False
        if record:
            row[gang.crane].operator, row[gang.crane].trucks = gang.operator, gang.trucks


@inline
def _cover(trace: Trace, desk: Desk, script: Script, t: int, s: int) -> float:
    """The moves that the script makes from `t` on in the bay now at section `s`."""
    v = desk.spots[s].vessel
    if t >= len(script.cover) or script.calls[v].section != trace.calls[v].section:
        return 0.0
    return script.cover[t, s] if script.calls[v].berth <= t < script.calls[v].worked else 0.0


@inline
def _left_to_script(trace: Trace, desk: Desk, script: Script, t: int, s: int) -> bool:
    """Whether the script will finish a bay as planned, and its vessel has not come early."""
    v = desk.spots[s].vessel
    early = trace.calls[v].berth < script.calls[v].berth
    return not early and desk.spots[s].left <= _cover(trace, desk, script, t, s) + DONE


@inline
def _choose_operators(quay: Quay, desk: Desk, t: int, count: int, placed: bool) -> None:
    """In order of urgency, each gang takes the fastest operator whose speed it can use.

    Near a bay's end that is the slowest who finishes it in as few periods, which leaves the fast
    ones to bays where they save a period.
    """
    crew, fastest = quay.crew[t], 0
    for g in range(count):
        gang = desk.gangs[g]
        left = desk.spots[gang.section].left
        useful = min(quay.crane_rates[gang.crane if placed else 0], left)
        if gang.operator == NONE:
            while desk.busy[crew[fastest]]:
                fastest += 1
            gang.operator = crew[fastest]
            periods = math.ceil(left / min(useful, quay.drivers[gang.operator].rate) - 1e-9)
            pace = left / periods if periods <= NEAR_THE_END else useful
            for i in range(fastest + 1, count if periods > 1 else quay.periods[t].crew):
                if quay.drivers[crew[i]].rate < pace:
                    break
                if not desk.busy[crew[i]]:
                    gang.operator = crew[i]
            desk.busy[gang.operator] = True
        gang.cap = min(useful, quay.drivers[gang.operator].rate)


@inline
def _share_trucks(quay: Quay, desk: Desk, count: int, spare: int) -> None:
    """First the trucks that run full or finish a bay, then those that fill out a rate."""
    for fill_out in range(2):
        for g in range(count):
            gang = desk.gangs[g]
            if not gang.set_trucks:
                loads = gang.cap / quay.truck_rate
                finishes = gang.cap >= desk.spots[gang.section].left
                wanted = math.ceil(loads - 1e-9) if fill_out or finishes else int(loads + 1e-9)
                more = max(0, min(min(wanted, quay.max_trucks) - gang.trucks, spare))
                gang.trucks += more
                spare -= more
