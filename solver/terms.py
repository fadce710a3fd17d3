"""What is left to decide for each vessel once R2, R9, pins and the frozen past are applied.

Every method and bound reads these terms, so none needs code of its own for pins or re-planning.
The limits that they all share are here too.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.plan import Call
from solver.problem import TOLERANCE, Counts, Problem


@dataclass(frozen=True, kw_only=True)
class Terms:
    sections: tuple[int, ...]
    """Where it may lie: on one quay, allowed, deep enough, each loaded bay in a crane's reach."""
    earliest: int
    """Its earliest berthing. Before `past.now` only if it is moored."""
    on_time: bool
    """Whether it must berth exactly at `earliest`."""
    moored: bool
    """Already at the quay, so its berthing needs no tide."""
    berthing: int
    """The periods from berthing until it can be worked."""
    unberthing: int
    """The periods from the end of its work until it departs."""
    bays: tuple[float, ...]
    """The moves still to do."""
    stays_until: int
    """It departs no earlier than this, even with no moves left."""
    gone: Call | None = None
    """Its call, if it left in the frozen past."""


def crane_ranges(problem: Problem) -> list[range]:
    """Each crane's reach, less the room that its neighbours need on the rail."""
    low, high = _in_rail_order(problem, np.full((1, len(problem.cranes)), -1))
    return list(map(range, low[0].tolist(), (high[0] + 1).tolist()))


def rail_limits(problem: Problem, periods: slice = slice(None)) -> tuple[Counts, Counts]:
    """By period and crane: the lowest and highest section it can stand on, parked ones and all."""
    return _in_rail_order(problem, np.array([crane.parked[periods] for crane in problem.cranes]).T)


def _in_rail_order(problem: Problem, parked: Counts) -> tuple[Counts, Counts]:
    low = np.maximum([max(crane.reach.start, 0) for crane in problem.cranes], parked)
    high = np.array([min(crane.reach.stop, problem.sections) - 1 for crane in problem.cranes])
    high = np.where(parked >= 0, np.minimum(high, parked), high)
    place = np.arange(len(problem.cranes))
    low = np.maximum.accumulate(low - place, axis=1) + place
    high = np.minimum.accumulate((high - place)[:, ::-1], axis=1)[:, ::-1] + place
    return low, high


def vessel_terms(problem: Problem) -> tuple[Terms, ...]:
    unreached = set(range(problem.sections)).difference(*crane_ranges(problem))
    return tuple(_terms(problem, vessel, unreached) for vessel in range(len(problem.vessels)))


def fastest_gang(problem: Problem) -> float:
    """The most moves that any one crane can make in a period (R7)."""
    return problem.period_hours * min(
        max((crane.rate for crane in problem.cranes), default=0),
        max((operator.rate for operator in problem.operators), default=0),
        problem.max_trucks * problem.truck_rate,
    )


def shortest_work(problem: Problem, vessel: int, bays: Sequence[float], gang: float) -> int:
    """The fewest periods in which a vessel's `bays` are done, if no crane beats `gang` moves."""
    cranes = max(min(problem.vessels[vessel].max_cranes, len(problem.cranes)), 1)
    moves = max([*bays, sum(bays) / cranes]) - TOLERANCE
    return math.ceil(moves / gang) if moves > 0 < gang else 0


def frozen_movements(problem: Problem) -> list[int]:
    """The moments of the frozen past's berthings and departures, which took a pilot each."""
    past = problem.past
    berths = [c.berth for v, c in past.calls.items() if problem.vessels[v].alongside is None]
    return berths + [call.depart for call in past.calls.values() if call.depart <= past.now]


def may_share(one: Terms, other: Terms) -> bool:
    """Whether two vessels are moored, and have no moves left in any section that both hold."""
    if not (one.moored and other.moored and one.sections and other.sections):
        return False
    moves = dict(enumerate(one.bays, one.sections[0]))
    theirs = enumerate(other.bays, other.sections[0])
    return all(max(moves[s], left) <= TOLERANCE for s, left in theirs if s in moves)


def _terms(problem: Problem, vessel: int, unreached: set[int]) -> Terms:
    ship, past = problem.vessels[vessel], problem.past
    berthing = 0 if ship.alongside is not None else problem.berthing
    bays, section, berth = ship.bays, None, None
    for pin in problem.call_pins:
        if pin.vessel == vessel:
            section = pin.section if pin.section is not None else section
            berth = pin.berth if pin.berth is not None else berth
    if ship.alongside is not None:
        section, berth = ship.alongside, 0
    call, worked_until = past.calls.get(vessel), 0
    if call is not None:
        section, berth = call.section, call.berth
        bays = past.remaining.get(vessel, (0.0,) * len(bays))
        worked_until = max(
            (
                task.period + 1
                for task in past.work
                if task.period >= berth and 0 <= task.section - section < len(bays)
            ),
            default=0,
        )
    moored = call is not None or ship.alongside is not None
    gone = call if call is not None and call.depart <= past.now else None
    earliest = berth if berth is not None else max(ship.arrival, past.now)
    barred = set()
    if not moored:
        barred = set(np.flatnonzero(problem.depth < ship.draft).tolist())
        if ship.allowed is not None:
            barred |= set(range(problem.sections)) - ship.allowed
    loaded = [bay for bay, moves in enumerate(bays) if moves > TOLERANCE]
    ruled_out = {s - bay for s in barred for bay in range(len(bays))}
    ruled_out |= {s - bay for s in unreached for bay in loaded}
    sections = tuple(
        first
        for quay in problem.quay_sections
        for first in range(quay.start, quay.stop - len(bays) + 1)
        if section in (None, first) and first not in ruled_out
    )
    ready = max(earliest + berthing, worked_until)
    unberthing = problem.unberthing_of(vessel)
    return Terms(
        sections=sections,
        earliest=earliest,
        on_time=berth is not None,
        moored=moored,
        berthing=berthing,
        unberthing=unberthing,
        bays=bays,
        stays_until=gone.depart
        if gone
        else max(earliest + max(1, ship.stay), ready + unberthing, past.now),
        gone=gone,
    )
