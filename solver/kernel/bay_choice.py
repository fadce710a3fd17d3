"""Which bays get a gang in one period."""

from solver.kernel.arrays import DONE, NONE, Baseline, ProblemData, Scratch, Solution
from solver.kernel.berthing import most_cranes
from solver.kernel.jit import inline, inner
from solver.kernel.rail import can_serve, fits_free_rail

STAYING = 2.0
"""In hours: how much more urgent another bay must be to take a crane off the one that it works."""


@inline
def choose_bays(
    data: ProblemData,
    solution: Solution,
    scratch: Scratch,
    baseline: Baseline,
    t: int,
    queued: int,
    following: bool,
) -> None:
    """Fills `scratch.gangs`: first from pins and the baseline, then up to each vessel's fewest
    cranes, and then for the most urgent bays.

    Where changeovers cost time a crane keeps its bay if it can. Only when a gang would otherwise
    stand idle do cranes hand their bays on along the rail.
    """
    quay, calls, tally, period = scratch.quay, solution.calls, scratch.tally[0], data.periods[t]
    tally.gangs, tally.spare, tally.unmoved = 0, period.trucks, period.same_rail
    _add_given_gangs(data, solution, scratch, baseline, t, following)
    ordered, most = tally.gangs, min(period.gangs, solution.gangs[period.shift])
    claims = scratch.queue
    if data.changeovers:
        claims = scratch.claims
        _rank_claims(data, solution, scratch, queued)
    # Turn 0 serves vessels short of cranes, turn 1 all, and in turn 2 cranes may change bays.
    for turn in range(0 if data.idle_weight else 1, 3 if data.changeovers else 2):
        for i in range(queued):
            if tally.gangs >= most or tally.spare == 0:
                break
            s = claims[i]
            v = quay[s].vessel
            limit = min(calls[v].ceiling, most_cranes(data, v, t))
            if quay[s].gang != NONE or calls[v].gangs >= limit:
                continue
            if turn == 0 and not _is_short(data, solution, v, t):
                continue
            if following and _left_to_baseline(solution, scratch, baseline, t, s):
                continue
            if turn == 2:
                tally.unmoved = False
                for g in range(ordered, tally.gangs):
                    scratch.gangs[g].crane = NONE
            _add_gang(data, solution, scratch, t, s, quay[s].crane if turn < 2 else NONE, NONE, 0)
    if data.changeovers or data.idle_weight:
        _sort_gangs(scratch, ordered)


@inline
def _add_given_gangs(
    data: ProblemData,
    solution: Solution,
    scratch: Scratch,
    baseline: Baseline,
    t: int,
    following: bool,
) -> None:
    """The gangs that pins demand, and if `following`, those of the baseline."""
    quay, calls = scratch.quay, solution.calls
    for row in range(data.periods[t].first_pin, data.periods[t + 1].first_pin):
        pin = data.pins[row]
        s = calls[pin.vessel].section + pin.bay
        binds = quay[s].vessel == pin.vessel and quay[s].left > DONE
        if binds and not _add_gang(
            data, solution, scratch, t, s, pin.crane, pin.operator, pin.trucks
        ):
            calls[pin.vessel].faults += 1
    for c in range(len(data.crane_rates) if following else 0):
        cell = baseline.cells[t, c]
        s = cell.section
        v = quay[s].vessel
        if cell.operator == NONE or v == NONE or quay[s].left <= DONE or calls[v].anew:
            continue
        if cell.bay == data.ships[v].first_bay + s - calls[v].section:
            _add_gang(data, solution, scratch, t, s, c, cell.operator, cell.trucks)


@inner
def _add_gang(
    data: ProblemData,
    solution: Solution,
    scratch: Scratch,
    t: int,
    s: int,
    crane: int,
    operator: int,
    trucks: int,
) -> bool:
    """Gives the bay at section `s` a gang, if the rules allow it."""
    tally, place, period = scratch.tally[0], scratch.quay[s], data.periods[t]
    call = solution.calls[place.vessel]
    if (
        tally.gangs >= min(period.gangs, solution.gangs[period.shift])
        or max(trucks, 1) > tally.spare
        or place.gang != NONE
        or call.gangs >= most_cranes(data, place.vessel, t)
        or (operator != NONE and (scratch.busy[operator] or not data.on_duty[t, operator]))
    ):
        return False
    gang = scratch.gangs[tally.gangs]
    gang.section, gang.crane, gang.operator = s, crane, operator
    gang.trucks, gang.set_trucks = max(trucks, 1), trucks > 0
    unmoved = tally.unmoved and crane != NONE and crane == place.crane
    if not unmoved:
        if period.free_rail:
            fits = fits_free_rail(data, scratch, tally.gangs)
        else:
            fits = can_serve(data, scratch, t, tally.gangs + 1)
        if not fits:
            return False
    place.gang, tally.unmoved = tally.gangs, unmoved
    tally.gangs += 1
    tally.spare -= gang.trucks
    call.gangs += 1
    if operator != NONE:
        scratch.busy[operator] = True
    return True


@inline
def _is_short(data: ProblemData, solution: Solution, v: int, t: int) -> bool:
    """Whether a vessel lacks its fewest cranes, and can no longer wait outside."""
    call, ship = solution.calls[v], data.ships[v]
    alongside = call.begun or ship.on_time or t >= ship.berth_by + ship.berthing
    return alongside and call.gangs < ship.min_cranes


@inline
def _rank_claims(data: ProblemData, solution: Solution, scratch: Scratch, queued: int) -> None:
    """Sorts the open bays into `scratch.claims`, with a lead for those that have a crane."""
    quay, claims = scratch.quay, scratch.claims
    for i in range(queued):
        s = scratch.queue[i]
        claim = quay[s].urgency
        if quay[s].crane != NONE:
            claim += STAYING / data.period_hours * 2.0 ** solution.calls[quay[s].vessel].inertia
        quay[s].claim = claim
        while i > 0 and quay[claims[i - 1]].claim < claim:
            claims[i] = claims[i - 1]
            i -= 1
        claims[i] = s


@inline
def _sort_gangs(scratch: Scratch, first: int) -> None:
    """Puts the gangs from `first` on in order of urgency. They have no operators yet."""
    gangs, quay = scratch.gangs, scratch.quay
    for g in range(first + 1, scratch.tally[0].gangs):
        s, crane = gangs[g].section, gangs[g].crane
        while g > first and quay[gangs[g - 1].section].urgency < quay[s].urgency:
            gangs[g].section, gangs[g].crane = gangs[g - 1].section, gangs[g - 1].crane
            quay[gangs[g].section].gang = g
            g -= 1
        gangs[g].section, gangs[g].crane, quay[s].gang = s, crane, g


@inline
def to_come(solution: Solution, scratch: Scratch, baseline: Baseline, t: int, s: int) -> float:
    """The moves that the baseline makes from `t` on in the bay now at section `s`."""
    v = scratch.quay[s].vessel
    call = solution.calls[v]
    if t >= len(baseline.to_come) or call.anew or baseline.calls[v].section != call.section:
        return 0.0
    planned = baseline.calls[v]
    return baseline.to_come[t, s] if planned.berth <= t < planned.worked else 0.0


@inline
def _left_to_baseline(
    solution: Solution, scratch: Scratch, baseline: Baseline, t: int, s: int
) -> bool:
    """Whether the baseline will finish a bay as planned, and its vessel has not come early."""
    v = scratch.quay[s].vessel
    early = solution.calls[v].berth < baseline.calls[v].berth
    return not early and scratch.quay[s].left <= to_come(solution, scratch, baseline, t, s) + DONE
