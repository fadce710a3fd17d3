"""Why a vessel or a crane cannot go where the planner wants it.

These checks are quick enough for every step of a drag. They refuse only what can be seen without
planning. An edit that passes them may still fail when its cranes are planned.
"""

from collections.abc import Iterator
from datetime import datetime

import numpy as np

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits.edit import Impossible
from baqcasp_desktop.terminal.grid.conversion import Grid
from baqcasp_desktop.terminal.plans.checked_plan import Block, Schedule
from baqcasp_desktop.terminal.tables.columns import ALL_CRANES, CHANNEL
from baqcasp_desktop.terminal.tables.inputs import BerthPin
from baqcasp_desktop.terminal.tables.quays import allowed_names
from baqcasp_desktop.terminal.tables.rows import Row, is_stop_of
from baqcasp_desktop.terminal.tables.tides import ship_windows
from baqcasp_desktop.translation import tr
from solver.problem import TOLERANCE, Flags, Problem
from solver.terms import crane_ranges, fastest_gang, shortest_work


def why_fixed(schedule: Schedule, vessel: int) -> str:
    """Why a vessel cannot be moved at all. Empty if it can."""
    problem = schedule.grid.problem
    ship = problem.vessels[vessel]
    if vessel in problem.past.calls:
        text = tr("{vessel} berthed before {now}, in the frozen past, and cannot be moved.")
        return text.format(vessel=ship.name, now=problem.labels.moment(problem.past.now))
    if ship.alongside is not None:
        return tr("{vessel} is already alongside and cannot be moved.").format(vessel=ship.name)
    return ""


def check_movable(schedule: Schedule, vessel: int) -> None:
    if why := why_fixed(schedule, vessel):
        raise Impossible(why)


def check_berth(schedule: Schedule, pin: BerthPin) -> None:
    """For a pin of both place and time, on the grid or not."""
    check_movable(schedule, schedule.grid.vessel_index[pin.call])
    if why := why_not_berth(schedule, pin):
        raise Impossible(why)


def why_not_berth(schedule: Schedule, pin: BerthPin) -> str:
    """Empty if nothing is seen to be in the way."""
    assert pin.berth
    grid, vessel = schedule.grid, schedule.grid.vessel_index[pin.call]
    sections, berth = grid.sections_held(pin), grid.scale.up(pin.berth)
    periods = range(grid.scale.down(pin.berth), _first_departure(grid.problem, vessel, berth))
    return (
        why_never_there(schedule, pin)
        or _too_early(schedule, vessel, pin.berth)
        or _channel_closed(grid, pin.berth)
        or _wrong_time(grid, vessel, range(berth, periods.stop))
        or _no_pilot(schedule, vessel, berth)
        or _between_tides(grid, vessel, pin.berth)
        or _taken(schedule, vessel, sections, periods)
    )


def why_never_there(schedule: Schedule, pin: BerthPin) -> str:
    """Why a vessel cannot lie at the pin's place at any time. Empty if it can."""
    vessel, sections = schedule.grid.vessel_index[pin.call], schedule.grid.sections_held(pin)
    return _off_the_quay(schedule, vessel, pin, sections) or _wrong_place(
        schedule, vessel, sections
    )


def check_departure(schedule: Schedule, vessel: int, depart: int, binding: bool = True) -> None:
    """A departure that is not `binding` is only requested, so it may be one that cannot be met."""
    problem, call = schedule.grid.problem, schedule.plan.calls[vessel]
    now, name = problem.past.now, problem.vessels[vessel].name
    if call.depart <= now:
        raise Impossible(tr("{vessel} left in the frozen past.").format(vessel=name))
    if depart <= max(call.berth, now):
        text = tr("In the frozen past, before {now}.") if now > call.berth else ""
        text = text or tr("It cannot leave before it has berthed.")
        raise Impossible(text.format(now=problem.labels.moment(now)))
    sections = range(call.section, call.section + problem.vessels[vessel].length)
    longer = range(call.depart, depart)
    if binding and depart != call.depart:
        why = (
            _taken(schedule, vessel, sections, longer)
            or _channel_closed(schedule.grid, schedule.grid.scale.time(depart))
            or _no_pilot(schedule, vessel, depart)
        )
        if why:
            raise Impossible(why)


def _stop_at(grid: Grid, resource: str, first: datetime, last: datetime) -> Row | None:
    """The row of Downtime that stops All cranes or the Channel between two moments."""
    stops = (row for row in grid.tables.downtime if is_stop_of(row, resource))
    return next((row for row in stops if row["start"] < last and first < row["end"]), None)


def _until(stop: Row) -> str:
    return formats.moment(stop["end"]) + (f" ({stop['reason']})" if "reason" in stop else "")


def _channel_closed(grid: Grid, moment: datetime) -> str:
    stop = _stop_at(grid, CHANNEL, moment, moment)
    return tr("The channel is closed until {moment}.").format(moment=_until(stop)) if stop else ""


def pilots_taken(schedule: Schedule, vessel: int, moment: int) -> list[tuple[int, int]]:
    """The other vessels, each with its moment, whose movements leave no pilot for this one."""
    problem = schedule.grid.problem
    if problem.pilots is None:
        return []
    movements = sorted(
        (when, other)
        for other, call in enumerate(schedule.plan.calls)
        for when in (call.berth, call.depart)[problem.vessels[other].alongside is not None :]
        if other != vessel and abs(when - moment) < problem.passage
    )
    for first in range(len(movements) - problem.pilots + 1):
        busy = movements[first : first + problem.pilots]
        if busy[-1][0] - busy[0][0] < problem.passage:
            return [(other, when) for when, other in busy]
    return []


def _no_pilot(schedule: Schedule, vessel: int, moment: int) -> str:
    """Most movements can wait for a pilot. One that is pinned or in the frozen past cannot."""
    problem, busy = schedule.grid.problem, pilots_taken(schedule, vessel, moment)
    pinned = {(pin.vessel, pin.berth) for pin in problem.call_pins}
    if not busy or not all(each in pinned or each[1] < problem.past.now for each in busy):
        return ""
    names = ", ".join(problem.vessels[other].name for other, _ in busy)
    return tr("No pilot is free then: {others} must move at that time.").format(others=names)


def _first_departure(problem: Problem, vessel: int, berth: int) -> int:
    """The earliest at which it could leave, with the fastest gangs and the tide as it is."""
    ship = problem.vessels[vessel]
    work = shortest_work(problem, vessel, ship.bays, fastest_gang(problem))
    done = berth + max(1, ship.stay, problem.berthing + work + problem.unberthing_of(vessel))
    if done >= problem.horizon:
        return done
    return done + int(problem.passable(vessel)[max(done, 0) :].argmax())


def _too_early(schedule: Schedule, vessel: int, berth: datetime) -> str:
    scale, now = schedule.grid.scale, schedule.grid.problem.past.now
    eta = schedule.grid.rows[vessel]["eta"]
    if berth < eta and eta >= scale.time(now):
        return tr("Before its ETA, {eta}.").format(eta=formats.moment(eta))
    if berth < scale.time(now):
        text = tr("In the frozen past, before {now}.") if now else tr("Before Plan start, {now}.")
        return text.format(now=scale.moment(now))
    return ""


def _wrong_time(grid: Grid, vessel: int, periods: range) -> str:
    problem, moment, berth = grid.problem, grid.scale.moment, periods.start
    if periods.stop > problem.horizon:
        return tr("Too long after the last ETA to be planned.")
    if closed := _channel_closed(grid, grid.scale.time(berth)):
        return closed
    passable = problem.passable(vessel)
    if not passable[berth]:
        for wait in np.flatnonzero(passable[berth:])[:1].tolist():
            return tr("Off tide: its next window opens {then}.").format(then=moment(berth + wait))
        return tr("Off tide: the tide table has no later window for it.")
    if not passable[periods.stop]:
        return tr("The tide table has no later window for it to leave in.")
    return ""


def _between_tides(grid: Grid, vessel: int, berth: datetime) -> str:
    """A typed time can be off the tide although the next whole period is on it."""
    whole = grid.scale.time(grid.scale.up(berth))
    draft = grid.problem.vessels[vessel].draft
    if berth == whole or ship_windows(grid.tables, draft, berth, berth):
        return ""
    return tr("Off tide: it has the water by {then}.").format(then=formats.moment(whole))


def _off_the_quay(schedule: Schedule, vessel: int, pin: BerthPin, sections: range) -> str:
    grid = schedule.grid
    quay = grid.scale.quay(pin.quay) or grid.scale.quays[0]
    loa = grid.rows[vessel]["loa_m"]
    fits = 0 <= (pin.mark or 0) <= quay.length_m - loa + TOLERANCE
    if fits and sections and sections[0] in quay.sections and sections[-1] in quay.sections:
        return ""
    text = tr("Off the end of the quay: it is {loa} long, and the quay ends at {end}.")
    return text.format(loa=formats.metres(loa), end=formats.metres(quay.length_m))


def _wrong_place(schedule: Schedule, vessel: int, sections: range) -> str:
    problem = schedule.grid.problem
    ship, place = problem.vessels[vessel], problem.labels.place
    if ship.allowed is not None and not ship.allowed.issuperset(sections):
        berths = tr(" or ").join(allowed_names(schedule.grid.tables, schedule.grid.rows[vessel]))
        return tr("Not allowed here: it may lie only at {berths}.").format(berths=berths)
    reaches = crane_ranges(problem)
    for section, moves in zip(sections, (*ship.bays, 0), strict=False):
        if problem.depth[section] < ship.draft:
            return tr("Too shallow: {depth} at {place}, for a draft of {draft}.").format(
                depth=formats.metres(problem.depth[section]),
                place=place(section),
                draft=formats.metres(ship.draft),
            )
        if moves > TOLERANCE and not any(section in reach for reach in reaches):
            return tr("No crane reaches {place}.").format(place=place(section))
    return ""


def _closures(grid: Grid) -> Flags:
    """The closed sections, less those that the grid closes for a vessel pinned within a period."""
    closed = grid.problem.closed.copy()
    for pin in grid.berth_pins.values():
        if pin.berth and pin.mark is not None:
            held = grid.sections_held(pin)
            closed[
                grid.scale.down(pin.berth) : grid.scale.up(pin.berth), held.start : held.stop
            ] = 0
    return closed


def _taken(schedule: Schedule, vessel: int, sections: range, periods: range) -> str:
    problem, labels = schedule.grid.problem, schedule.grid.scale
    closed = _closures(schedule.grid)[periods.start : periods.stop, sections.start : sections.stop]
    for period, bay in np.argwhere(closed)[:1].tolist():
        return tr("Closed: the quay at {place} is out of use on {moment}.").format(
            place=labels.place(sections[bay]), moment=labels.moment(periods[period])
        )
    pinned = {pin.vessel for pin in problem.call_pins if None not in (pin.section, pin.berth)}
    for other, (ship, call) in enumerate(zip(problem.vessels, schedule.plan.calls, strict=True)):
        beside = call.section >= sections.stop or call.section + ship.length <= sections.start
        if other == vessel or beside or not periods or call.depart <= periods.start:
            continue
        if labels.down(schedule.visits[other].etb) >= periods.stop:
            continue
        if ship.alongside is not None or other in problem.past.calls:
            text = tr("Held by {other}, which is alongside until {moment}.")
        elif other in pinned:
            text = tr("Held by {other}, which is pinned there.")
        else:
            continue
        why = text.format(other=ship.name, moment=labels.moment(call.depart))
        stays_on = other if call.berth <= periods.start else vessel
        if hours := schedule.grid.rows[stays_on]["after_cargo_h"]:
            text = tr("{vessel} stays for {hours} after cargo.")
            name = problem.vessels[stays_on].name
            why += " " + text.format(vessel=name, hours=formats.duration(hours))
        return why
    return ""


def check_block_is_ahead(schedule: Schedule, block: Block) -> None:
    if block.start < schedule.grid.problem.past.now:
        raise Impossible(tr("This work is in the frozen past and cannot be changed."))


def check_block_is_movable(schedule: Schedule, block: Block) -> None:
    check_block_is_ahead(schedule, block)
    if schedule.split_of(block.vessel):
        raise Impossible(tr("This ship is planned bay by bay. Open its Crane split to move work."))


def work_for_block(
    schedule: Schedule, block: Block, section: int, start: int
) -> tuple[int, int, range]:
    """The vessel that the block's crane would work there and then, where on it, and when."""
    check_block_is_movable(schedule, block)
    problem = schedule.grid.problem
    _check_reach(problem, block.crane, section)
    if start < problem.past.now and problem.past.now:
        now = problem.labels.moment(problem.past.now)
        raise Impossible(tr("In the frozen past, before {now}.").format(now=now))
    wanted = range(start, start + block.end - block.start)
    options = list(_workable(schedule, block, section, wanted))
    if not options:
        place = problem.labels.place(section)
        raise Impossible(tr("No vessel can be worked at {place} then.").format(place=place))
    vessel, bay, periods = max(options, key=lambda option: len(option[2]))
    there = (b for b in schedule.blocks if (b.vessel, b.bay) == (vessel, bay))
    if not any(other.end > periods.start or other == block for other in there):
        text = tr("{vessel} has no moves left at {place} by then.")
        name, place = problem.vessels[vessel].name, problem.labels.place(section)
        raise Impossible(text.format(vessel=name, place=place))
    time = schedule.grid.scale.time
    if stop := _stop_at(schedule.grid, ALL_CRANES, time(periods.start), time(periods.stop)):
        raise Impossible(tr("All cranes are stopped until {moment}.").format(moment=_until(stop)))
    _check_crew(problem, block.crane, periods)
    _check_rail(problem, block.crane, section, periods)
    return vessel, bay, periods


def _check_reach(problem: Problem, index: int, section: int) -> None:
    crane = problem.cranes[index]
    if section not in crane_ranges(problem)[index]:
        text = tr("{crane} does not reach {place}.")
        if section in crane.reach:
            text = tr("{crane} at {place} leaves no room on the rail for the cranes beyond it.")
        elif not any(section in q and crane.reach.start in q for q in problem.quay_sections):
            text = tr("{crane} stays on its own quay.")
        raise Impossible(
            text.format(crane=crane.name, place=problem.labels.place(section)), "cranes"
        )


def _workable(
    schedule: Schedule, block: Block, section: int, wanted: range
) -> Iterator[tuple[int, int, range]]:
    problem = schedule.grid.problem
    for vessel, (ship, call) in enumerate(zip(problem.vessels, schedule.plan.calls, strict=True)):
        ready = call.berth + (problem.berthing if ship.alongside is None else 0)
        done = call.depart - problem.unberthing_of(vessel)
        if vessel == block.vessel and wanted.start <= done:
            done = problem.horizon  # It waits for its own work.
        periods = range(max(wanted.start, ready), min(wanted.stop, done))
        if periods and 0 <= section - call.section < ship.length:
            yield vessel, section - call.section, periods


def _check_crew(problem: Problem, crane: int, periods: range) -> None:
    for period in periods:
        if problem.cranes[crane].down[period]:
            text, table = tr("{crane} is down on {moment}."), "downtime"
        elif not any(operator.duty[period] for operator in problem.operators):
            text, table = tr("No operator is on duty on {moment}."), "operators"
        else:
            continue
        name = problem.cranes[crane].name
        raise Impossible(text.format(crane=name, moment=problem.labels.moment(period)), table)


def _check_rail(problem: Problem, crane: int, section: int, periods: range) -> None:
    """No crane can pass a parked one, and the cranes between them need a section each."""
    for index, other in enumerate(problem.cranes):
        for parked in set(other.parked[periods.start : periods.stop].tolist()) - {-1}:
            room = parked - section if index > crane else section - parked
            if room < abs(index - crane):
                text = tr("{other} is parked at {place}, and {crane} cannot get past it.")
                name, place = problem.cranes[crane].name, problem.labels.place(parked)
                raise Impossible(text.format(other=other.name, place=place, crane=name), "downtime")
