"""R10: the gangs that a crane can have after what it did in the period before."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from solver.problem import Problem


class NamedGang(NamedTuple):
    """An operator with so many trucks, and the losses that are allowed for."""

    operator: int
    trucks: int
    rate: float
    """Moves an hour."""
    handover: bool
    travel: bool
    """With set-up, for one section. A longer way is charged on top."""
    moves: float


def by_crane(problem: Problem) -> bool:
    """Whether the whole model must follow each crane from period to period.

    R10 needs that. So do crane pins with an idle cost: once a pinned bay is finished, another
    crane may stay on it to spare the vessel that cost.
    """
    return problem.changeovers or bool(problem.idle_weight and problem.work_pins)


def named_gangs(problem: Problem, period: int, limit: float, travel: bool) -> list[NamedGang]:
    """The gangs for a crane that can make `limit` moves an hour. `travel` adds those that travel.

    Only the numbers of trucks at which the rate bends are listed, and the model mixes those.
    The rate is concave in the trucks, so no mixture is faster than R7 allows.
    """
    most = min(problem.max_trucks, int(problem.trucks[period]))
    losses = [
        (handover, travels, problem.handover * handover + problem.travel_minutes(travels))
        for handover in _choices(problem.handover > 0)
        for travels in _choices(travel and problem.travel_minutes(1) > 0)
    ]
    farthest = problem.handover + problem.travel_minutes(problem.sections - 1)
    gangs = []
    for index, operator in enumerate(problem.operators):
        if not operator.duty[period] or most < 1:
            continue
        fastest = min(limit, operator.rate)
        full = fastest / problem.truck_rate
        for trucks in sorted(
            {max(1, min(n, most)) for n in (1, math.floor(full), math.ceil(full))}
        ):
            rate = min(fastest, trucks * problem.truck_rate)
            gangs += [
                NamedGang(index, trucks, rate, handover, travels, rate * hours)
                for handover, travels, minutes in losses
                if (hours := problem.hours_left(minutes)) > 0
            ]
        if not problem.hours_left(farthest):
            gangs.append(NamedGang(index, 1, 0.0, True, True, 0.0))
    return gangs


def _choices(possible: bool) -> Iterable[bool]:
    return (False, True) if possible else (False,)
