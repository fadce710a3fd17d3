"""What an edit cost, in the parts that the objective weighs."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.edits.edit import counted
from baqcasp_desktop.terminal.edits.refusals import pilots_taken
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.terminal.tables.rows import CallKey
from baqcasp_desktop.translation import tr

NOTICEABLE = 0.005
"""The smallest change that is told, in hours or metres. Less would be written as 0."""
MANY_LATER = 3


def cost(before: Schedule, after: Schedule) -> str:
    """As in "+3 h in port; +1 h past Berth by; 2 vessels leave later"."""
    was, now = before.in_port_h, after.in_port_h
    in_port = _change(tr("{change} h in port"), now - was) or tr("Same time in port")
    others = (
        _change(text, new - old)
        for (text, old), (_, new) in zip(_other_costs(before), _other_costs(after), strict=True)
    )
    left = _departures(before)
    pairs = [(left[call], moment) for call, moment in _departures(after).items() if call in left]
    later, earlier = sum(new > old for old, new in pairs), sum(new < old for old, new in pairs)
    counts = (
        counted(later, tr("1 vessel leaves later"), tr("{count} vessels leave later")),
        counted(earlier, tr("1 vessel leaves earlier"), tr("{count} vessels leave earlier")),
    )
    return "; ".join(filter(None, (_promises_missed(before, after), in_port, *others, *counts)))


def _promises_missed(before: Schedule, after: Schedule) -> str:
    """Names the ships that leave further past their promised or requested departure."""
    was = dict(zip(before.grid.keys, before.late_hours, strict=True))
    now = zip(after.grid.keys, after.late_hours, strict=True)
    worse = [(call, hours) for call, hours in now if hours and hours > (was.get(call) or 0)]
    if worse:
        return tr("Later than promised: {ships}").format(ships=with_hours(worse))
    return tr("No promise is lost") if any(hours is not None for hours in after.late_hours) else ""


def with_hours(ships: Iterable[tuple[CallKey, float]], most: int = 3) -> str:
    """As "Alpha (3 h), Bravo (1 h)". The most hours come first, and a long list is cut short."""
    ships = sorted(ships, key=lambda ship: -ship[1])
    named = (f"{call.vessel} ({formats.duration(hours)})" for call, hours in ships[:most])
    more = counted(len(ships[most:]), tr("1 more"), tr("{count} more"))
    return ", ".join(filter(None, (*named, more)))


def holds_up_others(before: Schedule, after: Schedule) -> bool:
    """Whether Optimise may do much better, since an edit keeps the others' places and order."""
    left = _departures(before)
    later = sum(moment > left.get(call, moment) for call, moment in _departures(after).items())
    return later >= MANY_LATER and after.in_port_h > before.in_port_h


def drawbacks(schedule: Schedule, vessel: int, section: int, berth: int) -> Iterator[str]:
    """What a place and a time cost the vessel itself, though they are allowed."""
    problem = schedule.grid.problem
    ship = problem.vessels[vessel]
    if busy := pilots_taken(schedule, vessel, berth):
        others = ", ".join(problem.vessels[other].name for other, _ in busy)
        yield tr("It takes the pilot of {others}").format(others=others)
    if overdue := problem.periods_overdue(vessel, berth):
        hours = formats.duration(overdue * problem.period_hours)
        yield tr("{hours} past its Berth by").format(hours=hours)
    if ship.preferred_m is None or ship.alongside is not None:
        return
    if section not in problem.quay_sections[ship.quay]:
        yield tr("Not on its preferred quay")
    elif (off := problem.metres_off(vessel, section)) > problem.section_m / 2:
        yield tr("{metres} from its preferred place").format(metres=formats.metres(off))
    else:
        yield tr("At its preferred place")


def _other_costs(schedule: Schedule) -> Iterator[tuple[str, float]]:
    problem, plan = schedule.grid.problem, schedule.plan
    calls, hours = list(enumerate(plan.calls)), problem.period_hours
    yield tr("{change} in gang-shifts"), problem.gang_shifts(plan)
    overdue = sum(problem.periods_overdue(vessel, call.berth) for vessel, call in calls)
    yield tr("{change} h past Berth by"), overdue * hours
    short = sum(problem.short_periods(plan)) if problem.idle_weight else 0.0
    yield tr("{change} h short of cranes"), short * hours
    places = [(problem.vessels[vessel], vessel, call.section) for vessel, call in calls]
    preferring = [each for each in places if problem.metres_off(*each[1:])]
    on_quay = [(v, s) for ship, v, s in preferring if s in problem.quay_sections[ship.quay]]
    yield tr("{change} m from preferred places"), sum(problem.metres_off(*at) for at in on_quay)
    yield tr("{change} on another quay than preferred"), len(preferring) - len(on_quay)


def _change(text: str, by: float) -> str:
    signed = ("+" if by > 0 else "−") + formats.number(abs(by))
    return text.format(change=signed) if abs(by) >= NOTICEABLE else ""


def _departures(schedule: Schedule) -> dict[CallKey, datetime]:
    calls = zip(schedule.grid.keys, schedule.plan.calls, strict=True)
    return {key: schedule.grid.scale.time(call.depart) for key, call in calls}
