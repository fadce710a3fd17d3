"""Why a vessel lies elsewhere than it prefers."""

import math

from baqcasp_desktop.terminal.analysis.causes import Occupancy
from baqcasp_desktop.terminal.cells import formats
from baqcasp_desktop.terminal.plans.checked_plan import Schedule
from baqcasp_desktop.translation import tr
from solver.problem import TOLERANCE


def why_elsewhere(schedule: Schedule, quay: Occupancy, vessel: int) -> str:
    """One sentence. Blank if it prefers no place, or is as near to it as whole sections allow."""
    problem, scale = schedule.grid.problem, schedule.grid.scale
    ship, visit = problem.vessels[vessel], schedule.visits[vessel]
    if ship.preferred_m is None or not visit.from_preferred_m:
        return ""
    own = problem.quay_sections[ship.quay]
    firsts = range(own.start, own.stop - ship.length + 1)
    nearest = min(firsts, key=lambda first: problem.metres_off(vessel, first), default=None)
    off = problem.metres_off(vessel, schedule.plan.calls[vessel].section)
    away = math.isinf(visit.from_preferred_m)
    if nearest is not None and not away and off <= problem.metres_off(vessel, nearest) + TOLERANCE:
        return ""
    text = tr("It lies {metres} from its preferred place, {place}: {why}.")
    if away:
        text = tr("It lies at {quay}, not at its preferred place, {place}: {why}.")
    why = tr("it is too long for that quay")
    return text.format(
        metres="" if away else formats.metres(round(visit.from_preferred_m)),
        quay=visit.quay,
        place=scale.words(scale.quays[ship.quay].name, ship.preferred_m),
        why=why if nearest is None else _why(schedule, quay, vessel, nearest),
    )


def _why(schedule: Schedule, quay: Occupancy, vessel: int, first: int) -> str:
    """What is wrong with lying from section `first` at the times that it has in the plan."""
    problem, calls = quay.problem, schedule.plan.calls
    ship, call = problem.vessels[vessel], calls[vessel]
    place, stay = slice(first, first + ship.length), slice(call.berth, call.depart)
    if any(pin.vessel == vessel and pin.section is not None for pin in problem.call_pins):
        return tr("it is pinned where it is")
    if (problem.depth[place] < ship.draft).any():
        return tr("the water there is too shallow for it")
    if ship.allowed is not None and not ship.allowed >= set(range(place.start, place.stop)):
        return tr("that is outside its Berths allowed")
    if problem.closed[stay, place].any():
        return tr("that berth is closed during its stay")
    if others := set(quay.owner[stay, place].ravel().tolist()) - {-1, vessel}:
        ordered = sorted(others, key=lambda other: calls[other].berth)
        names = ", ".join(problem.vessels[other].name for other in ordered)
        if len(ordered) > 1:
            return tr("{names} lie there during its stay").format(names=names)
        (other,) = ordered
        if calls[other].berth > call.berth:
            text, moment = tr("{names} needs it from {moment}"), schedule.visits[other].etb
        else:
            text, moment = tr("{names} lies there until {moment}"), schedule.visits[other].etd
        return text.format(names=names, moment=formats.moment(moment))
    if vessel in problem.past.calls:
        return tr("it has already berthed here")
    if first not in quay.terms[vessel].sections:
        return tr("the cranes do not reach all of its cargo there")
    if not problem.position_weight:
        return tr("Position weight is 0, so the optimiser does not try to put it there")
    if not _same_cranes_serve(schedule, quay, vessel, first):
        return tr("that place is free, but the cranes that work it could not get there")
    return tr("that place is free, and a longer search may put it there")


def _same_cranes_serve(schedule: Schedule, quay: Occupancy, vessel: int, first: int) -> bool:
    """Whether its cranes could follow it there, within reach and past no other working crane."""
    call, place = schedule.plan.calls[vessel], quay.place(vessel)
    for t in range(call.berth, call.depart):
        stands = {c: int(crane.parked[t]) for c, crane in enumerate(quay.problem.cranes)}
        for task in quay.tasks[t]:
            own = place.start <= task.section < place.stop
            stands[task.crane] = task.section + (first - call.section) * own
        fixed = [(crane, section) for crane, section in stands.items() if section >= 0]
        # Each crane needs a section of its own, so (section - crane) never falls along the rail.
        room = [section - crane for crane, section in fixed]
        if room != sorted(room) or any(s not in quay.problem.cranes[c].reach for c, s in fixed):
            return False
    return True
